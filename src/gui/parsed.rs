//! A parsed sentence, and derivations by name, which find their edges again in a later parse.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::look::{counted, sentence_case};
use crate::explain::Operand;
use crate::grammar::Grammar;
use crate::input::Token;
use crate::parse::{Chart, EdgeId, Model, Parse, ParseError, ParseOptions, Parser, State, Tree};
use crate::source::{Cancel, fold};
use crate::tfs::Strings;

/// So many readings are searched for one that holds a given edge.
const READINGS_SEARCHED: u64 = 100;

pub(crate) struct Parsed {
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) sentence: String,
    pub(crate) parse: Parse,
    pub(crate) strings: Arc<Strings>,
    pub(crate) readings: u64,
    /// For each edge, whether some reading has it.
    pub(crate) used: Vec<bool>,
    /// The word between each vertex and the next.
    pub(crate) words: Vec<String>,
    /// The reading that was shown when the sentence last had one, under an earlier revision.
    pub(crate) earlier: Option<Arc<Derivation>>,
    by_span: FxHashMap<Range<usize>, Vec<EdgeId>>,
}

/// A tree as names and spans.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Derivation {
    /// Such as "head-complement 2–5".
    pub(crate) title: String,
    /// Of its rule or entry.
    pub(crate) name: String,
    /// Edges can be alike in all this and differ in their tokens: which of those it is.
    twin: usize,
    span: Range<usize>,
    daughters: Vec<Derivation>,
}

impl Parsed {
    pub(crate) fn new(
        grammar: Arc<Grammar>,
        sentence: String,
        model: Option<Arc<Model>>,
        cancel: &Cancel,
    ) -> Self {
        let parse = Parser::new(
            &grammar,
            ParseOptions {
                inspect: true,
                model,
                ..ParseOptions::default()
            },
        )
        .parse(sentence.as_str(), cancel);
        Self::of(grammar, sentence, parse)
    }

    pub(crate) fn of(grammar: Arc<Grammar>, sentence: String, parse: Parse) -> Self {
        let chart = &parse.chart;
        let mut by_span: FxHashMap<_, Vec<_>> = FxHashMap::default();
        chart.ids().for_each(|id| {
            by_span
                .entry(chart.edge(id).start..chart.edge(id).end)
                .or_default()
                .push(id)
        });
        let letters = Vec::from_iter(sentence.chars());
        Self {
            strings: Arc::new(chart.strings.clone()),
            readings: parse.readings.count(),
            used: parse.readings.used_edges(chart),
            words: (0..chart.length)
                .map(|vertex| word_at(vertex, &chart.tokens, &letters))
                .collect(),
            earlier: None,
            by_span,
            grammar,
            sentence,
            parse,
        }
    }

    pub(crate) fn chart(&self) -> &Chart {
        &self.parse.chart
    }

    pub(crate) fn span(&self, edge: EdgeId) -> Range<usize> {
        self.chart().edge(edge).start..self.chart().edge(edge).end
    }

    pub(crate) fn name(&self, edge: EdgeId) -> &str {
        self.chart().edge(edge).name(&self.grammar)
    }

    pub(crate) fn title(&self, edge: EdgeId) -> String {
        let span = self.span(edge);
        format!("{} {}–{}", self.name(edge), span.start, span.end)
    }

    pub(crate) fn text(&self, span: Range<usize>) -> String {
        self.words.get(span).unwrap_or_default().join(" ")
    }

    /// The edge that stands for this one in phrases.
    pub(crate) fn host(&self, edge: EdgeId) -> EdgeId {
        match self.chart().edge(edge).state {
            State::Packed(host) => host,
            _ => edge,
        }
    }

    /// Whether `mother` was built from `daughter`, or from the edge that it is packed into.
    pub(crate) fn is_daughter(&self, daughter: EdgeId, mother: EdgeId) -> bool {
        let mother = self.chart().edge(mother);
        mother.daughters().contains(&if mother.lexical {
            daughter
        } else {
            self.host(daughter)
        })
    }

    /// What became of an edge, as the end of a sentence about it.
    pub(crate) fn fate(&self, edge: EdgeId) -> String {
        match &self.chart().edge(edge).state {
            State::Packed(host) => format!("packed into {}", self.title(*host)),
            _ if self.used[edge.index()] => "in a reading".to_owned(),
            State::Live => "in no reading".to_owned(),
            State::Pending(rules) => {
                let names: Vec<_> = rules
                    .iter()
                    .map(|&rule| &*self.grammar.rule(rule).name)
                    .collect();
                format!("lacks an affix: {}", names.join(" or "))
            }
            State::Filtered(rule) => format!("removed by {rule}"),
            State::Unsupported(_) => "removed by a chart dependency".to_owned(),
        }
    }

    /// Such as "2 readings", or the reason why there is no answer.
    pub(crate) fn outcome(&self) -> String {
        match (&self.parse.error, self.readings) {
            (Some(ParseError::Cancelled), _) => "The parse was stopped".to_owned(),
            (None | Some(ParseError::UnknownWords(_)), 0) => "No reading".to_owned(),
            (Some(_), _) => "The parse could not be finished".to_owned(),
            (None, readings) => counted(readings as usize, "reading"),
        }
    }

    /// What went wrong, as a sentence.
    pub(crate) fn complaint(&self) -> Option<String> {
        let text = match self.parse.error.as_ref()? {
            ParseError::Cancelled => "the chart holds what was built until then".to_owned(),
            error => error.to_string(),
        };
        Some(without_flag(text))
    }

    /// The edges of this name and span that could have been built from `daughters`.
    fn twins<'a>(
        &'a self,
        title: &'a str,
        span: &Range<usize>,
        daughters: &'a [Tree],
    ) -> impl Iterator<Item = EdgeId> + use<'a> {
        let alike = self.by_span.get(span).into_iter().flatten().copied();
        alike.filter(move |&edge| {
            self.chart().edge(edge).daughters().len() == daughters.len()
                && daughters
                    .iter()
                    .all(|daughter| self.is_daughter(daughter.edge, edge))
                && self.title(edge) == title
        })
    }

    pub(crate) fn derivation(&self, tree: &Tree) -> Derivation {
        let (title, span) = (self.title(tree.edge), self.span(tree.edge));
        let twin = self
            .twins(&title, &span, &tree.daughters)
            .position(|edge| edge == tree.edge)
            .unwrap_or(0);
        let daughters = tree
            .daughters
            .iter()
            .map(|daughter| self.derivation(daughter))
            .collect();
        Derivation {
            title,
            name: self.name(tree.edge).to_owned(),
            twin,
            span,
            daughters,
        }
    }

    /// The tree of this chart that has the derivation's names and spans.
    pub(crate) fn find(&self, derivation: &Derivation) -> Option<Tree> {
        self.rebuild(derivation).ok()
    }

    /// That tree, or else the first of its nodes that this chart lacks, with that one's daughters.
    pub(crate) fn rebuild<'d>(
        &self,
        derivation: &'d Derivation,
    ) -> Result<Tree, (&'d Derivation, Vec<Tree>)> {
        let daughters: Vec<_> = (derivation.daughters.iter())
            .map(|daughter| self.rebuild(daughter))
            .collect::<Result<_, _>>()?;
        let twins = self.twins(&derivation.title, &derivation.span, &daughters);
        match twins.take(derivation.twin + 1).last() {
            Some(edge) => Ok(Tree::new(edge, daughters)),
            None => Err((derivation, daughters)),
        }
    }

    /// The first reading with a node that is `wanted`, by its number.
    pub(crate) fn reading_with(&self, wanted: impl Fn(&Tree) -> bool) -> Option<(u64, Tree)> {
        let mut readings = (0..READINGS_SEARCHED)
            .map_while(|number| Some((number, self.parse.reading(number)?.tree)));
        readings.find(|(_, tree)| nodes(tree).any(&wanted))
    }

    /// The edge's tree in `context` if it is there, or else in a reading, or else its own.
    pub(crate) fn tree_of(&self, edge: EdgeId, context: Option<&Tree>) -> Tree {
        let within = |tree: &Tree| nodes(tree).find(|node| node.edge == edge).cloned();
        let in_a_reading = || {
            within(
                &self.used[edge.index()]
                    .then(|| self.reading_with(|node| node.edge == edge))??
                    .1,
            )
        };
        context
            .and_then(within)
            .or_else(in_a_reading)
            .unwrap_or_else(|| self.chart().tree(edge))
    }

    pub(crate) fn operand(&self, tree: &Tree) -> Operand {
        let mut operand = Operand::of_tree(&self.grammar, self.chart(), tree);
        operand.name = self.title(tree.edge).into();
        operand
    }
}

/// The shortest token from `vertex`. Where token mapping adds others, the one that was typed.
fn word_at(vertex: usize, tokens: &[Token], sentence: &[char]) -> String {
    let here = tokens.iter().filter(|token| token.start == vertex);
    let words = here.map(|token| {
        let letters = sentence.get(token.from as usize..token.to as usize);
        let typed = String::from_iter(letters.unwrap_or_default());
        let word = as_typed(token.form.clone(), typed.clone());
        ((token.end, word != typed), word)
    });
    let best = words.min_by_key(|(rank, _)| *rank);
    best.map(|(_, word)| word).unwrap_or_default()
}

/// A token's form with the capitals that the user typed, which token mapping may have taken away.
pub(crate) fn as_typed(form: String, typed: String) -> String {
    if fold(&form) == fold(&typed) {
        typed
    } else {
        form
    }
}

/// An error as a sentence, less the flag that would raise a limit on the command line.
pub(crate) fn without_flag(text: String) -> String {
    let flag = text
        .split_once(" (--")
        .and_then(|(before, rest)| Some(before.to_owned() + rest.split_once(')')?.1));
    sentence_case(&flag.unwrap_or(text)) + "."
}

/// A tree and all its subtrees, in preorder.
pub(crate) fn nodes(tree: &Tree) -> impl Iterator<Item = &Tree> {
    let mut stack = vec![tree];
    std::iter::from_fn(move || {
        stack
            .pop()
            .inspect(|node| stack.extend(node.daughters.iter().rev()))
    })
}

/// Whether two trees are of the same edges, whatever their scores.
pub(crate) fn same_tree(one: &Tree, other: &Tree) -> bool {
    nodes(one)
        .map(|node| node.edge)
        .eq(nodes(other).map(|node| node.edge))
}

/// A click on a token starts a span or widens it; one on a token inside the span ends it.
pub(crate) fn toggle_token(span: &mut Option<Range<usize>>, token: usize) {
    *span = match span.take() {
        Some(span) if span.contains(&token) => None,
        Some(span) => Some(span.start.min(token)..span.end.max(token + 1)),
        None => Some(token..token + 1),
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_several_tokens_the_typed_one_names_the_word() {
        let word = |forms: &[&str]| {
            let token = |form: &&str| Token {
                id: 0,
                start: 0,
                end: 1,
                form: form.to_string(),
                from: 0,
                to: 4,
                tags: Vec::new(),
            };
            let tokens = Vec::from_iter(forms.iter().map(token));
            word_at(0, &tokens, &Vec::from_iter("Papa sleeps".chars()))
        };
        assert_eq!(word(&["pa-twice", "papa"]), "Papa");
        assert_eq!(word(&["pa-twice", "father"]), "pa-twice");
    }
}
