//! `pleach check`.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use clap::Args;
use serde_json::{Value, json};

use super::options::{Format, GrammarArgs};
use super::report::{self, counted};
use super::{Answer, Outcome};
use crate::config::Status;
use crate::grammar::Grammar;
use crate::source::{Code, Diagnostic};
use crate::workspace::{Origin, Revision, Update, Workspace};

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Report again whenever a file of the grammar is saved
    #[arg(long)]
    watch: bool,
}

impl Check {
    pub(super) fn run(self) -> Outcome {
        if self.watch {
            return self.watch();
        }
        let grammar = self.grammar.open_with(&self.grammar.options())?;
        self.print(grammar)?;
        Ok(if grammar.error_count() == 0 {
            Answer::Yes
        } else {
            Answer::No
        })
    }

    /// Goes on until it is interrupted, or nobody reads its output.
    fn watch(&self) -> Outcome {
        let origin = Origin::find(&self.grammar.grammar)?.editable()?;
        let workspace = Workspace::open(origin, self.grammar.options(), Arc::new(|| ()));
        let mut entry = None;
        while let Some(update) = workspace.wait() {
            match (update, &entry) {
                (Update::Compiled(revision), _) => {
                    if entry.replace(revision.grammar.entry().to_owned()).is_none() {
                        report::note(&format!(
                            "watching {}; Ctrl+C stops",
                            revision.grammar.entry().display()
                        ));
                    }
                    self.print_revision(&revision)?;
                }
                (Update::Failed(reason), None) => return Err(reason.into()),
                (Update::Failed(reason), Some(entry)) if self.format == Format::Json => {
                    writeln!(io::stdout(), "{}", failure_json(&reason, entry))?
                }
                (Update::Failed(reason), _) => report::tell(report::ERROR, "error", &reason),
                (Update::Compiling | Update::Cancelled, _) => {}
            }
        }
        Err("watching has stopped".into())
    }

    fn print_revision(&self, revision: &Revision) -> io::Result<()> {
        if self.format == Format::Text {
            let (number, time, style) =
                (revision.id.0, revision.elapsed.as_millis(), report::FAINT);
            writeln!(
                anstream::stdout(),
                "{style}── revision {number}, compiled in {time} ms ──{style:#}"
            )?;
        }
        self.print(&revision.grammar)
    }

    fn print(&self, grammar: &Grammar) -> io::Result<()> {
        if self.format == Format::Json {
            return writeln!(io::stdout(), "{}", as_json(grammar));
        }
        let mut out = anstream::stdout().lock();
        for diagnostic in grammar.diagnostics() {
            writeln!(out, "{}", report::render(diagnostic, grammar.sources()))?;
        }
        let sizes: Vec<_> = sizes(grammar)
            .map(|((_, noun), count)| counted(count as u64, noun))
            .collect();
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

/// What is counted: its key in JSON, and its name for people.
const SIZES: [(&str, &str); 6] = [
    ("types", "type"),
    ("glb_types", "GLB type"),
    ("features", "feature"),
    ("lexical_entries", "lexical entry"),
    ("rules", "rule"),
    ("lexical_rules", "lexical rule"),
];

fn sizes(grammar: &Grammar) -> impl Iterator<Item = ((&'static str, &'static str), usize)> {
    let (hierarchy, count) = (grammar.hierarchy(), |status| {
        grammar.with_status(status).count()
    });
    SIZES.into_iter().zip([
        hierarchy.authored_count(),
        hierarchy.glb_count(),
        grammar.types().features().len(),
        count(Status::LexEntry),
        count(Status::Rule),
        count(Status::LexRule),
    ])
}

/// The report on a grammar whose entry file has gone, so that the last one is not taken for current.
fn failure_json(reason: &str, entry: &Path) -> Value {
    let mut object = Value::from_iter(SIZES.map(|(key, _)| (key, 0)));
    let (file, code) = (entry.to_string_lossy(), Code::MissingFile.name());
    object["entry"] = json!(file);
    object["diagnostics"] = json!([{"severity": "error", "code": code, "message": reason, "notes": [], "file": file, "line": 1, "column": 1}]);
    object
}

fn as_json(grammar: &Grammar) -> Value {
    let mut object = Value::from_iter(sizes(grammar).map(|((key, _), count)| (key, count)));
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
