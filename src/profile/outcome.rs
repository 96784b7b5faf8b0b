//! What parsing a suite gave.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Item, Suite};

/// One reading, as a profile stores it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Analysis {
    /// In UDF.
    pub(crate) derivation: String,
    /// In SimpleMRS, or empty if there is none.
    pub(crate) mrs: String,
}

/// What parsing one item gave.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    /// The number of readings, or `None` if the parser gave up before it found any.
    pub(crate) readings: Option<u64>,
    /// All of the readings, or only the first ones.
    pub(crate) results: Vec<Analysis>,
    pub(crate) error: Option<String>,
    pub(crate) milliseconds: u64,
    /// The passive edges in the chart.
    pub(crate) edges: Option<u64>,
}

impl Outcome {
    pub(crate) fn reading_count(&self) -> u64 {
        self.readings.unwrap_or(0)
    }

    pub(crate) fn parses(&self) -> bool {
        self.reading_count() > 0
    }
}

/// A suite with its results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    pub(crate) suite: Arc<Suite>,
    /// One for each item, in their order: `None` for an item that was not run.
    pub(crate) outcomes: Vec<Option<Outcome>>,
}

impl Profile {
    /// The items that were run.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&Item, &Outcome)> {
        let entries = self.suite.items.iter().zip(&self.outcomes);
        entries.filter_map(|(item, outcome)| Some((item, outcome.as_ref()?)))
    }
}
