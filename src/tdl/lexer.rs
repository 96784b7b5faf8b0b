//! The tokens of TDL.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    String,
    Docstring,
    /// `'symbol`
    Symbol,
    Regex,
    Tag,
    /// `:=` or `:<`
    Define,
    /// `:+`
    Add,
    Colon,
    Equals,
    And,
    Comma,
    Dot,
    Ellipsis,
    Slash,
    Percent,
    OpenAvm,
    CloseAvm,
    OpenList,
    CloseList,
    OpenDiffList,
    CloseDiffList,
    OpenParen,
    CloseParen,
    /// A string, docstring or regular expression with no end. The token ends with its first line.
    Unclosed,
    /// A character that starts no token.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// What is wrong with a `#|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CommentFault {
    Unclosed,
    /// Another `#|` starts inside it, and one `|#` ends both.
    SharedEnd,
}

/// The bytes that end a name. `!` and `/` do so only in some places: see `name_end`.
const ENDS_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let punctuation = b"!\"#&(),./:;<=>[]^";
    let mut index = 0;
    while index <= b' ' as usize {
        table[index] = true;
        if index < punctuation.len() {
            table[punctuation[index] as usize] = true;
        }
        index += 1;
    }
    table
};

pub(super) fn is_name_byte(byte: u8) -> bool {
    !ENDS_NAME[byte as usize]
}

pub(super) struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) position: usize,
    /// After an error the quotes may be out of step, so a string is then cut off at its line's end.
    pub(super) one_line_strings: bool,
    /// By the offset of the `#|`, since looking ahead meets a comment more than once.
    pub(super) comment_faults: BTreeMap<usize, CommentFault>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, position: usize) -> Self {
        Self {
            text,
            position,
            one_line_strings: false,
            comment_faults: BTreeMap::new(),
        }
    }

    /// The byte at an offset, or zero past the end.
    pub(super) fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    pub(super) fn next_token(&mut self) -> Token {
        self.skip_spacing();
        let start = self.position;
        let one = |kind| (kind, start + 1);
        let (kind, end) = match self.byte(start) {
            _ if start >= self.text.len() => (Kind::End, start),
            b'[' => one(Kind::OpenAvm),
            b']' => one(Kind::CloseAvm),
            b'>' => one(Kind::CloseList),
            b'(' => one(Kind::OpenParen),
            b')' => one(Kind::CloseParen),
            b'&' => one(Kind::And),
            b',' => one(Kind::Comma),
            b'=' => one(Kind::Equals),
            b'/' => one(Kind::Slash),
            b'%' => one(Kind::Percent),
            b'.' if self.text[start..].starts_with("...") => (Kind::Ellipsis, start + 3),
            b'.' => one(Kind::Dot),
            b'<' => self
                .pair(start, b'!', Kind::OpenDiffList)
                .unwrap_or(one(Kind::OpenList)),
            b'!' => self
                .pair(start, b'>', Kind::CloseDiffList)
                .unwrap_or(one(Kind::Stray)),
            b':' => (self.pair(start, b'=', Kind::Define))
                .or_else(|| self.pair(start, b'<', Kind::Define))
                .or_else(|| self.pair(start, b'+', Kind::Add))
                .unwrap_or(one(Kind::Colon)),
            b'"' if self.text[start..].starts_with("\"\"\"") => {
                self.delimited(start, "\"\"\"", Kind::Docstring)
            }
            b'"' => self.delimited(start, "\"", Kind::String),
            b'^' => self.delimited(start, "$", Kind::Regex),
            b'#' if is_name_byte(self.byte(start + 1)) => (Kind::Tag, self.name_end(start + 1)),
            // The LKB allows a blank after the `#`.
            b'#' if self.byte(start + 1) == b' '
                && self.byte(start + 2).is_ascii_alphanumeric() =>
            {
                (Kind::Tag, self.name_end(start + 2))
            }
            b'\'' if is_name_byte(self.byte(start + 1)) => (Kind::Symbol, self.name_end(start + 1)),
            b'|' | b'\'' => one(Kind::Stray),
            byte if is_name_byte(byte) => (Kind::Name, self.name_end(start)),
            _ => one(Kind::Stray),
        };
        self.position = end;
        Token { kind, start, end }
    }

    /// A token of two characters, which may have blanks between them.
    fn pair(&self, start: usize, second: u8, kind: Kind) -> Option<(Kind, usize)> {
        let at = self.after_blanks(start + 1);
        (self.byte(at) == second).then_some((kind, at + 1))
    }

    pub(super) fn after_blanks(&self, mut at: usize) -> usize {
        while self.byte(at).is_ascii_whitespace() {
            at += 1;
        }
        at
    }

    pub(super) fn line_end(&self, at: usize) -> usize {
        self.text[at..]
            .find('\n')
            .map_or(self.text.len(), |length| at + length)
    }

    fn name_end(&self, start: usize) -> usize {
        let mut at = start;
        loop {
            while is_name_byte(self.byte(at)) {
                at += 1;
            }
            let inside = match self.byte(at) {
                b'!' => self.byte(self.after_blanks(at + 1)) != b'>',
                b'/' => is_name_byte(self.byte(at + 1)) && !self.text[at..].starts_with("/l "),
                _ => false,
            };
            if !inside {
                break;
            }
            at += 1;
        }
        // A no-break space belongs to a name only between its letters.
        if self.byte(at - 1).is_ascii() {
            at
        } else {
            start + self.text[start..at].trim_end().len()
        }
    }

    /// Text up to `closer`, with backslash escapes. The opener is as long as the closer.
    fn delimited(&self, start: usize, closer: &str, kind: Kind) -> (Kind, usize) {
        let (bytes, closer) = (self.text.as_bytes(), closer.as_bytes());
        let one_line = kind == Kind::Regex || (kind == Kind::String && self.one_line_strings);
        let mut at = start + closer.len();
        while let Some(&byte) = bytes.get(at) {
            if byte == closer[0] && bytes[at..].starts_with(closer) {
                // A docstring's text may end with a quotation.
                let quotes = bytes[at..]
                    .iter()
                    .take(5)
                    .take_while(|&&byte| byte == b'"')
                    .count();
                return (kind, at + if kind == Kind::Docstring { quotes } else { 1 });
            }
            if byte == b'\n' && one_line {
                break;
            }
            at += if byte == b'\\' { 2 } else { 1 };
        }
        (Kind::Unclosed, self.line_end(start))
    }

    pub(super) fn skip_spacing(&mut self) {
        loop {
            let at = self.position;
            self.position = match self.byte(at) {
                // 0x1a is the end-of-file mark of old DOS editors.
                b' ' | b'\t'..=b'\r' | 0x1a => at + 1,
                b';' => self.line_end(at),
                b'#' if self.byte(at + 1) == b'|' => self.block_comment_end(at),
                0xc2 if self.blank_starts_name(at) => return,
                0x80.. => match self.text[at..].chars().next() {
                    Some(blank) if blank.is_whitespace() => at + blank.len_utf8(),
                    _ => return,
                },
                _ => return,
            };
        }
    }

    /// To other processors a no-break space is a letter. One between a `[` and a feature is a
    /// letter here too; before any other name it is more likely pasted indentation.
    fn blank_starts_name(&self, at: usize) -> bool {
        let after = self.text[at..]
            .strip_prefix('\u{a0}')
            .and_then(|rest| rest.chars().next());
        after.is_some_and(char::is_alphabetic) && self.text[..at].ends_with('[')
    }

    /// Comments nest in ACE and not in the LKB, so they nest here as long as that ends them all.
    fn block_comment_end(&mut self, start: usize) -> usize {
        let earlier_fault = self
            .comment_faults
            .range(..start)
            .next_back()
            .map(|(_, &fault)| fault);
        let (mut depth, mut first_end) = (1, None);
        let mut at = start + 2;
        while at < self.text.len() && earlier_fault != Some(CommentFault::Unclosed) {
            match (self.byte(at), self.byte(at + 1)) {
                (b'|', b'#') if depth == 1 || earlier_fault.is_some() => return at + 2,
                (b'|', b'#') => {
                    depth -= 1;
                    first_end.get_or_insert(at + 2);
                    at += 2;
                }
                (b'#', b'|') => {
                    depth += 1;
                    at += 2;
                }
                _ => at += 1,
            }
        }
        let fault = if first_end.is_some() {
            CommentFault::SharedEnd
        } else {
            CommentFault::Unclosed
        };
        self.comment_faults.insert(start, fault);
        first_end
            .or_else(|| self.next_definition_line(start, self.text.len()))
            .unwrap_or(self.text.len())
    }

    /// The start of the first line between two offsets that looks like the start of a statement.
    pub(super) fn next_definition_line(&self, from: usize, to: usize) -> Option<usize> {
        let mut line_starts = self.text[from..to]
            .match_indices('\n')
            .map(|(at, _)| from + at + 1);
        line_starts.find(|&start| {
            let line = self.text[start..self.line_end(start)].trim_start();
            let name = line.bytes().take_while(|&byte| is_name_byte(byte)).count();
            let openers: &[&str] = if name > 0 {
                &[":=", ":+", ":<"]
            } else {
                &[":begin", ":end", ":include", "%("]
            };
            openers
                .iter()
                .any(|opener| line[name..].trim_start().starts_with(opener))
        })
    }
}
