//! Taking a word apart.
//!
//! Affixes are stripped breadth first into a graph in which each form occurs once. Chains of
//! rules are then read off from the stems outwards, so a dead end is visited only once however
//! many rules lead into it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Morphology;
use crate::input::InputError;
use crate::source::fold;

/// The most forms, and the most chains begun, for one word.
const LIMIT: usize = 100_000;

/// A stem, and the rules that spell a word from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Analysis<R> {
    pub(crate) stem: String,
    /// From the stem outwards, each with the form that it gives.
    pub(crate) rules: Vec<(R, String)>,
}

struct Form {
    text: String,
    /// The steps that give this form, once it has been taken apart.
    made_by: Option<Range<usize>>,
}

/// A rule that makes the `outer` form from the `inner` one.
struct Step {
    rule: usize,
    inner: usize,
    outer: usize,
    /// The fewest rules from `inner` to the word, this one included, if any chain allows it.
    distance: Option<usize>,
}

/// The forms that a word may have been made from. The word itself is the first.
#[derive(Default)]
struct Forms {
    forms: Vec<Form>,
    numbers: FxHashMap<String, usize>,
    steps: Vec<Step>,
}

impl Forms {
    fn add(&mut self, text: String) -> usize {
        *self.numbers.entry(text).or_insert_with_key(|text| {
            let (text, made_by) = (text.clone(), None);
            self.forms.push(Form { text, made_by });
            self.forms.len() - 1
        })
    }

    fn steps_to(
        &mut self,
        outer: usize,
        undo: impl Fn(&str) -> Vec<(usize, String)>,
    ) -> Range<usize> {
        if let Some(steps) = &self.forms[outer].made_by {
            return steps.clone();
        }
        let first = self.steps.len();
        for (rule, inner) in undo(&self.forms[outer].text) {
            let (inner, distance) = (self.add(inner), None);
            self.steps.push(Step {
                rule,
                inner,
                outer,
                distance,
            });
        }
        self.forms[outer]
            .made_by
            .insert(first..self.steps.len())
            .clone()
    }
}

impl<R: Copy + PartialEq> Morphology<R> {
    /// Every way to spell `word` from a stem, with no rule if it is a stem itself.
    ///
    /// `is_stem` is given folded forms. `may_feed(inner, outer)` says whether the result of one
    /// rule can come to be the daughter of the other, with or without rules that have no affix
    /// between them. No rule applies twice to the same form.
    pub(crate) fn analyse(
        &self,
        word: &str,
        is_stem: impl Fn(&str) -> bool,
        may_feed: impl Fn(R, R) -> bool,
    ) -> Result<Vec<Analysis<R>>, InputError> {
        let may_feed =
            |inner: usize, outer: usize| may_feed(self.rules[inner].id, self.rules[outer].id);
        let graph = self.strip_affixes(word, &may_feed);
        let analyses = graph.and_then(|graph| self.chains(&graph, is_stem, &may_feed));
        analyses.ok_or_else(|| InputError::TooManyAnalyses {
            word: word.to_owned(),
            limit: LIMIT,
        })
    }

    fn strip_affixes(&self, word: &str, may_feed: &impl Fn(usize, usize) -> bool) -> Option<Forms> {
        let mut graph = Forms::default();
        let mut frontier = vec![(graph.add(fold(word).into_owned()), None)];
        for distance in 1..=self.max_rules {
            for (form, outer_rule) in std::mem::take(&mut frontier) {
                let steps = graph.steps_to(form, |form| self.undo(form));
                for step in &mut graph.steps[steps] {
                    if step.distance.is_none()
                        && outer_rule.is_none_or(|outer| may_feed(step.rule, outer))
                    {
                        step.distance = Some(distance);
                        frontier.push((step.inner, Some(step.rule)));
                    }
                }
                if graph.forms.len() > LIMIT {
                    return None;
                }
            }
            if frontier.is_empty() {
                break;
            }
        }
        Some(graph)
    }

    fn chains(
        &self,
        graph: &Forms,
        is_stem: impl Fn(&str) -> bool,
        may_feed: &impl Fn(usize, usize) -> bool,
    ) -> Option<Vec<Analysis<R>>> {
        let mut leaving = vec![Vec::new(); graph.forms.len()];
        for (number, step) in graph.steps.iter().enumerate() {
            leaving[step.inner].extend(step.distance.map(|distance| (number, distance)));
        }
        let stems = (0..graph.forms.len()).filter(|&form| is_stem(&graph.forms[form].text));
        let mut pending: Vec<(usize, Vec<usize>)> =
            stems.rev().map(|stem| (stem, Vec::new())).collect();
        let mut analyses = Vec::new();
        // Different forms on the way do not make a different derivation.
        let mut seen = FxHashSet::default();
        for _ in 0..LIMIT {
            let Some((stem, chain)) = pending.pop() else {
                return Some(analyses);
            };
            let steps = || chain.iter().map(|&step| &graph.steps[step]);
            let last = steps().next_back();
            let form = last.map_or(stem, |last| last.outer);
            if form == 0 && seen.insert((stem, Vec::from_iter(steps().map(|step| step.rule)))) {
                let spelt = |step: &Step| {
                    (
                        self.rules[step.rule].id,
                        graph.forms[step.outer].text.clone(),
                    )
                };
                analyses.push(Analysis {
                    stem: graph.forms[stem].text.clone(),
                    rules: steps().map(spelt).collect(),
                });
            }
            for &(next, distance) in leaving[form].iter().rev() {
                let rule = graph.steps[next].rule;
                if chain.len() + distance <= self.max_rules
                    && last.is_none_or(|last| may_feed(last.rule, rule))
                    && !steps().any(|step| step.rule == rule && step.inner == form)
                {
                    pending.push((stem, [&chain[..], &[next]].concat()));
                }
            }
        }
        None
    }
}
