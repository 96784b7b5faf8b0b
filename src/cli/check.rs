//! `pleach check`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};

use super::options::{Format, GrammarArgs};
use super::report::{self, counted};
use super::{Answer, Outcome};
use crate::config::Status;
use crate::grammar::Grammar;
use crate::source::Diagnostic;

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Check {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open_with(&self.grammar.options())?;
        self.print(grammar)?;
        Ok(if grammar.error_count() == 0 {
            Answer::Yes
        } else {
            Answer::No
        })
    }

    fn print(&self, grammar: &Grammar) -> io::Result<()> {
        if self.format == Format::Json {
            return writeln!(io::stdout(), "{}", as_json(grammar));
        }
        let mut out = anstream::stdout().lock();
        for diagnostic in grammar.diagnostics() {
            writeln!(out, "{}", report::render(diagnostic, grammar.sources()))?;
        }
        let sizes = sizes(grammar).map(|(_, noun, count)| counted(count as u64, noun));
        let errors = grammar.error_count();
        let warnings = grammar.diagnostics().len() - errors;
        let style = if errors > 0 {
            report::ERROR
        } else {
            report::STRONG
        };
        writeln!(out, "{}", sizes.join(", "))?;
        writeln!(
            out,
            "{style}{}{style:#}, {}",
            counted(errors as u64, "error"),
            counted(warnings as u64, "warning")
        )
    }
}

/// Each with its key in JSON, and its name for people.
fn sizes(grammar: &Grammar) -> [(&'static str, &'static str, usize); 6] {
    let count = |status| grammar.with_status(status).count();
    [
        ("types", "type", grammar.hierarchy().authored_count()),
        ("glb_types", "GLB type", grammar.hierarchy().glb_count()),
        ("features", "feature", grammar.types().features().len()),
        ("lexical_entries", "lexical entry", count(Status::LexEntry)),
        ("rules", "rule", count(Status::Rule)),
        ("lexical_rules", "lexical rule", count(Status::LexRule)),
    ]
}

fn as_json(grammar: &Grammar) -> Value {
    let mut object = Value::from_iter(sizes(grammar).map(|(key, _, count)| (key, count)));
    let diagnostics = grammar.diagnostics().iter();
    object["entry"] = grammar.entry().to_string_lossy().into();
    object["diagnostics"] = diagnostics
        .map(|one| diagnostic_json(one, grammar))
        .collect();
    object
}

/// One with no place of its own is put at the start of the entry file.
fn diagnostic_json(diagnostic: &Diagnostic, grammar: &Grammar) -> Value {
    let sources = grammar.sources();
    let file = diagnostic
        .span
        .map_or(grammar.entry(), |span| sources.path(span.file));
    let location = diagnostic.span.map(|span| sources.location(span));
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code.name(),
        "message": diagnostic.message,
        "notes": report::notes(diagnostic, sources),
        "file": file.to_string_lossy(),
        "line": location.map_or(1, |location| location.line),
        "column": location.map_or(1, |location| location.column),
    })
}
