//! The sentences for one meaning, and the structures of their edges.

use std::sync::Arc;

use crate::explain::Operand;
use crate::generate::{GenerateOptions, Generation, Generator};
use crate::grammar::Grammar;
use crate::gui::parsed::{Parsed, nodes, without_flag};
use crate::gui::selection::Selection;
use crate::gui::sentence::ShownTree;
use crate::gui::structure::Structure;
use crate::gui::work::Same;
use crate::mrs::Mrs;
use crate::parse::{EdgeId, Parse, ParseError, Signs};
use crate::source::Cancel;
use crate::tfs::Strings;

pub(super) const MOST_RESULTS: usize = 1000;

/// What to generate from.
#[derive(Clone, PartialEq)]
pub(super) enum Input {
    Tree(Same<ShownTree>),
    Text(Same<Grammar>, String),
}

pub(super) struct Generated {
    pub(super) grammar: Arc<Grammar>,
    pub(super) mrs: Mrs,
    pub(super) generation: Generation,
    /// For each result, whether it is the sentence whose meaning this is.
    pub(super) was_parsed: Vec<bool>,
    strings: Arc<Strings>,
}

/// An edge of a generated tree, or of the generator's chart.
#[derive(Clone, PartialEq)]
pub(super) enum Picked {
    Node(Same<ShownTree>, EdgeId),
    Edge(Same<Generated>, EdgeId),
}

pub(super) fn meaning(shown: &ShownTree) -> Option<Mrs> {
    let mrs = Signs::new(&shown.parsed.grammar, shown.parsed.chart()).mrs(&shown.tree);
    mrs.filter(|mrs| !mrs.rels.is_empty())
}

/// Generation restores neither capitals nor punctuation.
fn letters(text: &str) -> impl Iterator<Item = char> {
    let letters = text.chars().filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase)
}

impl Generated {
    /// Fails if the input has no MRS.
    pub(super) fn new(input: &Input, cancel: &Cancel) -> Result<Self, String> {
        let (grammar, mrs, words) = match input {
            Input::Tree(shown) => {
                let none =
                    "This sign has no relations where the grammar's settings say that its MRS is.";
                let parsed = &shown.parsed;
                let words = match shown.reading {
                    Some(_) => parsed.sentence.clone(),
                    None => parsed.text(parsed.span(shown.tree.edge)),
                };
                (&parsed.grammar, meaning(shown).ok_or(none)?, Some(words))
            }
            Input::Text(Same(grammar), text) => {
                let mrs = text.parse::<Mrs>();
                (
                    grammar,
                    mrs.map_err(|error| format!("This is not SimpleMRS: {error}."))?,
                    None,
                )
            }
        };
        let options = GenerateOptions {
            results: Some(MOST_RESULTS),
            ..GenerateOptions::default()
        };
        let generation = Generator::new(grammar, options).generate(&mrs, cancel);
        let is_same =
            |surface| (words.as_deref()).is_some_and(|own| letters(own).eq(letters(surface)));
        Ok(Self {
            grammar: grammar.clone(),
            was_parsed: Vec::from_iter(generation.results.iter().map(|own| is_same(&own.surface))),
            strings: Arc::new(generation.chart.strings.clone()),
            mrs,
            generation,
        })
    }

    pub(super) fn was_stopped(&self) -> bool {
        self.generation.error == Some(ParseError::Cancelled.into())
    }

    /// Why there are no sentences, or not all of them.
    pub(super) fn complaint(&self) -> Option<String> {
        Some(match &self.generation.error {
            _ if self.was_stopped() => {
                "The run was stopped before it had tried everything.".to_owned()
            }
            Some(error) => without_flag(error.to_string()),
            None if self.generation.results.len() < MOST_RESULTS => return None,
            None => format!("Only the first {MOST_RESULTS} trees were built."),
        })
    }

    /// The tree of a result, as if its sentence had been parsed.
    pub(super) fn tree(&self, number: usize) -> Option<Arc<ShownTree>> {
        let result = self.generation.results.get(number)?;
        let (chart, reading) = result.as_parsed(&self.generation.chart);
        let parse = Parse::of_chart(chart);
        Some(Arc::new(ShownTree {
            parsed: Arc::new(Parsed::of(
                self.grammar.clone(),
                result.surface.clone(),
                parse,
            )),
            tree: reading.tree,
            reading: None,
        }))
    }
}

impl Picked {
    /// The rule or entry that made the edge, and the edge's own structure.
    pub(super) fn structure(&self) -> Option<(Selection, Arc<Structure>)> {
        let (grammar, strings, instance, operand) = match self {
            Self::Node(shown, edge) => {
                let (parsed, grammar) = (&shown.parsed, &shown.parsed.grammar);
                let mut operand =
                    parsed.operand(nodes(&shown.tree).find(|node| node.edge == *edge)?);
                // The parser's way of rebuilding a phrase would lose the input's constraints.
                operand.tfs = parsed.chart().edge(*edge).tfs.clone();
                operand.name = format!("generated {}", operand.name).into();
                (
                    grammar,
                    &parsed.strings,
                    parsed.chart().edge(*edge).instance(grammar),
                    operand,
                )
            }
            Self::Edge(generated, id) => {
                let (grammar, edge) = (&generated.grammar, generated.generation.chart.edge(*id));
                let name = format!("generated {} #{}", edge.name(grammar), id.index());
                (
                    grammar,
                    &generated.strings,
                    edge.instance(grammar),
                    Operand::given(&name, &edge.tfs),
                )
            }
        };
        let structure = Arc::new(Structure::new(operand, grammar, strings));
        Some((Selection::of_instance(grammar, instance), structure))
    }
}
