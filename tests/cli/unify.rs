use serde_json::{Value, json};

use crate::sandbox::{Output, Sandbox};

fn unify(arguments: &[&str]) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write(
        "types.tdl",
        "case := *top*. nom := case. acc := case.\n\
         noun := *top* & [ CASE case ]. phrase := *top* & [ HEAD noun ].\n\
         subject := phrase & [ HEAD.CASE nom ].\n\
         object := noun & [ CASE acc ].\n",
    );
    sandbox.run(&[&["unify", "types.tdl"], arguments].concat())
}

#[test]
fn a_success_gives_the_result_as_tdl() {
    let answer = unify(&["noun", "[ CASE nom ]", "--format", "json"]).exits(0);
    assert_eq!(
        answer.json(),
        [json!({"unified": true, "result": "noun &\n  [ CASE nom ]", "clashes": []})]
    );
}

#[test]
fn a_clash_is_a_no_that_names_its_path_its_values_and_their_sources() {
    let arguments = ["subject", "object", "--at", "HEAD", "--format", "json"];
    let answer = &unify(&arguments).exits(1).json()[0];
    assert_eq!(
        [&answer["unified"], &answer["result"]],
        [&json!(false), &Value::Null]
    );
    let clash = &answer["clashes"][0];
    assert_eq!(
        ["path", "left", "right"].map(|key| &clash[key]),
        ["HEAD.CASE", "nom", "acc"]
    );
    let sources = clash["sources"].as_array().unwrap();
    let place = |source: &Value| json!([source["definition"], source["line"]]);
    assert_eq!(
        Value::from_iter(sources.iter().map(place)),
        json!([["subject", 3], ["object", 4]])
    );
    assert!(sources[0]["file"].as_str().unwrap().ends_with("types.tdl"));
}

#[test]
fn the_steps_come_before_the_verdict() {
    let text = unify(&["object", "[ CASE nom ]", "--steps"]).exits(1).out;
    let (steps, verdict) = text.split_once("\n\n").unwrap();
    assert!(
        steps.contains("CASE") && verdict.starts_with("clash"),
        "{text}"
    );
}

#[test]
fn a_term_that_cannot_be_read_is_refused() {
    unify(&["nuon", "noun"]).is_refusal("there is no type `nuon`");
    unify(&["noun", "[ CASE"]).is_refusal("in `[ CASE`");
    unify(&["noun", "noun", "--at", "TAIL"]).is_refusal("TAIL");
}
