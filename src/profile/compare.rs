//! What differs between two runs of a suite.

use std::collections::VecDeque;
use std::hash::Hash;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Item, Outcome, Profile};
use crate::mrs::Mrs;

/// How an item fares in the second profile, against the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// It parses, and did not.
    Gained,
    /// It parsed, and does not.
    Lost,
    /// It parses in both, with another number of readings or with other MRSs.
    Changed,
    /// It was run only in the second.
    Added,
    /// It was run only in the first.
    Removed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Difference {
    pub(crate) change: Change,
    /// As the second profile has it, if it does.
    pub(crate) item: Item,
    /// The number of readings in the first profile, and in the second.
    pub(crate) readings: [u64; 2],
}

type Entry<'a> = (&'a Item, &'a Outcome);

/// The items that differ, in the order of `after`, and then those that it lacks.
pub(crate) fn compare(before: &Profile, after: &Profile) -> Vec<Difference> {
    let mut old: Vec<Option<Entry>> = before.entries().map(Some).collect();
    let mut pairs: Vec<(Option<Entry>, Entry)> = after.entries().map(|new| (None, new)).collect();
    // A line added to a text file renumbers the items below it, so the text counts before the id.
    pair_by(&mut old, &mut pairs, |item| (item.id, &item.input));
    pair_by(&mut old, &mut pairs, |item| &item.input);
    pair_by(&mut old, &mut pairs, |item| item.id);
    let difference = |&(old, (item, new)): &(Option<Entry>, Entry)| {
        let (change, readings) = match old {
            Some((_, old)) => (change(old, new)?, old.reading_count()),
            None => (Change::Added, 0),
        };
        Some(Difference {
            change,
            item: item.clone(),
            readings: [readings, new.reading_count()],
        })
    };
    let mut differences: Vec<_> = pairs.par_iter().filter_map(difference).collect();
    differences.extend(old.into_iter().flatten().map(|(item, outcome)| Difference {
        change: Change::Removed,
        item: item.clone(),
        readings: [outcome.reading_count(), 0],
    }));
    differences
}

/// Moves entries out of `old`, each to an entry with the same key that has no partner yet.
fn pair_by<'a, K: Eq + Hash>(
    old: &mut [Option<Entry<'a>>],
    pairs: &mut [(Option<Entry<'a>>, Entry<'a>)],
    key: impl Fn(&'a Item) -> K,
) {
    let mut waiting: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
    for (position, entry) in old.iter().enumerate() {
        if let Some((item, _)) = entry {
            waiting.entry(key(item)).or_default().push_back(position);
        }
    }
    for (partner, (item, _)) in pairs.iter_mut().filter(|(partner, _)| partner.is_none()) {
        let position = waiting.get_mut(&key(item)).and_then(VecDeque::pop_front);
        *partner = position.and_then(|position| old[position].take());
    }
}

fn change(old: &Outcome, new: &Outcome) -> Option<Change> {
    match (old.parses(), new.parses()) {
        (false, false) => None,
        (false, true) => Some(Change::Gained),
        (true, false) => Some(Change::Lost),
        (true, true) => {
            (old.readings != new.readings || !same_meanings(old, new)).then_some(Change::Changed)
        }
    }
}

/// A profile may store only some of its readings, so the smaller bag need only be in the larger.
fn same_meanings(old: &Outcome, new: &Outcome) -> bool {
    let mut bags = [old, new].map(|outcome| {
        let meanings = outcome.results.iter().map(|result| result.mrs.as_str());
        meanings.filter(|mrs| !mrs.is_empty()).collect::<Vec<_>>()
    });
    bags.sort_by_key(Vec::len);
    let [mut wanted, offered] = bags;
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for text in offered {
        *counts.entry(text).or_default() += 1;
    }
    // Most MRSs are spelt alike in both, and need not be read.
    wanted.retain(|text| {
        counts
            .get_mut(text)
            .filter(|count| **count > 0)
            .map(|count| *count -= 1)
            .is_none()
    });
    if wanted.is_empty() {
        return true;
    }
    let mut candidates: FxHashMap<u64, Vec<(Mrs, usize)>> = FxHashMap::default();
    for (text, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        if let Ok(mrs) = text.parse::<Mrs>() {
            candidates
                .entry(mrs.fingerprint())
                .or_default()
                .push((mrs, count));
        }
    }
    let mut take = |mrs: Mrs| {
        let mut alike = candidates.get_mut(&mrs.fingerprint())?.iter_mut();
        alike
            .find(|(other, count)| *count > 0 && mrs.is_isomorphic(other))?
            .1 -= 1;
        Some(())
    };
    wanted
        .iter()
        .all(|text| text.parse().ok().and_then(&mut take).is_some())
}
