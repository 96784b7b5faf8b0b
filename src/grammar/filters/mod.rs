//! Ways to know that a unification must fail without trying it (Callmeier 2001, §4.4).
//!
//! Both filters look only at what the packing restrictor leaves. So an edge that they
//! refuse cannot stand for a packed edge that would have unified.

mod learn;
mod sets;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::{Grammar, RuleId};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, LANES, PathSet, Restrictor, Tfs, Unifier, Vector};
pub(crate) use sets::{Signatures, SlotSet};

/// One daughter of one rule.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slot {
    pub(crate) rule: RuleId,
    pub(crate) daughter: usize,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Filters {
    /// A digest of all that the filters were made from.
    key: u64,
    /// The quick-check paths, the one that refuses most first.
    pub(crate) paths: Vec<Vec<FeatureId>>,
    pub(crate) path_set: PathSet,
    /// Each rule, less what the packing restrictor removes.
    pub(crate) restricted_rules: Vec<Tfs>,
    /// The daughters of all rules, in order.
    pub(crate) slots: Vec<Slot>,
    first_slots: Vec<usize>,
    /// The quick-check vectors of the slots, end to end.
    vectors: Vec<TypeId>,
    /// For each rule, the slots that its mother unifies with.
    feeds: Vec<SlotSet>,
    /// For each lexical rule, the slots that it feeds by way of rules with no affix.
    leads_to: Vec<SlotSet>,
}

impl Filters {
    #[inline]
    pub(crate) fn slot(&self, rule: RuleId, daughter: usize) -> usize {
        self.first_slots[rule.index()] + daughter
    }

    /// What the rule itself asks of the daughter in this slot.
    #[inline]
    pub(crate) fn vector(&self, slot: usize) -> &Vector {
        &self.vectors.as_chunks::<LANES>().0[slot]
    }

    #[inline]
    pub(crate) fn feeds(&self, rule: RuleId) -> &SlotSet {
        &self.feeds[rule.index()]
    }

    /// Whether the affix of `outer` can follow that of `inner`.
    pub(crate) fn may_stack(&self, inner: RuleId, outer: RuleId) -> bool {
        self.leads_to[inner.index()].contains(self.slot(outer, 0))
    }

    /// The slots for which `keep` holds.
    pub(crate) fn select(&self, mut keep: impl FnMut(usize, Slot) -> bool) -> SlotSet {
        SlotSet::of(
            self.slots
                .iter()
                .enumerate()
                .map(|(at, &slot)| keep(at, slot)),
        )
    }

    fn new(grammar: &Grammar, words: Vec<Tfs>, key: u64) -> Self {
        let (types, packing) = (
            grammar.types(),
            &grammar.config().parsing.packing_restrictor,
        );
        let in_rules = Restrictor::new(types, &[], &grammar.features(packing));
        let mut unifier = Unifier::new(types);
        let restricted_rules: Vec<Tfs> = (grammar.rules().iter())
            .map(|rule| unifier.restrict(&rule.tfs, &in_rules))
            .collect();
        let paths = learn::paths(grammar, &restricted_rules, words);
        let mut filters = Self {
            key,
            path_set: PathSet::new(&paths, types),
            paths,
            restricted_rules,
            slots: Vec::new(),
            first_slots: Vec::new(),
            vectors: Vec::new(),
            feeds: Vec::new(),
            leads_to: Vec::new(),
        };
        for (rule, tfs) in grammar.rule_ids().zip(&filters.restricted_rules) {
            filters.first_slots.push(filters.slots.len());
            for (daughter, path) in grammar.rule(rule).daughters.iter().enumerate() {
                let node = tfs.root().follow(types, path);
                let vector = node.map(|node| filters.path_set.read(node, types));
                filters
                    .vectors
                    .extend(vector.unwrap_or([TypeId::TOP; LANES]));
                filters.slots.push(Slot { rule, daughter });
            }
        }
        let restrictor = grammar.restrictor(packing);
        let slots_fed = |unifier: &mut Unifier, rule: &Tfs| {
            let mother = unifier.restrict(rule, &restrictor);
            filters.slots_for(&mother, grammar, unifier)
        };
        let rules = filters.restricted_rules.par_iter().with_min_len(16);
        filters.feeds = rules.map_init(|| Unifier::new(types), slots_fed).collect();
        let lexical = grammar
            .rule_ids()
            .take_while(|&rule| grammar.rule(rule).lexical);
        filters.leads_to = lexical.map(|rule| filters.closure(rule, grammar)).collect();
        filters
    }

    fn slots_for(&self, mother: &Tfs, grammar: &Grammar, unifier: &mut Unifier) -> SlotSet {
        let vector = self.path_set.read(mother.root(), grammar.types());
        self.select(|at, Slot { rule, daughter }| {
            unifier.may_unify(&vector, self.vector(at)) && {
                let mut unification = unifier.begin();
                let root = unification.mount(&self.restricted_rules[rule.index()]);
                let mother = unification.mount(mother);
                let place = unification.reach(root, &grammar.rule(rule).daughters[daughter]);
                place.is_ok_and(|place| unification.unify(place, mother).is_ok())
            }
        })
    }

    fn closure(&self, rule: RuleId, grammar: &Grammar) -> SlotSet {
        let mut reached = self.feeds(rule).clone();
        let mut agenda: Vec<usize> = reached.iter().collect();
        while let Some(slot) = agenda.pop() {
            let between = self.slots[slot].rule;
            if grammar.rule(between).lexical && !grammar.rule(between).spelling {
                agenda.extend(
                    self.feeds(between)
                        .iter()
                        .filter(|&next| !reached.contains(next)),
                );
                reached.add_all(self.feeds(between));
            }
        }
        reached
    }
}

impl Grammar {
    /// A restricted word of each lexical type, or of as many as the quick check learns from.
    pub(crate) fn sample_words(&self) -> Vec<Tfs> {
        let mut words = learn::sample_words(self);
        words.dedup();
        words
    }
}

impl Unifier<'_> {
    /// The quick check: whether the types in each lane have a GLB.
    pub(crate) fn may_unify(&mut self, a: &Vector, b: &Vector) -> bool {
        (a.iter().zip(b))
            .all(|(&a, &b)| a == TypeId::TOP || b == TypeId::TOP || self.glb(a, b).is_ok())
    }
}

/// A grammar's filters once they are needed, and until then those of an earlier revision.
#[derive(Debug, Default)]
pub(super) struct Lazy {
    own: OnceLock<Arc<Filters>>,
    earlier: Option<Arc<Filters>>,
}

impl Lazy {
    pub(super) fn after(previous: Option<&Self>) -> Self {
        Self {
            own: OnceLock::new(),
            earlier: previous.and_then(|lazy| lazy.own.get().or(lazy.earlier.as_ref()).cloned()),
        }
    }

    pub(super) fn get(&self, grammar: &Grammar) -> &Filters {
        if let Some(filters) = self.own.get() {
            return filters;
        }
        // Not under the lock: the work is shared with threads that may come to ask for it.
        let words = learn::sample_words(grammar);
        let mut key = Xxh3::with_seed(grammar.typing.key);
        let parsing = &grammar.config().parsing;
        let removed = [&parsing.deleted_daughters, &parsing.packing_restrictor]
            .map(|names| grammar.features(names));
        (grammar.rules(), &words, removed).hash(&mut key);
        let key = key.finish();
        let same = self.earlier.clone().filter(|earlier| earlier.key == key);
        let filters = same.unwrap_or_else(|| Arc::new(Filters::new(grammar, words, key)));
        self.own.get_or_init(|| filters)
    }
}

impl Serialize for Lazy {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.own.get().serialize(to)
    }
}

impl<'de> Deserialize<'de> for Lazy {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let own = Option::<Arc<Filters>>::deserialize(from)?;
        Ok(Self {
            own: own.map_or_else(OnceLock::new, OnceLock::from),
            earlier: None,
        })
    }
}
