//! The normal forms under which names, stems and affixes are compared.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The text with its accents composed (Unicode NFC).
pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// The text in lower case and composed: the form of type names, stems and affixes.
///
/// A letter folds the same way wherever it stands, so that a stem and an affix can be folded
/// apart: a final Greek sigma becomes the ordinary one.
pub(crate) fn fold(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() {
        let lower = text.chars().flat_map(char::to_lowercase);
        Cow::Owned(
            lower
                .map(|c| if c == 'ς' { 'σ' } else { c })
                .nfc()
                .collect(),
        )
    } else if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
        Cow::Owned(text.to_ascii_lowercase())
    } else {
        Cow::Borrowed(text)
    }
}

/// The text in upper case and composed: the form of feature names.
pub(crate) fn fold_feature(text: &str) -> Cow<'_, str> {
    if !text.is_ascii() {
        Cow::Owned(text.to_uppercase().nfc().collect())
    } else if text.bytes().any(|byte| byte.is_ascii_lowercase()) {
        Cow::Owned(text.to_ascii_uppercase())
    } else {
        Cow::Borrowed(text)
    }
}

/// The inside of a quoted string, with each backslash replaced by the character after it.
pub(crate) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut escaped = false;
    let kept = text.chars().filter(|&letter| {
        escaped = !escaped && letter == '\\';
        !escaped
    });
    Cow::Owned(kept.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_ignores_case_and_composition() {
        assert_eq!(fold("Noun-Lex"), "noun-lex");
        assert_eq!(fold("CAFE\u{301}"), "café");
        assert_eq!(fold("ΛΟΓΟΣ"), fold("λογος"));
        assert_eq!(fold_feature("ge\u{301}nero"), "GÉNERO");
    }
}
