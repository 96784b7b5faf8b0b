//! End-to-end tests of the executable.

mod check;
mod generate;
mod lab;
mod limits;
mod parse;
mod sandbox;
mod show;
mod unify;
mod usage;
mod why;
