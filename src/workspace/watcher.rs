//! Hearing of changes to a grammar's files.
//!
//! Folders are watched and not files, because a save by rename or by delete and create makes a new
//! file. An event is only a hint: what has changed is decided by comparing content.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use notify::event::{CreateKind, ModifyKind, RenameMode};
use notify::{
    Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
};

use crate::source::fold;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    /// The file is gone or is being written, so more is likely to follow.
    Unfinished,
    Finished,
}

impl Change {
    fn of(kind: EventKind) -> Self {
        // Only Linux tells when the writer has closed the file.
        let close_follows = cfg!(target_os = "linux");
        match kind {
            EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(RenameMode::From)) => {
                Self::Unfinished
            }
            EventKind::Create(CreateKind::File) | EventKind::Modify(ModifyKind::Data(_))
                if close_follows =>
            {
                Self::Unfinished
            }
            _ => Self::Finished,
        }
    }
}

pub(crate) struct Watcher {
    /// `None` if the system has no more watchers to give.
    system: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    /// The name of each file and of each folder above it. Other files come and go unheeded.
    names: Arc<Mutex<BTreeSet<String>>>,
}

fn folded(name: &OsStr) -> String {
    fold(&name.to_string_lossy()).into_owned()
}

impl Watcher {
    pub(crate) fn new(on_change: impl Fn(Change) + Send + 'static) -> Self {
        let names = Arc::<Mutex<BTreeSet<String>>>::default();
        let known = names.clone();
        let handler = move |event: notify::Result<Event>| {
            let names = known.lock().unwrap_or_else(PoisonError::into_inner);
            let is_named = |path: &PathBuf| {
                path.file_name()
                    .is_some_and(|name| names.contains(&folded(name)))
            };
            match event {
                Ok(event) if !event.need_rescan() => {
                    // A rename has two events of its own, and then one with both paths.
                    if event.paths.last().is_some_and(is_named) {
                        on_change(Change::of(event.kind));
                    }
                }
                _ => on_change(Change::Finished),
            }
        };
        let config =
            Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        Self {
            system: RecommendedWatcher::new(handler, config).ok(),
            folders: BTreeSet::new(),
            names,
        }
    }

    /// Watches these paths in place of the last ones, whether they exist or not. A change during
    /// the call may be missed. Returns whether the system could watch them all.
    pub(crate) fn follow<'a>(&mut self, paths: impl Iterator<Item = &'a Path>) -> bool {
        // A symbolic link may be pointed elsewhere, or its target may be edited.
        let both_ends = |path: &Path| [std::path::absolute(path).ok(), path.canonicalize().ok()];
        let paths: BTreeSet<PathBuf> = paths.flat_map(both_ends).flatten().collect();
        *self.names.lock().unwrap_or_else(PoisonError::into_inner) = paths
            .iter()
            .flat_map(|path| path.iter().map(folded))
            .collect();
        let Some(system) = &mut self.system else {
            return false;
        };
        // A folder may have been replaced by another of the same name, so none is kept.
        for folder in &self.folders {
            system.unwatch(folder).ok();
        }
        let nearest_folder = |path: &PathBuf| {
            path.ancestors()
                .skip(1)
                .find(|folder| folder.is_dir())?
                .canonicalize()
                .ok()
        };
        self.folders = paths.iter().filter_map(nearest_folder).collect();
        self.folders
            .iter()
            .all(|folder| system.watch(folder, RecursiveMode::NonRecursive).is_ok())
    }
}
