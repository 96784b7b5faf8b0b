//! The one selection, and the way that led to it. It is kept by name, so it outlives a recompile.

use std::sync::Arc;

use super::parsed::{Derivation, Parsed};
use crate::config::Status;
use crate::explain::Operand;
use crate::grammar::{Action as Step, Grammar, InstanceId};
use crate::hierarchy::TypeId;
use crate::parse::Tree;

const LONGEST_HISTORY: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Selection {
    #[default]
    Nothing,
    Type(Arc<str>),
    Instance(Status, Arc<str>),
    /// An edge of the current sentence, with one choice among the packed edges below it.
    Edge(Arc<Derivation>),
}

impl Selection {
    pub(crate) fn of_type(grammar: &Grammar, ty: TypeId) -> Self {
        Self::Type(grammar.hierarchy().name(ty).into())
    }

    /// Where browsing begins: at `sign`, or else at the top.
    pub(crate) fn at_first(grammar: &Grammar) -> Self {
        Self::of_type(
            grammar,
            grammar.hierarchy().find("sign").unwrap_or(TypeId::TOP),
        )
    }

    pub(crate) fn of_instance(grammar: &Grammar, id: InstanceId) -> Self {
        let instance = grammar.instance(id);
        Self::Instance(instance.status, (*instance.name).into())
    }

    pub(crate) fn of_tree(parsed: &Parsed, tree: &Tree) -> Self {
        Self::Edge(Arc::new(parsed.derivation(tree)))
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Nothing => "",
            Self::Type(name) | Self::Instance(_, name) => name,
            Self::Edge(derivation) => &derivation.title,
        }
    }

    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Nothing => "",
            Self::Type(_) => "type",
            Self::Edge(_) => "edge",
            Self::Instance(Status::LexEntry, _) => "lexical entry",
            Self::Instance(Status::GenericLexEntry, _) => "generic entry",
            Self::Instance(Status::Rule, _) => "rule",
            Self::Instance(Status::LexRule, _) => "lexical rule",
            Self::Instance(Status::Label, _) => "node label",
            Self::Instance(Status::TriggerRule, _) => "trigger rule",
            Self::Instance(Status::IdiomRule, _) => "idiom rule",
            Self::Instance(Status::Other, _) => "instance",
            Self::Instance(..) => "mapping rule",
        }
    }

    /// The selection's structure, or why it has none.
    pub(crate) fn operand(
        &self,
        grammar: &Grammar,
        parsed: Option<&Parsed>,
    ) -> Result<Operand, String> {
        let name = self.name();
        let found = match self {
            Self::Nothing => {
                return Err("Click a name in the navigator, or an edge in the chart.".to_owned());
            }
            Self::Edge(_) => {
                let operand =
                    parsed.and_then(|parsed| Some(parsed.operand(&self.tree_in(parsed)?)));
                return operand.ok_or_else(|| format!("The current chart has no edge {name}."));
            }
            Self::Type(name) => grammar
                .hierarchy()
                .find(name)
                .map(|ty| Operand::of_type(grammar, ty)),
            Self::Instance(..) => self
                .instance_in(grammar)
                .map(|id| Operand::of_instance(grammar, id)),
        };
        let operand =
            found.ok_or_else(|| format!("This revision of the grammar does not define {name}."))?;
        operand.ok_or_else(|| {
            format!(
                "The definition of {name} fails, or uses one that fails. Problems gives the cause."
            )
        })
    }

    pub(crate) fn tree_in(&self, parsed: &Parsed) -> Option<Tree> {
        let Self::Edge(derivation) = self else {
            return None;
        };
        parsed.find(derivation)
    }

    pub(crate) fn instance_in(&self, grammar: &Grammar) -> Option<InstanceId> {
        let Self::Instance(status, name) = self else {
            return None;
        };
        grammar
            .instances_named(name)
            .iter()
            .copied()
            .find(|&id| grammar.instance(id).status == *status)
    }

    /// The selected type, or the first type that the selected instance names for itself.
    pub(crate) fn type_in(&self, grammar: &Grammar) -> Option<TypeId> {
        if let Self::Type(name) = self {
            return grammar.hierarchy().find(name);
        }
        let id = self.instance_in(grammar)?;
        match grammar.description(id).first().map(|op| op.action()) {
            Some(Step::Type(ty)) if !ty.is_string() => Some(ty),
            _ => grammar.structure(id).map(|tfs| tfs.ty()),
        }
    }
}

#[derive(Default)]
pub(crate) struct History {
    before: Vec<Selection>,
    current: Selection,
    after: Vec<Selection>,
}

impl History {
    pub(crate) fn current(&self) -> &Selection {
        &self.current
    }

    pub(crate) fn select(&mut self, selection: Selection) {
        if selection != self.current {
            let left = std::mem::replace(&mut self.current, selection);
            self.before
                .extend((left != Selection::Nothing).then_some(left));
            self.before
                .drain(..self.before.len().saturating_sub(LONGEST_HISTORY));
            self.after.clear();
        }
    }

    /// Forgets the edges that `parsed` does not have.
    pub(crate) fn keep_edges_of(&mut self, parsed: &Parsed) {
        let is_there = |selection: &Selection| {
            !matches!(selection, Selection::Edge(_)) || selection.tree_in(parsed).is_some()
        };
        self.before.retain(is_there);
        self.after.retain(is_there);
        if !is_there(&self.current) {
            self.current = Selection::Nothing;
        }
    }

    pub(crate) fn can_go_back(&self) -> bool {
        !self.before.is_empty()
    }

    pub(crate) fn can_go_forward(&self) -> bool {
        !self.after.is_empty()
    }

    pub(crate) fn back(&mut self) {
        self.after.extend(
            self.before
                .pop()
                .map(|earlier| std::mem::replace(&mut self.current, earlier)),
        );
    }

    pub(crate) fn forward(&mut self) {
        self.before.extend(
            self.after
                .pop()
                .map(|later| std::mem::replace(&mut self.current, later)),
        );
    }
}
