//! Finding the test suites that come with a grammar.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use crate::source::FileSystem;

/// Bounds on the search, since a lone file of types may lie in a home folder.
const MAX_DEPTH: usize = 5;
const MAX_FOLDERS: usize = 2_000;

/// The profiles, skeletons and text suites in the folder of the grammar whose entry file is
/// `entry`, nearest first.
pub(crate) fn find_suites(files: &dyn FileSystem, entry: &Path) -> Vec<PathBuf> {
    let mut suites = Vec::new();
    let mut folders = VecDeque::from([(grammar_folder(files, entry), 0)]);
    for _ in 0..MAX_FOLDERS {
        let Some((folder, depth)) = folders.pop_front() else {
            break;
        };
        let paths = files.list(&folder);
        let has = |wanted: &str| {
            paths
                .iter()
                .any(|path| name(path).trim_end_matches(".gz") == wanted)
        };
        if has("relations") && has("item") {
            suites.push(folder);
            continue;
        }
        for path in paths
            .into_iter()
            .filter(|path| !name(path).starts_with('.'))
        {
            if !files.is_dir(&path) {
                suites.extend(is_text_suite(&path, depth).then_some(path));
            } else if depth < MAX_DEPTH {
                folders.push_back((path, depth + 1));
            }
        }
    }
    suites
}

/// Entry files often lie in a folder named after their processor.
fn grammar_folder(files: &dyn FileSystem, entry: &Path) -> PathBuf {
    let folder = entry.parent().unwrap_or(Path::new(""));
    if ["ace", "lkb", "pet"].contains(&name(folder).as_str()) {
        return files.simplify(&folder.join(".."));
    }
    folder.to_owned()
}

fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Nothing marks a text file as a suite but its name, or that of its folder.
fn is_text_suite(path: &Path, depth: usize) -> bool {
    let suggests = |name: &str| {
        ["suite", "test", "sentences", "items"]
            .iter()
            .any(|word| name.contains(word))
    };
    let file = name(path);
    match file.rsplit_once('.') {
        Some((_, "items" | "suite")) => true,
        Some((stem, "txt")) => {
            suggests(stem)
                || (depth > 0
                    && stem != "readme"
                    && path.parent().is_some_and(|folder| suggests(&name(folder))))
        }
        Some((stem, "all")) => suggests(stem),
        Some(_) => false,
        None => ["test_sentences", "sentences", "testsuite"].contains(&file.as_str()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::MemoryFiles;

    #[test]
    fn suites_are_found_above_and_below_the_entry_file() {
        let paths = "g/ace/config.tdl g/notes.txt g/test.items g/test.tdl g/tests/verbs.txt g/tests/README.txt
            g/tsdb/gold/a/relations g/tsdb/gold/a/item.gz g/tsdb/skeletons/Relations g/.git/suite.txt other/suite.txt";
        let files = MemoryFiles::from_iter(paths.split_whitespace().map(|path| (path, "")));
        let found = find_suites(&files, Path::new("g/ace/config.tdl"));
        assert_eq!(
            found,
            ["g/test.items", "g/tests/verbs.txt", "g/tsdb/gold/a"].map(Path::new)
        );
    }
}
