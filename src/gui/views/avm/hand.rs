//! What the pointer and the keys do in an AVM.

use super::Pointed;
use super::picture::Picture;
use crate::figure::{Node, Part, Path, Spot};
use crate::gui::action::Action;
use crate::gui::canvas::{Light, Sheet};
use crate::gui::look::Icon;
use crate::gui::scene::Scene;
use crate::gui::structure::Piece;
use egui::{DragAndDrop, Key, Response, Ui};
use std::sync::Arc;

/// Takes the pointer and the keys for one frame.
pub(super) struct Hand<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) picture: &'a Arc<Picture>,
    pub(super) pointed: Pointed,
    pub(super) fold: Option<(Node, bool)>,
}

impl Hand<'_> {
    pub(super) fn point(&mut self, ui: &Ui, sheet: &Sheet) {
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
    pub(super) fn drag(&self, ui: &Ui, sheet: &Sheet) {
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

    pub(super) fn walk(&mut self, sheet: &Sheet, picked: Option<&Path>) {
        let picture = self.picture;
        let enter = || sheet.pressed(Key::Enter).then_some(Key::Enter);
        let Some(key) = sheet.arrow().or_else(enter) else {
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
