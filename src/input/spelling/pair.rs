//! One pair of patterns of a spelling rule, such as `(!ty !ties)`, and rewriting with it.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::source::{fold, nfc};
use crate::tdl::{AffixKind, LetterSet};

/// Sets that occur on one side only multiply the results; no more than this many are made.
const MAX_SPELLINGS: usize = 4096;

/// The letters of each set, folded and sorted, in the order of the definitions.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Alphabets(Vec<Vec<char>>);

impl Alphabets {
    pub(super) fn new(sets: &[LetterSet]) -> Self {
        let folded = |set: &LetterSet| {
            let fold_one = |letter: &char| fold(&letter.to_string()).chars().next();
            let mut letters: Vec<char> = set.letters.iter().filter_map(fold_one).collect();
            letters.sort_unstable();
            letters.dedup();
            letters
        };
        Self(sets.iter().map(folded).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Symbol {
    Letter(char),
    /// `!v`: the same letter of this set wherever it occurs in the pair.
    Variable(usize),
    /// `?v`: any letter of this set.
    WildCard(usize),
}

/// The letters that variables stand for.
type Bindings = SmallVec<[(usize, char); 4]>;

fn bound(bindings: &Bindings, set: usize) -> Option<char> {
    Some(bindings.iter().find(|binding| binding.0 == set)?.1)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    ToStem,
    ToForm,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Pair {
    kind: AffixKind,
    stem: Vec<Symbol>,
    form: Vec<Symbol>,
    /// A pattern has an accent of its own, which a word holds composed with some letter.
    has_mark: bool,
}

impl Pair {
    /// Fails with the name of a letter set that is not among `sets`.
    pub(super) fn new(
        kind: AffixKind,
        (stem, form): &(String, String),
        sets: &[LetterSet],
    ) -> Result<Self, String> {
        let (stem, form) = (symbols(stem, sets)?, symbols(form, sets)?);
        let is_mark = |symbol: &Symbol| matches!(*symbol, Symbol::Letter(c) if attaches(c));
        Ok(Self {
            kind,
            has_mark: stem.iter().chain(&form).any(is_mark),
            stem,
            form,
        })
    }

    /// How much of a stem the pair looks at. The pair that looks at most gives the usual spelling.
    pub(super) fn specificity(&self) -> (usize, usize) {
        let is_letter = |symbol: &&Symbol| matches!(symbol, Symbol::Letter(_));
        (self.stem.len(), self.stem.iter().filter(is_letter).count())
    }

    /// Adds to `results` each word that the pair makes of `word`, which must be folded.
    pub(super) fn rewrite(
        &self,
        word: &str,
        direction: Direction,
        alphabets: &Alphabets,
        results: &mut Vec<String>,
    ) {
        let (old, new) = match direction {
            Direction::ToStem => (&self.form, &self.stem),
            Direction::ToForm => (&self.stem, &self.form),
        };
        let mut rewrite = |word: &str| {
            let Some((rest, bindings)) = self.strip(word, old, alphabets) else {
                return;
            };
            for affix in spellings(new, bindings, alphabets) {
                let joined = match self.kind {
                    AffixKind::Prefix => affix + rest,
                    AffixKind::Suffix => [rest, &affix].concat(),
                };
                let joined = nfc(&joined);
                if !joined.is_empty() && results.iter().all(|known| *known != joined) {
                    results.push(joined.into_owned());
                }
            }
        };
        rewrite(word);
        if self.has_mark {
            with_marks_apart(word).iter().for_each(|word| rewrite(word));
        }
    }

    /// What is left of `word` without `pattern`, if it has that at the affix's end.
    fn strip<'w>(
        &self,
        word: &'w str,
        pattern: &[Symbol],
        alphabets: &Alphabets,
    ) -> Option<(&'w str, Bindings)> {
        let mut letters = word.chars();
        let mut bindings = Bindings::new();
        for step in 0..pattern.len() {
            let (symbol, letter) = match self.kind {
                AffixKind::Prefix => (pattern[step], letters.next()?),
                AffixKind::Suffix => (pattern[pattern.len() - 1 - step], letters.next_back()?),
            };
            let is_in = |set: usize| alphabets.0[set].binary_search(&letter).is_ok();
            match symbol {
                Symbol::Letter(wanted) if wanted == letter => {}
                Symbol::WildCard(set) if is_in(set) => {}
                Symbol::Variable(set)
                    if bound(&bindings, set).map_or(is_in(set), |b| b == letter) =>
                {
                    bindings.push((set, letter));
                }
                _ => return None,
            }
        }
        Some((letters.as_str(), bindings))
    }
}

fn symbols(pattern: &str, sets: &[LetterSet]) -> Result<Vec<Symbol>, String> {
    let mut symbols = Vec::new();
    let mut letters = pattern.chars().filter(|_| pattern != "*").peekable();
    while let Some(mut letter) = letters.next() {
        if let ('!' | '?', Some(&next)) = (letter, letters.peek()) {
            let name = String::from_iter([letter, next]);
            let exact = sets.iter().rposition(|set| set.name == name);
            match exact.or_else(|| sets.iter().rposition(|set| fold(&set.name) == fold(&name))) {
                Some(set) => {
                    let symbol = if letter == '!' {
                        Symbol::Variable
                    } else {
                        Symbol::WildCard
                    };
                    symbols.push(symbol(set));
                    letters.next();
                    continue;
                }
                // Otherwise it is punctuation, or a glottal stop written as `?`.
                None if letter == '!' && next.is_alphanumeric() => return Err(name),
                None => {}
            }
        } else if letter == '\\' {
            letter = letters.next().unwrap_or(letter);
        }
        symbols.extend(fold(&letter.to_string()).chars().map(Symbol::Letter));
    }
    Ok(symbols)
}

/// Every text that `pattern` stands for.
fn spellings(pattern: &[Symbol], bindings: Bindings, alphabets: &Alphabets) -> Vec<String> {
    let mut partial = vec![(String::new(), bindings)];
    for &symbol in pattern {
        match symbol {
            Symbol::Letter(letter) => partial.iter_mut().for_each(|(text, _)| text.push(letter)),
            Symbol::Variable(set)
                if partial.iter().all(|(_, known)| bound(known, set).is_some()) =>
            {
                partial
                    .iter_mut()
                    .for_each(|(text, known)| text.extend(bound(known, set)));
            }
            Symbol::Variable(set) | Symbol::WildCard(set) => {
                let choices = partial.iter().flat_map(|(text, known)| {
                    alphabets.0[set].iter().map(move |&letter| {
                        let mut known = known.clone();
                        known.extend((symbol == Symbol::Variable(set)).then_some((set, letter)));
                        (format!("{text}{letter}"), known)
                    })
                });
                partial = choices.take(MAX_SPELLINGS).collect();
            }
        }
    }
    partial.into_iter().map(|(text, _)| text).collect()
}

/// Whether composition may merge `letter` into the one before: an accent, or the end of a
/// Hangul syllable.
fn attaches(letter: char) -> bool {
    is_combining_mark(letter) || ('\u{1161}'..='\u{11c2}').contains(&letter)
}

/// The spellings of `word` in which one letter has some of its marks written after it.
fn with_marks_apart(word: &str) -> Vec<String> {
    let letters: Vec<char> = word.nfd().collect();
    let composed = |parts: [&[char]; 2]| parts.concat().into_iter().nfc();
    let mut spellings = Vec::new();
    for at in (0..letters.len()).filter(|&at| attaches(letters[at])) {
        let end = at + letters[at..].iter().take_while(|&&c| attaches(c)).count();
        // Either this mark alone stands apart, or it and those that follow it.
        for cut in [at + 1, end] {
            let before = composed([&letters[..at], &letters[cut..end]]);
            let apart = before.chain(letters[at..cut].iter().copied());
            spellings.push(apart.chain(composed([&letters[end..], &[]])).collect());
        }
    }
    spellings
}
