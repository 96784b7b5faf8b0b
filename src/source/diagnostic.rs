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
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance && distance < length)
        .min()
        .map(|(_, candidate)| candidate)
}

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
