//! Minimal Recursion Semantics: reading it off a sign, the VPM, and SimpleMRS.

mod compare;
mod extract;
mod geometry;
mod idioms;
mod lines;
mod matcher;
mod model;
mod pattern;
mod read;
mod subsume;
#[cfg(test)]
mod tests;
mod vpm;
mod write;

pub(crate) use extract::Extractor;
pub(crate) use geometry::{Cursor, Geometry, Lists, Path, SKOLEM_FEATURE};
pub(crate) use idioms::Idioms;
pub(crate) use lines::whole_texts;
pub(crate) use matcher::{Match, Subject};
pub(crate) use model::*;
pub(crate) use pattern::MrsPattern;
pub(crate) use subsume::Fit;
pub(crate) use vpm::Vpm;
