//! The type hierarchy: names, subsumption and greatest lower bounds.

mod build;
mod closure;
mod code;
mod lattice;
#[cfg(test)]
pub(crate) mod tests;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub(crate) use build::{Declaration, TooManyTypes};
use code::Code;
use lattice::Lattice;

/// A type, or a string, which is a leaf below the string type.
///
/// The top type is 0. Authored types follow, each after its supertypes; then GLB types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct TypeId(pub(crate) u32);

impl TypeId {
    pub(crate) const TOP: Self = Self(0);
    /// Strings are numbered from here, whatever the size of the hierarchy.
    pub(crate) const FIRST_STRING: u32 = 1 << 24;

    #[inline]
    pub(crate) fn is_string(self) -> bool {
        self.0 >= Self::FIRST_STRING
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A hierarchy in which any two compatible types have one greatest lower bound.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Hierarchy {
    names: Vec<Box<str>>,
    by_name: FxHashMap<Box<str>, TypeId>,
    declared_parents: Vec<Box<[TypeId]>>,
    codes: Vec<Box<Code>>,
    /// The number of types that are not GLB types, the top type among them.
    authored: usize,
    string: TypeId,
    signatures: Vec<u32>,
    #[serde(skip)]
    lattice: OnceLock<Lattice>,
}

impl Hierarchy {
    /// The number of types, with the top type and the GLB types.
    pub(crate) fn len(&self) -> usize {
        self.codes.len()
    }

    pub(crate) fn types(&self) -> impl DoubleEndedIterator<Item = TypeId> + use<> {
        (0..self.len() as u32).map(TypeId)
    }

    /// The number of types that the authors defined, without the top type.
    pub(crate) fn authored_count(&self) -> usize {
        self.authored - 1
    }

    /// The names of the top type and of those that the authors defined.
    pub(crate) fn authored_names(&self) -> impl Iterator<Item = &str> {
        self.types().take(self.authored).map(|ty| self.name(ty))
    }

    pub(crate) fn glb_count(&self) -> usize {
        self.len() - self.authored
    }

    pub(crate) fn is_glb(&self, ty: TypeId) -> bool {
        (self.authored..self.len()).contains(&ty.index())
    }

    /// The name of a type. A string has the name of the string type here.
    pub(crate) fn name(&self, ty: TypeId) -> &str {
        &self.names[self.named(ty).index()]
    }

    /// The type with this name, which must be folded.
    pub(crate) fn find(&self, name: &str) -> Option<TypeId> {
        self.by_name.get(name).copied()
    }

    /// The supertype of all strings.
    pub(crate) fn string_type(&self) -> TypeId {
        self.string
    }

    /// The parents as written; for a GLB type, its most specific authored supertypes.
    pub(crate) fn declared_parents(&self, ty: TypeId) -> &[TypeId] {
        &self.declared_parents[ty.index()]
    }

    /// The immediate supertypes, GLB types included.
    pub(crate) fn parents(&self, ty: TypeId) -> &[TypeId] {
        &self.lattice().parents[ty.index()]
    }

    /// The immediate subtypes, GLB types included.
    pub(crate) fn children(&self, ty: TypeId) -> &[TypeId] {
        &self.lattice().children[ty.index()]
    }

    /// The authored types at or below `ty`, each after its supertypes.
    pub(crate) fn descendants(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        code::members(self.code(ty)).map(TypeId)
    }

    /// Whether `general` is `specific` or one of its supertypes.
    pub(crate) fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        if general == specific || general.is_string() {
            return general == specific;
        }
        let specific = self.named(specific);
        if self.is_glb(specific) {
            code::is_subset(self.code(specific), self.code(general))
        } else {
            code::contains(self.code(general), specific.0)
        }
    }

    /// The most general common subtype of `a` and `b`, if they are compatible.
    pub(crate) fn glb(&self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if self.signature(a) & self.signature(b) == 0 {
            return None;
        }
        if self.subsumes(a, b) {
            return Some(b);
        }
        if self.subsumes(b, a) {
            return Some(a);
        }
        if a.is_string() || b.is_string() {
            return None;
        }
        let mut shared = Vec::new();
        code::intersect(self.code(a), self.code(b), &mut shared);
        self.authored_with_code(&shared).or_else(|| {
            let glbs = &self.codes[self.authored..];
            let at = glbs.binary_search_by(|code| (**code).cmp(&shared)).ok()?;
            Some(TypeId((self.authored + at) as u32))
        })
    }

    /// A digest of the type's leaves. Compatible types share a bit, and a type has
    /// every bit of its subtypes, so filters can refuse a pair with one instruction.
    #[inline]
    pub(crate) fn signature(&self, ty: TypeId) -> u32 {
        match self.signatures.get(ty.index()) {
            Some(&signature) => signature,
            None => 1 << (ty.0 % 32),
        }
    }

    /// Those of `types` that have no subtype among the others, in order of number.
    pub(crate) fn most_specific(&self, mut types: Vec<TypeId>) -> Box<[TypeId]> {
        types.sort_by_cached_key(|&ty| code::size(self.code(ty)));
        let mut kept: Vec<TypeId> = Vec::new();
        for ty in types {
            if !kept.iter().any(|&below| self.subsumes(ty, below)) {
                kept.push(ty);
            }
        }
        kept.sort_unstable();
        kept.into()
    }

    fn named(&self, ty: TypeId) -> TypeId {
        if ty.is_string() { self.string } else { ty }
    }

    fn code(&self, ty: TypeId) -> &Code {
        &self.codes[ty.index()]
    }

    /// A type precedes its descendants, so only a code's first member can own it.
    fn authored_with_code(&self, code: &Code) -> Option<TypeId> {
        let first = TypeId(code::members(code).next()?);
        (self.code(first) == code).then_some(first)
    }

    fn lattice(&self) -> &Lattice {
        self.lattice.get_or_init(|| Lattice::of(self))
    }
}
