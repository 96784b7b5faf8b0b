//! A cursor for the small readers of one-line formats, such as SimpleMRS and YY tokens.

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub(crate) struct SyntaxError {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
}

/// A place in a text. It always rests past any white space, and a copy remembers the place.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    whole: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(whole: &'a str) -> Self {
        let rest = whole.trim_start();
        Self { whole, rest }
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    pub(crate) fn is_at(&self, text: &str) -> bool {
        self.rest.starts_with(text)
    }

    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.is_at(text);
        if found {
            self.pass(text.len());
        }
        found
    }

    pub(crate) fn expect(&mut self, text: &str) -> Result<(), SyntaxError> {
        if self.eat(text) {
            return Ok(());
        }
        Err(self.expected(&format!("`{text}`")))
    }

    /// The characters before the first that `ends` it, which may be none.
    pub(crate) fn word(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let word = &self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())];
        self.pass(word.len());
        word
    }

    /// The text in double quotes that starts here, if one does, without its escapes.
    pub(crate) fn string(&mut self) -> Result<Option<String>, SyntaxError> {
        let Some(inside) = self.rest.strip_prefix('"') else {
            return Ok(None);
        };
        let mut text = String::new();
        let mut letters = inside.chars();
        loop {
            match letters.next() {
                None => return Err(self.error("this string is never closed")),
                Some('"') => break,
                Some('\\') => text.extend(letters.next()),
                Some(letter) => text.push(letter),
            }
        }
        self.rest = letters.as_str().trim_start();
        Ok(Some(text))
    }

    pub(crate) fn error(&self, message: impl Into<String>) -> SyntaxError {
        let before = &self.whole[..self.whole.len() - self.rest.len()];
        SyntaxError {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            message: message.into(),
        }
    }

    pub(crate) fn expected(&self, wanted: &str) -> SyntaxError {
        self.error(match self.rest.split_whitespace().next() {
            Some(found) => format!("expected {wanted}, found `{found:.30}`"),
            None => format!("expected {wanted}, found the end"),
        })
    }

    fn pass(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }
}
