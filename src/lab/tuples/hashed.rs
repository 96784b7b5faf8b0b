//! agree's array unifier (Slayden 2012, §4.4), on hashed 4-tuples.
//!
//! Each participant gets a scratch slot for its root, for each row and for each
//! coreference. The first pass only forwards slots; the result is then counted and written.

use super::{Draft, OutTuple, Storage};
use crate::lab::bench::Bench;
use crate::lab::method::{Handle, Method, Stop, Task, say};
use crate::lab::plain::Plain;
use crate::lab::sheet::Sheet;
use crate::tfs::{FeatureId, Tfs, deeper};

/// A structure with a range of slots.
#[derive(Clone, Copy)]
struct Participant {
    structure: Handle,
    base: u32,
}

#[derive(Clone, Copy)]
struct Slot {
    generation: u32,
    participant: Participant,
    node: OutTuple,
    /// The slot forwarded to, or 0, which no participant has.
    forward: u32,
    /// The number of arcs of the result that lead here.
    arcs_in: u32,
    /// The count is inside this node.
    open: bool,
    /// The mark under which the node has been written.
    copy: Option<i32>,
}

const UNUSED: Slot = Slot {
    generation: 0,
    participant: Participant {
        structure: Handle(0),
        base: 0,
    },
    node: OutTuple::TOP,
    forward: 0,
    arcs_in: 0,
    open: false,
    copy: None,
};

pub(in crate::lab) struct Hashed<'g> {
    bench: Bench<'g>,
    storage: Storage,
    slots: Vec<Slot>,
    slots_in_use: usize,
    generation: u32,
    draft: Draft,
}

impl<'g> Hashed<'g> {
    pub(in crate::lab) fn new(bench: Bench<'g>) -> Self {
        Self {
            bench,
            storage: Storage::default(),
            slots: Vec::new(),
            slots_in_use: 0,
            generation: 0,
            draft: Draft::default(),
        }
    }

    fn slot(&mut self, slot: u32) -> &mut Slot {
        &mut self.slots[slot as usize]
    }

    /// Gives a structure its slots, and returns that of its root.
    fn introduce(&mut self, structure: Handle) -> u32 {
        let relation = self.storage.get(structure);
        let (base, root) = (self.slots_in_use as u32, relation.root);
        self.slots_in_use += 1 + relation.rows.len() + relation.tallies.len();
        if self.slots.len() < self.slots_in_use {
            self.slots.resize(self.slots_in_use, UNUSED);
        }
        self.touch(base, Participant { structure, base }, root);
        base
    }

    /// Caches a node in its slot, if the slot is from an earlier generation.
    fn touch(&mut self, slot: u32, participant: Participant, node: OutTuple) {
        let generation = self.generation;
        if self.slot(slot).generation != generation {
            *self.slot(slot) = Slot {
                generation,
                participant,
                node,
                ..UNUSED
            };
        }
    }

    fn deref(&self, mut slot: u32) -> u32 {
        while let next @ 1.. = self.slots[slot as usize].forward {
            slot = next;
        }
        slot
    }

    /// The slot that stands for the value of a feature.
    fn value(&mut self, slot: u32, feature: FeatureId) -> Result<u32, Stop> {
        let Slot {
            participant, node, ..
        } = *self.slot(slot);
        let relation = self.storage.get(participant.structure);
        let (row, value) = relation.fetch(node.mark, feature).ok_or(Stop::Clash)?;
        let offset = (value.coreference()).map_or(row, |at| (relation.rows.len() + at) as u32);
        let slot = participant.base + 1 + offset;
        self.touch(slot, participant, value);
        Ok(self.deref(slot))
    }

    fn join(&mut self, left: u32, right: u32, depth: u32) -> Result<(), Stop> {
        if left == right {
            return Ok(());
        }
        let (a, b) = (self.slot(left).node.ty, self.slot(right).node.ty);
        let ty = self.bench.glb(a, b)?;
        // The slot that is kept must map every feature of the result (§4.4.7).
        let (kept, whose) = if self.bench.needs_constraint(ty, a, b) {
            let constraint = self.bench.constraint(ty)?;
            (self.introduce(constraint), "its constraint's ")
        } else {
            (if ty == a { left } else { right }, "")
        };
        self.slot(kept).node.ty = ty;
        let others = [(left, a), (right, b)]
            .into_iter()
            .filter(|other| other.0 != kept);
        for (other, _) in others.clone() {
            self.slot(other).forward = kept;
        }
        say!(
            self,
            "{}, for which {whose}slot {kept} stands.",
            self.bench.meeting((left, a), (right, b), ty)
        );
        for (other, other_type) in others {
            for &feature in self.bench.types.appropriate(other_type) {
                let (own, theirs) = (self.value(kept, feature)?, self.value(other, feature)?);
                deeper(depth, |depth| self.join(own, theirs, depth))?;
            }
        }
        Ok(())
    }

    /// Counts the arcs into each node of the result, which tells the coreferences (§4.4.10).
    fn count(&mut self, slot: u32, deleted: &[FeatureId], depth: u32) -> Result<(), Stop> {
        self.slot(slot).arcs_in += 1;
        let Slot {
            node,
            arcs_in,
            open,
            ..
        } = *self.slot(slot);
        if arcs_in > 1 {
            return if open { Err(Stop::Cycle(None)) } else { Ok(()) };
        }
        self.slot(slot).open = true;
        for &feature in self.bench.types.appropriate(node.ty) {
            if !deleted.contains(&feature) {
                let value = self.value(slot, feature)?;
                deeper(depth, |depth| self.count(value, &[], depth))?;
            }
        }
        self.slot(slot).open = false;
        Ok(())
    }

    /// The writing pass (§4.4.11).
    fn write(&mut self, slot: u32, deleted: &[FeatureId], depth: u32) -> Result<OutTuple, Stop> {
        let Slot {
            node,
            arcs_in,
            copy,
            ..
        } = *self.slot(slot);
        if let Some(mark) = copy {
            return Ok(OutTuple { mark, ..node });
        }
        let written = self.draft.node(node.ty, arcs_in, self.bench.types);
        self.slot(slot).copy = Some(written.mark);
        self.bench.tally.copied += 1;
        for &feature in self.bench.types.appropriate(node.ty) {
            let row = self.draft.arc(written, feature, OutTuple::TOP);
            if deleted.contains(&feature) {
                self.bench.tally.copied += 1;
            } else {
                let value = self.value(slot, feature)?;
                let out = deeper(depth, |depth| self.write(value, &[], depth))?;
                self.draft.rows[row as usize].out = out;
            }
        }
        Ok(written)
    }
}

impl<'g> Method<'g> for Hashed<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.storage.load(tfs, self.bench.types)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        self.generation += 1;
        self.slots_in_use = 1;
        let (root, inner) = (self.introduce(task.outer), self.introduce(task.inner));
        let place = (task.path.iter()).try_fold(root, |slot, &f| self.value(slot, f))?;
        say!(
            self,
            "Each structure gets a range of slots; {place} and {inner} are to be joined."
        );
        self.join(place, inner, 0)?;
        let root = self.deref(root);
        self.count(root, task.deleted, 0)?;
        say!(self, "The arcs into each node of the result are counted.");
        self.draft.clear();
        let root = self.write(root, task.deleted, 0)?;
        let result = self.storage.keep(root, &self.draft);
        say!(
            self,
            "The result is written and hashed, as structure {}.",
            result.0
        );
        Ok(result)
    }

    fn read(&self, structure: Handle) -> Plain {
        self.storage.read(structure, self.bench.types)
    }

    fn bytes(&self) -> usize {
        self.storage.bytes
    }

    fn draw(&self, sheet: &mut Sheet) {
        self.storage.draw(sheet);
        let columns = &[
            "slot",
            "structure",
            "type",
            "out-mark",
            "forward",
            "arcs in",
            "copy",
        ];
        sheet.table("Scratch slots", columns);
        for (number, slot) in (0u32..).zip(&self.slots[..self.slots_in_use]).skip(1) {
            let used = (slot.generation == self.generation).then_some(slot);
            let positive = |number: u32| (number > 0).then_some(number);
            sheet
                .cell(number)
                .maybe(used.map(|slot| slot.participant.structure.0));
            sheet.maybe(used.map(|slot| slot.node.ty));
            sheet.maybe(used.map(|slot| slot.node.mark));
            sheet.maybe(used.and_then(|slot| positive(slot.forward)));
            sheet.maybe(used.and_then(|slot| positive(slot.arcs_in)));
            sheet.maybe(used.and_then(|slot| slot.copy)).end_row();
        }
    }
}
