//! Types and their hierarchy.

use std::fmt;

use super::{Grammar, Structure};
use crate::explain::Operand;
use crate::hierarchy::{Hierarchy, TypeId};

/// A type of one grammar.
///
/// ```
/// let grammar = pleach::Grammar::open("tutorial")?;
/// let [flyer, swimmer, mammal] =
///     ["flyer", "swimmer", "mammal"].map(|name| grammar.find_type(name).unwrap());
/// assert_eq!(flyer.glb(mammal), grammar.find_type("bat"));
/// assert_eq!(flyer.glb(swimmer), None);
///
/// // Two mammals swim, so the compiler has added a type above both.
/// let glb = swimmer.glb(mammal).unwrap();
/// assert!(mammal.subsumes(glb));
/// assert!(glb.children().map(|child| child.name()).eq(["otter", "whale"]));
/// # Ok::<(), pleach::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Type<'g> {
    grammar: &'g Grammar,
    id: TypeId,
}

impl<'g> Type<'g> {
    pub(super) fn new(grammar: &'g Grammar, id: TypeId) -> Self {
        Self { grammar, id }
    }

    /// The name, in lower case.
    pub fn name(self) -> &'g str {
        self.hierarchy().name(self.id)
    }

    /// The immediate supertypes, GLB types included.
    pub fn parents(self) -> impl Iterator<Item = Self> {
        self.each_of(self.hierarchy().parents(self.id))
    }

    /// The immediate subtypes, GLB types included.
    pub fn children(self) -> impl Iterator<Item = Self> {
        self.each_of(self.hierarchy().children(self.id))
    }

    /// The most general common subtype, if the two are compatible.
    ///
    /// # Panics
    ///
    /// If `other` belongs to another grammar.
    pub fn glb(self, other: Self) -> Option<Self> {
        self.grammar.assert_is(other.grammar);
        Some(Self::new(
            self.grammar,
            self.hierarchy().glb(self.id, other.id)?,
        ))
    }

    /// Whether this is `other` or one of its supertypes.
    ///
    /// # Panics
    ///
    /// If `other` belongs to another grammar.
    pub fn subsumes(self, other: Self) -> bool {
        self.grammar.assert_is(other.grammar);
        self.hierarchy().subsumes(self.id, other.id)
    }

    /// The expanded constraint, unless the type's definition fails.
    pub fn constraint(self) -> Option<Structure<'g>> {
        let operand = Operand::of_type(&self.grammar.compiled, self.id)?;
        Some(Structure::new(self.grammar, operand))
    }

    fn hierarchy(self) -> &'g Hierarchy {
        self.grammar.compiled.hierarchy()
    }

    fn each_of(self, ids: &'g [TypeId]) -> impl Iterator<Item = Self> {
        ids.iter().map(move |&id| Self::new(self.grammar, id))
    }
}

impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && std::ptr::eq(self.grammar, other.grammar)
    }
}

impl Eq for Type<'_> {}

impl std::hash::Hash for Type<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Type").field(&self.name()).finish()
    }
}
