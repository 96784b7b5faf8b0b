//! The forest's unifications: a rule with its first daughters, and with its last.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::Parser;
use super::memo::{Memo, Needs, Sign, Task};
use super::worker::{Worker, apply_rule};
use crate::grammar::{Rule, RuleId, Signatures};
use crate::tfs::{Failure, LANES, Place, Tfs, Unification, Unifier};

/// The daughter that a rule takes when it has `count`: the key, those to its right, and
/// then those to its left.
#[inline]
pub(super) fn daughter_number(rule: &Rule, count: usize) -> usize {
    match rule.key + count {
        right if right < rule.daughters.len() => right,
        _ => rule.daughters.len() - 1 - count,
    }
}

/// Runs tasks that the memo does not know, and counts them. Daughters come in the order in
/// which their rule takes them.
pub(super) struct Tasks<'a, 'g> {
    pub(super) parser: &'a Parser<'g>,
    pub(super) memo: &'a Memo,
    pub(super) worker: &'a mut Worker<'g>,
}

impl Tasks<'_, '_> {
    pub(super) fn unary(&mut self, rule: RuleId, daughter: &Sign) -> Option<Arc<Sign>> {
        let parser = self.parser;
        self.mother(rule, Task::Unary(rule, daughter.serial), |unifier| {
            let daughter = (&parser.grammar.rule(rule).daughters[0], &daughter.tfs);
            let mut unification = unifier.begin();
            let mother = apply_rule(&mut unification, parser.rule_structure(rule), [daughter])?;
            unification.copy(mother, &parser.restrictors.packing)
        })
    }

    /// What a rule with the `earlier` daughters asks of the one in `slot`, for which there
    /// are some `candidates`.
    pub(super) fn needs(
        &mut self,
        slot: usize,
        earlier: &[&Sign],
        candidates: &[&Sign],
    ) -> Option<Arc<Needs>> {
        let (parser, rule) = (self.parser, self.parser.filters.slots[slot].rule);
        let key = (slot, earlier.iter().map(|sign| sign.serial).collect());
        let (needs, is_new) = self.memo.needs.get(key, || {
            let mut unification = self.worker.unifier.begin();
            let places = begin(&mut unification, parser, rule, earlier).ok()?;
            let vector = parser.vector_at(&unification, places[1]);
            let lanes = (0..).zip(vector).zip(parser.filters.vector(slot));
            let lanes = lanes.filter_map(|(lane, &asked)| (lane.1 != asked).then_some(lane));
            let needs = Needs {
                signatures: Signatures::of(&vector, parser.grammar.hierarchy()),
                lanes: lanes.collect::<SmallVec<[_; LANES]>>()[..].into(),
                serial: self.memo.serial(),
                begun: OnceLock::new(),
            };
            if (candidates.iter()).any(|sign| needs.signatures.may_unify(&sign.signatures)) {
                needs.begun.get_or_init(|| (unification.suspend(), places));
            }
            Some(Arc::new(needs))
        });
        if is_new {
            self.worker.record_task(rule, needs.is_some());
        }
        needs
    }

    /// The quick check of a daughter against what the earlier ones need.
    #[inline]
    pub(super) fn passes(&mut self, needs: &Needs, sign: &Sign) -> bool {
        let unifier = &mut self.worker.unifier;
        needs.signatures.may_unify(&sign.signatures)
            && (needs.lanes.iter())
                .all(|&(lane, ty)| unifier.glb(ty, sign.vector[lane as usize]).is_ok())
    }

    pub(super) fn complete(
        &mut self,
        rule: RuleId,
        earlier: &[&Sign],
        needs: &Needs,
        last: &Sign,
    ) -> Option<Arc<Sign>> {
        let parser = self.parser;
        self.mother(rule, Task::Last(needs.serial, last.serial), |unifier| {
            let mut unification = unifier.begin();
            let [mother, place] = if let Some((suspended, places)) = needs.begun.get() {
                let daughters = earlier.iter().map(|sign| &sign.tfs);
                let given = [parser.rule_structure(rule)].into_iter().chain(daughters);
                unification.resume(suspended, given)?;
                *places
            } else {
                let places = begin(&mut unification, parser, rule, earlier)?;
                needs.begun.get_or_init(|| (unification.suspend(), places));
                places
            };
            let last = unification.mount(&last.tfs);
            unification.unify(place, last)?;
            unification.copy(mother, &parser.restrictors.packing)
        })
    }

    fn mother(
        &mut self,
        rule: RuleId,
        task: Task,
        build: impl FnOnce(&mut Unifier) -> Result<Tfs, Failure>,
    ) -> Option<Arc<Sign>> {
        let work = || {
            Some(
                self.memo
                    .sign(build(&mut self.worker.unifier).ok()?, self.parser),
            )
        };
        let (mother, is_new) = self.memo.mothers.get(task, work);
        if is_new {
            self.worker.record_task(rule, mother.is_some());
        }
        mother.inspect(|mother| self.worker.record_edge(rule, &mother.tfs))
    }
}

/// Unifies a rule with some daughters, and gives the places of the mother and the next daughter.
fn begin<'a>(
    unification: &mut Unification<'a, '_>,
    parser: &'a Parser,
    id: RuleId,
    daughters: &[&'a Sign],
) -> Result<[Place; 2], Failure> {
    let rule = parser.grammar.rule(id);
    let path = |count| &rule.daughters[daughter_number(rule, count)];
    let placed = (0..)
        .zip(daughters)
        .map(|(count, sign)| (path(count), &sign.tfs));
    let mother = apply_rule(unification, parser.rule_structure(id), placed)?;
    Ok([mother, unification.reach(mother, path(daughters.len()))?])
}
