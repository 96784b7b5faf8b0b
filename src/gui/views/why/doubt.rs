//! What the user misses, and the search for the reason.

use crate::explain::{self, Answer, Attempt, Maker, WhyNot};
use crate::gui::parsed::Parsed;
use crate::gui::selection::Selection;
use crate::parse::{EdgeId, ParseError};
use crate::source::Cancel;
use std::ops::Range;
use std::sync::Arc;

const ATTEMPTS: usize = 5;

/// What the user misses, by name. With nothing set, it is a reading.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Doubt {
    /// A rule or a root.
    pub(super) maker: Option<Arc<str>>,
    pub(super) span: Option<Range<usize>>,
    /// The edges that should have been daughters, from left to right.
    pub(super) edges: Vec<Selection>,
}

impl Doubt {
    pub(crate) fn of_span(span: Range<usize>) -> Self {
        Self {
            span: Some(span),
            ..Self::default()
        }
    }

    pub(crate) fn of_edges(parsed: &Parsed, edges: &[EdgeId]) -> Self {
        let mut edges = edges.to_vec();
        edges.sort_by_key(|&edge| parsed.span(edge).start);
        Self {
            edges: edges
                .into_iter()
                .map(|edge| Selection::of_tree(parsed, &parsed.chart().tree(edge)))
                .collect(),
            ..Self::default()
        }
    }

    pub(crate) fn answer(&self, parsed: &Parsed, cancel: &Cancel) -> Answer {
        let grammar = &*parsed.grammar;
        // The user stopped the parse to have the machine back, and the search costs as much.
        if parsed.parse.error == Some(ParseError::Cancelled) && *self == Self::default() {
            return Answer::default();
        }
        let root = |name: &str| {
            grammar
                .roots()
                .iter()
                .position(|root| *root.name == *name)
                .map(Maker::Root)
        };
        let question = explain::Question {
            maker: self.maker.as_ref().and_then(|name| {
                grammar
                    .find_rule(name)
                    .map(Maker::Rule)
                    .or_else(|| root(name))
            }),
            span: self
                .span
                .as_ref()
                .filter(|span| span.end <= parsed.words.len())
                .map(|span| (span.start, span.end)),
            most: ATTEMPTS,
        };
        let why = WhyNot {
            grammar,
            parse: &parsed.parse,
            roots: grammar.roots(),
        };
        match self
            .edges
            .iter()
            .map(|edge| Some(edge.tree_in(parsed)?.edge))
            .collect::<Option<Vec<_>>>()
        {
            Some(edges) if edges.is_empty() => {
                let mut answer = why.ask(&question, cancel);
                if let Some(broken) = question
                    .is_open()
                    .then(|| broken_step(parsed, why))
                    .flatten()
                {
                    let is_same =
                        |one: &Attempt| (one.maker, one.span) == (broken.maker, broken.span);
                    answer.attempts.retain(|one| !is_same(one));
                    answer.attempts.insert(0, broken);
                }
                answer
            }
            Some(edges) => Answer {
                attempts: why.ask_of_edges(&edges, &question),
                ..Answer::default()
            },
            None => Answer::default(),
        }
    }

    pub(super) fn title(&self, parsed: &Parsed) -> String {
        let by = self
            .maker
            .as_ref()
            .map(|name| format!(" by {name}"))
            .unwrap_or_default();
        let names: Vec<_> = self.edges.iter().map(Selection::name).collect();
        match &self.span {
            _ if !names.is_empty() => format!("Why no edge{by} from {}?", names.join(" and ")),
            Some(span) => format!("Why no edge{by} over “{}”?", parsed.text(span.clone())),
            None if self.maker.is_some() => format!("Why no edge{by}?"),
            None => parsed.outcome(),
        }
    }
}

/// If an edit has cost the sentence its readings, the step of the old one that now clashes.
/// That needs no guess at what the author meant.
fn broken_step(parsed: &Parsed, why: WhyNot) -> Option<Attempt> {
    let earlier = parsed.earlier.as_ref().filter(|_| parsed.readings == 0)?;
    let (maker, daughters) = match parsed.rebuild(earlier) {
        Err((step, daughters)) => (Maker::Rule(why.grammar.find_rule(&step.name)?), daughters),
        Ok(whole) => (why.nearest_root(whole.edge)?, vec![whole]),
    };
    let question = explain::Question {
        maker: Some(maker),
        ..explain::Question::default()
    };
    let edges = Vec::from_iter(daughters.iter().map(|daughter| daughter.edge));
    let attempt = why.ask_of_edges(&edges, &question).pop()?;
    (!attempt.clashes.is_empty()).then_some(Attempt {
        once_succeeded: true,
        ..attempt
    })
}
