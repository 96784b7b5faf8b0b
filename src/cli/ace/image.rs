//! The file that `-G` writes. It holds the grammar's sources and nothing of how one release
//! compiles them, so every later release can open it.
//!
//! The first line is `pleach grammar 1`. The rest is compressed with gzip: a [`Contents`] as one line
//! of JSON, and then the bytes of each file in turn.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};

use crate::source::{FileSystem, MemoryFiles, normalize_path};

const MAGIC: &str = "pleach grammar ";
const VERSION: u32 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
struct Contents {
    entry: PathBuf,
    /// Each file's path and length.
    files: Vec<(PathBuf, u64)>,
    /// The paths that went through a symbolic link, and where they led.
    links: BTreeMap<PathBuf, PathBuf>,
}

/// Files, with a memory of all that was read from them.
pub(super) struct Recorder {
    source: Arc<dyn FileSystem>,
    files: Mutex<BTreeMap<PathBuf, Vec<u8>>>,
    links: Mutex<BTreeMap<PathBuf, PathBuf>>,
}

impl FileSystem for Recorder {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let bytes = self.source.read(path, limit)?;
        let path = self.simplify(path);
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(path, bytes.clone());
        Ok(bytes)
    }

    fn is_dir(&self, path: &Path) -> bool {
        self.source.is_dir(path)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.source.list(folder)
    }

    fn simplify(&self, path: &Path) -> PathBuf {
        let real = self.source.simplify(path);
        if real != normalize_path(path) {
            self.links
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(path.to_owned(), real.clone());
        }
        real
    }
}

impl Recorder {
    pub(super) fn new(source: Arc<dyn FileSystem>) -> Self {
        Self {
            source,
            files: Mutex::default(),
            links: Mutex::default(),
        }
    }

    pub(super) fn paths(&self) -> Vec<PathBuf> {
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .keys()
            .cloned()
            .collect()
    }

    /// The image of the files that have been read.
    pub(super) fn image(&self, entry: &Path) -> io::Result<Vec<u8>> {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let contents = Contents {
            entry: entry.to_owned(),
            files: files
                .iter()
                .map(|(path, bytes)| (path.clone(), bytes.len() as u64))
                .collect(),
            links: self
                .links
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone(),
        };
        let mut zipped = GzEncoder::new(
            format!("{MAGIC}{VERSION}\n").into_bytes(),
            Compression::fast(),
        );
        writeln!(zipped, "{}", serde_json::to_string(&contents)?)?;
        files
            .values()
            .try_for_each(|bytes| zipped.write_all(bytes))?;
        zipped.finish()
    }
}

/// The files of a grammar, out of its image.
pub(super) struct Image {
    pub(super) entry: PathBuf,
    files: MemoryFiles,
    links: BTreeMap<PathBuf, PathBuf>,
}

impl Image {
    /// `None` if the input does not begin as an image does.
    pub(super) fn read(mut input: impl Read) -> Result<Option<Self>, String> {
        let mut magic = [0; MAGIC.len()];
        if input.read_exact(&mut magic).is_err() || magic != MAGIC.as_bytes() {
            return Ok(None);
        }
        let damaged =
            |error: io::Error| format!("it is damaged ({error}); compile it again with -G");
        let (mut input, mut version) = (BufReader::new(input), String::new());
        input.read_line(&mut version).map_err(damaged)?;
        match version.trim().parse::<u32>() {
            Ok(VERSION) => Self::unpack(BufReader::new(GzDecoder::new(input)))
                .map(Some)
                .map_err(damaged),
            Ok(later) if later > VERSION => Err(format!(
                "it is in format {later}, of a later version of Pleach; this one reads format {VERSION}"
            )),
            _ => Err(damaged(io::Error::other("it has no version"))),
        }
    }

    fn unpack(mut input: impl BufRead) -> io::Result<Self> {
        let mut line = String::new();
        input.read_line(&mut line)?;
        let contents: Contents = serde_json::from_str(&line)?;
        let mut files = MemoryFiles::default();
        for (path, length) in contents.files {
            let mut bytes = Vec::new();
            if input.by_ref().take(length).read_to_end(&mut bytes)? as u64 != length {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            files.insert(path, bytes);
        }
        // The checksum is tested only at the end of the stream.
        io::copy(&mut input, &mut io::sink())?;
        Ok(Self {
            entry: contents.entry,
            files,
            links: contents.links,
        })
    }
}

impl FileSystem for Image {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        self.files.read(&self.simplify(path), limit)
    }

    fn is_dir(&self, path: &Path) -> bool {
        self.files.is_dir(&self.simplify(path))
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.files.list(&self.simplify(folder))
    }

    fn simplify(&self, path: &Path) -> PathBuf {
        self.links
            .get(path)
            .cloned()
            .unwrap_or_else(|| normalize_path(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An image put together by hand, as format 1 will always be.
    fn format_one() -> Vec<u8> {
        let mut zipped = GzEncoder::new(b"pleach grammar 1\n".to_vec(), Compression::fast());
        let contents =
            r#"{"entry":"/g/a","files":[["/g/a",3],["/h/b",2]],"links":{"/g/link/../b":"/h/b"}}"#;
        write!(zipped, "{contents}\none22").unwrap();
        zipped.finish().unwrap()
    }

    #[test]
    fn format_one_opens() {
        let image = Image::read(&format_one()[..]).unwrap().unwrap();
        assert_eq!(image.read(&image.entry, 9).unwrap(), b"one");
        assert_eq!(image.read(Path::new("/g/link/../b"), 9).unwrap(), b"22");
    }

    #[test]
    fn an_image_that_is_cut_short_or_too_new_is_refused() {
        let whole = format_one();
        for length in MAGIC.len()..whole.len() {
            assert!(
                Image::read(&whole[..length]).is_err_and(|error| error.contains("damaged")),
                "{length}"
            );
        }
        assert!(
            Image::read(&b"pleach grammar 2\n"[..])
                .is_err_and(|error| error.contains("later version"))
        );
        assert!(
            Image::read(&b"grammar-top := \"a.tdl\"."[..])
                .unwrap()
                .is_none()
        );
    }
}
