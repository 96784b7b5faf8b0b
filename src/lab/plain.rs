//! The neutral form through which structures pass between layouts.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::method::Stop;
use crate::hierarchy::TypeId;
use crate::tfs::{Graph, NodeId, Strings, Tfs, TypeSystem, deeper};

/// From this size on, a [`Graph`] is not spelt out in full.
pub(super) const MOST_NODES: usize = 1 << 20;

/// Numbered nodes, of which 0 is the root. It may be cyclic.
///
/// A node has a value for each feature of its type, or else none: it is then lazy, and
/// stands for its type's constraint. A deleted arc has the top type as its value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Plain {
    /// Each node's type, and where its values end.
    nodes: Vec<(TypeId, u32)>,
    values: Vec<u32>,
}

impl Plain {
    /// The nodes that `root` reaches, numbered breadth first, so that equal structures
    /// come out equal. `node` lists a node's values and returns its type.
    pub(super) fn gather(root: u32, mut node: impl FnMut(u32, &mut Vec<u32>) -> TypeId) -> Self {
        let mut plain = Self::default();
        let mut numbers = FxHashMap::from_iter([(root, 0)]);
        let mut queue = vec![root];
        while let Some(&next) = queue.get(plain.nodes.len()) {
            let start = plain.values.len();
            let ty = node(next, &mut plain.values);
            for value in &mut plain.values[start..] {
                *value = *numbers.entry(*value).or_insert_with(|| {
                    queue.push(*value);
                    queue.len() as u32 - 1
                });
            }
            plain.nodes.push((ty, plain.values.len() as u32));
        }
        plain
    }

    /// `tfs` with no lazy node.
    pub(super) fn spelt_out(tfs: &Tfs, types: &TypeSystem) -> Result<Self, Stop> {
        let graph = Graph::of(tfs, types);
        if graph.nodes().len() >= MOST_NODES {
            return Err(Stop::TooLarge);
        }
        let mut unused = graph.nodes().len() as u32..;
        let first_unused = unused.start;
        Ok(Self::gather(0, |node, values| {
            if node >= first_unused {
                return TypeId::TOP;
            }
            let ty = graph.ty(NodeId(node));
            for &feature in types.appropriate(ty) {
                let value = graph.get(NodeId(node), feature).map(|value| value.0);
                values.extend(value.or_else(|| unused.next()));
            }
            ty
        }))
    }

    /// `tfs` with a lazy node wherever one will do, but for the root.
    pub(super) fn lazy(tfs: &Tfs, types: &TypeSystem) -> Self {
        let implied = tfs.root().is_implied().then(|| types.constraint(tfs.ty()));
        let tfs = implied.flatten().unwrap_or(tfs);
        let rows = tfs.rows(types);
        let mut cells = vec![(TypeId::TOP, false); tfs.size()];
        let mut arcs = FxHashMap::default();
        for row in &rows {
            cells[row.cell] = (row.ty, !row.implied);
            if let (Some(parent), Some(feature)) = (row.parent, row.feature) {
                arcs.insert((rows[parent].cell as u32, feature), row.cell as u32);
            }
        }
        let mut unused = tfs.size() as u32..;
        Self::gather(0, |cell, values| {
            let (ty, spelt_out) = cells
                .get(cell as usize)
                .map_or((TypeId::TOP, false), |c| *c);
            for &feature in types.appropriate(ty).iter().filter(|_| spelt_out) {
                let value = arcs.get(&(cell, feature)).copied();
                values.extend(value.or_else(|| unused.next()));
            }
            ty
        })
    }

    pub(super) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.nodes.len() as u32
    }

    pub(super) fn ty(&self, node: u32) -> TypeId {
        self.nodes[node as usize].0
    }

    pub(super) fn values(&self, node: u32) -> &[u32] {
        let before = (node as usize).checked_sub(1);
        let start = before.map_or(0, |before| self.nodes[before].1);
        &self.values[start as usize..self.nodes[node as usize].1 as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.values[..])
    }

    /// For each node, the number of arcs that lead to it.
    pub(super) fn arcs_in(&self) -> Vec<u32> {
        let mut counts = vec![0; self.nodes.len()];
        for &value in &self.values {
            counts[value as usize] += 1;
        }
        counts
    }

    pub(super) fn is_cyclic(&self) -> bool {
        let mut outstanding = self.arcs_in();
        let mut ready = Vec::from_iter((outstanding[0] == 0).then_some(0));
        let mut done = 0;
        while let Some(node) = ready.pop() {
            done += 1;
            for &value in self.values(node) {
                outstanding[value as usize] -= 1;
                ready.extend((outstanding[value as usize] == 0).then_some(value));
            }
        }
        done < self.nodes.len()
    }

    /// The same structure in the core's layout. It must be acyclic.
    pub(super) fn to_tfs(&self) -> Tfs {
        Tfs::assemble(self.nodes.len(), |node| (self.ty(node), self.values(node)))
    }

    /// One line of TDL, in which a cycle is a tag inside its own value.
    pub(super) fn to_tdl(&self, types: &TypeSystem, strings: &Strings) -> String {
        let mut arcs_in = self.arcs_in();
        arcs_in[0] += 1;
        let mut writer = TermWriter {
            plain: self,
            types,
            strings,
            arcs_in,
            tags: FxHashMap::default(),
            text: String::new(),
        };
        writer.term(0, 0);
        writer.text
    }
}

struct TermWriter<'a> {
    plain: &'a Plain,
    types: &'a TypeSystem,
    strings: &'a Strings,
    arcs_in: Vec<u32>,
    tags: FxHashMap<u32, usize>,
    text: String,
}

impl TermWriter<'_> {
    fn term(&mut self, node: u32, depth: u32) {
        if self.arcs_in[node as usize] > 1 {
            let next = self.tags.len() + 1;
            let tag = *self.tags.entry(node).or_insert(next);
            let _ = write!(self.text, "#{tag}");
            if tag != next {
                return;
            }
            self.text += " & ";
        }
        let (ty, values) = (self.plain.ty(node), self.plain.values(node));
        self.text += &self.types.display(ty, self.strings);
        let mut separator = " & [";
        for (&feature, &value) in self.types.appropriate(ty).iter().zip(values) {
            let name = self.types.feature_name(feature);
            let _ = write!(self.text, "{separator} {name} ");
            deeper(depth, |depth| self.term(value, depth));
            separator = ",";
        }
        if !values.is_empty() {
            self.text += " ]";
        }
    }
}
