//! Splitting a suite among several runs.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Suite;

/// One of `count` parts of a suite, numbered from 1. Items are dealt out in turn, so that a stretch
/// of long sentences is shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Shard {
    pub(super) number: usize,
    pub(super) count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// The place in the whole suite of the shard's item at `position`.
    pub(super) fn place(self, position: usize) -> usize {
        position
            .saturating_mul(self.count)
            .saturating_add(self.number - 1)
    }

    pub(super) fn of(self, suite: &Suite) -> Suite {
        let mut part = suite.emptied();
        let places = (0..).map(|position| self.place(position));
        places
            .take_while(|&place| place < suite.items.len())
            .for_each(|place| part.push_from(suite, place));
        part
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("write I/N, with I from 1 to N: 1/4, 2/4, 3/4 and 4/4 make a whole".into()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
