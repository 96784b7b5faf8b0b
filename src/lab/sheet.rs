//! The recorder on which a method draws its state. It keeps only the rows that change.

use std::sync::Arc;

use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Strings, TypeSystem};

/// Every step draws every row, so this bounds the time that a recording takes.
const MOST_ROWS_DRAWN: usize = 40_000_000;
const MOST_STEPS: usize = 20_000;

/// Part of a table's cell, before it is put into words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Word(&'static str),
    Number(i64),
    Type(TypeId),
    Feature(FeatureId),
    /// A feature and the number of its value.
    Arc(FeatureId, u32),
    /// A type and its arity.
    Functor(TypeId, u32),
    Register(u32),
    EndOfCell,
}

impl From<u32> for Token {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl From<i32> for Token {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<TypeId> for Token {
    fn from(ty: TypeId) -> Self {
        Self::Type(ty)
    }
}

impl From<&'static str> for Token {
    fn from(word: &'static str) -> Self {
        Self::Word(word)
    }
}

/// A table's title, and those of its columns.
pub(super) type Heading = (&'static str, &'static [&'static str]);

/// A row that is new, or not what it was.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) table: usize,
    pub(super) row: usize,
    pub(super) cells: Arc<[String]>,
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) sentence: String,
    pub(super) changes: Vec<Change>,
    /// The number of rows in each table.
    pub(super) lengths: Vec<usize>,
}

pub(super) struct Sheet<'g> {
    types: &'g TypeSystem,
    strings: &'g Strings,
    pub(super) headings: Vec<Heading>,
    pub(super) steps: Vec<Step>,
    /// Each table's rows as last drawn.
    drawn: Vec<Vec<Vec<Token>>>,
    rows_drawn: usize,
    lengths: Vec<usize>,
    changes: Vec<Change>,
    row: Vec<Token>,
}

impl<'g> Sheet<'g> {
    pub(super) fn new(types: &'g TypeSystem, strings: &'g Strings) -> Self {
        Self {
            types,
            strings,
            headings: Vec::new(),
            steps: Vec::new(),
            drawn: Vec::new(),
            rows_drawn: 0,
            lengths: Vec::new(),
            changes: Vec::new(),
            row: Vec::new(),
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.rows_drawn < MOST_ROWS_DRAWN && self.steps.len() < MOST_STEPS
    }

    pub(super) fn name(&self, ty: TypeId) -> String {
        self.types.display(ty, self.strings).into()
    }

    /// Starts the next table.
    pub(super) fn table(&mut self, title: &'static str, columns: &'static [&'static str]) {
        if self.lengths.len() == self.headings.len() {
            self.headings.push((title, columns));
            self.drawn.push(Vec::new());
        }
        self.lengths.push(0);
    }

    pub(super) fn cell(&mut self, token: impl Into<Token>) -> &mut Self {
        self.list([token.into()])
    }

    /// A cell that may be blank.
    pub(super) fn maybe(&mut self, token: Option<impl Into<Token>>) -> &mut Self {
        self.list(token.map(Into::into))
    }

    /// A cell that lists any number of things.
    pub(super) fn list(&mut self, tokens: impl IntoIterator<Item = Token>) -> &mut Self {
        self.row.extend(tokens);
        self.row.push(Token::EndOfCell);
        self
    }

    pub(super) fn end_row(&mut self) {
        let table = self.lengths.len() - 1;
        let row = self.lengths[table];
        if self.drawn[table].get(row) != Some(&self.row) {
            let cells = self.row[..self.row.len() - 1].split(|&token| token == Token::EndOfCell);
            let cells = cells.map(|tokens| self.words(tokens)).collect();
            self.changes.push(Change { table, row, cells });
            match self.drawn[table].get_mut(row) {
                Some(drawn) => drawn.clone_from(&self.row),
                None => self.drawn[table].push(self.row.clone()),
            }
        }
        self.row.clear();
        self.lengths[table] += 1;
        self.rows_drawn += 1;
    }

    /// Ends a step. If nothing was drawn, the tables stay as they were.
    pub(super) fn end_step(&mut self, sentence: String) {
        for (rows, length) in self.drawn.iter_mut().zip(self.lengths.drain(..)) {
            rows.truncate(length);
        }
        self.steps.push(Step {
            sentence,
            changes: std::mem::take(&mut self.changes),
            lengths: self.drawn.iter().map(Vec::len).collect(),
        });
    }

    /// Some tokens as text.
    pub(super) fn words(&self, tokens: &[Token]) -> String {
        let words = tokens.iter().map(|&token| match token {
            Token::Word(word) => word.into(),
            Token::Number(number) => number.to_string(),
            Token::Type(ty) => self.name(ty),
            Token::Feature(feature) => self.types.feature_name(feature).into(),
            Token::Arc(feature, value) => format!("{} {value}", self.types.feature_name(feature)),
            Token::Functor(ty, arity) => format!("{}/{arity}", self.name(ty)),
            Token::Register(number) => format!("X{number}"),
            Token::EndOfCell => String::new(),
        });
        words.collect::<Vec<_>>().join(", ")
    }
}
