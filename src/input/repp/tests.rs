use proptest::prelude::*;

use crate::config::{ReppFiles, TokenConfig};
use crate::input::Tokenizer;
use crate::source::Sources;

/// A tokeniser from `main`, with the module `on` switched on and `off` not. `→` stands for a tab.
fn tokenizer(main: &str) -> (Tokenizer, Vec<String>) {
    let mut sources = Sources::default();
    let mut add =
        |name: &str, text: &str| (name.to_owned(), sources.add(name, text.replace('→', "\t")));
    let main = add("main", main);
    let files = ReppFiles {
        main: main.1,
        modules: vec![add("on", "!1→one"), add("off", "!2→two")],
        active: vec!["on".into()],
        includes: vec![add("more.rpp", "!3→three"), main],
    };
    let config = TokenConfig {
        repp: Some(files),
        ..TokenConfig::default()
    };
    let mut diagnostics = Vec::new();
    let tokenizer = Tokenizer::new(&config, &sources, &mut diagnostics);
    let describe = |found: &crate::source::Diagnostic| {
        format!(
            "{}: {}",
            sources.location(found.span.unwrap()).line,
            found.message
        )
    };
    (tokenizer, diagnostics.iter().map(describe).collect())
}

fn tokens(rules: &str, sentence: &str) -> String {
    let (tokenizer, mistakes) = tokenizer(rules);
    assert_eq!(mistakes, [""; 0]);
    match tokenizer.tokenize(sentence, None) {
        Ok(tokens) => {
            let shown = tokens
                .iter()
                .map(|t| format!("{}<{}:{}>", t.form, t.from, t.to));
            shown.collect::<Vec<_>>().join(" ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn with_no_rules_tokens_are_split_at_blanks() {
    let tokens = Tokenizer::default()
        .tokenize(" e\u{301}l  canta.\r", None)
        .unwrap();
    let found: Vec<_> = tokens.iter().map(|t| (&*t.form, t.from, t.to)).collect();
    assert_eq!(found, [("él", 1, 4), ("canta.", 6, 12)]);
}

#[test]
fn offsets_survive_rewriting() {
    let rules = ":[ ]+\n!^(.+)$→ \\1 \n!&amp;→&\n!(wo)n't→will n't\n!(x)?(\\.) →\\1 \\2";
    assert_eq!(tokens(rules, "a &amp; b."), "a<0:1> &<2:7> b<8:9> .<9:10>");
    assert_eq!(tokens(rules, "I won't"), "I<0:1> will<2:7> n't<2:7>");
}

#[test]
fn a_numbered_group_runs_until_nothing_changes() {
    let rules = ">1\n#1\n!([^ ])([),])( |$)→\\1 \\2\\3\n#";
    assert_eq!(tokens(rules, "a),"), "a<0:1> )<1:2> ,<2:3>");
}

#[test]
fn only_active_modules_run_and_files_are_included() {
    assert_eq!(
        tokens(">on\n>off\n>absent\n<more.rpp", "1 2 3"),
        "one<0:1> 2<2:3> three<4:5>"
    );
}

#[test]
fn masked_text_is_not_rewritten() {
    assert_eq!(
        tokens("=\\w+-\\w+@\\w+\n!-→ - ", "a-b a-b@c"),
        "a<0:1> -<1:2> b<2:3> a-b@c<4:9>"
    );
}

#[test]
fn the_trace_lists_the_rules_that_changed_something() {
    let mut trace = Vec::new();
    tokenizer("!a→b\n!x→y\n!b→c")
        .0
        .tokenize("a", Some(&mut trace))
        .unwrap();
    let steps: Vec<_> = trace
        .iter()
        .map(|step| (&*step.rule, &*step.result))
        .collect();
    assert_eq!(steps, [("!a → b", "b"), ("!b → c", "c")]);
}

#[test]
fn rules_that_never_stop_are_named() {
    assert_eq!(
        tokens("#1\n!a→aa\n#\n>1", "a"),
        "the tokeniser's rule `!a → aa` makes the sentence grow without end"
    );
    assert_eq!(
        tokens("#1\n>1\n#\n>1", "a"),
        "the tokeniser's group `#1` never comes to an end"
    );
}

#[test]
fn each_mistake_is_reported_at_its_line() {
    assert_eq!(
        tokenizer("!([a→b\n!a b\n!a→\\1\n#\n<main\n>2\n#1").1,
        [
            "1: `([a` is not a valid pattern: a `[` is never closed",
            "2: a rewrite rule needs a tab between its pattern and its replacement",
            "3: the pattern has no group for `\\1`",
            "4: this `#` closes no group",
            "5: `main` includes itself",
            "7: this group is never closed by a line with only `#`",
            "6: this file has no group `#2`",
        ]
    );
}

proptest! {
    #![proptest_config(crate::hierarchy::tests::seeded(500))]

    #[test]
    fn any_rules_give_tokens_within_the_sentence_or_an_error(
        rules in r"(([!=:](a|é|\(\.\)|\(\?=a\)|[ *+|^$(\[\\]){0,3}(→(a|é| |\\[012]){0,3})?|[#>][12]?|<main)\n){0,6}",
        sentence in "[aé \u{301}]{0,6}",
    ) {
        let length = sentence.chars().count() as u32;
        let tokens = tokenizer(&rules).0.tokenize(&sentence, None).unwrap_or_default();
        prop_assert!(tokens.iter().all(|t| t.from <= t.to && t.to <= length && !t.form.is_empty()));
    }
}
