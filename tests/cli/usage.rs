//! Help, completions, and command lines that cannot run.

use crate::sandbox::Sandbox;

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&["completions", shell]).exits(0).out;
        assert!(
            script.contains("generate") && script.contains("max-edges"),
            "{shell}"
        );
    }
}

#[test]
fn a_bad_argument_is_named() {
    let sandbox = Sandbox::new();
    sandbox.run(&["parse"]).is_refusal("<GRAMMAR>");
    for [option, value] in [
        ["--results", "many"],
        ["--threads", "0"],
        ["--timeout", "soon"],
        ["--format", "xml"],
    ] {
        sandbox
            .run(&["parse", "tutorial", option, value])
            .is_refusal(option);
    }
}

#[test]
fn with_no_window_to_open_the_commands_are_offered() {
    Sandbox::new().run(&[]).is_refusal("pleach --help");
}

#[test]
fn the_reference_has_every_option() {
    let (sandbox, reference) = (Sandbox::new(), include_str!("../../docs/cli.md"));
    let commands = [
        "",
        "check",
        "show",
        "unify",
        "parse",
        "why",
        "generate",
        "lab",
        "profile run",
        "profile compare",
        "profile merge",
    ];
    for command in commands {
        let arguments = Vec::from_iter(command.split_whitespace().chain(["--help"]));
        let help = sandbox.run(&arguments).exits(0).out;
        let words = help
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(
                reference.contains(option),
                "docs/cli.md lacks `{option}` of `pleach {command}`"
            );
        }
    }
}
