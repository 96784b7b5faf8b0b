//! Test suites: the items of a profile, of a skeleton or of a text file.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::schema::standard_relation;
use super::table::{Database, Table, line};
use super::{ProfileError, Result};
use crate::source::{FileSystem, decode, read_unzipped};

/// What the suite's author says of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Judgement {
    Grammatical,
    Ungrammatical,
    /// It is parsed, but counts neither for coverage nor for overgeneration.
    Ignored,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub(crate) id: i64,
    pub(crate) input: String,
    pub(crate) judgement: Judgement,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Suite {
    /// No two have the same id.
    pub(crate) items: Vec<Item>,
    /// A line for each item, with all the columns that it came with.
    pub(super) item_table: Table,
    /// The other tables about the items, such as their phenomena. A profile keeps them as they are.
    pub(super) annotations: Vec<Table>,
    /// Why the text may have been misread, if its encoding had to be guessed.
    pub(crate) doubt: Option<String>,
}

impl Suite {
    /// Reads a profile, a skeleton or a text file.
    pub(crate) fn read(files: &dyn FileSystem, path: &Path) -> Result<Self> {
        let suite = if files.is_dir(path) {
            Self::from_database(&Database::open(files, path)?)?
        } else {
            let bytes =
                read_unzipped(files, path, u64::MAX).map_err(ProfileError::reading(path))?;
            let decoded = decode(&bytes, None);
            let doubt = decoded.doubt.map(|(_, message)| message);
            Self {
                doubt,
                ..Self::from_text(&decoded.text)
            }
        };
        if suite.items.is_empty() {
            return Err(ProfileError::NoItems(path.to_owned()));
        }
        Ok(suite)
    }

    /// An item on each line, with `*` before an ungrammatical one. Blank lines and those that begin
    /// with `;` are skipped, and the items are numbered from 1.
    pub(crate) fn from_text(text: &str) -> Self {
        let lines = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(';'));
        let item = |(line, id): (&str, i64)| {
            let (input, judgement) = match line.strip_prefix('*') {
                Some(rest) => (rest.trim_start(), Judgement::Ungrammatical),
                None => (line, Judgement::Grammatical),
            };
            Item {
                id,
                input: input.into(),
                judgement,
            }
        };
        let items: Vec<Item> = lines.zip(1..).map(item).collect();
        let relation = standard_relation("item");
        let row = |item: &Item| {
            let wellformed = u8::from(item.judgement == Judgement::Grammatical);
            let length = item.input.split_whitespace().count();
            line(
                &relation,
                &[
                    ("i-id", &item.id),
                    ("i-difficulty", &1),
                    ("i-input", &item.input),
                    ("i-wf", &wellformed),
                    ("i-length", &length),
                ],
            )
        };
        let lines = items.iter().map(row).collect();
        Self {
            items,
            item_table: Table { relation, lines },
            annotations: Vec::new(),
            doubt: None,
        }
    }

    pub(super) fn from_database(database: &Database) -> Result<Self> {
        let relation = database
            .schema
            .relation("item")
            .filter(|item| item.column("i-input").is_some());
        let relation = relation
            .ok_or_else(|| ProfileError::NoItems(database.folder.to_owned()))?
            .clone();
        let (mut items, mut lines, mut ids) = (Vec::new(), Vec::new(), FxHashSet::default());
        database.each_row("item", |row, line| {
            let id = row.key("i-id")?;
            if !ids.insert(id) {
                return Err(row.malformed(format!("a second item has the id {id}")));
            }
            let judgement = match row.number("i-wf") {
                Some(0) => Judgement::Ungrammatical,
                Some(2) => Judgement::Ignored,
                _ => Judgement::Grammatical,
            };
            items.push(Item {
                id,
                input: row.text("i-input"),
                judgement,
            });
            lines.push(line.to_owned());
            Ok(())
        })?;
        let others = database
            .schema
            .0
            .iter()
            .filter(|other| other.describes_items() && other.name != "item");
        let mut annotations = others
            .map(|other| database.table(other))
            .collect::<Result<Vec<_>>>()?;
        annotations.retain(|table| !table.lines.is_empty());
        Ok(Self {
            items,
            item_table: Table { relation, lines },
            annotations,
            doubt: None,
        })
    }

    /// The same suite with no items yet.
    pub(super) fn emptied(&self) -> Self {
        let item_table = Table {
            relation: self.item_table.relation.clone(),
            lines: Vec::new(),
        };
        Self {
            items: Vec::new(),
            item_table,
            annotations: self.annotations.clone(),
            doubt: None,
        }
    }

    /// Appends an item of another suite with the same columns.
    pub(super) fn push_from(&mut self, other: &Suite, position: usize) {
        self.items.push(other.items[position].clone());
        self.item_table
            .lines
            .push(other.item_table.lines[position].clone());
    }
}
