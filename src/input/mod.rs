//! From a sentence's characters to what the lexicon is asked for: tokens, and the stems in them.

mod mapping;
mod repp;
mod spelling;
mod tokens;
mod yy;

pub(crate) use mapping::{Item, Lattice, Mapping, TokenShape, as_pattern};
pub(crate) use repp::Rewrite;
pub(crate) use spelling::{Analysis, Morphology, SpellingRule};
pub(crate) use tokens::{Token, Tokenizer};
pub(crate) use yy::read_yy;

/// Why a sentence cannot be made ready for parsing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum InputError {
    #[error("the tokeniser's group `{0}` never comes to an end")]
    EndlessGroup(String),
    #[error("the tokeniser's rule `{0}` makes the sentence grow without end")]
    EndlessGrowth(String),
    #[error("the mapping rule `{0}` never comes to an end")]
    EndlessMapping(String),
    #[error("the token `{0}` does not fit the grammar's token type")]
    TokenStructure(String),
    #[error("the pattern of `{rule}` cannot be run: {reason}")]
    Pattern { rule: String, reason: String },
    #[error("the spelling rules take `{word}` apart in more than {limit} ways")]
    TooManyAnalyses { word: String, limit: usize },
}
