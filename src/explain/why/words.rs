//! Words that the lexicon lacks, and the stems and affixes of those that it has.

use crate::config::Status;
use crate::grammar::{Grammar, InstanceId, RuleId};
use crate::input::Analysis;
use crate::parse::{Chart, EdgeId, Origin, Parse, ParseError};
use crate::source::fold;
use crate::tfs::Unifier;

const SUGGESTIONS: usize = 3;
/// The lexicon is searched for so many of a sentence's unknown words.
const WORDS_HELPED: usize = 12;
/// The stems whose inflected forms are compared with an unknown word.
const NEAR_STEMS: usize = 12;
/// The ways to take one word apart that are looked into.
const ANALYSES: usize = 64;

/// A word that no entry fits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UnknownWord {
    pub(crate) form: String,
    /// Forms that the grammar has, the nearest first.
    pub(crate) near: Vec<String>,
    /// It is spelt regularly, and the forms in `near` are the irregular ones in its place.
    pub(crate) is_blocked: bool,
    /// An entry with this very stem. It has an error, more words, or demands on its token.
    pub(crate) entry: Option<InstanceId>,
}

/// An entry, and the affixes that would make it a word of the sentence.
pub(super) struct Stem {
    pub(super) entry: InstanceId,
    pub(super) edge: Option<EdgeId>,
    pub(super) span: (usize, usize),
    /// From the stem outwards.
    pub(super) affixes: Vec<RuleId>,
}

/// For each position, whether a phrase could be built on something there.
pub(super) fn usable_positions(chart: &Chart) -> Vec<bool> {
    let mut usable = vec![false; chart.length];
    for edge in chart.live().map(|id| chart.edge(id)) {
        usable[edge.start..edge.end].fill(true);
    }
    usable
}

/// The ways to take a word apart, even with affixes in an order that cannot unify.
fn analyses(
    grammar: &Grammar,
    word: &str,
    is_stem: impl Fn(&str) -> bool,
) -> Vec<Analysis<RuleId>> {
    let morphology = &grammar.pipeline().morphology;
    let all = morphology
        .analyse(word, &is_stem, |_, _| true)
        .or_else(|_| {
            let may_stack = |inner, outer| grammar.filters().may_stack(inner, outer);
            morphology.analyse(word, &is_stem, may_stack)
        });
    let mut all = all.unwrap_or_default();
    all.sort_by_key(|analysis| analysis.rules.len());
    all.truncate(ANALYSES);
    all
}

pub(super) fn inflected_stems(grammar: &Grammar, chart: &Chart) -> Vec<Stem> {
    let usable = usable_positions(chart);
    let mut stems = Vec::new();
    for (number, token) in chart.tokens.iter().enumerate() {
        let is_stem = |stem: &str| grammar.entries_ending_in(stem).next().is_some();
        let is_stuck = usable[token.start..token.end].contains(&false);
        let found = match chart.preparation.analyses.get(number) {
            Some(found) if !is_stuck => found.iter().take(ANALYSES).cloned().collect(),
            _ => analyses(grammar, &token.form, is_stem),
        };
        for analysis in found.iter().filter(|found| !found.rules.is_empty()) {
            for entry in grammar.entries_ending_in(&analysis.stem) {
                let edge = entry_edge(chart, entry, number);
                if edge.is_some() || is_stuck && grammar.spelling(entry).len() == 1 {
                    let affixes = analysis.rules.iter().map(|(rule, _)| *rule).collect();
                    let span = (token.start, token.end);
                    stems.push(Stem {
                        entry,
                        edge,
                        span,
                        affixes,
                    });
                }
            }
        }
    }
    stems
}

fn entry_edge(chart: &Chart, wanted: InstanceId, token: usize) -> Option<EdgeId> {
    let mut entries = chart.ids().map_while(|id| match &chart.edge(id).origin {
        Origin::Entry { entry, tokens } => Some((id, *entry, tokens.last())),
        Origin::Rule { .. } => None,
    });
    let found = entries.find(|&(_, entry, last)| entry == wanted && last == Some(&token));
    found.map(|(id, ..)| id)
}

/// The parser's unknown words, less those that are a stem with affixes in some order, and
/// with the regular forms that an irregular one blocks.
pub(super) fn unknown(grammar: &Grammar, parse: &Parse) -> Vec<UnknownWord> {
    let chart = &parse.chart;
    let reported = match &parse.error {
        Some(ParseError::UnknownWords(forms)) => &forms[..],
        Some(_) => return Vec::new(),
        None => &[],
    };
    let (usable, stems) = (usable_positions(chart), inflected_stems(grammar, chart));
    let mut words: Vec<UnknownWord> = Vec::new();
    for token in &chart.tokens {
        let (form, span) = (&token.form, (token.start, token.end));
        if !usable[span.0..span.1].contains(&false) || words.iter().any(|word| word.form == *form) {
            continue;
        }
        let near = grammar.pipeline().morphology.blocking_forms(form);
        if !near.is_empty() {
            words.push(UnknownWord {
                form: form.clone(),
                near,
                is_blocked: true,
                entry: None,
            });
        } else if reported.contains(form) && stems.iter().all(|stem| stem.span != span) {
            words.push(UnknownWord::new(grammar, form, words.len() < WORDS_HELPED));
        }
    }
    words
}

impl UnknownWord {
    fn new(grammar: &Grammar, form: &str, with_help: bool) -> Self {
        let word = fold(form);
        let stripped = analyses(grammar, &word, |_| true);
        let mut stems: Vec<&str> = stripped.iter().map(|found| &*found.stem).collect();
        stems.insert(0, &word);
        stems.dedup();
        stems.truncate(4);
        Self {
            form: form.into(),
            near: Vec::from_iter(
                with_help
                    .then(|| near_forms(grammar, &word, &stems))
                    .into_iter()
                    .flatten(),
            ),
            is_blocked: false,
            entry: with_help.then(|| entry_spelt(grammar, &stems)).flatten(),
        }
    }
}

/// An entry that has one of `stems` among its words, or among its strings if it is broken.
fn entry_spelt(grammar: &Grammar, stems: &[&str]) -> Option<InstanceId> {
    let is_stem = |text: &str| stems.contains(&&*fold(text));
    let entries = (grammar.instances()).filter(|(_, one)| one.status == Status::LexEntry);
    let spelt = entries.filter(|&(id, entry)| match entry.sound {
        true => grammar.spelling(id).any(|word| fold(word) == stems[0]),
        false => {
            let written = grammar.sources().excerpt(entry.definition.span);
            written.split('"').skip(1).step_by(2).any(is_stem)
        }
    });
    spelt.min_by_key(|(_, entry)| entry.sound).map(|(id, _)| id)
}

/// The forms nearest to `word`, among those of the entries whose stems are near to `stems`.
fn near_forms(grammar: &Grammar, word: &str, stems: &[&str]) -> Vec<String> {
    let tolerance = |text: &str| (text.chars().count() / 3).clamp(1, 3);
    let distance = |stem: &str| {
        let is_inside = word.contains(stem) && 2 * stem.len() > word.len();
        let comparable = stems
            .iter()
            .filter(|own| own.len().abs_diff(stem.len()) <= 3);
        let near = comparable.map(|own| (strsim::osa_distance(own, stem), tolerance(own)));
        let near = near.filter_map(|(distance, most)| (distance <= most).then_some(distance));
        near.chain(is_inside.then_some(1)).min()
    };
    let entries = grammar.with_status(Status::LexEntry);
    let mut near: Vec<_> = (entries.filter(|&entry| grammar.spelling(entry).len() == 1))
        .filter_map(|entry| {
            let stem = grammar.spelling(entry).next()?;
            Some((distance(&fold(stem))?, stem, entry))
        })
        .collect();
    near.sort_unstable();
    let mut forms = Vec::new();
    for &(stem_distance, stem, entry) in near.iter().take(NEAR_STEMS) {
        for form in inflections(grammar, entry, stem)
            .into_iter()
            .chain([stem.into()])
        {
            let distance = strsim::osa_distance(word, &fold(&form));
            let most = tolerance(word) + usize::from(word.contains(&*fold(stem)));
            if (1..=most).contains(&distance) && distance < word.chars().count() {
                forms.push((distance + stem_distance, form));
            }
        }
    }
    forms.sort_unstable();
    let mut suggestions = Vec::new();
    for (_, form) in forms {
        if suggestions.len() < SUGGESTIONS && !suggestions.contains(&form) {
            suggestions.push(form);
        }
    }
    suggestions
}

/// The forms that an entry has with one affix.
fn inflections(grammar: &Grammar, entry: InstanceId, stem: &str) -> Vec<String> {
    let mut unifier = Unifier::new(grammar.types());
    let Some(entry) = grammar.structure_with(entry, &mut unifier) else {
        return Vec::new();
    };
    let applicable = grammar.rule_ids().filter(|&id| {
        let rule = grammar.rule(id);
        rule.spelling
            && unifier
                .unify_at(&rule.tfs, &rule.daughters[0], entry)
                .is_ok()
    });
    let morphology = &grammar.pipeline().morphology;
    applicable
        .flat_map(|rule| morphology.inflect(rule, stem))
        .collect()
}
