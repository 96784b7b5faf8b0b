//! Wroblewski's unify1, which ravages both of its arguments, so both are copied first.

use super::Copying;
use crate::lab::method::{Stop, Task, say};
use crate::tfs::{FeatureId, deeper};

pub(in crate::lab) fn run(method: &mut Copying, task: &Task) -> Result<u32, Stop> {
    let outer = method.copy_whole(task.outer, "The first structure");
    let inner = method.copy_whole(task.inner, "The second structure");
    method.unify1(inner, method.follow(outer, task.path)?, 0)?;
    Ok(outer)
}

impl Copying<'_> {
    /// Merges one copy into another.
    pub(super) fn unify1(&mut self, from: u32, into: u32, depth: u32) -> Result<(), Stop> {
        let (from, into) = (self.deref(from), self.deref(into));
        if from == into {
            return Ok(());
        }
        let (a, b) = (self.dag[from].ty, self.dag[into].ty);
        let ty = self.bench.glb(a, b)?;
        self.dag[from].marks.forward = into;
        self.dag[into].ty = ty;
        say!(
            self,
            "unify1: {}; {from} is forwarded to {into}.",
            self.bench.meeting((from, a), (into, b), ty)
        );
        let mut arcs = self.dag[from].arcs;
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            self.merge_arc(into, arc.feature, arc.value, depth)?;
        }
        if self.bench.needs_constraint(ty, a, b) {
            let constraint = self.bench.constraint(ty)?;
            let copy = self.copy_whole(constraint, "The new type's constraint");
            deeper(depth, |depth| self.unify1(copy, into, depth))?;
        }
        Ok(())
    }

    /// Adds an arc to a copy, or unifies its value with that of the arc already there,
    /// which is how Kogure copes with cycles (Tomabechi 1993, §6.1).
    pub(super) fn merge_arc(
        &mut self,
        node: u32,
        feature: FeatureId,
        value: u32,
        depth: u32,
    ) -> Result<(), Stop> {
        let node = self.deref(node);
        if let Some(own) = self.dag.find(self.dag[node].arcs, feature) {
            return deeper(depth, |depth| self.unify1(value, own, depth));
        }
        self.dag.add_arc(node, feature, value);
        say!(
            self,
            "{node} gains the arc {} to {value}.",
            self.bench.types.feature_name(feature)
        );
        Ok(())
    }
}
