//! Fixed frames (F-SPAM): a feature has the same slot in every frame of its module.
//!
//! A module is a set of features linked by occurring in one type. Features that never
//! occur together may share a slot, so the slots are a colouring of that graph. A frame
//! never moves, but drags its empty slots along.

use std::cmp::Reverse;

use super::{Cell, Frames, Layout, Unificand};
use crate::hierarchy::TypeId;
use crate::lab::method::{Stop, say};
use crate::lab::signature::Configurations;
use crate::tfs::{FeatureId, TypeSystem};

pub(in crate::lab) struct FixedFrames {
    /// For each feature, its slot.
    colours: Vec<usize>,
    /// For each feature, the number of slots in its module.
    sizes: Vec<usize>,
}

/// For each feature, those that some type has along with it.
fn neighbours(types: &TypeSystem) -> Vec<Vec<FeatureId>> {
    let mut neighbours = vec![Vec::new(); types.features().len()];
    for features in Configurations::new(types).features {
        for feature in features {
            neighbours[feature.index()].extend_from_slice(features);
        }
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}

/// Greedy colouring, the features with most neighbours first.
fn colour(neighbours: &[Vec<FeatureId>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..neighbours.len()).collect();
    order.sort_by_key(|&feature| Reverse(neighbours[feature].len()));
    let mut colours = vec![usize::MAX; neighbours.len()];
    for feature in order {
        let mut taken = vec![false; neighbours[feature].len()];
        for other in &neighbours[feature] {
            if let Some(taken) = taken.get_mut(colours[other.index()]) {
                *taken = true;
            }
        }
        colours[feature] = taken.iter().take_while(|&&taken| taken).count();
    }
    colours
}

/// For each feature, the number of colours in its connected component.
fn module_sizes(neighbours: &[Vec<FeatureId>], colours: &[usize]) -> Vec<usize> {
    let mut sizes = vec![0; neighbours.len()];
    let mut seen = vec![false; neighbours.len()];
    for first in 0..neighbours.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut module, mut done, mut size) = (vec![first], 0, 0);
        while let Some(&feature) = module.get(done) {
            let others = neighbours[feature].iter().map(|other| other.index());
            module.extend(others.filter(|&other| !std::mem::replace(&mut seen[other], true)));
            size = size.max(colours[feature] + 1);
            done += 1;
        }
        for feature in module {
            sizes[feature] = size;
        }
    }
    sizes
}

impl Layout for FixedFrames {
    fn new(types: &TypeSystem) -> Self {
        let neighbours = neighbours(types);
        let colours = colour(&neighbours);
        let sizes = module_sizes(&neighbours, &colours);
        Self { colours, sizes }
    }

    fn slots(&self, features: &[FeatureId]) -> usize {
        features
            .first()
            .map_or(0, |first| self.sizes[first.index()])
    }

    fn slot(&self, feature: FeatureId, _position: usize) -> usize {
        self.colours[feature.index()]
    }

    fn add(
        frames: &mut Frames<Self>,
        addend: Unificand,
        target: Unificand,
        glb: TypeId,
        depth: u32,
    ) -> Result<(), Stop> {
        let [from_frame, to_frame] = [addend, target].map(|node| frames.slots(node.1) > 0);
        let frame = match (from_frame, to_frame) {
            (_, true) => target.0,
            (true, false) => addend.0,
            (false, false) => frames.new_frame(glb),
        };
        frames.point_at([addend.0, target.0], frame, glb);
        say!(
            frames,
            "{}, in the frame at {frame}.",
            frames.bench.meeting(addend, target, glb)
        );
        if from_frame && to_frame {
            for offset in 1..=frames.slots(glb) as u32 {
                // On a cycle, the frame may itself have been added to another by now.
                frames.add_slot(addend.0 + offset, frames.deref(frame) + offset, depth)?;
            }
        }
        if glb == addend.1 || glb == target.1 {
            return Ok(());
        }
        frames.restrict_slots(frame, [addend.1, target.1], glb, depth)
    }
}

impl Frames<'_, FixedFrames> {
    /// Slots at the same offset hold the same feature, so no table is consulted.
    fn add_slot(&mut self, from: u32, to: u32, depth: u32) -> Result<(), Stop> {
        match (self.cell(from), self.cell(to)) {
            (Cell::Empty, _) => {}
            (value, Cell::Empty) => {
                self.set(to, value);
                if let Cell::Var(_) = value {
                    self.set(from, Cell::Ptr(to));
                }
                say!(self, "The empty slot {to} takes the value at {from}.");
            }
            _ => self.add(from, to, depth)?,
        }
        Ok(())
    }

    /// Fills in the features of a new type, and narrows their values. The slot restriction
    /// does not say which of them need it, so if one does, all are tried.
    fn restrict_slots(
        &mut self,
        frame: u32,
        pair: [TypeId; 2],
        glb: TypeId,
        depth: u32,
    ) -> Result<(), Stop> {
        let plan = self.plans.get(self.bench.types, pair, glb);
        if plan.constrained {
            return self.constrain(frame, glb, depth);
        }
        if !plan.infers {
            return Ok(());
        }
        for (at, &feature) in plan.origins.zip(self.bench.types.appropriate(glb)) {
            let slot = self.slot(self.deref(frame), feature, 0);
            if self.cell(slot) == Cell::Empty {
                self.bench.tally.copied += 1;
                self.set(slot, Cell::Var(TypeId::TOP));
                say!(self, "The empty slot {slot} is filled in.");
            }
            self.infer(slot, self.plans.origins[at].restriction, depth)?;
        }
        Ok(())
    }
}
