//! Filling the chart (Kay 1996), with packing (Carroll and Oepen 2005).
//!
//! Edges with fewer empty words are taken from the agenda first, so they become the hosts, and
//! a chart that reaches a limit has the plainest sentences in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Generator;
use super::chart::{GeneratorEdge, History, Source};
use super::coverage::Coverage;
use super::goal::Goal;
use super::words::Word;
use crate::grammar::{Rule, RuleId, Signatures};
use crate::hierarchy::TypeId;
use crate::parse::{Budget, EdgeId, ParseError, apply_rule};
use crate::tfs::{Tfs, Unifier, Vector};

/// The lanes of the quick check that are compared before any other.
const FIRST_LANES: usize = 16;

/// A rule, laid over the relations that it contributes itself.
#[derive(Clone)]
pub(super) struct RuleInstance {
    pub(super) rule: RuleId,
    pub(super) coverage: Coverage,
    pub(super) tfs: Tfs,
    /// What it asks of its key daughter.
    pub(super) needs: Vector,
}

/// A rule that lacks some daughters. It keeps no structure: those that it has are unified again
/// for each candidate that passes the quick check.
struct Active {
    instance: usize,
    /// In the order in which they were taken.
    daughters: SmallVec<[EdgeId; 2]>,
    coverage: Coverage,
    needs: Vector,
}

struct Passive {
    edge: EdgeId,
    vector: Vector,
    signatures: Signatures,
}

/// The edges that cover the same relations, by their numbers among the actives or the passives.
struct Group {
    coverage: Coverage,
    actives: Vec<(Signatures<FIRST_LANES>, usize)>,
    passives: Vec<usize>,
}

pub(super) struct Forest<'a, 'g> {
    generator: &'a Generator<'g>,
    goal: &'a Goal<'a>,
    pub(super) unifier: &'a mut Unifier<'g>,
    pub(super) edges: Vec<GeneratorEdge>,
    instances: Vec<RuleInstance>,
    actives: Vec<Active>,
    passives: Vec<Passive>,
    groups: Vec<Group>,
    group_numbers: FxHashMap<Coverage, usize>,
    agenda: BinaryHeap<Reverse<(u32, EdgeId)>>,
    /// Actives and passives that passed the first lanes of the quick check together.
    tasks: Vec<(usize, usize)>,
    bytes: usize,
}

/// The daughter that a rule takes when it has `count`: the key, and then the others in order.
fn daughter_number(rule: &Rule, count: usize) -> usize {
    match count {
        0 => rule.key,
        _ => count - usize::from(count <= rule.key),
    }
}

impl<'a, 'g> Forest<'a, 'g> {
    pub(super) fn new(
        generator: &'a Generator<'g>,
        goal: &'a Goal<'a>,
        instances: Vec<RuleInstance>,
        unifier: &'a mut Unifier<'g>,
    ) -> Self {
        let mut forest = Self {
            generator,
            goal,
            unifier,
            edges: Vec::new(),
            instances,
            actives: Vec::new(),
            passives: Vec::new(),
            groups: Vec::new(),
            group_numbers: FxHashMap::default(),
            agenda: BinaryHeap::new(),
            tasks: Vec::new(),
            bytes: 0,
        };
        for instance in 0..forest.instances.len() {
            let RuleInstance {
                coverage, needs, ..
            } = forest.instances[instance];
            forest.add_active(Active {
                instance,
                daughters: SmallVec::new(),
                coverage,
                needs,
            });
        }
        forest
    }

    pub(super) fn add_word(&mut self, number: usize, word: &Word) {
        self.propose(GeneratorEdge {
            source: Source::Entry(word.entry, number),
            daughters: SmallVec::new(),
            coverage: word.coverage,
            tfs: word.laid.clone(),
            host: None,
            history: History::of_entry(word.entry, word.coverage),
        });
    }

    /// Builds all that can be built from the words so far.
    pub(super) fn fill(&mut self, budget: &Budget) -> Result<(), ParseError> {
        while let Some(Reverse((_, edge))) = self.agenda.pop() {
            if self.edges[edge.index()].history.unary_rules > budget.limits.unary {
                let stack = std::iter::successors(Some(edge), |edge| {
                    self.edges[edge.index()].daughters.first().copied()
                });
                return Err(budget.too_deep(
                    stack.map(|edge| self.edges[edge.index()].name(self.generator.grammar)),
                ));
            }
            self.add_passive(edge);
            let mut done = 0usize;
            while let Some((active, passive)) = self.tasks.pop() {
                if done.is_multiple_of(256) {
                    budget.check_time()?;
                }
                done += 1;
                self.combine(active, passive);
                budget.check_size(self.edges.len(), self.bytes)?;
            }
        }
        Ok(())
    }

    /// The hosts that cover the whole input.
    pub(super) fn spanning(&self) -> impl Iterator<Item = EdgeId> + use<> {
        let group = self
            .group_numbers
            .get(&self.goal.whole)
            .map(|&number| &self.groups[number]);
        let passives = group.into_iter().flat_map(|group| &group.passives);
        Vec::from_iter(passives.map(|&passive| self.passives[passive].edge)).into_iter()
    }

    fn group(&mut self, coverage: Coverage) -> usize {
        *self.group_numbers.entry(coverage).or_insert_with(|| {
            self.groups.push(Group {
                coverage,
                actives: Vec::new(),
                passives: Vec::new(),
            });
            self.groups.len() - 1
        })
    }

    fn propose(&mut self, edge: GeneratorEdge) {
        if self.goal.is_accessible(&edge.tfs, edge.coverage) {
            self.bytes += edge.tfs.bytes() + size_of::<GeneratorEdge>();
            self.agenda.push(Reverse((
                edge.history.empty_words,
                EdgeId(self.edges.len() as u32),
            )));
            self.edges.push(edge);
        }
    }

    fn add_passive(&mut self, edge: EdgeId) {
        let (new, hierarchy) = (
            &self.edges[edge.index()],
            self.generator.grammar.hierarchy(),
        );
        let vector = self
            .generator
            .paths
            .read(new.tfs.root(), self.generator.grammar.types());
        let (coverage, signatures) = (new.coverage, Signatures::of(&vector, hierarchy));
        let group = self.group(coverage);
        if let Some(host) = self.host_for(edge, group, &signatures) {
            self.edges[edge.index()].host = Some(host);
            return;
        }
        let passive = self.passives.len();
        for other in self
            .groups
            .iter()
            .filter(|other| !other.coverage.overlaps(coverage))
        {
            let fitting = other
                .actives
                .iter()
                .filter(|(needs, _)| needs.may_unify(&signatures));
            self.tasks
                .extend(fitting.map(|&(_, active)| (active, passive)));
        }
        self.groups[group].passives.push(passive);
        self.passives.push(Passive {
            edge,
            vector,
            signatures,
        });
        self.bytes += size_of::<Passive>();
    }

    fn host_for(&mut self, edge: EdgeId, group: usize, signatures: &Signatures) -> Option<EdgeId> {
        let new = &self.edges[edge.index()];
        let passives = self.groups[group]
            .passives
            .iter()
            .filter(|_| self.generator.options.packing);
        let host = passives
            .map(|&passive| &self.passives[passive])
            .find(|passive| {
                let old = &self.edges[passive.edge.index()];
                passive.signatures.may_subsume(signatures).0
                    && old.history.allows_as_much_as(&new.history)
                    && (old.tfs == new.tfs || self.unifier.subsumes(&old.tfs, &new.tfs))
            });
        host.map(|host| host.edge)
    }

    fn add_active(&mut self, active: Active) {
        let needs = Signatures::of(&active.needs, self.generator.grammar.hierarchy());
        let number = self.actives.len();
        for other in self
            .groups
            .iter()
            .filter(|other| !other.coverage.overlaps(active.coverage))
        {
            let fitting = other
                .passives
                .iter()
                .filter(|&&passive| needs.may_unify(&self.passives[passive].signatures));
            self.tasks.extend(fitting.map(|&passive| (number, passive)));
        }
        let group = self.group(active.coverage);
        self.groups[group].actives.push((needs, number));
        self.actives.push(active);
        self.bytes += size_of::<Active>();
    }

    /// Gives an active edge its next daughter, if that unifies.
    fn combine(&mut self, active: usize, passive: usize) -> Option<()> {
        let (active, passive) = (&self.actives[active], &self.passives[passive]);
        let (generator, instance, edges) = (
            self.generator,
            &self.instances[active.instance],
            &self.edges,
        );
        let (rule, next) = (
            generator.grammar.rule(instance.rule),
            &edges[passive.edge.index()],
        );
        if (rule.lexical && !next.history.is_lexical)
            || !self.unifier.may_unify(&active.needs, &passive.vector)
        {
            return None;
        }
        let coverage = active.coverage.union(next.coverage);
        let taken: SmallVec<[EdgeId; 2]> = active
            .daughters
            .iter()
            .copied()
            .chain([passive.edge])
            .collect();
        let daughters = taken.iter().map(|daughter| &edges[daughter.index()]);
        let mut history = None;
        if taken.len() == rule.daughters.len() {
            let histories = daughters
                .clone()
                .map(|daughter| (&daughter.history, daughter.coverage));
            let is_allowed = !rule.span_only || coverage == self.goal.whole;
            history = Some(
                History::of_mother(generator.grammar, instance.rule, coverage, histories)
                    .filter(|_| is_allowed)?,
            );
        }
        let path = |count| &rule.daughters[daughter_number(rule, count)];
        let mut unification = self.unifier.begin();
        let placed = daughters
            .enumerate()
            .map(|(count, daughter)| (path(count), &daughter.tfs));
        let mother = apply_rule(&mut unification, &instance.tfs, placed).ok()?;
        let Some(history) = history else {
            let place = unification.reach(mother, path(taken.len())).ok()?;
            let (instance, needs) = (
                active.instance,
                generator.paths.read_at(&unification, place),
            );
            drop(unification);
            self.add_active(Active {
                instance,
                daughters: taken,
                coverage,
                needs,
            });
            return Some(());
        };
        let tfs = unification.copy(mother, &generator.restrictor).ok()?;
        drop(unification);
        let mut daughters = taken;
        daughters[..=rule.key].rotate_left(1);
        self.propose(GeneratorEdge {
            source: Source::Rule(instance.rule),
            daughters,
            coverage,
            tfs,
            host: None,
            history,
        });
        Some(())
    }
}

impl RuleInstance {
    pub(super) fn new(generator: &Generator, rule: RuleId, coverage: Coverage, tfs: Tfs) -> Self {
        let (types, own) = (generator.grammar.types(), generator.grammar.rule(rule));
        let key = tfs.root().follow(types, &own.daughters[own.key]);
        let needs = key.map_or([TypeId::TOP; _], |key| generator.paths.read(key, types));
        Self {
            rule,
            coverage,
            tfs,
            needs,
        }
    }
}
