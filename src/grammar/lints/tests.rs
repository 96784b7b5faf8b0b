//! What each lint reports, and the near cases on which it stays quiet.

use crate::grammar::Grammar;
use crate::grammar::testing::{LISTS, bundled, from_files, from_parts, from_types};

fn messages(grammar: &Grammar) -> Vec<&str> {
    grammar
        .diagnostics()
        .iter()
        .map(|one| one.message.as_str())
        .collect()
}

#[test]
fn the_bundled_grammars_give_no_warning() {
    for name in ["english", "tutorial"] {
        assert_eq!(bundled(name).diagnostics(), []);
    }
}

#[test]
fn a_misspelt_tag_gives_one_warning_with_its_partner() {
    let grammar = from_types("a := *top* & [ F #index, G #indx, H #b, I #b ].");
    assert_eq!(
        messages(&grammar),
        ["the tag `#index` is used only once, so it joins nothing"]
    );
    assert_eq!(
        grammar.diagnostics()[0].notes[1].text,
        "did you mean `#indx`?"
    );
}

#[test]
fn a_slip_is_told_from_a_series_of_features() {
    let grammar = from_types(
        "sign := *top* & [ SYNSEM *top*, ARG1 *top*, LCONJ *top*, MOD *top* ].
         fine := sign & [ ARG2 *top*, RCONJ *top*, MODE *top* ].
         slip := sign & [ SYSNEM sign ].",
    );
    assert_eq!(
        messages(&grammar),
        ["`slip` introduces a new feature `SYSNEM`, which looks like a misspelling of `SYNSEM`"]
    );
}

const SIGNS: &str = "root := *top* & [ STEM list, ARGS list ]. unary := root & [ ARGS < root > ].";

#[test]
fn unused_rule_types_are_reported_unless_they_are_a_library() {
    let with_unused = |count| {
        let unused: String = (0..count)
            .map(|number| format!("spare{number} := unary."))
            .collect();
        from_parts(
            [
                &format!("{SIGNS} used := unary. {unused}"),
                "rule := used.",
                "",
                "",
            ],
            "",
        )
    };
    assert_eq!(
        messages(&with_unused(1)),
        ["the rule type `spare0` has no instance, so it never applies"]
    );
    assert_eq!(with_unused(20).diagnostics(), []);
}

#[test]
fn an_open_list_is_reported_once_at_its_type_or_rule() {
    let types = format!(
        "{SIGNS} mrs := *top* & [ RELS diff-list, HCONS diff-list ].
         sign := root & [ CONT mrs, C-CONT mrs ].
         open := sign & [ CONT.RELS <! root !> ]. closed-later := open."
    );
    let rules = "leaky := sign & [ ARGS < sign >, CONT #c, C-CONT #c & [ HCONS <! !>, RELS.LIST #r ], STEM #r ].
        apart := sign & [ ARGS < sign > ].";
    let lexicon = r#"a := open & [ STEM < "a" > ]. b := open & [ STEM < "b", "b" > ].
        c := closed-later & [ STEM < "c" >, CONT.HCONS <! !> ]. d := root & [ STEM < "d" >, ARGS < unary > ]."#;
    assert_eq!(
        messages(&from_parts(
            [&types, rules, "", lexicon],
            "semantics-path := CONT."
        )),
        [
            "`open` leaves CONT.HCONS open, so semantics is lost where it is used",
            "`leaky` leaves C-CONT.RELS open, so semantics is lost where it is used"
        ]
    );
}

#[test]
fn only_a_near_miss_among_the_features_of_a_setting_is_reported() {
    let settings =
        "lex-rels-path := STEM. semantics-path := STME. parsing-packing-restrictor := RNAME.";
    assert_eq!(
        messages(&from_parts([SIGNS, "", "", ""], settings)),
        ["this setting names the feature `STME`, which is not defined"]
    );
}

#[test]
fn a_label_is_hidden_only_by_an_earlier_and_more_general_one() {
    let types = format!("{LISTS} label := *top* & [ LNAME string, COMPS list ].");
    let labels = r#"np := label & [ LNAME "NP", COMPS < > ]. x := label & [ LNAME "X" ].
        v := label & [ LNAME "V", COMPS cons ]. blank := label."#;
    let config = "grammar-top := types.tdl. parse-node-labels := labels.tdl.";
    assert_eq!(
        messages(&from_files(&[
            ("config.tdl", config),
            ("types.tdl", &types),
            ("labels.tdl", labels)
        ])),
        [
            "the label `v` can never show, because `x` fits every node that it fits",
            "the label `blank` can never show, because it has no text at LNAME"
        ]
    );
}

#[test]
fn a_comment_switches_a_warning_off_in_its_file_or_in_all() {
    let count = |top: &str, first: &str| {
        let top = format!("{top}\n:include \"a\". :include \"b\".");
        let first = format!("{first}\na := *top* & [ F #x ]. e := nothing.");
        from_files(&[
            ("top.tdl", &top),
            ("a.tdl", &first),
            ("b.tdl", "b := *top* & [ G #x ]."),
        ])
        .diagnostics()
        .len()
    };
    let comment = "; pleach: allow tag-used-once, undefined-type";
    assert_eq!(
        [
            count("", ""),
            count("", comment),
            count(comment, ""),
            count("; pleach: allow tags", "")
        ],
        [3, 2, 1, 4]
    );
}
