//! Grammars from text, for the tests of every module.

use std::path::Path;

use super::{CompileOptions, Grammar};
use crate::config;
use crate::source::{Cancel, Disk, FileSystem, LoadLimits, MemoryFiles};
use crate::tfs::{Strings, Tfs};

/// Lists and strings, for a test's own types to stand on.
pub(crate) const LISTS: &str = "string := *top*. list := *top*. null := list.
    cons := list & [ FIRST *top*, REST list ]. diff-list := *top* & [ LIST list, LAST list ].\n";

pub(crate) fn from_disk(files: &dyn FileSystem, entry: &Path) -> Grammar {
    let source = config::load(files, entry, LoadLimits::default()).unwrap();
    Grammar::compile(&source, CompileOptions::default(), None, &Cancel::default()).unwrap()
}

/// The first file is the entry.
pub(crate) fn from_files(texts: &[(&str, &str)]) -> Grammar {
    let mut files = MemoryFiles::default();
    for (path, text) in texts {
        files.insert(path, text);
    }
    from_disk(&files, Path::new(texts[0].0))
}

/// A lone file of types.
pub(crate) fn from_types(tdl: &str) -> Grammar {
    from_files(&[("types.tdl", tdl)])
}

/// Types (after [`LISTS`]), rules, lexical rules and entries. Orthography is at STEM, ARGS is
/// deleted, the root is the type `root`, and `settings` go into the ACE config.
pub(crate) fn from_parts(
    [types, rules, lexical_rules, lexicon]: [&str; 4],
    settings: &str,
) -> Grammar {
    let block = |status: &str, text: &str| {
        format!(":begin :instance :status {status}.\n{text}\n:end :instance.\n")
    };
    let top = [
        format!(":begin :type.\n{LISTS}{types}\n:end :type.\n"),
        block("rule", rules),
        block("lex-rule", lexical_rules),
        block("lex-entry", lexicon),
    ];
    let config = format!(
        "grammar-top := \"top.tdl\".\north-path := STEM.\nparsing-roots := root.\n\
         deleted-daughters := ARGS.\n{settings}\n"
    );
    from_files(&[("config.tdl", &config), ("top.tdl", &top.concat())])
}

/// One of the grammars in `grammars/`.
pub(crate) fn bundled(name: &str) -> Grammar {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars");
    from_disk(&Disk, &folder.join(name).join("config.tdl"))
}

/// The structure of a term that has no string that is new to the grammar.
pub(crate) fn term(grammar: &Grammar, text: &str) -> Tfs {
    let mut strings = Strings::extending(grammar.strings());
    grammar.term(text, &mut strings).unwrap().tfs
}
