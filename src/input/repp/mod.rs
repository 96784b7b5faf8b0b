//! REPP, the regular-expression pre-processor (Dridan and Oepen 2012): rules that rewrite a
//! sentence before it is split into tokens.

mod read;
mod run;
#[cfg(test)]
mod tests;
mod text;

use serde::{Deserialize, Serialize};

use crate::source::Pattern;
use crate::source::Span;
pub(super) use text::TrackedText;

/// A top-level REPP file, with the modules that it calls.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Repp {
    /// The first is the top-level module.
    groups: Vec<Group>,
    separator: Option<Pattern>,
}

/// A rewrite that changed the sentence.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rewrite {
    /// The rule's line, with an arrow for its tabs.
    pub(crate) rule: String,
    pub(crate) span: Span,
    /// The sentence afterwards.
    pub(crate) result: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct GroupId(usize);

/// A module, whose rules run once, or a numbered group, whose rules run until nothing changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Group {
    name: String,
    iterates: bool,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Step {
    Rewrite(Rule, Vec<Replacement>),
    Mask(Rule),
    Call(GroupId),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Rule {
    pattern: Pattern,
    /// The line as people are shown it.
    text: String,
    span: Span,
}

/// A part of a rule's right-hand side.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Replacement {
    Text(String),
    Group(usize),
}
