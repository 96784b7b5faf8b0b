//! Where a grammar's structures keep the parts of an MRS, and walking to them.

use serde::{Deserialize, Serialize};

use crate::config::{FeaturePath, GrammarConfig, SpecialFeatures};
use crate::hierarchy::TypeId;
use crate::tfs::{Failure, FeatureId, Node, Place, TypeSystem, Unification};

/// The properties of a variable lie no further below it than this.
const PROPERTY_DEPTH: usize = 4;

/// Where the generator names a variable. It is no property of the variable.
pub(crate) const SKOLEM_FEATURE: &str = "INSTLOC";

/// A path of the settings; `None` if the grammar lacks one of its features.
pub(crate) type Path = Option<Vec<FeatureId>>;

/// A node that knows which other nodes it is coreferent with.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    types: &'a TypeSystem,
    node: Node<'a>,
    /// A digest of the implied nodes on the way here: each has its own copy of its constraint.
    owner: u64,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(root: Node<'a>, types: &'a TypeSystem) -> Self {
        Self {
            types,
            node: root,
            owner: 0,
        }
    }

    pub(crate) fn ty(self) -> TypeId {
        self.node.ty()
    }

    /// The same for coreferent nodes below one root, and for no others.
    pub(crate) fn identity(self) -> u64 {
        self.owner.wrapping_add(self.node.offset() as u64)
    }

    fn child(self, node: Node<'a>) -> Self {
        let mut owner = self.owner;
        if self.node.is_implied() {
            owner =
                (self.identity().rotate_left(29) ^ u64::MAX).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        Self {
            node,
            owner,
            ..self
        }
    }

    pub(crate) fn get(self, feature: impl Into<Option<FeatureId>>) -> Option<Self> {
        Some(self.child(self.node.get(self.types, feature.into()?)?))
    }

    pub(crate) fn follow(self, path: &Path) -> Option<Self> {
        (path.as_ref()?.iter()).try_fold(self, |cursor, &feature| cursor.get(feature))
    }

    pub(crate) fn arcs(self) -> impl Iterator<Item = (FeatureId, Self)> {
        let arcs = self.node.arcs(self.types);
        arcs.map(move |(feature, value)| (feature, self.child(value)))
    }

    /// Visits each value below a variable that has no features of its own, with its path.
    pub(crate) fn leaves(self, visit: &mut impl FnMut(&[FeatureId], TypeId)) {
        self.leaves_below(&mut Vec::new(), visit);
    }

    fn leaves_below(self, path: &mut Vec<FeatureId>, visit: &mut impl FnMut(&[FeatureId], TypeId)) {
        for (feature, value) in self.arcs() {
            path.push(feature);
            if value.arcs().next().is_none() {
                visit(path, value.ty());
            } else if path.len() < PROPERTY_DEPTH {
                value.leaves_below(path, visit);
            }
            path.pop();
        }
    }
}

/// The features of lists and of difference lists.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Lists {
    pub(crate) first: Option<FeatureId>,
    pub(crate) rest: Option<FeatureId>,
    pub(crate) list: Option<FeatureId>,
    pub(crate) last: Option<FeatureId>,
}

impl Lists {
    pub(crate) fn new(types: &TypeSystem, names: &SpecialFeatures) -> Self {
        Self {
            first: types.feature(&names.first),
            rest: types.feature(&names.rest),
            list: types.feature(&names.list),
            last: types.feature(&names.last),
        }
    }

    /// The members of a list, or of the list inside a difference list or an append list.
    pub(crate) fn members(self, value: Option<Cursor>) -> impl Iterator<Item = Cursor> {
        let end = value
            .and_then(|value| value.get(self.last))
            .map(Cursor::identity);
        let start = value.map(|value| value.get(self.list).unwrap_or(value));
        std::iter::successors(start, move |cell| cell.get(self.rest))
            .take_while(move |cell| Some(cell.identity()) != end)
            .map_while(move |cell| cell.get(self.first))
    }

    /// The paths from `root` to the [`members`](Self::members) of the list at `path`.
    pub(crate) fn paths(self, root: Cursor, path: &Path) -> Vec<Vec<FeatureId>> {
        let value = root.follow(path);
        let mut cell = path.clone().unwrap_or_default();
        cell.extend(value.and_then(|value| value.get(self.list)).and(self.list));
        let member = |_| {
            let member = [&cell[..], self.first.as_slice()].concat();
            cell.extend(self.rest);
            member
        };
        self.members(value).map(member).collect()
    }

    /// Makes the list or difference list at `place` hold exactly `members`. A plain list is
    /// closed with `null`, if that is given.
    pub(crate) fn fill(
        self,
        unification: &mut Unification,
        place: Place,
        members: &[Place],
        null: Option<TypeId>,
    ) -> Result<(), Failure> {
        let mut part = |feature: Option<FeatureId>| unification.get(place, feature?);
        let (mut cell, last) = (part(self.list).unwrap_or(place), part(self.last));
        for &member in members {
            let (first, rest) = self.first.zip(self.rest).ok_or(Failure::Clash)?;
            let value = unification.reach(cell, &[first])?;
            unification.unify(value, member)?;
            cell = unification.reach(cell, &[rest])?;
        }
        match (last, null) {
            (Some(last), _) => unification.unify(cell, last),
            (None, Some(null)) => unification.constrain(cell, null),
            (None, None) => Ok(()),
        }
    }

    /// A path to a list, less a final `LIST`, so that the end of a difference list can be seen.
    fn path(self, types: &TypeSystem, names: &FeaturePath, list: &str) -> Path {
        types.path(names.strip_suffix(&[list.to_owned()]).unwrap_or(names))
    }
}

/// The settings' paths, as features.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Geometry {
    pub(crate) lists: Lists,
    /// From a sign to its MRS.
    pub(crate) semantics: Path,
    /// From an entry or a rule to the relations that it contributes.
    pub(crate) entry_rels: Path,
    pub(crate) rule_rels: Path,
    /// From an MRS to its parts.
    pub(crate) top: Path,
    pub(crate) index: Path,
    pub(crate) external_argument: Path,
    pub(crate) rels: Path,
    pub(crate) hcons: Path,
    pub(crate) icons: Path,
    /// From a relation to its parts.
    pub(crate) predicate: Path,
    pub(crate) label: Path,
    pub(crate) span: [Option<FeatureId>; 2],
    /// The left and right sides of a constraint.
    pub(crate) hcons_sides: [Option<FeatureId>; 2],
    pub(crate) icons_sides: [Option<FeatureId>; 2],
    constant_roles: Vec<FeatureId>,
    /// For each feature, its place in the order in which roles are written, if it can be one.
    role_order: Vec<Option<u32>>,
}

impl Geometry {
    pub(super) fn new(types: &TypeSystem, grammar: &GrammarConfig) -> Self {
        let config = &grammar.mrs;
        let lists = Lists::new(types, &grammar.features);
        let list = |path| lists.path(types, path, &grammar.features.list);
        let hook = config
            .index_path
            .split_last()
            .map_or(&[][..], |path| path.1);
        // A grammar with no handles gives the LKB `nil` for their paths.
        let handle = |names: &FeaturePath| types.path(names).filter(|path| !path.is_empty());
        let constant_roles = config.constant_roles.iter();
        Self {
            lists,
            semantics: types.path(&config.semantics_path),
            entry_rels: list(&config.lex_rels_path),
            rule_rels: list(&config.rule_rels_path),
            top: handle(&config.top_path),
            index: types.path(&config.index_path),
            external_argument: types.path(&[hook, &["XARG".to_owned()]].concat()),
            rels: list(&config.rels_path),
            hcons: list(&config.hcons_path),
            icons: config.icons_path.as_ref().and_then(list),
            predicate: types.path(&config.pred_path),
            label: handle(&config.label_path),
            span: ["CFROM", "CTO"].map(|name| types.feature(name)),
            hcons_sides: [&config.hcons_left, &config.hcons_right].map(|name| types.feature(name)),
            icons_sides: [&config.icons_left, &config.icons_right].map(|name| types.feature(name)),
            constant_roles: constant_roles
                .filter_map(|name| types.feature(name))
                .collect(),
            role_order: role_order(types, grammar),
        }
    }

    pub(crate) fn is_constant_role(&self, feature: FeatureId) -> bool {
        self.constant_roles.contains(&feature)
    }

    /// The roles of a relation with their values, in the order in which they are written.
    pub(crate) fn roles<'a>(
        &self,
        relation: Cursor<'a>,
    ) -> smallvec::SmallVec<[(FeatureId, Cursor<'a>); 8]> {
        let order = |(feature, _): &(FeatureId, Cursor)| self.role_order[feature.index()];
        let mut roles =
            smallvec::SmallVec::from_iter(relation.arcs().filter(|arc| order(arc).is_some()));
        roles.sort_unstable_by_key(order);
        roles
    }
}

/// Constants come first and `BODY` last; other roles are in alphabetical order.
fn role_order(types: &TypeSystem, grammar: &GrammarConfig) -> Vec<Option<u32>> {
    let config = &grammar.mrs;
    let is_among = |names: &[String], name: &str| names.iter().any(|known| known == name);
    let mut roles: Vec<_> = types
        .features()
        .map(|feature| (types.feature_name(feature), feature))
        .collect();
    roles.retain(|&(name, _)| {
        let own =
            [&config.pred_path, &config.label_path].map(|path| path.get(..1).unwrap_or_default());
        !is_among(&config.deleted_roles, name)
            && !own.iter().any(|first| is_among(first, name))
            && !["CFROM", "CTO"].contains(&name)
    });
    roles.sort_by_key(|&(name, _)| {
        (
            !is_among(&config.constant_roles, name),
            name == "BODY",
            name,
        )
    });
    let mut order = vec![None; types.features().len()];
    for (place, (_, feature)) in (0..).zip(roles) {
        order[feature.index()] = Some(place);
    }
    order
}
