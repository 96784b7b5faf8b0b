use crate::sandbox::Sandbox;

fn show(name: &str, view: &str) -> String {
    Sandbox::new()
        .run(&["show", "tutorial", name, "--as", view])
        .exits(0)
        .out
}

#[test]
fn every_view_shows_what_an_entry_says() {
    for view in ["avm", "table", "tdl", "svg", "latex"] {
        let text = show("Otters_N", view);
        assert!(
            ["otters", "plural", "NUM"]
                .iter()
                .all(|part| text.contains(part)),
            "{view}: {text}"
        );
    }
    assert!(show("sentence-rule", "svg").ends_with("</svg>\n"));
}

#[test]
fn the_tdl_of_a_rule_is_a_term_for_the_same_structure() {
    let tdl = show("sentence-rule", "tdl");
    let arguments = ["unify", "tutorial", &tdl, "*top*", "--format", "json"];
    let answer = &Sandbox::new().run(&arguments).exits(0).json()[0];
    assert_eq!(
        answer["result"].as_str().unwrap().trim_end(),
        tdl.trim_end()
    );
}

#[test]
fn an_unknown_name_is_refused_with_a_suggestion() {
    Sandbox::new()
        .run(&["show", "tutorial", "twinz"])
        .is_refusal("did you mean `twins`?");
}

#[test]
fn a_failed_definition_is_a_no_and_the_rest_still_shows() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "types.tdl",
        "a := *top*. b := *top*. t := *top* & [ F a ]. broken := t & [ F b ].",
    );
    let output = sandbox.run(&["show", "types.tdl", "broken"]).exits(1);
    assert!(
        output.out.is_empty() && output.err.contains("`broken` fails"),
        "{output:#?}"
    );
    assert_eq!(
        sandbox
            .run(&["show", "types.tdl", "t", "--as", "tdl"])
            .exits(0)
            .out,
        "t &\n  [ F a ]\n"
    );
}
