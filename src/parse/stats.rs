//! The counts of Callmeier's (2001) Table 4.1, in all and for each rule.

use std::time::Duration;

/// A task is the pairing of a rule's daughter with an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    /// Tasks that were considered, those that the filters refused included.
    pub(crate) tasks: u64,
    pub(crate) executed: u64,
    pub(crate) succeeded: u64,
    /// Passive edges built, packed ones included.
    pub(crate) edges: u64,
    /// The size of their structures.
    pub(crate) bytes: u64,
}

impl Counts {
    pub(crate) fn filtered(&self) -> u64 {
        self.tasks.saturating_sub(self.executed)
    }

    /// The share of the failing tasks that the filters refused.
    pub(crate) fn filter_rate(&self) -> f64 {
        self.filtered() as f64 / self.tasks.saturating_sub(self.succeeded).max(1) as f64
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.tasks += other.tasks;
        self.executed += other.executed;
        self.succeeded += other.succeeded;
        self.edges += other.edges;
        self.bytes += other.bytes;
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stats {
    /// By the number of the rule.
    pub(crate) rules: Vec<Counts>,
    pub(crate) lexical_edges: u64,
    /// Edges that were packed into others.
    pub(crate) packed: u64,
    /// Rules applied in unpacking.
    pub(crate) unpackings: u64,
    /// The time for the words, for the packed forest, and for unpacking it.
    pub(crate) times: [Duration; 3],
}

impl Stats {
    pub(crate) fn total(&self) -> Counts {
        let mut total = Counts::default();
        self.rules.iter().for_each(|counts| total.add(counts));
        total
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.add_counts(&other.rules);
        self.lexical_edges += other.lexical_edges;
        self.packed += other.packed;
        self.unpackings += other.unpackings;
        (self.times.iter_mut().zip(other.times)).for_each(|(own, more)| *own += more);
    }

    pub(super) fn add_counts(&mut self, rules: &[Counts]) {
        self.rules
            .resize(self.rules.len().max(rules.len()), Counts::default());
        (self.rules.iter_mut().zip(rules)).for_each(|(own, more)| own.add(more));
    }
}
