use super::*;
use crate::config::IrregularForm;
use crate::source::{FileId, Span};
use crate::tdl::AffixKind;

const SPAN: Span = Span {
    file: FileId(0),
    start: 0,
    end: 0,
};

/// Rules are written `name stem:form …`, and a name that ends in `-` is a prefix's.
fn morphology(
    rules: &[&'static str],
    config: &MorphologyConfig,
) -> (Morphology<&'static str>, Vec<String>) {
    let affix = |rule: &&'static str| {
        let (name, pairs) = rule.split_once(' ').unwrap();
        let kind = if name.ends_with('-') {
            AffixKind::Prefix
        } else {
            AffixKind::Suffix
        };
        let pairs = pairs.split(' ').filter_map(|pair| pair.split_once(':'));
        let pairs = pairs
            .map(|(stem, form)| (stem.into(), form.into()))
            .collect();
        (
            name,
            Affix {
                kind,
                pairs,
                span: SPAN,
            },
        )
    };
    let affixes: Vec<_> = rules.iter().map(affix).collect();
    let rules = Vec::from_iter(affixes.iter().map(|(name, affix)| SpellingRule {
        id: *name,
        name,
        affix,
    }));
    let sets = [("!t", "GLPT"), ("?v", "ae")].map(|(name, letters)| LetterSet {
        name: name.into(),
        letters: letters.chars().collect(),
        span: SPAN,
    });
    let mut diagnostics = Vec::new();
    let morphology = Morphology::new(&rules, &sets, config, &mut diagnostics);
    (
        morphology,
        diagnostics.into_iter().map(|found| found.message).collect(),
    )
}

fn regular(rules: &[&'static str]) -> Morphology<&'static str> {
    morphology(rules, &MorphologyConfig::default()).0
}

fn analyses(morphology: &Morphology<&str>, stems: &[&str], word: &str) -> Vec<String> {
    let found = morphology.analyse(word, |form| stems.contains(&form), |_, _| true);
    let describe = |analysis: Analysis<&str>| {
        let steps = analysis.rules.iter();
        steps.fold(analysis.stem, |text, (rule, form)| {
            format!("{text} {rule}:{form}")
        })
    };
    found.unwrap().into_iter().map(describe).collect()
}

#[test]
fn every_matching_pair_applies_and_affixes_stack_in_any_order() {
    let english = regular(&["pl *:s !ty:!ties", "un- *:UN"]);
    assert_eq!(
        analyses(&english, &["fly", "flie"], "Flies"),
        ["flie pl:flies", "fly pl:flies"]
    );
    assert_eq!(
        analyses(&english, &["tie"], "unties"),
        ["tie un-:untie pl:unties", "tie pl:ties un-:unties"]
    );
}

#[test]
fn a_variable_is_one_letter_throughout_and_a_wild_card_is_any() {
    let rules = regular(&["past !t:!t!ted", "agent ?v:or", "bang *:\\!t *:?"]);
    assert_eq!(analyses(&rules, &["hop"], "hopped"), ["hop past:hopped"]);
    assert_eq!(analyses(&rules, &["hop", "hot"], "hopted"), [""; 0]);
    assert_eq!(
        analyses(&rules, &["ba", "be", "bi"], "bor"),
        ["ba agent:bor", "be agent:bor"]
    );
    assert_eq!(rules.inflect("bang", "a"), ["a!t", "a?"]);
}

#[test]
fn an_affix_may_be_an_accent() {
    let tones = regular(&["high *:\u{301}n", "low *:\u{323}"]);
    assert_eq!(analyses(&tones, &["ba"], "bán"), ["ba high:bán"]);
    assert_eq!(analyses(&tones, &["bê"], "bệ"), ["bê low:bệ"]);
    assert_eq!(tones.inflect("high", "ba"), ["bán"]);
}

#[test]
fn an_irregular_form_blocks_the_regular_one_only_if_the_grammar_says_so() {
    let line = |rule: &str| IrregularForm {
        form: "oxen".into(),
        rule: rule.into(),
        stem: "ox".into(),
        span: SPAN,
    };
    let mut config = MorphologyConfig {
        irregular_forms: vec![line("pl"), line("plural"), line("plural")],
        ..MorphologyConfig::default()
    };
    let (lenient, warnings) = morphology(&["pl *:es", "stop *:."], &config);
    assert_eq!(
        warnings,
        ["`plural` is not a spelling rule, so its forms are not used"]
    );
    assert_eq!(
        analyses(&lenient, &["ox"], "oxen."),
        ["ox pl:oxen stop:oxen."]
    );
    assert_eq!(analyses(&lenient, &["ox"], "oxes"), ["ox pl:oxes"]);
    assert_eq!(lenient.inflect("pl", "Ox"), ["Oxen"]);
    config.irregular_forms_only = true;
    assert_eq!(
        analyses(&morphology(&["pl *:es"], &config).0, &["ox"], "oxes"),
        [""; 0]
    );
}

#[test]
fn the_most_specific_pair_gives_the_spelling() {
    let english = regular(&["pl *:s !ty:!ties"]);
    assert_eq!(english.inflect("pl", "Lily"), ["Lilies"]);
    assert_eq!(english.inflect("pl", "day"), ["days"]);
}

#[test]
fn rules_that_change_nothing_or_shorten_come_to_an_end() {
    assert_eq!(
        analyses(&regular(&["same a:a"]), &["ba"], "ba"),
        ["ba", "ba same:ba"]
    );
    assert_eq!(
        analyses(&regular(&["drop e:*"]), &["be"], "b"),
        ["be drop:b"]
    );
}

#[test]
fn rules_that_cannot_feed_one_another_are_not_chained() {
    let rules = regular(&["a *:x", "b *:x", "c *:x"]);
    let found = rules.analyse("oxxx", |form| form == "o", |inner, outer| inner < outer);
    assert_eq!(found.unwrap().len(), 1);
    let word = format!("o{}", "x".repeat(19));
    assert!(
        rules
            .analyse(&word, |form| form == "o", |_, _| true)
            .is_err()
    );
    assert_eq!(analyses(&rules, &["p"], &word), [""; 0]);
}

#[test]
fn an_undefined_letter_set_is_reported_once() {
    let (rules, warnings) = morphology(&["pl !q:!qs !qy:!qies *:s"], &MorphologyConfig::default());
    assert_eq!(
        warnings,
        ["`pl` uses the letter set `!q`, which is not defined"]
    );
    assert_eq!(rules.inflect("pl", "owl"), ["owls"]);
}
