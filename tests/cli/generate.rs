use crate::sandbox::Sandbox;

#[test]
fn a_parse_comes_back_and_a_batch_goes_on_past_bad_lines() {
    let sandbox = Sandbox::new();
    let parse = sandbox.run(&["parse", "english", "the dog barks", "--format", "jsonl"]);
    let mrs = parse.json()[0]["results"][0]["mrs"]
        .as_str()
        .unwrap()
        .to_owned();
    let input = format!("[ RELS: ? ]\n{}\n{mrs}\n", mrs.replace("_dog_", "_wug_"));
    let answers = (sandbox.feed(&["generate", "english", "--format", "jsonl"], input))
        .exits(0)
        .json();
    let error = |line: usize| answers[line]["error"].as_str().unwrap_or_default();
    assert!(error(0).starts_with("line 1, column 9"), "{}", error(0));
    assert_eq!(
        [error(1), error(2)],
        ["no entry or rule supplies `_wug_n_rel`", ""]
    );
    let result = &answers[2]["results"][0];
    assert_eq!(result["surface"], "the dog barks");
    assert!(result["derivation"].as_str().unwrap().contains("\"barks\""));
}

#[test]
fn the_two_options_for_empty_words_exclude_each_other() {
    Sandbox::new()
        .run(&[
            "generate",
            "english",
            "--triggers-only",
            "--all-empty-words",
        ])
        .is_refusal("cannot be used with");
}
