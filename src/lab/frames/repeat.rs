//! Steinicke and Penn's controlled experiment (§4): one unification, many times over.

use std::time::{Duration, Instant};

use super::{Cell, FixedFrames, Frames, Layout, VariableFrames};
use crate::lab::bench::Bench;
use crate::lab::method::{Handle, Method, Stop, Task};
use crate::tfs::{Tfs, TypeSystem};

/// The loop is timed in batches so short that some escape the machine's other work.
const BATCH: u32 = 100;

/// The time for one turn of a failure-driven loop in both kinds of frame, in its best batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FrameLoop {
    /// Whether a choice point lay between the structures and their unification, so that
    /// changes to them were trailed.
    pub(crate) choice_point: bool,
    pub(crate) fixed: Duration,
    pub(crate) variable: Duration,
}

impl FrameLoop {
    /// Runs the loop of their Fig. 6 without a choice point and with one.
    /// There is no answer unless the structures unify.
    pub(crate) fn run(
        types: &TypeSystem,
        addend: &Tfs,
        target: &Tfs,
        times: u32,
    ) -> Option<[Self; 2]> {
        let mut fixed = Loop::<FixedFrames>::new(types, addend, target).ok()?;
        let mut variable = Loop::<VariableFrames>::new(types, addend, target).ok()?;
        Some([false, true].map(|choice_point| {
            let mut best = [Duration::MAX; 2];
            for _ in 0..times.div_ceil(BATCH) {
                best[0] = best[0].min(fixed.time(choice_point));
                best[1] = best[1].min(variable.time(choice_point));
            }
            Self {
                choice_point,
                fixed: best[0],
                variable: best[1],
            }
        }))
    }
}

struct Loop<'g, L> {
    frames: Frames<'g, L>,
    /// The two structures lie from the first address to the last.
    addresses: [u32; 3],
}

impl<'g, L: Layout> Loop<'g, L> {
    fn new(types: &'g TypeSystem, addend: &Tfs, target: &Tfs) -> Result<Self, Stop> {
        let mut frames = Frames::<L>::new(Bench::new(types));
        let task = Task {
            outer: frames.load(addend)?,
            path: &[],
            inner: frames.load(target)?,
            deleted: &[],
        };
        let addresses = [task.outer.0, task.inner.0, frames.heap.len() as u32];
        frames.unify_with_constraints(&task)?;
        Ok(Self { frames, addresses })
    }

    fn time(&mut self, choice_point: bool) -> Duration {
        let (frames, [addend, target, end]) = (&mut self.frames, self.addresses);
        let top = frames.heap.len() as u32;
        let shift = top - addend;
        let task = Task {
            outer: Handle(top),
            path: &[],
            inner: Handle(target + shift),
            deleted: &[],
        };
        let start = Instant::now();
        for _ in 0..BATCH {
            for address in addend..end {
                frames.heap.push(match frames.cell(address) {
                    Cell::Ptr(to) => Cell::Ptr(to + shift),
                    cell => cell,
                });
            }
            frames.boundary = if choice_point { end + shift } else { top };
            frames.bench.begin();
            let _ = std::hint::black_box(frames.attempt(&task));
            frames.heap.truncate(top as usize);
        }
        start.elapsed() / BATCH
    }
}
