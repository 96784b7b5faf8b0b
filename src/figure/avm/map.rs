//! Finding one's way in an AVM: from paths to nodes, and from nodes to their areas.

use std::collections::VecDeque;
use std::sync::Arc;

use super::layout::{AvmFigure, Part};
use super::outline::{Place, PlaceId};
use super::{Avm, Node};
use crate::figure::display::Area;

/// The features that lead from the root to a value.
pub(crate) type Path = Vec<Arc<str>>;

/// A node's shortest path, hashed: a name for it that outlives a recompile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NodeName(u64);

/// The shortest path to every node of an AVM.
pub(crate) struct Routes {
    from: Vec<Option<(Node, Arc<str>)>>,
    names: Vec<NodeName>,
    /// The nodes that the root reaches, nearest first.
    nearest_first: Vec<Node>,
}

impl Routes {
    pub(crate) fn new(avm: &Avm) -> Self {
        let count = avm.nodes.len();
        let mut routes = Self {
            from: vec![None; count],
            names: vec![NodeName::default(); count],
            nearest_first: Vec::new(),
        };
        let mut queue = VecDeque::from([Node::ROOT]);
        while let Some(node) = queue.pop_front() {
            routes.nearest_first.push(node);
            for (feature, value) in avm.arcs(node) {
                if *value != Node::ROOT && routes.from[value.0].is_none() {
                    let seed = routes.names[node.0].0;
                    routes.names[value.0] = NodeName(xxhash_rust::xxh3::xxh3_64_with_seed(
                        feature.as_bytes(),
                        seed,
                    ));
                    routes.from[value.0] = Some((node, feature.clone()));
                    queue.push_back(*value);
                }
            }
        }
        routes
    }

    pub(super) fn nearest_first(&self) -> &[Node] {
        &self.nearest_first
    }

    /// Whether the shortest path to `node` comes through one of `parents`.
    pub(super) fn is_below(&self, node: Node, parents: &[Node]) -> bool {
        self.from[node.0]
            .as_ref()
            .is_some_and(|(parent, _)| parents.contains(parent))
    }

    pub(super) fn name(&self, node: Node) -> NodeName {
        self.names[node.0]
    }

    pub(crate) fn path(&self, node: Node) -> Path {
        let arcs = std::iter::successors(self.from[node.0].as_ref(), |(above, _)| {
            self.from[above.0].as_ref()
        });
        let mut path: Path = arcs.map(|(_, feature)| feature.clone()).collect();
        path.reverse();
        path
    }

    /// The values that `query` names, nearest first: by the end of a path such as `HEAD.CASE`,
    /// whose last feature may be incomplete, or by a part of their type's name.
    pub(crate) fn search(&self, avm: &Avm, query: &str) -> Vec<Path> {
        const MOST: usize = 500;
        let query = query.trim().to_lowercase();
        let steps: Vec<_> = query
            .split(['.', '|', ' '])
            .filter(|step| !step.is_empty())
            .collect();
        let Some((last, leading)) = steps.split_last() else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for &start in &self.nearest_first {
            let mut tail = Path::new();
            let end = leading.iter().try_fold(start, |node, step| {
                let (feature, value) = avm
                    .arcs(node)
                    .iter()
                    .find(|(feature, _)| feature.to_lowercase() == *step)?;
                tail.push(feature.clone());
                Some(*value)
            });
            for (feature, value) in end.map_or(&[][..], |end| avm.arcs(end)) {
                let by_feature = feature.to_lowercase().starts_with(last);
                let by_type =
                    leading.is_empty() && avm.type_name(*value).to_lowercase().contains(last);
                if (by_feature || by_type) && found.len() < MOST {
                    found.push([self.path(start), tail.clone(), vec![feature.clone()]].concat());
                }
            }
        }
        found
    }
}

impl Avm {
    /// The root and the nodes along `path`, as far as it exists.
    pub(crate) fn along(&self, path: &[Arc<str>]) -> Vec<Node> {
        let mut nodes = vec![Node::ROOT];
        nodes.extend(path.iter().scan(Node::ROOT, |node, feature| {
            *node = self.follow(*node, feature)?;
            Some(*node)
        }));
        nodes
    }

    pub(crate) fn at(&self, path: &[Arc<str>]) -> Option<Node> {
        self.along(path).get(path.len()).copied()
    }

    /// The shortest paths at which `self` has another type than `other`, or a feature that
    /// `other` lacks, or at which only one of the two shares its value with an earlier path.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Node> {
        let mut partners = vec![None; self.nodes.len()];
        let mut taken = vec![false; other.nodes.len()];
        let mut different = Vec::new();
        let mut queue = VecDeque::from([(Node::ROOT, Node::ROOT)]);
        while let Some((mine, theirs)) = queue.pop_front() {
            if let Some(partner) = partners[mine.0] {
                different.extend((partner != theirs).then_some(mine));
                continue;
            }
            partners[mine.0] = Some(theirs);
            if std::mem::replace(&mut taken[theirs.0], true)
                || self.type_name(mine) != other.type_name(theirs)
            {
                different.push(mine);
            }
            for (feature, value) in self.arcs(mine) {
                match other.follow(theirs, feature) {
                    Some(counterpart) => queue.push_back((*value, counterpart)),
                    None => different.push(*value),
                }
            }
        }
        different.sort_by_key(|node| node.0);
        different.dedup();
        different
    }
}

impl AvmFigure {
    pub(crate) fn place(&self, place: PlaceId) -> &Place {
        &self.places[place.0]
    }

    pub(crate) fn path(&self, place: PlaceId) -> Path {
        let arcs = std::iter::successors(self.place(place).from.as_ref(), |(above, _)| {
            self.place(*above).from.as_ref()
        });
        let mut path: Path = arcs.map(|(_, feature)| feature.clone()).collect();
        path.extend(self.top.iter().rev().cloned());
        path.reverse();
        path
    }

    /// Whether the last feature of `path` is drawn.
    pub(crate) fn shows(&self, avm: &Avm, path: &[Arc<str>]) -> bool {
        let Some((feature, above)) = path.split_last() else {
            return true;
        };
        let node = avm.at(above);
        self.places
            .iter()
            .filter_map(|place| place.from.as_ref())
            .any(|(from, own)| own == feature && Some(self.place(*from).node) == node)
    }

    /// Where the value at `path` is drawn, with its feature; if it is folded away or is the
    /// cell of a list, where the nearest value around it is drawn.
    pub(crate) fn locate(&self, avm: &Avm, path: &[Arc<str>]) -> Option<Area> {
        let nodes = avm.along(path);
        (0..nodes.len()).rev().find_map(|depth| {
            let arrives = |place: &Place| match (&place.from, depth.checked_sub(1)) {
                (Some((above, feature)), Some(up)) => {
                    self.place(*above).node == nodes[up] && *feature == path[up]
                }
                (from, _) => from.is_none() && depth == self.top.len(),
            };
            let place = PlaceId(self.places.iter().position(arrives)?);
            let area = |part| {
                self.spots
                    .iter()
                    .find(|spot| spot.place == place && spot.part == part)
                    .map(|spot| spot.area)
            };
            let whole = area(Part::Whole)?;
            let left = area(Part::Feature).map_or(whole.left, |feature| feature.left);
            Some(Area {
                left,
                width: whole.right() - left,
                ..whole
            })
        })
    }
}
