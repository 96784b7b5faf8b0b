//! Reading `:begin`, `:end` and `:include`.

use super::lexer::Kind;
use super::parser::{Fallible, Parser};
use super::{BlockKind, Name, Statement};
use crate::source::{Code, Diagnostic, fold, suggest};

/// Statements that PET accepts and ignores (Callmeier 2001, appendix A).
const IGNORED_STATEMENTS: [&str; 5] = [
    "defdomain",
    "deldomain",
    "expand-all-instances",
    "eval",
    "leval",
];

impl Parser<'_> {
    /// PET also reads directives without their first colon.
    pub(super) fn at_bare_directive(&mut self) -> bool {
        match (&*fold(self.text(self.token)), self.peek().kind) {
            ("begin" | "end", Kind::Colon) | ("include", Kind::String) => true,
            (word, _) => IGNORED_STATEMENTS.contains(&word),
        }
    }

    pub(super) fn directive(&mut self) -> Fallible<()> {
        let first = self.token;
        self.eat(Kind::Colon);
        let word = self.advance();
        let statement = match &*fold(self.text(word)) {
            "include" => {
                let file = self.expect(Kind::String, "a file's name in double quotes")?;
                Statement::Include {
                    file: self.unquoted(file).into(),
                    span: self.span(file),
                }
            }
            "begin" => {
                let kind = self.block_kind()?;
                let status = self.block_status()?;
                self.open_blocks += 1;
                Statement::Begin {
                    kind,
                    status,
                    span: self.span_from(first),
                }
            }
            "end" => {
                self.open_blocks = self.open_blocks.saturating_sub(1);
                let kind = self.block_kind()?;
                self.block_status()?;
                Statement::End {
                    kind,
                    span: self.span_from(first),
                }
            }
            word if IGNORED_STATEMENTS.contains(&word) => {
                self.skip_ignored_statement();
                return Ok(());
            }
            word => {
                let error =
                    Diagnostic::error(Code::Syntax, format!("`:{word}` is not a TDL directive"));
                let meant =
                    suggest(word, ["begin", "end", "include"]).map(|word| format!(":{word}"));
                return Err(error
                    .at(self.span_from(first))
                    .did_you_mean(meant.as_deref())
                    .into());
            }
        };
        self.output.statements.push(statement);
        self.final_dot("`.`", "this directive")
    }

    fn skip_ignored_statement(&mut self) {
        let mut depth = 0usize;
        loop {
            match self.advance().kind {
                Kind::OpenParen => depth += 1,
                Kind::CloseParen => depth = depth.saturating_sub(1),
                Kind::Dot if depth == 0 => return,
                Kind::End => return,
                _ => {}
            }
        }
    }

    fn block_kind(&mut self) -> Fallible<BlockKind> {
        const KINDS: [&str; 7] = [
            "type", "instance", "template", "domain", "declare", "lisp", "control",
        ];
        self.eat(Kind::Colon);
        let token = self.expect(Kind::Name, "`:type` or `:instance`")?;
        let written = fold(self.text(token));
        let mut word = &*written;
        if !KINDS.contains(&word) {
            // Reading on as if it were spelt right keeps the block's definitions in their place.
            let error = Diagnostic::error(Code::Block, format!("`:{word}` is not a kind of block"));
            self.report(
                error
                    .at(self.span(token))
                    .note("a block is `:type` or `:instance`"),
            );
            word = suggest(word, KINDS).unwrap_or(word);
        }
        if word == "domain" && !self.eat(Kind::String) && !self.eat(Kind::Symbol) {
            self.eat(Kind::Colon);
            self.eat(Kind::Name);
        }
        Ok(match word {
            "type" => BlockKind::Type,
            "instance" => BlockKind::Instance,
            _ => BlockKind::Other,
        })
    }

    fn block_status(&mut self) -> Fallible<Option<Name>> {
        let next = self.peek();
        if self.token.kind != Kind::Colon || !self.text(next).eq_ignore_ascii_case("status") {
            return Ok(None);
        }
        self.seek(next.end);
        let status = self.expect(Kind::Name, "a status, such as `rule` or `lex-entry`")?;
        Ok(Some(self.name(status)))
    }
}
