//! One rule or root tried on some edges, and what stops it.

use super::cost::{Cost, Scale};
use super::items::{Item, ItemId, Join, Made};
use super::{Maker, Piece};
use crate::explain::edges::Rebuilder;
use crate::explain::provenance::Tracer;
use crate::explain::{Clash, Combination, Labeller, Operand};
use crate::grammar::{Grammar, Root, RuleId};
use crate::input::Token;
use crate::parse::{Chart, EdgeId, Parse, ParseError, State};
use crate::tfs::Unifier;

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(crate) maker: Maker,
    pub(crate) span: (usize, usize),
    /// From left to right.
    pub(crate) daughters: Vec<Piece>,
    /// For the stepper. Its outer operand has the name of the rule or root.
    pub(crate) combination: Combination,
    pub(crate) clashes: Vec<Clash>,
    pub(crate) obstacle: Option<Obstacle>,
    /// The number of faults, this one among them, whose mending gives a reading.
    pub(crate) mends: Option<usize>,
    /// It is a step of a reading that the sentence had under an earlier revision.
    pub(crate) once_succeeded: bool,
}

/// What there is to say of an attempt, besides any clash.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Obstacle {
    /// The rule takes the two daughters in the other order.
    Order,
    /// The daughters do not stand side by side.
    Apart,
    /// The daughter with this number is packed, filtered, unsupported or lacks an affix.
    Daughter(usize, State),
    SpanOnly,
    /// The settings keep the rule out of parsing.
    Ignored,
    /// A lexical rule is given a phrase.
    NotAWord,
    /// The word does not have the rule's affix at this point.
    NoAffix,
    /// A root is given an edge over a part of the sentence.
    NotSpanning,
    /// The clash lies in what the packing restrictor removes, so the chart has the edge.
    Hidden,
    /// No idiom rule accepts the semantics.
    Idiom,
    /// The parser stopped before it came to this.
    Stopped(ParseError),
    /// Nothing is in the way: this is the edge that was built, or that the root accepts.
    Succeeds(EdgeId, State),
}

/// Turns what has been found into attempts, with whole structures and sources.
pub(super) struct Examiner<'a> {
    grammar: &'a Grammar,
    parse: &'a Parse,
    roots: &'a [Root],
    tracer: Tracer<'a>,
    labeller: Labeller<'a>,
    pub(super) rebuilder: Rebuilder<'a>,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(grammar: &'a Grammar, parse: &'a Parse, roots: &'a [Root]) -> Self {
        Self {
            grammar,
            parse,
            roots,
            tracer: Tracer::new(grammar, &parse.chart.strings),
            labeller: Labeller::new(grammar),
            rebuilder: Rebuilder::new(grammar, &parse.chart),
        }
    }

    pub(super) fn edge(&mut self, id: EdgeId) -> (Piece, Operand) {
        let (chart, edge) = (&self.parse.chart, self.parse.chart.edge(id));
        let operand = self.rebuilder.operand(&chart.tree(id));
        let piece = self.piece((edge.start, edge.end), Some(id), &operand);
        (piece, operand)
    }

    fn piece(&mut self, span: (usize, usize), edge: Option<EdgeId>, operand: &Operand) -> Piece {
        Piece {
            span,
            words: words(&self.parse.chart, span),
            name: operand.name.to_string(),
            label: self.labeller.label(&operand.tfs),
            edge,
        }
    }

    fn item(&mut self, items: &[Item], id: ItemId) -> Option<(Piece, Operand)> {
        let item = &items[id as usize];
        let operand = match &item.made {
            &Made::Edge(edge) => return Some(self.edge(edge)),
            &Made::Entry(entry) => Operand::of_instance(self.grammar, entry)?,
            Made::By(join) => {
                let daughters = join
                    .daughters
                    .iter()
                    .map(|&id| Some(self.item(items, id)?.1));
                let mut daughters: Vec<_> = daughters.collect::<Option<_>>()?;
                if join.is_swapped {
                    daughters.reverse();
                }
                let combination = self.combination(join.maker, daughters);
                Operand::built(&combination.outer.name.clone(), &item.tfs, combination)
            }
        };
        Some((self.piece(item.span, None, &operand), operand))
    }

    fn combination(&self, maker: Maker, mut daughters: Vec<Operand>) -> Combination {
        match maker {
            Maker::Rule(rule) => Combination::rule(self.grammar, rule, daughters),
            Maker::Root(root) => {
                Combination::pair(Operand::of_root(&self.roots[root]), daughters.remove(0))
            }
        }
    }

    pub(super) fn of_join(&mut self, items: &[Item], join: &Join) -> Option<Attempt> {
        let daughters = join.daughters.iter().map(|&id| self.item(items, id));
        let daughters = daughters.collect::<Option<_>>()?;
        let mut attempt = self.examine(join.maker, daughters);
        if join.is_swapped {
            attempt.obstacle = Some(Obstacle::Order);
        }
        let is_fault = !matches!(attempt.obstacle, Some(Obstacle::Succeeds(..)));
        is_fault.then_some(attempt)
    }

    pub(super) fn of_edges(&mut self, maker: Maker, edges: &[EdgeId]) -> Attempt {
        let daughters = edges.iter().map(|&edge| self.edge(edge)).collect();
        self.examine(maker, daughters)
    }

    /// What the clashes of a rule or root on some edges cost, with no search for sources.
    pub(super) fn cost(&mut self, scale: &Scale, maker: Maker, daughters: &[Operand]) -> Cost {
        let combination = self.combination(maker, daughters.to_vec());
        let (conflicts, _) = combination.conflicts(&mut self.tracer.unifier);
        (conflicts
            .iter()
            .map(|one| scale.of_conflict(&combination.outer.tfs, one)))
        .sum()
    }

    fn examine(&mut self, maker: Maker, daughters: Vec<(Piece, Operand)>) -> Attempt {
        let (daughters, operands): (Vec<Piece>, _) = daughters.into_iter().unzip();
        let combination = self.combination(maker, operands);
        let combination = selector_first(combination, &mut self.tracer.unifier);
        let mut attempt = Attempt {
            maker,
            span: (daughters[0].span.0, daughters[daughters.len() - 1].span.1),
            daughters,
            clashes: combination.verdict_with(&mut self.tracer).clashes,
            combination,
            obstacle: None,
            mends: None,
            once_succeeded: false,
        };
        attempt.obstacle = self.obstacle(&attempt);
        attempt
    }

    fn obstacle(&self, attempt: &Attempt) -> Option<Obstacle> {
        let (chart, daughters) = (&self.parse.chart, &attempt.daughters);
        let edges: Option<Vec<EdgeId>> = daughters.iter().map(|piece| piece.edge).collect();
        let built = match (attempt.maker, &edges) {
            (Maker::Rule(rule), Some(edges)) => built_from(chart, rule, edges),
            _ => None,
        };
        if daughters
            .windows(2)
            .any(|two| two[0].span.1 != two[1].span.0)
        {
            return Some(Obstacle::Apart);
        } else if !attempt.clashes.is_empty() {
            return built.map(|_| Obstacle::Hidden);
        } else if let Some(edge) = built {
            return Some(Obstacle::Succeeds(edge, chart.edge(edge).state.clone()));
        }
        let is_whole = attempt.span == (0, chart.length);
        let own = match attempt.maker {
            Maker::Root(_) => (!is_whole).then_some(Obstacle::NotSpanning),
            Maker::Rule(rule) => self.obstacle_of_rule(rule, &daughters[0], is_whole),
        };
        let blocked = daughters.iter().enumerate().find_map(|(number, piece)| {
            let state = &chart.edge(piece.edge?).state;
            (*state != State::Live).then(|| Obstacle::Daughter(number, state.clone()))
        });
        own.or(blocked)
            .or_else(|| match (&self.parse.error, attempt.maker) {
                (Some(error), _) => Some(Obstacle::Stopped(error.clone())),
                (None, Maker::Root(_)) if self.parse.readings.count() == 0 => Some(Obstacle::Idiom),
                (None, Maker::Root(_)) => Some(Obstacle::Succeeds(edges?[0], State::Live)),
                (None, Maker::Rule(_)) => None,
            })
    }

    fn obstacle_of_rule(&self, id: RuleId, first: &Piece, is_whole: bool) -> Option<Obstacle> {
        let rule = self.grammar.rule(id);
        let first = first.edge.map(|edge| self.parse.chart.edge(edge));
        let awaits = |state: &State| matches!(state, State::Pending(next) if next.contains(&id));
        if rule.ignored {
            Some(Obstacle::Ignored)
        } else if rule.span_only && !is_whole {
            Some(Obstacle::SpanOnly)
        } else if rule.lexical && first.is_some_and(|edge| !edge.lexical) {
            Some(Obstacle::NotAWord)
        } else if rule.spelling && first.is_some_and(|edge| !awaits(&edge.state)) {
            Some(Obstacle::NoAffix)
        } else {
            None
        }
    }
}

fn built_from(chart: &Chart, rule: RuleId, daughters: &[EdgeId]) -> Option<EdgeId> {
    chart.ids().find(|&id| {
        let edge = chart.edge(id);
        edge.rule() == Some(rule) && edge.daughters() == daughters
    })
}

/// The order of the daughters in which the clashes have the shortest paths. The one that
/// selects then goes in first, and a clash is between what it asks and what its sister has.
fn selector_first(combination: Combination, unifier: &mut Unifier) -> Combination {
    let orders = (0..combination.parts.len()).map(|shift| {
        let mut other = combination.clone();
        other.parts.rotate_left(shift);
        other
    });
    let best = orders.min_by_key(|order| {
        let (conflicts, _) = order.conflicts(unifier);
        let inside =
            |path: &[_], part: usize| path.len().saturating_sub(order.parts[part].path.len());
        (conflicts.iter().map(|one| inside(&one.path, one.part))).sum::<usize>()
    });
    best.unwrap_or(combination)
}

/// The words over a span, as they were typed if token mapping has kept their bounds.
pub(super) fn words(chart: &Chart, (mut at, end): (usize, usize)) -> String {
    let mut row: Vec<&Token> = Vec::new();
    while at < end {
        let here = (chart.tokens.iter()).filter(|token| token.start == at && token.end <= end);
        let token = here.min_by_key(|token| token.end);
        row.extend(token);
        at = token.map_or(at + 1, |token| token.end.max(at + 1));
    }
    let bounds = |row: &[&Token]| Some((row.first()?.from, row.last()?.to));
    if let Some((from, to)) = bounds(&row).filter(|_| !chart.token_structures.is_empty()) {
        let typed = chart.preparation.tokens.iter();
        let typed = Vec::from_iter(typed.filter(|token| from <= token.from && token.to <= to));
        if bounds(&typed) == Some((from, to)) {
            row = typed;
        }
    }
    let mut text = String::new();
    for (number, token) in row.iter().enumerate() {
        let touches = number == 0 || row[number - 1].to == token.from && token.from > 0;
        text.extend([if touches { "" } else { " " }, &token.form]);
    }
    text
}
