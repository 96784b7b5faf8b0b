//! Reads the YY format, in which other tools hand over a lattice of tagged tokens.

use super::Token;
use super::mapping::close_gaps;
use crate::source::{Scanner, SyntaxError, nfc};

type Result<T> = std::result::Result<T, SyntaxError>;

/// Reads `(id, start, end, <from:to>, paths, "form" "surface", ipos, "rules", "tag" 0.9 …)` for
/// each token. The vertices are renumbered from 0, without gaps.
pub(crate) fn read_yy(line: &str) -> Result<Vec<Token>> {
    let mut text = Scanner::new(line);
    let mut tokens = Vec::new();
    while !text.is_at_end() {
        tokens.push(token(&mut text)?);
    }
    close_gaps(
        tokens
            .iter_mut()
            .flat_map(|token| [&mut token.start, &mut token.end]),
    );
    Ok(tokens)
}

fn token(text: &mut Scanner) -> Result<Token> {
    let opening = *text;
    text.expect("(")?;
    let mut token = Token {
        id: field(text, number)?,
        start: field(text, number)?,
        end: field(text, number)?,
        ..Token::default()
    };
    if token.end <= token.start {
        return Err(opening.error("a token must end after it starts"));
    }
    if text.eat("<") {
        token.from = offset(text)?;
        text.expect(":")?;
        token.to = offset(text)?;
        field(text, |text| text.expect(">"))?;
    }
    while !text.eat(",") {
        number::<u32>(text)?;
    }
    token.form = nfc(&string(text)?).into_owned();
    field(text, Scanner::string)?;
    field(text, number::<u32>)?;
    while text.string()?.is_some() {}
    if text.eat(",") {
        while let Some(tag) = text.string()? {
            token.tags.push((tag, number(text)?));
        }
    }
    text.expect(")")?;
    Ok(token)
}

fn field<'a, T>(text: &mut Scanner<'a>, read: fn(&mut Scanner<'a>) -> Result<T>) -> Result<T> {
    let value = read(text)?;
    text.expect(",")?;
    Ok(value)
}

fn number<T: std::str::FromStr>(text: &mut Scanner) -> Result<T> {
    let start = *text;
    let digits = text.word(|c| !c.is_ascii_digit() && !".-+eE".contains(c));
    digits.parse().map_err(|_| start.expected("a number"))
}

/// Tools write -1 for an offset that they do not know.
fn offset(text: &mut Scanner) -> Result<u32> {
    Ok(number::<i32>(text)?.max(0).unsigned_abs())
}

fn string(text: &mut Scanner) -> Result<String> {
    let form = text.string()?;
    form.ok_or_else(|| text.expected("a form in double quotes"))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn tokens_keep_their_offsets_and_tags() {
        let line = r#"(7, 1, 2, <0:4>, 1, "Owls" "OWLS", 0, "null", "NNS" 0.9 "NNP" 1e-1)
                      (8, 2, 5, 1 2, "\"hoot", 0, "null")"#;
        let tokens = read_yy(line).unwrap();
        let summary = |t: &Token| {
            format!(
                "{} {}-{} {}:{} {:?}",
                t.form, t.start, t.end, t.from, t.to, t.tags
            )
        };
        assert_eq!(
            tokens.iter().map(summary).collect::<Vec<_>>(),
            [
                r#"Owls 0-1 0:4 [("NNS", 0.9), ("NNP", 0.1)]"#,
                "\"hoot 1-2 0:0 []"
            ]
        );
    }

    #[test]
    fn a_mistake_is_named_with_its_place() {
        assert_eq!(
            read_yy("(1, 0, 1, 1, owl").unwrap_err().to_string(),
            "line 1, column 14: expected a form in double quotes, found `owl`"
        );
    }

    proptest! {
        #![proptest_config(crate::hierarchy::tests::seeded(1000))]

        #[test]
        fn any_text_is_refused_or_gives_a_lattice(
            line in r#"(\(1, [0-9], [0-9]{1,2}, (<-?1:2>, )?1, "é", 0, "null"\)|[(),<>:"\\é 1-]){0,5}"#
        ) {
            let tokens = read_yy(&line).unwrap_or_default();
            prop_assert!(tokens.iter().all(|t| t.start < t.end && t.end < 2 * tokens.len()));
        }
    }
}
