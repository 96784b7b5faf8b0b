//! The syntax tree of TDL.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::source::Span;

/// A name and where it is written. Features are in upper case, and all other names are folded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    pub(crate) text: SmolStr,
    pub(crate) span: Span,
}

impl Name {
    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// What a TDL file is a sequence of.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement {
    Definition(Arc<Definition>),
    LetterSet(LetterSet),
    /// `:begin :instance :status rule.`
    Begin {
        kind: BlockKind,
        status: Option<Name>,
        span: Span,
    },
    /// `:end :instance.`
    End {
        kind: BlockKind,
        span: Span,
    },
    /// `:include "file".`
    Include {
        file: String,
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockKind {
    Type,
    Instance,
    /// A block of PET's that does not say what its definitions are, such as `:domain`.
    Other,
}

/// `name := body.` or `name :+ body.`
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    /// Written with `:+`: it adds to an earlier definition.
    pub(crate) addendum: bool,
    pub(crate) body: Conjunction,
    pub(crate) docstring: Option<String>,
    pub(crate) affix: Option<Affix>,
    /// The old annotation `, status: name`.
    pub(crate) status: Option<Name>,
    /// From the name to the final dot.
    pub(crate) span: Span,
    /// It has a syntax error, which has been reported. The body holds only the type names that
    /// were read at its top level before the error.
    pub(crate) broken: bool,
}

/// Terms joined by `&`. It is empty where nothing but a default or a docstring was written.
pub(crate) type Conjunction = Vec<Term>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) kind: TermKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TermKind {
    /// A type's name, folded.
    Type(SmolStr),
    /// `"text"` or `'text`, without quotes and escapes, and with its case kept.
    String(SmolStr),
    /// `^pattern$` as written, with both anchors.
    Regex(SmolStr),
    /// A coreference tag, folded and without its `#`.
    Tag(SmolStr),
    /// `[ A.B value, C value ]`
    Avm(Vec<FeatureValue>),
    /// `< a, b >`, `< a, ... >` or `< a . rest >`
    List {
        items: Vec<Conjunction>,
        tail: ListTail,
    },
    /// `<! a, b !>`
    DiffList(Vec<Conjunction>),
}

/// One line of an AVM. The path is never empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FeatureValue {
    pub(crate) path: Vec<Name>,
    pub(crate) value: Conjunction,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ListTail {
    Closed,
    Open,
    Dotted(Conjunction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum AffixKind {
    Prefix,
    Suffix,
}

/// `%suffix (* s) (!ty !ties)`
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Affix {
    pub(crate) kind: AffixKind,
    /// The stem's pattern and the inflected form's, as written: backslash escapes are left in.
    pub(crate) pairs: Vec<(String, String)>,
    pub(crate) span: Span,
}

/// `%(letter-set (!t bcd))` or `%(wild-card (?v aeiou))`
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LetterSet {
    /// As written, with its `!` or `?`.
    pub(crate) name: String,
    /// Without escapes, and with their case kept.
    pub(crate) letters: Vec<char>,
    pub(crate) span: Span,
}
