//! Maximum-entropy models of parse selection, in the `.mem` files that [incr tsdb()] trains.
//!
//! A line such as `(7) [1 (2) ^ subj-head head-comp verb-lex np] 0.25` gives a weight to a local
//! tree (`head-comp` over `verb-lex` and `np`) below its two nearest ancestors, of which `^` stands
//! above the top of the tree (Toutanova, Manning, Flickinger and Oepen 2005).

use std::collections::BTreeMap;
use std::ops::Add;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64;

use crate::grammar::Grammar;
use crate::source::{
    Encoding, FileSystem, LoadLimits, Scanner, SyntaxError, decode, fold, read_unzipped,
};

/// Trained models have up to four.
const MAX_ANCESTORS: usize = 16;

/// A sum of weights, in fixed point: it does not depend on the order of adding, so neither do ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score(i64);

impl Score {
    const UNIT: f64 = 1e9;
    /// Far above any trained weight, and far below what a sum can hold.
    const MAX_WEIGHT: f64 = 1e6;

    fn new(weight: f64) -> Option<Self> {
        (weight.abs() <= Self::MAX_WEIGHT).then(|| Self((weight * Self::UNIT).round() as i64))
    }

    pub(super) fn value(self) -> f64 {
        self.0 as f64 / Self::UNIT
    }
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// The name of a rule or a lexical type, or a word, as the model numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label(u32);

impl Label {
    /// Any name that the model does not mention.
    pub(super) const UNKNOWN: Self = Self(u32::MAX);
}

/// The labels above a node, from the top down.
pub(super) type Ancestors = SmallVec<[Label; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    /// A node with all its daughters, or a lexical entry with its word.
    LocalTree,
    /// A node with one of several daughters.
    ActiveEdge,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Feature {
    kind: Kind,
    /// How many of the labels are those of ancestors.
    ancestors: usize,
    /// The ancestors from the top down, the node, and its daughters.
    labels: SmallVec<[Label; 8]>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ModelError {
    #[error("cannot read the ranking model `{}`: {source}", path.display())]
    Unreadable {
        path: PathBuf,
        source: std::io::Error,
    },
    #[error("the ranking model `{}` is damaged at line {line}: {problem}", path.display())]
    Malformed {
        path: PathBuf,
        line: usize,
        problem: String,
    },
    #[error("`{}` is not a ranking model: it has no `:begin :features` line", .0.display())]
    NotAModel(PathBuf),
}

#[derive(Debug, Default)]
pub(crate) struct Model {
    weights: FxHashMap<Feature, Score>,
    /// Folded. A word has a double quote before it.
    labels: FxHashMap<Box<str>, Label>,
    /// The beginnings of the features' chains of ancestors.
    chains: FxHashSet<Ancestors>,
    /// Lexical entries go by their own names, and not by those of their types.
    names_entries: bool,
    /// The number of features of each kind that is not supported, by the kind's code.
    unsupported: BTreeMap<u32, usize>,
    fingerprint: u64,
}

impl Model {
    /// Reads a model for `grammar`, whose encoding it may share. It may be compressed.
    pub(crate) fn read(
        files: &dyn FileSystem,
        path: &Path,
        grammar: &Grammar,
        limits: LoadLimits,
    ) -> Result<Self, ModelError> {
        let encoding = grammar
            .config()
            .encoding
            .as_deref()
            .and_then(Encoding::named);
        let bytes = read_unzipped(files, path, limits.file_size).map_err(|source| {
            ModelError::Unreadable {
                path: path.into(),
                source,
            }
        })?;
        Self::parse(&decode(&bytes, encoding).text, path)
    }

    pub(super) fn parse(text: &str, path: &Path) -> Result<Self, ModelError> {
        let mut model = Self {
            fingerprint: xxh3_64(text.as_bytes()),
            ..Self::default()
        };
        let malformed = |line, problem| ModelError::Malformed {
            path: path.into(),
            line,
            problem,
        };
        let mut lines = text
            .lines()
            .map(str::trim)
            .zip(1..)
            .filter(|(line, _)| !line.is_empty() && !line.starts_with(';'));
        let is = |line: &str, words: [&str; 2]| {
            line.split([' ', '\t', '.'])
                .filter(|word| !word.is_empty())
                .take(2)
                .eq(words)
        };
        loop {
            let (line, _) = lines
                .next()
                .ok_or_else(|| ModelError::NotAModel(path.into()))?;
            if is(line, [":begin", ":features"]) {
                break;
            }
            if line.contains("use-preterminal-types-p*") {
                model.names_entries = line.ends_with("no.") || line.ends_with("nil.");
            }
        }
        for (line, number) in lines {
            if is(line, [":end", ":features"]) {
                return Ok(model);
            }
            model
                .add(line)
                .map_err(|error| malformed(number, error.message))?;
        }
        Err(malformed(
            text.lines().count(),
            "it ends before `:end :features.`".into(),
        ))
    }

    fn add(&mut self, line: &str) -> Result<(), SyntaxError> {
        let mut text = Scanner::new(line);
        text.word(|c| c == '[');
        text.expect("[")?;
        let code = text.word(char::is_whitespace).parse();
        let kind = match code
            .map_err(|_| text.error("a feature must begin with the number of its kind"))?
        {
            1 => Kind::LocalTree,
            2 => Kind::ActiveEdge,
            other => {
                *self.unsupported.entry(other).or_default() += 1;
                return Ok(());
            }
        };
        // Old models have no grandparenting, and do not say so.
        let ancestors = if text.eat("(") {
            ancestor_count(&mut text)?
        } else {
            0
        };
        let labels = self.read_labels(&mut text)?;
        if labels.len().saturating_sub(2) < ancestors || labels.len() < 2 {
            return Err(text.error("this feature has too few labels"));
        }
        let weight = text
            .word(char::is_whitespace)
            .replace(['d', 'D'], "e")
            .parse()
            .ok()
            .and_then(Score::new);
        let weight = weight.ok_or_else(|| text.error("expected a weight after `]`"))?;
        self.chains
            .extend((1..=ancestors).map(|length| Ancestors::from_slice(&labels[..length])));
        // Words that differ only in case become one feature.
        let sum = self
            .weights
            .entry(Feature {
                kind,
                ancestors,
                labels,
            })
            .or_default();
        *sum = *sum + weight;
        Ok(())
    }

    fn read_labels(&mut self, text: &mut Scanner) -> Result<SmallVec<[Label; 8]>, SyntaxError> {
        let mut labels = SmallVec::new();
        while !text.eat("]") {
            if text.is_at_end() {
                return Err(text.expected("`]`"));
            }
            let name = match text.string()? {
                Some(word) => word_key(&word),
                None => fold(
                    text.word(|c| c.is_whitespace() || c == ']')
                        .trim_matches('|'),
                )
                .into(),
            };
            let next = Label(self.labels.len() as u32);
            labels.push(*self.labels.entry(name.into()).or_insert(next));
        }
        Ok(labels)
    }

    /// The label of a rule, a type or an entry, whose name is folded.
    pub(super) fn label(&self, name: &str) -> Label {
        self.labels.get(name).copied().unwrap_or(Label::UNKNOWN)
    }

    pub(super) fn word(&self, word: &str) -> Label {
        self.label(&word_key(word))
    }

    /// The ancestors of a tree's top node.
    pub(super) fn above_top(&self) -> Ancestors {
        self.below(&[], self.label("^"))
    }

    /// The ancestors of a node's daughters, without those that no feature below can see. The fewer
    /// are kept, the more subtrees share their scores.
    pub(super) fn below(&self, ancestors: &[Label], node: Label) -> Ancestors {
        let mut chain = Ancestors::from_iter(ancestors.iter().copied().chain([node]));
        while !chain.is_empty() && !self.chains.contains(&chain) {
            chain.remove(0);
        }
        chain
    }

    pub(super) fn names_entries(&self) -> bool {
        self.names_entries
    }

    /// A hash of the model's text.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// The weights of all features of one node. `ancestors` go from the top down.
    pub(super) fn score(&self, ancestors: &[Label], node: Label, daughters: &[Label]) -> Score {
        let mut score = Score::default();
        for count in 0..=ancestors.len() {
            let weight = |kind, daughters: &[Label]| {
                let labels = ancestors[ancestors.len() - count..]
                    .iter()
                    .chain([&node])
                    .chain(daughters)
                    .copied()
                    .collect();
                self.weights
                    .get(&Feature {
                        kind,
                        ancestors: count,
                        labels,
                    })
                    .copied()
                    .unwrap_or_default()
            };
            score = score + weight(Kind::LocalTree, daughters);
            if daughters.len() > 1 {
                score = daughters
                    .chunks(1)
                    .fold(score, |sum, one| sum + weight(Kind::ActiveEdge, one));
            }
        }
        score
    }

    /// Names the kinds of features that the model has and that scores leave out.
    pub(crate) fn warning(&self) -> Option<String> {
        let describe = |(code, count): (&u32, &usize)| {
            let name = match code {
                3 | 4 => "lexicalised trees",
                5 => "constituent weights",
                10 | 11 => "n-grams",
                _ => "features",
            };
            format!("{count} {name} of kind {code}")
        };
        let kinds: Vec<_> = self.unsupported.iter().map(describe).collect();
        (!kinds.is_empty()).then(|| format!("the ranking model has features that are not supported, and that scores leave out: {}", kinds.join(", ")))
    }
}

fn ancestor_count(text: &mut Scanner) -> Result<usize, SyntaxError> {
    let count = text
        .word(|c| !c.is_ascii_digit())
        .parse()
        .ok()
        .filter(|&count| count <= MAX_ANCESTORS);
    let count = count.ok_or_else(|| {
        text.error(format!(
            "the number of ancestors must be from 0 to {MAX_ANCESTORS}"
        ))
    })?;
    text.expect(")")?;
    Ok(count)
}

fn word_key(word: &str) -> String {
    format!("\"{}", fold(word))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn model(features: &str) -> Result<Model, ModelError> {
        let text = format!(
            ";; a model\n:begin :model 1.\n:begin :features 9.\n{features}\n:end :features.\n:end :model."
        );
        Model::parse(&text, Path::new("m.mem"))
    }

    #[test]
    fn a_node_sums_its_features_at_every_depth() {
        let model = model(
            "(0) [1 (0) vp v np] 1 {1 1 1 1} [0 1]\n(1) [1 (1) s vp v np] 10\n(2) [1 (2) ^ S vp v np] 1.0e2
             (3) [2 (0) vp np] 1000\n(4) [1 (1) np vp v np] 10000\n[1 v \"Sa]w\"] -0.5",
        );
        let model = model.unwrap();
        let [s, vp, v, np] = ["s", "vp", "v", "np"].map(|name| model.label(name));
        assert_eq!(
            model.score(&[model.label("^"), s], vp, &[v, np]).value(),
            1111.0
        );
        assert_eq!(
            model.score(&[model.label("^"), s, s], vp, &[v, np]).value(),
            1011.0
        );
        assert_eq!(model.score(&[], v, &[model.word("sa]W")]).value(), -0.5);
        assert_eq!(model.warning(), None);
    }

    #[test]
    fn other_kinds_of_features_are_named() {
        let warning = model("(0) [5 (2 0) a b 1] 1\n(1) [11 (1 1) a] 1\n(2) [11 (1 1) b] 1")
            .unwrap()
            .warning()
            .unwrap();
        assert!(
            warning.ends_with("1 constituent weights of kind 5, 2 n-grams of kind 11"),
            "{warning}"
        );
    }

    #[test]
    fn damage_is_reported_at_its_line() {
        let error = |features| model(features).unwrap_err().to_string();
        assert!(error("(0) [1 (0) a b] nan").ends_with("line 4: expected a weight after `]`"));
        assert!(error("(0) [1 (9) a b] 1").ends_with("too few labels"));
        assert!(matches!(
            Model::parse(":begin :features 1.\n", Path::new("m")),
            Err(ModelError::Malformed { .. })
        ));
        assert!(matches!(
            Model::parse("a := b.", Path::new("m")),
            Err(ModelError::NotAModel(_))
        ));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn any_line_is_read_or_refused_at_its_place(line in r#"(\[[12] )?[\[\]()"\\ 12aé.^-]{0,20}"#) {
            let is_placed = matches!(model(&line), Ok(_) | Err(ModelError::Malformed { line: 4, .. }));
            prop_assert!(is_placed);
        }
    }
}
