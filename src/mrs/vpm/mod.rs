//! The variable property mapping, between the grammar's own types and features (the inside) and
//! the sorts and properties of an MRS (the outside).

mod read;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::Variable;
use super::geometry::{Cursor, Path};
use crate::hierarchy::TypeId;
use crate::source::fold;
use crate::tfs::{FeatureId, Strings, TypeSystem};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Vpm {
    sorts: Vec<Rule>,
    /// `None` if the grammar has no VPM, so that its properties are shown as they are.
    sections: Option<Vec<Section>>,
}

/// `PNG.PN : PERS NUM`, with its rules.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Section {
    paths: Vec<Path>,
    properties: Vec<String>,
    rules: Vec<Rule>,
    /// Those of the rules that can match no values at all, which is what most variables have.
    defaults: Vec<Rule>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Rule {
    inside: Vec<Term>,
    outside: Vec<Term>,
    outwards: bool,
    inwards: bool,
    /// Values must be equal, and not only subsumed.
    exact: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Term {
    /// `*`: any value, or a copy of the value that was matched.
    Any,
    /// `!`: no value.
    Absent,
    /// `[e]`: no value, on a variable of this sort.
    AbsentOn(String),
    /// A name, and the grammar's type of that name.
    Named(String, Option<TypeId>),
}

/// A value that a rule is tried on: its name, and its type if it has one.
type Found<'a> = Option<(&'a str, Option<TypeId>)>;

impl Section {
    fn rules_for(&self, values: &[Found]) -> &[Rule] {
        match values.iter().all(Option::is_none) {
            true => &self.defaults,
            false => &self.rules,
        }
    }
}

impl Rule {
    fn is_default(&self) -> bool {
        let is_absent = |term: &Term| matches!(term, Term::Absent | Term::AbsentOn(_));
        self.inside.iter().all(is_absent) || self.outside.iter().all(is_absent)
    }

    fn matches(&self, terms: &[Term], values: &[Found], sort: &str, types: &TypeSystem) -> bool {
        terms.iter().zip(values).all(|pair| match pair {
            (Term::Any, Some(_)) | (Term::Absent, None) => true,
            (Term::AbsentOn(wanted), None) => wanted == sort,
            (Term::Named(_, Some(general)), Some((_, Some(ty)))) if !self.exact => {
                types.hierarchy().subsumes(*general, *ty)
            }
            (Term::Named(wanted, _), Some((name, _))) => wanted == name,
            _ => false,
        })
    }
}

/// The names that `terms` give. A `*` copies the value in its own position, or else the last one.
fn outputs<'a>(terms: &'a [Term], values: &[Found<'a>]) -> impl Iterator<Item = Option<&'a str>> {
    terms.iter().enumerate().map(|(at, term)| match term {
        Term::Any => Some((*values.get(at).or(values.last())?)?.0),
        Term::Named(name, _) => Some(name.as_str()),
        Term::Absent | Term::AbsentOn(_) => None,
    })
}

impl Vpm {
    /// The sort of a variable of type `ty`.
    pub(crate) fn sort<'a>(&'a self, ty: TypeId, types: &'a TypeSystem) -> &'a str {
        let value = [Some((types.hierarchy().name(ty), Some(ty)))];
        let mut rules = self.sorts.iter();
        let rule =
            rules.find(|rule| rule.outwards && rule.matches(&rule.inside, &value, "", types));
        rule.and_then(|rule| outputs(&rule.outside, &value).next()?)
            .unwrap_or("u")
    }

    /// The properties that an MRS shows for the variable at `node`.
    pub(super) fn properties(
        &self,
        node: Cursor,
        sort: &str,
        types: &TypeSystem,
        strings: &Strings,
    ) -> Vec<(SmolStr, SmolStr)> {
        let name = |ty| {
            strings
                .text(ty)
                .unwrap_or_else(|| types.hierarchy().name(ty))
        };
        let mut properties: Vec<(SmolStr, SmolStr)> = Vec::new();
        let Some(sections) = &self.sections else {
            let skolem = types.feature(super::SKOLEM_FEATURE);
            node.leaves(&mut |path, ty| {
                if path.last() != skolem.as_ref() {
                    properties.push((types.path_text(path).into(), name(ty).into()));
                }
            });
            return properties;
        };
        for section in sections {
            let found = |path| {
                node.follow(path)
                    .map(|value| (name(value.ty()), Some(value.ty())))
            };
            let values: SmallVec<[Found; 4]> = section.paths.iter().map(found).collect();
            let applies =
                |rule: &&Rule| rule.outwards && rule.matches(&rule.inside, &values, sort, types);
            let Some(rule) = section.rules_for(&values).iter().find(applies) else {
                continue;
            };
            for (property, value) in section
                .properties
                .iter()
                .zip(outputs(&rule.outside, &values))
            {
                if let Some(value) =
                    value.filter(|_| properties.iter().all(|known| known.0 != *property))
                {
                    properties.push((property.into(), value.into()));
                }
            }
        }
        properties
    }

    /// What the properties of `variable` say in the grammar's terms: paths, and names of values.
    pub(crate) fn inside(
        &self,
        variable: &Variable,
        types: &TypeSystem,
    ) -> Vec<(Vec<FeatureId>, String)> {
        let given = Vec::from_iter(
            variable
                .properties
                .iter()
                .map(|(name, value)| (name, fold(value))),
        );
        let Some(sections) = &self.sections else {
            let path = |name: &str| types.path(&name.split('.').collect::<Vec<_>>());
            let known = given
                .iter()
                .filter_map(|(name, value)| Some((path(name)?, value.to_string())));
            return known.collect();
        };
        let found = |property: &String| {
            let (_, value) = given.iter().find(|(name, _)| *name == property)?;
            Some((&**value, types.hierarchy().find(value)))
        };
        let mut inside = Vec::new();
        for section in sections {
            let values: Vec<Found> = section.properties.iter().map(found).collect();
            let applies = |rule: &&Rule| {
                rule.inwards && rule.matches(&rule.outside, &values, &variable.sort, types)
            };
            if let Some(rule) = section.rules_for(&values).iter().find(applies) {
                let pairs = section.paths.iter().zip(outputs(&rule.inside, &values));
                inside.extend(
                    pairs.filter_map(|(path, value)| Some((path.clone()?, value?.to_owned()))),
                );
            }
        }
        inside
    }
}
