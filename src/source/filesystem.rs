//! The one interface through which the engine reads files.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::fold;

pub(crate) trait FileSystem: Send + Sync {
    /// The bytes of a file. One of more than `limit` bytes fails with `FileTooLarge`.
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>>;

    fn is_dir(&self, path: &Path) -> bool;

    /// The paths of the files and folders in a folder, sorted; none if it cannot be listed.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;

    /// The path without `.` and `..`, naming the same file.
    fn simplify(&self, path: &Path) -> PathBuf {
        normalize_path(path)
    }
}

/// Removes `.` and `..` from a path without looking at any file.
pub(crate) fn normalize_path(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match (component, result.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => {
                result.pop();
            }
            _ => result.push(component),
        }
    }
    result
}

/// The existing path that differs from this one only in case or in how accents are composed.
pub(crate) fn respell(files: &dyn FileSystem, path: &Path) -> Option<PathBuf> {
    let folded = |name: &OsStr| fold(&name.to_string_lossy()).into_owned();
    let folder = path
        .ancestors()
        .skip(1)
        .find(|folder| files.is_dir(folder))?;
    path.strip_prefix(folder)
        .ok()?
        .iter()
        .try_fold(folder.to_owned(), |folder, name| {
            let name = Some(folded(name));
            files
                .list(&folder)
                .into_iter()
                .find(|entry| entry.file_name().map(folded) == name)
        })
}

/// The computer's own files.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Disk;

/// A normalised path spells the current folder as nothing, which the system does not accept.
fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    }
}

impl FileSystem for Disk {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let metadata = fs::metadata(path)?;
        // Opening a pipe or a device could wait for ever.
        if !metadata.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        if metadata.len() > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn is_dir(&self, path: &Path) -> bool {
        or_current(path).is_dir()
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = fs::read_dir(or_current(folder))
            .into_iter()
            .flatten()
            .flatten();
        let mut paths: Vec<_> = entries
            .map(|entry| folder.join(entry.file_name()))
            .collect();
        paths.sort();
        paths
    }

    fn simplify(&self, path: &Path) -> PathBuf {
        // `link/..` is the parent of the link's target, which only the system knows.
        let simple = normalize_path(path);
        match fs::canonicalize(path) {
            Ok(real) if fs::canonicalize(or_current(&simple)).ok().as_ref() != Some(&real) => real,
            _ => simple,
        }
    }
}

/// Files held in memory, such as the bundled grammars.
#[derive(Clone, Debug, Default)]
pub(crate) struct MemoryFiles {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl MemoryFiles {
    pub(crate) fn insert(&mut self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        self.files
            .insert(normalize_path(path.as_ref()), content.as_ref().into());
    }
}

impl<P: AsRef<Path>, C: AsRef<[u8]>> FromIterator<(P, C)> for MemoryFiles {
    fn from_iter<I: IntoIterator<Item = (P, C)>>(files: I) -> Self {
        let mut result = Self::default();
        for (path, content) in files {
            result.insert(path, content);
        }
        result
    }
}

impl FileSystem for MemoryFiles {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        match self.files.get(&normalize_path(path)) {
            Some(bytes) if bytes.len() as u64 > limit => Err(io::ErrorKind::FileTooLarge.into()),
            Some(bytes) => Ok(bytes.to_vec()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn is_dir(&self, path: &Path) -> bool {
        !self.list(path).is_empty()
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let folder = normalize_path(folder);
        let child =
            |path: &PathBuf| Some(folder.join(path.strip_prefix(&folder).ok()?.iter().next()?));
        let mut paths: Vec<_> = self.files.keys().filter_map(child).collect();
        paths.dedup();
        paths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_in_memory_form_folders() {
        let files = MemoryFiles::from_iter([("g/ace/a", "1"), ("g/ace/b", "2"), ("g/c", "34")]);
        assert_eq!(
            files.list(Path::new("g")),
            [Path::new("g/ace"), Path::new("g/c")]
        );
        assert!(!files.is_dir(Path::new("g/c")));
        assert_eq!(files.read(Path::new("g/ace/../c"), 2).unwrap(), b"34");
        assert_eq!(
            files.read(Path::new("g/c"), 1).unwrap_err().kind(),
            io::ErrorKind::FileTooLarge
        );
    }
}
