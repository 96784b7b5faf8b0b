//! The bundled grammars, held to their own suites.

use std::sync::Arc;

use super::*;
use crate::grammar::Grammar;
use crate::grammar::testing::bundled;
use crate::parse::{ParseOptions, Parser};
use crate::source::{Cancel, Disk};

fn run(grammar: &Grammar, suite: Suite) -> Profile {
    let parsing = Parsing {
        parser: Parser::new(grammar, ParseOptions::default()),
        results: 2,
        tokens: false,
    };
    let runner = Runner {
        processor: &parsing,
        cancel: &Cancel::default(),
        progress: &|_, _| (),
    };
    runner.run(&Arc::new(suite)).unwrap()
}

#[test]
fn each_example_compiles_in_silence_and_agrees_with_its_suite() {
    for name in ["english", "tutorial"] {
        let grammar = bundled(name);
        assert_eq!(
            Vec::from_iter(grammar.diagnostics().iter().map(|found| &found.message)),
            [""; 0]
        );
        let [path] = find_suites(&Disk, grammar.entry()).try_into().unwrap();
        let profile = run(&grammar, Suite::read(&Disk, &path).unwrap());
        let is_wrong = |(item, outcome): &(&Item, &Outcome)| {
            outcome.parses() != (item.judgement == Judgement::Grammatical)
        };
        assert_eq!(
            Vec::from_iter(
                profile
                    .entries()
                    .filter(is_wrong)
                    .map(|(item, _)| &item.input)
            ),
            [""; 0]
        );
    }
}

#[test]
fn english_is_ambiguous_only_where_the_meanings_differ() {
    let text = "the dog chases the cats\nthe big dog in the park is very happy\nI saw the man with the telescope
        I saw the man on the hill with the telescope\nthe zebra sleeps";
    let profile = run(&bundled("english"), Suite::from_text(text));
    let counts = profile.entries().map(|(_, outcome)| {
        (
            outcome.readings,
            outcome.results.len(),
            outcome.error.as_deref(),
        )
    });
    let expected = [
        (1, 1, None),
        (1, 1, None),
        (2, 2, None),
        (5, 2, None),
        (0, 0, Some("unknown word `zebra`")),
    ];
    assert_eq!(
        Vec::from_iter(counts),
        expected.map(|(readings, kept, error)| (Some(readings), kept, error))
    );
}
