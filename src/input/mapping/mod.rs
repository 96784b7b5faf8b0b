//! Chart mapping (Adolphs et al. 2008): rules that rewrite a lattice of feature structures.
//!
//! The one engine maps tokens, filters lexical items and tidies generated sentences.

mod apply;
mod lattice;
mod position;
mod rule;
mod template;
#[cfg(test)]
mod tests;
mod token;

use serde::{Deserialize, Serialize};

use super::InputError;
use crate::config::GrammarConfig;
use crate::source::{Code, Diagnostic, Span};
use crate::tfs::{FeatureId, Strings, Tfs, TypeSystem, Unifier};
use apply::Run;
pub(super) use lattice::close_gaps;
pub(crate) use lattice::{Firing, Item, Lattice};
use rule::Rule;
pub(crate) use rule::as_pattern;
pub(crate) use token::TokenShape;

/// The rules of one phase, in the order in which they apply.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mapping {
    rules: Vec<Rule>,
}

impl Mapping {
    /// Takes each rule's name, place and structure. One with a mistake is reported and left out.
    pub(crate) fn new<'a>(
        rules: impl IntoIterator<Item = (&'a str, Span, &'a Tfs)>,
        types: &TypeSystem,
        strings: &Strings,
        config: &GrammarConfig,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut mapping = Self::default();
        for (name, span, tfs) in rules {
            match Rule::new(name, tfs, types, strings, config) {
                Ok(rule) => mapping.rules.push(rule),
                Err(reason) => {
                    let message = format!("in `{name}`, {reason}");
                    diagnostics.push(Diagnostic::error(Code::MappingRule, message).at(span));
                }
            }
        }
        mapping
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// The name of the rule behind a step of the trace.
    pub(crate) fn rule_name(&self, firing: &Firing) -> &str {
        &self.rules[firing.rule].name
    }

    /// That rule's structure, with the string type in place of its patterns and templates.
    pub(crate) fn rule_tfs(&self, firing: &Firing) -> &Tfs {
        &self.rules[firing.rule].tfs
    }

    /// The items that the rule matched, each with its path in the rule.
    pub(crate) fn matched<'a>(
        &'a self,
        firing: &'a Firing,
    ) -> impl Iterator<Item = (&'a [FeatureId], usize)> {
        let arguments = self.rules[firing.rule].arguments.iter();
        let items = firing.inputs.iter().chain(&firing.context).copied();
        arguments.map(|argument| &argument.path[..]).zip(items)
    }

    /// The path in the rule of one of the firing's outputs.
    pub(crate) fn output_path(&self, firing: &Firing, output: usize) -> &[FeatureId] {
        &self.rules[firing.rule].outputs[firing.slots[output]]
    }

    /// Applies each rule in turn, for as long as it changes anything.
    pub(crate) fn apply(
        &self,
        items: Vec<Item>,
        unifier: &mut Unifier,
        strings: &mut Strings,
    ) -> Result<Lattice, InputError> {
        let mut run = Run::new(Lattice::new(items), unifier, strings);
        let mut next = 0;
        while let Some(rule) = self.rules.get(next) {
            let fired = run.exhaust(next, rule)?;
            let target = rule.jump.as_ref().filter(|_| fired);
            let target =
                target.and_then(|name| self.rules.iter().position(|rule| rule.name == *name));
            next = target.unwrap_or(next + 1);
        }
        Ok(run.lattice)
    }
}
