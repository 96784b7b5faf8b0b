//! Painting a figure's marks, and the lights that make its parts stand out.

use egui::emath::GuiRounding;
use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};

use crate::figure::{Area, Figure, Mark, Panel, Point};
use crate::gui::look::{Palette, fonts};

/// Smaller text could not be read, and a great deal of it fits in a view.
const SMALLEST_TEXT: f32 = 4.5;

pub(super) fn on_screen(area: Area, origin: Pos2, zoom: f32) -> Rect {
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
