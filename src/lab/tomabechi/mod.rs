//! Tomabechi's quasi-destructive unification (1993, ch. 4).
//!
//! Changes go into marks that count only for one generation. A failure allocates no
//! node, and is undone by adding one to a counter.

mod sharing;

use super::bench::Bench;
use super::dag::{Dag, NONE, some};
use super::method::{Handle, Method, Stop, Task, say, unless_cyclic};
use super::plain::Plain;
use super::sheet::Sheet;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, deeper};

/// What holds of a node for one generation.
#[derive(Clone, Copy)]
struct Temporary {
    forward: u32,
    ty: TypeId,
    comp_arcs: u32,
    copy: u32,
}

impl Temporary {
    fn blank(ty: TypeId) -> Self {
        Self {
            forward: NONE,
            ty,
            comp_arcs: NONE,
            copy: NONE,
        }
    }
}

#[derive(Clone, Copy)]
struct Marks {
    generation: u32,
    temporary: Temporary,
    /// The copy has entered this node and not yet left it.
    open: bool,
    /// Built by a unification, and no part of the grammar: a later result may share it.
    safe: bool,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            generation: 0,
            temporary: Temporary::blank(TypeId::TOP),
            open: false,
            safe: false,
        }
    }
}

pub(super) struct Tomabechi<'g> {
    bench: Bench<'g>,
    dag: Dag<Marks>,
    generation: u32,
    shares: bool,
    cyclic: bool,
}

impl<'g> Tomabechi<'g> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        Self {
            bench,
            dag: Dag::default(),
            generation: 1,
            shares: false,
            cyclic: false,
        }
    }

    fn current(&self, node: u32) -> Option<&Temporary> {
        let marks = &self.dag[node].marks;
        (marks.generation == self.generation).then_some(&marks.temporary)
    }

    /// A node's marks, wiped if they are from an earlier generation.
    fn touch(&mut self, node: u32) -> &mut Temporary {
        let node = &mut self.dag[node];
        if node.marks.generation != self.generation {
            node.marks.generation = self.generation;
            node.marks.temporary = Temporary::blank(node.ty);
        }
        &mut node.marks.temporary
    }

    fn deref(&self, mut node: u32) -> u32 {
        while let Some(next) = self.current(node).and_then(|marks| some(marks.forward)) {
            node = next;
        }
        node
    }

    /// A node's arc list and its comp-arc list.
    fn arc_lists(&mut self, node: u32) -> [u32; 2] {
        [self.dag[node].arcs, self.touch(node).comp_arcs]
    }

    fn unify1(&mut self, dg1: u32, dg2: u32, depth: u32) -> Result<(), Stop> {
        let (dg1, dg2) = (self.deref(dg1), self.deref(dg2));
        if dg1 == dg2 {
            return Ok(());
        }
        let (a, b) = (self.touch(dg1).ty, self.touch(dg2).ty);
        let ty = self.bench.glb(a, b)?;
        // A variable gives way to a value. Forwarding comes before the arcs are unified,
        // so that a cycle leads back to a pair that is already one node.
        let is_variable = ty != a && self.arc_lists(dg1) == [NONE; 2];
        let (kept, other) = if is_variable { (dg2, dg1) } else { (dg1, dg2) };
        self.touch(other).forward = kept;
        self.touch(kept).ty = ty;
        say!(
            self,
            "{}; {other} is forwarded to {kept} for this generation.",
            self.bench.meeting((dg1, a), (dg2, b), ty)
        );
        for mut arcs in self.arc_lists(other) {
            while let Some(arc) = self.dag.next_arc(&mut arcs) {
                self.unify_arc(kept, arc.feature, arc.value, depth)?;
            }
        }
        if self.bench.needs_constraint(ty, a, b) {
            let constraint = self.bench.constraint(ty)?.0;
            say!(
                self,
                "The new type's constraint, at {constraint}, must hold of {kept}."
            );
            deeper(depth, |depth| self.unify1(kept, constraint, depth))?;
        }
        Ok(())
    }

    fn unify_arc(
        &mut self,
        node: u32,
        feature: FeatureId,
        value: u32,
        depth: u32,
    ) -> Result<(), Stop> {
        let node = self.deref(node);
        let [arcs, comp_arcs] = self.arc_lists(node);
        let own = self.dag.find(arcs, feature);
        if let Some(own) = own.or_else(|| self.dag.find(comp_arcs, feature)) {
            return deeper(depth, |depth| self.unify1(own, value, depth));
        }
        self.touch(node).comp_arcs = self.dag.temporary_arc(feature, value, comp_arcs);
        say!(
            self,
            "{node} lacks {}, which goes on its comp-arc list.",
            self.bench.types.feature_name(feature)
        );
        Ok(())
    }

    fn new_node(&mut self, ty: TypeId) -> u32 {
        self.bench.tally.copied += 1;
        let node = self.dag.add_node(ty);
        self.dag[node].marks.safe = true;
        node
    }

    /// Gives `node` a copy with no arcs yet, unless it has one.
    fn allocate_copy(&mut self, node: u32) -> u32 {
        let marks = *self.touch(node);
        let copy = some(marks.copy).unwrap_or_else(|| self.new_node(marks.ty));
        self.touch(node).copy = copy;
        copy
    }

    /// Copies a node with its comp-arcs.
    fn copy(&mut self, node: u32, deleted: &[FeatureId], depth: u32) -> u32 {
        let node = self.deref(node);
        if self.dag[node].marks.open {
            self.cyclic = true;
            return self.allocate_copy(node);
        }
        if let Some(copy) = some(self.touch(node).copy) {
            return copy;
        }
        let start = self.dag.pending.len();
        self.dag[node].marks.open = true;
        for mut arcs in self.arc_lists(node) {
            while let Some(arc) = self.dag.next_arc(&mut arcs) {
                let value = match deleted.contains(&arc.feature) {
                    true => self.new_node(TypeId::TOP),
                    false => deeper(depth, |depth| self.copy(arc.value, &[], depth)),
                };
                self.dag.pending.push((arc.feature, value));
            }
        }
        self.dag[node].marks.open = false;
        if self.shares && self.share(node, start) {
            return node;
        }
        let copy = self.allocate_copy(node);
        self.dag.attach(copy, start);
        copy
    }

    fn unify0(&mut self, task: &Task) -> Result<Handle, Stop> {
        let place = self.dag.follow(task.outer.0, task.path, |node| node)?;
        // The first argument's nodes are kept, and a daughter's are likelier to be safe.
        self.unify1(task.inner.0, place, 0)?;
        self.cyclic = false;
        let copy = self.copy(task.outer.0, task.deleted, 0);
        say!(self, "The result is copied, with its comp-arcs, to {copy}.");
        unless_cyclic(copy, self.cyclic)
    }
}

impl<'g> Method<'g> for Tomabechi<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.dag.load(tfs, self.bench.types)
    }

    fn load_edge(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        let root = self.load(tfs)?;
        self.mark_safe(root);
        Ok(root)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        let outcome = self.unify0(task);
        self.generation += 1;
        self.dag.drop_temporary();
        say!(
            self,
            "The generation counter goes up, which voids every mark."
        );
        outcome
    }

    fn read(&self, structure: Handle) -> Plain {
        self.dag.read(structure, self.bench.types, |node| node)
    }

    fn bytes(&self) -> usize {
        self.dag.bytes()
    }

    fn draw(&self, sheet: &mut Sheet) {
        const COLUMNS: &[&str] = &[
            "node",
            "type",
            "arcs",
            "forward",
            "new type",
            "comp-arcs",
            "copy",
            "sharing",
        ];
        sheet.table(
            "Nodes",
            &COLUMNS[..COLUMNS.len() - usize::from(!self.shares)],
        );
        for (id, node) in (0u32..).zip(&self.dag.nodes) {
            let marks = self.current(id).copied();
            let marks = marks.unwrap_or(Temporary::blank(node.ty));
            sheet
                .cell(id)
                .cell(node.ty)
                .list(self.dag.tokens(node.arcs));
            sheet.maybe(some(marks.forward));
            sheet.maybe((marks.ty != node.ty).then_some(marks.ty));
            sheet
                .list(self.dag.tokens(marks.comp_arcs))
                .maybe(some(marks.copy));
            if self.shares {
                sheet.cell(if node.marks.safe { "safe" } else { "unsafe" });
            }
            sheet.end_row();
        }
    }
}
