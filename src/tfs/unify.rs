//! The unifier: quasi-destructive (Tomabechi 1993), on arrays (Slayden 2012, §4.4).
//!
//! Every node has all the features of its type, so the node with the more specific type
//! has an arc for each arc of the other, and no list of added arcs is needed. When
//! neither has the type of the GLB, the GLB's constraint is mounted and both are merged
//! into it, which also keeps the result well-formed.

use super::cell::Cell;
use super::slots::{Found, Resolved};
use super::system::Shape;
use super::{
    Failure, FeatureId, Meeting, Observer, Outcome, Place, Restrictor, Tfs, Unification, Unifier,
    deeper,
};
use crate::hierarchy::TypeId;

impl Unifier<'_> {
    /// The unification of two whole structures.
    pub(crate) fn unify(&mut self, left: &Tfs, right: &Tfs) -> Result<Tfs, Failure> {
        self.unify_at(left, &[], right)
    }

    /// `outer`, with `inner` unified in at `path`.
    pub(crate) fn unify_at(
        &mut self,
        outer: &Tfs,
        path: &[FeatureId],
        inner: &Tfs,
    ) -> Result<Tfs, Failure> {
        let mut unification = self.begin();
        let (root, inner) = (unification.mount(outer), unification.mount(inner));
        let place = unification.reach(root, path)?;
        unification.unify(place, inner)?;
        unification.copy(root, &Restrictor::NONE)
    }
}

/// How deep the unifier is, and whether the source is on the right, in one register.
#[derive(Clone, Copy)]
struct Descent(u32);

impl Descent {
    fn depth(self) -> u32 {
        self.0 >> 1
    }

    fn down(self) -> Self {
        Self(self.0 + 2)
    }

    /// Only an observer tells left from right.
    fn swapped<O: Observer>(self) -> Self {
        Self(self.0 ^ u32::from(O::WATCHES))
    }

    fn meeting(self, source: Resolved, target: Resolved, outcome: Outcome) -> Meeting {
        let [left, right] = match self.0 & 1 {
            0 => [source, target],
            _ => [target, source],
        };
        Meeting {
            left: left.0.place(),
            right: right.0.place(),
            left_type: left.1.ty(),
            right_type: right.1.ty(),
            outcome,
        }
    }
}

impl Unification<'_, '_> {
    /// Makes two nodes one. A cycle may go unnoticed until the result is copied.
    #[inline]
    pub(crate) fn unify(&mut self, left: Place, right: Place) -> Result<(), Failure> {
        self.unify_observed(left, right, &mut ())
    }

    #[inline]
    pub(crate) fn unify_observed<O: Observer>(
        &mut self,
        left: Place,
        right: Place,
        observer: &mut O,
    ) -> Result<(), Failure> {
        let left = self.pin(self.slots.resolve(left));
        let right = self.pin(self.slots.resolve(right));
        self.meet(left, right, Descent(0), observer)
    }

    /// Narrows a node to type `ty`, or to that string.
    pub(crate) fn constrain(&mut self, place: Place, ty: TypeId) -> Result<(), Failure> {
        let other = self.fresh(ty)?;
        self.unify(other, place)
    }

    /// The value at `path`. Nodes on the way are narrowed to types that have its features.
    pub(crate) fn reach(&mut self, place: Place, path: &[FeatureId]) -> Result<Place, Failure> {
        if let Some(value) = self.follow(place, path) {
            return Ok(value);
        }
        path.iter().try_fold(place, |place, &feature| {
            if let Some(value) = self.get(place, feature) {
                return Ok(value);
            }
            self.constrain(place, self.types.introducer(feature))?;
            self.get(place, feature).ok_or(Failure::TooLarge)
        })
    }

    /// Unifies the value of an arc of a node that is going away (`source`) with the
    /// value of the same arc of the node that replaces it (`target`).
    ///
    /// Nothing else reaches a source that is not shared, so it is not even forwarded.
    #[inline(always)]
    fn meet<O: Observer>(
        &mut self,
        source: Resolved,
        target: Resolved,
        descent: Descent,
        observer: &mut O,
    ) -> Result<(), Failure> {
        let ((from, from_cell), (to, to_cell)) = (source, target);
        let report = |this: &mut Self, observer: &mut O, outcome| {
            if O::WATCHES {
                observer.meet(this, descent.meeting(source, target, outcome));
            }
        };
        let fail = |failure| if O::CARRIES_ON { Ok(()) } else { Err(failure) };

        if from_cell.is_busy() | to_cell.is_busy() {
            report(self, observer, Outcome::Cycle);
            return fail(Failure::Cycle);
        }
        if from == to {
            report(self, observer, Outcome::Same);
            return Ok(());
        }
        let ty = match self.unifier.glb(from_cell.ty(), to_cell.ty()) {
            Ok(ty) => ty,
            Err(Failure::Clash) => {
                report(self, observer, Outcome::Clash);
                return fail(Failure::Clash);
            }
            Err(other) => return Err(other),
        };
        let merged = |node: Found| Outcome::Merged {
            result: node.place(),
            ty,
        };
        let forwards_source = from_cell.is_shared() || O::EVERY_PAIR;

        if !from_cell.is_header() {
            if ty == to_cell.ty() {
                if forwards_source {
                    self.slots.forward(from, to);
                    self.slots.write(to, to_cell.sharing_of(from_cell));
                }
                report(self, observer, merged(to));
                return Ok(());
            } else if !to_cell.is_header() {
                if forwards_source {
                    self.slots.forward(from, to);
                }
                self.slots
                    .write(to, Cell::leaf(ty).sharing_of(from_cell).sharing_of(to_cell));
                report(self, observer, merged(to));
                return Ok(());
            }
        } else if to_cell.is_header() && ty == to_cell.ty() {
            let cell = to_cell.sharing_of(from_cell);
            if forwards_source {
                self.slots.forward(from, to);
            }
            if O::WATCHES {
                self.slots.write(to, cell);
            }
            report(self, observer, merged(to));
            return self.merge_arcs(source, (to, cell), descent, observer);
        } else if ty == from_cell.ty() {
            let cell = from_cell.sharing_of(to_cell);
            self.slots.forward(to, from);
            self.slots.write(from, cell);
            report(self, observer, merged(from));
            if to_cell.is_header() {
                return self.merge_arcs(target, (from, cell), descent.swapped::<O>(), observer);
            }
            return Ok(());
        }
        self.meet_in_constraint(source, target, ty, descent, observer)
    }

    /// Neither node has the arcs of their GLB, so both are merged into its constraint.
    #[inline(never)]
    fn meet_in_constraint<O: Observer>(
        &mut self,
        source @ (from, from_cell): Resolved,
        target @ (to, to_cell): Resolved,
        ty: TypeId,
        descent: Descent,
        observer: &mut O,
    ) -> Result<(), Failure> {
        let result = self.mount_constraint(ty)?;
        let cell = Cell::header(ty).sharing_of(from_cell).sharing_of(to_cell);
        self.slots.forward(to, result);
        if from_cell.is_shared() || O::EVERY_PAIR {
            self.slots.forward(from, result);
        }
        self.slots.write(result, cell);
        let outcome = Outcome::Constrained {
            result: result.place(),
            ty,
        };
        observer.meet(self, descent.meeting(source, target, outcome));
        if to_cell.is_header() {
            self.merge_arcs(target, (result, cell), descent.swapped::<O>(), observer)?;
        }
        if from_cell.is_header() {
            self.merge_arcs(source, (result, cell), descent, observer)?;
        }
        Ok(())
    }

    /// Unifies each arc of `source` with that of `target`, whose type is at least as specific.
    #[inline(never)]
    fn merge_arcs<O: Observer>(
        &mut self,
        source @ (from, from_cell): Resolved,
        target @ (to, to_cell): Resolved,
        descent: Descent,
        observer: &mut O,
    ) -> Result<(), Failure> {
        if descent.depth() % 64 == 63 {
            return self.merge_deeper(source, target, descent, observer);
        }
        if from_cell.is_folded() | to_cell.is_folded() {
            return Err(Failure::Folded);
        }
        self.slots.write(to, to_cell.busy());
        let types = self.types;
        let (shape, target_shape) = (types.shape(from_cell.ty()), types.shape(to_cell.ty()));
        // The target has whatever the source's type alone says, unless it is still a skeleton.
        let implied = match types.constraint(from_cell.ty()) {
            Some(own) if !self.has_skeleton => own,
            _ => &types.cuts,
        };
        let implied = &implied.cells[1..=shape.arity as usize];
        let arcs = self.slots.arcs(from, implied.len());
        let target_arcs = self.slots.arcs(to, target_shape.arity as usize);
        let feature =
            |shape: Shape, position| types.shape_features[shape.start as usize + position];
        let mut added = 0;
        for (position, &implied) in implied.iter().enumerate() {
            let arc = arcs.get(position);
            let cell = self.slots.current(arc);
            let is_plain = !O::EVERY_PAIR && cell.is_private_leaf();
            if is_plain && (cell == implied) | (cell == Cell::CUT) {
                continue;
            }
            if shape.start != target_shape.start {
                while feature(target_shape, position + added) != feature(shape, position) {
                    added += 1;
                }
            }
            let target_arc = target_arcs.get(position + added);
            if is_plain & (cell == target_arc.stored()) {
                continue;
            }
            let (value, target_value) = (self.slots.value(arc), self.slots.value(target_arc));
            if O::WATCHES {
                observer.enter(feature(shape, position));
            }
            self.meet(value, target_value, descent.down(), observer)?;
            observer.leave();
        }
        self.slots.write(to, to_cell);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn merge_deeper<O: Observer>(
        &mut self,
        source: Resolved,
        target: Resolved,
        descent: Descent,
        observer: &mut O,
    ) -> Result<(), Failure> {
        deeper(descent.depth(), |_| {
            self.merge_arcs(source, target, descent.down(), observer)
        })
    }
}
