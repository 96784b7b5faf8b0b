//! `pleach unify`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};

use super::clashes::{clash_json, feature_path, sides_text};
use super::lab::{steps_as_json, steps_as_text};
use super::options::{Format, GrammarArgs};
use super::report::{ERROR, FAINT};
use super::{Answer, Outcome};
use crate::explain::{Combination, Operand, Trace};
use crate::figure::Avm;
use crate::grammar::Grammar;
use crate::lab::{MethodName, Steps};
use crate::tfs::{Failure, Strings, Tfs};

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
    /// The method that unifies, and whose own state the steps show
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    unifier: MethodName,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Report<'a> {
    grammar: &'a Grammar,
    strings: &'a Strings,
    trace: Trace,
    /// Another method's steps and result. The clashes are always the core's.
    by_method: Option<Steps>,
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
        let path = feature_path(&self.at, grammar)?;
        let by_method = (self.unifier != MethodName::Array).then(|| {
            Steps::record(
                self.unifier,
                grammar.types(),
                &strings,
                &left.tfs,
                &path,
                &right.tfs,
            )
        });
        let combination = Combination::at(left, path, right);
        let report = Report {
            grammar,
            strings: &strings,
            trace: Trace::record(grammar, &strings, combination),
            by_method,
            with_steps: self.steps,
        };
        let verdict = &report.trace.verdict;
        if verdict.result.is_none() && verdict.clashes.is_empty() {
            return Err("the unification does not end: its types keep adding structure".into());
        }
        if let Some(Err(Failure::TooLarge)) = report.by_method.as_ref().map(|steps| &steps.result)
            && verdict.result.is_some()
        {
            return Err(format!("the structures are too large for `{}`", self.unifier).into());
        }
        let mut out = io::BufWriter::new(anstream::stdout().lock());
        match self.format {
            Format::Text => report.write_text(&mut out)?,
            Format::Json => writeln!(out, "{}", report.json())?,
        }
        out.flush()?;
        Ok(report.tfs().map_or(Answer::No, |_| Answer::Yes))
    }
}

impl Report<'_> {
    fn tfs(&self) -> Option<&Tfs> {
        match &self.by_method {
            Some(steps) => steps.result.as_ref().ok(),
            None => self.trace.verdict.result.as_ref(),
        }
    }

    fn result(&self) -> Option<Avm> {
        Some(Avm::new(self.tfs()?, self.grammar, self.strings))
    }

    fn sentence(&self, step: usize) -> String {
        (self.trace).sentence(step, self.grammar.types(), self.strings)
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        if let Some(steps) = self.by_method.as_ref().filter(|_| self.with_steps) {
            writeln!(out, "{}", steps_as_text(steps))?;
        } else if self.with_steps {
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
            "unified": self.tfs().is_some(),
            "result": self.result().map(|avm| avm.to_tdl()),
            "clashes": Vec::from_iter(clashes.map(|clash| clash_json(clash, &clash.path, grammar))),
        });
        if let Some(steps) = self.by_method.as_ref().filter(|_| self.with_steps) {
            object["steps"] = steps_as_json(steps);
        } else if self.with_steps {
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
