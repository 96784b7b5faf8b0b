//! Any figure as a TikZ picture, for those that LaTeX has no notation for.

use std::collections::BTreeSet;

use super::display::{Figure, Ink, Mark, Point};
use super::latex::{document, escape};
use super::measure::Style;

/// TeX's dimensions end at 16,383 points.
const LONGEST_SIDE: f32 = 12_000.0;

impl Figure {
    /// A whole LaTeX document, in the light theme.
    pub(crate) fn to_latex(&self) -> String {
        let mut picture = Picture {
            scale: (LONGEST_SIDE / self.width.max(self.height)).min(0.75),
            colours: BTreeSet::new(),
        };
        let commands: String = self
            .marks
            .iter()
            .map(|mark| picture.command(mark))
            .collect();
        let colours: String = picture
            .colours
            .iter()
            .map(|rgb| format!("\\definecolor{{c{rgb:06X}}}{{HTML}}{{{rgb:06X}}}\n"))
            .collect();
        document(
            &["tikz"],
            &colours,
            &format!(
                "\\begin{{tikzpicture}}[x=1pt, y=-1pt, inner sep=0]\n{commands}\\end{{tikzpicture}}"
            ),
        )
    }
}

struct Picture {
    scale: f32,
    colours: BTreeSet<u32>,
}

impl Picture {
    fn colour(&mut self, ink: Ink) -> String {
        self.colours.insert(ink.light);
        format!("c{:06X}", ink.light)
    }

    fn point(&self, [x, y]: Point) -> String {
        format!("({:.1},{:.1})", x * self.scale, y * self.scale)
    }

    fn command(&mut self, mark: &Mark) -> String {
        match mark {
            Mark::Text {
                area,
                text,
                face,
                ink,
            } => {
                let style = match face.style {
                    Style::Upright => "",
                    Style::Italic => "\\itshape",
                    Style::Bold => "\\bfseries",
                };
                let size = (face.size * self.scale).max(0.1);
                let (colour, at) = (self.colour(*ink), self.point(area.middle()));
                format!(
                    "\\node[anchor=mid, text={colour}] at {at} {{\\fontsize{{{size:.1}}}{{{size:.1}}}\\selectfont{style} {}}};\n",
                    escape(text)
                )
            }
            Mark::Line { points, ink } => {
                let points: Vec<_> = points.iter().map(|&point| self.point(point)).collect();
                format!("\\draw[{}] {};\n", self.colour(*ink), points.join(" -- "))
            }
            Mark::Panel { area, panel } => format!(
                "\\filldraw[fill={}, draw={}, rounded corners={:.1}pt{}] {} rectangle {};\n",
                self.colour(panel.fill),
                self.colour(panel.border),
                panel.radius * self.scale,
                if panel.dashed { ", dashed" } else { "" },
                self.point([area.left, area.top]),
                self.point([area.right(), area.bottom()]),
            ),
        }
    }
}
