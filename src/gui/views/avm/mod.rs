//! The AVM view, of the selection, and the view of the structure that is pinned to compare with it.

mod hand;
mod pane;
mod picture;

use std::sync::Arc;

use egui::Ui;

pub(crate) use pane::{AvmPane, Lights, Pointed};

use super::sources::Provenance;
use crate::figure::{Node, Path, Start};
use crate::gui::action::Action;
use crate::gui::canvas::Light;
use crate::gui::command::Command;
use crate::gui::dock::Tab;
use crate::gui::export::export_ui;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::structure::Structure;
use crate::gui::work::{Derived, Same};

/// More matches than this are reached with Enter, but not lit all at once.
const MOST_LIT: usize = 40;

type Comparison = Derived<[Same<Structure>; 2], Vec<Node>>;

/// The nodes at which `structure` differs from `other`.
fn differences(
    comparison: &mut Comparison,
    scene: &Scene,
    structure: &Arc<Structure>,
    other: Option<&Arc<Structure>>,
) -> Option<Arc<Vec<Node>>> {
    comparison.get(
        scene.workers,
        [Same::of(structure), Same::of(other?)],
        |[one, other], _| one.avm.differences(&other.avm),
    )
}

#[derive(Default)]
pub(crate) struct AvmView {
    pane: AvmPane,
    /// What the search field holds, while it is open.
    query: Option<String>,
    matches: Derived<(Same<Structure>, String), Vec<Path>>,
    /// The match that the view has scrolled to.
    found: Option<usize>,
    /// The picked value that the view has scrolled to.
    followed: Option<Path>,
    comparison: Comparison,
    provenance: Provenance,
}

impl AvmView {
    pub(crate) fn unfold_all(&mut self) {
        self.pane.restart(Start::Unfolded);
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(structure) = scene.structure_or_advice(ui) else {
            return;
        };
        let mut opens_search =
            ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::F));
        bar_ui(
            ui,
            self,
            |ui, view| opens_search |= view.tools_ui(ui, scene),
            |ui, _| structure.title_ui(ui),
        );
        let mut paths = self.search_ui(ui, scene, structure, opens_search);
        paths.extend(
            scene
                .hovered
                .filter(|_| scene.shows(Tab::Table))
                .map(|path| (path.clone(), Light::Hovered)),
        );
        if let Some(path) = scene
            .picked
            .filter(|&path| self.followed.as_ref() != Some(path))
        {
            self.pane.reveal(structure, path);
        }
        self.followed = scene.picked.cloned();
        if let Some(path) = scene.picked {
            drawer_ui(ui, "sources", 200.0, |ui| {
                self.provenance.ui(ui, scene, structure, path)
            });
        }
        path_ui(&mut footer(ui), structure, scene.hovered.or(scene.picked));
        let different = differences(
            &mut self.comparison,
            scene,
            structure,
            scene.pinned.filter(|_| scene.shows(Tab::Pinned)),
        )
        .unwrap_or_default();
        let pointed = self.pane.ui(
            ui,
            scene,
            structure,
            &Lights {
                picked: scene.picked,
                paths: &paths,
                different: &different,
            },
        );
        scene.share(pointed);
    }

    /// Tells whether the user wants to search.
    fn tools_ui(&mut self, ui: &mut Ui, scene: &Scene) -> bool {
        pane_tools_ui(ui, scene, &mut self.pane);
        if icon_button_ui(
            ui,
            Icon::Pin,
            "Pin this structure to compare it with another",
        )
        .clicked()
        {
            scene.ask(Action::Run(Command::Pin));
        }
        icon_button_ui(ui, Icon::Search, "Search this structure (Ctrl+F)").clicked()
    }

    /// The search bar, if it is open. Gives the matches to light.
    fn search_ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        structure: &Arc<Structure>,
        opens: bool,
    ) -> Vec<(Path, Light)> {
        let Some(mut query) = self.query.take().or_else(|| opens.then(String::new)) else {
            return Vec::new();
        };
        let key = (Same::of(structure), query.clone());
        let matches = self
            .matches
            .get(scene.workers, key, |(structure, query), _| {
                structure.routes.search(&structure.avm, &query)
            })
            .unwrap_or_default();
        let (mut closed, mut next, mut changed) = (false, false, false);
        let count_ui = |ui: &mut Ui, query: &mut String| {
            closed = icon_button_ui(ui, Icon::Close, "Close the search").clicked()
                || ui.input(|input| input.key_pressed(egui::Key::Escape));
            ui.label(weak(match self.found {
                Some(found) if found < matches.len() => {
                    format!("{} of {}", found + 1, matches.len())
                }
                _ if query.is_empty() => String::new(),
                _ => "no match".to_owned(),
            }));
        };
        bar_ui(ui, &mut query, count_ui, |ui, query| {
            let field = field_ui(
                ui,
                query,
                "A path such as HEAD.CASE, or a value",
                ui.available_width(),
            );
            if opens {
                field.request_focus();
            }
            (next, changed) = (entered(&field), field.changed());
        });
        if changed || matches.is_empty() {
            self.found = None;
        } else if next || self.found.is_none() {
            let found = *self
                .found
                .insert(self.found.map_or(0, |found| (found + 1) % matches.len()));
            scene.ask(Action::Pick(Some(matches[found].clone())));
        }
        if changed {
            ui.ctx().request_repaint();
        }
        self.query = (!closed).then_some(query);
        matches
            .iter()
            .take(MOST_LIT)
            .filter(|path| self.pane.shows(path))
            .map(|path| (path.clone(), Light::Related))
            .collect()
    }
}

fn pane_tools_ui(ui: &mut Ui, scene: &Scene, pane: &mut AvmPane) {
    if let Some(picture) = pane.picture() {
        export_ui(ui, scene, "structure", picture);
    }
    icon_menu_ui(ui, Icon::Unfold, "Fold or unfold", |ui| {
        for (text, start) in [
            ("Unfold everything", Start::Unfolded),
            ("Fold everything", Start::Folded),
            ("Fold to fit", Start::Overview),
        ] {
            if ui.button(text).clicked() {
                pane.restart(start);
            }
        }
    });
}

/// The path under the pointer, cut at its start if it is too long, and its value.
fn path_ui(ui: &mut Ui, structure: &Structure, path: Option<&Path>) {
    let Some((path, node)) = path
        .filter(|path| !path.is_empty())
        .and_then(|path| Some((path, structure.avm.at(path)?)))
    else {
        line_ui(
            ui,
            weak("Click a feature to see where its value comes from."),
        );
        return;
    };
    line_ui(
        ui,
        path_text(
            ui,
            "",
            path,
            &format!("   {}", structure.avm.type_name(node)),
        ),
    );
}

#[derive(Default)]
pub(crate) struct PinnedView {
    pane: AvmPane,
    comparison: Comparison,
    picked: Option<Path>,
    hovered: Option<Path>,
    /// The difference that the view has scrolled to.
    visited: Option<usize>,
}

impl PinnedView {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(pinned) = scene.pinned else { return };
        let tools_ui = |ui: &mut Ui, pane: &mut AvmPane| {
            if icon_button_ui(ui, Icon::Close, "Unpin").clicked() {
                scene.ask(Action::Unpin);
            }
            pane_tools_ui(ui, scene, pane);
        };
        bar_ui(ui, &mut self.pane, tools_ui, |ui, _| {
            pinned.title_ui(ui);
            if !Arc::ptr_eq(&pinned.grammar, scene.grammar) {
                line_ui(
                    ui,
                    egui::RichText::new("from an earlier revision").color(Palette::of(ui).amber),
                );
            }
        });
        let other = scene
            .structure()
            .filter(|other| !Arc::ptr_eq(other, pinned));
        let different = differences(&mut self.comparison, scene, pinned, other);
        self.verdict_ui(ui, scene, pinned, other.zip(different.as_deref()));
        path_ui(
            &mut footer(ui),
            pinned,
            self.hovered.as_ref().or(self.picked.as_ref()),
        );
        let pointed = self.pane.ui(
            ui,
            scene,
            pinned,
            &Lights {
                picked: self.picked.as_ref(),
                paths: &[],
                different: &different.unwrap_or_default(),
            },
        );
        self.hovered = pointed.hovered;
        if let Some(path) = pointed.picked {
            self.pick(scene, pinned, path);
        }
    }

    /// Picks a value here, and the value at the same path of the selection.
    fn pick(&mut self, scene: &Scene, pinned: &Structure, path: Path) {
        self.pane.reveal(pinned, &path);
        scene.ask(Action::Pick(Some(path.clone())));
        self.picked = Some(path);
    }

    fn verdict_ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        pinned: &Structure,
        compared: Option<(&Arc<Structure>, &Vec<Node>)>,
    ) {
        let different = compared.map_or(&[][..], |(_, different)| different);
        let next_ui = |ui: &mut Ui, view: &mut Self| {
            if !different.is_empty() && ui.button("Next difference").clicked() {
                let visited = *view
                    .visited
                    .insert(view.visited.map_or(0, |visited| visited + 1) % different.len());
                view.pick(scene, pinned, pinned.routes.path(different[visited]));
            }
        };
        let verdict = match compared {
            None => "Select something else to compare it with.".to_owned(),
            Some((other, _)) if different.is_empty() => {
                format!("No difference from {}.", other.title())
            }
            Some((other, _)) => format!(
                "{} from {}",
                counted(different.len(), "difference"),
                other.title()
            ),
        };
        bar_ui(ui, self, next_ui, |ui, _| drop(line_ui(ui, weak(verdict))));
    }
}
