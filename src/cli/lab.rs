//! `pleach lab`, and `--unifier` for the other commands.

use std::io::{self, Write as _};

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::options::{ChartArgs, Format, GrammarArgs};
use super::report::{self, FAINT, Progress, STRONG, counted};
use super::{Answer, Failure, Outcome, batch};
use crate::grammar::Grammar;
use crate::lab::{Comparison, CoreRow, FrameLoop, MethodName, MethodRow, Steps};
use crate::source::Cancel;
use crate::tfs::Strings;

/// As often as Steinicke and Penn's query asks for.
const REPEATS: u32 = 20_000;

impl ValueEnum for MethodName {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.summary()))
    }
}

#[derive(Args)]
pub(super) struct Lab {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The sentences [default: the lines of standard input]
    #[arg(value_name = "SENTENCE")]
    sentences: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The methods to set beside the core's, separated by commas [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    unifier: Vec<MethodName>,
    /// Parse nothing: time Steinicke and Penn's loop on two TDL terms, in both kinds of frame
    #[arg(long, num_args = 2, value_names = ["A", "B"], conflicts_with_all = ["sentences", "unifier"], action = clap::ArgAction::Set)]
    frame_loop: Vec<String>,
    #[command(flatten)]
    chart: ChartArgs,
}

impl Lab {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        if let [addend, target] = &self.frame_loop[..] {
            return self.frame_loop(grammar, [addend, target]);
        }
        let comparison = self.compare(grammar)?;
        for (sentence, reason) in &comparison.left_out {
            report::warn(&format!("`{sentence}` is left out: {reason}"));
        }
        for row in &comparison.methods {
            for sentence in &row.disagreements {
                let method = row.method;
                report::warn(&format!(
                    "{method} and the core differ on the readings of `{sentence}`"
                ));
            }
        }
        let text = match self.format {
            Format::Json => format!("{}\n", as_json(&comparison)),
            Format::Text => as_text(&comparison),
        };
        anstream::stdout().write_all(text.as_bytes())?;
        Ok(Answer::Yes)
    }

    fn compare(&self, grammar: &Grammar) -> Result<Comparison, Failure> {
        let options = self.chart.options(grammar)?;
        let mut sentences =
            batch::input(&self.sentences, grammar).collect::<io::Result<Vec<_>>>()?;
        sentences.retain(|sentence| !sentence.trim().is_empty());
        let mut methods = MethodName::ALL.to_vec();
        if !self.unifier.is_empty() {
            methods.retain(|method| *method == MethodName::Array || self.unifier.contains(method));
        }
        let progress = Progress::counter("comparing", Some(sentences.len() as u64));
        let (cancel, advance) = (Cancel::default(), || progress.advance());
        Ok(Comparison::run(
            grammar, &options, &methods, &sentences, &cancel, advance,
        )?)
    }

    fn frame_loop(&self, grammar: &Grammar, terms: [&String; 2]) -> Outcome {
        let mut strings = Strings::extending(grammar.strings());
        let [addend, target] = terms.map(|text| {
            let term = grammar.term(text, &mut strings);
            term.map_err(|problem| format!("in `{text}`: {}", problem.message))
        });
        let Some(runs) = FrameLoop::run(grammar.types(), &addend?.tfs, &target?.tfs, REPEATS)
        else {
            report::note("the two do not unify, so there is nothing to time");
            return Ok(Answer::No);
        };
        let seconds = |run: FrameLoop| [run.fixed, run.variable].map(|time| time.as_secs_f64());
        let text = match self.format {
            Format::Json => {
                let objects = runs.map(|run| {
                    let [fixed, variable] = seconds(run);
                    json!({"choice_point": run.choice_point, "fixed_seconds": fixed, "variable_seconds": variable})
                });
                format!("{}\n", json!(objects))
            }
            Format::Text => {
                let rows = runs.map(|run| {
                    let [fixed, variable] =
                        seconds(run).map(|seconds| format!("{:.0}", 1e9 * seconds));
                    vec![
                        if run.choice_point { "yes" } else { "no" }.into(),
                        fixed,
                        variable,
                    ]
                });
                table(
                    &["choice point", "fixed-frames ns", "variable-frames ns"],
                    &rows,
                    1,
                )
            }
        };
        anstream::stdout().write_all(text.as_bytes())?;
        Ok(Answer::Yes)
    }
}

/// The core's entry, which comes first, also holds the second table.
fn as_json(comparison: &Comparison) -> Value {
    let method = |row: &MethodRow| {
        json!({
            "unifier": row.method.name(),
            "unifications": row.counts.unifications,
            "successes": row.counts.successes,
            "nodes_copied": row.counts.nodes_copied,
            "over_copied": row.counts.over_copied,
            "early_copied": row.counts.early_copied,
            "redundant_copied": row.redundant_copied,
            "bytes": row.counts.bytes,
            "seconds": row.counts.time.as_secs_f64(),
            "sentences": comparison.sentences,
            "readings": row.readings,
        })
    };
    let core = |row: &CoreRow| {
        json!({
            "without": row.without,
            "unifications": row.unifications(),
            "edges": row.stats.total().edges,
            "bytes": row.stats.total().bytes,
            "seconds": row.time().as_secs_f64(),
            "readings": row.readings,
        })
    };
    let mut rows: Value = comparison.methods.iter().map(method).collect();
    rows[0]["optimisations"] = comparison.core.iter().map(core).collect();
    rows
}

fn as_text(comparison: &Comparison) -> String {
    let row = |name: &str, numbers: &[u64], time: std::time::Duration| {
        let numbers = numbers.iter().map(u64::to_string);
        let time = format!("{:.2}", 1e3 * time.as_secs_f64());
        Vec::from_iter([name.to_string()].into_iter().chain(numbers).chain([time]))
    };
    let methods = comparison.methods.iter().map(|method| {
        let counts = method.counts;
        let numbers = [
            counts.unifications,
            counts.successes,
            counts.nodes_copied,
            counts.over_copied,
            counts.early_copied,
            method.redundant_copied,
            counts.bytes,
        ];
        row(method.method.name(), &numbers, counts.time)
    });
    let core = comparison.core.iter().map(|core| {
        let total = core.stats.total();
        let numbers = [core.unifications(), total.edges, total.bytes, core.readings];
        row(core.without.unwrap_or("nothing"), &numbers, core.time())
    });
    let columns = [
        "unifier",
        "unifications",
        "successes",
        "nodes copied",
        "over",
        "early",
        "redundant",
        "bytes",
        "ms",
    ];
    let methods = table(&columns, &Vec::from_iter(methods), 1);
    let columns = [
        "without",
        "unifications",
        "edges",
        "bytes",
        "readings",
        "ms",
    ];
    let core = table(&columns, &Vec::from_iter(core), 1);
    let sentences = counted(comparison.sentences as u64, "sentence");
    format!(
        "{STRONG}The unifiers in a plain chart parser, on {sentences}{STRONG:#}\n{methods}\n\
         {STRONG}The core's parser, with each optimisation off in turn{STRONG:#}\n{core}"
    )
}

/// Aligned columns, of which the first `words` are set to the left and the rest to the right.
fn table(columns: &[&str], rows: &[impl AsRef<[String]>], words: usize) -> String {
    let mut widths: Vec<usize> = columns.iter().map(|title| title.len()).collect();
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row.as_ref()) {
            *width = cell.chars().count().max(*width);
        }
    }
    let line = |cells: &mut dyn Iterator<Item = &str>| {
        let cells = cells
            .zip(&widths)
            .enumerate()
            .map(|(column, (cell, &width))| match column < words {
                true => format!("{cell:<width$}"),
                false => format!("{cell:>width$}"),
            });
        Vec::from_iter(cells).join("  ").trim_end().to_string()
    };
    let mut text = format!("{FAINT}{}{FAINT:#}\n", line(&mut columns.iter().copied()));
    for row in rows {
        text += &(line(&mut row.as_ref().iter().map(String::as_str)) + "\n");
    }
    text
}

/// Each step's sentence, and the rows of the method's state that it changes.
pub(super) fn steps_as_text(steps: &Steps) -> String {
    let mut text = String::new();
    for step in 0..steps.len() {
        text += &format!("{STRONG}{}.{STRONG:#} {}\n", step + 1, steps.sentence(step));
        for changes in steps.changes(step) {
            let rows = Vec::from_iter(changes.rows.into_iter().map(|row| row.cells));
            text += &format!("   {FAINT}{}{FAINT:#}\n", changes.title);
            let lines = table(changes.columns, &rows, usize::MAX);
            text.extend(lines.lines().flat_map(|line| ["     ", line, "\n"]));
        }
    }
    text
}

pub(super) fn steps_as_json(steps: &Steps) -> Value {
    let step = |step| {
        let changes = steps.changes(step).into_iter().map(|table| {
            let rows = Vec::from_iter(table.rows.into_iter().map(|row| row.cells));
            json!({"table": table.title, "columns": table.columns, "rows": rows})
        });
        json!({"text": steps.sentence(step), "changes": Value::from_iter(changes)})
    };
    (0..steps.len()).map(step).collect()
}
