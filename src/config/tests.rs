//! Small grammars in memory, opened through each kind of entry file.

use std::path::Path;

use super::*;
use crate::source::{LoadLimits, MemoryFiles};

/// Opens the first of the files.
pub(super) fn open(files: &[(&str, &str)]) -> GrammarSource {
    open_at(files[0].0, files)
}

fn open_at(path: &str, files: &[(&str, &str)]) -> GrammarSource {
    let files = MemoryFiles::from_iter(files.iter().copied());
    load(&files, Path::new(path), LoadLimits::default()).unwrap()
}

/// The types' names, each instance with its status, and each diagnostic with its file and line.
pub(super) fn summary(grammar: &GrammarSource) -> Vec<String> {
    let types = grammar
        .types
        .iter()
        .map(|definition| definition.name.to_string());
    let instances = grammar
        .instances
        .iter()
        .map(|(status, instance)| format!("{status:?} {}", instance.name));
    let problems = grammar.diagnostics.iter().map(|problem| {
        let span = problem.span.unwrap();
        let (path, line) = (
            grammar.sources.path(span.file).display(),
            grammar.sources.location(span).line,
        );
        format!("{:?} {path}:{line} {}", problem.severity, problem.message)
    });
    types.chain(instances).chain(problems).collect()
}

pub(super) fn names(list: &[Named]) -> Vec<&str> {
    list.iter().map(|named| named.name.as_str()).collect()
}

const TOP: &str = r#":begin :type. :include "types". :end :type.
:begin :instance :status lex-entry. dog := sign. :end :instance.
:begin :instance. :include "labels". start := sign. :end :instance."#;

#[test]
fn an_ace_config_with_an_include_and_a_type_block() {
    let grammar = open(&[
        (
            "g/ace/config.tdl",
            "include \"common\".\nparsing-roots := Start.\n:begin :type. extra := sign. :end :type.",
        ),
        (
            "g/ace/common.tdl",
            "grammar-top := ../top.tdl.\nparse-node-labels := \"../labels.tdl\".\north-path := ORTH list.\nirregular-forms := ../irregs.tab.",
        ),
        ("g/top.tdl", TOP),
        ("g/types.tdl", "sign := *top*."),
        ("g/labels.tdl", "np := sign."),
        ("g/irregs.tab", "\"\nMice PLURAL mouse\n\""),
    ]);
    assert_eq!(
        summary(&grammar),
        ["sign", "extra", "LexEntry dog", "Label np", "Other start"]
    );
    assert_eq!(names(&grammar.config.parsing.roots), ["start"]);
    let morphology = &grammar.config.morphology;
    assert_eq!(morphology.orth_path, ["ORTH", "LIST"]);
    assert_eq!(
        (
            &*morphology.irregular_forms[0].form,
            &*morphology.irregular_forms[0].rule
        ),
        ("mice", "plural")
    );
}

#[test]
fn what_an_ace_config_asks_for_in_vain_is_named() {
    let config = "grammar-top := top.tdl.\nmaxent-model := none.mem.\ncleanup-rules := x.mtr.\nparsing-root := a.";
    assert_eq!(
        summary(&open(&[("config.tdl", config), ("top.tdl", "")])),
        [
            "Warning config.tdl:3 `cleanup-rules` is not supported, and is ignored",
            "Warning config.tdl:4 the setting `parsing-root` is not known, and is ignored",
            "Warning config.tdl:2 cannot find the file `none.mem`, so readings are not ranked",
        ]
    );
}

#[test]
fn pet_finds_its_settings_beside_the_top_level_file() {
    let grammar = open(&[
        (
            "g.tdl",
            ":begin :type. r := *top*, status: phrase. :end :type. :begin :instance. s := r. :end :instance.",
        ),
        (
            "pet/flop.set",
            "include \"common\".\nspecial-name-attr-first := \"HD\".",
        ),
        ("pet/common.set", "rule-status-values := phrase."),
        (
            "pet/g.set",
            "start-symbols := $a $b.\nrule-keyargs := $s 2.",
        ),
    ]);
    assert_eq!(summary(&grammar), ["r", "Rule s"]);
    assert_eq!(names(&grammar.config.parsing.roots), ["a", "b"]);
    assert_eq!(
        (
            &*grammar.config.features.first,
            grammar.config.parsing.rule_keys[0].1
        ),
        ("HD", 1)
    );
}

#[test]
fn bad_includes_are_reported_and_the_rest_loads() {
    let grammar = open(&[
        (
            "a.tdl",
            ":include \"B\".\n:include \"gone\".\n:include \"b\".\na := b.",
        ),
        ("b.tdl", ":include \"a\". b := *top*."),
    ]);
    assert_eq!(
        summary(&grammar),
        [
            "b",
            "a",
            "Error b.tdl:1 `a.tdl` includes itself",
            "Error a.tdl:2 cannot find the file `gone.tdl`",
            "Warning a.tdl:3 `b.tdl` has been loaded already, and is not loaded again",
        ]
    );
    assert!(
        grammar
            .sources
            .probes()
            .iter()
            .any(|probe| probe.path == Path::new("gone.tdl"))
    );
}

#[test]
fn a_folder_opens_through_its_best_entry_file() {
    let files = [
        ("g/ace/config.tdl", "grammar-top := ../top.tdl."),
        ("g/lkb/script", "(progn)"),
        ("g/top.tdl", ":include \"types\"."),
        ("g/types.tdl", "a := *top*."),
    ];
    for first in 0..files.len() {
        assert_eq!(
            open_at("g", &files[first..]).entry,
            Path::new(files[first].0)
        );
    }
}

#[test]
fn a_file_over_the_limit_is_refused_by_name() {
    let files = MemoryFiles::from_iter([("a.tdl", "a := *top*.")]);
    let limits = LoadLimits {
        file_size: 5,
        ..LoadLimits::default()
    };
    let error = load(&files, Path::new("a.tdl"), limits).unwrap_err();
    assert_eq!(
        error.to_string(),
        "cannot read `a.tdl`: it is larger than the limit of 5 bytes (`--max-file-megabytes`)"
    );
}

#[test]
fn stored_quick_check_paths_are_not_definitions() {
    assert_eq!(
        summary(&open(&[(
            "a.tdl",
            "a := *top*. :begin :instance. qc_unif_set := *top*. :end :instance."
        )])),
        ["a"]
    );
}

#[test]
fn a_block_comment_in_the_irregular_forms_is_passed_over() {
    let grammar = open(&[
        ("config.tdl", "grammar-top := a.tdl. irregular-forms := i."),
        ("a.tdl", ""),
        ("i", "#|\nnot a form\n|#\nmice pl mouse"),
    ]);
    assert_eq!(
        (
            grammar.diagnostics.len(),
            grammar.config.morphology.irregular_forms.len()
        ),
        (0, 1)
    );
}
