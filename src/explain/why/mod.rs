//! Why a sentence has no reading, or a chart no edge.
//!
//! `search` looks for the cheapest faults whose mending gives a reading, `attempt` runs
//! the best of them again on whole structures to find their sources, and `wording` says it.

mod attempt;
mod cost;
mod cover;
mod items;
mod search;
#[cfg(test)]
mod tests;
mod wording;
mod words;

use rustc_hash::FxHashSet;

pub(crate) use attempt::{Attempt, Obstacle};
pub(crate) use words::UnknownWord;

use crate::grammar::{Grammar, Root, RuleId};
use crate::parse::{Chart, EdgeId, Parse, ParseError};
use crate::source::Cancel;
use attempt::Examiner;
use cost::{Cost, Scale};
use cover::Cover;
use items::{Item, Join, Made};
use search::{Findings, Search};

/// The most that the faults of one reading may cost; and if nothing is that near, of any.
const BOUNDS: [Cost; 2] = [1000, 20_000];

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
        let has_reading = self.parse.readings.count() > 0;
        if question.is_open() && has_reading || chart.length == 0 {
            return Answer::default();
        }
        let mut examiner = Examiner::new(self.grammar, self.parse, self.roots);
        let cover = Cover::of(chart);
        let unknown_words = self.unknown_words();
        let mut attempts = self.plain_attempts(question, &mut examiner);
        let is_settled = question.is_open() && !(unknown_words.is_empty() && attempts.is_empty());
        for bound in BOUNDS {
            if is_settled
                || attempts.len() >= question.most
                || bound > BOUNDS[0] && !attempts.is_empty()
            {
                break;
            }
            let (grammar, roots, cover) = (self.grammar, self.roots, &cover);
            let search = Search {
                grammar,
                chart,
                roots,
                cover,
                question,
                bound,
            };
            let found = search.run(cancel);
            let room = question.most - attempts.len();
            attempts.extend(best_attempts(&found, chart, question, room, &mut examiner));
        }
        let is_asked = |&id: &EdgeId| {
            let edge = chart.edge(id);
            let is_made =
                (question.maker).is_none_or(|own| Some(own) == edge.rule().map(Maker::Rule));
            is_made
                && question
                    .span
                    .is_none_or(|own| own == (edge.start, edge.end))
        };
        Answer {
            unknown_words,
            pieces: self.pieces(&cover, attempts.first(), &mut examiner),
            existing: chart
                .ids()
                .filter(|id| !question.is_open() && is_asked(id))
                .collect(),
            attempts,
        }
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

    /// The parser's unknown words, but for those that are a stem with affixes in some order.
    fn unknown_words(&self) -> Vec<UnknownWord> {
        let Some(ParseError::UnknownWords(forms)) = &self.parse.error else {
            return Vec::new();
        };
        let chart = &self.parse.chart;
        let stems = words::inflected_stems(self.grammar, chart);
        let spans: Vec<_> = stems.iter().map(|stem| stem.span).collect();
        (forms
            .iter()
            .filter(|form| !words::lies_in(&chart.tokens, form, &spans)))
        .map(|form| UnknownWord::new(self.grammar, form))
        .collect()
    }

    /// The attempts that need no search: a spelling rule that is asked about, and spanning
    /// edges that a root accepts as they are in the chart, and that still give no reading.
    fn plain_attempts(&self, question: &Question, examiner: &mut Examiner) -> Vec<Attempt> {
        let chart = &self.parse.chart;
        if let Some(maker @ Maker::Rule(rule)) = question.maker
            && self.grammar.rule(rule).spelling
        {
            let scale = Scale::new(self.grammar);
            let mut words: Vec<_> = (chart.ids().filter(|&id| {
                let edge = chart.edge(id);
                edge.lexical && question.matches(maker, (edge.start, edge.end))
            }))
            .collect();
            words.sort_by_cached_key(|&id| {
                let is_due = matches!(&chart.edge(id).state, crate::parse::State::Pending(next) if next.contains(&rule));
                let operand = examiner.edge(id).1;
                (!is_due, examiner.cost(&scale, maker, &[operand]))
            });
            words.truncate(question.most);
            return words
                .into_iter()
                .map(|id| examiner.of_edges(maker, &[id]))
                .collect();
        }
        if self.parse.readings.count() > 0 || !question.is_open() {
            return Vec::new();
        }
        let mut unifier = crate::tfs::Unifier::new(self.grammar.types());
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
            let over = chart
                .live()
                .filter(|&id| (chart.edge(id).start, chart.edge(id).end) == span);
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

/// The faults on the ways to a reading, and then other near misses; one for a rule and span.
fn best_attempts(
    found: &Findings,
    chart: &Chart,
    question: &Question,
    most: usize,
    examiner: &mut Examiner,
) -> Vec<Attempt> {
    let items = &found.items;
    let span = |join: &Join| {
        let [first, last] =
            [0, join.daughters.len() - 1].map(|at| &items[join.daughters[at] as usize]);
        (first.span.0, last.span.1)
    };
    let mut ranked: Vec<(&Join, Option<usize>)> = Vec::new();
    for (_, root) in &found.readings {
        let faults = faults(items, root);
        ranked.extend(faults.iter().map(|&join| (join, Some(faults.len()))));
    }
    ranked.extend(found.misses.iter().map(|(_, join)| (join, None)));
    // The best root on a real edge is always near the top.
    let is_real_root = |join: &Join| {
        matches!(join.maker, Maker::Root(_)) && !items[join.daughters[0] as usize].is_forgiven
    };
    if let Some(at) = ranked.iter().position(|(join, _)| is_real_root(join)) {
        ranked[at.min(2)..=at].rotate_right(1);
    }
    // No other fault matters while a word has no edge, and the one asked about comes first.
    let usable = words::usable_positions(chart);
    ranked.sort_by_key(|(join, _)| {
        let (start, end) = span(join);
        let is_on_word = join.daughters.len() == 1 && items[join.daughters[0] as usize].lexical;
        let is_stuck = is_on_word && usable[start..end].contains(&false);
        (!question.matches(join.maker, (start, end)), !is_stuck)
    });
    let has_match =
        (ranked.first()).is_some_and(|(join, _)| question.matches(join.maker, span(join)));
    let mut seen = FxHashSet::default();
    (ranked.into_iter())
        .filter(|(join, _)| !has_match || question.matches(join.maker, span(join)))
        .filter(|(join, _)| seen.insert((join.maker, span(join))))
        .filter_map(|(join, mends)| {
            Some(Attempt {
                mends,
                ..examiner.of_join(items, join)?
            })
        })
        .take(most)
        .collect()
}

/// What was forgiven at and below `top`, daughters before their mothers.
fn faults<'a>(items: &'a [Item], top: &'a Join) -> Vec<&'a Join> {
    let (mut faults, mut stack) = (Vec::new(), vec![top]);
    while let Some(join) = stack.pop() {
        faults.extend((join.fault > 0).then_some(join));
        stack.extend(
            join.daughters
                .iter()
                .filter_map(|&id| match &items[id as usize].made {
                    Made::By(below) => Some(below),
                    _ => None,
                }),
        );
    }
    faults.reverse();
    faults
}
