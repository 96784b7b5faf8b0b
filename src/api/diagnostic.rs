//! Errors and warnings about a grammar.

use std::fmt;
use std::path::PathBuf;

use crate::source::{self, Sources, Span};

/// A mistake in a grammar, or something that looks like one. It displays on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether something was left out of the grammar.
    pub severity: Severity,
    /// The kind of mistake, such as `clash`.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// Cures, and other definitions that are involved.
    pub notes: Vec<String>,
    /// `None` if it concerns the grammar as a whole.
    pub location: Option<Location>,
}

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The definition, and what depends on it, is left out.
    Error,
    /// The grammar is compiled as it is written.
    Warning,
}

/// A place in a grammar's files. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Location {
    /// The path as it follows from the one that was opened.
    pub file: PathBuf,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Diagnostic {
    pub(super) fn new(diagnostic: &source::Diagnostic, sources: &Sources) -> Self {
        let note = |note: &source::Note| match note.span {
            Some(span) => format!("{} ({})", note.text, Location::new(span, sources)),
            None => note.text.clone(),
        };
        Self {
            severity: if diagnostic.is_error() {
                Severity::Error
            } else {
                Severity::Warning
            },
            code: diagnostic.code.name().into(),
            message: diagnostic.message.clone(),
            notes: diagnostic.notes.iter().map(note).collect(),
            location: diagnostic.span.map(|span| Location::new(span, sources)),
        }
    }
}

impl Location {
    pub(super) fn new(span: Span, sources: &Sources) -> Self {
        let source::Location { line, column } = sources.location(span);
        let file = sources.path(span.file).to_owned();
        Self { file, line, column }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(out, "{location}: ")?;
        }
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
        };
        write!(out, "{severity}[{}]: {}", self.code, self.message)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}
