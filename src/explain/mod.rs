//! Explanations: how a unification goes, why it fails, and where a value comes from.
//!
//! An [`Operand`] is a structure that remembers how it was made, and a [`Combination`] is
//! some operands to be unified. [`Trace`] records the unifier's own events on one, and
//! [`sources`] follows any value back to the TDL that gave it. All of it is computed on
//! demand, so the parser pays nothing.

mod clash;
mod combination;
mod edges;
mod labels;
mod operand;
mod overlay;
mod provenance;
mod slots;
mod source;
#[cfg(test)]
mod tests;
mod tokens;
mod trace;
mod why;

pub(crate) use clash::{Clash, Side, Verdict};
pub(crate) use combination::Combination;
pub(crate) use labels::Labeller;
pub(crate) use operand::Operand;
pub(crate) use provenance::sources;
pub(crate) use slots::Slot;
pub(crate) use source::{Owner, Source};
pub(crate) use trace::Trace;
pub(crate) use why::{Answer, Attempt, Maker, Obstacle, Piece, Question, UnknownWord, WhyNot};
