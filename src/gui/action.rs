//! What the user can ask for, and the one place where it is done.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::Command;
use super::dialog::{Dialog, Purpose};
use super::dock::{Dock, Layout, Tab};
use super::editor;
use super::export::Export;
use super::palette::CommandPalette;
use super::scene::SourcePlace;
use super::selection::Selection;
use super::sentence::ShownTree;
use super::structure::{Piece, Structure};
use super::views::{Doubt, Question};
use super::work::Same;
use super::workbench::Workbench;
use crate::figure::Path;

pub(crate) enum Action {
    Run(Command),
    Select(Selection),
    /// Selects, and brings forward the views that show the selection best.
    Find(Selection),
    /// Selects a rule or an entry, and shows the structure that it gave the generator.
    Inspect(Selection, Arc<Structure>),
    /// Picks a value of the selected structure.
    Pick(Option<Path>),
    /// The pointer is on this value of the selected structure. It holds for one frame.
    Hover(Path),
    ShowSource(SourcePlace),
    Edit(SourcePlace),
    /// Sets the left operand, the right one, or both.
    Unify([Option<Piece>; 2]),
    /// Opens a unification in the stepper.
    Step(Question),
    /// Asks why an edge is missing.
    Doubt(Doubt),
    ShowReading(Arc<ShownTree>),
    Unpin,
    Open(String),
    Parse(String),
    AcceptRevision,
    /// Asks where to save a figure.
    Export(Export),
    Save(Export, PathBuf),
    SetEditor(String),
    Notify(String),
}

impl Action {
    pub(crate) fn show(tab: Tab) -> Self {
        Self::Run(Command::Show(tab))
    }
}

impl Workbench {
    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Run(command) => self.run(command),
            Action::Select(selection) => self.navigate(|history| history.select(selection)),
            Action::Find(selection) => {
                if self
                    .dock
                    .visible()
                    .iter()
                    .all(|tab| !matches!(tab, Tab::Table | Tab::Source))
                {
                    self.dock.enter(Tab::Avm);
                }
                if matches!(selection, Selection::Type(_)) {
                    self.dock.enter(Tab::Hierarchy);
                }
                self.apply(Action::Select(selection));
            }
            Action::Inspect(selection, structure) => {
                self.apply(Action::Select(selection.clone()));
                self.given = Some((selection, Same(structure)));
                // Bringing the AVM forward must not hide the view that asked for it.
                let visible = self.dock.visible();
                if visible.len() > 1 && !visible.contains(&Tab::Table) {
                    self.dock.show(Tab::Avm);
                    self.dock.show(Tab::Generate);
                }
            }
            Action::Pick(path) => self.picked = path,
            Action::Hover(path) => self.hovered = Some(path),
            Action::ShowSource(place) => {
                self.source = Some(place);
                self.dock.show(Tab::Source);
            }
            Action::Edit(place) => self.edit(&place),
            Action::Unify(operands) => {
                self.views.unify.set_sides(operands);
                self.dock.show(Tab::Unify);
            }
            Action::Step(question) => {
                self.views.unify.ask(question);
                self.dock.enter(Tab::Unify);
            }
            Action::Doubt(doubt) => {
                self.views.why.ask(doubt);
                self.dock.show(Tab::WhyNot);
            }
            Action::ShowReading(shown) => {
                let top = shown.selection();
                self.sentence.shown = Some(shown);
                self.apply(Action::Select(top));
            }
            Action::Unpin => {
                self.pinned = None;
                self.dock.remove(Tab::Pinned);
            }
            Action::Open(address) => self.open(&address, None),
            Action::Parse(sentence) => self.parse(sentence),
            Action::AcceptRevision => self.session.iter_mut().for_each(|session| session.accept()),
            Action::Export(export) => {
                let file = self.export_folder.join(export.file_name());
                self.dialog = Some(Dialog::new(
                    Purpose::Export(export),
                    file.display().to_string(),
                    None,
                ));
            }
            Action::Save(export, file) => self.save(export, file),
            Action::SetEditor(command) => self.settings.editor = command,
            Action::Notify(text) => self.notices.tell(text),
        }
    }

    fn run(&mut self, command: Command) {
        match command {
            Command::Open => self.dialog = Some(Dialog::new(Purpose::Open, String::new(), None)),
            Command::Recompile => self
                .session
                .iter()
                .for_each(|session| session.workspace.reload()),
            Command::Palette => self.palette = Some(CommandPalette::default()),
            Command::TypeSentence => (self.wants_typing, self.dock.entered) = (true, None),
            Command::Cancel => {
                self.session
                    .iter()
                    .for_each(|session| session.workspace.cancel());
                self.sentence.stop();
                self.views.stop();
            }
            Command::Back => self.navigate(|history| history.back()),
            Command::Forward => self.navigate(|history| history.forward()),
            Command::OpenInEditor => match self.source_place() {
                Some(place) => self.edit(&place),
                None => self
                    .notices
                    .tell("Select something that is defined in a file first.".to_owned()),
            },
            Command::ChooseEditor => {
                self.dialog = Some(Dialog::new(
                    Purpose::Editor,
                    self.settings.editor.clone(),
                    None,
                ))
            }
            Command::Pin => self.pin(),
            Command::Replay => match self.edge() {
                Some(_) => self.apply(Action::Step(Question::Replay(
                    self.history.current().clone(),
                ))),
                None => self
                    .notices
                    .tell("Select an edge in the chart first.".to_owned()),
            },
            Command::Generate => {
                self.views.generate.take_reading();
                self.dock.show(Tab::Generate);
            }
            Command::UnfoldAll => {
                self.views.avm.unfold_all();
                self.dock.show(Tab::Avm);
            }
            Command::AllEdges => {
                self.views.chart.show_all_edges();
                self.dock.show(Tab::Chart);
            }
            Command::Show(tab) => self.dock.enter(tab),
            Command::Enlarge => {
                self.dock.enlarged = self.dock.enlarged.xor(Some(self.dock.current))
            }
            Command::ToggleNavigator => *self.has_navigator() ^= true,
            Command::ToggleProblems => self.problems.open ^= true,
            Command::ResetLayout => {
                (self.dock, self.pinned, self.settings.navigator) =
                    (Dock::new(&Layout::default()), None, true)
            }
            Command::Theme(theme) => {
                self.settings.theme = theme;
                self.workers.context.set_theme(theme);
            }
            Command::Help => self.dialog = Some(Dialog::new(Purpose::Help, String::new(), None)),
            Command::Quit => self
                .workers
                .context
                .send_viewport_cmd(egui::ViewportCommand::Close),
        }
    }

    fn navigate(&mut self, step: impl FnOnce(&mut super::selection::History)) {
        step(&mut self.history);
        self.sentence.show(self.history.current());
        (self.picked, self.source, self.given) = (None, None, None);
    }

    fn pin(&mut self) {
        match self.inspected.last().as_deref() {
            Some(Ok(structure)) => {
                self.pinned = Some(structure.clone());
                self.dock.show(Tab::Avm);
                self.dock.show(Tab::Pinned);
            }
            _ => self
                .notices
                .tell("Select a type, an entry, a rule or an edge to pin.".to_owned()),
        }
    }

    fn edit(&mut self, place: &SourcePlace) {
        let at = place.grammar.sources().location(place.span);
        if let Err(reason) = editor::open(&self.settings.editor, place.file(), at.line, at.column) {
            self.dialog = Some(Dialog::new(
                Purpose::Editor,
                self.settings.editor.clone(),
                Some(reason),
            ));
        }
    }

    fn save(&mut self, export: Export, file: PathBuf) {
        let fonts = self
            .workers
            .context
            .fonts(|fonts| fonts.definitions().clone());
        self.export_folder = file.parent().map(PathBuf::from).unwrap_or_default();
        self.saving = Some(
            self.workers
                .start(move |_| match export.write(&file, fonts) {
                    Ok(()) => Ok(format!("Saved {}", file.display())),
                    Err(reason) => Err(format!("Could not save {}: {reason}.", file.display())),
                }),
        );
    }
}
