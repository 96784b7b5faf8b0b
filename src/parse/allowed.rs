//! The quick check of one edge against all rules at once.
//!
//! For each lane and type there is the set of the slots that allow that type there. The slots
//! that allow an edge are the intersection of one such set for each lane.

use rustc_hash::FxHashMap;

use crate::grammar::{Filters, SlotSet};
use crate::hierarchy::TypeId;
use crate::tfs::{LANES, Unifier, Vector};

/// The sets are worked out as they are needed, and equal ones are stored once.
#[derive(Default)]
pub(super) struct Allowed {
    /// For each type its place in `by_lane`, plus one; 0 until it is met.
    by_type: Vec<u32>,
    /// Where the set for each lane starts in `words`, plus one; 0 until it is needed.
    by_lane: Vec<[u32; LANES]>,
    words: Vec<u64>,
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
        self.by_type.resize(hierarchy.len(), 0);
        let width = slots.words().len();
        for (lane, &ty) in vector.iter().enumerate().take(filters.paths.len()) {
            if ty == TypeId::TOP {
                continue;
            }
            // Rules seldom name strings, so all strings are taken as their type.
            let ty = if ty.is_string() {
                hierarchy.string_type()
            } else {
                ty
            };
            let known = self.by_type[ty.index()].checked_sub(1);
            let known = known.and_then(|row| self.by_lane[row as usize][lane].checked_sub(1));
            let start = known.unwrap_or_else(|| self.work_out(lane, ty, filters, unifier)) as usize;
            slots.keep_common(&self.words[start..start + width]);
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
            self.words.extend(set.words());
            (self.words.len() - set.words().len()) as u32
        });
        if self.by_type[ty.index()] == 0 {
            self.by_lane.push([0; LANES]);
            self.by_type[ty.index()] = self.by_lane.len() as u32;
        }
        self.by_lane[self.by_type[ty.index()] as usize - 1][lane] = start + 1;
        start
    }
}
