//! One thread's scratch area, and the unifications that take their turn in it.

use super::cell::Cell;
use super::slots::{Found, Place, Resolved, Slots};
use super::suspend::Mounted;
use super::{FeatureId, Tfs, TypeSystem};
use crate::hierarchy::TypeId;

/// Type constraints can compute, and so need not halt.
const MOST_SLOTS: usize = 1 << 22;
const GLB_CACHE_BITS: u32 = 13;

/// Why structures do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Clash,
    Cycle,
    /// The result outgrew the scratch area.
    TooLarge,
    /// The answer depends on the elements of a list that a restrictor has folded.
    Folded,
    /// The grammar is still compiling, and [`Unifier::awaited`] has no constraint yet.
    Unsettled,
}

/// What a traversal noted of a shared node, while `pass` is current.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) pass: u32,
    pub(super) note: u32,
}

/// A slot as the stepper shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SlotView {
    /// The slot counts as empty unless this is the unification's generation.
    pub(crate) generation: u32,
    pub(crate) forward: Option<Place>,
    pub(crate) ty: TypeId,
}

/// A cached GLB is one word: two types and their GLB, in so many bits each.
const TYPE_BITS: u32 = 21;
const NO_GLB: u32 = (1 << TYPE_BITS) - 1;

/// One thread's scratch area.
pub(crate) struct Unifier<'g> {
    pub(super) types: &'g TypeSystem,
    /// Nothing is mounted between unifications.
    slots: Slots<'g>,
    pub(super) mounts: Vec<Mounted>,
    /// Room for the slots that are being put aside.
    pub(super) written: Vec<(u32, Cell)>,
    pub(super) marks: Vec<Mark>,
    pub(super) pass: u32,
    /// Room for the copy under construction.
    pub(super) out: Vec<Cell>,
    glbs: Box<[u64; 1 << GLB_CACHE_BITS]>,
    awaited: TypeId,
}

impl<'g> Unifier<'g> {
    pub(crate) fn new(types: &'g TypeSystem) -> Self {
        Self {
            types,
            slots: Slots::default(),
            mounts: Vec::new(),
            written: Vec::new(),
            marks: Vec::new(),
            pass: 0,
            out: Vec::new(),
            glbs: Box::new([0; 1 << GLB_CACHE_BITS]),
            awaited: TypeId::TOP,
        }
    }

    pub(crate) fn types(&self) -> &'g TypeSystem {
        self.types
    }

    /// Starts a unification with every slot empty.
    #[inline]
    pub(crate) fn begin<'a>(&'a mut self) -> Unification<'a, 'g> {
        self.slots.next_generation();
        self.mounts.clear();
        Unification {
            slots: std::mem::take(&mut self.slots),
            has_skeleton: false,
            types: self.types,
            unifier: self,
        }
    }

    /// The type behind the last [`Failure::Unsettled`].
    pub(crate) fn awaited(&self) -> TypeId {
        self.awaited
    }

    /// The GLB of two types, if there is one whose constraint holds.
    #[inline]
    pub(crate) fn glb(&mut self, a: TypeId, b: TypeId) -> Result<TypeId, Failure> {
        if a == b {
            return Ok(a);
        }
        if a.0 | b.0 >= NO_GLB {
            return self.look_up_glb(a, b);
        }
        let pair = u64::from(a.0.min(b.0)) << TYPE_BITS | u64::from(a.0.max(b.0));
        let at = (pair.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - GLB_CACHE_BITS)) as usize;
        let cached = self.glbs[at];
        if cached >> TYPE_BITS != pair {
            let found = self.look_up_glb(a, b);
            match found {
                Ok(TypeId(glb @ ..NO_GLB)) => self.glbs[at] = pair << TYPE_BITS | u64::from(glb),
                Err(Failure::Clash) => self.glbs[at] = pair << TYPE_BITS | u64::from(NO_GLB),
                _ => {}
            }
            return found;
        }
        match cached as u32 & NO_GLB {
            NO_GLB => Err(Failure::Clash),
            glb => Ok(TypeId(glb)),
        }
    }

    #[inline(never)]
    fn look_up_glb(&mut self, a: TypeId, b: TypeId) -> Result<TypeId, Failure> {
        let hierarchy = self.types.hierarchy();
        let (named, string) = (a.min(b), a.max(b));
        if string.is_string() && named == hierarchy.string_type() {
            return Ok(string);
        }
        match hierarchy.glb(a, b).ok_or(Failure::Clash)? {
            glb if glb == a || glb == b || self.types.is_sound(glb) => Ok(glb),
            glb => Err(self.lacks_constraint(glb)),
        }
    }

    #[cold]
    fn lacks_constraint(&mut self, ty: TypeId) -> Failure {
        // Another thread may settle the type between the caller's look and this one.
        if self.types.is_settled(ty) && !self.types.is_sound(ty) {
            return Failure::Clash;
        }
        self.awaited = ty;
        Failure::Unsettled
    }

    /// Starts a traversal with every mark empty.
    pub(super) fn next_pass(&mut self) {
        if self.pass == u32::MAX {
            self.marks.fill(Mark::default());
            self.pass = 0;
        }
        self.pass += 1;
    }
}

/// One generation of a scratch area: the structures mounted in it, and all that has
/// been unified so far. After a failure it is of no further use.
pub(crate) struct Unification<'a, 'g> {
    pub(super) unifier: &'a mut Unifier<'g>,
    pub(super) types: &'g TypeSystem,
    pub(super) slots: Slots<'a>,
    /// Some node does not yet say all that its type does.
    pub(super) has_skeleton: bool,
}

impl Drop for Unification<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.unifier.slots = std::mem::take(&mut self.slots).release();
    }
}

impl<'a, 'g> Unification<'a, 'g> {
    pub(crate) fn types(&self) -> &'g TypeSystem {
        self.types
    }

    /// Gives `tfs` slots of its own, and returns its root.
    #[inline]
    pub(crate) fn mount(&mut self, tfs: &'a Tfs) -> Place {
        self.unifier.mounts.push(Mounted::Given);
        self.slots.mount(tfs).place()
    }

    /// As [`mount`](Self::mount), for the [skeleton](TypeSystem::skeleton) of a type.
    pub(crate) fn mount_skeleton(&mut self, skeleton: &'a Tfs) -> Place {
        self.has_skeleton = true;
        self.mount(skeleton)
    }

    /// A new node that has type `ty`, or is that string, and says nothing more.
    pub(crate) fn fresh(&mut self, ty: TypeId) -> Result<Place, Failure> {
        if !self.types.is_sound(ty) {
            return Err(self.unifier.lacks_constraint(ty));
        }
        self.unifier.mounts.push(Mounted::Fresh);
        Ok(self.slots.fresh(Cell::leaf(ty).shared()).place())
    }

    /// The type that the node has by now.
    pub(crate) fn ty(&self, place: Place) -> TypeId {
        self.slots.resolve(place).1.ty()
    }

    /// Whether the two are one node by now.
    pub(crate) fn are_same(&self, a: Place, b: Place) -> bool {
        self.slots.resolve(a).0 == self.slots.resolve(b).0
    }

    /// The value of `feature`, if the node's type has that feature.
    #[inline]
    pub(crate) fn get(&mut self, place: Place, feature: FeatureId) -> Option<Place> {
        self.follow(place, &[feature])
    }

    /// The value at `path`, if the types on the way have its features.
    #[inline]
    pub(crate) fn follow(&mut self, place: Place, path: &[FeatureId]) -> Option<Place> {
        let start = self.slots.resolve(place);
        let end = (path.iter()).try_fold(start, |node, &feature| self.step(node, feature))?;
        Some(self.pin(end).0.place())
    }

    #[inline]
    pub(super) fn step(&mut self, node: Resolved, feature: FeatureId) -> Option<Resolved> {
        let position = self.types.position(node.1.ty(), feature)?;
        let (header, _) = self.spell_out(node).ok()?;
        Some((self.slots).value(self.slots.arcs(header, position + 1).get(position)))
    }

    pub(crate) fn generation(&self) -> u32 {
        self.slots.generation()
    }

    pub(crate) fn slot(&self, place: Place) -> SlotView {
        let (generation, forward) = self.slots.peek(place);
        SlotView {
            generation,
            forward,
            ty: self.ty(place),
        }
    }

    /// The slot that stands for `place` by now.
    pub(crate) fn node(&self, place: Place) -> Place {
        self.slots.resolve(place).0.place()
    }

    /// The arcs of a node as they stand; none if they are as its type's constraint says.
    pub(crate) fn stored_arcs(&self, place: Place) -> impl Iterator<Item = (FeatureId, Place)> {
        let (place, cell) = self.slots.resolve(place);
        let features = self.types.appropriate(cell.ty()).iter().zip(1..);
        (features.filter(move |_| cell.is_header()))
            .map(move |(&feature, at)| (feature, self.node(place.place().offset(at))))
    }

    /// Every structure that has slots, with its root: constraints too.
    pub(crate) fn mounted(&self) -> impl Iterator<Item = (Place, Tfs)> {
        self.slots.mounted()
    }

    /// Mounts the constraint of `ty`, which has features.
    #[inline]
    pub(super) fn mount_constraint(&mut self, ty: TypeId) -> Result<Found, Failure> {
        match self.types.constraint(ty) {
            _ if self.slots.in_use() > MOST_SLOTS => Err(Failure::TooLarge),
            Some(constraint) => {
                self.unifier.mounts.push(Mounted::Constraint(ty));
                Ok(self.slots.mount(constraint))
            }
            None => Err(self.unifier.lacks_constraint(ty)),
        }
    }

    /// Gives a node its arcs, if they were left out.
    #[inline]
    pub(super) fn spell_out(&mut self, (node, cell): Resolved) -> Result<Resolved, Failure> {
        if cell.is_header() {
            return Ok((node, cell));
        }
        let constraint = self.mount_constraint(cell.ty())?;
        let header = Cell::header(cell.ty()).sharing_of(cell);
        self.slots.forward(node, constraint);
        self.slots.write(constraint, header);
        Ok((constraint, header))
    }

    /// Counts the caller's hold on a node as one more arc to it.
    #[inline]
    pub(super) fn pin(&mut self, (node, cell): Resolved) -> Resolved {
        self.slots.write(node, cell.shared());
        (node, cell.shared())
    }

    /// Gives each slot that is in use a mark.
    #[inline]
    pub(super) fn cover_with_marks(&mut self) {
        if self.unifier.marks.len() < self.slots.in_use() {
            (self.unifier.marks).resize(self.slots.in_use(), Mark::default());
        }
    }
}
