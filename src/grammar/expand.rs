//! Expanding the constraints of all types, in parallel.
//!
//! A constraint needs those of the type's parents, of the types that it names, and of the
//! GLBs that its unifications happen to meet. The last are not known beforehand, so an
//! expansion that meets an unsettled type expands that one first and starts again.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::description::{Action, Op, apply, compact};
use crate::hierarchy::TypeId;
use crate::source::Cancel;
use crate::tfs::{Failure, Observer, Restrictor, Tfs, TypeSystem, Unifier};

/// The description of each type; `None` for one that is known to fail.
pub(super) type Descriptions<'a> = &'a (dyn Fn(TypeId) -> Option<&'a [Op]> + Sync);

/// Where the building of a constraint stopped.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stage {
    Parent(TypeId),
    Step(usize),
    Copy,
}

/// Settles every type. Returns the chains of types whose constraints contain each other,
/// each from the type that is blamed for it.
pub(super) fn expand_all(
    types: &TypeSystem,
    ops: Descriptions,
    cancel: &Cancel,
) -> Vec<Vec<TypeId>> {
    let all: Vec<TypeId> = types.hierarchy().types().collect();
    all.par_chunks(256).for_each(|chunk| {
        let mut unifier = Unifier::new(types);
        for &ty in chunk.iter().take_while(|_| !cancel.is_set()) {
            // Loops are left to one thread, so that the blame does not depend on timing.
            if settle(&mut unifier, ty, ops).is_some() {
                break;
            }
        }
    });
    let mut unifier = Unifier::new(types);
    let mut loops = Vec::new();
    for &ty in all.iter().take_while(|_| !cancel.is_set()) {
        while let Some(mut chain) = settle(&mut unifier, ty, ops) {
            // The type defined last is the likeliest to have closed the loop.
            let place = |at: usize| ops(chain[at]).and_then(<[Op]>::last).map(|op| op.span());
            let blamed = (0..chain.len()).max_by_key(|&at| place(at)).unwrap_or(0);
            chain.rotate_left(blamed);
            types.settle(chain[0], None);
            loops.push(chain);
        }
    }
    loops
}

/// Settles `ty` and what it needs, or returns a chain of types that need each other.
fn settle(unifier: &mut Unifier, ty: TypeId, ops: Descriptions) -> Option<Vec<TypeId>> {
    let types = unifier.types();
    let mut stack = vec![ty];
    let mut open = FxHashSet::default();
    while let Some(&ty) = stack.last() {
        if types.is_settled(ty) {
            stack.pop();
            continue;
        }
        open.insert(ty);
        let Some(description) = ops(ty) else {
            types.settle(ty, None);
            continue;
        };
        let unsettled = needs(types, ty, description).find(|&needed| !types.is_settled(needed));
        let awaited = match unsettled {
            Some(needed) => needed,
            None => match constraint(unifier, ty, description, &mut ()) {
                Err((_, Failure::Unsettled)) => unifier.awaited(),
                done => {
                    types.settle(ty, done.ok());
                    continue;
                }
            },
        };
        if open.contains(&awaited) && !types.is_settled(awaited) {
            return Some(stack.into_iter().skip_while(|&ty| ty != awaited).collect());
        }
        stack.push(awaited);
    }
    None
}

/// The types whose constraints that of `ty` plainly needs.
pub(super) fn needs(types: &TypeSystem, ty: TypeId, ops: &[Op]) -> impl Iterator<Item = TypeId> {
    let named = ops.iter().filter_map(|op| match op.action() {
        Action::Type(named) => Some(named),
        _ => None,
    });
    (types.hierarchy().declared_parents(ty).iter().copied()).chain(named)
}

/// The unification of a type's description with the constraints of its parents.
pub(super) fn constraint(
    unifier: &mut Unifier,
    ty: TypeId,
    ops: &[Op],
    observer: &mut impl Observer,
) -> Result<Tfs, (Stage, Failure)> {
    let types = unifier.types();
    let skeleton = types.skeleton(ty);
    let mut unification = unifier.begin();
    let root = unification.mount_skeleton(&skeleton);
    for &parent in types.hierarchy().declared_parents(ty) {
        let at = |failure| (Stage::Parent(parent), failure);
        let inherited = unification.mount(types.constraint(parent).ok_or(at(Failure::Clash))?);
        (unification.unify_observed(root, inherited, observer)).map_err(at)?;
    }
    apply(&mut unification, root, ops, observer)
        .map_err(|(step, failure)| (Stage::Step(step), failure))?;
    let tfs = unification.copy(root, &Restrictor::NONE);
    drop(unification);
    match tfs {
        Ok(tfs) if tfs.ty() == ty => Ok(compact(unifier, &tfs)),
        Ok(_) => Err((Stage::Copy, Failure::Clash)),
        Err(failure) => Err((Stage::Copy, failure)),
    }
}
