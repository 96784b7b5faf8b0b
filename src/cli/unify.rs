//! `pleach unify`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};

use super::clashes::{clash_json, feature_path, sides_text};
use super::options::{Format, GrammarArgs};
use super::report::{ERROR, FAINT};
use super::{Answer, Outcome};
use crate::explain::{Combination, Operand, Trace};
use crate::figure::{Avm, ListNotation};
use crate::grammar::Grammar;
use crate::tfs::Strings;

/// The steps in a long list stop moving to the right at this depth.
const DEEPEST_INDENT: usize = 40;

#[derive(Args)]
pub(super) struct Unify {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// A TDL term, such as `noun-lex` or 'sign & [ STEM < "a" > ]'; a name in it may be an entry's or a rule's
    #[arg(value_name = "A", allow_hyphen_values = true)]
    left: String,
    /// Another term
    #[arg(value_name = "B", allow_hyphen_values = true)]
    right: String,
    /// Unify B into this path of A, such as ARGS.FIRST
    #[arg(
        long,
        value_name = "PATH",
        default_value = "",
        hide_default_value = true
    )]
    at: String,
    /// Print each step of the unifier
    #[arg(long)]
    steps: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Report<'a> {
    grammar: &'a Grammar,
    strings: &'a Strings,
    trace: Trace,
    with_steps: bool,
}

impl Unify {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        let mut strings = Strings::extending(grammar.strings());
        let mut term = |text: &str| {
            Operand::of_term(grammar, text, &mut strings).map_err(|error| {
                let notes = error.notes.iter().map(|note| format!("; {}", note.text));
                format!(
                    "in `{text}`: {}{}",
                    error.message,
                    notes.collect::<String>()
                )
            })
        };
        let (left, right) = (term(&self.left)?, term(&self.right)?);
        let combination = Combination::at(left, feature_path(&self.at, grammar)?, right);
        let report = Report {
            grammar,
            strings: &strings,
            trace: Trace::record(grammar, &strings, combination),
            with_steps: self.steps,
        };
        let verdict = &report.trace.verdict;
        if verdict.result.is_none() && verdict.clashes.is_empty() {
            return Err("the unification does not end: its types keep adding structure".into());
        }
        let mut out = io::BufWriter::new(anstream::stdout().lock());
        match self.format {
            Format::Text => report.write_text(&mut out)?,
            Format::Json => writeln!(out, "{}", report.json())?,
        }
        out.flush()?;
        Ok(verdict.result.as_ref().map_or(Answer::No, |_| Answer::Yes))
    }
}

impl Report<'_> {
    fn result(&self) -> Option<Avm> {
        let (types, tfs) = (self.grammar.types(), self.trace.verdict.result.as_ref()?);
        let lists = ListNotation::new(self.grammar.config(), types);
        Some(Avm::new(tfs, types, self.strings, &lists))
    }

    fn sentence(&self, step: usize) -> String {
        (self.trace).sentence(step, self.grammar.types(), self.strings)
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        if self.with_steps {
            for (number, step) in self.trace.steps.iter().enumerate() {
                let style = match (step.fails(), step.changes()) {
                    (true, _) => ERROR,
                    (false, true) => anstyle::Style::new(),
                    (false, false) => FAINT,
                };
                let (indent, sentence) =
                    (2 * step.depth.min(DEEPEST_INDENT), self.sentence(number));
                writeln!(
                    out,
                    "{:4}  {:indent$}{style}{sentence}{style:#}",
                    number + 1,
                    ""
                )?;
            }
            writeln!(out)?;
        }
        for clash in &self.trace.verdict.clashes {
            writeln!(out, "{ERROR}clash{ERROR:#}: {}", clash.summary())?;
            write!(out, "{}", sides_text(clash, "  ", self.grammar))?;
        }
        let result = self.result().map(|avm| avm.to_text());
        write!(out, "{}", result.unwrap_or_default())
    }

    fn json(&self) -> Value {
        let (grammar, trace) = (self.grammar, &self.trace);
        let clashes = trace.verdict.clashes.iter();
        let mut object = json!({
            "unified": trace.verdict.result.is_some(),
            "result": self.result().map(|avm| avm.to_tdl()),
            "clashes": Vec::from_iter(clashes.map(|clash| clash_json(clash, &clash.path, grammar))),
        });
        if self.with_steps {
            let steps = trace.steps.iter().enumerate().map(|(number, step)| {
                json!({
                    "path": grammar.types().path_text(&trace.path(number)),
                    "left": grammar.types().display(step.meeting.left_type, self.strings),
                    "right": grammar.types().display(step.meeting.right_type, self.strings),
                    "changes": step.changes(),
                    "fails": step.fails(),
                    "text": self.sentence(number),
                })
            });
            object["steps"] = steps.collect();
        }
        object
    }
}
