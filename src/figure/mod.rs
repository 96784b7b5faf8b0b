//! The geometry of AVMs, trees, charts and lattices, with no toolkit; and their export.
//!
//! A layout gives a [`Figure`], a display list that the window paints and that is written as SVG.

mod avm;
mod chart;
mod display;
mod latex;
mod lattice;
mod measure;
mod svg;
mod table;
mod tree;

pub(crate) use avm::{Avm, ListNotation};
pub(crate) use measure::Estimate;
pub(crate) use table::Table;
