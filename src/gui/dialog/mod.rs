//! The dialogs: opening a grammar, saving an export, choosing an editor, and the help.
//!
//! Where no desktop portal runs the system's chooser gives nothing, so each path has a field too.

mod folder;
mod help;

use std::path::PathBuf;

use egui::{Align, FontId, Id, Layout, Modal, RichText, Ui, vec2};

use super::action::Action;

use super::export::Export;
use super::look::*;
use super::session::{self, title};
use super::settings::Settings;
use super::work::{Derived, Job, Workers};
use crate::workspace::example_names;

const WIDTH: f32 = 540.0;

pub(crate) enum Purpose {
    Open,
    Export(Export),
    Editor,
    Help,
}

pub(crate) struct Dialog {
    purpose: Purpose,
    text: String,
    complaint: Option<String>,
    /// The system's chooser, while it is open.
    chooser: Option<Job<Option<PathBuf>>>,
    /// What the typed path could go on to.
    completions: Derived<String, Vec<String>>,
    /// The field is to take the focus, with the cursor at its end.
    is_new: bool,
}

impl Dialog {
    pub(crate) fn new(purpose: Purpose, text: String, complaint: Option<String>) -> Self {
        Self {
            purpose,
            text,
            complaint,
            chooser: None,
            completions: Derived::default(),
            is_new: true,
        }
    }

    /// Draws the dialog in `slot`, if there is one, and removes it when it is done.
    pub(crate) fn ui(
        slot: &mut Option<Self>,
        workers: &Workers,
        settings: &Settings,
    ) -> Option<Action> {
        let dialog = slot.as_mut()?;
        let frame = egui::Frame::window(&workers.context.global_style());
        // Held by its top, a dialog can grow without its field moving.
        let (id, top) = (
            Id::new("dialog"),
            workers.context.content_rect().height() / 8.0,
        );
        let area = Modal::default_area(id).anchor(egui::Align2::CENTER_TOP, vec2(0.0, top));
        let shown = Modal::new(id)
            .area(area)
            .frame(frame)
            .show(&workers.context, |ui| {
                ui.set_width(WIDTH);
                match &dialog.purpose {
                    Purpose::Open => dialog.open_ui(ui, workers, settings),
                    Purpose::Export(export) => dialog.export_ui(ui, workers, export.clone()),
                    Purpose::Editor => dialog.editor_ui(ui),
                    Purpose::Help => help::help_ui(ui),
                }
            });
        if shown.should_close() || shown.inner.is_some() {
            *slot = None;
        }
        shown.inner
    }

    /// The title, a line of advice and the field. Tells whether Enter was pressed.
    fn head_ui(&mut self, ui: &mut Ui, title: &str, advice: &str, hint: &str) -> bool {
        ui.heading(title);
        ui.label(weak(advice));
        ui.add_space(space::SMALL);
        let field = field_ui(ui, &mut self.text, hint, WIDTH);
        if std::mem::take(&mut self.is_new) {
            let end = self.text.chars().count();
            focus_field(&field, end..end);
        }
        if field.changed() {
            self.complaint = None;
        }
        if let Some(complaint) = &self.complaint {
            ui.label(
                RichText::new(sentence_case(complaint).replace('`', ""))
                    .color(Palette::of(ui).amber),
            );
        }
        entered(&field)
    }

    /// The path that the system's chooser has just given.
    fn chosen(&mut self) -> Option<String> {
        let chosen = Job::finish(&mut self.chooser)?;
        self.is_new = true;
        self.complaint = chosen.is_none().then(|| {
            "Nothing was chosen. If no chooser appeared, type or click the path here.".to_owned()
        });
        chosen.map(|path| path.display().to_string())
    }

    fn open_ui(&mut self, ui: &mut Ui, workers: &Workers, settings: &Settings) -> Option<Action> {
        let advice = "An ACE config, an LKB script, a TDL file, or a folder that holds one. You can also drop it on the window.";
        let mut confirmed = self.head_ui(ui, "Open a grammar", advice, "Path of the grammar");
        let picked = match self.text.trim().is_empty() {
            true => known_ui(ui, settings),
            false => {
                confirmed |= self.completions_ui(ui, workers);
                None
            }
        };
        confirmed |= buttons_ui(ui, "Open", |ui| {
            if ui.button("Choose a file…").clicked() {
                self.chooser = Some(workers.start(|_| {
                    rfd::FileDialog::new()
                        .set_title("Open a grammar")
                        .pick_file()
                }));
            }
            if ui.button("Choose a folder…").clicked() {
                self.chooser = Some(workers.start(|_| {
                    rfd::FileDialog::new()
                        .set_title("Open a grammar")
                        .pick_folder()
                }));
            }
        });
        let typed = (confirmed && !self.text.trim().is_empty())
            .then(|| typed_path(&self.text).display().to_string());
        let address = picked.or(typed).or_else(|| self.chosen_grammar())?;
        self.complaint = session::locate(&address).err();
        self.complaint.is_none().then_some(Action::Open(address))
    }

    /// With no chooser on the system, the user is left to browse from the current folder.
    fn chosen_grammar(&mut self) -> Option<String> {
        let was_choosing = self.chooser.is_some();
        let chosen = self.chosen();
        if was_choosing && self.chooser.is_none() && self.text.is_empty() {
            self.text = folder::as_typed(&std::env::current_dir().unwrap_or_default());
        }
        chosen
    }

    /// Lists what the typed path could go on to. Tells whether a file was clicked.
    fn completions_ui(&mut self, ui: &mut Ui, workers: &Workers) -> bool {
        let current = (self.completions).get(workers, self.text.clone(), |text, _| {
            folder::completions(&text)
        });
        let paths = current
            .or_else(|| self.completions.last())
            .unwrap_or_default();
        let Some(path) = folder::paths_ui(ui, &self.text, &paths) else {
            return false;
        };
        (self.text, self.complaint, self.is_new) = (path, None, true);
        !self.text.ends_with(std::path::is_separator)
    }

    fn export_ui(&mut self, ui: &mut Ui, workers: &Workers, export: Export) -> Option<Action> {
        let title = format!("Export as {}", export.format.title());
        let entered = self.head_ui(
            ui,
            &title,
            "The figure is saved as you see it, in the light theme.",
            "Path of the file",
        );
        let file = typed_path(&self.text);
        let exists = file.is_file();
        let clicked = buttons_ui(ui, if exists { "Replace" } else { "Save" }, |ui| {
            if ui.button("Choose a place…").clicked() {
                let name = export.file_name();
                self.chooser = Some(
                    workers.start(move |_| rfd::FileDialog::new().set_file_name(name).save_file()),
                );
            }
        });
        if entered && exists && self.complaint.is_none() {
            self.complaint =
                Some("There is such a file already. Press Enter again to replace it.".to_owned());
            return None;
        }
        let file = if entered || clicked {
            file
        } else {
            self.chosen()?.into()
        };
        Some(Action::Save(export, file))
    }

    fn editor_ui(&mut self, ui: &mut Ui) -> Option<Action> {
        let advice = "A command such as code, emacs, or xterm -e vim +{line} {file}. Pleach fills in {file}, {line} and {column}, \
            and runs it with no shell. Leave it empty to use the first editor that is found.";
        let entered = self.head_ui(ui, "Choose the editor", advice, "Command of the editor");
        (buttons_ui(ui, "Use it", |_| ()) || entered)
            .then(|| Action::SetEditor(self.text.trim().to_owned()))
    }
}

/// A path as people type or paste one: perhaps in quotes, perhaps from `~`.
fn typed_path(text: &str) -> PathBuf {
    let path = PathBuf::from(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~")
        .ok()
        .zip(std::env::home_dir())
        .map_or_else(|| path.clone(), |(rest, home)| home.join(rest))
}

/// The recent grammars and the examples. Gives the one that was clicked.
fn known_ui(ui: &mut Ui, settings: &Settings) -> Option<String> {
    let recent: Vec<_> = settings
        .recent
        .iter()
        .map(|recent| recent.grammar.as_str())
        .filter(|&address| example_names().all(|name| name != address))
        .take(5)
        .collect();
    let recent = addresses_ui(ui, "Recent", &recent);
    recent.or(addresses_ui(
        ui,
        "Examples",
        &Vec::from_iter(example_names()),
    ))
}

fn addresses_ui(ui: &mut Ui, heading: &str, addresses: &[&str]) -> Option<String> {
    if !addresses.is_empty() {
        section_ui(ui, heading);
    }
    let mut picked = None;
    for &address in addresses {
        let (palette, row) = (Palette::of(ui), row_ui(ui, address, false));
        ui.add_space(-space::SMALL);
        let cell = row.rect.shrink2(vec2(space::MEDIUM, 0.0));
        let name = paint_cell(
            ui,
            cell,
            Align::Min,
            &title(address),
            FontId::proportional(13.0),
            palette.text,
        );
        if title(address) != address {
            paint_cell(
                ui,
                cell.with_min_x(name.right() + space::LARGE),
                Align::Max,
                address,
                FontId::proportional(11.5),
                palette.weak,
            );
        }
        picked = picked.or(row.clicked().then(|| address.to_owned()));
    }
    picked
}

/// The last row of a dialog. Tells whether its main button was clicked.
fn buttons_ui(ui: &mut Ui, verb: &str, others: impl FnOnce(&mut Ui)) -> bool {
    ui.add_space(space::LARGE);
    let row = ui.horizontal(|ui| {
        others(ui);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let confirmed = ui.add(primary_button(ui, verb)).clicked();
            if ui.button("Cancel").clicked() {
                ui.close();
            }
            confirmed
        })
    });
    row.inner.inner
}
