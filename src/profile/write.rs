//! Writing a profile: whole or not at all, and over another only when asked.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::journal::Journal;
use super::schema::{Schema, standard_relation};
use super::stamp::Stamp;
use super::table::{Database, line};
use super::{ProfileError, Result, Suite, Summary, date};
use crate::source::{Disk, FileSystem};

/// The columns of `run` that describe the grammar.
pub(super) const GRAMMAR_COLUMNS: [&str; 5] = ["grammar", "avms", "lexicon", "lrules", "rules"];

/// What the table `run` says.
pub(super) struct Header {
    pub(super) stamp: Stamp,
    /// The values of [`GRAMMAR_COLUMNS`].
    pub(super) grammar: [String; 5],
    pub(super) start: String,
}

/// A place where a profile may be written.
pub(crate) struct Destination {
    /// Absolute, with the links resolved, in a folder that exists.
    path: PathBuf,
    replace: bool,
}

impl Destination {
    /// Checks the place now, so that no long run ends in a refusal.
    pub(crate) fn new(path: &Path, replace: bool) -> Result<Self> {
        check(path, replace)?;
        let failed = ProfileError::writing(path);
        let path = fs::canonicalize(path)
            .or_else(|_| std::path::absolute(path))
            .map_err(&failed)?;
        let destination = Self { path, replace };
        fs::create_dir_all(destination.folder()).map_err(failed)?;
        Ok(destination)
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// The profile's own name, with an ending.
    fn sibling(&self, ending: &str) -> std::ffi::OsString {
        let mut name = self.path.file_name().unwrap_or_default().to_owned();
        name.push(ending);
        name
    }

    pub(super) fn journal_path(&self) -> PathBuf {
        self.folder().join(self.sibling(".partial"))
    }

    /// Builds the profile beside its place, and then moves it there.
    pub(super) fn write(
        &self,
        header: &Header,
        suite: &Suite,
        journal: &Journal,
    ) -> Result<Summary> {
        let failed = ProfileError::writing(&self.path);
        let workshop = tempfile::Builder::new()
            .prefix(&self.sibling(".writing-"))
            .tempdir_in(self.folder())
            .map_err(&failed)?;
        let (new, old) = (workshop.path().join("new"), workshop.path().join("old"));
        let summary = write_tables(&new, header, suite, journal).map_err(&failed)?;
        check(&self.path, self.replace)?;
        let replacing = self.path.exists();
        if replacing {
            fs::rename(&self.path, &old).map_err(&failed)?;
        }
        if let Err(error) = fs::rename(&new, &self.path) {
            if replacing && fs::rename(&old, &self.path).is_err() {
                return Err(ProfileError::writing(&workshop.keep())(error));
            }
            return Err(failed(error));
        }
        // The move should be on the disk before the journal goes; not every system can sync a folder.
        let _ = File::open(self.folder()).and_then(|folder| folder.sync_all());
        Ok(summary)
    }
}

/// Nothing is ever deleted but the tables of a profile.
fn check(path: &Path, replace: bool) -> Result<()> {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    let files = Disk.list(path);
    if path.is_dir()
        && fs::read_dir(path)
            .map_err(ProfileError::reading(path))?
            .next()
            .is_none()
    {
        return Ok(());
    }
    let database =
        Database::open(&Disk, path).map_err(|_| ProfileError::Foreign(path.to_owned()))?;
    if !replace {
        return Err(ProfileError::Exists(path.to_owned()));
    }
    let is_table = |file: &PathBuf| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        file.is_file() && (name == "relations" || database.schema.relation(name).is_some())
    };
    files
        .into_iter()
        .find(|file| !is_table(file))
        .map_or(Ok(()), |file| Err(ProfileError::Foreign(file)))
}

struct TableFile(BufWriter<File>);

impl TableFile {
    fn create(folder: &Path, name: &str) -> io::Result<Self> {
        Ok(Self(BufWriter::new(File::create(folder.join(name))?)))
    }

    fn push(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.0, "{line}")
    }

    /// A full disk may show only now.
    fn finish(self) -> io::Result<()> {
        self.0.into_inner()?.sync_all()
    }

    fn write(folder: &Path, name: &str, lines: &[String]) -> io::Result<()> {
        let mut file = Self::create(folder, name)?;
        lines.iter().try_for_each(|line| file.push(line))?;
        file.finish()
    }
}

fn write_tables(
    folder: &Path,
    header: &Header,
    suite: &Suite,
    journal: &Journal,
) -> io::Result<Summary> {
    fs::create_dir(folder)?;
    let mut schema = Schema::standard();
    for relation in &schema.0 {
        File::create(folder.join(&relation.name))?;
    }
    for table in suite.annotations.iter().chain([&suite.item_table]) {
        schema.set(table.relation.clone());
        TableFile::write(folder, &table.relation.name, &table.lines)?;
    }
    TableFile::write(folder, "run", &[run_line(header, suite)])?;
    TableFile::write(folder, "relations", &[schema.to_string().trim_end().into()])?;
    write_outcomes(folder, suite, journal)
}

fn run_line(header: &Header, suite: &Suite) -> String {
    let (stamp, end, items) = (header.stamp.to_json(), date::now(), suite.items.len());
    let mut values: Vec<(&str, &dyn ToString)> = vec![
        ("run-id", &1),
        ("application", &header.stamp.application),
        ("environment", &stamp),
        ("os", &std::env::consts::OS),
        ("start", &header.start),
        ("end", &end),
        ("items", &items),
        ("status", &"complete"),
    ];
    values.extend(
        GRAMMAR_COLUMNS
            .into_iter()
            .zip(header.grammar.iter().map(|value| value as &dyn ToString)),
    );
    line(&standard_relation("run"), &values)
}

/// An item's id is also that of its parse.
fn write_outcomes(folder: &Path, suite: &Suite, journal: &Journal) -> io::Result<Summary> {
    let [parse, result] = ["parse", "result"].map(standard_relation);
    let (mut parses, mut results) = (
        TableFile::create(folder, "parse")?,
        TableFile::create(folder, "result")?,
    );
    let known = |number: Option<u64>| number.map_or(-1, i128::from);
    let mut summary = Summary::default();
    for (position, item) in suite.items.iter().enumerate() {
        let outcome = journal.outcome(position)?;
        summary.add(item, &outcome);
        parses.push(&line(
            &parse,
            &[
                ("parse-id", &item.id),
                ("run-id", &1),
                ("i-id", &item.id),
                ("readings", &known(outcome.readings)),
                ("total", &outcome.milliseconds),
                ("tcpu", &outcome.milliseconds),
                ("treal", &outcome.milliseconds),
                ("pedges", &known(outcome.edges)),
                ("error", &outcome.error.as_deref().unwrap_or_default()),
            ],
        ))?;
        for (number, analysis) in outcome.results.iter().enumerate() {
            results.push(&line(
                &result,
                &[
                    ("parse-id", &item.id),
                    ("result-id", &number),
                    ("derivation", &analysis.derivation),
                    ("mrs", &analysis.mrs),
                ],
            ))?;
        }
    }
    parses.finish()?;
    results.finish()?;
    Ok(summary)
}
