//! The bit sets that the filters compare. Their loops have no branch, so they compile to SIMD.

use serde::{Deserialize, Serialize};

use crate::hierarchy::Hierarchy;
use crate::tfs::{LANES, Vector};

/// A set of the daughters of rules, by slot number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SlotSet(Box<[u64]>);

impl SlotSet {
    pub(super) fn of(members: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut words = vec![0; members.len().div_ceil(64)];
        for (slot, is_member) in members.enumerate() {
            words[slot / 64] |= u64::from(is_member) << (slot % 64);
        }
        Self(words.into())
    }

    #[inline]
    pub(crate) fn contains(&self, slot: usize) -> bool {
        self.0[slot / 64] >> (slot % 64) & 1 != 0
    }

    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline]
    pub(crate) fn keep_common(&mut self, other: &Self) {
        (self.0.iter_mut().zip(&other.0)).for_each(|(own, other)| *own &= other);
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        (self.0.iter_mut().zip(&other.0)).for_each(|(own, other)| *own |= other);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        self.common(self)
    }

    /// The slots that are in both sets, in order.
    #[inline]
    pub(crate) fn common(&self, other: &Self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().zip(&other.0).map(|(a, b)| a & b);
        words.enumerate().flat_map(|(at, mut word)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
                word &= word - 1;
                Some(at * 64 + bit)
            })
        })
    }
}

/// The [signature](Hierarchy::signature) of the type in each of the first lanes of a vector.
#[derive(Clone, Debug)]
pub(crate) struct Signatures<const N: usize = LANES>([u32; N]);

impl<const N: usize> Signatures<N> {
    #[inline]
    pub(crate) fn of(vector: &Vector, hierarchy: &Hierarchy) -> Self {
        Self(std::array::from_fn(|lane| {
            hierarchy.signature(vector[lane])
        }))
    }

    #[inline]
    pub(crate) fn first<const M: usize>(&self) -> Signatures<M> {
        Signatures(std::array::from_fn(|lane| self.0[lane]))
    }

    /// If false, the types of some lane have no GLB.
    #[inline]
    pub(crate) fn may_unify(&self, other: &Signatures) -> bool {
        !(self.0.iter().zip(&other.0)).fold(false, |apart, (a, b)| apart | (a & b == 0))
    }

    /// Whether this may subsume `other` in every lane, and whether `other` may subsume this.
    #[inline]
    pub(crate) fn may_subsume(&self, other: &Self) -> (bool, bool) {
        let lanes = self.0.iter().zip(&other.0);
        let extra = lanes.fold((0, 0), |(theirs, own), (a, b)| {
            (theirs | b & !a, own | a & !b)
        });
        (extra.0 == 0, extra.1 == 0)
    }
}
