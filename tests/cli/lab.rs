use serde_json::Value;

use crate::sandbox::Sandbox;

const UNIFIERS: [&str; 13] = [
    "array",
    "destructive",
    "wroblewski",
    "unify3",
    "karttunen",
    "tomabechi",
    "tomabechi-sharing",
    "fixed-arity",
    "hashed",
    "n-way",
    "fixed-frames",
    "variable-frames",
    "machine",
];

const SENTENCES: &str = "the dog chases the cats\nthe dog bark\n";

#[test]
fn every_method_does_the_same_unifications_and_copies_in_its_own_way() {
    let arguments = ["lab", "english", "--format", "json"];
    let answer = &Sandbox::new().feed(&arguments, SENTENCES).exits(0).json()[0];
    let rows = answer.as_array().unwrap();
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &row["unifier"])),
        UNIFIERS
    );
    for row in rows {
        for key in ["unifications", "successes", "readings"] {
            assert_eq!(row[key], rows[0][key], "{row}");
        }
        for key in ["unifications", "successes", "nodes_copied", "bytes"] {
            assert!(row[key].as_u64() > Some(0), "{row}");
        }
        assert!(row["seconds"].is_f64(), "{row}");
    }
    let copied = |name| {
        let row = rows.iter().find(|row| row["unifier"] == name);
        row.unwrap()["nodes_copied"].as_u64()
    };
    let order = [
        "tomabechi-sharing",
        "tomabechi",
        "wroblewski",
        "unify3",
        "destructive",
    ];
    assert!(order.map(copied).is_sorted_by(|a, b| a < b), "{answer}");
    assert_eq!(rows[0]["optimisations"].as_array().unwrap().len(), 4);
}

#[test]
fn the_tables_have_the_methods_asked_for_and_leave_out_what_cannot_be_parsed() {
    let arguments = [
        "lab",
        "tutorial",
        "we swim",
        "we blick",
        "--unifier",
        "hashed",
    ];
    let output = Sandbox::new().run(&arguments).exits(0);
    let rows = output
        .out
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    assert_eq!(
        Vec::from_iter(rows).join(" "),
        "The unifier array hashed The without nothing quick-check rule-filter packing"
    );
    assert!(output.err.contains("`we blick` is left out: unknown word"));
}

#[test]
fn the_frame_loop_needs_two_terms_that_unify() {
    let time = |second| {
        Sandbox::new().run(&[
            "lab",
            "papers",
            "--format",
            "json",
            "--frame-loop",
            "unify-1",
            second,
        ])
    };
    let runs = &time("unify-2").exits(0).json()[0];
    assert_eq!(
        [&runs[0]["choice_point"], &runs[1]["choice_point"]],
        [false, true]
    );
    assert_eq!(time("dg1").exits(1).out, "");
    time("nothing").is_refusal("there is no type `nothing`");
}

#[test]
fn every_method_parses_to_the_cores_semantics() {
    let sandbox = Sandbox::new();
    let meanings = |more: &[&str]| {
        let arguments = [&["parse", "english", "--format", "jsonl"], more].concat();
        let answers = sandbox.feed(&arguments, SENTENCES).exits(0).json();
        let of = |answer: &Value| {
            let results = answer["results"].as_array().unwrap().iter();
            Vec::from_iter(results.map(|result| result["mrs"].clone()))
        };
        Vec::from_iter(answers.iter().map(of))
    };
    let expected = meanings(&[]);
    assert_eq!(Vec::from_iter(expected.iter().map(Vec::len)), [1, 0]);
    for name in UNIFIERS {
        assert_eq!(meanings(&["--unifier", name]), expected, "{name}");
    }
    sandbox
        .run(&["parse", "english", "--unifier", "quick"])
        .is_refusal("tomabechi-sharing");
}

#[test]
fn every_method_steps_through_its_own_state_to_the_same_result() {
    let sandbox = Sandbox::new();
    let unify = |terms: [&str; 2], name| {
        let options = ["--steps", "--format", "json", "--unifier", name];
        sandbox.run(&[&["unify", "papers"], &terms[..], &options].concat())
    };
    for name in UNIFIERS {
        let answer = &unify(["sp-d1", "sp-d2"], name).exits(0).json()[0];
        assert_eq!(
            answer["result"],
            "sp-d3 &\n  [ F5 e3,\n    F6 e1,\n    F7 e2 ]"
        );
        assert!(answer["steps"][1]["text"].is_string(), "{answer}");
        let cyclic = &unify(["dg1", "dg2"], name).exits(1).json()[0];
        assert_eq!(cyclic["result"], Value::Null, "{name}");
    }
    for (name, state) in [
        ("tomabechi", "comp-arcs"),
        ("fixed-frames", "Trail"),
        ("machine", "get_structure"),
    ] {
        let arguments = [
            "unify",
            "papers",
            "sp-d1",
            "sp-d2",
            "--steps",
            "--unifier",
            name,
        ];
        assert!(
            sandbox.run(&arguments).exits(0).out.contains(state),
            "{name}"
        );
    }
}
