//! The small widgets from which every view is made.

use egui::{
    Align, Button, Color32, FontId, Frame, Label, Layout, Margin, Rect, Response, RichText, Sense,
    Stroke, StrokeKind, TextEdit, Ui, UiBuilder, WidgetInfo, WidgetType, pos2, vec2,
};

use super::theme::RADIUS;
use super::{Icon, Palette, fonts, space};

/// The margin around the text of a view.
pub(crate) const PADDED: Frame = Frame {
    inner_margin: Margin::symmetric(12, 8),
    ..Frame::NONE
};

/// A number with its noun, such as "1 edge" or "12,000 edges".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

pub(crate) fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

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

/// Whether Enter was pressed in this field, which keeps the focus.
pub(crate) fn entered(field: &Response) -> bool {
    let entered =
        field.lost_focus() && field.ctx.input(|input| input.key_pressed(egui::Key::Enter));
    if entered {
        field.request_focus();
    }
    entered
}

/// The strip of controls along the top of a view: `right` is set first, from the right edge
/// inwards, and `left` gets the rest. Both are given `state`.
pub(crate) fn bar_ui<S>(
    ui: &mut Ui,
    state: &mut S,
    right: impl FnOnce(&mut Ui, &mut S),
    left: impl FnOnce(&mut Ui, &mut S),
) {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), space::ROW + 12.0));
    ui.add_space(-ui.spacing().item_spacing.y);
    ui.painter().hline(
        rect.x_range(),
        rect.bottom() - 0.5,
        Palette::of(ui).hairline(),
    );
    let mut room = rect.shrink2(vec2(space::MEDIUM, 6.0));
    let mut end = ui.new_child(
        UiBuilder::new()
            .max_rect(room)
            .layout(Layout::right_to_left(Align::Center)),
    );
    end.spacing_mut().item_spacing.x = space::SMALL;
    right(&mut end, state);
    room.max.x = (end.min_rect().left() - space::MEDIUM).max(room.min.x);
    let mut start = ui.new_child(
        UiBuilder::new()
            .max_rect(room)
            .layout(Layout::left_to_right(Align::Center)),
    );
    start.shrink_clip_rect(room.expand(2.0));
    left(&mut start, state);
}

/// Takes a strip from the bottom of a view, to be filled once the rest is drawn.
pub(crate) fn footer(ui: &mut Ui) -> Ui {
    let mut strip = Rect::NOTHING;
    let panel = egui::Panel::bottom(ui.id().with("footer"))
        .frame(Frame::NONE)
        .resizable(false);
    panel.exact_size(space::ROW + 2.0).show(ui, |ui| {
        strip = ui.max_rect();
        ui.take_available_space();
    });
    let room = strip.shrink2(vec2(12.0, 0.0));
    let mut footer = ui.new_child(
        UiBuilder::new()
            .max_rect(room)
            .layout(Layout::left_to_right(Align::Center)),
    );
    footer.set_clip_rect(strip);
    footer.style_mut().override_text_style = Some(egui::TextStyle::Small);
    footer
}

/// A part along the bottom of a view, which the user can make taller or shorter. It keeps its
/// share of the view when that is resized.
pub(crate) fn drawer_ui(ui: &mut Ui, name: &str, height: f32, contents: impl FnOnce(&mut Ui)) {
    let (id, room) = (ui.id().with(name), ui.available_height());
    let (least, most) = (
        2.0 * space::ROW,
        (room - 3.0 * space::ROW).max(2.0 * space::ROW),
    );
    let (share, room_then): (f32, f32) = ui
        .data(|data| data.get_temp(id.with("share")))
        .unwrap_or((height / room.max(1.0), room));
    let scaled = (share * room).clamp(least, most).round();
    let sizes = if room == room_then {
        least..=most
    } else {
        scaled..=scaled
    };
    let panel = egui::Panel::bottom(id)
        .frame(Frame::NONE)
        .resizable(true)
        .default_size(height);
    let shown = panel.size_range(sizes).show(ui, |ui| {
        let rect = ui.max_rect();
        contents(&mut ui.new_child(UiBuilder::new().max_rect(rect)));
        ui.take_available_space();
    });
    let share = if room == room_then {
        shown.response.rect.height() / room.max(1.0)
    } else {
        share
    };
    ui.data_mut(|data| data.insert_temp(id.with("share"), (share, room)));
}

/// Text that scrolls if it is too long for the view.
pub(crate) fn page_ui(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .show(ui, |ui| {
            ui.spacing_mut().interact_size.y = 18.0;
            PADDED.show(ui, contents)
        });
}

/// Fills a view that has nothing to show with the reason, and with what to do next.
pub(crate) fn empty_ui(ui: &mut Ui, title: &str, advice: &str) {
    let room = ui.available_rect_before_wrap();
    let width = (room.width() - 2.0 * space::LARGE).clamp(1.0, 380.0);
    let top = room.top() + ((room.height() - 80.0) * 0.42).max(space::MEDIUM);
    let rect = Rect::from_min_size(pos2(room.center().x - width / 2.0, top), vec2(width, 80.0));
    ui.scope_builder(
        UiBuilder::new()
            .max_rect(rect)
            .layout(Layout::top_down(Align::Center)),
        |ui| {
            ui.heading(title);
            ui.label(weak(advice));
            ui.add_space(space::MEDIUM);
        },
    );
}

/// A box around one thing among several on a page.
pub(crate) fn card_ui(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    PADDED
        .stroke(Palette::of(ui).hairline())
        .corner_radius(RADIUS + 1)
        .show(ui, |ui| {
            ui.take_available_width();
            contents(ui);
        });
    ui.add_space(space::SMALL);
}

pub(crate) fn section_ui(ui: &mut Ui, title: &str) {
    ui.add_space(space::MEDIUM);
    ui.label(strong(title).color(Palette::of(ui).weak));
}

/// Such as "84 ms" or "2.3 s".
pub(crate) fn duration(time: std::time::Duration) -> String {
    match time.as_millis() {
        milliseconds @ ..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", time.as_secs_f32()),
    }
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

/// One of the engine's messages, with a capital at its start.
pub(crate) fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Some paragraphs, with an icon in the margin beside the first line.
pub(crate) fn marked_ui(ui: &mut Ui, icon: Icon, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        icon_ui(ui, icon, colour);
        ui.vertical(contents);
    });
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
