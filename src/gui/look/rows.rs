//! Long lists and tables, which are laid out only as far as they are in view.

use egui::{
    Align, Align2, Color32, FontId, Rect, Response, Sense, Ui, WidgetInfo, WidgetType, vec2,
};

use super::widgets::paint_state;
use super::{Palette, fonts, space, text_width};

/// A row across a list, for the caller to paint on.
pub(crate) fn row_ui(ui: &mut Ui, label: &str, selected: bool) -> Response {
    let response = ui.allocate_response(vec2(ui.available_width(), space::ROW), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(WidgetType::SelectableLabel, true, selected, label));
    paint_state(ui, &response, selected);
    response
}

/// Paints one line of text at the left or right of `cell`, cut to fit, and gives its place.
pub(crate) fn paint_cell(
    ui: &Ui,
    cell: Rect,
    align: Align,
    text: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = egui::text::LayoutJob::simple_singleline(text.to_owned(), font, colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(cell.width());
    let galley = ui.painter().layout_job(job);
    let rect = Align2([align, Align::Center]).align_size_within_rect(galley.size(), cell);
    ui.painter().galley(rect.min, galley, colour);
    rect
}

/// Rows that are laid out only while they are in view. Row `reveal` is brought into view.
pub(crate) fn rows_ui(
    ui: &mut Ui,
    count: usize,
    reveal: Option<usize>,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        egui::ScrollArea::vertical()
            .auto_shrink(false)
            .animated(false)
            .show_rows(ui, space::ROW, count, |ui, visible| {
                if let Some(wanted) = reveal {
                    let top =
                        ui.max_rect().top() + (wanted as f32 - visible.start as f32) * space::ROW;
                    let rect =
                        Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + space::ROW);
                    let far = !ui.clip_rect().expand(space::ROW).intersects(rect);
                    ui.scroll_to_rect_animation(
                        rect,
                        far.then_some(Align::Center),
                        egui::style::ScrollAnimation::none(),
                    );
                }
                visible.for_each(|index| row(ui, index));
            });
    });
}

/// A column of a table: its heading, its share of the width, and the side that its text keeps to.
pub(crate) type Column<'a> = (&'a str, f32, Align);

/// The cells into which `columns` divide a row.
pub(crate) fn cells<const N: usize>(row: Rect, columns: &[Column; N]) -> [Rect; N] {
    let row = row.shrink2(vec2(space::SMALL, 0.0));
    let unit = row.width() / columns.iter().map(|column| column.1).sum::<f32>();
    let mut right = row.left();
    columns.map(|(_, share, _)| {
        right += share * unit;
        Rect::from_x_y_ranges(
            right - share * unit + space::MEDIUM..=right - space::MEDIUM,
            row.y_range(),
        )
    })
}

pub(crate) fn headings_ui<const N: usize>(ui: &mut Ui, columns: &[Column; N]) {
    let palette = Palette::of(ui);
    let (_, row) = ui.allocate_space(vec2(ui.available_width(), space::ROW));
    ui.add_space(-ui.spacing().item_spacing.y);
    for (cell, (heading, _, align)) in cells(row, columns).into_iter().zip(columns) {
        paint_cell(ui, cell, *align, heading, fonts::strong(11.5), palette.weak);
    }
    ui.painter()
        .hline(row.x_range(), row.bottom() - 0.5, palette.hairline());
}

/// A row of a table whose cells are plain text, each in its colour.
pub(crate) fn table_row_ui<const N: usize>(
    ui: &mut Ui,
    columns: &[Column; N],
    texts: [(&str, Color32); N],
    selected: bool,
) -> Response {
    let response = row_ui(ui, texts.map(|(text, _)| text).join(" ").trim(), selected);
    let mut cut = Vec::new();
    for ((cell, (_, _, align)), (text, colour)) in cells(response.rect, columns)
        .into_iter()
        .zip(columns)
        .zip(texts)
    {
        let font = FontId::proportional(12.5);
        cut.extend(
            (response.hovered() && text_width(ui, text, font.clone()) > cell.width())
                .then_some(text.trim()),
        );
        paint_cell(ui, cell, *align, text, font, colour);
    }
    if cut.is_empty() {
        response
    } else {
        response.on_hover_text_at_pointer(cut.join("\n"))
    }
}
