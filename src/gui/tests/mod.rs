//! The user's journeys through the whole window, with no display.

mod browsing;
mod comparing;
mod copying;
mod editing;
mod generating;
mod handling;
mod parsing;
mod suites;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use super::dock::Tab;
use super::settings::SettingsFile;
use super::workbench::Workbench;
use crate::workspace::OpenOptions;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// The window on a copy of a bundled grammar, and a user's hands on it.
pub(super) struct User {
    harness: Harness<'static, Option<Workbench>>,
    folder: TempDir,
}

impl User {
    pub(super) fn opens(example: &str, sentence: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("grammars")
                .join(example),
        )
        .unwrap()
        .flatten()
        {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let grammar = folder.path().display().to_string();
        Self::starts(folder, Some(grammar), Some(sentence.to_owned()))
    }

    fn starts(folder: TempDir, grammar: Option<String>, sentence: Option<String>) -> Self {
        let settings = folder.path().join("settings/window.json");
        let frame = move |ui: &mut egui::Ui, slot: &mut Option<Workbench>| match slot {
            Some(workbench) => workbench.frame(ui),
            None => slot
                .insert(Workbench::new(
                    ui.ctx(),
                    SettingsFile::at(settings.clone()),
                    OpenOptions::default(),
                ))
                .start(grammar.as_deref(), sentence.clone()),
        };
        let harness = Harness::builder()
            .with_size([1440.0, 900.0])
            .with_step_dt(0.1)
            .build_ui_state(frame, None);
        let mut user = Self { harness, folder };
        user.settles();
        user
    }

    /// Closes the window, and starts Pleach again with no arguments.
    fn restarts(self) -> Self {
        drop(self.harness);
        Self::starts(self.folder, None, None)
    }

    fn workbench(&self) -> &Workbench {
        self.harness.state().as_ref().unwrap()
    }

    /// Runs frames until no job is left, and for long enough that two clicks are not a double one.
    pub(super) fn settles(&mut self) {
        let mut quiet = 0;
        self.waits_until("the window is at rest", |user| {
            quiet = if user.workbench().is_busy() {
                0
            } else {
                quiet + 1
            };
            quiet > 6
        });
    }

    fn waits_until(&mut self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        let started = Instant::now();
        self.harness.step();
        while !holds(self) {
            assert!(
                started.elapsed() < PATIENCE,
                "never: {what}; the window has {:#?}",
                self.texts()
            );
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
    }

    pub(super) fn waits_for(&mut self, text: &str) {
        self.waits_until(text, |user| user.sees(text));
        self.settles();
    }

    fn nodes(&self) -> impl Iterator<Item = (String, Node<'_>)> {
        let text = |node: &Node| node.accesskit_node().label().or_else(|| node.value());
        self.harness
            .query_all_by(|_| true)
            .filter_map(move |node| Some((text(&node)?, node)))
    }

    fn texts(&self) -> Vec<String> {
        self.nodes().map(|(text, _)| text).collect()
    }

    pub(super) fn sees(&self, text: &str) -> bool {
        self.nodes().any(|(own, _)| own.contains(text))
    }

    #[track_caller]
    pub(super) fn reads(&self, text: &str) {
        assert!(self.sees(text), "no {text:?} among {:#?}", self.texts());
    }

    /// The first thing with this very label, or else the first whose label begins with it.
    #[track_caller]
    fn finds(&self, label: &str) -> Node<'_> {
        let found = self
            .nodes()
            .filter(|(own, _)| own.starts_with(label))
            .min_by_key(|(own, _)| own != label);
        found
            .unwrap_or_else(|| panic!("no {label:?} among {:#?}", self.texts()))
            .1
    }

    #[track_caller]
    pub(super) fn clicks(&mut self, label: &str) {
        self.finds(label).click();
        self.settles();
    }

    #[track_caller]
    fn shift_clicks(&mut self, label: &str) {
        self.finds(label).click_modifiers(Modifiers::SHIFT);
        self.settles();
    }

    #[track_caller]
    fn drags(&mut self, label: &str, onto: &str) {
        self.drags_to(label, self.finds(onto).rect().center());
    }

    #[track_caller]
    fn drags_to(&mut self, label: &str, to: egui::Pos2) {
        let from = self.finds(label).rect().center();
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        [from + egui::vec2(12.0, 0.0), from.lerp(to, 0.5), to]
            .into_iter()
            .for_each(|place| self.harness.hover_at(place));
        self.harness.drop_at(to);
        self.settles();
    }

    #[track_caller]
    fn points_at(&mut self, label: &str) {
        self.finds(label).hover();
        self.settles();
    }

    /// What a click on `label` puts on the clipboard.
    #[track_caller]
    fn copies(&mut self, label: &str) -> String {
        self.finds(label).click();
        let mut copied = None;
        self.waits_until("something is copied", |user| {
            let mut commands = user.harness.output().platform_output.commands.iter();
            copied = commands.find_map(|command| match command {
                egui::OutputCommand::CopyText(text) => Some(text.clone()),
                _ => None,
            });
            copied.is_some()
        });
        self.settles();
        copied.unwrap()
    }

    /// How many parts are lit in the accent colour.
    fn lights(&self) -> usize {
        let accent =
            super::look::Palette::new(self.harness.ctx.theme() == egui::Theme::Dark).accent;
        let shapes = self.harness.output().shapes.iter();
        shapes
            .filter(
                |own| matches!(&own.shape, egui::Shape::Rect(rect) if rect.stroke.color == accent),
            )
            .count()
    }

    fn shows(&self, tab: Tab) -> bool {
        self.workbench().dock.visible().contains(&tab)
    }

    pub(super) fn presses(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settles();
    }

    /// Replaces the text of the field that has the focus, and presses Enter.
    pub(super) fn enters(&mut self, text: &str) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(egui::Event::Text(text.to_owned()));
        self.settles();
        self.presses(Modifiers::NONE, Key::Enter);
    }

    #[track_caller]
    pub(super) fn fills(&mut self, field: &str, text: &str) {
        self.clicks(field);
        self.enters(text);
    }

    /// Chooses a name or a command in the palette.
    pub(super) fn asks_for(&mut self, text: &str) {
        self.presses(Modifiers::COMMAND, Key::P);
        self.enters(text);
    }

    fn selection(&self) -> &str {
        self.workbench().history.current().name()
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Edits a file of the grammar, and saves it by renaming, as many editors do.
    pub(super) fn saves(&self, name: &str, edit: impl FnOnce(String) -> String) {
        fs::write(
            self.file("saving"),
            edit(fs::read_to_string(self.file(name)).unwrap()),
        )
        .unwrap();
        fs::rename(self.file("saving"), self.file(name)).unwrap();
    }
}
