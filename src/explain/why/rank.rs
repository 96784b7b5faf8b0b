//! The order in which the faults that a search has found are told.

use rustc_hash::FxHashSet;

use super::cost::{self, Cost};
use super::items::{self, Item, Join, Made};
use super::search::Findings;
use super::{Maker, Question, WhyNot, words};

/// A fault, with the number of faults on its way to a reading, if it has one.
pub(super) type Ranked<'a> = (&'a Join, Option<usize>);

/// The faults on the ways to a reading, and then other near misses; one for a rule and span.
pub(super) fn ranked<'a>(
    found: &'a Findings,
    asker: WhyNot,
    question: &Question,
) -> Vec<Ranked<'a>> {
    let items = &found.items;
    let span = |join: &Join| items::span(items, &join.daughters);
    let mut ranked: Vec<Ranked> = Vec::new();
    for (_, root) in &found.readings {
        let faults = faults(items, root);
        // Enough force joins anything, which promises nothing.
        let is_credible = faults.iter().all(|join| join.fault < cost::FAR_FETCHED)
            && asker.parse.readings.count() == 0;
        ranked.extend(
            faults
                .iter()
                .map(|&join| (join, is_credible.then_some(faults.len()))),
        );
    }
    let best = found.readings.first().filter(|_| question.is_open());
    let (best, explained) = (best.map_or(Cost::MAX, |(cost, _)| *cost), ranked.len());
    let is_root = |join: &Join| matches!(join.maker, Maker::Root(_));
    let mut makers: FxHashSet<Maker> = ranked.iter().map(|(join, _)| join.maker).collect();
    for (_, join) in &found.misses {
        let is_rival = found.was_cut_short && join.fault + cost::VALUE < best;
        if explained == 0
            || !question.is_open()
            || is_root(join)
            || is_rival && makers.insert(join.maker)
        {
            ranked.push((join, None));
        }
    }
    // The best root on a real edge is always near the top.
    let is_real_root =
        |join: &Join| is_root(join) && !items[join.daughters[0] as usize].is_forgiven;
    if let Some(at) = ranked.iter().position(|(join, _)| is_real_root(join)) {
        ranked[at.min(2)..=at].rotate_right(1);
    }
    // No other fault matters while a word has no edge, unless it is the one asked about.
    let usable = words::usable_positions(&asker.parse.chart);
    let is_stuck = |join: &Join| {
        let is_affix = matches!(join.maker, Maker::Rule(rule) if asker.grammar.rule(rule).spelling);
        is_affix && usable[span(join).0..span(join).1].contains(&false)
    };
    let is_asked = |join: &Join| question.matches(join.maker, span(join));
    if ranked.iter().any(|(join, _)| is_asked(join)) {
        ranked.retain(|(join, _)| is_asked(join));
    }
    if found.readings.is_empty() {
        ranked.sort_by_key(|(join, _)| !is_stuck(join));
    }
    let mut seen = FxHashSet::default();
    ranked.retain(|(join, _)| seen.insert((join.maker, span(join))));
    ranked
}

/// What was forgiven at and below `top`: affixes first, and daughters before their mothers.
fn faults<'a>(items: &'a [Item], top: &'a Join) -> Vec<&'a Join> {
    let (mut faults, mut stack) = (Vec::new(), vec![top]);
    while let Some(join) = stack.pop() {
        faults.extend((join.fault > 0).then_some(join));
        let daughters = join.daughters.iter().map(|&id| &items[id as usize].made);
        stack.extend(daughters.filter_map(|made| match made {
            Made::By(below) => Some(below),
            _ => None,
        }));
    }
    faults.reverse();
    faults.sort_by_key(|join| items[join.daughters[0] as usize].affixes.is_empty());
    faults
}
