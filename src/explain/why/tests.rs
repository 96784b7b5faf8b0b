use std::path::Path;

use super::*;
use crate::grammar::testing;
use crate::parse::{Limits, ParseOptions, Parser, State};
use crate::source::MemoryFiles;

fn parse(grammar: &Grammar, sentence: &str, limits: Limits) -> Parse {
    let options = ParseOptions {
        inspect: true,
        limits,
        ..ParseOptions::default()
    };
    Parser::new(grammar, options).parse(sentence, &Cancel::default())
}

fn why_not<'a>(grammar: &'a Grammar, parse: &'a Parse) -> WhyNot<'a> {
    let roots = grammar.roots();
    WhyNot {
        grammar,
        parse,
        roots,
    }
}

fn ask(grammar: &Grammar, sentence: &str, question: Question) -> Answer {
    let parse = parse(grammar, sentence, Limits::default());
    why_not(grammar, &parse).ask(&question, &Cancel::default())
}

/// An attempt's headline, and then its obstacle or else its clashes.
fn told(attempt: &Attempt, grammar: &Grammar) -> String {
    let clashes = attempt.clashes.iter();
    let clashes = Vec::from_iter(clashes.map(|clash| attempt.describe_clash(clash, grammar)));
    let cause = (attempt.describe_obstacle(grammar)).unwrap_or_else(|| clashes.join("; "));
    format!("{} / {cause}", attempt.headline(grammar))
}

#[track_caller]
fn check(grammar: &Grammar, sentence: &str, expected: &str) {
    let answer = ask(grammar, sentence, Question::default());
    assert_eq!(told(&answer.attempts[0], grammar), expected);
}

/// The bundled `english`, with one piece of its text replaced.
fn english_with(old: &str, new: &str) -> Grammar {
    let (sound, mut files) = (testing::bundled("english"), MemoryFiles::default());
    let sources = sound.sources();
    assert!(sources.files().any(|file| sources.text(file).contains(old)));
    for file in sources.files() {
        let path = sources.path(file).to_str().unwrap();
        files.insert(path, sources.text(file).replace(old, new));
    }
    testing::from_disk(&files, Path::new(sound.entry()))
}

/// A noun and a verb that make a sentence, and an affix for each.
fn small(settings: &str) -> Grammar {
    let types = "cat := *top*. n := cat. v := cat. s := cat. tone := *top*. hi := tone. lo := tone.
        needy := *top* & [ NEEDS cat ]. giver := *top* & [ GIVES cat ].
        sign := *top* & [ STEM list, CAT cat, TONE tone, DEPENDS *top*, ARGS list ].
        root := sign & [ CAT s ].";
    let rules = "clause := sign & [ CAT s, ARGS < [ CAT n, TONE #tone ], [ CAT v, TONE #tone ] > ].
        short := sign & [ CAT n, ARGS < [ CAT s ] > ].";
    let affixes = "plural := %suffix (* s) sign & [ CAT n, ARGS < [ CAT n ] > ].
        past := %suffix (* ed) sign & [ CAT v, ARGS < [ CAT v ] > ].";
    let lexicon = r#"dog := sign & [ STEM < "dog" >, CAT n, TONE hi ].
        bark := sign & [ STEM < "bark" >, CAT v, TONE hi ].
        growl := sign & [ STEM < "growl" >, CAT v, TONE lo ].
        give := sign & [ STEM < "give" >, CAT v, DEPENDS.NEEDS s ].
        owl := sign & [ STEM < "owl" >, CAT n & v ]."#;
    testing::from_parts([types, rules, affixes, lexicon], settings)
}

fn about(grammar: &Grammar, rule: &str) -> Question {
    Question {
        maker: grammar.find_rule(rule).map(Maker::Rule),
        ..Question::default()
    }
}

fn edge_named(grammar: &Grammar, parse: &Parse, name: &str) -> EdgeId {
    let mut ids = parse.chart.ids();
    ids.find(|&id| parse.chart.edge(id).name(grammar) == name)
        .unwrap()
}

#[test]
fn a_clash_of_case_comes_first_with_the_lines_of_both_values() {
    let grammar = testing::bundled("english");
    let answer = ask(&grammar, "Her sees him.", Question::default());
    let (attempt, clash) = (&answer.attempts[0], &answer.attempts[0].clashes[0]);
    assert_eq!(
        (attempt.name(), attempt.span, attempt.mends),
        ("subject-head", (0, 3), Some(1))
    );
    let written =
        [&clash.left, &clash.right].map(|side| grammar.sources().excerpt(side.sources[0].span));
    assert_eq!(written, ["nom", "acc"]);
    let pieces = Vec::from_iter(answer.pieces.iter().map(Piece::to_string));
    assert_eq!(pieces.len(), 2, "{pieces:?}");
}

#[test]
fn the_fault_that_keeps_the_sentence_from_parsing_wins_however_deep_it_lies() {
    let grammar = testing::bundled("english");
    for (sentence, rule, span) in [
        ("The dogs chases the cats.", "subject-head", (0, 5)),
        (
            "Kim thinks that this dogs chase the cat.",
            "determiner-head",
            (3, 5),
        ),
        ("The dog that chased he barks.", "head-complement", (3, 5)),
        ("Dog barks.", "bare-noun", (0, 1)),
        ("The Kim sleeps.", "determiner-head", (0, 2)),
        ("The dog chases.", "subject-head", (0, 3)),
        ("The dog barking.", "subject-head", (0, 3)),
    ] {
        let first = &ask(&grammar, sentence, Question::default()).attempts[0];
        assert_eq!((first.name(), first.span), (rule, span), "{sentence}");
    }
}

#[test]
fn two_faults_are_both_given() {
    let grammar = testing::bundled("english");
    let attempts = ask(&grammar, "This dogs chase he.", Question::default()).attempts;
    let first = attempts[..2].iter().map(|one| (one.name(), one.mends));
    assert_eq!(
        Vec::from_iter(first),
        [("determiner-head", Some(2)), ("head-complement", Some(2))]
    );
}

#[test]
fn a_mistake_planted_in_a_rule_is_traced_to_its_definition() {
    let grammar = english_with(
        "NON-HEAD-DTR.SYNSEM #complement & [ WH - ]",
        "NON-HEAD-DTR.SYNSEM #complement & [ WH + ]",
    );
    let answer = ask(&grammar, "The dog chases the cats.", Question::default());
    let source = &answer.attempts[0].clashes[0].left.sources[0];
    assert_eq!(&*source.definition, "head-complement-phrase");
}

#[test]
fn a_cause_is_told_beside_its_symptom() {
    let types = "cat := *top*. n := cat. v := cat. s := cat. bar := *top*. low := bar. high := bar.
        mass := *top*. + := mass. - := mass.
        sign := *top* & [ STEM list, CAT cat, BAR bar, MASS mass, ARGS list ].
        root := sign & [ CAT s ].";
    let rules = "clause := sign & [ CAT s, ARGS < [ CAT n, BAR high ], [ CAT v ] > ].
        bare := sign & [ CAT n, BAR high, ARGS < [ CAT n, BAR low, MASS + ] > ].";
    let lexicon = r#"rain := sign & [ STEM < "rain" >, CAT n, BAR low, MASS - ].
        falls := sign & [ STEM < "falls" >, CAT v ]."#;
    let grammar = testing::from_parts([types, rules, "", lexicon], "");
    let attempts = ask(&grammar, "rain falls", Question::default()).attempts;
    let told = Vec::from_iter(attempts.iter().map(|one| (one.name(), one.mends)));
    assert_eq!(told, [("clause", Some(1)), ("bare", Some(1))]);
}

#[test]
fn words_in_the_wrong_order_are_told_so() {
    check(
        &small(""),
        "bark dog",
        r#"`clause` cannot join "bark" (bark) and "dog" (dog) / it takes them in the other order: "dog bark""#,
    );
}

#[test]
fn a_spanning_edge_is_tried_on_the_root() {
    check(
        &small(""),
        "dog",
        r#"the root `root` does not accept "dog" (dog) / CAT: the root asks for `s`, but "dog" has `n`"#,
    );
}

#[test]
fn an_affix_that_clashes_with_its_stem_or_with_another_is_no_unknown_word() {
    let grammar = small("");
    check(
        &grammar,
        "dog barks",
        r#"in "barks", the affix of `plural` cannot go on `bark` / CAT: the rule asks for `n`, but `bark` has `v`"#,
    );
    check(
        &grammar,
        "dog barkeds",
        r#"in "barkeds", the affix of `plural` cannot go on `past` / CAT: the rule asks for `n`, but `past` has `v`"#,
    );
}

#[test]
fn an_unknown_word_has_near_spellings_or_the_entry_that_was_left_out() {
    let grammar = small("");
    let words = ask(&grammar, "dgos owl zzz", Question::default()).unknown_words;
    assert_eq!(
        Vec::from_iter(words.iter().map(|word| word.describe(&grammar))),
        [
            r#"no entry fits "dgos"; did you mean "dogs"?"#,
            r#"no entry fits "owl": `owl` has an error, or its type has, and is left out"#,
            r#"no entry fits "zzz""#,
        ]
    );
}

#[test]
fn a_regular_form_is_told_of_the_irregular_one() {
    let grammar = testing::bundled("english");
    let words = ask(&grammar, "The childs sleeped.", Question::default()).unknown_words;
    let forms = words
        .iter()
        .map(|word| (word.is_blocked, word.near.join(" ")));
    assert_eq!(
        Vec::from_iter(forms),
        [(true, "children".into()), (true, "slept".into())]
    );
}

#[test]
fn causes_other_than_a_clash_are_named() {
    let obstacle = |settings, sentence| {
        let answer = ask(&small(settings), sentence, Question::default());
        answer.attempts[0].obstacle.clone()
    };
    let span_only = obstacle("spanning-only-rules := clause.", "dog bark bark");
    assert_eq!(span_only, Some(Obstacle::SpanOnly));
    let dependency = r#"chart-dependencies := "DEPENDS NEEDS" "DEPENDS GIVES"."#;
    let unsupported = Obstacle::Daughter(1, State::Unsupported(0));
    assert_eq!(obstacle(dependency, "dog give"), Some(unsupported));
    let hidden = obstacle("parsing-packing-restrictor := TONE.", "dog growl");
    assert_eq!(hidden, Some(Obstacle::Hidden));
}

#[test]
fn a_limit_is_named_where_the_structures_unify() {
    let grammar = small("");
    let limits = Limits {
        edges: 3,
        ..Limits::default()
    };
    let parse = parse(&grammar, "dog bark bark", limits);
    let edges = ["dog", "bark"].map(|name| edge_named(&grammar, &parse, name));
    let attempts = why_not(&grammar, &parse).ask_of_edges(&edges, &Question::default());
    assert!(
        matches!(attempts[0].obstacle, Some(Obstacle::Stopped(_))),
        "{attempts:?}"
    );
}

#[test]
fn any_edges_can_be_asked_about() {
    let grammar = small("");
    let parse = parse(&grammar, "dogs bark", Limits::default());
    let told = |names: [&str; 2]| {
        let edges = names.map(|name| edge_named(&grammar, &parse, name));
        let attempts = why_not(&grammar, &parse).ask_of_edges(&edges, &Question::default());
        attempts[0].describe_obstacle(&grammar).unwrap()
    };
    assert_eq!(
        told(["dog", "bark"]),
        r#"the structures unify, but "dogs" still lacks its affix: `plural` must apply first"#
    );
    assert!(told(["plural", "bark"]).ends_with("is in the chart"));
    assert_eq!(
        told(["bark", "dog"]),
        "they do not stand side by side in this order"
    );
}

#[test]
fn a_question_keeps_to_its_rule_and_span() {
    let grammar = testing::bundled("english");
    let question = Question {
        span: Some((0, 2)),
        ..about(&grammar, "modifier-head")
    };
    let answer = ask(&grammar, "The dog barks.", question);
    let asked = Vec::from_iter(answer.attempts.iter().map(|one| (one.name(), one.span)));
    assert_eq!(asked, [("modifier-head", (0, 2))]);
    assert!(answer.existing.is_empty() && !answer.attempts[0].clashes.is_empty());
    let answer = ask(
        &grammar,
        "The dog barks.",
        about(&grammar, "determiner-head"),
    );
    assert_eq!(answer.existing.len(), 1);
}
