//! Parse charts: the tokens along the bottom, and each edge a bar over its span.

use std::ops::Range;

use super::display::{Area, Figure, Ink, Panel};
use super::measure::{Face, Measure, Style};

const TOKEN: Face = Face::new(Style::Italic, 14.0);
const VERTEX: Face = Face::new(Style::Upright, 9.0);
const LABEL: Face = Face::new(Style::Upright, 11.0);
const ROOT_LABEL: Face = Face::new(Style::Bold, 11.0);
const BAR_HEIGHT: f32 = 18.0;
const ROW_HEIGHT: f32 = 21.0;
const PADDING: f32 = 7.0;
const MARGIN: f32 = 6.0;
const MOST_SPARE: f32 = 80.0;
const WIDEST_COLUMN: f32 = 220.0;

const BORDER: Ink = Ink::new(0xc3c9d2, 0x4a505a);
const GUIDE: Ink = Ink::new(0xeceef1, 0x292c32);
const PHRASE: Ink = Ink::new(0xeceff3, 0x30343b);
const ROOT: Ink = Ink::new(0xdcf1ea, 0x1e3d38);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BarKind {
    Lexical,
    Phrasal,
    Packed,
    Root,
}

impl BarKind {
    pub(crate) fn label(self) -> (Face, Ink) {
        match self {
            Self::Root => (ROOT_LABEL, Ink::TYPE),
            Self::Packed => (LABEL, Ink::WEAK),
            Self::Lexical | Self::Phrasal => (LABEL, Ink::TEXT),
        }
    }

    /// Shape and weight tell the kinds apart as well as colour does.
    pub(crate) fn panel(self) -> Panel {
        match self {
            Self::Lexical => Panel::new(Ink::PAPER, BORDER, BAR_HEIGHT / 2.0),
            Self::Phrasal => Panel::new(PHRASE, BORDER, 3.0),
            Self::Packed => Panel {
                dashed: true,
                ..Panel::new(Ink::PAPER, Ink::new(0xb0b7c2, 0x5a616c), 0.0)
            },
            Self::Root => Panel::new(ROOT, Ink::TYPE, 3.0),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bar {
    pub(crate) span: Range<usize>,
    pub(crate) text: String,
    pub(crate) kind: BarKind,
}

pub(crate) struct ChartFigure {
    /// The bars, and the room of the whole.
    pub(crate) figure: Figure,
    /// The tokens and the numbers of the vertices, which lie below `floor`.
    pub(crate) axis: Figure,
    pub(crate) floor: f32,
    /// The area of each bar, in the order in which they were given.
    pub(crate) bars: Vec<Area>,
    pub(crate) tokens: Vec<Area>,
}

impl ChartFigure {
    /// Bars and tokens in one display list.
    pub(crate) fn whole(&self) -> Figure {
        Figure {
            marks: [&self.figure.marks[..], &self.axis.marks].concat(),
            ..self.figure
        }
    }
}

/// Sets `bars` over `tokens`, in `width` if they fit. Of two bars with one span, the later
/// lies higher, so mothers are above their daughters.
pub(crate) fn chart_figure(
    tokens: &[String],
    bars: &[Bar],
    width: f32,
    measure: &dyn Measure,
) -> ChartFigure {
    let vertices = vertices(tokens, bars, width, measure);
    let rows = stack(bars, tokens.len());
    let floor = rows.iter().max().map_or(0, |top| top + 1) as f32 * ROW_HEIGHT;
    let mut figure = Figure {
        marks: Vec::new(),
        width: vertices[tokens.len()] + MARGIN,
        height: floor + 26.0,
    };
    let mut axis = Figure::default();
    let token_areas = set_tokens(&mut axis, tokens, &vertices, floor, measure);
    vertices
        .iter()
        .for_each(|&x| figure.line(&[[x, 0.0], [x, floor]], GUIDE));
    let areas: Vec<_> = (bars.iter().zip(&rows))
        .map(|(bar, row)| {
            let (left, right) = (vertices[bar.span.start], vertices[bar.span.end]);
            Area::new(
                left + 2.0,
                floor - (row + 1) as f32 * ROW_HEIGHT,
                right - left - 4.0,
                BAR_HEIGHT,
            )
        })
        .collect();
    // Row by row, so that marks near in the list are near on the page.
    let mut order: Vec<_> = (0..bars.len()).collect();
    order.sort_by_key(|&index| rows[index]);
    for index in order {
        set_bar(&mut figure, &bars[index], areas[index], measure);
    }
    ChartFigure {
        figure,
        axis,
        floor,
        bars: areas,
        tokens: token_areas,
    }
}

/// Each column is wide enough for its token and its labels, and shares in any room left over.
fn vertices(tokens: &[String], bars: &[Bar], width: f32, measure: &dyn Measure) -> Vec<f32> {
    let mut columns: Vec<_> = tokens
        .iter()
        .map(|token| measure.width(token, TOKEN) + 3.0 * PADDING)
        .collect();
    let mut order: Vec<_> = bars.iter().collect();
    order.sort_by_key(|bar| bar.span.len());
    for bar in order {
        let (face, _) = bar.kind.label();
        let under = &mut columns[bar.span.clone()];
        let wanted = (measure.width(&bar.text, face) + 2.0 * PADDING)
            .min(WIDEST_COLUMN * under.len() as f32);
        let more = (wanted - under.iter().sum::<f32>()).max(0.0) / under.len() as f32;
        under.iter_mut().for_each(|column| *column += more);
    }
    let spare = (width - 2.0 * MARGIN - columns.iter().map(|column| column.ceil()).sum::<f32>())
        / tokens.len().max(1) as f32;
    let mut vertices = vec![MARGIN];
    for (index, column) in columns.into_iter().enumerate() {
        vertices.push(vertices[index] + column.ceil() + spare.clamp(0.0, MOST_SPARE).floor());
    }
    vertices
}

/// The row of each bar: short spans first, each dropped onto those under it.
fn stack(bars: &[Bar], columns: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..bars.len()).collect();
    // Spans of one length that start a whole number of lengths apart can share a row.
    order.sort_by_key(|&index| {
        (
            bars[index].span.len(),
            bars[index].span.start % bars[index].span.len().max(1),
        )
    });
    let (mut heights, mut rows) = (vec![0; columns], vec![0; bars.len()]);
    for index in order {
        let under = &mut heights[bars[index].span.clone()];
        rows[index] = under.iter().copied().max().unwrap_or(0);
        under.fill(rows[index] + 1);
    }
    rows
}

fn set_tokens(
    figure: &mut Figure,
    tokens: &[String],
    vertices: &[f32],
    floor: f32,
    measure: &dyn Measure,
) -> Vec<Area> {
    for (number, &x) in vertices.iter().enumerate() {
        figure.line(&[[x, floor], [x, floor + 6.0]], BORDER);
        let number = number.to_string();
        let width = measure.width(&number, VERTEX);
        figure.text(
            Area::new(x - width / 2.0, floor + 8.0, width, 14.0),
            &number,
            VERTEX,
            Ink::WEAK,
        );
    }
    let columns = tokens.iter().zip(vertices.windows(2)).map(|(token, ends)| {
        let column = Area::new(
            ends[0] + PADDING,
            floor + 3.0,
            ends[1] - ends[0] - 2.0 * PADDING,
            22.0,
        );
        figure.centred(column, token, TOKEN, Ink::TYPE, measure);
        column
    });
    columns.collect()
}

fn set_bar(figure: &mut Figure, bar: &Bar, area: Area, measure: &dyn Measure) {
    let (face, ink) = bar.kind.label();
    figure.panel(area, bar.kind.panel());
    figure.centred(
        area,
        &elide(&bar.text, area.width - PADDING, face, measure),
        face,
        ink,
        measure,
    );
}

fn elide(text: &str, room: f32, face: Face, measure: &dyn Measure) -> String {
    if measure.width(text, face) <= room {
        return text.to_owned();
    }
    let mut left = room - face.size;
    let fitting = text.chars().take_while(|character| {
        left -= measure.width(character.encode_utf8(&mut [0; 4]), face);
        left >= 0.0
    });
    fitting.chain(['…']).collect()
}

impl Figure {
    pub(super) fn centred(
        &mut self,
        area: Area,
        text: &str,
        face: Face,
        ink: Ink,
        measure: &dyn Measure,
    ) {
        let width = measure.width(text, face);
        self.text(
            Area {
                left: area.middle()[0] - width / 2.0,
                width,
                ..area
            },
            text,
            face,
            ink,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Estimate;

    #[test]
    fn longer_and_later_edges_lie_higher() {
        let spans = [0..3, 0..1, 0..1, 1..2, 2..3, 1..3];
        let bars = spans.map(|span| Bar {
            span,
            text: String::new(),
            kind: BarKind::Phrasal,
        });
        assert_eq!(stack(&bars, 3), [2, 0, 1, 0, 0, 1]);
    }

    #[test]
    fn a_label_is_cut_to_its_bar() {
        assert_eq!(elide("head-complement", 60.0, LABEL, &Estimate), "head-co…");
    }
}
