//! End-to-end tests of the executable.

mod check;
mod limits;
mod parse;
mod sandbox;
mod show;
mod usage;
