//! Frames on a heap with a trail, as in Steinicke and Penn's SPAM.
//!
//! A frame is a root cell and its slots; a value with no features lies in its slot.
//! Unification changes the heap in place. The result is then asserted, which copies it,
//! and the trail is unwound. The two [`Layout`]s differ in where a feature's slot is.

mod fixed;
mod repeat;
mod variable;

pub(super) use fixed::FixedFrames;
pub(crate) use repeat::FrameLoop;
pub(super) use variable::VariableFrames;

use super::bench::Bench;
use super::method::{Handle, Method, Stop, Task, say, unless_cyclic};
use super::plain::Plain;
use super::sheet::Sheet;
use super::signature::Plans;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, TypeSystem, deeper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cell {
    /// The root of a frame.
    Str(TypeId),
    /// A node with no features.
    Var(TypeId),
    Ptr(u32),
    /// A slot that no feature of the frame's type has.
    Empty,
    /// A frame that is being asserted at this address.
    Open(u32),
    /// A node that has been asserted at this address.
    Asserted(u32),
}

/// A node's address and type.
type Unificand = (u32, TypeId);

pub(super) trait Layout: Send + Sized {
    fn new(types: &TypeSystem) -> Self;

    /// The number of slots in a frame for these features.
    fn slots(&self, features: &[FeatureId]) -> usize;

    /// The slot, from 0, of the feature that comes at `position` in its type.
    fn slot(&self, feature: FeatureId, position: usize) -> usize;

    /// Adds one node to another, where their GLB has features.
    fn add(
        frames: &mut Frames<Self>,
        addend: Unificand,
        target: Unificand,
        glb: TypeId,
        depth: u32,
    ) -> Result<(), Stop>;
}

pub(super) struct Frames<'g, L> {
    bench: Bench<'g>,
    layout: L,
    plans: Plans,
    /// Addresses count from 1.
    heap: Vec<Cell>,
    /// HB, the top of the heap at the choice point. Changes below it are trailed.
    boundary: u32,
    trail: Vec<(u32, Cell)>,
    /// The result, with the addresses that it will have from `boundary` on.
    asserted: Vec<Cell>,
    cyclic: bool,
}

impl<'g, L: Layout> Frames<'g, L> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        Self {
            layout: L::new(bench.types),
            bench,
            plans: Plans::default(),
            heap: vec![Cell::Empty],
            boundary: 0,
            trail: Vec::new(),
            asserted: Vec::new(),
            cyclic: false,
        }
    }

    fn cell(&self, address: u32) -> Cell {
        self.heap[address as usize]
    }

    fn set(&mut self, address: u32, cell: Cell) {
        let old = std::mem::replace(&mut self.heap[address as usize], cell);
        if address < self.boundary && old != cell {
            self.trail.push((address, old));
        }
    }

    fn deref(&self, mut address: u32) -> u32 {
        while let Cell::Ptr(next) = self.cell(address) {
            address = next;
        }
        address
    }

    fn node(&self, address: u32) -> Unificand {
        let address = self.deref(address);
        match self.cell(address) {
            Cell::Str(ty) | Cell::Var(ty) => (address, ty),
            _ => (address, TypeId::TOP),
        }
    }

    fn slots(&self, ty: TypeId) -> usize {
        self.layout.slots(self.bench.types.appropriate(ty))
    }

    /// The address of a feature's slot, in the frame at `frame`.
    fn slot(&self, frame: u32, feature: FeatureId, position: usize) -> u32 {
        frame + 1 + self.layout.slot(feature, position) as u32
    }

    /// A frame of empty slots on top of the heap.
    fn push_frame(&mut self, ty: TypeId) -> u32 {
        let frame = self.heap.len();
        self.heap.resize(frame + 1 + self.slots(ty), Cell::Empty);
        self.heap[frame] = Cell::Str(ty);
        frame as u32
    }

    fn new_frame(&mut self, ty: TypeId) -> u32 {
        self.bench.tally.copied += 1;
        self.push_frame(ty)
    }

    /// Makes two nodes one, in the frame at `frame`, which may be either's own.
    fn point_at(&mut self, nodes: [u32; 2], frame: u32, ty: TypeId) {
        for node in nodes {
            match node == frame {
                true => self.set(node, Cell::Str(ty)),
                false => self.set(node, Cell::Ptr(frame)),
            }
        }
    }

    fn add(&mut self, addend: u32, target: u32, depth: u32) -> Result<(), Stop> {
        let (addend, target) = (self.node(addend), self.node(target));
        if addend.0 == target.0 {
            return Ok(());
        }
        let glb = self.bench.glb(addend.1, target.1)?;
        let is_bare = |ty| self.bench.arity(ty) == 0;
        let (from, to) = if is_bare(glb) {
            self.set(target.0, Cell::Var(glb));
            (addend.0, target.0)
        } else if glb == target.1 && is_bare(addend.1) {
            (addend.0, target.0)
        } else if glb == addend.1 && is_bare(target.1) {
            (target.0, addend.0)
        } else {
            return deeper(depth, |depth| L::add(self, addend, target, glb, depth));
        };
        self.set(from, Cell::Ptr(to));
        say!(
            self,
            "{}; {from} points to {to}.",
            self.bench.meeting(addend, target, glb)
        );
        Ok(())
    }

    /// Dynamic type inference: narrows a value to the type that its frame's type demands.
    fn infer(&mut self, value: u32, restriction: TypeId, depth: u32) -> Result<(), Stop> {
        let (value, ty) = self.node(value);
        let glb = self.bench.glb(ty, restriction)?;
        if glb == ty {
            return Ok(());
        }
        if self.bench.arity(glb) > 0 {
            return self.constrain(value, glb, depth);
        }
        self.set(value, Cell::Var(glb));
        say!(
            self,
            "The value at {value} is inferred to be {}.",
            self.bench.name(glb)
        );
        Ok(())
    }

    /// Adds the whole constraint of `ty` to a node.
    fn constrain(&mut self, node: u32, ty: TypeId, depth: u32) -> Result<(), Stop> {
        let constraint = self.bench.constraint(ty)?.0;
        say!(
            self,
            "The constraint of {}, at {constraint}, must hold of {node}.",
            self.bench.name(ty)
        );
        self.add(constraint, node, depth)
    }

    /// Copies a node to the assert area, and returns the contents for the slot at `slot`.
    fn assert(&mut self, node: u32, slot: usize, deleted: &[FeatureId], depth: u32) -> Cell {
        let node = self.deref(node);
        let ty = match self.cell(node) {
            Cell::Str(ty) => ty,
            Cell::Asserted(copy) => return Cell::Ptr(copy),
            Cell::Open(copy) => {
                self.cyclic = true;
                return Cell::Ptr(copy);
            }
            leaf => {
                self.bench.tally.copied += 1;
                self.set(node, Cell::Asserted(self.boundary + slot as u32));
                return leaf;
            }
        };
        self.bench.tally.copied += 1;
        let frame = self.asserted.len();
        (self.asserted).resize(frame + 1 + self.slots(ty), Cell::Empty);
        self.asserted[frame] = Cell::Str(ty);
        let copy = self.boundary + frame as u32;
        self.set(node, Cell::Open(copy));
        for (position, &feature) in self.bench.types.appropriate(ty).iter().enumerate() {
            let value = self.slot(node, feature, position);
            let slot = frame + (value - node) as usize;
            self.asserted[slot] = if deleted.contains(&feature) {
                self.bench.tally.copied += 1;
                Cell::Var(TypeId::TOP)
            } else {
                deeper(depth, |depth| self.assert(value, slot, &[], depth))
            };
        }
        self.heap[node as usize] = Cell::Asserted(copy);
        Cell::Ptr(copy)
    }

    /// Unifies and asserts, and backtracks to the choice point.
    fn attempt(&mut self, task: &Task) -> Result<(), Stop> {
        self.asserted.clear();
        self.cyclic = false;
        let added = (self.follow(task.outer.0, task.path))
            .and_then(|addend| self.add(addend, task.inner.0, 0));
        if added.is_ok() {
            say!(
                self,
                "The result is complete, at {}.",
                self.deref(task.outer.0)
            );
            self.bench.tally.over = self.bench.tally.copied;
            if let leaf @ Cell::Var(_) = self.assert(task.outer.0, 0, task.deleted, 0) {
                self.asserted.push(leaf);
            }
        }
        while let Some((address, cell)) = self.trail.pop() {
            self.heap[address as usize] = cell;
        }
        self.heap.truncate(self.boundary as usize);
        added
    }

    fn follow(&self, root: u32, path: &[FeatureId]) -> Result<u32, Stop> {
        path.iter().try_fold(root, |node, feature| {
            let (frame, ty) = self.node(node);
            let position = self.bench.types.appropriate(ty).binary_search(feature);
            Ok(self.slot(frame, *feature, position.or(Err(Stop::Clash))?))
        })
    }
}

impl<'g, L: Layout> Method<'g> for Frames<'g, L> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        let plain = Plain::spelt_out(tfs, self.bench.types)?;
        let root = self.heap.len() as u32;
        let frame =
            |node| (!plain.values(node).is_empty()).then(|| self.push_frame(plain.ty(node)));
        let mut addresses: Vec<Option<u32>> = plain.nodes().map(frame).collect();
        if addresses[0].is_none() {
            self.heap.push(Cell::Var(plain.ty(0)));
        }
        for node in plain.nodes() {
            let features = self.bench.types.appropriate(plain.ty(node));
            let frame = addresses[node as usize].unwrap_or(root);
            for (position, (&feature, &value)) in
                features.iter().zip(plain.values(node)).enumerate()
            {
                let slot = self.slot(frame, feature, position);
                self.heap[slot as usize] = match *addresses[value as usize].get_or_insert(slot) {
                    address if address == slot => Cell::Var(plain.ty(value)),
                    address => Cell::Ptr(address),
                };
            }
        }
        Ok(Handle(root))
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        self.boundary = self.heap.len() as u32;
        let outcome = self.attempt(task);
        self.heap.extend_from_slice(&self.asserted);
        if outcome.is_err() {
            say!(self, "The trail is unwound.");
        }
        outcome?;
        say!(
            self,
            "The result is asserted at {}, and the trail is unwound.",
            self.boundary
        );
        unless_cyclic(self.boundary, self.cyclic)
    }

    fn read(&self, structure: Handle) -> Plain {
        Plain::gather(structure.0, |node, values| {
            let (frame, ty) = self.node(node);
            for (position, &feature) in self.bench.types.appropriate(ty).iter().enumerate() {
                values.push(self.deref(self.slot(frame, feature, position)));
            }
            ty
        })
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.heap[..])
    }

    fn draw(&self, sheet: &mut Sheet) {
        let row = |sheet: &mut Sheet, address: u32, cell: Cell| {
            sheet.cell(address);
            match cell {
                Cell::Str(ty) => sheet.cell("STR").cell(ty),
                Cell::Var(ty) => sheet.cell("VAR").cell(ty),
                Cell::Ptr(to) | Cell::Open(to) | Cell::Asserted(to) => sheet.cell("PTR").cell(to),
                Cell::Empty => sheet.cell("EMPTY").list([]),
            }
            .end_row();
        };
        sheet.table("Heap", &["address", "tag", "contents"]);
        for (address, &cell) in (0..).zip(&self.heap).skip(1) {
            row(sheet, address, cell);
        }
        sheet.table("Trail", &["address", "old tag", "old contents"]);
        for &(address, cell) in &self.trail {
            row(sheet, address, cell);
        }
    }
}
