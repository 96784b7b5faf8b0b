//! An AVM on a canvas, wherever one is shown: folding, pointing, walking and dragging.

use std::sync::Arc;

use egui::{DragAndDrop, Key, Response, Ui};

use crate::figure::{Area, AvmFigure, Extent, Figure, Folds, Node, Part, Path, Spot, Start};
use crate::gui::action::Action;
use crate::gui::canvas::{Canvas, Light, Move, Sheet};
use crate::gui::export::Drawing;
use crate::gui::look::{Icon, fonts::Metrics};
use crate::gui::scene::Scene;
use crate::gui::structure::{Piece, Structure};
use crate::gui::work::{Derived, Same};

/// The figure is set again when the view's width changes by this much.
const WIDTH_STEP: f32 = 8.0;

/// A structure, set with some of its parts folded.
pub(crate) struct Picture {
    structure: Arc<Structure>,
    extent: Extent,
    set: AvmFigure,
}

impl Drawing for Picture {
    fn name(&self) -> String {
        self.structure.title().to_owned()
    }

    fn figure(&self) -> Figure {
        self.set.figure.clone()
    }

    fn text(&self) -> String {
        self.structure.avm.to_text()
    }

    fn latex(&self) -> String {
        self.structure.avm.to_latex(&self.extent)
    }
}

impl Picture {
    /// The path of the value at the top of the picture.
    pub(crate) fn top(&self) -> &Path {
        &self.extent.top
    }

    fn node(&self, spot: &Spot) -> Node {
        self.set.place(spot.place).node
    }

    fn locate(&self, path: &Path) -> Option<Area> {
        self.set
            .locate(&self.structure.avm, path)
            .map(|area| area.widened(3.0))
    }

    /// The innermost value at a point, with its feature.
    fn value_at(&self, point: [f32; 2]) -> Option<&Spot> {
        let values = self
            .set
            .spots
            .iter()
            .rev()
            .filter(|spot| matches!(spot.part, Part::Whole | Part::Feature));
        values
            .into_iter()
            .find(|spot| spot.area.widened(4.0).contains(point))
    }

    fn label(&self, spot: &Spot) -> String {
        let path = self.set.path(spot.place).join(".");
        match spot.part {
            Part::Type => self.structure.avm.type_name(self.node(spot)).to_owned(),
            Part::Tag => format!("Coreference at {path}"),
            Part::Fold => format!("Fold {path}"),
            Part::Unfold => format!("Unfold {path}"),
            Part::Feature | Part::Whole => path,
        }
    }
}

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

#[derive(Default)]
pub(crate) struct AvmPane {
    canvas: Canvas,
    folds: Arc<Folds>,
    picture: Derived<(Same<Structure>, Arc<Folds>, u32), Picture>,
    /// A value to scroll to, once the picture shows it.
    wanted: Option<Path>,
}

impl AvmPane {
    pub(crate) fn restart(&mut self, start: Start) {
        self.folds = Arc::new(Folds::new(start));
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
            sheet.light(spot.area.widened(2.0), Light::Different, 3.0);
        }
    }
}

/// Takes the pointer and the keys for one frame.
struct Hand<'a> {
    scene: &'a Scene<'a>,
    picture: &'a Arc<Picture>,
    pointed: Pointed,
    fold: Option<(Node, bool)>,
}

impl Hand<'_> {
    fn point(&mut self, ui: &Ui, sheet: &Sheet) {
        let picture = self.picture;
        let under = sheet.pointer().and_then(|point| picture.value_at(point));
        self.pointed.hovered = under.map(|spot| picture.set.path(spot.place));
        for (index, spot) in picture.set.spots.iter().enumerate() {
            if spot.part == Part::Whole
                || spot.part == Part::Fold && picture.set.place(spot.place).from.is_none()
            {
                continue;
            }
            let Some(response) = sheet.spot(ui, (index, 0), spot.area, || picture.label(spot))
            else {
                continue;
            };
            if spot.part == Part::Fold && under.is_some_and(|under| under.place == spot.place) {
                Icon::Up.paint(
                    &sheet.painter,
                    response.rect.center(),
                    12.0 * sheet.zoom,
                    sheet.palette.weak,
                );
            }
            self.touch(sheet, spot, &response);
        }
        sheet.offer(self.scene, picture.clone());
    }

    fn touch(&mut self, sheet: &Sheet, spot: &Spot, response: &Response) {
        let (picture, node) = (self.picture, self.picture.node(spot));
        if response.hovered() && spot.part == Part::Tag {
            let tags = picture
                .set
                .spots
                .iter()
                .filter(|other| other.part == Part::Tag && picture.node(other) == node);
            tags.for_each(|tag| sheet.light(tag.area.widened(1.0), Light::Selected, 1.0));
        } else if response.hovered() {
            sheet.light(spot.area.widened(2.0), Light::Hovered, 3.0);
        }
        if response.clicked() {
            match spot.part {
                Part::Fold | Part::Unfold => self.fold = Some((node, spot.part == Part::Fold)),
                Part::Type if self.follow(node) => {}
                Part::Tag => self.pointed.picked = Some(self.next_occurrence(spot)),
                _ => self.pointed.picked = Some(picture.set.path(spot.place)),
            }
        }
        response.context_menu(|ui| self.menu_ui(ui, spot));
    }

    /// Selects the node's type, unless it is a string.
    fn follow(&self, node: Node) -> bool {
        let ty = self
            .scene
            .type_named(self.picture.structure.avm.type_name(node));
        ty.map(|ty| self.scene.ask(Action::Select(ty))).is_some()
    }

    /// The tag's next place in reading order. From the last, that is the first, with the value.
    fn next_occurrence(&self, tag: &Spot) -> Path {
        let picture = self.picture;
        let tags =
            picture.set.spots.iter().filter(|other| {
                other.part == Part::Tag && picture.node(other) == picture.node(tag)
            });
        let next = tags
            .clone()
            .skip_while(|other| *other != tag)
            .chain(tags)
            .nth(1)
            .unwrap_or(tag);
        picture.set.path(next.place)
    }

    fn menu_ui(&mut self, ui: &mut Ui, spot: &Spot) {
        let (picture, path) = (self.picture, self.picture.set.path(spot.place));
        if ui.button("Where does this come from?").clicked() {
            self.pointed.picked = Some(path.clone());
        }
        if let Some(feature) = path
            .last()
            .and_then(|feature| Some((feature, self.scene.introducer(feature)?)))
            && ui
                .button(format!("Go to the type that introduces {}", feature.0))
                .clicked()
        {
            self.scene.ask(Action::Find(feature.1));
        }
        if let Some(operand) = picture.structure.piece(path.clone()) {
            self.scene.unify_items_ui(ui, &operand);
        }
        ui.separator();
        if ui.button("Copy the path").clicked() {
            ui.ctx().copy_text(path.join("."));
        }
        if ui.button("Copy the structure as TDL").clicked() {
            ui.ctx().copy_text(picture.structure.avm.to_tdl());
        }
    }

    /// A drag that starts on a name carries its value, and a drop unifies that with a part of this one.
    fn drag(&self, ui: &Ui, sheet: &Sheet) {
        let picture = self.picture;
        let operand = |spot: &Spot| picture.structure.piece(picture.set.path(spot.place));
        let is_handle = |spot: &&Spot| matches!(spot.part, Part::Type | Part::Feature | Part::Tag);
        let held = picture
            .set
            .spots
            .iter()
            .filter(is_handle)
            .find(|spot| sheet.grabs(spot.area));
        if let Some(dragged) = held.and_then(operand) {
            DragAndDrop::set_payload(ui.ctx(), dragged);
        }
        let Some((dragged, point)) = sheet
            .response
            .dnd_hover_payload::<Piece>()
            .zip(sheet.pointer())
        else {
            return;
        };
        let target = picture.value_at(point).or(picture.set.spots.first());
        let Some(target) = target
            .and_then(operand)
            .filter(|target| *target != *dragged)
        else {
            return;
        };
        if let Some(area) = picture.locate(&target.path) {
            sheet.light(area, Light::Dependent, 3.0);
        }
        if sheet.response.dnd_release_payload::<Piece>().is_some() {
            self.scene
                .ask(Action::Unify([Some(target), Some((*dragged).clone())]));
        }
    }

    fn walk(&mut self, sheet: &Sheet, picked: Option<&Path>) {
        let picture = self.picture;
        let keys = [
            Key::ArrowUp,
            Key::ArrowDown,
            Key::ArrowLeft,
            Key::ArrowRight,
            Key::Enter,
        ];
        let Some(key) = keys.into_iter().find(|&key| sheet.pressed(key)) else {
            return;
        };
        let values: Vec<_> = picture
            .set
            .spots
            .iter()
            .filter(|spot| spot.part == Part::Whole)
            .collect();
        let node = picked.and_then(|path| picture.structure.avm.at(path));
        let at = values.iter().position(|spot| {
            Some(picture.node(spot)) == node && Some(&picture.set.path(spot.place)) == picked
        });
        let has = |at: usize, part| {
            at > 0
                && picture
                    .set
                    .spots
                    .iter()
                    .any(|spot| spot.place == values[at].place && spot.part == part)
        };
        let next = match (key, at) {
            (_, None) => 0,
            (Key::ArrowLeft, Some(at)) if has(at, Part::Fold) => {
                return self.fold = Some((picture.node(values[at]), true));
            }
            (Key::ArrowRight, Some(at)) if has(at, Part::Unfold) => {
                return self.fold = Some((picture.node(values[at]), false));
            }
            (Key::ArrowLeft, Some(at)) => values[..at]
                .iter()
                .rposition(|outer| outer.area.contains(values[at].area.middle()))
                .unwrap_or(0),
            (Key::ArrowUp, Some(at)) => at.saturating_sub(1),
            (Key::Enter, Some(at)) if self.follow(picture.node(values[at])) => return,
            (_, Some(at)) => (at + 1).min(values.len() - 1),
        };
        self.pointed.picked = Some(picture.set.path(values[next].place));
    }
}
