//! The methods that build their result in copies, on Wroblewski's nodes.
//!
//! They differ in when they copy: both inputs beforehand, one of them, or node by node.
//! Each of the later procedures calls the earlier ones (Callmeier 2001, §2.4).

pub(super) mod destructive;
pub(super) mod unify3;
pub(super) mod wroblewski;

use std::time::Instant;

use super::bench::Bench;
use super::dag::{Dag, Extent, NONE, some};
use super::method::{Handle, Method, Stop, Task, say, unless_cyclic};
use super::plain::Plain;
use super::sheet::Sheet;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, deeper};

#[derive(Clone, Copy)]
struct Marks {
    /// Permanent, and only ever set on a copy.
    forward: u32,
    /// Counts only while `generation` is current.
    copy: u32,
    generation: u32,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            forward: NONE,
            copy: NONE,
            generation: 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Never,
    Open,
    Done,
}

/// Builds the result of a task, and returns its root.
type Procedure = fn(&mut Copying, &Task) -> Result<u32, Stop>;

pub(super) struct Copying<'g> {
    bench: Bench<'g>,
    procedure: Procedure,
    dag: Dag<Marks>,
    generation: u32,
    /// Nodes from here on have the status of copies, and may be changed.
    floor: Extent,
    visits: Vec<Visit>,
}

impl<'g> Copying<'g> {
    pub(super) fn new(bench: Bench<'g>, procedure: Procedure) -> Self {
        Self {
            bench,
            procedure,
            dag: Dag::default(),
            generation: 1,
            floor: Extent::default(),
            visits: Vec::new(),
        }
    }

    fn deref(&self, mut node: u32) -> u32 {
        while let Some(next) = some(self.dag[node].marks.forward) {
            node = next;
        }
        node
    }

    fn follow(&self, root: u32, path: &[FeatureId]) -> Result<u32, Stop> {
        self.dag.follow(root, path, |node| self.deref(node))
    }

    fn copy_of(&self, node: u32) -> Option<u32> {
        let marks = self.dag[node].marks;
        (marks.generation == self.generation).then_some(marks.copy)
    }

    fn set_copy(&mut self, node: u32, copy: u32) {
        let marks = &mut self.dag[node].marks;
        (marks.copy, marks.generation) = (copy, self.generation);
    }

    fn new_node(&mut self, ty: TypeId) -> u32 {
        self.bench.tally.copied += 1;
        self.dag.add_node(ty)
    }

    /// Copies what lies below a node of an input, honouring the copies that exist. The new
    /// nodes are their own queue, so there is no recursion.
    fn copy(&mut self, node: u32) -> u32 {
        let mut next = self.dag.extent().nodes;
        let copy = self.copy_node(node);
        while next < self.dag.extent().nodes {
            let mut arcs = std::mem::replace(&mut self.dag[next].arcs, NONE);
            while let Some(arc) = self.dag.next_arc(&mut arcs) {
                let value = self.copy_node(arc.value);
                self.dag.append_arc(next, arc.feature, value);
            }
            next += 1;
        }
        copy
    }

    /// A node's copy. A new one still has the arcs of the original.
    #[inline]
    fn copy_node(&mut self, node: u32) -> u32 {
        let node = self.deref(node);
        self.copy_of(node).unwrap_or_else(|| {
            let copy = self.new_node(self.dag[node].ty);
            self.dag[copy].arcs = self.dag[node].arcs;
            self.set_copy(node, copy);
            copy
        })
    }

    /// Copies a whole structure, as one step.
    fn copy_whole(&mut self, root: Handle, what: &str) -> u32 {
        let copy = self.copy(root.0);
        say!(self, "{what} is copied: {} becomes {copy}.", root.0);
        copy
    }

    /// Deletes daughters from the finished result, checks it for cycles and counts it.
    fn finish(&mut self, root: u32, deleted: &[FeatureId]) -> Result<Handle, Stop> {
        let (root, mut daughters) = (self.deref(root), Vec::new());
        let mut arcs = std::mem::replace(&mut self.dag[root].arcs, NONE);
        while let Some(mut arc) = self.dag.next_arc(&mut arcs) {
            if deleted.contains(&arc.feature) {
                daughters.push(arc.value);
                arc.value = self.new_node(TypeId::TOP);
            }
            self.dag.pending.push((arc.feature, arc.value));
        }
        self.dag.attach(root, 0);
        self.visits.clear();
        (self.visits).resize(self.bench.tally.copied as usize, Visit::Never);
        let cyclic = self.finds_cycle(root, 0);

        // As Callmeier counts, the daughters were part of the result.
        let start = Instant::now();
        for daughter in daughters {
            self.finds_cycle(daughter, 0);
        }
        let unvisited = self.visits.iter().filter(|&&visit| visit == Visit::Never);
        self.bench.tally.over = unvisited.count() as u64;
        self.bench.tally.untimed = start.elapsed();
        unless_cyclic(root, cyclic)
    }

    fn finds_cycle(&mut self, node: u32, depth: u32) -> bool {
        let node = self.deref(node);
        let at = (node - self.floor.nodes) as usize;
        if self.visits[at] != Visit::Never {
            return self.visits[at] == Visit::Open;
        }
        self.visits[at] = Visit::Open;
        let (mut arcs, mut found) = (self.dag[node].arcs, false);
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            found |= deeper(depth, |depth| self.finds_cycle(arc.value, depth));
        }
        self.visits[at] = Visit::Done;
        found
    }
}

impl<'g> Method<'g> for Copying<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.dag.load(tfs, self.bench.types)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        self.floor = self.dag.extent();
        let built = (self.procedure)(self, task);
        self.generation += 1;
        if built.is_err() {
            self.dag.truncate(self.floor);
        }
        self.finish(built?, task.deleted)
    }

    fn read(&self, structure: Handle) -> Plain {
        (self.dag).read(structure, self.bench.types, |node| self.deref(node))
    }

    fn bytes(&self) -> usize {
        self.dag.bytes()
    }

    fn draw(&self, sheet: &mut Sheet) {
        sheet.table("Nodes", &["node", "type", "arcs", "forward", "copy"]);
        for (id, node) in (0u32..).zip(&self.dag.nodes) {
            sheet
                .cell(id)
                .cell(node.ty)
                .list(self.dag.tokens(node.arcs));
            sheet
                .maybe(some(node.marks.forward))
                .maybe(self.copy_of(id));
            sheet.end_row();
        }
    }
}
