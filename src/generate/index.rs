//! Lexical entries by the relations that they contribute.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::goal::Goal;
use crate::config::{Named, Status};
use crate::grammar::{Grammar, InstanceId};
use crate::hierarchy::TypeId;
use crate::mrs::{Cursor, Geometry, Path, normal_predicate};
use crate::source::fold;
use crate::tfs::{Tfs, TypeSystem, Unifier};

/// What an entry or a rule says of one of its relations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contribution {
    pub(super) predicate: TypeId,
    /// Its constant, if that is a string already.
    pub(super) constant: Option<TypeId>,
}

pub(super) type Contributions = SmallVec<[Contribution; 2]>;

/// The relations in the list that `tfs` has at `path`.
pub(super) fn contributions(
    tfs: &Tfs,
    path: &Path,
    geometry: &Geometry,
    types: &TypeSystem,
) -> Contributions {
    let relations = geometry
        .lists
        .members(Cursor::new(tfs.root(), types).follow(path));
    let contribution = |relation: Cursor| {
        let mut values = geometry
            .roles(relation)
            .into_iter()
            .map(|(_, value)| value.ty());
        Contribution {
            predicate: relation
                .follow(&geometry.predicate)
                .unwrap_or(relation)
                .ty(),
            constant: values.find(|value| value.is_string()),
        }
    };
    relations.map(contribution).collect()
}

/// The instances that a list in the settings names.
pub(super) fn named_instances(grammar: &Grammar, names: &[Named]) -> FxHashSet<InstanceId> {
    let instances = names
        .iter()
        .flat_map(|named| grammar.instances_named(&named.name));
    instances.copied().collect()
}

#[derive(Debug, Default)]
pub(super) struct SemanticIndex {
    entries: Vec<(InstanceId, Contributions)>,
    /// Each entry is filed once: under a constant, or else a string predicate, or else a type.
    by_text: FxHashMap<String, SmallVec<[u32; 2]>>,
    by_type: FxHashMap<TypeId, Vec<u32>>,
    /// The entries with no relation.
    pub(super) empty: Vec<InstanceId>,
    pub(super) excluded: FxHashSet<InstanceId>,
}

impl SemanticIndex {
    /// Builds only one structure for all the entries that differ in nothing but their strings.
    pub(super) fn new(grammar: &Grammar, geometry: &Geometry) -> Self {
        let types = grammar.types();
        let entries: Vec<InstanceId> = grammar.with_status(Status::LexEntry).collect();
        let models = entries
            .par_iter()
            .with_min_len(1024)
            .filter(|&&entry| grammar.model_of(entry) == entry);
        let read = |unifier: &mut Unifier, &model: &InstanceId| {
            let tfs = grammar.structure_with(model, unifier)?;
            Some((
                model,
                contributions(tfs, &geometry.entry_rels, geometry, types),
            ))
        };
        let models: FxHashMap<_, _> = models
            .map_init(|| Unifier::new(types), read)
            .flatten_iter()
            .collect();
        let mut index = Self {
            excluded: named_instances(grammar, &grammar.config().generation.ignored_entries),
            ..Self::default()
        };
        for entry in entries {
            let own = |model: &Contribution| Contribution {
                predicate: grammar.counterpart(entry, model.predicate),
                constant: model
                    .constant
                    .map(|constant| grammar.counterpart(entry, constant)),
            };
            if let Some(model) = models.get(&grammar.model_of(entry)) {
                index.file(entry, model.iter().map(own).collect(), grammar);
            }
        }
        index
    }

    fn file(&mut self, entry: InstanceId, own: Contributions, grammar: &Grammar) {
        let text = |ty| grammar.strings().text(ty);
        let constant = own
            .iter()
            .find_map(|one| Some(fold(text(one.constant?)?).into_owned()));
        let key = constant.or_else(|| {
            own.iter()
                .find_map(|one| text(one.predicate).map(normal_predicate))
        });
        let number = self.entries.len() as u32;
        match (key, own.first()) {
            (Some(key), _) => self.by_text.entry(key).or_default().push(number),
            (None, Some(first)) => self
                .by_type
                .entry(first.predicate)
                .or_default()
                .push(number),
            (None, None) => return self.empty.push(entry),
        }
        self.entries.push((entry, own));
    }

    /// The entries, excluded or not, of which each relation could be one of the goal's.
    pub(super) fn candidates(&self, goal: &Goal) -> Vec<InstanceId> {
        let fitting = self
            .filed_under(goal)
            .filter(|(_, own)| goal.can_supply(own));
        fitting.map(|(entry, _)| *entry).collect()
    }

    fn filed_under(&self, goal: &Goal) -> impl Iterator<Item = &(InstanceId, Contributions)> {
        let predicates = goal
            .subject
            .predicates
            .iter()
            .map(|known| known.normal.clone());
        let constants = goal
            .subject
            .mrs
            .rels
            .iter()
            .flat_map(|relation| relation.constants());
        let keys = predicates.chain(constants.map(|(_, text)| fold(text).into_owned()));
        let mut numbers: Vec<u32> = keys
            .filter_map(|key| self.by_text.get(&key))
            .flatten()
            .copied()
            .collect();
        for (&predicate, filed) in &self.by_type {
            if !goal
                .suppliable(Contribution {
                    predicate,
                    constant: None,
                })
                .is_empty()
            {
                numbers.extend(filed);
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        numbers
            .into_iter()
            .map(|number| &self.entries[number as usize])
    }

    /// The entries, excluded or not, that have a relation which could be this one of the goal's.
    pub(super) fn suppliers(&self, goal: &Goal, relation: usize) -> Vec<InstanceId> {
        let supplies = |own: &Contributions| {
            own.iter().any(|&one| {
                goal.suppliable(one).contains(relation) && !goal.is_vague(one, relation)
            })
        };
        self.filed_under(goal)
            .filter(|(_, own)| supplies(own))
            .map(|(entry, _)| *entry)
            .collect()
    }

    /// Every predicate that an entry has.
    pub(super) fn predicates(&self) -> impl Iterator<Item = TypeId> {
        self.entries
            .iter()
            .flat_map(|(_, own)| own)
            .map(|one| one.predicate)
    }
}
