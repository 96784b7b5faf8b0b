//! The syntax that ACE's configs and PET's settings share: `name := value value.`

use super::settings::feature_path;
use super::{FeaturePath, Named};
use crate::source::{Code, Diagnostic, FileId, Span, fold, fold_feature, unescape};

/// A word, or a string without its quotes and escapes.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Value {
    pub(super) text: String,
    pub(super) span: Span,
}

impl Value {
    /// As the name of a type or an instance, which PET marks with `$`.
    pub(super) fn name(&self) -> Named {
        Named {
            name: fold(self.text.strip_prefix('$').unwrap_or(&self.text)).into(),
            span: Some(self.span),
        }
    }

    pub(super) fn feature(&self) -> Named {
        Named {
            name: fold_feature(&self.text).into(),
            span: Some(self.span),
        }
    }
}

/// `name := values.`, a flag `name.`, or a directive such as `:include "file".`
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Setting {
    /// In lower case.
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) values: Vec<Value>,
}

impl Setting {
    pub(super) fn names(&self) -> Vec<Named> {
        self.values.iter().map(Value::name).collect()
    }

    pub(super) fn name(&self) -> Option<Named> {
        self.values.first().map(Value::name)
    }

    pub(super) fn features(&self) -> Vec<Named> {
        self.values.iter().map(Value::feature).collect()
    }

    pub(super) fn path(&self) -> FeaturePath {
        self.values
            .iter()
            .flat_map(|value| feature_path(&value.text))
            .collect()
    }

    pub(super) fn text(&self) -> &str {
        self.values.first().map_or("", |value| &value.text)
    }

    /// Where the values are written.
    pub(super) fn value_span(&self) -> Span {
        match (self.values.first(), self.values.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => self.span,
        }
    }

    /// Stores the one feature that the setting gives, if it gives one.
    pub(super) fn store_feature(&self, place: &mut String) {
        if let Some(feature) = self.path().pop() {
            *place = feature;
        }
    }

    /// Stores the one name that the setting gives, if it gives one.
    pub(super) fn store_name(&self, place: &mut String) {
        if let Some(named) = self.name() {
            *place = named.name;
        }
    }

    /// A switch's position, or `None` if the value is not one. A flag with no value is on.
    pub(super) fn switch(&self) -> Option<bool> {
        match &*fold(self.text()) {
            "" | "yes" | "true" | "enabled" | "enable" | "on" | "t" | "1" => Some(true),
            "no" | "false" | "disabled" | "disable" | "off" | "nil" | "0" => Some(false),
            _ => None,
        }
    }

    /// A warning that the value is not what the setting takes.
    pub(super) fn bad_value(&self, expected: &str) -> Diagnostic {
        Diagnostic::warning(Code::Setting, format!("`{}` takes {expected}", self.name))
            .at(self.value_span())
    }
}

enum Token {
    Word(Value),
    Text(Value),
    Assign,
    Dot,
    End,
}

pub(super) struct SettingsReader<'a> {
    text: &'a str,
    file: FileId,
    pub(super) position: usize,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'a> SettingsReader<'a> {
    pub(super) fn new(text: &'a str, file: FileId) -> Self {
        Self {
            text,
            file,
            position: 0,
            diagnostics: Vec::new(),
        }
    }

    pub(super) fn next_setting(&mut self) -> Option<Setting> {
        let name = loop {
            match self.token() {
                Token::Word(name) => break name,
                Token::End => return None,
                Token::Dot => {}
                Token::Text(_) | Token::Assign => {
                    self.error("expected the name of a setting", self.position - 1);
                    self.position = self.line_end();
                }
            }
        };
        let mut setting = Setting {
            name: name.text.to_lowercase(),
            span: name.span,
            values: Vec::new(),
        };
        let mut assigned = false;
        loop {
            match self.token() {
                Token::Word(value) | Token::Text(value) => setting.values.push(value),
                Token::Dot => break,
                Token::Assign if !assigned && setting.values.is_empty() => assigned = true,
                token => {
                    // The last word before a second `:=` is the next setting's name.
                    if let (Token::Assign, Some(next)) = (&token, setting.values.last()) {
                        self.position = next.span.start as usize;
                        setting.values.pop();
                    }
                    let warning = Diagnostic::warning(
                        Code::Setting,
                        format!(
                            "a `.` is missing at the end of the setting `{}`",
                            setting.name
                        ),
                    );
                    self.diagnostics.push(warning.at(setting.value_span()));
                    break;
                }
            }
        }
        let is_directive = setting.name.starts_with(':') || setting.name == "include";
        if !assigned && !is_directive && !setting.values.is_empty() {
            let error = Diagnostic::error(
                Code::Syntax,
                format!("expected `:=` after `{}`", setting.name),
            );
            self.diagnostics.push(error.at(setting.span));
            setting
                .values
                .retain(|value| !matches!(&*value.text, "=" | ":"));
        }
        Some(setting)
    }

    /// All the words that are left, for a file that is only a list of names.
    pub(super) fn words(&mut self) -> Vec<Value> {
        let mut words = Vec::new();
        loop {
            match self.token() {
                Token::Word(word) | Token::Text(word) => words.push(word),
                Token::End => return words,
                Token::Assign | Token::Dot => {}
            }
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn line_end(&self) -> usize {
        self.position + self.rest().find('\n').unwrap_or(self.rest().len())
    }

    fn error(&mut self, message: &str, at: usize) {
        let start = self.text.floor_char_boundary(at);
        let span = Span::new(self.file, start, self.text.ceil_char_boundary(start + 1));
        self.diagnostics
            .push(Diagnostic::error(Code::Syntax, message).at(span));
    }

    fn skip_spacing(&mut self) {
        loop {
            self.position = self.text.len() - self.rest().trim_start().len();
            if self.rest().starts_with(';') {
                self.position = self.line_end();
            } else if let Some(comment) = self.rest().strip_prefix("#|") {
                let length = comment.find("|#").map(|length| length + 4);
                if length.is_none() {
                    self.error("this block comment is not closed with `|#`", self.position);
                }
                self.position += length.unwrap_or(self.rest().len());
            } else {
                return;
            }
        }
    }

    fn token(&mut self) -> Token {
        self.skip_spacing();
        let (start, rest) = (self.position, self.rest());
        let ends_word = |rest: &str| {
            rest.is_empty()
                || rest.starts_with(|c: char| c.is_ascii_whitespace() || c == ';')
                || rest.starts_with("#|")
        };
        // A dot inside a word belongs to a path or a file's name.
        let is_dot = |rest: &str| rest.strip_prefix('.').is_some_and(ends_word);
        if rest.is_empty() {
            Token::End
        } else if rest.starts_with(":=") {
            self.position += 2;
            Token::Assign
        } else if is_dot(rest) {
            self.position += 1;
            Token::Dot
        } else if rest.starts_with('"') {
            self.string()
        } else {
            let is_end = |rest: &str| {
                ends_word(rest) || is_dot(rest) || rest.starts_with('"') || rest.starts_with(":=")
            };
            let length = rest
                .char_indices()
                .map(|(at, _)| at)
                .find(|&at| is_end(&rest[at..]))
                .unwrap_or(rest.len());
            self.position += length;
            Token::Word(Value {
                text: rest[..length].into(),
                span: Span::new(self.file, start, self.position),
            })
        }
    }

    fn string(&mut self) -> Token {
        let start = self.position;
        let mut escaped = false;
        let close = self.rest()[1..].find(|letter| {
            let found = !escaped && letter == '"';
            escaped = !escaped && letter == '\\';
            found
        });
        let inside = close
            .map(|length| &self.rest()[1..=length])
            .filter(|inside| !(inside.contains('\n') && inside.contains(":=")));
        let inside = match inside {
            Some(inside) => {
                self.position += inside.len() + 2;
                inside
            }
            None => {
                self.error("this string is not closed", start);
                let inside = self.text[start + 1..self.line_end()].trim_end();
                let inside = inside.strip_suffix('.').unwrap_or(inside);
                self.position += inside.len() + 1;
                inside
            }
        };
        Token::Text(Value {
            text: unescape(inside).into(),
            span: Span::new(self.file, start, self.position),
        })
    }
}
