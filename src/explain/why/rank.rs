//! The order in which the faults that a search has found are told.

use rustc_hash::FxHashSet;

use super::cost::{self, Cost};
use super::items::{self, Item, Join, Made};
use super::search::{Alternative, Findings};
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
    for way in ways(found) {
        // Enough force joins anything, which promises nothing.
        let is_credible = way.is_sure
            && way.faults.iter().all(|join| join.fault < cost::FAR_FETCHED)
            && asker.parse.readings.count() == 0;
        let mends = is_credible.then_some(way.faults.len());
        ranked.extend(way.faults.iter().map(|&join| (join, mends)));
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

/// What one tree of a reading has had forgiven.
struct Way<'a> {
    cost: Cost,
    faults: Vec<&'a Join>,
    /// If not, a part of it is more specific than the one that the search built on.
    is_sure: bool,
}

/// The trees of the readings, and those that differ from one in a single part; cheapest first.
fn ways(found: &Findings) -> Vec<Way<'_>> {
    let mut ways = Vec::new();
    for (cost, root) in &found.readings {
        let way = |other: Option<_>| Way {
            cost: cost + other.map_or(0, |other: &Alternative| other.extra),
            faults: faults(&found.items, root, other),
            is_sure: other.is_none_or(|other| other.is_equal),
        };
        let joins = joins(&found.items, root, None);
        let parts = FxHashSet::from_iter(joins.iter().flat_map(|join| &join.daughters));
        let others = found.alternatives.iter();
        let others = others.filter(|other| parts.contains(&other.host));
        ways.extend([None].into_iter().chain(others.map(Some)).map(way));
    }
    ways.sort_by_key(|way| way.cost);
    ways
}

/// `top` and what the search has built below it, with `other` in the place of its host.
fn joins<'a>(items: &'a [Item], top: &'a Join, other: Option<&'a Alternative>) -> Vec<&'a Join> {
    let (mut joins, mut stack) = (Vec::new(), vec![top]);
    while let Some(join) = stack.pop() {
        joins.push(join);
        stack.extend(join.daughters.iter().filter_map(|&id| {
            match (&items[id as usize].made, other) {
                (_, Some(other)) if other.host == id && !is_among(&other.join, &joins) => {
                    Some(&other.join)
                }
                (Made::By(below), _) => Some(below),
                _ => None,
            }
        }));
    }
    joins
}

/// An alternative may be built on its own host, and takes that one's place only once.
fn is_among(join: &Join, joins: &[&Join]) -> bool {
    joins.iter().any(|&other| std::ptr::eq(join, other))
}

/// What was forgiven at and below `top`: affixes first, and daughters before their mothers.
fn faults<'a>(items: &'a [Item], top: &'a Join, other: Option<&'a Alternative>) -> Vec<&'a Join> {
    let mut faults = joins(items, top, other);
    faults.retain(|join| join.fault > 0);
    faults.reverse();
    faults.sort_by_key(|join| items[join.daughters[0] as usize].affixes.is_empty());
    faults
}
