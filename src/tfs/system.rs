//! What the unifier needs to know of a grammar: types, features and constraints.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::cell::Cell;
use super::{Strings, Tfs};
use crate::hierarchy::{Hierarchy, TypeId};

/// A feature. Arcs are stored and shown in the order of these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct FeatureId(pub(crate) u32);

impl FeatureId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a type's features lie in the table of all shapes. Types with the same
/// features have the same shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Shape {
    pub(super) start: u32,
    pub(super) arity: u32,
}

impl Shape {
    #[inline]
    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.arity as usize
    }
}

/// A hierarchy with its features and the constraint of each type.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct TypeSystem {
    hierarchy: Arc<Hierarchy>,
    feature_names: Vec<Box<str>>,
    feature_ids: FxHashMap<Box<str>, FeatureId>,
    introducers: Vec<TypeId>,
    /// Each feature's position in its introducer. It lies no earlier in any subtype.
    first_positions: Vec<u32>,
    shapes: Vec<Shape>,
    pub(super) shape_features: Vec<FeatureId>,
    /// More cuts than any type has features.
    pub(super) cuts: Tfs,
    /// Set once while the grammar compiles; `None` where the constraint fails.
    #[serde(with = "settled")]
    constraints: Vec<OnceLock<Option<Tfs>>>,
}

impl TypeSystem {
    /// A system whose constraints are yet to be [settled](Self::settle).
    /// Each feature comes with the type that introduces it.
    pub(crate) fn new(hierarchy: Arc<Hierarchy>, features: Vec<(Box<str>, TypeId)>) -> Self {
        let (feature_names, introducers): (Vec<_>, Vec<_>) = features.into_iter().unzip();
        let mut introduced = vec![Vec::new(); hierarchy.len()];
        for (feature, ty) in (0..).map(FeatureId).zip(&introducers) {
            introduced[ty.index()].push(feature);
        }
        let mut shapes: Vec<Shape> = Vec::with_capacity(hierarchy.len());
        let mut shape_features = Vec::new();
        let mut known = FxHashMap::default();
        for (ty, mut features) in hierarchy.types().zip(introduced) {
            for parent in hierarchy.declared_parents(ty) {
                features.extend_from_slice(&shape_features[shapes[parent.index()].range()]);
            }
            features.sort_unstable();
            features.dedup();
            shapes.push(*known.entry(features).or_insert_with_key(|features| {
                let start = shape_features.len() as u32;
                shape_features.extend_from_slice(features);
                let arity = features.len() as u32;
                Shape { start, arity }
            }));
        }
        let widest = shapes.iter().map(|shape| shape.arity).max().unwrap_or(0);
        let first_position = |(feature, ty): (FeatureId, &TypeId)| {
            shape_features[shapes[ty.index()].range()].partition_point(|&own| own < feature) as u32
        };
        Self {
            first_positions: ((0..).map(FeatureId).zip(&introducers).map(first_position)).collect(),
            constraints: hierarchy.types().map(|_| OnceLock::new()).collect(),
            cuts: Tfs::from_cells(vec![Cell::CUT; 1 + widest as usize]),
            hierarchy,
            feature_ids: (feature_names.iter().cloned().zip((0..).map(FeatureId))).collect(),
            feature_names,
            introducers,
            shapes,
            shape_features,
        }
    }

    #[inline]
    pub(crate) fn hierarchy(&self) -> &Arc<Hierarchy> {
        &self.hierarchy
    }

    /// A type's name, or a string in double quotes with TDL's escapes.
    pub(crate) fn display<'a>(&'a self, ty: TypeId, strings: &Strings) -> Cow<'a, str> {
        match strings.text(ty) {
            Some(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")).into(),
            None => self.hierarchy.name(ty).into(),
        }
    }

    pub(crate) fn features(&self) -> impl ExactSizeIterator<Item = FeatureId> + use<> {
        (0..self.feature_names.len() as u32).map(FeatureId)
    }

    /// The feature with this name, which must be in upper case.
    pub(crate) fn feature(&self, name: &str) -> Option<FeatureId> {
        self.feature_ids.get(name).copied()
    }

    pub(crate) fn feature_name(&self, feature: FeatureId) -> &str {
        &self.feature_names[feature.index()]
    }

    /// The path with these feature names, if all of them exist.
    pub(crate) fn path<S: AsRef<str>>(&self, names: &[S]) -> Option<Vec<FeatureId>> {
        (names.iter().map(|name| self.feature(name.as_ref()))).collect()
    }

    /// A path as TDL writes it, such as `SYNSEM.LOCAL`.
    pub(crate) fn path_text(&self, path: &[FeatureId]) -> String {
        let names: Vec<_> = path.iter().map(|&step| self.feature_name(step)).collect();
        names.join(".")
    }

    /// The most general type that has `feature`.
    pub(crate) fn introducer(&self, feature: FeatureId) -> TypeId {
        self.introducers[feature.index()]
    }

    /// The features that every node of this type has, in ascending order.
    #[inline]
    pub(crate) fn appropriate(&self, ty: TypeId) -> &[FeatureId] {
        &self.shape_features[self.shape(ty).range()]
    }

    /// The constraint of a type. Strings have none, nor has a type whose constraint fails.
    #[inline]
    pub(crate) fn constraint(&self, ty: TypeId) -> Option<&Tfs> {
        self.constraints.get(ty.index())?.get()?.as_ref()
    }

    /// Whether structures may use `ty`: it is a string, or its constraint holds.
    pub(crate) fn is_sound(&self, ty: TypeId) -> bool {
        ty.is_string() || self.constraint(ty).is_some()
    }

    pub(crate) fn is_settled(&self, ty: TypeId) -> bool {
        (self.constraints.get(ty.index())).is_none_or(|slot| slot.get().is_some())
    }

    /// Records a type's constraint, or that it fails. The first call counts.
    pub(crate) fn settle(&self, ty: TypeId, constraint: Option<Tfs>) {
        self.constraints[ty.index()].get_or_init(|| constraint);
    }

    /// A node of type `ty` with the top type at every feature: the start of its constraint.
    pub(crate) fn skeleton(&self, ty: TypeId) -> Tfs {
        let arity = self.shape(ty).arity as usize;
        let mut cells = vec![Cell::leaf(TypeId::TOP); arity + 1];
        cells[0] = match arity {
            0 => Cell::leaf(ty),
            _ => Cell::header(ty),
        };
        Tfs::from_cells(cells)
    }

    #[inline]
    pub(super) fn shape(&self, ty: TypeId) -> Shape {
        self.shapes.get(ty.index()).copied().unwrap_or_default()
    }

    /// Each shape that has features, once.
    pub(super) fn distinct_shapes(&self) -> impl Iterator<Item = Shape> {
        let mut next = 0;
        let shapes = self.shapes.iter().copied();
        shapes.filter(move |shape| {
            let is_new = shape.start == next && shape.arity > 0;
            next += if is_new { shape.arity } else { 0 };
            is_new
        })
    }

    /// Which of the arcs of a node of type `ty` is that of `feature`.
    #[inline]
    pub(super) fn position(&self, ty: TypeId, feature: FeatureId) -> Option<usize> {
        let features = self.appropriate(ty);
        let mut position = self.first_positions[feature.index()] as usize;
        while *features.get(position)? < feature {
            position += 1;
        }
        (features[position] == feature).then_some(position)
    }
}

mod settled {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{OnceLock, Tfs};

    type Constraint = OnceLock<Option<Tfs>>;

    pub(super) fn serialize<S: Serializer>(all: &[Constraint], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(all.iter().map(|slot| slot.get().and_then(Option::as_ref)))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Vec<Constraint>, D::Error> {
        let all = Vec::<Option<Tfs>>::deserialize(from)?;
        Ok(all.into_iter().map(OnceLock::from).collect())
    }
}
