//! The files of one grammar, and places in them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::{Code, Diagnostic, Probe};

/// Bounds on what the readers accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct LoadLimits {
    /// The size of one source file, in bytes.
    pub(crate) file_size: u64,
    /// The depth of brackets in TDL or Lisp.
    pub(crate) nesting: usize,
}

impl Default for LoadLimits {
    fn default() -> Self {
        Self {
            file_size: 256 << 20,
            nesting: 500,
        }
    }
}

impl LoadLimits {
    /// The error for brackets that go too deep.
    pub(crate) fn too_deep(limit: usize) -> Diagnostic {
        Diagnostic::error(
            Code::Limit,
            format!("brackets are nested deeper than the limit of {limit}"),
        )
        .note("`--max-nesting` raises this limit")
    }

    /// Spans hold 32-bit offsets, and decoding can make a text three times as long.
    pub(crate) fn readable_size(self) -> u64 {
        self.file_size.min(1 << 30)
    }
}

/// A file's place in its [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct FileId(pub(crate) u32);

impl FileId {
    /// The file that loading began with.
    pub(crate) const ENTRY: Self = Self(0);
}

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// Offsets fit in 32 bits because larger files are refused.
    pub(crate) fn new(file: FileId, start: usize, end: usize) -> Self {
        Self {
            file,
            start: start as u32,
            end: end as u32,
        }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Self {
        Self {
            end: last.end.max(self.end),
            ..self
        }
    }

    pub(crate) fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Location {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SourceFile {
    path: PathBuf,
    text: Arc<str>,
    #[serde(skip)]
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

/// The decoded text of every file that was read, and every path that was tried.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Sources {
    files: Vec<SourceFile>,
    probes: Vec<Probe>,
    /// The strings that a file writes with decomposed accents, by their composed forms.
    decomposed: BTreeMap<String, String>,
}

impl Sources {
    pub(crate) fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        let (path, text) = (path.into(), text.into());
        self.files.push(SourceFile {
            path,
            text,
            line_starts: OnceLock::new(),
        });
        FileId(self.files.len() as u32 - 1)
    }

    pub(crate) fn record(&mut self, probe: Probe) {
        if self.probes.iter().all(|known| known.path != probe.path) {
            self.probes.push(probe);
        }
    }

    pub(crate) fn note_decomposed(&mut self, strings: Vec<(String, String)>) {
        self.decomposed.extend(strings);
    }

    /// How the grammar writes a string, if not with its accents composed.
    pub(crate) fn as_written(&self, composed: &str) -> Option<&str> {
        self.decomposed.get(composed).map(String::as_str)
    }

    pub(crate) fn probes(&self) -> &[Probe] {
        &self.probes
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub(crate) fn find(&self, path: &Path) -> Option<FileId> {
        self.files().find(|&file| self.path(file) == path)
    }

    pub(crate) fn path(&self, file: FileId) -> &Path {
        &self.files[file.0 as usize].path
    }

    /// The file's text: composed (NFC), with every line ending as `\n`.
    pub(crate) fn text(&self, file: FileId) -> &Arc<str> {
        &self.files[file.0 as usize].text
    }

    /// The file's lines without their ends, each with its place.
    pub(crate) fn lines(&self, file: FileId) -> impl Iterator<Item = (&str, Span)> {
        self.text(file).split('\n').scan(0, move |start, line| {
            let span = Span::new(file, *start, *start + line.len());
            *start += line.len() + 1;
            Some((line, span))
        })
    }

    pub(crate) fn excerpt(&self, span: Span) -> &str {
        self.text(span.file).get(span.range()).unwrap_or_default()
    }

    /// Where the span starts.
    pub(crate) fn location(&self, span: Span) -> Location {
        let starts = self.files[span.file.0 as usize].line_starts();
        let line = starts.partition_point(|&start| start <= span.start);
        let before = self.excerpt(Span {
            start: starts[line - 1],
            end: span.start,
            ..span
        });
        Location {
            line,
            column: before.chars().count() + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_survive_storage() {
        let mut sources = Sources::default();
        let file = sources.add("a.tdl", "a := b.\né := c.");
        let stored = postcard::to_stdvec(&sources).unwrap();
        let sources: Sources = postcard::from_bytes(&stored).unwrap();
        let span = Span::new(file, 14, 15);
        assert_eq!(sources.excerpt(span), "c");
        assert_eq!(sources.location(span), Location { line: 2, column: 6 });
    }
}
