use super::testing::{LISTS, from_parts, from_types, term};
use super::*;
use crate::source::Cancel;
use crate::tfs::{Failure, Graph};

/// Each diagnostic as `line: code: message`, with its notes after ` | `.
fn problems(grammar: &Grammar) -> Vec<String> {
    let all = grammar.diagnostics().iter().map(|one| {
        let line = one
            .span
            .map_or(0, |span| grammar.sources().location(span).line);
        let notes: String = one
            .notes
            .iter()
            .map(|note| format!(" | {}", note.text))
            .collect();
        format!("{line}: {}: {}{notes}", one.code, one.message)
    });
    all.collect()
}

#[track_caller]
fn check_error(tdl: &str, expected: &str) {
    let found = problems(&from_types(tdl));
    assert!(
        found.len() == 1 && found[0].starts_with(expected),
        "{found:#?}"
    );
}

fn unify(grammar: &Grammar, left: &str, right: &str) -> Result<Graph, Failure> {
    let result = Unifier::new(grammar.types()).unify(&term(grammar, left), &term(grammar, right));
    result.map(|tfs| Graph::of(&tfs, grammar.types()))
}

fn graph(grammar: &Grammar, text: &str) -> Graph {
    Graph::of(&term(grammar, text), grammar.types())
}

const SIGNS: &str = "head := *top*. noun := head. verb := head. cat := *top* & [ HEAD head ].
sign := *top* & [ CAT cat ].
noun-lex := sign & [ CAT.HEAD noun ].
";

#[test]
fn the_constraint_of_a_glb_is_unified_in() {
    let grammar = from_types(
        "v := *top*. x := v. a := *top* & [ F v ]. b := *top* & [ G v ]. c := a & b & [ F #1, G #1 ].",
    );
    assert_eq!(
        unify(&grammar, "a & [ F x ]", "b"),
        Ok(graph(&grammar, "c & [ G x ]"))
    );
}

#[test]
fn a_cyclic_result_is_a_failure() {
    let grammar = from_types("a := *top* & [ F *top*, G *top* ].");
    assert_eq!(
        unify(&grammar, "[ F #1, G #1 ]", "[ F #1, G.F #1 ]"),
        Err(Failure::Cycle)
    );
}

#[test]
fn list_brackets_are_spelt_out() {
    let grammar = from_types(&format!("{LISTS} a := *top*."));
    let same = |left, right| assert_eq!(graph(&grammar, left), graph(&grammar, right));
    same("< a >", "cons & [ FIRST a, REST null ]");
    same("< a, ... >", "[ FIRST a ]");
    same("< a . < a > >", "< a, a >");
    same("<! a !>", "[ LIST [ FIRST a, REST #end ], LAST #end ]");
}

#[test]
fn a_list_of_thousands_compiles() {
    let list = vec!["a"; 5000].join(", ");
    let grammar = from_types(&format!(
        "{LISTS} a := *top*. b := *top* & [ ALL < {list} > ]."
    ));
    assert_eq!(problems(&grammar), [""; 0]);
    assert_eq!(unify(&grammar, "b", "b").unwrap().nodes().len(), 10_002);
}

#[test]
fn addenda_add_and_the_last_definition_wins() {
    let grammar = from_types(
        "x := *top*. y := *top*.\na := *top* & [ F x ].\na := *top* & [ F y ]. a :+ [ G x ].",
    );
    assert_eq!(graph(&grammar, "a"), graph(&grammar, "[ F y, G x ]"));
    assert!(problems(&grammar)[0].starts_with("3: redefinition"));
}

#[test]
fn a_clash_names_its_path_values_and_source() {
    check_error(
        &format!("{SIGNS}common := noun-lex.\nowl := common &\n [ CAT.HEAD verb ]. young := owl."),
        "6: clash: `owl` cannot be both `noun` and `verb` at CAT.HEAD | `noun` comes from `noun-lex`",
    );
}

#[test]
fn a_misplaced_feature_gets_its_path() {
    check_error(
        &format!("{SIGNS}pair := *top* & [ ONE sign & [ HEAD noun ] ]."),
        "4: misplaced-feature: in `pair`, `sign` at ONE has no feature HEAD, which belongs to `cat` | did you mean `ONE.CAT.HEAD`?",
    );
}

#[test]
fn one_mistake_is_one_error() {
    let users = "b := a & [ F *top* ]. c := a & [ F *top* ]. d := *top* & [ G a & [ F b ] ].";
    check_error(
        &format!("noun := *top*. a := nuon & [ F *top* ].\n{users}"),
        "1: undefined-type: there is no type `nuon` | did you mean `noun`?",
    );
    check_error(&format!("a := *top* & [ F *top* .\n{users}"), "1: syntax");
    check_error(
        "hen := egg.\negg := hen. chick := hen.",
        "2: cyclic-hierarchy",
    );
    check_error(
        "a := *top* & [ F b ].\nb := *top* & [ G a ]. c := b.",
        "2: recursive-type: `b` contains itself",
    );
    check_error(
        "a := *top* & [ F *top* ].\nb := *top* & [ F *top* ]. c := a & [ F *top* ].",
        "2: feature-introduced-twice",
    );
    check_error(
        "a := *top* & [ F #1 & [ G #1 ] ]. b := *top* & [ G *top* ].",
        "1: cyclic-structure",
    );
    check_error("a :+ [ F *top* ].", "1: stray-addendum");
}

#[test]
fn entries_of_one_pattern_keep_their_own_words_and_errors() {
    let types =
        "root := *top* & [ STEM list, PRED string ]. echo := root & [ STEM < #1 >, PRED #1 ].";
    let lexicon = r#"a := root & [ STEM < "Ad", "Hoc" > ]. b := root & [ STEM < "per", "se" > ].
        c := echo & [ STEM < "x" >, PRED "x" ]. d := echo & [ STEM < "y" >, PRED "z" ]."#;
    let grammar = from_parts([types, "", "", lexicon], "");
    let words = |last| {
        let entries = grammar.entries_ending_in(last);
        entries
            .map(|entry| grammar.spelling(entry).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [words("hoc"), words("se"), words("x")],
        [["Ad Hoc"], ["per se"], ["x"]]
    );
    assert_eq!((words("y").len(), grammar.error_count()), (0, 1));
}

#[test]
fn too_many_types_are_refused() {
    let mut files = crate::source::MemoryFiles::default();
    files.insert("t.tdl", "a := *top*. b := *top*. c := a & b. d := a & b.");
    let source = crate::config::load(&files, Path::new("t.tdl"), Default::default()).unwrap();
    let grammar = Grammar::compile(
        &source,
        CompileOptions {
            max_types: 5,
            ..CompileOptions::default()
        },
        None,
        &Cancel::default(),
    );
    assert!(
        problems(&grammar.unwrap())[0].starts_with("1: limit: the grammar has more than 5 types")
    );
}

#[test]
fn an_lkb_rule_may_number_its_daughters() {
    let script = "(read-tdl-type-files-aux \"t\") (read-tdl-grammar-file-aux \"r\")";
    let grammar = super::testing::from_files(&[
        ("script", script),
        ("t", "p := *top* & [ 2 *top*, 1 *top* ]."),
        ("r", "r := p."),
    ]);
    let paths = grammar.rules()[0]
        .daughters
        .iter()
        .map(|path| grammar.types().path_text(path));
    assert_eq!(paths.collect::<Vec<_>>(), ["1", "2"]);
}

#[test]
fn the_features_of_an_unreadable_definition_are_not_reported_where_they_are_used() {
    for mistake in [
        "[ F *top* G *top* ]",
        "[[ f *top*,\n g *top* ]",
        "[ F , G *top* ]",
    ] {
        let text = format!("a := *top* & {mistake}.\nb := *top* & [ H [ F *top*, G *top* ] ].");
        assert_eq!(
            super::testing::from_types(&text).diagnostics().len(),
            1,
            "{mistake}"
        );
    }
}

#[test]
fn a_decomposed_string_is_the_composed_one_and_remembers_how_it_was_written() {
    let grammar = from_types("a := *top* & [ F \"e\u{301}\" ].");
    assert!(unify(&grammar, "a", "[ F \"\u{e9}\" ]").is_ok());
    assert_eq!(grammar.sources().as_written("\u{e9}"), Some("e\u{301}"));
}
