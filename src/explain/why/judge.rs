//! Unifying past clashes, and putting a cost on what was forgiven.

use rustc_hash::FxHashMap;

use super::cost::{self, Cost, Refusal, Scale};
use super::items::{Item, ItemId};
use super::table::Table;
use crate::explain::clash::{Collector, Conflict};
use crate::explain::combination::unify_part;
use crate::grammar::Grammar;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Place, Restrictor, Tfs, Unification, Unifier, Vector};

/// The effort of any unification besides its cells, and of one that does not end.
const OVERHEAD: usize = 500;
const RUNAWAY: usize = 16 << 20;
/// An item is compared in full with so many that look as general, and is dropped
/// unseen if there are twice as many.
const RIVALS: usize = 3;
/// The most arguments of other words that a sister is compared with.
const PRECEDENTS: usize = 12;

/// Items, each with its path in a rule or a root.
pub(super) type Parts<'t> = [(&'t [FeatureId], &'t Item)];

pub(super) struct Ruling {
    /// `None` if it is cyclic.
    pub(super) mother: Option<Tfs>,
    pub(super) fault: Cost,
    /// All that have been forgiven in it, and below it.
    pub(super) refusals: Vec<Refusal>,
}

pub(super) enum Novelty {
    New,
    Subsumed(ItemId),
    /// So many others look as general that it is taken to be subsumed.
    Crowded,
}

pub(super) struct Judge<'g> {
    grammar: &'g Grammar,
    pub(super) scale: Scale<'g>,
    pub(super) unifier: Unifier<'g>,
    restrictor: Restrictor,
    /// The cells that have been unified or compared so far.
    pub(super) effort: usize,
    /// A word of each lexical type, once one is needed.
    words: Option<Vec<Tfs>>,
    /// What words with a HEAD have first in the list at a path.
    precedents: FxHashMap<(TypeId, Vec<FeatureId>), Vec<Tfs>>,
}

impl<'g> Judge<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            scale: Scale::new(grammar),
            unifier: Unifier::new(grammar.types()),
            restrictor: grammar.restrictor(&grammar.config().parsing.packing_restrictor),
            effort: 0,
            words: None,
            precedents: FxHashMap::default(),
        }
    }

    pub(super) fn restrict(&mut self, tfs: &Tfs) -> Tfs {
        self.unifier.restrict(tfs, &self.restrictor)
    }

    /// The fault of some daughters, and the quick-check vector that they leave at `next`.
    pub(super) fn needs(
        &mut self,
        outer: &Tfs,
        parts: &Parts,
        next: &[FeatureId],
    ) -> Option<(Cost, Vector)> {
        let mut unification = self.unifier.begin();
        let (root, conflicts) = forgive(&mut unification, outer, parts, &mut self.effort)?;
        let next = unification.follow(root, next)?;
        let vector = (self.grammar.filters().path_set).read_at(&unification, next);
        Some((fault(&self.scale, outer, parts, &conflicts), vector))
    }

    /// The outcome of all daughters, unless their fault is not `wanted`.
    pub(super) fn rule(
        &mut self,
        outer: &Tfs,
        parts: &Parts,
        wanted: impl Fn(Cost) -> bool,
    ) -> Option<Ruling> {
        let mut unification = self.unifier.begin();
        let (root, conflicts) = forgive(&mut unification, outer, parts, &mut self.effort)?;
        let mut fault =
            Some(fault(&self.scale, outer, parts, &conflicts)).filter(|&it| wanted(it))?;
        let mother = unification.copy(root, &self.restrictor).ok();
        let mut refusals = Vec::from_iter(parts.iter().flat_map(|(_, item)| item.refusals.clone()));
        let mut surplus = Vec::new();
        for conflict in &conflicts {
            match self.scale.refusal(outer, conflict) {
                Some(_) if self.scale.is_surplus(conflict) => {
                    let first = self.grammar.notation().first;
                    let argument =
                        first.and_then(|first| unification.get(conflict.places[0], first));
                    let argument =
                        argument.and_then(|at| unification.copy(at, &self.restrictor).ok());
                    surplus.extend(argument.map(|argument| (conflict, argument)));
                }
                refusal => refusals.extend(refusal),
            }
        }
        drop(unification);
        for (conflict, argument) in surplus {
            let (path, head) = parts[conflict.part];
            let list = conflict.path.get(path.len()..).unwrap_or_default();
            if !self.has_precedent(&head.tfs, list, &argument) {
                fault += cost::UNHEARD_OF;
            }
        }
        Some(Ruling {
            mother,
            fault,
            refusals,
        })
    }

    /// The fault of an item as a whole sentence. A real edge over all words is good evidence
    /// of what was meant, unless something is left out of it, or a unary rule has made it.
    pub(super) fn root(&mut self, root: &Tfs, item: &Item, is_plain: bool) -> Option<Cost> {
        let parts = [(&[][..], item)];
        let (_, conflicts) = forgive(&mut self.unifier.begin(), root, &parts, &mut self.effort)?;
        let fault = fault(&self.scale, root, &parts, &conflicts);
        let lacks_something = conflicts
            .iter()
            .any(|one| self.scale.is_of_lists(one.types));
        Some(if !is_plain || lacks_something {
            fault
        } else {
            fault * 2 / 3
        })
    }

    /// A head with an empty list asks nothing of the sister that is forced on it, so any
    /// would do. This asks whether some word of the head's kind does take such a sister.
    fn has_precedent(&mut self, head: &Tfs, list: &[FeatureId], argument: &Tfs) -> bool {
        let key = (self.scale.head_of(head), list.to_vec());
        if !self.precedents.contains_key(&key) {
            let found = self.arguments(key.0, list);
            self.precedents.insert(key.clone(), found);
        }
        self.precedents[&key].iter().any(|known| {
            self.effort += known.size() + OVERHEAD;
            let mut unification = self.unifier.begin();
            let (known, argument) = (unification.mount(known), unification.mount(argument));
            unification.unify(known, argument).is_ok()
        })
    }

    fn arguments(&mut self, head: TypeId, list: &[FeatureId]) -> Vec<Tfs> {
        let (grammar, mut found) = (self.grammar, Vec::new());
        let path = Vec::from_iter(list.iter().copied().chain(grammar.notation().first));
        for word in self
            .words
            .get_or_insert_with(|| grammar.sample_words())
            .iter()
        {
            if found.len() < PRECEDENTS && self.unifier.glb(head, self.scale.head_of(word)).is_ok()
            {
                let mut unification = self.unifier.begin();
                let root = unification.mount(word);
                let argument = unification.follow(root, &path);
                let argument = argument.and_then(|at| unification.copy(at, &self.restrictor).ok());
                let is_new = |argument: &Tfs| !found.contains(argument);
                let argument = argument.filter(is_new);
                found.extend(argument);
            }
        }
        found
    }

    /// Whether the table has an item as general and as cheap as this one.
    pub(super) fn novelty(&mut self, item: &Item, vector: &Vector, table: &Table) -> Novelty {
        let mut rivals = 0;
        for &id in table.over(item.span) {
            let other = table.item(id);
            let mut lanes = table.vector(id).iter().zip(vector);
            self.effort += 8;
            if other.cost > item.cost
                || other.is_blocked
                || item.lexical && !other.lexical
                || !lanes.all(|(&general, &own)| self.unifier.glb(general, own) == Ok(own))
            {
                continue;
            }
            rivals += 1;
            if rivals <= RIVALS {
                self.effort += item.tfs.size() + OVERHEAD;
                if self.unifier.subsumes(&other.tfs, &item.tfs) {
                    return Novelty::Subsumed(id);
                }
            }
        }
        match rivals >= 2 * RIVALS {
            true => Novelty::Crowded,
            false => Novelty::New,
        }
    }
}

fn forgive<'t>(
    unification: &mut Unification<'t, '_>,
    outer: &'t Tfs,
    parts: &Parts<'t>,
    effort: &mut usize,
) -> Option<(Place, Vec<Conflict>)> {
    let (root, mut collector) = (unification.mount(outer), Collector::default());
    *effort += outer.size();
    for (number, &(path, item)) in parts.iter().enumerate() {
        let part = (number, unification.mount(&item.tfs));
        *effort += item.tfs.size() + OVERHEAD;
        if unify_part(unification, (root, path), part, &mut collector).is_err() {
            *effort += RUNAWAY;
            return None;
        }
    }
    Some((root, collector.conflicts))
}

/// A value that one rule has refused is passed up and refused again. That is one fault.
fn fault(scale: &Scale, outer: &Tfs, parts: &Parts, conflicts: &[Conflict]) -> Cost {
    let is_new = |conflict: &&Conflict| {
        let forgiven = &parts[conflict.part].1.refusals;
        (scale.refusal(outer, conflict)).is_none_or(|refusal| !forgiven.contains(&refusal))
    };
    let new = conflicts.iter().filter(is_new);
    let cost = |conflict: &Conflict| {
        let daughter = parts[conflict.part].0;
        let stays_out = !daughter.is_empty() && conflict.path == daughter;
        scale.of_conflict(outer, conflict) + cost::UNSEEN * Cost::from(stays_out)
    };
    new.map(cost).sum()
}
