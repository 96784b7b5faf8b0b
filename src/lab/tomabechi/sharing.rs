//! Structure sharing (Tomabechi 1993, ch. 5), with the safe and unsafe marks of
//! Malouf et al. (Callmeier 2001, §2.9).
//!
//! A rule or constraint can be used twice in one tree, and if both uses shared its nodes
//! they would seem coreferent. So the grammar's nodes are unsafe, and always copied.

use super::Tomabechi;
use crate::lab::bench::Bench;
use crate::lab::dag::NONE;
use crate::lab::method::Handle;

impl<'g> Tomabechi<'g> {
    pub(in crate::lab) fn with_sharing(bench: Bench<'g>) -> Self {
        Self {
            shares: true,
            ..Self::new(bench)
        }
    }

    /// Marks the structure that was loaded last as safe.
    pub(super) fn mark_safe(&mut self, root: Handle) {
        for node in &mut self.dag.nodes[root.index()..] {
            node.marks.safe = true;
        }
    }

    /// Lets a node stand as its own copy if it is safe and unchanged. The copies of
    /// its values are the pending arcs from `start` on.
    pub(super) fn share(&mut self, node: u32, start: usize) -> bool {
        let (marks, stored) = (*self.touch(node), self.dag[node]);
        let copies = self.dag.pending[start..].iter().map(|arc| arc.1);
        let shared = stored.marks.safe
            && marks.ty == stored.ty
            && marks.copy == NONE
            && copies.eq(self.dag.list(stored.arcs).map(|arc| arc.value));
        if shared {
            self.touch(node).copy = node;
            self.dag.pending.truncate(start);
        }
        shared
    }
}
