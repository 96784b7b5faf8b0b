//! Feature structures, unification and subsumption.

use std::fmt;

use super::{Grammar, Location, on_large_stack};
use crate::explain::{self, Combination, Operand};
use crate::figure::Avm;
use crate::source::fold_feature;
use crate::tfs::{self, FeatureId, Restrictor, Tfs};

/// An immutable, well-formed typed feature structure of one grammar. Clones are cheap.
///
/// It displays as a TDL term, which [`Grammar::term`] reads back.
#[derive(Clone)]
pub struct Structure<'g> {
    grammar: &'g Grammar,
    operand: Operand,
}

impl<'g> Structure<'g> {
    pub(super) fn new(grammar: &'g Grammar, operand: Operand) -> Self {
        Self { grammar, operand }
    }

    /// The name of the type at a path such as `SYNSEM.LOCAL`, or the string there, in its quotes.
    /// The empty path leads to the root. `None` if the structure lacks the path.
    pub fn type_at(&self, path: &str) -> Option<String> {
        let types = self.grammar.compiled.types();
        let node = self
            .operand
            .tfs
            .root()
            .follow(types, &self.features(path)?)?;
        Some(
            types
                .display(node.ty(), &self.grammar.strings())
                .into_owned(),
        )
    }

    fn features(&self, path: &str) -> Option<Vec<FeatureId>> {
        let types = self.grammar.compiled.types();
        let names = path.split(['.', ' ']).filter(|name| !name.is_empty());
        names
            .map(|name| types.feature(&fold_feature(name)))
            .collect()
    }
}

impl fmt::Display for Structure<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (compiled, tfs) = (&self.grammar.compiled, &self.operand.tfs);
        let tdl = on_large_stack(|| Avm::new(tfs, compiled, &self.grammar.strings()).to_tdl());
        out.write_str(tdl.trim_end())
    }
}

impl fmt::Debug for Structure<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Structure({self})")
    }
}

/// One thread's scratch space for work on structures. Keep it from one call to the next.
///
/// Its methods panic if they are given a structure of another grammar.
///
/// ```
/// let grammar = pleach::Grammar::open("tutorial")?;
/// let mut unifier = pleach::Unifier::new(&grammar);
/// let twins = grammar.term("twins")?;
///
/// let result = unifier.unify(&twins, &grammar.term("[ LEFT flyer, RIGHT mammal ]")?).unwrap();
/// assert_eq!(result.type_at("LEFT").unwrap(), "bat");
/// assert!(unifier.subsumes(&twins, &result));
/// assert!(!unifier.subsumes(&result, &twins));
/// # Ok::<(), pleach::Error>(())
/// ```
pub struct Unifier<'g> {
    grammar: &'g Grammar,
    core: tfs::Unifier<'g>,
}

/// Two values that cannot be one, or a value that would contain itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// Such as `SYNSEM.LOCAL.CAT.HEAD.CASE`.
    pub path: String,
    /// A type's name, or a string in its quotes.
    pub left: String,
    /// The other value.
    pub right: String,
    /// Whether the fault is that the value at the path would contain itself.
    pub is_cycle: bool,
    /// The constraints in the grammar's files that put the two values there.
    /// The results of a [`Unifier`] do not remember theirs.
    pub sources: Vec<Source>,
}

/// A constraint that has a part in a [`Clash`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The name of the type or instance that states it.
    pub definition: String,
    /// Where it does so.
    pub location: Location,
}

impl<'g> Unifier<'g> {
    /// Makes a unifier for the structures of this grammar.
    pub fn new(grammar: &'g Grammar) -> Self {
        let core = tfs::Unifier::new(grammar.compiled.types());
        Self { grammar, core }
    }

    /// The well-formed unification of two structures, if they have one.
    pub fn unify(&mut self, left: &Structure, right: &Structure) -> Option<Structure<'g>> {
        let result = self
            .core
            .unify(&self.own(left).tfs, &self.own(right).tfs)
            .ok()?;
        Some(self.result(&result))
    }

    /// Why two structures do not unify. It is empty if they do, and if the constraints of
    /// their types add structure without end.
    ///
    /// ```
    /// let grammar = pleach::Grammar::open("tutorial")?;
    /// let (otters, singular) = (grammar.term("otters_n")?, grammar.term("[ AGR.NUM singular ]")?);
    /// let clash = &pleach::Unifier::new(&grammar).clashes(&otters, &singular)[0];
    /// assert_eq!([&clash.path, &clash.left, &clash.right], ["AGR.NUM", "plural", "singular"]);
    /// assert!(clash.sources[0].location.file.ends_with("lexicon.tdl"));
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn clashes(&mut self, left: &Structure, right: &Structure) -> Vec<Clash> {
        let pair = Combination::pair(self.own(left).clone(), self.own(right).clone());
        let verdict =
            on_large_stack(|| pair.verdict(&self.grammar.compiled, &self.grammar.strings()));
        verdict
            .clashes
            .iter()
            .map(|clash| self.clash(clash))
            .collect()
    }

    /// Whether `specific` has all the information in `general`: types and coreferences.
    pub fn subsumes(&mut self, general: &Structure, specific: &Structure) -> bool {
        self.core
            .subsumes(&self.own(general).tfs, &self.own(specific).tfs)
    }

    /// The part at a path, as a structure of its own. `None` if the structure lacks the path.
    ///
    /// ```
    /// let grammar = pleach::Grammar::open("tutorial")?;
    /// let part = pleach::Unifier::new(&grammar).copy(&grammar.term("we")?, "AGR").unwrap();
    /// assert_eq!(part.type_at("PER").unwrap(), "first");
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn copy(&mut self, structure: &Structure, path: &str) -> Option<Structure<'g>> {
        let (whole, path) = (&self.own(structure).tfs, structure.features(path)?);
        let mut unification = self.core.begin();
        let root = unification.mount(whole);
        let part = unification.follow(root, &path)?;
        let copy = unification.copy(part, &Restrictor::NONE).ok()?;
        drop(unification);
        Some(self.result(&copy))
    }

    fn own<'s>(&self, structure: &'s Structure) -> &'s Operand {
        self.grammar.assert_is(structure.grammar);
        &structure.operand
    }

    /// With a history, a result would keep every structure before it alive.
    fn result(&self, tfs: &Tfs) -> Structure<'g> {
        Structure::new(self.grammar, Operand::given("", tfs))
    }

    fn clash(&self, clash: &explain::Clash) -> Clash {
        let in_files = clash
            .sources()
            .filter(|source| source.location(&self.grammar.compiled).is_some());
        let sources = in_files.map(|source| Source {
            definition: source.definition.to_string(),
            location: Location::new(source.span, self.grammar.compiled.sources()),
        });
        Clash {
            path: clash.path_text.clone(),
            left: clash.left.name.clone(),
            right: clash.right.name.clone(),
            is_cycle: clash.is_cycle,
            sources: sources.collect(),
        }
    }
}

impl fmt::Debug for Unifier<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Unifier").field(self.grammar).finish()
    }
}
