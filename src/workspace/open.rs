//! From a `GRAMMAR` argument to a compiled grammar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Cache, bundled};
use crate::config::{self, OpenError};
use crate::grammar::{CompileOptions, Grammar};
use crate::parse::{Model, ModelError};
use crate::source::{Cancel, Disk, FileSystem, LoadLimits, normalize_path, suggest};

#[derive(Clone, Debug, Default)]
pub(crate) struct OpenOptions {
    pub(crate) limits: LoadLimits,
    pub(crate) compile: CompileOptions,
    pub(crate) cache: Option<Cache>,
}

/// Where a grammar's files are: on disk, or in the executable.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) files: Arc<dyn FileSystem>,
    /// An entry file, or a folder with one.
    pub(crate) path: PathBuf,
    is_example: bool,
}

impl Origin {
    pub(crate) fn on_disk(path: impl Into<PathBuf>) -> Self {
        Self::new(Arc::new(Disk), path)
    }

    pub(crate) fn new(files: Arc<dyn FileSystem>, path: impl Into<PathBuf>) -> Self {
        Self {
            files,
            path: path.into(),
            is_example: false,
        }
    }

    /// Takes a path or the name of a bundled example. What is on disk comes first, if it is a grammar.
    pub(crate) fn find(argument: &Path) -> Result<Self, OpenError> {
        let name = normalize_path(argument);
        let is_on_disk = || {
            argument.exists() && config::entry_file(&Disk, argument, LoadLimits::default()).is_ok()
        };
        if !argument.starts_with(".") && bundled::is_example(&name) && !is_on_disk() {
            return Ok(Self {
                files: Arc::new(bundled::in_memory()),
                path: name,
                is_example: true,
            });
        }
        if argument.exists() || argument.components().count() != 1 || argument.extension().is_some()
        {
            return Ok(Self::on_disk(argument));
        }
        let names: Vec<&str> = bundled::example_names().collect();
        let hint = match suggest(&argument.to_string_lossy(), names.iter().copied()) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("the examples are {}", names.join(", ")),
        };
        let reason = format!("there is no such file, folder or bundled example; {hint}");
        Err(OpenError::Unreadable {
            path: argument.to_owned(),
            reason,
        })
    }

    /// The same grammar where it can be edited and watched: an example is unpacked.
    pub(crate) fn editable(self) -> Result<Self, OpenError> {
        if !self.is_example {
            return Ok(self);
        }
        let unpacked = bundled::unpack_example(&self.path).map(Self::on_disk);
        unpacked.map_err(|error| OpenError::Unreadable {
            path: self.path,
            reason: format!("it could not be unpacked: {error}"),
        })
    }

    /// The entry file, which is looked for if the path is a folder.
    pub(super) fn entry(&self, limits: LoadLimits) -> Result<PathBuf, OpenError> {
        config::entry_file(&*self.files, &self.path, limits)
    }

    /// The ranking model that the settings of this origin's grammar name, if they name one.
    pub(crate) fn ranking_model(
        &self,
        grammar: &Grammar,
        limits: LoadLimits,
    ) -> Result<Option<Arc<Model>>, ModelError> {
        let path = grammar.config().parsing.ranking_model.as_ref();
        path.map(|path| Model::read(&*self.files, path, grammar, limits).map(Arc::new))
            .transpose()
    }

    /// Takes the grammar from the cache, or else compiles it and stores it there.
    pub(crate) fn open(&self, options: &OpenOptions) -> Result<Grammar, OpenError> {
        let entry = self.entry(options.limits)?;
        let slot = options
            .cache
            .as_ref()
            .map(|cache| cache.slot(&entry, options));
        if let Some(grammar) = slot.as_ref().and_then(|slot| slot.fetch(&*self.files)) {
            return Ok(grammar);
        }
        let source = config::load(&*self.files, &entry, options.limits)?;
        let grammar = Grammar::compile(&source, options.compile, None, &Cancel::default())
            .expect("nothing can cancel this compile");
        // Freeing a large syntax tree takes a third as long as making it.
        std::thread::spawn(move || drop(source));
        if let Some(slot) = slot {
            slot.store(&grammar);
        }
        Ok(grammar)
    }
}
