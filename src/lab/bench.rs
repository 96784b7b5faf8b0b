//! What a method has at hand as it works: types, constraints, counters and the recorder.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::method::{Handle, Stop};
use super::sheet::Sheet;
use crate::hierarchy::TypeId;
use crate::tfs::TypeSystem;

/// Type constraints can compute, and on a cyclic list they never halt.
const MOST_CONSTRAINT_BYTES: usize = 32 << 20;

/// Copies of one type's constraint. Most methods write marks on the nodes that they
/// unify, so each use within one unification takes a copy of its own.
#[derive(Default)]
struct Pool {
    copies: Vec<Handle>,
    in_use: usize,
    bytes_each: usize,
}

/// The counters of the unification under way.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// Nodes allocated.
    pub(super) copied: u64,
    /// Those of them that a success leaves out of its result.
    pub(super) over: u64,
    /// How much the method's storage grew.
    pub(super) bytes: u64,
    pub(super) time: Duration,
    /// The part of the time that went on counting.
    pub(super) untimed: Duration,
}

pub(super) struct Bench<'g> {
    pub(super) types: &'g TypeSystem,
    pub(super) tally: Tally,
    pub(super) sheet: Option<Box<Sheet<'g>>>,
    glbs: FxHashMap<(TypeId, TypeId), Option<TypeId>>,
    pools: FxHashMap<TypeId, Pool>,
    /// The type of each constraint that this unification has taken.
    used: Vec<TypeId>,
    used_bytes: usize,
}

impl<'g> Bench<'g> {
    pub(super) fn new(types: &'g TypeSystem) -> Self {
        Self {
            types,
            tally: Tally::default(),
            sheet: None,
            glbs: FxHashMap::default(),
            pools: FxHashMap::default(),
            used: Vec::new(),
            used_bytes: 0,
        }
    }

    /// Clears the counters and frees the constraints, for the next unification.
    pub(super) fn begin(&mut self) {
        self.tally = Tally::default();
        self.used_bytes = 0;
        for ty in self.used.drain(..) {
            self.pools.entry(ty).or_default().in_use = 0;
        }
    }

    #[inline]
    pub(super) fn glb(&mut self, a: TypeId, b: TypeId) -> Result<TypeId, Stop> {
        if a == b || b == TypeId::TOP {
            return Ok(a);
        }
        if a == TypeId::TOP {
            return Ok(b);
        }
        self.look_up_glb(a, b)
    }

    fn look_up_glb(&mut self, a: TypeId, b: TypeId) -> Result<TypeId, Stop> {
        let types = self.types;
        let compute = || (types.hierarchy().glb(a, b)).filter(|&glb| types.is_sound(glb));
        let glb = *self.glbs.entry((a, b)).or_insert_with(compute);
        if glb.is_none() && self.is_recording() {
            let sentence = format!("{} and {} clash.", self.name(a), self.name(b));
            self.remark(sentence);
        }
        glb.ok_or(Stop::Clash)
    }

    #[inline]
    pub(super) fn arity(&self, ty: TypeId) -> usize {
        self.types.appropriate(ty).len()
    }

    /// Whether well-formedness calls for the constraint of `glb`, where `a` and `b` meet.
    #[inline]
    pub(super) fn needs_constraint(&self, glb: TypeId, a: TypeId, b: TypeId) -> bool {
        glb != a && glb != b && self.arity(glb) > 0
    }

    /// A copy of the constraint of `ty` that this unification has not yet used.
    pub(super) fn constraint(&mut self, ty: TypeId) -> Result<Handle, Stop> {
        let pool = self.pools.entry(ty).or_default();
        self.used_bytes += pool.bytes_each;
        if self.used_bytes > MOST_CONSTRAINT_BYTES {
            return Err(Stop::TooLarge);
        }
        let &copy = pool.copies.get(pool.in_use).ok_or(Stop::Needs(ty))?;
        pool.in_use += 1;
        self.used.push(ty);
        Ok(copy)
    }

    pub(super) fn copies_of_constraint(&self, ty: TypeId) -> usize {
        self.pools.get(&ty).map_or(0, |pool| pool.copies.len())
    }

    pub(super) fn add_constraint(&mut self, ty: TypeId, copy: Handle, bytes: usize) {
        let pool = self.pools.entry(ty).or_default();
        pool.copies.push(copy);
        pool.bytes_each = bytes;
    }

    /// The types whose constraints the last unification took, once for each use.
    pub(super) fn constraints_used(&self) -> &[TypeId] {
        &self.used
    }

    #[inline]
    pub(super) fn is_recording(&self) -> bool {
        self.sheet.as_ref().is_some_and(|sheet| sheet.has_room())
    }

    /// Records a step that changes nothing.
    pub(super) fn remark(&mut self, sentence: String) {
        if let Some(sheet) = &mut self.sheet {
            sheet.end_step(sentence);
        }
    }

    /// A type's name, for a step's sentence.
    pub(super) fn name(&self, ty: TypeId) -> String {
        match &self.sheet {
            Some(sheet) => sheet.name(ty),
            None => self.types.hierarchy().name(ty).into(),
        }
    }

    /// The start of a sentence about two numbered nodes and their GLB.
    pub(super) fn meeting(&self, a: (u32, TypeId), b: (u32, TypeId), glb: TypeId) -> String {
        let [first, second, glb] = [a.1, b.1, glb].map(|ty| self.name(ty));
        format!("{first} at {} and {second} at {} give {glb}", a.0, b.0)
    }
}
