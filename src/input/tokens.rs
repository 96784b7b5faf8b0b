//! Splitting a sentence into tokens.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::repp::{Repp, TrackedText};
use super::{InputError, Rewrite};
use crate::config::TokenConfig;
use crate::source::{Diagnostic, Sources};

/// A piece of the input, between two vertices of the token lattice.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Token {
    pub(crate) id: u32,
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// With its accents composed and its case kept.
    pub(crate) form: String,
    /// The characters of the sentence that it comes from.
    pub(crate) from: u32,
    pub(crate) to: u32,
    /// Part-of-speech tags with their probabilities.
    pub(crate) tags: Vec<(String, f64)>,
}

/// A grammar's REPP. With none, tokens are split at blanks.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tokenizer {
    repp: Option<Repp>,
    /// Characters that count as blanks where the REPP does not say what does.
    punctuation: String,
}

impl Tokenizer {
    /// A rule with a mistake is reported and left out.
    pub(crate) fn new(
        config: &TokenConfig,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let repp = (config.repp.as_ref()).map(|files| Repp::read(files, sources, diagnostics));
        let punctuation = config.punctuation.clone().filter(|_| repp.is_none());
        Self {
            repp,
            punctuation: punctuation.unwrap_or_default(),
        }
    }

    /// The tokens of `sentence`, in a row. The rewrites that changed it are added to `trace`.
    pub(crate) fn tokenize(
        &self,
        sentence: &str,
        trace: Option<&mut Vec<Rewrite>>,
    ) -> Result<Vec<Token>, InputError> {
        let mut text = TrackedText::new(sentence.trim_end_matches(['\r', '\n']));
        let mut separators = None;
        if let Some(repp) = &self.repp {
            text = repp.rewrite(text, trace)?;
            separators = repp.separators(text.as_str())?;
        }
        let separators = separators.unwrap_or_else(|| self.blanks(text.as_str()));
        let length = text.as_str().len();
        let starts = std::iter::once(0).chain(separators.iter().map(|gap| gap.end));
        let ends = separators.iter().map(|gap| gap.start).chain([length]);
        let pieces = starts.zip(ends).filter(|(start, end)| start < end);
        let token = |(position, (start, end))| {
            let (from, to) = text.origin(start..end);
            Token {
                id: position as u32,
                start: position,
                end: position + 1,
                form: crate::source::nfc(&text.as_str()[start..end]).into_owned(),
                from,
                to,
                tags: Vec::new(),
            }
        };
        Ok(pieces.enumerate().map(token).collect())
    }

    fn blanks(&self, text: &str) -> Vec<Range<usize>> {
        let is_blank =
            |c: char| (c.is_whitespace() && c != '\u{a0}') || self.punctuation.contains(c);
        let blanks = text.match_indices(is_blank);
        blanks.map(|(at, blank)| at..at + blank.len()).collect()
    }
}
