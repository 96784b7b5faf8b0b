//! Seeded fuzzing of the readers of settings, through `load`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::tests::open;

const SETTINGS: &[&str] = &[
    "grammar-top",
    "include ",
    "\"t\"",
    "\"config.tdl\"",
    "preprocessor",
    "irregular-forms",
    "chart-dependencies",
    "rule-keyargs",
    "encoding",
    "maxent-model",
    "semantic-interface",
    "version",
    ":begin ",
    ":end ",
    ":type",
    ":=",
    " := ",
    ".",
    ". ",
    "\"",
    "\\",
    "#|",
    "|#",
    ";",
    "\n",
    " ",
    "$",
    "0",
    "é",
    "\u{a0}",
    "..",
    "/",
    "[",
    "%(",
];

const LISP: &[&str] = &[
    "(",
    "(",
    ")",
    ")",
    ")",
    "'",
    "`",
    ",",
    ",@",
    "#+",
    "#-",
    "#'",
    "#\\",
    "#|",
    "|#",
    "|",
    "\"",
    "\\",
    ";",
    ".",
    ":",
    "\n",
    " ",
    "é",
    "\u{a0}",
    "nil ",
    "(setf ",
    "(if ",
    "(let ",
    "(push ",
    "(list ",
    "(append ",
    "(and ",
    "(load ",
    "(lkb-load-lisp ",
    "(lkb-pathname ",
    "(this-directory)",
    "(read-repp ",
    "(read-vpm ",
    "(read-cached-sublex-if-available ",
    "(read-tdl-type-files-aux ",
    "\"t\"",
    "\"script\"",
    "*rule-keys* ",
    "*chart-dependencies* ",
    "*generic-lexical-entries* ",
    "*orth-path* ",
];

fn text(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..30).prop_map(|pieces| pieces.concat())
}

fn assert_problems_lie_in_their_files(files: &[(&str, &str)]) {
    let grammar = open(files);
    for span in grammar
        .diagnostics
        .iter()
        .filter_map(|problem| problem.span)
    {
        assert!(grammar.sources.text(span.file).get(span.range()).is_some());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_ace_config_is_read(text in text(SETTINGS)) {
        assert_problems_lie_in_their_files(&[("config.tdl", &format!("parsing-roots := a.\n{text}")), ("t", &text)]);
    }

    #[test]
    fn any_pet_settings_are_read(text in text(SETTINGS)) {
        assert_problems_lie_in_their_files(&[("t.tdl", "a := b."), ("pet/t.set", &text)]);
    }

    #[test]
    fn any_script_is_read(text in text(LISP), closers in 0..6usize) {
        assert_problems_lie_in_their_files(&[("script", &format!("{text}{}", ")".repeat(closers))), ("t", "a := b.")]);
    }

    #[test]
    fn any_bytes_are_read(bytes in prop::collection::vec(any::<u8>(), 0..60)) {
        let decoded = crate::source::decode(&bytes, None);
        assert_problems_lie_in_their_files(&[("a.tdl", &decoded.text)]);
    }
}
