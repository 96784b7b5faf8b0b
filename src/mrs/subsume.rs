//! Whether one MRS says all that another says, as a generated sentence's must of the input.

use super::{Constraint, Mrs, Predication, Value, VariableId, sort_subsumes, sorts_meet};
use crate::hierarchy::{Hierarchy, TypeId};
use crate::source::fold;

/// Pairings to try before two highly symmetric MRSs are taken not to fit.
const MAX_PAIRINGS: usize = 100_000;

/// How closely the variables and predicates of an MRS must follow those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// Each says at least as much.
    Subsumed,
    /// Each may say less, but nothing else.
    Compatible,
}

impl Mrs {
    /// Whether `other` has just these relations, linked in the same way, and these constraints.
    /// It may have further roles and constraints. Names of values are compared in `hierarchy`.
    pub(crate) fn admits(&self, other: &Mrs, fit: Fit, hierarchy: &Hierarchy) -> bool {
        let mut comparison = Comparison {
            general: self,
            specific: other,
            fit,
            hierarchy,
            pairs: Vec::new(),
        };
        self.rels.len() == other.rels.len() && comparison.search()
    }

    /// The label that the top handle is, or is `qeq` to.
    pub(crate) fn local_top(&self) -> Option<VariableId> {
        let linked = self
            .hcons
            .iter()
            .find(|constraint| Some(constraint.left) == self.top);
        linked.map(|constraint| constraint.right).or(self.top)
    }

    /// Whether some relation has `variable` as its label or as an argument.
    pub(crate) fn uses(&self, variable: VariableId) -> bool {
        let mut rels = self.rels.iter();
        rels.any(|relation| {
            relation.label == variable || relation.variables().any(|(_, own)| own == variable)
        })
    }
}

struct Comparison<'a> {
    general: &'a Mrs,
    specific: &'a Mrs,
    fit: Fit,
    hierarchy: &'a Hierarchy,
    /// The variables that have been paired so far, one to one.
    pairs: Vec<(VariableId, VariableId)>,
}

impl Comparison<'_> {
    /// Tries to give each general relation a partner, in turn, and backtracks when one has none.
    fn search(&mut self) -> bool {
        let (general, specific) = (self.general, self.specific);
        let names =
            |mrs: &Mrs| Vec::from_iter(mrs.rels.iter().map(|relation| relation.predicate.normal()));
        let (general_names, specific_names) = (names(general), names(specific));
        if !self.pair_hooks() {
            return false;
        }
        // For each relation so far: its partner, and the number of pairs before they were joined.
        let mut chosen: Vec<(usize, usize)> = Vec::new();
        let mut next = 0;
        for _ in 0..MAX_PAIRINGS {
            let (own, before) = (chosen.len(), self.pairs.len());
            if own == general.rels.len() && self.constraints_hold() {
                return true;
            } else if own == general.rels.len() || next == specific.rels.len() {
                let Some((partner, before)) = chosen.pop() else {
                    break;
                };
                self.pairs.truncate(before);
                next = partner + 1;
            } else if chosen.iter().all(|&(partner, _)| partner != next)
                && self.pair_relations(&general.rels[own], &specific.rels[next])
                && self.predicates_fit(&general_names[own], &specific_names[next])
            {
                chosen.push((std::mem::take(&mut next), before));
            } else {
                self.pairs.truncate(before);
                next += 1;
            }
        }
        false
    }

    /// A top that labels nothing says nothing.
    fn pair_hooks(&mut self) -> bool {
        let (general, specific) = (self.general, self.specific);
        let top = general.local_top().filter(|&top| general.uses(top));
        let mut hooks = top
            .zip(specific.local_top())
            .into_iter()
            .chain(general.index.zip(specific.index));
        hooks.all(|(own, partner)| self.pair(own, partner))
    }

    fn pair_relations(&mut self, general: &Predication, specific: &Predication) -> bool {
        general.arguments.iter().all(|(role, value)| {
            match (
                value,
                specific
                    .arguments
                    .iter()
                    .find(|argument| argument.0 == *role),
            ) {
                (Value::Variable(own), Some((_, Value::Variable(partner)))) => {
                    self.pair(*own, *partner)
                }
                (Value::Constant(own), Some((_, Value::Constant(partner)))) => {
                    fold(own) == fold(partner)
                }
                _ => false,
            }
        }) && self.pair(general.label, specific.label)
    }

    fn pair(&mut self, own: VariableId, partner: VariableId) -> bool {
        if let Some(&known) = self
            .pairs
            .iter()
            .find(|pair| pair.0 == own || pair.1 == partner)
        {
            return known == (own, partner);
        }
        self.pairs.push((own, partner));
        let (general, specific) = (&self.general[own], &self.specific[partner]);
        let sorts_fit = match self.fit {
            Fit::Subsumed => sort_subsumes(&general.sort, &specific.sort),
            Fit::Compatible => sorts_meet(&general.sort, &specific.sort),
        };
        sorts_fit
            && general.properties.iter().all(|(name, value)| {
                match specific
                    .properties
                    .iter()
                    .find(|property| property.0 == *name)
                {
                    Some((_, other)) => self.values_fit(value, other),
                    // With no VPM, a value that gains features gives way to those.
                    None if specific.properties.iter().any(|(path, _)| {
                        (path.strip_prefix(name.as_str())).is_some_and(|rest| rest.starts_with('.'))
                    }) =>
                    {
                        true
                    }
                    None => self.fit == Fit::Compatible,
                }
            })
    }

    fn types_fit(&self, general: Option<TypeId>, specific: Option<TypeId>) -> bool {
        general
            .zip(specific)
            .is_some_and(|(general, specific)| match self.fit {
                Fit::Subsumed => self.hierarchy.subsumes(general, specific),
                Fit::Compatible => self.hierarchy.glb(general, specific).is_some(),
            })
    }

    fn values_fit(&self, general: &str, specific: &str) -> bool {
        let find = |name| self.hierarchy.find(&fold(name));
        general == specific
            || fold(general) == fold(specific)
            || self.types_fit(find(general), find(specific))
    }

    fn predicates_fit(&self, general: &str, specific: &str) -> bool {
        let find = |name| predicate_type(name, self.hierarchy);
        general == specific || self.types_fit(find(general), find(specific))
    }

    fn constraints_hold(&mut self) -> bool {
        let (general, specific) = (self.general, self.specific);
        let mut hcons = general
            .hcons
            .iter()
            .filter(|constraint| Some(constraint.left) != general.top);
        hcons.all(|constraint| self.is_among(constraint, &specific.hcons))
            && general
                .icons()
                .iter()
                .all(|constraint| self.is_among(constraint, specific.icons()))
    }

    fn is_among(&mut self, own: &Constraint, constraints: &[Constraint]) -> bool {
        constraints.iter().any(|other| {
            let before = self.pairs.len();
            let fits = self.values_fit(&own.relation, &other.relation)
                && self.pair(own.left, other.left)
                && self.pair(own.right, other.right);
            self.pairs.truncate(if fits { usize::MAX } else { before });
            fits
        })
    }
}

/// The type that a predicate in its normal form names, with `_rel` or without.
pub(super) fn predicate_type(normal: &str, hierarchy: &Hierarchy) -> Option<TypeId> {
    (hierarchy.find(&format!("{normal}_rel"))).or_else(|| hierarchy.find(normal))
}
