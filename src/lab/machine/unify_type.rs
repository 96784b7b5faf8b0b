//! The hierarchy compiled: a function `unify_type[t1,t2]` for each pair of types (§3.6).

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::hierarchy::TypeId;
use crate::lab::sheet::Token;
use crate::lab::signature::{Configurations, Plans};
use crate::tfs::{FeatureId, TypeSystem};

/// A line of a function, whose argument is a node of type t2. Offsets are into that node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    BuildStr(TypeId),
    BuildSelfRefAndCopy,
    BuildRef(u32),
    BuildRefAndUnify(u32),
    BuildVar(TypeId),
    /// Binds the argument to the node that has been built.
    Bind,
    /// Where no feature is added, the argument stays, and only its type changes.
    SetType(TypeId),
    PushUnify(u32),
}

impl Line {
    pub(super) fn tokens(self) -> (&'static str, Option<Token>) {
        match self {
            Self::BuildStr(ty) => ("build_str", Some(ty.into())),
            Self::BuildSelfRefAndCopy => ("build_self_ref_and_copy", None),
            Self::BuildRef(offset) => ("build_ref", Some(offset.into())),
            Self::BuildRefAndUnify(offset) => ("build_ref_and_unify", Some(offset.into())),
            Self::BuildVar(ty) => ("build_var", Some(ty.into())),
            Self::Bind => ("bind", None),
            Self::SetType(ty) => ("set_type", Some(ty.into())),
            Self::PushUnify(offset) => ("push_unify", Some(offset.into())),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Function {
    /// In [`Functions::lines`].
    pub(super) lines: Range<usize>,
    /// Whether the GLB's constraint says more than the function builds.
    pub(super) constrained: bool,
}

pub(super) struct Functions<'g> {
    types: &'g TypeSystem,
    configurations: Configurations<'g>,
    /// Each configuration in alphabetical order, which is that of a node's arcs (§2.3).
    alphabetical: Vec<Vec<FeatureId>>,
    plans: Plans,
    compiled: FxHashMap<[TypeId; 2], Function>,
    pub(super) lines: Vec<Line>,
}

impl<'g> Functions<'g> {
    pub(super) fn new(types: &'g TypeSystem) -> Self {
        let configurations = Configurations::new(types);
        let sorted = |features: &&[FeatureId]| {
            let mut features = features.to_vec();
            features.sort_by_key(|&feature| types.feature_name(feature));
            features
        };
        Self {
            types,
            alphabetical: configurations.features.iter().map(sorted).collect(),
            configurations,
            plans: Plans::default(),
            compiled: FxHashMap::default(),
            lines: Vec::new(),
        }
    }

    /// A type's features, in the order of its arcs.
    pub(super) fn features(&self, ty: TypeId) -> &[FeatureId] {
        &self.alphabetical[self.configurations.of(ty)]
    }

    pub(super) fn position(&self, ty: TypeId, feature: FeatureId) -> Option<usize> {
        self.features(ty).iter().position(|&own| own == feature)
    }

    /// The function for two compatible types, which is compiled when first called.
    pub(super) fn get(&mut self, pair: [TypeId; 2], glb: TypeId) -> Function {
        if let Some(function) = self.compiled.get(&pair) {
            return function.clone();
        }
        let function = self.compile(pair, glb);
        self.compiled.insert(pair, function.clone());
        function
    }

    fn compile(&mut self, pair: [TypeId; 2], glb: TypeId) -> Function {
        let plan = self.plans.get(self.types, pair, glb);
        let origins = &self.plans.origins[plan.origins];
        let grows = origins.len() > self.features(pair[1]).len();
        let mut lines = match grows {
            true => vec![Line::BuildStr(glb)],
            false => Vec::from_iter((glb != pair[1]).then_some(Line::SetType(glb))),
        };
        let mut constrained = plan.constrained;
        for &feature in self.features(glb) {
            let at = (self.types.appropriate(glb)).partition_point(|&other| other < feature);
            let origin = origins[at];
            constrained |= origin.dynamic && origin.positions != [None; 2];
            let offset = (self.position(pair[1], feature)).map(|position| position as u32 + 1);
            lines.extend(match (origin.positions[0].is_some(), offset) {
                (true, Some(offset)) if grows => Some(Line::BuildRefAndUnify(offset)),
                (true, Some(offset)) => Some(Line::PushUnify(offset)),
                (true, None) => Some(Line::BuildSelfRefAndCopy),
                (false, Some(offset)) => grows.then_some(Line::BuildRef(offset)),
                (false, None) => Some(Line::BuildVar(origin.restriction)),
            });
        }
        lines.extend(grows.then_some(Line::Bind));
        let start = self.lines.len();
        self.lines.extend(lines);
        Function {
            lines: start..self.lines.len(),
            constrained,
        }
    }
}
