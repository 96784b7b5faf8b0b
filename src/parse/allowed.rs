//! The quick check of one edge against all rules at once.
//!
//! For each lane and type there is the set of the slots that allow that type there. The slots
//! that allow an edge are the intersection of one such set for each lane.

use rustc_hash::FxHashMap;

use crate::grammar::{Filters, SlotSet};
use crate::hierarchy::TypeId;
use crate::tfs::{LANES, Unifier, Vector};

/// Sets are intersected a block at a time, which stays in registers.
type Block = [u64; 8];

/// In `by_lane`: the set is not worked out yet; it has every slot.
const UNKNOWN: u32 = u32::MAX;
const EVERY_SLOT: u32 = u32::MAX - 1;

/// The sets are worked out as they are needed, and equal ones are stored once.
#[derive(Default)]
pub(super) struct Allowed {
    /// For each type its place in `by_lane`. Row 0, where nothing is known, until it is met.
    by_type: Vec<u32>,
    /// Where the set for each lane starts in `blocks`.
    by_lane: Vec<[u32; LANES]>,
    blocks: Vec<Block>,
    starts: FxHashMap<Box<[u64]>, u32>,
}

impl Allowed {
    pub(super) fn narrow(
        &mut self,
        slots: &mut SlotSet,
        vector: &Vector,
        filters: &Filters,
        unifier: &mut Unifier,
    ) {
        let hierarchy = unifier.types().hierarchy();
        if self.by_type.is_empty() {
            self.by_type = vec![0; hierarchy.len()];
            self.by_lane = vec![[UNKNOWN; LANES]];
        }
        let (mut starts, mut count) = ([0; LANES], 0);
        for (lane, &ty) in vector.iter().enumerate().take(filters.paths.len()) {
            // Rules seldom name strings, so all strings are taken as their type.
            let ty = if ty.is_string() {
                hierarchy.string_type()
            } else {
                ty
            };
            let mut start = self.by_lane[self.by_type[ty.index()] as usize][lane];
            if start == UNKNOWN {
                start = self.work_out(lane, ty, filters, unifier);
            }
            starts[count % LANES] = start;
            count += usize::from(start != EVERY_SLOT);
        }
        for (number, words) in slots
            .words_mut()
            .chunks_mut(size_of::<Block>() / 8)
            .enumerate()
        {
            let blocks = starts[..count]
                .iter()
                .map(|&start| &self.blocks[start as usize + number]);
            let common = blocks.fold([u64::MAX; _], |all: Block, one| {
                std::array::from_fn(|at| all[at] & one[at])
            });
            words
                .iter_mut()
                .zip(common)
                .for_each(|(own, common)| *own &= common);
        }
    }

    #[cold]
    fn work_out(
        &mut self,
        lane: usize,
        ty: TypeId,
        filters: &Filters,
        unifier: &mut Unifier,
    ) -> u32 {
        let set = filters.select(|slot, _| unifier.glb(ty, filters.vector(slot)[lane]).is_ok());
        let start = *self.starts.entry(set.words().into()).or_insert_with(|| {
            if set.iter().count() == filters.slots.len() {
                return EVERY_SLOT;
            }
            let start = self.blocks.len() as u32;
            let block =
                |words: &[u64]| std::array::from_fn(|at| words.get(at).copied().unwrap_or(0));
            self.blocks
                .extend(set.words().chunks(size_of::<Block>() / 8).map(block));
            start
        });
        if self.by_type[ty.index()] == 0 {
            self.by_type[ty.index()] = self.by_lane.len() as u32;
            self.by_lane.push([UNKNOWN; LANES]);
        }
        self.by_lane[self.by_type[ty.index()] as usize][lane] = start;
        start
    }
}
