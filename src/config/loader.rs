//! The state of opening one grammar, and the reading of its files.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::definitions::Definitions;
use super::memo::{Memo, Text};
use super::{GrammarConfig, GrammarSource};
use crate::source::{
    Code, Diagnostic, Encoding, FileId, FileSystem, Found, LoadLimits, Probe, Severity, Span,
    distance_within, respell, suggest,
};

/// A file as a grammar names it.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    /// The paths that it may mean, in the order to try them. There is at least one.
    pub(super) candidates: Vec<PathBuf>,
    pub(super) span: Span,
}

impl Reference {
    pub(super) fn new(path: PathBuf, span: Span) -> Self {
        Self {
            candidates: vec![path],
            span,
        }
    }

    /// Also tries the name with an extension added: first, if it has none.
    pub(super) fn or_with_extension(mut self, extension: &str) -> Self {
        let both = |path: PathBuf| match path.extension() {
            None => vec![path.with_added_extension(extension), path],
            Some(written) if written == extension => vec![path],
            Some(_) => vec![path.clone(), path.with_added_extension(extension)],
        };
        self.candidates = self.candidates.into_iter().flat_map(both).collect();
        self
    }
}

/// What it means if a file is not there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Need {
    /// An error.
    Required,
    /// A warning.
    Expected,
    Optional,
}

pub(super) struct Loader<'a> {
    pub(super) files: &'a dyn FileSystem,
    pub(super) limits: LoadLimits,
    pub(super) memo: &'a mut Memo,
    pub(super) grammar: GrammarSource,
    pub(super) definitions: Definitions,
    /// The files being read, each included by the one before it.
    open_files: Vec<FileId>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(files: &'a dyn FileSystem, limits: LoadLimits, memo: &'a mut Memo) -> Self {
        Self {
            files,
            limits,
            memo,
            grammar: GrammarSource::default(),
            definitions: Definitions::default(),
            open_files: Vec::new(),
        }
    }

    pub(super) fn config(&mut self) -> &mut GrammarConfig {
        &mut self.grammar.config
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.grammar.diagnostics.push(diagnostic);
    }

    pub(super) fn unsupported(&mut self, what: &str, span: Span) {
        self.report(Self::unsupported_warning(what, span));
    }

    pub(super) fn unsupported_warning(what: &str, span: Span) -> Diagnostic {
        let warning = Diagnostic::warning(
            Code::UnsupportedSetting,
            format!("{what} is not supported, and is ignored"),
        );
        warning
            .at(span)
            .note("results may differ from those of the grammar's own processor")
    }

    pub(super) fn text(&self, file: FileId) -> Arc<str> {
        self.grammar.sources.text(file).clone()
    }

    pub(super) fn folder(&self, file: FileId) -> PathBuf {
        self.grammar
            .sources
            .path(file)
            .parent()
            .map(Path::to_owned)
            .unwrap_or_default()
    }

    /// A name relative to the file that it is written in.
    pub(super) fn beside(&self, name: &str, span: Span) -> Reference {
        Reference::new(self.folder(span.file).join(name), span)
    }

    pub(super) fn set_encoding(&mut self, name: &str, span: Span) {
        if Encoding::named(name).is_some() {
            self.config().encoding = Some(name.to_owned());
        } else {
            self.unsupported(&format!("the encoding `{name}`"), span);
        }
    }

    /// Reads and decodes a file, once however often it is asked for.
    pub(super) fn read(&mut self, path: &Path) -> io::Result<FileId> {
        let path = self.files.simplify(path);
        if let Some(file) = self.grammar.sources.find(&path) {
            return Ok(file);
        }
        let bytes = self.files.read(&path, self.limits.readable_size());
        let probe = Probe::new(self.files, &path, &bytes);
        let hash = if let Found::Content(hash) = probe.found {
            hash
        } else {
            0
        };
        self.grammar.sources.record(probe);
        let encoding = self
            .grammar
            .config
            .encoding
            .as_deref()
            .and_then(Encoding::named);
        let Text {
            text,
            doubt,
            decomposed,
            ..
        } = self.memo.decode(&bytes?, hash, encoding);
        self.grammar.sources.note_decomposed(decomposed);
        let file = self.grammar.sources.add(path, text.clone());
        if let Some((at, message)) = doubt {
            let warning = Diagnostic::warning(Code::Encoding, message).at(Span::new(
                file,
                at,
                text.ceil_char_boundary(at + 1),
            ));
            self.report(warning.note("save the file as UTF-8, or name its encoding on the first line: `; -*- coding: latin-1 -*-`"));
        }
        Ok(file)
    }

    /// Reads the file that a reference means, or reports why not.
    pub(super) fn open(&mut self, reference: &Reference, need: Need) -> Option<FileId> {
        let mut failure = None;
        for path in &reference.candidates {
            match self.read(path) {
                Ok(file) => return Some(file),
                Err(error)
                    if error.kind() == io::ErrorKind::NotFound || self.files.is_dir(path) => {}
                Err(error) => drop(failure.get_or_insert((path, error))),
            }
        }
        if let Some((path, error)) = failure {
            let code = if error.kind() == io::ErrorKind::FileTooLarge {
                Code::Limit
            } else {
                Code::MissingFile
            };
            let message = format!("cannot read `{}`: {}", file_name(path), self.reason(&error));
            self.report(Diagnostic::error(code, message).at(reference.span));
            return None;
        }
        // Grammars written on macOS or Windows often name their files in another case.
        let respelt = reference
            .candidates
            .iter()
            .find_map(|path| respell(self.files, &self.files.simplify(path)));
        let file = respelt.and_then(|path| self.read(&path).ok());
        if file.is_none() {
            self.report_missing(reference, need);
        }
        file
    }

    pub(super) fn reason(&self, error: &io::Error) -> String {
        match (error.kind(), self.limits.file_size) {
            (io::ErrorKind::NotFound, _) => "there is no such file or folder".into(),
            (io::ErrorKind::FileTooLarge, limit) if limit < 1 << 20 => {
                format!("it is larger than the limit of {limit} bytes (`--max-file-megabytes`)")
            }
            (io::ErrorKind::FileTooLarge, limit) => format!(
                "it is larger than the limit of {} MB (`--max-file-megabytes`)",
                limit >> 20
            ),
            _ => error.to_string(),
        }
    }

    pub(super) fn report_missing(&mut self, reference: &Reference, need: Need) {
        let severity = match need {
            Need::Required => Severity::Error,
            Need::Expected => Severity::Warning,
            Need::Optional => return,
        };
        let path = self.files.simplify(&reference.candidates[0]);
        let (name, folder) = (file_name(&path), path.parent().unwrap_or(&path));
        let neighbours: Vec<String> = self
            .files
            .list(folder)
            .iter()
            .map(|path| file_name(path))
            .collect();
        // The extension would make any two short names look alike.
        let stem = |name: &str| {
            name.rsplit_once('.')
                .map_or(name.len(), |(stem, _)| stem.len())
        };
        let is_near =
            |other: &&str| distance_within(&name, other, (stem(&name) / 4).max(1)).is_some();
        let diagnostic = Diagnostic::new(
            severity,
            Code::MissingFile,
            format!("cannot find the file `{name}`"),
        )
        .at(reference.span)
        .note(format!("it was looked for at `{}`", path.display()))
        .did_you_mean(suggest(
            &name,
            neighbours.iter().map(String::as_str).filter(is_near),
        ));
        self.report(diagnostic);
    }

    /// Runs `read` on a file that another pulls in, unless that would never end.
    pub(super) fn within(
        &mut self,
        file: FileId,
        from: Option<Span>,
        read: impl FnOnce(&mut Self),
    ) {
        if self.enter(file, from) {
            read(self);
            self.leave();
        }
    }

    /// Marks a file as being read until `leave`, or reports why it must not be.
    pub(super) fn enter(&mut self, file: FileId, from: Option<Span>) -> bool {
        /// No grammar comes near it, and it keeps the stack small.
        const MAX_DEPTH: usize = 64;
        let name = |file| format!("`{}`", file_name(self.grammar.sources.path(file)));
        if let Some(first) = self.open_files.iter().position(|&open| open == file) {
            let mut error = Diagnostic::error(
                Code::IncludeCycle,
                format!("{} includes itself", name(file)),
            );
            let between: Vec<String> = self.open_files[first + 1..]
                .iter()
                .map(|&file| name(file))
                .collect();
            if !between.is_empty() {
                error = error.note(format!("it does so through {}", between.join(" and ")));
            }
            self.report(error.at(from));
            return false;
        }
        if self.open_files.len() >= MAX_DEPTH {
            let message = format!("files include each other deeper than the limit of {MAX_DEPTH}");
            self.report(Diagnostic::error(Code::Limit, message).at(from));
            return false;
        }
        self.open_files.push(file);
        true
    }

    pub(super) fn leave(&mut self) {
        self.open_files.pop();
    }

    pub(super) fn is_open(&self, file: FileId) -> bool {
        self.open_files.contains(&file)
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}
