//! The display list: what every figure is made of, whether painted or written as SVG.

use super::measure::Face;

/// A point of a figure, in typographic points from its top left corner.
pub(crate) type Point = [f32; 2];

/// An upright rectangle of a figure.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Area {
    pub(crate) left: f32,
    pub(crate) top: f32,
    pub(crate) width: f32,
    pub(crate) height: f32,
}

impl Area {
    pub(crate) fn new(left: f32, top: f32, width: f32, height: f32) -> Self {
        Self {
            left,
            top,
            width,
            height,
        }
    }

    pub(crate) fn right(self) -> f32 {
        self.left + self.width
    }

    pub(crate) fn bottom(self) -> f32 {
        self.top + self.height
    }

    pub(crate) fn contains(self, [x, y]: Point) -> bool {
        (self.left..self.right()).contains(&x) && (self.top..self.bottom()).contains(&y)
    }

    /// The area with a margin at its left and right.
    pub(crate) fn widened(self, margin: f32) -> Self {
        Self::new(
            self.left - margin,
            self.top,
            self.width + 2.0 * margin,
            self.height,
        )
    }

    pub(crate) fn around(points: &[Point]) -> Self {
        let extreme = |axis: usize, pick| {
            points
                .iter()
                .map(|point| point[axis])
                .reduce(pick)
                .unwrap_or(0.0)
        };
        let (left, top) = (
            extreme(0, f32::min as fn(f32, f32) -> f32),
            extreme(1, f32::min),
        );
        Self::new(
            left,
            top,
            extreme(0, f32::max) - left,
            extreme(1, f32::max) - top,
        )
    }

    pub(crate) fn middle(self) -> Point {
        [self.left + self.width / 2.0, self.top + self.height / 2.0]
    }
}

/// A colour in the light and in the dark theme, each as `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ink {
    pub(crate) light: u32,
    pub(crate) dark: u32,
}

impl Ink {
    pub(crate) const PAPER: Self = Self::new(0xffffff, 0x1b1d21);
    pub(crate) const SURFACE: Self = Self::new(0xf4f5f7, 0x24272c);
    pub(crate) const TEXT: Self = Self::new(0x1f2430, 0xe2e5ea);
    pub(crate) const WEAK: Self = Self::new(0x636b78, 0x9aa2af);
    pub(crate) const LINE: Self = Self::new(0x8b93a0, 0x717986);
    pub(crate) const TYPE: Self = Self::new(0x14665c, 0x7fd1c0);

    pub(crate) const fn new(light: u32, dark: u32) -> Self {
        Self { light, dark }
    }
}

/// One thing drawn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    /// One line of text, from the left of its area and centred on its height.
    Text {
        area: Area,
        text: String,
        face: Face,
        ink: Ink,
    },
    Line {
        points: Vec<Point>,
        ink: Ink,
    },
    Panel {
        area: Area,
        panel: Panel,
    },
}

impl Mark {
    pub(crate) fn bounds(&self) -> Area {
        match self {
            Self::Text { area, .. } | Self::Panel { area, .. } => *area,
            Self::Line { points, .. } => Area::around(points),
        }
    }
}

/// The look of a rounded rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Panel {
    pub(crate) fill: Ink,
    pub(crate) border: Ink,
    pub(crate) dashed: bool,
    pub(crate) radius: f32,
}

impl Panel {
    pub(crate) const fn new(fill: Ink, border: Ink, radius: f32) -> Self {
        Self {
            fill,
            border,
            dashed: false,
            radius,
        }
    }
}

/// Marks in the order of painting, and the room that they take.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Figure {
    pub(crate) marks: Vec<Mark>,
    pub(crate) width: f32,
    pub(crate) height: f32,
}

impl Figure {
    pub(super) fn text(&mut self, area: Area, text: &str, face: Face, ink: Ink) {
        self.marks.push(Mark::Text {
            area,
            text: text.to_owned(),
            face,
            ink,
        });
    }

    pub(super) fn line(&mut self, points: &[Point], ink: Ink) {
        self.marks.push(Mark::Line {
            points: points.to_vec(),
            ink,
        });
    }

    pub(super) fn panel(&mut self, area: Area, panel: Panel) {
        self.marks.push(Mark::Panel { area, panel });
    }
}
