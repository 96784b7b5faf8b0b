//! Wroblewski's unify2, which copies incrementally, with Callmeier's repair (2001, §2.4.2).

use super::Copying;
use crate::lab::method::{Stop, Task, say};
use crate::tfs::deeper;

pub(in crate::lab) fn run(method: &mut Copying, task: &Task) -> Result<u32, Stop> {
    let place = method.follow(task.outer.0, task.path)?;
    let result = method.unify2(place, task.inner.0, 0)?;
    Ok(match task.path {
        [] => result,
        _ => method.copy_whole(task.outer, "The rest of the first structure"),
    })
}

impl Copying<'_> {
    /// The copy that stands for two nodes of the inputs.
    fn unify2(&mut self, left: u32, right: u32, depth: u32) -> Result<u32, Stop> {
        let (left, right) = (self.deref(left), self.deref(right));
        match (self.copy_of(left), self.copy_of(right)) {
            (None, None) => self.copy_both(left, right, depth),
            // The repair: unify1 would have to change the node that has no copy.
            (Some(copy), None) => self.unify3(right, copy, depth).map(|()| copy),
            (None, Some(copy)) => self.unify3(left, copy, depth).map(|()| copy),
            (Some(copy), Some(other)) => self.unify1(other, copy, depth).map(|()| copy),
        }
    }

    fn copy_both(&mut self, left: u32, right: u32, depth: u32) -> Result<u32, Stop> {
        let (first, second) = (self.dag[left], self.dag[right]);
        let ty = self.bench.glb(first.ty, second.ty)?;
        let copy = self.new_node(ty);
        self.set_copy(left, copy);
        self.set_copy(right, copy);
        say!(
            self,
            "unify2: {}; the new node {copy} is the copy of both.",
            self.bench.meeting((left, first.ty), (right, second.ty), ty)
        );
        let mut arcs = first.arcs;
        while let Some(arc) = self.dag.next_arc(&mut arcs) {
            if let Some(other) = self.dag.find(second.arcs, arc.feature) {
                let value = deeper(depth, |depth| self.unify2(arc.value, other, depth))?;
                self.merge_arc(copy, arc.feature, value, depth)?;
            }
        }
        for (mut arcs, others) in [(first.arcs, second.arcs), (second.arcs, first.arcs)] {
            while let Some(arc) = self.dag.next_arc(&mut arcs) {
                if self.dag.find(others, arc.feature).is_none() {
                    let value = self.copy(arc.value);
                    self.merge_arc(copy, arc.feature, value, depth)?;
                }
            }
        }
        self.make_well_formed(copy, ty, [first.ty, second.ty], depth)?;
        Ok(copy)
    }
}
