//! A tree's MRS, and the words that each predication comes from.

use crate::gui::parsed::Parsed;
use crate::gui::sentence::ShownTree;
use crate::mrs::Mrs;
use crate::parse::{Signs, Tree};
use std::ops::Range;

pub(super) struct Meaning {
    pub(super) mrs: Mrs,
    /// The characters of the sentence that each predication comes from.
    pub(super) words: Vec<Range<usize>>,
}

impl Meaning {
    pub(super) fn of(shown: &ShownTree) -> Option<Self> {
        let parsed = &shown.parsed;
        let mut signs = Signs::new(&parsed.grammar, parsed.chart());
        let mrs = signs.mrs(&shown.tree).filter(|mrs| !mrs.rels.is_empty())?;
        let given: Option<_> = mrs
            .rels
            .iter()
            .map(|predication| {
                predication
                    .span
                    .map(|(from, to)| from as usize..to as usize)
            })
            .collect();
        let words = given.unwrap_or_else(|| {
            trace_words(parsed, &shown.tree, &mut signs)
                .into_iter()
                .map(|(_, words)| words)
                .collect()
        });
        Some(Self { mrs, words })
    }
}

/// The predicates of a tree, each with its words, for grammars that do not record them.
///
/// A mother's list holds each daughter's as a run, and what is left over is the rule's own.
fn trace_words(parsed: &Parsed, tree: &Tree, signs: &mut Signs) -> Vec<(String, Range<usize>)> {
    let span = parsed.span(tree.edge);
    let tokens = parsed
        .chart()
        .tokens
        .iter()
        .filter(|token| span.start <= token.start && token.end <= span.end);
    let all_words = tokens.clone().map(|token| token.from).min().unwrap_or(0) as usize
        ..tokens.map(|token| token.to).max().unwrap_or(0) as usize;
    let predications = signs.mrs(tree).unwrap_or_default().rels;
    let mut own: Vec<_> = predications
        .iter()
        .map(|predication| (predication.predicate.normal(), None))
        .collect();
    let mut runs: Vec<_> = tree
        .daughters
        .iter()
        .map(|daughter| trace_words(parsed, daughter, signs))
        .collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    for run in runs.into_iter().filter(|run| !run.is_empty()) {
        // A predicate may have become more specific on the way up, so the best fit is taken.
        let free = own
            .windows(run.len())
            .enumerate()
            .filter(|(_, window)| window.iter().all(|(_, words)| words.is_none()));
        let best = free.min_by_key(|(_, window)| {
            window
                .iter()
                .zip(&run)
                .filter(|(mine, theirs)| mine.0 != theirs.0)
                .count()
        });
        if let Some((start, _)) = best {
            own[start..]
                .iter_mut()
                .zip(run)
                .for_each(|(mine, (_, words))| mine.1 = Some(words));
        }
    }
    own.into_iter()
        .map(|(predicate, words)| (predicate, words.unwrap_or(all_words.clone())))
        .collect()
}
