//! The whole structures of derivations. Many trees have the same one, which is built only once.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Generator;
use crate::grammar::RuleId;
use crate::parse::apply_rule;
use crate::tfs::{Tfs, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct StructureId(u32);

type Daughters = SmallVec<[StructureId; 2]>;

#[derive(Default)]
pub(super) struct Structures {
    all: Vec<Tfs>,
    ids: FxHashMap<Tfs, StructureId>,
    mothers: FxHashMap<(RuleId, Daughters), Option<StructureId>>,
    bytes: usize,
}

impl Structures {
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn get(&self, id: StructureId) -> &Tfs {
        &self.all[id.0 as usize]
    }

    pub(super) fn add(&mut self, tfs: Tfs) -> StructureId {
        *self.ids.entry(tfs).or_insert_with_key(|tfs| {
            self.bytes += tfs.bytes();
            self.all.push(tfs.clone());
            StructureId(self.all.len() as u32 - 1)
        })
    }

    /// What a rule makes of these daughters, if they unify with it.
    pub(super) fn mother(
        &mut self,
        id: RuleId,
        daughters: Daughters,
        generator: &Generator,
        unifier: &mut Unifier,
    ) -> Option<StructureId> {
        let key = (id, daughters);
        if let Some(&known) = self.mothers.get(&key) {
            return known;
        }
        let rule = generator.grammar.rule(id);
        let mut unification = unifier.begin();
        let placed = rule
            .daughters
            .iter()
            .zip(key.1.iter().map(|&daughter| self.get(daughter)));
        let mother = apply_rule(&mut unification, &rule.tfs, placed);
        let tfs = mother.and_then(|mother| unification.copy(mother, &generator.daughters));
        drop(unification);
        let mother = tfs.ok().map(|tfs| self.add(tfs));
        self.bytes += 2 * size_of_val(&key);
        self.mothers.insert(key, mother);
        mother
    }
}
