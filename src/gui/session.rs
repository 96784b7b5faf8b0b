//! An open grammar as it follows its files: which revision the views show, and why.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use crate::config;
use crate::grammar::Grammar;
use crate::source::LoadLimits;
use crate::workspace::{OpenOptions, Origin, Revision, Update, Workspace};

/// A grammar that was found, and the text that will find it again from any folder.
pub(crate) struct Located {
    origin: Origin,
    pub(crate) address: String,
}

/// Finds the grammar that a path or the name of an example stands for.
pub(crate) fn locate(argument: &str) -> Result<Located, String> {
    let found = Origin::find(Path::new(argument)).map_err(|error| error.to_string())?;
    let limits = LoadLimits::default();
    let entry = config::entry_file(&*found.files, &found.path, limits)
        .map_err(|error| error.to_string())?;
    found
        .files
        .read(&entry, limits.file_size)
        .map_err(|error| format!("cannot read `{}`: {error}", entry.display()))?;
    let absolute = std::path::absolute(&found.path).map_err(|error| error.to_string())?;
    // An example that cannot be unpacked can still be read where it is, in the executable.
    Ok(match found.clone().editable() {
        Ok(origin) if origin.path == found.path => Located {
            address: absolute.display().to_string(),
            origin: Origin::on_disk(absolute),
        },
        unpacked => Located {
            address: argument.to_owned(),
            origin: unpacked.unwrap_or(found),
        },
    })
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Progress {
    Compiling,
    Compiled,
    Cancelled,
    Failed(String),
}

pub(crate) struct Session {
    pub(crate) workspace: Workspace,
    pub(crate) origin: Origin,
    pub(crate) title: String,
    pub(crate) progress: Progress,
    /// What the views show.
    pub(crate) shown: Option<Revision>,
    /// A later revision, held back because it has new errors.
    pub(crate) held: Option<Revision>,
}

impl Session {
    pub(crate) fn open(grammar: Located, options: OpenOptions, context: &egui::Context) -> Self {
        let context = context.clone();
        let workspace = Workspace::open(
            grammar.origin.clone(),
            options,
            Arc::new(move || context.request_repaint()),
        );
        Self {
            workspace,
            origin: grammar.origin,
            title: title(&grammar.address),
            progress: Progress::Compiling,
            shown: None,
            held: None,
        }
    }

    /// Takes the workspace's news, and tells whether a revision came.
    pub(crate) fn poll(&mut self) -> bool {
        let mut revised = false;
        while let Some(update) = self.workspace.poll() {
            self.progress = match update {
                Update::Compiling => Progress::Compiling,
                Update::Cancelled => Progress::Cancelled,
                Update::Failed(reason) => Progress::Failed(reason),
                Update::Compiled(revision) => {
                    revised = true;
                    self.held = Some(revision);
                    if self.new_errors() == 0 {
                        self.accept();
                    }
                    Progress::Compiled
                }
            };
        }
        revised
    }

    /// How many errors the held revision has that the shown one has not.
    pub(crate) fn new_errors(&self) -> usize {
        fn errors(grammar: &Grammar) -> impl Iterator<Item = &str> {
            grammar.diagnostics()[..grammar.error_count()]
                .iter()
                .map(|error| error.message.as_str())
        }
        let Some((shown, held)) = self.shown.as_ref().zip(self.held.as_ref()) else {
            return 0;
        };
        let known: HashSet<_> = errors(&shown.grammar).collect();
        let more = held
            .grammar
            .error_count()
            .saturating_sub(shown.grammar.error_count());
        errors(&held.grammar)
            .filter(|error| !known.contains(error))
            .count()
            .max(more)
    }

    /// Shows the held revision.
    pub(crate) fn accept(&mut self) {
        if let Some(held) = self.held.take() {
            self.shown = Some(held);
        }
    }

    /// The revision whose problems are listed, whether or not the views show it.
    pub(crate) fn latest(&self) -> Option<&Revision> {
        self.held.as_ref().or(self.shown.as_ref())
    }
}

/// The last part of a grammar's address that is not the usual name of a configuration.
pub(crate) fn title(address: &str) -> String {
    const USUAL: [&str; 5] = ["config", "script", "ace", "lkb", "pet"];
    let parts = Path::new(address).ancestors().filter_map(|part| {
        if part.is_dir() {
            part.file_name()
        } else {
            part.file_stem()
        }
    });
    parts
        .map(|part| part.to_string_lossy())
        .find(|part| !USUAL.contains(&&**part))
        .map_or_else(|| address.to_owned(), String::from)
}
