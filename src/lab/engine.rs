//! A method at work, and the sums of its counts.

use std::time::Duration;

use super::method::{Handle, Method, Stop, Task};
use super::name::MethodName;
use crate::tfs::{Tfs, TypeSystem};

/// What a method has done. The kinds of copying are Callmeier's (2001, §4.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) unifications: u64,
    pub(crate) successes: u64,
    /// Nodes allocated by all unifications.
    pub(crate) nodes_copied: u64,
    /// Nodes allocated by successes and not part of their results.
    pub(crate) over_copied: u64,
    /// Nodes allocated by failures.
    pub(crate) early_copied: u64,
    /// Storage that the unifications took and did not give back.
    pub(crate) bytes: u64,
    /// Time spent unifying and copying, without conversion between layouts.
    pub(crate) time: Duration,
}

impl Counts {
    pub(super) fn add(&mut self, other: &Self) {
        self.unifications += other.unifications;
        self.successes += other.successes;
        self.nodes_copied += other.nodes_copied;
        self.over_copied += other.over_copied;
        self.early_copied += other.early_copied;
        self.bytes += other.bytes;
        self.time += other.time;
    }
}

pub(super) struct Engine<'g> {
    pub(super) method: Box<dyn Method<'g> + 'g>,
    pub(super) counts: Counts,
}

impl<'g> Engine<'g> {
    pub(super) fn new(name: MethodName, types: &'g TypeSystem) -> Self {
        Self {
            method: name.create(types),
            counts: Counts::default(),
        }
    }

    pub(super) fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.method.load(tfs)
    }

    pub(super) fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        let outcome = self.method.unify_with_constraints(task);
        let (tally, counts) = (self.method.bench().tally, &mut self.counts);
        counts.unifications += 1;
        counts.nodes_copied += tally.copied;
        counts.bytes += tally.bytes;
        counts.time += tally.time.saturating_sub(tally.untimed);
        if outcome.is_ok() {
            counts.successes += 1;
            counts.over_copied += tally.over;
        } else {
            counts.early_copied += tally.copied;
        }
        outcome
    }
}
