//! The top of the window: menus, history, the sentence, the status chip, and the stale banner.

use egui::{Align, Color32, Frame, Layout, Margin, Panel, RichText, Ui};

use super::action::Action;
use super::command::Command;
use super::dock::Tab;
use super::look::*;
use super::session::{Progress, Session, title};
use super::workbench::Workbench;
use crate::workspace::example_names;

impl Workbench {
    pub(super) fn toolbar_ui(&mut self, ui: &mut Ui) {
        let frame = Frame::NONE
            .fill(Palette::of(ui).surface)
            .inner_margin(space::MEDIUM);
        Panel::top("toolbar")
            .frame(frame)
            .resizable(false)
            .show(ui, |ui| {
                egui::MenuBar::new().ui(ui, |ui| {
                    ui.spacing_mut().button_padding.x = space::MEDIUM;
                    ui.spacing_mut().item_spacing.x = 0.0;
                    self.menus_ui(ui);
                    ui.reset_style();
                    ui.spacing_mut().item_spacing.x = space::SMALL;
                    ui.add_space(space::LARGE);
                    self.history_ui(ui);
                    self.sentence_ui(ui);
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        self.status_ui(ui);
                        self.button_ui(ui, Icon::Search, Command::Palette);
                    });
                });
            });
        self.banner_ui(ui);
    }

    fn button_ui(&self, ui: &mut Ui, icon: Icon, command: Command) {
        let label = format!(
            "{} ({})",
            command.title(),
            command.keys().unwrap_or_default()
        );
        if icon_button_ui(ui, icon, &label).clicked() {
            self.ask(Action::Run(command));
        }
    }

    fn items_ui(&self, ui: &mut Ui, commands: impl IntoIterator<Item = Command>) {
        for command in commands {
            if command.item_ui(ui, command == Command::Theme(self.settings.theme)) {
                self.ask(Action::Run(command));
            }
        }
    }

    fn grammars_ui<'a>(&self, ui: &mut Ui, addresses: impl Iterator<Item = &'a str>) {
        for address in addresses {
            if ui.button(title(address)).on_hover_text(address).clicked() {
                self.ask(Action::Open(address.to_owned()));
            }
        }
    }

    fn menus_ui(&self, ui: &mut Ui) {
        ui.menu_button("File", |ui| {
            self.items_ui(ui, [Command::Open]);
            submenu_ui(ui, "Open recent", |ui| {
                self.grammars_ui(
                    ui,
                    self.settings
                        .recent
                        .iter()
                        .map(|recent| recent.grammar.as_str()),
                )
            });
            submenu_ui(ui, "Open an example", |ui| {
                self.grammars_ui(ui, example_names())
            });
            ui.separator();
            self.items_ui(
                ui,
                [
                    Command::Recompile,
                    Command::OpenInEditor,
                    Command::ChooseEditor,
                ],
            );
            ui.separator();
            self.items_ui(ui, [Command::Quit]);
        });
        ui.menu_button("View", |ui| {
            self.items_ui(ui, [Command::Palette]);
            ui.separator();
            self.items_ui(ui, Tab::ALL.iter().copied().map(Command::Show));
            ui.separator();
            self.items_ui(
                ui,
                [
                    Command::Enlarge,
                    Command::ToggleNavigator,
                    Command::ToggleProblems,
                    Command::ResetLayout,
                ],
            );
            submenu_ui(ui, "Theme", |ui| self.items_ui(ui, Command::THEMES));
        });
        ui.menu_button("Help", |ui| self.items_ui(ui, [Command::Help]));
    }

    fn history_ui(&self, ui: &mut Ui) {
        ui.add_enabled_ui(self.history.can_go_back(), |ui| {
            self.button_ui(ui, Icon::Left, Command::Back)
        });
        ui.add_enabled_ui(self.history.can_go_forward(), |ui| {
            self.button_ui(ui, Icon::Right, Command::Forward)
        });
    }

    fn sentence_ui(&mut self, ui: &mut Ui) {
        const BESIDE: f32 = 330.0;
        let field = field_ui(
            ui,
            &mut self.typed,
            "Sentence to parse",
            (ui.available_width() - BESIDE).clamp(120.0, 760.0),
        );
        if std::mem::take(&mut self.wants_typing) {
            focus_field(&field, 0..self.typed.chars().count());
        }
        ui.add_enabled_ui(!self.settings.sentences().is_empty(), |ui| {
            icon_menu_ui(ui, Icon::Down, "Earlier sentences", |ui| {
                for sentence in self.settings.sentences() {
                    if ui.add(egui::Button::new(sentence).truncate()).clicked() {
                        self.ask(Action::Parse(sentence.clone()));
                    }
                }
            });
        });
        if ui
            .add(primary_button(ui, "Parse").min_size([60.0, space::ROW].into()))
            .clicked()
            || entered(&field)
        {
            self.ask(Action::Parse(self.typed.clone()));
        }
    }

    fn status_ui(&self, ui: &mut Ui) {
        let (Some(session), palette) = (&self.session, Palette::of(ui)) else {
            return;
        };
        let errors = session
            .latest()
            .map_or(0, |latest| latest.grammar.error_count());
        let (icon, colour, text) = match (&session.progress, session.latest()) {
            (Progress::Cancelled, _) => {
                (Icon::Warning, palette.amber, "compile stopped".to_owned())
            }
            (Progress::Failed(_), _) => (Icon::Error, palette.red, "cannot be read".to_owned()),
            (Progress::Compiling, _) | (_, None) => {
                (Icon::More, palette.accent, "compiling".to_owned())
            }
            _ if self.sentence.is_parsing() => (Icon::More, palette.accent, "parsing".to_owned()),
            _ if errors > 0 => (Icon::Error, palette.red, counted(errors, "error")),
            (_, Some(latest)) => (
                Icon::Check,
                palette.green,
                format!("compiled in {}", duration(latest.elapsed)),
            ),
        };
        if session.progress == Progress::Compiling || self.sentence.is_parsing() {
            self.button_ui(ui, Icon::Close, Command::Cancel);
        }
        Frame::NONE
            .fill(palette.wash(colour))
            .corner_radius(space::ROW / 2.0)
            .inner_margin(Margin::symmetric(10, 0))
            .show(ui, |ui| {
                ui.label(RichText::new(text).color(colour).size(12.0));
                icon_ui(ui, icon, colour);
            });
    }

    /// Says so whenever the views do not show what the files hold.
    fn banner_ui(&self, ui: &mut Ui) {
        let Some((text, button, action)) = self
            .session
            .as_ref()
            .filter(|session| session.shown.is_some())
            .and_then(staleness)
        else {
            return;
        };
        let palette = Palette::of(ui);
        let fill: Color32 = palette.paper.blend(palette.wash(palette.amber));
        Panel::top("banner")
            .frame(PADDED.fill(fill).inner_margin(Margin::symmetric(12, 5)))
            .resizable(false)
            .show(ui, |ui| {
                let message_ui = |ui: &mut Ui| {
                    icon_ui(ui, Icon::Warning, palette.amber);
                    line_ui(ui, text);
                };
                let (_, clicked) = egui::Sides::new()
                    .shrink_left()
                    .show(ui, message_ui, |ui| ui.button(button).clicked());
                if clicked {
                    self.ask(action);
                }
            });
    }
}

/// egui's own arrow is in a font that would also take over some Chinese punctuation.
fn submenu_ui(ui: &mut Ui, text: &str, items: impl FnOnce(&mut Ui)) {
    egui::containers::menu::SubMenuButton::from_button(egui::Button::new(text).right_text("›"))
        .ui(ui, items);
}

fn staleness(session: &Session) -> Option<(String, &'static str, Action)> {
    let again = |cause: &str| {
        Some((
            format!("The views show an earlier revision: {cause}."),
            "Compile again",
            Action::Run(Command::Recompile),
        ))
    };
    match &session.progress {
        Progress::Cancelled => again("the last compile was stopped"),
        Progress::Failed(reason) => again(reason),
        _ => session.held.as_ref().map(|_| {
            let text = format!(
                "The last save brought {}. The views still show the revision before.",
                counted(session.new_errors(), "new error")
            );
            (text, "Show the new one anyway", Action::AcceptRevision)
        }),
    }
}
