//! The files of a profile: a row on each line, with `@` between its fields.

use std::io;
use std::path::{Path, PathBuf};

use super::schema::{Relation, Schema};
use super::{ProfileError, Result};
use crate::source::{FileSystem, decode, read_unzipped};

/// Rows as they are stored, with their escapes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Table {
    pub(super) relation: Relation,
    pub(super) lines: Vec<String>,
}

/// The fields of one line.
pub(super) struct Row<'a> {
    relation: &'a Relation,
    fields: Vec<&'a str>,
    path: &'a Path,
    line: usize,
}

impl Row<'_> {
    /// A column that the table lacks is empty.
    pub(super) fn text(&self, column: &str) -> String {
        let field = self
            .relation
            .column(column)
            .and_then(|at| self.fields.get(at));
        unescape(field.unwrap_or(&""))
    }

    pub(super) fn number(&self, column: &str) -> Option<i64> {
        self.text(column).trim().parse().ok()
    }

    /// A number that is known: a negative one means that it is not.
    pub(super) fn count(&self, column: &str) -> Option<u64> {
        self.number(column)?.try_into().ok()
    }

    pub(super) fn key(&self, column: &str) -> Result<i64> {
        self.number(column)
            .ok_or_else(|| self.malformed(format!("`{column}` must be a number")))
    }

    pub(super) fn malformed(&self, problem: String) -> ProfileError {
        ProfileError::Malformed {
            path: self.path.to_owned(),
            line: self.line,
            problem,
        }
    }
}

/// A profile's folder, open for reading.
pub(super) struct Database<'a> {
    files: &'a dyn FileSystem,
    pub(super) folder: &'a Path,
    pub(super) schema: Schema,
}

impl<'a> Database<'a> {
    pub(super) fn open(files: &'a dyn FileSystem, folder: &'a Path) -> Result<Self> {
        if !files.is_dir(folder) {
            return Err(match files.read(folder, 0) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    ProfileError::reading(folder)(error)
                }
                _ => ProfileError::NoSchema(folder.to_owned()),
            });
        }
        let (path, bytes) = read(files, folder, "relations")?
            .ok_or_else(|| ProfileError::NoSchema(folder.to_owned()))?;
        let schema = Schema::parse(&decode(&bytes, None).text, &path)?;
        Ok(Self {
            files,
            folder,
            schema,
        })
    }

    /// Visits each row with its line. A table that is absent has none.
    pub(super) fn each_row(
        &self,
        name: &str,
        mut visit: impl FnMut(&Row, &str) -> Result<()>,
    ) -> Result<()> {
        let Some(relation) = self.schema.relation(name) else {
            return Ok(());
        };
        let Some((path, bytes)) = read(self.files, self.folder, name)? else {
            return Ok(());
        };
        let text = text_of(bytes);
        // Only `\n` ends a row: a field may hold a carriage return.
        for (line, number) in text.split('\n').zip(1..) {
            let line = line.strip_suffix('\r').unwrap_or(line);
            if line.is_empty() {
                continue;
            }
            let row = Row {
                relation,
                fields: line.split('@').collect(),
                path: &path,
                line: number,
            };
            let (found, wanted) = (row.fields.len(), relation.columns.len());
            if found != wanted {
                return Err(row.malformed(format!(
                    "this row has {found} fields, but `relations` gives `{name}` {wanted}"
                )));
            }
            visit(&row, line)?;
        }
        Ok(())
    }

    pub(super) fn table(&self, relation: &Relation) -> Result<Table> {
        let mut lines = Vec::new();
        self.each_row(&relation.name, |_, line| {
            lines.push(line.to_owned());
            Ok(())
        })?;
        Ok(Table {
            relation: relation.clone(),
            lines,
        })
    }
}

/// The content of `name` or of `name.gz`: the first that has any.
fn read(files: &dyn FileSystem, folder: &Path, name: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
    for path in [folder.join(name), folder.join(format!("{name}.gz"))] {
        match read_unzipped(files, &path, u64::MAX) {
            Ok(bytes) if !bytes.is_empty() => return Ok(Some((path, bytes))),
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(ProfileError::reading(&path)(error));
            }
            _ => {}
        }
    }
    Ok(None)
}

/// UTF-8 is kept as it is, since decoding would take a carriage return for the end of a line.
fn text_of(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text
            .strip_prefix('\u{feff}')
            .map(str::to_owned)
            .unwrap_or(text),
        Ok(text) => decode(text.as_bytes(), None).text,
        Err(error) => decode(error.as_bytes(), None).text,
    }
}

/// A row with these values, and blanks in the other columns.
pub(super) fn line(relation: &Relation, values: &[(&str, &dyn ToString)]) -> String {
    let fields = relation.columns.iter().map(|column| {
        match values.iter().find(|(name, _)| *name == column.name) {
            Some((_, value)) => escape(&value.to_string()),
            None => column.blank().into(),
        }
    });
    fields.collect::<Vec<_>>().join("@")
}

fn escape(text: &str) -> String {
    text.replace('\\', r"\\")
        .replace('\n', r"\n")
        .replace('@', r"\s")
}

fn unescape(field: &str) -> String {
    let mut text = String::with_capacity(field.len());
    let mut rest = field;
    while let Some((before, after)) = rest.split_once('\\') {
        text.push_str(before);
        let (meant, length) = match after.bytes().next() {
            Some(b's') => ('@', 1),
            Some(b'n') => ('\n', 1),
            Some(b'\\') => ('\\', 1),
            _ => ('\\', 0),
        };
        text.push(meant);
        rest = &after[length..];
    }
    text + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_survives_in_a_field() {
        let text = "a@b \\s \\\\n\nc\rd\\";
        assert!(!escape(text).contains(['@', '\n']));
        assert_eq!(unescape(&escape(text)), text);
    }

    #[test]
    fn a_stray_backslash_stands_for_itself() {
        assert_eq!(unescape(r"a\b\é\"), r"a\b\é\");
    }
}
