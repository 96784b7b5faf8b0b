//! The edges of a chart as operands, each with the unifications that built it.

use super::operand::Origin;
use super::{Combination, Operand, tokens};
use crate::grammar::Grammar;
use crate::parse::{self, Chart, Edge, EdgeId, Tree, apply_rule};
use crate::tfs::{Restrictor, Unifier, deeper};

impl Operand {
    /// A node of a reading, with the daughters that it has there.
    /// Its [`combination`](Self::combination) replays it.
    pub(crate) fn of_tree(grammar: &Grammar, chart: &Chart, tree: &Tree) -> Self {
        Rebuilder::new(grammar, chart).operand(tree)
    }
}

/// Builds the whole structures that the chart keeps only in restricted form.
pub(super) struct Rebuilder<'a> {
    grammar: &'a Grammar,
    chart: &'a Chart,
    unifier: Unifier<'a>,
    restrictor: Restrictor,
    /// The first edge that has failed on something that the packing restrictor hid.
    pub(super) failed: Option<EdgeId>,
}

impl<'a> Rebuilder<'a> {
    pub(super) fn new(grammar: &'a Grammar, chart: &'a Chart) -> Self {
        Self {
            grammar,
            chart,
            unifier: Unifier::new(grammar.types()),
            restrictor: grammar.restrictor(&[]),
            failed: None,
        }
    }

    pub(super) fn operand(&mut self, tree: &Tree) -> Operand {
        self.below(tree, 0)
    }

    fn origin_of_word(&self, edge: &Edge) -> Origin {
        match (&edge.origin, &self.chart.preparation.token_mapping) {
            (parse::Origin::Entry { entry, tokens }, Some(lattice)) => {
                let places = lattice.survivors();
                let token = |&at: &usize| tokens::token(lattice, places[at]);
                Origin::Word(*entry, tokens.iter().map(token).collect())
            }
            _ => Origin::Instance(edge.instance(self.grammar)),
        }
    }

    fn below(&mut self, tree: &Tree, depth: u32) -> Operand {
        let (grammar, edge) = (self.grammar, self.chart.edge(tree.edge));
        let name = edge.name(grammar);
        let Some(rule) = edge.rule() else {
            return Operand::new(name, &edge.tfs, self.origin_of_word(edge));
        };
        let daughters = (tree.daughters.iter())
            .map(|daughter| deeper(depth, |depth| self.below(daughter, depth)));
        let combination = Combination::rule(grammar, rule, daughters.collect());
        if edge.lexical {
            return Operand::built(name, &edge.tfs, combination);
        }
        let parts = (combination.parts.iter()).map(|part| (&part.path, &part.operand.tfs));
        let mut unification = self.unifier.begin();
        let whole = apply_rule(&mut unification, &combination.outer.tfs, parts)
            .and_then(|mother| unification.copy(mother, &self.restrictor));
        drop(unification);
        if whole.is_err() {
            self.failed.get_or_insert(tree.edge);
        }
        Operand::built(name, whole.as_ref().unwrap_or(&edge.tfs), combination)
    }
}
