//! Each limit of one sentence, and its message.

use std::time::Duration;

use super::{PAIR, X, all_settings, describe, grammar, parse};
use crate::grammar::Grammar;
use crate::parse::{Limits, ParseError, ParseOptions, Parser};
use crate::source::Cancel;

/// The error for so many words, if there is one.
fn error(
    grammar: &Grammar,
    words: usize,
    change: impl FnOnce(&mut ParseOptions),
) -> Option<String> {
    let mut options = ParseOptions::default();
    change(&mut options);
    let parse = parse(grammar, options, &"x ".repeat(words));
    assert_eq!(parse.readings.count() == 0, parse.error.is_some());
    parse.error.map(|error| error.to_string())
}

#[test]
fn tokens() {
    let grammar = grammar(PAIR, "", X, "");
    assert_eq!(
        error(&grammar, 3, |options| options.limits.tokens = 3),
        None
    );
    assert_eq!(
        error(&grammar, 1001, |_| {}).unwrap(),
        "the sentence has 1001 tokens, and the limit is 1000 (--max-tokens)"
    );
}

#[test]
fn edges() {
    let rare = "rare := sign & [ CAT b, ARGS < [ CAT a, STEM < \"x\" > ] > ].
        pair := sign & [ CAT c, ARGS < sign, sign > ].";
    assert_eq!(
        error(&grammar(rare, "", X, ""), 12, |options| options
            .limits
            .edges = 100)
        .unwrap(),
        "the limit of 100 edges (--max-edges) was reached; the rule `pair` built most edges"
    );
}

#[test]
fn memory() {
    let unpacked =
        |options: &mut ParseOptions| (options.packing, options.limits.megabytes) = (false, 1);
    assert_eq!(
        error(&grammar(PAIR, "", X, ""), 20, unpacked).unwrap(),
        "the limit of 1 MB of memory (--max-megabytes) was reached; the rule `pair` built most edges"
    );
}

#[test]
fn memory_while_unpacking() {
    let remembering = "pair := sign & [ NEEDS [ NEEDS #left, OFFERS #right ],
        ARGS < [ NEEDS #left ], [ NEEDS #right ] > ].";
    let grammar = grammar(remembering, "", X, "parsing-packing-restrictor := NEEDS.");
    let error = error(&grammar, 20, |options| options.limits.megabytes = 1).unwrap();
    assert!(error.starts_with("the limit of 1 MB of memory"), "{error}");
}

#[test]
fn time() {
    let error = error(&grammar(PAIR, "", X, ""), 12, |options| {
        options.limits.time = Duration::ZERO
    })
    .unwrap();
    assert!(
        error.starts_with("the limit of 0 seconds of time (--timeout) was reached"),
        "{error}"
    );
}

#[test]
fn a_rule_that_feeds_itself_is_named_whether_lexical_or_phrasal() {
    let start = "start := sign & [ CAT b, ARGS < [ CAT a ] > ].";
    let same = "again := sign & [ CAT b, ARGS < [ CAT b ] > ].";
    let growing =
        "again := sign & [ CAT b, NEEDS < a . #old >, ARGS < [ CAT b, NEEDS #old & list ] > ].";
    for rules in [same, growing].map(|again| format!("{start}\n{again}")) {
        let grammars = ["", "parsing-packing-restrictor := NEEDS."].map(|settings| {
            [
                grammar(&rules, "", X, settings),
                grammar("", &rules, X, settings),
            ]
        });
        for grammar in grammars.as_flattened() {
            for options in all_settings() {
                let settings = describe(&options);
                let error = error(grammar, 1, |own| *own = options).unwrap();
                assert!(
                    error.starts_with("the rule `again` feeds itself"),
                    "{error} with {settings}"
                );
                assert!(
                    error.contains("100") && error.contains("--max-unary"),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn a_stack_of_unary_rules_may_be_as_high_as_the_limit() {
    let rules = [("a", "b"), ("b", "c"), ("c", "d")]
        .map(|(from, to)| format!("to-{to} := sign & [ CAT {to}, ARGS < [ CAT {from} ] > ].\n"))
        .concat();
    for grammar in [grammar(&rules, "", X, ""), grammar("", &rules, X, "")] {
        assert_eq!(error(&grammar, 1, |options| options.limits.unary = 3), None);
        assert!(
            error(&grammar, 1, |options| options.limits.unary = 2)
                .unwrap()
                .contains("--max-unary")
        );
    }
}

#[test]
fn a_parser_goes_on_after_a_limit_or_a_cancellation() {
    let grammar = grammar(PAIR, "", X, "");
    let limits = Limits {
        edges: 50,
        ..Limits::default()
    };
    let parser = Parser::new(
        &grammar,
        ParseOptions {
            limits,
            ..ParseOptions::default()
        },
    );
    let [running, cancelled] = [Cancel::default(), Cancel::default()];
    cancelled.set();
    assert!(
        parser
            .parse("x x x x x x x x x x", &running)
            .error
            .is_some()
    );
    assert_eq!(
        parser.parse("x x x", &cancelled).error,
        Some(ParseError::Cancelled)
    );
    assert_eq!(parser.parse("x x x", &running).readings.count(), 2);
}
