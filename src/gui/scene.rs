//! What the views draw from on one frame, and the links and menus that they share.

use std::cell::RefCell;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{CursorIcon, TextStyle, Ui};

use super::action::Action;
use super::dock::Tab;
use super::look::{Palette, empty_ui, pointable_text_ui};
use super::names::Names;
use super::parsed::Parsed;
use super::selection::Selection;
use super::sentence::ShownTree;
use super::structure::{Inspected, Piece, Structure};
use super::views::Pointed;
use super::work::Workers;
use crate::figure::Path;
use crate::grammar::Grammar;
use crate::parse::Tree;
use crate::source::{Span, fold, fold_feature};

pub(crate) struct Scene<'a> {
    pub(crate) workers: &'a Workers,
    pub(crate) grammar: &'a Arc<Grammar>,
    pub(crate) names: Option<&'a Arc<Names>>,
    pub(crate) selection: &'a Selection,
    /// The parse of the current sentence, and the reading or other tree that is shown of it.
    pub(crate) parsed: Option<&'a Arc<Parsed>>,
    pub(crate) tree: Option<&'a Arc<ShownTree>>,
    /// The selection, if it is an edge of that parse.
    pub(crate) edge: Option<&'a Tree>,
    /// The sentences that were parsed with this grammar, the latest first.
    pub(crate) recent: &'a [String],
    /// A newer parse is under way.
    pub(crate) is_parsing: bool,
    /// `None` while a worker is still at it.
    pub(crate) inspected: Option<&'a Inspected>,
    /// The value of the selected structure that was clicked, and the one under the pointer.
    pub(crate) picked: Option<&'a Path>,
    pub(crate) hovered: Option<&'a Path>,
    pub(crate) pinned: Option<&'a Arc<Structure>>,
    /// What the Source view shows.
    pub(crate) source: Option<&'a SourcePlace>,
    pub(crate) visible: &'a [Tab],
    pub(crate) actions: &'a RefCell<Vec<Action>>,
}

impl Scene<'_> {
    /// Has `action` applied once the frame is drawn.
    pub(crate) fn ask(&self, action: Action) {
        self.actions.borrow_mut().push(action);
    }

    pub(crate) fn shows(&self, tab: Tab) -> bool {
        self.visible.contains(&tab)
    }

    pub(crate) fn structure(&self) -> Option<&Arc<Structure>> {
        self.inspected?.as_ref().ok()
    }

    /// The selected structure. If there is none, `ui` is filled with the reason.
    pub(crate) fn structure_or_advice(&self, ui: &mut Ui) -> Option<&Arc<Structure>> {
        match self.inspected? {
            Ok(structure) => return Some(structure),
            Err(advice) if *self.selection == Selection::Nothing => {
                empty_ui(ui, "Nothing is selected", advice)
            }
            Err(reason) => empty_ui(ui, "No structure to show", reason),
        }
        None
    }

    /// The current parse. If there is none, `ui` is filled with the reason.
    pub(crate) fn parsed_or_advice(&self, ui: &mut Ui) -> Option<&Arc<Parsed>> {
        match self.parsed {
            Some(_) => {}
            None if self.is_parsing => empty_ui(ui, "Parsing…", ""),
            None => empty_ui(
                ui,
                "No sentence yet",
                "Type one in the field at the top, and press Enter.",
            ),
        }
        self.parsed
    }

    /// Edges have their numbers in one parse only, and a view may still hold an earlier one.
    fn is_current(&self, parsed: &Parsed) -> bool {
        self.parsed
            .is_some_and(|current| std::ptr::eq(&**current, parsed))
    }

    pub(crate) fn edge_in(&self, parsed: &Parsed) -> Option<&Tree> {
        self.edge.filter(|_| self.is_current(parsed))
    }

    pub(crate) fn tree_in(&self, parsed: &Parsed) -> Option<&Tree> {
        self.tree
            .map(|shown| &shown.tree)
            .filter(|_| self.is_current(parsed))
    }

    /// Tells the other views where in the selected structure the user points.
    pub(crate) fn share(&self, pointed: Pointed) {
        let picked = pointed.picked.map(|path| Action::Pick(Some(path)));
        self.actions
            .borrow_mut()
            .extend(picked.into_iter().chain(pointed.hovered.map(Action::Hover)));
    }

    pub(crate) fn type_named(&self, name: &str) -> Option<Selection> {
        self.grammar
            .hierarchy()
            .find(&fold(name))
            .map(|ty| Selection::of_type(self.grammar, ty))
    }

    pub(crate) fn introducer(&self, feature: &str) -> Option<Selection> {
        let types = self.grammar.types();
        types
            .feature(feature)
            .map(|feature| Selection::of_type(self.grammar, types.introducer(feature)))
    }

    /// What a name leads to: a feature in capitals to the type that introduces it.
    pub(crate) fn named(&self, name: &str) -> Option<Selection> {
        let instance = || {
            self.grammar
                .find_instance(name)
                .map(|id| Selection::of_instance(self.grammar, id))
        };
        self.introducer(name)
            .or_else(|| self.type_named(name))
            .or_else(instance)
            .or_else(|| self.introducer(&fold_feature(name)))
    }

    /// A paragraph in which each name in backquotes is a link.
    pub(crate) fn prose_ui(&self, ui: &mut Ui, text: &str) {
        self.linked_ui(ui, text, TextWrapping::wrap_at_width(ui.available_width()));
    }

    /// As [`prose_ui`](Self::prose_ui), on one line.
    pub(crate) fn phrase_ui(&self, ui: &mut Ui, text: &str) {
        self.linked_ui(
            ui,
            text,
            TextWrapping::truncate_at_width(ui.available_width()),
        );
    }

    fn linked_ui(&self, ui: &mut Ui, text: &str, wrap: TextWrapping) {
        let (palette, font) = (
            Palette::of(ui),
            ui.style()
                .override_text_style
                .as_ref()
                .unwrap_or(&TextStyle::Body)
                .resolve(ui.style()),
        );
        let (mut job, mut links) = (
            LayoutJob {
                wrap,
                ..LayoutJob::default()
            },
            Vec::new(),
        );
        for (index, piece) in text.split('`').enumerate() {
            let (is_name, start) = (index % 2 == 1, job.text.len());
            let target = is_name.then(|| self.named(piece)).flatten();
            let font = if is_name && target.is_none() {
                super::look::fonts::strong(font.size)
            } else {
                font.clone()
            };
            job.append(
                piece,
                0.0,
                TextFormat::simple(
                    font,
                    if target.is_some() {
                        palette.green
                    } else {
                        palette.text
                    },
                ),
            );
            links.extend(target.map(|target| (start..job.text.len(), target)));
        }
        let (response, offset) = pointable_text_ui(ui, job);
        if let Some((_, target)) = links
            .into_iter()
            .find(|(range, _)| offset.is_some_and(|offset| range.contains(&offset)))
        {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
            if response.clicked() {
                self.ask(Action::Select(target));
            }
        }
    }

    /// A file and line, which opens in the Source view.
    pub(crate) fn place_ui(&self, ui: &mut Ui, place: SourcePlace) {
        if ui
            .link(place.to_string())
            .on_hover_text(place.file().display().to_string())
            .clicked()
        {
            self.ask(Action::ShowSource(place));
        }
    }

    pub(crate) fn unify_items_ui(&self, ui: &mut Ui, operand: &Piece) {
        if ui.button("Unify: put on the left").clicked() {
            self.ask(Action::Unify([Some(operand.clone()), None]));
        }
        if ui.button("Unify: put on the right").clicked() {
            self.ask(Action::Unify([None, Some(operand.clone())]));
        }
    }

    /// The context menu of a name, wherever it stands.
    pub(crate) fn selection_menu_ui(&self, ui: &mut Ui, selection: &Selection) {
        for (text, tab) in [
            ("Show the AVM", Tab::Avm),
            ("Show in the hierarchy", Tab::Hierarchy),
            ("Show the source", Tab::Source),
        ] {
            if ui.button(text).clicked() {
                self.ask(Action::Select(selection.clone()));
                self.ask(Action::show(tab));
            }
        }
        ui.separator();
        self.unify_items_ui(ui, &Piece::whole(selection));
        ui.separator();
        if ui.button("Copy the name").clicked() {
            ui.ctx().copy_text(selection.name().to_owned());
        }
    }
}

/// A span, with the revision whose text it counts in.
#[derive(Clone)]
pub(crate) struct SourcePlace {
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) span: Span,
}

impl SourcePlace {
    pub(crate) fn file(&self) -> &std::path::Path {
        self.grammar.sources().path(self.span.file)
    }

    /// Such as "lexicon.tdl:41:9".
    pub(crate) fn with_column(&self) -> String {
        format!(
            "{self}:{}",
            self.grammar.sources().location(self.span).column
        )
    }

    /// The same line and column of the same file in another revision.
    pub(crate) fn carried_to(&self, grammar: &Arc<Grammar>) -> Option<Self> {
        let (file, at) = (
            grammar.sources().find(self.file())?,
            self.grammar.sources().location(self.span),
        );
        let mut lines = grammar.sources().text(file).split_inclusive('\n');
        let above: usize = lines.by_ref().take(at.line - 1).map(str::len).sum();
        let letters = lines.next().unwrap_or_default().trim_end().chars();
        let start = above
            + letters
                .take(at.column - 1)
                .map(char::len_utf8)
                .sum::<usize>();
        Some(Self {
            grammar: grammar.clone(),
            span: Span::new(file, start, start),
        })
    }
}

impl PartialEq for SourcePlace {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && Arc::ptr_eq(&self.grammar, &other.grammar)
    }
}

impl std::fmt::Display for SourcePlace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = self.file().file_name().unwrap_or_default();
        write!(
            f,
            "{}:{}",
            name.display(),
            self.grammar.sources().location(self.span).line
        )
    }
}
