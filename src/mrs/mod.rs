//! Minimal Recursion Semantics: reading it off a sign, the VPM, and SimpleMRS.

mod compare;
mod extract;
mod geometry;
mod model;
mod read;
mod vpm;
mod write;

pub(crate) use extract::Extractor;
pub(crate) use geometry::{Cursor, Geometry, Lists};
pub(crate) use model::*;
pub(crate) use vpm::Vpm;
