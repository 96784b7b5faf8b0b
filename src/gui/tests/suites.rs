use super::*;
use crate::parse::{ParseOptions, Parser};
use crate::profile::{Destination, Parsing, Runner, Shard, Suite};
use crate::source::{Cancel, Disk};

const OBJECT: &str = "[ CAT v, AGR #agr ], [ CAT np ]";
const BROKEN: &str = "[ CAT v, AGR #agr ], [ CAT det ]";

#[test]
fn a_broken_rule_loses_items_and_undoing_it_brings_them_back() {
    let mut user = User::opens("tutorial", "we swim");
    user.clicks("Suite tab");
    user.reads("6 of 6");
    user.saves("rules.tdl", |text| text.replace(OBJECT, BROKEN));
    user.waits_for("2 lost");
    user.reads("4 of 6, was 100.0%");
    user.clicks("5 it sees the whales 1 → 0 lost");
    user.reads("verb-phrase-rule");
    assert!(user.shows(Tab::WhyNot));
    user.saves("rules.tdl", |text| text.replace(BROKEN, OBJECT));
    user.waits_until("it is told", |user| user.sees("Suite: 2 gained"));
    user.clicks("Suite tab");
    user.clicks("6 the whales see this otter 0 → 1 gained");
    user.reads("Reading 1 of 1");
}

#[test]
fn a_saved_suite_is_run_again_and_a_wrong_path_is_told() {
    let mut user = User::opens("tutorial", "");
    user.clicks("Suite tab");
    user.saves("suite.txt", |text| text + "*we swim\n");
    user.waits_for("*we swim 1 overgenerates");
    user.clicks("Suite to run");
    user.clicks("Another suite");
    user.enters("absent.txt");
    user.reads("Cannot read absent.txt");
    assert!(!user.sees("Coverage"));
}

#[test]
fn a_suite_is_compared_with_a_gold_profile() {
    let mut user = User::opens("tutorial", "");
    let grammar = crate::grammar::testing::bundled("tutorial");
    let parsing = Parsing {
        parser: Parser::new(&grammar, ParseOptions::default()),
        results: 5,
        tokens: false,
    };
    let runner = Runner {
        processor: &parsing,
        cancel: &Cancel::default(),
        progress: &|_, _| (),
    };
    let suite = Suite::read(&Disk, &user.file("suite.txt")).unwrap();
    let out = Destination::new(&user.file("gold"), false).unwrap();
    runner.record(&suite, Shard::WHOLE, &out).unwrap();
    user.clicks("Suite tab");
    user.saves("rules.tdl", |text| text.replace(OBJECT, BROKEN));
    user.waits_for("2 lost");
    user.saves("rules.tdl", |text| text + "; A comment\n");
    user.waits_for("No difference");
    user.clicks("Compare with");
    user.clicks("gold");
    user.reads("2 lost");
    user.reads("4 of 6, gold 100.0%");
}
