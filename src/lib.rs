//! Pleach: a workbench for typed feature structure grammars in TDL, and its engine as a library.
//!
//! Open a [`Grammar`], look up its [`Type`]s and [`Structure`]s, and hand it to a [`Unifier`], a
//! [`Parser`] or a [`Generator`]. The library neither prints nor exits. Depend on it with
//! `default-features = false` to leave the window out.
//!
//! ```
//! let grammar = pleach::Grammar::open("english")?;
//! assert_eq!(grammar.diagnostics().count(), 0);
//!
//! let parse = pleach::Parser::new(&grammar).parse("the dog chases the cats")?;
//! assert_eq!(parse.count(), 1);
//! for reading in parse.readings() {
//!     println!("{}\n{}", reading.derivation, reading.mrs.unwrap_or_default());
//! }
//! # Ok::<(), pleach::Error>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "gui"),
    expect(
        dead_code,
        unused_imports,
        reason = "only the window uses some of the engine"
    )
)]

mod api;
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

pub use api::{
    Clash, Diagnostic, Error, ErrorKind, Generator, Grammar, Limits, Location, Parse, Parser,
    Reading, Realisation, Severity, Source, Structure, Type, Unifier,
};
#[doc(hidden)]
pub use cli::{ace_main, main};
