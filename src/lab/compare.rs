//! The methods side by side on some sentences, and the core without each optimisation.

use std::time::Duration;

use super::engine::Counts;
use super::name::MethodName;
use super::parser::PlainParser;
use crate::grammar::Grammar;
use crate::parse::{Parse, ParseError, ParseOptions, Parser, Stats};
use crate::source::Cancel;

/// Callmeier's gold standard for redundant copying.
const LEAST_COPYING: MethodName = MethodName::TomabechiSharing;

/// An optimisation's name, as `--without` takes it, and how to switch it off.
type Switch = (Option<&'static str>, fn(&mut ParseOptions));

const SWITCHES: [Switch; 4] = [
    (None, |_| {}),
    (Some("quick-check"), |options| options.quick_check = false),
    (Some("rule-filter"), |options| options.rule_filter = false),
    (Some("packing"), |options| options.packing = false),
];

/// What one method did in the plain parser, in all.
#[derive(Clone, Debug)]
pub(crate) struct MethodRow {
    pub(crate) method: MethodName,
    pub(crate) counts: Counts,
    /// Nodes that its successes copied beyond those that `tomabechi-sharing` did.
    pub(crate) redundant_copied: u64,
    pub(crate) readings: u64,
    /// The sentences for which the core's parser finds another number of readings.
    pub(crate) disagreements: Vec<String>,
}

/// What the core's parser did on one thread, in all.
#[derive(Clone, Debug)]
pub(crate) struct CoreRow {
    /// The optimisation that was off. In the first row, none was.
    pub(crate) without: Option<&'static str>,
    pub(crate) stats: Stats,
    pub(crate) readings: u64,
}

impl CoreRow {
    /// Rules applied, for the forest and in unpacking it.
    pub(crate) fn unifications(&self) -> u64 {
        self.stats.total().executed + self.stats.unpackings
    }

    pub(crate) fn time(&self) -> Duration {
        self.stats.times.iter().sum()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// How many sentences the rows count. All count the same ones.
    pub(crate) sentences: usize,
    pub(crate) methods: Vec<MethodRow>,
    pub(crate) core: Vec<CoreRow>,
    /// The sentences that some row could not finish, each with the reason.
    pub(crate) left_out: Vec<(String, String)>,
}

impl Comparison {
    /// Parses each sentence with each method and each setting, one after another on this
    /// thread. `on_sentence` is called as each is done. The only error is cancellation.
    pub(crate) fn run(
        grammar: &Grammar,
        options: &ParseOptions,
        methods: &[MethodName],
        sentences: &[String],
        cancel: &Cancel,
        mut on_sentence: impl FnMut(),
    ) -> Result<Self, ParseError> {
        let cores = SWITCHES.map(|(_, switch)| {
            let mut options = options.clone();
            (options.threads, options.inspect, options.model) = (1, false, None);
            switch(&mut options);
            Parser::new(grammar, options)
        });
        let mut all = methods.to_vec();
        all.extend((!all.contains(&LEAST_COPYING)).then_some(LEAST_COPYING));
        let plain = all
            .iter()
            .map(|&method| PlainParser::new(&cores[0], method));
        let plain: Vec<_> = plain.collect();
        let mut comparison = Self::empty(&all);
        for sentence in sentences {
            if let Err(reason) = comparison.add(sentence, &plain, &cores, cancel) {
                comparison.left_out.push((sentence.clone(), reason));
            }
            if cancel.is_set() {
                return Err(ParseError::Cancelled);
            }
            on_sentence();
        }
        comparison.count_redundant();
        comparison.methods.truncate(methods.len());
        Ok(comparison)
    }

    fn empty(methods: &[MethodName]) -> Self {
        let method = |&method| MethodRow {
            method,
            counts: Counts::default(),
            redundant_copied: 0,
            readings: 0,
            disagreements: Vec::new(),
        };
        let core = |(without, _): Switch| CoreRow {
            without,
            stats: Stats::default(),
            readings: 0,
        };
        Self {
            sentences: 0,
            methods: methods.iter().map(method).collect(),
            core: SWITCHES.map(core).into(),
            left_out: Vec::new(),
        }
    }

    /// Adds a sentence to every row, or to none.
    fn add(
        &mut self,
        sentence: &str,
        plain: &[PlainParser],
        cores: &[Parser],
        cancel: &Cancel,
    ) -> Result<(), String> {
        // This also builds the words' entries, so that no row is charged for that.
        if let Some(error) = cores[0].words(sentence, cancel).error {
            return Err(error.to_string());
        }
        let readings = |parse: &Parse, who: String| match &parse.error {
            Some(error) => Err(format!("{who}, {error}")),
            None => Ok(parse.readings.count()),
        };
        let (mut by_core, mut by_method) = (Vec::new(), Vec::new());
        for (parser, row) in cores.iter().zip(&self.core) {
            let parse = parser.parse(sentence, cancel);
            let who = (row.without).map_or("in the core".into(), |name| format!("without {name}"));
            by_core.push((readings(&parse, who)?, parse.stats));
        }
        for (parser, row) in plain.iter().zip(&self.methods) {
            let (parse, counts) = parser.parse(sentence, cancel);
            by_method.push((readings(&parse, format!("with {}", row.method))?, counts));
        }
        for (row, (readings, counts)) in self.methods.iter_mut().zip(by_method) {
            row.counts.add(&counts);
            row.readings += readings;
            (row.disagreements).extend((readings != by_core[0].0).then(|| sentence.into()));
        }
        for (row, (readings, stats)) in self.core.iter_mut().zip(by_core) {
            row.stats.add(&stats);
            row.readings += readings;
        }
        self.sentences += 1;
        Ok(())
    }

    fn count_redundant(&mut self) {
        let by_successes = |row: &MethodRow| row.counts.nodes_copied - row.counts.early_copied;
        let gold = self.methods.iter().find(|row| row.method == LEAST_COPYING);
        let gold = gold.map_or(0, by_successes);
        for row in &mut self.methods {
            row.redundant_copied = by_successes(row).saturating_sub(gold);
        }
    }
}
