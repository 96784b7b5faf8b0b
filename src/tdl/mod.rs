//! TDL, the Type Description Language: from text to a syntax tree.

mod syntax;

pub(crate) use syntax::*;
