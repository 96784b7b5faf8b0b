//! What is said to people: diagnostics, notes and progress.

use std::io::Write;
use std::time::Duration;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

use crate::grammar::Grammar;
use crate::source::{Diagnostic, Sources, Span};

pub(super) const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const STRONG: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();

/// A command other than `check` shows so many errors in full.
const ERRORS_SHOWN: usize = 3;

pub(super) fn tell(style: Style, kind: &str, message: &str) {
    writeln!(anstream::stderr(), "{style}{kind}{style:#}: {message}").ok();
}

pub(super) fn note(message: &str) {
    tell(STRONG, "note", message);
}

pub(super) fn warn(message: &str) {
    tell(WARNING, "warning", message);
}

/// Such as "1 error" or "2 errors".
pub(super) fn counted(count: u64, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}

/// Such as `lexicon.tdl:43`.
pub(super) fn place(span: Span, sources: &Sources) -> String {
    format!(
        "{}:{}",
        sources.path(span.file).display(),
        sources.location(span).line
    )
}

/// A diagnostic with its excerpt, in colour: write it through `anstream`.
pub(super) fn render(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level = if diagnostic.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(
        level
            .primary_title(&diagnostic.message)
            .id(diagnostic.code.name()),
    );
    if let Some(span) = diagnostic.span {
        // The renderer reads all that it is given, so give it only the lines of the span.
        let (text, range) = (sources.text(span.file), span.range());
        let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
        let end = text[range.end..]
            .find('\n')
            .map_or(text.len(), |at| range.end + at);
        let snippet = Snippet::source(&text[start..end])
            .line_start(sources.location(span).line)
            .path(sources.path(span.file).to_string_lossy())
            .annotation(AnnotationKind::Primary.span(range.start - start..range.end - start));
        group = group.element(snippet);
    }
    let notes = notes(diagnostic, sources).into_iter();
    group = group.elements(notes.map(|note| Level::NOTE.message(note)));
    Renderer::styled().render(&[group]) + "\n"
}

/// Each with the place that it speaks of.
pub(super) fn notes(diagnostic: &Diagnostic, sources: &Sources) -> Vec<String> {
    let notes = diagnostic.notes.iter().map(|note| match note.span {
        Some(span) => format!("{} ({})", note.text, place(span, sources)),
        None => note.text.clone(),
    });
    notes.collect()
}

pub(super) fn mention_errors(grammar: &Grammar) {
    let errors = &grammar.diagnostics()[..grammar.error_count()];
    for error in errors.iter().take(ERRORS_SHOWN) {
        writeln!(anstream::stderr(), "{}", render(error, grammar.sources())).ok();
    }
    if !errors.is_empty() {
        let count = counted(errors.len() as u64, "error");
        warn(&format!(
            "the grammar has {count}, and what they affect is left out; `pleach check` lists them"
        ));
    }
}

/// A sign of life on a terminal. Elsewhere it shows nothing.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn spinner(doing: &'static str) -> Self {
        Self::new(ProgressBar::new_spinner(), "{spinner} {msg}", doing)
    }

    /// Counts items, of which there are `total` if that is known.
    pub(super) fn counter(doing: &'static str, total: Option<u64>) -> Self {
        match total {
            Some(total) => Self::new(
                ProgressBar::new(total),
                "{msg} {wide_bar} {pos}/{len}, {eta} left",
                doing,
            ),
            None => Self::new(
                ProgressBar::no_length(),
                "{spinner} {msg}: {pos} done in {elapsed}",
                doing,
            ),
        }
    }

    fn new(bar: ProgressBar, template: &str, doing: &'static str) -> Self {
        if !bar.is_hidden() {
            bar.set_style(
                ProgressStyle::with_template(template)
                    .unwrap_or_else(|_| ProgressStyle::default_bar()),
            );
            bar.set_message(doing);
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }

    pub(super) fn set(&self, finished: usize, total: usize) {
        self.0.set_length(total as u64);
        self.0.set_position(finished as u64);
    }

    pub(super) fn advance(&self) {
        self.0.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
