//! Array storage, and reading it in place.
//!
//! This is the hash-free layout that Slayden (2012, §3.4) proposes. A node's type decides
//! its features, so a row need not store its feature or its in-mark: both follow from its
//! position. What a type implies is left out (unfilling: Callmeier 2001, §4.5).

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cell::Cell;
use super::{FeatureId, TypeSystem};
use crate::hierarchy::TypeId;

/// An immutable, acyclic, well-formed typed feature structure. Clones share their cells.
///
/// The root is the first cell, and nodes follow in depth-first order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tfs {
    pub(super) cells: Arc<[Cell]>,
}

/// One stored arc, as the 4-tuple of Slayden's Fig. 9.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    /// The cell that holds the value's type; its scratch slot has the same offset.
    pub(crate) cell: usize,
    /// The row whose value this arc leaves. The root's row has none.
    pub(crate) parent: Option<usize>,
    pub(crate) in_mark: i32,
    pub(crate) feature: Option<FeatureId>,
    pub(crate) ty: TypeId,
    /// Negative for a coreference, and 0 for a value with no rows of its own.
    pub(crate) out_mark: i32,
    /// The value has features, but they are as its type's constraint says, and not stored.
    pub(crate) implied: bool,
}

impl Tfs {
    /// The constraint of `ty` and nothing more; also a string.
    pub(crate) fn of_type(ty: TypeId) -> Self {
        Self::from_cells(vec![Cell::leaf(ty)])
    }

    pub(super) fn from_cells(cells: impl Into<Arc<[Cell]>>) -> Self {
        let cells = cells.into();
        Self { cells }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node::at(&self.cells, 0)
    }

    pub(crate) fn ty(&self) -> TypeId {
        self.cells[0].ty()
    }

    /// The number of cells.
    pub(crate) fn size(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }

    /// A hash that is long enough to stand for the structure.
    pub(crate) fn digest(&self) -> u128 {
        xxhash_rust::xxh3::xxh3_128(bytemuck::cast_slice(&self.cells))
    }

    /// Whether `string` is stored anywhere in the structure.
    pub(crate) fn holds_string(&self, string: TypeId) -> bool {
        let (leaf, cells) = (Cell::leaf(string), self.cells.chunks(32));
        cells.into_iter().any(|some| {
            some.iter()
                .fold(false, |found, cell| found | (cell.without_flags() == leaf))
        })
    }

    /// The structure with each stored string replaced by what `change` makes of it,
    /// which must be a string or a type with no features.
    pub(crate) fn map_strings(&self, mut change: impl FnMut(TypeId) -> TypeId) -> Self {
        let cells = self.cells.iter().map(|&cell| {
            if !cell.is_link() && cell.ty().is_string() {
                Cell::leaf(change(cell.ty())).sharing_of(cell)
            } else {
                cell
            }
        });
        Self::from_cells(cells.collect::<Arc<[Cell]>>())
    }

    /// What is stored, arc by arc, in the order of the array. Removed arcs have no row.
    pub(crate) fn rows(&self, types: &TypeSystem) -> Vec<Row> {
        let mut marks = vec![0; self.size()];
        let (mut plain, mut shared) = (0, 0);
        for (mark, cell) in marks.iter_mut().zip(&*self.cells) {
            if cell.is_link() {
            } else if cell.is_shared() {
                shared -= 1;
                *mark = shared;
            } else if cell.is_header() {
                plain += 1;
                *mark = plain;
            }
        }
        let row = |value: Node, parent, in_mark, feature| Row {
            cell: value.index,
            parent,
            in_mark,
            feature,
            ty: value.ty(),
            out_mark: marks[value.index],
            implied: value.is_implied() && !types.appropriate(value.ty()).is_empty(),
        };
        let mut rows = vec![row(self.root(), None, 0, None)];
        let mut row_of = vec![None; self.size()];
        row_of[0] = Some(0);
        for (header, cell) in self.cells.iter().enumerate() {
            if !cell.is_header() {
                continue;
            }
            for (feature, value) in Node::at(&self.cells, header).arcs(types) {
                row_of[value.index].get_or_insert(rows.len());
                rows.push(row(value, row_of[header], marks[header], Some(feature)));
            }
        }
        rows
    }
}

impl Serialize for Tfs {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(bytemuck::cast_slice(&self.cells))
    }
}

impl<'de> Deserialize<'de> for Tfs {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (words, _) = <&[u8]>::deserialize(deserializer)?.as_chunks::<4>();
        let cells: Arc<[Cell]> = words.iter().map(|&word| bytemuck::cast(word)).collect();
        // The slots rely on links that stay within their structure.
        let strays = |(at, cell): (usize, &Cell)| {
            cell.is_link()
                & ((at as u32).wrapping_add_signed(cell.distance()) >= cells.len() as u32)
        };
        if cells.is_empty()
            || cells
                .iter()
                .enumerate()
                .fold(false, |any, one| any | strays(one))
        {
            return Err(serde::de::Error::custom("a feature structure is damaged"));
        }
        Ok(Self::from_cells(cells))
    }
}

/// A node of a stored structure. Arcs that are left out are read from the type's
/// constraint, so a `Node` cannot tell coreference: a [`Graph`](super::Graph) can.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<'a> {
    pub(super) cells: &'a [Cell],
    pub(super) index: usize,
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn at(cells: &'a [Cell], mut index: usize) -> Self {
        if cells[index].is_link() {
            index = index.wrapping_add_signed(cells[index].distance() as isize);
        }
        Self { cells, index }
    }

    #[inline]
    pub(super) fn cell(self) -> Cell {
        self.cells[self.index]
    }

    #[inline]
    pub(crate) fn ty(self) -> TypeId {
        self.cell().ty()
    }

    /// Tells the node from the others that are stored in the same array.
    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.index
    }

    /// Whether the node says no more than its type's constraint, and so stores no arcs.
    #[inline]
    pub(crate) fn is_implied(self) -> bool {
        !self.cell().is_header()
    }

    /// The value of `feature`, unless the node lacks it or a restrictor removed it.
    #[inline]
    pub(crate) fn get(self, types: &'a TypeSystem, feature: FeatureId) -> Option<Self> {
        let position = types.position(self.ty(), feature)?;
        self.spelt_out(types)?.arc(position)
    }

    pub(crate) fn follow(self, types: &'a TypeSystem, path: &[FeatureId]) -> Option<Self> {
        (path.iter()).try_fold(self, |node, &feature| node.get(types, feature))
    }

    pub(crate) fn arcs(self, types: &'a TypeSystem) -> impl Iterator<Item = (FeatureId, Self)> {
        let node = self.spelt_out(types);
        let features = types.appropriate(self.ty()).iter().enumerate();
        features.filter_map(move |(position, &feature)| Some((feature, node?.arc(position)?)))
    }

    #[inline]
    pub(super) fn spelt_out(self, types: &'a TypeSystem) -> Option<Self> {
        if self.is_implied() {
            types.constraint(self.ty()).map(Tfs::root)
        } else {
            Some(self)
        }
    }

    #[inline]
    fn arc(self, position: usize) -> Option<Self> {
        let value = Self::at(self.cells, self.index + 1 + position);
        (!value.cell().is_cut()).then_some(value)
    }
}
