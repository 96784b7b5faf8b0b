//! One place in the TDL that has a say in a value.

use std::path::Path;
use std::sync::Arc;

use crate::grammar::{Grammar, InstanceId, TYPED};
use crate::hierarchy::TypeId;
use crate::source::Span;

/// The definition that a source lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Type(TypeId),
    Instance(InstanceId),
    /// A term that the user typed.
    Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) owner: Owner,
    /// The owner's name.
    pub(crate) definition: Arc<str>,
    /// The very word. In a typed term its file is [`TYPED`].
    pub(crate) span: Span,
    /// What the definition says, such as `ARG-ST.FIRST.LOCAL.CAT.HEAD.CASE nom`.
    pub(crate) constraint: String,
    /// The type that it gives the value; `None` for a coreference tag.
    pub(crate) gives: Option<TypeId>,
    /// The edges, instances and types through which it arrives, from the outside in.
    pub(crate) trail: Vec<Arc<str>>,
    /// The entry or rule through which it arrives.
    pub(crate) instance: Option<InstanceId>,
    /// In a clash, the operand that brings it: 0 is the outer one, and the parts follow.
    pub(crate) operand: usize,
}

impl Source {
    /// The file and the line, unless the user typed it.
    pub(crate) fn location<'g>(&self, grammar: &'g Grammar) -> Option<(&'g Path, usize)> {
        let (sources, span) = (grammar.sources(), self.span);
        (span.file != TYPED).then(|| (sources.path(span.file), sources.location(span).line))
    }
}
