//! Opening grammars and keeping them current: the cache, file watching, revisions and jobs.

mod bundled;
mod cache;
#[cfg(test)]
mod edits;
mod job;
mod open;
mod revisions;
#[cfg(test)]
mod tests;
mod watcher;

pub(crate) use bundled::example_names;
pub(crate) use cache::Cache;
pub(crate) use job::{Panicked, Wake, catch_panic};
pub(crate) use open::{OpenOptions, Origin};
pub(crate) use revisions::{Revision, Update, Workspace};
pub(crate) use watcher::{Change, Watcher};

use directories::ProjectDirs;

/// Where the system keeps Pleach's own folders, if the user has a home.
fn own_folders() -> Option<ProjectDirs> {
    ProjectDirs::from("", "", "pleach")
}
