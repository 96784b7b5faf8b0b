use super::*;
use crate::grammar::{Grammar, testing};
use crate::parse::{ParseOptions, Parser};
use crate::source::Cancel;
use crate::tfs::{Graph, Strings};

const TYPES: &str = "case := *top*. nom := case. acc := case.
    number := *top*. sg := number. pl := number.
    head := *top*. noun := head & [ CASE case, NUM number ]. verb := head.
    sign := *top* & [ HEAD head, OTHER *top* ].
    noun-lex := sign & [ HEAD noun ].
    subject := noun-lex & [ HEAD.CASE nom ].
    twin := sign & [ HEAD #head, OTHER #head ].
    a := *top*. b := *top*.
    both := a & b & [ KEPT noun & [ NUM pl ] ].
    pair := *top* & [ ONE *top*, TWO *top* ].";

struct Bench {
    grammar: Grammar,
    strings: Strings,
}

impl Bench {
    fn new(grammar: Grammar) -> Self {
        let strings = Strings::extending(grammar.strings());
        Self { grammar, strings }
    }

    fn small() -> Self {
        Self::new(testing::from_types(&format!("{}{TYPES}", testing::LISTS)))
    }

    fn term(&mut self, text: &str) -> Operand {
        Operand::of_term(&self.grammar, text, &mut self.strings).unwrap()
    }

    fn path(&self, text: &str) -> Vec<crate::tfs::FeatureId> {
        let names: Vec<_> = text.split_terminator('.').collect();
        self.grammar.types().path(&names).unwrap()
    }

    fn trace(&mut self, left: &str, right: &str) -> Trace {
        let combination = Combination::pair(self.term(left), self.term(right));
        Trace::record(&self.grammar, &self.strings, combination)
    }

    fn sentences(&self, trace: &Trace) -> Vec<String> {
        (0..trace.steps.len())
            .map(|step| trace.sentence(step, self.grammar.types(), &self.strings))
            .collect()
    }

    fn sources(&self, operand: &Operand, path: &str) -> Vec<String> {
        cited(&sources(
            &self.grammar,
            &self.strings,
            operand,
            &self.path(path),
        ))
    }

    /// A rule applied to operands that it accepts.
    fn apply(&self, rule: &str, daughters: Vec<Operand>) -> Operand {
        let id = self.grammar.find_rule(rule).unwrap();
        let combination = Combination::rule(&self.grammar, id, daughters);
        let result = combination.verdict(&self.grammar, &self.strings).result;
        Operand::built(rule, &result.unwrap(), combination)
    }
}

fn cited(sources: &[Source]) -> Vec<String> {
    let cite = |source: &Source| format!("{}: {}", source.definition, source.constraint);
    sources.iter().map(cite).collect()
}

fn summaries(trace: &Trace) -> Vec<String> {
    trace.verdict.clashes.iter().map(Clash::summary).collect()
}

#[test]
fn each_step_has_a_sentence_and_can_be_stepped_over() {
    let mut bench = Bench::small();
    let trace = bench.trace("subject", "sign & [ HEAD.NUM sg ]");
    assert_eq!(
        bench.sentences(&trace),
        [
            "root: subject and sign give subject",
            "HEAD: both are noun",
            "CASE: nom and case give nom",
            "NUM: number and sg give sg",
            "OTHER: both are *top*",
        ]
    );
    assert_eq!((trace.over(1), trace.over(2), trace.out(2)), (4, 3, 4));
    assert_eq!((trace.next_change(0), trace.next_clash(0)), (Some(2), None));
    assert_eq!(trace.path(3), bench.path("HEAD.NUM"));
}

#[test]
fn the_result_grows_and_the_slots_show_the_forwards() {
    let mut bench = Bench::small();
    let trace = bench.trace("subject", "sign & [ HEAD.NUM sg ]");
    let (types, path) = (bench.grammar.types(), bench.path("HEAD.NUM"));
    let number = |step| {
        let result = trace.moment(step, types).result.unwrap();
        let value = result.root().follow(types, &path).unwrap();
        types.hierarchy().name(value.ty())
    };
    assert_eq!([number(2), number(3)], ["number", "sg"]);
    let forwards = |step| {
        let slots = trace.moment(step, types).slots;
        slots.iter().filter(|slot| slot.forward.is_some()).count()
    };
    assert!(forwards(0) < forwards(3));
    let last = trace.moment(trace.steps.len() - 1, types).result.unwrap();
    let result = trace.verdict.result.unwrap();
    assert_eq!(Graph::of(&last, types), Graph::of(&result, types));
}

#[test]
fn all_clashes_are_found_once_each() {
    let mut bench = Bench::small();
    let trace = bench.trace(
        "twin & [ HEAD [ CASE nom, NUM sg ] ]",
        "[ HEAD [ CASE acc, NUM pl ], OTHER.CASE acc ]",
    );
    assert_eq!(
        summaries(&trace),
        [
            "`nom` against `acc` at HEAD.CASE",
            "`sg` against `pl` at HEAD.NUM"
        ]
    );
    assert!(trace.verdict.result.is_none());
    let first = trace.next_clash(0).unwrap();
    assert_eq!(trace.steps[first].clash, Some(0));
}

#[test]
fn a_cycle_is_a_clash_with_a_step_of_its_own() {
    let mut bench = Bench::small();
    let trace = bench.trace("[ ONE #x, TWO #x ]", "[ ONE #y, TWO.ONE #y ]");
    let [cycle] = &trace.verdict.clashes[..] else {
        panic!("{:?}", summaries(&trace));
    };
    assert!(cycle.is_cycle && cycle.sources().count() > 0);
    assert!(trace.steps[trace.next_clash(0).unwrap()].fails());
}

#[test]
fn a_path_that_a_type_lacks_is_a_clash() {
    let mut bench = Bench::small();
    let (outer, inner) = (bench.term("sign & [ HEAD verb ]"), bench.term("nom"));
    let combination = Combination::at(outer, bench.path("HEAD.CASE"), inner);
    let trace = Trace::record(&bench.grammar, &bench.strings, combination);
    assert_eq!(summaries(&trace), ["`verb` against `noun` at HEAD"]);
}

#[test]
fn a_value_is_followed_through_inheritance_and_coreference() {
    let mut bench = Bench::small();
    let term = bench.term("subject");
    assert_eq!(
        bench.sources(&term, "HEAD.CASE"),
        ["subject: HEAD.CASE nom", "noun: CASE case"]
    );
    let term = bench.term("twin & [ HEAD.CASE acc ]");
    assert_eq!(
        bench.sources(&term, "OTHER.CASE")[0],
        "the term: HEAD.CASE acc"
    );
}

#[test]
fn a_value_is_followed_into_the_constraint_of_a_glb() {
    let mut bench = Bench::small();
    let term = bench.term("pair & [ ONE a & b ]");
    assert_eq!(bench.sources(&term, "ONE.KEPT.NUM")[0], "both: KEPT.NUM pl");
}

#[test]
fn a_clash_through_coreference_has_the_sources_of_both_values() {
    let mut bench = Bench::small();
    let (shared, apart) = ("[ ONE #x, TWO #x ]", "[ ONE nom, TWO acc ]");
    for trace in [bench.trace(shared, apart), bench.trace(apart, shared)] {
        let mut all = cited(&Vec::from_iter(trace.verdict.clashes[0].sources().cloned()));
        all.sort();
        assert_eq!(all, ["the term: ONE nom", "the term: TWO acc"]);
    }
}

#[test]
fn a_value_is_followed_into_the_daughters_of_an_edge() {
    let types = "sign := *top* & [ STEM list, CASE *top*, ARGS list ]. root := sign.
        nom := *top*. subject := sign & [ CASE nom ].";
    let rules = "up := sign & [ CASE #case, ARGS < [ CASE #case ] > ].";
    let lexicon = "she := subject & [ STEM < \"she\" > ].";
    let mut bench = Bench::new(testing::from_parts([types, rules, "", lexicon], ""));
    let she = bench.term("she");
    let edge = bench.apply("up", vec![bench.apply("up", vec![she])]);
    let found = sources(&bench.grammar, &bench.strings, &edge, &bench.path("CASE"));
    assert_eq!(cited(&found), ["subject: CASE nom", "up: CASE #case"]);
    assert_eq!(found[0].trail.join(" "), "up up she");
}

#[test]
fn a_value_is_followed_through_token_mapping() {
    let top = r#":begin :type. LISTS
        class := *top*. name := class.
        token := *top* & [ +FORM string, +CLASS class, +FROM string, +TO string ].
        rule := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string ].
        sign := *top* & [ STEM list, TOKENS list, KIND class, SAID string ].
        :end :type.
        :begin :instance :status token-mapping-rule.
        classify := rule & [ +INPUT < [ +FORM ^Kim!$ ] >, +POSITION "O1@I1",
            +OUTPUT < [ +FORM "Kim?", +CLASS name ] > ].
        trim := rule & [ +INPUT < [ +FORM ^(.+)\?$, +CLASS #class ] >, +POSITION "O1@I1",
            +OUTPUT < [ +FORM "${I1:+FORM:1}", +CLASS #class ] > ].
        test := rule & [ +INPUT < #token & [ +FORM ^K.*$ ] >, +POSITION "O1@I1",
            +OUTPUT < #token & [ +TO "4" ] > ].
        :end :instance.
        :begin :instance :status lex-entry.
        kim := sign & [ STEM < "kim" >, KIND #kind, SAID #form,
            TOKENS < [ +CLASS #kind, +FORM #form ] > ].
        :end :instance."#;
    let config = "grammar-top := \"top.tdl\". orth-path := STEM. parsing-roots := sign.
        token-mapping := enabled. lexicon-tokens-path := TOKENS.";
    let top = top.replace("LISTS", testing::LISTS);
    let grammar = testing::from_files(&[("config.tdl", config), ("top.tdl", &top)]);
    let options = ParseOptions {
        inspect: true,
        ..ParseOptions::default()
    };
    let parse = Parser::new(&grammar, options).parse("Kim!", &Cancel::default());
    let word = Operand::of_tree(&grammar, &parse.chart, &parse.reading(0).unwrap().tree);
    let bench = Bench::new(grammar);
    let first = |path| bench.sources(&word, path).remove(0);
    assert_eq!(first("KIND"), "classify: +OUTPUT.FIRST.+CLASS name");
    assert_eq!(
        first("SAID"),
        r#"trim: +OUTPUT.FIRST.+FORM "${I1:+FORM:1}""#
    );
}

#[test]
fn signs_get_the_first_label_that_fits_and_that_of_their_gap() {
    let mut bench = Bench::new(testing::bundled("english"));
    let clause = "LOCAL.CAT [ HEAD verbal, VAL saturated ]";
    let noun_phrase = "CAT [ HEAD noun, VAL saturated ]";
    let signs = [
        format!("phrase & [ SYNSEM.LOCAL.{noun_phrase} ]"),
        format!("phrase & [ SYNSEM [ {clause}, SLASH <! !> ] ]"),
        format!("phrase & [ SYNSEM [ {clause}, SLASH <! [ {noun_phrase} ] !> ] ]"),
    ]
    .map(|text| bench.term(&text).tfs);
    let mut labeller = Labeller::new(&bench.grammar);
    let labels = signs.map(|sign| labeller.label(&sign).unwrap());
    assert_eq!(labels, ["NP", "S", "S/NP"]);
}
