//! The plain parser against the core's, and the comparison of the methods.

use crate::grammar::Grammar;
use crate::grammar::testing::{bundled, from_parts};
use crate::lab::{Comparison, MethodName, PlainParser};
use crate::parse::tests::readings;
use crate::parse::{Limits, ParseError, ParseOptions, Parser};
use crate::source::Cancel;

/// Checks that every method finds the core's readings, and gives their numbers.
fn agreed_counts(grammar: &Grammar, sentences: &[&str]) -> Vec<usize> {
    let (core, cancel) = (
        Parser::new(grammar, ParseOptions::default()),
        Cancel::default(),
    );
    let plain = MethodName::ALL.map(|method| PlainParser::new(&core, method));
    let count = |&sentence: &&str| {
        let expected = readings(&core.parse(sentence, &cancel), grammar);
        for (parser, method) in plain.iter().zip(MethodName::ALL) {
            let found = readings(&parser.parse(sentence, &cancel).0, grammar);
            assert_eq!(found, expected, "{method} on `{sentence}`");
        }
        expected.len()
    };
    sentences.iter().map(count).collect()
}

/// A grammar in which `x` is a word and every sign is a root.
fn with_rules(rules: &str, settings: &str) -> Grammar {
    let types = "bool := *top*. + := bool. - := bool.
        root := *top* & [ STEM list, ARGS list, KEY-ARG bool, A *top*, B *top* ].";
    from_parts(
        [types, rules, "", r#"x := root & [ STEM < "x" > ]."#],
        settings,
    )
}

#[test]
fn every_method_finds_the_cores_trees_and_semantics() {
    let sentences = ["the dog chases the cats", "the dogs chases the cat", ""];
    assert_eq!(agreed_counts(&bundled("english"), &sentences), [1, 0, 0]);
}

#[test]
fn rules_of_any_length_work_from_any_key() {
    let rules = "two := root & [ ARGS < root, root & [ KEY-ARG + ] > ].
        three := root & [ ARGS < root, root & [ KEY-ARG + ], root > ].";
    let sentences = ["x", "x x", "x x x", "x x x x"];
    assert_eq!(
        agreed_counts(&with_rules(rules, ""), &sentences),
        [1, 1, 3, 10]
    );
    let span_only = with_rules(rules, "spanning-only-rules := two.");
    assert_eq!(agreed_counts(&span_only, &sentences), [1, 1, 1, 2]);
}

fn error_of(grammar: &Grammar, limits: Limits, sentence: &str) -> String {
    let options = ParseOptions {
        limits,
        ..ParseOptions::default()
    };
    let core = Parser::new(grammar, options);
    let plain = PlainParser::new(&core, MethodName::Karttunen);
    plain
        .parse(sentence, &Cancel::default())
        .0
        .error
        .unwrap()
        .to_string()
}

#[test]
fn the_cores_limits_hold_and_name_the_rule() {
    let limits = Limits::default();
    let looping = with_rules("again := root & [ ARGS < root > ].", "");
    assert!(error_of(&looping, limits, "x").starts_with("the rule `again` feeds itself"));
    let binary = with_rules("two := root & [ ARGS < root, root > ].", "");
    let error = |limits| error_of(&binary, limits, &"x ".repeat(14));
    assert_eq!(
        error(Limits {
            edges: 50,
            ..limits
        }),
        "the limit of 50 edges (--max-edges) was reached; the rule `two` built most edges"
    );
    assert!(
        error(Limits {
            megabytes: 1,
            ..limits
        })
        .contains("--max-megabytes")
    );
    assert_eq!(error_of(&binary, limits, "x y"), "unknown word `y`");
}

fn compare(methods: &[MethodName], cancel: &Cancel) -> Result<Comparison, ParseError> {
    let sentences = [
        "these otters swim",
        "these otters swims",
        "these aardvarks swim",
    ];
    let (grammar, options) = (bundled("tutorial"), ParseOptions::default());
    Comparison::run(
        &grammar,
        &options,
        methods,
        &sentences.map(String::from),
        cancel,
        || {},
    )
}

#[test]
fn a_comparison_counts_the_same_work_for_every_method() {
    let all = compare(&MethodName::ALL, &Cancel::default()).unwrap();
    assert_eq!((all.sentences, all.left_out.len()), (2, 1));
    let work = |row: &crate::lab::MethodRow| (row.counts.unifications, row.counts.successes);
    for row in &all.methods {
        assert_eq!(
            (work(row), row.readings),
            (work(&all.methods[0]), 1),
            "{}",
            row.method
        );
        assert!(row.disagreements.is_empty());
    }
    assert!(all.core.iter().all(|row| row.readings == 1));
    assert!(all.core[1].unifications() > all.core[0].unifications());

    let alone = compare(&[MethodName::Destructive], &Cancel::default()).unwrap();
    let [row] = &alone.methods[..] else {
        panic!("one row was asked for")
    };
    assert!(row.redundant_copied > row.counts.over_copied && row.counts.over_copied > 0);
    assert_eq!(row.redundant_copied, all.methods[1].redundant_copied);
}

#[test]
fn a_comparison_can_be_cancelled() {
    let cancel = Cancel::default();
    cancel.set();
    assert_eq!(
        compare(&MethodName::ALL, &cancel).err(),
        Some(ParseError::Cancelled)
    );
}
