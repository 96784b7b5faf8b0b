//! TDL, the Type Description Language: from text to a syntax tree.

mod affix;
mod directive;
#[cfg(feature = "gui")]
mod highlight;
mod lexer;
mod parser;
mod recovery;
mod reparse;
mod syntax;
mod template;
mod term;
#[cfg(test)]
mod tests;

#[cfg(feature = "gui")]
pub(crate) use highlight::{Highlight, highlight};
pub(crate) use parser::{Parsed, parse_block, parse_file, parse_term};
pub(crate) use reparse::reparse;
pub(crate) use syntax::*;
pub(crate) use template::Templates;
