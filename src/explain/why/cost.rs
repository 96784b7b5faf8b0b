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
pub(super) const OBSTACLE: Cost = 170;
/// Lexical filtering mostly removes guesses at words that the lexicon knows better.
pub(super) const FILTERED: Cost = 330;
/// Added where a head is given a sister that no word of its kind takes.
pub(super) const UNHEARD_OF: Cost = 320;
/// Added where a daughter's own type clashes, which hides all its other clashes.
pub(super) const UNSEEN: Cost = 220;
/// A fault of this size is no slip: the rule was not meant for such daughters.
pub(super) const FAR_FETCHED: Cost = LIST + UNHEARD_OF + FAULT;
/// Added for each rule that has a fault, so that one grave fault beats two slight ones.
const FAULT: Cost = 80;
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

/// An affix shows that its rule was meant, however badly that fits.
pub(super) fn capped(rule: &Rule, clashes: Cost) -> Cost {
    match rule.spelling {
        true => clashes.min(CATEGORY),
        false => clashes,
    }
}

/// The whole cost of what was forgiven of a rule or a root.
pub(super) fn of_fault(fault: Cost) -> Cost {
    fault + FAULT * Cost::from(fault > 0)
}

/// The cost of a rule's clashes over so many words. `is_needed` says that they have no edge.
pub(super) fn of_join(rule: &Rule, words: usize, clashes: Cost, is_needed: bool) -> Cost {
    let surcharge = match rule.lexical {
        _ if clashes == 0 || rule.spelling && is_needed => 0,
        // A lexical rule on the wrong kind of word makes anything of it.
        true if clashes >= CATEGORY => UNHEARD_OF,
        true => REFUSAL * Cost::from(!rule.spelling),
        // Of two grave faults the one over fewer words is likelier: more is built on it.
        false if clashes >= LIST => 5 * words.min(10).saturating_sub(rule.daughters.len()) as Cost,
        false => 0,
    };
    capped(rule, clashes) + surcharge
}

/// What a miss costs more for joining nothing, when it is not known to lead anywhere.
pub(super) fn of_idling(rule: &Rule) -> Cost {
    VALUE * Cost::from(rule.daughters.len() == 1 && !rule.spelling)
}

/// A clash between what a rule itself says and a daughter, by the end of its path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Refusal {
    features: Option<[FeatureId; 2]>,
    types: [TypeId; 2],
}

/// The costs of clashes in one grammar.
pub(super) struct Scale<'g> {
    grammar: &'g Grammar,
    filters: &'g Filters,
    head_path: Option<&'g [FeatureId]>,
    switches: Vec<TypeId>,
    /// For a lane of the quick check and a type, the slots that refuse it, with the cost.
    refusals: FxHashMap<(usize, TypeId), Vec<(u32, Cost)>>,
}

impl<'g> Scale<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let switches = ["+", "-", "true", "false"].map(|name| grammar.hierarchy().find(name));
        let head = grammar.types().feature("HEAD");
        let paths = grammar.filters().paths.iter().map(Vec::as_slice);
        let to_heads = paths.filter(|path| head.is_some() && path.last() == head.as_ref());
        Self {
            grammar,
            filters: grammar.filters(),
            head_path: to_heads.min_by_key(|path| path.len()),
            switches: switches.into_iter().flatten().collect(),
            refusals: FxHashMap::default(),
        }
    }

    /// The cost of a conflict that came of unifying something into `outer`.
    pub(super) fn of_conflict(&self, outer: &Tfs, conflict: &Conflict) -> Cost {
        let refusal = self.refusal(outer, conflict).map_or(0, |_| REFUSAL);
        match conflict.is_cycle {
            true => CATEGORY,
            false => self.of_types(conflict.types, &conflict.path) + refusal,
        }
    }

    pub(super) fn refusal(&self, outer: &Tfs, conflict: &Conflict) -> Option<Refusal> {
        let asked = outer.root().follow(self.grammar.types(), &conflict.path)?;
        (asked.ty() == conflict.types[0]).then(|| Refusal {
            features: conflict.path.last_chunk().copied(),
            types: conflict.types,
        })
    }

    pub(super) fn is_of_lists(&self, pair: [TypeId; 2]) -> bool {
        let (hierarchy, list) = (self.grammar.hierarchy(), self.grammar.notation().list_type);
        list.is_some_and(|list| pair.iter().any(|&ty| hierarchy.subsumes(list, ty)))
    }

    /// Whether an element is asked of an empty list.
    pub(super) fn is_surplus(&self, conflict: &Conflict) -> bool {
        let null = self.grammar.notation().null_type;
        null.is_some_and(|null| self.grammar.hierarchy().subsumes(null, conflict.types[1]))
    }

    /// A sign's part of speech; the top type if the grammar has no such thing.
    pub(super) fn head_of(&self, sign: &Tfs) -> TypeId {
        let head = (self.head_path).and_then(|path| sign.root().follow(self.grammar.types(), path));
        head.map_or(TypeId::TOP, |head| head.ty())
    }

    fn of_types(&self, pair: [TypeId; 2], path: &[FeatureId]) -> Cost {
        let (types, hierarchy) = (self.grammar.types(), self.grammar.hierarchy());
        let is_below = |general: TypeId| pair.iter().any(|&ty| hierarchy.subsumes(general, ty));
        let has_features = pair.iter().any(|&ty| !types.appropriate(ty).is_empty());
        if self.is_of_lists(pair) {
            LIST
        } else if has_features
            || path
                .last()
                .is_none_or(|last| Some(last) == self.head_path.and_then(<[_]>::last))
        {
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
    fn of_lane(&self, unifier: &mut Unifier, lane: usize, pair: [TypeId; 2]) -> Cost {
        match unifier.glb(pair[0], pair[1]) {
            Ok(_) => 0,
            Err(_) => self.of_types(pair, &self.filters.paths[lane]),
        }
    }

    /// An estimate of the cost between what a daughter's sisters need, in the `lanes` where
    /// they add to what the rule has asked, and what the daughter has.
    pub(super) fn disagreement(
        &self,
        unifier: &mut Unifier,
        lanes: &[usize],
        [asked, needed, own]: [&Vector; 3],
    ) -> Cost {
        let mut estimate = Estimate::default();
        for &lane in lanes {
            if unifier.glb(asked[lane], own[lane]).is_ok() {
                estimate.add(self.of_lane(unifier, lane, [needed[lane], own[lane]]));
            }
        }
        estimate.cost()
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
struct Estimate {
    sum: Cost,
    greatest: Cost,
}

impl Estimate {
    fn add(&mut self, cost: Cost) {
        self.sum += cost;
        self.greatest = self.greatest.max(cost);
    }

    fn cost(self) -> Cost {
        self.sum.midpoint(self.greatest)
    }
}
