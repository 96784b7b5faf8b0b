//! Generation: from an MRS to the sentences that express it.
//!
//! Entries and rules are laid over the input's relations (`index`, `goal`, `words`, `rules`,
//! `triggers`), a packed chart is built from them (`forest`), and its derivations are rebuilt and
//! checked against the input (`unpack`, `run`). If none passes, `diagnosis` says why.

mod chart;
mod coverage;
mod diagnosis;
mod error;
mod forest;
mod goal;
mod index;
mod realisation;
mod rules;
mod run;
mod structures;
#[cfg(test)]
mod tests;
mod triggers;
mod unpack;
mod words;

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

pub(crate) use chart::GeneratorChart;
pub(crate) use coverage::Coverage;
pub(crate) use error::GenerateError;
pub(crate) use realisation::Realisation;

use crate::grammar::{Grammar, InstanceId, Root, RuleId};
use crate::mrs::Mrs;
use crate::parse::{Budget, Limits, ParseError, ParseOptions};
use crate::source::Cancel;
use crate::tfs::{FeatureId, LANES, PathSet, Restrictor, Strings, Tfs, Unifier};
use forest::Forest;
use goal::Goal;
use index::{Contributions, SemanticIndex};
use rules::RuleInstance;
use run::Run;
use triggers::Triggers;
use words::{Lookup, Word};

/// Which of the words with no semantics are tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EmptyWords {
    /// Only those that a trigger selects.
    Triggered,
    /// Also those that no trigger names; and if nothing comes out, those that none can select.
    #[default]
    AsNeeded,
    /// All of those, from the start.
    All,
}

#[derive(Clone, Debug)]
pub(crate) struct GenerateOptions {
    /// In place of the grammar's generation roots.
    pub(crate) roots: Option<Vec<Root>>,
    /// Unpacking stops after so many sentences.
    pub(crate) results: Option<usize>,
    pub(crate) empty_words: EmptyWords,
    pub(crate) quick_check: bool,
    pub(crate) packing: bool,
    pub(crate) limits: Limits,
}

impl GenerateOptions {
    /// With the roots, the optimisations and the limits of a parser.
    pub(crate) fn like(parsing: ParseOptions) -> Self {
        Self {
            roots: parsing.roots,
            results: None,
            empty_words: EmptyWords::default(),
            quick_check: parsing.quick_check,
            packing: parsing.packing,
            limits: parsing.limits,
        }
    }
}

impl Default for GenerateOptions {
    fn default() -> Self {
        Self::like(ParseOptions::default())
    }
}

/// The outcome for one MRS. With no results there is an error; after a limit there may be both.
#[derive(Clone, Debug, Default)]
pub(crate) struct Generation {
    /// Those with fewest empty words and affixes first, and then in alphabetical order.
    pub(crate) results: Vec<Realisation>,
    pub(crate) chart: GeneratorChart,
    pub(crate) error: Option<GenerateError>,
}

/// Generates with one grammar. Making one indexes the lexicon; threads may share it.
pub(crate) struct Generator<'g> {
    grammar: &'g Grammar,
    options: GenerateOptions,
    index: SemanticIndex,
    triggers: Triggers,
    /// What the chart's edges lack.
    restrictor: Restrictor,
    /// What whole structures lack.
    daughters: Restrictor,
    /// The quick check's.
    paths: PathSet,
    /// The rules with no relations of their own, and the empty words, as the chart takes them.
    plain_rules: Vec<RuleInstance>,
    empty_words: FxHashMap<InstanceId, Tfs>,
    meaningful_rules: Vec<(RuleId, Contributions)>,
    /// Removes what `restrictor` does, but for a rule's daughters.
    rule_restrictor: Restrictor,
    idle: Mutex<Vec<Unifier<'g>>>,
}

impl<'g> Generator<'g> {
    pub(crate) fn new(grammar: &'g Grammar, options: GenerateOptions) -> Self {
        let (types, geometry) = (grammar.types(), &grammar.pipeline().extractor.geometry);
        let (index, hidden) = (
            SemanticIndex::new(grammar, geometry),
            hidden_features(grammar),
        );
        let deleted = grammar.features(&grammar.config().parsing.deleted_daughters);
        let restrictor = Restrictor::new(types, &deleted, &hidden);
        let mut unifier = Unifier::new(types);
        let empty_words = index.empty.iter().filter_map(|&entry| {
            let tfs = grammar.structure_with(entry, &mut unifier)?;
            Some((entry, unifier.restrict(tfs, &restrictor)))
        });
        let mut generator = Self {
            grammar,
            empty_words: empty_words.collect(),
            triggers: Triggers::new(grammar, &index),
            index,
            restrictor,
            daughters: grammar.restrictor(&[]),
            paths: PathSet::new(
                &if options.quick_check {
                    quick_check_paths(grammar)
                } else {
                    Vec::new()
                },
                types,
            ),
            plain_rules: Vec::new(),
            meaningful_rules: Vec::new(),
            rule_restrictor: Restrictor::new(types, &[], &hidden),
            idle: Mutex::default(),
            options,
        };
        generator.sort_rules(&mut unifier);
        generator
    }

    pub(crate) fn generate(&self, mrs: &Mrs, cancel: &Cancel) -> Generation {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut unifier = idle()
            .pop()
            .unwrap_or_else(|| Unifier::new(self.grammar.types()));
        let mut generation = Generation::default();
        generation.chart.strings = Strings::extending(self.grammar.strings());
        let budget = Budget::start(self.options.limits, cancel);
        generation.error = self.run(mrs, budget, &mut unifier, &mut generation).err();
        idle().push(unifier);
        if let Some(GenerateError::Stopped(ParseError::Exhausted { busiest, .. })) =
            &mut generation.error
        {
            *busiest = generation
                .chart
                .busiest_rule(self.grammar)
                .map(str::to_owned);
        }
        let results = &mut generation.results;
        results.sort_by_cached_key(|result| {
            (
                result.derivation.history.extras,
                result.surface.clone(),
                result.derivation.digest,
            )
        });
        results.truncate(self.options.results.unwrap_or(usize::MAX));
        generation
    }

    fn run(
        &self,
        mrs: &Mrs,
        budget: Budget,
        unifier: &mut Unifier<'g>,
        generation: &mut Generation,
    ) -> Result<(), GenerateError> {
        let (count, limit) = (mrs.rels.len(), Coverage::CAPACITY);
        if !(1..=limit).contains(&count) {
            return Err(GenerateError::Size { count, limit });
        }
        let strings = &mut generation.chart.strings;
        let goal = &Goal::new(self.grammar, mrs, strings, unifier);
        let rules = self.rule_instances(goal, unifier);
        let by_rules = rules
            .iter()
            .fold(Coverage::default(), |all, rule| all.union(rule.coverage));
        let words = &Lookup {
            generator: self,
            goal,
            unifier,
            strings,
        }
        .words();
        let left_by = |is_counted: fn(&&Word) -> bool| {
            let counted = words.iter().filter(is_counted);
            goal.whole
                .without(counted.fold(by_rules, |all, word| all.union(word.coverage)))
        };
        let missing = left_by(|word| !word.is_vague);
        if !left_by(|_| true).is_empty() {
            return Err(self.explain_missing(missing, goal));
        }
        let forest = Forest::new(self, goal, rules, unifier);
        let mut run = Run {
            generator: self,
            goal,
            words,
            forest,
            strings,
            budget,
            results: Vec::new(),
            admitted: None,
            rejected: Vec::new(),
        };
        let outcome = run.realise();
        (generation.results, generation.chart.edges) = (run.results, run.forest.edges);
        if generation.results.is_empty() && !missing.is_empty() {
            return Err(self.explain_missing(missing, goal));
        }
        outcome
    }
}

/// Besides the packing restrictor: the orthography, the lists of the semantics, and the record
/// that the Matrix's append lists keep of their parts. No two edges would be alike with them.
fn hidden_features(grammar: &Grammar) -> Vec<FeatureId> {
    let (types, config) = (grammar.types(), grammar.config());
    let geometry = &grammar.pipeline().extractor.geometry;
    let orthography = types
        .path(&config.morphology.orth_path)
        .and_then(|path| path.first().copied());
    let lists = [&geometry.rels, &geometry.hcons, &geometry.icons]
        .map(|path| path.as_ref()?.last().copied());
    let mut hidden = grammar.features(&config.generation.packing_restrictor);
    hidden.extend(grammar.features(&config.parsing.packing_restrictor));
    hidden.extend(lists.into_iter().chain([types.feature("APPEND")]).flatten());
    hidden.extend(orthography.filter(|feature| {
        geometry
            .semantics
            .iter()
            .flatten()
            .all(|own| own != feature)
    }));
    hidden
}

/// The constants of the hook's variables, and then the parser's paths.
fn quick_check_paths(grammar: &Grammar) -> Vec<Vec<FeatureId>> {
    let geometry = &grammar.pipeline().extractor.geometry;
    let skolem = |hook: &crate::mrs::Path| {
        Some(
            [
                &geometry.semantics.as_ref()?[..],
                hook.as_ref()?,
                &[goal::skolem_feature(grammar)?],
            ]
            .concat(),
        )
    };
    let mut paths = Vec::from_iter(
        [&geometry.index, &geometry.top, &geometry.external_argument]
            .into_iter()
            .filter_map(skolem),
    );
    let learnt = Vec::from_iter(
        grammar
            .filters()
            .paths
            .iter()
            .filter(|path| !paths.contains(path))
            .cloned(),
    );
    paths.extend(learnt);
    paths.truncate(LANES);
    paths
}
