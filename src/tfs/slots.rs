//! Scratch slots: one for each cell of the structures being unified.
//!
//! Slots are detached from the structures (Slayden 2012, §4.4), so threads share
//! structures with no lock, and a structure can be mounted twice.
//!
//! This is the only module with `unsafe`. Bounds are checked once for each node instead of at
//! each step along its arcs, since this is the parser's innermost loop. It rests on
//! three facts: a stored link stays within its structure; every mounted cell has a slot; and
//! slots are never given back, so a place that was once found, or forwarded to, stays in bounds.

use std::hint::select_unpredictable;
use std::marker::PhantomData;

use super::Tfs;
use super::cell::Cell;

/// Slots are dealt out in pages, and a table leads from a page to its structure.
const PAGE: usize = 32;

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

/// A place that is known to have a slot. It is for the [`Slots`] that gave it out alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found(u32);

impl Found {
    #[inline]
    pub(super) fn place(self) -> Place {
        Place(self.0)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node and its current cell, which is not a link.
pub(super) type Resolved = (Found, Cell);

/// What overrides a cell, while `generation` is current: a link forwards the node to
/// another slot; anything else is the cell with its new type and flags.
#[derive(Clone, Copy)]
struct Slot {
    generation: u32,
    cell: Cell,
}

/// A mounted structure: the cell of each place in `start..end` lies that far from `origin`.
#[derive(Clone, Copy)]
struct Mount<'a> {
    origin: *const Cell,
    start: u32,
    end: u32,
    cells: PhantomData<&'a [Cell]>,
}

// SAFETY: a mount stands for a shared slice of cells.
unsafe impl Send for Mount<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Mount<'_> {}

/// The cell of one arc.
#[derive(Clone, Copy)]
pub(super) struct Arc<'a> {
    origin: *const Cell,
    at: usize,
    cells: PhantomData<&'a [Cell]>,
}

impl Arc<'_> {
    /// The cell as it is stored, whatever has been unified since.
    #[inline(always)]
    pub(super) fn stored(self) -> Cell {
        // SAFETY: an arc is made only for a place within a mount, which its lifetime keeps alive.
        unsafe { *self.origin.wrapping_add(self.at) }
    }
}

/// The arcs of a header.
#[derive(Clone, Copy)]
pub(super) struct Arcs<'a> {
    first: Arc<'a>,
    count: usize,
}

impl<'a> Arcs<'a> {
    #[inline(always)]
    pub(super) fn get(self, position: usize) -> Arc<'a> {
        assert!(position < self.count);
        let at = self.first.at + position;
        Arc { at, ..self.first }
    }
}

/// The slots that are in use at some moment.
pub(super) struct Written {
    in_use: usize,
    cells: Box<[(u32, Cell)]>,
}

#[derive(Default)]
pub(super) struct Slots<'a> {
    slots: Vec<Slot>,
    /// For each page, the structure that it is a part of.
    pages: Vec<Mount<'a>>,
    generation: u32,
}

impl<'a> Slots<'a> {
    /// The same memory with nothing mounted, for structures of another lifetime.
    #[inline]
    pub(super) fn release<'b>(mut self) -> Slots<'b> {
        self.pages.clear();
        Slots {
            // Collecting an empty vector in place keeps its memory.
            pages: self.pages.into_iter().map(|_| unreachable!()).collect(),
            slots: self.slots,
            generation: self.generation,
        }
    }

    /// A slot from an earlier generation counts as empty, so a failure
    /// is undone without touching memory (Tomabechi 1993, ch. 4).
    #[inline]
    pub(super) fn next_generation(&mut self) {
        if self.generation == u32::MAX {
            self.slots.iter_mut().for_each(|slot| slot.generation = 0);
            self.generation = 0;
        }
        self.generation += 1;
    }

    pub(super) fn generation(&self) -> u32 {
        self.generation
    }

    /// The number of slots that are dealt out.
    #[inline]
    pub(super) fn in_use(&self) -> usize {
        self.pages.len() * PAGE
    }

    /// Gives `tfs` slots of its own, and returns its root.
    #[inline]
    pub(super) fn mount(&mut self, tfs: &'a Tfs) -> Found {
        self.mount_cells(&tfs.cells)
    }

    /// A new node with this cell, which is a leaf.
    pub(super) fn fresh(&mut self, cell: Cell) -> Found {
        let node = self.mount_cells(&[Cell::CUT]);
        self.write(node, cell);
        node
    }

    #[inline]
    fn mount_cells(&mut self, cells: &'a [Cell]) -> Found {
        let start = self.in_use();
        let end = start + cells.len();
        if self.slots.len() < end + PAGE {
            self.grow(end + PAGE);
        }
        let mount = Mount {
            origin: cells.as_ptr().wrapping_sub(start),
            start: start as u32,
            end: end as u32,
            cells: PhantomData,
        };
        self.pages.resize(end.div_ceil(PAGE), mount);
        Found(mount.start)
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        assert!(size <= Cell::FARTHEST, "a forward cannot span the slots");
        let (generation, cell) = (0, Cell::CUT);
        self.slots.resize(size, Slot { generation, cell });
    }

    /// Every structure that has slots, with its root.
    pub(super) fn mounted(&self) -> impl Iterator<Item = (Place, Tfs)> {
        let pages = (0..).step_by(PAGE).zip(&self.pages);
        let mounts = pages.filter(|(start, mount)| *start == mount.start);
        mounts.map(|(start, mount)| {
            let cells = (start..mount.end).map(|at| self.arcs_from(at as usize, 1).first.stored());
            (Place(start), Tfs::from_cells(cells.collect::<Vec<_>>()))
        })
    }

    /// The arcs of a header that has `arity` of them.
    #[inline(always)]
    pub(super) fn arcs(&self, header: Found, arity: usize) -> Arcs<'a> {
        self.arcs_from(header.index() + 1, arity)
    }

    #[inline(always)]
    fn arcs_from(&self, at: usize, count: usize) -> Arcs<'a> {
        let Mount {
            origin, end, cells, ..
        } = self.pages[at / PAGE];
        assert!(at + count <= end as usize);
        let first = Arc { origin, at, cells };
        Arcs { first, count }
    }

    /// Follows links and forwards to the node that stands for `place`.
    #[inline]
    pub(super) fn resolve(&self, place: Place) -> Resolved {
        self.value(self.arcs_from(place.index(), 1).first)
    }

    /// The cell in the arc's slot if that is in use, and otherwise the one that is stored.
    #[inline(always)]
    pub(super) fn current(&self, arc: Arc) -> Cell {
        // SAFETY: every mounted cell has a slot.
        let slot = unsafe { *self.slots.get_unchecked(arc.at) };
        select_unpredictable(slot.generation == self.generation, slot.cell, arc.stored())
    }

    /// The node that an arc leads to by now. A forward always leads to a slot that is in use.
    #[inline(always)]
    pub(super) fn value(&self, mut arc: Arc) -> Resolved {
        if arc.stored().is_link() {
            arc.at = arc.at.wrapping_add_signed(arc.stored().distance() as isize);
        }
        let (mut at, mut cell) = (arc.at, self.current(arc));
        while cell.is_link() {
            at = at.wrapping_add_signed(cell.distance() as isize);
            // SAFETY: both a stored link and a forward lead to a place that has a slot.
            cell = unsafe { self.slots.get_unchecked(at).cell };
        }
        (Found(at as u32), cell)
    }

    /// The generation of a slot, and where it forwards to if that is the current one.
    pub(super) fn peek(&self, place: Place) -> (u32, Option<Place>) {
        let Slot { generation, cell } = self.slots[place.index()];
        let forwards = generation == self.generation && cell.is_link();
        (generation, forwards.then(|| place.offset(cell.distance())))
    }

    /// `room` is kept for its allocation.
    pub(super) fn written(&self, room: &mut Vec<(u32, Cell)>) -> Written {
        let in_use = self.in_use();
        room.resize(room.len().max(in_use), (0, Cell::CUT));
        let mut count = 0;
        for (at, slot) in (0..).zip(&self.slots[..in_use]) {
            room[count] = (at, slot.cell);
            count += usize::from(slot.generation == self.generation);
        }
        let cells = room[..count].into();
        Written { in_use, cells }
    }

    /// The same structures must be mounted as when `written` was taken.
    pub(super) fn rewrite(&mut self, written: &Written) {
        assert_eq!(self.in_use(), written.in_use);
        for &(at, cell) in &written.cells {
            self.set(Found(at), cell);
        }
    }

    /// `cell` is not a link.
    #[inline(always)]
    pub(super) fn write(&mut self, node: Found, cell: Cell) {
        debug_assert!(!cell.is_link());
        self.set(node, cell);
    }

    /// The caller also writes to `to`.
    #[inline(always)]
    pub(super) fn forward(&mut self, from: Found, to: Found) {
        self.set(from, Cell::link(to.0 as i32 - from.0 as i32));
    }

    #[inline(always)]
    fn set(&mut self, node: Found, cell: Cell) {
        let generation = self.generation;
        // SAFETY: a place that was found has a slot.
        *unsafe { self.slots.get_unchecked_mut(node.index()) } = Slot { generation, cell };
    }
}
