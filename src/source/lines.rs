//! Sentence input as a stream of decoded lines.

use std::io::{self, BufRead};

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::decode::unicode_form;
use super::{Decoded, Encoding, decode};

/// How the stream spells one code unit.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Byte,
    LittleEndian,
    BigEndian,
}

/// The lines of a stream in any encoding, without their endings.
///
/// It never waits for input beyond the end of the line that it returns, so a program at the other
/// end of a pipe can send one sentence and read the answer. A line ends at a line feed; carriage
/// returns before it are dropped, and any others count as blanks. Only in a stream with no line
/// feed at all do they end lines.
pub(crate) struct Lines<R> {
    reader: R,
    fallback: Option<Encoding>,
    unit: Option<Unit>,
    /// The lines still to come of a stream that ends them with carriage returns alone.
    pending: std::vec::IntoIter<Decoded>,
}

impl<R: BufRead> Lines<R> {
    /// `fallback` is tried for lines that are not Unicode: the grammar's own encoding, if it has one.
    pub(crate) fn new(reader: R, fallback: Option<Encoding>) -> Self {
        Self {
            reader,
            fallback,
            unit: None,
            pending: Default::default(),
        }
    }

    fn detect_unit(&mut self) -> io::Result<Unit> {
        let start = self.reader.fill_buf()?;
        let encoding = unicode_form(start).0;
        // A pipe may deliver the first byte of a byte-order mark alone.
        Ok(if encoding == Some(UTF_16LE) || start == [0xff] {
            Unit::LittleEndian
        } else if encoding == Some(UTF_16BE) || start == [0xfe] {
            Unit::BigEndian
        } else {
            Unit::Byte
        })
    }

    fn read_utf16_line(&mut self, unit: Unit) -> io::Result<Vec<u8>> {
        let mut units = Vec::new();
        let mut pair = [0; 2];
        while units.last() != Some(&u16::from(b'\n')) {
            match self.reader.read_exact(&mut pair) {
                Ok(()) if unit == Unit::BigEndian => units.push(u16::from_be_bytes(pair)),
                Ok(()) => units.push(u16::from_le_bytes(pair)),
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
                Err(error) => return Err(error),
            }
        }
        Ok(String::from_utf16_lossy(&units).into_bytes())
    }

    fn read_line(&mut self) -> io::Result<Option<Decoded>> {
        if let Some(line) = self.pending.next() {
            return Ok(Some(line));
        }
        let is_first = self.unit.is_none();
        let unit = match self.unit {
            Some(unit) => unit,
            None => self.detect_unit()?,
        };
        self.unit = Some(unit);
        let mut bytes = Vec::new();
        if unit == Unit::Byte {
            self.reader.read_until(b'\n', &mut bytes)?;
        } else {
            bytes = self.read_utf16_line(unit)?;
        }
        if bytes.is_empty() || bytes == "\u{feff}".as_bytes() {
            return Ok(None);
        }
        if is_first && !bytes.ends_with(b"\n") {
            let lines = bytes
                .strip_suffix(b"\r")
                .unwrap_or(&bytes)
                .split(|&byte| byte == b'\r');
            self.pending = lines
                .map(|line| self.decode_line(line.to_vec()))
                .collect::<Vec<_>>()
                .into_iter();
            return Ok(self.pending.next());
        }
        Ok(Some(self.decode_line(bytes)))
    }

    fn decode_line(&self, mut bytes: Vec<u8>) -> Decoded {
        while bytes.pop_if(|byte| matches!(byte, b'\n' | b'\r')).is_some() {}
        for byte in bytes.iter_mut().filter(|byte| matches!(byte, b'\r' | 0)) {
            *byte = b' ';
        }
        let mut line = decode(&bytes, self.fallback);
        let no_break = line.text.find('\u{a0}').map(|at| {
            (
                at,
                "a no-break space is a letter, and may not separate words".to_owned(),
            )
        });
        line.doubt = line.doubt.or(no_break);
        line
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = io::Result<Decoded>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_line().transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<String> {
        Lines::new(bytes, None)
            .map(|line| line.unwrap().text)
            .collect()
    }

    #[test]
    fn every_encoding_gives_the_same_lines() {
        let expected = ["un café", "", "deux"];
        for text in ["\u{feff}un cafe\u{301}\r\n\r\ndeux", "un café\n\ndeux\n"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(lines(bytes), expected);
            }
        }
        assert_eq!(lines(b"un caf\xe9\n\ndeux"), expected);
    }

    #[test]
    fn a_carriage_return_ends_a_line_only_where_there_is_no_line_feed() {
        assert_eq!(lines(b"a\r\rb\r"), ["a", "", "b"]);
        assert_eq!(lines(b"a\rb\nc\rd"), ["a b", "c d"]);
    }

    #[test]
    fn a_no_break_space_is_pointed_out() {
        let line = Lines::new("a\u{a0}b\n".as_bytes(), None)
            .next()
            .unwrap()
            .unwrap();
        assert!(line.doubt.unwrap().1.contains("no-break space"));
    }

    #[test]
    fn nothing_is_read_past_the_line() {
        let mut input: &[u8] = b"\xff\xfea\0\n\0b\0";
        assert_eq!(
            Lines::new(&mut input, None).next().unwrap().unwrap().text,
            "a"
        );
        assert_eq!(input, b"b\0");
    }
}
