//! The list of everything that the grammar defines.

use std::sync::Arc;

use egui::{Align, FontId, Rect, Sense, Ui, pos2, vec2};

use super::action::Action;
use super::look::{
    Icon, Palette, entered, field_ui, fonts, grouped, paint_cell, row_ui, rows_ui, space, weak,
};
use super::names::{Distance, Group, Name, Names};
use super::scene::Scene;
use super::structure::Piece;
use super::work::{Derived, Same};

#[derive(Clone, Copy)]
enum Line {
    Heading {
        group: Group,
        count: usize,
        open: bool,
    },
    Name(usize),
}

type Opened = [Option<bool>; Group::ALL.len()];
type Listing = (Arc<Names>, Vec<Line>);

/// So many rules are listed at first. More would push the other groups out of sight.
const FEW_RULES: usize = 20;

#[derive(Default)]
pub(crate) struct Navigator {
    filter: String,
    /// Which groups the user has opened or closed, with no filter and with one.
    open: [Opened; 2],
    lines: Derived<(Same<Names>, String, Opened), Listing>,
}

impl Navigator {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let field = field_ui(ui, &mut self.filter, "Filter names", ui.available_width());
        ui.add_space(space::SMALL);
        let Some(names) = scene.names else { return };
        let open = &mut self.open[usize::from(!self.filter.trim().is_empty())];
        let key = (Same::of(names), self.filter.clone(), *open);
        let current = self
            .lines
            .get(scene.workers, key, |(names, filter, open), _| {
                (names.0.clone(), lines(&names, &filter, open))
            });
        let Some(shown) = current.or_else(|| self.lines.last()) else {
            return;
        };
        let (names, lines) = &*shown;
        if entered(&field)
            && let Some(&(_, best)) = names.search(&self.filter).first()
        {
            scene.ask(Action::Find(names.0[best].selection()));
        }
        if lines.is_empty() {
            ui.label(weak(if self.filter.is_empty() {
                "Nothing is defined yet."
            } else {
                "No name or word matches."
            }));
        }
        rows_ui(
            ui,
            lines.len(),
            field.changed().then_some(0),
            |ui, index| match lines[index] {
                Line::Heading {
                    group,
                    count,
                    open: is_open,
                } => {
                    if heading_ui(ui, group, count, is_open) {
                        open[group as usize] = Some(!is_open);
                        ui.ctx().request_repaint();
                    }
                }
                Line::Name(name) => name_ui(ui, scene, &names.0[name]),
            },
        );
    }
}

fn lines(names: &Names, filter: &str, open: Opened) -> Vec<Line> {
    let matches = names.search(filter);
    let mut lines = Vec::new();
    for (group, open) in Group::ALL.into_iter().zip(open) {
        let members = matches.iter().filter(|&&(distance, name)| {
            distance < Distance::Scattered && names.0[name].group == group
        });
        let count = members.clone().count();
        let open = open
            .unwrap_or(!filter.trim().is_empty() || group == Group::Rules && count <= FEW_RULES);
        lines.extend((count > 0).then_some(Line::Heading { group, count, open }));
        lines.extend(members.filter(|_| open).map(|&(_, name)| Line::Name(name)));
    }
    lines
}

fn heading_ui(ui: &mut Ui, group: Group, count: usize, open: bool) -> bool {
    let (palette, row) = (Palette::of(ui), row_ui(ui, group.title(), false));
    let icon = if open { Icon::Down } else { Icon::Right };
    icon.paint(
        ui.painter(),
        row.rect.left_center() + vec2(10.0, 0.0),
        13.0,
        palette.weak,
    );
    let cell = Rect::from_x_y_ranges(
        row.rect.left() + 22.0..=row.rect.right() - space::MEDIUM,
        row.rect.y_range(),
    );
    let number = paint_cell(
        ui,
        cell,
        Align::Max,
        &grouped(count),
        FontId::proportional(11.5),
        palette.weak,
    );
    paint_cell(
        ui,
        cell.with_max_x(number.left() - space::SMALL),
        Align::Min,
        group.title(),
        fonts::strong(13.0),
        palette.text,
    );
    row.clicked()
}

fn name_ui(ui: &mut Ui, scene: &Scene, name: &Name) {
    let (palette, selection) = (Palette::of(ui), name.selection());
    let row = row_ui(ui, &name.text, *scene.selection == selection).interact(Sense::drag());
    let cell = Rect::from_x_y_ranges(
        row.rect.left() + 22.0..=row.rect.right() - space::MEDIUM,
        row.rect.y_range(),
    );
    let text = paint_cell(
        ui,
        cell,
        Align::Min,
        &name.text,
        FontId::proportional(13.0),
        palette.text,
    );
    let rest = cell.with_min_x(text.right() + space::MEDIUM);
    if *name.spelling != *name.text && rest.width() > 2.0 * space::LARGE {
        paint_cell(
            ui,
            rest,
            Align::Max,
            &name.spelling,
            FontId::proportional(11.5),
            palette.weak,
        );
    }
    if !name.sound {
        Icon::Error.paint(
            ui.painter(),
            pos2(row.rect.left() + 10.0, cell.center().y),
            13.0,
            palette.red,
        );
    }
    if row.clicked() {
        scene.ask(Action::Select(selection.clone()));
    }
    if row.double_clicked() {
        scene.ask(Action::Find(selection.clone()));
    }
    row.dnd_set_drag_payload(Piece::whole(&selection));
    row.context_menu(|ui| scene.selection_menu_ui(ui, &selection));
    if rest.width() < space::MEDIUM {
        row.on_hover_text(&*name.text);
    }
}
