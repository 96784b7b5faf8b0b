//! Filling one cell of the chart: binary and longer rules, then unary ones.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::chart::{Chart, Daughters, EdgeId};
use super::forest::{Active, Cell, Needs, Passive, Table};
use super::limits::ParseError;
use super::packing::{Derivation, Nodes};
use super::worker::{Run, Worker, apply_rule};
use crate::grammar::{Rule, RuleId, Signatures};
use crate::tfs::{LANES, Tfs};

/// In an edge's number: it counts from the cell's first new edge.
pub(super) const LOCAL: u32 = 1 << 31;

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
    worker: &'a mut Worker<'g>,
    chart: &'a Chart,
    span: (usize, usize),
    nodes: Nodes,
    actives: Vec<Active>,
    /// Edges and bytes, counting those of the shorter spans.
    edges: usize,
    bytes: usize,
}

/// The daughter that a rule takes when it has `count`: the key, those to its right, and
/// then those to its left.
#[inline]
fn daughter_number(rule: &Rule, count: usize) -> usize {
    match rule.key + count {
        right if right < rule.daughters.len() => right,
        _ => rule.daughters.len() - 1 - count,
    }
}

impl<'a, 'g> CellBuilder<'a, 'g> {
    pub(super) fn new(
        run: &'a Run<'a, 'g>,
        worker: &'a mut Worker<'g>,
        chart: &'a Chart,
        span: (usize, usize),
        bytes: usize,
    ) -> Self {
        Self {
            run,
            worker,
            chart,
            span,
            nodes: Nodes::default(),
            actives: Vec::new(),
            edges: chart.edges.len(),
            bytes,
        }
    }

    pub(super) fn fill(
        mut self,
        words: impl Iterator<Item = EdgeId>,
        table: &Table,
    ) -> Result<Filled, ParseError> {
        let parser = self.run.parser;
        for word in words {
            let edge = self.chart.edge(word);
            let tfs = self
                .worker
                .unifier
                .restrict(&edge.tfs, &parser.restrictors.packing);
            self.bytes += self.nodes.add(
                parser,
                self.worker,
                tfs,
                Derivation::Word(word, edge.rule()),
            );
        }
        for (left, right) in table.splits(self.span.0, self.span.1) {
            self.extend(&left.rightward, right)?;
            self.extend(&right.leftward, left)?;
        }
        self.apply_unary_rules()?;
        let mut filled = std::mem::take(&mut self.nodes).finish();
        self.activate(&mut filled.cell);
        let actives = filled.cell.rightward.len() + filled.cell.leftward.len();
        filled.bytes =
            self.bytes - table.bytes + actives * (size_of::<Active>() + size_of::<Needs>());
        Ok(filled)
    }

    fn is_whole(&self) -> bool {
        self.span == (0, self.chart.length)
    }

    /// Tries each active edge with each passive edge of the cell next to it.
    fn extend(&mut self, actives: &[Active], next: &Cell) -> Result<(), ParseError> {
        if next.passives.is_empty() {
            return Ok(());
        }
        for active in actives {
            let slot = active.slot as usize;
            self.worker.counts[active.rule.index()].tasks += next.passives.len() as u64;
            if !next.slots.contains(slot) {
                continue;
            }
            let rule = self.run.parser.grammar.rule(active.rule);
            let completes = active.edges.len() + 1 == rule.daughters.len();
            if completes && rule.span_only && !self.is_whole() {
                continue;
            }
            let Some(needs) = active.needs.get_or_init(|| self.needs(active)) else {
                continue;
            };
            for passive in &next.passives {
                if passive.slots.contains(slot) && self.passes(needs, passive) {
                    match completes {
                        true => self.complete(active, passive)?,
                        false => self.advance(active, passive)?,
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn passes(&mut self, needs: &Needs, passive: &Passive) -> bool {
        needs.signatures.may_unify(&passive.digest.signatures)
            && (needs.lanes.iter()).all(|&(lane, ty)| {
                self.worker
                    .unifier
                    .glb(ty, passive.digest.vector[lane as usize])
                    .is_ok()
            })
    }

    fn needs(&mut self, active: &Active) -> Option<Box<Needs>> {
        let (parser, rule) = (self.run.parser, self.run.parser.grammar.rule(active.rule));
        let path = |count| &rule.daughters[daughter_number(rule, count)];
        let mut unification = self.worker.unifier.begin();
        let mother = apply_rule(
            &mut unification,
            parser.rule_structure(active.rule),
            (0..)
                .map(path)
                .take(active.edges.len())
                .zip(&active.daughters),
        );
        let next = mother.and_then(|mother| unification.reach(mother, path(active.edges.len())));
        let vector = next.ok().map(|next| parser.vector_at(&unification, next));
        drop(unification);
        self.worker.record(active.rule, vector.is_some(), None);
        let vector = vector?;
        let lanes = (0..)
            .zip(vector)
            .zip(parser.filters.vector(active.slot as usize));
        let lanes = lanes
            .filter(|&((_, ty), &asked)| ty != asked)
            .map(|(lane, _)| lane);
        Some(Box::new(Needs {
            signatures: Signatures::of(&vector, parser.grammar.hierarchy()),
            lanes: lanes.collect::<SmallVec<[_; LANES]>>()[..].into(),
        }))
    }

    fn complete(&mut self, active: &Active, last: &Passive) -> Result<(), ParseError> {
        let Some(tfs) = self.mother(active.rule, active.daughters.iter().chain([&last.tfs]))?
        else {
            return Ok(());
        };
        let rule = self.run.parser.grammar.rule(active.rule);
        let mut daughters: Daughters = smallvec![last.edge; rule.daughters.len()];
        for (count, &edge) in active.edges.iter().enumerate() {
            daughters[daughter_number(rule, count)] = edge;
        }
        self.add(tfs, Derivation::Phrase(active.rule, daughters))
    }

    fn advance(&mut self, active: &Active, next: &Passive) -> Result<(), ParseError> {
        self.worker.tick(&self.run.budget)?;
        let daughters = active
            .daughters
            .iter()
            .chain([&next.tfs])
            .cloned()
            .collect();
        let edges = active.edges.iter().copied().chain([next.edge]).collect();
        let longer = self.active(active.rule, daughters, edges);
        self.actives.extend(longer);
        let bytes = self.bytes + self.actives.len() * size_of::<Active>();
        self.run
            .budget
            .check_size(self.edges + self.actives.len(), bytes)
    }

    /// The daughters are in the order in which the rule takes them.
    fn mother<'t>(
        &mut self,
        id: RuleId,
        daughters: impl Iterator<Item = &'t Tfs>,
    ) -> Result<Option<Tfs>, ParseError> {
        self.worker.tick(&self.run.budget)?;
        let (parser, rule) = (self.run.parser, self.run.parser.grammar.rule(id));
        let mut unification = self.worker.unifier.begin();
        let daughters = daughters
            .enumerate()
            .map(|(count, tfs)| (&rule.daughters[daughter_number(rule, count)], tfs));
        let mother = apply_rule(&mut unification, parser.rule_structure(id), daughters);
        let tfs = mother
            .and_then(|mother| unification.copy(mother, &parser.restrictors.packing))
            .ok();
        drop(unification);
        self.worker.record(id, tfs.is_some(), tfs.as_ref());
        Ok(tfs)
    }

    fn add(&mut self, tfs: Tfs, derivation: Derivation) -> Result<(), ParseError> {
        self.bytes += self
            .nodes
            .add(self.run.parser, self.worker, tfs, derivation);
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
            let (tfs, slots) = self.nodes.open(node, parser, self.worker);
            let unary = &parser.slots.unary[usize::from(self.nodes.is_phrase(node))];
            for slot in slots.common(&unary[usize::from(self.is_whole())]) {
                let rule = parser.filters.slots[slot].rule;
                if !self.nodes.is_superseded(node)
                    && let Some(mother) = self.mother(rule, [&tfs].into_iter())?
                {
                    self.add(mother, Derivation::Unary(rule, node))?;
                }
            }
        }
        Ok(())
    }

    /// Starts the longer rules on the cell's edges.
    fn activate(&mut self, cell: &mut Cell) {
        let parser = self.run.parser;
        let mut actives = std::mem::take(&mut self.actives);
        for passive in &cell.passives {
            for slot in passive.slots.common(&parser.slots.keys) {
                let rule = parser.filters.slots[slot].rule;
                actives.extend(self.active(
                    rule,
                    smallvec![passive.tfs.clone()],
                    smallvec![passive.edge],
                ));
            }
        }
        (cell.rightward, cell.leftward) = actives.into_iter().partition(|active| {
            let rule = parser.grammar.rule(active.rule);
            daughter_number(rule, active.edges.len()) > rule.key
        });
    }

    /// An active edge over the cell, if there is room for the daughters that it lacks.
    fn active(
        &self,
        id: RuleId,
        daughters: SmallVec<[Tfs; 1]>,
        edges: Daughters,
    ) -> Option<Active> {
        let (parser, rule) = (self.run.parser, self.run.parser.grammar.rule(id));
        let right = (rule.daughters.len() - rule.key).saturating_sub(edges.len());
        let left = rule.daughters.len() - edges.len() - right;
        let room = [
            (left, self.span.0),
            (right, self.chart.length - self.span.1),
        ];
        let fits = |(lacking, room): (usize, usize)| {
            lacking <= room && !(rule.span_only && lacking == 0 && room > 0)
        };
        room.into_iter().all(fits).then(|| Active {
            rule: id,
            slot: parser.filters.slot(id, daughter_number(rule, edges.len())) as u32,
            daughters,
            edges,
            needs: OnceLock::new(),
        })
    }
}
