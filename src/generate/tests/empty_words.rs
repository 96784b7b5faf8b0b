//! Words with no semantics.

use super::*;

fn triggering(word: &str, predicate: &str) -> Grammar {
    let rule = format!(
        r#"t := trigger & [ CONTEXT.RELS <! [ PRED "{predicate}" ] !>, FLAGS.TRIGGER "{word}" ]."#
    );
    with_file("", "generation-trigger-rules := \"extra.txt\".", &rule)
}

#[test]
fn triggers_decide_in_which_pass_an_empty_word_is_tried() {
    let missing = ["the sentence needs the empty word `ga`, which no trigger selects"];
    assert_eq!(
        sleeps(&triggering("ga", "~_v_"), OWLS),
        ["barn owls ga sleep"]
    );
    assert_eq!(sleeps(&triggering("ga", "_sheep_n_rel"), OWLS), missing);
    assert_eq!(
        sleeps(&triggering("ga", "non_existing_rel"), OWLS),
        ["barn owls ga sleep (no trigger can select `ga`)"]
    );
    let strict = GenerateOptions {
        empty_words: EmptyWords::Triggered,
        ..GenerateOptions::default()
    };
    assert_eq!(sleeps_with(&grammar("", ""), OWLS, strict), missing);
}

#[test]
fn a_word_that_no_trigger_can_select_is_tried_beside_others_only_on_request() {
    let rule = r#"t := trigger & [ CONTEXT.RELS <! [ PRED "none_rel" ] !>, FLAGS.TRIGGER "wa" ]."#;
    let wa = block("lex-entry", r#"wa := empty & [ STEM < "wa" > ]."#);
    let grammar = with_file(&wa, "generation-trigger-rules := \"extra.txt\".", rule);
    assert_eq!(sleeps(&grammar, OWLS), ["barn owls ga sleep"]);
    let all = GenerateOptions {
        empty_words: EmptyWords::All,
        ..GenerateOptions::default()
    };
    assert_eq!(
        sleeps_with(&grammar, OWLS, all),
        [
            "barn owls ga sleep",
            "barn owls wa sleep (no trigger can select `wa`)"
        ]
    );
}

#[test]
fn an_empty_word_that_could_be_repeated_is_added_once() {
    let again = "again := binary & [ CAT s, ARGS < [ CAT s ], [ CAT mark ] > ].";
    let grammar = grammar(&block("rule", again), "");
    for packing in [true, false] {
        let options = GenerateOptions {
            packing,
            ..GenerateOptions::default()
        };
        assert_eq!(
            sleeps_with(&grammar, OWLS, options),
            ["barn owls ga sleep", "barn owls ga sleep ga"]
        );
    }
}

#[test]
fn many_untriggered_words_are_rationed() {
    let again = block(
        "rule",
        "again := binary & [ CAT s, ARGS < [ CAT s ], [ CAT mark ] > ].",
    );
    let particles: String = (0..12)
        .map(|number| format!("p{number} := empty & [ STEM < \"p{number}\" > ].\n"))
        .collect();
    let sentences = sleeps(
        &grammar(&(again + &block("lex-entry", &particles)), ""),
        OWLS,
    );
    assert_eq!(
        (sentences.len(), &*sentences[0]),
        (13, "barn owls ga sleep")
    );
}

#[test]
fn a_sentence_gets_as_many_rationed_words_as_it_needs() {
    let mut more = String::new();
    let mut needed = "s".to_owned();
    for number in 0..13 {
        more += &format!(":begin :type. m{number} := cat. s{number} := cat. :end :type.");
        let word = format!(
            r#"p{number} := sign & [ STEM < "p{number}" >, CAT m{number}, CONT.RELS <! !> ]."#
        );
        more += &block("lex-entry", &word);
        if number < 3 {
            let daughters = format!("[ CAT {needed} ], [ CAT m{number} ]");
            needed = format!("s{number}");
            let rule = format!("r{number} := binary & [ CAT {needed}, ARGS < {daughters} > ].");
            more += &block("rule", &rule);
        }
    }
    more += ":begin :instance. last := sign & [ CAT s2 ]. :end :instance.";
    assert_eq!(
        sleeps(&grammar(&more, "generation-roots := last."), OWLS),
        ["barn owls ga sleep p0 p1 p2"]
    );
}

#[test]
fn guessing_at_empty_words_is_bounded_and_ends_with_the_cause() {
    let pair = "pair := binary & [ CAT mark, ARGS < [ CAT mark ], [ CAT mark ] > ].";
    let particles = (0..200).map(|number| format!("p{number} := empty & [ STEM < \"p\" > ]."));
    let more = block("rule", pair) + &block("lex-entry", &Vec::from_iter(particles).join("\n"));
    let input = format!("[ INDEX: x9 RELS: < [ {OWLS} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]");
    let generation = Generator::new(&grammar(&more, ""), GenerateOptions::default())
        .generate(&input.parse().unwrap(), &Cancel::default());
    assert_eq!(generation.error, Some(GenerateError::NoRoot));
    assert_eq!(
        generation.chart.edges.len() / 100,
        run::EDGES_TO_GUESS / 100
    );
}

#[test]
fn a_faulty_trigger_is_reported() {
    let grammar = triggering("gaa", "~(_v_");
    let said = |text: &str| {
        grammar
            .diagnostics()
            .iter()
            .any(|found| found.message.starts_with(text))
    };
    assert!(said("in `t`, `~(_v_` is not a valid pattern"));
    assert!(said(
        "this trigger names the entry `gaa`, which is not defined"
    ));
}
