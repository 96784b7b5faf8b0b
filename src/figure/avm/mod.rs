//! Attribute-value matrices: a whole structure with its names, ready to be drawn or written.

mod folds;
mod latex;
mod layout;
mod map;
mod outline;
mod tdl;
#[cfg(test)]
pub(super) mod tests;
mod text;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use folds::{Extent, Folds, Start};
pub(crate) use layout::{AvmFigure, Part, Spot};
pub(crate) use map::{Path, Routes};

use super::Estimate;
use crate::grammar::Grammar;
use crate::hierarchy::TypeId;
use crate::tfs::{Graph, Strings, Tfs, TypeSystem};

/// A node of an [`Avm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(usize);

impl Node {
    pub(crate) const ROOT: Self = Self(0);
}

/// What a node's type means for the way in which it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Plain,
    Literal,
    AnyList,
    EmptyList,
    Cons,
    DifferenceList,
}

/// The features and types that a grammar's `< >` and `<! !>` stand for.
#[derive(Clone, Debug)]
struct ListNotation {
    first: Arc<str>,
    rest: Arc<str>,
    list: Arc<str>,
    last: Arc<str>,
    kinds: Vec<(TypeId, Kind)>,
}

impl ListNotation {
    fn new(grammar: &Grammar) -> Self {
        let (config, notation) = (grammar.config(), grammar.notation());
        let kinds = [
            (notation.list_type, Kind::AnyList),
            (notation.null_type, Kind::EmptyList),
            (notation.cons_type, Kind::Cons),
            (notation.diff_list_type, Kind::DifferenceList),
        ];
        Self {
            first: config.features.first.as_str().into(),
            rest: config.features.rest.as_str().into(),
            list: config.features.list.as_str().into(),
            last: config.features.last.as_str().into(),
            kinds: kinds
                .into_iter()
                .filter_map(|(ty, kind)| Some((ty?, kind)))
                .collect(),
        }
    }

    fn kind(&self, ty: TypeId) -> Kind {
        match self.kinds.iter().find(|(special, _)| *special == ty) {
            Some(&(_, kind)) => kind,
            None if ty.is_string() => Kind::Literal,
            None => Kind::Plain,
        }
    }
}

#[derive(Debug)]
struct NodeData {
    name: Arc<str>,
    kind: Kind,
    /// It says nothing beyond its type's constraint.
    is_implied: bool,
    arcs: Vec<(Arc<str>, Node)>,
}

/// A structure with all that its types imply. It needs no grammar, so it outlives a recompile.
#[derive(Debug)]
pub(crate) struct Avm {
    nodes: Vec<NodeData>,
    lists: ListNotation,
}

impl Avm {
    pub(crate) fn new(tfs: &Tfs, grammar: &Grammar, strings: &Strings) -> Self {
        let (types, lists) = (grammar.types(), ListNotation::new(grammar));
        let graph = Graph::of(tfs, types);
        let implied = implied_nodes(tfs, &graph, types);
        let (mut names, mut features) = (FxHashMap::default(), FxHashMap::default());
        let nodes = graph.nodes().map(|node| {
            let ty = graph.ty(node);
            let name: &Arc<str> = names
                .entry(ty)
                .or_insert_with(|| types.display(ty, strings).into());
            let arcs = graph.arcs(node).iter().map(|&(feature, value)| {
                let name: &Arc<str> = features
                    .entry(feature)
                    .or_insert_with(|| types.feature_name(feature).into());
                (name.clone(), Node(value.index()))
            });
            NodeData {
                name: name.clone(),
                kind: lists.kind(ty),
                is_implied: implied[node.index()],
                arcs: arcs.collect(),
            }
        });
        Self {
            nodes: nodes.collect(),
            lists,
        }
    }

    /// The number of nodes.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A type's name, or a string in its quotes.
    pub(crate) fn type_name(&self, node: Node) -> &str {
        &self.nodes[node.0].name
    }

    pub(crate) fn arcs(&self, node: Node) -> &[(Arc<str>, Node)] {
        &self.nodes[node.0].arcs
    }

    /// A standalone SVG document of the whole structure.
    pub(crate) fn to_svg(&self) -> String {
        self.figure(&Extent::default(), &Estimate).figure.to_svg()
    }

    fn kind(&self, node: Node) -> Kind {
        self.nodes[node.0].kind
    }

    pub(crate) fn follow(&self, node: Node, feature: &str) -> Option<Node> {
        self.arcs(node)
            .iter()
            .find(|(own, _)| **own == *feature)
            .map(|(_, value)| *value)
    }

    /// The values of two features, if the node has these and no others.
    fn pair(&self, node: Node, one: &str, other: &str) -> Option<(Node, Node)> {
        (self.arcs(node).len() == 2)
            .then(|| self.follow(node, one).zip(self.follow(node, other)))?
    }

    /// The first item and the rest, if the node is a cell of a list and no more.
    fn cons(&self, node: Node) -> Option<(Node, Node)> {
        self.pair(node, &self.lists.first, &self.lists.rest)
    }

    /// How many arcs lead to each node.
    fn references(&self) -> Vec<usize> {
        let mut references = vec![0; self.nodes.len()];
        for (_, value) in self.nodes.iter().flat_map(|node| &node.arcs) {
            references[value.0] += 1;
        }
        references
    }
}

fn implied_nodes(tfs: &Tfs, graph: &Graph, types: &TypeSystem) -> Vec<bool> {
    let mut implied = vec![None; graph.nodes().len()];
    let mut stack = vec![(Graph::ROOT, tfs.root())];
    while let Some((node, stored)) = stack.pop() {
        if implied[node.index()].replace(stored.is_implied()).is_none() {
            let values = graph.arcs(node).iter().zip(stored.arcs(types));
            stack.extend(values.map(|(&(_, value), (_, stored))| (value, stored)));
        }
    }
    implied
        .into_iter()
        .map(|implied| implied == Some(true))
        .collect()
}
