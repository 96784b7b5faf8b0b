//! Ranking: putting a sentence's readings in the order of a model's scores.

mod labels;
mod model;
mod search;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

pub(crate) use model::{Model, ModelError};

use super::worker::lock;
use super::{Budget, Chart, ParseError, Reading, Readings};
use crate::grammar::Grammar;
use labels::Labels;
use search::Search;

/// The readings of one sentence, best first. Each is found only when it is asked for.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    labels: Arc<Labels>,
    search: Arc<Mutex<Search>>,
}

impl Ranking {
    pub(super) fn new(
        model: &Arc<Model>,
        grammar: &Grammar,
        chart: &Chart,
        readings: &Readings,
        budget: &Budget,
    ) -> Result<Self, ParseError> {
        let labels = Labels::new(model, grammar, chart);
        let search = Search::new(&labels, chart, readings, budget)?;
        Ok(Self {
            labels: Arc::new(labels),
            search: Arc::new(Mutex::new(search)),
        })
    }

    /// The reading with this rank, from 0, with a score on each node. Readings with equal scores
    /// are in the order that they have with no model.
    pub(super) fn get(&self, rank: u64, chart: &Chart, readings: &Readings) -> Option<Reading> {
        let mut reading = lock(&self.search).reading(rank.try_into().ok()?, chart, readings)?;
        self.labels.score_tree(&mut reading.tree);
        Some(reading)
    }
}
