//! The work on one MRS: its passes, the last check, and what to say when nothing comes out.

use rustc_hash::FxHashSet;

use super::chart::{GeneratorEdge, Source};
use super::coverage::Coverage;
use super::forest::Forest;
use super::goal::Goal;
use super::triggers::Licence;
use super::unpack::{Derivation, Unpacker};
use super::words::Word;
use super::{GenerateError, Generator, Realisation};
use crate::grammar::InstanceId;
use crate::mrs::Fit;
use crate::parse::{Budget, EdgeId, ParseError, Resource};
use crate::tfs::{Restrictor, Strings, Tfs, Unifier};

/// Looking for the empty word that a failed input lacks may take this many more edges.
const EDGES_TO_EXPLAIN: usize = 5000;

pub(super) struct Run<'a, 'g> {
    pub(super) generator: &'a Generator<'g>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) words: &'a [Word],
    pub(super) forest: Forest<'a, 'g>,
    pub(super) strings: &'a mut Strings,
    pub(super) budget: Budget,
    pub(super) results: Vec<Realisation>,
}

impl Run<'_, '_> {
    /// Leaves the sentences in `results`, where some may be even after an error.
    pub(super) fn realise(&mut self) -> Result<(), GenerateError> {
        let strict = self.generator.options.triggers_only;
        let mut admitted = if strict {
            Licence::Triggered
        } else {
            Licence::Unnamed
        };
        self.pass(|licence| licence <= Some(admitted))?;
        if !strict
            && self
                .results
                .iter()
                .all(|result| result.fit != Fit::Subsumed)
        {
            admitted = Licence::Dormant;
            self.pass(|licence| licence == Some(admitted))?;
        }
        if self.results.is_empty() {
            return Err(self.explain(admitted));
        }
        Ok(())
    }

    /// Adds some words to the chart, and unpacks it. One that is full is unpacked as it is.
    fn pass(&mut self, admits: impl Fn(Option<Licence>) -> bool) -> Result<(), ParseError> {
        let before = self.forest.edges.len();
        for (number, word) in self
            .words
            .iter()
            .enumerate()
            .filter(|(_, word)| admits(word.licence))
        {
            self.forest.add_word(number, word);
        }
        if self.forest.edges.len() == before {
            return Ok(());
        }
        let filled = self.forest.fill(&self.budget);
        if let Ok(())
        | Err(ParseError::Exhausted {
            limit: Resource::Edges(_),
            ..
        }) = filled
        {
            self.unpack()?;
        }
        filled
    }

    fn tops(&mut self) -> Vec<EdgeId> {
        let (edges, spanning) = (&self.forest.edges, self.forest.spanning());
        let is_top = |sign: &Tfs, unifier: &mut Unifier| {
            self.goal.may_have_index(sign) && self.generator.root_for(sign, unifier).is_some()
        };
        spanning
            .filter(|edge| is_top(&edges[edge.index()].tfs, self.forest.unifier))
            .collect()
    }

    /// Sentences that are only compatible with the input are kept until one is subsumed by it.
    fn unpack(&mut self) -> Result<(), ParseError> {
        let (generator, tops) = (self.generator, self.tops());
        let (edges, unifier) = (&self.forest.edges, &mut *self.forest.unifier);
        let mut unpacker = Unpacker::new(generator, edges, self.words, &tops);
        let (mut seen, mut is_exact) = (FxHashSet::default(), false);
        self.results.clear();
        while let Some((host, derivations)) = unpacker.step(unifier, &self.budget)? {
            let derivations = derivations
                .into_iter()
                .filter(|one| tops.contains(&host) && seen.insert(one.digest));
            for derivation in derivations {
                let Some(root) = generator.root_for(&derivation.tfs, unifier) else {
                    continue;
                };
                let Some(fit) = self.goal.fit(&derivation.tfs, self.strings, is_exact) else {
                    continue;
                };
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

    fn explain(&mut self, admitted: Licence) -> GenerateError {
        let covered = self
            .forest
            .edges
            .iter()
            .map(|edge| edge.coverage)
            .max_by_key(|coverage| coverage.len());
        let covered = covered.unwrap_or_default();
        let cause = match covered == self.goal.whole {
            true if self.tops().is_empty() => GenerateError::NoRoot,
            true => GenerateError::OtherSemantics,
            false => GenerateError::Uncovered {
                covered: self.goal.names(covered),
                missing: self.goal.names(self.goal.whole.without(covered)),
            },
        };
        let edges = self.forest.edges.len();
        self.budget.limits.edges = self.budget.limits.edges.min(edges + EDGES_TO_EXPLAIN);
        // A limit that this trial reaches is no news to the user, who did not ask for it.
        let _ = self.pass(|licence| licence > Some(admitted));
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
    /// The name of the first root that accepts `sign`; no name if the grammar has no roots.
    fn root_for(&self, sign: &Tfs, unifier: &mut Unifier) -> Option<Option<Box<str>>> {
        let roots = self
            .options
            .roots
            .as_deref()
            .unwrap_or(self.grammar.generation_roots());
        let accepting = roots.iter().find(|root| {
            let mut unification = unifier.begin();
            let (root, sign) = (unification.mount(&root.tfs), unification.mount(sign));
            unification
                .unify(root, sign)
                .and_then(|()| unification.check(sign, &Restrictor::NONE))
                .is_ok()
        });
        (accepting.is_some() || roots.is_empty()).then(|| accepting.map(|root| root.name.clone()))
    }

    fn names(&self, entries: impl IntoIterator<Item = InstanceId>) -> Vec<String> {
        entries
            .into_iter()
            .map(|entry| self.grammar.instance(entry).name.to_string())
            .collect()
    }

    /// Why neither a word nor a rule covers the `missing` relations.
    pub(super) fn explain_missing(&self, missing: Coverage, goal: &Goal) -> GenerateError {
        let suppliers = |relation| self.index.suppliers(goal, relation);
        let unsupplied = Coverage::of(
            missing
                .relations()
                .filter(|&relation| suppliers(relation).is_empty()),
        );
        let Some(first) = missing.relations().next().filter(|_| unsupplied.is_empty()) else {
            return GenerateError::Unsupplied(goal.names(unsupplied));
        };
        let (excluded, usable): (Vec<_>, Vec<_>) = suppliers(first)
            .into_iter()
            .partition(|entry| self.index.excluded.contains(entry));
        let relation = goal.names(Coverage::of([first])).concat();
        match usable.is_empty() {
            true => GenerateError::Excluded {
                relation,
                entries: self.names(excluded.into_iter().take(3)),
            },
            false => GenerateError::Unfitting {
                relation,
                entries: self.names(usable.into_iter().take(3)),
            },
        }
    }
}
