//! PET's parametrised templates (Callmeier 2001, appendix A).
//!
//! A call is expanded by reading the template's text again with its parameters bound, so the syntax
//! tree holds no trace of templates, and spans point to where each term is written.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::lexer::{Kind, Token};
use super::parser::{Fallible, Parser};
use super::{Conjunction, ListTail, Term, TermKind};
use crate::source::{Code, Diagnostic, Span, fold, fold_feature, suggest};

/// How much text all calls together may stand for, in bytes. Templates that each call the last
/// one twice would otherwise fill the memory.
const MAX_EXPANSION: usize = 64 << 20;

/// The templates defined so far in a grammar.
#[derive(Debug, Default)]
pub(crate) struct Templates {
    /// `None` for a template with a syntax error.
    by_name: FxHashMap<SmolStr, Option<Arc<Template>>>,
    calls: usize,
    expanded: usize,
}

impl Templates {
    pub(crate) fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }
}

#[derive(Debug)]
struct Template {
    source: Arc<str>,
    body: Span,
    parameters: Arguments,
}

/// Parameters with their values. An empty value is no constraint.
type Arguments = Vec<(SmolStr, Conjunction)>;

pub(super) struct Call {
    /// Sets this call's tags apart from all others. `None` while a definition is only checked.
    number: Option<usize>,
    arguments: Arguments,
}

impl Parser<'_> {
    pub(super) fn at_template_definition(&mut self) -> bool {
        let next = self.peek();
        next.kind == Kind::OpenParen
            && matches!(
                self.lexer.byte(self.lexer.after_blanks(next.end)),
                b'$' | b')'
            )
    }

    /// `name($a, $b = default) := body.`
    pub(super) fn template_definition(&mut self) -> Fallible<()> {
        if !self.at_template_definition() {
            return Err(self.not_a_statement());
        }
        let name = self.advance();
        let name = self.name(name).text;
        self.templates.by_name.insert(name.clone(), None);
        let parameters = self.arguments()?;
        self.expect(Kind::Define, "`:=`")?;
        let first = self.token;
        self.call = Some(Call {
            number: None,
            arguments: parameters.clone(),
        });
        self.conjunction()?;
        self.call = None;
        let template = Template {
            source: self.source.clone(),
            body: self.span_from(first),
            parameters,
        };
        self.final_dot("`&` or a final `.`", "this template")?;
        self.templates
            .by_name
            .insert(name, Some(Arc::new(template)));
        Ok(())
    }

    fn arguments(&mut self) -> Fallible<Arguments> {
        self.open_bracket()?;
        let mut arguments = Vec::new();
        while self.text(self.token).starts_with('$') {
            let name = self.advance();
            let value = if self.eat(Kind::Equals) {
                self.conjunction()?
            } else {
                Vec::new()
            };
            arguments.push((self.name(name).text, value));
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.close_bracket(Kind::CloseParen, "`$parameter = value` or `)`")?;
        Ok(arguments)
    }

    /// `@name($a = value)`
    pub(super) fn template_call(&mut self) -> Fallible<()> {
        let first = self.advance();
        let given = self.arguments()?;
        if self.call.as_ref().is_some_and(|call| call.number.is_none()) {
            return Ok(());
        }
        let (name, span) = (fold(&self.text(first)[1..]), self.span_from(first));
        let template = self.template(&name, span)?;
        let mut arguments = template.parameters.clone();
        for (parameter, value) in given {
            match arguments.iter_mut().find(|(known, _)| *known == parameter) {
                Some(argument) => argument.1 = value,
                None => return Err(unknown_parameter(&parameter, &template.parameters, span)),
            }
        }
        self.spend(template.body.range().len(), span)?;
        // A call takes about as much stack as four brackets.
        let Some(nesting) = self.max_nesting.checked_sub(self.brackets.len() + 4) else {
            let error = Diagnostic::error(
                Code::Limit,
                format!("the template `{name}` is nested too deeply: does it call itself?"),
            );
            return Err(error.at(span).into());
        };
        self.templates.calls += 1;
        let call = Call {
            number: Some(self.templates.calls),
            arguments,
        };
        let mut body = Box::new(Parser::new(
            &template.source,
            template.body.file,
            template.body.start as usize,
            nesting,
            self.templates,
        ));
        body.call = Some(call);
        let terms = body.conjunction()?;
        self.stacks.terms.extend(terms);
        Ok(())
    }

    fn template(&self, name: &str, call: Span) -> Fallible<Arc<Template>> {
        let error = |message| Diagnostic::error(Code::Template, message).at(call);
        match self.templates.by_name.get(name) {
            Some(Some(template)) => Ok(template.clone()),
            Some(None) => Err(Diagnostic::warning(
                Code::Template,
                format!("this is left out, because the template `{name}` has an error"),
            )
            .at(call)
            .into()),
            None => {
                let meant = suggest(name, self.templates.by_name.keys().map(SmolStr::as_str));
                Err(
                    error(format!("no template `{name}` is defined before this call"))
                        .did_you_mean(meant)
                        .into(),
                )
            }
        }
    }

    fn spend(&mut self, bytes: usize, span: Span) -> Fallible<()> {
        self.templates.expanded += bytes;
        if self.templates.expanded <= MAX_EXPANSION {
            return Ok(());
        }
        let message = format!(
            "templates expand to more than the limit of {} MB",
            MAX_EXPANSION >> 20
        );
        Err(Diagnostic::error(Code::Limit, message).at(span).into())
    }

    fn argument(&self, parameter: Token) -> Fallible<&Conjunction> {
        let name = fold(self.text(parameter));
        let arguments = self.call.as_ref().map_or(&[][..], |call| &call.arguments);
        let found = arguments.iter().find(|(known, _)| **known == *name);
        found
            .map(|(_, value)| value)
            .ok_or_else(|| unknown_parameter(&name, arguments, self.span(parameter)))
    }

    /// `$name` as a value.
    pub(super) fn template_parameter(&mut self) -> Fallible<()> {
        let value = self.argument(self.token)?.clone();
        let (terms, depth) = measure(&value);
        self.check_nesting(depth)?;
        self.spend(terms * size_of::<Term>(), self.span(self.token))?;
        self.advance();
        self.stacks.terms.extend(value);
        Ok(())
    }

    /// `$name` as a feature.
    pub(super) fn feature_parameter(&self, parameter: Token) -> Fallible<SmolStr> {
        match &self.argument(parameter)?[..] {
            [
                Term {
                    kind: TermKind::Type(name) | TermKind::String(name),
                    ..
                },
            ] => Ok(fold_feature(name).into()),
            _ if self.call.as_ref().is_some_and(|call| call.number.is_none()) => {
                Ok(SmolStr::default())
            }
            _ => {
                let message = format!(
                    "`{}` stands for a feature, so a call must give it one name",
                    self.text(parameter)
                );
                Err(Diagnostic::error(Code::Template, message)
                    .at(self.span(parameter))
                    .into())
            }
        }
    }

    /// A tag in a template is local to each call.
    pub(super) fn tag_name(&self, written: &str) -> SmolStr {
        match self.call.as_ref().and_then(|call| call.number) {
            Some(number) => format!("{written}@{number}").into(),
            None => written.into(),
        }
    }
}

fn unknown_parameter(name: &str, known: &[(SmolStr, Conjunction)], span: Span) -> Box<Diagnostic> {
    let meant = suggest(name, known.iter().map(|(name, _)| name.as_str()));
    Diagnostic::error(
        Code::Template,
        format!("the template has no parameter `{name}`"),
    )
    .at(span)
    .did_you_mean(meant)
    .into()
}

/// The number of terms in a conjunction at all levels, and how deep its brackets go.
fn measure(conjunction: &Conjunction) -> (usize, usize) {
    let (mut terms, mut deepest) = (0, 0);
    let mut pending = vec![(conjunction, 0)];
    while let Some((conjunction, depth)) = pending.pop() {
        terms += conjunction.len() + 1;
        deepest = deepest.max(depth);
        for term in conjunction {
            match &term.kind {
                TermKind::Avm(lines) => {
                    pending.extend(lines.iter().map(|line| (&line.value, depth + 1)))
                }
                TermKind::List { items, .. } | TermKind::DiffList(items) => {
                    pending.extend(items.iter().map(|item| (item, depth + 1)))
                }
                _ => {}
            }
            if let TermKind::List {
                tail: ListTail::Dotted(rest),
                ..
            } = &term.kind
            {
                pending.push((rest, depth + 1));
            }
        }
    }
    (terms, deepest)
}
