//! Opening a grammar: ACE configs, LKB scripts and PET settings, read into one [`GrammarConfig`].

mod ace;
mod assignments;
mod definitions;
mod entry;
#[cfg(test)]
mod fuzz;
mod grammar_source;
mod lkb;

mod loader;
mod memo;
mod pet;
mod resources;
mod settings;
#[cfg(test)]
mod tests;

pub(crate) use entry::{entry_file, load, reload};
pub(crate) use grammar_source::{GrammarSource, OpenError, Status};
pub(crate) use memo::Memo;
pub(crate) use settings::*;
