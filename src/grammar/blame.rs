//! Saying why a definition fails: the path, the two values, and where each comes from.

use super::description::{Action, Op, apply, walk};
use super::expand::{self, Stage};
use super::typing::Typing;
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, Span};
use crate::tfs::{
    Failure, FeatureId, Meeting, Observer, Outcome, Restrictor, Strings, TypeSystem, Unification,
    Unifier,
};

/// Keeps the path to the meeting at which a unification fails.
#[derive(Default)]
struct FirstClash {
    path: Vec<FeatureId>,
    values: Option<[TypeId; 2]>,
}

impl Observer for FirstClash {
    fn meet(&mut self, _: &mut Unification, meeting: Meeting) {
        if meeting.outcome == Outcome::Clash {
            self.values = Some([meeting.left_type, meeting.right_type]);
        }
    }

    fn enter(&mut self, feature: FeatureId) {
        self.path.push(feature);
    }

    fn leave(&mut self) {
        self.path.pop();
    }
}

/// A definition that fails.
pub(super) struct Culprit<'a> {
    pub(super) typing: &'a Typing,
    pub(super) strings: &'a Strings,
    /// As it is to appear in a message.
    pub(super) name: &'a str,
    pub(super) span: Span,
    pub(super) ops: &'a [Op],
}

impl Culprit<'_> {
    /// The error of a type, unless it only follows from the failure of another.
    pub(super) fn of_type(&self, unifier: &mut Unifier, ty: TypeId) -> Option<Diagnostic> {
        let types = unifier.types();
        if !expand::needs(types, ty, self.ops).all(|needed| types.is_sound(needed)) {
            return None;
        }
        let mut clash = FirstClash::default();
        let (stage, failure) = expand::constraint(unifier, ty, self.ops, &mut clash).err()?;
        self.describe(stage, failure, clash)
    }

    /// The error of an instance or a term, unless it only follows from that of a type.
    pub(super) fn of_instance(&self, unifier: &mut Unifier) -> Option<Diagnostic> {
        let mut clash = FirstClash::default();
        let mut unification = unifier.begin();
        let root = unification.fresh(TypeId::TOP).ok()?;
        let (stage, failure) = match apply(&mut unification, root, self.ops, &mut clash) {
            Err((step, failure)) => (Stage::Step(step), failure),
            Ok(()) => (
                Stage::Copy,
                unification.check(root, &Restrictor::NONE).err()?,
            ),
        };
        self.describe(stage, failure, clash)
    }

    fn describe(&self, stage: Stage, failure: Failure, clash: FirstClash) -> Option<Diagnostic> {
        let name = self.name;
        let (op, mut path) = self.place_of(stage);
        let span = op.map_or(self.span, Op::span);
        let error = |code, message| Diagnostic::error(code, message).at(span);
        let diagnostic = match (failure, clash.values) {
            (Failure::Cycle, _) => error(
                Code::CyclicStructure,
                format!("{name} is cyclic: a value would contain itself"),
            )
            .note("a tag must not stand for both a node and a part of that node"),
            (Failure::TooLarge, _) => error(
                Code::Limit,
                format!("the expansion of {name} does not end: its types keep adding structure"),
            ),
            (Failure::Clash, None) if matches!(stage, Stage::Copy) => error(
                Code::Clash,
                format!("the description of {name} holds only for one of its subtypes"),
            ),
            (Failure::Clash, None) | (Failure::Unsettled | Failure::Folded, _) => return None,
            (Failure::Clash, Some(values)) => {
                let hierarchy = self.typing.system.hierarchy();
                let glb = hierarchy.glb(values[0], values[1]);
                if glb.is_some_and(|glb| !hierarchy.is_glb(glb)) {
                    return None;
                }
                match op.map(Op::action) {
                    Some(Action::Enter(feature)) if clash.path.is_empty() => {
                        self.misplaced(feature, values[0], &path).at(span)
                    }
                    _ => {
                        path.extend(clash.path);
                        self.clash(values, &path, op).at(span)
                    }
                }
            }
        };
        Some(diagnostic)
    }

    /// The step at which the definition failed, and the path there.
    fn place_of(&self, stage: Stage) -> (Option<Op>, Vec<FeatureId>) {
        let mut found = (None, Vec::new());
        let mut step = 0;
        walk(self.ops, |op, path| {
            let is_it = match stage {
                Stage::Step(failed) => step == failed,
                Stage::Parent(parent) => path.is_empty() && op.action() == Action::Type(parent),
                Stage::Copy => false,
            };
            if is_it {
                found = (Some(op), path.to_vec());
            }
            step += 1;
        });
        found
    }

    fn show(&self, ty: TypeId) -> String {
        self.typing.system.display(ty, self.strings).into_owned()
    }

    fn at(&self, path: &[FeatureId]) -> String {
        match path {
            [] => String::new(),
            _ => format!(" at {}", self.typing.system.path_text(path)),
        }
    }

    fn misplaced(&self, feature: FeatureId, bearer: TypeId, path: &[FeatureId]) -> Diagnostic {
        let types = &self.typing.system;
        let (name, introducer) = (types.feature_name(feature), types.introducer(feature));
        let message = format!(
            "in {}, `{}`{} has no feature {name}, which belongs to `{}`",
            self.name,
            self.show(bearer),
            self.at(path),
            self.show(introducer),
        );
        let diagnostic = Diagnostic::error(Code::MisplacedFeature, message);
        match route(types, bearer, feature) {
            Some(route) => {
                diagnostic.did_you_mean(Some(&types.path_text(&[path, &route].concat())))
            }
            None => diagnostic,
        }
    }

    fn clash(&self, values: [TypeId; 2], path: &[FeatureId], op: Option<Op>) -> Diagnostic {
        let [left, right] = values.map(|ty| self.show(ty));
        let (name, at) = (self.name, self.at(path));
        let message = format!("{name} cannot be both `{left}` and `{right}`{at}");
        let mut diagnostic = Diagnostic::error(Code::Clash, message);
        for (value, other) in [(values[0], values[1]), (values[1], values[0])] {
            let shown = self.show(value);
            let is_here = op.is_some_and(|op| op.action() == Action::Type(value));
            diagnostic = match self.origin(self.ops, path, value, other) {
                _ if is_here => diagnostic,
                Some((None, span)) => diagnostic.note_at(format!("`{shown}` is given here"), span),
                Some((Some(ty), span)) => {
                    let text = format!("`{shown}` comes from `{}`", self.show(ty));
                    diagnostic.note_at(text, span)
                }
                None => diagnostic,
            };
        }
        if self
            .typing
            .system
            .hierarchy()
            .glb(values[0], values[1])
            .is_some()
        {
            diagnostic =
                diagnostic.note("the two have common subtypes, but their constraints clash");
        } else if path.is_empty() {
            diagnostic =
                diagnostic.note("no type is below both: define one, or use only one of them");
        }
        diagnostic
    }

    /// The place in `ops`, or in the definition of a type that they draw on, which gives
    /// `path` a type that is `value` or above it and that rules out `other`.
    fn origin<'s>(
        &'s self,
        mut ops: &'s [Op],
        mut path: &[FeatureId],
        value: TypeId,
        other: TypeId,
    ) -> Option<(Option<TypeId>, Span)> {
        let types = &*self.typing.system;
        let hierarchy = types.hierarchy();
        let is_cause = |ty| hierarchy.subsumes(ty, value) && hierarchy.glb(ty, other).is_none();
        let mut owner = None;
        loop {
            let (mut written, mut inherited) = (None, None);
            walk(ops, |op, at| {
                let (Action::Type(ty), Some(rest)) = (op.action(), path.strip_prefix(at)) else {
                    return;
                };
                let below = types
                    .constraint(ty)
                    .and_then(|tfs| tfs.root().follow(types, rest));
                if rest.is_empty() && is_cause(ty) {
                    written = written.or(Some(op.span()));
                } else if below.is_some_and(|node| is_cause(node.ty())) {
                    inherited = inherited.or(Some((ty, rest)));
                }
            });
            match (written, inherited) {
                (Some(span), _) => return Some((owner, span)),
                (None, Some((ty, rest))) => {
                    (owner, path) = (Some(ty), rest);
                    ops = self.typing.description(ty);
                }
                (None, None) => return Some((owner, self.typing.definition(owner?)?.name_span)),
            }
        }
    }
}

/// The shortest path from a node of type `from` that ends in `feature`.
pub(super) fn route(
    types: &TypeSystem,
    from: TypeId,
    feature: FeatureId,
) -> Option<Vec<FeatureId>> {
    let mut level = vec![(types.constraint(from)?.root(), Vec::new())];
    for _ in 0..5 {
        let mut next = Vec::new();
        for (node, path) in level.iter().take(1000) {
            for (step, value) in node.arcs(types) {
                let path = [path.as_slice(), &[step]].concat();
                if step == feature {
                    return Some(path);
                }
                next.push((value, path));
            }
        }
        level = next;
    }
    None
}
