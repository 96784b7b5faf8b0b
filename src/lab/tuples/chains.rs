//! Linked lists in one array, for the members and the rows of n-way unification's classes.

use super::END;

/// A list in a [`Chains`]. Two are joined in constant time.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub(super) first: u32,
    last: u32,
}

impl Chain {
    pub(super) const EMPTY: Self = Self {
        first: END,
        last: END,
    };
}

/// The links of all the lists of one unification: each is an item and the next link.
pub(super) struct Chains<T>(Vec<(T, u32)>);

impl<T: Copy> Chains<T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, chain: &mut Chain, item: T) {
        let link = self.0.len() as u32;
        self.0.push((item, END));
        self.append(
            chain,
            Chain {
                first: link,
                last: link,
            },
        );
    }

    #[inline]
    pub(super) fn append(&mut self, chain: &mut Chain, more: Chain) {
        match (chain.first, more.first) {
            (_, END) => return,
            (END, first) => chain.first = first,
            (_, first) => self.0[chain.last as usize].1 = first,
        }
        chain.last = more.last;
    }

    /// The item at a link, which then moves on.
    #[inline]
    pub(super) fn next(&self, link: &mut u32) -> Option<T> {
        let item;
        (item, *link) = *self.0.get(*link as usize)?;
        Some(item)
    }

    pub(super) fn items(&self, mut chain: Chain) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || self.next(&mut chain.first))
    }
}
