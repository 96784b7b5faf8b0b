//! One run of a suite, set against the revision before or a gold profile.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::grammar::Grammar;
use crate::gui::errand::Tally;
use crate::gui::work::Same;
use crate::parse::{ParseOptions, Parser};
use crate::profile::{Change, Item, Judgement, Parsing, Profile, Runner, Suite, Summary, compare};
use crate::source::{Cancel, Disk, LoadLimits};
use crate::workspace::Origin;

/// The meanings of so many readings of an item are compared. All its readings are counted.
const RESULTS_KEPT: u64 = 100;

#[derive(Clone, PartialEq)]
pub(super) enum Baseline {
    /// There has been no save yet.
    Nothing,
    Revision(Same<Grammar>),
    Gold(PathBuf),
}

#[derive(Clone, PartialEq)]
pub(super) struct Setup {
    pub(super) grammar: Same<Grammar>,
    pub(super) suite: PathBuf,
    pub(super) baseline: Baseline,
    /// How often the suite's own files have changed.
    pub(super) edits: u64,
}

pub(super) struct Row {
    pub(super) item: Item,
    /// `None` if the parser gave up, or if only the baseline has the item.
    pub(super) readings: Option<u64>,
    pub(super) error: Option<String>,
    /// With the number of readings in the baseline.
    pub(super) change: Option<(Change, u64)>,
}

impl Row {
    /// Whether the grammar and the suite's author disagree on it.
    pub(super) fn fails(&self) -> bool {
        match (self.item.judgement, self.change) {
            (Judgement::Ignored, _) | (_, Some((Change::Removed, _))) => false,
            (judgement, _) => (judgement == Judgement::Grammatical) != (self.readings > Some(0)),
        }
    }
}

pub(super) struct Report {
    pub(super) setup: Setup,
    pub(super) summary: Summary,
    /// That of the baseline.
    pub(super) earlier: Option<Summary>,
    /// Those that differ from the baseline come first.
    pub(super) rows: Vec<Row>,
    /// Why the suite's text may have been misread.
    pub(super) doubt: Option<String>,
    /// What was parsed for this report, which the next one need not parse again.
    runs: Vec<(Same<Grammar>, Arc<Profile>)>,
}

impl Report {
    /// `None` if the work was cancelled.
    pub(super) fn make(
        setup: Setup,
        last: Option<&Self>,
        cancel: &Cancel,
        tally: &Tally,
    ) -> Option<Result<Self, String>> {
        let (suite, gold) = match read(&setup) {
            Ok(inputs) => inputs,
            Err(reason) => return Some(Err(reason)),
        };
        let mut grammars = vec![&setup.grammar];
        if let Baseline::Revision(before) = &setup.baseline {
            grammars.push(before);
        }
        let known = |grammar: &Same<Grammar>| {
            let mut runs = last?.runs.iter();
            let run = runs.find(|(own, profile)| own == grammar && profile.suite == suite);
            run.map(|(_, profile)| profile.clone())
        };
        let mut runs = Vec::new();
        for grammar in grammars {
            let parse = || run(grammar, &suite, cancel, tally).map(Arc::new);
            runs.push((grammar.clone(), known(grammar).or_else(parse)?));
        }
        let (now, before) = (&runs[0].1, runs.get(1).map(|(_, profile)| &**profile));
        let baseline = gold.as_ref().or(before);
        Some(Ok(Self {
            summary: now.summary(),
            earlier: baseline.map(Profile::summary),
            rows: rows(now, baseline),
            doubt: suite.doubt.clone(),
            setup,
            runs,
        }))
    }

    /// Such as "3 lost, 1 gained". `None` if nothing differs.
    pub(super) fn changes(&self) -> Option<String> {
        let changes = self.rows.iter().map_while(|row| Some(row.change?.0));
        let changes: Vec<_> = changes.collect();
        let runs = changes.chunk_by(|a, b| a == b);
        runs.map(|run| format!("{} {}", run.len(), describe(run[0]).1))
            .reduce(|all, next| format!("{all}, {next}"))
    }
}

/// The place of a kind of change in the list, and its name.
pub(super) fn describe(change: Change) -> (u8, &'static str) {
    match change {
        Change::Lost => (0, "lost"),
        Change::Gained => (1, "gained"),
        Change::Changed => (2, "changed"),
        Change::Added => (3, "not in gold"),
        Change::Removed => (4, "only in gold"),
    }
}

fn read(setup: &Setup) -> Result<(Arc<Suite>, Option<Profile>), String> {
    let suite = Suite::read(&Disk, &setup.suite).map_err(|error| error.to_string())?;
    let gold = match &setup.baseline {
        Baseline::Gold(path) => Some(Profile::read(&Disk, path).map_err(|e| e.to_string())?),
        _ => None,
    };
    Ok((Arc::new(suite), gold))
}

fn run(grammar: &Grammar, suite: &Arc<Suite>, cancel: &Cancel, tally: &Tally) -> Option<Profile> {
    let model = Origin::on_disk(grammar.entry()).ranking_model(grammar, LoadLimits::default());
    let options = ParseOptions {
        model: model.ok().flatten(),
        threads: 1,
        ..ParseOptions::default()
    };
    let parsing = Parsing {
        parser: Parser::new(grammar, options),
        results: RESULTS_KEPT,
        tokens: false,
    };
    let runner = Runner {
        processor: &parsing,
        cancel,
        progress: &|done, total| tally.set(done, total),
    };
    // In a pool of its own, a long suite holds up neither a compile nor the current sentence.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads((rayon::current_num_threads() - 1).max(1))
        .stack_size(16 << 20);
    match pool.build() {
        Ok(pool) => pool.install(|| runner.run(suite)),
        Err(_) => runner.run(suite),
    }
}

fn rows(now: &Profile, baseline: Option<&Profile>) -> Vec<Row> {
    let differences = baseline.map_or_else(Vec::new, |baseline| compare(baseline, now));
    let (removed, present): (Vec<_>, Vec<_>) =
        (differences.into_iter()).partition(|difference| difference.change == Change::Removed);
    let changes: FxHashMap<_, _> = (present.iter())
        .map(|found| (found.item.id, (found.change, found.readings[0])))
        .collect();
    let parsed = now.entries().map(|(item, outcome)| Row {
        item: item.clone(),
        readings: outcome.readings,
        error: outcome.error.clone(),
        change: changes.get(&item.id).copied(),
    });
    let removed = removed.into_iter().map(|difference| Row {
        item: difference.item,
        readings: None,
        error: None,
        change: Some((Change::Removed, difference.readings[0])),
    });
    let mut rows: Vec<_> = parsed.chain(removed).collect();
    rows.sort_by_key(|row| row.change.map_or(u8::MAX, |(change, _)| describe(change).0));
    rows
}
