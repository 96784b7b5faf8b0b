//! Reading terms: types, strings, tags, AVMs and lists.

use super::lexer::{Kind, Token};
use super::parser::{Fallible, Parser};
use super::{Conjunction, FeatureValue, ListTail, Name, Term, TermKind};
use crate::source::{Code, Diagnostic, LoadLimits, fold, fold_feature};

/// Parts collect here until their number is known, so that each vector in the tree is allocated
/// once and has no spare room.
#[derive(Default)]
pub(super) struct Stacks {
    pub(super) terms: Vec<Term>,
    features: Vec<Name>,
    lines: Vec<FeatureValue>,
    items: Vec<Conjunction>,
}

impl Parser<'_> {
    pub(super) fn conjunction(&mut self) -> Fallible<Conjunction> {
        let base = self.stacks.terms.len();
        self.conjunct()?;
        while self.conjunction_goes_on() {
            self.conjunct()?;
        }
        Ok(self.stacks.terms.drain(base..).collect())
    }

    /// Passes a `&`, or finds something that may follow a term without one.
    pub(super) fn conjunction_goes_on(&mut self) -> bool {
        match self.token.kind {
            Kind::And => self.eat(Kind::And),
            Kind::Slash => true,
            Kind::OpenAvm => {
                let warning =
                    Diagnostic::warning(Code::LooseSyntax, "a `&` is missing before this `[`");
                self.report(
                    warning
                        .at(self.span(self.token))
                        .note("it is read as if the `&` were there"),
                );
                true
            }
            _ => false,
        }
    }

    /// Reads what stands between two `&`, and pushes the terms that it yields.
    pub(super) fn conjunct(&mut self) -> Fallible<()> {
        let first = self.token;
        let text = self.text(first);
        let kind = match first.kind {
            Kind::Slash => return self.skip_default(),
            Kind::Name if text.starts_with('@') && self.peek().kind == Kind::OpenParen => {
                return self.template_call();
            }
            Kind::Name if text.starts_with('$') && self.call.is_some() => {
                return self.template_parameter();
            }
            Kind::Name => self.atom(TermKind::Type(fold(text).into())),
            Kind::String => self.atom(TermKind::String(self.unquoted(first).into())),
            Kind::Symbol => self.atom(TermKind::String(text[1..].into())),
            Kind::Regex => self.atom(TermKind::Regex(text.into())),
            Kind::Tag => self.atom(TermKind::Tag(
                self.tag_name(&fold(text[1..].trim_ascii_start())),
            )),
            Kind::OpenAvm => self.avm()?,
            Kind::OpenList => self.list()?,
            Kind::OpenDiffList => self.diff_list()?,
            _ if self.brackets.is_empty() => return Err(self.unexpected("a type or `[`")),
            _ => return Err(self.unexpected("a value")),
        };
        self.stacks.terms.push(Term {
            kind,
            span: self.span_from(first),
        });
        Ok(())
    }

    fn atom(&mut self, kind: TermKind) -> TermKind {
        self.advance();
        kind
    }

    /// `/l term` or `/ term`
    fn skip_default(&mut self) -> Fallible<()> {
        let slash = self.advance();
        if self.token.start == slash.end && self.text(self.token).eq_ignore_ascii_case("l") {
            self.advance();
        }
        if self.token.kind == Kind::Slash {
            return Err(self.unexpected("a default value"));
        }
        let base = self.stacks.terms.len();
        self.conjunct()?;
        self.stacks.terms.truncate(base);
        if !std::mem::replace(&mut self.seen_default, true) {
            let warning = Diagnostic::warning(
                Code::IgnoredDefault,
                "default constraints are not supported, so those in this file are ignored",
            );
            self.report(
                warning
                    .at(self.span_from(slash))
                    .note("the grammar may accept more than it does in the LKB"),
            );
        }
        Ok(())
    }

    pub(super) fn open_bracket(&mut self) -> Fallible<()> {
        self.check_nesting(1)?;
        let bracket = self.advance();
        self.brackets.push(bracket);
        Ok(())
    }

    pub(super) fn check_nesting(&self, more: usize) -> Fallible<()> {
        if self.brackets.len() + more <= self.max_nesting {
            return Ok(());
        }
        let error = match self.call {
            Some(_) => Diagnostic::error(
                Code::Limit,
                "this template is nested too deeply: does it call itself?",
            ),
            None => LoadLimits::too_deep(self.max_nesting),
        };
        Err(error.at(self.span(self.token)).into())
    }

    pub(super) fn close_bracket(&mut self, kind: Kind, expected: &str) -> Fallible<Token> {
        let bracket = self.expect(kind, expected)?;
        self.brackets.pop();
        Ok(bracket)
    }

    fn avm(&mut self) -> Fallible<TermKind> {
        self.open_bracket()?;
        let base = self.stacks.lines.len();
        while self.token.kind != Kind::CloseAvm {
            let line = FeatureValue {
                path: self.path()?,
                value: self.conjunction()?,
            };
            self.stacks.lines.push(line);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.close_bracket(Kind::CloseAvm, "`,` or `]`")?;
        Ok(TermKind::Avm(self.stacks.lines.drain(base..).collect()))
    }

    fn path(&mut self) -> Fallible<Vec<Name>> {
        loop {
            let token = self.expect(Kind::Name, "a feature")?;
            let text = match self.text(token) {
                text if text.starts_with('$') && self.call.is_some() => {
                    self.feature_parameter(token)?
                }
                text => fold_feature(text).into(),
            };
            if text.starts_with('\u{a0}') {
                let warning = Diagnostic::warning(
                    Code::LooseSyntax,
                    "this feature starts with a no-break space, which counts as part of its name",
                );
                self.report(
                    warning
                        .at(self.span(token))
                        .note("replace it with an ordinary blank"),
                );
            }
            self.stacks.features.push(Name {
                text,
                span: self.span(token),
            });
            if !self.eat(Kind::Dot) {
                return Ok(self.stacks.features.drain(..).collect());
            }
        }
    }

    /// Conjunctions between commas, up to the closing bracket or an ellipsis.
    fn items(&mut self, closer: Kind) -> Fallible<Vec<Conjunction>> {
        self.open_bracket()?;
        let base = self.stacks.items.len();
        while self.token.kind != closer && self.token.kind != Kind::Ellipsis {
            let item = self.conjunction()?;
            self.stacks.items.push(item);
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        if self.previous.kind == Kind::Comma && self.token.kind == closer {
            let warning = Diagnostic::warning(Code::LooseSyntax, "no element follows this `,`");
            self.report(
                warning
                    .at(self.span(self.previous))
                    .note("the list is read as ending here"),
            );
        }
        Ok(self.stacks.items.drain(base..).collect())
    }

    fn list(&mut self) -> Fallible<TermKind> {
        let items = self.items(Kind::CloseList)?;
        let dotted = self.eat(Kind::Dot);
        let (tail, expected) = if self.eat(Kind::Ellipsis) {
            (ListTail::Open, "`>`")
        } else if dotted {
            (ListTail::Dotted(self.conjunction()?), "`>`")
        } else {
            (ListTail::Closed, "`,` or `>`")
        };
        self.close_bracket(Kind::CloseList, expected)?;
        Ok(TermKind::List { items, tail })
    }

    fn diff_list(&mut self) -> Fallible<TermKind> {
        let items = self.items(Kind::CloseDiffList)?;
        self.close_bracket(Kind::CloseDiffList, "`,` or `!>`")?;
        Ok(TermKind::DiffList(items))
    }
}
