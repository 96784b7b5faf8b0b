//! Loading a grammar, and looking things up in it.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use super::{Diagnostic, Error, ErrorKind, STACK_SIZE, Structure, Type, on_large_stack};
use crate::explain::Operand;
use crate::source::{MemoryFiles, fold};
use crate::tfs::Strings;
use crate::workspace::{OpenOptions, Origin};

/// A compiled grammar. Threads may share it.
///
/// A grammar with mistakes opens all the same: what is broken is left out, and
/// [`diagnostics`](Self::diagnostics) says why. Opening writes no file, and uses no cache.
pub struct Grammar {
    pub(super) compiled: crate::grammar::Grammar,
    pub(super) origin: Origin,
    /// The grammar's strings and those of all terms, so that any two terms can be unified.
    strings: RwLock<Strings>,
}

impl Grammar {
    /// Opens an ACE config, an LKB script, a PET top-level file, a lone file of types, a folder
    /// that holds one of these, or a bundled example such as `english`.
    ///
    /// ```
    /// assert!(pleach::Grammar::open("tutorial").is_ok());
    /// let error = pleach::Grammar::open("tutorail").unwrap_err();
    /// assert!(error.to_string().contains("did you mean `tutorial`?"));
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let origin = Origin::find(path.as_ref());
        Self::compile(origin.map_err(|error| Error::new(ErrorKind::Open, error))?)
    }

    /// Compiles files that are held in memory, each given as its path and its content, starting
    /// from `entry`. Nothing is read from disk.
    ///
    /// ```
    /// let tdl = "bool := *top*. yes := bool. no := bool.";
    /// let grammar = pleach::Grammar::from_files("types.tdl", [("types.tdl", tdl)])?;
    /// assert!(grammar.find_type("yes").is_some());
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn from_files(
        entry: impl AsRef<Path>,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    ) -> Result<Self, Error> {
        let mut memory = MemoryFiles::default();
        for (path, content) in files {
            memory.insert(path, content);
        }
        Self::compile(Origin::new(Arc::new(memory), entry.as_ref()))
    }

    fn compile(origin: Origin) -> Result<Self, Error> {
        let threads = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .stack_size(STACK_SIZE)
            .build()
            .map_err(|error| Error::new(ErrorKind::Open, error))?;
        let compiled = threads.install(|| origin.open(&OpenOptions::default()));
        let compiled = compiled.map_err(|error| Error::new(ErrorKind::Open, error))?;
        let strings = RwLock::new(Strings::extending(compiled.strings()));
        Ok(Self {
            compiled,
            origin,
            strings,
        })
    }

    /// The errors and then the warnings, each in the order of the files.
    ///
    /// ```
    /// let tdl = "animal := *top*.\notter := aminal.";
    /// let grammar = pleach::Grammar::from_files("zoo.tdl", [("zoo.tdl", tdl)])?;
    /// let mistake = grammar.diagnostics().next().unwrap();
    /// assert_eq!(mistake.severity, pleach::Severity::Error);
    /// assert_eq!(mistake.location.unwrap().to_string(), "zoo.tdl:2:10");
    /// assert_eq!(mistake.notes, ["did you mean `animal`?"]);
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let all = self.compiled.diagnostics().iter();
        all.map(|diagnostic| Diagnostic::new(diagnostic, self.compiled.sources()))
    }

    /// All types, the top type and the GLB types included.
    pub fn types(&self) -> impl Iterator<Item = Type<'_>> {
        self.compiled
            .hierarchy()
            .types()
            .map(|id| Type::new(self, id))
    }

    /// The type with this name, in whatever case.
    pub fn find_type(&self, name: &str) -> Option<Type<'_>> {
        Some(Type::new(
            self,
            self.compiled.hierarchy().find(&fold(name))?,
        ))
    }

    /// The structure of the lexical entry, rule or other instance with this name.
    /// `None` if there is none, or if its definition fails.
    ///
    /// ```
    /// let grammar = pleach::Grammar::open("tutorial")?;
    /// let otters = grammar.find_instance("otters_n").unwrap();
    /// assert_eq!(otters.type_at("AGR.NUM").unwrap(), "plural");
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn find_instance(&self, name: &str) -> Option<Structure<'_>> {
        let id = self.compiled.find_instance(name)?;
        Some(Structure::new(
            self,
            Operand::of_instance(&self.compiled, id)?,
        ))
    }

    /// The structure that a TDL term describes. A name in it is a type's, or else an instance's.
    /// The grammar keeps each new string for as long as it lives.
    ///
    /// ```
    /// let grammar = pleach::Grammar::open("tutorial")?;
    /// let seal = grammar.term(r#"noun & [ STEM < "seal" > ]"#)?;
    /// assert_eq!(seal.type_at("STEM.FIRST").unwrap(), r#""seal""#);
    /// assert!(grammar.term("noun & [ CAT v ]").is_err());
    /// # Ok::<(), pleach::Error>(())
    /// ```
    pub fn term(&self, tdl: &str) -> Result<Structure<'_>, Error> {
        let mut strings = self.strings.write().unwrap_or_else(PoisonError::into_inner);
        match on_large_stack(|| Operand::of_term(&self.compiled, tdl, &mut strings)) {
            Ok(operand) => Ok(Structure::new(self, operand)),
            Err(mistake) => {
                let notes = mistake.notes.into_iter().map(|note| note.text);
                let parts = Vec::from_iter([mistake.message].into_iter().chain(notes));
                Err(Error::new(ErrorKind::Input, parts.join("; ")))
            }
        }
    }

    pub(super) fn strings(&self) -> RwLockReadGuard<'_, Strings> {
        self.strings.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Types and features are numbers, which mean something else in another grammar.
    #[track_caller]
    pub(super) fn assert_is(&self, other: &Self) {
        assert!(
            std::ptr::eq(self, other),
            "the values belong to different grammars"
        );
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Grammar")
            .field(&self.compiled.entry())
            .finish()
    }
}
