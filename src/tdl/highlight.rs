//! TDL's tokens, as far as a reader of the source needs to tell them apart.

use std::ops::Range;

use super::lexer::{Kind, Lexer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Highlight {
    /// A type's, an instance's or a feature's.
    Name,
    /// The name before `:=` or `:+`.
    Defined,
    Text,
    Docstring,
    Tag,
    Punctuation,
}

/// The tokens of `text`, in order. Between them are only blanks and comments.
pub(crate) fn highlight(text: &str) -> Vec<(Range<usize>, Highlight)> {
    let mut lexer = Lexer::new(text, 0);
    let mut tokens: Vec<(Range<usize>, Highlight)> = Vec::new();
    loop {
        let token = lexer.next_token();
        if let (Kind::Define | Kind::Add, Some((_, before @ Highlight::Name))) =
            (token.kind, tokens.last_mut())
        {
            *before = Highlight::Defined;
        }
        let highlight = match token.kind {
            Kind::End => return tokens,
            Kind::Name => Highlight::Name,
            Kind::String | Kind::Symbol | Kind::Regex | Kind::Unclosed => Highlight::Text,
            Kind::Docstring => Highlight::Docstring,
            Kind::Tag => Highlight::Tag,
            _ => Highlight::Punctuation,
        };
        tokens.push((token.start..token.end, highlight));
    }
}
