//! The edges that pass a filter, set as bars over their spans.

use crate::figure::{Bar, BarKind, ChartFigure, Figure, Measure, chart_figure};
use crate::gui::canvas::Sheet;
use crate::gui::export::Drawing;
use crate::gui::parsed::{Parsed, nodes};
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::parse::{EdgeId, State, Tree};
use crate::source::fold;
use egui::Key;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// A larger chart opens on the edges of its readings, and if those are many too, on those of one.
const SMALL_CHART: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Tree,
    Readings,
    All,
}

impl Scope {
    pub(super) const ALL: [Self; 3] = [Self::Tree, Self::Readings, Self::All];

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Tree => "In this tree",
            Self::Readings => "In any reading",
            Self::All => "All edges",
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Filter {
    pub(super) rule: String,
    pub(super) span: Option<Range<usize>>,
    /// `None` until the user chooses.
    pub(super) scope: Option<Scope>,
}

impl Filter {
    pub(super) fn scope(&self, parsed: &Parsed) -> Scope {
        let mut used = parsed.used.iter().filter(|&&is_used| is_used);
        match self.scope {
            _ if parsed.readings == 0 => Scope::All,
            Some(scope) => scope,
            None if parsed.used.len() <= SMALL_CHART => Scope::All,
            None if used.nth(SMALL_CHART).is_none() => Scope::Readings,
            None => Scope::Tree,
        }
    }

    /// With a `tree`, only its edges pass.
    fn edges(&self, parsed: &Parsed, tree: Option<&Tree>) -> Vec<EdgeId> {
        let (rule, is_all) = (fold(self.rule.trim()), self.scope(parsed) == Scope::All);
        let in_tree: Option<FxHashSet<_>> =
            tree.map(|tree| nodes(tree).map(|node| node.edge).collect());
        let is_in_scope = |edge: EdgeId| match &in_tree {
            Some(edges) => edges.contains(&edge),
            None => is_all || parsed.used[edge.index()],
        };
        let is_inside = |own: Range<usize>| {
            self.span
                .as_ref()
                .is_none_or(|span| span.start <= own.start && own.end <= span.end)
        };
        let passes = |&edge: &EdgeId| {
            is_in_scope(edge) && is_inside(parsed.span(edge)) && parsed.name(edge).contains(&*rule)
        };
        parsed.chart().ids().filter(passes).collect()
    }
}

pub(super) struct Picture {
    pub(super) parsed: Arc<Parsed>,
    /// In ascending order, as the bars are.
    pub(super) edges: Vec<EdgeId>,
    pub(super) kinds: Vec<BarKind>,
    pub(super) set: ChartFigure,
}

impl Picture {
    pub(super) fn new(
        parsed: Arc<Parsed>,
        filter: &Filter,
        tree: Option<&Tree>,
        width: f32,
        measure: &dyn Measure,
    ) -> Self {
        let (edges, readings) = (filter.edges(&parsed, tree), &parsed.parse.readings);
        let tops = readings
            .tops
            .iter()
            .flat_map(|top| &readings.classes[top.class.index()].ways);
        let roots: FxHashSet<_> = tops.map(|way| way.edge).collect();
        let bar = |&id: &EdgeId| {
            let kind = match parsed.chart().edge(id) {
                _ if roots.contains(&id) && parsed.used[id.index()] => BarKind::Root,
                edge if matches!(edge.state, State::Packed(_)) => BarKind::Packed,
                edge if edge.lexical => BarKind::Lexical,
                _ => BarKind::Phrasal,
            };
            Bar {
                span: parsed.span(id),
                text: parsed.name(id).to_owned(),
                kind,
            }
        };
        let bars: Vec<_> = edges.iter().map(bar).collect();
        Self {
            set: chart_figure(&parsed.words, &bars, width, measure),
            kinds: bars.iter().map(|bar| bar.kind).collect(),
            edges,
            parsed,
        }
    }

    pub(super) fn selection(&self, scene: &Scene, edge: EdgeId) -> Selection {
        Selection::of_tree(
            &self.parsed,
            &self.parsed.tree_of(edge, scene.tree_in(&self.parsed)),
        )
    }

    /// The bar that an arrow key leads to: a mother, a daughter, or a neighbour.
    pub(super) fn walk(&self, sheet: &Sheet, from: Option<usize>) -> Option<usize> {
        let key = sheet.arrow()?;
        let Some(from) = from else {
            return self.edges.len().checked_sub(1);
        };
        let (parsed, edge, here) = (&self.parsed, self.edges[from], self.set.bars[from]);
        let leads = |&bar: &usize| match key {
            Key::ArrowUp => parsed.is_daughter(edge, self.edges[bar]),
            Key::ArrowDown => parsed.is_daughter(self.edges[bar], edge),
            Key::ArrowLeft => parsed.span(self.edges[bar]).end == parsed.span(edge).start,
            _ => parsed.span(self.edges[bar]).start == parsed.span(edge).end,
        };
        let distance = |&bar: &usize| {
            (
                !parsed.used[self.edges[bar].index()],
                (self.set.bars[bar].top - here.top).abs() as u32,
            )
        };
        (0..self.edges.len()).filter(leads).min_by_key(distance)
    }
}

impl Drawing for Picture {
    fn name(&self) -> String {
        format!("chart of {}", self.parsed.sentence)
    }

    fn figure(&self) -> Figure {
        self.set.whole()
    }

    fn text(&self) -> String {
        let line = |&edge: &EdgeId| {
            format!(
                "{}\t{}\t{}\n",
                self.parsed.title(edge),
                self.parsed.text(self.parsed.span(edge)),
                self.parsed.fate(edge)
            )
        };
        self.edges.iter().map(line).collect()
    }
}
