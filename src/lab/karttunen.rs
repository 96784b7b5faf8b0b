//! Karttunen's reversible unification, with one save array (Tomabechi 1993, §3.2 and §6.1).
//!
//! The inputs are merged in place. Each node is saved before it is changed, and put back
//! after the result has been copied: there is no generation counter.

use super::bench::Bench;
use super::dag::{Dag, NONE, Node, some};
use super::method::{Handle, Method, Stop, Task, say, unless_cyclic};
use super::plain::Plain;
use super::sheet::Sheet;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, deeper};

#[derive(Clone, Copy)]
struct Marks {
    forward: u32,
    copy: u32,
}

impl Default for Marks {
    fn default() -> Self {
        let (forward, copy) = (NONE, NONE);
        Self { forward, copy }
    }
}

pub(super) struct Karttunen<'g> {
    bench: Bench<'g>,
    dag: Dag<Marks>,
    saved: Vec<(u32, Node<Marks>)>,
    cyclic: bool,
}

impl<'g> Karttunen<'g> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        Self {
            bench,
            dag: Dag::default(),
            saved: Vec::new(),
            cyclic: false,
        }
    }

    fn deref(&self, node: u32) -> u32 {
        let chain = std::iter::successors(Some(node), |&node| some(self.dag[node].marks.forward));
        chain.last().unwrap_or(node)
    }

    /// Saves a node, and hands it over to be changed.
    fn change(&mut self, node: u32) -> &mut Node<Marks> {
        self.saved.push((node, self.dag[node]));
        &mut self.dag[node]
    }

    fn merge(&mut self, kept: u32, other: u32, depth: u32) -> Result<(), Stop> {
        let (kept, other) = (self.deref(kept), self.deref(other));
        if kept == other {
            return Ok(());
        }
        let (a, b) = (self.dag[kept].ty, self.dag[other].ty);
        let ty = self.bench.glb(a, b)?;
        self.change(other).marks.forward = kept;
        if ty != a {
            self.change(kept).ty = ty;
        }
        say!(
            self,
            "{}; {other} is saved, and forwarded to {kept}.",
            self.bench.meeting((kept, a), (other, b), ty)
        );
        let mut arcs = self.dag[other].arcs;
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            let node = self.deref(kept);
            let own = self.dag[node].arcs;
            if let Some(value) = self.dag.find(own, arc.feature) {
                deeper(depth, |depth| self.merge(value, arc.value, depth))?;
            } else {
                self.change(node).arcs = self.dag.temporary_arc(arc.feature, arc.value, own);
                let name = self.bench.types.feature_name(arc.feature);
                say!(self, "{node} is saved, and gains the arc {name}.");
            }
        }
        if self.bench.needs_constraint(ty, a, b) {
            let constraint = self.bench.constraint(ty)?.0;
            say!(
                self,
                "The new type's constraint, at {constraint}, must hold of {kept}."
            );
            deeper(depth, |depth| self.merge(kept, constraint, depth))?;
        }
        Ok(())
    }

    fn new_node(&mut self, ty: TypeId) -> u32 {
        self.bench.tally.copied += 1;
        self.dag.add_node(ty)
    }

    fn copy(&mut self, node: u32, deleted: &[FeatureId], depth: u32) -> u32 {
        let node = self.deref(node);
        let Node {
            ty,
            mut arcs,
            marks,
        } = self.dag[node];
        if let Some(copy) = some(marks.copy) {
            // A copy gets its arcs last, so one that lacks them lies above this place.
            self.cyclic |= arcs != NONE && self.dag[copy].arcs == NONE;
            return copy;
        }
        let (copy, start) = (self.new_node(ty), self.dag.pending.len());
        self.change(node).marks.copy = copy;
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            let value = match deleted.contains(&arc.feature) {
                true => self.new_node(TypeId::TOP),
                false => deeper(depth, |depth| self.copy(arc.value, &[], depth)),
            };
            self.dag.pending.push((arc.feature, value));
        }
        self.dag.attach(copy, start);
        copy
    }

    fn merge_and_copy(&mut self, task: &Task) -> Result<Handle, Stop> {
        let place = self.dag.follow(task.outer.0, task.path, |node| node)?;
        self.merge(place, task.inner.0, 0)?;
        self.cyclic = false;
        let copy = self.copy(task.outer.0, task.deleted, 0);
        say!(self, "The result is copied to {copy}.");
        unless_cyclic(copy, self.cyclic)
    }
}

impl<'g> Method<'g> for Karttunen<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.dag.load(tfs, self.bench.types)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        let outcome = self.merge_and_copy(task);
        while let Some((node, contents)) = self.saved.pop() {
            self.dag[node] = contents;
        }
        self.dag.drop_temporary();
        say!(self, "The saved nodes are put back, last first.");
        outcome
    }

    fn read(&self, structure: Handle) -> Plain {
        self.dag.read(structure, self.bench.types, |node| node)
    }

    fn bytes(&self) -> usize {
        self.dag.bytes()
    }

    fn draw(&self, sheet: &mut Sheet) {
        const COLUMNS: &[&str] = &["node", "type", "arcs", "forward", "copy"];
        let row = |sheet: &mut Sheet, id: u32, node: &Node<Marks>| {
            sheet
                .cell(id)
                .cell(node.ty)
                .list(self.dag.tokens(node.arcs));
            sheet
                .maybe(some(node.marks.forward))
                .maybe(some(node.marks.copy));
            sheet.end_row();
        };
        sheet.table("Nodes", COLUMNS);
        for (id, node) in (0..).zip(&self.dag.nodes) {
            row(sheet, id, node);
        }
        sheet.table("Save array", COLUMNS);
        for (id, node) in &self.saved {
            row(sheet, *id, node);
        }
    }
}
