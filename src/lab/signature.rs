//! Tables that the positional layouts compile from the types.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, TypeSystem};

/// The distinct sets of appropriate features (Callmeier 2001, §4.6.4). The empty set is 0.
pub(super) struct Configurations<'g> {
    pub(super) features: Vec<&'g [FeatureId]>,
    of_type: Vec<u32>,
}

impl<'g> Configurations<'g> {
    pub(super) fn new(types: &'g TypeSystem) -> Self {
        let mut features: Vec<&[FeatureId]> = vec![&[]];
        let mut numbers = FxHashMap::from_iter([(features[0], 0)]);
        let number = |ty| {
            *numbers.entry(types.appropriate(ty)).or_insert_with(|| {
                features.push(types.appropriate(ty));
                features.len() as u32 - 1
            })
        };
        let of_type = types.hierarchy().types().map(number).collect();
        Self { features, of_type }
    }

    #[inline]
    pub(super) fn of(&self, ty: TypeId) -> usize {
        self.of_type
            .get(ty.index())
            .map_or(0, |&number| number as usize)
    }
}

/// Where the value of one feature of a GLB comes from (Steinicke and Penn, Figs. 2 and 5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    /// The feature's position in each of the two types, if they have it.
    pub(super) positions: [Option<u32>; 2],
    /// The type that the GLB demands of the value.
    pub(super) restriction: TypeId,
    /// Whether that is more than the two types demand, and must be inferred at run time.
    pub(super) dynamic: bool,
}

/// How nodes of two types combine.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// One for each feature of the GLB, in [`Plans::origins`].
    pub(super) origins: Range<usize>,
    /// Whether the GLB is new and its constraint says more than the types of its values.
    /// The papers have no such constraints; this one is unified in as a whole.
    pub(super) constrained: bool,
    /// Whether any origin is dynamic, or any feature is new.
    pub(super) infers: bool,
}

/// The table of types by types, filled in as pairs are met.
#[derive(Default)]
pub(super) struct Plans {
    plans: FxHashMap<[TypeId; 2], Plan>,
    pub(super) origins: Vec<Origin>,
}

impl Plans {
    pub(super) fn get(&mut self, types: &TypeSystem, pair: [TypeId; 2], glb: TypeId) -> Plan {
        let compile = || compile(types, pair, glb, &mut self.origins);
        self.plans.entry(pair).or_insert_with(compile).clone()
    }
}

fn compile(types: &TypeSystem, pair: [TypeId; 2], glb: TypeId, all: &mut Vec<Origin>) -> Plan {
    let is_new = !pair.contains(&glb);
    let constrained = is_new && !restricts_only_types(types, glb);
    let start = all.len();
    for &feature in types.appropriate(glb) {
        let position = |ty| types.appropriate(ty).binary_search(&feature).ok();
        let [first, second] = pair.map(|ty| restriction(types, ty, feature));
        let restriction = restriction(types, glb, feature);
        let is_implied = || types.hierarchy().glb(first, second) == Some(restriction);
        all.push(Origin {
            positions: pair.map(|ty| position(ty).map(|position| position as u32)),
            restriction,
            dynamic: is_new && !constrained && !is_implied(),
        });
    }
    let infers = |origin: &Origin| origin.dynamic || origin.positions == [None; 2];
    Plan {
        origins: start..all.len(),
        constrained,
        infers: all[start..].iter().any(infers),
    }
}

/// The type of a feature's value in a type's constraint; the top type if it has none.
fn restriction(types: &TypeSystem, ty: TypeId, feature: FeatureId) -> TypeId {
    let value = (types.constraint(ty)).and_then(|tfs| tfs.root().get(types, feature));
    value.map_or(TypeId::TOP, |value| value.ty())
}

/// Whether a type's constraint gives each feature a type, and says nothing else.
fn restricts_only_types(types: &TypeSystem, ty: TypeId) -> bool {
    types.constraint(ty).is_none_or(|constraint| {
        constraint.size() <= 1 + types.appropriate(ty).len()
            && constraint.stored_nodes() == constraint.size()
    })
}
