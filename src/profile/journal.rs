//! Outcomes kept on disk as they come, so that a run of any size can be killed and resumed.
//!
//! The file has a stamp on its first line, and then a line of JSON for each finished item, in any
//! order. A line that was cut short is dropped, and its item is parsed again.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::stamp::Stamp;
use super::{Outcome, ProfileError, Result};

pub(super) struct Journal {
    file: File,
    path: PathBuf,
    /// Where the line of each finished item starts, by the item's position in its suite.
    starts: FxHashMap<usize, u64>,
    /// Where the last whole line ends.
    end: u64,
    /// The file held the outcomes of another run, which were dropped.
    pub(super) restarted: bool,
}

impl Journal {
    /// A journal that disappears with its process.
    pub(super) fn temporary(folder: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).map_err(ProfileError::writing(folder))?;
        Ok(Self::over(file, folder))
    }

    fn over(file: File, path: &Path) -> Self {
        Self {
            file,
            path: path.to_owned(),
            starts: FxHashMap::default(),
            end: 0,
            restarted: false,
        }
    }

    /// Continues the journal at `path` if it is of the same run, and otherwise begins it anew.
    pub(super) fn open(path: &Path, stamp: &Stamp) -> Result<Self> {
        let failed = ProfileError::writing(path);
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(&failed)?;
        // Some network file systems have no locks, and a run there goes ahead without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(ProfileError::Busy(path.to_owned()));
        }
        let mut journal = Self::over(file, path);
        journal.recover(stamp)?;
        journal.file.set_len(journal.end).map_err(&failed)?;
        if journal.end == 0 {
            journal.append(stamp.to_json())?;
        }
        Ok(journal)
    }

    fn recover(&mut self, stamp: &Stamp) -> Result<()> {
        let mut reader = BufReader::new(&self.file);
        let mut next_line = || read_line(&mut reader).map_err(ProfileError::reading(&self.path));
        let first = next_line()?;
        match Stamp::parse(&String::from_utf8_lossy(&first), &self.path)? {
            Some(found) if found == *stamp && first.ends_with(b"\n") => {
                self.end = first.len() as u64
            }
            None if !stamp.to_json().as_bytes().starts_with(&first) => {
                return Err(ProfileError::Foreign(self.path.clone()));
            }
            found => {
                self.restarted = found.is_some_and(|found| found != *stamp);
                return Ok(());
            }
        }
        loop {
            let line = next_line()?;
            let Some((position, _)) = record(&line) else {
                return Ok(());
            };
            self.starts.insert(position, self.end);
            self.end += line.len() as u64;
        }
    }

    fn append(&mut self, line: String) -> Result<()> {
        let line = line + "\n";
        let written = self
            .file
            .seek(SeekFrom::Start(self.end))
            .and_then(|_| self.file.write_all(line.as_bytes()));
        written.map_err(ProfileError::writing(&self.path))?;
        self.end += line.len() as u64;
        Ok(())
    }

    pub(super) fn push(&mut self, position: usize, outcome: &Outcome) -> Result<()> {
        let start = self.end;
        let line = serde_json::to_string(&(position, outcome)).map_err(io::Error::from);
        self.append(line.map_err(ProfileError::writing(&self.path))?)?;
        self.starts.insert(position, start);
        Ok(())
    }

    pub(super) fn has(&self, position: usize) -> bool {
        self.starts.contains_key(&position)
    }

    pub(super) fn outcome(&self, position: usize) -> io::Result<Outcome> {
        let lost = || {
            io::Error::other(format!(
                "an outcome is missing from `{}`",
                self.path.display()
            ))
        };
        let mut reader = BufReader::new(&self.file);
        reader.seek(SeekFrom::Start(
            *self.starts.get(&position).ok_or_else(lost)?,
        ))?;
        Ok(record(&read_line(&mut reader)?).ok_or_else(lost)?.1)
    }

    /// Deletes the file, once its outcomes are safe elsewhere.
    pub(super) fn discard(self) -> Result<()> {
        std::fs::remove_file(&self.path).map_err(ProfileError::writing(&self.path))
    }
}

fn read_line(reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    reader.read_until(b'\n', &mut line)?;
    Ok(line)
}

fn record(line: &[u8]) -> Option<(usize, Outcome)> {
    serde_json::from_slice(line.strip_suffix(b"\n")?).ok()
}
