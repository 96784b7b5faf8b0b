//! A reading as a tree, alone or beside another.

use std::sync::Arc;

use egui::{Align2, Ui};

use super::tree::Picture;
use crate::gui::action::Action;
use crate::gui::canvas::{Canvas, Light, Move};
use crate::gui::command::Command;
use crate::gui::export::export_ui;
use crate::gui::look::{fonts::Metrics, *};
use crate::gui::parsed::nodes;
use crate::gui::scene::Scene;
use crate::gui::sentence::ShownTree;
use crate::gui::work::{Derived, Same};
use crate::parse::EdgeId;

struct Pane {
    canvas: Canvas,
    picture: Derived<(Same<ShownTree>, bool), Picture>,
    /// The selected edge that the pane has scrolled to.
    followed: Option<(Same<Picture>, EdgeId)>,
}

impl Default for Pane {
    fn default() -> Self {
        Self {
            canvas: Canvas::new(Align2::CENTER_CENTER, Some(0.7)),
            picture: Derived::default(),
            followed: None,
        }
    }
}

impl Pane {
    /// Nodes that `other` lacks stand out. Only the main pane shows the selection.
    fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        key: (Same<ShownTree>, bool),
        other: Option<&ShownTree>,
        is_main: bool,
    ) {
        let metrics = Metrics(ui.ctx().clone());
        let current = self
            .picture
            .get(scene.workers, key, move |(Same(shown), by_rule), _| {
                Picture::new(shown, by_rule, &metrics)
            });
        let Some(picture) = current.or_else(|| self.picture.last()) else {
            return;
        };
        let parsed = &picture.shown.parsed;
        let selected = scene
            .edge_in(parsed)
            .map(|tree| tree.edge)
            .filter(|_| is_main);
        let lit = selected.and_then(|edge| {
            Some((
                edge,
                picture
                    .edges
                    .iter()
                    .position(|edges| edges.contains(&edge))?,
            ))
        });
        if let Some((edge, node)) = lit
            && self.followed.replace((Same::of(&picture), edge)) != Some((Same::of(&picture), edge))
        {
            self.canvas.go(Move::Reveal(picture.areas[node]));
        }
        let theirs: Option<Vec<_>> = other.map(|other| {
            nodes(&other.tree)
                .map(|node| (parsed.span(node.edge), other.parsed.name(node.edge)))
                .collect()
        });
        let differs = |edge: &EdgeId| {
            theirs
                .as_ref()
                .is_some_and(|theirs| !theirs.contains(&(parsed.span(*edge), parsed.name(*edge))))
        };
        self.canvas
            .show(ui, "Parse tree", &picture.figure, |ui, sheet| {
                for (node, &area) in picture.areas.iter().enumerate() {
                    if lit.is_some_and(|(_, lit)| lit == node) {
                        sheet.light(area, Light::Selected, 4.0);
                    } else if picture.edges[node].iter().any(differs) {
                        sheet.light(area, Light::Different, 4.0);
                    }
                    picture.node_ui(ui, sheet, scene, node);
                }
                sheet.paint(&picture.figure);
                picture
                    .walk(sheet, selected)
                    .into_iter()
                    .for_each(|edge| picture.select(scene, edge));
                sheet.offer(scene, picture.clone());
            });
    }
}

#[derive(Default)]
pub(super) struct Trees {
    by_rule: bool,
    panes: [Pane; 2],
    /// The reading beside the shown one.
    compared: Option<Arc<ShownTree>>,
}

impl Trees {
    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, shown: &Arc<ShownTree>) {
        if let Some(earlier) = self
            .compared
            .take_if(|compared| !Arc::ptr_eq(&compared.parsed, &shown.parsed))
        {
            let number = earlier
                .reading
                .filter(|_| earlier.parsed.sentence == shown.parsed.sentence);
            self.compared = number.and_then(|number| ShownTree::of_reading(&shown.parsed, number));
        }
        bar_ui(
            ui,
            self,
            |ui, trees| trees.tools_ui(ui, scene, shown),
            |ui, _| {
                readings_ui(ui, shown)
                    .into_iter()
                    .for_each(|other| scene.ask(Action::ShowReading(other)))
            },
        );
        if let Some(compared) = self.compared.clone() {
            let beside = egui::Panel::right(ui.id().with("compared"))
                .frame(egui::Frame::NONE)
                .resizable(false);
            beside
                .exact_size((ui.available_width() / 2.0).round())
                .show(ui, |ui| {
                    bar_ui(
                        ui,
                        &mut self.compared,
                        |_, _| (),
                        |ui, slot| *slot = readings_ui(ui, &compared).or(slot.take()),
                    );
                    self.panes[1].ui(
                        ui,
                        scene,
                        (Same(compared), self.by_rule),
                        Some(shown),
                        false,
                    );
                });
            bar_ui(
                ui,
                &mut (),
                |_, _| (),
                |ui, _| drop(line_ui(ui, weak("Nodes that only one has are marked."))),
            );
        }
        self.panes[0].ui(
            ui,
            scene,
            (Same::of(shown), self.by_rule),
            self.compared.as_deref(),
            true,
        );
    }

    fn tools_ui(&mut self, ui: &mut Ui, scene: &Scene, shown: &ShownTree) {
        if let Some(picture) = self.panes[0].picture.last() {
            export_ui(ui, scene, "tree", picture);
        }
        let replayable = scene.edge_in(&shown.parsed).is_some();
        let replay = ui
            .add_enabled(replayable, egui::Button::new("Replay"))
            .on_hover_text("Step through the unification that built the selected edge");
        if replay
            .on_disabled_hover_text("Select an edge first")
            .clicked()
        {
            scene.ask(Action::Run(Command::Replay));
        }
        let readings = shown.parsed.readings;
        if (readings > 1 || self.compared.is_some())
            && ui
                .add(egui::Button::new("Compare").selected(self.compared.is_some()))
                .clicked()
        {
            let next = shown.reading.map_or(0, |number| (number + 1) % readings);
            self.compared =
                ShownTree::of_reading(&shown.parsed, next).filter(|_| self.compared.is_none());
        }
        ui.add_space(space::SMALL);
        choice_ui(
            ui,
            &mut self.by_rule,
            &[(false, "Labels"), (true, "Rule names")],
        );
    }
}

/// The title of a tree between the buttons that page through the readings. Gives the one to turn to.
pub(crate) fn readings_ui(ui: &mut Ui, shown: &ShownTree) -> Option<Arc<ShownTree>> {
    let readings = shown.parsed.readings;
    let mut wanted = None;
    ui.spacing_mut().item_spacing.x = 0.0;
    if readings > u64::from(shown.reading.is_some()) {
        let earlier = shown
            .reading
            .and_then(|number| number.checked_sub(1))
            .unwrap_or(readings - 1);
        let later = shown.reading.map_or(0, |number| (number + 1) % readings);
        for (icon, label, number) in [
            (Icon::Left, "Previous reading", earlier),
            (Icon::Right, "Next reading", later),
        ] {
            wanted = wanted.or(icon_button_ui(ui, icon, label).clicked().then_some(number));
        }
    }
    ui.add_space(space::SMALL);
    line_ui(ui, strong(shown.title()));
    ShownTree::of_reading(&shown.parsed, wanted?)
}
