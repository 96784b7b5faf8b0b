//! Reading the statements of a TDL file.

use std::borrow::Cow;
use std::sync::Arc;

use super::lexer::{Kind, Lexer, Token};
use super::template::{Call, Templates};
use super::term::Stacks;
use super::{Conjunction, Definition, Name, Statement, TermKind};
use crate::source::{Code, Diagnostic, FileId, Span, fold};

/// A file with this many errors is not TDL, and the rest of it is left unread.
const MAX_ERRORS: usize = 500;

/// The statements that could be read, and the problems with the rest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parsed {
    pub(crate) statements: Vec<Statement>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Reads a file. The templates that it defines are added to `templates`, and calls are expanded.
pub(crate) fn parse_file(
    text: &Arc<str>,
    file: FileId,
    nesting: usize,
    templates: &mut Templates,
) -> Parsed {
    let mut parser = Parser::new(text, file, 0, nesting, templates);
    while parser.token.kind != Kind::End {
        parser.statement();
    }
    parser.finish()
}

/// Reads from the `:begin` at `start` to its `:end`, and gives the offset after that.
pub(crate) fn parse_block(
    text: &Arc<str>,
    start: Span,
    nesting: usize,
    templates: &mut Templates,
) -> (Parsed, usize) {
    let mut parser = Parser::new(text, start.file, start.start as usize, nesting, templates);
    parser.statement();
    while parser.open_blocks > 0 && parser.token.kind != Kind::End {
        parser.statement();
    }
    let end = parser.token.start;
    (parser.finish(), end)
}

/// Reads one conjunction, such as a user types. Its spans refer to `file`.
pub(crate) fn parse_term(
    text: &str,
    file: FileId,
    nesting: usize,
) -> Result<Conjunction, Box<Diagnostic>> {
    let (text, mut templates) = (Arc::from(text), Templates::default());
    let mut parser = Parser::new(&text, file, 0, nesting, &mut templates);
    let result = parser.conjunction().and_then(|terms| {
        parser.eat(Kind::Dot);
        parser
            .expect(Kind::End, "`&` or the end of the term")
            .map(|_| terms)
    });
    result.map_err(|error| {
        parser
            .unclosed_text(0)
            .map_or(error, |(error, _)| Box::new(error))
    })
}

pub(super) type Fallible<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Parser<'a> {
    pub(super) source: &'a Arc<str>,
    pub(super) file: FileId,
    pub(super) lexer: Lexer<'a>,
    pub(super) token: Token,
    pub(super) previous: Token,
    /// The brackets that are open, outermost first.
    pub(super) brackets: Vec<Token>,
    pub(super) max_nesting: usize,
    pub(super) stacks: Stacks,
    pub(super) templates: &'a mut Templates,
    /// The template call whose body is being read, if any.
    pub(super) call: Option<Call>,
    pub(super) seen_default: bool,
    pub(super) output: Parsed,
    pub(super) open_blocks: usize,
    errors: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        source: &'a Arc<str>,
        file: FileId,
        start: usize,
        max_nesting: usize,
        templates: &'a mut Templates,
    ) -> Self {
        let mut lexer = Lexer::new(source, start);
        Self {
            source,
            file,
            token: lexer.next_token(),
            previous: Token {
                kind: Kind::Dot,
                start,
                end: start,
            },
            lexer,
            brackets: Vec::new(),
            max_nesting,
            stacks: Stacks::default(),
            templates,
            call: None,
            seen_default: false,
            output: Parsed::default(),
            open_blocks: 0,
            errors: 0,
        }
    }

    pub(super) fn finish(mut self) -> Parsed {
        self.report_comment_faults();
        self.output
            .diagnostics
            .sort_by_key(|diagnostic| diagnostic.span);
        self.output
    }

    /// Moves on, and returns the token that was passed.
    pub(super) fn advance(&mut self) -> Token {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next_token());
        self.previous
    }

    /// Goes on reading at an offset.
    pub(super) fn seek(&mut self, position: usize) {
        self.lexer.position = position;
        self.token = self.lexer.next_token();
    }

    pub(super) fn peek(&mut self) -> Token {
        let token = self.lexer.next_token();
        self.lexer.position = self.token.end;
        token
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, kind: Kind, expected: &str) -> Fallible<Token> {
        if self.token.kind == kind {
            Ok(self.advance())
        } else {
            Err(self.unexpected(expected))
        }
    }

    pub(super) fn text(&self, token: Token) -> &'a str {
        &self.lexer.text[token.start..token.end]
    }

    pub(super) fn span(&self, token: Token) -> Span {
        Span::new(self.file, token.start, token.end)
    }

    /// From the start of a token to the end of the last one passed.
    pub(super) fn span_from(&self, first: Token) -> Span {
        Span::new(self.file, first.start, self.previous.end.max(first.end))
    }

    pub(super) fn name(&self, token: Token) -> Name {
        Name {
            text: fold(self.text(token)).into(),
            span: self.span(token),
        }
    }

    /// The text of a string or docstring, without its quotes and escapes.
    pub(super) fn unquoted(&self, token: Token) -> Cow<'a, str> {
        let quotes = if token.kind == Kind::Docstring { 3 } else { 1 };
        crate::source::unescape(&self.lexer.text[token.start + quotes..token.end - quotes])
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.output.diagnostics.push(diagnostic);
    }

    pub(super) fn statement(&mut self) {
        let first = self.token;
        if self.errors >= MAX_ERRORS {
            let message =
                format!("after {MAX_ERRORS} syntax errors, the rest of this file was not read");
            self.report(Diagnostic::error(Code::Limit, message).at(self.span(first)));
            return self.seek(self.source.len());
        }
        let result = match (first.kind, self.peek().kind) {
            (Kind::Name, Kind::Define | Kind::Add) => self.definition(),
            (Kind::Percent, _) => self.letter_sets(),
            (Kind::Colon, Kind::Name) => self.directive(),
            (Kind::Name, _) if self.at_bare_directive() => self.directive(),
            (Kind::Name, Kind::OpenParen) => self.template_definition(),
            (Kind::Dot, _) => {
                self.advance();
                self.report(
                    Diagnostic::warning(Code::LooseSyntax, "this `.` ends no definition")
                        .at(self.span(first)),
                );
                Ok(())
            }
            _ => Err(self.not_a_statement()),
        };
        if let Err(error) = result {
            self.recover(first, *error);
        }
    }

    /// A statement that lacks only its dot is reported, and kept.
    pub(super) fn final_dot(&mut self, expected: &str, what: &str) -> Fallible<()> {
        if self.eat(Kind::Dot) {
            return Ok(());
        }
        if !self.at_statement() && self.token.kind != Kind::End {
            return Err(self.unexpected(expected));
        }
        let error = Diagnostic::error(
            Code::Syntax,
            format!("a `.` is missing at the end of {what}"),
        );
        self.report(error.at(self.span(self.previous)));
        Ok(())
    }

    pub(super) fn empty_definition(&self, name: Token) -> Definition {
        Definition {
            name: self.name(name),
            addendum: false,
            body: Vec::new(),
            docstring: None,
            affix: None,
            status: None,
            span: self.span(name),
            broken: true,
        }
    }

    fn definition(&mut self) -> Fallible<()> {
        let first = self.advance();
        let mut definition = self.empty_definition(first);
        definition.addendum = self.advance().kind == Kind::Add;
        let result = self.definition_body(&mut definition);
        definition.span = self.span_from(first);
        definition.broken = result.is_err();
        if definition.broken {
            let next_name = self
                .token
                .kind
                .defines()
                .then_some(self.span(self.previous));
            definition.body.retain(|term| {
                matches!(term.kind, TermKind::Type(_)) && Some(term.span) != next_name
            });
        }
        self.output
            .statements
            .push(Statement::Definition(definition.into()));
        result
    }

    fn definition_body(&mut self, definition: &mut Definition) -> Fallible<()> {
        self.docstrings(definition);
        if self.token.kind == Kind::Percent {
            definition.affix = Some(self.affix()?);
        }
        let result = self.top_level_terms(definition);
        definition.body = self.stacks.terms.drain(..).collect();
        result?;
        let next = self.peek();
        if self.token.kind == Kind::Comma && self.text(next).eq_ignore_ascii_case("status") {
            self.seek(next.end);
            self.expect(Kind::Colon, "`:` after `status`")?;
            let status = self.expect(Kind::Name, "a status, such as `rule` or `lex-entry`")?;
            definition.status = Some(self.name(status));
        }
        if self.eat(Kind::Dot) {
            return Ok(());
        }
        self.final_dot(
            "`&` or a final `.`",
            &format!("the definition of `{}`", definition.name),
        )
    }

    /// A conjunction with docstrings between its terms, and in the place of any of them.
    fn top_level_terms(&mut self, definition: &mut Definition) -> Fallible<()> {
        loop {
            self.docstrings(definition);
            let documented = matches!(self.previous.kind, Kind::Docstring | Kind::String);
            let complete = definition.addendum || !self.stacks.terms.is_empty();
            match self.token.kind {
                Kind::And if documented => {}
                Kind::Dot if documented && complete => return Ok(()),
                _ => self.conjunct()?,
            }
            self.docstrings(definition);
            if !self.conjunction_goes_on() {
                return Ok(());
            }
        }
    }

    fn docstrings(&mut self, definition: &mut Definition) {
        while matches!(self.token.kind, Kind::Docstring | Kind::String) {
            let token = self.advance();
            let text = self.unquoted(token);
            match &mut definition.docstring {
                Some(earlier) => earlier.extend(["\n", text.trim()]),
                None => definition.docstring = Some(text.trim().to_owned()),
            }
        }
    }
}

impl Kind {
    pub(super) fn defines(self) -> bool {
        matches!(self, Kind::Define | Kind::Add)
    }
}
