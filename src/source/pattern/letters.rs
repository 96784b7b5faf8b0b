//! Which characters a pattern needs, so that most patterns are never run on most texts.

use fancy_regex::Expr;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use serde::{Deserialize, Serialize};

use super::PatternError;

/// A set of characters: exact for ASCII, while other characters share 128 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Letters([u64; 4]);

impl Letters {
    /// The characters of `text`.
    pub(crate) fn of(text: &str) -> Self {
        let mut letters = Self::default();
        text.chars().for_each(|letter| letters.insert(letter));
        letters
    }

    fn of_class(class: &ClassUnicode) -> Self {
        let mut letters = Self::default();
        for range in class.ranges() {
            // So many neighbours set every bit that the rest of the range could.
            let sample = (range.start()..=range.end()).take(256);
            sample.for_each(|letter| letters.insert(letter));
            if letters.0[2..] == [u64::MAX; 2] {
                break;
            }
        }
        letters
    }

    fn insert(&mut self, letter: char) {
        let code = letter as usize;
        let bit = if code < 128 { code } else { 128 + code % 128 };
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    fn shared_with(&self, other: &Self) -> u32 {
        let words = self.0.iter().zip(other.0);
        words.map(|(a, b)| (a & b).count_ones()).sum()
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        (0..4).fold(0, |met, word| met | self.0[word] & other.0[word]) != 0
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.0[2..] == [0; 2]
    }

    /// A rough measure of how many sentences hold one of these characters.
    fn commonness(&self) -> u32 {
        const BLANK_AND_STOPS: u64 = 1 << b' ' | 1 << b',' | 1 << b'.';
        const LOWER_CASE: u64 = ((1 << 26) - 1) << (b'a' - 64);
        let common = Self([BLANK_AND_STOPS, LOWER_CASE, 0, 0]);
        let ascii = Self([u64::MAX, u64::MAX, 0, 0]);
        50 * self.shared_with(&common) + 3 * self.shared_with(&ascii) + self.shared_with(self)
    }
}

/// Sets of characters such that a text which `tree` matches has one from each, rarest first.
///
/// Every class is read on the way, which finds the mistakes in them.
pub(super) fn needed_by(tree: &Expr) -> Result<Vec<Letters>, PatternError> {
    const ENOUGH: usize = 6;
    let inner: Result<Vec<_>, _> = tree.children_iter().map(needed_by).collect();
    let inner = inner?;
    let mut needs = match tree {
        Expr::Literal { val, casei } => val.chars().map(|c| of_letter(c, *casei)).collect(),
        Expr::Delegate { inner, casei } => Vec::from_iter(of_class_text(inner, *casei)?),
        Expr::Concat(_) | Expr::Group(_) | Expr::AtomicGroup(_) => inner.concat(),
        Expr::Repeat { lo: 1.., .. } => inner.concat(),
        Expr::Alt(_) => Vec::from_iter(inner.iter().try_fold(Letters::default(), |all, branch| {
            Some(all.union(*branch.first()?))
        })),
        _ => Vec::new(),
    };
    needs.sort_by_key(Letters::commonness);
    needs.dedup();
    needs.truncate(ENOUGH);
    Ok(needs)
}

fn of_letter(letter: char, any_case: bool) -> Letters {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    if any_case {
        class.case_fold_simple();
    }
    Letters::of_class(&class)
}

fn of_class_text(text: &str, any_case: bool) -> Result<Option<Letters>, PatternError> {
    let mut parser = regex_syntax::ParserBuilder::new();
    let class = parser.case_insensitive(any_case).build().parse(text);
    let class = class.map_err(|error| match error {
        regex_syntax::Error::Parse(error) => PatternError(error.kind().to_string()),
        regex_syntax::Error::Translate(error) => PatternError(error.kind().to_string()),
        other => PatternError(other.to_string()),
    })?;
    Ok(match class.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(Letters::of_class(class)),
        HirKind::Literal(letter) => str::from_utf8(&letter.0).ok().map(Letters::of),
        _ => None,
    })
}
