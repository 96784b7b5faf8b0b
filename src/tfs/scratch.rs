//! The scratch area: one slot for each cell of the structures being unified.
//!
//! Slots are detached from the structures (Slayden 2012, §4.4), so threads share
//! structures with no lock, and a structure can be mounted twice.

use super::cell::Cell;
use super::{FeatureId, Tfs, TypeSystem};
use crate::hierarchy::TypeId;

/// Slots are dealt out in pages, and a table leads from a page to its cells.
const PAGE: usize = 32;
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

/// A node in the current unification, by the number of its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub(crate) u32);

impl Place {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(super) fn offset(self, distance: i32) -> Self {
        Self(self.0.wrapping_add_signed(distance))
    }
}

/// What overrides a cell, while `generation` is current: a link forwards the node to
/// another slot; anything else is the cell with its new type and flags.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    generation: u32,
    cell: Cell,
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
    slots: Vec<Slot>,
    generation: u32,
    pub(super) marks: Vec<Mark>,
    pub(super) pass: u32,
    /// Room for the copy under construction.
    pub(super) out: Vec<Cell>,
    glbs: Box<[u64; 1 << GLB_CACHE_BITS]>,
    /// Empty between unifications; kept for its allocation.
    pages: Vec<&'g [Cell]>,
    awaited: TypeId,
}

impl<'g> Unifier<'g> {
    pub(crate) fn new(types: &'g TypeSystem) -> Self {
        Self {
            types,
            slots: Vec::new(),
            generation: 0,
            marks: Vec::new(),
            pass: 0,
            out: Vec::new(),
            glbs: Box::new([0; 1 << GLB_CACHE_BITS]),
            pages: Vec::new(),
            awaited: TypeId::TOP,
        }
    }

    pub(crate) fn types(&self) -> &'g TypeSystem {
        self.types
    }

    /// Starts a unification with every slot empty.
    #[inline]
    pub(crate) fn begin<'a>(&'a mut self) -> Unification<'a, 'g> {
        if self.generation == u32::MAX {
            self.slots.clear();
            self.generation = 0;
        }
        // A slot from an earlier generation counts as empty, so a failure
        // is undone without touching memory (Tomabechi 1993, ch. 4).
        self.generation += 1;
        Unification {
            pages: std::mem::take(&mut self.pages),
            slots: std::mem::take(&mut self.slots),
            generation: self.generation,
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
    /// For each page, the cells from its start to the end of their structure.
    pages: Vec<&'a [Cell]>,
    slots: Vec<Slot>,
    generation: u32,
}

impl Drop for Unification<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.pages.clear();
        // Collecting an empty vector in place changes its lifetime and keeps its memory.
        let pages = std::mem::take(&mut self.pages).into_iter();
        self.unifier.pages = pages.map(|_| &[][..]).collect();
        self.unifier.slots = std::mem::take(&mut self.slots);
    }
}

impl<'a, 'g> Unification<'a, 'g> {
    pub(crate) fn types(&self) -> &'g TypeSystem {
        self.types
    }

    /// Gives `tfs` slots of its own, and returns its root.
    #[inline]
    pub(crate) fn mount(&mut self, tfs: &'a Tfs) -> Place {
        self.mount_cells(&tfs.cells)
    }

    /// A new node that has type `ty`, or is that string, and says nothing more.
    pub(crate) fn fresh(&mut self, ty: TypeId) -> Result<Place, Failure> {
        if !self.types.is_sound(ty) {
            return Err(self.unifier.lacks_constraint(ty));
        }
        let place = self.mount_cells(&[Cell::CUT]);
        self.write(place, Cell::leaf(ty).shared());
        Ok(place)
    }

    /// The type that the node has by now.
    pub(crate) fn ty(&self, place: Place) -> TypeId {
        self.resolve(place).1.ty()
    }

    /// Whether the two are one node by now.
    pub(crate) fn are_same(&self, a: Place, b: Place) -> bool {
        self.resolve(a).0 == self.resolve(b).0
    }

    /// The value of `feature`, if the node's type has that feature.
    #[inline]
    pub(crate) fn get(&mut self, place: Place, feature: FeatureId) -> Option<Place> {
        let (place, cell) = self.resolve(place);
        let position = self.types.position(cell.ty(), feature)?;
        let (place, _) = self.spell_out(place, cell).ok()?;
        Some(self.pin(place.offset(1 + position as i32)))
    }

    /// The value at `path`, if the types on the way have its features.
    #[inline]
    pub(crate) fn follow(&mut self, place: Place, path: &[FeatureId]) -> Option<Place> {
        (path.iter()).try_fold(place, |place, &feature| self.get(place, feature))
    }

    pub(crate) fn generation(&self) -> u32 {
        self.generation
    }

    pub(crate) fn slot(&self, place: Place) -> SlotView {
        let slot = self.slots[place.index()];
        let forwards = slot.generation == self.generation && slot.cell.is_link();
        SlotView {
            generation: slot.generation,
            forward: forwards.then(|| place.offset(slot.cell.distance())),
            ty: self.ty(place),
        }
    }

    /// The slot that stands for `place` by now.
    pub(crate) fn node(&self, place: Place) -> Place {
        self.resolve(place).0
    }

    /// The arcs of a node as they stand; none if they are as its type's constraint says.
    pub(crate) fn stored_arcs(&self, place: Place) -> impl Iterator<Item = (FeatureId, Place)> {
        let (place, cell) = self.resolve(place);
        let features = self.types.appropriate(cell.ty()).iter().zip(1..);
        (features.filter(move |_| cell.is_header()))
            .map(move |(&feature, at)| (feature, self.node(place.offset(at))))
    }

    /// Every structure that has slots, with its root: constraints too.
    pub(crate) fn mounted(&self) -> impl Iterator<Item = (Place, Tfs)> {
        let starts =
            (0..self.pages.len()).filter(|&at| at == 0 || self.pages[at - 1].len() <= PAGE);
        starts.map(|at| (Place((at * PAGE) as u32), Tfs::from_cells(self.pages[at])))
    }

    #[inline]
    fn mount_cells(&mut self, cells: &'a [Cell]) -> Place {
        let root = Place((self.pages.len() * PAGE) as u32);
        let starts = (0..cells.len().div_ceil(PAGE)).map(|page| &cells[page * PAGE..]);
        self.pages.extend(starts);
        if self.slots.len() < self.pages.len() * PAGE {
            self.grow();
        }
        root
    }

    #[cold]
    fn grow(&mut self) {
        let size = self.pages.len() * PAGE;
        let empty = Slot {
            generation: 0,
            cell: Cell::CUT,
        };
        self.slots.resize(size, empty);
        self.unifier.marks.resize(size, Mark::default());
    }

    /// Mounts the constraint of `ty`, which has features.
    #[inline]
    pub(super) fn mount_constraint(&mut self, ty: TypeId) -> Result<Place, Failure> {
        match self.types.constraint(ty) {
            _ if self.pages.len() * PAGE > MOST_SLOTS => Err(Failure::TooLarge),
            Some(constraint) => Ok(self.mount(constraint)),
            None => Err(self.unifier.lacks_constraint(ty)),
        }
    }

    /// Gives a resolved node its arcs, if they were left out.
    #[inline]
    pub(super) fn spell_out(&mut self, place: Place, cell: Cell) -> Result<(Place, Cell), Failure> {
        if cell.is_header() {
            return Ok((place, cell));
        }
        let constraint = self.mount_constraint(cell.ty())?;
        let header = Cell::header(cell.ty()).sharing_of(cell);
        self.forward(place, constraint);
        self.write(constraint, header);
        Ok((constraint, header))
    }

    /// Counts the caller's hold on a node as one more arc to it.
    #[inline]
    pub(super) fn pin(&mut self, place: Place) -> Place {
        let (place, cell) = self.resolve(place);
        self.write(place, cell.shared());
        place
    }

    /// The stored cells from `place` to the end of their structure.
    #[inline]
    pub(super) fn stored(&self, place: Place) -> &'a [Cell] {
        &self.pages[place.index() / PAGE][place.index() % PAGE..]
    }

    /// Follows links and forwards to the node that stands for `place`.
    #[inline(always)]
    pub(super) fn resolve(&self, place: Place) -> (Place, Cell) {
        self.resolve_cell(place, self.stored(place)[0])
    }

    /// As `resolve`, when the cell stored at `place` is at hand.
    #[inline(always)]
    pub(super) fn resolve_cell(&self, place: Place, stored: Cell) -> (Place, Cell) {
        self.chase(place, self.current(place, stored))
    }

    /// The cell in the slot if that is in use, and otherwise the one that is stored.
    #[inline(always)]
    pub(super) fn current(&self, place: Place, stored: Cell) -> Cell {
        let slot = self.slots[place.index()];
        std::hint::select_unpredictable(slot.generation == self.generation, slot.cell, stored)
    }

    /// As `resolve`, when the current cell of `place` is at hand.
    #[inline(always)]
    pub(super) fn chase(&self, mut place: Place, mut cell: Cell) -> (Place, Cell) {
        while cell.is_link() {
            place = place.offset(cell.distance());
            cell = self.current(
                place,
                self.pages[place.index() / PAGE][place.index() % PAGE],
            );
        }
        (place, cell)
    }

    /// Whether the node's slot is empty.
    #[inline]
    pub(super) fn is_untouched(&self, place: Place) -> bool {
        self.slots[place.index()].generation != self.generation
    }

    #[inline]
    pub(super) fn write(&mut self, place: Place, cell: Cell) {
        let generation = self.generation;
        self.slots[place.index()] = Slot { generation, cell };
    }

    #[inline]
    pub(super) fn forward(&mut self, from: Place, to: Place) {
        self.write(from, Cell::link(to.0 as i32 - from.0 as i32));
    }
}
