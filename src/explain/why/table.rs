//! The items of a search by their spans, each with what the quick check knows of it.

use rustc_hash::FxHashMap;

use super::cost::Cost;
use super::items::{Item, ItemId};
use crate::tfs::Vector;

/// The items over one span that lack no affix.
#[derive(Default)]
pub(super) struct Cell {
    pub(super) items: Vec<ItemId>,
    /// For each slot, the least that one of them costs there.
    pub(super) cheapest: Vec<Cost>,
}

pub(super) struct Table {
    pub(super) items: Vec<Item>,
    vectors: Vec<Vector>,
    /// For each item, an estimate of its fault in each slot.
    misfits: Vec<Box<[u16]>>,
    cells: FxHashMap<(usize, usize), Cell>,
    /// For each vertex, the spans of the cells to its left, and to its right.
    beside: Vec<[Vec<(usize, usize)>; 2]>,
}

impl Table {
    pub(super) fn new(length: usize) -> Self {
        Self {
            items: Vec::new(),
            vectors: Vec::new(),
            misfits: Vec::new(),
            cells: FxHashMap::default(),
            beside: vec![Default::default(); length + 1],
        }
    }

    pub(super) fn insert(&mut self, item: Item, vector: Vector, misfits: Box<[u16]>) -> ItemId {
        let (id, span) = (self.items.len() as ItemId, item.span);
        if item.affixes.is_empty() {
            let cell = self.cells.entry(span).or_default();
            if cell.items.is_empty() {
                cell.cheapest = vec![Cost::MAX / 2; misfits.len()];
                self.beside[span.1][0].push(span);
                self.beside[span.0][1].push(span);
            }
            cell.items.push(id);
            for (cheapest, &misfit) in cell.cheapest.iter_mut().zip(&misfits) {
                *cheapest = (item.cost + Cost::from(misfit)).min(*cheapest);
            }
        }
        self.items.push(item);
        self.vectors.push(vector);
        self.misfits.push(misfits);
        id
    }

    pub(super) fn item(&self, id: ItemId) -> &Item {
        &self.items[id as usize]
    }

    pub(super) fn row(&self, row: &[ItemId]) -> impl Iterator<Item = &Item> + Clone {
        row.iter().map(|&id| self.item(id))
    }

    pub(super) fn vector(&self, id: ItemId) -> &Vector {
        &self.vectors[id as usize]
    }

    pub(super) fn misfit(&self, id: ItemId, slot: usize) -> Cost {
        self.misfits[id as usize][slot].into()
    }

    pub(super) fn over(&self, span: (usize, usize)) -> &[ItemId] {
        self.cells.get(&span).map_or(&[], |cell| &cell.items)
    }

    /// The cells on one side of a span, each with the span that the two have together.
    pub(super) fn neighbours(
        &self,
        (start, end): (usize, usize),
        rightward: bool,
    ) -> impl Iterator<Item = ((usize, usize), &Cell)> {
        let spans = &self.beside[if rightward { end } else { start }][usize::from(rightward)];
        (spans.iter()).map(move |span| ((start.min(span.0), end.max(span.1)), &self.cells[span]))
    }
}
