//! `pleach generate`.

use std::fmt::Write as _;

use clap::Args;
use serde_json::json;

use super::options::{ChartArgs, GrammarArgs, LinesFormat, result_count};
use super::report::{ERROR, FAINT, STRONG, counted};
use super::{Answer, Outcome, batch};
use crate::generate::{EmptyWords, GenerateOptions, Generation, Generator, Realisation};
use crate::grammar::Grammar;
use crate::mrs::{Fit, Mrs, whole_texts};
use crate::source::Cancel;

#[derive(Args)]
pub(super) struct Generate {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// MRSs in SimpleMRS [default: those on standard input, each on one line or on several]
    #[arg(value_name = "MRS")]
    inputs: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: LinesFormat,
    /// How many sentences to find: `all` or a number
    #[arg(long, value_name = "all|N", default_value = "all", value_parser = result_count)]
    results: u64,
    /// Print only the number of sentences
    #[arg(long)]
    count: bool,
    /// Use a word with no semantics only if a trigger rule selects it
    #[arg(long)]
    triggers_only: bool,
    /// Always try the words with no semantics that no trigger rule can select
    #[arg(long, conflicts_with = "triggers_only")]
    all_empty_words: bool,
    #[command(flatten)]
    chart: ChartArgs,
}

impl Generate {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        let options = GenerateOptions {
            results: usize::try_from(self.results).ok().filter(|_| !self.count),
            empty_words: match (self.triggers_only, self.all_empty_words) {
                (true, _) => EmptyWords::Triggered,
                (_, true) => EmptyWords::All,
                _ => EmptyWords::AsNeeded,
            },
            ..GenerateOptions::like(self.chart.options(grammar)?)
        };
        let generator = Generator::new(grammar, options);
        let answer = |text: &str| match text.parse::<Mrs>() {
            Ok(mrs) => {
                let generation = generator.generate(&mrs, &Cancel::default());
                let error = generation.error.as_ref().map(ToString::to_string);
                self.answer(&generation, error, grammar)
            }
            Err(error) => self.answer(&Generation::default(), Some(error.to_string()), grammar),
        };
        let apology = |_: &str, panic: crate::workspace::Panicked| {
            self.answer(&Generation::default(), Some(panic.to_string()), grammar)
        };
        let input = Box::new(whole_texts(batch::input(&self.inputs, grammar)));
        batch::print_answers(input, self.format == LinesFormat::Text, answer, apology)?;
        Ok(Answer::Yes)
    }

    fn answer(&self, generation: &Generation, error: Option<String>, grammar: &Grammar) -> String {
        let count = generation.results.len();
        match self.format {
            LinesFormat::Jsonl => {
                let shown = generation.results.iter().filter(|_| !self.count);
                let results =
                    Vec::from_iter(shown.map(|result| as_json(result, generation, grammar)));
                format!(
                    "{}\n",
                    json!({"sentences": count, "results": results, "error": error})
                )
            }
            LinesFormat::Text if self.count => {
                error.inspect(|error| super::report::warn(error));
                format!("{count}\n")
            }
            LinesFormat::Text => as_text(generation, error),
        }
    }
}

fn as_json(result: &Realisation, generation: &Generation, grammar: &Grammar) -> serde_json::Value {
    json!({
        "surface": result.surface,
        "derivation": result.udf(&generation.chart, grammar),
        "subsumed": result.fit == Fit::Subsumed,
        "untriggered": result.untriggered,
    })
}

/// A sentence that has several trees is printed once.
fn as_text(generation: &Generation, error: Option<String>) -> String {
    let mut out = String::new();
    for same in generation.results.chunk_by(|a, b| a.surface == b.surface) {
        let trees = (same.len() > 1).then(|| counted(same.len() as u64, "tree"));
        let remarks = Vec::from_iter(trees.into_iter().chain(same[0].remark()));
        let _ = write!(out, "{STRONG}{}{STRONG:#}", same[0].surface);
        if !remarks.is_empty() {
            let _ = write!(out, "  {FAINT}({}){FAINT:#}", remarks.join("; "));
        }
        out.push('\n');
    }
    if let Some(error) = error {
        let _ = writeln!(out, "{ERROR}error{ERROR:#}: {error}");
    }
    out + "\n"
}
