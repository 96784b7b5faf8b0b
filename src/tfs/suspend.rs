//! Putting a unification aside, and taking it up again any number of times.
//!
//! What is kept is the slots in use. Writing them back costs far less than unifying again,
//! and keeping them less than a copy.

use super::slots::Written;
use super::{Failure, Tfs, Unification};
use crate::hierarchy::TypeId;

/// Where a mounted structure came from.
#[derive(Clone, Copy)]
pub(super) enum Mounted {
    Given,
    Constraint(TypeId),
    Fresh,
}

pub(crate) struct Suspended {
    mounts: Box<[Mounted]>,
    written: Written,
}

impl<'a> Unification<'a, '_> {
    pub(crate) fn suspend(&mut self) -> Suspended {
        Suspended {
            mounts: self.unifier.mounts[..].into(),
            written: self.slots.written(&mut self.unifier.written),
        }
    }

    /// Makes a new unification what a suspended one was, with all places the same.
    /// `given` are the structures that its caller had mounted, in order.
    pub(crate) fn resume(
        &mut self,
        suspended: &Suspended,
        mut given: impl Iterator<Item = &'a Tfs>,
    ) -> Result<(), Failure> {
        for &mounted in &suspended.mounts {
            match mounted {
                Mounted::Given => self.mount(given.next().expect("as many as before")),
                Mounted::Constraint(ty) => self.mount_constraint(ty)?.place(),
                Mounted::Fresh => self.fresh(TypeId::TOP)?,
            };
        }
        self.slots.rewrite(&suspended.written);
        Ok(())
    }
}
