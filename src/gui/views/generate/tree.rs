//! The tree of a generated sentence.

use std::sync::Arc;

use egui::{Align2, Ui};

use crate::gui::canvas::{Canvas, Light};
use crate::gui::export::export_ui;
use crate::gui::look::{fonts::Metrics, *};
use crate::gui::scene::Scene;
use crate::gui::sentence::ShownTree;
use crate::gui::views::chart::TreePicture;
use crate::gui::work::{Derived, Same};
use crate::parse::EdgeId;

pub(super) struct TreePane {
    by_rule: bool,
    canvas: Canvas,
    picture: Derived<(Same<ShownTree>, bool), TreePicture>,
}

impl Default for TreePane {
    fn default() -> Self {
        Self {
            by_rule: false,
            canvas: Canvas::new(Align2::CENTER_CENTER, Some(0.7)),
            picture: Derived::default(),
        }
    }
}

impl TreePane {
    pub(super) fn tools_ui(&mut self, ui: &mut Ui, scene: &Scene) {
        if let Some(picture) = self.picture.last() {
            export_ui(ui, scene, "generated tree", picture);
        }
        let choices = [(false, "Labels"), (true, "Rule names")];
        choice_ui(ui, &mut self.by_rule, &choices);
    }

    /// Gives the edge that a click or an arrow key has led to.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        shown: &Arc<ShownTree>,
        selected: Option<EdgeId>,
    ) -> Option<EdgeId> {
        let (metrics, key) = (Metrics(ui.ctx().clone()), (Same::of(shown), self.by_rule));
        let set = move |(Same(shown), by_rule), _: &_| TreePicture::new(shown, by_rule, &metrics);
        let picture = self.picture.get(scene.workers, key, set)?;
        let mut chosen = None;
        self.canvas
            .show(ui, "Generated tree", &picture.figure, |ui, sheet| {
                let holds = |edges: &Vec<_>| selected.is_some_and(|edge| edges.contains(&edge));
                if let Some(node) = picture.edges.iter().position(holds) {
                    sheet.light(picture.areas[node], Light::Selected, 4.0);
                }
                for (node, edges) in picture.edges.iter().enumerate() {
                    if picture
                        .spot_ui(ui, sheet, node)
                        .is_some_and(|spot| spot.clicked())
                    {
                        chosen = Some(edges[0]);
                    }
                }
                sheet.paint(&picture.figure);
                chosen = chosen.or(picture.walk(sheet, selected));
                sheet.offer(scene, picture.clone());
            });
        chosen
    }
}
