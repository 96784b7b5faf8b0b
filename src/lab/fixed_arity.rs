//! Quasi-destructive unification over the minimal fixed-arity encoding (Callmeier 2001, §4.6).
//!
//! A node is its type and an array of values, whose features follow from their positions.
//! Its only temporary slot is `forward`: where Tomabechi would note a new type or a
//! comp-arc, a new node is allocated. The copy shares safe nodes that are unchanged.

use super::bench::Bench;
use super::method::{Handle, Method, Stop, Task, say};
use super::plain::Plain;
use super::sheet::{Sheet, Token};
use super::signature::Configurations;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, deeper};

/// In `forward`: the copy is inside this node.
const OPEN: u32 = u32::MAX;
/// In `forward`: the node is part of the result as it stands.
const DONE: u32 = u32::MAX - 1;
/// In the table of positions: the configuration lacks the feature.
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    ty: TypeId,
    /// Where its array of values starts.
    values: u32,
    /// Counts only while `generation` is current.
    forward: u32,
    generation: u32,
    safe: bool,
}

pub(super) struct FixedArity<'g> {
    bench: Bench<'g>,
    configurations: Configurations<'g>,
    /// Callmeier's Π: for each configuration, the position of each feature.
    positions: Vec<Vec<u32>>,
    nodes: Vec<Node>,
    values: Vec<u32>,
    generation: u32,
    /// Nodes from here on belong to this unification, which may change them.
    floor: u32,
    /// How many of those are in the result.
    kept: u64,
    /// The values of the copies under way, innermost last.
    pending: Vec<u32>,
}

impl<'g> FixedArity<'g> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        let configurations = Configurations::new(bench.types);
        let positions = configurations.features.iter().map(|features| {
            let mut row = vec![ABSENT; features.last().map_or(0, |last| last.index() + 1)];
            for (position, feature) in (0..).zip(*features) {
                row[feature.index()] = position;
            }
            row
        });
        Self {
            bench,
            positions: positions.collect(),
            configurations,
            nodes: Vec::new(),
            values: Vec::new(),
            generation: 1,
            floor: 0,
            kept: 0,
            pending: Vec::new(),
        }
    }

    fn node(&self, node: u32) -> Node {
        self.nodes[node as usize]
    }

    fn value_range(&self, node: u32) -> std::ops::Range<usize> {
        let Node { ty, values, .. } = self.node(node);
        values as usize..values as usize + self.bench.arity(ty)
    }

    fn value(&self, node: u32, feature: FeatureId) -> Option<u32> {
        let Node { ty, values, .. } = self.node(node);
        let &position = self.positions[self.configurations.of(ty)].get(feature.index())?;
        (position != ABSENT).then(|| self.values[(values + position) as usize])
    }

    fn mark(&self, node: u32) -> Option<u32> {
        let node = self.node(node);
        (node.generation == self.generation).then_some(node.forward)
    }

    fn set_mark(&mut self, node: u32, forward: u32) {
        let node = &mut self.nodes[node as usize];
        (node.forward, node.generation) = (forward, self.generation);
    }

    fn deref(&self, mut node: u32) -> u32 {
        while let Some(next @ ..DONE) = self.mark(node) {
            node = next;
        }
        node
    }

    /// A node whose values are to be pushed next.
    fn add_node(&mut self, ty: TypeId, safe: bool) -> u32 {
        self.nodes.push(Node {
            ty,
            values: self.values.len() as u32,
            forward: 0,
            generation: 0,
            safe,
        });
        self.nodes.len() as u32 - 1
    }

    fn new_node(&mut self, ty: TypeId) -> u32 {
        self.bench.tally.copied += 1;
        self.add_node(ty, true)
    }

    fn lay_out(&mut self, tfs: &Tfs, safe: bool) -> Result<Handle, Stop> {
        let plain = Plain::spelt_out(tfs, self.bench.types)?;
        let root = self.nodes.len() as u32;
        for node in plain.nodes() {
            self.add_node(plain.ty(node), safe);
            (self.values).extend(plain.values(node).iter().map(|value| root + value));
        }
        Ok(Handle(root))
    }

    fn unify1(&mut self, left: u32, right: u32, depth: u32) -> Result<(), Stop> {
        let (left, right) = (self.deref(left), self.deref(right));
        if left == right {
            return Ok(());
        }
        let (a, b) = (self.node(left).ty, self.node(right).ty);
        let ty = self.bench.glb(a, b)?;
        let (kept, how) = match ty {
            _ if ty == a => (left, "node"),
            _ if ty == b => (right, "node"),
            _ => (self.constrained_node(ty)?, "the new node"),
        };
        let others = [left, right].into_iter().filter(|&node| node != kept);
        for other in others.clone() {
            self.set_mark(other, kept);
        }
        say!(
            self,
            "{}, for which {how} {kept} stands.",
            self.bench.meeting((left, a), (right, b), ty)
        );
        for other in others {
            self.unify_values(kept, other, depth)?;
        }
        Ok(())
    }

    /// A new node whose values are those of its type's constraint.
    fn constrained_node(&mut self, ty: TypeId) -> Result<u32, Stop> {
        let mut values = 0..0;
        if self.bench.arity(ty) > 0 {
            let constraint = self.bench.constraint(ty)?;
            values = self.value_range(constraint.0);
        }
        let node = self.new_node(ty);
        self.values.extend_from_within(values);
        Ok(node)
    }

    /// Unifies the values of `other` with those of `kept`, which has all of its features.
    fn unify_values(&mut self, kept: u32, other: u32, depth: u32) -> Result<(), Stop> {
        let [own, theirs] = [kept, other].map(|node| self.node(node));
        let configuration = self.configurations.of(theirs.ty);
        let coerces = configuration != self.configurations.of(own.ty);
        for (position, &feature) in self.configurations.features[configuration]
            .iter()
            .enumerate()
        {
            let value = match coerces {
                true => self.value(kept, feature).ok_or(Stop::Clash)?,
                false => self.values[own.values as usize + position],
            };
            let other = self.values[theirs.values as usize + position];
            deeper(depth, |depth| self.unify1(value, other, depth))?;
        }
        Ok(())
    }

    fn copy(&mut self, node: u32, deleted: &[FeatureId], depth: u32) -> Result<u32, Stop> {
        let node = self.deref(node);
        match self.mark(node) {
            Some(OPEN) => return Err(Stop::Cycle(None)),
            Some(_) => return Ok(node),
            None => self.set_mark(node, OPEN),
        }
        let (Node { ty, safe, .. }, own) = (self.node(node), self.value_range(node));
        let start = self.pending.len();
        for (at, feature) in own.clone().zip(self.bench.types.appropriate(ty)) {
            let value = match deleted.contains(feature) {
                true => self.new_node(TypeId::TOP),
                false => self.values[at],
            };
            let value = deeper(depth, |depth| self.copy(value, &[], depth))?;
            self.pending.push(value);
        }
        let mut copy = node;
        if node >= self.floor {
            self.values[own].copy_from_slice(&self.pending[start..]);
        } else if !safe || self.values[own] != self.pending[start..] {
            copy = self.new_node(ty);
            self.values.extend_from_slice(&self.pending[start..]);
            self.set_mark(node, copy);
        }
        self.pending.truncate(start);
        self.kept += u64::from(copy >= self.floor);
        self.set_mark(copy, DONE);
        Ok(copy)
    }

    fn unify_and_copy(&mut self, task: &Task) -> Result<Handle, Stop> {
        let step = |node, &feature| self.value(node, feature);
        let place = task.path.iter().try_fold(task.outer.0, step);
        self.unify1(task.inner.0, place.ok_or(Stop::Clash)?, 0)?;
        let copy = self.copy(task.outer.0, task.deleted, 0)?;
        self.bench.tally.over = self.bench.tally.copied - self.kept;
        say!(
            self,
            "Whatever is unsafe or changed is copied; the result is {copy}."
        );
        Ok(Handle(copy))
    }
}

impl<'g> Method<'g> for FixedArity<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.lay_out(tfs, false)
    }

    fn load_edge(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.lay_out(tfs, true)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        let values = self.values.len();
        (self.floor, self.kept) = (self.nodes.len() as u32, 0);
        let outcome = self.unify_and_copy(task);
        self.generation += 1;
        if outcome.is_err() {
            self.nodes.truncate(self.floor as usize);
            self.values.truncate(values);
            self.pending.clear();
        }
        outcome
    }

    fn read(&self, structure: Handle) -> Plain {
        Plain::gather(structure.0, |node, values| {
            values.extend_from_slice(&self.values[self.value_range(node)]);
            self.node(node).ty
        })
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.values[..])
    }

    fn draw(&self, sheet: &mut Sheet) {
        sheet.table("Nodes", &["node", "type", "values", "forward", "sharing"]);
        for (id, node) in (0u32..).zip(&self.nodes) {
            let values = self.values[self.value_range(id)].iter();
            sheet.cell(id).cell(node.ty);
            sheet.list(values.map(|&value| Token::from(value)));
            sheet.maybe(self.mark(id).filter(|&mark| mark < DONE));
            sheet
                .cell(if node.safe { "safe" } else { "unsafe" })
                .end_row();
        }
        sheet.table("Configurations", &["type", "features by position"]);
        let mut shown = vec![false; self.positions.len()];
        shown[0] = true;
        for node in &self.nodes {
            if !std::mem::replace(&mut shown[self.configurations.of(node.ty)], true) {
                let features = self.bench.types.appropriate(node.ty).iter();
                sheet
                    .cell(node.ty)
                    .list(features.map(|&f| Token::Feature(f)));
                sheet.end_row();
            }
        }
    }
}
