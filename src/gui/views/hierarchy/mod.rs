//! The Hierarchy view: the lattice around one type.

mod details;
mod excerpt;
mod graph;

use std::sync::Arc;

use egui::{Align2, Key, Ui};

use crate::figure::{Area, Link};
use crate::grammar::Grammar;
use crate::gui::action::Action;
use crate::gui::canvas::{Canvas, Light, Move, Sheet};
use crate::gui::export::export_ui;
use crate::gui::look::{fonts::Metrics, *};
use crate::gui::names::Group;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::structure::Piece;
use crate::gui::work::{Derived, Same};
use crate::hierarchy::{Hierarchy, TypeId};
use details::Details;
use excerpt::{Excerpt, PAGE, Request};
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
            canvas: Canvas::new(Align2::CENTER_CENTER, Some(0.85)),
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

    fn paint(&mut self, ui: &mut Ui, sheet: &Sheet, hierarchy: &Hierarchy, excerpt: &Arc<Excerpt>) {
        let (lattice, current, glb) = (
            &excerpt.lattice,
            excerpt.find(&self.current),
            self.glb(hierarchy),
        );
        let pair: Vec<_> = self
            .request
            .pair
            .iter()
            .flatten()
            .filter_map(|name| hierarchy.find(name))
            .collect();
        let ty = |node: usize| hierarchy.find(&excerpt.types[node].name);
        let is_lit = |link: &Link| match glb
            .and_then(|glb| Some((glb, ty(link.parent)?, ty(link.child)?)))
        {
            Some((glb, parent, child)) => {
                hierarchy.subsumes(child, glb)
                    && pair.iter().any(|&above| hierarchy.subsumes(above, parent))
            }
            None => {
                pair.is_empty() && (current == Some(link.parent) || current == Some(link.child))
            }
        };
        self.graph.paint(
            ui,
            sheet,
            Same::of(excerpt),
            lattice.links.iter().map(is_lit).collect(),
        );
        let of_pair = pair.iter().map(|&ty| {
            (
                ty,
                if glb.is_some() {
                    Light::Related
                } else {
                    Light::Clash
                },
            )
        });
        let lit = of_pair
            .chain(glb.map(|glb| (glb, Light::Selected)))
            .map(|(ty, light)| (excerpt.find(hierarchy.name(ty)), light));
        for (node, light) in lit.chain(pair.is_empty().then_some((current, Light::Selected))) {
            if let Some((area, panel)) = node.map(|node| lattice.boxes[node]) {
                sheet.light(area, light, panel.radius);
            }
        }
        sheet.paint(&lattice.labels);
    }

    fn node_ui(&mut self, ui: &Ui, sheet: &Sheet, scene: &Scene, excerpt: &Excerpt, node: usize) {
        let (shown, (area, panel)) = (&excerpt.types[node], excerpt.lattice.boxes[node]);
        let Some(response) = sheet.spot(ui, (node, 0), area, || format!("Type {}", shown.name))
        else {
            return;
        };
        if response.hovered() {
            sheet.light(area, Light::Hovered, panel.radius);
        }
        if response.double_clicked() {
            self.open_on(shown.name.clone());
        } else if response.clicked()
            && ui.input(|input| input.modifiers.shift || input.modifiers.command)
        {
            self.pair_with(scene.grammar.hierarchy(), &shown.name);
        } else if response.clicked() {
            self.step_to(scene, &shown.name);
        }
        let selection = Selection::Type(shown.name.clone());
        if sheet.grabs(area) {
            egui::DragAndDrop::set_payload(ui.ctx(), Piece::whole(&selection));
        }
        response.context_menu(|ui| {
            if shown.name != self.current
                && ui
                    .button(format!("Find the GLB with {}", self.current))
                    .clicked()
            {
                self.pair_with(scene.grammar.hierarchy(), &shown.name);
            }
            if shown.unfolded > 0 && ui.button("Hide its subtypes").clicked() {
                self.request.unfolded.insert(shown.name.clone(), 0);
            }
            scene.selection_menu_ui(ui, &selection);
        });
        let label = || match shown.hidden {
            0 => format!("Hide the subtypes of {}", shown.name),
            hidden => format!(
                "Show {} of {}",
                counted(hidden, "hidden subtype"),
                shown.name
            ),
        };
        let badge =
            excerpt.lattice.badges[node].and_then(|badge| sheet.spot(ui, (node, 1), badge, label));
        if badge.is_some_and(|badge| badge.on_hover_text(label()).clicked()) {
            self.toggle(sheet, excerpt, node);
        }
    }

    fn toggle(&mut self, sheet: &Sheet, excerpt: &Excerpt, node: usize) {
        let shown = &excerpt.types[node];
        self.request.unfolded.insert(
            shown.name.clone(),
            if shown.hidden > 0 {
                shown.unfolded + PAGE
            } else {
                0
            },
        );
        self.goal = Some(Goal::Hold(
            shown.name.clone(),
            sheet.point(excerpt.lattice.boxes[node].0.middle()),
        ));
    }

    fn walk(&mut self, sheet: &Sheet, scene: &Scene, excerpt: &Excerpt) {
        let Some(from) = excerpt.find(&self.current) else {
            return;
        };
        let (lattice, [x, y]) = (&excerpt.lattice, excerpt.lattice.boxes[from].0.middle());
        let place = |node: usize| lattice.boxes[node].0.middle();
        let beside = |sign: f32| {
            (0..lattice.boxes.len())
                .filter(|&node| place(node)[1] == y && (place(node)[0] - x) * sign > 0.0)
                .collect()
        };
        let keys = [
            Key::ArrowUp,
            Key::ArrowDown,
            Key::ArrowLeft,
            Key::ArrowRight,
            Key::Space,
            Key::Enter,
        ];
        let neighbours: Vec<usize> = match keys.into_iter().find(|&key| sheet.pressed(key)) {
            Some(Key::ArrowUp) => lattice
                .links
                .iter()
                .filter(|link| link.child == from)
                .map(|link| link.parent)
                .collect(),
            Some(Key::ArrowDown) => lattice
                .links
                .iter()
                .filter(|link| link.parent == from)
                .map(|link| link.child)
                .collect(),
            Some(Key::ArrowLeft) => beside(-1.0),
            Some(Key::ArrowRight) => beside(1.0),
            Some(Key::Space) => return self.toggle(sheet, excerpt, from),
            Some(_) => return self.open_on(self.current.clone()),
            None => return,
        };
        if let Some(next) = neighbours
            .into_iter()
            .min_by_key(|&node| (place(node)[0] - x).abs() as u32)
        {
            self.step_to(scene, &excerpt.types[next].name);
        }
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
