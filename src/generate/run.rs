//! The work on one MRS: its passes, and the last check.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::{GeneratorEdge, Source};
use super::forest::Forest;
use super::goal::Goal;
use super::triggers::Licence;
use super::unpack::{Derivation, Unpacker};
use super::words::Word;
use super::{EmptyWords, GenerateError, Generator, Realisation};
use crate::grammar::{InstanceId, Root};
use crate::mrs::Fit;
use crate::parse::{Budget, EdgeId, ParseError, Resource, unifies};
use crate::tfs::{Strings, Tfs, Unifier};

/// Looking for the empty word that a failed input lacks may take this many more edges.
const EDGES_TO_EXPLAIN: usize = 5000;

/// The passes that guess at empty words may take this many more edges between them.
pub(super) const EDGES_TO_GUESS: usize = 20_000;

/// Unpacking may take this many steps for each edge that the limit allows. Derivations that
/// share their structures and all fail the last check would meet no other limit but time.
const STEPS_PER_EDGE: usize = 50;

/// With more untriggered words than this, some are sure to fit anywhere, and their combinations
/// would bury the sentences. Each sentence then gets as few of them as will do.
const FEW_UNTRIGGERED: usize = 12;
/// The allowance of untriggered words where they are not rationed.
const ANY: u32 = u32::MAX;

/// So many of the structures that fail the last check are kept, to explain a failure.
const REJECTED_KEPT: usize = 256;

/// Filling the chart leaves one part in so many of the time, for unpacking what it has found.
const PARTS_OF_TIME: u32 = 8;

pub(super) struct Run<'a, 'g> {
    pub(super) generator: &'a Generator<'g>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) words: &'a [Word],
    pub(super) forest: Forest<'a, 'g>,
    pub(super) strings: &'a mut Strings,
    pub(super) budget: Budget,
    pub(super) results: Vec<Realisation>,
    /// The weakest licence of a word in the chart, once it has words.
    pub(super) admitted: Option<Licence>,
    /// Whole structures that failed the last check, and whether a root accepts each.
    pub(super) rejected: Vec<(Tfs, bool)>,
}

impl Run<'_, '_> {
    /// Leaves the sentences in `results`, where some may be even after an error.
    pub(super) fn realise(&mut self) -> Result<(), GenerateError> {
        let (first, last) = match self.generator.options.empty_words {
            EmptyWords::Triggered => (Licence::Triggered, Licence::Triggered),
            EmptyWords::All => (Licence::Dormant, Licence::Dormant),
            _ if self.is_rationed(Licence::Unnamed) => (Licence::Triggered, Licence::Dormant),
            EmptyWords::AsNeeded => (Licence::Unnamed, Licence::Dormant),
        };
        self.pass(first)?;
        let is_finished = self.guess(last)?;
        match (self.results.is_empty(), is_finished) {
            (true, true) => Err(self.explain(last)),
            (true, false) => Err(self.cause()),
            (false, true) => Ok(()),
            (false, false) => Err(GenerateError::Unfinished),
        }
    }

    /// Admits weaker words, down to `last`, until a sentence comes out. Says whether that ended
    /// within [`EDGES_TO_GUESS`]; a limit of the user's is an error.
    fn guess(&mut self, last: Licence) -> Result<bool, ParseError> {
        let limit = self.budget.limits.edges;
        let bound = limit.min(self.forest.edges.len() + EDGES_TO_GUESS);
        self.budget.limits.edges = bound;
        let mut outcome = Ok(());
        for licence in [Licence::Unnamed, Licence::Dormant] {
            let is_due = self.admitted < Some(licence) && licence <= last;
            if is_due && outcome.is_ok() && !self.is_done() {
                outcome = self.pass(licence);
            }
        }
        self.budget.limits.edges = limit;
        match outcome {
            Err(ParseError::Exhausted {
                limit: Resource::Edges(_),
                ..
            }) if bound < limit => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }

    fn is_done(&self) -> bool {
        self.results
            .iter()
            .any(|result| result.fit == Fit::Subsumed)
    }

    fn is_rationed(&self, weakest: Licence) -> bool {
        let is_untriggered =
            |word: &&Word| word.licence > Some(Licence::Triggered) && word.licence <= Some(weakest);
        self.generator.options.empty_words != EmptyWords::All
            && self.words.iter().filter(is_untriggered).count() > FEW_UNTRIGGERED
    }

    /// Adds the words down to a licence, and unpacks the chart. One that is full is unpacked too.
    fn pass(&mut self, weakest: Licence) -> Result<(), ParseError> {
        let (earlier, before) = (self.admitted.replace(weakest), self.forest.edges.len());
        for (number, word) in self.words.iter().enumerate() {
            if word.licence <= Some(weakest) && (earlier.is_none() || word.licence > earlier) {
                self.forest.add_word(number, word);
            }
        }
        if self.forest.edges.len() == before {
            return Ok(());
        }
        let mut allowance = if self.is_rationed(weakest) { 1 } else { ANY };
        loop {
            let filled = self.fill(allowance);
            if let Ok(())
            | Err(ParseError::Exhausted {
                limit: Resource::Edges(_) | Resource::Operations(_) | Resource::Time(_),
                ..
            }) = filled
            {
                self.unpack()?;
            }
            if filled.is_err() || self.is_done() || allowance == ANY {
                return filled;
            }
            allowance = match self.forest.is_held_back() {
                true => allowance + 1,
                false => ANY,
            };
        }
    }

    fn fill(&mut self, allowance: u32) -> Result<(), ParseError> {
        let (mut budget, time) = (self.budget.clone(), self.budget.limits.time);
        budget.limits.time -= time / PARTS_OF_TIME;
        match self.forest.fill(allowance, &budget) {
            Err(ParseError::Exhausted {
                limit: Resource::Time(_),
                ..
            }) => Err(Resource::Time(time).into()),
            outcome => outcome,
        }
    }

    pub(super) fn tops(&mut self) -> Vec<EdgeId> {
        let (edges, spanning) = (&self.forest.edges, self.forest.spanning());
        let is_top = |sign: &Tfs, unifier: &mut Unifier| {
            self.goal.may_have_index(sign) && self.generator.root_for(sign, unifier).is_some()
        };
        let mut tops = Vec::from_iter(
            spanning.filter(|edge| is_top(&edges[edge.index()].tfs, self.forest.unifier)),
        );
        tops.sort_unstable();
        tops
    }

    /// Sentences that are only compatible with the input are kept until one is subsumed by it.
    fn unpack(&mut self) -> Result<(), ParseError> {
        let (generator, tops) = (self.generator, self.tops());
        let (edges, unifier) = (&self.forest.edges, &mut *self.forest.unifier);
        let mut unpacker =
            Unpacker::new(generator, edges, self.words, &tops, self.forest.allowance);
        let (mut seen, mut is_exact) = (FxHashSet::default(), false);
        let mut verdicts = FxHashMap::default();
        let mut steps = 0;
        self.results.clear();
        while let Some((host, derivations)) = unpacker.step(unifier, &self.budget)? {
            steps += 1;
            self.budget.check_size(steps / STEPS_PER_EDGE, 0)?;
            let derivations = derivations
                .into_iter()
                .filter(|one| tops.binary_search(&host).is_ok() && seen.insert(one.digest));
            for derivation in derivations {
                let verdict = verdicts.entry(derivation.structure).or_insert_with(|| {
                    let root = generator.root_for(&derivation.tfs, unifier);
                    let sign = &derivation.tfs;
                    let fit =
                        (root.as_ref()).and_then(|_| self.goal.fit(sign, self.strings, is_exact));
                    if fit.is_none() && self.rejected.len() < REJECTED_KEPT {
                        self.rejected.push((sign.clone(), root.is_some()));
                    }
                    root.zip(fit)
                });
                let Some((root, fit)) = verdict
                    .clone()
                    .filter(|(_, fit)| !is_exact || *fit == Fit::Subsumed)
                else {
                    continue;
                };
                self.budget.check_size(self.results.len() + 1, 0)?;
                if fit == Fit::Subsumed && !std::mem::replace(&mut is_exact, true) {
                    self.results.clear();
                }
                self.results.push(Realisation {
                    surface: derivation.surface(generator.grammar, unifier, self.strings)?,
                    untriggered: generator.names(entries_beyond(
                        Licence::Unnamed,
                        &derivation,
                        edges,
                        self.words,
                    )),
                    fit,
                    root,
                    derivation,
                });
            }
            if is_exact
                && generator
                    .options
                    .results
                    .is_some_and(|wanted| self.results.len() >= wanted)
            {
                break;
            }
        }
        Ok(())
    }

    /// The empty words that would have given a sentence, or else the cause.
    fn explain(&mut self, admitted: Licence) -> GenerateError {
        let cause = self.cause();
        let edges = self.forest.edges.len();
        self.budget.limits.edges = self.budget.limits.edges.min(edges + EDGES_TO_EXPLAIN);
        // A limit that this trial reaches is no news to the user, who did not ask for it.
        let _ = self.pass(Licence::Refused);
        let found = std::mem::take(&mut self.results).into_iter().next();
        let needed = found.map(|found| {
            entries_beyond(admitted, &found.derivation, &self.forest.edges, self.words)
        });
        self.forest.edges.truncate(edges);
        needed.map_or(cause, |entries| {
            GenerateError::Untriggered(self.generator.names(entries))
        })
    }
}

/// The empty words in a derivation whose licence is weaker than `licence`.
fn entries_beyond(
    licence: Licence,
    derivation: &Derivation,
    edges: &[GeneratorEdge],
    words: &[Word],
) -> Vec<InstanceId> {
    let leaves = derivation
        .frontier(|node| node.daughters.is_empty())
        .into_iter();
    let beyond = leaves.filter_map(|leaf| match edges[leaf.edge.index()].source {
        Source::Entry(entry, word) if words[word].licence > Some(licence) => Some(entry),
        _ => None,
    });
    beyond.collect()
}

impl Generator<'_> {
    pub(super) fn roots(&self) -> &[Root] {
        (self.options.roots.as_deref()).unwrap_or(self.grammar.generation_roots())
    }

    /// The name of the first root that accepts `sign`; no name if the grammar has no roots.
    fn root_for(&self, sign: &Tfs, unifier: &mut Unifier) -> Option<Option<Box<str>>> {
        let roots = self.roots();
        let accepting = (roots.iter()).find(|root| unifies(&root.tfs, sign, unifier) == Ok(true));
        (accepting.is_some() || roots.is_empty()).then(|| accepting.map(|root| root.name.clone()))
    }

    pub(super) fn names(&self, entries: impl IntoIterator<Item = InstanceId>) -> Vec<String> {
        entries
            .into_iter()
            .map(|entry| self.grammar.instance(entry).name.to_string())
            .collect()
    }
}
