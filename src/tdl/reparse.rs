//! Reading a file again after an edit, keeping the statements that the edit did not touch.

use std::sync::Arc;

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use super::{Conjunction, Definition, ListTail, Statement, Templates, TermKind};
use crate::source::{FileId, Span};

/// What [`parse_file`](super::parse_file) gives for `text`, made from what it gave for `old_text`.
///
/// Gives `None` if either text has a diagnostic or a template, since those reach beyond their own
/// statement. `old` must have been read with no templates defined.
pub(crate) fn reparse(
    old: Parsed,
    old_text: &str,
    text: &Arc<str>,
    file: FileId,
    nesting: usize,
) -> Option<Parsed> {
    if !old.diagnostics.is_empty() {
        return None;
    }
    let (old_bytes, bytes) = (old_text.as_bytes(), text.as_bytes());
    let same_start = common_length(old_bytes.chunks(BLOCK), bytes.chunks(BLOCK));
    let same_end = common_length(
        old_bytes[same_start..].rchunks(BLOCK),
        bytes[same_start..].rchunks(BLOCK),
    );
    let mut statements = old.statements;
    let starts: Vec<(usize, usize)> = statements
        .iter()
        .enumerate()
        .filter_map(|(index, statement)| match statement {
            Statement::Definition(definition) => Some((index, definition.span.start as usize)),
            _ => None,
        })
        .collect();
    // The parser looks ahead a little, so the definition before the edited one is read again too.
    let untouched = starts
        .partition_point(|&(_, start)| start < same_start)
        .checked_sub(2);
    let (kept, resume) = untouched.map_or((0, 0), |at| starts[at]);
    let growth = bytes.len() as i64 - old_bytes.len() as i64;
    let old_statement_at = |position: usize| {
        let found =
            starts.binary_search_by_key(&(position as i64 - growth), |&(_, start)| start as i64);
        found
            .ok()
            .filter(|_| position >= bytes.len() - same_end)
            .map(|at| starts[at].0)
    };

    let mut templates = Templates::default();
    let mut parser = Parser::new(text, file, resume, nesting, &mut templates);
    while parser.token.kind != Kind::End && old_statement_at(parser.token.start).is_none() {
        parser.statement();
    }
    let rejoin = old_statement_at(parser.token.start).unwrap_or(statements.len());
    let middle = parser.finish();
    if !middle.diagnostics.is_empty() || !templates.is_empty() {
        return None;
    }
    if growth != 0 {
        statements[rejoin..]
            .iter_mut()
            .for_each(|statement| Shift(growth).statement(statement));
    }
    statements.splice(kept..rejoin, middle.statements);
    Some(Parsed {
        statements,
        diagnostics: Vec::new(),
    })
}

/// Texts are compared this many bytes at a time.
const BLOCK: usize = 16;

fn common_length<'a>(
    a: impl Iterator<Item = &'a [u8]>,
    b: impl Iterator<Item = &'a [u8]>,
) -> usize {
    a.zip(b)
        .take_while(|(a, b)| a == b)
        .map(|(block, _)| block.len())
        .sum()
}

/// Moves spans by so many bytes.
#[derive(Clone, Copy)]
struct Shift(i64);

impl Shift {
    fn span(self, span: &mut Span) {
        span.start = (i64::from(span.start) + self.0) as u32;
        span.end = (i64::from(span.end) + self.0) as u32;
    }

    fn statement(self, statement: &mut Statement) {
        match statement {
            Statement::Definition(definition) => self.definition(Arc::make_mut(definition)),
            Statement::LetterSet(set) => self.span(&mut set.span),
            Statement::Begin { status, span, .. } => {
                self.span(span);
                status
                    .iter_mut()
                    .for_each(|status| self.span(&mut status.span));
            }
            Statement::End { span, .. } | Statement::Include { span, .. } => self.span(span),
        }
    }

    fn definition(self, definition: &mut Definition) {
        self.span(&mut definition.span);
        self.span(&mut definition.name.span);
        definition
            .affix
            .iter_mut()
            .for_each(|affix| self.span(&mut affix.span));
        definition
            .status
            .iter_mut()
            .for_each(|status| self.span(&mut status.span));
        self.conjunction(&mut definition.body);
    }

    fn conjunction(self, conjunction: &mut Conjunction) {
        for term in conjunction {
            self.span(&mut term.span);
            match &mut term.kind {
                TermKind::Avm(lines) => {
                    for line in lines {
                        line.path
                            .iter_mut()
                            .for_each(|feature| self.span(&mut feature.span));
                        self.conjunction(&mut line.value);
                    }
                }
                TermKind::List { items, .. } | TermKind::DiffList(items) => {
                    items.iter_mut().for_each(|item| self.conjunction(item))
                }
                TermKind::Type(_) | TermKind::String(_) | TermKind::Regex(_) | TermKind::Tag(_) => {
                }
            }
            if let TermKind::List {
                tail: ListTail::Dotted(rest),
                ..
            } = &mut term.kind
            {
                self.conjunction(rest);
            }
        }
    }
}
