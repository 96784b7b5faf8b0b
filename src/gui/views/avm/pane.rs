//! An AVM on a canvas, wherever one is shown: folding, pointing, walking and dragging.

use std::sync::Arc;

use egui::Ui;

use super::hand::Hand;
use super::picture::Picture;
use crate::figure::{Area, Folds, Node, Part, Path, Start};
use crate::gui::canvas::{Canvas, Fit, Light, Move, Sheet};

use crate::gui::look::fonts::Metrics;
use crate::gui::scene::Scene;
use crate::gui::structure::Structure;
use crate::gui::work::{Derived, Same};

/// The figure is set again when the view's width changes by this much.
const WIDTH_STEP: f32 = 8.0;

/// What stands out in a pane.
#[derive(Default)]
pub(crate) struct Lights<'a> {
    /// The value that the user has picked, from which the arrow keys walk.
    pub(crate) picked: Option<&'a Path>,
    pub(crate) paths: &'a [(Path, Light)],
    /// Sorted.
    pub(crate) different: &'a [Node],
}

/// What the user did in a pane.
#[derive(Default)]
pub(crate) struct Pointed {
    pub(crate) hovered: Option<Path>,
    pub(crate) picked: Option<Path>,
}

pub(crate) struct AvmPane {
    canvas: Canvas,
    folds: Arc<Folds>,
    picture: Derived<(Same<Structure>, Arc<Folds>, u32), Picture>,
    /// A value to scroll to, once the picture shows it.
    wanted: Option<Path>,
    /// The structure in which the user last folded: a click must not change its scale.
    touched: Option<Same<Structure>>,
}

impl Default for AvmPane {
    fn default() -> Self {
        Self {
            canvas: Canvas::new(egui::Align2::LEFT_TOP, Some(0.85)).fitting(Fit::Width),
            folds: Arc::default(),
            picture: Derived::default(),
            wanted: None,
            touched: None,
        }
    }
}

impl AvmPane {
    pub(crate) fn restart(&mut self, start: Start) {
        (self.folds, self.touched) = (Arc::new(Folds::new(start)), None);
    }

    /// Unfolds and scrolls until the value at `path` is in view.
    pub(crate) fn reveal(&mut self, structure: &Structure, path: &Path) {
        Arc::make_mut(&mut self.folds).reveal(&structure.avm, &structure.routes, path);
        self.wanted = Some(path.clone());
    }

    /// Whether the value at `path` is drawn, and not folded away.
    pub(crate) fn shows(&self, path: &Path) -> bool {
        self.picture
            .last()
            .is_some_and(|picture| picture.set.shows(&picture.structure.avm, path))
    }

    pub(crate) fn picture(&self) -> Option<Arc<Picture>> {
        self.picture.last()
    }

    pub(crate) fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        structure: &Arc<Structure>,
        lights: &Lights,
    ) -> Pointed {
        let metrics = Metrics(ui.ctx().clone());
        let key = (
            Same::of(structure),
            self.folds.clone(),
            (Canvas::room(ui) / WIDTH_STEP) as u32,
        );
        let current = self.picture.get(
            scene.workers,
            key,
            move |(Same(structure), folds, width), _| {
                let extent = folds.extent(
                    &structure.avm,
                    &structure.routes,
                    width as f32 * WIDTH_STEP,
                    &metrics,
                );
                Picture {
                    set: structure.avm.figure(&extent, &metrics),
                    structure,
                    extent,
                }
            },
        );
        if let Some(area) = current
            .as_ref()
            .and_then(|picture| picture.locate(&self.wanted.take()?))
        {
            self.canvas.go(Move::Reveal(Area {
                width: area.width.min(260.0),
                height: area.height.min(120.0),
                ..area
            }));
        }
        let Some(picture) = current.or_else(|| self.picture.last()) else {
            return Pointed::default();
        };
        self.canvas.keeps_zoom = self.touched == Some(Same::of(&picture.structure));
        let mut hand = Hand {
            scene,
            picture: &picture,
            pointed: Pointed::default(),
            fold: None,
        };
        self.canvas
            .show(ui, "Feature structure", &picture.set.figure, |ui, sheet| {
                paint(sheet, &picture, lights);
                hand.point(ui, sheet);
                hand.drag(ui, sheet);
                hand.walk(sheet, lights.picked);
            });
        if let Some((node, folded)) = hand.fold {
            self.touched = Some(Same::of(&picture.structure));
            let (folds, Structure { avm, routes, .. }) =
                (Arc::make_mut(&mut self.folds), &*picture.structure);
            if folded {
                folds.fold(routes, node)
            } else {
                folds.unfold(avm, routes, node)
            }
            ui.ctx().request_repaint();
        }
        if hand.pointed.picked.is_some() {
            self.wanted.clone_from(&hand.pointed.picked);
        }
        hand.pointed
    }
}

fn paint(sheet: &Sheet, picture: &Picture, lights: &Lights) {
    let picked = lights.picked.map(|path| (path, Light::Selected));
    for (path, light) in lights
        .paths
        .iter()
        .map(|(path, light)| (path, *light))
        .chain(picked)
    {
        if let Some(area) = picture.locate(path) {
            sheet.light(area, light, 3.0);
        }
    }
    sheet.paint(&picture.set.figure);
    if !lights.different.is_empty() {
        let names = picture
            .set
            .spots
            .iter()
            .filter(|spot| matches!(spot.part, Part::Type | Part::Tag));
        for spot in names.filter(|spot| lights.different.binary_search(&picture.node(spot)).is_ok())
        {
            let margin = if spot.part == Part::Tag { 0.0 } else { 2.0 };
            sheet.light(spot.area.widened(margin), Light::Different, 3.0);
        }
    }
}
