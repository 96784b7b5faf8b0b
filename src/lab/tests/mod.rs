mod agreement;
mod figures;
mod methods;
mod parsing;

use super::{MethodName, Steps};
use crate::grammar::Grammar;
use crate::grammar::testing::term;

/// The steps of unifying two terms.
fn steps(grammar: &Grammar, method: MethodName, left: &str, right: &str) -> Steps {
    let (left, right) = (term(grammar, left), term(grammar, right));
    Steps::record(
        method,
        grammar.types(),
        grammar.strings(),
        &left,
        &[],
        &right,
    )
}

/// The first step whose sentence holds `words`.
fn step_saying(steps: &Steps, words: &str) -> usize {
    let found = (0..steps.len()).find(|&step| steps.sentence(step).contains(words));
    found.unwrap_or_else(|| panic!("no step says `{words}`"))
}

/// A table's rows after a step, each with blanks between its cells.
fn rows(steps: &Steps, step: usize, title: &str) -> Vec<String> {
    let tables = steps.tables(step);
    let table = tables.iter().find(|table| table.title == title).unwrap();
    let rows = table.rows.iter().map(|row| row.cells.join(" "));
    rows.map(|row| row.trim_end().into()).collect()
}
