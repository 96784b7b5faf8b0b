//! The geometry of AVMs, trees, charts and lattices, with no toolkit; and their export.
//!
//! A layout gives a display list, which the window paints and which is written as SVG.

// Only the window folds, searches and points at figures.
#![cfg_attr(not(feature = "gui"), expect(dead_code, unused_imports))]

mod avm;
mod chart;
mod display;
mod latex;
mod lattice;
mod measure;
mod svg;
mod table;
mod tikz;
mod tree;

pub(crate) use avm::{Avm, AvmFigure, Extent, Folds, Node, Part, Path, Routes, Spot, Start};
pub(crate) use chart::{Bar, BarKind, ChartFigure, chart_figure};
pub(crate) use display::{Area, Figure, Ink, Mark, Panel, Point};
pub(crate) use lattice::{LatticeFigure, LatticeNode, Link};
pub(crate) use measure::{Estimate, Face, Measure, Style, is_cjk};
pub(crate) use table::Table;
pub(crate) use tree::{Tree, TreeLabel, TreeNode};
