//! Structures that remember how they were made.

use std::sync::Arc;

use super::Combination;
use crate::grammar::{Grammar, InstanceId, Op, Root, RuleId};
use crate::hierarchy::TypeId;
use crate::input::Lattice;
use crate::source::Diagnostic;
use crate::tfs::{Strings, Tfs};

/// A structure with its name and its history. Clones share both.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) name: Arc<str>,
    pub(crate) tfs: Tfs,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Type(TypeId),
    Instance(InstanceId),
    Term(Arc<[Op]>),
    /// The structure is the result of this, less what a restrictor removed.
    Built(Arc<Combination>),
    /// An entry, with the tokens that look-up put into it.
    Word(InstanceId, Arc<[Operand]>),
    /// An item in the history of token mapping.
    Token(Arc<Lattice>, usize),
    Unknown,
}

impl Operand {
    pub(super) fn new(name: &str, tfs: &Tfs, origin: Origin) -> Self {
        let (name, tfs) = (name.into(), tfs.clone());
        Self { name, tfs, origin }
    }

    /// The constraint of a type, unless it fails.
    pub(crate) fn of_type(grammar: &Grammar, ty: TypeId) -> Option<Self> {
        let (name, tfs) = (
            grammar.hierarchy().name(ty),
            grammar.types().constraint(ty)?,
        );
        Some(Self::new(name, tfs, Origin::Type(ty)))
    }

    /// An entry, a rule or any other instance, unless it fails.
    pub(crate) fn of_instance(grammar: &Grammar, id: InstanceId) -> Option<Self> {
        let (name, tfs) = (&grammar.instance(id).name, grammar.structure(id)?);
        Some(Self::new(name, tfs, Origin::Instance(id)))
    }

    pub(crate) fn of_rule(grammar: &Grammar, rule: RuleId) -> Self {
        let rule = grammar.rule(rule);
        Self::new(&rule.name, &rule.tfs, Origin::Instance(rule.instance))
    }

    pub(crate) fn of_root(root: &Root) -> Self {
        let origin = (root.instance).map_or(Origin::Type(root.tfs.ty()), Origin::Instance);
        Self::new(&root.name, &root.tfs, origin)
    }

    /// What a user has typed in TDL. New strings go into `strings`.
    pub(crate) fn of_term(
        grammar: &Grammar,
        text: &str,
        strings: &mut Strings,
    ) -> Result<Self, Box<Diagnostic>> {
        let term = grammar.term(text, strings)?;
        let origin = Origin::Term(term.description.into());
        // A bare type is stored as one cell, in which there would be nothing to step through.
        let constraint = grammar.types().constraint(term.tfs.ty());
        let spelt_out = constraint.filter(|_| term.tfs.root().is_implied());
        Ok(Self::new(
            text.trim(),
            spelt_out.unwrap_or(&term.tfs),
            origin,
        ))
    }

    /// The result of `combination`, which the caller has at hand.
    pub(crate) fn built(name: &str, tfs: &Tfs, combination: Combination) -> Self {
        Self::new(name, tfs, Origin::Built(Arc::new(combination)))
    }

    /// A structure that has no known history.
    pub(crate) fn given(name: &str, tfs: &Tfs) -> Self {
        Self::new(name, tfs, Origin::Unknown)
    }

    /// The unification that made this structure, if one did.
    pub(crate) fn combination(&self) -> Option<&Combination> {
        match &self.origin {
            Origin::Built(combination) => Some(combination),
            _ => None,
        }
    }
}
