//! The cheapest ways to a reading, if faults are forgiven at a cost.
//!
//! The attempt that the author meant is the one whose mending lets the sentence parse. So
//! parsing goes on from the real chart, best first, with a unifier that carries on past
//! clashes. The quick check, read as an estimate of cost, decides what is tried next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::cost::{self, Cost};
use super::cover::Cover;
use super::items::{self, Item, ItemId, Items, Join, Made};
use super::judge::{Judge, Novelty};
use super::table::Table;
use super::{Maker, Question, WhyNot, words};
use crate::grammar::{Filters, Grammar, RuleId};
use crate::parse::EdgeId;
use crate::source::Cancel;
use crate::tfs::{FeatureId, Vector};

/// The cells of structures that one search may unify. It bounds the time, and unlike a
/// clock it gives the same answer on every machine.
const EFFORT: usize = 24_000_000;
/// The sisters that are tried with each daughter.
const SISTERS: usize = 12;
/// Once there is a way to a reading, those that cost this much more are still looked for.
const MARGIN: Cost = 130;

/// What a search has come to, the cheapest first.
pub(super) struct Findings {
    pub(super) items: Vec<Item>,
    /// Roots over the whole sentence, with the cost of all that was forgiven for each.
    pub(super) readings: Vec<(Cost, Join)>,
    /// The faults between things that really exist, with their distance from a reading.
    pub(super) misses: Vec<(Cost, Join)>,
    pub(super) alternatives: Vec<Alternative>,
    /// The search ran out of effort, so a miss may have a way to a reading after all.
    pub(super) was_cut_short: bool,
}

/// Another way to an item, with other faults, which costs little more. Often one fault is the
/// symptom and the other its cause: a noun is refused as a subject, or no rule makes it a phrase.
pub(super) struct Alternative {
    pub(super) host: ItemId,
    pub(super) join: Join,
    /// What it costs more than its host.
    pub(super) extra: Cost,
    /// It has its host's very structure, and so fits wherever that does.
    pub(super) is_equal: bool,
}

/// A rule with a row of its daughters.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// Of the row's items and their faults, as far as can be told.
    cost: Cost,
    rule: RuleId,
    /// The place of the first of `row` among the daughters as they stand in the sentence.
    first: usize,
    row: Items,
    is_swapped: bool,
}

impl Task {
    fn cost_of_order(&self) -> Cost {
        cost::ORDER * Cost::from(self.is_swapped)
    }

    /// The number in the rule of the daughter at a place in the sentence.
    fn daughter(&self, place: usize) -> usize {
        place ^ usize::from(self.is_swapped)
    }

    fn parts<'t>(
        &self,
        grammar: &'t Grammar,
        table: &'t Table,
    ) -> SmallVec<[(&'t [FeatureId], &'t Item); 3]> {
        let paths = &grammar.rule(self.rule).daughters;
        let part = |(place, &id)| (&paths[self.daughter(place)][..], table.item(id));
        (self.first..).zip(&self.row).map(part).collect()
    }
}

pub(super) struct Search<'a> {
    asker: WhyNot<'a>,
    filters: &'a Filters,
    cover: &'a Cover,
    question: &'a Question,
    /// The most that the faults of one reading may cost.
    bound: Cost,
    /// For each position, whether the chart has an edge there to build on.
    usable: Vec<bool>,
    judge: Judge<'a>,
    table: Table,
    /// The items below this number are the seeds.
    seeds: ItemId,
    /// The rules and daughters of the chart's edges.
    built: FxHashSet<(RuleId, &'a [EdgeId])>,
    agenda: BinaryHeap<Reverse<(Cost, Task)>>,
    readings: Vec<(Cost, Join)>,
    misses: Vec<(Cost, Join)>,
    alternatives: Vec<Alternative>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        asker: WhyNot<'a>,
        cover: &'a Cover,
        question: &'a Question,
        bound: Cost,
    ) -> Self {
        let chart = &asker.parse.chart;
        let built = (chart.edges.iter()).filter_map(|edge| Some((edge.rule()?, edge.daughters())));
        Self {
            asker,
            filters: asker.grammar.filters(),
            cover,
            question,
            bound,
            usable: words::usable_positions(chart),
            judge: Judge::new(asker.grammar),
            table: Table::new(chart.length),
            seeds: 0,
            built: built.collect(),
            agenda: BinaryHeap::new(),
            readings: Vec::new(),
            misses: Vec::new(),
            alternatives: Vec::new(),
        }
    }

    pub(super) fn run(mut self, cancel: &Cancel) -> Findings {
        let (grammar, chart) = (self.asker.grammar, &self.asker.parse.chart);
        for mut seed in items::seeds(grammar, chart, self.cover, self.question) {
            if seed.lexical {
                seed.tfs = self.judge.restrict(&seed.tfs);
            }
            let vector = self.vector(&seed);
            self.seeds = self.insert(seed, vector) + 1;
        }
        (0..self.seeds).for_each(|seed| self.try_roots(seed));
        (0..self.seeds).for_each(|seed| self.start_rules(seed));
        self.judge.effort = 0;
        while self.judge.effort < EFFORT
            && !cancel.is_set()
            && let Some(Reverse((_, task))) = self.agenda.pop()
        {
            match self.next_daughter(&task) {
                _ if task.cost > self.bound => {}
                Some((slot, rightward)) => self.extend(&task, slot, rightward),
                None => self.complete(task),
            }
        }
        self.readings.retain(|(cost, _)| *cost <= self.bound);
        self.readings.sort_by_key(|(cost, _)| *cost);
        self.misses.sort_by_key(|(cost, _)| *cost);
        Findings {
            items: self.table.items,
            readings: self.readings,
            misses: self.misses,
            alternatives: self.alternatives,
            was_cut_short: !self.agenda.is_empty(),
        }
    }

    fn span(&self, row: &[ItemId]) -> (usize, usize) {
        items::span(&self.table.items, row)
    }

    fn is_whole(&self, span: (usize, usize)) -> bool {
        span == (0, self.asker.parse.chart.length)
    }

    fn distance(&self, span: (usize, usize)) -> Cost {
        cost::PIECE * self.cover.outside(span)
    }

    fn vector(&self, item: &Item) -> Vector {
        (self.filters.path_set).read(item.tfs.root(), self.asker.grammar.types())
    }

    fn insert(&mut self, item: Item, vector: Vector) -> ItemId {
        let misfits = self.judge.scale.misfits(&mut self.judge.unifier, &vector);
        self.judge.effort += 16 * misfits.len();
        self.table.insert(item, vector, misfits)
    }

    /// A new item may be any daughter, beside older ones. Rows of seeds start from the left.
    fn start_rules(&mut self, id: ItemId) {
        for (at, slot) in self.filters.slots.iter().enumerate() {
            let (rule, item) = (self.asker.grammar.rule(slot.rule), self.table.item(id));
            let misfit = cost::capped(rule, self.table.misfit(id, at));
            let may_fail = self.question.concerns(Maker::Rule(slot.rule));
            if !item.is_open_to(slot.rule, rule) || misfit > 0 && !may_fail {
                continue;
            }
            let may_swap = rule.daughters.len() == 2 && misfit == 0 && may_fail;
            let cost = item.cost + misfit;
            for is_swapped in [false].into_iter().chain(may_swap.then_some(true)) {
                let first = slot.daughter ^ usize::from(is_swapped);
                if first == 0 || id >= self.seeds {
                    let (rule, row) = (slot.rule, smallvec![id]);
                    self.schedule(Task {
                        cost,
                        rule,
                        first,
                        row,
                        is_swapped,
                    });
                }
            }
        }
    }

    /// A task waits by the least that it can cost, and by how much it leaves to be joined.
    fn schedule(&mut self, mut task: Task) {
        task.cost += task.cost_of_order();
        if task.cost > self.bound || self.is_in_chart(&task) {
            return;
        }
        // Whatever the chart's edges give with no fault is in the chart already.
        let (row, span) = (self.table.row(&task.row), self.span(&task.row));
        let is_real = (row.clone()).all(|item| !item.is_forgiven && item.affixes.is_empty());
        let floor = row.map(|item| item.cost).sum::<Cost>() + cost::VALUE * Cost::from(is_real);
        let priority =
            |cost: Cost, span| (cost <= self.bound).then(|| cost.max(floor) + self.distance(span));
        let priority = match self.next_daughter(&task) {
            None => priority(task.cost, span),
            Some((slot, rightward)) => (self.table.neighbours(span, rightward))
                .filter_map(|(span, cell)| priority(task.cost + cell.cheapest[slot], span))
                .min(),
        };
        self.agenda
            .extend(priority.map(|priority| Reverse((priority, task))));
    }

    fn is_in_chart(&self, task: &Task) -> bool {
        let edges = self.table.row(&task.row).map(Item::edge);
        let edges: Option<SmallVec<[EdgeId; 3]>> = edges.collect();
        !task.is_swapped && edges.is_some_and(|edges| self.built.contains(&(task.rule, &edges[..])))
    }

    /// The slot that is to be filled next, and whether it lies to the right of the row.
    fn next_daughter(&self, task: &Task) -> Option<(usize, bool)> {
        let after = task.first + task.row.len();
        let rightward = after < self.asker.grammar.rule(task.rule).daughters.len();
        let place = rightward.then_some(after).or(task.first.checked_sub(1))?;
        Some((
            self.filters.slot(task.rule, task.daughter(place)),
            rightward,
        ))
    }

    fn may_clash(&self, task: &Task) -> bool {
        self.question.concerns(Maker::Rule(task.rule)) && !task.is_swapped
    }

    /// Schedules a row with each of the likeliest sisters.
    fn extend(&mut self, task: &Task, slot: usize, rightward: bool) {
        let (grammar, filters, table) = (self.asker.grammar, self.filters, &self.table);
        let path = &grammar.rule(task.rule).daughters[filters.slots[slot].daughter];
        let outer = &filters.restricted_rules[task.rule.index()];
        let needs = self.judge.needs(outer, &task.parts(grammar, table), path);
        let Some((fault, needs)) = needs.filter(|(fault, _)| *fault == 0 || self.may_clash(task))
        else {
            return;
        };
        let base = fault + table.row(&task.row).map(|item| item.cost).sum::<Cost>();
        let newest = (task.row.iter().copied()).fold(self.seeds, ItemId::max);
        let asked = filters.vector(slot);
        let lanes = Vec::from_iter((0..needs.len()).filter(|&at| needs[at] != asked[at]));
        let mut sisters = Vec::new();
        for (span, cell) in table.neighbours(self.span(&task.row), rightward) {
            for &id in cell.items.iter().filter(|&&id| id < newest) {
                let cost = base + table.item(id).cost + table.misfit(id, slot);
                if cost <= self.bound {
                    let vectors = [asked, &needs, table.vector(id)];
                    let cost = cost
                        + (self.judge.scale).disagreement(&mut self.judge.unifier, &lanes, vectors);
                    sisters.push((cost + self.distance(span), id, cost));
                }
            }
        }
        self.judge.effort += sisters.len() * (4 + lanes.len());
        sisters.sort_unstable();
        let enough = self.agenda.len() + SISTERS;
        for (_, id, cost) in sisters {
            let mut row = task.row.clone();
            row.insert(if rightward { row.len() } else { 0 }, id);
            let first = task.first - usize::from(!rightward);
            if self.agenda.len() < enough {
                self.schedule(Task {
                    cost,
                    first,
                    row,
                    ..*task
                });
            }
        }
    }

    fn complete(&mut self, task: Task) {
        let (grammar, span) = (self.asker.grammar, self.span(&task.row));
        let (rule, row) = (grammar.rule(task.rule), || self.table.row(&task.row));
        let below = cost::of_rule(rule) + row().map(|item| item.cost).sum::<Cost>();
        let is_forgiven = row().any(|item| item.is_forgiven);
        let is_barred = rule.ignored || rule.span_only && !self.is_whole(span);
        let other_faults = cost::OBSTACLE * Cost::from(is_barred)
            + Cost::from(row().any(|item| item.is_blocked))
            + task.cost_of_order();
        let mut affixes = self.table.item(task.row[0]).affixes.clone();
        affixes.truncate(affixes.len() - usize::from(rule.spelling));

        let maker = Maker::Rule(task.rule);
        let (may_clash, may_fail) = (self.may_clash(&task), self.question.admits(maker, span));
        let (room, is_new) = (
            self.bound.saturating_sub(below),
            is_forgiven || !affixes.is_empty(),
        );
        let wanted = |clashes: Cost| match cost::capped(rule, clashes) + other_faults {
            0 => is_new,
            fault => may_fail && fault <= room && (clashes == 0 || may_clash),
        };
        let outer = &self.filters.restricted_rules[task.rule.index()];
        let Some(ruling) = self
            .judge
            .rule(outer, &task.parts(grammar, &self.table), wanted)
        else {
            return;
        };
        let is_needed = self.usable[span.0..span.1].contains(&false);
        let clashes = cost::of_join(rule, span.1 - span.0, ruling.fault, is_needed);
        let fault = cost::of_fault(clashes + other_faults);
        let join = Join {
            maker,
            daughters: task.row,
            is_swapped: task.is_swapped,
            fault,
        };
        if fault > 0 && !is_forgiven {
            let distance = self.distance(span) + cost::of_idling(rule);
            self.misses.push((below + fault + distance, join.clone()));
        }
        if let Some(tfs) = ruling.mother.filter(|_| fault <= room) {
            self.add(Item {
                span,
                tfs,
                made: Made::By(join),
                cost: below + fault,
                is_forgiven: is_forgiven || fault > 0,
                is_blocked: false,
                lexical: rule.lexical,
                affixes,
                refusals: ruling.refusals,
            });
        }
    }

    fn add(&mut self, item: Item) {
        let vector = self.vector(&item);
        let novelty = match item.affixes.is_empty() {
            true => self.judge.novelty(&item, &vector, &self.table),
            false => Novelty::New,
        };
        match novelty {
            Novelty::New => {
                let id = self.insert(item, vector);
                self.try_roots(id);
                self.start_rules(id);
            }
            Novelty::Subsumed(host) => self.pack(item, host),
            Novelty::Crowded => {}
        }
    }

    fn pack(&mut self, item: Item, host: ItemId) {
        let known = self.table.item(host);
        let extra = item.cost - known.cost;
        if let (Made::By(join), true) = (item.made, known.is_forgiven && extra <= MARGIN) {
            let is_equal = item.tfs == known.tfs;
            self.alternatives.push(Alternative {
                host,
                join,
                extra,
                is_equal,
            });
        }
    }

    fn try_roots(&mut self, id: ItemId) {
        let item = self.table.item(id);
        if !self.is_whole(item.span) || !item.affixes.is_empty() {
            return;
        }
        let edge = item.edge().map(|edge| self.asker.parse.chart.edge(edge));
        let is_plain = edge.is_some_and(|edge| edge.lexical || edge.daughters().len() > 1);
        for (number, root) in self.asker.roots.iter().enumerate() {
            let Some(clashes) = self.judge.root(&root.tfs, item, is_plain) else {
                continue;
            };
            let maker = Maker::Root(number);
            let fault = cost::of_fault(clashes + Cost::from(item.is_blocked));
            let is_real = fault == 0 && !item.is_forgiven;
            if is_real || fault > 0 && !self.question.admits(maker, item.span) {
                continue;
            }
            let (daughters, cost) = (smallvec![id], item.cost + fault);
            let join = Join {
                maker,
                daughters,
                is_swapped: false,
                fault,
            };
            if !item.is_forgiven {
                self.misses.push((cost, join.clone()));
            }
            if self.question.is_open() {
                self.bound = self.bound.min(cost + MARGIN);
            }
            self.readings.push((cost, join));
        }
    }
}
