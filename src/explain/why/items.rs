//! What the search builds on: the chart's edges, and those that a fault kept out of it.

use smallvec::SmallVec;

use super::cost::{self, Cost};
use super::cover::Cover;
use super::{Maker, Question, words};
use crate::grammar::{Grammar, InstanceId, RuleId};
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
        Item {
            span: (edge.start, edge.end),
            tfs: edge.tfs.clone(),
            made: Made::Edge(id),
            cost: costs[id.index()],
            is_forgiven: false,
            is_blocked: edge.state != State::Live,
            lexical: edge.lexical,
            affixes: Vec::new(),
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
        let seed = match stem.edge {
            Some(edge) => Some(of_edge(edge)),
            None => grammar.structure(stem.entry).map(|tfs| Item {
                span: stem.span,
                tfs: tfs.clone(),
                made: Made::Entry(stem.entry),
                cost: 0,
                is_forgiven: false,
                is_blocked: false,
                lexical: true,
                affixes: Vec::new(),
            }),
        };
        seeds.extend(seed.map(|seed| Item {
            is_blocked: false,
            affixes: stem.affixes.into_iter().rev().collect(),
            ..seed
        }));
    }
    seeds
}
