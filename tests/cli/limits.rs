//! Past a limit, the answer is a refusal that names it.

use crate::sandbox::{Output, PLEACH, Sandbox};

const PAIR: &str = "pair := sign & [ ARGS < sign, sign > ].";

/// Runs in one gigabyte of address space and two minutes of CPU time, where the system has such caps.
fn capped(sandbox: &Sandbox, arguments: &[&str], input: &str) -> Output {
    let arguments = [arguments, &["--threads", "2"]].concat();
    if !cfg!(target_os = "linux") {
        return sandbox.feed(&arguments, input);
    }
    let script = [
        "-c",
        r#"ulimit -v 1048576 && ulimit -t 120 && exec "$0" "$@""#,
        PLEACH,
    ];
    Output::of(
        sandbox.command("sh", &[&script[..], &arguments].concat()),
        input,
    )
}

/// Checks the error for so many words, and that the batch goes on after it.
#[track_caller]
fn check(rules: &str, options: &[&str], words: usize, expected: &[&str]) {
    let arguments = [&["parse", "config.tdl", "--format", "jsonl"], options].concat();
    let input = format!("{}\nx\n", "x ".repeat(words));
    let answers = capped(&Sandbox::with_rules(rules), &arguments, &input)
        .exits(0)
        .json();
    let error = answers[0]["error"].as_str().unwrap();
    assert!(expected.iter().all(|part| error.contains(part)), "{error}");
    assert_eq!([&answers[0]["readings"], &answers[1]["readings"]], [0, 1]);
}

#[test]
fn tokens() {
    check(PAIR, &[], 100_000, &["limit is 1000", "--max-tokens"]);
    check(PAIR, &["--max-tokens", "3"], 4, &["limit is 3"]);
}

#[test]
fn edges() {
    check(
        PAIR,
        &["--max-edges", "2000"],
        40,
        &["2000 edges", "--max-edges", "`pair`"],
    );
}

#[test]
fn memory() {
    check(
        PAIR,
        &["--max-megabytes", "4"],
        40,
        &["4 MB", "--max-megabytes", "`pair`"],
    );
}

#[test]
fn time() {
    let arguments = ["parse", "config.tdl", "--count", "--timeout", "0"];
    let output = capped(&Sandbox::with_rules(PAIR), &arguments, &"x ".repeat(40)).exits(0);
    assert!(
        output.out == "0\n" && output.err.contains("--timeout"),
        "{output:#?}"
    );
}

#[test]
fn a_rule_that_feeds_itself() {
    let again = "again := sign & [ STEM null, ARGS < [ STEM null ] > ].";
    let pair = "pair := sign & [ STEM null, ARGS < sign, sign > ].";
    check(
        &[pair, again].join("\n"),
        &[],
        2,
        &["`again` feeds itself", "100", "--max-unary"],
    );
}

/// Checks that a file of types is refused, and passes once `flag` is raised to `enough`.
#[track_caller]
fn check_loading(tdl: &str, lowered: &[&str], [flag, enough]: [&str; 2]) {
    let sandbox = Sandbox::new();
    sandbox.write("types.tdl", tdl);
    let output = capped(&sandbox, &[&["check", "types.tdl"], lowered].concat(), "");
    let said = format!("{}{}", output.out, output.err);
    assert!(
        matches!(output.status, Some(1 | 2)) && said.contains(flag),
        "{said}"
    );
    capped(&sandbox, &["check", "types.tdl", flag, enough], "").exits(0);
}

#[test]
fn nesting() {
    let tdl = format!(
        "t := *top* & [ A *top* ].\ndeep := t & {}t{}.",
        "[ A\n".repeat(600),
        "\n]".repeat(600)
    );
    check_loading(&tdl, &[], ["--max-nesting", "700"]);
}

#[test]
fn types() {
    let tdl: String = (0..50)
        .map(|number| format!("t{number} := *top*.\n"))
        .collect();
    check_loading(&tdl, &["--max-types", "10"], ["--max-types", "100"]);
}

#[test]
fn file_size() {
    let tdl = "; a comment\n".repeat(100_000) + "t := *top*.";
    check_loading(
        &tdl,
        &["--max-file-megabytes", "1"],
        ["--max-file-megabytes", "2"],
    );
}
