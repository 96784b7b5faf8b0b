//! Nodes with linked lists of arcs: the layout of Wroblewski, Karttunen and Tomabechi.
//! Each of them puts marks of his own on a node.

use super::method::{Handle, Stop};
use super::plain::Plain;
use super::sheet::Token;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, TypeSystem};

/// No node, or the end of a list of arcs.
pub(super) const NONE: u32 = u32::MAX;
/// In a link to an arc: it is among those that last for one unification.
const TEMPORARY: u32 = 1 << 31;

/// A node, unless it is [`NONE`].
pub(super) fn some(node: u32) -> Option<u32> {
    (node != NONE).then_some(node)
}

#[derive(Clone, Copy)]
pub(super) struct Node<M> {
    pub(super) ty: TypeId,
    pub(super) arcs: u32,
    pub(super) marks: M,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) feature: FeatureId,
    pub(super) value: u32,
    pub(super) next: u32,
}

/// How many nodes and arcs a [`Dag`] had at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) nodes: u32,
    arcs: usize,
}

#[derive(Default)]
pub(super) struct Dag<M> {
    pub(super) nodes: Vec<Node<M>>,
    arcs: Vec<Arc>,
    temporary: Vec<Arc>,
    /// The arcs of the copies under way, innermost last.
    pub(super) pending: Vec<(FeatureId, u32)>,
}

impl<M> std::ops::Index<u32> for Dag<M> {
    type Output = Node<M>;

    #[inline]
    fn index(&self, node: u32) -> &Node<M> {
        &self.nodes[node as usize]
    }
}

impl<M> std::ops::IndexMut<u32> for Dag<M> {
    #[inline]
    fn index_mut(&mut self, node: u32) -> &mut Node<M> {
        &mut self.nodes[node as usize]
    }
}

impl<M: Default> Dag<M> {
    pub(super) fn add_node(&mut self, ty: TypeId) -> u32 {
        let (arcs, marks) = (NONE, M::default());
        self.nodes.push(Node { ty, arcs, marks });
        self.nodes.len() as u32 - 1
    }

    pub(super) fn add_arc(&mut self, node: u32, feature: FeatureId, value: u32) {
        let next = self[node].arcs;
        self[node].arcs = self.arcs.len() as u32;
        self.arcs.push(Arc {
            feature,
            value,
            next,
        });
    }

    /// Adds an arc after the others of `node`, which must be the newest arcs if it has any.
    #[inline]
    pub(super) fn append_arc(&mut self, node: u32, feature: FeatureId, value: u32) {
        let (link, next) = (self.arcs.len() as u32, NONE);
        match self[node].arcs {
            NONE => self[node].arcs = link,
            _ => self.arcs[link as usize - 1].next = link,
        }
        self.arcs.push(Arc {
            feature,
            value,
            next,
        });
    }

    /// Gives `node` the pending arcs from `start` on, in their order.
    pub(super) fn attach(&mut self, node: u32, start: usize) {
        for at in (start..self.pending.len()).rev() {
            let (feature, value) = self.pending[at];
            self.add_arc(node, feature, value);
        }
        self.pending.truncate(start);
    }

    /// The list `next` with one more arc, which lasts until [`Self::drop_temporary`].
    pub(super) fn temporary_arc(&mut self, feature: FeatureId, value: u32, next: u32) -> u32 {
        self.temporary.push(Arc {
            feature,
            value,
            next,
        });
        (self.temporary.len() as u32 - 1) | TEMPORARY
    }

    pub(super) fn drop_temporary(&mut self) {
        self.temporary.clear();
    }

    /// Takes the first arc off a list.
    #[inline]
    pub(super) fn next_arc(&self, list: &mut u32) -> Option<Arc> {
        let arc = match *list {
            NONE => return None,
            link if link & TEMPORARY == 0 => self.arcs[link as usize],
            link => self.temporary[(link ^ TEMPORARY) as usize],
        };
        *list = arc.next;
        Some(arc)
    }

    pub(super) fn list(&self, mut list: u32) -> impl Iterator<Item = Arc> {
        std::iter::from_fn(move || self.next_arc(&mut list))
    }

    #[inline]
    pub(super) fn find(&self, list: u32, feature: FeatureId) -> Option<u32> {
        let arc = self.list(list).find(|arc| arc.feature == feature)?;
        Some(arc.value)
    }

    /// The node at `path`, where `deref` follows forwarding.
    pub(super) fn follow(
        &self,
        root: u32,
        path: &[FeatureId],
        deref: impl Fn(u32) -> u32,
    ) -> Result<u32, Stop> {
        let step = |node, &feature| self.find(self[deref(node)].arcs, feature);
        path.iter().try_fold(root, step).ok_or(Stop::Clash)
    }

    pub(super) fn extent(&self) -> Extent {
        Extent {
            nodes: self.nodes.len() as u32,
            arcs: self.arcs.len(),
        }
    }

    pub(super) fn truncate(&mut self, extent: Extent) {
        self.nodes.truncate(extent.nodes as usize);
        self.arcs.truncate(extent.arcs);
        self.pending.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.arcs[..])
    }

    pub(super) fn load(&mut self, tfs: &Tfs, types: &TypeSystem) -> Result<Handle, Stop> {
        let plain = Plain::spelt_out(tfs, types)?;
        let root = self.nodes.len() as u32;
        for node in plain.nodes() {
            let added = self.add_node(plain.ty(node));
            let features = types.appropriate(plain.ty(node)).iter();
            for (&feature, &value) in features.zip(plain.values(node)).rev() {
                self.add_arc(added, feature, root + value);
            }
        }
        Ok(Handle(root))
    }

    pub(super) fn read(
        &self,
        root: Handle,
        types: &TypeSystem,
        deref: impl Fn(u32) -> u32,
    ) -> Plain {
        Plain::gather(deref(root.0), |node, values| {
            let Node { ty, arcs, .. } = self[node];
            let features = types.appropriate(ty).iter();
            values.extend(features.filter_map(|&feature| self.find(arcs, feature).map(&deref)));
            ty
        })
    }

    /// A list of arcs, for a table's cell.
    pub(super) fn tokens(&self, list: u32) -> impl Iterator<Item = Token> {
        (self.list(list)).map(|arc| Token::Arc(arc.feature, arc.value))
    }
}
