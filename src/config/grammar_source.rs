//! Everything that a grammar's files say, before any of it is checked or compiled.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::GrammarConfig;
use crate::source::{Diagnostic, Sources, Span};
use crate::tdl::{Definition, LetterSet};

/// What an instance is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Status {
    LexEntry,
    GenericLexEntry,
    Rule,
    LexRule,
    TokenMappingRule,
    LexicalFilteringRule,
    PostGenerationRule,
    TriggerRule,
    IdiomRule,
    /// A parse-node label or meta template.
    Label,
    /// Roots, and any other named structure.
    Other,
}

/// A grammar as read. Definitions are in load order, and a name may be defined more than once.
#[derive(Clone, Debug, Default)]
pub(crate) struct GrammarSource {
    /// The file that loading began with: the one chosen, if a folder was opened.
    pub(crate) entry: PathBuf,
    pub(crate) sources: Sources,
    pub(crate) config: GrammarConfig,
    pub(crate) types: Vec<Arc<Definition>>,
    pub(crate) instances: Vec<(Status, Arc<Definition>)>,
    pub(crate) letter_sets: Vec<LetterSet>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The first place that names a file of types which could not be read.
    pub(crate) lost_types: Option<Span>,
}

/// Why nothing at all could be opened.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("cannot read `{}`: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    #[error("`{}` holds no grammar: no ACE config, LKB script or TDL file was found in it", .0.display())]
    NoGrammar(PathBuf),
}
