//! From text to tokens, and from tokens to the lexical entries that they may be.

use smallvec::SmallVec;

use super::chart::Chart;
use super::limits::{Budget, ParseError};
use super::{Input, Parser};
use crate::grammar::{InstanceId, RuleId};
use crate::hierarchy::TypeId;
use crate::input::{Analysis, Token};
use crate::source::fold;
use crate::tfs::{Restrictor, Tfs, Unifier};

/// The spelling rules that must apply to a stem, from the inside out, each with its result.
pub(super) type Affixes = Vec<(RuleId, TypeId)>;

/// An entry that fits some tokens.
pub(super) struct Match {
    pub(super) entry: InstanceId,
    pub(super) tokens: SmallVec<[usize; 2]>,
    pub(super) tfs: Tfs,
    /// The ways in which the last token is spelt from the entry, in order. One may be empty.
    pub(super) spellings: Vec<Affixes>,
}

impl Parser<'_> {
    /// Fills in the chart's tokens.
    pub(super) fn tokenize(
        &self,
        input: Input,
        chart: &mut Chart,
        budget: &Budget,
        unifier: &mut Unifier,
    ) -> Result<(), ParseError> {
        let pipeline = self.grammar.pipeline();
        let inspect = self.options.inspect;
        chart.tokens = match input {
            Input::Text(text) => pipeline
                .tokenizer
                .tokenize(text, inspect.then_some(&mut chart.preparation.rewrites))?,
            Input::Tokens(tokens) => tokens,
        };
        let (count, limit) = (chart.tokens.len(), budget.limits.tokens);
        if count > limit {
            chart.tokens.clear();
            return Err(ParseError::Tokens { count, limit });
        }
        if inspect {
            chart.preparation.tokens = chart.tokens.clone();
        }
        chart.length = last_vertex(&chart.tokens);
        let Some(shape) = &pipeline.token_shape else {
            return Ok(());
        };
        let items: Result<Vec<_>, _> = (chart.tokens.iter())
            .map(|token| shape.item(token, unifier, &mut chart.strings))
            .collect();
        let lattice = pipeline
            .token_mapping
            .apply(items?, unifier, &mut chart.strings)?;
        let items = lattice.items();
        let token = |item| shape.token(item, unifier.types(), &chart.strings);
        chart.tokens = items.iter().map(token).collect();
        chart.token_structures = items.into_iter().map(|item| item.tfs).collect();
        chart.length = last_vertex(&chart.tokens);
        chart.preparation.token_mapping = inspect.then(|| lattice.into());
        Ok(())
    }

    /// The entries that end with token number `last`.
    pub(super) fn look_up(
        &self,
        last: usize,
        chart: &mut Chart,
        unifier: &mut Unifier,
    ) -> Result<Vec<Match>, ParseError> {
        let grammar = self.grammar;
        let form = chart.tokens[last].form.clone();
        let mut matches = Vec::new();
        let analyses = self.analyse(&form, |stem| {
            grammar.entries_ending_in(stem).next().is_some()
        })?;
        for same_stem in analyses.chunk_by(|a, b| a.stem == b.stem) {
            let spellings = spellings(same_stem, chart);
            for entry in grammar.entries_ending_in(&same_stem[0].stem) {
                let words: Vec<&str> = grammar.spelling(entry).collect();
                for tokens in rows_of_tokens(&chart.tokens, &words[..words.len() - 1], last) {
                    if let Some(tfs) = self.with_tokens(entry, &tokens, chart, unifier) {
                        let spellings = spellings.clone();
                        matches.push(Match {
                            entry,
                            tokens,
                            tfs,
                            spellings,
                        });
                    }
                }
            }
        }
        if self.options.inspect {
            chart.preparation.analyses.push(analyses);
        }
        let mut any_stem = None;
        for &entry in &self.generics {
            let tokens = SmallVec::from_slice(&[last]);
            if let Some(tfs) = self.with_tokens(entry, &tokens, chart, unifier) {
                if any_stem.is_none() {
                    any_stem = Some(spellings(&self.analyse(&form, |_| true)?, chart));
                }
                let spellings = any_stem.clone().unwrap_or_default();
                matches.push(Match {
                    entry,
                    tokens,
                    tfs,
                    spellings,
                });
            }
        }
        Ok(matches)
    }

    /// A word for the forest, less its numerals. Most are its tokens' character offsets, which
    /// would tell apart structures that are otherwise equal. Unpacking has them again.
    pub(super) fn without_offsets(&self, word: Tfs, chart: &Chart) -> Tfs {
        let (types, string) = (self.grammar.types(), self.grammar.hierarchy().string_type());
        if !self.options.packing
            || chart.token_structures.is_empty()
            || !types.appropriate(string).is_empty()
        {
            return word;
        }
        let is_number =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        word.map_strings(|own| {
            if chart.strings.text(own).is_some_and(is_number) {
                string
            } else {
                own
            }
        })
    }

    /// In the order of their stems.
    fn analyse(
        &self,
        form: &str,
        is_stem: impl Fn(&str) -> bool,
    ) -> Result<Vec<Analysis<RuleId>>, ParseError> {
        let may_stack = |inner, outer| self.filters.may_stack(inner, outer);
        let mut analyses = self
            .grammar
            .pipeline()
            .morphology
            .analyse(form, is_stem, may_stack)?;
        analyses.sort_by(|a, b| a.stem.cmp(&b.stem));
        Ok(analyses)
    }

    /// An entry's structure, with those of its tokens where the grammar wants them.
    fn with_tokens(
        &self,
        entry: InstanceId,
        tokens: &[usize],
        chart: &Chart,
        unifier: &mut Unifier,
    ) -> Option<Tfs> {
        let entry = self.grammar.structure_with(entry, unifier)?;
        if chart.token_structures.is_empty() {
            return Some(entry.clone());
        }
        let lists = self.grammar.pipeline().extractor.geometry.lists;
        let mut unification = unifier.begin();
        let root = unification.mount(entry);
        let places: SmallVec<[_; 4]> = (tokens.iter())
            .map(|&token| unification.mount(&chart.token_structures[token]))
            .collect();
        let [all, last] =
            (self.token_paths.each_ref()).map(|path| unification.follow(root, path.as_ref()?));
        if let Some(all) = all {
            let null = self.grammar.notation().null_type;
            lists.fill(&mut unification, all, &places, null).ok()?;
        }
        if let Some(last) = last {
            unification.unify(last, *places.last()?).ok()?;
        }
        unification.copy(root, &Restrictor::NONE).ok()
    }
}

fn last_vertex(tokens: &[Token]) -> usize {
    tokens.iter().map(|token| token.end).max().unwrap_or(0)
}

/// Two analyses with the same rules would give the same tree, and count once.
fn spellings(analyses: &[Analysis<RuleId>], chart: &mut Chart) -> Vec<Affixes> {
    let mut all: Vec<Affixes> = (analyses.iter())
        .map(|analysis| {
            (analysis
                .rules
                .iter()
                .map(|(rule, form)| (*rule, chart.strings.intern(form))))
            .collect()
        })
        .collect();
    let rules = |affixes: &Affixes| affixes.iter().map(|affix| affix.0).collect::<Vec<_>>();
    all.sort_by_cached_key(rules);
    all.dedup_by_key(|affixes| rules(affixes));
    all
}

/// The rows of adjacent tokens that are `words` and then token number `last`.
fn rows_of_tokens(tokens: &[Token], words: &[&str], last: usize) -> Vec<SmallVec<[usize; 2]>> {
    let mut rows: Vec<SmallVec<[usize; 2]>> = vec![SmallVec::from_slice(&[last])];
    for word in words.iter().rev() {
        let mut longer = Vec::new();
        for row in &rows {
            let fits = |token: &Token| {
                token.end == tokens[row[0]].start && fold(&token.form) == fold(word)
            };
            for before in (0..tokens.len()).filter(|&at| fits(&tokens[at])) {
                longer.push([before].iter().chain(row).copied().collect());
            }
        }
        rows = longer;
    }
    rows
}

/// The tokens that stand between the vertices that no entry bridges.
pub(super) fn unknown_words(chart: &Chart, known: &[(usize, usize)]) -> Vec<String> {
    let mut covered = vec![false; chart.length];
    known
        .iter()
        .for_each(|&(start, end)| covered[start..end].fill(true));
    let mut reached = vec![false; chart.length + 1];
    reached[0] = true;
    let mut spans = known.to_vec();
    spans.sort_unstable();
    spans
        .into_iter()
        .for_each(|(start, end)| reached[end] |= reached[start]);
    if reached[chart.length] {
        return Vec::new();
    }
    let mut words: Vec<String> = Vec::new();
    for token in &chart.tokens {
        if covered[token.start..token.end].contains(&false) && !words.contains(&token.form) {
            words.push(token.form.clone());
        }
    }
    words
}
