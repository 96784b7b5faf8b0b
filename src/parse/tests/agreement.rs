//! Packing, the filters and the number of threads change no reading.

use std::cell::Cell;

use proptest::test_runner::TestRng;

use super::{all_settings, describe, parse, readings};
use crate::grammar::Grammar;
use crate::grammar::random::{below, for_seeds};
use crate::grammar::testing::{bundled, from_parts};
use crate::parse::{ParseOptions, Parser, Udf};
use crate::source::Cancel;

/// The numbers of sentences that had no reading, one, and several.
#[derive(Debug, Default)]
struct Tally([Cell<u32>; 3]);

impl Tally {
    #[track_caller]
    fn assert_each_at_least(&self, least: u32) {
        assert!(
            self.0.iter().all(|count| count.get() >= least),
            "too few of some kind: {self:?}"
        );
    }
}

/// The first has no optimisation, and passes over a sentence that needs more than `most_edges`.
fn parsers(grammar: &Grammar, most_edges: usize) -> [Parser<'_>; 8] {
    let mut settings = all_settings();
    settings[0].limits.edges = most_edges;
    settings.map(|options| Parser::new(grammar, options))
}

fn check(parsers: &[Parser], sentence: &str, tally: &Tally, source: &str) {
    let (grammar, cancel) = (parsers[0].grammar(), Cancel::default());
    let plain = parsers[0].parse(sentence, &cancel);
    if plain.error.is_some() {
        return;
    }
    let expected = readings(&plain, grammar);
    for parser in &parsers[1..] {
        let parse = parser.parse(sentence, &cancel);
        let (found, settings) = (readings(&parse, grammar), describe(parser.options()));
        assert_eq!(
            (parse.error, &found),
            (None, &expected),
            "`{sentence}` with {settings}\n{source}"
        );
    }
    tally.0[expected.len().min(2)].update(|count| count + 1);
}

fn pick<'a>(rng: &mut TestRng, choices: &[&'a str]) -> &'a str {
    choices[below(rng, choices.len())]
}

#[test]
fn optimisations_change_no_reading_of_english() {
    let suite = include_str!("../../../grammars/english/suite.txt").lines();
    let items = suite.filter(|line| line.starts_with(char::is_alphabetic));
    let items = Vec::from_iter(items.map(|item| item.trim_end_matches(['.', '?'])));
    let all_words = Vec::from_iter(items.iter().flat_map(|item| item.split(' ')));
    let (grammar, tally) = (bundled("english"), Tally::default());
    let parsers = parsers(&grammar, 1500);
    for_seeds(120, |rng| {
        let mut words = Vec::from_iter(pick(rng, &items).split(' '));
        words.push(pick(
            rng,
            &["", "", "on the hill", "near us with a telescope"],
        ));
        for _ in 0..[0, 0, 1, 1, 2, 8][below(rng, 6)] {
            let [at, other] = [0; 2].map(|_| below(rng, words.len()));
            match below(rng, 3) {
                0 => words.swap(at, other),
                1 => words.insert(at, pick(rng, &all_words)),
                _ => words[at] = pick(rng, &all_words),
            }
        }
        check(&parsers, &words.join(" "), &tally, "");
    });
    tally.assert_each_at_least(10);
}

/// HIDDEN and RELS are under the packing restrictor. A unary rule raises LEVEL or
/// turns HIDDEN from `a` to `b`, so every stack of them ends.
const TYPES: &str = "bool := *top*. + := bool. - := bool.
    value := *top*. ab := value. bc := value. a := ab. b := ab & bc. c := bc.
    level := *top*. l0 := level. l1 := level. l2 := level. l3 := level.
    sign := *top* & [ STEM list, ARGS list, KEY-ARG bool, LEVEL level,
                      F value, G value, HIDDEN value, RELS diff-list ].\n";
const VALUES: [&str; 5] = ["a", "b", "c", "ab", "bc"];
const WORDS: [&str; 3] = ["x", "y", "z"];

/// Now and then a type or a coreference at each of `features`.
fn constraints(rng: &mut TestRng, features: &[&str], rarity: usize) -> String {
    let constraint = |feature| match below(rng, rarity) {
        0 => format!(" & [ {feature} {} ]", pick(rng, &VALUES)),
        1 => format!(" & [ {feature} {} ]", pick(rng, &["#p", "#q"])),
        _ => String::new(),
    };
    features.iter().map(constraint).collect()
}

/// Seldom, something that only the whole list of relations can answer.
fn look_into_list(rng: &mut TestRng) -> &'static str {
    let looks = [
        " & [ RELS.LIST.FIRST ab ]",
        " & [ RELS.LIST.REST.FIRST c ]",
        " & [ RELS.LIST.FIRST #p ]",
        " & [ RELS <! value !> ]",
        " & [ RELS <! !> ]",
    ];
    looks.get(below(rng, 40)).unwrap_or(&"")
}

/// A rule whose mother has the relations of its daughters, and perhaps one of its own.
fn random_rule(rng: &mut TestRng, number: usize, arity: usize) -> String {
    let (own, below_own, free) = match (arity, below(rng, 3)) {
        (1, 0) => (
            "HIDDEN b, LEVEL #level".into(),
            "HIDDEN a, LEVEL #level".into(),
            2,
        ),
        (1, _) => {
            let level = below(rng, 3);
            (
                format!("HIDDEN b, LEVEL l{}", level + 1),
                format!("LEVEL l{level}"),
                2,
            )
        }
        _ => (
            format!("LEVEL l{}", below(rng, 4)),
            "LEVEL level".to_string(),
            3,
        ),
    };
    let (features, key) = (&["F", "G", "HIDDEN"][..free], below(rng, arity));
    let daughters = (0..arity).map(|at| {
        let key = if at == key { "+" } else { "bool" };
        let rels = format!("RELS [ LIST #list{at}, LAST #list{} ]", at + 1);
        let more = constraints(rng, features, 7) + look_into_list(rng);
        format!("sign & [ {below_own}, KEY-ARG {key}, {rels} ]{more}")
    });
    let daughters = Vec::from_iter(daughters).join(",\n    ");
    let list = pick(rng, &["#list0", "< a . #list0 >", "< #q . #list0 >"]);
    format!(
        "rule{number} := sign & [ {own}, RELS [ LIST {list}, LAST #list{arity} ] ]{}\n  & [ ARGS < {daughters} > ].\n",
        constraints(rng, features, 3)
    )
}

fn random_entry(rng: &mut TestRng, number: usize) -> String {
    let (word, level) = (WORDS[number % WORDS.len()], below(rng, 3));
    let rels = pick(rng, &["", "a", "c", "#p", "b, c"]);
    let more = constraints(rng, &["F", "G", "HIDDEN"], 3);
    format!(
        "{word}{number} := sign & [ STEM < \"{word}\" >, LEVEL l{level}, RELS <! {rels} !> ]{more}.\n"
    )
}

/// A grammar, and its text for a failure to show.
fn random_grammar(rng: &mut TestRng) -> (Grammar, String) {
    let root = constraints(rng, &["F", "HIDDEN"], 5) + look_into_list(rng);
    let rules = (0..2 + below(rng, 4)).map(|number| {
        let arity = if number == 0 { 2 } else { 1 + below(rng, 3) };
        random_rule(rng, number, arity)
    });
    let rules = rules.collect();
    let lexical_rules = (0..below(rng, 2)).map(|_| random_rule(rng, 9, 1)).collect();
    let lexicon = (0..3 + below(rng, 3))
        .map(|number| random_entry(rng, number))
        .collect();
    let parts = [
        format!("{TYPES}root := sign{root}.\n"),
        rules,
        lexical_rules,
        lexicon,
    ];
    let settings = "parsing-packing-restrictor := STEM HIDDEN RELS.";
    (
        from_parts(parts.each_ref().map(String::as_str), settings),
        parts.concat(),
    )
}

#[test]
fn optimisations_change_no_reading_of_random_grammars() {
    let tally = Tally::default();
    for_seeds(80, |rng| {
        let (grammar, source) = random_grammar(rng);
        let parsers = parsers(&grammar, 150);
        for length in 1..=5 {
            let words = Vec::from_iter((0..length).map(|_| pick(rng, &WORDS)));
            check(&parsers, &words.join(" "), &tally, &source);
        }
    });
    tally.assert_each_at_least(10);
}

/// The count, the number of edges, and the first derivations in order, with their edges' numbers.
fn on_threads(grammar: &Grammar, sentence: &str, threads: usize) -> (u64, usize, Vec<String>) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .unwrap();
    let mut options = ParseOptions {
        threads,
        ..ParseOptions::default()
    };
    // Some random grammars have millions of trees with no two alike.
    options.limits.megabytes = 1;
    let parse = pool.install(|| parse(grammar, options, sentence));
    let udf = Udf::new(grammar, &parse.chart);
    let derivations = parse
        .all_readings()
        .take(100)
        .map(|reading| udf.reading(&reading));
    (
        parse.readings.count(),
        parse.chart.edges.len(),
        derivations.collect(),
    )
}

/// The sentences are long, since the parser shares out only heavy work.
#[test]
fn threads_change_neither_the_readings_nor_their_order() {
    let english = bundled("english");
    let sentence = format!(
        "I saw the man{}",
        " with the telescope on the hill".repeat(6)
    );
    let alone = on_threads(&english, &sentence, 1);
    assert!(alone.0 > 10_000);
    assert_eq!(on_threads(&english, &sentence, 3), alone);
    for_seeds(4, |rng| {
        let (grammar, source) = random_grammar(rng);
        let sentence = Vec::from_iter((0..6).map(|_| pick(rng, &WORDS))).join(" ");
        assert_eq!(
            on_threads(&grammar, &sentence, 3),
            on_threads(&grammar, &sentence, 1),
            "{source}"
        );
    });
}
