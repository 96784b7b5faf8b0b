//! All the clashes of a unification.

use rustc_hash::FxHashSet;

use super::combination::Watcher;
use super::provenance::Tracer;
use super::{Combination, Source};
use crate::grammar::Grammar;
use crate::hierarchy::TypeId;
use crate::tfs::{
    Failure, FeatureId, Meeting, Observer, Outcome, Place, Restrictor, Strings, Tfs, Unification,
    Unifier, deeper,
};

/// Structures that have nothing to do with each other can clash without end.
const MOST_CLASHES: usize = 200;

/// Two values that cannot be one, or a value that would contain itself.
#[derive(Clone, Debug)]
pub(crate) struct Clash {
    /// From the root of the outer operand.
    pub(crate) path: Vec<FeatureId>,
    pub(crate) path_text: String,
    /// The part of the combination that was going in.
    pub(crate) part: usize,
    pub(crate) is_cycle: bool,
    pub(crate) left: Side,
    pub(crate) right: Side,
}

/// One of the two values of a clash.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) ty: TypeId,
    /// A type's name, or a string in its quotes.
    pub(crate) name: String,
    /// The constraints that put it there, the most telling first.
    pub(crate) sources: Vec<Source>,
}

impl Clash {
    /// Such as "`nom` against `acc` at HEAD.CASE".
    pub(crate) fn summary(&self) -> String {
        let place = match self.path_text.as_str() {
            "" => "the root",
            path => path,
        };
        let (left, right) = (&self.left.name, &self.right.name);
        match self.is_cycle {
            true => format!("a cycle: the value at {place} would contain itself"),
            false => format!("`{left}` against `{right}` at {place}"),
        }
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Source> {
        self.left.sources.iter().chain(&self.right.sources)
    }
}

/// How a unification ends.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    /// `None` if there is a clash, or if the result grows without end.
    pub(crate) result: Option<Tfs>,
    pub(crate) clashes: Vec<Clash>,
}

impl Combination {
    /// The result, or all clashes with their sources.
    pub(crate) fn verdict(&self, grammar: &Grammar, strings: &Strings) -> Verdict {
        self.verdict_with(&mut Tracer::new(grammar, strings))
    }

    pub(super) fn verdict_with(&self, tracer: &mut Tracer) -> Verdict {
        let (conflicts, lenient) = self.conflicts(&mut tracer.unifier);
        Verdict {
            clashes: tracer.clashes(self, lenient.as_ref(), &conflicts),
            result: lenient.filter(|_| conflicts.is_empty()),
        }
    }

    /// The conflicts, and the result with one value of each, if that can be copied.
    pub(super) fn conflicts(&self, unifier: &mut Unifier) -> (Vec<Conflict>, Option<Tfs>) {
        let mut collector = Collector::default();
        let mut unification = unifier.begin();
        let root = self.run(&mut unification, &mut collector);
        let copy = root.and_then(|root| unification.copy(root, &Restrictor::NONE));
        if let (Ok(root), Err(Failure::Cycle)) = (root, &copy) {
            collector.find_cycle(&unification, root);
        }
        (collector.conflicts, copy.ok())
    }
}

/// A clash as the unifier reports it, with no names or sources.
#[derive(Clone, Debug)]
pub(super) struct Conflict {
    pub(super) path: Vec<FeatureId>,
    pub(super) part: usize,
    pub(super) is_cycle: bool,
    pub(super) types: [TypeId; 2],
    pub(super) places: [Place; 2],
}

impl Conflict {
    pub(super) fn meeting(&self) -> Meeting {
        Meeting {
            left: self.places[0],
            right: self.places[1],
            left_type: self.types[0],
            right_type: self.types[1],
            outcome: match self.is_cycle {
                true => Outcome::Cycle,
                false => Outcome::Clash,
            },
        }
    }
}

/// The observer that carries on past each clash, and keeps it.
#[derive(Default)]
pub(super) struct Collector {
    path: Vec<FeatureId>,
    part: usize,
    pub(super) conflicts: Vec<Conflict>,
}

impl Observer for Collector {
    const CARRIES_ON: bool = true;

    fn meet(&mut self, unification: &mut Unification, meeting: Meeting) {
        if matches!(meeting.outcome, Outcome::Clash | Outcome::Cycle) {
            self.note(unification, meeting);
        }
    }

    fn enter(&mut self, feature: FeatureId) {
        self.path.push(feature);
    }

    fn leave(&mut self) {
        self.path.pop();
    }
}

impl Watcher for Collector {
    fn begin_part(&mut self, part: usize) {
        self.path.clear();
        self.part = part;
    }
}

impl Collector {
    /// Keeps a conflict, unless coreference has only led to an earlier one again.
    fn note(&mut self, unification: &Unification, meeting: Meeting) {
        let is_cycle = meeting.outcome == Outcome::Cycle;
        let types = [meeting.left_type, meeting.right_type];
        let places = [meeting.left, meeting.right];
        let repeats = |known: &Conflict| {
            let is_known =
                |&place| (known.places.iter()).any(|&at| unification.are_same(at, place));
            let is_alike = known.types == types || known.types == [types[1], types[0]];
            let shared = places.iter().filter(|place| is_known(place)).count();
            is_cycle && known.is_cycle || shared == 2 || shared == 1 && is_alike
        };
        if self.conflicts.len() < MOST_CLASHES && !self.conflicts.iter().any(repeats) {
            self.conflicts.push(Conflict {
                path: self.path.clone(),
                part: self.part,
                is_cycle,
                types,
                places,
            });
        }
    }

    /// Locates a cycle that only the copy has noticed.
    pub(super) fn find_cycle(&mut self, unification: &Unification, root: Place) {
        let mut search = CycleSearch::default();
        if let Some(place) = search.below(unification, unification.node(root), 0) {
            self.path = search.path;
            let ty = unification.ty(place);
            let meeting = Meeting {
                left: place,
                right: place,
                left_type: ty,
                right_type: ty,
                outcome: Outcome::Cycle,
            };
            self.note(unification, meeting);
        }
    }
}

#[derive(Default)]
struct CycleSearch {
    path: Vec<FeatureId>,
    open: FxHashSet<Place>,
    closed: FxHashSet<Place>,
}

impl CycleSearch {
    /// The first node that lies below itself. `path` is left at its second occurrence.
    fn below(&mut self, unification: &Unification, place: Place, depth: u32) -> Option<Place> {
        if self.closed.contains(&place) {
            return None;
        }
        if !self.open.insert(place) {
            return Some(place);
        }
        for (feature, value) in unification.stored_arcs(place) {
            self.path.push(feature);
            if let Some(found) = deeper(depth, |depth| self.below(unification, value, depth)) {
                return Some(found);
            }
            self.path.pop();
        }
        self.closed.insert(place);
        None
    }
}
