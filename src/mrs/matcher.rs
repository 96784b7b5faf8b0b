//! Matching the pattern of an idiom rule or a trigger rule against an MRS.

use std::ops::ControlFlow;

use super::pattern::{Part, PredicatePattern, RelationPattern, SortTest};
use super::subsume::predicate_type;
use super::{Mrs, MrsPattern, VariableId, Vpm, sort_subsumes, sorts_meet};
use crate::hierarchy::TypeId;
use crate::source::Letters;
use crate::tfs::{FeatureId, TypeSystem};

/// One pattern tries no more pairings of relations than this.
const MAX_TRIES: usize = 100_000;

/// An MRS, with its predicates and properties in the grammar's own terms.
pub(crate) struct Subject<'a> {
    pub(crate) mrs: &'a Mrs,
    types: &'a TypeSystem,
    pub(crate) predicates: Vec<KnownPredicate>,
    /// For each variable, what the VPM makes of its properties. Unknown values are left out.
    pub(crate) properties: Vec<Vec<(Vec<FeatureId>, TypeId)>>,
}

pub(crate) struct KnownPredicate {
    pub(crate) normal: String,
    /// The type with this name, with or without `_rel`.
    pub(crate) ty: Option<TypeId>,
    with_suffix: String,
    letters: Letters,
}

/// One way in which a pattern matches.
pub(crate) struct Match {
    /// The relations that it takes, by their places in the MRS.
    pub(crate) rels: Vec<usize>,
    /// In the order of [`MrsPattern::variable_paths`].
    pub(crate) variables: Vec<Option<VariableId>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(mrs: &'a Mrs, vpm: &Vpm, types: &'a TypeSystem) -> Self {
        let find = |name: &str| types.hierarchy().find(name);
        let predicates = mrs.rels.iter().map(|relation| {
            let normal = relation.predicate.normal();
            let with_suffix = format!("{normal}_rel");
            KnownPredicate {
                ty: predicate_type(&normal, types.hierarchy()),
                letters: Letters::of(&with_suffix),
                normal,
                with_suffix,
            }
        });
        let properties = mrs.variables.iter().map(|variable| {
            let inside = vpm.inside(variable, types).into_iter();
            inside
                .filter_map(|(path, value)| Some((path, find(&value)?)))
                .collect()
        });
        Self {
            mrs,
            types,
            predicates: predicates.collect(),
            properties: properties.collect(),
        }
    }

    /// Every match of `pattern` that its filter does not refuse.
    pub(crate) fn matches(&self, pattern: &MrsPattern) -> Vec<Match> {
        let mut search = Search {
            subject: self,
            pattern,
            rels: Vec::new(),
            variables: vec![None; pattern.variables.len()],
            tries: 0,
        };
        let mut matches = Vec::new();
        let _ = search.part(&pattern.wanted, &mut |search| {
            let refuse = &mut |_: &mut Search| ControlFlow::Break(());
            if pattern.unwanted.rels.is_empty()
                || search.part(&pattern.unwanted, refuse).is_continue()
            {
                let (rels, variables) = (search.rels.clone(), search.variables.clone());
                matches.push(Match { rels, variables });
            }
            ControlFlow::Continue(())
        });
        matches
    }

    fn has_predicate(&self, relation: usize, pattern: &PredicatePattern) -> bool {
        let (known, hierarchy) = (&self.predicates[relation], self.types.hierarchy());
        match pattern {
            PredicatePattern::Named(name) => *name == known.normal,
            PredicatePattern::Below(general) => {
                let mut own = known.ty.into_iter().chain([hierarchy.string_type()]);
                own.any(|ty| hierarchy.subsumes(*general, ty))
            }
            PredicatePattern::Like(pattern) => [&known.with_suffix, &known.normal]
                .iter()
                .any(|name| pattern.is_match(name, &known.letters) == Ok(true)),
        }
    }
}

struct Search<'s> {
    subject: &'s Subject<'s>,
    pattern: &'s MrsPattern,
    rels: Vec<usize>,
    variables: Vec<Option<VariableId>>,
    tries: usize,
}

/// What is done with each match. It breaks off the search if one is enough.
type Found<'f, 's> = &'f mut dyn FnMut(&mut Search<'s>) -> ControlFlow<()>;

impl<'s> Search<'s> {
    /// Runs `step`, and then undoes what it has bound.
    fn trying(&mut self, step: impl FnOnce(&mut Self) -> ControlFlow<()>) -> ControlFlow<()> {
        self.tries += 1;
        if self.tries > MAX_TRIES {
            return ControlFlow::Break(());
        }
        let (taken, bound) = (self.rels.len(), self.variables.clone());
        let outcome = step(self);
        self.rels.truncate(taken);
        self.variables = bound;
        outcome
    }

    fn part(&mut self, part: &Part, found: Found<'_, 's>) -> ControlFlow<()> {
        self.trying(|search| {
            let index = part.index.zip(search.subject.mrs.index);
            let top = part.top.zip(search.subject.mrs.top);
            if !index
                .into_iter()
                .chain(top)
                .all(|(own, variable)| search.bind(own, variable))
            {
                return ControlFlow::Continue(());
            }
            search.relations(&part.rels, &part.hcons, found)
        })
    }

    fn relations(
        &mut self,
        rels: &[RelationPattern],
        hcons: &[[usize; 2]],
        found: Found<'_, 's>,
    ) -> ControlFlow<()> {
        let Some((first, rest)) = rels.split_first() else {
            let holds = hcons.iter().all(|sides| self.holds(sides));
            return if holds {
                found(self)
            } else {
                ControlFlow::Continue(())
            };
        };
        for relation in 0..self.subject.mrs.rels.len() {
            if !self.rels.contains(&relation)
                && self.subject.has_predicate(relation, &first.predicate)
            {
                self.trying(|search| match search.take(relation, first) {
                    true => search.relations(rest, hcons, found),
                    false => ControlFlow::Continue(()),
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    fn holds(&self, sides: &[usize; 2]) -> bool {
        let fits = |own: usize, variable| self.variables[own].is_none_or(|bound| bound == variable);
        let mut hcons = self.subject.mrs.hcons.iter();
        hcons.any(|constraint| fits(sides[0], constraint.left) && fits(sides[1], constraint.right))
    }

    fn take(&mut self, place: usize, pattern: &RelationPattern) -> bool {
        let relation = &self.subject.mrs.rels[place];
        self.rels.push(place);
        let has_constant =
            |(role, text): &(String, String)| relation.constants().any(|own| own == (role, text));
        pattern.constants.iter().all(has_constant)
            && pattern
                .label
                .is_none_or(|own| self.bind(own, relation.label))
            && pattern.arguments.iter().all(|(role, own)| {
                match relation.variables().find(|argument| argument.0 == role) {
                    Some((_, variable)) => self.bind(*own, variable),
                    None => self.pattern.variables[*own].is_idle,
                }
            })
    }

    fn bind(&mut self, own: usize, variable: VariableId) -> bool {
        if let Some(bound) = self.variables[own].replace(variable) {
            return bound == variable;
        }
        let (pattern, sort) = (
            &self.pattern.variables[own],
            &self.subject.mrs[variable].sort,
        );
        let sort_fits = match pattern.test {
            SortTest::Compatible => sorts_meet(&pattern.sort, sort),
            SortTest::Subsumed => sort_subsumes(&pattern.sort, sort),
            SortTest::Equal => pattern.sort == *sort,
        };
        let hierarchy = self.subject.types.hierarchy();
        sort_fits
            && self.subject.properties[variable.index()]
                .iter()
                .all(|(path, value)| {
                    let mut wanted = pattern.properties.iter().filter(|wanted| wanted.0 == *path);
                    wanted.all(|wanted| hierarchy.glb(wanted.1, *value).is_some())
                })
    }
}
