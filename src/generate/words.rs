//! The words from which an input may be realised.

use super::Generator;
use super::coverage::Coverage;
use super::goal::Goal;
use super::index::{contributions, named_instances};
use super::triggers::Licence;
use crate::grammar::InstanceId;
use crate::hierarchy::TypeId;
use crate::mrs::{Cursor, Predication};
use crate::tfs::{FeatureId, Strings, Tfs, Unifier};

/// A lexical entry, laid over some relations of the input.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub(super) entry: InstanceId,
    pub(super) coverage: Coverage,
    /// Only for an empty word.
    pub(super) licence: Option<Licence>,
    /// With the input's variables, for the chart.
    pub(super) laid: Tfs,
    /// It has one relation, and leaves its predicate or its constant open.
    pub(super) is_vague: bool,
    /// Only for a generic entry.
    pub(super) unknown: Option<Unknown>,
}

/// What the input adds to a generic entry.
#[derive(Clone, Debug)]
pub(super) struct Unknown {
    /// The entry with its constant or its predicate.
    pub(super) tfs: Tfs,
    pub(super) stem: String,
    /// The predicate was made from an inflected form, so affixes leave it as it is.
    pub(super) is_inflected: bool,
}

pub(super) struct Lookup<'a, 'g> {
    pub(super) generator: &'a Generator<'g>,
    pub(super) goal: &'a Goal<'a>,
    pub(super) unifier: &'a mut Unifier<'g>,
    pub(super) strings: &'a mut Strings,
}

impl Lookup<'_, '_> {
    /// Native entries; vague and generic ones for the relations that those leave; and empty words.
    pub(super) fn words(&mut self) -> Vec<Word> {
        let mut words = Vec::new();
        let index = &self.generator.index;
        for entry in index.candidates(self.goal) {
            if let Some(tfs) = self
                .generator
                .grammar
                .structure_with(entry, self.unifier)
                .filter(|_| !index.excluded.contains(&entry))
            {
                words.extend(self.lay(entry, tfs));
            }
        }
        let definite = words.iter().filter(|word| !word.is_vague);
        let known = definite.fold(Coverage::default(), |all, word| all.union(word.coverage));
        words.retain(|word| !word.is_vague || !known.includes(word.coverage));
        for relation in self
            .goal
            .whole
            .relations()
            .filter(|&relation| !known.contains(relation))
        {
            words.extend(self.generic_words(relation));
        }
        for (entry, licence, constraint) in
            self.generator
                .triggers
                .select(self.generator.grammar, self.goal, self.unifier)
        {
            words.extend(self.empty_word(entry, licence, constraint));
        }
        words
    }

    fn lay(&mut self, entry: InstanceId, tfs: &Tfs) -> std::vec::IntoIter<Word> {
        let (grammar, restrictor) = (self.generator.grammar, &self.generator.restrictor);
        let geometry = &grammar.pipeline().extractor.geometry;
        let own = contributions(tfs, &geometry.entry_rels, geometry, grammar.types());
        let word = |(coverage, laid): (Coverage, Tfs)| {
            let is_vague = own.len() == 1
                && coverage
                    .relations()
                    .all(|relation| self.goal.is_vague(own[0], relation));
            Word {
                entry,
                coverage,
                licence: None,
                laid,
                is_vague,
                unknown: None,
            }
        };
        let instances = self
            .goal
            .instances(tfs, &geometry.entry_rels, restrictor, self.unifier);
        Vec::from_iter(instances.into_iter().map(word)).into_iter()
    }

    fn empty_word(
        &mut self,
        entry: InstanceId,
        licence: Licence,
        constraint: Option<Tfs>,
    ) -> Option<Word> {
        let mut laid = self.generator.empty_words.get(&entry)?.clone();
        if let Some(constraint) = constraint.filter(|constraint| constraint.ty() != TypeId::TOP) {
            laid = self.unifier.unify(&laid, &constraint).ok()?;
        }
        Some(Word {
            entry,
            coverage: Coverage::default(),
            licence: Some(licence),
            laid,
            is_vague: false,
            unknown: None,
        })
    }

    fn generic_words(&mut self, number: usize) -> Vec<Word> {
        let relation = &self.goal.subject.mrs.rels[number];
        let mut words = Vec::new();
        for (entry, filling) in self.generic_entries(relation) {
            let Some(tfs) = self.generator.grammar.structure_with(entry, self.unifier) else {
                continue;
            };
            let geometry = &self.generator.grammar.pipeline().extractor.geometry;
            let value = Tfs::of_type(self.strings.intern(&filling.value));
            let members = geometry.lists.paths(
                Cursor::new(tfs.root(), self.generator.grammar.types()),
                &geometry.entry_rels,
            );
            for path in members
                .iter()
                .map(|member| [&member[..], &filling.path].concat())
            {
                let has_room = tfs
                    .root()
                    .follow(self.generator.grammar.types(), &path)
                    .is_some();
                let Some(tfs) = has_room
                    .then(|| self.unifier.unify_at(tfs, &path, &value).ok())
                    .flatten()
                else {
                    continue;
                };
                let laid = self
                    .lay(entry, &tfs)
                    .filter(|word| word.coverage.contains(number));
                let unknown = Some(Unknown {
                    tfs,
                    stem: filling.stem.clone(),
                    is_inflected: filling.is_inflected,
                });
                words.extend(laid.map(|word| Word {
                    unknown: unknown.clone(),
                    ..word
                }));
            }
        }
        words
    }

    /// The generic entries for a relation's constant or, if it has none, for its predicate.
    fn generic_entries(&self, relation: &Predication) -> Vec<(InstanceId, Filling)> {
        let config = &self.generator.grammar.config().generation;
        let (names, filling) = match relation.constants().next() {
            Some((role, text)) => {
                let filling = self
                    .generator
                    .grammar
                    .types()
                    .path(&[role])
                    .map(|path| Filling {
                        path,
                        value: text.to_owned(),
                        stem: text.to_owned(),
                        is_inflected: false,
                    });
                (config.generic_entries.clone(), filling)
            }
            None => {
                let name = relation.predicate.normal();
                let Some((stem, part_of_speech, is_inflected)) = word_in(&name) else {
                    return Vec::new();
                };
                let fitting = config
                    .generic_entries_by_pos
                    .iter()
                    .filter(|(_, own)| own == part_of_speech);
                let path = self
                    .generator
                    .grammar
                    .pipeline()
                    .extractor
                    .geometry
                    .predicate
                    .clone();
                let filling = path.map(|path| Filling {
                    path,
                    value: format!("{name}_rel"),
                    stem,
                    is_inflected,
                });
                (fitting.map(|(named, _)| named.clone()).collect(), filling)
            }
        };
        let mut entries = Vec::from_iter(
            &named_instances(self.generator.grammar, &names) - &self.generator.index.excluded,
        );
        entries.sort_unstable();
        entries
            .into_iter()
            .filter_map(|entry| Some((entry, filling.clone()?)))
            .collect()
    }
}

/// A string to put into one of a generic entry's relations.
#[derive(Clone)]
struct Filling {
    path: Vec<FeatureId>,
    value: String,
    stem: String,
    is_inflected: bool,
}

/// The word in `_owl_n_1` or `_owls/nns_u_unknown`, its part of speech, and whether it is inflected.
fn word_in(predicate: &str) -> Option<(String, &str, bool)> {
    let name = predicate.strip_prefix('_')?;
    if let Some((form, tag)) = name
        .strip_suffix("_u_unknown")
        .and_then(|tagged| tagged.rsplit_once('/'))
    {
        let part_of_speech = match tag.get(..1)? {
            "j" | "r" => "a",
            "v" => "v",
            _ => "n",
        };
        return Some((form.to_owned(), part_of_speech, true));
    }
    let mut fields = name.split('_');
    Some((fields.next()?.replace('+', " "), fields.next()?, false))
}
