//! What one load of a grammar leaves for the next, so that only what was edited is read again.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::source::{Encoding, FileId, Sources, decode};
use crate::tdl::{Parsed, Templates, parse_file, reparse};

/// Decoded texts and syntax trees. A load gives the same result with any memo as with an empty one.
#[derive(Default)]
pub(crate) struct Memo {
    /// By the hash of the bytes.
    texts: FxHashMap<u64, Text>,
    /// Spans hold their file's id, so a tree serves only for the same id.
    trees: FxHashMap<FileId, Tree>,
}

#[derive(Clone)]
pub(super) struct Text {
    pub(super) text: Arc<str>,
    /// Where the encoding was in doubt, and why.
    pub(super) doubt: Option<(usize, String)>,
    pub(super) decomposed: Vec<(String, String)>,
    fallback: Option<Encoding>,
}

struct Tree {
    text: Arc<str>,
    nesting: usize,
    /// `None` if the file defines templates, which the files after it need.
    parsed: Option<Parsed>,
}

impl Memo {
    pub(super) fn decode(&mut self, bytes: &[u8], hash: u64, fallback: Option<Encoding>) -> Text {
        if let Some(known) = self
            .texts
            .get(&hash)
            .filter(|known| known.fallback == fallback)
        {
            return known.clone();
        }
        let decoded = decode(bytes, fallback);
        let doubt = decoded
            .doubt
            .filter(|_| matters_outside_comments(&decoded.text));
        let text = Text {
            text: decoded.text.into(),
            doubt,
            decomposed: crate::source::decomposed_strings(bytes),
            fallback,
        };
        self.texts.insert(hash, text.clone());
        text
    }

    /// Parses, in parallel, those of the files that have no current tree.
    pub(super) fn prepare(&mut self, files: &[FileId], sources: &Sources, nesting: usize) {
        let is_current = |file: &FileId| {
            self.trees.get(file).is_some_and(|tree| {
                Arc::ptr_eq(&tree.text, sources.text(*file)) && tree.nesting == nesting
            })
        };
        let mut stale: Vec<FileId> = files
            .iter()
            .copied()
            .filter(|file| !is_current(file))
            .collect();
        stale.sort_by_key(|&file| (Reverse(sources.text(file).len()), file));
        stale.dedup();
        let work: Vec<_> = stale
            .into_iter()
            .map(|file| (file, self.trees.remove(&file)))
            .collect();
        let parse = |(file, old)| (file, Tree::new(file, sources.text(file), nesting, old));
        // Bridging hands the files out one at a time, largest first, so the threads end together.
        match work.len() {
            0 | 1 => self.trees.extend(work.into_iter().map(parse)),
            _ => self
                .trees
                .par_extend(work.into_iter().par_bridge().map(parse)),
        }
    }

    pub(super) fn parse(
        &mut self,
        file: FileId,
        sources: &Sources,
        nesting: usize,
        templates: &mut Templates,
    ) -> Parsed {
        if templates.is_empty() {
            self.prepare(&[file], sources, nesting);
            if let Some(parsed) = &self.trees[&file].parsed {
                return parsed.clone();
            }
        }
        parse_file(sources.text(file), file, nesting, templates)
    }

    /// Forgets whatever the grammar no longer has.
    pub(super) fn keep_only(&mut self, sources: &Sources) {
        let is_used = |text: &Arc<str>| {
            sources
                .files()
                .any(|file| Arc::ptr_eq(sources.text(file), text))
        };
        self.texts.retain(|_, known| is_used(&known.text));
        self.trees.retain(|_, tree| is_used(&tree.text));
    }
}

impl Tree {
    fn new(file: FileId, text: &Arc<str>, nesting: usize, old: Option<Tree>) -> Self {
        let old = old.filter(|old| old.nesting == nesting);
        let parsed = old
            .and_then(|old| reparse(old.parsed?, &old.text, text, file, nesting))
            .or_else(|| {
                let mut templates = Templates::default();
                let parsed = parse_file(text, file, nesting, &mut templates);
                templates.is_empty().then_some(parsed)
            });
        Self {
            text: text.clone(),
            nesting,
            parsed,
        }
    }
}

/// Whether anything but the comment lines depends on the encoding.
fn matters_outside_comments(text: &str) -> bool {
    text.lines()
        .any(|line| !line.is_ascii() && !line.trim_start().starts_with(';'))
}
