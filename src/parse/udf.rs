//! Derivations in the Unified Derivation Format of [incr tsdb()].

use std::fmt::Write;

use super::chart::{Chart, Origin};
use super::readings::Reading;
use super::tree::Tree;
use crate::grammar::Grammar;
use crate::tfs::{Graph, NodeId, Tfs, deeper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Typed {
    Nothing,
    Entries,
    All,
}

/// Writes the derivations of one chart.
#[derive(Clone, Copy)]
pub(crate) struct Udf<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) chart: &'a Chart,
    /// Whether terminals carry the structures of their tokens.
    pub(crate) tokens: bool,
    /// Which nodes have their type after their name, as in UDX.
    pub(crate) typed: Typed,
}

impl<'a> Udf<'a> {
    /// Plain UDF.
    pub(crate) fn new(grammar: &'a Grammar, chart: &'a Chart) -> Self {
        Self {
            grammar,
            chart,
            tokens: false,
            typed: Typed::Nothing,
        }
    }

    /// The tree, inside the name of its root.
    pub(crate) fn reading(&self, reading: &Reading) -> String {
        let tree = self.tree(&reading.tree);
        match &reading.root {
            Some(root) => format!("({root} {tree})"),
            None => tree,
        }
    }

    pub(crate) fn tree(&self, tree: &Tree) -> String {
        let mut out = String::new();
        self.node(tree, &mut out, 0);
        out
    }

    fn node(&self, tree: &Tree, out: &mut String, depth: u32) {
        let edge = self.chart.edge(tree.edge);
        let (id, name) = (tree.edge.0 + 1, edge.name(self.grammar));
        let _ = write!(out, "({id} {name}");
        if self.typed == Typed::All || self.typed == Typed::Entries && edge.rule().is_none() {
            let _ = write!(
                out,
                "@{}",
                self.grammar.type_name_of(edge.instance(self.grammar))
            );
        }
        let _ = match tree.score {
            0.0 => write!(out, " 0.000000 {} {}", edge.start, edge.end),
            score => write!(out, " {score:.6} {} {}", edge.start, edge.end),
        };
        for daughter in &tree.daughters {
            out.push(' ');
            deeper(depth, |depth| self.node(daughter, out, depth));
        }
        if let Origin::Entry { tokens, .. } = &edge.origin {
            out.push_str(" (");
            push_quoted(&self.chart.form(tokens), out);
            for &token in tokens.iter().filter(|_| self.tokens) {
                if let Some(tfs) = self.chart.token_structures.get(token) {
                    let _ = write!(out, " {token} ");
                    push_quoted(&self.token(tfs), out);
                }
            }
            out.push(')');
        }
        out.push(')');
    }

    fn token(&self, tfs: &Tfs) -> String {
        let mut out = String::new();
        let graph = Graph::of(tfs, self.grammar.types());
        self.value(&graph, Graph::ROOT, &mut Vec::new(), &mut out, 0);
        out
    }

    /// A shared value is written `#1=value` at first, and `#1` after that.
    fn value(
        &self,
        graph: &Graph,
        node: NodeId,
        tagged: &mut Vec<NodeId>,
        out: &mut String,
        depth: u32,
    ) {
        let types = self.grammar.types();
        if graph.is_shared(node) {
            if let Some(tag) = tagged.iter().position(|&seen| seen == node) {
                let _ = write!(out, "#{}", tag + 1);
                return;
            }
            tagged.push(node);
            let _ = write!(out, "#{}=", tagged.len());
        }
        out.push_str(&types.display(graph.ty(node), &self.chart.strings));
        if !graph.arcs(node).is_empty() {
            out.push_str(" [");
            for &(feature, value) in graph.arcs(node) {
                let _ = write!(out, " {} ", types.feature_name(feature));
                deeper(depth, |depth| self.value(graph, value, tagged, out, depth));
            }
            out.push_str(" ]");
        }
    }
}

fn push_quoted(text: &str, out: &mut String) {
    out.push('"');
    for letter in text.chars() {
        if matches!(letter, '"' | '\\') {
            out.push('\\');
        }
        out.push(letter);
    }
    out.push('"');
}
