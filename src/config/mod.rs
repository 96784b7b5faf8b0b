//! Opening a grammar: ACE configs, LKB scripts and PET settings, read into one [`GrammarConfig`].

mod grammar_source;
mod settings;

pub(crate) use grammar_source::{GrammarSource, OpenError, Status};
pub(crate) use settings::*;
