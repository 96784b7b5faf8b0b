//! Spelling rules and irregular forms, backwards for parsing and forwards for generation.

mod analyse;
mod pair;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::config::MorphologyConfig;
use crate::source::{Code, Diagnostic, fold, suggest};
use crate::tdl::{Affix, LetterSet};
pub(crate) use analyse::Analysis;
use pair::{Alphabets, Direction, Pair};

/// The most spelling rules on one word, unless the grammar says otherwise.
const DEFAULT_MAX_RULES: usize = 20;

/// A lexical rule that has an affix, under the caller's own number.
#[derive(Clone, Copy)]
pub(crate) struct SpellingRule<'a, R> {
    pub(crate) id: R,
    pub(crate) name: &'a str,
    pub(crate) affix: &'a Affix,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Rule<R> {
    id: R,
    pairs: Vec<Pair>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Irregular {
    form: String,
    /// An index into [`Morphology::rules`].
    rule: usize,
    stem: String,
}

/// All that a grammar says about spelling. `R` is the caller's number for a rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Morphology<R> {
    rules: Vec<Rule<R>>,
    alphabets: Alphabets,
    /// In the order of the table.
    irregulars: Vec<Irregular>,
    /// Indices into `irregulars`, sorted.
    by_form: Vec<usize>,
    by_stem: Vec<usize>,
    irregular_forms_only: bool,
    max_rules: usize,
}

impl<R: Copy + PartialEq> Morphology<R> {
    /// A pair of patterns or an irregular form that has a mistake is reported and left out.
    pub(crate) fn new(
        rules: &[SpellingRule<R>],
        letter_sets: &[LetterSet],
        config: &MorphologyConfig,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let compile = |rule: &SpellingRule<R>| Rule {
            id: rule.id,
            pairs: pairs(rule, letter_sets, diagnostics),
        };
        let compiled = rules.iter().map(compile).collect();
        let irregulars = irregulars(rules, config, diagnostics);
        let sorted_by = |key: fn(&Irregular) -> &str| {
            let mut order: Vec<usize> = (0..irregulars.len()).collect();
            order.sort_by_key(|&at| key(&irregulars[at]));
            order
        };
        Self {
            rules: compiled,
            alphabets: Alphabets::new(letter_sets),
            by_form: sorted_by(|irregular| &irregular.form),
            by_stem: sorted_by(|irregular| &irregular.stem),
            irregulars,
            irregular_forms_only: config.irregular_forms_only,
            max_rules: config.max_spelling_rules.unwrap_or(DEFAULT_MAX_RULES),
        }
    }

    /// The usual spellings of `word` after `rule`: its irregular forms, or else what the most
    /// specific matching pairs make of it. Letters that the rule leaves alone keep their case.
    pub(crate) fn inflect(&self, rule: R, word: &str) -> Vec<String> {
        let Some(index) = self.rules.iter().position(|own| own.id == rule) else {
            return Vec::new();
        };
        let stem = fold(word);
        let mut forms = Vec::from_iter(self.irregular_forms(index, &stem).map(str::to_owned));
        let mut pairs: Vec<&Pair> = self.rules[index].pairs.iter().collect();
        pairs.sort_by_key(|pair| std::cmp::Reverse(pair.specificity()));
        for equals in pairs.chunk_by(|a, b| a.specificity() == b.specificity()) {
            if !forms.is_empty() {
                break;
            }
            for pair in equals {
                pair.rewrite(&stem, Direction::ToForm, &self.alphabets, &mut forms);
            }
        }
        forms
            .iter()
            .map(|form| in_case_of(word, &stem, form))
            .collect()
    }

    /// The irregular forms that keep `word` from being a regular one.
    pub(crate) fn blocking_forms(&self, word: &str) -> Vec<String> {
        let (word, mut stems, mut forms) = (fold(word), Vec::new(), Vec::new());
        for (index, rule) in self.rules.iter().enumerate() {
            for pair in &rule.pairs {
                pair.rewrite(&word, Direction::ToStem, &self.alphabets, &mut stems);
            }
            for stem in stems.drain(..).filter(|_| self.irregular_forms_only) {
                forms.extend(self.irregular_forms(index, &stem).map(str::to_owned));
            }
        }
        forms.retain(|form| *form != word);
        forms.sort_unstable();
        forms.dedup();
        forms
    }

    fn irregular_forms<'a>(&'a self, rule: usize, stem: &'a str) -> impl Iterator<Item = &'a str> {
        let found = self.look_up(&self.by_stem, |irregular| &irregular.stem, stem);
        found
            .filter(move |found| found.rule == rule)
            .map(|found| &*found.form)
    }

    fn look_up<'a>(
        &'a self,
        order: &'a [usize],
        key: fn(&Irregular) -> &str,
        wanted: &'a str,
    ) -> impl Iterator<Item = &'a Irregular> {
        let first = order.partition_point(|&at| key(&self.irregulars[at]) < wanted);
        let rest = order[first..].iter().map(|&at| &self.irregulars[at]);
        rest.take_while(move |irregular| key(irregular) == wanted)
    }

    /// Each rule that can have made `form`, with what it made it from.
    fn undo(&self, form: &str) -> Vec<(usize, String)> {
        let irregular = self.look_up(&self.by_form, |irregular| &irregular.form, form);
        let mut undone = Vec::from_iter(irregular.map(|found| (found.rule, found.stem.clone())));
        let mut stems = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            for pair in &rule.pairs {
                pair.rewrite(form, Direction::ToStem, &self.alphabets, &mut stems);
            }
            let is_blocked = |stem: &str| {
                self.irregular_forms_only && self.irregular_forms(index, stem).next().is_some()
            };
            let allowed = stems.drain(..).filter(|stem| !is_blocked(stem));
            undone.extend(allowed.map(|stem| (index, stem)));
        }
        undone.sort_unstable();
        undone.dedup();
        undone
    }
}

/// `form`, with the letters that it has from `stem` written as they are in `word`.
fn in_case_of(word: &str, stem: &str, form: &str) -> String {
    if let Some((before, after)) = form.split_once(stem) {
        return [before, word, after].concat();
    }
    let shared = stem
        .chars()
        .zip(form.chars())
        .take_while(|(a, b)| a == b)
        .count();
    word.chars()
        .take(shared)
        .chain(form.chars().skip(shared))
        .collect()
}

fn pairs<R>(
    rule: &SpellingRule<R>,
    letter_sets: &[LetterSet],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let mut undefined = Vec::new();
    for patterns in &rule.affix.pairs {
        match Pair::new(rule.affix.kind, patterns, letter_sets) {
            Ok(pair) => pairs.push(pair),
            Err(name) if undefined.contains(&name) => {}
            Err(name) => undefined.push(name),
        }
    }
    diagnostics.extend(undefined.iter().map(|name| {
        let message = format!(
            "`{}` uses the letter set `{name}`, which is not defined",
            rule.name
        );
        Diagnostic::warning(Code::UndefinedLetterSet, message)
            .at(rule.affix.span)
            .note(format!(
                "define it, as in `%(letter-set ({name} aeiou))`, or write `\\!` for a plain `!`"
            ))
    }));
    pairs
}

/// A rule that the table names in vain is reported once.
fn irregulars<R>(
    rules: &[SpellingRule<R>],
    config: &MorphologyConfig,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Irregular> {
    let mut irregulars = Vec::new();
    let mut unknown = Vec::new();
    for line in &config.irregular_forms {
        if let Some(rule) = rules.iter().position(|rule| rule.name == line.rule) {
            let (form, stem) = (line.form.clone(), line.stem.clone());
            irregulars.push(Irregular { form, rule, stem });
        } else if !unknown.contains(&&line.rule) {
            unknown.push(&line.rule);
            let message = format!(
                "`{}` is not a spelling rule, so its forms are not used",
                line.rule
            );
            let warning = Diagnostic::warning(Code::IrregularForm, message).at(line.span);
            let names = rules.iter().map(|rule| rule.name);
            diagnostics.push(warning.did_you_mean(suggest(&line.rule, names)));
        }
    }
    irregulars
}
