//! The papers' other unifiers, for comparison with the core and as a check on it.
//!
//! Each is a [`method::Method`] with a layout and an algorithm of its own. They share only
//! the type hierarchy and the types' constraints, which each converts to its layout.

mod array;
mod bench;
mod compare;
mod copying;
mod dag;
mod engine;
mod fixed_arity;
mod frames;
mod karttunen;
mod machine;
mod method;
mod name;
mod parser;
mod plain;
mod sheet;
mod signature;
mod steps;
#[cfg(test)]
mod tests;
mod tomabechi;
mod tuples;

pub(crate) use compare::{Comparison, CoreRow, MethodRow};
pub(crate) use frames::FrameLoop;
pub(crate) use name::MethodName;
pub(crate) use parser::PlainParser;
pub(crate) use steps::{Steps, Table};
