//! What loading found at each path that it tried, to tell later whether the grammar has changed.

use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{FileSystem, LoadLimits, respell};

/// A path that loading tried. The grammar may change whenever one of these does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Probe {
    pub(crate) path: PathBuf,
    pub(crate) found: Found,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Found {
    Nothing,
    /// No file, but one whose name differs only in case or in how its accents are composed.
    Namesake,
    Unreadable,
    TooLarge,
    /// A file, of which only the presence matters.
    File,
    /// A file whose bytes have this hash.
    Content(u64),
}

impl Probe {
    pub(crate) fn new(files: &dyn FileSystem, path: &Path, content: &io::Result<Vec<u8>>) -> Self {
        let found = match content.as_ref().map_err(io::Error::kind) {
            Ok(bytes) => Found::Content(xxh3_64(bytes)),
            Err(io::ErrorKind::NotFound) if respell(files, path).is_some() => Found::Namesake,
            Err(io::ErrorKind::NotFound) => Found::Nothing,
            Err(io::ErrorKind::FileTooLarge) => Found::TooLarge,
            Err(_) => Found::Unreadable,
        };
        Self {
            path: path.to_owned(),
            found,
        }
    }

    /// Looks for a file without reading it.
    pub(crate) fn presence(files: &dyn FileSystem, path: &Path) -> Self {
        let mut probe = Self::new(files, path, &files.read(path, 0));
        if matches!(probe.found, Found::TooLarge | Found::Content(_)) {
            probe.found = Found::File;
        }
        probe
    }

    /// Whether loading would now find what it found then.
    pub(crate) fn are_current(
        probes: &[Probe],
        files: &dyn FileSystem,
        limits: LoadLimits,
    ) -> bool {
        probes.iter().all(|probe| match probe.found {
            Found::File => *probe == Self::presence(files, &probe.path),
            _ => {
                *probe
                    == Self::new(
                        files,
                        &probe.path,
                        &files.read(&probe.path, limits.readable_size()),
                    )
            }
        })
    }
}
