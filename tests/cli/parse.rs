use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{PLEACH, Sandbox};

const SENTENCE: &str = "the dog chases the cats";
const AMBIGUOUS: &str = "I saw the man on the hill with the telescope";

fn answers(options: &[&str], input: impl AsRef<[u8]>) -> Vec<Value> {
    let arguments = [&["parse", "english", "--format", "jsonl"], options].concat();
    Sandbox::new().feed(&arguments, input).exits(0).json()
}

#[test]
fn people_get_a_tree_and_an_mrs_or_the_way_to_an_explanation() {
    let output = Sandbox::new()
        .run(&["parse", "english", SENTENCE, "the dogs chases the cats"])
        .exits(0);
    for part in ["1 reading\n", "└─ ", "_chase_v", "0 readings\n`pleach why`"] {
        assert!(output.out.contains(part), "{}", output.out);
    }
    assert_eq!(output.err, "");
}

#[test]
fn every_line_in_has_a_line_out() {
    let answers = answers(
        &[],
        format!("{SENTENCE}\r\n\n  \nthe wug sleeps\nsleeps dog the"),
    );
    let brief = answers
        .iter()
        .map(|answer| json!([answer["input"], answer["readings"], answer["error"]]));
    assert_eq!(
        Value::from_iter(brief),
        json!([
            [SENTENCE, 1, null],
            ["", 0, null],
            ["  ", 0, null],
            ["the wug sleeps", 0, "unknown word `wug`"],
            ["sleeps dog the", 0, null]
        ])
    );
    let result = &answers[0]["results"][0];
    assert!(
        result["derivation"]
            .as_str()
            .unwrap()
            .starts_with("(root (")
    );
    assert!(result["mrs"].as_str().unwrap().contains("_chase_v"));
}

#[test]
fn a_sentence_file_in_utf_16_is_read_as_one_in_utf_8() {
    let text = format!("{SENTENCE}\ndogs bark\n");
    let units = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    assert_eq!(answers(&[], units), answers(&[], text));
}

#[test]
fn options_choose_what_is_printed_and_never_change_the_count() {
    let shape = |options: &[&str]| {
        let answer = &answers(options, AMBIGUOUS)[0];
        let results = answer["results"].as_array().unwrap();
        (
            answer["readings"].as_u64().unwrap(),
            results.len(),
            results.iter().any(|one| one["mrs"].is_string()),
        )
    };
    assert_eq!(shape(&[]), (5, 5, true));
    assert_eq!(shape(&["--results", "2", "--no-mrs"]), (5, 2, false));
    assert_eq!(shape(&["--count"]), (5, 0, false));
    assert_eq!(
        shape(&["--without", "quick-check,rule-filter,packing"]),
        (5, 5, true)
    );
    let counts = Sandbox::new().feed(
        &["parse", "english", "--count"],
        format!("{AMBIGUOUS}\n\n{SENTENCE}\n"),
    );
    assert_eq!(counts.exits(0).out, "5\n0\n1\n");
}

#[test]
fn other_roots_accept_other_phrases() {
    let count = |roots| {
        Sandbox::new().run(&[
            "parse",
            "tutorial",
            "--count",
            "--roots",
            roots,
            "the otter",
        ])
    };
    assert_eq!(count("root").exits(0).out, "0\n");
    assert_eq!(count("root,phrase").exits(0).out, "1\n");
    count("rot").is_refusal("did you mean `root`?");
    count("phrasse").is_refusal("did you mean `phrase`?");
}

#[test]
fn statistics_stay_out_of_the_results() {
    let output = Sandbox::new()
        .run(&["parse", "tutorial", "--count", "--stats", "we swim"])
        .exits(0);
    assert_eq!(output.out, "1\n");
    assert!(output.err.contains("sentence-rule"), "{output:#?}");
}

#[test]
fn a_grammar_with_errors_parses_unless_strictness_is_asked_for() {
    let sandbox = Sandbox::with_rules("pair := sign & [ ARGS < sign, sign > ].\nbroken := sing.");
    let output = sandbox
        .run(&["parse", "config.tdl", "--count", "x x x"])
        .exits(0);
    assert!(
        output.out == "2\n" && output.err.contains("`sing`"),
        "{output:#?}"
    );
    sandbox
        .run(&["parse", "config.tdl", "--strict", "x"])
        .is_refusal("--strict");
}

#[test]
fn each_answer_comes_before_the_next_line_is_sent() {
    for threads in ["1", "2"] {
        let sandbox = Sandbox::new();
        let mut parser = sandbox.start(&[
            "parse",
            "tutorial",
            "--format",
            "jsonl",
            "--threads",
            threads,
        ]);
        for (sentence, readings) in [
            ("we swim", 1),
            ("", 0),
            ("we swims", 0),
            ("it sees the bats", 1),
        ] {
            parser.say(sentence);
            assert_eq!(parser.answer()["readings"], readings);
        }
    }
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let sandbox = Sandbox::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = sandbox.command(PLEACH, &["parse", "tutorial", "we swim"]);
    let output = command
        .stdin(Stdio::null())
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let long = format!("{AMBIGUOUS}{}\n", " on the hill".repeat(8));
    let input = long + include_str!("../../grammars/english/suite.txt");
    let on = |threads| answers(&["--results", "20", "--threads", threads], &input);
    let alone = on("1");
    assert_eq!(alone.len(), input.lines().count());
    assert!(alone == on("2") && alone == on("5"));
}
