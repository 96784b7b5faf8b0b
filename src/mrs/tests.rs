use proptest::prelude::*;

use super::*;
use crate::config::GrammarConfig;
use crate::grammar::Grammar;
use crate::grammar::testing::{LISTS, from_types, term};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::tfs::Strings;

const TYPES: &str = "semarg := *top*. handle := semarg. individual := semarg. event := individual.
    pn := *top*. third := pn. third-sg := third. first := pn. png := *top* & [ PN pn ].
    ref-ind := individual & [ PNG png ]. q_rel := *top*. the_q_rel := q_rel.
    relation := *top* & [ PRED *top*, LBL handle, ARG0 semarg, CFROM string, CTO string ].
    named := relation & [ CARG string ]. binary := relation & [ ARG1 semarg, ARG2 semarg ].
    qeq := *top* & [ HARG handle, LARG handle ]. hook := *top* & [ LTOP handle, INDEX semarg ].
    mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
    flags := *top* & [ EQUAL list, SUBSUME list ].
    rule := *top* & [ INPUT mrs, CONTEXT mrs, FILTER mrs, FLAGS flags ].";

const VPM: &str = "event <> e\nref-ind <> x\nhandle <> h\n* >> u ; the rest
    PNG.PN : PERS NUM\nthird-sg <> 3 sg\nthird <> 3 !\n* >> ! !\nfirst << [x] [x]";

fn grammar() -> Grammar {
    from_types(&format!("{LISTS}{TYPES}"))
}

fn extractor(grammar: &Grammar, vpm: Option<&str>) -> (Extractor, Vec<Diagnostic>) {
    let (mut sources, mut config) = (Sources::default(), GrammarConfig::default());
    config.mrs.vpm = vpm.map(|text| sources.add("semi.vpm", text));
    config.mrs.semantics_path.clear();
    config.mrs.invent_ltop = true;
    let mut diagnostics = Vec::new();
    (
        Extractor::new(grammar.types(), &config, &sources, &mut diagnostics),
        diagnostics,
    )
}

fn extracted(vpm: Option<&str>, sign: &str) -> String {
    let grammar = grammar();
    let mut strings = Strings::extending(grammar.strings());
    let sign = grammar.term(sign, &mut strings).unwrap().tfs;
    let mrs = extractor(&grammar, vpm)
        .0
        .extract(&sign, grammar.types(), &strings);
    mrs.unwrap().to_string()
}

fn mrs(rels: &str) -> Mrs {
    format!("[ RELS: < {rels} > ]").parse().unwrap()
}

#[test]
fn a_sign_gives_its_variables_constants_and_spans() {
    let sign = r#"[ HOOK [ LTOP #h, INDEX #x & [ PNG.PN third-sg ] ], HCONS <! [ LARG #h ] !>,
        RELS <! [ PRED "name_rel", LBL #h, ARG0 #x, CARG "Bo", CFROM "0", CTO "2" ],
                [ PRED the_q_rel, ARG0.PNG.PN third ] !> ]"#;
    assert_eq!(
        extracted(Some(VPM), sign),
        "[ LTOP: h0 INDEX: x2 [ x PERS: 3 NUM: sg ] RELS: < \
         [ \"name_rel\"<0:2> LBL: h1 CARG: \"Bo\" ARG0: x2 ]  \
         [ the_q_rel<-1:-1> LBL: h3 ARG0: x4 [ x PERS: 3 ] ] > HCONS: < h0 qeq h1 h5 qeq h1 > ]"
    );
}

#[test]
fn relations_that_only_their_type_describes_share_no_variables() {
    assert_eq!(
        extracted(
            None,
            "[ HOOK.INDEX ref-ind, RELS <! relation, relation !> ]"
        ),
        "[ LTOP: h0 INDEX: x2 [ x PNG.PN: pn ] RELS: < [ *top*<-1:-1> LBL: h3 ARG0: u4 ]  \
         [ *top*<-1:-1> LBL: h5 ARG0: u6 ] > HCONS: < h0 qeq h1 > ]"
    );
}

#[test]
fn the_vpm_runs_backwards_and_supplies_defaults() {
    let grammar = grammar();
    let vpm = extractor(&grammar, Some(VPM)).0.vpm;
    let input = mrs("[ p LBL: h1 A: x2 [ PERS: 3 NUM: SG ] B: x3 [ PERS: 3 ] C: x4 ]");
    let values = |variable| {
        Vec::from_iter(
            vpm.inside(variable, grammar.types())
                .into_iter()
                .map(|(_, value)| value),
        )
    };
    let inside: Vec<_> = input.variables.iter().map(values).collect();
    assert_eq!(
        inside,
        [vec![], vec!["third-sg"], vec!["third"], vec!["first"]]
    );
}

#[test]
fn mistakes_in_a_vpm_are_reported() {
    let (_, mistakes) = extractor(&grammar(), Some("PNG.PN : PERS NUM\nthird <> 3\nthird 3"));
    assert_eq!(
        Vec::from_iter(mistakes.iter().map(|mistake| &mistake.message)),
        [
            "a rule here needs 1 value(s) on its left and 2 on its right",
            "expected a heading such as `PNG.NUM : NUM`, or a rule such as `singular <> sg`"
        ]
    );
}

#[test]
fn an_mrs_admits_those_that_say_more_and_are_linked_alike() {
    let grammar = grammar();
    let fits = |general: &str, specific: &str| {
        [Fit::Subsumed, Fit::Compatible]
            .map(|fit| mrs(general).admits(&mrs(specific), fit, grammar.hierarchy()))
    };
    let (vague, exact) = (
        "[ q LBL: h1 A: i2 [ PN: third ] ]",
        "[ the_q LBL: h1 A: x2 [ PN: third-sg ] ]",
    );
    assert_eq!(fits(vague, exact), [true, true]);
    assert_eq!(fits(exact, vague), [false, true]);
    assert_eq!(
        fits(vague, "[ q LBL: h1 A: x2 [ PN: first ] ]"),
        [false, false]
    );
    let chain = "[ p LBL: h1 A: h2 ] [ p LBL: h2 A: h3 ]";
    assert_eq!(
        fits(chain, "[ p LBL: h5 A: h6 ] [ p LBL: h4 A: h5 ]"),
        [true, true]
    );
    assert_eq!(
        fits(chain, "[ p LBL: h1 A: h2 ] [ p LBL: h2 A: h1 ]"),
        [false, false]
    );
}

#[test]
fn a_property_is_met_by_those_below_it() {
    let [general, specific] = ["PNG: png", "PNG.PN: third"]
        .map(|property| mrs(&format!("[ p LBL: h1 ARG0: x2 [ x {property} ] ]")));
    assert!(general.admits(&specific, Fit::Subsumed, grammar().hierarchy()));
    assert!(!specific.admits(&general, Fit::Subsumed, grammar().hierarchy()));
}

#[test]
fn an_idiomatic_word_needs_a_rule_that_matches_it() {
    let grammar = grammar();
    let (types, extractor) = (grammar.types(), extractor(&grammar, None).0);
    let mut strings = Strings::extending(grammar.strings());
    let rule = r#"[ INPUT.RELS <! [ PRED "_spill_v_i_rel", ARG2 #x ], [ PRED "~^_bean_", ARG0 #x ] !>,
        FILTER.RELS <! [ PRED q_rel, ARG0 #x & [ PNG.PN third-sg ] ] !> ]"#;
    let rule = grammar.term(rule, &mut strings).unwrap().tfs;
    let rules = [("spill", Span::new(FileId(0), 0, 0), &rule)];
    let idioms = Idioms::new(rules, &extractor, types, &strings, &mut Vec::new());
    let accepts = |rest: &str| {
        idioms.accept(
            &mrs(&format!("[ _spill_v_i LBL: h1 ARG2: x2 ] {rest}")),
            &extractor,
            types,
        )
    };
    assert!(accepts("[ _bean_n_i LBL: h3 ARG0: x2 ]"));
    assert!(!accepts("[ _bean_n_i LBL: h3 ARG0: x4 ]"));
    assert!(!accepts("[ _pea_n_1 LBL: h3 ARG0: x2 ]"));
    assert!(!accepts(
        "[ _bean_n_i LBL: h3 ARG0: x2 ] [ the_q LBL: h4 ARG0: x2 ]"
    ));
}

#[test]
fn flags_say_how_sorts_are_compared() {
    let grammar = grammar();
    let (types, extractor) = (grammar.types(), extractor(&grammar, None).0);
    let input = mrs(
        "[ p LBL: h1 ARG0: u2 ] [ p LBL: h1 ARG0: i3 ] [ p LBL: h1 ARG0: x4 ] [ p LBL: h1 ARG0: h1 ]",
    );
    let count = |flags: &str| {
        let rule = term(
            &grammar,
            &format!("[ CONTEXT.RELS <! [ ARG0 #i & individual ] !>, {flags} ]"),
        );
        let pattern = MrsPattern::new(&rule, &extractor, types, grammar.strings()).unwrap();
        Subject::new(&input, &extractor.vpm, types)
            .matches(&pattern)
            .len()
    };
    assert_eq!(
        ["FLAGS flags", "FLAGS.SUBSUME < #i >", "FLAGS.EQUAL < #i >"].map(count),
        [3, 2, 1]
    );
}

proptest! {
    #![proptest_config(crate::hierarchy::tests::seeded(200))]

    #[test]
    fn any_vpm_gives_an_mrs_that_can_be_read_back(
        vpm in r"((PNG\.PN|PNG|third|é|\*|!|\[x\]|:|:|<>|>>|<=|;) |\n){0,20}"
    ) {
        let text = extracted(Some(&vpm), "[ HOOK.INDEX.PNG.PN third ]");
        prop_assert!(text.parse::<Mrs>().is_ok(), "{}", text);
    }
}
