//! All methods against the core, on random grammars and structures.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{TestRng, TestRunner};

use crate::grammar::Grammar;
use crate::grammar::testing::from_types;
use crate::hierarchy::tests::seeded;
use crate::lab::MethodName;
use crate::lab::engine::Engine;
use crate::lab::method::Task;
use crate::lab::plain::Plain;
use crate::tfs::{Failure, FeatureId, Graph, Restrictor, Strings, Tfs, Unifier};

const TYPES: usize = 12;

fn below(rng: &mut TestRng, bound: usize) -> usize {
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
fn random_grammar(rng: &mut TestRng) -> Grammar {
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

fn random_path(rng: &mut TestRng, graph: &Graph) -> Vec<FeatureId> {
    let (mut path, mut node) = (Vec::new(), Graph::ROOT);
    while !graph.arcs(node).is_empty() && (path.is_empty() || below(rng, 3) > 0) {
        let arc = graph.arcs(node)[below(rng, graph.arcs(node).len())];
        path.push(arc.0);
        node = arc.1;
    }
    path
}

/// A term that has been narrowed and given coreferences at random.
fn random_term(rng: &mut TestRng, grammar: &Grammar, root: &str) -> Tfs {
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

/// Unifies one term after another into the first, in every method and in the core.
/// Returns the core's outcomes.
fn check_chain(
    rng: &mut TestRng,
    grammar: &Grammar,
    engines: &mut [Engine],
) -> Vec<Result<(), Failure>> {
    let types = grammar.types();
    let spelt_out = |tfs: &Tfs| Plain::spelt_out(tfs, types).unwrap();
    let mut core = Unifier::new(types);
    let root = format!("t{}", below(rng, TYPES));
    let mut outer = random_term(rng, grammar, &root);
    let mut handles: Vec<_> = engines
        .iter_mut()
        .map(|e| e.load(&outer).unwrap())
        .collect();
    let mut outcomes = Vec::new();
    for round in 0..4 {
        let inner = random_term(rng, grammar, &root);
        let graph = Graph::of(&outer, types);
        let path = match below(rng, 3) {
            0 => random_path(rng, &graph),
            _ => Vec::new(),
        };
        let mut expected = core.unify_at(&outer, &path, &inner);
        let mut deleted = Vec::new();
        // The core deletes nothing from a root that stores no arcs.
        if let (3, Ok(whole)) = (round, &mut expected)
            && !whole.root().is_implied()
        {
            deleted.extend(random_path(rng, &graph).first());
            *whole = core.restrict(whole, &Restrictor::new(types, &deleted, &[]));
        }
        for ((engine, handle), name) in engines.iter_mut().zip(&mut handles).zip(MethodName::ALL) {
            let task = Task {
                outer: *handle,
                path: &path,
                inner: engine.method.load_edge(&inner).unwrap(),
                deleted: &deleted,
            };
            let found = engine.unify(&task).ok();
            let read = |handle| spelt_out(&engine.method.read(handle).to_tfs());
            assert_eq!(
                found.map(read),
                expected.as_ref().ok().map(spelt_out),
                "{name}"
            );
            let inputs = [task.outer, task.inner].map(read);
            assert_eq!(
                inputs,
                [&outer, &inner].map(spelt_out),
                "{name} changed an input"
            );
            *handle = found.unwrap_or(*handle);
        }
        outcomes.push(expected.map(|result| outer = result));
    }
    outcomes
}

#[test]
fn all_methods_agree_with_the_core_on_random_grammars() {
    let [successes, clashes, cycles] = [0; 3].map(Cell::new);
    let check = |mut rng: TestRng| {
        let grammar = random_grammar(&mut rng);
        let mut engines = MethodName::ALL.map(|name| Engine::new(name, grammar.types()));
        for outcome in (0..6).flat_map(|_| check_chain(&mut rng, &grammar, &mut engines)) {
            match outcome {
                Ok(()) => &successes,
                Err(Failure::Cycle) => &cycles,
                Err(_) => &clashes,
            }
            .update(|count| count + 1);
        }
        Ok(())
    };
    let sources = Just(()).prop_perturb(|(), rng| rng);
    TestRunner::new(seeded(150)).run(&sources, check).unwrap();
    let counts = [successes, clashes, cycles].map(Cell::into_inner);
    assert!(
        counts.iter().all(|&count| count >= 25),
        "too few of some kind: {counts:?}"
    );
}
