//! The one error type.

use crate::generate::GenerateError;
use crate::parse::ParseError;

/// Why there is no answer. It displays as a message for the grammar's user.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`] that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no grammar to open. Mistakes in one that opens are its diagnostics.
    Open,
    /// A term, a sentence or an MRS cannot be used.
    Input,
    /// The sentence has a word that no entry fits.
    UnknownWord,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The grammar has no sentence for the MRS.
    NoRealisation,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(super) fn of_parsing(error: &ParseError) -> Self {
        let kind = match error {
            ParseError::UnknownWords(_) => ErrorKind::UnknownWord,
            ParseError::Input(_) => ErrorKind::Input,
            _ => ErrorKind::Limit,
        };
        Self::new(kind, error)
    }

    pub(super) fn of_generation(error: &GenerateError) -> Self {
        match error {
            GenerateError::Stopped(error) => Self::of_parsing(error),
            GenerateError::Size { .. } => Self::new(ErrorKind::Input, error),
            _ => Self::new(ErrorKind::NoRealisation, error),
        }
    }
}
