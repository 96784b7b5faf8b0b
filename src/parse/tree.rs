//! Derivation trees, and the whole structures of their nodes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, EdgeId};
use super::worker::apply_rule;
use crate::grammar::Grammar;
use crate::mrs::{Mrs, Predication};
use crate::tfs::{Restrictor, Tfs, Unifier, deeper};

/// The structures of subtrees are kept for the next tree, up to this many bytes.
const KEPT_BYTES: usize = 32 << 20;

/// An edge, with one choice among the packed edges at each place below it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree {
    pub(crate) edge: EdgeId,
    pub(crate) daughters: Vec<Tree>,
    /// By the ranking model; 0 with none.
    pub(crate) score: f64,
}

impl Tree {
    pub(crate) fn new(edge: EdgeId, daughters: Vec<Tree>) -> Self {
        Self {
            edge,
            daughters,
            score: 0.0,
        }
    }
}

impl Chart {
    /// The tree of an edge with its own daughters, and none that are packed into them.
    pub(crate) fn tree(&self, edge: EdgeId) -> Tree {
        self.tree_below(edge, 0)
    }

    fn tree_below(&self, edge: EdgeId, depth: u32) -> Tree {
        let daughters = self.edge(edge).daughters().iter();
        let below = |&daughter| deeper(depth, |depth| self.tree_below(daughter, depth));
        Tree::new(edge, daughters.map(below).collect())
    }
}

/// Builds the structures of trees, and each subtree that they share once.
pub(crate) struct Signs<'a> {
    grammar: &'a Grammar,
    chart: &'a Chart,
    unifier: Unifier<'a>,
    restrictor: Restrictor,
    /// A subtree is known by its edge and by the numbers of its daughters in `built`.
    known: FxHashMap<(EdgeId, SmallVec<[u32; 2]>), u32>,
    built: Vec<Tfs>,
    bytes: usize,
}

impl<'a> Signs<'a> {
    pub(crate) fn new(grammar: &'a Grammar, chart: &'a Chart) -> Self {
        Self {
            grammar,
            chart,
            unifier: Unifier::new(grammar.types()),
            restrictor: grammar.restrictor(&[]),
            known: FxHashMap::default(),
            built: Vec::new(),
            bytes: 0,
        }
    }

    /// The structure at the top of a tree, less its deleted daughters. A reading always has one.
    pub(crate) fn of(&mut self, tree: &Tree) -> Option<Tfs> {
        if self.bytes > KEPT_BYTES {
            self.known.clear();
            self.built.clear();
            self.bytes = 0;
        }
        let number = self.build(tree, 0)?;
        Some(self.built[number as usize].clone())
    }

    /// `None` if the grammar has no semantics.
    pub(crate) fn mrs(&mut self, tree: &Tree) -> Option<Mrs> {
        let (grammar, sign) = (self.grammar, self.of(tree)?);
        let mut mrs =
            (grammar.pipeline().extractor).extract(&sign, grammar.types(), &self.chart.strings)?;
        // Other tools compare predicates byte by byte with those of their own profiles.
        for Predication { predicate, .. } in &mut mrs.rels {
            if let Some(written) = grammar.sources().as_written(&predicate.name) {
                predicate.name = written.into();
            }
        }
        Some(mrs)
    }

    fn build(&mut self, tree: &Tree, depth: u32) -> Option<u32> {
        let edge = self.chart.edge(tree.edge);
        let is_whole = edge.lexical || self.chart.whole.contains(&tree.edge);
        let rule = edge.rule().filter(|_| !is_whole);
        let daughters = tree.daughters.iter().filter(|_| rule.is_some());
        let daughters =
            daughters.map(|daughter| deeper(depth, |depth| self.build(daughter, depth)));
        let key = (tree.edge, daughters.collect::<Option<SmallVec<_>>>()?);
        if let Some(&number) = self.known.get(&key) {
            return Some(number);
        }
        let tfs = match rule.map(|rule| self.grammar.rule(rule)) {
            None => edge.tfs.clone(),
            Some(rule) => {
                let daughters = key.1.iter().map(|&number| &self.built[number as usize]);
                let mut unification = self.unifier.begin();
                let mother = apply_rule(
                    &mut unification,
                    &rule.tfs,
                    rule.daughters.iter().zip(daughters),
                );
                unification.copy(mother.ok()?, &self.restrictor).ok()?
            }
        };
        self.bytes += tfs.bytes();
        self.known.insert(key, self.built.len() as u32);
        self.built.push(tfs);
        Some(self.built.len() as u32 - 1)
    }
}
