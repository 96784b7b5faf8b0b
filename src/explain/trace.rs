//! A unification step by step, recorded from the unifier's own events.

use super::clash::Collector;
use super::combination::Watcher;
use super::{Combination, Verdict};
use crate::grammar::Grammar;
use crate::hierarchy::TypeId;
use crate::tfs::{
    FeatureId, Meeting, Observer, Outcome, Place, Strings, TypeSystem, Unification, Unifier,
};

/// Type constraints can compute without end; the steps after so many are not kept.
const MOST_STEPS: usize = 1 << 20;

/// The meeting of two nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// The part of the combination that is going in.
    pub(crate) part: usize,
    /// The length of the step's path.
    pub(crate) depth: usize,
    /// The two nodes by their slots, their types, and the outcome.
    pub(crate) meeting: Meeting,
    /// Which of the verdict's clashes this step finds.
    pub(crate) clash: Option<usize>,
    /// The last link of the path.
    link: Option<u32>,
}

impl Step {
    /// Whether one of the two nodes gets a more specific type.
    pub(crate) fn changes(&self) -> bool {
        !self.fails() && self.meeting.left_type != self.meeting.right_type
    }

    pub(crate) fn fails(&self) -> bool {
        matches!(self.meeting.outcome, Outcome::Clash | Outcome::Cycle)
    }
}

/// Paths share their beginnings, so that a long list costs no more than its length.
#[derive(Clone, Copy, Debug)]
struct Link {
    before: Option<u32>,
    feature: FeatureId,
}

/// Every step of a unification, which goes on past its clashes. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub(crate) combination: Combination,
    pub(crate) steps: Vec<Step>,
    pub(crate) verdict: Verdict,
    links: Vec<Link>,
}

impl Trace {
    pub(crate) fn record(grammar: &Grammar, strings: &Strings, combination: Combination) -> Self {
        let verdict = combination.verdict(grammar, strings);
        let mut recorder = Recorder::default();
        let mut unifier = Unifier::new(grammar.types());
        let mut unification = unifier.begin();
        if let Ok(root) = combination.run(&mut unification, &mut recorder) {
            recorder.finish(&unification, root);
        }
        drop(unification);
        Self {
            combination,
            steps: recorder.steps,
            verdict,
            links: recorder.links,
        }
    }

    /// Where a step is in the outer operand, and in the result.
    pub(crate) fn path(&self, step: usize) -> Vec<FeatureId> {
        let link = |at: Option<u32>| at.map(|at| self.links[at as usize]);
        let links = std::iter::successors(link(self.steps[step].link), |last| link(last.before));
        let mut path: Vec<_> = links.map(|link| link.feature).collect();
        path.reverse();
        path
    }

    /// Such as "HEAD: noun and +nv give noun".
    pub(crate) fn sentence(&self, step: usize, types: &TypeSystem, strings: &Strings) -> String {
        let Step { meeting, link, .. } = self.steps[step];
        let place = link.map_or("root", |at| {
            types.feature_name(self.links[at as usize].feature)
        });
        format!("{place}: {}", outcome_text(meeting, types, strings))
    }

    /// The first step after everything below `step`, or else the last.
    pub(crate) fn over(&self, step: usize) -> usize {
        self.after(step, self.steps[step].depth + 1)
    }

    /// The first step after everything below the node that holds `step`, or else the last.
    pub(crate) fn out(&self, step: usize) -> usize {
        self.after(step, self.steps[step].depth)
    }

    pub(crate) fn next_change(&self, step: usize) -> Option<usize> {
        self.next(step, |later| later.changes() || later.fails())
    }

    /// The next step that finds a clash; after the last, the first again.
    pub(crate) fn next_clash(&self, step: usize) -> Option<usize> {
        let finds = |step: &Step| step.clash.is_some();
        (self.next(step, finds)).or_else(|| self.steps.iter().position(finds))
    }

    fn after(&self, step: usize, depth: usize) -> usize {
        let part = self.steps[step].part;
        let next = self.next(step, |later| later.depth < depth || later.part != part);
        next.unwrap_or(self.steps.len() - 1)
    }

    fn next(&self, step: usize, wanted: impl Fn(&Step) -> bool) -> Option<usize> {
        (step + 1..self.steps.len()).find(|&later| wanted(&self.steps[later]))
    }
}

fn outcome_text(meeting: Meeting, types: &TypeSystem, strings: &Strings) -> String {
    let show = |ty: TypeId| types.display(ty, strings);
    let (left, right) = (show(meeting.left_type), show(meeting.right_type));
    match meeting.outcome {
        Outcome::Same => format!("the two are already one {left}, by coreference"),
        Outcome::Merged { .. } if meeting.left_type == meeting.right_type => {
            format!("both are {left}")
        }
        Outcome::Constrained { ty, .. } if ty != meeting.left_type && ty != meeting.right_type => {
            let ty = show(ty);
            format!("{left} and {right} give {ty}, and its constraint is unified in")
        }
        Outcome::Merged { ty, .. } | Outcome::Constrained { ty, .. } => {
            format!("{left} and {right} give {}", show(ty))
        }
        Outcome::Clash => match types.hierarchy().glb(meeting.left_type, meeting.right_type) {
            Some(glb) => format!(
                "{left} and {right} clash: the constraint of their GLB, {}, fails",
                show(glb)
            ),
            None if meeting.left_type.is_string() && meeting.right_type.is_string() => {
                format!("{left} and {right} clash: they are different strings")
            }
            None => format!("{left} and {right} clash: they have no common subtype"),
        },
        Outcome::Cycle => "the value would contain itself, which is a cycle".into(),
    }
}

#[derive(Default)]
struct Recorder {
    collector: Collector,
    steps: Vec<Step>,
    links: Vec<Link>,
    /// The links of the current path.
    open: Vec<u32>,
    part: usize,
}

impl Observer for Recorder {
    const EVERY_PAIR: bool = true;
    const CARRIES_ON: bool = true;

    fn meet(&mut self, unification: &mut Unification, meeting: Meeting) {
        let known = self.collector.conflicts.len();
        self.collector.meet(unification, meeting);
        self.record(meeting, known);
    }

    fn enter(&mut self, feature: FeatureId) {
        self.collector.enter(feature);
        let before = self.open.last().copied();
        self.open.push(self.links.len() as u32);
        self.links.push(Link { before, feature });
    }

    fn leave(&mut self) {
        self.collector.leave();
        self.open.pop();
    }
}

impl Watcher for Recorder {
    fn begin_part(&mut self, part: usize) {
        self.collector.begin_part(part);
        self.open.clear();
        self.part = part;
    }
}

impl Recorder {
    /// `known` is the number of conflicts before this meeting.
    fn record(&mut self, meeting: Meeting, known: usize) {
        if self.steps.len() < MOST_STEPS {
            self.steps.push(Step {
                part: self.part,
                depth: self.open.len(),
                meeting,
                clash: (self.collector.conflicts.len() > known).then_some(known),
                link: self.open.last().copied(),
            });
        }
    }

    /// A cycle that only the copy would notice is one more step.
    fn finish(&mut self, unification: &Unification, root: Place) {
        let known = self.collector.conflicts.len();
        self.collector.find_cycle(unification, root);
        if let Some(cycle) = self.collector.conflicts.get(known).cloned() {
            self.open.clear();
            cycle.path.iter().for_each(|&feature| self.enter(feature));
            self.record(cycle.meeting(), known);
        }
    }
}
