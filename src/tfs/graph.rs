//! A structure spelt out in full, for whatever reads all of it: views, semantics, the lab.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{FeatureId, Node, Tfs, TypeSystem, deeper};
use crate::hierarchy::TypeId;

/// Types that each hold another type twice spell out to exponential size.
/// Past this many nodes, what a type implies stays unsaid.
const MOST_NODES: usize = 1 << 20;

/// A node of a [`Graph`]. Two arcs are coreferent when they lead to the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(crate) u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct GraphNode {
    ty: TypeId,
    arcs: Range<u32>,
    shared: bool,
}

/// Nodes are numbered depth first from the root, so equal structures give equal graphs
/// however they were stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    nodes: Vec<GraphNode>,
    arcs: Vec<(FeatureId, NodeId)>,
}

impl Graph {
    pub(crate) const ROOT: NodeId = NodeId(0);

    pub(crate) fn of(tfs: &Tfs, types: &TypeSystem) -> Self {
        Self::below(tfs.root(), types)
    }

    /// The part of a structure that `node` reaches.
    pub(crate) fn below(node: Node, types: &TypeSystem) -> Self {
        let mut builder = Builder {
            types,
            graph: Self {
                nodes: Vec::new(),
                arcs: Vec::new(),
            },
            seen: FxHashMap::default(),
        };
        builder.add(node, u32::MAX, 0);
        builder.graph
    }

    pub(crate) fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(crate) fn ty(&self, node: NodeId) -> TypeId {
        self.nodes[node.index()].ty
    }

    /// Whether more than one arc leads to `node`.
    pub(crate) fn is_shared(&self, node: NodeId) -> bool {
        self.nodes[node.index()].shared
    }

    /// In ascending order of feature.
    pub(crate) fn arcs(&self, node: NodeId) -> &[(FeatureId, NodeId)] {
        let arcs = &self.nodes[node.index()].arcs;
        &self.arcs[arcs.start as usize..arcs.end as usize]
    }

    pub(crate) fn get(&self, node: NodeId, feature: FeatureId) -> Option<NodeId> {
        let arc = self.arcs(node).iter().find(|arc| arc.0 == feature)?;
        Some(arc.1)
    }

    pub(crate) fn follow(&self, node: NodeId, path: &[FeatureId]) -> Option<NodeId> {
        (path.iter()).try_fold(node, |node, &feature| self.get(node, feature))
    }
}

struct Builder<'t> {
    types: &'t TypeSystem,
    graph: Graph,
    /// Shared cells by their owner (the implied node whose constraint holds them) and index.
    seen: FxHashMap<(u32, usize), NodeId>,
}

impl Builder<'_> {
    fn add(&mut self, node: Node, owner: u32, depth: u32) -> NodeId {
        let id = NodeId(self.graph.nodes.len() as u32);
        if node.cell().is_shared() {
            let first = *self.seen.entry((owner, node.index)).or_insert(id);
            if first != id {
                self.graph.nodes[first.index()].shared = true;
                return first;
            }
        }
        let start = self.graph.arcs.len();
        let spell_out = !node.is_implied() || id.index() < MOST_NODES;
        let arcs = || node.arcs(self.types).take_while(move |_| spell_out);
        (self.graph.arcs).extend(arcs().map(|(feature, _)| (feature, id)));
        self.graph.nodes.push(GraphNode {
            ty: node.ty(),
            arcs: start as u32..self.graph.arcs.len() as u32,
            shared: false,
        });
        let owner = if node.is_implied() { id.0 } else { owner };
        for (at, (_, value)) in (start..).zip(arcs()) {
            self.graph.arcs[at].1 = deeper(depth, |depth| self.add(value, owner, depth));
        }
        id
    }
}
