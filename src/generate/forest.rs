//! Filling the chart (Kay 1996), with packing (Carroll and Oepen 2005).
//!
//! The cheapest edge goes first, so that a chart that reaches a limit has the plainest sentences
//! in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Generator;
use super::chart::{GeneratorEdge, History, Source};
use super::coverage::Coverage;
use super::goal::Goal;
use super::rules::RuleInstance;
use super::words::Word;
use crate::grammar::{Rule, Signatures};
use crate::parse::{Budget, EdgeId, ParseError, Resource, apply_rule};
use crate::tfs::{Tfs, Unifier, Vector};

/// The lanes of the quick check that are compared before any other.
const FIRST_LANES: usize = 16;
/// A new edge is compared with no more hosts than this, unless it equals one. Free affixes give
/// a word thousands of forms that do not pack, and comparing them all would take longest.
const HOSTS_TRIED: usize = 512;
/// A chart may take this many unifications and subsumption tests for each edge that the limit
/// allows. Those that fail add no edge, and their number grows with the square of the chart.
const OPERATIONS_PER_EDGE: usize = 5;
/// However low the limit on edges is.
const FEWEST_OPERATIONS: usize = 1_000_000;
/// So many gaps, or so many empty words and affixes, double the cost of an edge.
const DOUBLING: usize = 6;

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
    /// The passives after those that are tried as hosts.
    later: FxHashMap<Tfs, usize>,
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
    agenda: BinaryHeap<Reverse<(usize, EdgeId)>>,
    /// Actives and passives that passed the first lanes of the quick check together.
    tasks: Vec<(usize, usize)>,
    /// The most untriggered words in one edge, and the tasks that wait for it to be raised.
    pub(super) allowance: u32,
    deferred: Vec<(usize, usize)>,
    bytes: usize,
    operations: usize,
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
            allowance: 0,
            deferred: Vec::new(),
            bytes: 0,
            operations: 0,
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
            history: History::of_word(word),
        });
    }

    /// Builds all that can be built from the words so far, with no more than `allowance`
    /// untriggered words in one edge.
    pub(super) fn fill(&mut self, allowance: u32, budget: &Budget) -> Result<(), ParseError> {
        self.allowance = allowance;
        self.tasks.append(&mut self.deferred);
        self.run_tasks(budget)?;
        while let Some(Reverse((_, edge))) = self.agenda.pop() {
            let edge_at = |edge: EdgeId| &self.edges[edge.index()];
            if edge_at(edge).history.unary_rules > budget.limits.unary {
                let stack = std::iter::successors(Some(edge), |&edge| {
                    edge_at(edge).daughters.first().copied()
                });
                return Err(
                    budget.too_deep(stack.map(|edge| edge_at(edge).name(self.generator.grammar)))
                );
            }
            self.add_passive(edge);
            self.run_tasks(budget)?;
        }
        Ok(())
    }

    fn run_tasks(&mut self, budget: &Budget) -> Result<(), ParseError> {
        let edges = self.generator.options.limits.edges;
        let most = edges
            .saturating_mul(OPERATIONS_PER_EDGE)
            .max(FEWEST_OPERATIONS);
        if self.operations > most {
            return Err(Resource::Operations(most).into());
        }
        let mut done = 0usize;
        while let Some(task) = self.tasks.pop() {
            if done.is_multiple_of(256) {
                budget.check_time()?;
            }
            done += 1;
            self.combine(task);
            budget.check_size(self.edges.len(), self.bytes)?;
        }
        Ok(())
    }

    /// Whether a higher allowance would give more to do.
    pub(super) fn is_held_back(&self) -> bool {
        !self.deferred.is_empty()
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
                later: FxHashMap::default(),
            });
            self.groups.len() - 1
        })
    }

    fn propose(&mut self, edge: GeneratorEdge) {
        if self.goal.is_accessible(&edge.tfs, edge.coverage) {
            self.bytes += edge.tfs.bytes() + size_of::<GeneratorEdge>();
            let id = EdgeId(self.edges.len() as u32);
            self.agenda.push(Reverse((self.cost(&edge), id)));
            self.edges.push(edge);
        }
    }

    /// A true constituent sheds what its daughters needed of each other. A sign with an open list
    /// of complements takes any edge at all and keeps it inside, so size tells the two apart.
    /// Relations that do not hang together, empty words and affixes make an edge dearer.
    fn cost(&self, edge: &GeneratorEdge) -> usize {
        let (gaps, extras) = (self.goal.gaps(edge.coverage), edge.history.extras);
        edge.tfs.bytes() * (DOUBLING + gaps as usize) * (DOUBLING + extras as usize)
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
        let group = &mut self.groups[group];
        if group.passives.len() >= HOSTS_TRIED {
            group
                .later
                .insert(self.edges[edge.index()].tfs.clone(), passive);
        }
        group.passives.push(passive);
        self.passives.push(Passive {
            edge,
            vector,
            signatures,
        });
        self.bytes += size_of::<Passive>();
    }

    fn host_for(&mut self, edge: EdgeId, group: usize, signatures: &Signatures) -> Option<EdgeId> {
        let new = &self.edges[edge.index()];
        let group = &self.groups[group];
        let passives = group
            .later
            .get(&new.tfs)
            .into_iter()
            .chain(group.passives.iter().take(HOSTS_TRIED));
        let passives = passives.filter(|_| self.generator.options.packing);
        let host = passives
            .map(|&passive| &self.passives[passive])
            .find(|passive| {
                let old = &self.edges[passive.edge.index()];
                passive.signatures.may_subsume(signatures).0
                    && old.history.allows_as_much_as(&new.history)
                    && (old.tfs == new.tfs || {
                        self.operations += 1;
                        self.unifier.subsumes(&old.tfs, &new.tfs)
                    })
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
    fn combine(&mut self, task: (usize, usize)) -> Option<()> {
        let (active, passive) = (&self.actives[task.0], &self.passives[task.1]);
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
        if daughters
            .clone()
            .map(|daughter| daughter.history.untriggered)
            .sum::<u32>()
            > self.allowance
        {
            self.deferred.push(task);
            self.bytes += size_of_val(&task);
            return None;
        }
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
        self.operations += 1;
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
