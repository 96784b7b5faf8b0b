//! All methods against the core, on random grammars and structures.

use std::cell::Cell;

use proptest::test_runner::TestRng;

use crate::grammar::Grammar;
use crate::grammar::random::{TYPES, below, for_seeds, random_grammar, random_path, random_term};
use crate::lab::MethodName;
use crate::lab::engine::Engine;
use crate::lab::method::Task;
use crate::lab::plain::Plain;
use crate::tfs::{Failure, Graph, Restrictor, Tfs, Unifier};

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
    for_seeds(150, |rng| {
        let grammar = random_grammar(rng);
        let mut engines = MethodName::ALL.map(|name| Engine::new(name, grammar.types()));
        for outcome in (0..6).flat_map(|_| check_chain(rng, &grammar, &mut engines)) {
            match outcome {
                Ok(()) => &successes,
                Err(Failure::Cycle) => &cycles,
                Err(_) => &clashes,
            }
            .update(|count| count + 1);
        }
    });
    let counts = [successes, clashes, cycles].map(Cell::into_inner);
    assert!(
        counts.iter().all(|&count| count >= 25),
        "too few of some kind: {counts:?}"
    );
}
