//! The core's operations, on the types of one grammar: `cargo bench --no-default-features`.
//!
//! The grammar is `english`, unless `PLEACH_BENCH_GRAMMAR` names another.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use pleach::{Grammar, Structure, Type, Unifier};

/// So many types, which gives the square of it in pairs.
const SAMPLE: usize = 60;

/// Evenly spaced, so that every run takes the same.
fn sample<T>(all: Vec<T>) -> Vec<T> {
    let step = all.len().div_ceil(SAMPLE).max(1);
    all.into_iter().step_by(step).collect()
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .flat_map(move |a| items.iter().map(move |b| (a, b)))
}

/// Constraints of the kind that a parser meets: those of the larger quarter of the types.
fn large_constraints(grammar: &Grammar) -> Vec<Structure<'_>> {
    let mut all: Vec<_> = grammar.types().filter_map(Type::constraint).collect();
    all.sort_by_cached_key(|constraint| constraint.to_string().len());
    sample(all.split_off(all.len() * 3 / 4))
}

/// Reports the time for all cases, and the number of cases a second.
fn measure<C, R>(criterion: &mut Criterion, name: &str, cases: &[C], mut run: impl FnMut(&C) -> R) {
    let mut group = criterion.benchmark_group("core");
    group.throughput(Throughput::Elements(cases.len() as u64));
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            for case in cases {
                black_box(run(case));
            }
        });
    });
}

fn core(criterion: &mut Criterion) {
    let name = std::env::var_os("PLEACH_BENCH_GRAMMAR").unwrap_or_else(|| "english".into());
    let grammar = Grammar::open(name).unwrap_or_else(|error| panic!("{error}"));
    let (types, constraints) = (
        sample(grammar.types().collect()),
        large_constraints(&grammar),
    );
    let mut unifier = Unifier::new(&grammar);
    let (successes, failures): (Vec<_>, Vec<_>) =
        pairs(&constraints).partition(|(a, b)| unifier.unify(a, b).is_some());
    let results = successes
        .iter()
        .filter_map(|&(a, b)| Some((a, unifier.unify(a, b)?)));
    let results: Vec<_> = results.collect();

    measure(
        criterion,
        "glb",
        &Vec::from_iter(pairs(&types)),
        |(a, b)| a.glb(**b),
    );
    measure(criterion, "unify and copy", &successes, |(a, b)| {
        unifier.unify(a, b)
    });
    measure(criterion, "fail to unify", &failures, |(a, b)| {
        unifier.unify(a, b)
    });
    measure(criterion, "copy", &results, |(_, result)| {
        unifier.copy(result, "")
    });
    measure(criterion, "subsume", &results, |(a, result)| {
        unifier.subsumes(a, result)
    });
}

criterion_group!(benches, core);
criterion_main!(benches);
