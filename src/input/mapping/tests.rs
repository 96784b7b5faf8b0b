use super::*;
use crate::config::Status;
use crate::grammar::testing::{LISTS, from_files};
use crate::input::Tokenizer;

const TYPES: &str = "class := *top*. plain := class. name := class.
    token := *top* & [ +FORM string, +CLASS class, +FROM string, +TO string, +ID diff-list ].
    rule := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string, +JUMP string ].";

/// The lattice that `rules` make of `sentence`, or else the first mistake.
fn mapped(rules: &str, sentence: &str) -> String {
    let top = format!(
        ":begin :type.\n{LISTS}{TYPES}\n:end :type.\n\
         :begin :instance :status token-mapping-rule.\n{rules}\n:end :instance.\n"
    );
    let grammar = from_files(&[
        ("config.tdl", "grammar-top := \"top.tdl\"."),
        ("top.tdl", &top),
    ]);
    let (types, config) = (grammar.types(), grammar.config());
    let rules = grammar.with_status(Status::TokenMappingRule).map(|id| {
        let rule = grammar.instance(id);
        (
            &*rule.name,
            rule.definition.name_span,
            grammar.structure(id).unwrap(),
        )
    });
    let mut diagnostics = Vec::new();
    let mapping = Mapping::new(rules, types, grammar.strings(), config, &mut diagnostics);
    if let Some(mistake) = diagnostics.first() {
        return mistake.message.clone();
    }
    let shape = TokenShape::new(types, config, grammar.notation().null_type).unwrap();
    let (mut unifier, mut strings) = (Unifier::new(types), Strings::extending(grammar.strings()));
    let tokens = Tokenizer::default().tokenize(sentence, None).unwrap();
    let items = tokens
        .iter()
        .map(|token| shape.item(token, &mut unifier, &mut strings).unwrap());
    match mapping.apply(items.collect(), &mut unifier, &mut strings) {
        Ok(lattice) => {
            let tokens = lattice
                .items()
                .into_iter()
                .map(|item| shape.token(&item, types, &strings));
            let shown = tokens.map(|token| format!("{}-{}:{}", token.start, token.end, token.form));
            shown.collect::<Vec<_>>().join(" ")
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn neighbours_are_joined_for_as_long_as_the_rule_matches() {
    let join = r#"join := rule & [ +INPUT < [ +FORM ^(.+)-$ ], [ +FORM ^(.+)$ ] >,
        +OUTPUT < [ +FORM "${I1:+FORM:1}${uc(I2:+FORM:1)}" ] >, +POSITION "I1<I2, O1@I1, O1@I2" ]."#;
    assert_eq!(mapped(join, "x a- b- c y"), "0-1:x 1-2:aBC 2-3:y");
}

#[test]
fn a_split_puts_new_vertices_beside_the_token_that_is_kept() {
    let split = r#"split := rule & [ +CONTEXT < [ +FORM ^(.)(.)(.)$ ] >,
        +OUTPUT < [ +FORM "${C1:+FORM:1}" ], [ +FORM "${C1:+FORM:2}" ], [ +FORM "${C1:+FORM:3}" ] >,
        +POSITION "O1<O2<O3, C1@O1, C1@O2, C1@O3" ]."#;
    assert_eq!(mapped(split, "abc d"), "0-1:a 0-3:abc 1-2:b 2-3:c 3-4:d");
}

#[test]
fn a_pattern_must_match_the_whole_string() {
    let drop = "drop := rule & [ +INPUT < [ +FORM ^um|er$ ] > ].";
    assert_eq!(mapped(drop, "um summer umber"), "0-1:summer 1-2:umber");
}

#[test]
fn positions_and_types_choose_the_items() {
    let rules = r#"first := rule & [ +INPUT < [ +FORM #form ] >,
            +OUTPUT < [ +FORM #form, +CLASS plain ] >, +POSITION "^<I1" ].
        later := rule & [ +CONTEXT < [ +FORM "a" ] >, +INPUT < [ +FORM "b" ] >,
            +OUTPUT < [ +FORM "B" ] >, +POSITION "I1>>C1" ].
        names := rule & [ +INPUT < [ +FORM "b", +CLASS name ] >, +OUTPUT < [ +FORM "?" ] > ]."#;
    assert_eq!(mapped(rules, "b b a c b"), "0-1:b 1-2:? 2-3:a 3-4:c 4-5:B");
}

#[test]
fn a_rule_that_has_fired_can_jump_back() {
    let rules = r#"one := rule & [ +INPUT < [ +FORM "b" ] >, +OUTPUT < [ +FORM "c" ] > ].
        two := rule & [ +INPUT < [ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ] >, +JUMP "one" ]."#;
    assert_eq!(mapped(rules, "a"), "0-1:c");
}

#[test]
fn a_rule_that_feeds_itself_is_named() {
    for output in ["${I1:+FORM:1}x", "${I1:+FORM:1}${I1:+FORM:1}"] {
        let grow = format!(
            "grow := rule & [ +INPUT < [ +FORM ^(.+)$ ] >, +OUTPUT < [ +FORM \"{output}\" ] > ]."
        );
        assert_eq!(
            mapped(&grow, "a"),
            "the mapping rule `grow` never comes to an end"
        );
    }
}

#[test]
fn mistakes_in_rules_are_explained() {
    let mistake = |more: &str| mapped(&format!("r := rule & [ +INPUT < token >, {more} ]."), "a");
    assert_eq!(
        mistake("+POSITION \"I1<I2\""),
        "in `r`, `I2` is none of the rule's input, context and output items"
    );
    assert_eq!(
        mistake("+OUTPUT < [ +FORM \"${I1:+FORM:1}\" ] >"),
        "in `r`, `I1` has no regular expression at `+FORM`"
    );
    assert_eq!(
        mistake("+CONTEXT < [ +FORM ^[a$ ] >"),
        "in `r`, `^[a$` is not a valid pattern: a `[` is never closed"
    );
}

#[test]
fn a_rule_that_gives_its_input_back_adds_its_other_output_once() {
    let twin = r#"twin := rule & [ +INPUT < #token & [ +FORM "a" ] >,
        +OUTPUT < #token, [ +FORM "b" ] >, +POSITION "O1@I1, O2@I1" ]."#;
    assert_eq!(mapped(twin, "a c"), "0-1:a 0-1:b 1-2:c");
}
