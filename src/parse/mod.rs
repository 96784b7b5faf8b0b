//! Parsing: from a sentence to a packed chart and its readings.
//!
//! The words are looked up and inflected (`lookup`, `lexical`), phrases are built over
//! restricted structures and packed (`forest`, `cell`, `packing`), and the forest is
//! checked against the whole structures (`unpack`).

mod allowed;
mod cell;
mod chart;
mod forest;
mod idioms;
mod lexical;
mod limits;
mod lookup;
mod memo;
mod packing;
mod rank;
mod readings;
mod stats;
mod tasks;
#[cfg(test)]
pub(crate) mod tests;
mod tree;
mod udf;
mod unpack;
mod worker;

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex};

pub(crate) use chart::{Chart, Edge, EdgeId, Origin, State};
pub(crate) use limits::{Budget, Limits, ParseError, Resource, commonest};
pub(crate) use rank::{Model, ModelError};
pub(crate) use readings::{Class, ClassId, Reading, Readings, Top, Way};
pub(crate) use stats::{Counts, Stats};
pub(crate) use tree::{Signs, Tree};
pub(crate) use udf::{Typed, Udf};
pub(crate) use unpack::unifies;
pub(crate) use worker::apply_rule;

use crate::config::{Named, Processor, Status};
use crate::grammar::{Filters, Grammar, InstanceId, Root, Rule, RuleId, SlotSet};
use crate::hierarchy::TypeId;
use crate::input::Token;
use crate::source::Cancel;
use crate::tfs::{FeatureId, LANES, Place, Restrictor, Strings, Tfs, Unification, Vector};
use lexical::Lexical;
use rank::Ranking;
use worker::{Run, Worker, lock};

#[derive(Clone, Debug)]
pub(crate) struct ParseOptions {
    /// In place of the grammar's.
    pub(crate) roots: Option<Vec<Root>>,
    /// Readings come in the order of its scores.
    pub(crate) model: Option<Arc<Model>>,
    pub(crate) quick_check: bool,
    pub(crate) rule_filter: bool,
    pub(crate) packing: bool,
    pub(crate) limits: Limits,
    /// While fewer sentences than this are being parsed, each uses rayon's threads too.
    pub(crate) threads: usize,
    /// The chart is for a person: it keeps the steps before it and the dead ends of
    /// inflection, and is filled even if a word is unknown.
    pub(crate) inspect: bool,
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self {
            roots: None,
            model: None,
            quick_check: true,
            rule_filter: true,
            packing: true,
            limits: Limits::default(),
            threads: rayon::current_num_threads(),
            inspect: false,
        }
    }
}

pub(crate) enum Input<'a> {
    Text(&'a str),
    Tokens(Vec<Token>),
}

impl<'a> From<&'a str> for Input<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

/// The outcome for one sentence. After an error, the chart holds what was built until then.
#[derive(Clone, Debug)]
pub(crate) struct Parse {
    pub(crate) chart: Chart,
    pub(crate) readings: Readings,
    pub(crate) error: Option<ParseError>,
    pub(crate) stats: Stats,
    /// What is left of the sentence's limits, for the work on its results.
    pub(crate) budget: Budget,
    ranking: Option<Ranking>,
}

impl Parse {
    /// A chart that no parser filled, such as that of a generated tree. It has no readings.
    pub(crate) fn of_chart(chart: Chart) -> Self {
        Self {
            chart,
            readings: Readings::default(),
            error: None,
            stats: Stats::default(),
            budget: Budget::start(Limits::default(), &Cancel::default()),
            ranking: None,
        }
    }

    /// Ranks the readings if the parser has a model, and names the rule that built most
    /// edges if a limit was reached.
    pub(crate) fn conclude(&mut self, parser: &Parser) {
        let grammar = parser.grammar;
        if let Some(model) = &parser.options.model
            && !self.readings.tops.is_empty()
        {
            match Ranking::new(model, grammar, &self.chart, &self.readings, &self.budget) {
                Ok(ranking) => self.ranking = Some(ranking),
                Err(error) => (self.readings, self.error) = (Readings::default(), Some(error)),
            }
        }
        if let Some(ParseError::Exhausted { busiest, .. }) = &mut self.error {
            let rules = grammar.rules().iter().zip(&self.stats.rules);
            let most = rules
                .filter(|(_, counts)| counts.edges > 0)
                .max_by_key(|(_, counts)| counts.edges);
            *busiest = most.map(|(rule, _)| rule.name.to_string());
        }
    }

    /// Whether the readings have scores, and come in their order.
    pub(crate) fn is_ranked(&self) -> bool {
        self.ranking.is_some()
    }

    /// With a model, the best is number 0.
    pub(crate) fn reading(&self, number: u64) -> Option<Reading> {
        match &self.ranking {
            Some(ranking) => ranking.get(number, &self.chart, &self.readings),
            None => self.readings.get(number, &self.chart),
        }
    }

    pub(crate) fn all_readings(&self) -> impl Iterator<Item = Reading> {
        (0..).map_while(|number| self.reading(number))
    }
}

/// The slots of the rules that parsing uses, by how it uses them.
struct Slots {
    all: SlotSet,
    lexical: SlotSet,
    /// The unary rules for a word and for a phrase; over part of the sentence, and over all of it.
    unary: [[SlotSet; 2]; 2],
    /// The key daughters of the longer rules.
    keys: SlotSet,
}

struct Restrictors {
    daughters: Restrictor,
    packing: Restrictor,
    folding: Restrictor,
}

/// Parses with one grammar. Threads may share it, and each gets scratch space of its own.
pub(crate) struct Parser<'g> {
    grammar: &'g Grammar,
    filters: &'g Filters,
    options: ParseOptions,
    slots: Slots,
    restrictors: Restrictors,
    generics: Vec<InstanceId>,
    /// Where an entry takes the list of its tokens, and the last of them.
    token_paths: [Option<Vec<FeatureId>>; 2],
    /// Where the first word of a sign's orthography may be.
    first_word_paths: Vec<Vec<FeatureId>>,
    idle: Mutex<Vec<Worker<'g>>>,
    running: AtomicUsize,
}

impl<'g> Parser<'g> {
    pub(crate) fn new(grammar: &'g Grammar, options: ParseOptions) -> Self {
        let (types, config, notation) = (grammar.types(), grammar.config(), grammar.notation());
        let filters = grammar.filters();
        let select = |keep: &dyn Fn(&Rule, usize) -> bool| {
            filters.select(|_, slot| {
                !grammar.rule(slot.rule).ignored && keep(grammar.rule(slot.rule), slot.daughter)
            })
        };
        // The LKB and PET let a lexical rule with no affix take a phrase, and ACE does not.
        let takes_phrases = config.processor != Processor::Ace && !config.tokens.mapping;
        let unary = |is_phrase: bool| {
            let takes = |rule: &Rule| !rule.lexical || is_phrase && takes_phrases && !rule.spelling;
            let is_unary = |rule: &Rule| rule.daughters.len() == 1 && takes(rule);
            [false, true]
                .map(|is_whole| select(&|rule, _| is_unary(rule) && (is_whole || !rule.span_only)))
        };
        let [deleted, hidden] = [
            &config.parsing.deleted_daughters,
            &config.parsing.packing_restrictor,
        ];
        let token_paths = [
            &config.tokens.lexicon_tokens_path,
            &config.tokens.lexicon_last_token_path,
        ];
        let has_token_structures = grammar.pipeline().token_shape.is_some();
        let first_word = |inner: &[Option<FeatureId>]| {
            let orth = types
                .path(&config.morphology.orth_path)?
                .into_iter()
                .map(Some);
            orth.chain(inner.iter().copied()).collect()
        };
        Self {
            grammar,
            filters,
            slots: Slots {
                all: select(&|_, _| true),
                lexical: select(&|rule, _| rule.lexical),
                unary: [false, true].map(unary),
                keys: select(&|rule, daughter| rule.daughters.len() > 1 && daughter == rule.key),
            },
            restrictors: Restrictors {
                daughters: grammar.restrictor(&[]).thorough(),
                packing: grammar.restrictor(if options.packing { hidden } else { &[] }),
                folding: Restrictor::folding(
                    types,
                    &grammar.features(deleted),
                    &wrapped_lists(grammar, hidden),
                    notation.rest,
                )
                .thorough(),
            },
            generics: (grammar
                .with_status(Status::GenericLexEntry)
                .filter(|_| has_token_structures))
            .collect(),
            token_paths: token_paths.map(|path| types.path(path.as_ref()?)),
            first_word_paths: [&[notation.list, notation.first][..], &[notation.first]]
                .into_iter()
                .filter_map(first_word)
                .collect(),
            options,
            idle: Mutex::default(),
            running: AtomicUsize::new(0),
        }
    }

    pub(crate) fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    pub(crate) fn options(&self) -> &ParseOptions {
        &self.options
    }

    /// Whether a rule with one daughter may take a phrase. Some lexical rules may.
    pub(crate) fn takes_one_phrase(&self, rule: RuleId) -> bool {
        self.slots.unary[1][1].contains(self.filters.slot(rule, 0))
    }

    pub(crate) fn roots(&self) -> &[Root] {
        self.options
            .roots
            .as_deref()
            .unwrap_or(self.grammar.roots())
    }

    pub(crate) fn parse<'a>(&self, input: impl Into<Input<'a>>, cancel: &Cancel) -> Parse {
        self.run(input.into(), cancel, true)
    }

    /// As [`parse`](Self::parse), but the chart gets its lexical edges only.
    pub(crate) fn words<'a>(&self, input: impl Into<Input<'a>>, cancel: &Cancel) -> Parse {
        self.run(input.into(), cancel, false)
    }

    fn run(&self, input: Input, cancel: &Cancel, with_phrases: bool) -> Parse {
        let run = Run::new(self, Budget::start(self.options.limits, cancel));
        let mut chart = Chart {
            strings: Strings::extending(self.grammar.strings()),
            ..Chart::default()
        };
        let (readings, error) = match self.phases(&run, input, &mut chart, with_phrases) {
            Ok(readings) => (readings, None),
            Err(error) => (Readings::default(), Some(error)),
        };
        let mut stats = std::mem::take(&mut *lock(&run.stats));
        self.count_edges(&chart, &mut stats);
        let budget = run.budget.clone();
        let mut parse = Parse {
            chart,
            readings,
            error,
            stats,
            budget,
            ranking: None,
        };
        parse.conclude(self);
        parse
    }

    fn phases(
        &self,
        run: &Run<'_, 'g>,
        input: Input,
        chart: &mut Chart,
        with_phrases: bool,
    ) -> Result<Readings, ParseError> {
        let lap = |phase: usize| {
            let times = &mut lock(&run.stats).times;
            times[phase] = run.budget.elapsed() - times.iter().sum();
        };
        let mut lease = run.lease();
        self.tokenize(input, chart, &run.budget, &mut lease.worker().unifier)?;
        let unknown = Lexical::new(self, &run.budget, lease.worker(), chart).run()?;
        drop(lease);
        lap(0);
        if with_phrases && (unknown.is_empty() || self.options.inspect) {
            forest::build(run, chart)?;
            lap(1);
        }
        if !unknown.is_empty() {
            return Err(ParseError::UnknownWords(unknown));
        }
        let readings = with_phrases
            .then(|| unpack::unpack(run, chart))
            .transpose()?;
        lap(2);
        Ok(readings.unwrap_or_default())
    }

    /// Each live edge is a task for each phrasal rule, as its key daughter.
    fn count_edges(&self, chart: &Chart, stats: &mut Stats) {
        let count =
            |keep: fn(&Edge) -> bool| chart.edges.iter().filter(|edge| keep(edge)).count() as u64;
        stats.lexical_edges = count(|edge| edge.lexical);
        stats.packed = count(|edge| matches!(edge.state, State::Packed(_)));
        let live = count(|edge| edge.state == State::Live);
        let rules = self.grammar.rules().iter().zip(&mut stats.rules);
        rules
            .filter(|(rule, _)| !rule.lexical && !rule.ignored)
            .for_each(|(_, counts)| counts.tasks += live);
    }

    /// Those of the slots that the rule filter allows an edge built by `rule` to fill.
    fn fed(&self, rule: Option<RuleId>, mut slots: SlotSet) -> SlotSet {
        if let Some(rule) = rule.filter(|_| self.options.rule_filter) {
            slots.keep_common(self.filters.feeds(rule));
        }
        slots
    }

    /// A rule as the forest is built with it.
    #[inline]
    fn rule_structure(&self, rule: RuleId) -> &'g Tfs {
        match self.options.packing {
            true => &self.filters.restricted_rules[rule.index()],
            false => &self.grammar.rule(rule).tfs,
        }
    }

    #[inline]
    fn vector(&self, tfs: &Tfs) -> Vector {
        self.quick_check(|| self.filters.path_set.read(tfs.root(), self.grammar.types()))
    }

    #[inline]
    fn vector_at(&self, unification: &Unification, place: Place) -> Vector {
        self.quick_check(|| self.filters.path_set.read_at(unification, place))
    }

    /// With the quick check off, every vector says nothing.
    #[inline]
    fn quick_check(&self, read: impl FnOnce() -> Vector) -> Vector {
        if self.options.quick_check {
            read()
        } else {
            [TypeId::TOP; LANES]
        }
    }
}

/// Those of the features that hold a difference list or the like, which phrases append to.
fn wrapped_lists(grammar: &Grammar, names: &[Named]) -> Vec<FeatureId> {
    let types = grammar.types();
    let list = |feature| {
        let bearer = types.constraint(types.introducer(feature))?;
        bearer
            .root()
            .follow(types, &[feature, grammar.notation().list?])
    };
    let features = grammar.features(names).into_iter();
    features
        .filter(|&feature| list(feature).is_some())
        .collect()
}
