//! Drop-down lists, and tables as text.

use egui::{ComboBox, Ui, WidgetInfo, WidgetType};

use super::{Column, Icon, Palette, icon_button_ui};

/// A list that drops down. `name` is what a screen reader says before the choice.
pub(crate) fn combo_ui(
    ui: &mut Ui,
    name: &str,
    chosen: &str,
    width: f32,
    items: impl FnOnce(&mut Ui),
) {
    let combo = ComboBox::from_id_salt(name)
        .width(width)
        .height(400.0)
        .icon(|ui, rect, _, _| {
            Icon::Down.paint(ui.painter(), rect.center(), 14.0, Palette::of(ui).weak)
        })
        .truncate()
        .selected_text(chosen);
    let size = egui::vec2(width, ui.spacing().interact_size.y);
    ui.allocate_ui(size, |ui| {
        let shown = combo.show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            items(ui);
        });
        let info = || WidgetInfo::labeled(WidgetType::ComboBox, true, format!("{name}: {chosen}"));
        shown.response.widget_info(info);
    });
}

/// A table with tabs between its cells, as a spreadsheet takes it.
pub(crate) fn table_text<const N: usize>(
    columns: &[Column; N],
    rows: impl Iterator<Item = [String; N]>,
) -> String {
    let headings = columns.map(|column| column.0.to_owned());
    let lines = std::iter::once(headings).chain(rows);
    lines.map(|cells| cells.join("\t") + "\n").collect()
}

/// The button of a view's bar that copies `what` the view shows.
pub(crate) fn copy_ui(ui: &mut Ui, what: &str, text: impl FnOnce() -> String) {
    if icon_button_ui(ui, Icon::Export, &format!("Copy the {what}")).clicked() {
        ui.ctx().copy_text(text());
    }
}
