//! From the packed chart to sentences.
//!
//! Each derivation is built again from the entries and rules as the grammar has them, with no
//! variable of the input in it. Its MRS is then the one that parsing its sentence would give.
//! The work goes from the words upwards, since the chart may have cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

use super::Generator;
use super::chart::{GeneratorEdge, History, Source};
use super::structures::{StructureId, Structures};
use super::words::Word;
use crate::grammar::RuleId;
use crate::parse::{Budget, EdgeId, ParseError};
use crate::tfs::{Tfs, Unifier};

/// A host, and new derivations of it.
type Found = (EdgeId, Vec<Arc<Derivation>>);

/// An edge, with one choice among the packed edges at each place below it.
#[derive(Debug)]
pub(super) struct Derivation {
    pub(super) edge: EdgeId,
    pub(super) daughters: SmallVec<[Arc<Derivation>; 2]>,
    /// Whole, but for its deleted daughters.
    pub(super) tfs: Tfs,
    pub(super) structure: StructureId,
    /// The spelling so far, if it is lexical.
    pub(super) form: Option<String>,
    pub(super) history: History,
    /// Of the tree and its spelling. Alike relations let the chart find a tree twice.
    pub(super) digest: u64,
    /// Affixes do not change the spelling.
    is_inflected: bool,
}

/// An edge to build. Those with fewest empty words and affixes come first, and among them those
/// with most relations, so that a first sentence comes soon.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    extras: u32,
    relations: Reverse<usize>,
    edge: EdgeId,
    choices: Choices,
}

/// For each daughter, the number of a derivation of its host, and how many more are left to try
/// with the same sisters before it.
type Choices = SmallVec<[(u32, u32); 2]>;

pub(super) struct Unpacker<'a, 'g> {
    generator: &'a Generator<'g>,
    edges: &'a [GeneratorEdge],
    words: &'a [Word],
    /// For each host, the edges that have it as a daughter, and as which.
    mothers: Vec<Vec<(EdgeId, usize)>>,
    derivations: Vec<Vec<Arc<Derivation>>>,
    seen: FxHashSet<(EdgeId, u64)>,
    agenda: BinaryHeap<Reverse<Task>>,
    structures: Structures,
    /// The most untriggered words in one derivation.
    allowance: u32,
    bytes: usize,
}

impl<'a, 'g> Unpacker<'a, 'g> {
    /// Gets ready to unpack `tops`, and the edges that those are built from.
    pub(super) fn new(
        generator: &'a Generator<'g>,
        edges: &'a [GeneratorEdge],
        words: &'a [Word],
        tops: &[EdgeId],
        allowance: u32,
    ) -> Self {
        let mut alternatives = vec![SmallVec::<[EdgeId; 2]>::new(); edges.len()];
        for (id, edge) in (0..).map(EdgeId).zip(edges) {
            alternatives[edge.host.unwrap_or(id).index()].push(id);
        }
        let mut unpacker = Self {
            generator,
            edges,
            words,
            mothers: vec![Vec::new(); edges.len()],
            derivations: vec![Vec::new(); edges.len()],
            seen: FxHashSet::default(),
            agenda: BinaryHeap::new(),
            structures: Structures::default(),
            allowance,
            bytes: 0,
        };
        let mut pending = tops.to_vec();
        while let Some(host) = pending.pop() {
            for id in std::mem::take(&mut alternatives[host.index()]) {
                let daughters = &edges[id.index()].daughters;
                if daughters.is_empty() {
                    unpacker.schedule(id, SmallVec::new());
                }
                for (position, daughter) in daughters.iter().enumerate() {
                    unpacker.mothers[daughter.index()].push((id, position));
                }
                pending.extend_from_slice(daughters);
            }
        }
        unpacker
    }

    /// The derivations of one more task, with their host. `None` when there is no task left.
    pub(super) fn step(
        &mut self,
        unifier: &mut Unifier,
        budget: &Budget,
    ) -> Result<Option<Found>, ParseError> {
        let Some(Reverse(Task {
            edge: id, choices, ..
        })) = self.agenda.pop()
        else {
            return Ok(None);
        };
        budget.check_time()?;
        budget.check_size(
            self.structures.len(),
            self.bytes + self.structures.bytes() + self.agenda.len() * size_of::<Task>(),
        )?;
        self.schedule_next(id, &choices);
        let edge = &self.edges[id.index()];
        let built = match edge.source {
            Source::Entry(_, word) => Vec::from_iter(self.word(id, &self.words[word], unifier)),
            Source::Rule(rule) => {
                let daughters = self.chosen(id, &choices).cloned().collect();
                self.mothers(id, rule, daughters, unifier)
                    .unwrap_or_default()
            }
        };
        let host = edge.host.unwrap_or(id);
        let new = built
            .into_iter()
            .filter(|derivation| self.seen.insert((host, derivation.digest)));
        let new: Vec<_> = new.map(Arc::new).collect();
        for derivation in &new {
            if derivation.history.unary_rules > budget.limits.unary {
                let stack =
                    std::iter::successors(Some(derivation), |above| above.daughters.first());
                return Err(budget.too_deep(
                    stack.map(|step| self.edges[step.edge.index()].name(self.generator.grammar)),
                ));
            }
            self.bytes += 2 * size_of::<Derivation>();
            self.derivations[host.index()].push(Arc::clone(derivation));
            self.schedule_mothers(host);
        }
        Ok(Some((host, new)))
    }

    fn chosen<'s>(
        &'s self,
        edge: EdgeId,
        choices: &'s Choices,
    ) -> impl Iterator<Item = &'s Arc<Derivation>> {
        let hosts = self.edges[edge.index()].daughters.iter().zip(choices);
        hosts.map(|(host, choice)| &self.derivations[host.index()][choice.0 as usize])
    }

    fn schedule(&mut self, edge: EdgeId, choices: Choices) {
        let own = &self.edges[edge.index()];
        let below = |daughter: &EdgeId| self.edges[daughter.index()].history.extras;
        let added = own.history.extras - own.daughters.iter().map(below).sum::<u32>();
        let extras = added
            + self
                .chosen(edge, &choices)
                .map(|daughter| daughter.history.extras)
                .sum::<u32>();
        let relations = Reverse(own.coverage.len());
        self.agenda.push(Reverse(Task {
            extras,
            relations,
            edge,
            choices,
        }));
    }

    /// Starts each use of the host's newest derivation with those that its sisters have by now.
    fn schedule_mothers(&mut self, host: EdgeId) {
        for at in 0..self.mothers[host.index()].len() {
            let (mother, position) = self.mothers[host.index()][at];
            let first = |(own, daughter): (usize, &EdgeId)| {
                let last = (self.derivations[daughter.index()].len() as u32).checked_sub(1)?;
                Some(if own == position {
                    (last, 0)
                } else {
                    (0, last)
                })
            };
            if let Some(choices) = self.edges[mother.index()]
                .daughters
                .iter()
                .enumerate()
                .map(first)
                .collect()
            {
                self.schedule(mother, choices);
            }
        }
    }

    /// Moves on to the next derivation of one daughter. The choices before that one are then
    /// final, so each combination is reached once.
    fn schedule_next(&mut self, edge: EdgeId, choices: &Choices) {
        for (position, &(number, left)) in choices
            .iter()
            .enumerate()
            .filter(|(_, choice)| choice.1 > 0)
        {
            let mut next = choices.clone();
            next[..position].iter_mut().for_each(|choice| choice.1 = 0);
            next[position] = (number + 1, left - 1);
            self.schedule(edge, next);
        }
    }

    fn word(&mut self, edge: EdgeId, word: &Word, unifier: &mut Unifier) -> Option<Derivation> {
        let grammar = self.generator.grammar;
        let (tfs, form) = match &word.unknown {
            Some(unknown) => (&unknown.tfs, unknown.stem.clone()),
            None => (
                grammar.structure_with(word.entry, unifier)?,
                Vec::from_iter(grammar.spelling(word.entry)).join(" "),
            ),
        };
        Some(Derivation {
            edge,
            daughters: SmallVec::new(),
            tfs: tfs.clone(),
            structure: self.structures.add(tfs.clone()),
            digest: Xxh3DefaultBuilder.hash_one((word.entry, &form)),
            form: Some(form),
            history: History::of_word(word),
            is_inflected: word
                .unknown
                .as_ref()
                .is_some_and(|unknown| unknown.is_inflected),
        })
    }

    /// One derivation for each spelling of the mother.
    fn mothers(
        &mut self,
        edge: EdgeId,
        id: RuleId,
        daughters: SmallVec<[Arc<Derivation>; 2]>,
        unifier: &mut Unifier,
    ) -> Option<Vec<Derivation>> {
        let (grammar, coverage) = (self.generator.grammar, |edge: EdgeId| {
            self.edges[edge.index()].coverage
        });
        let histories = daughters
            .iter()
            .map(|daughter| (&daughter.history, coverage(daughter.edge)));
        let history = History::of_mother(grammar, id, coverage(edge), histories);
        let history = history.filter(|history| history.untriggered <= self.allowance)?;
        let rule = grammar.rule(id);
        let below = daughters
            .iter()
            .map(|daughter| daughter.structure)
            .collect();
        let structure = self.structures.mother(id, below, self.generator, unifier)?;
        let tfs = self.structures.get(structure);
        let digests: SmallVec<[u64; 2]> =
            daughters.iter().map(|daughter| daughter.digest).collect();
        let derivation = |form| Derivation {
            edge,
            daughters: daughters.clone(),
            tfs: tfs.clone(),
            structure,
            digest: Xxh3DefaultBuilder.hash_one((rule.instance, &digests, &form)),
            form,
            history: history.clone(),
            is_inflected: rule.lexical && daughters[0].is_inflected,
        };
        Some(match rule.lexical {
            true => self
                .spellings(id, &daughters[0])
                .into_iter()
                .map(Some)
                .map(derivation)
                .collect(),
            false => vec![derivation(None)],
        })
    }

    /// The last word of an entry is the one that inflects.
    fn spellings(&self, rule: RuleId, daughter: &Derivation) -> Vec<String> {
        let (grammar, form) = (
            self.generator.grammar,
            daughter.form.as_deref().unwrap_or_default(),
        );
        let (before, last) = form.split_at(form.rfind(' ').map_or(0, |blank| blank + 1));
        let forms = grammar.pipeline().morphology.inflect(rule, last);
        if daughter.is_inflected || (forms.is_empty() && !grammar.rule(rule).spelling) {
            return vec![form.to_owned()];
        }
        forms.iter().map(|last| [before, last].concat()).collect()
    }
}
