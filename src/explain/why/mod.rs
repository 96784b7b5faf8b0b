//! Why a sentence has no reading, or a chart no edge.
//!
//! `search` looks for the cheapest faults whose mending gives a reading, `attempt` runs
//! the best of them again on whole structures to find their sources, and `wording` says it.

mod attempt;
mod cost;
mod cover;
mod items;
mod judge;
mod rank;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod wording;
mod words;

use rustc_hash::FxHashSet;

pub(crate) use attempt::{Attempt, Obstacle};
pub(crate) use words::UnknownWord;

use crate::grammar::{Grammar, Root, RuleId};
use crate::parse::{Chart, EdgeId, Parse, State};
use crate::source::Cancel;
use crate::tfs::Unifier;
use attempt::Examiner;
use cost::{Cost, Scale};
use cover::Cover;
use search::Search;

/// The most that the faults of one reading may cost; and if nothing is that near, of any.
const BOUNDS: [Cost; 2] = [1400, 20_000];

/// A rule, or a root by its place among the roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Maker {
    Rule(RuleId),
    Root(usize),
}

/// With no rule and no span, the question is why there is no reading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Question {
    pub(crate) maker: Option<Maker>,
    pub(crate) span: Option<(usize, usize)>,
    /// The most attempts to give.
    pub(crate) most: usize,
}

impl Default for Question {
    fn default() -> Self {
        let (maker, span, most) = (None, None, 5);
        Self { maker, span, most }
    }
}

impl Question {
    pub(crate) fn is_open(&self) -> bool {
        self.maker.is_none() && self.span.is_none()
    }

    fn concerns(&self, maker: Maker) -> bool {
        self.maker.is_none_or(|own| own == maker)
    }

    fn is_around(&self, (start, end): (usize, usize)) -> bool {
        self.span.is_none_or(|own| own.0 <= start && end <= own.1)
    }

    /// Whether a fault here may be forgiven. One inside the span may be why nothing covers it.
    fn admits(&self, maker: Maker, span: (usize, usize)) -> bool {
        self.concerns(maker) && self.is_around(span)
    }

    fn matches(&self, maker: Maker, span: (usize, usize)) -> bool {
        self.concerns(maker) && self.span.is_none_or(|own| own == span)
    }
}

/// A stretch of the sentence, and what it is taken for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) span: (usize, usize),
    pub(crate) words: String,
    /// Its rule or entry; empty if there is no edge over the words.
    pub(crate) name: String,
    pub(crate) label: Option<String>,
    /// `None` if the chart has no such edge, and will have only when another fault is mended.
    pub(crate) edge: Option<EdgeId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    pub(crate) unknown_words: Vec<UnknownWord>,
    /// The fewest edges that cover the sentence.
    pub(crate) pieces: Vec<Piece>,
    /// The edges that the chart does have, of the rule and the span that were asked about.
    pub(crate) existing: Vec<EdgeId>,
    /// The nearest miss first.
    pub(crate) attempts: Vec<Attempt>,
}

/// Questions about one parse, whose options must have asked to `inspect`.
#[derive(Clone, Copy)]
pub(crate) struct WhyNot<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) parse: &'a Parse,
    /// Those that the parser had.
    pub(crate) roots: &'a [Root],
}

impl WhyNot<'_> {
    pub(crate) fn ask(&self, question: &Question, cancel: &Cancel) -> Answer {
        let chart = &self.parse.chart;
        if question.is_open() && self.parse.readings.count() > 0 || chart.length == 0 {
            return Answer::default();
        }
        let mut examiner = Examiner::new(self.grammar, self.parse, self.roots);
        let (cover, unknown_words) = (Cover::of(chart), words::unknown(self.grammar, self.parse));
        let mut attempts = match question.maker {
            Some(Maker::Rule(rule)) if self.grammar.rule(rule).spelling => {
                let maker = Maker::Rule(rule);
                let words = chart.ids().take_while(|&id| chart.edge(id).lexical);
                let words = words.filter(|&id| question.matches(maker, span_of(chart, id)));
                self.attempts_on_each(maker, words.collect(), question, &mut examiner)
            }
            Some(root @ Maker::Root(_)) if question.span.is_some() => {
                let edges = chart
                    .live()
                    .filter(|&id| question.matches(root, span_of(chart, id)));
                self.attempts_on_each(root, edges.collect(), question, &mut examiner)
            }
            _ if question.is_open() => self.attempts_past_the_chart(question, &mut examiner),
            _ => Vec::new(),
        };
        for bound in BOUNDS {
            if attempts.is_empty() && (unknown_words.is_empty() || !question.is_open()) {
                let found = Search::new(*self, &cover, question, bound).run(cancel);
                let ranked = rank::ranked(&found, *self, question).into_iter();
                let examined = ranked.filter_map(|(join, mends)| {
                    let attempt = examiner.of_join(&found.items, join)?;
                    Some(Attempt { mends, ..attempt })
                });
                attempts.extend(examined.take(question.most));
            }
        }
        Answer {
            unknown_words,
            pieces: self.pieces(&cover, attempts.first(), &mut examiner),
            existing: self.existing(question),
            attempts,
        }
    }

    fn existing(&self, question: &Question) -> Vec<EdgeId> {
        let chart = &self.parse.chart;
        let is_asked = |&id: &EdgeId| {
            let edge = chart.edge(id);
            let is_made = match question.maker {
                None => question.span.is_some(),
                Some(Maker::Rule(rule)) => edge.rule() == Some(rule),
                Some(Maker::Root(root)) => self.parse.readings.tops.iter().any(|top| {
                    let host = self.parse.readings.classes[top.class.index()].host;
                    host == id && top.root.as_ref() == Some(&self.roots[root].name)
                }),
            };
            is_made && (question.span).is_none_or(|own| own == (edge.start, edge.end))
        };
        chart.ids().filter(is_asked).collect()
    }

    /// What stops a rule or root from taking these edges, from left to right. With none
    /// named, it is each that takes so many, the nearest miss first.
    pub(crate) fn ask_of_edges(&self, edges: &[EdgeId], question: &Question) -> Vec<Attempt> {
        let mut examiner = Examiner::new(self.grammar, self.parse, self.roots);
        let operands: Vec<_> = edges.iter().map(|&edge| examiner.edge(edge).1).collect();
        let takes = |maker: &Maker| match *maker {
            Maker::Rule(rule) => self.grammar.rule(rule).daughters.len() == edges.len(),
            Maker::Root(_) => edges.len() == 1,
        };
        let roots = (0..self.roots.len()).map(Maker::Root);
        let makers = roots.chain(self.grammar.rule_ids().map(Maker::Rule));
        let mut makers: Vec<_> = makers
            .filter(|&maker| question.concerns(maker))
            .filter(takes)
            .collect();
        let scale = Scale::new(self.grammar);
        makers.sort_by_cached_key(|&maker| examiner.cost(&scale, maker, &operands));
        makers.truncate(question.most);
        makers
            .into_iter()
            .map(|maker| examiner.of_edges(maker, edges))
            .collect()
    }

    /// The root that comes nearest to accepting an edge.
    pub(crate) fn nearest_root(&self, edge: EdgeId) -> Option<Maker> {
        let mut examiner = Examiner::new(self.grammar, self.parse, self.roots);
        let (scale, sign) = (Scale::new(self.grammar), [examiner.edge(edge).1]);
        let roots = (0..self.roots.len()).map(Maker::Root);
        roots.min_by_key(|&root| examiner.cost(&scale, root, &sign))
    }

    /// A spelling rule or a root on each of some edges; first on those that await the affix.
    fn attempts_on_each(
        &self,
        maker: Maker,
        mut edges: Vec<EdgeId>,
        question: &Question,
        examiner: &mut Examiner,
    ) -> Vec<Attempt> {
        let scale = Scale::new(self.grammar);
        edges.sort_by_cached_key(|&id| {
            let is_due = match (maker, &self.parse.chart.edge(id).state) {
                (Maker::Rule(rule), State::Pending(next)) => next.contains(&rule),
                _ => false,
            };
            let operand = examiner.edge(id).1;
            (!is_due, examiner.cost(&scale, maker, &[operand]))
        });
        let best = edges.into_iter().take(question.most);
        best.map(|id| examiner.of_edges(maker, &[id])).collect()
    }

    /// What becomes of the spanning edges that a root accepts as they stand in the chart.
    fn attempts_past_the_chart(
        &self,
        question: &Question,
        examiner: &mut Examiner,
    ) -> Vec<Attempt> {
        let chart = &self.parse.chart;
        let mut unifier = Unifier::new(self.grammar.types());
        let accepted = chart.spanning().filter_map(|id| {
            let mut roots = self.roots.iter();
            let root = roots.position(|root| unifier.unify(&root.tfs, &chart.edge(id).tfs).is_ok());
            Some((id, root?))
        });
        let mut attempts: Vec<Attempt> = Vec::new();
        let mut seen = FxHashSet::default();
        for (top, root) in accepted.take(question.most) {
            examiner.rebuilder.failed = None;
            examiner.edge(top);
            let failed = examiner.rebuilder.failed.map(|id| chart.edge(id));
            let (maker, edges) = match failed.and_then(|edge| Some((edge.rule()?, edge))) {
                Some((rule, edge)) => (Maker::Rule(rule), edge.daughters().to_vec()),
                None => (Maker::Root(root), vec![top]),
            };
            if seen.insert((maker, edges.clone())) {
                attempts.push(examiner.of_edges(maker, &edges));
            }
        }
        attempts
    }

    /// Over each span of the cover, the edge that `best` uses, or else the plainest.
    fn pieces(&self, cover: &Cover, best: Option<&Attempt>, examiner: &mut Examiner) -> Vec<Piece> {
        let chart = &self.parse.chart;
        let costs = items::edge_costs(self.grammar, chart);
        let is_used =
            |id| (best.iter().flat_map(|best| &best.daughters)).any(|one| one.edge == Some(id));
        let piece = |span| {
            let over = chart.live().filter(|&id| span_of(chart, id) == span);
            match over.min_by_key(|&id| (!is_used(id), costs[id.index()])) {
                Some(id) => examiner.edge(id).0,
                None => Piece {
                    span,
                    words: attempt::words(chart, span),
                    name: String::new(),
                    label: None,
                    edge: None,
                },
            }
        };
        cover.spans().map(piece).collect()
    }
}

fn span_of(chart: &Chart, edge: EdgeId) -> (usize, usize) {
    (chart.edge(edge).start, chart.edge(edge).end)
}
