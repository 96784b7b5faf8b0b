//! The small widgets from which every view is made.

use egui::{
    Align, Button, Color32, FontId, Label, Layout, Margin, Response, RichText, Sense, Stroke,
    StrokeKind, TextEdit, Ui, WidgetInfo, WidgetType, vec2,
};

use super::theme::RADIUS;
use super::{Icon, Palette, fonts, space};

pub(crate) fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(fonts::strong(13.0))
}

pub(crate) fn weak(text: impl Into<String>) -> RichText {
    RichText::new(text).weak()
}

/// A label on one line, which shows the whole text on hover if it has to be cut.
pub(crate) fn line_ui(ui: &mut Ui, text: impl Into<egui::WidgetText>) -> Response {
    ui.add(Label::new(text).truncate())
}

/// Text that can be selected and clicked, with the offset of the character under the pointer.
pub(crate) fn pointable_text_ui(
    ui: &mut Ui,
    job: egui::text::LayoutJob,
) -> (Response, Option<usize>) {
    let galley = ui.painter().layout_job(job);
    let response = ui.add(Label::new(galley.clone()).sense(Sense::CLICK));
    // A cursor is the nearest gap between characters, so it is sought half a character back.
    let cursor = response
        .hover_pos()
        .map(|pointer| galley.cursor_from_pos(pointer - response.rect.min - vec2(3.0, 0.0)));
    (
        response,
        cursor.and_then(|cursor| Some(galley.text().char_indices().nth(cursor.index.into())?.0)),
    )
}

pub(crate) fn icon_ui(ui: &mut Ui, icon: Icon, colour: Color32) {
    let (_, rect) = ui.allocate_space(vec2(16.0, 16.0));
    icon.paint(ui.painter(), rect.center(), 15.0, colour);
}

/// A button that shows only an icon. `label` is its tooltip, and its name for a screen reader.
pub(crate) fn icon_button_ui(ui: &mut Ui, icon: Icon, label: &str) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(space::ROW, space::ROW), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, ui.is_enabled(), label));
    paint_state(ui, &response, false);
    icon.paint(
        ui.painter(),
        rect.center(),
        15.0,
        if response.hovered() {
            palette.text
        } else {
            palette.weak
        },
    );
    response.on_hover_text(label)
}

pub(crate) fn icon_menu_ui(ui: &mut Ui, icon: Icon, label: &str, items: impl FnOnce(&mut Ui)) {
    egui::Popup::menu(&icon_button_ui(ui, icon, label)).show(items);
}

/// The button of what the user most likely wants to do.
pub(crate) fn primary_button(ui: &Ui, text: &str) -> Button<'static> {
    let palette = Palette::of(ui);
    Button::new(strong(text).color(palette.paper)).fill(palette.accent)
}

pub(super) fn paint_state(ui: &Ui, response: &Response, selected: bool) {
    let palette = Palette::of(ui);
    if selected {
        ui.painter()
            .rect_filled(response.rect, RADIUS, ui.visuals().selection.bg_fill);
    } else if response.hovered() {
        ui.painter()
            .rect_filled(response.rect, RADIUS, palette.hover);
    }
    if response.has_focus() {
        ui.painter().rect_stroke(
            response.rect,
            RADIUS,
            Stroke::new(1.0, palette.accent),
            StrokeKind::Inside,
        );
    }
}

/// One of a few choices, side by side. Tells whether the choice changed.
pub(crate) fn choice_ui<T: PartialEq + Copy>(
    ui: &mut Ui,
    chosen: &mut T,
    choices: &[(T, &str)],
) -> bool {
    let before = *chosen;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut choices = choices.to_vec();
        if ui.layout().prefer_right_to_left() {
            choices.reverse();
        }
        for (choice, text) in choices {
            let colour = if *chosen == choice {
                Palette::of(ui).accent
            } else {
                Palette::of(ui).weak
            };
            ui.selectable_value(chosen, choice, RichText::new(text).color(colour));
        }
    });
    before != *chosen
}

/// A field of one line. `hint` is also its name for a screen reader.
pub(crate) fn field_ui(ui: &mut Ui, text: &mut String, hint: &str, width: f32) -> Response {
    let field = TextEdit::singleline(text)
        .id_salt(hint)
        .hint_text(hint.to_owned());
    let response = ui.add_sized(
        [width, space::ROW],
        field
            .margin(Margin::symmetric(8, 3))
            .vertical_align(Align::Center),
    );
    ui.ctx()
        .accesskit_node_builder(response.id, |node| node.set_label(hint));
    response
}

/// Gives a field the focus, with these of its characters selected.
pub(crate) fn focus_field(field: &Response, selected: std::ops::Range<usize>) {
    field.request_focus();
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let [start, end] = [selected.start, selected.end].map(egui::text::CCursor::new);
    state
        .cursor
        .set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(&field.ctx, field.id);
}

/// Whether Enter was pressed in this field, which keeps the focus.
pub(crate) fn entered(field: &Response) -> bool {
    let entered =
        field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter));
    if entered {
        field.request_focus();
    }
    entered
}

/// A line of widgets that is at least `width` wide, so that what follows lines up.
pub(crate) fn cell_ui(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(
        vec2(width, 18.0),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(width);
            contents(ui);
        },
    );
}

pub(crate) fn text_width(ui: &Ui, text: &str, font: FontId) -> f32 {
    ui.painter()
        .layout_no_wrap(text.to_owned(), font, Color32::PLACEHOLDER)
        .size()
        .x
}

/// The keyboard focus, offered to the view that is being drawn.
#[derive(Clone, Default)]
pub(crate) struct FocusOffer;

impl FocusOffer {
    pub(crate) fn make(ui: &Ui) {
        ui.data_mut(|data| data.insert_temp(egui::Id::NULL, Self));
    }

    /// Tells whether the offer stood. The first widget to ask gets it.
    pub(crate) fn take(ui: &Ui) -> bool {
        ui.data_mut(|data| data.remove_temp::<Self>(egui::Id::NULL))
            .is_some()
    }
}

/// A path between two texts, in small print. Its start is left out until all fits on the line.
pub(crate) fn path_text(
    ui: &Ui,
    before: &str,
    path: &[std::sync::Arc<str>],
    after: &str,
) -> String {
    const MOST_FEATURES: usize = 24;
    let text = |skipped: usize| {
        format!(
            "{before}{}{}{after}",
            if skipped > 0 { "…" } else { "" },
            path[skipped..].join(".")
        )
    };
    let fits = |text: &String| {
        text_width(ui, text, egui::TextStyle::Small.resolve(ui.style())) < ui.available_width()
    };
    let fitting = (path.len().saturating_sub(MOST_FEATURES)..path.len())
        .map(text)
        .find(fits);
    fitting.unwrap_or_else(|| text(path.len().saturating_sub(1)))
}

pub(crate) fn check_ui(ui: &mut Ui, checked: &mut bool, text: &str) -> Response {
    let scope = ui.scope(|ui| {
        let (palette, widgets) = (Palette::of(ui), &mut ui.visuals_mut().widgets);
        (widgets.inactive.bg_fill, widgets.inactive.bg_stroke.color) =
            (palette.paper, palette.weak);
        [
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
        ]
        .into_iter()
        .for_each(|state| state.corner_radius = 3.into());
        ui.checkbox(checked, text)
    });
    scope.inner
}
