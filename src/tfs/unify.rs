//! The unifier: quasi-destructive (Tomabechi 1993), on arrays (Slayden 2012, §4.4).
//!
//! Every node has all the features of its type, so the node with the more specific type
//! has an arc for each arc of the other, and no list of added arcs is needed. When
//! neither has the type of the GLB, the GLB's constraint is mounted and both are merged
//! into it, which also keeps the result well-formed.

use super::cell::Cell;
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

/// A resolved node: its place and its current cell.
type Resolved = (Place, Cell);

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
        let (left, right) = (self.pin(left), self.pin(right));
        self.meet(self.resolve(left), self.resolve(right), true, observer, 0)
    }

    /// Narrows a node to type `ty`, or to that string.
    pub(crate) fn constrain(&mut self, place: Place, ty: TypeId) -> Result<(), Failure> {
        let other = self.fresh(ty)?;
        self.unify(other, place)
    }

    /// The value at `path`. Nodes on the way are narrowed to types that have its features.
    pub(crate) fn reach(&mut self, place: Place, path: &[FeatureId]) -> Result<Place, Failure> {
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
        source_is_left: bool,
        observer: &mut O,
        depth: u32,
    ) -> Result<(), Failure> {
        let ((from, from_cell), (to, to_cell)) = (source, target);
        let mut report = |this: &mut Self, outcome| {
            let [(left, left_cell), (right, right_cell)] = match source_is_left {
                true => [source, target],
                false => [target, source],
            };
            let meeting = Meeting {
                left,
                right,
                left_type: left_cell.ty(),
                right_type: right_cell.ty(),
                outcome,
            };
            observer.meet(this, meeting);
        };
        let fail = |failure| if O::CARRIES_ON { Ok(()) } else { Err(failure) };

        if from_cell.is_busy() || to_cell.is_busy() {
            report(self, Outcome::Cycle);
            return fail(Failure::Cycle);
        }
        if from == to {
            report(self, Outcome::Same);
            return Ok(());
        }
        let ty = match self.unifier.glb(from_cell.ty(), to_cell.ty()) {
            Ok(ty) => ty,
            Err(Failure::Clash) => {
                report(self, Outcome::Clash);
                return fail(Failure::Clash);
            }
            Err(other) => return Err(other),
        };

        if !O::EVERY_PAIR && !from_cell.is_header() && ty == to_cell.ty() {
            if from_cell.is_shared() {
                self.forward(from, to);
                self.write(to, to_cell.shared());
            }
            report(self, Outcome::Merged { result: to, ty });
            return Ok(());
        }

        let holds_result = |cell: Cell| cell.is_header() && cell.ty() == ty;
        let (result, cell) = if !from_cell.is_header() && !to_cell.is_header() {
            let keeps_type = to_cell.ty() == ty;
            (to, if keeps_type { to_cell } else { Cell::leaf(ty) })
        } else if holds_result(to_cell) {
            target
        } else if holds_result(from_cell) {
            source
        } else {
            (self.mount_constraint(ty)?, Cell::header(ty))
        };
        let cell = cell.sharing_of(from_cell).sharing_of(to_cell);
        let merges_source = result != from && from_cell.is_header();
        let merges_target = result != to && to_cell.is_header();
        if result != to {
            self.forward(to, result);
        }
        if result != from && (from_cell.is_shared() || O::EVERY_PAIR) {
            self.forward(from, result);
        }
        self.write(result, cell);
        let outcome = match result == from || result == to {
            true => Outcome::Merged { result, ty },
            false => Outcome::Constrained { result, ty },
        };
        report(self, outcome);

        if merges_source || merges_target {
            if from_cell.is_folded() || to_cell.is_folded() {
                return Err(Failure::Folded);
            }
            self.write(result, cell.busy());
            let into = (result, cell);
            for (merges, node, is_left) in [
                (merges_target, target, !source_is_left),
                (merges_source, source, source_is_left),
            ] {
                if merges {
                    self.merge_arcs(node, into, is_left, observer, depth)?;
                }
            }
            self.write(result, cell);
        }
        Ok(())
    }

    /// Unifies each arc of `source` with that of `target`, whose type is at least as specific.
    #[inline(never)]
    fn merge_arcs<O: Observer>(
        &mut self,
        (source, source_cell): Resolved,
        (target, target_cell): Resolved,
        source_is_left: bool,
        observer: &mut O,
        depth: u32,
    ) -> Result<(), Failure> {
        if depth % 64 == 63 {
            let (source, target) = ((source, source_cell), (target, target_cell));
            return deeper(depth, move |depth| {
                self.merge_arcs(source, target, source_is_left, observer, depth)
            });
        }
        let features = self.types.appropriate(source_cell.ty());
        let target_features = self.types.appropriate(target_cell.ty());
        let (arcs, target_arcs) = (&self.stored(source)[1..], &self.stored(target)[1..]);
        // The target has whatever the source's type alone says, unless it is still a skeleton.
        let implied =
            (self.types.constraint(source_cell.ty())).map_or(&[][..], |own| &own.cells[1..]);
        let mut at = 0;
        for (position, (&feature, &arc)) in features.iter().zip(arcs).enumerate() {
            while target_features[at] != feature {
                at += 1;
            }
            let (from, to) = (
                source.offset(1 + position as i32),
                target.offset(1 + at as i32),
            );
            let (arc, target_arc) = (self.current(from, arc), target_arcs[at]);
            at += 1;
            let is_implied =
                (Some(&arc) == implied.get(position)) & (target_arc != Cell::leaf(TypeId::TOP));
            let is_known = (arc == target_arc) | is_implied | arc.is_cut();
            if !O::EVERY_PAIR && arc.is_private_leaf() & is_known {
                continue;
            }
            let (from, to) = (self.chase(from, arc), self.resolve_cell(to, target_arc));
            observer.enter(feature);
            self.meet(from, to, source_is_left, observer, depth + 1)?;
            observer.leave();
        }
        Ok(())
    }
}
