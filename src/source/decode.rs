//! From a file's bytes to clean text: UTF-8, composed, with `\n` at the end of each line.

use std::borrow::Cow;
use std::ops::Range;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::nfc;

/// A character encoding that a comment or a setting can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl Encoding {
    /// Understands the usual names, and those of Emacs and Lisp: `latin-1`, `euc-japan-unix`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name
            .trim_start_matches(':')
            .to_ascii_lowercase()
            .replace('_', "-");
        let name = ["-unix", "-dos", "-mac", "-with-signature"]
            .iter()
            .fold(name.as_str(), |name, ending| {
                name.strip_suffix(ending).unwrap_or(name)
            });
        let label = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        match name {
            "euc" | "eucjp" | "euc-japan" | "japanese-iso-8bit" => Some(EUC_JP),
            "shiftjis" => Some(SHIFT_JIS),
            "mule-utf-8" => Some(UTF_8),
            _ => label(name).or_else(|| label(&name.trim_start_matches("iso-").replace('-', ""))),
        }
        .map(Self)
    }
}

/// Text, and what was doubtful about reading it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub(crate) text: String,
    /// The offset in `text` of the first doubtful character, and a message that gives the cause.
    pub(crate) doubt: Option<(usize, String)>,
}

/// Decodes a file. `fallback` is the encoding that the grammar's settings name.
///
/// The bytes are trusted before any declaration, since editors convert files and leave the old
/// comment: text in another encoding is almost never valid UTF-8 by chance.
pub(crate) fn decode(bytes: &[u8], fallback: Option<Encoding>) -> Decoded {
    let (marked, bytes) = unicode_form(bytes);
    if marked.is_none_or(|encoding| encoding == UTF_8)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Decoded {
            text: tidy(text),
            doubt: None,
        };
    }
    let declared = marked.map(Encoding).or_else(|| {
        coding_comment(bytes)
            .or(fallback)
            .filter(|named| named.0.is_ascii_compatible())
    });
    let encoding = match declared {
        Some(Encoding(named)) if named != UTF_8 || marked.is_some() => named,
        _ => guess(bytes),
    };
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    let text = tidy(&text);
    let name = if encoding == WINDOWS_1252 {
        "Latin-1"
    } else {
        encoding.name()
    };
    let doubt = if malformed {
        let message =
            format!("the encoding is {name}, but some bytes are not valid in it and were replaced");
        Some((text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0), message))
    } else if declared != Some(Encoding(encoding)) {
        let message =
            format!("the text is not valid UTF-8, so its encoding was guessed to be {name}");
        Some((text.find(|c: char| !c.is_ascii()).unwrap_or(0), message))
    } else {
        None
    };
    Decoded { text, doubt }
}

/// The quoted strings of a UTF-8 file that decoding composes, each with the form that it has there.
pub(crate) fn decomposed_strings(bytes: &[u8]) -> Vec<(String, String)> {
    let text = str::from_utf8(bytes).unwrap_or_default();
    let lines = lines_beyond_ascii(text).map(|line| &text[line]);
    let strings = lines.flat_map(|line| line.split('"').skip(1).step_by(2));
    let pairs = strings.map(|written| (nfc(written), written));
    let changed = pairs.filter(|(composed, written)| composed != written);
    changed
        .map(|(composed, written)| (composed.into(), written.into()))
        .collect()
}

/// The encoding that a byte-order mark or the zero bytes of UTF-16 show, and the bytes after the mark.
pub(super) fn unicode_form(bytes: &[u8]) -> (Option<&'static encoding_rs::Encoding>, &[u8]) {
    if let Some((encoding, mark)) = encoding_rs::Encoding::for_bom(bytes) {
        return (Some(encoding), &bytes[mark..]);
    }
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| {
        sample
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    // One stray zero byte in a line of 8-bit text is not enough.
    let enough = even.max(odd) > 1
        || (even + odd == 1 && str::from_utf8(sample).is_err())
        || sample.len() <= 4;
    let encoding = match (even, odd) {
        _ if !enough || (even + odd) * 100 < sample.len() => None,
        _ if odd > 2 * even => Some(UTF_16LE),
        _ if even > 2 * odd => Some(UTF_16BE),
        _ => None,
    };
    (encoding, bytes)
}

/// The encoding named by `coding: NAME` in a comment at the head of the file.
fn coding_comment(bytes: &[u8]) -> Option<Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    head.split(['\n', '\r']).take(5).find_map(|line| {
        let value = line
            .split_once("coding")?
            .1
            .trim_start()
            .strip_prefix([':', '='])?
            .trim_start();
        let name = value
            .split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))
            .next()?;
        Encoding::named(name.trim_end_matches('-'))
    })
}

/// The likeliest encoding of bytes that are not valid UTF-8.
fn guess(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    if good > bad {
        return UTF_8;
    }
    // A few accented letters among ASCII ones are too little for statistics.
    if bytes.split(u8::is_ascii).all(|run| run.len() <= 1) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Mends line endings, drops the byte-order marks that joining files leaves, and composes accents.
fn tidy(text: &str) -> String {
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for line in lines_beyond_ascii(&text) {
        result.push_str(&text[done..line.start]);
        done = line.end;
        result.push_str(&nfc(text[line].trim_start_matches('\u{feff}')));
    }
    result.push_str(&text[done..]);
    result
}

/// The lines that are not all ASCII, without their ends. A large file has few of them, so the
/// rest is skipped a block at a time.
fn lines_beyond_ascii(text: &str) -> impl Iterator<Item = Range<usize>> {
    const BLOCK: usize = 64;
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = &text.as_bytes()[end..];
        let skipped = BLOCK * rest.chunks(BLOCK).position(|block| !block.is_ascii())?;
        let at = end + skipped + rest[skipped..].iter().position(|byte| !byte.is_ascii())?;
        let start = text[..at].rfind('\n').map_or(0, |before| before + 1);
        end = text[at..].find('\n').map_or(text.len(), |after| at + after);
        Some(start..end)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_accent_is_composed_wherever_it_lies_in_a_long_text() {
        for length in 0..140 {
            let text = |accented| format!("é\n{}\n\"{accented}\"\nx", "x".repeat(length));
            assert_eq!(tidy(&text("e\u{301}")), text("é"));
            let found = decomposed_strings(text("e\u{301}").as_bytes());
            assert_eq!(found, [("é".to_owned(), "e\u{301}".to_owned())]);
        }
    }

    fn clean(text: &str) -> Decoded {
        Decoded {
            text: text.into(),
            doubt: None,
        }
    }

    #[test]
    fn unicode_in_any_form_gives_the_same_text() {
        let saved = "e\u{301} := a.\r\nb := a.\r";
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{saved}");
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes, None), clean("é := a.\nb := a.\n"));
            }
        }
    }

    #[test]
    fn a_comment_or_a_setting_names_the_encoding() {
        assert_eq!(
            decode(b"; -*- coding: latin-1-unix -*-\n\xe9", None),
            clean("; -*- coding: latin-1-unix -*-\né")
        );
        assert_eq!(decode(b"\xb8\xa4", Encoding::named("EUC-JP")), clean("犬"));
    }

    #[test]
    fn valid_utf8_overrules_a_stale_comment() {
        let text = "; coding: euc-jp\n犬";
        assert_eq!(decode(text.as_bytes(), None), clean(text));
    }

    #[test]
    fn a_guess_is_reported_at_the_first_letter_that_depends_on_it() {
        let message = "the text is not valid UTF-8, so its encoding was guessed to be Latin-1";
        assert_eq!(
            decode(b"caf\xe9", None),
            Decoded {
                text: "café".into(),
                doubt: Some((3, message.into()))
            }
        );
    }

    #[test]
    fn one_bad_byte_does_not_spoil_a_utf8_file() {
        let decoded = decode(b"\xc3\xa9\xc3\xa8 \xff", None);
        assert_eq!(decoded.text, "éè \u{fffd}");
        assert_eq!(decoded.doubt.unwrap().0, 5);
    }
}
