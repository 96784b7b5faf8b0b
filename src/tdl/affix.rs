//! Reading affix patterns and letter sets, in which any punctuation is a letter.

use super::lexer::{Kind, Token};
use super::parser::{Fallible, Parser};
use super::{Affix, AffixKind, LetterSet, Statement};
use crate::source::{Code, Diagnostic, Span, suggest};

impl<'a> Parser<'a> {
    /// `%suffix (a b) (c d)`
    pub(super) fn affix(&mut self) -> Fallible<Affix> {
        let first = self.advance();
        let kind = match &*self.keyword(["prefix", "suffix"])? {
            "prefix" => AffixKind::Prefix,
            _ => AffixKind::Suffix,
        };
        let mut pairs = Vec::new();
        while pairs.is_empty() || self.token.kind == Kind::OpenParen {
            if self.token.kind != Kind::OpenParen {
                return Err(self.unexpected("a pair of patterns, such as `(* s)`"));
            }
            pairs.push(self.pattern_pair()?);
        }
        Ok(Affix {
            kind,
            pairs,
            span: self.span_from(first),
        })
    }

    fn keyword(&mut self, choices: [&str; 2]) -> Fallible<String> {
        let word = self.text(self.token).to_lowercase();
        if !choices.contains(&&*word) {
            let error = self.unexpected(&format!("`{}` or `{}`", choices[0], choices[1]));
            return Err(error.did_you_mean(suggest(&word, choices)).into());
        }
        self.advance();
        Ok(word)
    }

    fn pattern_pair(&mut self) -> Fallible<(String, String)> {
        let open = self.token.start;
        let stem_start = self.lexer.after_blanks(open + 1);
        let stem = self.raw_text(stem_start, |rest| rest[0].is_ascii_whitespace());
        let form_start = self.lexer.after_blanks(stem_start + stem.len());
        // Of several `)` in a row, the last closes the pair.
        let form = self.raw_text(form_start, |rest| {
            rest[0].is_ascii_whitespace() || (rest[0] == b')' && rest.get(1) != Some(&b')'))
        });
        let close = self.lexer.after_blanks(form_start + form.len());
        let lone = stem.len() > 1
            && stem.ends_with(')')
            && !form.starts_with(stem)
            && form.starts_with('(');
        if form.is_empty() || lone || self.lexer.byte(close) != b')' {
            let error = self.malformed(open, "an affix needs two patterns between `(` and `)`");
            return Err(error
                .note("`(* s)` adds an s, and `(y ies)` replaces a y; write a blank as `\\ `")
                .into());
        }
        self.pass_raw(close);
        Ok((stem.into(), form.into()))
    }

    /// `%(letter-set (!v aeiou))` or `%(wild-card (?v aeiou))`
    pub(super) fn letter_sets(&mut self) -> Fallible<()> {
        let first = self.advance();
        if !self.eat(Kind::OpenParen) {
            let error = self.malformed(first.start, "this `%` starts no letter set");
            return Err(error
                .note("an affix goes just after its rule's `:=`, and a comment starts with `;`")
                .into());
        }
        let sign = if self.keyword(["letter-set", "wild-card"])? == "letter-set" {
            '!'
        } else {
            '?'
        };
        loop {
            self.letter_set(sign)?;
            if self.token.kind != Kind::OpenParen {
                return self.expect(Kind::CloseParen, "`)`").map(drop);
            }
        }
    }

    fn letter_set(&mut self, sign: char) -> Fallible<()> {
        let open = self.token;
        if open.kind != Kind::OpenParen {
            return Err(self.unexpected(&format!("a set of letters, such as `({sign}v aeiou)`")));
        }
        let name_start = self.lexer.after_blanks(open.end);
        let name = self.raw_text(name_start, |rest| rest[0].is_ascii_whitespace());
        if !name.starts_with(['!', '?']) || name.chars().count() != 2 {
            let message = format!(
                "a set's name is `{sign}` and one character, followed by a blank and its letters"
            );
            return Err(self.malformed(open.start, &message).into());
        }
        let start = name_start + name.len();
        let mut written = self.raw_text(start, |rest| rest[0] == b'\n' || ends_letter_set(rest));
        if self.lexer.byte(start + written.len()) != b')' {
            // The set goes on over several lines, or its outer `)` is missing.
            let limit = self.lexer.next_definition_line(start, self.source.len());
            written = self.raw_text(start, |rest| {
                rest[0] == b')' || Some(self.source.len() - rest.len()) == limit
            });
        }
        let close = start + written.len();
        let closed = self.lexer.byte(close) == b')';
        let line = if closed {
            written
        } else {
            written.lines().next().unwrap_or_default()
        };
        let span = Span::new(
            self.file,
            open.start,
            start + line.len() + usize::from(closed),
        );
        let set = LetterSet {
            name: name.into(),
            letters: letters(line),
            span,
        };
        self.output.statements.push(Statement::LetterSet(set));
        if !closed {
            return Err(self
                .malformed(open.start, "this set of letters is not closed with `))`")
                .into());
        }
        self.pass_raw(close);
        Ok(())
    }

    /// The text from `start` to the first unescaped place where `ends` holds of what is left.
    fn raw_text(&self, start: usize, ends: impl Fn(&[u8]) -> bool) -> &'a str {
        let text = &self.lexer.text[start..];
        let mut escaped = false;
        let end = text.char_indices().find(|&(at, letter)| {
            let found = !escaped && ends(&text.as_bytes()[at..]);
            escaped = !escaped && letter == '\\';
            found
        });
        &text[..end.map_or(text.len(), |(at, _)| at)]
    }

    /// Returns to ordinary tokens after the `)` at `close`.
    fn pass_raw(&mut self, close: usize) {
        self.previous = Token {
            kind: Kind::CloseParen,
            start: close,
            end: close + 1,
        };
        self.seek(close + 1);
    }

    /// An error about the rest of a line, which is then skipped since it is not made of tokens.
    fn malformed(&mut self, start: usize, message: &str) -> Diagnostic {
        let end = self.lexer.line_end(start);
        self.previous = Token {
            kind: Kind::Percent,
            start,
            end,
        };
        self.seek(end);
        Diagnostic::error(Code::Syntax, message).at(self.span(self.previous))
    }
}

/// Whether a `)` is followed by the last `)` of the declaration or by another set.
fn ends_letter_set(rest: &[u8]) -> bool {
    let Some(after) = rest.strip_prefix(b")") else {
        return false;
    };
    match after.trim_ascii_start() {
        [b')', b')', ..] => false,
        [b')', ..] | [b'(', b'!' | b'?', _, b' ', ..] => true,
        _ => false,
    }
}

fn letters(written: &str) -> Vec<char> {
    let mut result = Vec::new();
    let mut characters = written.chars();
    while let Some(letter) = characters.next() {
        match letter {
            '\\' => result.extend(characters.next()),
            _ if letter.is_ascii_whitespace() => {}
            _ => result.push(letter),
        }
    }
    result
}
