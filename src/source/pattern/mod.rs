//! Perl's regular expressions, as REPP and chart-mapping rules write them.
//!
//! A large grammar has hundreds of them and most never match, so each is compiled only when a
//! text holds the characters that it needs.

mod letters;
mod perl;

use std::ops::Range;
use std::sync::OnceLock;

use fancy_regex::{Expr, Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

pub(crate) use letters::Letters;
use perl::Alphabet;

/// Why a pattern cannot be compiled or run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct PatternError(String);

impl From<fancy_regex::Error> for PatternError {
    fn from(error: fancy_regex::Error) -> Self {
        use fancy_regex::{CompileError, Error};
        // Positions are left out: they count in the translation, which the author never sees.
        Self(match &error {
            Error::ParseError(_, reason) => reason.to_string().to_lowercase(),
            Error::RuntimeError(_) => "it backtracks too much on this text".to_owned(),
            Error::CompileError(reason) => match &**reason {
                CompileError::InnerError(inner) if inner.size_limit().is_some() => {
                    "it is too large".to_owned()
                }
                other => other.to_string().to_lowercase(),
            },
            _ => error.to_string(),
        })
    }
}

/// A regular expression in Perl's syntax.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pattern {
    general: LazyRegex,
    /// Unicode's classes are slow to compile, and ASCII text can do without them.
    ascii: Option<LazyRegex>,
    /// A text can match only if it has a character from each of these.
    needs: Vec<Letters>,
    groups: usize,
}

impl Pattern {
    /// Checks the syntax of `source`, and leaves compiling for later.
    pub(crate) fn new(source: &str) -> Result<Self, PatternError> {
        let general = perl::translate(source, Alphabet::Unicode)?;
        let ascii = perl::translate(source, Alphabet::Ascii)?;
        let tree = Expr::parse_tree(&general)?.expr;
        let pattern = Self {
            ascii: (ascii != general).then(|| LazyRegex::new(ascii)),
            general: LazyRegex::new(general),
            needs: letters::needed_by(&tree)?,
            groups: count_groups(&tree),
        };
        if may_fail_to_compile(&tree) || tree.has_descendant(may_fail_to_compile) {
            pattern.general.get()?;
        }
        Ok(pattern)
    }

    /// The number of capturing groups.
    pub(crate) fn groups(&self) -> usize {
        self.groups
    }

    /// Whether a text with these letters can match at all.
    pub(crate) fn may_match(&self, text: &Letters) -> bool {
        self.needs.iter().all(|needed| needed.meets(text))
    }

    /// Whether the pattern matches in `text`, whose characters are among `letters`.
    pub(crate) fn is_match(&self, text: &str, letters: &Letters) -> Result<bool, PatternError> {
        let regex = self.regex_for(letters)?;
        regex.map_or(Ok(false), |regex| Ok(regex.is_match(text)?))
    }

    /// What a group holds in the first match, which is nothing if it took no part.
    pub(crate) fn group<'t>(&self, text: &'t str, number: usize) -> Result<&'t str, PatternError> {
        let Some(regex) = self.regex_for(&Letters::of(text))? else {
            return Ok("");
        };
        let group = regex.captures(text)?.and_then(|found| found.get(number));
        Ok(group.map_or("", |group| &text[group.range()]))
    }

    /// The expression to run on a text with these letters, or `None` if it cannot match.
    pub(crate) fn regex_for(&self, text: &Letters) -> Result<Option<&Regex>, PatternError> {
        if !self.may_match(text) {
            return Ok(None);
        }
        let ascii = self.ascii.as_ref().filter(|_| text.is_ascii());
        ascii.unwrap_or(&self.general).get().map(Some)
    }

    /// Where the pattern matches in `text`, whose characters are `letters`.
    pub(crate) fn find_all(
        &self,
        text: &str,
        letters: &Letters,
    ) -> Result<Vec<Range<usize>>, PatternError> {
        let regex = self.regex_for(letters)?;
        let found = regex.into_iter().flat_map(|regex| regex.find_iter(text));
        found.map(|found| Ok(found?.range())).collect()
    }
}

fn count_groups(tree: &Expr) -> usize {
    let inner: usize = tree.children_iter().map(count_groups).sum();
    inner + usize::from(matches!(tree, Expr::Group(_)))
}

/// Whether a construct can be well written and still be refused by the compiler.
fn may_fail_to_compile(tree: &Expr) -> bool {
    use fancy_regex::LookAround::{LookAhead, LookAheadNeg};
    const MANY: usize = 20;
    match tree {
        Expr::Repeat { lo, hi, .. } => *lo > MANY || (MANY..usize::MAX).contains(hi),
        Expr::Empty
        | Expr::Any { .. }
        | Expr::Assertion(_)
        | Expr::Literal { .. }
        | Expr::Delegate { .. }
        | Expr::Concat(_)
        | Expr::Alt(_)
        | Expr::Group(_)
        | Expr::LookAround(_, LookAhead | LookAheadNeg) => false,
        _ => true,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct LazyRegex {
    source: String,
    #[serde(skip)]
    compiled: OnceLock<Result<Box<Regex>, PatternError>>,
}

impl LazyRegex {
    fn new(source: String) -> Self {
        let compiled = OnceLock::new();
        Self { source, compiled }
    }

    fn get(&self) -> Result<&Regex, PatternError> {
        let compile = || Ok(Box::new(RegexBuilder::new(&self.source).build()?));
        let compiled = self.compiled.get_or_init(compile);
        compiled.as_deref().map_err(Clone::clone)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn find<'t>(source: &str, text: &'t str) -> Option<&'t str> {
        let pattern = Pattern::new(source).unwrap();
        let regex = pattern.regex_for(&Letters::of(text)).unwrap()?;
        regex.find(text).unwrap().map(|found| found.as_str())
    }

    #[test]
    fn classes_do_not_nest() {
        assert_eq!(find("[^[x]+", "[x]ab["), Some("]ab"));
        assert_eq!(find("[][]+", "a[]b"), Some("[]"));
        assert_eq!(find("[a&&b~~]+", "x&~a"), Some("&~a"));
        assert_eq!(find("[+--]+", "a,-"), Some(",-"));
        assert_eq!(find(r"[\d-x]+", "y1-x"), Some("1-x"));
    }

    #[test]
    fn posix_classes_cover_every_script() {
        assert_eq!(find("[[:upper:]][[:lower:]]+", "an Owl"), Some("Owl"));
        assert_eq!(find("[[:upper:]][[:lower:]]+", "en Ørn"), Some("Ørn"));
        assert_eq!(find("[[:^alpha:]]+", "é12é"), Some("12"));
    }

    #[test]
    fn braces_are_text_unless_they_count() {
        assert_eq!(find("{{a}}", "x{{a}}"), Some("{{a}}"));
        assert_eq!(find("a{2}", "aaa"), Some("aa"));
        assert_eq!(find(r"\p{Lu}\x{62}", "aAb"), Some("Ab"));
    }

    #[test]
    fn escapes_are_perls() {
        assert_eq!(find(r"\<\é\>\Q.*\E\h\041", "<é>.* !"), Some("<é>.* !"));
        assert_eq!(find(r"(.)\g{1}\1", "abbb"), Some("bbb"));
        assert_eq!(find("(?<!a)b(?=c)", "abc bd"), None);
    }

    #[test]
    fn a_flag_lasts_to_the_end_of_its_group() {
        assert_eq!(find("a((?i)b)c", "ABc aBC aBc"), Some("aBc"));
        assert_eq!(find("a(?i)b", "AB aB"), Some("aB"));
    }

    #[test]
    fn mistakes_are_found_before_any_text_is_seen() {
        for source in ["(a", "[a", "[z-a]", r"\p{Nope}", r"(a)\2", "\\"] {
            assert!(Pattern::new(source).is_err(), "{source}");
        }
    }

    proptest! {
        #![proptest_config(crate::hierarchy::tests::seeded(400))]

        #[test]
        fn the_letter_filter_loses_no_match(
            source in r"(a|B|é|\.|\[ab\]|\[\^a\]|\(a\|é\)|\(\?i\)|\(\?!a\)|\||b\?|a\*|\\w){1,5}",
            text in "[abABéÉ ]{0,4}",
        ) {
            let regex = Regex::new(&source).unwrap();
            let expected = regex.find(&text).unwrap().map(|found| found.as_str());
            prop_assert_eq!(find(&source, &text), expected);
        }
    }
}
