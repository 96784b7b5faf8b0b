//! Callmeier's unify3 (2001, Fig. 2.6), which changes one argument and spares the other.
//! Used alone, it needs a copy of just one input.

use super::Copying;
use crate::hierarchy::TypeId;
use crate::lab::method::{Stop, Task, say};
use crate::tfs::deeper;

pub(in crate::lab) fn run(method: &mut Copying, task: &Task) -> Result<u32, Stop> {
    let outer = method.copy_whole(task.outer, "The first structure");
    method.unify3(task.inner.0, method.follow(outer, task.path)?, 0)?;
    Ok(outer)
}

impl Copying<'_> {
    /// Merges a node of an input into a copy.
    pub(super) fn unify3(&mut self, spared: u32, into: u32, depth: u32) -> Result<(), Stop> {
        let (spared, into) = (self.deref(spared), self.deref(into));
        if let Some(copy) = self.copy_of(spared) {
            return self.unify1(copy, into, depth);
        }
        let (a, b) = (self.dag[spared].ty, self.dag[into].ty);
        let ty = self.bench.glb(a, b)?;
        self.set_copy(spared, into);
        self.dag[into].ty = ty;
        say!(
            self,
            "unify3: {}; {into} serves as the copy of {spared}.",
            self.bench.meeting((spared, a), (into, b), ty)
        );
        let mut arcs = self.dag[spared].arcs;
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            match self.dag.find(self.dag[self.deref(into)].arcs, arc.feature) {
                Some(own) => deeper(depth, |depth| self.unify3(arc.value, own, depth))?,
                None => {
                    let value = self.copy(arc.value);
                    self.merge_arc(into, arc.feature, value, depth)?;
                }
            }
        }
        self.make_well_formed(into, ty, [a, b], depth)
    }

    /// Merges the constraint of `ty` into a copy, unless one of the types that `met` is `ty`.
    pub(super) fn make_well_formed(
        &mut self,
        copy: u32,
        ty: TypeId,
        met: [TypeId; 2],
        depth: u32,
    ) -> Result<(), Stop> {
        if !self.bench.needs_constraint(ty, met[0], met[1]) {
            return Ok(());
        }
        let constraint = self.bench.constraint(ty)?.0;
        say!(
            self,
            "The new type's constraint, at {constraint}, must hold of {copy}."
        );
        deeper(depth, |depth| self.unify3(constraint, copy, depth))
    }
}
