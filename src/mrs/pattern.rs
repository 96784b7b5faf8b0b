//! The left-hand sides of transfer rules, as idiom rules and trigger rules use them.

use serde::{Deserialize, Serialize};

use super::{Cursor, Extractor, Path, normal_predicate};
use crate::hierarchy::TypeId;
use crate::source::Pattern;
use crate::tfs::{FeatureId, Strings, Tfs, TypeSystem};

/// A rule's relations are searched for by recursion, one level for each.
const MAX_RELATIONS: usize = 100;

/// What a rule asks of an MRS.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct MrsPattern {
    /// `INPUT` and `CONTEXT`.
    pub(super) wanted: Part,
    /// `FILTER`.
    pub(super) unwanted: Part,
    pub(super) variables: Vec<VariablePattern>,
}

/// Variables are given by their places in [`MrsPattern::variables`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Part {
    pub(super) top: Option<usize>,
    pub(super) index: Option<usize>,
    pub(super) rels: Vec<RelationPattern>,
    pub(super) hcons: Vec<[usize; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct RelationPattern {
    pub(super) predicate: PredicatePattern,
    pub(super) label: Option<usize>,
    pub(super) arguments: Vec<(String, usize)>,
    pub(super) constants: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum PredicatePattern {
    /// In its normal form.
    Named(String),
    Below(TypeId),
    /// `"~pattern"`
    Like(Pattern),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct VariablePattern {
    /// From the root of the rule to the variable's first mention.
    path: Vec<FeatureId>,
    pub(super) sort: String,
    pub(super) test: SortTest,
    pub(super) properties: Vec<(Vec<FeatureId>, TypeId)>,
    /// The rule says nothing of it, so a relation may lack the role.
    pub(super) is_idle: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum SortTest {
    Compatible,
    /// It is listed in `FLAGS.SUBSUME`.
    Subsumed,
    /// It is listed in `FLAGS.EQUAL`.
    Equal,
}

impl MrsPattern {
    pub(crate) fn new(
        rule: &Tfs,
        extractor: &Extractor,
        types: &TypeSystem,
        strings: &Strings,
    ) -> Result<Self, String> {
        let root = Cursor::new(rule.root(), types);
        let mut reader = Reader {
            root,
            extractor,
            types,
            strings,
            variables: Vec::new(),
            identities: Vec::new(),
        };
        let (mut wanted, mut unwanted) = (Part::default(), Part::default());
        reader.part("INPUT", &mut wanted)?;
        reader.part("CONTEXT", &mut wanted)?;
        reader.part("FILTER", &mut unwanted)?;
        reader.flag("SUBSUME", SortTest::Subsumed);
        reader.flag("EQUAL", SortTest::Equal);
        if wanted.rels.len() + unwanted.rels.len() > MAX_RELATIONS {
            return Err(format!("there are more than {MAX_RELATIONS} relations"));
        }
        // Those that name a predicate refuse most, and so are tried first.
        wanted
            .rels
            .sort_by_key(|relation| !matches!(relation.predicate, PredicatePattern::Named(_)));
        Ok(Self {
            wanted,
            unwanted,
            variables: reader.variables,
        })
    }

    /// The name of the entry that a trigger rule selects.
    pub(crate) fn triggered_word<'s>(
        rule: &Tfs,
        types: &TypeSystem,
        strings: &'s Strings,
    ) -> Option<&'s str> {
        let path = types.path(&["FLAGS", "TRIGGER"])?;
        strings.text(rule.root().follow(types, &path)?.ty())
    }

    /// The predicates that every match has, in their normal forms.
    pub(crate) fn named_predicates(&self) -> impl Iterator<Item = &str> {
        self.wanted
            .rels
            .iter()
            .filter_map(|relation| match &relation.predicate {
                PredicatePattern::Named(name) => Some(name.as_str()),
                _ => None,
            })
    }

    pub(super) fn tests_properties(&self) -> bool {
        (self.variables.iter()).any(|variable| !variable.properties.is_empty())
    }

    /// Where the rule has each of the variables that a match binds.
    pub(crate) fn variable_paths(&self) -> impl Iterator<Item = &[FeatureId]> {
        self.variables.iter().map(|variable| &variable.path[..])
    }
}

struct Reader<'a> {
    root: Cursor<'a>,
    extractor: &'a Extractor,
    types: &'a TypeSystem,
    strings: &'a Strings,
    variables: Vec<VariablePattern>,
    identities: Vec<u64>,
}

fn joined(first: &Path, second: &Path) -> Path {
    Some([&first.as_ref()?[..], second.as_ref()?].concat())
}

impl Reader<'_> {
    fn part(&mut self, name: &str, part: &mut Part) -> Result<(), String> {
        let geometry = &self.extractor.geometry;
        let mrs = self.types.path(&[name]);
        part.top = self.variable(joined(&mrs, &geometry.top)).or(part.top);
        let index = self.variable(joined(&mrs, &geometry.index));
        part.index = part
            .index
            .filter(|&known| !self.variables[known].is_idle)
            .or(index);
        for path in geometry
            .lists
            .paths(self.root, &joined(&mrs, &geometry.rels))
        {
            part.rels.extend(self.relation(&Some(path))?);
        }
        for path in geometry
            .lists
            .paths(self.root, &joined(&mrs, &geometry.hcons))
        {
            let sides = geometry
                .hcons_sides
                .map(|side| self.variable(Some([&path[..], &[side?]].concat())));
            part.hcons
                .extend(sides[0].zip(sides[1]).map(<[usize; 2]>::from));
        }
        Ok(())
    }

    fn relation(&mut self, path: &Path) -> Result<Option<RelationPattern>, String> {
        let geometry = &self.extractor.geometry;
        let Some(relation) = self.root.follow(path) else {
            return Ok(None);
        };
        let ty = relation
            .follow(&geometry.predicate)
            .map_or(TypeId::TOP, Cursor::ty);
        let mut pattern = RelationPattern {
            predicate: self.predicate(ty)?,
            label: self.variable(joined(path, &geometry.label)),
            arguments: Vec::new(),
            constants: Vec::new(),
        };
        for (role, value) in geometry.roles(relation) {
            let name = self.types.feature_name(role).to_owned();
            if let Some(text) = self.strings.text(value.ty()) {
                pattern.constants.push((name, text.to_owned()));
            } else if !geometry.is_constant_role(role) {
                let variable = self.variable(joined(path, &Some(vec![role])));
                pattern
                    .arguments
                    .extend(variable.map(|variable| (name, variable)));
            }
        }
        Ok(Some(pattern))
    }

    fn predicate(&self, ty: TypeId) -> Result<PredicatePattern, String> {
        let Some(text) = self.strings.text(ty) else {
            return Ok(PredicatePattern::Below(ty));
        };
        match text.strip_prefix('~').map(Pattern::new) {
            None => Ok(PredicatePattern::Named(normal_predicate(text))),
            Some(Ok(pattern)) => Ok(PredicatePattern::Like(pattern)),
            Some(Err(error)) => Err(format!("`{text}` is not a valid pattern: {error}")),
        }
    }

    fn variable(&mut self, path: Path) -> Option<usize> {
        let node = self.root.follow(&path)?;
        if let Some(known) = self
            .identities
            .iter()
            .position(|&known| known == node.identity())
        {
            self.variables[known].is_idle = false;
            return Some(known);
        }
        let sort = self.extractor.vpm.sort(node.ty(), self.types);
        let implied = Tfs::of_type(node.ty());
        let mut properties = Vec::new();
        node.leaves(&mut |path, ty| {
            if implied
                .root()
                .follow(self.types, path)
                .is_none_or(|value| value.ty() != ty)
            {
                properties.push((path.to_vec(), ty));
            }
        });
        self.identities.push(node.identity());
        self.variables.push(VariablePattern {
            path: path?,
            is_idle: sort == "u" && properties.is_empty(),
            sort: sort.to_owned(),
            test: SortTest::Compatible,
            properties,
        });
        Some(self.variables.len() - 1)
    }

    fn flag(&mut self, name: &str, test: SortTest) {
        let list = self.root.follow(&self.types.path(&["FLAGS", name]));
        for member in self.extractor.geometry.lists.members(list) {
            if let Some(known) = self
                .identities
                .iter()
                .position(|&known| known == member.identity())
            {
                self.variables[known].test = test;
                self.variables[known].is_idle = false;
            }
        }
    }
}
