//! The items that chart mapping works on, and the record of what it did.

use smallvec::SmallVec;

use crate::tfs::Tfs;

/// Items by their places in [`Lattice::history`].
pub(super) type ItemNumbers = SmallVec<[usize; 4]>;

/// A structure between two vertices.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Item {
    pub(crate) tfs: Tfs,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

/// One application of a rule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Firing {
    pub(super) rule: usize,
    pub(crate) context: ItemNumbers,
    pub(crate) inputs: ItemNumbers,
    pub(crate) outputs: ItemNumbers,
    /// Which of the rule's outputs each is. Those that the lattice had already are left out.
    pub(super) slots: SmallVec<[usize; 2]>,
}

/// The outcome of a phase. Vertices are numbered from left to right.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lattice {
    /// Every item that there ever was, beginning with those that were given.
    pub(crate) history: Vec<Item>,
    pub(crate) trace: Vec<Firing>,
    pub(super) removed: Vec<bool>,
}

impl Lattice {
    pub(super) fn new(items: Vec<Item>) -> Self {
        Self {
            removed: vec![false; items.len()],
            history: items,
            trace: Vec::new(),
        }
    }

    /// Whether no rule has consumed the item at this place in the history.
    pub(crate) fn survives(&self, item: usize) -> bool {
        !self.removed[item]
    }

    /// The places in the history of the items that are left, from left to right.
    pub(crate) fn survivors(&self) -> Vec<usize> {
        let mut places = Vec::from_iter((0..self.history.len()).filter(|&at| self.survives(at)));
        places.sort_by_key(|&at| (self.history[at].start, self.history[at].end));
        places
    }

    /// The firing that gave an item, and which of its outputs that is.
    pub(crate) fn maker(&self, item: usize) -> Option<(&Firing, usize)> {
        self.trace
            .iter()
            .find_map(|firing| Some((firing, firing.outputs.iter().position(|&own| own == item)?)))
    }

    /// The [`survivors`](Self::survivors), on vertices numbered from 0 without gaps.
    pub(crate) fn items(&self) -> Vec<Item> {
        let survivors = self.survivors().into_iter();
        let mut items: Vec<Item> = survivors.map(|item| self.history[item].clone()).collect();
        close_gaps(
            items
                .iter_mut()
                .flat_map(|item| [&mut item.start, &mut item.end]),
        );
        items
    }

    pub(super) fn add(&mut self, item: Item) -> usize {
        self.history.push(item);
        self.removed.push(false);
        self.history.len() - 1
    }

    /// Makes room for a new vertex with this number.
    pub(super) fn insert_vertex(&mut self, vertex: usize) {
        for item in &mut self.history {
            item.start += usize::from(item.start >= vertex);
            item.end += usize::from(item.end >= vertex);
        }
    }
}

/// Renumbers vertices from 0, in the same order.
pub(in crate::input) fn close_gaps<'a>(vertices: impl Iterator<Item = &'a mut usize>) {
    let mut vertices: Vec<_> = vertices.collect();
    vertices.sort_unstable();
    for (number, same) in vertices.chunk_by_mut(|a, b| a == b).enumerate() {
        same.iter_mut().for_each(|vertex| **vertex = number);
    }
}
