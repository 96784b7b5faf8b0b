//! Reading the results in a profile, whichever processor wrote them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::table::{Database, Row};
use super::{Analysis, Outcome, Profile, ProfileError, Result, Suite};
use crate::source::FileSystem;

impl Profile {
    /// A skeleton or a text file is refused, since it has no results.
    pub(crate) fn read(files: &dyn FileSystem, path: &Path) -> Result<Self> {
        let profile = Self::from_database(&Database::open(files, path)?)?;
        if profile.entries().next().is_none() && !profile.suite.items.is_empty() {
            return Err(ProfileError::NoResults(path.to_owned()));
        }
        Ok(profile)
    }

    pub(super) fn from_database(database: &Database) -> Result<Self> {
        let suite = Suite::from_database(database)?;
        let positions: FxHashMap<i64, usize> =
            suite.items.iter().map(|item| item.id).zip(0..).collect();
        // Of several parses of one item, the last counts.
        let mut parses = FxHashMap::default();
        let mut parse_of_item = vec![None; suite.items.len()];
        database.each_row("parse", |row, _| {
            if let Some(&position) = positions.get(&row.key("i-id")?) {
                let parse = row.key("parse-id")?;
                parse_of_item[position] = Some(parse);
                parses.insert(parse, outcome(row));
            }
            Ok(())
        })?;
        database.each_row("result", |row, _| {
            if let Some(outcome) = parses.get_mut(&row.key("parse-id")?) {
                outcome.results.push(Analysis {
                    derivation: row.text("derivation"),
                    mrs: row.text("mrs").trim().into(),
                });
                outcome.readings = outcome.readings.max(Some(outcome.results.len() as u64));
            }
            Ok(())
        })?;
        let outcomes = parse_of_item
            .iter()
            .map(|parse| parses.remove(parse.as_ref()?))
            .collect();
        Ok(Self {
            suite: Arc::new(suite),
            outcomes,
        })
    }
}

fn outcome(row: &Row) -> Outcome {
    let times = ["total", "tcpu", "treal"].map(|column| row.count(column).unwrap_or(0));
    Outcome {
        readings: row.count("readings"),
        results: Vec::new(),
        error: Some(row.text("error")).filter(|error| !error.is_empty()),
        milliseconds: times.into_iter().find(|&time| time > 0).unwrap_or(0),
        edges: row.count("pedges"),
    }
}
