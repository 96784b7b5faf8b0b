use serde_json::{Value, json};

use crate::sandbox::{Output, Sandbox};

fn why(arguments: &[&str]) -> Output {
    Sandbox::new().run(&[&["why", "tutorial"], arguments].concat())
}

fn answer(arguments: &[&str]) -> Value {
    let output = why(&[arguments, &["--format", "json"]].concat());
    output.exits(0).json().remove(0)
}

#[test]
fn the_nearest_miss_comes_first_with_its_clash() {
    let answer = answer(&["these otters swims"]);
    let attempt = &answer["attempts"][0];
    let clash = &attempt["clashes"][0];
    assert_eq!(
        json!([
            answer["readings"],
            answer["unknown_words"],
            attempt["rule"],
            attempt["span"]
        ]),
        json!([0, [], "sentence-rule", [0, 3]])
    );
    assert_eq!(
        ["path", "left", "right"].map(|key| &clash[key]),
        ["AGR.NUM", "plural", "singular"]
    );
    let source = &clash["sources"][0];
    assert_eq!(
        [&source["definition"], &source["file"]],
        ["these", "tutorial/lexicon.tdl"]
    );
    assert!(source["line"].is_u64());
}

#[test]
fn an_unknown_word_or_a_reading_leaves_no_attempt() {
    let summary = |sentence| {
        let answer = answer(&[sentence]);
        json!([
            answer["readings"],
            answer["unknown_words"],
            answer["attempts"]
        ])
    };
    assert_eq!(summary("the blick swims"), json!([0, ["blick"], []]));
    assert_eq!(summary("we swim"), json!([1, [], []]));
}

#[test]
fn a_rule_and_a_span_narrow_the_question() {
    let answer = answer(&[
        "this otters swim",
        "--rule",
        "noun-phrase-rule",
        "--span",
        "0:2",
    ]);
    let attempts = answer["attempts"].as_array().unwrap().iter();
    assert_eq!(
        Value::from_iter(attempts.map(|attempt| json!([attempt["rule"], attempt["span"]]))),
        json!([["noun-phrase-rule", [0, 2]]])
    );
}

#[test]
fn a_question_about_what_is_not_there_is_refused() {
    why(&["we swim", "--rule", "sentence-rul"]).is_refusal("did you mean `sentence-rule`?");
    why(&["we swim", "--span", "0:9"]).is_refusal("the last vertex is 2");
    why(&["we swim", "--span", "2:1"]).is_refusal("the lower first");
}
