//! The cheapest ways to a reading, if faults are forgiven at a cost.
//!
//! The attempt that the author meant is the one whose mending lets the sentence parse. So
//! parsing goes on from the real chart, best first, with a unifier that carries on past
//! clashes. The quick check, read as an estimate of cost, decides what is tried next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::cost::{self, Cost, Estimate, Scale};
use super::cover::Cover;
use super::items::{self, Item, ItemId, Items, Join, Made};
use super::{Maker, Question};
use crate::explain::clash::Collector;
use crate::explain::combination::unify_part;
use crate::grammar::{Filters, Grammar, Root, RuleId};
use crate::parse::{Chart, EdgeId};
use crate::source::Cancel;
use crate::tfs::{FeatureId, Place, Restrictor, Tfs, Unification, Unifier, Vector};

/// The cells of structures that one search may unify. It bounds the time, and unlike a
/// clock it gives the same answer on every machine.
const EFFORT: usize = 24_000_000;
/// The sisters that are tried with each daughter.
const SISTERS: usize = 12;
/// Once there is a way to a reading, those that cost this much more are still looked for.
const MARGIN: Cost = 120;

/// What a search has come to.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) items: Vec<Item>,
    /// Roots over the whole sentence, with the cost of all that was forgiven for each.
    pub(super) readings: Vec<(Cost, Join)>,
    /// The faults between things that really exist, with their distance from a reading.
    pub(super) misses: Vec<(Cost, Join)>,
}

/// A rule with a row of its daughters.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    priority: Cost,
    /// Of the finished item, as far as can be told.
    cost: Cost,
    rule: RuleId,
    /// The place of the first of `row` among the daughters as they stand in the sentence.
    first: usize,
    row: Items,
    is_swapped: bool,
}

/// The items over one span.
#[derive(Default)]
struct Cell {
    items: Vec<ItemId>,
    /// For each slot, the least that one of them costs there.
    cheapest: Vec<Cost>,
}

pub(super) struct Search<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) chart: &'a Chart,
    pub(super) roots: &'a [Root],
    pub(super) cover: &'a Cover,
    pub(super) question: &'a Question,
    /// The most that the faults of one reading may cost.
    pub(super) bound: Cost,
}

struct Run<'a> {
    search: Search<'a>,
    filters: &'a Filters,
    scale: Scale<'a>,
    unifier: Unifier<'a>,
    restrictor: Restrictor,
    found: Findings,
    /// For each item, its quick-check vector and its estimated cost in each slot.
    views: Vec<(Vector, Box<[u16]>)>,
    /// For each start, the cells by their ends.
    cells: Vec<FxHashMap<usize, Cell>>,
    /// For each vertex, the other ends of the cells that start there, and that end there.
    ends: Vec<[Vec<usize>; 2]>,
    /// The rules and daughters of the chart's edges.
    built: FxHashSet<(RuleId, &'a [EdgeId])>,
    agenda: BinaryHeap<Reverse<Task>>,
    seeds: usize,
    effort: usize,
}

impl Search<'_> {
    pub(super) fn run(self, cancel: &Cancel) -> Findings {
        let (grammar, chart) = (self.grammar, self.chart);
        let seeds = items::seeds(grammar, chart, self.cover, self.question);
        let built = (chart.edges.iter()).filter_map(|edge| Some((edge.rule()?, edge.daughters())));
        let mut run = Run {
            search: self,
            filters: grammar.filters(),
            scale: Scale::new(grammar),
            unifier: Unifier::new(grammar.types()),
            restrictor: grammar.restrictor(&grammar.config().parsing.packing_restrictor),
            found: Findings::default(),
            views: Vec::new(),
            cells: (0..=chart.length).map(|_| Default::default()).collect(),
            ends: vec![Default::default(); chart.length + 1],
            built: built.collect(),
            agenda: BinaryHeap::new(),
            seeds: seeds.len(),
            effort: 0,
        };
        for mut seed in seeds {
            if seed.lexical {
                seed.tfs = run.unifier.restrict(&seed.tfs, &run.restrictor);
            }
            run.insert(seed);
        }
        (0..run.seeds as ItemId).for_each(|seed| run.try_roots(seed));
        (0..run.seeds as ItemId).for_each(|seed| run.start_rules(seed));
        while let Some(Reverse(task)) = run.agenda.pop() {
            if run.effort > EFFORT || cancel.is_set() {
                break;
            } else if task.cost > run.search.bound {
            } else if task.row.len() < grammar.rule(task.rule).daughters.len() {
                run.extend(&task);
            } else {
                run.complete(task);
            }
        }
        run.found.readings.sort_by_key(|(cost, _)| *cost);
        run.found.misses.sort_by_key(|(cost, _)| *cost);
        run.found
    }
}

impl<'a> Run<'a> {
    fn item(&self, id: ItemId) -> &Item {
        &self.found.items[id as usize]
    }

    fn span(&self, row: &[ItemId]) -> (usize, usize) {
        (
            self.item(row[0]).span.0,
            self.item(row[row.len() - 1]).span.1,
        )
    }

    fn whole(&self) -> (usize, usize) {
        (0, self.search.chart.length)
    }

    fn distance(&self, span: (usize, usize)) -> Cost {
        cost::PIECE * self.search.cover.outside(span)
    }

    fn insert(&mut self, item: Item) -> ItemId {
        let (id, (start, end)) = (self.found.items.len() as ItemId, item.span);
        let vector = (self.filters.path_set).read(item.tfs.root(), self.search.grammar.types());
        let misfits = self.scale.misfits(&mut self.unifier, &vector);
        if item.affixes.is_empty() {
            let cell = self.cells[start].entry(end).or_default();
            if cell.items.is_empty() {
                cell.cheapest = vec![Cost::MAX / 2; misfits.len()];
                self.ends[start][0].push(end);
                self.ends[end][1].push(start);
            }
            cell.items.push(id);
            for (cheapest, &misfit) in cell.cheapest.iter_mut().zip(&misfits) {
                *cheapest = (item.cost + Cost::from(misfit)).min(*cheapest);
            }
        }
        self.views.push((vector, misfits));
        self.found.items.push(item);
        id
    }

    /// A new item may be any daughter, beside older ones. Rows of seeds start from the left.
    fn start_rules(&mut self, id: ItemId) {
        let (grammar, is_seed) = (self.search.grammar, (id as usize) < self.seeds);
        for (at, slot) in self.filters.slots.iter().enumerate() {
            let (rule, item) = (grammar.rule(slot.rule), self.item(id));
            let misfit = Cost::from(self.views[id as usize].1[at]);
            let is_due = match (rule.spelling, item.affixes.last()) {
                (true, Some(&next)) => next == slot.rule,
                (true, None) => false,
                (false, next) => next.is_none() || rule.lexical,
            };
            let may_fail = self.search.question.concerns(Maker::Rule(slot.rule));
            if !is_due || rule.lexical && !item.lexical || misfit > 0 && !may_fail {
                continue;
            }
            let cost = item.cost + misfit;
            let mut start = |first: usize, is_swapped| {
                if first == 0 || !is_seed {
                    self.schedule(slot.rule, first, smallvec![id], is_swapped, cost);
                }
            };
            start(slot.daughter, false);
            if rule.daughters.len() == 2 && misfit == 0 && may_fail {
                start(1 - slot.daughter, true);
            }
        }
    }

    /// `cost` is that of the row's items and of their faults in the rule.
    fn schedule(&mut self, rule: RuleId, first: usize, row: Items, is_swapped: bool, cost: Cost) {
        let order = cost::ORDER * Cost::from(is_swapped);
        let mut task = Task {
            priority: 0,
            cost: cost + order,
            rule,
            first,
            row,
            is_swapped,
        };
        let floor = self.floor(&task);
        if task.cost > self.search.bound || self.is_in_chart(&task) {
            return;
        }
        let best = match self.next_daughter(&task) {
            None => Some((task.cost, self.distance(self.span(&task.row)))),
            Some((slot, rightward)) => (self.neighbours(&task.row, rightward))
                .map(|(span, cell)| (task.cost + cell.cheapest[slot], self.distance(span)))
                .filter(|&(cost, _)| cost <= self.search.bound)
                .min_by_key(|&(cost, distance)| cost.max(floor) + distance),
        };
        if let Some((cost, distance)) = best {
            task.priority = cost.max(floor) + distance;
            self.agenda.push(Reverse(task));
        }
    }

    /// Whatever the chart's edges give with no fault is in the chart already.
    fn floor(&self, task: &Task) -> Cost {
        let items = || task.row.iter().map(|&id| self.item(id));
        let is_real = items().all(|item| !item.is_forgiven && item.affixes.is_empty());
        items().map(|item| item.cost).sum::<Cost>() + cost::VALUE * Cost::from(is_real)
    }

    fn is_in_chart(&self, task: &Task) -> bool {
        let edges = task.row.iter().map(|&id| match self.item(id) {
            Item {
                made: Made::Edge(edge),
                affixes,
                ..
            } if affixes.is_empty() => Some(*edge),
            _ => None,
        });
        let edges: Option<smallvec::SmallVec<[EdgeId; 3]>> = edges.collect();
        !task.is_swapped && edges.is_some_and(|edges| self.built.contains(&(task.rule, &edges[..])))
    }

    /// The slot that is to be filled next, and whether it lies to the right of the row.
    fn next_daughter(&self, task: &Task) -> Option<(usize, bool)> {
        let count = self.search.grammar.rule(task.rule).daughters.len();
        let after = task.first + task.row.len();
        let place = if after < count {
            after
        } else {
            task.first.checked_sub(1)?
        };
        let daughter = place ^ usize::from(task.is_swapped);
        Some((self.filters.slot(task.rule, daughter), after < count))
    }

    /// The cells beside a row, each with the span that the two have together.
    fn neighbours(
        &self,
        row: &[ItemId],
        rightward: bool,
    ) -> impl Iterator<Item = ((usize, usize), &Cell)> {
        let (start, end) = self.span(row);
        let others = &self.ends[if rightward { end } else { start }][usize::from(!rightward)];
        others.iter().map(move |&other| match rightward {
            true => ((start, other), &self.cells[end][&other]),
            false => ((other, end), &self.cells[other][&start]),
        })
    }

    /// Unifies a task's row into its rule, and lets `look` see the mother and the fault.
    fn apply<R>(
        &mut self,
        task: &Task,
        look: impl FnOnce(&mut Unification, Place, Cost, &Restrictor) -> Option<R>,
    ) -> Option<R> {
        let paths = &self.search.grammar.rule(task.rule).daughters;
        let outer = &self.filters.restricted_rules[task.rule.index()];
        let parts = (task.first..).zip(&task.row).map(|(place, &id)| {
            let path = &paths[place ^ usize::from(task.is_swapped)];
            (path.as_slice(), &self.found.items[id as usize].tfs)
        });
        self.effort += outer.size() + parts.clone().map(|(_, tfs)| tfs.size()).sum::<usize>();
        let mut unification = self.unifier.begin();
        let (mother, fault) = forgive(&mut unification, &self.scale, outer, parts)?;
        let may_fail = self.search.question.concerns(Maker::Rule(task.rule)) && !task.is_swapped;
        (fault == 0 || may_fail).then(|| look(&mut unification, mother, fault, &self.restrictor))?
    }

    /// Schedules a row with each of the likeliest sisters.
    fn extend(&mut self, task: &Task) {
        let Some((slot, rightward)) = self.next_daughter(task) else {
            return;
        };
        let filters = self.filters;
        let path = &self.search.grammar.rule(task.rule).daughters[filters.slots[slot].daughter];
        let Some((needs, fault)) = self.apply(task, |unification, mother, fault, _| {
            let next = unification.follow(mother, path)?;
            Some((filters.path_set.read_at(unification, next), fault))
        }) else {
            return;
        };
        let asked = filters.vector(slot);
        let lanes: Vec<usize> = (0..needs.len())
            .filter(|&at| needs[at] != asked[at])
            .collect();
        let base = fault + task.row.iter().map(|&id| self.item(id).cost).sum::<Cost>();
        let newest = (task.row.iter().copied()).fold(self.seeds as ItemId, ItemId::max);
        let mut sisters: Vec<_> = (self.neighbours(&task.row, rightward))
            .flat_map(|(span, cell)| cell.items.iter().map(move |&id| (span, id)))
            .filter(|&(_, id)| id < newest)
            .map(|(span, id)| {
                let misfit = Cost::from(self.views[id as usize].1[slot]);
                (base + self.item(id).cost + misfit, self.distance(span), id)
            })
            .filter(|&(cost, ..)| cost <= self.search.bound)
            .collect();
        for (cost, _, id) in &mut sisters {
            let (vector, mut estimate) = (&self.views[*id as usize].0, Estimate::default());
            for &lane in &lanes {
                if self.unifier.glb(asked[lane], vector[lane]).is_ok() {
                    let pair = [needs[lane], vector[lane]];
                    estimate.add(self.scale.of_lane(&mut self.unifier, lane, pair));
                }
            }
            *cost += estimate.cost();
        }
        self.effort += sisters.len() * lanes.len();
        sisters.sort_unstable_by_key(|&(cost, distance, id)| (cost + distance, id));
        let enough = self.agenda.len() + SISTERS;
        for (cost, _, id) in sisters {
            let mut row = task.row.clone();
            row.insert(if rightward { row.len() } else { 0 }, id);
            let first = task.first - usize::from(!rightward);
            self.schedule(task.rule, first, row, task.is_swapped, cost);
            if self.agenda.len() >= enough {
                break;
            }
        }
    }

    fn complete(&mut self, task: Task) {
        let (rule, span) = (self.search.grammar.rule(task.rule), self.span(&task.row));
        let daughters = || task.row.iter().map(|&id| self.item(id));
        let below = cost::of_rule(rule) + daughters().map(|item| item.cost).sum::<Cost>();
        let is_forgiven = daughters().any(|item| item.is_forgiven);
        let obstacles = daughters().filter(|item| item.is_blocked).count()
            + usize::from(rule.ignored || rule.span_only && span != self.whole());
        let other_faults =
            cost::OBSTACLE * obstacles as Cost + cost::ORDER * Cost::from(task.is_swapped);
        let mut affixes = self.item(task.row[0]).affixes.clone();
        affixes.truncate(affixes.len() - usize::from(rule.spelling));
        let is_new = is_forgiven || !affixes.is_empty();
        let room = self.search.bound.saturating_sub(below);
        let Some((tfs, fault)) = self.apply(&task, |unification, mother, clashes, restrictor| {
            let fault = clashes + other_faults;
            let is_wanted = (is_new || fault > 0) && fault <= room;
            let copy = is_wanted.then(|| unification.copy(mother, restrictor))?;
            Some((copy.ok(), fault))
        }) else {
            return;
        };
        let join = Join {
            maker: Maker::Rule(task.rule),
            daughters: task.row,
            is_swapped: task.is_swapped,
            fault,
        };
        if fault > 0 && !self.search.question.admits(join.maker, span) {
            return;
        } else if fault > 0 && !is_forgiven {
            let distance = below + fault + self.distance(span);
            self.found.misses.push((distance, join.clone()));
        }
        if let Some(tfs) = tfs {
            self.add(Item {
                span,
                tfs,
                made: Made::By(join),
                cost: below + fault,
                is_forgiven: is_forgiven || fault > 0,
                is_blocked: false,
                lexical: rule.lexical,
                affixes,
            });
        }
    }

    /// Goes on from an item, unless one as general and as cheap is there already.
    fn add(&mut self, item: Item) {
        let id = self.insert(item);
        let (item, vector) = (&self.found.items[id as usize], &self.views[id as usize].0);
        let (start, end) = item.span;
        let cell = self.cells[start].get_mut(&end);
        if let Some(cell) = cell.filter(|_| item.affixes.is_empty()) {
            let is_redundant = cell.items.iter().any(|&other| {
                let (general, other) = (
                    &self.views[other as usize].0,
                    &self.found.items[other as usize],
                );
                let is_rival =
                    other.cost <= item.cost && !other.is_blocked && other.lexical >= item.lexical;
                is_rival
                    && !std::ptr::eq(other, item)
                    && (general.iter().zip(vector)).all(|(&a, &b)| self.unifier.glb(a, b) == Ok(b))
                    && self.unifier.subsumes(&other.tfs, &item.tfs)
            });
            if is_redundant {
                cell.items.pop();
                return;
            }
        }
        self.effort += 16 * self.filters.slots.len();
        self.try_roots(id);
        self.start_rules(id);
    }

    fn try_roots(&mut self, id: ItemId) {
        let item = &self.found.items[id as usize];
        if item.span != self.whole() || !item.affixes.is_empty() {
            return;
        }
        for (number, root) in self.search.roots.iter().enumerate() {
            self.effort += root.tfs.size() + item.tfs.size();
            let (maker, part) = (Maker::Root(number), [(&[][..], &item.tfs)]);
            let Some((_, clashes)) =
                forgive(&mut self.unifier.begin(), &self.scale, &root.tfs, part)
            else {
                continue;
            };
            // An edge over the whole sentence is good evidence that it is the one meant.
            let clashes = if item.is_forgiven {
                clashes
            } else {
                clashes * 2 / 3
            };
            let fault = clashes + cost::OBSTACLE * Cost::from(item.is_blocked);
            let join = Join {
                maker,
                daughters: smallvec![id],
                is_swapped: false,
                fault,
            };
            let is_real = fault == 0 && !item.is_forgiven;
            if is_real || fault > 0 && !self.search.question.admits(maker, item.span) {
                continue;
            }
            if !item.is_forgiven {
                self.found.misses.push((item.cost + fault, join.clone()));
            }
            if item.cost + fault <= self.search.bound {
                if self.search.question.is_open() {
                    self.search.bound = self.search.bound.min(item.cost + fault + MARGIN);
                }
                self.found.readings.push((item.cost + fault, join));
            }
        }
    }
}

/// Unifies `parts` into `outer` past any clashes, and gives its root and their cost.
fn forgive<'t>(
    unification: &mut Unification<'t, '_>,
    scale: &Scale,
    outer: &'t Tfs,
    parts: impl IntoIterator<Item = (&'t [FeatureId], &'t Tfs)>,
) -> Option<(Place, Cost)> {
    let (root, mut collector) = (unification.mount(outer), Collector::default());
    for (number, (path, tfs)) in parts.into_iter().enumerate() {
        let part = unification.mount(tfs);
        unify_part(unification, (root, path), (number, part), &mut collector).ok()?;
    }
    Some((root, scale.of_conflicts(outer, &collector.conflicts)))
}
