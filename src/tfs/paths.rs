//! Reading the types at a fixed set of paths in one walk, for the quick check.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::cell::Cell;
use super::slots::Resolved;
use super::{FeatureId, Node, Place, TypeSystem, Unification};
use crate::hierarchy::TypeId;

/// The most paths in a set.
pub(crate) const LANES: usize = 64;

/// The type at each path of a set; the top type where a structure lacks the path.
pub(crate) type Vector = [TypeId; LANES];

/// A vector with room for the types on the way, which no lane wants.
type Lanes = [TypeId; 2 * LANES];

/// An arc of the tree of paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Step {
    /// Its feature's place in a row of `offsets`.
    column: u32,
    /// The number of the path that ends here, or [`LANES`] if none does.
    lane: u32,
    onward: Box<[Step]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathSet {
    root: Step,
    /// For each type, where its row of `offsets` starts; 0 if it has no feature of any path.
    rows: Vec<u32>,
    /// How far the arc of each column's feature lies from a header; 0 if there is none.
    offsets: Vec<u16>,
}

impl Step {
    /// The step to the end of `prefix`, with all that go on from there.
    fn to(prefix: &[FeatureId], paths: &[Vec<FeatureId>], columns: &[FeatureId]) -> Self {
        let mut longer: Vec<_> = (paths.iter().filter(|path| path.starts_with(prefix)))
            .filter_map(|path| path.get(..=prefix.len()))
            .collect();
        longer.sort_unstable();
        longer.dedup();
        let column = |feature| columns.partition_point(|own| own < feature);
        Self {
            column: prefix.last().map_or(0, column) as u32,
            lane: paths
                .iter()
                .position(|path| path == prefix)
                .unwrap_or(LANES) as u32,
            onward: (longer.iter().map(|next| Self::to(next, paths, columns))).collect(),
        }
    }

    #[inline(always)]
    fn note(&self, ty: TypeId, lanes: &mut Lanes) {
        lanes[self.lane as usize % (2 * LANES)] = ty;
    }
}

impl PathSet {
    /// At most [`LANES`] distinct paths. Each has the lane of its position.
    pub(crate) fn new(paths: &[Vec<FeatureId>], types: &TypeSystem) -> Self {
        let mut columns = paths.concat();
        columns.sort_unstable();
        columns.dedup();
        let mut offsets = vec![0; columns.len()];
        let mut row_of_shape = FxHashMap::default();
        for shape in types.distinct_shapes() {
            let features = &types.shape_features[shape.range()];
            let offset = |feature| u16::try_from(features.binary_search(feature).ok()? + 1).ok();
            if columns.iter().any(|feature| offset(feature).is_some()) {
                row_of_shape.insert(shape, offsets.len() as u32);
                offsets.extend(columns.iter().map(|feature| offset(feature).unwrap_or(0)));
            }
        }
        let row = |ty| row_of_shape.get(&types.shape(ty)).copied().unwrap_or(0);
        Self {
            root: Step::to(&[], paths, &columns),
            rows: types.hierarchy().types().map(row).collect(),
            offsets,
        }
    }

    pub(crate) fn read(&self, node: Node, types: &TypeSystem) -> Vector {
        let mut reader = self.reader(types);
        reader.stored(&self.root, node.cells, node.index, node.cell());
        reader.vector()
    }

    /// As [`read`](Self::read), for a node as it stands in a unification.
    pub(crate) fn read_at(&self, unification: &Unification, place: Place) -> Vector {
        let mut reader = self.reader(unification.types);
        reader.mounted(&self.root, unification, unification.slots.resolve(place));
        reader.vector()
    }

    fn reader<'a>(&'a self, types: &'a TypeSystem) -> Reader<'a> {
        Reader {
            rows: &self.rows,
            offsets: &self.offsets,
            types,
            lanes: [TypeId::TOP; 2 * LANES],
        }
    }
}

struct Reader<'a> {
    rows: &'a [u32],
    offsets: &'a [u16],
    types: &'a TypeSystem,
    lanes: Lanes,
}

impl<'a> Reader<'a> {
    fn vector(&self) -> Vector {
        std::array::from_fn(|lane| self.lanes[lane])
    }

    /// Notes the type that a step has led to, and gives its offsets if the walk goes on.
    #[inline(always)]
    fn arrive(&mut self, step: &Step, ty: TypeId) -> Option<&'a [u16]> {
        step.note(ty, &mut self.lanes);
        if step.onward.is_empty() {
            return None;
        }
        let row = *self.rows.get(ty.index()).filter(|&&row| row != 0)?;
        self.offsets.get(row as usize..)
    }

    #[inline(always)]
    fn stored(&mut self, step: &Step, cells: &'a [Cell], index: usize, cell: Cell) {
        let Some(row) = self.arrive(step, cell.ty()) else {
            return;
        };
        if cell.is_header() {
            self.below_stored(step, row, cells, index);
        } else {
            self.below_implied(step, row, cell.ty());
        }
    }

    #[inline(always)]
    fn below_implied(&mut self, step: &Step, row: &[u16], ty: TypeId) {
        if let Some(constraint) = self.types.constraint(ty) {
            self.below_stored(step, row, &constraint.cells, 0);
        }
    }

    fn below_stored(&mut self, step: &Step, row: &[u16], cells: &'a [Cell], header: usize) {
        for step in &step.onward {
            let offset = usize::from(row[step.column as usize]);
            if offset != 0 {
                let value = Node::at(cells, header + offset);
                self.stored(step, cells, value.index, value.cell());
            }
        }
    }

    #[inline(always)]
    fn mounted(&mut self, step: &Step, from: &Unification, (node, cell): Resolved) {
        let Some(row) = self.arrive(step, cell.ty()) else {
            return;
        };
        if cell.is_header() {
            self.below_mounted(step, row, from, (node, cell));
        } else {
            self.below_implied(step, row, cell.ty());
        }
    }

    fn below_mounted(
        &mut self,
        step: &Step,
        row: &[u16],
        from: &Unification,
        (node, cell): Resolved,
    ) {
        let arcs = (from.slots).arcs(node, self.types.shape(cell.ty()).arity as usize);
        for step in &step.onward {
            if let Some(position) = usize::from(row[step.column as usize]).checked_sub(1) {
                self.mounted(step, from, from.slots.value(arcs.get(position)));
            }
        }
    }
}
