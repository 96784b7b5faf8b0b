//! Compiling a grammar's source into an immutable [`Grammar`].
//!
//! Compiling always ends with a grammar. A definition that fails is left out with all that
//! depends on it, and is reported once, at its cause.

mod blame;
mod cascades;
mod compile;
mod declarations;
mod definition;
mod description;
mod expand;
mod features;
mod filters;
mod flat;
mod hints;
mod instances;
mod lexicon;
mod lints;
mod lower;
mod notation;
mod pipeline;
#[cfg(test)]
pub(crate) mod random;
mod rules;
mod term;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod typing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use compile::CompileOptions;
pub(crate) use definition::Definition;
pub(crate) use description::{Action, Op, TYPED, walk};
pub(crate) use filters::{Filters, Signatures, SlotSet};
pub(crate) use instances::{Instance, InstanceId};
pub(crate) use notation::Notation;
pub(crate) use pipeline::Pipeline;
pub(crate) use rules::{Root, Rule, RuleId};

use crate::config::{GrammarConfig, Named, Status};
use crate::hierarchy::{Hierarchy, TypeId};
use crate::source::{Diagnostic, Sources, fold};
use crate::tfs::{FeatureId, Restrictor, Strings, Tfs, TypeSystem, Unifier};
use instances::Instances;
use lexicon::Lexicon;
use typing::Typing;

/// One revision of a grammar. What it builds on demand depends on nothing but itself.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Grammar {
    entry: PathBuf,
    sources: Sources,
    config: GrammarConfig,
    typing: Typing,
    strings: Arc<Strings>,
    instances: Instances,
    lexicon: Lexicon,
    rules: Vec<Rule>,
    roots: Vec<Root>,
    generation_roots: Vec<Root>,
    pipeline: Pipeline,
    filters: filters::Lazy,
    diagnostics: Vec<Diagnostic>,
}

impl Grammar {
    /// The file that loading began with.
    pub(crate) fn entry(&self) -> &Path {
        &self.entry
    }

    pub(crate) fn sources(&self) -> &Sources {
        &self.sources
    }

    pub(crate) fn config(&self) -> &GrammarConfig {
        &self.config
    }

    /// Errors and then warnings, each in the order of the files.
    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn error_count(&self) -> usize {
        self.diagnostics.partition_point(Diagnostic::is_error)
    }

    #[inline]
    pub(crate) fn types(&self) -> &TypeSystem {
        &self.typing.system
    }

    pub(crate) fn hierarchy(&self) -> &Hierarchy {
        self.typing.system.hierarchy()
    }

    pub(crate) fn strings(&self) -> &Arc<Strings> {
        &self.strings
    }

    pub(crate) fn notation(&self) -> Notation {
        self.typing.notation
    }

    /// The top type and GLB types have none.
    pub(crate) fn type_definition(&self, ty: TypeId) -> Option<&Definition> {
        self.typing.definition(ty)
    }

    /// What a type's own definition and addenda say. Its supertypes are steps at the root.
    pub(crate) fn type_description(&self, ty: TypeId) -> &[Op] {
        self.typing.description(ty)
    }

    /// All instances, those that fail included.
    pub(crate) fn instances(&self) -> impl Iterator<Item = (InstanceId, &Instance)> {
        self.instances.ids().zip(&self.instances.all)
    }

    /// The sound instances with this status, in the order of the files.
    pub(crate) fn with_status(&self, status: Status) -> impl Iterator<Item = InstanceId> {
        self.instances.with_status(status)
    }

    pub(crate) fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances.all[id.index()]
    }

    /// The instances with this name: at most one of each status.
    pub(crate) fn instances_named(&self, name: &str) -> &[InstanceId] {
        self.instances.named(&fold(name))
    }

    /// The instance with this name; an entry or a rule before any other.
    pub(crate) fn find_instance(&self, name: &str) -> Option<InstanceId> {
        let named = self.instances_named(name).iter().copied();
        named.min_by_key(|&id| self.instance(id).status)
    }

    pub(crate) fn description(&self, id: InstanceId) -> &[Op] {
        self.instances.description(id)
    }

    /// The type that an instance is declared with, such as an entry's lexical type. If it has
    /// several, it is the first.
    pub(crate) fn type_name_of(&self, id: InstanceId) -> &str {
        let mut first = None;
        walk(self.description(id), |op, path| {
            if let (Action::Type(ty), []) = (op.action(), path)
                && !ty.is_string()
            {
                first.get_or_insert(ty);
            }
        });
        self.hierarchy().name(first.unwrap_or(TypeId::TOP))
    }

    /// The structure of an instance, unless it fails. It is built on first use, and kept.
    pub(crate) fn structure(&self, id: InstanceId) -> Option<&Tfs> {
        (self.instances.built(id))
            .unwrap_or_else(|| self.structure_with(id, &mut Unifier::new(self.types())))
    }

    /// As [`structure`](Self::structure), for a caller that has a unifier.
    pub(crate) fn structure_with(&self, id: InstanceId, unifier: &mut Unifier) -> Option<&Tfs> {
        self.instances.structure(id, unifier)
    }

    /// The words of a lexical entry, as they are written there.
    pub(crate) fn spelling(
        &self,
        entry: InstanceId,
    ) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (self.lexicon.words(entry)).map(|word| self.strings.text(word).unwrap_or_default())
    }

    /// The lexical entries whose last word, the one that inflects, is the folded `word`.
    pub(crate) fn entries_ending_in(&self, word: &str) -> impl Iterator<Item = InstanceId> {
        self.lexicon.ending_in(word, &self.strings)
    }

    /// The first lexical entry that differs from this one in nothing but its own strings.
    pub(crate) fn model_of(&self, entry: InstanceId) -> InstanceId {
        InstanceId(self.lexicon.models[entry.index()])
    }

    /// What `entry` has where its [model](Self::model_of) has `value`.
    pub(crate) fn counterpart(&self, entry: InstanceId, value: TypeId) -> TypeId {
        let model = self.description(self.model_of(entry));
        lexicon::counterpart(value, model, self.description(entry))
    }

    /// Lexical rules and then phrasal ones, by [`RuleId`].
    pub(crate) fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub(crate) fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    #[inline]
    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub(crate) fn find_rule(&self, name: &str) -> Option<RuleId> {
        let name = fold(name);
        self.rule_ids().find(|&id| *self.rule(id).name == *name)
    }

    pub(crate) fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// The quick check and the rule filter. They are worked out on first use, so that
    /// checking a grammar does not wait for them; once there, they are stored with it.
    pub(crate) fn filters(&self) -> &Filters {
        self.filters.get(self)
    }

    /// Those of the features in a setting that the grammar has.
    pub(crate) fn features(&self, names: &[Named]) -> Vec<FeatureId> {
        let known = |named: &Named| self.types().feature(&named.name);
        names.iter().filter_map(known).collect()
    }

    /// Removes the deleted daughters of a phrase, and `everywhere` from every node.
    pub(crate) fn restrictor(&self, everywhere: &[Named]) -> Restrictor {
        let daughters = self.features(&self.config.parsing.deleted_daughters);
        Restrictor::new(self.types(), &daughters, &self.features(everywhere))
    }

    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub(crate) fn generation_roots(&self) -> &[Root] {
        &self.generation_roots
    }

    /// Any instance or type as a start symbol, or why it cannot be one.
    pub(crate) fn root_named(&self, name: &str) -> Result<Root, String> {
        let (name, span) = (fold(name).into_owned(), None);
        let named = Named { name, span };
        match rules::root(&named, &self.typing, &self.instances) {
            Ok(Some(root)) => Ok(root),
            Ok(None) => Err(format!("the definition of the root `{}` fails", named.name)),
            Err(unknown) => {
                let notes = unknown.notes.iter().map(|note| format!("; {}", note.text));
                Err(unknown.message.clone() + &notes.collect::<String>())
            }
        }
    }
}
