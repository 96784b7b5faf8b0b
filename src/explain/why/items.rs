//! What the search builds on: the chart's edges, and those that a fault kept out of it.

use smallvec::SmallVec;

use super::cost::{self, Cost, Refusal};
use super::cover::Cover;
use super::{Maker, Question, words};
use crate::grammar::{Grammar, InstanceId, Rule, RuleId};
use crate::parse::{Chart, EdgeId, State};
use crate::tfs::Tfs;

/// Of a larger chart, the edges that leave the fewest pieces are taken.
const MOST_SEEDS: usize = 3000;

pub(super) type ItemId = u32;
pub(super) type Items = SmallVec<[ItemId; 3]>;

#[derive(Clone, Debug)]
pub(super) struct Item {
    pub(super) span: (usize, usize),
    pub(super) tfs: Tfs,
    pub(super) made: Made,
    /// Of all faults and rules at and below it.
    pub(super) cost: Cost,
    /// Some fault at or below it has been forgiven.
    pub(super) is_forgiven: bool,
    /// It is an edge that the parser builds no phrase from.
    pub(super) is_blocked: bool,
    pub(super) lexical: bool,
    /// The spelling rules that must still apply, the next one last.
    pub(super) affixes: Vec<RuleId>,
    /// Those that have been forgiven at or below it.
    pub(super) refusals: Vec<Refusal>,
}

impl Item {
    fn word(span: (usize, usize), tfs: &Tfs, made: Made) -> Self {
        Self {
            span,
            tfs: tfs.clone(),
            made,
            cost: 0,
            is_forgiven: false,
            is_blocked: false,
            lexical: true,
            affixes: Vec::new(),
            refusals: Vec::new(),
        }
    }

    /// The edge that it is, unless it is a stem whose affixes are being put on again.
    pub(super) fn edge(&self) -> Option<EdgeId> {
        match self.made {
            Made::Edge(edge) if self.affixes.is_empty() => Some(edge),
            _ => None,
        }
    }

    /// Whether the spelling allows it to be a daughter of a rule.
    pub(super) fn is_open_to(&self, id: RuleId, rule: &Rule) -> bool {
        match (rule.spelling, rule.lexical) {
            (true, _) => self.affixes.last() == Some(&id),
            (false, true) => self.lexical,
            (false, false) => self.affixes.is_empty(),
        }
    }
}

/// From the start of the first of a row of items to the end of the last.
pub(super) fn span(items: &[Item], row: &[ItemId]) -> (usize, usize) {
    let [first, last] = [0, row.len() - 1].map(|at| &items[row[at] as usize]);
    (first.span.0, last.span.1)
}

#[derive(Clone, Debug)]
pub(super) enum Made {
    Edge(EdgeId),
    /// An entry that the parser passed over, since the word's affixes cannot be stacked.
    Entry(InstanceId),
    By(Join),
}

/// A rule or a root, tried on some items.
#[derive(Clone, Debug)]
pub(super) struct Join {
    pub(super) maker: Maker,
    /// From left to right in the sentence.
    pub(super) daughters: Items,
    /// The rule has taken them in the other order.
    pub(super) is_swapped: bool,
    /// 0 if nothing had to be forgiven here.
    pub(super) fault: Cost,
}

/// What the rules of each edge's own tree cost.
pub(super) fn edge_costs(grammar: &Grammar, chart: &Chart) -> Vec<Cost> {
    let mut costs: Vec<Cost> = Vec::with_capacity(chart.edges.len());
    for edge in &chart.edges {
        let below = edge.daughters().iter();
        let below: Cost = below.filter_map(|one| costs.get(one.index())).sum();
        costs.push(below + (edge.rule()).map_or(0, |rule| cost::of_rule(grammar.rule(rule))));
    }
    costs
}

/// The edges of the chart, and each stem with the affixes that its word has.
pub(super) fn seeds(
    grammar: &Grammar,
    chart: &Chart,
    cover: &Cover,
    question: &Question,
) -> Vec<Item> {
    let costs = edge_costs(grammar, chart);
    let of_edge = |id: EdgeId| {
        let edge = chart.edge(id);
        let obstacle = match edge.state {
            State::Live => 0,
            State::Filtered(_) => cost::FILTERED,
            _ => cost::OBSTACLE,
        };
        Item {
            cost: costs[id.index()] + obstacle,
            is_blocked: obstacle > 0,
            lexical: edge.lexical,
            ..Item::word((edge.start, edge.end), &edge.tfs, Made::Edge(id))
        }
    };
    let edges = chart.ids().filter(|&id| match chart.edge(id).state {
        State::Live | State::Filtered(_) | State::Unsupported(_) => true,
        State::Pending(_) => question.maker.is_some(),
        State::Packed(_) => false,
    });
    let mut seeds: Vec<Item> = edges.map(of_edge).collect();
    seeds.sort_by_key(|seed| {
        let is_aside = !question.is_around(seed.span);
        (is_aside, seed.cost + cost::PIECE * cover.outside(seed.span))
    });
    seeds.truncate(MOST_SEEDS);
    for stem in words::inflected_stems(grammar, chart) {
        let seed = match stem.edge.map(|id| (id, chart.edge(id))) {
            Some((id, edge)) => Some(Item::word(
                (edge.start, edge.end),
                &edge.tfs,
                Made::Edge(id),
            )),
            None => (grammar.structure(stem.entry))
                .map(|tfs| Item::word(stem.span, tfs, Made::Entry(stem.entry))),
        };
        seeds.extend(seed.map(|seed| Item {
            affixes: stem.affixes.into_iter().rev().collect(),
            ..seed
        }));
    }
    seeds
}
