use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Labels, Model};
use crate::grammar::Grammar;
use crate::grammar::testing::bundled;
use crate::parse::{Chart, Origin, Parse, ParseOptions, Parser, Reading, Tree, Udf};
use crate::source::Cancel;

fn model(features: &str) -> Arc<Model> {
    let text = format!(":begin :features 1.\n{features}\n:end :features.");
    Arc::new(Model::parse(&text, Path::new("test.mem")).unwrap())
}

fn parse(grammar: &Grammar, sentence: &str, model: Option<&Arc<Model>>) -> Parse {
    let options = ParseOptions {
        model: model.cloned(),
        ..ParseOptions::default()
    };
    Parser::new(grammar, options).parse(sentence, &Cancel::default())
}

/// Every feature of a tree with up to three ancestors, as a model would spell it.
fn features(
    tree: &Tree,
    above: &[&str],
    grammar: &Grammar,
    chart: &Chart,
    found: &mut Vec<String>,
) {
    let name = |tree: &Tree| match chart.edge(tree.edge).origin {
        Origin::Entry { entry, .. } => grammar.type_name_of(entry),
        Origin::Rule { .. } => chart.edge(tree.edge).name(grammar),
    };
    let daughters: Vec<String> = match &chart.edge(tree.edge).origin {
        Origin::Entry { tokens, .. } => vec![format!("{:?}", chart.form(tokens))],
        Origin::Rule { .. } => tree
            .daughters
            .iter()
            .map(|daughter| name(daughter).into())
            .collect(),
    };
    let path = [above, &[name(tree)]].concat();
    for count in 0..=above.len().min(3) {
        let upper = path[above.len() - count..].join(" ");
        found.push(format!("[1 ({count}) {upper} {}]", daughters.join(" ")));
        found.extend(
            daughters
                .iter()
                .filter(|_| daughters.len() > 1)
                .map(|one| format!("[2 ({count}) {upper} {one}]")),
        );
    }
    tree.daughters
        .iter()
        .for_each(|daughter| features(daughter, &path, grammar, chart, found));
}

#[test]
fn the_best_readings_are_the_first_of_scoring_them_all() {
    let grammar = bundled("english");
    let sentence = "Kim and the old man saw cats in the park with a telescope under the tree and sang on the hill near the river today";
    let plain = parse(&grammar, sentence, None);
    let features_of = |reading: &Reading| {
        let mut found = Vec::new();
        features(&reading.tree, &["^"], &grammar, &plain.chart, &mut found);
        found
    };
    let all: Vec<(Reading, Vec<String>)> = plain
        .all_readings()
        .map(|reading| (reading.clone(), features_of(&reading)))
        .collect();
    assert!(all.len() > 50, "{}", all.len());
    let mut vocabulary = Vec::from_iter(all.iter().flat_map(|(_, features)| features));
    vocabulary.sort();
    vocabulary.dedup();
    for seed in 1..=12 {
        // Whole weights on few features give many ties.
        let weight = |feature: &String| match xxh3_64_with_seed(feature.as_bytes(), seed) {
            hash if hash % (seed * seed) == 0 => (hash >> 32) as i64 % 7 - 3,
            _ => 0,
        };
        let mut text = String::new();
        for feature in vocabulary.iter().filter(|feature| weight(feature) != 0) {
            writeln!(text, "{feature} {}", weight(feature)).unwrap();
        }
        let model = model(&text);
        let labels = Labels::new(&model, &grammar, &plain.chart);
        let mut expected: Vec<Reading> = all.iter().map(|(reading, _)| reading.clone()).collect();
        for (reading, (_, features)) in expected.iter_mut().zip(&all) {
            assert_eq!(
                labels.score_tree(&mut reading.tree).value(),
                features.iter().map(weight).sum::<i64>() as f64
            );
        }
        expected.sort_by(|a, b| b.tree.score.total_cmp(&a.tree.score));
        let ranked = parse(&grammar, sentence, Some(&model));
        assert_eq!(
            ranked.reading(7).as_ref(),
            Some(&expected[7]),
            "seed {seed}"
        );
        assert!(ranked.all_readings().eq(expected), "seed {seed}");
    }
}

#[test]
fn the_best_of_billions_of_readings_is_found_alone() {
    let grammar = bundled("english");
    let sentence = format!("Kim saw the dog{}", " in the park".repeat(20));
    let model = model(
        "[1 (1) head-modifier head-modifier head-modifier head-complement] 1\n[1 (1) subject-head head-modifier head-modifier head-complement] 0.5",
    );
    let ranked = parse(&grammar, &sentence, Some(&model));
    assert_eq!(ranked.readings.count(), 24_466_267_020);
    // All twenty phrases modify the verb, in a chain that the next best tree breaks.
    assert_eq!(
        [0, 1].map(|rank| ranked.reading(rank).unwrap().tree.score),
        [18.5, 18.0]
    );
}

#[test]
fn derivations_show_the_score_of_each_subtree() {
    let grammar = bundled("tutorial");
    let model =
        model("[1 (0) pronoun \"we\"] 0.25\n[1 (1) ^ sentence-rule pronoun intransitive-verb] -1");
    let ranked = parse(&grammar, "We swim", Some(&model));
    let udf = Udf::new(&grammar, &ranked.chart).tree(&ranked.reading(0).unwrap().tree);
    assert_eq!(
        udf,
        r#"(3 sentence-rule -0.750000 0 2 (1 we 0.250000 0 1 ("We")) (2 swim 0.000000 1 2 ("swim")))"#
    );
}
