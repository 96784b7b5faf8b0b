//! The Hierarchy view: the lattice around one type.

mod details;
mod excerpt;
mod graph;
mod nodes;

use std::sync::Arc;

use egui::{Align2, Ui};

use crate::figure::Area;
use crate::grammar::Grammar;
use crate::gui::action::Action;
use crate::gui::canvas::{Canvas, Fit, Move};
use crate::gui::export::export_ui;
use crate::gui::look::{fonts::Metrics, *};
use crate::gui::names::Group;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::work::{Derived, Same};
use crate::hierarchy::{Hierarchy, TypeId};
use details::Details;
use excerpt::{Excerpt, Request};
use graph::GraphPainter;

/// Where the view goes once the next excerpt is laid out.
enum Goal {
    Centre(Arc<str>),
    Reveal(Arc<str>),
    Hold(Arc<str>, egui::Pos2),
}

pub(crate) struct HierarchyView {
    request: Request,
    /// The selected type, or the type of the selected instance, or else the last such.
    current: Arc<str>,
    search: String,
    canvas: Canvas,
    goal: Option<Goal>,
    excerpt: Derived<(Same<Grammar>, Request), Excerpt>,
    details: Derived<(Same<Grammar>, TypeId), Details>,
    graph: GraphPainter,
}

impl Default for HierarchyView {
    fn default() -> Self {
        Self {
            request: Request::default(),
            current: Arc::default(),
            search: String::new(),
            canvas: Canvas::new(Align2::CENTER_CENTER, Some(0.75)).fitting(Fit::WholeOrWidth),
            goal: None,
            excerpt: Derived::default(),
            details: Derived::default(),
            graph: GraphPainter::default(),
        }
    }
}

impl HierarchyView {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        self.follow(scene);
        bar_ui(
            ui,
            self,
            |ui, view| view.tools_ui(ui, scene),
            |ui, view| view.search_ui(ui, scene),
        );
        let ty = scene
            .grammar
            .hierarchy()
            .find(&self.current)
            .unwrap_or(TypeId::TOP);
        let details = self.details.get(
            scene.workers,
            (Same::of(scene.grammar), ty),
            |(Same(grammar), ty), _| Details::new(grammar, ty),
        );
        let details = details.or_else(|| self.details.last());
        drawer_ui(ui, "details", 160.0, |ui| {
            page_ui(ui, |ui| {
                details.iter().for_each(|details| details.ui(ui, scene))
            })
        });
        self.pair_ui(&mut footer(ui), scene);
        let metrics = Metrics(ui.ctx().clone());
        let key = (Same::of(scene.grammar), self.request.clone());
        let current = self
            .excerpt
            .get(scene.workers, key, move |(grammar, request), _| {
                Excerpt::new(grammar.hierarchy(), &request, &metrics)
            });
        if let Some(to) = current
            .as_ref()
            .and_then(|excerpt| self.goal.take()?.way(excerpt))
        {
            self.canvas.go(to);
        }
        let Some(excerpt) = current.or_else(|| self.excerpt.last()) else {
            return;
        };
        let mut canvas = std::mem::take(&mut self.canvas);
        canvas.show(
            ui,
            "Type hierarchy",
            &excerpt.lattice.labels,
            |ui, sheet| {
                self.paint(ui, sheet, scene.grammar.hierarchy(), &excerpt);
                (0..excerpt.types.len())
                    .for_each(|node| self.node_ui(ui, sheet, scene, &excerpt, node));
                self.walk(sheet, scene, &excerpt);
                sheet.offer(scene, excerpt.clone());
            },
        );
        self.canvas = canvas;
    }

    /// Opens on a type that was selected elsewhere.
    fn follow(&mut self, scene: &Scene) {
        let hierarchy = scene.grammar.hierarchy();
        let at_first = || {
            self.current
                .is_empty()
                .then(|| Selection::at_first(scene.grammar).type_in(scene.grammar))?
        };
        let selected = scene
            .selection
            .type_in(scene.grammar)
            .or_else(at_first)
            .map(|ty| hierarchy.name(ty));
        if let Some(name) = selected.filter(|&name| *name != *self.current) {
            self.open_on(name.into());
        }
    }

    fn open_on(&mut self, name: Arc<str>) {
        self.request = Request {
            centre: name.clone(),
            hides_glbs: self.request.hides_glbs,
            ..Request::default()
        };
        self.goal = Some(Goal::Centre(name.clone()));
        self.current = name;
    }

    /// Selects a type that is already drawn, which leaves the picture as it is.
    fn step_to(&mut self, scene: &Scene, name: &Arc<str>) {
        self.current = name.clone();
        self.goal = Some(Goal::Reveal(name.clone()));
        scene.ask(Action::Select(Selection::Type(name.clone())));
    }

    fn pair_with(&mut self, hierarchy: &Hierarchy, name: &Arc<str>) {
        self.request.pair = Some([self.current.clone(), name.clone()]);
        self.goal = Some(Goal::Centre(
            self.glb(hierarchy)
                .map_or_else(|| name.clone(), |glb| hierarchy.name(glb).into()),
        ));
    }

    fn glb(&self, hierarchy: &Hierarchy) -> Option<TypeId> {
        let [a, b] = self.request.pair.as_ref()?;
        hierarchy.glb(hierarchy.find(a)?, hierarchy.find(b)?)
    }

    fn tools_ui(&mut self, ui: &mut Ui, scene: &Scene) {
        if let Some(excerpt) = self.excerpt.last() {
            export_ui(ui, scene, "hierarchy", excerpt);
        }
        if icon_button_ui(ui, Icon::Fit, "Fit the hierarchy in view").clicked() {
            self.canvas.go(Move::Fit);
        }
        let mut shows_glbs = self
            .excerpt
            .last()
            .is_none_or(|excerpt| !excerpt.hides_glbs);
        if check_ui(ui, &mut shows_glbs, "GLB types").changed() {
            self.request.hides_glbs = Some(!shows_glbs);
            self.goal = Some(Goal::Centre(self.current.clone()));
        }
    }

    fn search_ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let field = field_ui(
            ui,
            &mut self.search,
            "Go to a type, or to a & b",
            ui.available_width().min(240.0),
        );
        let find = |query: &str| {
            let exact = scene
                .grammar
                .hierarchy()
                .find(&crate::source::fold(query.trim()))
                .map(|ty| scene.grammar.hierarchy().name(ty).into());
            exact.or_else(|| {
                let names = scene.names?;
                let found = names
                    .search(query)
                    .into_iter()
                    .map(|(_, index)| &names.0[index])
                    .find(|name| name.group == Group::Types)?;
                Some(found.text.clone())
            })
        };
        if !entered(&field) {
            return;
        }
        let Some(found) = self
            .search
            .split('&')
            .map(find)
            .collect::<Option<Vec<Arc<str>>>>()
        else {
            return scene.ask(Action::Notify(format!(
                "No type has a name like “{}”.",
                self.search.trim()
            )));
        };
        self.open_on(found[0].clone());
        scene.ask(Action::Select(Selection::Type(found[0].clone())));
        if let Some(second) = found.get(1) {
            self.pair_with(scene.grammar.hierarchy(), second);
        }
    }

    fn pair_ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some([a, b]) = self.request.pair.clone() else {
            line_ui(
                ui,
                weak("Double-click a type to open on it. Shift-click a second type for their GLB."),
            );
            return;
        };
        if icon_button_ui(ui, Icon::Close, "Forget the second type").clicked() {
            self.request.pair = None;
        }
        ui.style_mut().override_text_style = None;
        let hierarchy = scene.grammar.hierarchy();
        scene.phrase_ui(
            ui,
            &match self.glb(hierarchy) {
                Some(glb) => format!("The GLB of `{a}` and `{b}` is `{}`.", hierarchy.name(glb)),
                None => format!("`{a}` and `{b}` have no common subtype, so they never unify."),
            },
        );
    }
}

impl Goal {
    fn way(self, excerpt: &Excerpt) -> Option<Move> {
        let area =
            |name: &str| -> Option<Area> { Some(excerpt.lattice.boxes[excerpt.find(name)?].0) };
        Some(match self {
            Self::Centre(name) => Move::Centre(area(&name)?),
            Self::Reveal(name) => Move::Reveal(area(&name)?),
            Self::Hold(name, place) => Move::Hold(area(&name)?.middle(), place),
        })
    }
}
