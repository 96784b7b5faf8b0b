//! The S-expressions in which ACE talks to [incr tsdb()] and to PyDelphin.

use std::fmt::{self, Display, Write};

/// Pairs such as `(:readings . 2)`, with blanks between them and no brackets around them.
#[derive(Clone, Debug, Default)]
pub(super) struct Alist(String);

impl Alist {
    /// Adds a number, or a list that is already written out.
    pub(super) fn atom(mut self, key: &str, value: impl Display) -> Self {
        let gap = if self.0.is_empty() { "" } else { " " };
        let _ = write!(self.0, "{gap}(:{key} . {value})");
        self
    }

    pub(super) fn text(self, key: &str, value: &str) -> Self {
        self.atom(key, quoted(value))
    }
}

impl Display for Alist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A Lisp string. Clients read by lines, so it has no line break.
pub(super) fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        one_line(text).replace('\\', r"\\").replace('"', "\\\"")
    )
}

pub(super) fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_break_out_of_its_string_or_its_line() {
        let pairs = Alist::default()
            .atom("readings", 0)
            .text("error", "a\") \\\nb");
        assert_eq!(
            pairs.to_string(),
            r#"(:readings . 0) (:error . "a\") \\ b")"#
        );
    }
}
