//! What every unification method offers.

use std::time::Instant;

use super::bench::Bench;
use super::plain::Plain;
use super::sheet::Sheet;
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Tfs};

/// A structure in one method's storage, where it stays as long as the method does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Handle(pub(super) u32);

impl Handle {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Unify `inner` into `outer` at `path`, and leave both as they were.
///
/// The two must have no node in common: neither is the other, nor was built from it.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) outer: Handle,
    pub(super) path: &'a [FeatureId],
    pub(super) inner: Handle,
    /// Features of the result's root whose values give way to the top type.
    pub(super) deleted: &'a [FeatureId],
}

/// Why a method has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Clash,
    /// With the cyclic result, if the method builds one.
    Cycle(Option<Handle>),
    TooLarge,
    /// The method lacks a copy of this type's constraint. One is converted, off the
    /// clock, and the unification starts again.
    Needs(TypeId),
}

/// A layout for feature structures, and a unifier that works on it.
pub(super) trait Method<'g>: Send {
    fn bench(&mut self) -> &mut Bench<'g>;

    /// Converts a structure to the method's layout.
    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop>;

    /// Converts a structure that no tree uses twice, so that results may share its nodes.
    fn load_edge(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.load(tfs)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop>;

    /// Converts a structure back.
    fn read(&self, structure: Handle) -> Plain;

    /// The size of all the structures that the method holds.
    fn bytes(&self) -> usize;

    /// Shows the method's state: always the same tables, in the same order.
    fn draw(&self, sheet: &mut Sheet);

    /// Unifies, and never stops for want of a constraint. The bench's tally is that of
    /// the attempt that had them all.
    fn unify_with_constraints(&mut self, task: &Task) -> Result<Handle, Stop> {
        loop {
            self.bench().begin();
            let (before, start) = (self.bytes(), Instant::now());
            let outcome = self.unify(task);
            self.bench().tally.time = start.elapsed();
            self.bench().tally.bytes = (self.bytes() - before) as u64;
            let Err(Stop::Needs(ty)) = outcome else {
                return outcome;
            };
            // Doubling keeps the attempts few when a long list needs thousands.
            for _ in 0..self.bench().copies_of_constraint(ty).max(1) {
                self.load_constraint(ty)?;
            }
        }
    }

    fn load_constraint(&mut self, ty: TypeId) -> Result<(), Stop> {
        let (types, before) = (self.bench().types, self.bytes());
        let copy = self.load(types.constraint(ty).ok_or(Stop::Clash)?)?;
        let bytes = self.bytes() - before;
        self.bench().add_constraint(ty, copy, bytes);
        Ok(())
    }

    /// Ends a step, if steps are being recorded.
    #[cold]
    fn record(&mut self, sentence: String) {
        if let Some(mut sheet) = self.bench().sheet.take() {
            self.draw(&mut sheet);
            sheet.end_step(sentence);
            self.bench().sheet = Some(sheet);
        }
    }
}

/// Records a step of a method that has a field `bench`. Costs one test when nobody watches.
macro_rules! say {
    ($method:ident, $($sentence:tt)+) => {
        if $method.bench.is_recording() {
            let sentence = format!($($sentence)+);
            $crate::lab::method::Method::record($method, sentence);
        }
    };
}
pub(super) use say;

/// The outcome for a result that has been built, and checked for cycles.
pub(super) fn unless_cyclic(result: u32, cyclic: bool) -> Result<Handle, Stop> {
    match cyclic {
        true => Err(Stop::Cycle(Some(Handle(result)))),
        false => Ok(Handle(result)),
    }
}
