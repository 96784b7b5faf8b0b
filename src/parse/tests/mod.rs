mod agreement;
mod examples;
mod limits;

use super::{Parse, ParseOptions, Parser, Signs, Tree};
use crate::grammar::Grammar;
use crate::grammar::testing::from_parts;
use crate::source::Cancel;

const TYPES: &str = "bool := *top*. + := bool. - := bool.
    value := *top*. a := value. b := value. c := value. d := value.
    key := *top* & [ KEY value ].
    sign := *top* & [ STEM list, ARGS list, KEY-ARG bool, CAT value, HIDDEN value, RELS diff-list,
                      NEEDS *top*, OFFERS *top* ].
    root := sign.";
const X: &str = r#"x := sign & [ STEM < "x" >, CAT a, RELS <! a !> ]."#;
const PAIR: &str = "pair := sign & [ ARGS < sign, sign > ].";

fn grammar(rules: &str, lexical_rules: &str, lexicon: &str, settings: &str) -> Grammar {
    let grammar = from_parts([TYPES, rules, lexical_rules, lexicon], settings);
    assert_eq!(grammar.diagnostics()[..grammar.error_count()], []);
    grammar
}

fn parse(grammar: &Grammar, options: ParseOptions, sentence: &str) -> Parse {
    Parser::new(grammar, options).parse(sentence, &Cancel::default())
}

fn brackets(tree: &Tree, parse: &Parse, grammar: &Grammar) -> String {
    let name = parse.chart.edge(tree.edge).name(grammar);
    let daughters = Vec::from_iter(
        tree.daughters
            .iter()
            .map(|tree| brackets(tree, parse, grammar)),
    );
    if daughters.is_empty() {
        name.into()
    } else {
        format!("({name} {})", daughters.join(" "))
    }
}

/// Each reading's tree and semantics, in alphabetical order.
pub(crate) fn readings(parse: &Parse, grammar: &Grammar) -> Vec<String> {
    let mut signs = Signs::new(grammar, &parse.chart);
    let readings = parse.all_readings().map(|reading| {
        assert!(
            signs.of(&reading.tree).is_some(),
            "a reading does not unify"
        );
        let mrs = signs.mrs(&reading.tree).map(|mrs| mrs.to_string());
        brackets(&reading.tree, parse, grammar) + &mrs.unwrap_or_default()
    });
    let mut readings: Vec<_> = readings.collect();
    readings.sort();
    assert_eq!(readings.len() as u64, parse.readings.count());
    readings
}

/// The optimisations on and off in every combination: all off first, and all on last.
fn all_settings() -> [ParseOptions; 8] {
    std::array::from_fn(|bits| ParseOptions {
        packing: bits & 1 != 0,
        quick_check: bits & 2 != 0,
        rule_filter: bits & 4 != 0,
        ..ParseOptions::default()
    })
}

fn describe(options: &ParseOptions) -> String {
    let ParseOptions {
        packing,
        quick_check,
        rule_filter,
        ..
    } = options;
    format!("packing {packing}, quick check {quick_check}, rule filter {rule_filter}")
}
