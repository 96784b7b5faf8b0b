//! Pleach: a workbench for typed feature structure grammars.

mod cli;
mod config;
mod explain;
mod figure;
mod generate;
mod grammar;
#[cfg(feature = "gui")]
mod gui;
mod hierarchy;
mod input;
mod lab;
mod mrs;
mod parse;
mod profile;
mod source;
mod tdl;
mod tfs;
mod workspace;

#[doc(hidden)]
pub use cli::{ace_main, main};
