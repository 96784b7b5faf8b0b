//! What can go wrong with a suite or a profile.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ProfileError {
    #[error("cannot read `{}`: {source}", path.display())]
    Read { path: PathBuf, source: io::Error },
    #[error("cannot write `{}`: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("{}:{line}: {problem}", path.display())]
    Malformed {
        path: PathBuf,
        line: usize,
        problem: String,
    },
    #[error("`{}` is not a profile or a skeleton: it has no `relations` file", .0.display())]
    NoSchema(PathBuf),
    #[error("`{}` holds no test items", .0.display())]
    NoItems(PathBuf),
    #[error("`{}` has items but no results; `pleach profile run` makes a profile of it", .0.display())]
    NoResults(PathBuf),
    #[error("`{}` already exists; `--force` replaces it", .0.display())]
    Exists(PathBuf),
    #[error("`{}` is no part of a profile, and will not be replaced", .0.display())]
    Foreign(PathBuf),
    #[error("another run is writing `{}`", .0.display())]
    Busy(PathBuf),
    #[error("`{}` was written by a later version of Pleach", .0.display())]
    TooNew(PathBuf),
    #[error("cannot merge: {0}")]
    Shards(String),
    #[error("the run was cancelled")]
    Cancelled,
}

impl ProfileError {
    pub(super) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Read {
            path: path.to_owned(),
            source,
        }
    }

    pub(super) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Write {
            path: path.to_owned(),
            source,
        }
    }
}
