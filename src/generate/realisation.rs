//! A generated sentence, with its tree.

use std::sync::Arc;

use super::chart::{GeneratorChart, Source};
use super::unpack::Derivation;
use crate::grammar::Grammar;
use crate::input::{InputError, Item, Token};
use crate::mrs::{Cursor, Fit};
use crate::parse::{Chart, Edge, EdgeId, Origin, Reading, State, Tree, Udf};
use crate::tfs::{Failure, Restrictor, Strings, Tfs, Unifier, deeper};

#[derive(Clone, Debug)]
pub(crate) struct Realisation {
    pub(crate) surface: String,
    /// Its words that no trigger can select, and that were tried since nothing else came out.
    pub(crate) untriggered: Vec<String>,
    /// Compatible if no sentence says all that the input says.
    pub(crate) fit: Fit,
    pub(super) root: Option<Box<str>>,
    pub(super) derivation: Arc<Derivation>,
}

impl Realisation {
    /// What a reader should know of the sentence, if anything.
    pub(crate) fn remark(&self) -> Option<String> {
        let untriggered = self
            .untriggered
            .iter()
            .map(|name| format!("no trigger can select `{name}`"));
        let vaguer = (self.fit == Fit::Compatible).then(|| "says less than the input".to_owned());
        untriggered
            .chain(vaguer)
            .reduce(|all, next| format!("{all}; {next}"))
    }

    pub(crate) fn udf(&self, generated: &GeneratorChart, grammar: &Grammar) -> String {
        let (chart, reading) = &self.laid_out(generated);
        Udf::new(grammar, chart).reading(reading)
    }

    /// The sentence as if it had been parsed: a chart with its words as the tokens and with only
    /// the edges of its tree, each with its whole structure.
    pub(crate) fn as_parsed(&self, generated: &GeneratorChart) -> (Chart, Reading) {
        let (chart, reading) = self.laid_out(generated);
        let strings = generated.strings.clone();
        (Chart { strings, ..chart }, reading)
    }

    /// The edges of the generator's chart that its tree is made of.
    pub(crate) fn edges(&self) -> Vec<EdgeId> {
        let mut pending = vec![&self.derivation];
        let nodes = std::iter::from_fn(|| {
            pending
                .pop()
                .inspect(|node| pending.extend(&node.daughters))
        });
        nodes.map(|node| node.edge).collect()
    }

    fn laid_out(&self, generated: &GeneratorChart) -> (Chart, Reading) {
        let mut chart = Chart::default();
        let tree = self.derivation.lay_out(None, generated, &mut chart, 0);
        chart.length = chart.tokens.len();
        (
            chart,
            Reading {
                root: self.root.clone(),
                tree,
            },
        )
    }
}

impl Derivation {
    /// `word` is the spelling that the lexical rules above it give.
    fn lay_out(
        &self,
        word: Option<&str>,
        generated: &GeneratorChart,
        chart: &mut Chart,
        depth: u32,
    ) -> Tree {
        let (start, word) = (chart.tokens.len(), word.or(self.form.as_deref()));
        let below = |daughter: &Arc<Self>| {
            deeper(depth, |depth| {
                daughter.lay_out(word, generated, chart, depth)
            })
        };
        let daughters: Vec<Tree> = self.daughters.iter().map(below).collect();
        let origin = match generated.edge(self.edge).source {
            Source::Rule(rule) => Origin::Rule {
                rule,
                daughters: daughters.iter().map(|tree| tree.edge).collect(),
            },
            Source::Entry(entry, _) => {
                for (start, form) in (start..).zip(word.unwrap_or_default().split(' ')) {
                    let (id, end, form) = (start as u32, start + 1, form.to_owned());
                    let from = chart.tokens.last().map_or(0, |before| before.to + 1);
                    let to = from + form.chars().count() as u32;
                    chart.tokens.push(Token {
                        id,
                        start,
                        end,
                        form,
                        from,
                        to,
                        tags: Vec::new(),
                    });
                }
                Origin::Entry {
                    entry,
                    tokens: (start..chart.tokens.len()).collect(),
                }
            }
        };
        chart.edges.push(Edge {
            start,
            end: chart.tokens.len(),
            origin,
            lexical: self.history.is_lexical,
            state: State::Live,
            packed: Vec::new(),
            tfs: self.tfs.clone(),
        });
        Tree::new(EdgeId(chart.edges.len() as u32 - 1), daughters)
    }

    /// The nodes from left to right, without those below a node at which `stops` holds.
    pub(super) fn frontier(&self, stops: impl Fn(&Self) -> bool) -> Vec<&Self> {
        let (mut pending, mut frontier) = (vec![self], Vec::new());
        while let Some(node) = pending.pop() {
            match stops(node) {
                true => frontier.push(node),
                false => pending.extend(node.daughters.iter().rev().map(Arc::as_ref)),
            }
        }
        frontier
    }

    /// The words after the grammar's post-generation rules, with blanks between them.
    pub(super) fn surface(
        &self,
        grammar: &Grammar,
        unifier: &mut Unifier,
        strings: &mut Strings,
    ) -> Result<String, InputError> {
        let entries = self.frontier(|node| node.form.is_some());
        let words: Vec<&str> = entries
            .iter()
            .flat_map(|node| node.form.as_deref())
            .flat_map(str::split_whitespace)
            .collect();
        let rules = &grammar.pipeline().post_generation;
        if rules.is_empty() {
            return Ok(words.join(" "));
        }
        let item = |(start, word): (usize, &&str)| {
            let tfs = spelt_sign(word, grammar, unifier, strings);
            let tfs = tfs.map_err(|_| InputError::TokenStructure(word.to_string()))?;
            Ok(Item {
                tfs,
                start,
                end: start + 1,
            })
        };
        let items = words
            .iter()
            .enumerate()
            .map(item)
            .collect::<Result<_, _>>()?;
        let items = rules.apply(items, unifier, strings)?.items();
        let (types, lists) = (grammar.types(), grammar.pipeline().extractor.geometry.lists);
        let path = types.path(&grammar.config().morphology.orth_path);
        let values = items
            .iter()
            .filter_map(|item| Cursor::new(item.tfs.root(), types).follow(&path));
        let values = values.flat_map(|value| lists.members(Some(value)).chain([value]));
        Ok(Vec::from_iter(values.filter_map(|value| strings.text(value.ty()))).join(" "))
    }
}

/// A sign that has `word` as its orthography and says nothing else.
fn spelt_sign(
    word: &str,
    grammar: &Grammar,
    unifier: &mut Unifier,
    strings: &mut Strings,
) -> Result<Tfs, Failure> {
    let path = grammar
        .types()
        .path(&grammar.config().morphology.orth_path)
        .ok_or(Failure::Clash)?;
    let mut unification = unifier.begin();
    let (sign, word) = (
        unification.fresh(crate::hierarchy::TypeId::TOP)?,
        unification.fresh(strings.intern(word))?,
    );
    let orthography = unification.reach(sign, &path)?;
    if unification.ty(orthography) == grammar.hierarchy().string_type() {
        unification.unify(orthography, word)?;
    } else {
        let lists = grammar.pipeline().extractor.geometry.lists;
        lists.fill(
            &mut unification,
            orthography,
            &[word],
            grammar.notation().null_type,
        )?;
    }
    unification.copy(sign, &Restrictor::NONE)
}
