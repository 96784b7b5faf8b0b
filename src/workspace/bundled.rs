//! The example grammars inside the executable.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use include_dir::{Dir, File, include_dir};
use xxhash_rust::xxh3::xxh3_64;

use super::cache::write_atomically;
use crate::source::MemoryFiles;

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/grammars");

/// Lists the hash of each file as it was unpacked, which tells an edited file from an outdated one.
const MANIFEST: &str = ".unpacked-1";

pub(crate) fn example_names() -> impl Iterator<Item = &'static str> {
    EXAMPLES.dirs().filter_map(|folder| folder.path().to_str())
}

/// Whether a path names an example, or a file or folder in one.
pub(super) fn is_example(path: &Path) -> bool {
    example_names().any(|name| path.starts_with(name)) && EXAMPLES.contains(path)
}

fn files() -> Vec<&'static File<'static>> {
    let (mut files, mut pending) = (Vec::new(), Vec::from_iter(EXAMPLES.dirs()));
    while let Some(folder) = pending.pop() {
        files.extend(folder.files());
        pending.extend(folder.dirs());
    }
    files
}

pub(super) fn in_memory() -> MemoryFiles {
    files()
        .into_iter()
        .map(|file| (file.path(), file.contents()))
        .collect()
}

/// Copies the examples to the user's data folder, where they can be edited, and gives the path of one.
pub(crate) fn unpack_example(name: &Path) -> io::Result<PathBuf> {
    let folders = super::own_folders()
        .ok_or_else(|| io::Error::other("there is no home folder to unpack the example into"))?;
    let folder = folders.data_dir().join("examples");
    unpack(
        files()
            .into_iter()
            .map(|file| (file.path(), file.contents())),
        &folder,
    )?;
    Ok(folder.join(name))
}

/// Writes the files that are missing, and those that the user has left as an older version had them.
fn unpack<'a>(files: impl Iterator<Item = (&'a Path, &'a [u8])>, folder: &Path) -> io::Result<()> {
    let old_manifest = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
    let line =
        |path: &Path, content: &[u8]| format!("{:016x} {}\n", xxh3_64(content), path.display());
    let mut manifest = String::new();
    for (path, content) in files {
        let target = folder.join(path);
        let wanted = match fs::read(&target) {
            Ok(present) => present != content && old_manifest.contains(&line(path, &present)),
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        };
        if wanted {
            write_atomically(&target, content)?;
        }
        manifest.push_str(&line(path, content));
    }
    if manifest == old_manifest {
        Ok(())
    } else {
        write_atomically(&folder.join(MANIFEST), manifest.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_a_new_version_keeps_edits_and_replaces_the_rest() {
        let folder = tempfile::tempdir().unwrap();
        let names = ["g/edited", "g/untouched", "g/deleted"].map(Path::new);
        let unpack_version = |text: &str| {
            unpack(
                names.iter().map(|&name| (name, text.as_bytes())),
                folder.path(),
            )
            .unwrap()
        };
        unpack_version("one");
        fs::write(folder.path().join("g/edited"), "mine").unwrap();
        fs::remove_file(folder.path().join("g/deleted")).unwrap();
        unpack_version("two");
        assert_eq!(
            names.map(|name| fs::read_to_string(folder.path().join(name)).unwrap()),
            ["mine", "two", "two"]
        );
    }
}
