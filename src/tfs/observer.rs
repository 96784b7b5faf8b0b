//! How the stepper and why-not watch the unifier at work.

use super::{FeatureId, Place, Unification};
use crate::hierarchy::TypeId;

/// Two nodes that the unifier has brought together, and what came of it.
///
/// Left and right are as in the call of `unify`. While a GLB's constraint is unified
/// with one of them, it takes the side of the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub(crate) left: Place,
    pub(crate) right: Place,
    pub(crate) left_type: TypeId,
    pub(crate) right_type: TypeId,
    pub(crate) outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// Coreference had already made them one node.
    Same,
    /// They are now the node at `result`, which is one of the two.
    Merged { result: Place, ty: TypeId },
    /// They are now the node at `result`: the newly mounted constraint of their GLB.
    Constrained { result: Place, ty: TypeId },
    /// The types have no GLB, or its constraint fails.
    Clash,
    /// One of the nodes would contain itself.
    Cycle,
}

/// The parser's observer is `()`, which compiles to nothing.
pub(crate) trait Observer {
    /// Whether it does anything at all.
    const WATCHES: bool = true;
    /// Whether to be told of pairs that the unifier can see need no work.
    const EVERY_PAIR: bool = false;
    /// Whether the unifier leaves a clashing pair apart and goes on. It then returns
    /// `Ok`, and the observer alone knows of the failure.
    const CARRIES_ON: bool = false;

    /// Called when the slots show the outcome, and before the arcs are merged.
    #[inline(always)]
    fn meet(&mut self, _unification: &mut Unification, _meeting: Meeting) {}

    /// The meetings until the matching `leave` are at or below `feature`.
    #[inline(always)]
    fn enter(&mut self, _feature: FeatureId) {}

    #[inline(always)]
    fn leave(&mut self) {}
}

impl Observer for () {
    const WATCHES: bool = false;
}
