//! Sets of the input's relations: what the generator's edges have in place of a span.

/// Relations, by their places in the input MRS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Coverage([u64; 4]);

impl Coverage {
    /// The most relations that an input may have.
    pub(super) const CAPACITY: usize = 256;

    pub(super) fn of(relations: impl IntoIterator<Item = usize>) -> Self {
        relations.into_iter().fold(Self::default(), Self::with)
    }

    pub(super) fn with(mut self, relation: usize) -> Self {
        self.0[relation / 64] |= 1 << (relation % 64);
        self
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    pub(super) fn overlaps(self, other: Self) -> bool {
        (0..4).fold(0, |shared, word| shared | self.0[word] & other.0[word]) != 0
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub(super) fn includes(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub(crate) fn contains(self, relation: usize) -> bool {
        self.0[relation / 64] >> (relation % 64) & 1 == 1
    }

    pub(crate) fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub(crate) fn relations(self) -> impl Iterator<Item = usize> {
        let words = self
            .0
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |last| last + 1);
        (0..64 * words).filter(move |&relation| self.contains(relation))
    }
}
