//! A figure in a view: panning, zooming, and painting only what can be seen.

mod paper;

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::{
    Align2, CursorIcon, EventFilter, Key, Modifiers, Pos2, Rect, Response, ScrollArea, Sense, Ui,
    Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

pub(crate) use paper::{Light, Paper};

use super::export::{Drawing, export_items_ui};
use super::look::{FocusOffer, Palette};
use super::scene::Scene;
use crate::figure::{Area, Figure, Point};
use paper::on_screen;

const MARGIN: f32 = 14.0;
const ZOOMS: std::ops::RangeInclusive<f32> = 0.08..=4.0;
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

/// What of a large figure a view tries to show at once.
#[derive(Clone, Copy)]
pub(crate) enum Fit {
    Whole,
    /// For a figure that is meant to be scrolled up and down.
    Width,
    /// The whole if that needs only a little shrinking, and else the width.
    WholeOrWidth,
}

/// How the user looks at a figure.
pub(crate) struct Canvas {
    zoom: f32,
    offset: Vec2,
    /// Where a figure lies that is smaller than the view.
    align: Align2,
    /// Until the user zooms, a large figure shrinks to fit, but no further than this.
    shrinks_to: Option<f32>,
    fit: Fit,
    /// The figure does not shrink or grow by itself for now.
    pub(crate) keeps_zoom: bool,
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
            fit: Fit::Whole,
            keeps_zoom: false,
            wanted: None,
            anchor: None,
        }
    }

    pub(crate) fn fitting(self, fit: Fit) -> Self {
        Self { fit, ..self }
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
        let (whole, width) = (fit.min_elem(), fit.x);
        let (asked, unasked) = match self.fit {
            Fit::Width => (width, width),
            Fit::WholeOrWidth if self.shrinks_to.is_some_and(|least| fit.y < least) => {
                (whole, width)
            }
            Fit::Whole | Fit::WholeOrWidth => (whole, whole),
        };
        let pressed =
            |key| focused && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::F) || matches!(self.wanted, Some(Move::Fit)) {
            self.zoom = asked.clamp(*ZOOMS.start(), 1.0);
            self.shrinks_to = self.shrinks_to.map(|least| least.min(self.zoom));
        } else if let Some(least) = self.shrinks_to.filter(|_| !self.keeps_zoom) {
            self.zoom = unasked.clamp(least, 1.0);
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

    /// The arrow key that was pressed, while the sheet has the focus.
    pub(crate) fn arrow(&self) -> Option<Key> {
        let arrows = [
            Key::ArrowUp,
            Key::ArrowDown,
            Key::ArrowLeft,
            Key::ArrowRight,
        ];
        arrows.into_iter().find(|&key| self.pressed(key))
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
