//! The palette: any type, entry, rule or command, found by typing a part of its name.

use egui::{Align, Align2, FontId, Id, Key, Modal, Modifiers, Ui, vec2};

use super::action::Action;
use super::command::Command;
use super::look::{Palette as Colours, entered, field_ui, paint_cell, row_ui, space, weak};
use super::names::{Names, distance};
use super::selection::Selection;
use super::work::{Derived, Same, Workers};
use crate::source::fold;

const MOST_MATCHES: usize = 12;
const WIDTH: f32 = 520.0;

#[derive(Clone)]
enum Target {
    Name(Selection),
    Command(Command),
}

struct Match {
    text: String,
    remark: String,
    target: Target,
}

#[derive(Default)]
pub(crate) struct CommandPalette {
    query: String,
    cursor: usize,
    /// Enter was pressed, perhaps before the matches were found.
    accepted: bool,
    matches: Derived<(Option<Same<Names>>, String), Vec<Match>>,
}

impl CommandPalette {
    /// Draws the palette in `slot`, if there is one, and removes it when it is done.
    pub(crate) fn ui(
        slot: &mut Option<Self>,
        workers: &Workers,
        names: Option<Same<Names>>,
    ) -> Option<Action> {
        let (palette, id) = (slot.as_mut()?, Id::new("palette"));
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 64.0));
        let modal = Modal::new(id)
            .area(area)
            .backdrop_color(egui::Color32::from_black_alpha(20));
        let shown = modal.show(&workers.context, |ui| {
            palette.contents_ui(ui, workers, names)
        });
        if shown.should_close() || shown.inner.is_some() {
            *slot = None;
        }
        shown.inner.map(|target| match target {
            Target::Name(selection) => Action::Find(selection),
            Target::Command(command) => Action::Run(command),
        })
    }

    fn contents_ui(
        &mut self,
        ui: &mut Ui,
        workers: &Workers,
        names: Option<Same<Names>>,
    ) -> Option<Target> {
        ui.set_width(WIDTH.min(ui.ctx().content_rect().width() - 4.0 * space::LARGE));
        let [up, down] = [Key::ArrowUp, Key::ArrowDown]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let field = field_ui(
            ui,
            &mut self.query,
            "Find a type, entry, rule or command",
            ui.available_width(),
        );
        self.accepted = entered(&field) || self.accepted && !field.changed();
        field.request_focus();
        ui.add_space(space::SMALL);
        let current =
            self.matches
                .get(workers, (names, self.query.clone()), |(names, query), _| {
                    matches(names.as_deref(), &query)
                });
        let matches = current.clone().or_else(|| self.matches.last())?;
        if matches.is_empty() {
            ui.label(weak("Nothing has such a name."));
            return None;
        }
        let from = if field.changed() { 0 } else { self.cursor };
        self.cursor = (from + down + up * (matches.len() - 1)) % matches.len();
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = (self.accepted && current.is_some()).then_some(self.cursor);
        for (index, found) in matches.iter().enumerate() {
            let (colours, row) = (
                Colours::of(ui),
                row_ui(ui, &found.text, index == self.cursor),
            );
            let cell = row.rect.shrink2(vec2(space::MEDIUM, 0.0));
            let remark = paint_cell(
                ui,
                cell.with_min_x(cell.center().x),
                Align::Max,
                &found.remark,
                FontId::proportional(11.5),
                colours.weak,
            );
            paint_cell(
                ui,
                cell.with_max_x(remark.left() - space::MEDIUM),
                Align::Min,
                &found.text,
                FontId::proportional(13.0),
                colours.text,
            );
            chosen = chosen.or(row.clicked().then_some(index));
        }
        chosen.map(|index| matches[index].target.clone())
    }
}

fn matches(names: Option<&Names>, query: &str) -> Vec<Match> {
    let folded = fold(query.trim());
    let commands = Command::all().filter_map(|command| {
        let found = Match {
            text: command.title(),
            remark: command.keys().unwrap_or_else(|| "command".to_owned()),
            target: Target::Command(command),
        };
        Some((distance(&folded, &fold(&found.text))?, found))
    });
    let defined = names.into_iter().flat_map(|names| {
        names
            .search(query)
            .into_iter()
            .take(MOST_MATCHES)
            .map(|(distance, index)| {
                let (name, selection) = (&names.0[index], names.0[index].selection());
                let remark = match name.spelling.as_str() {
                    "" => selection.kind().to_owned(),
                    words => format!("“{words}”"),
                };
                (
                    distance,
                    Match {
                        text: name.text.to_string(),
                        remark,
                        target: Target::Name(selection),
                    },
                )
            })
    });
    let mut matches: Vec<_> = commands.chain(defined).collect();
    matches.sort_by_key(|(distance, _)| *distance);
    matches
        .into_iter()
        .take(MOST_MATCHES)
        .map(|(_, found)| found)
        .collect()
}
