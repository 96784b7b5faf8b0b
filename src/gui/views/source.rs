//! The Source view: read-only TDL at a definition, a problem, or the source of a value.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{Align2, CursorIcon, FontId, Rect, ScrollArea, Ui, pos2, vec2};

use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::scene::{Scene, SourcePlace};
use crate::gui::selection::Selection;
use crate::gui::work::Derived;
use crate::source::fold_feature;
use crate::tdl::{Highlight, highlight};

const LINE_HEIGHT: f32 = 18.0;
/// The rest of a longer line is left out, since a whole line is laid out at once.
const LONGEST_LINE: usize = 2000;
const LINES_ABOVE: usize = 4;

/// A file's text, equal only to itself.
#[derive(Clone)]
struct Text(Arc<str>);

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// A file, cut into lines and tokens.
pub(crate) struct Listing {
    text: Arc<str>,
    /// Where in the text each line lies.
    lines: Vec<Range<usize>>,
    tokens: Vec<(Range<usize>, Highlight)>,
}

impl Listing {
    pub(crate) fn new(text: Arc<str>) -> Self {
        let mut next = 0;
        let lines = text.split('\n').map(|line| {
            let start = next;
            next = start + line.len() + 1;
            start..start + line.floor_char_boundary(LONGEST_LINE)
        });
        Self {
            lines: lines.collect(),
            tokens: highlight(&text),
            text,
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        self.lines
            .partition_point(|line| line.start <= offset)
            .saturating_sub(1)
    }

    /// How far to the right a view of this width must scroll to show the first line of `span`.
    fn shift_to(&self, ui: &Ui, span: Range<usize>, room: f32) -> f32 {
        let line = &self.lines[self.line_at(span.start)];
        let [start, end] = [span.start, span.end].map(|offset| {
            let before = self.text.get(line.start..offset.min(line.end));
            text_width(ui, before.unwrap_or_default(), FontId::monospace(12.0))
        });
        (end.max(start + 4.0 * space::LARGE) - room).clamp(0.0, start)
    }

    fn tokens_in(&self, range: Range<usize>) -> impl Iterator<Item = &(Range<usize>, Highlight)> {
        let first = self
            .tokens
            .partition_point(|(token, _)| token.end <= range.start);
        self.tokens[first..]
            .iter()
            .take_while(move |(token, _)| token.start < range.end)
    }

    /// One line in its colours, with the part that lies in `marked` underlined.
    pub(crate) fn line(
        &self,
        index: usize,
        marked: Range<usize>,
        underline: egui::Color32,
        palette: Palette,
    ) -> LayoutJob {
        let line = self.lines[index].clone();
        let mut job = LayoutJob::default();
        let mut add = |piece: Range<usize>, colour| {
            let cuts = [piece.start, marked.start, marked.end, piece.end]
                .map(|cut| cut.clamp(piece.start, piece.end));
            for (part, ends) in cuts
                .windows(2)
                .enumerate()
                .filter(|(_, ends)| ends[0] < ends[1])
            {
                let mut format = TextFormat::simple(FontId::monospace(12.0), colour);
                format.underline = if part == 1 {
                    egui::Stroke::new(1.5, underline)
                } else {
                    egui::Stroke::NONE
                };
                job.append(
                    self.text.get(ends[0]..ends[1]).unwrap_or_default(),
                    0.0,
                    format,
                );
            }
        };
        let mut done = line.start;
        for (token, kind) in self.tokens_in(line.clone()) {
            let (start, end) = (token.start.max(line.start), token.end.min(line.end));
            add(done..start, palette.weak);
            let text = self.text.get(token.clone()).unwrap_or_default();
            add(
                start..end,
                match kind {
                    Highlight::Name if fold_feature(text) != text => palette.green,
                    Highlight::Name | Highlight::Punctuation => palette.text,
                    Highlight::Defined | Highlight::Tag => palette.accent,
                    Highlight::Text => palette.ink(crate::figure::Ink::new(0x8a3f9e, 0xd9a6ea)),
                    Highlight::Docstring => palette.weak,
                },
            );
            done = end;
        }
        add(done..line.end, palette.weak);
        job
    }
}

#[derive(Default)]
pub(crate) struct SourceView {
    listing: Derived<Text, Listing>,
    /// The place that the view has scrolled to.
    followed: Option<SourcePlace>,
}

impl SourceView {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(place) = scene.source else {
            return match scene.selection {
                Selection::Type(name) => empty_ui(
                    ui,
                    "Defined in no file",
                    &format!(
                        "{name} is the top type, a GLB type that Pleach added, or no longer defined. Select another type, an entry or a rule."
                    ),
                ),
                _ => empty_ui(
                    ui,
                    "No source to show",
                    "Select a type, an entry, a rule or an edge to read its definition.",
                ),
            };
        };
        let editor_ui = |ui: &mut Ui, _: &mut ()| {
            if ui
                .button("Open in editor")
                .on_hover_text("Pleach compiles again whenever you save")
                .clicked()
            {
                scene.ask(Action::Edit(place.clone()));
            }
        };
        bar_ui(ui, &mut (), editor_ui, |ui, _| {
            line_ui(ui, strong(place.to_string()))
                .on_hover_text(place.file().display().to_string());
        });
        let text = Text(place.grammar.sources().text(place.span.file).clone());
        let Some(listing) = self
            .listing
            .get(scene.workers, text, |text, _| Listing::new(text.0))
        else {
            return;
        };
        let lit =
            listing.line_at(place.span.start as usize)..=listing.line_at(place.span.end as usize);
        let gutter = 8.0 * (listing.lines.len().ilog10() + 1) as f32 + 2.0 * space::MEDIUM;
        let mut scroll = ScrollArea::both().auto_shrink(false);
        if self.followed.replace(place.clone()).as_ref() != Some(place) {
            let room = ui.available_width() - gutter - 2.0 * space::LARGE;
            scroll = scroll.scroll_offset(vec2(
                listing.shift_to(ui, place.span.range(), room),
                lit.start().saturating_sub(LINES_ABOVE) as f32 * LINE_HEIGHT,
            ));
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = LINE_HEIGHT;
        scroll.show_rows(ui, LINE_HEIGHT, listing.lines.len(), |ui, lines| {
            for index in lines {
                ui.horizontal(|ui| {
                    line_of_source_ui(
                        ui,
                        scene,
                        &listing,
                        index,
                        gutter,
                        lit.contains(&index).then_some(place),
                    )
                });
            }
        });
    }
}

fn number_ui(ui: &Ui, row: Rect, margin: Rect, number: usize, is_lit: bool) {
    let (palette, painter) = (Palette::of(ui), ui.painter());
    if is_lit {
        painter.rect_filled(row, 0, palette.wash(palette.accent).gamma_multiply(0.7));
        painter.rect_filled(row.with_max_x(row.left() + 3.0), 0, palette.accent);
    }
    let colour = if is_lit {
        palette.text
    } else {
        palette.weak.gamma_multiply(0.7)
    };
    let end = pos2(margin.right() - space::SMALL, margin.center().y);
    painter.text(
        end,
        Align2::RIGHT_CENTER,
        number,
        FontId::monospace(11.0),
        colour,
    );
}

fn line_of_source_ui(
    ui: &mut Ui,
    scene: &Scene,
    listing: &Listing,
    index: usize,
    gutter: f32,
    lit: Option<&SourcePlace>,
) {
    let palette = Palette::of(ui);
    let (_, number) = ui.allocate_space(vec2(gutter, LINE_HEIGHT));
    let view = ui.clip_rect();
    let row = Rect::from_x_y_ranges(view.x_range(), number.y_range());
    // The numbers stay in view, and the text scrolls sideways under them.
    let margin = row.with_max_x(row.left() + gutter);
    number_ui(ui, row, margin, index + 1, lit.is_some());
    ui.set_clip_rect(view.with_min_x(margin.right() + space::SMALL));
    let line = listing.lines[index].clone();
    // A whole definition is told by its lines; only a part of a line needs underlining.
    let marked = lit
        .map(|place| place.span.range())
        .filter(|span| line.start <= span.start && span.end <= line.end && span.len() < line.len());
    let job = listing.line(index, marked.unwrap_or_default(), palette.accent, palette);
    let (response, Some(offset)) = pointable_text_ui(ui, job) else {
        return;
    };
    let name = listing
        .tokens_in(line.start + offset..line.start + offset + 1)
        .find(|(_, kind)| matches!(kind, Highlight::Name | Highlight::Defined));
    if let Some(target) = name.and_then(|(name, _)| scene.named(listing.text.get(name.clone())?)) {
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        if response.clicked() {
            scene.ask(Action::Select(target));
        }
    }
}
