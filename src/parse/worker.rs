//! One thread's share of a parser, and how the work on a sentence is dealt out.

use std::sync::atomic::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::Parser;
use super::allowed::Allowed;
use super::limits::{Budget, ParseError};
use super::stats::{Counts, Stats};
use crate::grammar::{Grammar, RuleId, SlotSet};
use crate::tfs::{Failure, Place, Tfs, Unification, Unifier, Vector};

/// The clock is read once in so many tasks.
const TASKS_PER_LOOK: u32 = 64;
/// Work that is dealt out comes in about so many parts for each thread.
const SHARES_PER_THREAD: usize = 32;

pub(super) struct Worker<'g> {
    pub(super) unifier: Unifier<'g>,
    allowed: Allowed,
    pub(super) counts: Vec<Counts>,
    ticks: u32,
}

impl<'g> Worker<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        Self {
            unifier: Unifier::new(grammar.types()),
            allowed: Allowed::default(),
            counts: vec![Counts::default(); grammar.rules().len()],
            ticks: 0,
        }
    }

    /// The slots that the quick check allows an edge with this vector to fill.
    pub(super) fn allowed(&mut self, parser: &Parser, vector: &Vector) -> SlotSet {
        let mut slots = parser.slots.all.clone();
        (self.allowed).narrow(&mut slots, vector, parser.filters, &mut self.unifier);
        slots
    }

    /// Notes that a task is about to run, and stops the work if its time is up.
    #[inline]
    pub(super) fn tick(&mut self, budget: &Budget) -> Result<(), ParseError> {
        self.ticks = self.ticks.wrapping_add(1);
        match self.ticks % TASKS_PER_LOOK {
            0 => budget.check_time(),
            _ => Ok(()),
        }
    }

    /// Counts a task that was run.
    #[inline]
    pub(super) fn record_task(&mut self, rule: RuleId, succeeded: bool) {
        let counts = &mut self.counts[rule.index()];
        counts.executed += 1;
        counts.succeeded += u64::from(succeeded);
    }

    #[inline]
    pub(super) fn record_edge(&mut self, rule: RuleId, edge: &Tfs) {
        let counts = &mut self.counts[rule.index()];
        counts.edges += 1;
        counts.bytes += edge.bytes() as u64;
    }
}

/// Mounts a rule's structure, unifies each daughter in at its path, and returns the mother.
#[inline]
pub(crate) fn apply_rule<'a, 'p>(
    unification: &mut Unification<'a, '_>,
    rule: &'a Tfs,
    daughters: impl IntoIterator<Item = (&'p Vec<crate::tfs::FeatureId>, &'a Tfs)>,
) -> Result<Place, Failure> {
    let mother = unification.mount(rule);
    for (path, daughter) in daughters {
        let (place, daughter) = (
            unification.reach(mother, path)?,
            unification.mount(daughter),
        );
        unification.unify(place, daughter)?;
    }
    Ok(mother)
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The work on one sentence.
pub(super) struct Run<'p, 'g> {
    pub(super) parser: &'p Parser<'g>,
    pub(super) budget: Budget,
    pub(super) stats: Mutex<Stats>,
}

impl<'p, 'g> Run<'p, 'g> {
    pub(super) fn new(parser: &'p Parser<'g>, budget: Budget) -> Self {
        parser.running.fetch_add(1, Ordering::Relaxed);
        let stats = Mutex::default();
        Self {
            parser,
            budget,
            stats,
        }
    }

    pub(super) fn lease(&self) -> Lease<'_, 'g> {
        Lease {
            worker: lock(&self.parser.idle).pop(),
            parser: self.parser,
            stats: &self.stats,
        }
    }

    /// Does `work` on each item, and gives the results in order. Other threads help if
    /// the work is `heavy`, unless they have sentences of their own.
    pub(super) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        heavy: bool,
        work: impl Fn(&mut Worker<'g>, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.parser.options.threads;
        if heavy && items.len() > 1 && self.parser.running.load(Ordering::Relaxed) < threads {
            return self.share(items, threads, &work);
        }
        let mut lease = self.lease();
        items
            .iter()
            .map(|item| work(lease.worker(), item))
            .collect()
    }

    /// Each thread takes the next few items whenever it is free, so if the largest come first,
    /// all end together. `par_bridge` does the same, but measures a little slower on long sentences.
    fn share<T: Sync, R: Send>(
        &self,
        items: &[T],
        threads: usize,
        work: &(impl Fn(&mut Worker<'g>, &T) -> R + Sync),
    ) -> Vec<R> {
        let size = items.len().div_ceil(SHARES_PER_THREAD * threads);
        let shares = Mutex::new(items.chunks(size).enumerate());
        let take_shares = |_| {
            let mut lease = self.lease();
            let next = std::iter::from_fn(|| lock(&shares).next());
            Vec::from_iter(next.map(|(number, share)| {
                let results = share.iter().map(|item| work(lease.worker(), item));
                (number, Vec::from_iter(results))
            }))
        };
        let mut done: Vec<_> = (0..threads)
            .into_par_iter()
            .flat_map_iter(take_shares)
            .collect();
        done.sort_unstable_by_key(|(number, _)| *number);
        done.into_iter().flat_map(|(_, results)| results).collect()
    }
}

impl Drop for Run<'_, '_> {
    fn drop(&mut self) {
        self.parser.running.fetch_sub(1, Ordering::Relaxed);
    }
}

/// A worker on loan. Its counts go to the sentence when it is given back.
pub(super) struct Lease<'r, 'g> {
    worker: Option<Worker<'g>>,
    parser: &'r Parser<'g>,
    stats: &'r Mutex<Stats>,
}

impl<'g> Lease<'_, 'g> {
    pub(super) fn worker(&mut self) -> &mut Worker<'g> {
        (self.worker).get_or_insert_with(|| Worker::new(self.parser.grammar))
    }
}

impl Drop for Lease<'_, '_> {
    fn drop(&mut self) {
        if let Some(mut worker) = self.worker.take() {
            lock(self.stats).add_counts(&worker.counts);
            worker.counts.fill(Counts::default());
            lock(&self.parser.idle).push(worker);
        }
    }
}
