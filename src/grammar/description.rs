//! Descriptions: the body of a definition as a flat program that builds its structure.
//!
//! Each step remembers its place in the source. So a lexical entry can wait until a
//! sentence needs it, and an error or a value can be traced to the word that caused it.

use bytemuck::{Pod, Zeroable};

use crate::hierarchy::TypeId;
use crate::source::{FileId, Span};
use crate::tfs::{Failure, FeatureId, Observer, Place, Restrictor, Tfs, Unification, Unifier};

/// The file of the spans in a term that a user has typed. It is not among the sources.
pub(crate) const TYPED: FileId = FileId((1 << FILE_BITS) - 1);

const FILE_BITS: u32 = 20;
const LONGEST: u32 = (1 << (32 - FILE_BITS)) - 1;

/// What a step does at the current node, which is at first the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Narrows the node to a type or a string.
    Type(TypeId),
    /// Goes down an arc, narrowing the node to a type that has it.
    Enter(FeatureId),
    /// Goes back up so many arcs.
    Leave(u32),
    /// Unifies the node with the last one that had this tag.
    Tag(u32),
}

/// One step of a description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Op {
    pub(super) word: u32,
    start: u32,
    length_and_file: u32,
}

impl Op {
    pub(super) fn new(action: Action, span: Span) -> Self {
        let length = span.end.saturating_sub(span.start);
        // A long term is pointed at by its first character, which is a bracket or a quote.
        let length = if length > LONGEST { 1 } else { length };
        Self {
            word: match action {
                Action::Type(ty) => ty.0 << 2,
                Action::Enter(feature) => feature.0 << 2 | 1,
                Action::Leave(arcs) => arcs << 2 | 2,
                Action::Tag(tag) => tag << 2 | 3,
            },
            start: span.start,
            length_and_file: length << FILE_BITS | span.file.0 & TYPED.0,
        }
    }

    pub(crate) fn action(self) -> Action {
        let value = self.word >> 2;
        match self.word & 3 {
            0 => Action::Type(TypeId(value)),
            1 => Action::Enter(FeatureId(value)),
            2 => Action::Leave(value),
            _ => Action::Tag(value),
        }
    }

    pub(crate) fn span(self) -> Span {
        Span {
            file: FileId(self.length_and_file & TYPED.0),
            start: self.start,
            end: self.start + (self.length_and_file >> FILE_BITS),
        }
    }
}

/// Calls `visit` with each step and the path of the node at which it acts.
pub(crate) fn walk(ops: &[Op], mut visit: impl FnMut(Op, &[FeatureId])) {
    let mut path = Vec::new();
    for &op in ops {
        visit(op, &path);
        match op.action() {
            Action::Enter(feature) => path.push(feature),
            Action::Leave(arcs) => path.truncate(path.len() - arcs as usize),
            Action::Type(_) | Action::Tag(_) => {}
        }
    }
}

/// Makes the structure at `root` satisfy a description, or says which step failed.
pub(super) fn apply(
    unification: &mut Unification,
    root: Place,
    ops: &[Op],
    observer: &mut impl Observer,
) -> Result<(), (usize, Failure)> {
    let mut nodes = vec![root];
    let mut tags: Vec<Option<Place>> = Vec::new();
    for (step, op) in ops.iter().enumerate() {
        let here = nodes[nodes.len() - 1];
        let mut narrow = |unification: &mut Unification, ty| {
            let node = unification.fresh(ty)?;
            unification.unify_observed(here, node, observer)
        };
        let done = match op.action() {
            Action::Type(ty) => narrow(unification, ty),
            Action::Enter(feature) => (unification.get(here, feature).map(Ok))
                .unwrap_or_else(|| {
                    narrow(unification, unification.types().introducer(feature))?;
                    unification.get(here, feature).ok_or(Failure::TooLarge)
                })
                .map(|value| nodes.push(value)),
            Action::Leave(arcs) => {
                nodes.truncate(nodes.len() - arcs as usize);
                Ok(())
            }
            Action::Tag(tag) => {
                tags.resize(tags.len().max(tag as usize + 1), None);
                match tags[tag as usize].replace(here) {
                    Some(other) => unification.unify_observed(here, other, observer),
                    None => Ok(()),
                }
            }
        };
        done.map_err(|failure| (step, failure))?;
    }
    Ok(())
}

/// The most general structure that satisfies a description.
pub(super) fn build(unifier: &mut Unifier, ops: &[Op]) -> Result<Tfs, Failure> {
    let mut unification = unifier.begin();
    let root = unification.fresh(TypeId::TOP)?;
    apply(&mut unification, root, ops, &mut ()).map_err(|(_, failure)| failure)?;
    let tfs = unification.copy(root, &Restrictor::NONE)?;
    drop(unification);
    Ok(compact(unifier, &tfs))
}

/// A first copy cannot unfill the nodes that a description has held; a second one can.
pub(super) fn compact(unifier: &mut Unifier, tfs: &Tfs) -> Tfs {
    unifier.restrict(tfs, &Restrictor::NONE)
}
