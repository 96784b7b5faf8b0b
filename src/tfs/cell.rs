//! The word from which feature structures are made.

use bytemuck::{Pod, Zeroable};

use crate::hierarchy::TypeId;

/// Five bits of kind and flags, and a type or a distance.
///
/// | Kind | Meaning |
/// | --- | --- |
/// | leaf | A node that says no more than its type's constraint, which is left out. |
/// | cut | The place of an arc that a restrictor removed; it unifies like the top type. |
/// | header | A node that is spelt out: one cell follows for each feature of its type. |
/// | link | An arc whose value is the leaf or header so many cells away. |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Cell(u32);

const LINK: u32 = 0b1;
const HEADER: u32 = 0b10;
/// More than one arc may lead here. Exact in a stored structure; generous in a slot.
const SHARED: u32 = 0b100;
/// Only in a slot: arcs are being merged into this node.
const BUSY: u32 = 0b1000;
/// A list whose elements a restrictor has folded away; its REST leads to its tail.
const FOLDED: u32 = 0b1_0000;
/// In a cell that is no header, the same bit makes a cut.
const CUT: u32 = FOLDED;
const SHIFT: u32 = 5;

impl Cell {
    pub(super) const CUT: Self = Self(CUT);
    /// The longest distance that a link can hold.
    pub(super) const FARTHEST: usize = (i32::MAX >> SHIFT) as usize;

    #[inline]
    pub(super) fn leaf(ty: TypeId) -> Self {
        Self(ty.0 << SHIFT)
    }

    #[inline]
    pub(super) fn header(ty: TypeId) -> Self {
        Self(ty.0 << SHIFT | HEADER)
    }

    /// In a slot, this forwards the node.
    #[inline]
    pub(super) fn link(distance: i32) -> Self {
        Self((distance << SHIFT) as u32 | LINK)
    }

    #[inline]
    pub(super) fn ty(self) -> TypeId {
        TypeId(self.0 >> SHIFT)
    }

    #[inline]
    pub(super) fn distance(self) -> i32 {
        self.0 as i32 >> SHIFT
    }

    #[inline]
    pub(super) fn is_link(self) -> bool {
        self.0 & LINK != 0
    }

    #[inline]
    pub(super) fn is_header(self) -> bool {
        self.0 & HEADER != 0
    }

    #[inline]
    pub(super) fn is_cut(self) -> bool {
        self.0 & (HEADER | CUT) == CUT
    }

    /// A leaf or a cut that only its own arc reaches.
    #[inline]
    pub(super) fn is_private_leaf(self) -> bool {
        self.0 & (LINK | HEADER | SHARED) == 0
    }

    #[inline]
    pub(super) fn is_shared(self) -> bool {
        self.0 & SHARED != 0
    }

    #[inline]
    pub(super) fn is_busy(self) -> bool {
        self.0 & BUSY != 0
    }

    #[inline]
    pub(super) fn shared(self) -> Self {
        Self(self.0 | SHARED)
    }

    /// This cell, shared if `other` is.
    #[inline]
    pub(super) fn sharing_of(self, other: Self) -> Self {
        Self(self.0 | other.0 & SHARED)
    }

    #[inline]
    pub(super) fn busy(self) -> Self {
        Self(self.0 | BUSY)
    }

    #[inline]
    pub(super) fn folded(self) -> Self {
        Self(self.0 | FOLDED)
    }

    #[inline]
    pub(super) fn is_folded(self) -> bool {
        self.0 & (HEADER | FOLDED) == HEADER | FOLDED
    }

    /// This cell as a copy first has it: with no flag that a unification sets.
    #[inline]
    pub(super) fn without_flags(self) -> Self {
        Self(self.0 & !(SHARED | BUSY))
    }
}
