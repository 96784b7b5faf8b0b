//! The parser's counts, as `--stats` prints them.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::grammar::Grammar;
use crate::parse::{Counts, Stats};

/// The rules that did any work, the busiest first.
fn busy_rules<'a>(stats: &'a Stats, grammar: &'a Grammar) -> Vec<(&'a str, Counts)> {
    let names = grammar.rules().iter().map(|rule| &*rule.name);
    let mut rules: Vec<_> = names
        .zip(stats.rules.iter().copied())
        .filter(|(_, counts)| counts.executed > 0)
        .collect();
    rules.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.executed));
    rules
}

pub(super) fn as_json(stats: &Stats, grammar: &Grammar) -> Value {
    let counts = |counts: Counts| {
        json!({
            "filtered": counts.filtered(),
            "executed": counts.executed,
            "succeeded": counts.succeeded,
            "filter_rate": counts.filter_rate(),
            "edges": counts.edges,
            "bytes": counts.bytes,
        })
    };
    let rules = busy_rules(stats, grammar).into_iter();
    let mut object = counts(stats.total());
    object["lexical_edges"] = stats.lexical_edges.into();
    object["packed_edges"] = stats.packed.into();
    object["unpackings"] = stats.unpackings.into();
    object["rules"] = rules.map(|(name, own)| (name, counts(own))).collect();
    object
}

pub(super) fn as_text(stats: &Stats, grammar: &Grammar) -> String {
    let mut rows = busy_rules(stats, grammar);
    rows.push(("all rules", stats.total()));
    let width = rows
        .iter()
        .map(|(name, _)| name.chars().count())
        .max()
        .unwrap_or(0);
    let mut text = format!(
        "{:width$}     filtered    executed   succeeded  filter rate       edges  bytes/edge\n",
        "rule"
    );
    for (name, counts) in rows {
        let Counts {
            executed,
            succeeded,
            edges,
            bytes,
            ..
        } = counts;
        let (filtered, rate, size) = (
            counts.filtered(),
            100.0 * counts.filter_rate(),
            bytes / edges.max(1),
        );
        let _ = writeln!(
            text,
            "{name:width$} {filtered:12} {executed:11} {succeeded:11} {rate:11.2}% {edges:11} {size:11}"
        );
    }
    let [words, forest, unpacking] = stats.times.map(|time| time.as_secs_f64());
    let Stats {
        lexical_edges,
        packed,
        unpackings,
        ..
    } = stats;
    let _ = writeln!(
        text,
        "{lexical_edges} lexical edges, {packed} packed edges, {unpackings} steps of unpacking"
    );
    let _ = writeln!(
        text,
        "seconds: {words:.3} for words, {forest:.3} for the forest, {unpacking:.3} for unpacking"
    );
    text
}
