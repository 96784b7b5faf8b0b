//! The generator's chart, as a table: its edges cover relations, and have no spans to draw.

use std::sync::Arc;

use egui::{Align, Ui};

use super::generated::Generated;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::work::{Derived, Same};
use crate::parse::EdgeId;

const COLUMNS: [Column; 5] = [
    ("Edge", 0.9, Align::Max),
    ("Rule or entry", 2.7, Align::Min),
    ("From", 1.4, Align::Min),
    ("Covers", 4.4, Align::Min),
    ("State", 1.9, Align::Min),
];

#[derive(Default)]
pub(super) struct Edges {
    filter: String,
    /// Those that cover most come first.
    listed: Derived<(Same<Generated>, String), Vec<EdgeId>>,
}

impl Edges {
    pub(super) fn tools_ui(&mut self, ui: &mut Ui, generated: &Generated) {
        copy_ui(ui, "generator's chart", || {
            let rows = list(generated, &self.filter).into_iter();
            table_text(&COLUMNS, rows.map(|id| cells(generated, id, &[])))
        });
        field_ui(ui, &mut self.filter, "Filter by name or predicate", 200.0);
    }

    /// `used` are the edges of the chosen sentence. Gives the edge that was clicked.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        generated: &Arc<Generated>,
        used: &[EdgeId],
        selected: Option<EdgeId>,
    ) -> Option<EdgeId> {
        let key = (Same::of(generated), self.filter.clone());
        let find =
            |(generated, filter): (Same<Generated>, String), _: &_| list(&generated, &filter);
        let listed = self.listed.get(scene.workers, key, find)?;
        if listed.is_empty() {
            let advice = match generated.generation.chart.edges.is_empty() {
                true => "The generator stopped before it had built any.",
                false => "Clear the filter to see them all.",
            };
            empty_ui(ui, "No edges", advice);
            return None;
        }
        let (palette, mut clicked) = (Palette::of(ui), None);
        let colours = [
            palette.weak,
            palette.green,
            palette.weak,
            palette.text,
            palette.weak,
        ];
        headings_ui(ui, &COLUMNS);
        rows_ui(ui, listed.len(), None, |ui, index| {
            let id = listed[index];
            let cells = cells(generated, id, used);
            let texts = std::array::from_fn(|column| (&*cells[column], colours[column]));
            if table_row_ui(ui, &COLUMNS, texts, selected == Some(id)).clicked() {
                clicked = Some(id);
            }
        });
        clicked
    }
}

fn list(generated: &Generated, filter: &str) -> Vec<EdgeId> {
    let (chart, filter) = (&generated.generation.chart, filter.trim().to_lowercase());
    let is_named = |name: &str| name.to_lowercase().contains(&filter);
    let relations = generated.mrs.rels.iter();
    let named = Vec::from_iter(relations.map(|relation| is_named(&relation.predicate.name)));
    let mut ids = Vec::from_iter((0..chart.edges.len() as u32).map(EdgeId));
    ids.retain(|&id| {
        let edge = chart.edge(id);
        is_named(edge.name(&generated.grammar)) || edge.coverage.relations().any(|at| named[at])
    });
    ids.sort_by_key(|&id| std::cmp::Reverse(chart.edge(id).coverage.len()));
    ids
}

fn cells(generated: &Generated, id: EdgeId, used: &[EdgeId]) -> [String; 5] {
    let (edge, relations) = (generated.generation.chart.edge(id), &generated.mrs.rels);
    let daughters = edge.daughters.iter().map(|id| id.index().to_string());
    let predicates = |covered: bool| {
        let places = (0..relations.len()).filter(|&at| edge.coverage.contains(at) == covered);
        Vec::from_iter(places.map(|at| relations[at].predicate.normal())).join(", ")
    };
    [
        id.index().to_string(),
        edge.name(&generated.grammar).to_owned(),
        Vec::from_iter(daughters).join(" + "),
        match edge.coverage.len() {
            0 => "nothing".to_owned(),
            count if count == relations.len() => "everything".to_owned(),
            count if 2 * count > relations.len() => format!("all but {}", predicates(false)),
            _ => predicates(true),
        },
        match edge.host {
            _ if used.contains(&id) => "in this tree".to_owned(),
            Some(host) => format!("packed in {}", host.index()),
            None => String::new(),
        },
    ]
}
