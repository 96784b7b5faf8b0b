//! The parts into which a view is divided: bars, footers, drawers, pages and cards.

use super::theme::RADIUS;
use super::{Icon, Palette, space};
use super::{icon_ui, strong, weak};
use egui::{Align, Color32, Frame, Layout, Margin, Rect, Ui, UiBuilder, pos2, vec2};

/// The margin around the text of a view.
pub(crate) const PADDED: Frame = Frame {
    inner_margin: Margin::symmetric(12, 8),
    ..Frame::NONE
};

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

/// Some paragraphs, with an icon in the margin beside the first line.
pub(crate) fn marked_ui(ui: &mut Ui, icon: Icon, colour: Color32, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        icon_ui(ui, icon, colour);
        ui.vertical(contents);
    });
}
