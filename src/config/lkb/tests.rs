//! Scripts as grammar writers leave them.

use crate::config::GrammarSource;
use crate::config::tests::{names, open, summary};

const TYPES: &str =
    r#"(read-tdl-type-files-aux (list (lkb-pathname (parent-directory) "types.tdl")))"#;

/// A grammar whose script loads the types on its first line.
fn with_script(rest: &str, globals: &str) -> GrammarSource {
    open(&[
        ("g/lkb/script", &format!("{TYPES}\n{rest}")),
        ("g/lkb/globals.lsp", globals),
        ("g/types.tdl", "sign := *top*."),
        ("g/lexicon.tdl", "dog := sign."),
        ("g/trigger.mtr", "it := sign."),
        ("g/irregs.tab", "\"\nmice plural mouse\n\""),
        ("g/a.rpp", ":[ ]"),
        ("g/b.rpp", ">a"),
    ])
}

#[test]
fn a_script_loads_the_branches_that_a_plain_lkb_would() {
    let script = r#"(lkb-load-lisp (this-directory) "user-fns.lsp")
        #+(and :mt (not :other)) (progn
          (if (and (boundp '*lexdb-params*) *lexdb-params*)
            (load-lexdb-from-script)
            (read-cached-lex-if-available (list #+:other (f) (lkb-pathname (parent-directory) "lexicon.tdl"))))
          (mt:read-transfer-rules (list "trigger.mtr") "Triggers" :filter nil :task :trigger))
        #| (read-morph-file-aux #| nested |# "gone") |#
        (if (eq (length *last-parses*) 1) (setf *last-parses* '("a" #\( #\;)))"#;
    assert_eq!(
        summary(&with_script(script, "")),
        ["sign", "LexEntry dog", "TriggerRule it"]
    );
}

#[test]
fn globals_are_taken_from_every_way_of_writing_them() {
    let script = r#"(load-irregular-spellings (lkb-pathname (parent-directory) "irregs.tab"))
        (lkb-load-lisp (this-directory) "globals.lsp") (push 'Fragment *start-symbol*)
        (read-repp "b.rpp") (read-repp "a.rpp") (setf *repp-interactive* '(:b :a))"#;
    let globals = r#"(defparameter lkb::*start-symbol* 'LKB::ROOT "the roots")
        (def-lkb-parameter *orth-path* '(orth |list|)) (setq *lex-rule-suffix* "_IRULE" *rule-keys* '((r . 2)))
        (defparameter *initial-semantics-path* `(,(vsym "SEM")))
        (defparameter *main-semantics-path* (append *initial-semantics-path* (list (vsym "RELS"))))
        (defparameter *chart-dependencies* '((a b) (c)))"#;
    let grammar = with_script(script, globals);
    let config = &grammar.config;
    assert_eq!(summary(&grammar), ["sign"]);
    assert_eq!(names(&config.parsing.roots), ["fragment", "root"]);
    assert_eq!(config.morphology.orth_path, ["ORTH", "LIST"]);
    assert_eq!(config.morphology.irregular_forms[0].rule, "plural_irule");
    assert_eq!(config.mrs.lex_rels_path, ["SEM", "RELS"]);
    assert_eq!(config.parsing.rule_keys[0].1, 1);
    assert_eq!(config.parsing.chart_dependencies.pairs[0].1, ["C"]);
    assert!(
        grammar
            .sources
            .path(config.tokens.repp.as_ref().unwrap().main)
            .ends_with("b.rpp")
    );
}

#[test]
fn what_would_need_lisp_is_named_in_a_warning() {
    let script = "(run-program \"x\")\n(setf *start-symbol* (pick))\n(when (lucky) (read-repp \"a.rpp\"))\n(setf *mother-feature* 0)";
    assert_eq!(
        summary(&with_script(script, "")),
        [
            "sign",
            "Warning g/lkb/script:2 `run-program` is not supported, and is ignored",
            "Warning g/lkb/script:3 computing `*start-symbol*` with `(pick …)` is not supported, and is ignored",
            "Warning g/lkb/script:4 the test `(lucky …)` needs Lisp to be run, and is taken to be false",
            "Warning g/lkb/script:5 `*mother-feature*` is not supported, and is ignored",
        ]
    );
}

#[test]
fn the_forms_after_an_unclosed_one_are_still_read() {
    let grammar = with_script(
        "(setf *x* '(a)\n(read-tdl-lex-file-aux \"lexicon.tdl\")",
        "",
    );
    assert_eq!(
        summary(&grammar),
        [
            "sign",
            "LexEntry dog",
            "Error g/lkb/script:2 this `(` is not closed"
        ]
    );
}

#[test]
fn scripts_without_end_are_stopped() {
    let last = |script: &str| summary(&with_script(script, "")).pop().unwrap();
    assert_eq!(
        last("(load \"script\")"),
        "Error g/lkb/script:2 `script` includes itself"
    );
    assert!(last(&"(progn ".repeat(100_000)).ends_with("nested deeper than the limit of 500"));
    assert_eq!(
        last(&format!(
            "(setf a {}1{})",
            "(list ".repeat(490),
            ")".repeat(490)
        )),
        "sign"
    );
    for growth in [
        "(append *start-symbol* *start-symbol*)",
        "(list *start-symbol*)",
    ] {
        let script = format!(
            "(setf *start-symbol* '(a)) {}",
            format!("(setf *start-symbol* {growth})").repeat(1000)
        );
        assert!(last(&script).contains("computing `*start-symbol*`"));
    }
}
