//! How far a failed unification is from what the author meant.
//!
//! Two sister values (`nom` and `acc`) are a slip, and the attempt was surely meant. Lists of
//! different lengths are further apart, and parts of speech further still.

use rustc_hash::FxHashMap;

use crate::explain::clash::Conflict;
use crate::grammar::{Filters, Grammar, Rule};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs, Unifier, Vector};

pub(super) type Cost = u32;

/// Two values with no features. No fault costs less.
pub(super) const VALUE: Cost = 100;
/// Plus against minus. Such features mostly keep rules apart on purpose.
const SWITCH: Cost = 150;
const STRING: Cost = 200;
const LIST: Cost = 300;
const CATEGORY: Cost = 400;
/// Added where the rule itself refuses a daughter, whatever its sister is.
const REFUSAL: Cost = 40;
/// The daughters fit in the other order.
pub(super) const ORDER: Cost = 220;
/// The structures unify, and a setting or a filter is in the way.
pub(super) const OBSTACLE: Cost = 100;
/// Each piece of the sentence that an attempt leaves still to be joined.
pub(super) const PIECE: Cost = 40;

/// What using a rule costs even if it fits, so that the plainer of two trees wins.
pub(super) fn of_rule(rule: &Rule) -> Cost {
    match (rule.daughters.len(), rule.lexical) {
        _ if rule.spelling => 0,
        (1, true) => 4,
        (1, false) => 8,
        _ => 0,
    }
}

/// The costs of clashes in one grammar.
pub(super) struct Scale<'g> {
    grammar: &'g Grammar,
    filters: &'g Filters,
    head: Option<FeatureId>,
    switches: Vec<TypeId>,
    /// For a lane of the quick check and a type, the slots that refuse it, with the cost.
    refusals: FxHashMap<(usize, TypeId), Vec<(u32, Cost)>>,
}

impl<'g> Scale<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let switches = ["+", "-", "true", "false"].map(|name| grammar.hierarchy().find(name));
        Self {
            grammar,
            filters: grammar.filters(),
            head: grammar.types().feature("HEAD"),
            switches: switches.into_iter().flatten().collect(),
            refusals: FxHashMap::default(),
        }
    }

    /// The cost of the conflicts that came of unifying something into `outer`.
    pub(super) fn of_conflicts(&self, outer: &Tfs, conflicts: &[Conflict]) -> Cost {
        let one = |conflict: &Conflict| {
            let asked = outer.root().follow(self.grammar.types(), &conflict.path);
            let is_refusal = asked.is_some_and(|asked| asked.ty() == conflict.types[0]);
            match conflict.is_cycle {
                true => CATEGORY,
                false => {
                    self.of_types(conflict.types, &conflict.path) + REFUSAL * Cost::from(is_refusal)
                }
            }
        };
        conflicts.iter().map(one).sum()
    }

    fn of_types(&self, pair: [TypeId; 2], path: &[FeatureId]) -> Cost {
        let (types, hierarchy) = (self.grammar.types(), self.grammar.hierarchy());
        let is_below = |general: TypeId| pair.iter().any(|&ty| hierarchy.subsumes(general, ty));
        let has_features = pair.iter().any(|&ty| !types.appropriate(ty).is_empty());
        if self.grammar.notation().list_type.is_some_and(is_below) {
            LIST
        } else if has_features || path.last().is_none_or(|&last| Some(last) == self.head) {
            CATEGORY
        } else if pair.iter().any(|ty| ty.is_string()) {
            STRING
        } else if self.switches.iter().any(|&switch| is_below(switch)) {
            SWITCH
        } else {
            VALUE
        }
    }

    /// What the quick check can see of the cost in one lane.
    pub(super) fn of_lane(&self, unifier: &mut Unifier, lane: usize, pair: [TypeId; 2]) -> Cost {
        match unifier.glb(pair[0], pair[1]) {
            Ok(_) => 0,
            Err(_) => self.of_types(pair, &self.filters.paths[lane]),
        }
    }

    /// For each daughter of each rule, an estimate of the cost of putting a sign there.
    pub(super) fn misfits(&mut self, unifier: &mut Unifier, vector: &Vector) -> Box<[u16]> {
        let mut totals = vec![Estimate::default(); self.filters.slots.len()];
        let lanes = vector.iter().enumerate();
        for (lane, &ty) in lanes.filter(|(_, ty)| **ty != TypeId::TOP) {
            if !self.refusals.contains_key(&(lane, ty)) {
                let costs = (0..totals.len()).map(|slot| {
                    let asked = self.filters.vector(slot)[lane];
                    (slot as u32, self.of_lane(unifier, lane, [asked, ty]))
                });
                let refusals = costs.filter(|&(_, cost)| cost > 0).collect();
                self.refusals.insert((lane, ty), refusals);
            }
            for &(slot, cost) in &self.refusals[&(lane, ty)] {
                totals[slot as usize].add(cost + REFUSAL);
            }
        }
        totals.iter().map(|total| total.cost() as u16).collect()
    }
}

/// A sum of the costs in several lanes. Coreference often shows one clash in two of them,
/// so all but the greatest count half.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    sum: Cost,
    greatest: Cost,
}

impl Estimate {
    pub(super) fn add(&mut self, cost: Cost) {
        self.sum += cost;
        self.greatest = self.greatest.max(cost);
    }

    pub(super) fn cost(self) -> Cost {
        self.sum.midpoint(self.greatest)
    }
}
