//! A chart as a model sees it, and the scores of its trees.

use std::sync::Arc;

use smallvec::SmallVec;

use super::model::{Ancestors, Label, Model, Score};
use crate::grammar::Grammar;
use crate::parse::{Chart, Edge, EdgeId, Origin, Tree};
use crate::tfs::deeper;

#[derive(Debug)]
pub(super) struct Labels {
    pub(super) model: Arc<Model>,
    /// For each edge: its own label, and that of its word if it is an entry.
    edges: Vec<(Label, Label)>,
}

impl Labels {
    pub(super) fn new(model: &Arc<Model>, grammar: &Grammar, chart: &Chart) -> Self {
        let labels = |edge: &Edge| match &edge.origin {
            Origin::Rule { .. } => (model.label(edge.name(grammar)), Label::UNKNOWN),
            Origin::Entry { entry, tokens } => {
                let name = if model.names_entries() {
                    edge.name(grammar)
                } else {
                    grammar.type_name_of(*entry)
                };
                (model.label(name), model.word(&chart.form(tokens)))
            }
        };
        Self {
            model: model.clone(),
            edges: chart.edges.iter().map(labels).collect(),
        }
    }

    pub(super) fn of(&self, edge: EdgeId) -> Label {
        self.edges[edge.index()].0
    }

    /// Scores a whole tree, and writes at each node the sum of its own features and those below it.
    pub(super) fn score_tree(&self, tree: &mut Tree) -> Score {
        self.score_below(tree, &self.model.above_top(), 0)
    }

    pub(super) fn score_below(&self, tree: &mut Tree, ancestors: &Ancestors, depth: u32) -> Score {
        let (label, word) = self.edges[tree.edge.index()];
        let mut daughters: SmallVec<[Label; 2]> = tree
            .daughters
            .iter()
            .map(|daughter| self.of(daughter.edge))
            .collect();
        if daughters.is_empty() {
            daughters.push(word);
        }
        let mut score = self.model.score(ancestors, label, &daughters);
        let ancestors = self.model.below(ancestors, label);
        for daughter in &mut tree.daughters {
            score = score + deeper(depth, |depth| self.score_below(daughter, &ancestors, depth));
        }
        tree.score = score.value();
        score
    }
}
