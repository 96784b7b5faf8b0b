//! The idiom check. It needs a tree's semantics, so it alone goes through trees one by one.

use std::ops::Range;

use super::chart::Chart;
use super::limits::ParseError;
use super::readings::Readings;
use super::tree::Signs;
use super::worker::Run;

/// One thread takes so many trees in a row, which share most of their subtrees.
const TREES_IN_A_ROW: u64 = 256;
const ROWS_AT_ONCE: usize = 256;

/// Fills in the trees that pass, for each top that has a list for them.
pub(super) fn check(readings: &mut Readings, chart: &Chart, run: &Run) -> Result<(), ParseError> {
    let tops = (readings.tops.iter().enumerate()).filter(|(_, top)| top.idiomatic.is_some());
    let counts: Vec<_> = tops
        .map(|(at, top)| (at, readings.classes[top.class.index()].count))
        .collect();
    let mut rows = counts.into_iter().flat_map(|(top, count)| {
        let starts = (0..count).step_by(TREES_IN_A_ROW as usize);
        starts.map(move |start| (top, start..count.min(start.saturating_add(TREES_IN_A_ROW))))
    });
    loop {
        let batch: Vec<_> = rows.by_ref().take(ROWS_AT_ONCE).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let passed = run.map(&batch, true, |_, (top, trees)| {
            passing(readings, *top, trees.clone(), chart, run)
        });
        for ((top, _), passed) in batch.into_iter().zip(passed) {
            (readings.tops[top].idiomatic.get_or_insert_default()).extend(passed?);
        }
    }
}

fn passing(
    readings: &Readings,
    top: usize,
    trees: Range<u64>,
    chart: &Chart,
    run: &Run,
) -> Result<Vec<u64>, ParseError> {
    run.budget.check_time()?;
    let grammar = run.parser.grammar;
    let (pipeline, mut signs) = (grammar.pipeline(), Signs::new(grammar, chart));
    let passes = |&number: &u64| {
        let sign = signs.of(&readings.tree(readings.tops[top].class, number, chart));
        sign.is_none_or(|sign| {
            (pipeline.idioms).accept_sign(
                &sign,
                &pipeline.extractor,
                grammar.types(),
                &chart.strings,
            )
        })
    };
    Ok(trees.filter(passes).collect())
}
