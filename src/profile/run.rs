//! Running a suite: in memory for the window, or into a profile on disk.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::journal::Journal;
use super::stamp::Stamp;
use super::write::Header;
use super::{Destination, Outcome, Profile, ProfileError, Result, Shard, Suite, Summary, date};
use crate::config::Status;
use crate::grammar::Grammar;
use crate::source::Cancel;

/// What turns an item's text into an outcome.
pub(crate) trait Processor: Sync {
    fn grammar(&self) -> &Grammar;

    /// The most results that an outcome holds.
    fn results(&self) -> u64;

    /// A text that differs whenever a setting that bears on the outcomes does.
    fn settings(&self) -> String;

    fn process(&self, input: &str, cancel: &Cancel) -> Outcome;
}

/// Items are parsed in parallel, on the current rayon pool.
pub(crate) struct Runner<'a> {
    pub(crate) processor: &'a dyn Processor,
    pub(crate) cancel: &'a Cancel,
    /// Called from the workers, with the number of items that are finished and the number of all.
    pub(crate) progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// What a run that wrote a profile has to tell.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) summary: Summary,
    /// The items that an interrupted run had already parsed.
    pub(crate) resumed: usize,
    /// An interrupted run was found, but it was of another grammar, suite or options.
    pub(crate) restarted: bool,
}

impl Runner<'_> {
    /// Runs the suite in memory. `None` if the run was cancelled.
    pub(crate) fn run(&self, suite: &Arc<Suite>) -> Option<Profile> {
        let outcomes = Mutex::new(vec![None; suite.items.len()]);
        let keep = |position: usize, outcome| {
            outcomes.lock().unwrap_or_else(PoisonError::into_inner)[position] = Some(outcome);
            Ok(())
        };
        self.process(suite, (0..suite.items.len()).collect(), keep)
            .ok()?;
        let outcomes = outcomes
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        Some(Profile {
            suite: suite.clone(),
            outcomes,
        })
    }

    /// Runs a shard of the suite into a profile. If the same run was interrupted, it goes on from there.
    pub(crate) fn record(&self, suite: &Suite, shard: Shard, out: &Destination) -> Result<Report> {
        let header = self.header(suite, shard);
        let suite = shard.of(suite);
        let journal = Journal::open(&out.journal_path(), &header.stamp)?;
        let pending: Vec<usize> = (0..suite.items.len())
            .filter(|&position| !journal.has(position))
            .collect();
        let (resumed, restarted) = (suite.items.len() - pending.len(), journal.restarted);
        let journal = Mutex::new(journal);
        self.process(&suite, pending, |position, outcome| {
            journal
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(position, &outcome)
        })?;
        let journal = journal.into_inner().unwrap_or_else(PoisonError::into_inner);
        let summary = out.write(&header, &suite, &journal)?;
        journal.discard()?;
        Ok(Report {
            summary,
            resumed,
            restarted,
        })
    }

    fn process(
        &self,
        suite: &Suite,
        pending: Vec<usize>,
        keep: impl Fn(usize, Outcome) -> Result<()> + Sync,
    ) -> Result<()> {
        let total = suite.items.len();
        let finished = AtomicUsize::new(total - pending.len());
        let go_on = || {
            if self.cancel.is_set() {
                Err(ProfileError::Cancelled)
            } else {
                Ok(())
            }
        };
        (self.progress)(total - pending.len(), total);
        // Items are taken one at a time, since a single one can cost more than all the others.
        pending.into_iter().par_bridge().try_for_each(|position| {
            go_on()?;
            let outcome = self
                .processor
                .process(&suite.items[position].input, self.cancel);
            // A parse that was cut short is not the item's outcome.
            go_on()?;
            keep(position, outcome)?;
            (self.progress)(finished.fetch_add(1, Ordering::Relaxed) + 1, total);
            Ok(())
        })
    }

    fn header(&self, suite: &Suite, shard: Shard) -> Header {
        let (processor, grammar) = (self.processor, self.processor.grammar());
        let count = |status| grammar.with_status(status).count().to_string();
        let name = (grammar.config().version.clone())
            .unwrap_or_else(|| grammar.entry().display().to_string());
        Header {
            stamp: Stamp::new(
                grammar.sources(),
                suite,
                processor.results(),
                processor.settings(),
                shard,
            ),
            grammar: [
                name,
                grammar.hierarchy().len().to_string(),
                count(Status::LexEntry),
                count(Status::LexRule),
                count(Status::Rule),
            ],
            start: date::now(),
        }
    }
}
