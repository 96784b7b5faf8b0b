//! The figures by which a grammar is judged on a suite.

use serde::Serialize;

use super::{Item, Judgement, Outcome, Profile};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Summary {
    pub(crate) items: u64,
    pub(crate) grammatical: u64,
    /// The grammatical items that parse.
    pub(crate) covered: u64,
    pub(crate) ungrammatical: u64,
    /// The ungrammatical items that parse.
    pub(crate) overgenerated: u64,
    /// The readings of the covered items.
    pub(crate) readings: u64,
    /// The items with an error, such as an unknown word or a limit.
    pub(crate) errors: u64,
    /// The sum of the items' times.
    pub(crate) milliseconds: u64,
}

impl Summary {
    pub(super) fn add(&mut self, item: &Item, outcome: &Outcome) {
        self.items += 1;
        self.errors += u64::from(outcome.error.is_some());
        self.milliseconds = self.milliseconds.saturating_add(outcome.milliseconds);
        match item.judgement {
            Judgement::Grammatical => {
                self.grammatical += 1;
                self.covered += u64::from(outcome.parses());
                self.readings = self.readings.saturating_add(outcome.reading_count());
            }
            Judgement::Ungrammatical => {
                self.ungrammatical += 1;
                self.overgenerated += u64::from(outcome.parses());
            }
            Judgement::Ignored => {}
        }
    }

    /// The share of the grammatical items that parse, from 0 to 1, if there are any.
    pub(crate) fn coverage(&self) -> Option<f64> {
        ratio(self.covered, self.grammatical)
    }

    /// The share of the ungrammatical items that parse, from 0 to 1, if there are any.
    pub(crate) fn overgeneration(&self) -> Option<f64> {
        ratio(self.overgenerated, self.ungrammatical)
    }

    /// The mean number of readings of a grammatical item that parses.
    pub(crate) fn ambiguity(&self) -> Option<f64> {
        ratio(self.readings, self.covered)
    }
}

fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

impl Profile {
    pub(crate) fn summary(&self) -> Summary {
        let mut summary = Summary::default();
        self.entries()
            .for_each(|(item, outcome)| summary.add(item, outcome));
        summary
    }
}
