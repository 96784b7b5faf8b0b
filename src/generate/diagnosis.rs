//! Why nothing came out.

use rustc_hash::FxHashSet;

use super::coverage::Coverage;
use super::goal::Goal;
use super::run::Run;
use super::{GenerateError, Generator};
use crate::mrs::{Constraint, Fit, Mrs};

/// So many of the phrases that have the input's relations are searched for the nearest miss.
const PHRASES_COMPARED: usize = 16;

impl Run<'_, '_> {
    /// What the chart as it stands lacks.
    pub(super) fn cause(&mut self) -> GenerateError {
        let coverages = self.forest.edges.iter().map(|edge| edge.coverage);
        let covered = coverages.max_by_key(|coverage| coverage.len());
        let (covered, whole) = (covered.unwrap_or_default(), self.goal.whole);
        if covered != whole {
            GenerateError::Uncovered {
                covered: self.goal.names(covered),
                missing: self.goal.names(whole.without(covered)),
            }
        } else if self.tops().is_empty() {
            GenerateError::NoRoot
        } else {
            self.nearest_miss().unwrap_or(GenerateError::OtherSemantics)
        }
    }

    /// What is wrong with the best of the phrases that failed the last check.
    fn nearest_miss(&self) -> Option<GenerateError> {
        let (input, grammar) = (self.goal.subject.mrs, self.generator.grammar);
        let admits = |general: &Mrs, own: &Mrs| {
            self.budget.check_time().is_ok()
                && general.admits(own, Fit::Compatible, grammar.hierarchy())
        };
        let meanings = |has_root: bool| {
            let signs = self.rejected.iter().filter(move |one| one.1 == has_root);
            signs.filter_map(|(sign, _)| self.goal.meaning(sign, self.strings))
        };
        if meanings(false).any(|own| admits(input, &own)) {
            let roots = self.generator.roots().iter();
            let names = roots.map(|root| root.name.to_string());
            return Some(GenerateError::Refused(names.collect()));
        }
        let bare = bare(input);
        let near = meanings(true).filter(|own| admits(&bare, own));
        let unmet = near.take(PHRASES_COMPARED).map(|own| {
            let unmet = demands(input, &bare).filter(|(_, demand)| !admits(demand, &own));
            Vec::from_iter(unmet.map(|(text, _)| text))
        });
        let fewest = unmet.filter(|all| !all.is_empty()).min_by_key(Vec::len);
        (fewest.filter(|_| self.budget.check_time().is_ok())).map(GenerateError::Unmet)
    }
}

/// The relations of `mrs` and its top, with no properties and no other constraints.
fn bare(mrs: &Mrs) -> Mrs {
    let mut bare = mrs.clone();
    bare.hcons.retain(|one| Some(one.left) == mrs.top);
    bare.icons = None;
    for variable in &mut bare.variables {
        variable.properties.clear();
    }
    bare
}

/// Each thing that `bare` leaves out of `mrs`: as it is written, and added to `bare`.
fn demands<'a>(mrs: &'a Mrs, bare: &'a Mrs) -> impl Iterator<Item = (String, Mrs)> {
    let with = |text: String, add: &dyn Fn(&mut Mrs)| {
        let mut demand = bare.clone();
        add(&mut demand);
        (text, demand)
    };
    let written = |one: &Constraint| {
        let [left, right] = [one.left, one.right].map(|side| mrs[side].name());
        format!("{left} {} {right}", one.relation)
    };
    let properties = (mrs.variables.iter().enumerate()).flat_map(move |(at, variable)| {
        variable.properties.iter().map(move |property| {
            let text = format!("{} [ {}: {} ]", variable.name(), property.0, property.1);
            with(text, &|to| {
                to.variables[at].properties.push(property.clone())
            })
        })
    });
    let hcons =
        (mrs.hcons.iter()).map(move |one| with(written(one), &|to| to.hcons.push(one.clone())));
    let icons = (mrs.icons().iter())
        .map(move |one| with(written(one), &|to| to.icons = Some(vec![one.clone()])));
    properties.chain(hcons).chain(icons)
}

impl Generator<'_> {
    /// Why neither a word nor a rule covers the `missing` relations.
    pub(super) fn explain_missing(&self, missing: Coverage, goal: &Goal) -> GenerateError {
        let suppliers = |relation| self.index.suppliers(goal, relation);
        let unsupplied = Coverage::of(
            missing
                .relations()
                .filter(|&relation| suppliers(relation).is_empty()),
        );
        let Some(first) = missing.relations().next().filter(|_| unsupplied.is_empty()) else {
            let (mut names, mut seen) = (goal.names(unsupplied), FxHashSet::default());
            names.retain(|name| seen.insert(name.clone()));
            return GenerateError::Unsupplied(names);
        };
        let (excluded, usable): (Vec<_>, Vec<_>) = suppliers(first)
            .into_iter()
            .partition(|entry| self.index.excluded.contains(entry));
        let relation = goal.names(Coverage::of([first])).concat();
        match usable.is_empty() {
            true => GenerateError::Excluded {
                relation,
                entries: self.names(excluded.into_iter().take(3)),
            },
            false => GenerateError::Unfitting {
                relation,
                entries: self.names(usable.into_iter().take(3)),
            },
        }
    }
}
