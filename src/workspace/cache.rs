//! Compiled grammars on disk.
//!
//! A file is [`MAGIC`], a checksum, the hashes of the source files, and the grammar. It is used only
//! if all of these hold, and is otherwise replaced. Nothing that goes wrong here is worth a
//! message, since compiling gives the same grammar.

use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::OpenOptions;
use crate::grammar::Grammar;
use crate::source::{FileSystem, LoadLimits, Probe};

const MAGIC: &[u8; 8] = b"pleach\0\x01";
const HEADER: usize = MAGIC.len() + size_of::<u64>();
const EXTENSION: &str = "compiled";
/// Starts the name of a file that is still being written.
const PARTIAL: &str = ".pleach-partial";

#[derive(Clone, Debug)]
pub(crate) struct Cache {
    pub(super) folder: PathBuf,
    /// The least recently used files are removed to stay within this many bytes.
    pub(super) capacity: u64,
}

/// The place in the cache for one entry file, opened with one set of options.
pub(super) struct Slot<'a> {
    cache: &'a Cache,
    path: PathBuf,
    /// Seeds the checksum, so that a file of another grammar or another build fails it.
    seed: u64,
    limits: LoadLimits,
}

impl Cache {
    /// The folder that `PLEACH_CACHE_DIR` names, or else Pleach's own in the user's cache folder.
    pub(crate) fn of_user() -> Option<Self> {
        let named = std::env::var_os("PLEACH_CACHE_DIR").filter(|folder| !folder.is_empty());
        let folder = named
            .map(PathBuf::from)
            .or_else(|| Some(super::own_folders()?.cache_dir().to_owned()))?;
        Some(Self {
            folder,
            capacity: 512 << 20,
        })
    }

    pub(super) fn slot(&self, entry: &Path, options: &OpenOptions) -> Slot<'_> {
        let mut hasher = Xxh3::new();
        // A grammar holds its paths as they were typed.
        (
            entry,
            std::path::absolute(entry).ok(),
            options.limits,
            options.compile,
        )
            .hash(&mut hasher);
        // The layout of a grammar may differ between two builds of the same version.
        let executable = std::env::current_exe().ok();
        executable.hash(&mut hasher);
        let path = self
            .folder
            .join(format!("{:016x}.{EXTENSION}", hasher.finish()));
        let build = executable
            .and_then(|path| path.metadata().ok())
            .map(|file| (file.len(), file.modified().ok()));
        (env!("CARGO_PKG_VERSION"), build).hash(&mut hasher);
        Slot {
            cache: self,
            path,
            seed: hasher.finish(),
            limits: options.limits,
        }
    }

    /// Removes Pleach's own files, oldest first, until the rest fit.
    fn trim(&self) -> io::Result<()> {
        let is_own = |path: &Path| {
            path.extension()
                .is_some_and(|extension| extension == EXTENSION)
                || path
                    .file_name()
                    .is_some_and(|name| name.to_string_lossy().starts_with(PARTIAL))
        };
        let paths = fs::read_dir(&self.folder)?
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| is_own(path));
        let mut files: Vec<_> = paths
            .filter_map(|path| {
                let metadata = path.metadata().ok()?;
                Some((metadata.modified().ok()?, metadata.len(), path))
            })
            .collect();
        files.sort();
        let mut total = 0;
        for (_, size, path) in files.iter().rev() {
            total += size;
            if total > self.capacity {
                // Another process may have been quicker.
                fs::remove_file(path).ok();
            }
        }
        Ok(())
    }
}

impl Slot<'_> {
    pub(super) fn fetch(&self, files: &dyn FileSystem) -> Option<Grammar> {
        let bytes = crate::source::Disk
            .read(&self.path, self.cache.capacity)
            .ok()?;
        let (checksum, body) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
        if u64::from_le_bytes(*checksum) != xxh3_64_with_seed(body, self.seed) {
            return None;
        }
        let (probes, rest) = postcard::take_from_bytes::<Vec<Probe>>(body).ok()?;
        let (is_current, grammar) = rayon::join(
            || Probe::are_current(&probes, files, self.limits),
            || postcard::from_bytes(rest).ok(),
        );
        // The time of last change stands for the time of last use.
        let touched = File::options().append(true).open(&self.path);
        touched
            .and_then(|file| file.set_modified(SystemTime::now()))
            .ok();
        grammar.filter(|_| is_current)
    }

    pub(super) fn store(&self, grammar: &Grammar) {
        // They are stored too, so that the first parse need not wait for them.
        grammar.filters();
        let header = [MAGIC.as_slice(), &[0; size_of::<u64>()]].concat();
        let Ok(mut bytes) = postcard::to_extend(&(grammar.sources().probes(), grammar), header)
        else {
            return;
        };
        let checksum = xxh3_64_with_seed(&bytes[HEADER..], self.seed);
        bytes[MAGIC.len()..HEADER].copy_from_slice(&checksum.to_le_bytes());
        if bytes.len() as u64 <= self.cache.capacity {
            write_atomically(&self.path, &bytes)
                .and_then(|()| self.cache.trim())
                .ok();
        }
    }
}

/// Other processes see the old file or the new one, and never a part.
pub(super) fn write_atomically(path: &Path, content: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(PARTIAL)
        .tempfile_in(folder)?;
    file.write_all(content)?;
    file.persist(path)?;
    Ok(())
}
