//! The methods by name.

use std::fmt;

use super::array::Array;
use super::bench::Bench;
use super::copying::{self, Copying};
use super::fixed_arity::FixedArity;
use super::frames::{FixedFrames, Frames, VariableFrames};
use super::karttunen::Karttunen;
use super::machine::Machine;
use super::method::Method;
use super::tomabechi::Tomabechi;
use super::tuples::{Hashed, NWay};
use crate::tfs::TypeSystem;

/// A way to unify: the core's, or one from the papers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum MethodName {
    #[default]
    Array,
    Destructive,
    Wroblewski,
    Unify3,
    Karttunen,
    Tomabechi,
    TomabechiSharing,
    FixedArity,
    Hashed,
    NWay,
    FixedFrames,
    VariableFrames,
    Machine,
}

impl MethodName {
    pub(crate) const ALL: [Self; 13] = [
        Self::Array,
        Self::Destructive,
        Self::Wroblewski,
        Self::Unify3,
        Self::Karttunen,
        Self::Tomabechi,
        Self::TomabechiSharing,
        Self::FixedArity,
        Self::Hashed,
        Self::NWay,
        Self::FixedFrames,
        Self::VariableFrames,
        Self::Machine,
    ];

    /// The name as `--unifier` takes it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Array => "array",
            Self::Destructive => "destructive",
            Self::Wroblewski => "wroblewski",
            Self::Unify3 => "unify3",
            Self::Karttunen => "karttunen",
            Self::Tomabechi => "tomabechi",
            Self::TomabechiSharing => "tomabechi-sharing",
            Self::FixedArity => "fixed-arity",
            Self::Hashed => "hashed",
            Self::NWay => "n-way",
            Self::FixedFrames => "fixed-frames",
            Self::VariableFrames => "variable-frames",
            Self::Machine => "machine",
        }
    }

    /// What the method does and where it is from, in a line.
    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::Array => "The core: immutable arrays and scratch slots (Slayden 2012)",
            Self::Destructive => "Copies both inputs, then merges them (Wroblewski's unify1)",
            Self::Wroblewski => "Copies as it goes (Wroblewski's unify2, with Callmeier's repair)",
            Self::Unify3 => "Copies one input and spares the other (Callmeier 2001)",
            Self::Karttunen => "Merges in place, copies, and puts the inputs back (Karttunen)",
            Self::Tomabechi => "Temporary marks, and a copy only on success (Tomabechi 1993)",
            Self::TomabechiSharing => "The same, sharing unchanged parts (Malouf et al.)",
            Self::FixedArity => "Quasi-destructive, on arrays of values (Callmeier 2001)",
            Self::Hashed => "4-tuples, found by hashing feature and in-mark (Slayden 2012)",
            Self::NWay => "Unifies each coreference class at once, in one pass (Slayden 2012)",
            Self::FixedFrames => "Slots fixed by graph colouring, and a trail (Steinicke and Penn)",
            Self::VariableFrames => "Frames that move to grow, and a trail (Steinicke and Penn)",
            Self::Machine => "Compiles structures for an abstract machine (Wintner and Francez)",
        }
    }

    pub(super) fn create<'g>(self, types: &'g TypeSystem) -> Box<dyn Method<'g> + 'g> {
        let bench = Bench::new(types);
        match self {
            Self::Array => Box::new(Array::new(bench)),
            Self::Destructive => Box::new(Copying::new(bench, copying::destructive::run)),
            Self::Wroblewski => Box::new(Copying::new(bench, copying::wroblewski::run)),
            Self::Unify3 => Box::new(Copying::new(bench, copying::unify3::run)),
            Self::Karttunen => Box::new(Karttunen::new(bench)),
            Self::Tomabechi => Box::new(Tomabechi::new(bench)),
            Self::TomabechiSharing => Box::new(Tomabechi::with_sharing(bench)),
            Self::FixedArity => Box::new(FixedArity::new(bench)),
            Self::Hashed => Box::new(Hashed::new(bench)),
            Self::NWay => Box::new(NWay::new(bench)),
            Self::FixedFrames => Box::new(Frames::<FixedFrames>::new(bench)),
            Self::VariableFrames => Box::new(Frames::<VariableFrames>::new(bench)),
            Self::Machine => Box::new(Machine::new(bench)),
        }
    }
}

impl fmt::Display for MethodName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}
