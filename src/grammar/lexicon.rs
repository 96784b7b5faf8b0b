//! The lexicon: checking every entry, and finding entries by their spelling.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::compile::Job;
use super::description::{Action, Op, build};
use super::instances::{InstanceId, Instances};
use super::typing::Typing;
use crate::config::Status;
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, fold};
use crate::tfs::{FeatureId, Node, Strings, Unifier};

/// Entries by their last word, which is the one that inflects.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Lexicon {
    /// A hash of the folded word and an entry, in order.
    #[serde(with = "super::flat")]
    index: Vec<[u32; 2]>,
    /// The strings of all spellings, and where each instance's end.
    #[serde(with = "super::flat")]
    words: Vec<u32>,
    #[serde(with = "super::flat")]
    ends: Vec<u32>,
    /// For each entry, the one in `patterns` that it is like.
    #[serde(with = "super::flat")]
    pub(super) models: Vec<u32>,
    /// One entry for each way of describing one, with the number of entries like it.
    pub(super) patterns: Vec<(InstanceId, u32)>,
    #[serde(skip)]
    checked: Checked,
}

/// The steps of a description, with each of its own strings as the place where it first occurs.
type Pattern = Vec<u32>;

/// What building each pattern showed. It holds for as long as the types and the path do.
#[derive(Debug, Default)]
struct Checked {
    orth_path: Option<Vec<FeatureId>>,
    /// `None` if the pattern fails.
    spellings: FxHashMap<Pattern, Option<Vec<Word>>>,
}

/// A word in the spelling of all entries of one pattern.
#[derive(Clone, Copy, Debug)]
enum Word {
    Same(TypeId),
    /// Whatever this step of an entry's description gives.
    At(usize),
}

impl Word {
    fn in_model(word: TypeId, model: &[Op]) -> Self {
        let at = (model.iter()).position(|op| op.action() == Action::Type(word));
        at.map_or(Self::Same(word), Self::At)
    }

    fn in_entry(self, ops: &[Op]) -> TypeId {
        match self {
            Self::Same(word) => word,
            Self::At(at) => match ops[at].action() {
                Action::Type(own) => own,
                _ => unreachable!("entries of one pattern have their strings at the same steps"),
            },
        }
    }
}

fn hash(word: &str) -> u32 {
    xxh3_64(word.as_bytes()) as u32
}

impl Lexicon {
    /// Checks all entries. Most differ from another only in strings that no type mentions
    /// (those from `own_strings` on), and so succeed or fail together.
    pub(super) fn compile(
        job: &mut Job,
        typing: &Typing,
        instances: &mut Instances,
        (strings, own_strings): (&Strings, TypeId),
    ) -> Self {
        let mut lexicon = Self::default();
        let entries: Vec<InstanceId> = instances.with_status(Status::LexEntry).collect();
        let (patterns, pattern_of) = lexicon.find_patterns(&entries, instances, own_strings);
        let orth_path = typing.system.path(&job.source.config.morphology.orth_path);
        let before = (job.with_same_types(typing))
            .map(|previous| &previous.lexicon.checked)
            .filter(|checked| checked.orth_path == orth_path);
        let models = lexicon.patterns.par_iter().zip(&patterns).with_min_len(64);
        let spellings: Vec<Option<Vec<Word>>> = models
            .map_init(
                || Unifier::new(&typing.system),
                |unifier, (&(entry, _), pattern)| {
                    if let Some(known) = before.and_then(|before| before.spellings.get(pattern)) {
                        return known.clone();
                    }
                    let model = instances.description(entry);
                    let tfs = build(unifier, model).ok()?;
                    let words = spelling(tfs.root(), orth_path.as_deref(), typing).into_iter();
                    Some(words.map(|word| Word::in_model(word, model)).collect())
                },
            )
            .collect();

        let mut unifier = Unifier::new(&typing.system);
        let mut unspelt = Vec::new();
        lexicon.models = (0..instances.all.len() as u32).collect();
        for (entry, pattern) in entries.into_iter().zip(pattern_of) {
            lexicon
                .ends
                .resize(entry.index(), lexicon.words.len() as u32);
            let Some(spelling) = &spellings[pattern] else {
                (job.diagnostics).extend(instances.reject(entry, typing, strings, &mut unifier));
                continue;
            };
            lexicon.models[entry.index()] = lexicon.patterns[pattern].0.0;
            let own = |word: &Word| word.in_entry(instances.description(entry)).0;
            lexicon.words.extend(spelling.iter().map(own));
            match lexicon.words.last().filter(|_| !spelling.is_empty()) {
                Some(&last) => {
                    let last = fold(strings.text(TypeId(last)).unwrap_or_default());
                    lexicon.index.push([hash(&last), entry.0]);
                }
                None => unspelt.push(entry),
            }
        }
        (lexicon.ends).resize(instances.all.len(), lexicon.words.len() as u32);
        lexicon.index.sort_unstable();
        (lexicon.patterns).retain(|(entry, _)| instances.all[entry.index()].sound);
        // When no entry at all has a spelling, the one mistake is in the settings.
        unspelt.truncate(if lexicon.index.is_empty() {
            1
        } else {
            usize::MAX
        });
        for entry in unspelt {
            job.diagnostics.push(no_spelling(job, instances, entry));
        }
        lexicon.checked = Checked {
            orth_path,
            spellings: patterns.into_iter().zip(spellings).collect(),
        };
        lexicon
    }

    /// Fills `patterns`. Gives the patterns themselves, and the number of each entry's.
    fn find_patterns(
        &mut self,
        entries: &[InstanceId],
        instances: &Instances,
        own_strings: TypeId,
    ) -> (Vec<Pattern>, Vec<usize>) {
        let mut known: FxHashMap<Pattern, usize> = FxHashMap::default();
        let (mut patterns, mut key) = (Vec::new(), Vec::new());
        let mut pattern_of = Vec::with_capacity(entries.len());
        for &entry in entries {
            let ops = instances.description(entry);
            key.clear();
            key.extend(ops.iter().map(|op| match op.action() {
                Action::Type(string) if string >= own_strings => {
                    let first = ops.iter().position(|other| other.word == op.word);
                    !(first.unwrap_or_default() as u32)
                }
                _ => op.word,
            }));
            let pattern = known.get(&key).copied().unwrap_or_else(|| {
                known.insert(key.clone(), self.patterns.len());
                self.patterns.push((entry, 0));
                patterns.push(key.clone());
                self.patterns.len() - 1
            });
            self.patterns[pattern].1 += 1;
            pattern_of.push(pattern);
        }
        (patterns, pattern_of)
    }

    pub(super) fn words(
        &self,
        entry: InstanceId,
    ) -> impl DoubleEndedIterator<Item = TypeId> + ExactSizeIterator {
        let start = (entry.index().checked_sub(1)).map_or(0, |before| self.ends[before]);
        let words = &self.words[start as usize..self.ends[entry.index()] as usize];
        words.iter().map(|&word| TypeId(word))
    }

    /// The entries whose last word is `word`, which is folded.
    pub(super) fn ending_in(
        &self,
        word: &str,
        strings: &Strings,
    ) -> impl Iterator<Item = InstanceId> {
        let key = hash(word);
        let from = self.index.partition_point(|&[other, _]| other < key);
        let alike = self.index[from..]
            .iter()
            .take_while(move |row| row[0] == key);
        alike.map(|row| InstanceId(row[1])).filter(move |&entry| {
            let last = self
                .words(entry)
                .next_back()
                .and_then(|last| strings.text(last));
            last.is_some_and(|last| fold(last) == word)
        })
    }
}

/// The strings at the orthography path: one, a list, or the list in a difference list.
fn spelling(entry: Node, path: Option<&[FeatureId]>, typing: &Typing) -> Vec<TypeId> {
    let (types, notation) = (&*typing.system, typing.notation);
    let Some(node) = path.and_then(|path| entry.follow(types, path)) else {
        return Vec::new();
    };
    if node.ty().is_string() {
        return vec![node.ty()];
    }
    let inner = notation.list.and_then(|list| node.get(types, list));
    let words = notation
        .elements(inner.unwrap_or(node), types)
        .map(Node::ty);
    words.take_while(|word| word.is_string()).collect()
}

/// The string that `ops` has where `model`, which has the same pattern, has `word`.
pub(super) fn counterpart(word: TypeId, model: &[Op], ops: &[Op]) -> TypeId {
    Word::in_model(word, model).in_entry(ops)
}

fn no_spelling(job: &Job, instances: &Instances, entry: InstanceId) -> Diagnostic {
    let (entry, config) = (&instances.all[entry.index()], &job.source.config.morphology);
    let (name, path) = (&entry.name, config.orth_path.join("."));
    let message = format!("`{name}` has no spelling at {path}, so no word can find it");
    let diagnostic = Diagnostic::warning(Code::NoSpelling, message).at(entry.definition.name_span);
    let diagnostic = diagnostic.note(format!("give it one, such as `{path} < \"{name}\" >`"));
    match config.orth_path_span {
        Some(span) => diagnostic.note_at("the path is set here", span),
        None => diagnostic,
    }
}
