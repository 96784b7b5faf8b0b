//! A sentence under rewriting, which remembers where each of its characters came from.

use std::ops::Range;

use unicode_normalization::char::{canonical_combining_class, compose};
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Where a byte came from, in characters of the original sentence, and whether it is masked.
#[derive(Clone, Copy, Debug)]
struct Origin {
    from: u32,
    to: u32,
    mask: Mask,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mask {
    Outside,
    First,
    /// Tied to the byte before it.
    Inside,
}

/// A part of what a match is replaced with.
pub(super) enum Piece<'a> {
    /// Bytes of the text, which keep their origin.
    Kept(Range<usize>),
    New(&'a str),
}

#[derive(Debug, Default)]
pub(in crate::input) struct TrackedText {
    text: String,
    /// One for each byte of `text`.
    origins: Vec<Origin>,
}

impl TrackedText {
    /// The sentence with its accents composed, as they are in the grammar's files.
    pub(in crate::input) fn new(sentence: &str) -> Self {
        let mut tracked = Self::with_capacity(sentence.len());
        if is_nfc(sentence) {
            for (index, letter) in (0..).zip(sentence.chars()) {
                tracked.push_new(letter.encode_utf8(&mut [0; 4]), index, index + 1);
            }
            return tracked;
        }
        let mut from = 0;
        let letters: Vec<char> = sentence.chars().collect();
        for cluster in letters.chunk_by(|&before, &after| joins(before, after)) {
            let to = from + cluster.len() as u32;
            tracked.push_new(&cluster.iter().copied().nfc().collect::<String>(), from, to);
            from = to;
        }
        tracked
    }

    pub(super) fn with_capacity(bytes: usize) -> Self {
        Self {
            text: String::with_capacity(bytes),
            origins: Vec::with_capacity(bytes),
        }
    }

    pub(in crate::input) fn as_str(&self) -> &str {
        &self.text
    }

    /// The characters of the original sentence that `bytes` came from.
    pub(in crate::input) fn origin(&self, bytes: Range<usize>) -> (u32, u32) {
        let origins = self.origins[bytes.clone()].iter();
        let hull = origins.map(|origin| (origin.from, origin.to));
        let hull = hull.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        hull.unwrap_or_else(|| {
            let before = self.origins[..bytes.start].last();
            let point = before.map_or(0, |origin| origin.to);
            (point, point)
        })
    }

    fn push_new(&mut self, text: &str, from: u32, to: u32) {
        let mask = Mask::Outside;
        self.text.push_str(text);
        self.origins
            .resize(self.text.len(), Origin { from, to, mask });
    }

    pub(super) fn push_kept(&mut self, source: &Self, bytes: Range<usize>) {
        self.text.push_str(&source.text[bytes.clone()]);
        self.origins.extend_from_slice(&source.origins[bytes]);
    }

    /// Appends what `matched` in `source` is replaced with. New text takes its origin from the
    /// text that it displaces: that which lies between the kept pieces on either side of it.
    pub(super) fn push_replacement(
        &mut self,
        source: &Self,
        matched: &Range<usize>,
        pieces: &[Piece],
    ) {
        let mut position = matched.start;
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Kept(bytes) => {
                    self.push_kept(source, bytes.clone());
                    position = bytes.end;
                }
                Piece::New(text) => {
                    let next = kept(&pieces[index..]).next();
                    let end = next.map_or(matched.end, |bytes| bytes.start);
                    let (from, to) = source.origin(position..end.max(position));
                    self.push_new(text, from, to);
                }
            }
        }
    }

    /// Protects `bytes` from later rewrites. Masks that overlap become one.
    pub(super) fn mask(&mut self, bytes: Range<usize>) {
        if let [first, rest @ ..] = &mut self.origins[bytes] {
            if first.mask == Mask::Outside {
                first.mask = Mask::First;
            }
            for origin in rest {
                origin.mask = Mask::Inside;
            }
        }
    }

    /// Whether replacing `matched` with `pieces` would leave all masked text as it is.
    pub(super) fn masks_allow(&self, matched: &Range<usize>, pieces: &[Piece]) -> bool {
        let masked = |bytes: &Range<usize>| {
            let origins = self.origins[bytes.clone()].iter();
            origins.filter(|byte| byte.mask != Mask::Outside).count()
        };
        let tied = |at: usize| self.origins.get(at).is_some_and(|o| o.mask == Mask::Inside);
        // Where the text written so far ends in the source, if it ends in kept text.
        let mut position = Some(matched.start);
        for piece in pieces
            .iter()
            .chain([&Piece::Kept(matched.end..matched.end)])
        {
            let (start, end) = match piece {
                Piece::Kept(bytes) => (Some(bytes.start), Some(bytes.end)),
                Piece::New(_) => (None, None),
            };
            if position != start && (position.is_some_and(tied) || start.is_some_and(tied)) {
                return false;
            }
            position = end;
        }
        kept(pieces).map(masked).sum::<usize>() == masked(matched)
    }
}

fn kept<'a>(pieces: &'a [Piece]) -> impl Iterator<Item = &'a Range<usize>> {
    pieces.iter().filter_map(|piece| match piece {
        Piece::Kept(bytes) => Some(bytes),
        Piece::New(_) => None,
    })
}

/// Whether composing may merge `after` into the letter that `before` belongs to.
fn joins(before: char, after: char) -> bool {
    let is_hangul_final = ('\u{11a8}'..='\u{11c2}').contains(&after);
    canonical_combining_class(after) != 0 || is_hangul_final || compose(before, after).is_some()
}
