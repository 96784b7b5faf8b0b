//! Examples of TDL, good and bad.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::source::{FileId, Sources};

fn parse(text: &str) -> Parsed {
    parse_file(&Arc::from(text), FileId(0), 500, &mut Templates::default())
}

fn joined<T>(parts: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    parts.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn conjunction(terms: &Conjunction) -> String {
    joined(terms, " & ", |term| match &term.kind {
        TermKind::Type(text) | TermKind::Regex(text) => text.to_string(),
        TermKind::String(text) => format!("{text:?}"),
        TermKind::Tag(name) => format!("#{name}"),
        TermKind::Avm(lines) => {
            let line = |line: &FeatureValue| {
                format!(
                    "{} {}",
                    joined(&line.path, ".", Name::to_string),
                    conjunction(&line.value)
                )
            };
            format!("[{}]", joined(lines, ", ", line))
        }
        TermKind::DiffList(items) => format!("<!{}!>", joined(items, ", ", conjunction)),
        TermKind::List { items, tail } => {
            let tail = match tail {
                ListTail::Closed => String::new(),
                ListTail::Open => " ...".into(),
                ListTail::Dotted(rest) => format!(" . {}", conjunction(rest)),
            };
            format!("<{}{tail}>", joined(items, ", ", conjunction))
        }
    })
}

fn statement(statement: &Statement) -> String {
    match statement {
        Statement::Definition(definition) => {
            let operator = if definition.broken {
                "broken"
            } else if definition.addendum {
                ":+"
            } else {
                ":="
            };
            let mut text = format!(
                "{} {operator} {}",
                definition.name,
                conjunction(&definition.body)
            );
            text.extend(
                definition
                    .affix
                    .iter()
                    .map(|affix| format!(" {:?} {:?}", affix.kind, affix.pairs)),
            );
            text.extend(
                definition
                    .docstring
                    .iter()
                    .map(|doc| format!(" doc {doc:?}")),
            );
            text.extend(
                definition
                    .status
                    .iter()
                    .map(|status| format!(" status {status}")),
            );
            text
        }
        Statement::LetterSet(set) => format!("{} {}", set.name, String::from_iter(&set.letters)),
        Statement::Begin { kind, status, .. } => format!(
            "begin {kind:?} {}",
            status.as_ref().map_or("-", Name::as_str)
        ),
        Statement::End { kind, .. } => format!("end {kind:?}"),
        Statement::Include { file, .. } => format!("include {file}"),
    }
}

/// Compares the statements in a plain form, and then each diagnostic as `line:column message`.
#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let (parsed, mut sources) = (parse(text), Sources::default());
    sources.add("test.tdl", text);
    let problems = parsed.diagnostics.iter().map(|diagnostic| {
        let place = sources.location(diagnostic.span.unwrap());
        format!("{}:{} {}", place.line, place.column, diagnostic.message)
    });
    let found: Vec<String> = parsed
        .statements
        .iter()
        .map(statement)
        .chain(problems)
        .collect();
    assert_eq!(found, expected);
}

#[test]
fn every_kind_of_term() {
    check(
        r#"A := B & [ f.g #X & "Q\"", H < a, b >, I < a, ... >, J < a . #x >, K <! !>, L ^a\$b$ ]."#,
        &[r#"a := b & [F.G #x & "Q\"", H <a, b>, I <a ...>, J <a . #x>, K <!!>, L ^a\$b$]"#],
    );
}

#[test]
fn docstrings_stand_anywhere_at_the_top_level() {
    check(
        r#"a := """one""" b & [ F c ] """two""". a :+ """three""". c := b & "old" [ F c ]."#,
        &[
            r#"a := b & [F c] doc "one\ntwo""#,
            r#"a :+  doc "three""#,
            r#"c := b & [F c] doc "old""#,
        ],
    );
}

#[test]
fn old_and_sloppy_forms_are_read() {
    check(
        "a :< b. c : + [ F 'Sym, G < ! d ! >, ]. 1 := b, status: rule.\ne := b [ F c /l d ].",
        &[
            "a := b",
            r#"c :+ [F "Sym", G <!d!>]"#,
            "1 := b status rule",
            "e := b & [F c]",
            "2:8 a `&` is missing before this `[`",
            "2:14 default constraints are not supported, so those in this file are ignored",
        ],
    );
}

#[test]
fn affixes_and_letter_sets_hold_punctuation() {
    check(
        "%(letter-set (!c b;\\)\"))\nr := %suffix (* s.) (!cy \") rule.",
        &[
            "!c b;)\"",
            r#"r := rule Suffix [("*", "s."), ("!cy", "\"")]"#,
        ],
    );
}

#[test]
fn a_no_break_space_is_a_letter_only_where_it_is_glued_to_a_name() {
    check(
        "a\u{a0}b :=\u{a0}[\u{a0}F # 1,\n\u{a0}G #1 ].",
        &[
            "a\u{a0}b := [\u{a0}F #1, G #1]",
            "1:9 this feature starts with a no-break space, which counts as part of its name",
        ],
    );
}

#[test]
fn blocks_and_includes() {
    check(
        ":begin :instance :status rule. :include \"rules\". #| a := b. |# :end :instance.",
        &["begin Instance rule", "include rules", "end Instance"],
    );
}

#[test]
fn each_template_call_has_tags_of_its_own() {
    check(
        "same($a, $v = c) := [ $a #x & $v, G #x ]. t := @same($a = f) & @same($a = h, $v = d).",
        &["t := [F #x@1 & c, G #x@1] & [H #x@2 & d, G #x@2]"],
    );
}

#[test]
fn one_mistake_gives_one_error_and_the_next_definition_survives() {
    for (mistake, kept, error) in [
        (
            "a := b & [ F c ]",
            "a := b & [F c]",
            "1:16 a `.` is missing at the end of the definition of `a`",
        ),
        (
            "a := b & [ F [ G c ].",
            "a broken b",
            "1:21 a `]` is missing before the end of the definition",
        ),
        (
            "a := b & [ F \"c ].",
            "a broken b",
            "1:14 this string is not closed",
        ),
        (
            "a := b & [ F c G d ].",
            "a broken b",
            "1:16 expected `,` or `]`, but found `G`",
        ),
        (
            "a := b &",
            "a broken b",
            "1:8 this definition is not finished when the definition of `z` starts",
        ),
        ("a = b.", "a broken ", "1:1 expected `:=` or `:+` after `a`"),
        (
            "a := b. #| note",
            "a := b",
            "1:9 this block comment is not closed",
        ),
    ] {
        check(
            &format!("{mistake}\nz := y & [ F \"x\" ]."),
            &[kept, "z := y & [F \"x\"]", error],
        );
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth| format!("a := {}b{}.", "[ F ".repeat(depth), " ]".repeat(depth));
    assert_eq!(parse(&nested(500)).diagnostics, []);
    check(
        &nested(100_000),
        &[
            "a broken ",
            "1:2006 brackets are nested deeper than the limit of 500",
        ],
    );
    assert_eq!(
        parse(&format!("a := [ F < {}b > ].", "b, ".repeat(30_000))).diagnostics,
        []
    );
}

#[test]
fn a_template_that_calls_itself_is_stopped() {
    let parsed = parse("t() := [ F @t() ]. a := @t().");
    assert!(
        parsed.diagnostics[0]
            .message
            .contains("does it call itself?"),
        "{:?}",
        parsed.diagnostics
    );
}

#[test]
fn a_term_on_its_own() {
    let term = |text| {
        parse_term(text, FileId(0), 500)
            .map(|terms| conjunction(&terms))
            .map_err(|error| error.message)
    };
    assert_eq!(
        term("sign & [ stem < \"a\" > ]").unwrap(),
        "sign & [STEM <\"a\">]"
    );
    assert_eq!(
        term("a b").unwrap_err(),
        "expected `&` or the end of the term, but found `b`"
    );
}

const PIECES: &[&str] = &[
    "a",
    "b := ",
    " :+ ",
    ":",
    "=",
    "&",
    "[",
    "]",
    "<",
    ">",
    "!",
    ",",
    ".",
    "...",
    "#",
    "#|",
    "|#",
    "\"",
    "\"\"\"",
    "'",
    "^",
    "$",
    "\\",
    "/",
    "/l ",
    "%",
    "%suffix ",
    "%(letter-set ",
    "(!v ",
    "(",
    ")",
    "@t",
    "t($x) := ",
    "$x",
    ":begin ",
    ":end ",
    ":type",
    ":instance ",
    ":status ",
    ":include ",
    ";",
    " ",
    "\n",
    "é",
    "\u{a0}",
    "\u{3000}",
    "\0",
    "status",
    "eval ",
];

const STATEMENTS: &[&str] = &[
    "a := b.",
    "c :+ [ F.G < #x . #y >, H <! \"s\" !> ].\n",
    "; d := e.\n",
    "#| f := g. |#",
    "%(letter-set (!v ae))\n",
    "r := %suffix (* s) t, status: rule.\n",
    ":begin :instance :status rule. ",
    ":include \"x\".\n",
    "\n",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_read_and_its_problems_lie_within_it(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..40)) {
        let text = pieces.concat();
        let term_error = parse_term(&text, FileId(0), 500).err().map(|error| *error);
        for diagnostic in parse(&text).diagnostics.into_iter().chain(term_error) {
            prop_assert!(text.get(diagnostic.span.unwrap().range()).is_some(), "{diagnostic:?}");
        }
    }

    #[test]
    fn reading_an_edit_gives_what_reading_the_whole_text_gives(
        lines in prop::collection::vec(prop::sample::select(STATEMENTS), 0..12),
        (start, length) in (any::<prop::sample::Index>(), prop::sample::select(&[0, 0, 1, 3, 20][..])),
        insertion in prop_oneof![prop::sample::select(STATEMENTS), prop::sample::select(PIECES)],
    ) {
        let old = lines.concat();
        let start = start.index(old.len() + 1);
        let new = [&old[..start], insertion, &old[old.len().min(start + length)..]].concat();
        let (before, whole) = (parse(&old), parse(&new));
        match reparse(before, &old, &Arc::from(&*new), FileId(0), 500) {
            Some(edited) => prop_assert_eq!(edited, whole),
            None => prop_assert!(!whole.diagnostics.is_empty() || new.contains("t($x)")),
        }
    }
}
