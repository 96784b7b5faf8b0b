//! Joining the shards of a run into the profile that one run would have written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::journal::Journal;
use super::stamp::Stamp;
use super::table::Database;
use super::write::{GRAMMAR_COLUMNS, Header};
use super::{Destination, Profile, ProfileError, Result, Shard, Summary};
use crate::source::FileSystem;

/// The most missing shards that a message lists.
const MAX_LISTED: usize = 10;

/// Every shard must be there once, in any order. Only one shard's results are in memory at a time.
pub(crate) fn merge(
    files: &dyn FileSystem,
    paths: &[PathBuf],
    out: &Destination,
) -> Result<Summary> {
    let (mut header, ordered) = survey(files, paths)?;
    let mut journal = Journal::temporary(out.folder())?;
    let mut parts = Vec::new();
    for (path, number) in ordered.into_iter().zip(1..) {
        let shard = Shard {
            number,
            ..header.stamp.shard
        };
        let profile = Profile::from_database(&Database::open(files, path)?)?;
        for (position, outcome) in profile.outcomes.iter().enumerate() {
            let whole = outcome
                .as_ref()
                .filter(|outcome| header.stamp.is_whole(outcome));
            let outcome = whole.ok_or_else(|| {
                refusal(format!(
                    "`{}` lacks the results of item {}",
                    path.display(),
                    profile.suite.items[position].id
                ))
            })?;
            journal.push(shard.place(position), outcome)?;
        }
        parts.push(profile.suite);
    }
    let mut suite = parts[0].emptied();
    for position in 0..parts[0].items.len() {
        let dealt = parts.iter().filter(|part| position < part.items.len());
        dealt.for_each(|part| suite.push_from(part, position));
    }
    if Stamp::suite_hash(&suite) != header.stamp.suite {
        return Err(refusal(
            "the shards' items do not add up to the suite that was run".into(),
        ));
    }
    header.stamp.shard = Shard::WHOLE;
    out.write(&header, &suite, &journal)
}

fn refusal(reason: String) -> ProfileError {
    ProfileError::Shards(reason)
}

/// Checks that the shards make one whole run, and puts them in order. There is at least one.
fn survey<'a>(files: &dyn FileSystem, paths: &'a [PathBuf]) -> Result<(Header, Vec<&'a Path>)> {
    let first = paths
        .first()
        .ok_or_else(|| refusal("no shard was given".into()))?;
    let header = read_header(files, first)?;
    let mut shards = BTreeMap::new();
    for path in paths {
        let stamp = read_header(files, path)?.stamp;
        if let Some(what) = disagreement(&header.stamp, &stamp) {
            return Err(refusal(format!(
                "`{}` and `{}` were run with different {what}",
                first.display(),
                path.display()
            )));
        }
        if let Some(twin) = shards.insert(stamp.shard.number, path.as_path()) {
            return Err(refusal(format!(
                "shard {} is given twice, as `{}` and as `{}`",
                stamp.shard,
                twin.display(),
                path.display()
            )));
        }
    }
    let count = header.stamp.shard.count;
    let absent = (1..=count).filter(|number| !shards.contains_key(number));
    let mut missing: Vec<_> = absent
        .take(MAX_LISTED)
        .map(|number| Shard { number, count }.to_string())
        .collect();
    if count - shards.len() > MAX_LISTED {
        missing.push(format!("and {} more", count - shards.len() - MAX_LISTED));
    }
    match &missing[..] {
        [] => Ok((header, shards.into_values().collect())),
        [one] => Err(refusal(format!("shard {one} is missing"))),
        many => Err(refusal(format!("shards {} are missing", many.join(", ")))),
    }
}

fn disagreement(a: &Stamp, b: &Stamp) -> Option<&'static str> {
    let differences = [
        (a.suite != b.suite, "suites"),
        (a.grammar != b.grammar, "grammars"),
        (a.shard.count != b.shard.count, "numbers of shards"),
        (
            (&a.options, a.results) != (&b.options, b.results),
            "options",
        ),
        (a.application != b.application, "versions of Pleach"),
    ];
    differences
        .into_iter()
        .find_map(|(differs, what)| differs.then_some(what))
}

fn read_header(files: &dyn FileSystem, path: &Path) -> Result<Header> {
    let mut header = None;
    Database::open(files, path)?.each_row("run", |row, _| {
        header = Stamp::parse(&row.text("environment"), path)?.map(|stamp| Header {
            stamp,
            grammar: GRAMMAR_COLUMNS.map(|column| row.text(column)),
            start: row.text("start"),
        });
        Ok(())
    })?;
    header.ok_or_else(|| {
        refusal(format!(
            "`{}` is not a shard from `pleach profile run`",
            path.display()
        ))
    })
}
