//! Finding the MRSs in a stream of lines.

use std::io;

use super::Mrs;
use super::read::ends_symbol;
use crate::source::Scanner;

/// An MRS that has not ended after so many lines is taken to be broken.
const MAX_LINES: usize = 2000;

/// Joins the lines of each MRS that is laid out on several, and drops the blank line after it.
/// Any other line is passed on as it is, and the next is read only when an MRS is unfinished.
pub(crate) fn whole_texts(
    lines: impl Iterator<Item = io::Result<String>>,
) -> impl Iterator<Item = io::Result<String>> {
    let mut lines = lines.peekable();
    let mut was_long = false;
    std::iter::from_fn(move || {
        if std::mem::take(&mut was_long) {
            lines.next_if(|line| line.as_ref().is_ok_and(|line| line.trim().is_empty()));
        }
        let mut text = match lines.next()? {
            Ok(line) => line,
            failure => return Some(failure),
        };
        for _ in 1..MAX_LINES {
            let goes_on =
                |line: &io::Result<String>| line.as_ref().is_ok_and(|line| continues(line));
            let Some(Ok(line)) = is_unfinished(&text)
                .then(|| lines.next_if(goes_on))
                .flatten()
            else {
                break;
            };
            text.extend(["\n", &line]);
            was_long = true;
        }
        Some(Ok(text))
    })
}

/// Whether some bracket is still open.
fn is_unfinished(text: &str) -> bool {
    let words = || text.split_whitespace();
    let (opened, closed) = (
        words().filter(|word| word.starts_with('[')),
        words().filter(|word| word.ends_with(']')),
    );
    text.trim_start().starts_with('[')
        && opened.count() > closed.count()
        && text.parse::<Mrs>().is_err()
}

/// Whether a line can be the middle of an MRS, and is not the start of the next.
fn continues(line: &str) -> bool {
    let mut text = Scanner::new(line);
    let opens = text.eat("[");
    let word = text.word(ends_symbol);
    let is_key = !word.is_empty() && text.is_at(":");
    match opens {
        true => !is_key && (!word.is_empty() || text.is_at("\"")),
        false => !line.trim().is_empty() && (is_key || line.starts_with([' ', '\t', '>', ']'])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_layouts_are_joined_and_a_broken_mrs_does_not_swallow_the_next() {
        let long = "[ TOP: h0\nRELS: < [ a LBL: h0 ]\n [ _b LBL: h0\n   ARG0: e1 ] > ]";
        let expected = [
            long,
            "[ TOP: h0 RELS: <",
            "[ TOP: h0 ]",
            "",
            "[ TOP:",
            "owl",
        ];
        let input = format!("{long}\n\n{}", expected[1..].join("\n"));
        let texts = whole_texts(input.lines().map(|line| Ok(line.to_owned())));
        assert_eq!(Vec::from_iter(texts.flatten()), expected);
    }
}
