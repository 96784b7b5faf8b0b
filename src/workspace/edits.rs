//! Any series of edits gives the same grammar as a compile from nothing.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::config::{self, Memo};
use crate::grammar::{CompileOptions, Grammar};
use crate::source::{Cancel, Disk, FileSystem, LoadLimits, MemoryFiles};

#[derive(Clone, Debug)]
enum Edit {
    /// Puts one word of the file in the place of another.
    Word(Index, Index),
    /// Copies a paragraph to before another.
    Copy(Index, Index),
    Delete(Index),
    Type(Index, &'static str),
    Restore,
}

fn edit() -> impl Strategy<Value = Edit> {
    let pair = any::<(Index, Index)>;
    prop_oneof![
        3 => pair().prop_map(|(to, from)| Edit::Word(to, from)),
        1 => pair().prop_map(|(to, from)| Edit::Copy(to, from)),
        1 => any::<Index>().prop_map(Edit::Delete),
        1 => (any::<Index>(), select(&["\n", "x", "]", "\"", ".", "#|", "é"][..])).prop_map(|(at, text)| Edit::Type(at, text)),
        2 => Just(Edit::Restore),
    ]
}

fn apply(edit: &Edit, text: &str, original: &str) -> String {
    let separator = if matches!(edit, Edit::Word(..) | Edit::Type(..)) {
        " "
    } else {
        "\n\n"
    };
    let mut parts: Vec<&str> = text.split(separator).collect();
    let count = parts.len();
    match edit {
        Edit::Word(to, from) => parts[to.index(count)] = parts[from.index(count)],
        Edit::Copy(to, from) => parts.insert(to.index(count), parts[from.index(count)]),
        Edit::Delete(at) => drop(parts.remove(at.index(count))),
        Edit::Type(at, text) => parts.insert(at.index(count), text),
        Edit::Restore => return original.to_owned(),
    }
    parts.join(separator)
}

/// The TDL of the bundled English without its comments, so that edits fall on definitions.
fn english() -> Vec<(String, String)> {
    let paths = Disk.list(&Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/english"));
    let file = |path: &Path| {
        let text = std::fs::read_to_string(path).ok()?;
        let code: Vec<&str> = text.lines().filter(|line| !line.starts_with(';')).collect();
        Some((path.file_name()?.to_str()?.to_owned(), code.join("\n")))
    };
    paths.iter().filter_map(|path| file(path)).collect()
}

fn compile(files: &[(String, String)], memo: &mut Memo, previous: Option<&Grammar>) -> Grammar {
    let files = MemoryFiles::from_iter(files.iter().cloned());
    let source =
        config::reload(&files, Path::new("config.tdl"), LoadLimits::default(), memo).unwrap();
    Grammar::compile(
        &source,
        CompileOptions::default(),
        previous,
        &Cancel::default(),
    )
    .unwrap()
}

fn stored(grammar: &Grammar) -> Vec<u8> {
    postcard::to_stdvec(grammar).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_give_the_same_grammar_as_a_compile_from_nothing(edits in prop::collection::vec((any::<Index>(), edit()), 1..8)) {
        let original = english();
        let (mut files, mut memo) = (original.clone(), Memo::default());
        // The first revision goes through the cache's format.
        let mut grammar: Grammar = postcard::from_bytes(&stored(&compile(&files, &mut memo, None))).unwrap();
        for (file, edit) in edits {
            let at = file.index(files.len());
            files[at].1 = apply(&edit, &files[at].1, &original[at].1);
            grammar = compile(&files, &mut memo, Some(&grammar));
            let fresh = compile(&files, &mut Memo::default(), None);
            prop_assert_eq!(grammar.diagnostics(), fresh.diagnostics());
            prop_assert!(stored(&grammar) == stored(&fresh));
        }
    }
}
