//! Warnings about what is legal and probably not meant.
//!
//! A lint looks only at definitions that are sound, so that a mistake is not reported twice. It runs
//! on every save, so it reads the flat descriptions and builds few structures.

mod allowed;
mod features;
mod labels;
#[cfg(test)]
mod manual;
mod names;
mod rule_types;
mod semantics;
mod tags;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub(super) use allowed::remove_allowed;

use super::{Grammar, Op};
use crate::source::Diagnostic;

const LINTS: [fn(&Grammar) -> Vec<Diagnostic>; 9] = [
    semantics::open_lists,
    labels::hidden_labels,
    tags::tags_used_once,
    features::misspelt_features,
    rule_types::unused_rule_types,
    names::undefined_names,
    names::idle_triggers,
    names::blanks_in_words,
    names::misplaced_affixes,
];

pub(super) fn check(grammar: &Grammar) -> Vec<Diagnostic> {
    LINTS
        .par_iter()
        .flat_map_iter(|lint| lint(grammar))
        .collect()
}

/// The descriptions of all sound types and instances.
fn descriptions(grammar: &Grammar) -> impl Iterator<Item = &[Op]> {
    let types = grammar
        .hierarchy()
        .types()
        .filter(|&ty| grammar.types().is_sound(ty));
    let instances = grammar.instances().filter(|(_, instance)| instance.sound);
    types
        .map(|ty| grammar.type_description(ty))
        .chain(instances.map(|(id, _)| grammar.description(id)))
}
