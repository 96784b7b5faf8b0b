//! The GLB closure: one new type for each intersection of codes that no type has.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::code::{self, Code, Word};
use super::{Hierarchy, TypeId};

/// Codes are closed in batches, so that a runaway closure meets its limit early.
const BATCH: usize = 2048;

/// The codes of the GLB types, sorted; `None` if there are more than `room`.
///
/// Every intersection of several codes is reached by intersecting with one authored
/// type at a time, and only types with two or more children can give anything new.
pub(super) fn missing_codes(
    authored: &Hierarchy,
    branches: &[bool],
    room: usize,
) -> Option<Vec<Box<Code>>> {
    let mut found: FxHashSet<Box<Code>> = FxHashSet::default();
    let mut waiting: Vec<Box<Code>> = (authored.codes.iter().zip(branches).skip(1))
        .filter(|(_, branches)| **branches)
        .map(|(code, _)| code.clone())
        .collect();
    while !waiting.is_empty() {
        let batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
        let new: Vec<FxHashSet<Box<Code>>> = batch
            .par_chunks(64)
            .map(|codes| {
                let mut new = FxHashSet::default();
                let mut walk = Walk::new(authored);
                for code in codes {
                    walk.overlaps(code, branches, |shared| {
                        let known = authored.authored_with_code(shared).is_some()
                            || found.contains(shared)
                            || new.contains(shared);
                        if !known {
                            new.insert(Box::from(shared));
                        }
                    });
                }
                new
            })
            .collect();
        for code in new.into_iter().flatten() {
            if found.insert(code.clone()) {
                waiting.push(code);
            }
        }
        if found.len() > room {
            return None;
        }
    }
    let mut codes: Vec<_> = found.into_iter().collect();
    codes.sort_unstable();
    Some(codes)
}

/// For each code, the most specific authored types that include all of it.
pub(super) fn supertypes(authored: &Hierarchy, codes: &[Box<Code>]) -> Vec<Box<[TypeId]>> {
    codes
        .par_iter()
        .map_init(
            || Walk::new(authored),
            |walk, code| authored.most_specific(walk.supersets(code)),
        )
        .collect()
}

/// A walk up the authored hierarchy that meets each type once.
struct Walk<'h> {
    hierarchy: &'h Hierarchy,
    seen: Vec<u32>,
    round: u32,
    stack: Vec<TypeId>,
    shared: Vec<Word>,
}

impl<'h> Walk<'h> {
    fn new(hierarchy: &'h Hierarchy) -> Self {
        Self {
            hierarchy,
            seen: vec![0; hierarchy.len()],
            round: 0,
            stack: Vec::new(),
            shared: Vec::new(),
        }
    }

    fn push_parents(&mut self, ty: TypeId) {
        for &parent in self.hierarchy.declared_parents(ty) {
            if std::mem::replace(&mut self.seen[parent.index()], self.round) != self.round {
                self.stack.push(parent);
            }
        }
    }

    /// Reports what `code` shares with each branching type that holds only part of it.
    fn overlaps(&mut self, code: &Code, branches: &[bool], mut report: impl FnMut(&Code)) {
        self.round += 1;
        for member in code::members(code) {
            self.seen[member as usize] = self.round;
        }
        for member in code::members(code) {
            self.push_parents(TypeId(member));
        }
        while let Some(ty) = self.stack.pop() {
            if branches[ty.index()] {
                code::intersect(code, self.hierarchy.code(ty), &mut self.shared);
                if self.shared == code {
                    continue;
                }
                report(&self.shared);
            }
            self.push_parents(ty);
        }
    }

    fn supersets(&mut self, code: &Code) -> Vec<TypeId> {
        self.round += 1;
        let mut found = Vec::new();
        self.stack.extend(code::members(code).take(1).map(TypeId));
        while let Some(ty) = self.stack.pop() {
            if code::is_subset(code, self.hierarchy.code(ty)) {
                found.push(ty);
            } else {
                self.push_parents(ty);
            }
        }
        found
    }
}
