//! Filling one cell of the chart: binary and longer rules, then unary ones.

use std::sync::{Arc, OnceLock};

use smallvec::{SmallVec, smallvec};

use super::chart::{Chart, Daughters, EdgeId};
use super::forest::{Active, Cell, Table, Waiting};
use super::limits::ParseError;
use super::memo::Sign;
use super::packing::{Derivation, Nodes};
use super::tasks::{Tasks, daughter_number};
use super::worker::{Run, Worker};
use crate::grammar::RuleId;
use crate::tfs::Tfs;

/// In an edge's number: it counts from the cell's first new edge.
pub(super) const LOCAL: u32 = 1 << 31;

/// Any thread may come to work out an active edge's needs, so for the limit on memory to be
/// the same on any number of them, each is counted at once, at an average size.
const ACTIVE_BYTES: usize = 256;

/// A finished cell, whose new edges have local numbers.
pub(super) struct Filled {
    pub(super) cell: Cell,
    pub(super) phrases: Vec<(RuleId, Daughters, Tfs)>,
    /// Hosts, each with an edge that is packed into it.
    pub(super) packings: Vec<[EdgeId; 2]>,
    pub(super) bytes: usize,
}

pub(super) struct CellBuilder<'a, 'g> {
    run: &'a Run<'a, 'g>,
    tasks: Tasks<'a, 'g>,
    chart: &'a Chart,
    table: &'a Table,
    span: (usize, usize),
    nodes: Nodes,
    /// The active edges that have more than their key daughter, each with its rule.
    longer: Vec<(RuleId, Daughters)>,
    /// Edges and bytes, counting those of the shorter spans.
    edges: usize,
    bytes: usize,
}

impl<'a, 'g> CellBuilder<'a, 'g> {
    pub(super) fn new(
        run: &'a Run<'a, 'g>,
        worker: &'a mut Worker<'g>,
        chart: &'a Chart,
        table: &'a Table,
        span: (usize, usize),
    ) -> Self {
        Self {
            run,
            tasks: Tasks {
                parser: run.parser,
                memo: &table.memo,
                worker,
            },
            chart,
            table,
            span,
            nodes: Nodes::default(),
            longer: Vec::new(),
            edges: chart.edges.len(),
            bytes: table.bytes,
        }
    }

    pub(super) fn fill(
        mut self,
        words: impl Iterator<Item = EdgeId>,
    ) -> Result<Filled, ParseError> {
        let parser = self.run.parser;
        for word in words {
            let edge = self.chart.edge(word);
            let tfs = self
                .tasks
                .worker
                .unifier
                .restrict(&edge.tfs, &parser.restrictors.packing);
            let sign = self
                .table
                .memo
                .sign(parser.without_offsets(tfs, self.chart), parser);
            let word = Derivation::Word(word, edge.rule());
            self.bytes += self.nodes.add(parser, self.tasks.worker, sign, word);
        }
        for (left, right) in self.table.splits(self.span.0, self.span.1) {
            self.extend(&left.rightward, right)?;
            self.extend(&right.leftward, left)?;
        }
        self.apply_unary_rules()?;
        let mut filled = std::mem::take(&mut self.nodes).finish();
        self.activate(&mut filled.cell);
        filled.bytes = self.bytes - self.table.bytes;
        Ok(filled)
    }

    fn is_whole(&self) -> bool {
        self.span == (0, self.chart.length)
    }

    /// Tries each active edge with each passive edge of the cell next to it.
    fn extend(&mut self, waiting: &[Waiting], next: &Cell) -> Result<(), ParseError> {
        if next.passives.is_empty() {
            return Ok(());
        }
        for waiting in waiting {
            let rule = self.run.parser.filters.slots[waiting.slot].rule;
            let pairs = waiting.actives.len() * next.passives.len();
            self.tasks.worker.counts[rule.index()].tasks += pairs as u64;
            if next.slots.contains(waiting.slot) {
                self.extend_rule(rule, waiting, next)?;
            }
        }
        Ok(())
    }

    fn extend_rule(
        &mut self,
        id: RuleId,
        waiting: &Waiting,
        next: &Cell,
    ) -> Result<(), ParseError> {
        let (rule, table, slot) = (self.run.parser.grammar.rule(id), self.table, waiting.slot);
        let completes = waiting.actives[0].edges.len() + 1 == rule.daughters.len();
        if completes && rule.span_only && !self.is_whole() {
            return Ok(());
        }
        let (mut edges, mut signs) = (SmallVec::<[_; 32]>::new(), SmallVec::<[_; 32]>::new());
        for passive in next.passives.iter().filter(|one| one.slots.contains(slot)) {
            edges.push(passive.edge);
            signs.push(&*passive.sign);
        }
        for active in &waiting.actives {
            let needs = || self.tasks.needs(slot, &table.daughters(active), &signs);
            let Some(needs) = active.needs.get_or_init(needs) else {
                continue;
            };
            for (&edge, sign) in edges.iter().zip(&signs) {
                if !self.tasks.passes(needs, sign) {
                    continue;
                }
                self.tasks.worker.tick(&self.run.budget)?;
                if !completes {
                    self.advance(id, active, edge)?;
                } else if let Some(mother) =
                    self.tasks
                        .complete(id, &table.daughters(active), needs, sign)
                {
                    let mut daughters: Daughters = smallvec![edge; rule.daughters.len()];
                    for (count, &edge) in active.edges.iter().enumerate() {
                        daughters[daughter_number(rule, count)] = edge;
                    }
                    self.add(mother, Derivation::Phrase(id, daughters))?;
                }
            }
        }
        Ok(())
    }

    fn advance(&mut self, rule: RuleId, active: &Active, next: EdgeId) -> Result<(), ParseError> {
        let edges = active.edges.iter().copied().chain([next]).collect();
        self.longer.push((rule, edges));
        let bytes = self.bytes + self.longer.len() * ACTIVE_BYTES;
        (self.run.budget).check_size(self.edges + self.longer.len(), bytes)
    }

    fn add(&mut self, sign: Arc<Sign>, derivation: Derivation) -> Result<(), ParseError> {
        self.bytes += (self.nodes).add(self.run.parser, self.tasks.worker, sign, derivation);
        self.edges += 1;
        self.run.budget.check_size(self.edges, self.bytes)
    }

    /// Depth first, so that a rule that feeds itself is soon found out.
    fn apply_unary_rules(&mut self) -> Result<(), ParseError> {
        let parser = self.run.parser;
        while let Some(node) = self.nodes.next_on_agenda() {
            if self.nodes.depth(node) > self.run.budget.limits.unary {
                let names = self
                    .nodes
                    .stack(node)
                    .map(|rule| &*parser.grammar.rule(rule).name);
                return Err(self.run.budget.too_deep(names));
            }
            let (sign, slots) = self.nodes.open(node, parser, self.tasks.worker);
            let unary = &parser.slots.unary[usize::from(self.nodes.is_phrase(node))];
            for slot in slots.common(&unary[usize::from(self.is_whole())]) {
                if self.nodes.is_superseded(node) {
                    break;
                }
                self.tasks.worker.tick(&self.run.budget)?;
                let rule = parser.filters.slots[slot].rule;
                if let Some(mother) = self.tasks.unary(rule, &sign) {
                    self.add(mother, Derivation::Unary(rule, node))?;
                }
            }
        }
        Ok(())
    }

    /// Starts the longer rules on the cell's edges.
    fn activate(&mut self, cell: &mut Cell) {
        let parser = self.run.parser;
        let mut sides = [Vec::new(), Vec::new()];
        for slot in cell.slots.common(&parser.slots.keys) {
            let keys = cell.passives.iter().filter(|key| key.slots.contains(slot));
            let edges = keys.map(|key| smallvec![key.edge]);
            self.wait(parser.filters.slots[slot].rule, 1, edges, &mut sides);
        }
        let mut longer = std::mem::take(&mut self.longer);
        longer.sort_by_key(|(rule, edges)| (*rule, edges.len()));
        for alike in longer.chunk_by(|a, b| (a.0, a.1.len()) == (b.0, b.1.len())) {
            let edges = alike.iter().map(|(_, edges)| edges.clone());
            self.wait(alike[0].0, alike[0].1.len(), edges, &mut sides);
        }
        [cell.leftward, cell.rightward] = sides;
    }

    /// Makes active edges of so many daughters, if there is room for those that they lack.
    fn wait(
        &mut self,
        id: RuleId,
        count: usize,
        edges: impl Iterator<Item = Daughters>,
        sides: &mut [Vec<Waiting>; 2],
    ) {
        let (parser, rule) = (self.run.parser, self.run.parser.grammar.rule(id));
        let right = (rule.daughters.len() - rule.key).saturating_sub(count);
        let left = rule.daughters.len() - count - right;
        let room = [
            (left, self.span.0),
            (right, self.chart.length - self.span.1),
        ];
        let fits = |(lacking, room): (usize, usize)| {
            lacking <= room && !(rule.span_only && lacking == 0 && room > 0)
        };
        if room.into_iter().all(fits) {
            let slot = parser.filters.slot(id, daughter_number(rule, count));
            let active = |edges| Active {
                edges,
                needs: OnceLock::new(),
            };
            let actives: Vec<Active> = edges.map(active).collect();
            self.bytes += actives.len() * ACTIVE_BYTES;
            sides[usize::from(right > 0)].push(Waiting { slot, actives });
        }
    }
}
