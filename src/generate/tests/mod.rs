mod empty_words;
mod english;

use super::*;
use crate::grammar::testing::{LISTS, from_files, term};
use crate::mrs::{Extractor, Fit};
use crate::parse::Signs;

const TYPES: &str = r#"
semarg := *top* & [ INSTLOC string ]. handle := semarg. individual := semarg.
number := *top*. sg := number. pl := number. ref-ind := individual & [ NUM number ].
relation := *top* & [ PRED string, LBL handle, ARG0 semarg ]. named := relation & [ CARG string ].
hook := *top* & [ INDEX semarg ]. mrs := *top* & [ HOOK hook, RELS diff-list ].
cat := *top*. stem := cat. n := cat. np := cat. v := cat. s := cat. mark := cat.
sign := *top* & [ STEM list, CAT cat, CONT mrs, ARGS list ].
word := sign & [ CONT [ HOOK.INDEX #x, RELS <! [ ARG0 #x ] !> ] ].
empty := sign & [ CAT mark, CONT.RELS <! !> ].
unary := sign & [ CONT #cont, ARGS < [ CONT #cont ] > ].
binary := sign & [ CONT [ HOOK #hook, RELS [ LIST #a, LAST #c ] ],
    ARGS < [ CONT [ HOOK #hook, RELS [ LIST #a, LAST #b ] ] ], [ CONT.RELS [ LIST #b, LAST #c ] ] > ].
clause := binary & [ CAT s, ARGS < [ CAT np, CONT.HOOK #hook ], [ CAT v, CONT.HOOK #hook ] > ].
flags := *top* & [ TRIGGER string ]. trigger := *top* & [ CONTEXT mrs, FLAGS flags ].
mapping := *top* & [ +INPUT list, +OUTPUT list, +POSITION string ]."#;

const INSTANCES: &str = r#"
:begin :instance.
root := sign & [ CAT s ].
:end :instance.
:begin :instance :status rule.
subject := clause.
marked := binary & [ CAT np, ARGS < [ CAT n ], [ CAT mark ] > ].
:end :instance.
:begin :instance :status lex-rule.
singular := unary & [ CAT n, CONT.HOOK.INDEX.NUM sg, ARGS < [ CAT stem ] > ].
plural := %suffix (* s) unary & [ CAT n, CONT.HOOK.INDEX.NUM pl, ARGS < [ CAT stem ] > ].
:end :instance.
:begin :instance :status generic-lex-entry.
name := word & [ STEM < "_name_" >, CAT n, CONT.RELS <! named & [ PRED "named_rel", ARG0 ref-ind ] !> ].
noun := word & [ STEM < "_noun_" >, CAT stem ].
:end :instance.
:begin :instance :status lex-entry.
owl := word & [ STEM < "barn", "owl" >, CAT stem, CONT.RELS <! [ PRED "_owl_n_rel" ] !> ].
sheep := word & [ STEM < "sheep" >, CAT n, CONT.RELS <! [ PRED "_sheep_n_rel" ] !> ].
sleep := word & [ STEM < "sleep" >, CAT v, CONT.RELS <! [ PRED "_sleep_v_rel" ] !> ].
ga := empty & [ STEM < "ga" > ].
:end :instance."#;

/// A language in which a subject takes the empty word `ga`, with `more` instances and `settings`.
fn grammar(more: &str, settings: &str) -> Grammar {
    with_file(more, settings, "")
}

/// The settings may name `file` as `extra.txt`.
fn with_file(more: &str, settings: &str, file: &str) -> Grammar {
    let top = format!(":begin :type.\n{LISTS}{TYPES}\n:end :type.\n{INSTANCES}\n{more}");
    let config = format!(
        "grammar-top := \"top.tdl\". orth-path := STEM. parsing-roots := root. semantics-path := CONT.
         lex-rels-path := CONT RELS. deleted-daughters := ARGS. {settings}"
    );
    let grammar = from_files(&[
        ("config.tdl", &config),
        ("top.tdl", &top),
        ("extra.txt", file),
    ]);
    assert_eq!(grammar.diagnostics()[..grammar.error_count()], []);
    grammar
}

fn block(status: &str, instances: &str) -> String {
    format!(":begin :instance :status {status}.\n{instances}\n:end :instance.\n")
}

/// The sentences, with their remarks, in which `subject` sleeps; or else the error.
fn sleeps_with(grammar: &Grammar, subject: &str, options: GenerateOptions) -> Vec<String> {
    let mrs =
        format!("[ INDEX: x1 RELS: < [ {subject} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]");
    let generation =
        Generator::new(grammar, options).generate(&mrs.parse().unwrap(), &Cancel::default());
    let sentences = generation
        .results
        .iter()
        .map(|result| match result.remark() {
            Some(remark) => format!("{} ({remark})", result.surface),
            None => result.surface.clone(),
        });
    sentences
        .chain(generation.error.map(|error| error.to_string()))
        .collect()
}

fn sleeps(grammar: &Grammar, subject: &str) -> Vec<String> {
    sleeps_with(grammar, subject, GenerateOptions::default())
}

const OWLS: &str = "_owl_n ARG0: x1 [ x NUM: pl ]";

#[test]
fn properties_choose_the_inflection_and_an_unnamed_empty_word_is_tried() {
    let grammar = grammar("", "");
    assert_eq!(sleeps(&grammar, OWLS), ["barn owls ga sleep"]);
    assert_eq!(
        sleeps(&grammar, "\"_owl_n_rel\" ARG0: x1"),
        ["barn owl ga sleep", "barn owls ga sleep"]
    );
}

#[test]
fn a_sentence_that_says_less_comes_only_when_there_is_no_other() {
    let (plain, sheep) = (grammar("", ""), "_sheep_n ARG0: x1 [ x NUM: pl ]");
    assert_eq!(
        sleeps(&plain, sheep),
        ["sheep ga sleep (says less than the input)"]
    );
    let flock = r#"flock := word & [ STEM < "flock" >, CAT stem, CONT.RELS <! [ PRED "_sheep_n_rel" ] !> ]."#;
    assert_eq!(
        sleeps(&grammar(&block("lex-entry", flock), ""), sheep),
        ["flocks ga sleep"]
    );
}

#[test]
fn generic_entries_spell_unknown_names_and_predicates() {
    let grammar = grammar(
        "",
        "generic-les-for-semantic-index := name. generic-les-by-part-of-speech := \"noun n\".",
    );
    assert_eq!(
        sleeps(&grammar, "named CARG: \"McKay\" ARG0: x1"),
        ["McKay ga sleep"]
    );
    assert_eq!(
        sleeps(&grammar, "_wug_n_1 ARG0: x1 [ x NUM: pl ]"),
        ["wugs ga sleep"]
    );
    assert_eq!(
        sleeps(&grammar, "_wugs/NNS_u_unknown ARG0: x1 [ x NUM: pl ]"),
        ["wugs ga sleep"]
    );
}

#[test]
fn post_generation_rules_rewrite_the_words() {
    let rule = r#"clitic := mapping & [ +INPUT < [ STEM < ^(.)(.*)$ > ], [ STEM < "ga" > ] >,
        +OUTPUT < [ STEM < "${uc(I1:STEM.FIRST:1)}${I1:STEM.FIRST:2}-ga" > ] >, +POSITION "I1<I2" ]."#;
    let grammar = grammar(&block("post-generation-mapping-rule", rule), "");
    assert_eq!(sleeps(&grammar, OWLS), ["barn Owls-ga sleep"]);
}

#[test]
fn a_failure_names_its_cause() {
    let plain = grammar("", "");
    assert_eq!(
        sleeps(&plain, "_yak_n ARG0: x1"),
        ["no entry or rule supplies `_yak_n`"]
    );
    assert_eq!(
        sleeps(&plain, "_owl_n ARG0: x1 ARG9: x7"),
        ["`owl` has `_owl_n`, but not with these roles and properties"]
    );
    assert_eq!(
        sleeps(&plain, "_owl_n ARG0: x7"),
        ["no edge covers `_sleep_v` together with `_owl_n`"]
    );
    assert_eq!(
        sleeps(
            &with_file("", "generation-ignore-lexemes := \"extra.txt\".", "owl"),
            OWLS
        ),
        ["`owl` would supply `_owl_n`, but the settings keep it out of generation"]
    );
}

#[test]
fn a_near_miss_names_what_the_sentence_lacks() {
    assert_eq!(
        sleeps(&grammar("", ""), "_owl_n ARG0: x1 [ x NUM: dual ]"),
        ["a sentence has the input's relations, but not `x1 [ NUM: dual ]`"]
    );
    let root = r#":begin :instance.
        lone := sign & [ CAT s, CONT.RELS.LIST.FIRST.PRED "_sheep_n_rel" ]. :end :instance."#;
    assert_eq!(
        sleeps(&grammar(root, "generation-roots := lone."), OWLS),
        ["a phrase has the input's MRS, but none of the roots (`lone`) accepts it"]
    );
}

#[test]
fn a_grammar_needs_no_handles() {
    let grammar = grammar("", "");
    let mut config = grammar.config().clone();
    config.mrs.label_path.clear();
    let extractor = Extractor::new(
        grammar.types(),
        &config,
        &Default::default(),
        &mut Vec::new(),
    );
    let sign = term(&grammar, "sheep");
    let mrs = extractor
        .extract(&sign, grammar.types(), grammar.strings())
        .unwrap();
    assert_eq!(mrs[mrs.rels[0].label].sort, "h");
    assert!(mrs.variables.iter().all(|one| one.properties.is_empty()));
}

#[test]
fn the_limits_hold() {
    let endless = grammar(
        &block("rule", "spin := unary & [ CAT v, ARGS < [ CAT v ] > ]."),
        "",
    );
    assert!(
        sleeps(&endless, OWLS)
            .last()
            .unwrap()
            .contains("the rule `spin` feeds itself")
    );
    let mut options = GenerateOptions::default();
    options.limits.edges = 3;
    assert!(sleeps_with(&grammar("", ""), OWLS, options)[0].starts_with("the limit of 3 edges"));
    let one = GenerateOptions {
        results: Some(1),
        ..GenerateOptions::default()
    };
    assert_eq!(
        sleeps_with(&grammar("", ""), "_owl_n ARG0: x1", one),
        ["barn owl ga sleep"]
    );
}

#[test]
fn a_sentence_comes_with_its_tree() {
    let grammar = grammar("", "");
    let input = format!("[ RELS: < [ {OWLS} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]")
        .parse()
        .unwrap();
    let generation =
        Generator::new(&grammar, GenerateOptions::default()).generate(&input, &Cancel::default());
    assert_eq!(
        generation.results[0]
            .udf(&generation.chart, &grammar)
            .replace(" 0.000000", ""),
        r#"(root (6 subject 0 4 (4 marked 0 3 (2 plural 0 2 (1 owl 0 2 ("barn owls"))) (3 ga 2 3 ("ga"))) (5 sleep 3 4 ("sleep"))))"#
    );
    let (chart, reading) = generation.results[0].as_parsed(&generation.chart);
    let meaning = Signs::new(&grammar, &chart).mrs(&reading.tree).unwrap();
    assert!(input.admits(&meaning, Fit::Subsumed, grammar.hierarchy()));
}

#[test]
fn a_sign_that_takes_any_edge_does_not_crowd_out_the_sentence() {
    let types = ":begin :type. sign :+ [ KEPT list ]. hoard := cat. :end :type.";
    let rule = "keep := binary & [ CAT hoard, KEPT < #taken . #kept >,
        ARGS < [ CAT hoard, KEPT #kept ], #taken > ].";
    let word = r#"all := sign & [ STEM < "all" >, CAT hoard, KEPT < >, CONT.RELS <! !> ]."#;
    let particles = (0..6)
        .map(|number| format!(r#"p{number} := sign & [ STEM < "p" >, CAT n, CONT.RELS <! !> ]."#));
    let words = word.to_owned() + &Vec::from_iter(particles).join("\n");
    let more = [types, &block("rule", rule), &block("lex-entry", &words)].concat();
    let mut options = GenerateOptions::default();
    options.limits.edges = 1000;
    let answer = sleeps_with(&grammar(&more, ""), OWLS, options);
    assert_eq!(answer[0], "barn owls ga sleep");
    assert!(
        answer
            .last()
            .unwrap()
            .starts_with("the limit of 1000 edges")
    );
}
