//! Reading the types at a fixed set of paths in one walk, for the quick check.

use serde::{Deserialize, Serialize};

use super::cell::Cell;
use super::{FeatureId, Node, Place, TypeSystem, Unification};
use crate::hierarchy::TypeId;

/// The most paths in a set.
pub(crate) const LANES: usize = 64;

/// The type at each path of a set; the top type where a structure lacks the path.
pub(crate) type Vector = [TypeId; LANES];

/// A node of a tree of paths, laid out in depth-first order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Step {
    feature: FeatureId,
    /// The number of the path that ends here, if one does.
    lane: u16,
    descendants: u16,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathSet {
    root_lane: Option<u16>,
    steps: Vec<Step>,
}

impl PathSet {
    /// At most [`LANES`] distinct paths. Each has the lane of its position.
    pub(crate) fn new(paths: &[Vec<FeatureId>]) -> Self {
        let lane =
            |path: &[FeatureId]| paths.iter().position(|own| own == path).map(|at| at as u16);
        let mut prefixes: Vec<&[FeatureId]> = (paths.iter())
            .flat_map(|path| (1..=path.len()).map(|length| &path[..length]))
            .collect();
        prefixes.sort_unstable();
        prefixes.dedup();
        let steps = prefixes.iter().enumerate().map(|(at, prefix)| {
            let later = prefixes[at + 1..].iter();
            Step {
                feature: prefix[prefix.len() - 1],
                lane: lane(prefix).unwrap_or(u16::MAX),
                descendants: later.take_while(|path| path.starts_with(prefix)).count() as u16,
            }
        });
        Self {
            root_lane: lane(&[]),
            steps: steps.collect(),
        }
    }

    pub(crate) fn read(&self, node: Node, types: &TypeSystem) -> Vector {
        let mut vector = self.start(node.ty());
        read_stored(&self.steps, node, types, &mut vector);
        vector
    }

    /// As [`read`](Self::read), for a node as it stands in a unification.
    pub(crate) fn read_at(&self, unification: &Unification, place: Place) -> Vector {
        let (place, cell) = unification.resolve(place);
        let mut vector = self.start(cell.ty());
        read_mounted(&self.steps, unification, (place, cell), &mut vector);
        vector
    }

    fn start(&self, root: TypeId) -> Vector {
        let mut vector = [TypeId::TOP; LANES];
        if let Some(lane) = self.root_lane {
            vector[usize::from(lane)] = root;
        }
        vector
    }
}

/// Calls `visit` with the position of each outermost step's feature in a node of type `ty`,
/// and the steps below it. `visit` gives the type of the value.
#[inline(always)]
fn branch(
    mut steps: &[Step],
    (ty, types): (TypeId, &TypeSystem),
    vector: &mut Vector,
    mut visit: impl FnMut(usize, &[Step], &mut Vector) -> TypeId,
) {
    let features = types.appropriate(ty);
    while let [step, later @ ..] = steps {
        let below;
        (below, steps) = later.split_at(usize::from(step.descendants));
        if let Some(position) = types.position_among(features, step.feature) {
            let ty = visit(position, below, vector);
            if let Some(lane) = vector.get_mut(usize::from(step.lane)) {
                *lane = ty;
            }
        }
    }
}

fn read_stored(steps: &[Step], node: Node, types: &TypeSystem, vector: &mut Vector) {
    let Some(node) = node.spelt_out(types) else {
        return;
    };
    branch(
        steps,
        (node.ty(), types),
        vector,
        |position, below, vector| {
            let value = Node::at(node.cells, node.index + 1 + position);
            if !below.is_empty() {
                read_stored(below, value, types, vector);
            }
            value.ty()
        },
    );
}

fn read_mounted(
    steps: &[Step],
    from: &Unification,
    (place, cell): (Place, Cell),
    vector: &mut Vector,
) {
    if !cell.is_header() {
        return read_stored(steps, Node::at(&[cell], 0), from.types, vector);
    }
    let arcs = &from.stored(place)[1..];
    branch(
        steps,
        (cell.ty(), from.types),
        vector,
        |position, below, vector| {
            let value = from.resolve_cell(place.offset(1 + position as i32), arcs[position]);
            if !below.is_empty() {
                read_mounted(below, from, value, vector);
            }
            value.1.ty()
        },
    );
}
