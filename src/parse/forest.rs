//! Building the packed forest of phrases.
//!
//! The agenda is ordered by the length of the span. All edges over one span are then built
//! before any is used, so packing never has to undo work higher up (compare Oepen and
//! Carroll 2000), and the spans of one length can be filled in parallel.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::cell::{CellBuilder, Filled, LOCAL};
use super::chart::{Chart, Daughters, Edge, EdgeId, Origin, State};
use super::limits::ParseError;
use super::memo::{Memo, Needs, Sign};
use super::worker::Run;
use crate::grammar::SlotSet;

/// A wave with fewer pairs of edges than this is not worth waking another thread for.
const HEAVY_WAVE: usize = 600;

/// A live edge, as the parser uses it.
pub(super) struct Passive {
    pub(super) sign: Arc<Sign>,
    /// The daughters of rules that the filters allow it to be.
    pub(super) slots: SlotSet,
    pub(super) edge: EdgeId,
}

/// A rule with some of its daughters. It has no structure of its own (it is hyper-active).
pub(super) struct Active {
    /// In the order in which the rule takes them.
    pub(super) edges: Daughters,
    /// Worked out only when a neighbour turns up that the rule itself allows.
    /// `None` if the daughters so far do not unify.
    pub(super) needs: OnceLock<Option<Arc<Needs>>>,
}

/// The active edges of a cell that want the same daughter of the same rule.
pub(super) struct Waiting {
    pub(super) slot: usize,
    pub(super) actives: Vec<Active>,
}

/// The edges over one span.
#[derive(Default)]
pub(super) struct Cell {
    pub(super) passives: Vec<Passive>,
    /// The union of their slots.
    pub(super) slots: SlotSet,
    /// Active edges that want a daughter on their right, and on their left.
    pub(super) rightward: Vec<Waiting>,
    pub(super) leftward: Vec<Waiting>,
}

/// The cells that have edges.
pub(super) struct Table {
    /// For each start, in the order of their ends.
    rows: Vec<Vec<(usize, Cell)>>,
    /// The sign of each live edge, by its number.
    signs: Vec<Option<Arc<Sign>>>,
    pub(super) memo: Memo,
    pub(super) bytes: usize,
}

impl Table {
    /// The signs of an active edge's daughters.
    #[inline]
    pub(super) fn daughters(&self, active: &Active) -> SmallVec<[&Sign; 2]> {
        let signs = active.edges.iter().map(|edge| &self.signs[edge.index()]);
        signs.filter_map(Option::as_deref).collect()
    }

    /// The pairs of adjacent cells that make up a span.
    pub(super) fn splits(&self, start: usize, end: usize) -> impl Iterator<Item = (&Cell, &Cell)> {
        self.rows[start].iter().filter_map(move |(middle, left)| {
            let row = self.rows.get(*middle)?;
            let at = row.binary_search_by_key(&end, |(end, _)| *end).ok()?;
            Some((left, &row[at].1))
        })
    }
}

/// Adds the phrases to a chart that has its lexical edges.
pub(super) fn build(run: &Run, chart: &mut Chart) -> Result<(), ParseError> {
    let span = |edge: &Edge| (edge.end - edge.start, edge.start);
    let mut words: Vec<_> = chart.live().map(|id| (span(chart.edge(id)), id)).collect();
    words.sort_unstable();
    let mut table = Table {
        rows: (0..chart.length).map(|_| Vec::new()).collect(),
        signs: Vec::new(),
        memo: Memo::default(),
        bytes: chart.edges.iter().map(|edge| edge.tfs.bytes()).sum(),
    };
    for length in 1..=chart.length {
        run.budget.check_time()?;
        let words_at = |start| {
            let from = words.partition_point(|(span, _)| *span < (length, start));
            &words[from..words.partition_point(|(span, _)| *span <= (length, start))]
        };
        let pairs = |start| {
            let splits = table.splits(start, start + length);
            splits
                .map(|(left, right)| 1 + left.passives.len() * right.passives.len())
                .sum::<usize>()
        };
        let loads = (0..=chart.length - length)
            .map(|start| (start, pairs(start) + 10 * words_at(start).len()));
        let mut loads: Vec<_> = loads.filter(|&(_, load)| load > 0).collect();
        loads.sort_by_key(|&(_, load)| Reverse(load));
        let heavy = loads.iter().map(|(_, load)| load).sum::<usize>() > HEAVY_WAVE;
        let filled = run.map(&loads, heavy, |worker, &(start, _)| {
            let words = words_at(start).iter().map(|&(_, word)| word);
            CellBuilder::new(run, worker, chart, &table, (start, start + length)).fill(words)
        });
        let mut cells = Vec::from_iter(loads.into_iter().zip(filled));
        cells.sort_unstable_by_key(|((start, _), _)| *start);
        for ((start, _), filled) in cells {
            commit(filled?, (start, start + length), chart, &mut table);
            run.budget.check_size(chart.edges.len(), table.bytes)?;
        }
    }
    Ok(())
}

/// Gives the edges of a cell their numbers, and puts them in the chart.
fn commit(filled: Filled, (start, end): (usize, usize), chart: &mut Chart, table: &mut Table) {
    let Filled {
        mut cell,
        phrases,
        packings,
        bytes,
    } = filled;
    let first = chart.edges.len() as u32;
    let place = |edge: &mut EdgeId| {
        if edge.0 & LOCAL != 0 {
            edge.0 = first + (edge.0 & !LOCAL);
        }
    };
    for (rule, mut daughters, tfs) in phrases {
        daughters.iter_mut().for_each(place);
        chart.add(Edge {
            start,
            end,
            origin: Origin::Rule { rule, daughters },
            lexical: false,
            state: State::Live,
            packed: Vec::new(),
            tfs,
        });
    }
    for mut pair in packings {
        pair.iter_mut().for_each(place);
        let [host, packed] = pair;
        chart.edges[host.index()].packed.push(packed);
        chart.edges[packed.index()].state = State::Packed(host);
    }
    table.signs.resize(chart.edges.len(), None);
    for passive in &mut cell.passives {
        place(&mut passive.edge);
        table.signs[passive.edge.index()] = Some(passive.sign.clone());
    }
    let waiting = cell.rightward.iter_mut().chain(&mut cell.leftward);
    let actives = waiting.flat_map(|waiting| &mut waiting.actives);
    actives.flat_map(|active| &mut active.edges).for_each(place);
    table.bytes += bytes;
    if !(cell.passives.is_empty() && cell.rightward.is_empty() && cell.leftward.is_empty()) {
        table.rows[start].push((end, cell));
    }
}
