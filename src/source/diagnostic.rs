//! Errors and warnings about a grammar, as data.

use serde::{Deserialize, Serialize};

use super::{Code, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// A further remark on a diagnostic: a cure, or another place that is involved.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Note {
    pub(crate) text: String,
    pub(crate) span: Option<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
    pub(crate) notes: Vec<Note>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: Code, message: impl Into<String>) -> Self {
        Self {
            severity,
            code,
            message: message.into(),
            span: None,
            notes: Vec::new(),
        }
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message)
    }

    /// Places the diagnostic. Takes a `Span` or an `Option<Span>`.
    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        self.span = span.into();
        self
    }

    pub(crate) fn note(self, text: impl Into<String>) -> Self {
        self.note_at(text, None)
    }

    pub(crate) fn note_at(
        mut self,
        text: impl Into<String>,
        span: impl Into<Option<Span>>,
    ) -> Self {
        self.notes.push(Note {
            text: text.into(),
            span: span.into(),
        });
        self
    }

    /// Adds "did you mean …?" if there is a suggestion.
    pub(crate) fn did_you_mean(self, suggestion: Option<&str>) -> Self {
        match suggestion {
            Some(name) => self.note(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The candidate that `name` is most likely a misspelling of, if any is near enough.
///
/// Ties go to the first in alphabetical order, so the order of the candidates does not matter.
pub(crate) fn suggest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = name.chars().count();
    let tolerance = (length / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name)
        .filter_map(|candidate| Some((distance_within(name, candidate, tolerance)?, candidate)))
        .filter(|&(distance, _)| distance < length)
        .min()
        .map(|(_, candidate)| candidate)
}

/// The number of slips between two names, if it is at most `tolerance`.
pub(crate) fn distance_within(a: &str, b: &str, tolerance: usize) -> Option<usize> {
    // A slip changes the length by one at most, and loses one letter at most. That rules out most pairs quickly.
    let outline = |text: &str| {
        text.chars()
            .fold((0usize, 0u64), |(length, letters), letter| {
                (length + 1, letters | 1 << (letter as u32 % 64))
            })
    };
    if a.len().abs_diff(b.len()) > tolerance * char::MAX.len_utf8() {
        return None;
    }
    let ((a_length, a_letters), (b_length, b_letters)) = (outline(a), outline(b));
    let lost = (a_letters & !b_letters)
        .count_ones()
        .max((b_letters & !a_letters).count_ones());
    let is_possible =
        a_length.abs_diff(b_length).max(lost as usize) <= tolerance && a_length <= LONGEST_NAME;
    is_possible
        .then(|| strsim::osa_distance(a, b))
        .filter(|&distance| distance <= tolerance)
}

/// Comparing takes quadratic time, and nobody types a longer name.
const LONGEST_NAME: usize = 200;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_name_is_suggested_and_a_far_one_is_not() {
        let names = ["noun-lex", "verb-lex", "a"];
        assert_eq!(suggest("nuon-lex", names), Some("noun-lex"));
        assert_eq!(suggest("adverb", names), None);
        assert_eq!(suggest("b", names), None);
    }
}
