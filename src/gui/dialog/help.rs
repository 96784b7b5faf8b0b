//! The page of keys and gestures.

use egui::Ui;

use super::WIDTH;
use crate::gui::action::Action;
use crate::gui::command::Command;
use crate::gui::look::*;

const GESTURES: [(&str, &str); 10] = [
    ("Select a type, entry or rule", "Click its name"),
    ("Ask where a value comes from", "Click its feature"),
    ("Unify two structures", "Drag a name onto an AVM"),
    ("Pair two types or edges", "Shift-click the second"),
    ("Walk through a figure", "Arrow keys"),
    ("Search an AVM", "Ctrl+F"),
    ("Pan a figure", "Drag, or scroll"),
    ("Zoom a figure", "Ctrl+scroll, or + − 0 F"),
    ("Copy a figure as text", "Ctrl+C"),
    ("Put views side by side", "Drag a tab"),
];

pub(super) fn help_ui(ui: &mut Ui) -> Option<Action> {
    ui.set_width(WIDTH + 220.0);
    ui.heading(concat!("Pleach ", env!("CARGO_PKG_VERSION")));
    ui.label(weak("Edit the grammar in your own editor. Whenever you save, Pleach compiles it and parses the sentence again."));
    ui.add_space(space::MEDIUM);
    let keys: Vec<_> = Command::all()
        .filter(|command| !matches!(command, Command::Show(_)))
        .filter_map(|command| Some((command.title(), command.keys()?)))
        .collect();
    let gestures = GESTURES.iter().chain(&[
        ("Show a view", "Ctrl+1, Ctrl+2…"),
        ("Scale the window", "Ctrl++, Ctrl+−"),
    ]);
    let gestures: Vec<_> = gestures
        .map(|&(what, how)| (what.to_owned(), how.to_owned()))
        .collect();
    ui.spacing_mut().interact_size.y = 18.0;
    ui.columns(2, |columns| {
        for (ui, rows) in columns.iter_mut().zip([keys, gestures]) {
            egui::Grid::new(rows.len())
                .spacing([space::LARGE, space::SMALL])
                .show(ui, |ui| {
                    for (what, how) in rows {
                        ui.label(what);
                        ui.label(weak(how));
                        ui.end_row();
                    }
                });
        }
    });
    ui.add_space(space::MEDIUM);
    if ui.add(primary_button(ui, "Close")).clicked() {
        ui.close();
    }
    None
}
