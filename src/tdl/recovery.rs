//! Explaining a syntax error, and finding the next statement after it.

use std::sync::Arc;

use super::Statement;
use super::lexer::{CommentFault, Kind, Lexer, Token, is_name_byte};
use super::parser::Parser;
use super::term::Stacks;
use crate::source::{Code, Diagnostic, Span};

impl Parser<'_> {
    /// Whether the current token starts a statement.
    pub(super) fn at_statement(&mut self) -> bool {
        let next = self.peek();
        match self.token.kind {
            Kind::Name => {
                next.kind.defines()
                    || (self.starts_line(self.token) && self.at_template_definition())
            }
            Kind::Colon => ["begin", "end", "include"]
                .iter()
                .any(|word| self.text(next).eq_ignore_ascii_case(word)),
            Kind::Percent => next.kind == Kind::OpenParen,
            _ => false,
        }
    }

    fn starts_line(&self, token: Token) -> bool {
        let before = self.lexer.text[..token.start].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// The error for finding the current token where `expected` should be.
    pub(super) fn unexpected(&mut self, expected: &str) -> Box<Diagnostic> {
        // The name of the next definition may have been taken for a value or a feature.
        let overrun = self.token.kind.defines()
            && self.previous.kind == Kind::Name
            && self.starts_line(self.previous);
        let ended =
            self.token.kind == Kind::End || (self.starts_line(self.token) && self.at_statement());
        let early_dot = self.token.kind == Kind::Dot && !expected.starts_with("a ");
        if let Some(&bracket) = self.brackets.last()
            && (overrun || ended || early_dot)
        {
            return self.unclosed_bracket(bracket, overrun);
        }
        let found = match self.token.kind {
            _ if overrun => format!("the definition of `{}`", self.text(self.previous)),
            Kind::End => "the end of the text".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::Docstring => "a docstring".to_owned(),
            _ => format!("`{}`", excerpt(self.text(self.token))),
        };
        let message = if overrun {
            format!("this definition is not finished when {found} starts")
        } else {
            format!("expected {expected}, but found {found}")
        };
        let span = match () {
            _ if overrun => self.last_character_before(self.previous.start),
            _ if ended => self.span(self.previous),
            _ => self.span(self.token),
        };
        Box::new(self.with_hint(Diagnostic::error(Code::Syntax, message).at(span)))
    }

    /// The last character before an offset that is neither blank nor on a comment line.
    fn last_character_before(&self, offset: usize) -> Span {
        let mut before = self.lexer.text[..offset].trim_end();
        while let Some((rest, line)) = before.rsplit_once('\n')
            && line.trim_start().starts_with(';')
        {
            before = rest.trim_end();
        }
        let start = before.char_indices().next_back().map_or(0, |(at, _)| at);
        Span::new(self.file, start, before.len())
    }

    fn unclosed_bracket(&self, bracket: Token, overrun: bool) -> Box<Diagnostic> {
        let (opener, closer) = brackets(bracket.kind);
        let span = match self.token.kind {
            _ if overrun => self.last_character_before(self.previous.start),
            Kind::Dot => self.span(self.token),
            _ => self.span(self.previous),
        };
        let error = Diagnostic::error(
            Code::Syntax,
            format!("a `{closer}` is missing before the end of the definition"),
        );
        Box::new(
            error
                .at(span)
                .note_at(format!("this `{opener}` is still open"), self.span(bracket)),
        )
    }

    fn with_hint(&self, error: Diagnostic) -> Diagnostic {
        let previous = self.text(self.previous);
        let closes = matches!(
            self.token.kind,
            Kind::CloseAvm | Kind::CloseList | Kind::CloseDiffList
        );
        let no_value =
            error.message.starts_with("expected a value") && self.previous.kind == Kind::Name;
        match (self.brackets.last(), self.token.kind) {
            _ if self.previous.kind == Kind::Name && previous.contains(char::is_whitespace) => {
                error.note(format!(
                    "`{previous}` is one name, because the blank in it is a no-break space"
                ))
            }
            _ if previous.starts_with(['“', '”', '„']) => {
                error.note("a string needs straight quotes: `\"`")
            }
            _ if no_value => error.note(format!("the feature `{previous}` needs a value")),
            (None, _) if closes => {
                error.note("it closes nothing: there is one closing bracket too many")
            }
            (None, Kind::Comma) => error.note("no `[` is open here: a `]` may have come too early"),
            (Some(&bracket), _) if closes && !error.message.starts_with("expected a ") => {
                let (opener, closer) = brackets(bracket.kind);
                error.note_at(
                    format!("this `{opener}` must be closed first, with `{closer}`"),
                    self.span(bracket),
                )
            }
            (_, Kind::Stray) if self.text(self.token) == "|" => {
                error.note("`|#` ends a comment that `#|` starts; TDL here has no disjunction")
            }
            _ => error,
        }
    }

    /// The error for a token that starts no statement. If it names a definition whose `:=` is
    /// mistyped, that is kept as broken, so that its uses are not reported too.
    pub(super) fn not_a_statement(&mut self) -> Box<Diagnostic> {
        let first = self.token;
        if first.kind != Kind::Name {
            let error = self.unexpected("a definition");
            let continues = matches!(
                first.kind,
                Kind::And | Kind::OpenAvm | Kind::Comma | Kind::Docstring
            );
            if continues && self.previous.end > self.previous.start {
                return error
                    .note_at(
                        "this `.` has ended the definition before it",
                        self.span(self.previous),
                    )
                    .into();
            }
            return error;
        }
        self.advance();
        let named = match self.token.kind {
            Kind::Equals | Kind::Percent => true,
            Kind::Colon => !self.at_statement(),
            Kind::Name => {
                !self.starts_line(self.token) && matches!(self.peek().kind, Kind::And | Kind::Dot)
            }
            _ => false,
        };
        let message = format!(
            "expected `:=` or `:+` after `{}`",
            excerpt(self.text(first))
        );
        let error = Diagnostic::error(Code::Syntax, message).at(self.span(first));
        if !named {
            return error
                .note("a definition is written `name := supertype.`, and a comment starts with `;`")
                .into();
        }
        self.output
            .statements
            .push(Statement::Definition(self.empty_definition(first).into()));
        error.into()
    }

    /// Reports the error in the statement that starts at `first`, and moves to the next statement.
    pub(super) fn recover(&mut self, first: Token, error: Diagnostic) {
        // What was doubtful in a statement that has failed is beside the point.
        let is_doubt = |earlier: &mut Diagnostic| {
            earlier.code == Code::LooseSyntax
                && earlier.span >= Some(Span::new(self.file, first.start, first.start))
        };
        while self.output.diagnostics.pop_if(is_doubt).is_some() {}
        self.brackets.clear();
        self.stacks = Stacks::default();
        self.call = None;
        let unclosed = self.unclosed_text(first.start);
        self.lexer.one_line_strings = true;
        if let Some((error, resume)) = unclosed {
            self.report(error);
            self.seek(resume);
        } else {
            self.report(error);
            if self.token.kind.defines()
                && self.previous.start > first.start
                && self.starts_line(self.previous)
            {
                self.seek(self.previous.start);
            } else if self.token.start == first.start {
                self.advance();
            }
        }
        while self.token.kind != Kind::End {
            if (self.previous.kind == Kind::Dot || self.starts_line(self.token))
                && self.at_statement()
            {
                break;
            }
            if self.advance().kind == Kind::Percent {
                self.seek(self.lexer.line_end(self.previous.start));
            }
        }
        if let Some(Statement::Definition(last)) = self.output.statements.last_mut()
            && last.broken
            && last.span.start as usize == first.start
        {
            Arc::make_mut(last).span.end = self.lexer.text[..self.token.start]
                .trim_end()
                .len()
                .min(self.previous.end)
                .max(first.end) as u32;
        }
        self.lexer.one_line_strings = false;
        self.seek(self.token.start);
    }

    /// Looks between `start` and the error for a quote that lacks its partner, which would be the
    /// real cause. Gives the error, and the offset at which the quotes are in step again.
    pub(super) fn unclosed_text(&self, start: usize) -> Option<(Diagnostic, usize)> {
        let mut lexer = Lexer::new(self.lexer.text, start);
        let mut depth = 0usize;
        let token = loop {
            let token = lexer.next_token();
            let swallows_definition =
                || lexer.next_definition_line(token.start, token.end).is_some();
            match token.kind {
                _ if token.start > self.token.start => return None,
                Kind::End => return None,
                Kind::Unclosed => break token,
                Kind::Docstring | Kind::String if swallows_definition() => break token,
                Kind::String if is_name_byte(lexer.byte(token.end)) => break token,
                Kind::String if depth > 0 && self.text(token).contains('\n') => break token,
                Kind::Percent => lexer.position = lexer.line_end(token.start),
                Kind::OpenAvm => depth += 1,
                Kind::CloseAvm => depth = depth.saturating_sub(1),
                _ => {}
            }
        };
        let line_end = lexer.line_end(token.start);
        let (what, closer, resume) = match self.text(token) {
            text if text.starts_with("\"\"\"") => {
                let end = lexer.text.len();
                (
                    "docstring",
                    "\"\"\"",
                    lexer.next_definition_line(token.start, end).unwrap_or(end),
                )
            }
            text if text.starts_with('^') => ("regular expression", "$", line_end),
            _ => ("string", "\"", line_end),
        };
        let error = Diagnostic::error(Code::Syntax, format!("this {what} is not closed"));
        let span = Span::new(self.file, token.start, token.end.min(line_end));
        Some((
            error.at(span).note(format!("end it with `{closer}`")),
            resume,
        ))
    }

    pub(super) fn report_comment_faults(&mut self) {
        for (start, fault) in std::mem::take(&mut self.lexer.comment_faults) {
            let diagnostic = match fault {
                CommentFault::Unclosed => {
                    Diagnostic::error(Code::Syntax, "this block comment is not closed")
                        .note("end it with `|#`; for now it is taken to end at the next definition")
                }
                CommentFault::SharedEnd => Diagnostic::warning(
                    Code::LooseSyntax,
                    "this block comment is not closed before another `#|` starts",
                )
                .note("everything up to the first `|#` is taken as one comment"),
            };
            self.report(diagnostic.at(Span::new(self.file, start, start + 2)));
        }
    }
}

fn brackets(opener: Kind) -> (&'static str, &'static str) {
    match opener {
        Kind::OpenAvm => ("[", "]"),
        Kind::OpenList => ("<", ">"),
        Kind::OpenDiffList => ("<!", "!>"),
        _ => ("(", ")"),
    }
}

/// Enough of a token to recognise it by, safe to print.
fn excerpt(text: &str) -> String {
    let printable = |letter: char| {
        if letter.is_control() {
            letter.escape_default().to_string()
        } else {
            letter.into()
        }
    };
    text.chars().take(60).map(printable).collect()
}
