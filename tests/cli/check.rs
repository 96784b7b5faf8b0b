use serde_json::json;

use crate::sandbox::{Output, PLEACH, Sandbox};

const MISSPELT: &str = "animal := *top*.\notter := aminal.\n";

fn with_types(tdl: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("types.tdl", tdl);
    sandbox
}

#[test]
fn a_bundled_grammar_opens_in_any_folder() {
    let output = Sandbox::new().run(&["check", "english"]).exits(0);
    assert!(
        output.out.ends_with("0 errors, 0 warnings\n"),
        "{output:#?}"
    );
    assert_eq!(output.err, "");
}

#[test]
fn json_counts_the_authors_types_and_the_glb_types_apart() {
    let sandbox = with_types("a := *top* & [ F *top* ]. b := *top*. c := a & b. d := a & b.");
    assert_eq!(
        sandbox
            .run(&["check", "types.tdl", "--format", "json"])
            .exits(0)
            .json(),
        [
            json!({"types": 4, "glb_types": 1, "features": 1, "lexical_entries": 0, "rules": 0,
                "lexical_rules": 0, "entry": "types.tdl", "diagnostics": []})
        ]
    );
}

#[test]
fn an_error_has_a_place_and_a_cure_and_the_status_is_1() {
    let sandbox = with_types(MISSPELT);
    let text = sandbox.run(&["check", "types.tdl"]).exits(1).out;
    for part in [
        "types.tdl:2:10",
        "otter := aminal.",
        "^^^^^^",
        "did you mean `animal`?",
        "1 error,",
    ] {
        assert!(text.contains(part), "{text}");
    }
    let report = &sandbox
        .run(&["check", "types.tdl", "--format", "json"])
        .exits(1)
        .json()[0];
    let found =
        ["severity", "file", "line", "column", "notes"].map(|key| &report["diagnostics"][0][key]);
    assert_eq!(
        json!(found),
        json!(["error", "types.tdl", 2, 10, ["did you mean `animal`?"]])
    );
}

#[test]
fn a_warning_leaves_the_status_at_0_and_can_be_switched_off() {
    let sandbox = with_types("a := *top*.\na := *top*.\n");
    let report = &sandbox
        .run(&["check", "types.tdl", "--format", "json"])
        .exits(0)
        .json()[0];
    let code = report["diagnostics"][0]["code"].as_str().unwrap();
    let quiet = sandbox
        .run(&["check", "types.tdl", "--allow", code])
        .exits(0);
    assert!(quiet.out.ends_with("0 errors, 0 warnings\n"), "{quiet:#?}");
}

#[test]
fn colour_reaches_a_pipe_only_on_request() {
    let sandbox = with_types(MISSPELT);
    let has_colour = |variables: &[&str]| {
        let mut command = sandbox.command(PLEACH, &["check", "types.tdl"]);
        command.envs(variables.iter().map(|name| (name, "1")));
        Output::of(command, "").out.contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn what_is_no_grammar_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["check", "missing.tdl"])
        .is_refusal("missing.tdl");
    sandbox
        .run(&["check", "englsh"])
        .is_refusal("did you mean `english`?");
    sandbox.run(&["check", "."]).is_refusal("holds no grammar");
}

#[test]
fn the_cache_changes_no_report_and_follows_an_edit() {
    let sandbox = with_types(MISSPELT);
    let fresh = sandbox
        .run(&["check", "types.tdl", "--no-cache"])
        .exits(1)
        .out;
    assert!(!sandbox.has("cache"));
    for _ in 0..2 {
        assert_eq!(sandbox.run(&["check", "types.tdl"]).exits(1).out, fresh);
        assert!(sandbox.has("cache"));
    }
    sandbox.write("types.tdl", &MISSPELT.replace("aminal", "animal"));
    sandbox.run(&["check", "types.tdl"]).exits(0);
}

#[test]
fn watching_reports_each_revision_on_a_line() {
    let sandbox = with_types("a := *top*.");
    let watcher = sandbox.start(&["check", "types.tdl", "--watch", "--format", "json"]);
    assert_eq!(watcher.answer()["types"], 1);
    sandbox.write("types.tdl", "a := *top*. b := a.");
    // The file may be seen empty in the middle of the save.
    let report = std::iter::repeat_with(|| watcher.answer()).find(|report| report["types"] != 0);
    assert_eq!(report.unwrap()["types"], 2);
}

#[test]
fn processes_that_start_together_share_the_cache() {
    let sandbox = with_types(MISSPELT);
    let start = |_| sandbox.start(&["check", "types.tdl", "--format", "json"]);
    for process in (0..8).map(start).collect::<Vec<_>>() {
        assert_eq!(process.answer()["types"], 2);
    }
}
