//! Variable frames (V-SPAM): a frame has one slot for each feature of its type.
//!
//! A node that gains features outgrows its frame, and moves to a new one. A table of
//! origins, for each pair of types, says how the slots match up.

use super::{Cell, Frames, Layout, Unificand};
use crate::hierarchy::TypeId;
use crate::lab::method::{Stop, say};
use crate::lab::signature::Plan;
use crate::tfs::{FeatureId, TypeSystem};

pub(in crate::lab) struct VariableFrames;

impl Layout for VariableFrames {
    fn new(_types: &TypeSystem) -> Self {
        Self
    }

    fn slots(&self, features: &[FeatureId]) -> usize {
        features.len()
    }

    fn slot(&self, _feature: FeatureId, position: usize) -> usize {
        position
    }

    fn add(
        frames: &mut Frames<Self>,
        addend: Unificand,
        target: Unificand,
        glb: TypeId,
        depth: u32,
    ) -> Result<(), Stop> {
        let plan = (frames.plans).get(frames.bench.types, [addend.1, target.1], glb);
        let sources = [addend.0, target.0];
        let fits = |node: &Unificand| frames.slots(node.1) == plan.origins.len();
        let (frame, how) = match [target, addend].into_iter().find(fits) {
            Some((frame, _)) => (frame, "fits the frame"),
            None => (frames.grow(sources, glb, &plan), "grows into a new frame"),
        };
        frames.point_at(sources, frame, glb);
        say!(
            frames,
            "{}, which {how} at {frame}.",
            frames.bench.meeting(addend, target, glb)
        );
        for (slot, at) in (frame + 1..).zip(plan.origins) {
            let origin = frames.plans.origins[at];
            if let [Some(first), Some(second)] = origin.positions {
                for value in [addend.0 + 1 + first, target.0 + 1 + second] {
                    if value != slot {
                        frames.add(value, slot, depth)?;
                    }
                }
            }
            if origin.dynamic {
                frames.infer(slot, origin.restriction, depth)?;
            }
        }
        if plan.constrained {
            frames.constrain(frame, glb, depth)?;
        }
        Ok(())
    }
}

impl Frames<'_, VariableFrames> {
    /// A new frame, which points to the values that only one of the old ones has.
    fn grow(&mut self, sources: [u32; 2], ty: TypeId, plan: &Plan) -> u32 {
        let frame = self.new_frame(ty);
        for (slot, at) in (frame as usize + 1..).zip(plan.origins.clone()) {
            self.heap[slot] = match self.plans.origins[at].positions {
                [Some(position), None] => Cell::Ptr(sources[0] + 1 + position),
                [None, Some(position)] => Cell::Ptr(sources[1] + 1 + position),
                _ => {
                    self.bench.tally.copied += 1;
                    Cell::Var(TypeId::TOP)
                }
            };
        }
        frame
    }
}
