//! Random grammars and structures, for property tests.

use proptest::prelude::*;
use proptest::test_runner::{TestRng, TestRunner};

use super::Grammar;
use super::testing::from_types;
use crate::hierarchy::tests::seeded;
use crate::tfs::{FeatureId, Graph, Strings, Tfs};

pub(crate) const TYPES: usize = 12;

pub(crate) fn below(rng: &mut TestRng, bound: usize) -> usize {
    rng.next_u32() as usize % bound
}

/// One of the first `count` types, or often the top type.
fn some_type(rng: &mut TestRng, count: usize) -> String {
    match below(rng, 2 * count + 1) {
        number if number < count => format!("t{number}"),
        _ => "*top*".into(),
    }
}

/// Types with multiple inheritance, new features, narrowed values and coreferences.
/// Some of their constraints fail, which every method must also notice.
pub(crate) fn random_grammar(rng: &mut TestRng) -> Grammar {
    let mut tdl = String::new();
    let mut features: Vec<Vec<String>> = Vec::new();
    for number in 0..TYPES {
        let (mut terms, mut own) = (vec!["*top*".to_string()], Vec::new());
        for _ in 0..below(rng, 2 + number / 3).min(number) {
            let parent = below(rng, number);
            terms.push(format!("t{parent}"));
            own.extend_from_slice(&features[parent]);
        }
        for letter in ["Z", "A"].into_iter().take(below(rng, 4).saturating_sub(1)) {
            own.push(format!("{letter}{number}"));
            terms.push(format!(
                "[ {letter}{number} {} ]",
                some_type(rng, number / 2)
            ));
        }
        if !own.is_empty() {
            let [f, g] = [0; 2].map(|_| &own[below(rng, own.len())]);
            match below(rng, 8) {
                0 if f != g => terms.push(format!("[ {f} #1, {g} #1 ]")),
                1 => terms.push(format!("[ {f} {} ]", some_type(rng, number))),
                2 => terms.push(format!("[ {f}.{g} {} ]", some_type(rng, number))),
                _ => {}
            }
        }
        tdl += &format!("t{number} := {}.\n", terms.join(" & "));
        features.push(own);
    }
    from_types(&tdl)
}

pub(crate) fn random_path(rng: &mut TestRng, graph: &Graph) -> Vec<FeatureId> {
    let (mut path, mut node) = (Vec::new(), Graph::ROOT);
    while !graph.arcs(node).is_empty() && (path.is_empty() || below(rng, 3) > 0) {
        let arc = graph.arcs(node)[below(rng, graph.arcs(node).len())];
        path.push(arc.0);
        node = arc.1;
    }
    path
}

/// A term that has been narrowed and given coreferences at random.
pub(crate) fn random_term(rng: &mut TestRng, grammar: &Grammar, root: &str) -> Tfs {
    let build = |text: &str| grammar.term(text, &mut Strings::extending(grammar.strings()));
    let mut text = if build(root).is_ok() { root } else { "*top*" }.to_string();
    let mut tfs = build(&text).unwrap().tfs;
    for tag in 0..below(rng, 9) {
        let graph = Graph::of(&tfs, grammar.types());
        let [p, q] = [0; 2].map(|_| grammar.types().path_text(&random_path(rng, &graph)));
        let longer = match below(rng, 5) {
            0 => format!("{text} & t{}", below(rng, TYPES)),
            1 => format!("{text} & [ {p} {root} ]"),
            2 => format!("{text} & [ {p} t{} ]", below(rng, TYPES)),
            _ => format!("{text} & [ {p} #{tag}, {q} #{tag} ]"),
        };
        if let Ok(term) = build(&longer) {
            (text, tfs) = (longer, term.tfs);
        }
    }
    tfs
}

/// Runs `check` so many times, with the same random numbers on every run.
pub(crate) fn for_seeds(cases: u32, check: impl Fn(&mut TestRng)) {
    let sources = Just(()).prop_perturb(|(), rng| rng);
    let check = |mut rng| {
        check(&mut rng);
        Ok(())
    };
    TestRunner::new(seeded(cases)).run(&sources, check).unwrap();
}
