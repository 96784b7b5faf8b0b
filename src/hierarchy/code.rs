//! Bit codes: a type's set of descendants, one bit for each of the authors' types.
//!
//! Types are numbered depth first, so descendants lie close together and a code
//! keeps only its non-zero words (after Callmeier 2001, §3.2.2, where codes are dense).

use serde::{Deserialize, Serialize};

/// One non-zero word of a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Word {
    index: u32,
    bits: u64,
}

/// Words in ascending order of index.
pub(super) type Code = [Word];

/// The code that holds `bit` and every bit of `parts`.
pub(super) fn union<'a>(bit: u32, parts: impl Iterator<Item = &'a Code>) -> Box<Code> {
    let mut words = vec![Word {
        index: bit / 64,
        bits: 1 << (bit % 64),
    }];
    words.extend(parts.flatten());
    words.sort_by_key(|word| word.index);
    words.dedup_by(|next, kept| {
        let same = next.index == kept.index;
        if same {
            kept.bits |= next.bits;
        }
        same
    });
    words.into()
}

/// Replaces `out` with the bits that are in both codes.
pub(super) fn intersect(a: &Code, b: &Code, out: &mut Vec<Word>) {
    let (short, mut long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    out.clear();
    for word in short {
        let bits = word.bits & seek(&mut long, word.index);
        if bits != 0 {
            out.push(Word { bits, ..*word });
        }
    }
}

pub(super) fn is_subset(part: &Code, mut whole: &Code) -> bool {
    part.iter()
        .all(|word| word.bits & !seek(&mut whole, word.index) == 0)
}

pub(super) fn contains(mut code: &Code, bit: u32) -> bool {
    seek(&mut code, bit / 64) >> (bit % 64) & 1 == 1
}

/// The word at `index`. Earlier words are dropped from `code`.
fn seek(code: &mut &Code, index: u32) -> u64 {
    if code.first().is_some_and(|word| word.index < index) {
        *code = &code[code.partition_point(|word| word.index < index)..];
    }
    match code.first() {
        Some(word) if word.index == index => word.bits,
        _ => 0,
    }
}

pub(super) fn members(code: &Code) -> impl Iterator<Item = u32> {
    code.iter().flat_map(|word| {
        std::iter::successors(Some(word.bits), |bits| {
            Some(bits & (bits - 1)).filter(|&rest| rest != 0)
        })
        .map(|bits| word.index * 64 + bits.trailing_zeros())
    })
}

pub(super) fn size(code: &Code) -> u32 {
    code.iter().map(|word| word.bits.count_ones()).sum()
}
