//! A figure in a view: panning, zooming, and painting only what can be seen.

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::{
    Align2, Color32, CursorIcon, EventFilter, Key, Modifiers, Painter, Pos2, Rect, Response,
    ScrollArea, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

use super::export::{Drawing, export_items_ui};
use super::look::{FocusOffer, Palette, fonts};
use super::scene::Scene;
use crate::figure::{Area, Figure, Mark, Panel, Point};

const MARGIN: f32 = 14.0;
const ZOOMS: std::ops::RangeInclusive<f32> = 0.08..=4.0;
/// Smaller text could not be read, and a great deal of it fits in a view.
const SMALLEST_TEXT: f32 = 4.5;

/// Where the view should move to when it is next drawn.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// No further than it takes to show the area.
    Reveal(Area),
    Centre(Area),
    /// So that this point of the figure lies at that place of the screen.
    Hold(Point, Pos2),
    Fit,
}

/// How the user looks at a figure.
pub(crate) struct Canvas {
    zoom: f32,
    offset: Vec2,
    /// Where a figure lies that is smaller than the view.
    align: Align2,
    /// Until the user zooms, a large figure shrinks to fit, but no further than this.
    shrinks_to: Option<f32>,
    fits_height: bool,
    wanted: Option<Move>,
    /// What the view last went to, and the view's size then. It is kept in view until the user scrolls.
    anchor: Option<(Area, Vec2)>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self::new(Align2::LEFT_TOP, None)
    }
}

impl Canvas {
    pub(crate) fn new(align: Align2, shrinks_to: Option<f32>) -> Self {
        Self {
            zoom: 1.0,
            offset: Vec2::ZERO,
            align,
            shrinks_to,
            fits_height: true,
            wanted: None,
            anchor: None,
        }
    }

    /// For a figure that is meant to be scrolled up and down.
    pub(crate) fn fitting_width(self) -> Self {
        Self {
            fits_height: false,
            ..self
        }
    }

    /// How wide a figure can be without being shrunk or scrolled.
    pub(crate) fn room(ui: &Ui) -> f32 {
        ui.available_width() - 2.0 * MARGIN - 1.0
    }

    pub(crate) fn go(&mut self, to: Move) {
        self.wanted = Some(to);
    }

    /// Gives `draw` the rest of `ui` as a sheet for a figure of this size.
    pub(crate) fn show<R>(
        &mut self,
        ui: &mut Ui,
        label: &str,
        figure: &Figure,
        draw: impl FnOnce(&mut Ui, &Sheet) -> R,
    ) -> R {
        let (view, size) = (
            ui.available_rect_before_wrap(),
            vec2(figure.width, figure.height),
        );
        let id = ui.id().with(label);
        self.take_zoom(ui, view, size, ui.memory(|memory| memory.has_focus(id)));
        self.take_move(view, size);
        let content = (size * self.zoom + Vec2::splat(2.0 * MARGIN)).max(view.size());
        self.offset = self
            .offset
            .clamp(Vec2::ZERO, (content - view.size()).max(Vec2::ZERO));
        let scroll = ScrollArea::both()
            .id_salt(label)
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .scroll_offset(self.offset);
        let output = scroll.show_viewport(ui, |ui, _| {
            ui.set_min_size(content.floor());
            ui.shrink_clip_rect(view);
            let response = ui.interact(view, id, Sense::click_and_drag());
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, label));
            if response.clicked() || FocusOffer::take(ui) {
                response.request_focus();
            }
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..EventFilter::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
            let origin = self
                .origin(view, size)
                .round_to_pixels(ui.pixels_per_point());
            let sheet = Sheet {
                paper: Paper::new(ui.painter().clone(), Palette::of(ui), origin, self.zoom),
                response,
            };
            (draw(ui, &sheet), sheet.response)
        });
        let (result, response) = output.inner;
        if response.dragged() || (self.offset - output.state.offset).length() > 1.5 {
            self.anchor = None;
        }
        self.offset = output.state.offset;
        if response.dragged() && !egui::DragAndDrop::has_any_payload(ui.ctx()) {
            self.offset -= response.drag_delta();
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        }
        result
    }

    /// The figure's top left corner on the screen.
    fn origin(&self, view: Rect, size: Vec2) -> Pos2 {
        let spare = (view.size() - size * self.zoom - Vec2::splat(2.0 * MARGIN)).max(Vec2::ZERO);
        view.min
            + Vec2::splat(MARGIN)
            + spare * vec2(self.align.x().to_factor(), self.align.y().to_factor())
            - self.offset
    }

    fn take_zoom(&mut self, ui: &Ui, view: Rect, size: Vec2, focused: bool) {
        let fit = (view.size() - Vec2::splat(2.0 * MARGIN + 1.0)) / size.max(Vec2::splat(1.0));
        let fit = if self.fits_height {
            fit.min_elem()
        } else {
            fit.x
        };
        let pressed =
            |key| focused && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::F) || matches!(self.wanted, Some(Move::Fit)) {
            self.zoom = fit.clamp(*ZOOMS.start(), 1.0);
            self.shrinks_to = self.shrinks_to.map(|least| least.min(self.zoom));
        } else if let Some(least) = self.shrinks_to {
            self.zoom = fit.clamp(least, 1.0);
        }
        let pointer = ui
            .ctx()
            .pointer_hover_pos()
            .filter(|_| ui.rect_contains_pointer(view));
        let keys = [
            (Key::Plus, 1.25),
            (Key::Equals, 1.25),
            (Key::Minus, 0.8),
            (Key::Num0, 1.0 / self.zoom),
        ];
        let factor = match keys.into_iter().find(|&(key, _)| pressed(key)) {
            Some((_, factor)) => factor,
            None if pointer.is_some() => ui.input(|input| input.zoom_delta()),
            None => 1.0,
        };
        if factor != 1.0 {
            let fixed = pointer.unwrap_or(view.center());
            self.wanted = Some(Move::Hold(
                ((fixed - self.origin(view, size)) / self.zoom).into(),
                fixed,
            ));
            self.zoom = (self.zoom * factor).clamp(*ZOOMS.start(), *ZOOMS.end());
            self.shrinks_to = None;
        }
    }

    fn take_move(&mut self, view: Rect, size: Vec2) {
        let (origin, zoom) = (self.origin(view, size), self.zoom);
        let resized = self.anchor.filter(|&(_, then)| then != view.size());
        let wanted = self
            .wanted
            .take()
            .or(resized.map(|(area, _)| Move::Reveal(area)));
        self.anchor = match wanted {
            Some(Move::Reveal(area) | Move::Centre(area)) => Some((area, view.size())),
            Some(Move::Hold(..) | Move::Fit) => None,
            None => self.anchor,
        };
        self.offset += match wanted {
            None | Some(Move::Fit) => Vec2::ZERO,
            Some(Move::Hold(point, place)) => origin + Vec2::from(point) * zoom - place,
            Some(Move::Centre(area)) => on_screen(area, origin, zoom).center() - view.center(),
            Some(Move::Reveal(area)) => {
                let rect = on_screen(area, origin, zoom).expand(MARGIN);
                let along = |axis: usize, more: f32| match (
                    rect.min[axis] - view.min[axis],
                    rect.max[axis] - view.max[axis],
                ) {
                    (before, after) if before < 0.0 => (before - more).max(after.min(before)),
                    (before, after) if after > 0.0 => (after + more).min(before),
                    _ => 0.0,
                };
                vec2(along(0, 2.0 * MARGIN), along(1, view.height() / 3.0))
            }
        };
    }
}

fn on_screen(area: Area, origin: Pos2, zoom: f32) -> Rect {
    Rect::from_min_size(
        origin + vec2(area.left, area.top) * zoom,
        vec2(area.width, area.height) * zoom,
    )
}

/// How a part of a figure stands out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Light {
    Hovered,
    Selected,
    /// It has to do with what is selected or hovered.
    Related,
    /// It has a dashed outline, as a second kind of relative.
    Dependent,
    Different,
    Clash,
}

/// Paints in a figure's coordinates.
pub(crate) struct Paper {
    pub(crate) painter: Painter,
    pub(crate) palette: Palette,
    pub(crate) origin: Pos2,
    pub(crate) zoom: f32,
}

impl Paper {
    pub(crate) fn new(painter: Painter, palette: Palette, origin: Pos2, zoom: f32) -> Self {
        Self {
            painter,
            palette,
            origin,
            zoom,
        }
    }

    pub(crate) fn rect(&self, area: Area) -> Rect {
        on_screen(area, self.origin, self.zoom)
    }

    pub(crate) fn point(&self, [x, y]: Point) -> Pos2 {
        self.origin + vec2(x, y) * self.zoom
    }

    pub(crate) fn shows(&self, area: Area) -> bool {
        self.painter.clip_rect().intersects(self.rect(area))
    }

    pub(crate) fn is_legible(&self) -> bool {
        11.0 * self.zoom >= SMALLEST_TEXT
    }

    pub(crate) fn paint(&self, figure: &Figure) {
        for mark in figure.marks.iter().filter(|mark| self.shows(mark.bounds())) {
            match mark {
                Mark::Text {
                    area, face, ink, ..
                } if face.size * self.zoom < SMALLEST_TEXT => {
                    let rect = self.rect(*area);
                    self.painter.rect_filled(
                        rect.shrink2(vec2(0.0, rect.height() * 0.35)),
                        0,
                        self.palette.ink(*ink).gamma_multiply(0.35),
                    );
                }
                Mark::Text {
                    area,
                    text,
                    face,
                    ink,
                } => {
                    let (start, font) = (
                        self.rect(*area).left_center(),
                        fonts::of_face(*face, self.zoom),
                    );
                    self.painter.text(
                        start,
                        Align2::LEFT_CENTER,
                        text,
                        font,
                        self.palette.ink(*ink),
                    );
                }
                Mark::Line { points, ink } => {
                    self.painter
                        .add(self.line(points, Stroke::new(1.0, self.palette.ink(*ink))));
                }
                Mark::Panel { area, panel } => {
                    self.painter.add(self.panel(*area, *panel));
                }
            }
        }
    }

    pub(crate) fn line(&self, points: &[Point], stroke: Stroke) -> Shape {
        // Brackets and guides are sharp on whole pixels; a curve would be jagged there.
        let snap = |point: Pos2| {
            if points.len() <= 4 {
                point.round_to_pixel_center(self.painter.pixels_per_point())
            } else {
                point
            }
        };
        Shape::line(
            points
                .iter()
                .map(|&point| snap(self.point(point)))
                .collect(),
            stroke,
        )
    }

    pub(crate) fn panel(&self, area: Area, panel: Panel) -> Shape {
        let (rect, radius) = (self.rect(area), panel.radius * self.zoom);
        let (fill, stroke) = (
            self.palette.ink(panel.fill),
            Stroke::new(1.0, self.palette.ink(panel.border)),
        );
        match panel.dashed && self.is_legible() {
            true => Shape::Vec(vec![
                Shape::rect_filled(rect, radius, fill),
                self.dashes(rect, stroke),
            ]),
            false => {
                egui::epaint::RectShape::new(rect, radius, fill, stroke, StrokeKind::Inside).into()
            }
        }
    }

    fn dashes(&self, rect: Rect, stroke: Stroke) -> Shape {
        let rect = rect
            .intersect(self.painter.clip_rect().expand(2.0))
            .shrink(0.5)
            .round_to_pixel_center(self.painter.pixels_per_point());
        let corners = [
            rect.left_top(),
            rect.right_top(),
            rect.right_bottom(),
            rect.left_bottom(),
            rect.left_top(),
        ];
        // Long bars get longer dashes, or a chart full of them would be slow to tessellate.
        let dash = (rect.width() / 120.0).max(4.0);
        Shape::Vec(Shape::dashed_line(&corners, stroke, dash, 3.0))
    }

    pub(crate) fn light(&self, area: Area, light: Light, radius: f32) {
        if !self.shows(area) {
            return;
        }
        let (palette, rect, radius) = (self.palette, self.rect(area), radius * self.zoom);
        let (colour, width) = match light {
            Light::Hovered => (palette.weak, 0.0),
            Light::Selected => (palette.accent, 1.8),
            Light::Related => (palette.accent, 0.8),
            Light::Dependent => (palette.accent, 0.0),
            Light::Different => (palette.amber, 0.8),
            Light::Clash => (palette.red, 1.8),
        };
        let fill = if light == Light::Dependent {
            Color32::TRANSPARENT
        } else {
            palette.wash(colour)
        };
        self.painter.rect(
            rect,
            radius,
            fill,
            Stroke::new(width, colour),
            StrokeKind::Inside,
        );
        if light == Light::Dependent {
            self.painter
                .add(self.dashes(rect, Stroke::new(1.2, colour)));
        }
    }
}

/// The paper of a view, which also takes the pointer and the keys.
pub(crate) struct Sheet {
    paper: Paper,
    pub(crate) response: Response,
}

impl std::ops::Deref for Sheet {
    type Target = Paper;

    fn deref(&self) -> &Paper {
        &self.paper
    }
}

impl Sheet {
    /// Makes a part of the figure something to click, with a name for a screen reader.
    /// It is no stop for the Tab key: the arrow keys walk within a figure.
    pub(crate) fn spot(
        &self,
        ui: &Ui,
        salt: (usize, u8),
        area: Area,
        label: impl Fn() -> String,
    ) -> Option<Response> {
        (self.shows(area) && self.is_legible()).then(|| {
            let response = ui.interact(self.rect(area), self.response.id.with(salt), Sense::CLICK);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, label()));
            if response.clicked() {
                self.response.request_focus();
            }
            response.on_hover_cursor(CursorIcon::PointingHand)
        })
    }

    /// The point of the figure that lies at a place of the screen.
    pub(crate) fn under(&self, place: Pos2) -> Point {
        (pos2(0.0, 0.0) + (place - self.origin) / self.zoom).into()
    }

    pub(crate) fn pointer(&self) -> Option<Point> {
        let place = self
            .response
            .ctx
            .pointer_hover_pos()
            .filter(|_| self.response.contains_pointer())?;
        Some(self.under(place))
    }

    pub(crate) fn pressed(&self, key: Key) -> bool {
        self.response.has_focus()
            && self
                .response
                .ctx
                .input_mut(|input| input.consume_key(Modifiers::NONE, key))
    }

    /// Whether a drag has just begun within `area`.
    pub(crate) fn grabs(&self, area: Area) -> bool {
        let start = || {
            self.response
                .ctx
                .input(|input| input.pointer.press_origin())
        };
        self.response.drag_started()
            && start().is_some_and(|start| area.contains(self.under(start)))
    }

    /// Lets the user copy what the sheet shows by key, and copy or export it by the context menu.
    pub(crate) fn offer(&self, scene: &Scene, drawing: Arc<dyn Drawing>) {
        if self.response.has_focus()
            && self
                .response
                .ctx
                .input(|input| input.events.contains(&egui::Event::Copy))
        {
            self.response.ctx.copy_text(drawing.text());
        }
        self.response
            .context_menu(|ui| export_items_ui(ui, scene, drawing));
    }

    /// The same sheet, with the figure moved on the screen.
    pub(crate) fn shifted(&self, by: Vec2) -> Self {
        Self {
            paper: Paper::new(
                self.painter.clone(),
                self.palette,
                self.origin + by,
                self.zoom,
            ),
            response: self.response.clone(),
        }
    }
}
