//! Reading the MRS off a sign.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::{
    Constraint, Cursor, Geometry, Mrs, Predicate, Predication, Value, Variable, VariableId, Vpm,
    normal_predicate,
};
use crate::config::GrammarConfig;
use crate::hierarchy::TypeId;
use crate::source::{Diagnostic, Sources};
use crate::tfs::{FeatureId, Strings, Tfs, TypeSystem};

/// All that is needed to read the semantics of one grammar's signs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Extractor {
    pub(crate) geometry: Geometry,
    pub(crate) vpm: Vpm,
    /// The MRS gets a new top handle, `qeq` to the sign's own.
    pub(crate) invents_top: bool,
    /// A grammar with a SEM-I writes predicates without quotes or `_rel`.
    normalises_predicates: bool,
}

impl Extractor {
    /// Reads the grammar's VPM, and reports its mistakes.
    pub(crate) fn new(
        types: &TypeSystem,
        config: &GrammarConfig,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let lines = config.mrs.vpm.map(|file| sources.lines(file));
        Self {
            geometry: Geometry::new(types, config),
            vpm: Vpm::read(lines, types, diagnostics),
            invents_top: config.mrs.invent_ltop,
            normalises_predicates: !config.mrs.semi.is_empty(),
        }
    }

    /// The predicates of the MRS of `sign`, in their normal forms.
    pub(super) fn predicates(
        &self,
        sign: &Tfs,
        types: &TypeSystem,
        strings: &Strings,
    ) -> Vec<String> {
        let geometry = &self.geometry;
        let semantics = Cursor::new(sign.root(), types).follow(&geometry.semantics);
        let relations =
            (geometry.lists).members(semantics.and_then(|all| all.follow(&geometry.rels)));
        let name = |relation: Cursor| {
            let ty = relation
                .follow(&geometry.predicate)
                .unwrap_or(relation)
                .ty();
            normal_predicate(
                strings
                    .text(ty)
                    .unwrap_or_else(|| types.hierarchy().name(ty)),
            )
        };
        relations.map(name).collect()
    }

    /// The MRS of `sign`, or `None` if it has nothing where the settings say that semantics is.
    pub(crate) fn extract(&self, sign: &Tfs, types: &TypeSystem, strings: &Strings) -> Option<Mrs> {
        self.read(sign, true, types, strings)
    }

    /// As [`extract`](Self::extract). The properties of variables are most of the work.
    pub(super) fn read(
        &self,
        sign: &Tfs,
        with_properties: bool,
        types: &TypeSystem,
        strings: &Strings,
    ) -> Option<Mrs> {
        let semantics = Cursor::new(sign.root(), types).follow(&self.geometry.semantics)?;
        semantics.follow(&self.geometry.rels)?;
        let mut reading = Reading {
            extractor: self,
            types,
            strings,
            with_properties,
            mrs: Mrs::default(),
            variables: FxHashMap::default(),
        };
        reading.hook(semantics);
        reading.lists(semantics);
        Some(reading.mrs)
    }
}

struct Reading<'a> {
    extractor: &'a Extractor,
    types: &'a TypeSystem,
    strings: &'a Strings,
    with_properties: bool,
    mrs: Mrs,
    variables: FxHashMap<u64, VariableId>,
}

impl<'a> Reading<'a> {
    fn hook(&mut self, semantics: Cursor) {
        let geometry = &self.extractor.geometry;
        let invented = self.extractor.invents_top.then(|| self.new_handle());
        let top = semantics
            .follow(&geometry.top)
            .map(|top| self.variable(top));
        self.mrs.top = invented.or(top);
        if let (Some(left), Some(right)) = (invented, top) {
            let relation = "qeq".into();
            self.mrs.hcons.push(Constraint {
                left,
                relation,
                right,
            });
        }
        self.mrs.index = semantics
            .follow(&geometry.index)
            .map(|index| self.variable(index));
        // It is not written, but numbering it here gives variables the names that ACE gives them.
        if let Some(argument) = semantics.follow(&geometry.external_argument) {
            self.variable(argument);
        }
    }

    fn lists(&mut self, semantics: Cursor) {
        let geometry = &self.extractor.geometry;
        let members = |path| geometry.lists.members(semantics.follow(path));
        self.mrs.rels = members(&geometry.rels)
            .map(|relation| self.predication(relation))
            .collect();
        for member in members(&geometry.hcons) {
            let constraint = self.constraint(member, geometry.hcons_sides);
            self.mrs.hcons.extend(constraint);
        }
        if geometry.icons.is_some() {
            let icons = members(&geometry.icons)
                .filter_map(|member| self.constraint(member, geometry.icons_sides));
            self.mrs.icons = Some(icons.collect());
        }
    }

    fn text(&self, ty: TypeId) -> &'a str {
        (self.strings.text(ty)).unwrap_or_else(|| self.types.hierarchy().name(ty))
    }

    fn predication(&mut self, relation: Cursor) -> Predication {
        let geometry = &self.extractor.geometry;
        let offset = |feature| self.strings.text(relation.get(feature)?.ty())?.parse().ok();
        let span = offset(geometry.span[0]).zip(offset(geometry.span[1]));
        let label = match relation.follow(&geometry.label) {
            Some(label) => self.variable(label),
            None => self.new_handle(),
        };
        let roles = geometry.roles(relation).into_iter();
        Predication {
            predicate: self.predicate(
                relation
                    .follow(&geometry.predicate)
                    .unwrap_or(relation)
                    .ty(),
            ),
            span,
            label,
            arguments: roles
                .map(|(role, value)| self.argument(role, value))
                .collect(),
        }
    }

    fn predicate(&self, ty: TypeId) -> Predicate {
        let (name, quoted) = match self.extractor.normalises_predicates {
            true => (normal_predicate(self.text(ty)).into(), false),
            false => (self.text(ty).into(), ty.is_string()),
        };
        Predicate { name, quoted }
    }

    fn argument(&mut self, role: FeatureId, value: Cursor) -> (SmolStr, Value) {
        let value = if value.ty().is_string() || self.extractor.geometry.is_constant_role(role) {
            Value::Constant(self.text(value.ty()).into())
        } else {
            Value::Variable(self.variable(value))
        };
        (self.types.feature_name(role).into(), value)
    }

    fn constraint(
        &mut self,
        member: Cursor,
        [left, right]: [Option<FeatureId>; 2],
    ) -> Option<Constraint> {
        Some(Constraint {
            left: self.variable(member.get(left)?),
            relation: self.text(member.ty()).into(),
            right: self.variable(member.get(right)?),
        })
    }

    fn new_handle(&mut self) -> VariableId {
        self.add_variable("h".into(), Vec::new())
    }

    fn add_variable(&mut self, sort: SmolStr, properties: Vec<(SmolStr, SmolStr)>) -> VariableId {
        let number = self.mrs.variables.len() as u32;
        self.mrs.add_variable(Variable {
            sort,
            number,
            properties,
        })
    }

    fn variable(&mut self, node: Cursor) -> VariableId {
        if let Some(&known) = self.variables.get(&node.identity()) {
            return known;
        }
        let vpm = &self.extractor.vpm;
        let sort = vpm.sort(node.ty(), self.types);
        let properties = match self.with_properties {
            true => vpm.properties(node, sort, self.types, self.strings),
            false => Vec::new(),
        };
        let id = self.add_variable(sort.into(), properties);
        self.variables.insert(node.identity(), id);
        id
    }
}
