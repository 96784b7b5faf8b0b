//! Rewrites a Perl pattern in the syntax of `fancy_regex`, where the two differ.

use super::PatternError;

/// The texts that a translation must be right for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alphabet {
    Ascii,
    Unicode,
}

pub(super) fn translate(source: &str, alphabet: Alphabet) -> Result<String, PatternError> {
    let mut translator = Translator {
        rest: source,
        out: String::with_capacity(source.len()),
        alphabet,
    };
    while let Some(next) = translator.next() {
        translator.translate(next)?;
    }
    Ok(translator.out)
}

/// What an escape or a member of a class stands for.
enum Atom {
    Letter(char),
    /// Already in the target's syntax.
    Translated(String),
}

struct Translator<'a> {
    rest: &'a str,
    out: String,
    alphabet: Alphabet,
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, text: &str) -> bool {
        let rest = self.rest.strip_prefix(text);
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    /// The text before `end`, which is passed over too.
    fn until(&mut self, end: &str) -> &'a str {
        let (before, after) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = after;
        before
    }

    fn digits(&mut self, radix: u32, most: usize) -> &'a str {
        let digits = self.rest.chars().take(most);
        let count = digits.take_while(|digit| digit.is_digit(radix)).count();
        let (digits, rest) = self.rest.split_at(count);
        self.rest = rest;
        digits
    }

    fn push(&mut self, atom: Atom) {
        match atom {
            Atom::Letter(letter) => {
                regex_syntax::escape_into(letter.encode_utf8(&mut [0; 4]), &mut self.out);
            }
            Atom::Translated(text) => self.out.push_str(&text),
        }
    }

    fn translate(&mut self, next: char) -> Result<(), PatternError> {
        match next {
            '\\' if self.eat("Q") => regex_syntax::escape_into(self.until(r"\E"), &mut self.out),
            // As plain text, a blank would be lost under `(?x)`.
            '\\' if self.eat(" ") => self.out.push_str("[ ]"),
            '\\' => {
                let atom = self.escape()?;
                self.push(atom);
            }
            '[' => self.class()?,
            '{' if self.at_count() => {
                let count = self.until("}");
                self.out.extend(["{", count, "}"]);
            }
            '{' | '}' | ']' => self.push(Atom::Letter(next)),
            _ => self.out.push(next),
        }
        Ok(())
    }

    /// Whether the brace just read opens `{2}`, `{2,}` or `{2,5}`.
    fn at_count(&self) -> bool {
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let end = after.strip_prefix(',').unwrap_or(after);
        let end = end.trim_start_matches(|c: char| c.is_ascii_digit());
        after.len() < self.rest.len() && end.starts_with('}')
    }

    fn escape(&mut self) -> Result<Atom, PatternError> {
        let mistake = || PatternError("a backslash has nothing after it".to_owned());
        let letter = self.next().ok_or_else(mistake)?;
        Ok(match letter {
            't' => Atom::Letter('\t'),
            'n' => Atom::Letter('\n'),
            'r' => Atom::Letter('\r'),
            'f' => Atom::Letter('\x0c'),
            'a' => Atom::Letter('\x07'),
            'e' => Atom::Letter('\x1b'),
            'c' => {
                let control = self.next().ok_or_else(mistake)?.to_ascii_uppercase();
                Atom::Letter(char::from(control as u8 ^ 64))
            }
            '0' => code_point(self.digits(8, 2), 8)?,
            'x' if self.eat("{") => code_point(self.until("}"), 16)?,
            'x' => code_point(self.digits(16, 2), 16)?,
            'h' => Atom::Translated(r"[\t\p{Zs}]".to_owned()),
            'H' => Atom::Translated(r"[^\t\p{Zs}]".to_owned()),
            'p' | 'P' if self.eat("{") => {
                Atom::Translated(format!("\\{letter}{{{}}}", self.until("}")))
            }
            'g' | 'k' if self.eat("{") => Atom::Translated(format!("\\k<{}>", self.until("}"))),
            'g' => Atom::Translated(format!("\\k<{}>", self.digits(10, 3))),
            _ if letter.is_ascii_alphanumeric() => Atom::Translated(format!("\\{letter}")),
            _ => Atom::Letter(letter),
        })
    }

    /// Perl's classes have no nesting and no set operators, so their letters are all escaped.
    fn class(&mut self) -> Result<(), PatternError> {
        let opening = if self.eat("^") { "[^" } else { "[" };
        self.out.push_str(opening);
        loop {
            let first = self.class_member()?;
            let may_begin_range = matches!(first, Atom::Letter(_));
            self.push(first);
            if may_begin_range && !self.rest.starts_with("-]") && self.eat("-") {
                let last = self.class_member()?;
                let is_range = matches!(last, Atom::Letter(_));
                self.out.push_str(if is_range { "-" } else { r"\-" });
                self.push(last);
            }
            if self.eat("]") {
                self.out.push(']');
                return Ok(());
            }
        }
    }

    fn class_member(&mut self) -> Result<Atom, PatternError> {
        match self.next() {
            None => Err(PatternError("a `[` is never closed".to_owned())),
            Some('\\') if self.eat("b") => Ok(Atom::Letter('\x08')),
            Some('\\') => self.escape(),
            Some('[') => Ok(self.posix_class().unwrap_or(Atom::Letter('['))),
            Some(letter) => Ok(Atom::Letter(letter)),
        }
    }

    fn posix_class(&mut self) -> Option<Atom> {
        let (name, rest) = self.rest.strip_prefix(':')?.split_once(":]")?;
        let (not, name) = name.split_at(usize::from(name.starts_with('^')));
        let beyond_ascii = match name {
            "alpha" => r"\p{Alphabetic}",
            "alnum" => r"\p{Alphabetic}\d",
            "upper" => r"\p{Uppercase}",
            "lower" => r"\p{Lowercase}",
            "punct" => r"\p{P}\p{S}",
            "space" => r"\s",
            "blank" => r"\p{Zs}",
            "word" => r"\w",
            "cntrl" => r"\p{Cc}",
            "graph" => r"[^\s\p{C}]",
            "print" => r"\P{C}",
            "digit" | "xdigit" | "ascii" => "",
            _ => return None,
        };
        self.rest = rest;
        Some(Atom::Translated(match self.alphabet {
            Alphabet::Ascii => format!("[{not}[:{name}:]]"),
            Alphabet::Unicode => format!("[{not}[:{name}:]{beyond_ascii}]"),
        }))
    }
}

fn code_point(digits: &str, radix: u32) -> Result<Atom, PatternError> {
    let code = u32::from_str_radix(&format!("0{digits}"), radix).ok();
    let letter = code.and_then(char::from_u32).map(Atom::Letter);
    letter.ok_or_else(|| PatternError(format!("`{digits}` is not the code of a character")))
}
