//! The state of the window, and the order of one frame.

mod news;

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{CentralPanel, Context, Frame, Panel, Ui};

use super::action::Action;
use super::dialog::{Dialog, Purpose};
use super::dock::Dock;
use super::look::fallbacks::Finder;
use super::look::fonts;
use super::look::{Palette, empty_ui, space, theme};
use super::names::Names;
use super::navigator::Navigator;
use super::notices::Notices;
use super::palette::CommandPalette;
use super::parsed::Parsed;
use super::problems::Problems;
use super::scene::{Scene, SourcePlace};
use super::selection::{History, Selection};
use super::sentence::Sentence;
use super::session::{Progress, Session, locate};
use super::settings::{Settings, SettingsFile};
use super::structure::{Inspected, Piece, Structure};
use super::views::Views;
use super::work::{Derived, Job, Same, Workers};
use crate::figure::Path;
use crate::grammar::Grammar;
use crate::parse::Tree;
use crate::workspace::OpenOptions;

/// A narrower window has no room for the navigator, unless the user asks for it.
const NARROW: f32 = 1100.0;
const FIRST_EXAMPLE: &str = "english";
const FIRST_SENTENCES: [(&str, &str); 2] = [
    ("english", "the dog chases the cats in the garden"),
    ("tutorial", "this otter swims"),
];

/// All that the selected structure depends on.
type Inspection = (
    Same<Grammar>,
    Option<Same<Parsed>>,
    Selection,
    Option<Same<Structure>>,
);

pub(crate) struct Workbench {
    pub(super) workers: Workers,
    pub(super) settings: Settings,
    file: SettingsFile,
    options: OpenOptions,
    pub(super) session: Option<Session>,
    names: Derived<Same<Grammar>, Names>,
    fallbacks: Finder,

    /// What the sentence field holds.
    pub(super) typed: String,
    pub(super) wants_typing: bool,
    pub(super) sentence: Sentence,
    /// The user, and not a save, asked for the parse that is under way.
    asked_to_parse: bool,

    pub(super) history: History,
    pub(super) inspected: Derived<Inspection, Inspected>,
    /// A structure that is shown in place of that of the selection that goes with it.
    pub(super) given: Option<(Selection, Same<Structure>)>,
    pub(super) picked: Option<Path>,
    pub(super) hovered: Option<Path>,
    pub(super) pinned: Option<Arc<Structure>>,
    /// A place that the Source view was sent to, instead of the selection's definition.
    pub(super) source: Option<SourcePlace>,

    pub(super) dock: Dock,
    pub(super) views: Views,
    navigator: Navigator,
    navigates_when_narrow: bool,
    pub(super) problems: Problems,
    pub(super) palette: Option<CommandPalette>,
    pub(super) dialog: Option<Dialog>,
    pub(super) notices: Notices,
    pub(super) export_folder: PathBuf,
    pub(super) saving: Option<Job<Result<String, String>>>,
    actions: RefCell<Vec<Action>>,
}

impl Workbench {
    /// Fonts take effect on the next frame, so this must come before the first one is drawn.
    pub(crate) fn new(context: &Context, file: SettingsFile, options: OpenOptions) -> Self {
        context.set_fonts(fonts::bundled());
        context.set_theme(file.settings.theme);
        context.options_mut(|options| options.fallback_theme = egui::Theme::Light);
        theme::install(context);
        Self {
            workers: Workers::new(context),
            settings: file.settings.clone(),
            dock: Dock::new(&file.settings.layout),
            file,
            options,
            session: None,
            names: Derived::default(),
            fallbacks: Finder::default(),
            typed: String::new(),
            wants_typing: false,
            sentence: Sentence::default(),
            asked_to_parse: false,
            history: History::default(),
            inspected: Derived::default(),
            given: None,
            picked: None,
            hovered: None,
            pinned: None,
            source: None,
            views: Views::default(),
            navigator: Navigator::default(),
            navigates_when_narrow: false,
            problems: Problems::default(),
            palette: None,
            dialog: None,
            notices: Notices::default(),
            export_folder: std::env::current_dir().unwrap_or_default(),
            saving: None,
            actions: RefCell::default(),
        }
    }

    /// Opens `grammar`, or else the last one that is still there, or else the first example.
    pub(crate) fn start(&mut self, grammar: Option<&str>, sentence: Option<String>) {
        let last = || {
            self.settings
                .recent
                .iter()
                .map(|recent| recent.grammar.as_str())
                .find(|address| locate(address).is_ok())
        };
        let address = grammar.or_else(last).unwrap_or(FIRST_EXAMPLE).to_owned();
        self.open(&address, sentence);
    }

    pub(super) fn open(&mut self, address: &str, sentence: Option<String>) {
        let grammar = match locate(address) {
            Ok(grammar) => grammar,
            Err(reason) => {
                return self.dialog =
                    Some(Dialog::new(Purpose::Open, address.to_owned(), Some(reason)));
            }
        };
        self.settings.remember_grammar(&grammar.address);
        let first = FIRST_SENTENCES
            .iter()
            .find(|(example, _)| *example == grammar.address)
            .map(|&(_, sentence)| sentence.to_owned());
        let session = self.session.insert(Session::open(
            grammar,
            self.options.clone(),
            &self.workers.context,
        ));
        self.workers
            .context
            .send_viewport_cmd(egui::ViewportCommand::Title(format!(
                "{} – Pleach",
                session.title
            )));
        (self.history, self.views, self.navigator, self.problems) = Default::default();
        (
            self.names,
            self.inspected,
            self.picked,
            self.source,
            self.sentence,
        ) = Default::default();
        self.parse(
            sentence
                .or_else(|| self.settings.sentences().first().cloned())
                .or(first)
                .unwrap_or_default(),
        );
    }

    pub(super) fn parse(&mut self, sentence: String) {
        if !sentence.trim().is_empty() {
            self.settings.remember_sentence(&sentence);
        }
        self.sentence.set(&sentence);
        (self.typed, self.asked_to_parse) = (sentence, true);
    }

    /// The selection as a tree of the current parse.
    pub(super) fn edge(&self) -> Option<Tree> {
        self.history
            .current()
            .tree_in(self.sentence.parsed.as_ref()?)
    }

    pub(super) fn ask(&self, action: Action) {
        self.actions.borrow_mut().push(action);
    }

    /// Whether any work is under way in the background.
    pub(super) fn is_busy(&self) -> bool {
        !self.workers.are_idle()
            || self
                .session
                .as_ref()
                .is_some_and(|session| session.progress == Progress::Compiling)
    }

    /// Whether the navigator shows in a window of this width.
    pub(super) fn has_navigator(&mut self) -> &mut bool {
        match self.workers.context.content_rect().width() < NARROW {
            true => &mut self.navigates_when_narrow,
            false => &mut self.settings.navigator,
        }
    }

    fn grammar(&self) -> Option<&Arc<Grammar>> {
        Some(&self.session.as_ref()?.shown.as_ref()?.grammar)
    }

    /// Where the Source view is.
    pub(super) fn source_place(&self) -> Option<SourcePlace> {
        self.source.clone().or_else(|| {
            let (mut grammar, selection) = (self.grammar()?, self.history.current());
            let definition = match selection {
                Selection::Type(_) => grammar.type_definition(selection.type_in(grammar)?)?,
                Selection::Edge(_) => {
                    let parsed = self.sentence.parsed.as_ref()?;
                    grammar = &parsed.grammar;
                    &grammar
                        .instance(parsed.chart().edge(self.edge()?.edge).instance(grammar))
                        .definition
                }
                _ => &grammar.instance(selection.instance_in(grammar)?).definition,
            };
            Some(SourcePlace {
                grammar: grammar.clone(),
                span: definition.span,
            })
        })
    }

    pub(crate) fn frame(&mut self, ui: &mut Ui) {
        self.take_news(ui.ctx());
        self.toolbar_ui(ui);
        let hovered = self.hovered.take();
        match self.grammar().cloned() {
            Some(grammar) => self.work_ui(ui, &grammar, hovered.as_ref()),
            None => self.waiting_ui(ui),
        }
        let chosen = [
            CommandPalette::ui(
                &mut self.palette,
                &self.workers,
                self.names.last().map(Same),
            ),
            Dialog::ui(&mut self.dialog, &self.workers, &self.settings),
        ];
        let actions: Vec<_> = self
            .actions
            .take()
            .into_iter()
            .chain(chosen.into_iter().flatten())
            .collect();
        let changed = actions
            .iter()
            .any(|action| !matches!(action, Action::Hover(_)));
        actions.into_iter().for_each(|action| self.apply(action));
        if changed || self.hovered != hovered {
            ui.ctx().request_repaint();
        }
        self.notices.ui(ui.ctx());
        dragged_ui(ui.ctx());
        if !ui.input(|input| input.pointer.any_down()) {
            self.settings.layout = self.dock.layout();
            self.file.store(&self.settings);
        }
    }

    fn work_ui(&mut self, ui: &mut Ui, grammar: &Arc<Grammar>, hovered: Option<&Path>) {
        let names = self
            .names
            .get(&self.workers, Same::of(grammar), |grammar, _| {
                Names::of(&grammar)
            })
            .or_else(|| self.names.last());
        let (edge, has_navigator) = (self.edge(), *self.has_navigator());
        self.given.take_if(|(selection, structure)| {
            selection != self.history.current() || !Arc::ptr_eq(&structure.grammar, grammar)
        });
        let key = (
            Same::of(grammar),
            self.sentence
                .parsed
                .as_ref()
                .filter(|_| edge.is_some())
                .map(Same::of),
            self.history.current().clone(),
            self.given.clone().map(|(_, structure)| structure),
        );
        let inspected = self.inspected.get(
            &self.workers,
            key,
            |(Same(grammar), parsed, selection, given), _| match given {
                Some(Same(structure)) => Ok(structure),
                None => Structure::of(&selection, &grammar, parsed.as_deref()),
            },
        );
        let inspected = inspected.or_else(|| self.inspected.last());
        let (source, visible) = (self.source_place(), self.dock.visible());
        let scene = Scene {
            workers: &self.workers,
            grammar,
            names: names.as_ref(),
            selection: self.history.current(),
            parsed: self.sentence.parsed.as_ref(),
            tree: self.sentence.shown.as_ref(),
            edge: edge.as_ref(),
            recent: self.settings.sentences(),
            is_parsing: self.sentence.is_parsing(),
            inspected: inspected.as_deref(),
            picked: self.picked.as_ref(),
            hovered,
            pinned: self.pinned.as_ref(),
            source: source.as_ref(),
            visible: &visible,
            actions: &self.actions,
        };
        let latest = self
            .session
            .as_ref()
            .and_then(Session::latest)
            .map_or(grammar, |latest| &latest.grammar);
        self.problems.ui(ui, &scene, latest);
        if has_navigator && self.dock.enlarged.is_none() {
            let frame = Frame::NONE
                .fill(Palette::of(ui).surface)
                .inner_margin(space::MEDIUM);
            Panel::left("navigator")
                .frame(frame)
                .default_size(204.0)
                .size_range(140.0..=480.0)
                .show(ui, |ui| self.navigator.ui(ui, &scene));
        }
        CentralPanel::no_frame()
            .frame(Frame::NONE.fill(Palette::of(ui).paper))
            .show(ui, |ui| self.views.ui(ui, &mut self.dock, &scene));
    }

    fn waiting_ui(&self, ui: &mut Ui) {
        let other = "Open a grammar with Ctrl+O, or drop one on the window.";
        let (title, advice) = match self
            .session
            .as_ref()
            .map(|session| (&session.progress, &session.title))
        {
            None => ("No grammar is open".to_owned(), other.to_owned()),
            Some((Progress::Failed(reason), title)) => (
                format!("{title} cannot be read"),
                format!("{reason}. {other}"),
            ),
            Some((Progress::Cancelled, _)) => (
                "The compile was stopped".to_owned(),
                format!("Compile again with Ctrl+R. {other}"),
            ),
            Some((_, title)) => (
                format!("Compiling {title}…"),
                "You can type a sentence meanwhile.".to_owned(),
            ),
        };
        CentralPanel::no_frame()
            .frame(Frame::NONE.fill(Palette::of(ui).paper))
            .show(ui, |ui| empty_ui(ui, &title, &advice));
    }
}

/// The name of the structure that is being dragged, beside the pointer.
fn dragged_ui(context: &Context) {
    if let Some((operand, pointer)) =
        egui::DragAndDrop::payload::<Piece>(context).zip(context.pointer_hover_pos())
    {
        let area = egui::Area::new("dragged".into())
            .order(egui::Order::Tooltip)
            .interactable(false)
            .fixed_pos(pointer + egui::vec2(14.0, 14.0));
        area.show(context, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.add(egui::Label::new(format!("Unify {operand} with…")).extend())
            })
        });
    }
}

impl eframe::App for Workbench {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        let context = &self.workers.context;
        self.settings.window = (context.content_rect().size() * context.zoom_factor()).into();
        self.file.store(&self.settings);
    }
}
