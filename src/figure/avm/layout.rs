//! The picture of an AVM, as in a textbook.

use super::outline::{Body, End, List, Outline, Place, PlaceId, Value};
use super::{Avm, Extent, Kind, Node, Path};
use crate::figure::display::{Area, Figure, Ink, Panel};
use crate::figure::measure::{Face, Measure, Style};

const TYPE: Face = Face::new(Style::Italic, 13.0);
const PLAIN: Face = Face::new(Style::Upright, 13.0);
const FEATURE: Face = Face::new(Style::Upright, 11.0);
const TAG: Face = Face::new(Style::Upright, 10.0);

const LINE_HEIGHT: f32 = 19.0;
/// The room of one square or angle bracket, with the blank inside it.
pub(super) const BRACKET: f32 = 8.0;
/// The blank above and below a matrix, which keeps the brackets of neighbours apart.
const LEADING: f32 = 2.0;
const COLUMN_GAP: f32 = 9.0;
const GAP: f32 = 4.0;
const HANDLE: f32 = 15.0;
const ELLIPSIS: f32 = 16.0;
const SEPARATOR: f32 = 11.0;
/// A list that would be wider than this is set with one item under another.
const WIDEST_LIST: f32 = 200.0;
const TALLEST_ANGLE: f32 = 90.0;

/// A part of a value that the pointer can tell from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// The value with all that it holds.
    Whole,
    Feature,
    Type,
    Tag,
    /// The handle that folds an open value.
    Fold,
    /// The ellipsis that stands for a folded value's features.
    Unfold,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub(crate) place: PlaceId,
    pub(crate) part: Part,
    pub(crate) area: Area,
}

/// An AVM's figure, with a map from its areas back to the structure.
#[derive(Debug, PartialEq)]
pub(crate) struct AvmFigure {
    pub(crate) figure: Figure,
    /// Enclosing spots come before those inside them.
    pub(crate) spots: Vec<Spot>,
    pub(super) places: Vec<Place>,
    /// The path of the first place.
    pub(super) top: Path,
}

impl Avm {
    pub(crate) fn figure(&self, extent: &Extent, measure: &dyn Measure) -> AvmFigure {
        let Outline { values, places } = Outline::new(self, extent);
        let mut setter = Setter {
            avm: self,
            measure,
            sizes: vec![Size::default(); places.len()],
            figure: Figure::default(),
            spots: Vec::new(),
        };
        let mut top = 0.0;
        for value in &values {
            let size = setter.measure_value(value);
            setter.value(value, 0.0, top);
            setter.figure.width = setter.figure.width.max(size.width);
            setter.figure.height = top + size.height;
            top += size.height + LINE_HEIGHT;
        }
        AvmFigure {
            figure: setter.figure,
            spots: setter.spots,
            top: extent.top.clone(),
            places,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Size {
    width: f32,
    height: f32,
}

/// Where the entries of a list go, relative to the first.
struct Run {
    offsets: Vec<[f32; 2]>,
    size: Size,
}

/// Measures an outline from the leaves up, then sets it from the root down.
struct Setter<'a> {
    avm: &'a Avm,
    measure: &'a dyn Measure,
    sizes: Vec<Size>,
    figure: Figure,
    spots: Vec<Spot>,
}

impl Setter<'_> {
    fn measure_value(&mut self, value: &Value) -> Size {
        let name = self.name_width(value.node);
        let (width, height) = match &value.body {
            Body::Elsewhere => (-GAP, LINE_HEIGHT),
            Body::Atom => (name, LINE_HEIGHT),
            Body::Folded => (name + GAP + ELLIPSIS + 2.0 * BRACKET, LINE_HEIGHT),
            Body::Matrix(rows) => {
                let column = self.feature_column(rows);
                let (mut width, mut height) = (name + HANDLE, LINE_HEIGHT);
                for (_, row) in rows {
                    let size = self.measure_value(row);
                    width = width.max(column + size.width);
                    height += size.height;
                }
                (width + 2.0 * BRACKET, height + 2.0 * LEADING)
            }
            Body::List(list) => {
                for entry in entries(list) {
                    self.measure_value(entry);
                }
                let size = self.run(list).size;
                (size.width + 2.0 * list_bracket(list), size.height)
            }
        };
        let tag = value.tag.map_or(0.0, |tag| self.tag_width(tag) + GAP);
        self.sizes[value.place.0] = Size {
            width: tag + width,
            height,
        };
        self.sizes[value.place.0]
    }

    fn name_style(&self, node: Node) -> (Face, Ink) {
        match self.avm.kind(node) {
            Kind::Literal => (PLAIN, Ink::TEXT),
            _ => (TYPE, Ink::TYPE),
        }
    }

    fn name_width(&self, node: Node) -> f32 {
        self.measure
            .width(self.avm.type_name(node), self.name_style(node).0)
            + 1.0
    }

    fn tag_width(&self, tag: usize) -> f32 {
        (self.measure.width(&tag.to_string(), TAG) + 7.0).round()
    }

    fn feature_column(&self, rows: &[(std::sync::Arc<str>, Value)]) -> f32 {
        let widths = rows
            .iter()
            .map(|(feature, _)| self.measure.width(feature, FEATURE));
        widths.fold(0.0, f32::max).ceil() + COLUMN_GAP
    }

    fn run(&self, list: &List) -> Run {
        let mut sizes: Vec<_> = entries(list)
            .map(|entry| self.sizes[entry.place.0])
            .collect();
        if matches!(list.end, End::Open) {
            sizes.push(Size {
                width: PLAIN.size,
                height: LINE_HEIGHT,
            });
        }
        let stacked = sizes.iter().map(|size| size.width + SEPARATOR).sum::<f32>() > WIDEST_LIST;
        let mut run = Run {
            offsets: Vec::new(),
            size: Size {
                width: 0.0,
                height: LINE_HEIGHT,
            },
        };
        let [mut x, mut y] = [0.0; 2];
        for (index, size) in sizes.iter().enumerate() {
            let width = size.width
                + if index + 1 < sizes.len() {
                    SEPARATOR
                } else {
                    0.0
                };
            run.offsets.push([x, y]);
            run.size.width = run.size.width.max(x + width);
            run.size.height = run.size.height.max(y + size.height);
            if stacked {
                y += size.height
            } else {
                x += width
            }
        }
        run
    }

    fn spot(&mut self, value: &Value, part: Part, area: Area) {
        self.spots.push(Spot {
            place: value.place,
            part,
            area,
        });
    }

    /// How far below its top a value's first line starts, for what is set beside it.
    fn first_line(value: &Value) -> f32 {
        match &value.body {
            Body::Matrix(_) => LEADING,
            Body::List(list) => list.items.first().map_or(0.0, Self::first_line),
            _ => 0.0,
        }
    }

    fn value(&mut self, value: &Value, left: f32, top: f32) {
        let size = self.sizes[value.place.0];
        let mut area = Area::new(left, top, size.width, size.height);
        self.spot(value, Part::Whole, area);
        if let Some(tag) = value.tag {
            let width = self.tag(value, tag, left, top + Self::first_line(value)) + GAP;
            area = Area::new(left + width, top, size.width - width, size.height);
        }
        match &value.body {
            Body::Elsewhere => {}
            Body::Atom => {
                self.name(value, area.left, top);
            }
            Body::Folded => self.folded(value, area),
            Body::Matrix(rows) => self.matrix(value, rows, area),
            Body::List(list) => self.list(list, area),
        }
    }

    fn tag(&mut self, value: &Value, tag: usize, left: f32, top: f32) -> f32 {
        let frame = Area::new(left, top + 3.0, self.tag_width(tag), LINE_HEIGHT - 5.0);
        self.figure
            .panel(frame, Panel::new(Ink::PAPER, Ink::WEAK, 1.0));
        let digits = Area {
            left: left + 3.5,
            width: frame.width - 7.0,
            ..frame
        };
        self.figure.text(digits, &tag.to_string(), TAG, Ink::TEXT);
        self.spot(value, Part::Tag, frame);
        frame.width
    }

    fn name(&mut self, value: &Value, left: f32, top: f32) -> Area {
        let area = Area::new(left, top, self.name_width(value.node), LINE_HEIGHT);
        let (face, ink) = self.name_style(value.node);
        self.figure
            .text(area, self.avm.type_name(value.node), face, ink);
        self.spot(value, Part::Type, area);
        area
    }

    fn folded(&mut self, value: &Value, area: Area) {
        self.square_brackets(area);
        let name = self.name(value, area.left + BRACKET, area.top);
        let button = Area::new(
            name.right() + GAP,
            area.top + 4.0,
            ELLIPSIS,
            LINE_HEIGHT - 7.0,
        );
        self.figure
            .panel(button, Panel::new(Ink::SURFACE, Ink::SURFACE, 3.0));
        let dots = Area::new(button.left + 3.0, button.top, TAG.size, button.height);
        self.figure.text(dots, "⋯", TAG, Ink::WEAK);
        self.spot(
            value,
            Part::Unfold,
            Area {
                top: area.top,
                height: LINE_HEIGHT,
                ..button
            },
        );
    }

    fn matrix(&mut self, value: &Value, rows: &[(std::sync::Arc<str>, Value)], area: Area) {
        self.square_brackets(area);
        let left = area.left + BRACKET;
        let name = self.name(value, left, area.top + LEADING);
        self.spot(
            value,
            Part::Fold,
            Area {
                left: name.right(),
                width: HANDLE,
                ..name
            },
        );
        let column = self.feature_column(rows);
        let mut top = name.bottom();
        for (feature, row) in rows {
            let width = self.measure.width(feature, FEATURE);
            let label = Area::new(
                left,
                top + Self::first_line(row) + 1.0,
                width,
                LINE_HEIGHT - 1.0,
            );
            self.figure.text(label, feature, FEATURE, Ink::TEXT);
            self.spot(row, Part::Feature, label);
            self.value(row, left + column, top);
            top += self.sizes[row.place.0].height;
        }
    }

    fn square_brackets(&mut self, area: Area) {
        let (top, bottom) = (area.top + LEADING, area.bottom() - LEADING);
        for (x, serif) in [(area.left + 1.0, 4.0), (area.right() - 1.0, -4.0)] {
            self.figure.line(
                &[[x + serif, top], [x, top], [x, bottom], [x + serif, bottom]],
                Ink::LINE,
            );
        }
    }

    fn list(&mut self, list: &List, area: Area) {
        self.angle_brackets(area, matches!(list.end, End::Difference));
        let offsets = self.run(list).offsets;
        let left = area.left + list_bracket(list);
        for (index, (entry, [x, y])) in entries(list).zip(&offsets).enumerate() {
            self.value(entry, left + x, area.top + y);
            if index + 1 < offsets.len() {
                let before_tail = index + 1 == list.items.len() && matches!(list.end, End::Tail(_));
                let size = self.sizes[entry.place.0];
                let line = area.top + y + size.height - LINE_HEIGHT;
                let (sign, indent) = if before_tail { (".", 3.0) } else { (",", 1.0) };
                self.sign(sign, left + x + size.width + indent, line);
            }
        }
        if let (End::Open, Some([x, y])) = (&list.end, offsets.last()) {
            self.sign("…", left + x, area.top + y);
        }
    }

    fn sign(&mut self, sign: &str, left: f32, top: f32) {
        let area = Area::new(left, top, self.measure.width(sign, PLAIN), LINE_HEIGHT);
        self.figure.text(area, sign, PLAIN, Ink::WEAK);
    }

    /// A tall angle would look like a crooked line, so a tall list opens on its first line and
    /// closes on its last.
    fn angle_brackets(&mut self, area: Area, exclaimed: bool) {
        let height = if area.height > TALLEST_ANGLE {
            LINE_HEIGHT + 2.0 * LEADING
        } else {
            area.height
        };
        let depth = if area.height > LINE_HEIGHT { 5.0 } else { 4.0 };
        let sides = [
            (area.left + 1.0, area.top, depth, 5.0),
            (area.right() - 1.0, area.bottom() - height, -depth, -10.0),
        ];
        for (x, top, arm, mark) in sides {
            let middle = top + height / 2.0;
            self.figure.line(
                &[
                    [x + arm, top + 3.0],
                    [x, middle],
                    [x + arm, top + height - 3.0],
                ],
                Ink::WEAK,
            );
            if exclaimed {
                self.sign("!", x + mark, middle - LINE_HEIGHT / 2.0);
            }
        }
    }
}

/// The items of a list, and then its tail if that is written.
fn entries(list: &List) -> impl Iterator<Item = &Value> {
    let tail = match &list.end {
        End::Tail(tail) => Some(&**tail),
        _ => None,
    };
    list.items.iter().chain(tail)
}

fn list_bracket(list: &List) -> f32 {
    match list.end {
        End::Difference => BRACKET + 6.0,
        _ if list.items.is_empty() => BRACKET - 1.0,
        _ => BRACKET + 1.0,
    }
}
