//! The core, behind the methods' trait, so that the same parser can measure it.

use super::bench::Bench;
use super::method::{Handle, Method, Stop, Task};
use super::plain::Plain;
use super::sheet::Sheet;
use crate::tfs::{Failure, FeatureId, Restrictor, Tfs, Unifier};

pub(super) struct Array<'g> {
    bench: Bench<'g>,
    unifier: Unifier<'g>,
    structures: Vec<Tfs>,
    bytes: usize,
    /// The last list of deleted features, and its restrictor.
    restrictor: (Vec<FeatureId>, Restrictor),
}

impl<'g> Array<'g> {
    pub(super) fn new(bench: Bench<'g>) -> Self {
        Self {
            unifier: Unifier::new(bench.types),
            bench,
            structures: Vec::new(),
            bytes: 0,
            restrictor: (Vec::new(), Restrictor::NONE),
        }
    }

    fn keep(&mut self, tfs: Tfs) -> Handle {
        self.bytes += tfs.bytes();
        self.structures.push(tfs);
        Handle(self.structures.len() as u32 - 1)
    }

    fn result(&mut self, task: &Task) -> Result<Tfs, Failure> {
        if !task.deleted.is_empty() && task.deleted != self.restrictor.0 {
            let restrictor = Restrictor::new(self.bench.types, task.deleted, &[]);
            self.restrictor = (task.deleted.to_vec(), restrictor);
        }
        let mut unification = self.unifier.begin();
        let root = unification.mount(&self.structures[task.outer.index()]);
        let inner = unification.mount(&self.structures[task.inner.index()]);
        let place = unification.follow(root, task.path).ok_or(Failure::Clash)?;
        unification.unify(place, inner)?;
        match task.deleted {
            [] => unification.copy(root, &Restrictor::NONE),
            _ => unification.copy(root, &self.restrictor.1),
        }
    }
}

impl<'g> Method<'g> for Array<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        Ok(self.keep(tfs.clone()))
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        let result = self.result(task).map_err(|failure| match failure {
            Failure::Cycle => Stop::Cycle(None),
            Failure::TooLarge => Stop::TooLarge,
            _ => Stop::Clash,
        })?;
        self.bench.tally.copied += result.stored_nodes() as u64;
        Ok(self.keep(result))
    }

    fn read(&self, structure: Handle) -> Plain {
        Plain::lazy(&self.structures[structure.index()], self.bench.types)
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn draw(&self, sheet: &mut Sheet) {
        sheet.table("Arrays", &["structure", "type", "cells"]);
        for (number, tfs) in (0u32..).zip(&self.structures) {
            sheet.cell(number).cell(tfs.ty()).cell(tfs.size() as u32);
            sheet.end_row();
        }
    }
}
