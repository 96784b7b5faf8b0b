//! Typed feature structures as flat arrays, and the one unifier that works on them.
//!
//! A [`Tfs`] is immutable. A [`Unifier`] owns one thread's scratch slots, and lends them
//! to one [`Unification`] at a time, which mounts structures, unifies nodes and copies
//! the result out (Slayden 2012, ch. 3 and §4.4). To read a structure, use a [`Node`]
//! for a few values or a [`Graph`] for all of it.

mod assemble;
mod cell;
mod copy;
mod graph;
mod observer;
mod paths;
mod scratch;
mod slots;
mod storage;
mod strings;
mod subsume;
mod suspend;
mod system;
#[cfg(test)]
mod tests;
mod unify;

pub(crate) use copy::Restrictor;
pub(crate) use graph::{Graph, NodeId};
pub(crate) use observer::{Meeting, Observer, Outcome};
pub(crate) use paths::{LANES, PathSet, Vector};
pub(crate) use scratch::{Failure, Unification, Unifier};
pub(crate) use slots::Place;
pub(crate) use storage::{Node, Row, Tfs};
pub(crate) use strings::Strings;
pub(crate) use subsume::Subsumption;
pub(crate) use suspend::Suspended;
pub(crate) use system::{FeatureId, TypeSystem};

/// Runs `work` one level down a recursion, on a new stack segment if this one is
/// nearly used up: a list of thousands of elements is that many levels deep.
#[inline(always)]
pub(crate) fn deeper<R>(depth: u32, work: impl FnOnce(u32) -> R) -> R {
    #[cold]
    #[inline(never)]
    fn with_room<R>(work: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(256 << 10, 4 << 20, work)
    }
    if depth % 64 == 63 {
        with_room(|| work(depth + 1))
    } else {
        work(depth + 1)
    }
}
