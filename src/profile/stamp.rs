//! What a run was of, so that only its own parts are ever joined to it.

use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use super::{Outcome, ProfileError, Result, Shard, Suite};
use crate::source::Sources;

/// The version of the stamp and of the journal.
const FORMAT: u32 = 1;

/// The first line of a journal, and the `environment` of a profile's run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Stamp {
    #[serde(rename = "pleach-format")]
    format: u32,
    /// The program and its version.
    pub(super) application: String,
    /// A hash of the grammar's text, which is the same on every machine.
    pub(super) grammar: String,
    /// A hash of the items of the whole suite.
    pub(super) suite: String,
    /// The most results that are stored for an item.
    pub(super) results: u64,
    /// The other options that bear on the results.
    pub(super) options: String,
    pub(super) shard: Shard,
}

impl Stamp {
    pub(super) fn new(
        sources: &Sources,
        suite: &Suite,
        results: u64,
        options: String,
        shard: Shard,
    ) -> Self {
        Self {
            format: FORMAT,
            application: concat!("Pleach ", env!("CARGO_PKG_VERSION")).into(),
            grammar: hash(sources.files().map(|file| &**sources.text(file))),
            suite: Self::suite_hash(suite),
            results,
            options,
            shard,
        }
    }

    pub(super) fn suite_hash(suite: &Suite) -> String {
        hash(suite.item_table.lines.iter().map(String::as_str))
    }

    /// `None` if the text is no stamp.
    pub(super) fn parse(text: &str, path: &Path) -> Result<Option<Self>> {
        let value: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
        if value["pleach-format"].as_u64() > Some(FORMAT.into()) {
            return Err(ProfileError::TooNew(path.to_owned()));
        }
        Ok(serde_json::from_value(value).ok())
    }

    /// Whether an outcome still has all the results that this run stored.
    pub(super) fn is_whole(&self, outcome: &Outcome) -> bool {
        outcome.error.is_some()
            || outcome.results.len() as u64 == outcome.reading_count().min(self.results)
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }
}

fn hash<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    let mut hasher = Xxh3Default::new();
    for text in texts {
        hasher.update(text.as_bytes());
        hasher.update(&[0xff]);
    }
    format!("{:016x}", hasher.digest())
}
