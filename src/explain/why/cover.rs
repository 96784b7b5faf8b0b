//! The fewest edges that cover a sentence.

use crate::parse::Chart;

/// A position that no edge covers counts as one piece.
pub(super) struct Cover {
    /// For each vertex, the fewest pieces before it, and after it.
    before: Vec<u32>,
    after: Vec<u32>,
    /// For each vertex, the end of the first of the pieces after it.
    next: Vec<usize>,
}

impl Cover {
    pub(super) fn of(chart: &Chart) -> Self {
        let edges = chart.live().map(|id| chart.edge(id));
        let mut spans: Vec<_> = (edges.map(|edge| (edge.start, edge.end)))
            .chain((0..chart.length).map(|at| (at, at + 1)))
            .collect();
        spans.sort_unstable();
        spans.dedup();
        let mut cover = Self {
            before: (0..=chart.length as u32).collect(),
            after: (0..=chart.length as u32)
                .rev()
                .map(|most| 2 * most)
                .collect(),
            next: (1..=chart.length).collect(),
        };
        for &(start, end) in &spans {
            cover.before[end] = cover.before[end].min(cover.before[start] + 1);
        }
        for &(start, end) in spans.iter().rev() {
            if cover.after[end] + 1 < cover.after[start] {
                (cover.after[start], cover.next[start]) = (cover.after[end] + 1, end);
            }
        }
        cover
    }

    /// The number of pieces around a span.
    pub(super) fn outside(&self, (start, end): (usize, usize)) -> u32 {
        self.before[start] + self.after[end]
    }

    /// The spans of the pieces of the whole sentence.
    pub(super) fn spans(&self) -> impl Iterator<Item = (usize, usize)> {
        let piece = |start: usize| Some((start, *self.next.get(start)?));
        std::iter::successors(piece(0), move |&(_, end)| piece(end))
    }
}
