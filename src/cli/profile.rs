//! `pleach profile`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::options::{ChartArgs, Format, GrammarArgs, ModelArgs, result_count};
use super::report::{self, FAINT, Progress, STRONG, counted};
use super::{Answer, Failure, Outcome};
use crate::parse::{ParseOptions, Parser};
use crate::profile::{
    self, Change, Destination, Difference, Judgement, Parsing, Profile, Runner, Shard, Suite,
    Summary,
};
use crate::source::{Cancel, Disk};
use crate::workspace::Origin;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Parse a test suite into an [incr tsdb()] profile; after an interruption, the same command goes on
    Run(Box<Run>),
    /// List the items that were gained, lost or changed from one profile to another
    Compare(Compare),
    /// Join the shards of a run into one profile
    Merge(Merge),
}

impl Command {
    pub(super) fn run(self) -> Outcome {
        match self {
            Self::Run(run) => run.run(),
            Self::Compare(compare) => compare.run(),
            Self::Merge(merge) => merge.run(),
        }
    }
}

/// The profile to write, and how to report on it.
#[derive(Args)]
struct OutArgs {
    /// The folder of the new profile
    out: PathBuf,
    /// Replace the profile that is there
    #[arg(long)]
    force: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl OutArgs {
    fn destination(&self) -> Result<Destination, Failure> {
        Ok(Destination::new(&self.out, self.force)?)
    }

    fn report(&self, summary: Summary) -> Outcome {
        let text = match self.format {
            Format::Json => format!("{}\n", summary_json(summary)),
            Format::Text => summary_table(&[summary]),
        };
        anstream::stdout().write_all(text.as_bytes())?;
        Ok(Answer::Yes)
    }
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// A profile, a skeleton, or a text file with `*` before ungrammatical items
    suite: PathBuf,
    #[command(flatten)]
    out: OutArgs,
    /// Parse only part I of N, counting from 1; `merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// How many readings to store for an item: `all` or a number. All are counted
    #[arg(long, value_name = "all|N", default_value = "1000", value_parser = result_count)]
    results: u64,
    /// Store derivations with the structures of their tokens
    #[arg(long)]
    tokens: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    chart: ChartArgs,
}

impl Run {
    fn run(self) -> Outcome {
        let suite = read_suite(&self.suite)?;
        let out = self.out.destination()?;
        let grammar = self.grammar.open()?;
        let options = ParseOptions {
            model: self.model.open(&self.grammar, grammar)?,
            ..self.chart.options(grammar)?
        };
        let parsing = Parsing {
            parser: Parser::new(grammar, options),
            results: self.results,
            tokens: self.tokens,
        };
        let bar = Progress::counter("parsing", Some(0));
        let runner = Runner {
            processor: &parsing,
            cancel: &Cancel::default(),
            progress: &|finished, total| bar.set(finished, total),
        };
        let report = runner.record(&suite, self.shard.unwrap_or(Shard::WHOLE), &out)?;
        drop(bar);
        if report.restarted {
            report::note(
                "this run started afresh, since the interrupted one had another grammar, suite or options",
            );
        } else if report.resumed > 0 {
            report::note(&format!(
                "an interrupted run had already parsed {}",
                counted(report.resumed as u64, "item")
            ));
        }
        self.out.report(report.summary)
    }
}

/// The path may lead into a bundled example, as `english/suite.txt` does.
fn read_suite(path: &Path) -> Result<Suite, Failure> {
    let example = Origin::find(path).ok().filter(|_| !path.exists());
    let origin = example.unwrap_or_else(|| Origin::on_disk(path));
    let suite = Suite::read(&*origin.files, &origin.path)?;
    if let Some(doubt) = &suite.doubt {
        report::warn(&format!("{}: {doubt}", path.display()));
    }
    Ok(suite)
}

#[derive(Args)]
pub(super) struct Merge {
    #[command(flatten)]
    out: OutArgs,
    /// The profiles that `run --shard` wrote: each once, in any order
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    /// Accepted, as by every command
    #[arg(long = "no-cache", hide = true)]
    _no_cache: bool,
}

impl Merge {
    fn run(self) -> Outcome {
        let spinner = Progress::spinner("merging");
        let summary = profile::merge(&Disk, &self.shards, &self.out.destination()?)?;
        drop(spinner);
        self.out.report(summary)
    }
}

#[derive(Args)]
pub(super) struct Compare {
    /// The earlier profile, or the gold one
    a: PathBuf,
    /// The later profile
    b: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Accepted, as by every command
    #[arg(long = "no-cache", hide = true)]
    _no_cache: bool,
}

/// Each kind of difference, with its name and what it means.
const CHANGES: [(Change, &str, &str); 5] = [
    (Change::Gained, "gained", "parsed only in the second"),
    (Change::Lost, "lost", "parsed only in the first"),
    (Change::Changed, "changed", "other readings or other MRSs"),
    (Change::Added, "added", "not run in the first"),
    (Change::Removed, "removed", "not run in the second"),
];

impl Compare {
    fn run(self) -> Outcome {
        let (a, b) = (
            Profile::read(&Disk, &self.a)?,
            Profile::read(&Disk, &self.b)?,
        );
        let differences = profile::compare(&a, &b);
        let summaries = [a.summary(), b.summary()];
        let text = match self.format {
            Format::Json => format!("{}\n", comparison_json(&differences, summaries)),
            Format::Text => format!(
                "{}\n{}",
                summary_table(&summaries),
                difference_list(&differences)
            ),
        };
        // A reader that stops early must not turn a difference into a success.
        match anstream::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(if differences.is_empty() {
                Answer::Yes
            } else {
                Answer::No
            }),
        }
    }
}

fn of_kind(differences: &[Difference], change: Change) -> impl Iterator<Item = &Difference> {
    differences
        .iter()
        .filter(move |difference| difference.change == change)
}

fn comparison_json(differences: &[Difference], [a, b]: [Summary; 2]) -> Value {
    let mut json = json!({});
    for (change, name, _) in CHANGES {
        json[name] = of_kind(differences, change)
            .map(|difference| difference.item.id)
            .collect();
    }
    (json["a"], json["b"]) = (summary_json(a), summary_json(b));
    json
}

fn difference_list(differences: &[Difference]) -> String {
    if differences.is_empty() {
        return "no differences\n".into();
    }
    let mut out = String::new();
    for (change, name, meaning) in CHANGES {
        let count = of_kind(differences, change).count();
        if count > 0 {
            let _ = writeln!(
                out,
                "{STRONG}{count} {name}{STRONG:#} {FAINT}({meaning}){FAINT:#}"
            );
        }
        for Difference {
            item,
            readings: [before, after],
            ..
        } in of_kind(differences, change)
        {
            let star = if item.judgement == Judgement::Ungrammatical {
                "*"
            } else {
                ""
            };
            let input = item.input.replace(char::is_control, " ");
            let _ = writeln!(
                out,
                "{:>8}  {star}{input}  {FAINT}({before} → {after}){FAINT:#}",
                item.id
            );
        }
    }
    out
}

fn summary_json(summary: Summary) -> Value {
    let mut json = json!(summary);
    json["coverage"] = summary.coverage().into();
    json["overgeneration"] = summary.overgeneration().into();
    json["ambiguity"] = summary.ambiguity().into();
    json
}

/// A row for each figure, with the summaries side by side.
fn summary_table(summaries: &[Summary]) -> String {
    let share = |part: u64, whole: u64, share: Option<f64>| {
        share.map_or("-".into(), |share| {
            format!("{part}/{whole} ({:.1}%)", 100.0 * share)
        })
    };
    let column = |summary: &Summary| {
        [
            summary.items.to_string(),
            share(summary.covered, summary.grammatical, summary.coverage()),
            share(
                summary.overgenerated,
                summary.ungrammatical,
                summary.overgeneration(),
            ),
            summary
                .ambiguity()
                .map_or("-".into(), |mean| format!("{mean:.2}")),
            summary.errors.to_string(),
            format!("{:.2} s", summary.milliseconds as f64 / 1e3),
        ]
    };
    let columns: Vec<_> = summaries.iter().map(column).collect();
    let names = [
        "items",
        "coverage",
        "overgeneration",
        "ambiguity",
        "errors",
        "time",
    ];
    let row = |(row, name): (usize, &str)| {
        let cells: Vec<_> = columns
            .iter()
            .map(|column| format!("{:<20}", column[row]))
            .collect();
        format!("{name:<16}{}\n", cells.join(" → ").trim_end())
    };
    names.into_iter().enumerate().map(row).collect()
}
