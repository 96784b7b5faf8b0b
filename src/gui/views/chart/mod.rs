//! The Chart view: a reading's tree over the edges, the steps before them, or the rules' work.

mod bars;
mod edges;
mod rules;
mod steps;
mod tree;
mod trees;

use std::sync::Arc;

use egui::Ui;

use super::Question;
use crate::gui::action::Action;
use crate::gui::dock::Tab;
use crate::gui::look::*;
use crate::gui::parsed::Parsed;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::structure::Piece;
use crate::parse::Tree;

pub(crate) use tree::Picture as TreePicture;
pub(crate) use trees::readings_ui;

#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    Edges,
    Steps,
    Rules,
}

#[derive(Default)]
pub(crate) struct ChartView {
    part: Part,
    trees: trees::Trees,
    edges: edges::Edges,
    steps: steps::Steps,
    rules: rules::Rules,
}

impl ChartView {
    pub(crate) fn show_all_edges(&mut self) {
        self.part = Part::Edges;
        self.edges.clear_filters();
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(parsed) = scene.parsed_or_advice(ui) else {
            return;
        };
        drawer_ui(ui, "edges", ui.available_height() * 0.5, |ui| {
            self.lower_ui(ui, scene, parsed)
        });
        match scene.tree {
            Some(shown) => self.trees.ui(ui, scene, shown),
            None => no_tree_ui(ui, scene, parsed),
        }
    }

    fn lower_ui(&mut self, ui: &mut Ui, scene: &Scene, parsed: &Arc<Parsed>) {
        let tools_ui = |ui: &mut Ui, view: &mut Self| match view.part {
            Part::Edges => view.edges.tools_ui(ui, scene, parsed),
            Part::Steps => view.steps.tools_ui(ui),
            Part::Rules => view.rules.tools_ui(ui, parsed),
        };
        let parts = [
            (Part::Edges, "Edges"),
            (Part::Steps, "Words"),
            (Part::Rules, "Statistics"),
        ];
        bar_ui(ui, self, tools_ui, |ui, view| {
            _ = choice_ui(ui, &mut view.part, &parts)
        });
        match self.part {
            Part::Edges => self.edges.ui(ui, scene, parsed),
            Part::Steps => self.steps.ui(ui, scene, parsed),
            Part::Rules => self.rules.ui(ui, scene, parsed),
        }
    }
}

fn no_tree_ui(ui: &mut Ui, scene: &Scene, parsed: &Parsed) {
    let reason = parsed.complaint().map(|text| text.replace('`', "") + " ");
    empty_ui(
        ui,
        &parsed.outcome(),
        &format!(
            "{}Click an edge below to see its tree.",
            reason.unwrap_or_default()
        ),
    );
    if ui
        .vertical_centered(|ui| ui.button("Why is there no reading?").clicked())
        .inner
    {
        scene.ask(Action::show(Tab::WhyNot));
    }
}

/// The context menu of an edge, in the chart or in a tree.
fn edge_menu_ui(ui: &mut Ui, scene: &Scene, parsed: &Parsed, tree: &Tree) {
    let selection = Selection::of_tree(parsed, tree);
    if ui.button("Replay its unification").clicked() {
        scene.ask(Action::Step(Question::Replay(selection.clone())));
    }
    if ui
        .button(format!("Go to {}", parsed.name(tree.edge)))
        .clicked()
    {
        scene.ask(Action::Select(Selection::of_instance(
            &parsed.grammar,
            parsed.chart().edge(tree.edge).instance(&parsed.grammar),
        )));
    }
    ui.separator();
    scene.unify_items_ui(ui, &Piece::whole(&selection));
    ui.separator();
    if ui.button("Copy the derivation").clicked() {
        ui.ctx().copy_text(
            crate::parse::Udf {
                grammar: &parsed.grammar,
                chart: parsed.chart(),
                tokens: false,
                typed: crate::parse::Typed::Nothing,
            }
            .tree(tree),
        );
    }
}
