//! Small grammars, and all the trees of a sentence.

use super::{PAIR, X, all_settings, describe, grammar, parse, readings};
use crate::grammar::Grammar;
use crate::parse::{ParseError, ParseOptions};

#[track_caller]
fn check(grammar: &Grammar, sentence: &str, expected: &[&str]) {
    for options in all_settings() {
        let (settings, parse) = (describe(&options), parse(grammar, options, sentence));
        assert_eq!(parse.error, None, "{settings}");
        assert_eq!(readings(&parse, grammar), expected, "{settings}");
    }
}

fn entry(name: &str, words: &str, more: &str) -> String {
    let words = words.replace(' ', r#"", ""#);
    format!("{name} := sign & [ STEM < \"{words}\" >, {more} ].\n")
}

#[test]
fn a_multi_word_entry_takes_all_its_words_in_order() {
    let lexicon = [
        ("ice", "ice"),
        ("cream", "cream"),
        ("ice_cream", "ice cream"),
        ("ad_hoc", "ad hoc"),
    ];
    let grammar = grammar(
        PAIR,
        "",
        &lexicon
            .map(|(name, words)| entry(name, words, "CAT a"))
            .concat(),
        "",
    );
    check(&grammar, "ice cream", &["(pair ice cream)", "ice_cream"]);
    check(&grammar, "cream ice", &["(pair cream ice)"]);
    check(&grammar, "Ad Hoc ice", &["(pair ad_hoc ice)"]);
    let error = parse(&grammar, ParseOptions::default(), "hoc ad").error;
    assert_eq!(
        error,
        Some(ParseError::UnknownWords(vec!["hoc".into(), "ad".into()]))
    );
}

#[test]
fn the_last_word_of_a_multi_word_entry_inflects() {
    let plural = "plural := %suffix (* s) sign & [ CAT b, ARGS < [ CAT a ] > ].";
    let grammar = grammar("", plural, &entry("ice_cream", "ice cream", "CAT a"), "");
    check(&grammar, "ice creams", &["(plural ice_cream)"]);
}

#[test]
fn plain_lexical_rules_apply_before_between_and_after_affixes() {
    let rules = "er := %suffix (* er) sign & [ CAT b, HIDDEN a, ARGS < [ CAT a, HIDDEN b ] > ].
        un := %prefix (* un) sign & [ CAT c, HIDDEN a, ARGS < [ CAT b, HIDDEN b ] > ].
        plain := sign & [ CAT #cat, HIDDEN b, ARGS < [ CAT #cat, HIDDEN a ] > ].";
    let grammar = grammar("", rules, &entry("do", "do", "CAT a, HIDDEN a"), "");
    check(&grammar, "do", &["(plain do)", "do"]);
    check(
        &grammar,
        "undoer",
        &[
            "(plain (un (plain (er (plain do)))))",
            "(un (plain (er (plain do))))",
        ],
    );
    check(&grammar, "undo", &[]);
}

#[test]
fn a_word_is_no_daughter_of_a_phrase_until_it_has_all_its_affixes() {
    let plural = "plural := %suffix (* s) sign & [ CAT b, ARGS < [ CAT a ] > ].";
    check(
        &grammar(PAIR, plural, X, ""),
        "xs x",
        &["(pair (plural x) x)"],
    );
}

#[test]
fn lexical_rules_do_not_apply_to_phrases() {
    let lexical = "lexical := sign & [ CAT c, ARGS < [ CAT b ] > ].";
    let phrasal = "phrasal := sign & [ CAT b, ARGS < [ CAT a ] > ].";
    check(
        &grammar(phrasal, lexical, X, ""),
        "x",
        &["(phrasal x)", "x"],
    );
}

#[test]
fn a_span_only_rule_applies_over_the_whole_sentence_alone() {
    let rules = "pair := sign & [ CAT a, ARGS < sign, sign > ]. wrap := sign & [ CAT b, ARGS < [ CAT a ] > ].";
    let unary = grammar(rules, "", X, "spanning-only-rules := wrap.");
    check(&unary, "x x", &["(pair x x)", "(wrap (pair x x))"]);
    let binary = grammar(PAIR, "", X, "spanning-only-rules := pair.");
    check(&binary, "x x", &["(pair x x)"]);
    check(&binary, "x x x", &[]);
}

#[test]
fn a_chart_dependency_removes_a_word_whose_partner_is_missing() {
    let words = [
        ("rely", "NEEDS.KEY a"),
        ("on", "OFFERS.KEY a"),
        ("up", "OFFERS.KEY b"),
    ];
    let lexicon = words.map(|(word, more)| entry(word, word, more)).concat();
    check(
        &grammar(PAIR, "", &lexicon, ""),
        "rely up",
        &["(pair rely up)"],
    );
    let grammar = grammar(
        PAIR,
        "",
        &lexicon,
        r#"chart-dependencies := "NEEDS KEY" "OFFERS KEY"."#,
    );
    check(&grammar, "rely on", &["(pair rely on)"]);
    check(&grammar, "rely up", &[]);
    check(&grammar, "rely", &[]);
}

#[test]
fn a_tree_that_two_roots_accept_counts_once_under_the_first() {
    let grammar = grammar(PAIR, "", X, "");
    let roots = ["value", "root", "sign"].map(|name| grammar.root_named(name).unwrap());
    let parse = parse(
        &grammar,
        ParseOptions {
            roots: Some(roots.into()),
            ..ParseOptions::default()
        },
        "x x",
    );
    let roots = Vec::from_iter(parse.all_readings().map(|reading| reading.root));
    assert_eq!(
        (parse.readings.count(), roots),
        (1, vec![Some("root".into())])
    );
}

#[test]
fn a_cycle_in_a_deleted_daughter_is_a_failure() {
    let rule = "knot := sign & [ CAT b, ARGS < [ CAT a, NEEDS #1, OFFERS #1 ] > ].";
    let lexicon = entry("x", "x", "CAT a, NEEDS #1, OFFERS < #1 >") + &entry("y", "y", "CAT a");
    let settings = "deleted-daughters := ARGS. parsing-packing-restrictor := RELS.";
    for (phrasal, lexical) in [(rule, ""), ("", rule)] {
        let grammar = grammar(phrasal, lexical, &lexicon, settings);
        check(&grammar, "x", &["x"]);
        check(&grammar, "y", &["(knot y)", "y"]);
    }
}

#[test]
fn a_task_with_the_same_structures_is_run_once_in_a_sentence() {
    let grammar = grammar(PAIR, "", X, "deleted-daughters := ARGS.");
    let counts = |length| {
        let parse = parse(&grammar, ParseOptions::default(), &"x ".repeat(length));
        let total = parse.stats.total();
        (total.executed, total.edges)
    };
    // A word or a pair as the first daughter, and each of those with either as the second.
    assert_eq!([counts(4), counts(8)], [(6, 10), (6, 84)]);
}

#[test]
fn what_the_packing_restrictor_hides_still_decides() {
    let rules = "once := sign & [ HIDDEN b, ARGS < [ HIDDEN a ] > ].
        pair := sign & [ HIDDEN c, ARGS < [ HIDDEN a ], [ HIDDEN b ] > ].";
    let grammar = grammar(
        rules,
        "",
        &entry("x", "x", "HIDDEN a"),
        "parsing-packing-restrictor := HIDDEN.",
    );
    check(&grammar, "x", &["(once x)", "x"]);
    check(&grammar, "x x", &["(pair x (once x))"]);
}

#[test]
fn catalan_numbers_of_readings_are_counted_and_not_enumerated() {
    let appending = "pair := sign & [ RELS [ LIST #first, LAST #last ],
        ARGS < [ RELS [ LIST #first, LAST #middle ] ], [ RELS [ LIST #middle, LAST #last ] ] > ].";
    let grammar = grammar(appending, "", X, "parsing-packing-restrictor := RELS.");
    let parse = |words| parse(&grammar, ParseOptions::default(), &"x ".repeat(words));
    let counts = [0, 1, 2, 3, 4, 5, 10, 30, 40].map(|words| parse(words).readings.count());
    assert_eq!(
        counts,
        [0, 1, 1, 2, 5, 14, 4862, 1_002_242_216_651_368, u64::MAX]
    );

    let long = parse(30);
    assert!(long.reading(counts[7] - 1).is_some() && long.reading(counts[7]).is_none());
    let mut trees = readings(&parse(6), &grammar);
    trees.dedup();
    assert_eq!(trees.len(), 42);
}

#[test]
fn under_pet_a_value_that_says_nothing_meets_no_chart_dependency() {
    let top = r#":begin :type. string := *top*. key := *top*. on := key.
        sign := *top* & [ STEM string, OFFERS key ]. verb := sign & [ NEEDS key ]. :end :type.
        :begin :instance :status lex-entry. rely := verb & [ STEM "rely", NEEDS on ].
        on := sign & [ STEM "on", OFFERS on ]. :end :instance."#;
    let settings = r#"orth-path := STEM. lexentry-status-values := lex-entry.
        unidirectional-chart-dependencies. chart-dependencies := "NEEDS" "OFFERS"."#;
    let grammar = crate::grammar::testing::from_files(&[("g.tdl", top), ("pet/g.set", settings)]);
    let parser = crate::parse::Parser::new(&grammar, ParseOptions::default());
    let live = |words| {
        parser
            .words(words, &Default::default())
            .chart
            .live()
            .count()
    };
    assert_eq!((live("rely on"), live("rely")), (2, 0));
}
