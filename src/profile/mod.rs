//! Test suites and their results, as [incr tsdb()] profiles.
//!
//! A [`Suite`] is what to parse, and a [`Profile`] is a suite with an [`Outcome`] for its items.

#[cfg(test)]
mod bundled_tests;
mod compare;
mod date;
mod discover;
mod error;
mod journal;
mod merge;
mod outcome;
mod parsing;
mod read;
mod run;
mod schema;
mod shard;
mod stamp;
mod suite;
mod summary;
mod table;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use compare::{Change, Difference, compare};
pub(crate) use discover::find_suites;
pub(crate) use error::ProfileError;
pub(crate) use merge::merge;
pub(crate) use outcome::{Analysis, Outcome, Profile};
pub(crate) use parsing::Parsing;
pub(crate) use run::{Processor, Runner};
pub(crate) use shard::Shard;
pub(crate) use suite::{Item, Judgement, Suite};
pub(crate) use summary::Summary;
pub(crate) use write::Destination;

type Result<T> = std::result::Result<T, ProfileError>;
