//! Figures as SVG documents.

use super::display::{Figure, Ink, Mark};
use super::measure::Style;

const MARGIN: f32 = 8.0;

impl Figure {
    /// A standalone SVG document, in the light theme.
    pub(crate) fn to_svg(&self) -> String {
        let width = (self.width + 2.0 * MARGIN).ceil();
        let height = (self.height + 2.0 * MARGIN).ceil();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" xml:space=\"preserve\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\">\n",
            colour(Ink::PAPER)
        );
        svg.extend(self.marks.iter().map(element));
        svg + "</g>\n</svg>\n"
    }
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Text {
            area,
            text,
            face,
            ink,
        } => {
            let style = match face.style {
                Style::Upright => "",
                Style::Italic => " font-style=\"italic\"",
                Style::Bold => " font-weight=\"bold\"",
            };
            let baseline = area.middle()[1] + 0.35 * face.size;
            format!(
                "<text x=\"{:.1}\" y=\"{baseline:.1}\" font-size=\"{}\" fill=\"{}\"{style}>{}</text>\n",
                area.left,
                face.size,
                colour(*ink),
                escape(text)
            )
        }
        Mark::Line { points, ink } => {
            let points: Vec<_> = points
                .iter()
                .map(|[x, y]| format!("{x:.1},{y:.1}"))
                .collect();
            format!(
                "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\"/>\n",
                points.join(" "),
                colour(*ink)
            )
        }
        Mark::Panel { area, panel } => format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{}\" \
             fill=\"{}\" stroke=\"{}\"{}/>\n",
            area.left,
            area.top,
            area.width,
            area.height,
            panel.radius,
            colour(panel.fill),
            colour(panel.border),
            if panel.dashed {
                " stroke-dasharray=\"3 2\""
            } else {
                ""
            }
        ),
    }
}

fn colour(ink: Ink) -> String {
    format!("#{:06x}", ink.light)
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // XML has no way to write these, not even as references.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn markup_in_a_name_stays_text() {
        assert_eq!(escape("<a>&\"b\"\u{1}"), "&lt;a&gt;&amp;\"b\"\u{fffd}");
    }
}
