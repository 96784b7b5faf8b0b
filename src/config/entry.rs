//! Finding a grammar's entry file, and telling whose it is.

use std::path::{Path, PathBuf};

use super::loader::{Loader, file_name};
use super::resources::is_commented;
use super::{GrammarSource, Memo, OpenError};
use crate::source::{FileSystem, LoadLimits, decode};

/// How many levels of folders are searched for an entry file.
const SEARCH_DEPTH: usize = 4;

/// The kinds of entry file, best first: an ACE config says most about a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum EntryKind {
    AceConfig,
    LkbScript,
    /// A TDL file with blocks or includes.
    TopLevel,
    Types,
}

/// Reads the grammar at `path`: an ACE config, an LKB script, a TDL file, or a folder with one.
///
/// Whatever is wrong past the entry file is among the diagnostics of the result.
pub(crate) fn load(
    files: &dyn FileSystem,
    path: &Path,
    limits: LoadLimits,
) -> Result<GrammarSource, OpenError> {
    reload(files, path, limits, &mut Memo::default())
}

/// The path itself, or the entry file that is chosen in it if it is a folder.
pub(crate) fn entry_file(
    files: &dyn FileSystem,
    path: &Path,
    limits: LoadLimits,
) -> Result<PathBuf, OpenError> {
    if !files.is_dir(path) {
        return Ok(path.to_owned());
    }
    find_entry(files, path, limits).ok_or_else(|| OpenError::NoGrammar(path.to_owned()))
}

/// As [`load`], taking from `memo` what has not changed since it was last used.
pub(crate) fn reload(
    files: &dyn FileSystem,
    path: &Path,
    limits: LoadLimits,
    memo: &mut Memo,
) -> Result<GrammarSource, OpenError> {
    let entry = entry_file(files, path, limits)?;
    let mut loader = Loader::new(files, limits, memo);
    loader.grammar.entry = files.simplify(&entry);
    let file = loader.read(&entry).map_err(|error| OpenError::Unreadable {
        path: entry.clone(),
        reason: loader.reason(&error),
    })?;
    match classify(&entry, &loader.text(file)) {
        EntryKind::AceConfig => loader.load_ace(file),
        EntryKind::LkbScript => loader.load_lkb(file),
        kind => loader.load_pet(file, kind == EntryKind::TopLevel),
    }
    loader.inherit_statuses();
    loader.drop_quick_check_paths();
    let config = loader.config();
    if config.generation.roots.is_empty() {
        config.generation.roots = config.parsing.roots.clone();
    }
    loader.memo.keep_only(&loader.grammar.sources);
    Ok(loader.grammar)
}

fn classify(path: &Path, text: &str) -> EntryKind {
    let mut in_comment = false;
    let lines = text.lines().map(str::trim_start).filter(|line| {
        !is_commented(line, &mut in_comment) && !line.is_empty() && !line.starts_with(';')
    });
    let mut kind = EntryKind::Types;
    for (index, line) in lines.enumerate() {
        let starts = |words: &[&str]| {
            words.iter().any(|word| {
                line.get(..word.len())
                    .is_some_and(|start| start.eq_ignore_ascii_case(word))
            })
        };
        if index == 0 && starts(&["(", "#+", "#-"]) {
            return EntryKind::LkbScript;
        }
        if starts(&["grammar-top", "parsing-roots", ":begin :config"]) {
            return EntryKind::AceConfig;
        }
        if starts(&[":begin", ":include", "begin :", "include \""]) {
            kind = EntryKind::TopLevel;
        }
    }
    if kind == EntryKind::Types && file_name(path) == "script" {
        EntryKind::LkbScript
    } else {
        kind
    }
}

/// The best entry file in a folder or below it.
fn find_entry(files: &dyn FileSystem, folder: &Path, limits: LoadLimits) -> Option<PathBuf> {
    // The usual place of the best kind of entry file spares reading all the others.
    let usual = ["ace/config.tdl", "config.tdl"].map(|name| folder.join(name));
    let is_config = |path: &PathBuf| {
        rank(files, path, 0, limits).is_some_and(|rank| rank.kind == EntryKind::AceConfig)
    };
    if let Some(config) = usual.into_iter().find(is_config) {
        return Some(config);
    }
    let mut candidates = Vec::new();
    let mut level = vec![folder.to_owned()];
    for depth in 0..SEARCH_DEPTH {
        let paths = level
            .iter()
            .flat_map(|folder| files.list(folder))
            .filter(|path| !file_name(path).starts_with('.'));
        let (folders, paths): (Vec<_>, Vec<_>) = paths.partition(|path| files.is_dir(path));
        candidates.extend(
            paths
                .into_iter()
                .filter_map(|path| Some((rank(files, &path, depth, limits)?, path))),
        );
        if candidates
            .iter()
            .any(|(rank, _)| !rank.lone_file && rank.depth < depth)
        {
            break;
        }
        level = folders;
    }
    candidates.into_iter().min().map(|(_, path)| path)
}

/// The order of preference among entry files: the least is chosen.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    lone_file: bool,
    /// How far down the grammar's own folder is, which holds `ace/` and `lkb/`.
    depth: usize,
    kind: EntryKind,
    unusual_name: bool,
    /// A variant's name adds to the main one's, as in `config-robust.tdl`.
    name_length: usize,
}

fn rank(files: &dyn FileSystem, path: &Path, depth: usize, limits: LoadLimits) -> Option<Rank> {
    let name = file_name(path).to_lowercase();
    if !(name.ends_with(".tdl") || name.contains("script")) || name.ends_with('~') {
        return None;
    }
    let bytes = files.read(path, limits.file_size).ok()?;
    let text = decode(&bytes, None).text;
    let kind = classify(path, &text);
    let folder = path.parent()?;
    let is_usual = match kind {
        EntryKind::AceConfig => name == "config.tdl",
        EntryKind::LkbScript => name == "script",
        _ if !name.ends_with(".tdl") => return None,
        EntryKind::TopLevel => {
            let settings = path.with_extension("set");
            files
                .list(&folder.join("pet"))
                .iter()
                .any(|found| found.file_name() == settings.file_name())
        }
        EntryKind::Types => text.contains("*top*"),
    };
    let in_processor_folder = matches!(&*file_name(folder), "ace" | "lkb" | "pet");
    Some(Rank {
        lone_file: kind == EntryKind::Types,
        depth: depth.saturating_sub(usize::from(in_processor_folder)),
        kind,
        unusual_name: !is_usual,
        name_length: name.len(),
    })
}
