//! Laying the pieces of a structure over the whole, to see which of their nodes fall where.

use rustc_hash::FxHashSet;

use crate::tfs::{Graph, NodeId};

/// A structure, and the nodes in it that a question is about.
pub(super) struct Overlay<'a> {
    pub(super) whole: &'a Graph,
    targets: Vec<NodeId>,
    /// By node: a target lies at or below it.
    leads: Vec<bool>,
    /// By node: one of the pieces has its very type.
    accounted: Vec<bool>,
}

impl<'a> Overlay<'a> {
    pub(super) fn new(whole: &'a Graph, targets: &[NodeId]) -> Self {
        Self {
            whole,
            targets: targets.to_vec(),
            leads: leading_to(whole, targets),
            accounted: vec![false; whole.nodes().len()],
        }
    }

    pub(super) fn is_target(&self, node: NodeId) -> bool {
        self.targets.contains(&node)
    }

    pub(super) fn leads_to_target(&self, node: NodeId) -> bool {
        self.leads[node.index()]
    }

    pub(super) fn account_for(&mut self, node: NodeId) {
        self.accounted[node.index()] = true;
    }

    /// Whether the node lies above a target, and has a type that no piece has had there.
    pub(super) fn is_unaccounted(&self, node: NodeId) -> bool {
        self.leads_to_target(node) && !self.accounted[node.index()] && !self.is_target(node)
    }

    /// The nodes of `piece` that fall on a target when its root lies at `at`.
    pub(super) fn lay(&mut self, piece: &Graph, at: NodeId) -> Vec<NodeId> {
        let mut inner = Vec::new();
        for (own, node) in pairs(piece, self.whole, at, |node| self.leads[node.index()]) {
            self.accounted[node.index()] |= piece.ty(own) == self.whole.ty(node);
            if self.is_target(node) && !inner.contains(&own) {
                inner.push(own);
            }
        }
        inner
    }

    /// Where a clash has kept two nodes apart, a shared node of a piece falls on both.
    /// If one is a target, so is the other.
    pub(super) fn include_partners<'p>(
        &mut self,
        pieces: impl Iterator<Item = (&'p Graph, NodeId)>,
    ) {
        let shared = pieces.map(|(piece, at)| {
            let mut all = pairs(piece, self.whole, at, |_| true);
            all.retain(|&(own, _)| piece.is_shared(own));
            all.sort_unstable();
            all
        });
        let shared: Vec<_> = shared.collect();
        let groups = (shared.iter()).flat_map(|all| all.chunk_by(|a, b| a.0 == b.0));
        let mut split: Vec<_> = groups.filter(|group| group.len() > 1).collect();
        let touches = |group: &[(NodeId, NodeId)], targets: &[NodeId]| {
            group.iter().any(|(_, node)| targets.contains(node))
        };
        while let Some(at) = split.iter().position(|group| touches(group, &self.targets)) {
            (self.targets).extend(split.swap_remove(at).iter().map(|(_, node)| node));
        }
        self.leads = leading_to(self.whole, &self.targets);
    }
}

/// Where `nodes` of `piece` fall in `whole`, when its root lies at `at`.
pub(super) fn images(piece: &Graph, nodes: &[NodeId], whole: &Graph, at: NodeId) -> Vec<NodeId> {
    let all = pairs(piece, whole, at, |_| true).into_iter();
    let wanted = all.filter(|(own, _)| nodes.contains(own));
    wanted.map(|(_, node)| node).collect()
}

/// Each node of `piece` with each `wanted` node of `whole` that the same path leads to.
fn pairs(
    piece: &Graph,
    whole: &Graph,
    at: NodeId,
    wanted: impl Fn(NodeId) -> bool,
) -> Vec<(NodeId, NodeId)> {
    let mut all = Vec::from_iter(wanted(at).then_some((Graph::ROOT, at)));
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&(own, node)) = all.get(next) {
        for &(feature, inner) in piece.arcs(own) {
            let value = whole.get(node, feature).filter(|&value| wanted(value));
            let pair = value.map(|value| (inner, value));
            all.extend(pair.filter(|&pair| !piece.is_shared(inner) || seen.insert(pair)));
        }
        next += 1;
    }
    all
}

fn leading_to(graph: &Graph, targets: &[NodeId]) -> Vec<bool> {
    let mut leads = vec![false; graph.nodes().len()];
    for target in targets {
        leads[target.index()] = true;
    }
    // Most arcs lead to a later node, so few passes from the end are needed.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for node in (0..leads.len()).rev() {
            let mut values = graph.arcs(NodeId(node as u32)).iter();
            if !leads[node] && values.any(|(_, value)| leads[value.index()]) {
                (leads[node], changed) = (true, true);
            }
        }
    }
    leads
}
