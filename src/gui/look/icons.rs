//! Icons, drawn as strokes on a grid of 16 by 16 so that they are sharp at any scale.

use egui::{Color32, Painter, Pos2, Shape, Stroke, vec2};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Icon {
    Left,
    Right,
    Up,
    Down,
    First,
    Last,
    Play,
    Pause,
    Close,
    Check,
    Error,
    Warning,
    Search,
    Pin,
    Fit,
    Export,
    More,
    Unfold,
}

type Strokes = &'static [&'static [(u8, u8)]];

impl Icon {
    /// Polylines, and circles as their centre and radius.
    fn drawing(self) -> (Strokes, &'static [(f32, f32, f32)]) {
        match self {
            Self::Left => (&[&[(10, 4), (6, 8), (10, 12)]], &[]),
            Self::Right => (&[&[(6, 4), (10, 8), (6, 12)]], &[]),
            Self::Up => (&[&[(4, 10), (8, 6), (12, 10)]], &[]),
            Self::Down => (&[&[(4, 6), (8, 10), (12, 6)]], &[]),
            Self::First => (&[&[(12, 4), (8, 8), (12, 12)], &[(5, 4), (5, 12)]], &[]),
            Self::Last => (&[&[(4, 4), (8, 8), (4, 12)], &[(11, 4), (11, 12)]], &[]),
            Self::Play => (&[&[(5, 8), (5, 3), (13, 8), (5, 13), (5, 8)]], &[]),
            Self::Pause => (&[&[(6, 3), (6, 13)], &[(10, 3), (10, 13)]], &[]),
            Self::Close => (&[&[(4, 4), (12, 12)], &[(12, 4), (4, 12)]], &[]),
            Self::Check => (&[&[(3, 8), (6, 11), (13, 4)]], &[]),
            Self::Error => (
                &[&[(6, 6), (10, 10)], &[(10, 6), (6, 10)]],
                &[(8.0, 8.0, 5.8)],
            ),
            Self::Warning => (
                &[
                    &[(8, 14), (2, 14), (8, 2), (14, 14), (8, 14)],
                    &[(8, 7), (8, 10)],
                ],
                &[(8.0, 11.8, 0.1)],
            ),
            Self::Search => (&[&[(10, 10), (14, 14)]], &[(7.0, 7.0, 4.0)]),
            Self::Pin => (
                &[
                    &[(4, 2), (12, 2)],
                    &[(6, 2), (6, 7), (4, 10), (12, 10), (10, 7), (10, 2)],
                    &[(8, 10), (8, 15)],
                ],
                &[],
            ),
            Self::Fit => (
                &[
                    &[(2, 6), (2, 3), (6, 3)],
                    &[(10, 3), (14, 3), (14, 6)],
                    &[(14, 10), (14, 13), (10, 13)],
                    &[(6, 13), (2, 13), (2, 10)],
                ],
                &[],
            ),
            Self::Export => (
                &[
                    &[(8, 10), (8, 2)],
                    &[(5, 5), (8, 2), (11, 5)],
                    &[(3, 9), (3, 14), (13, 14), (13, 9)],
                ],
                &[],
            ),
            Self::More => (&[], &[(3.5, 8.0, 0.3), (8.0, 8.0, 0.3), (12.5, 8.0, 0.3)]),
            Self::Unfold => (
                &[&[(4, 6), (8, 2), (12, 6)], &[(4, 10), (8, 14), (12, 10)]],
                &[],
            ),
        }
    }

    pub(crate) fn paint(self, painter: &Painter, centre: Pos2, size: f32, colour: Color32) {
        let unit = size / 16.0;
        let at = |x: f32, y: f32| centre + vec2(x - 8.0, y - 8.0) * unit;
        let stroke = Stroke::new(1.3, colour);
        let (lines, circles) = self.drawing();
        for line in lines {
            painter.add(Shape::line(
                line.iter().map(|&(x, y)| at(x.into(), y.into())).collect(),
                stroke,
            ));
        }
        for &(x, y, radius) in circles {
            painter.circle_stroke(at(x, y), radius * unit, stroke);
        }
    }
}
