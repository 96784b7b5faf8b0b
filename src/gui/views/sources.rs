//! Where a value comes from, and the two sides of a clash.

use std::sync::Arc;

use egui::{RichText, Ui};

use crate::explain::{Clash, Owner, Source, sources};
use crate::figure::Path;
use crate::grammar::{Grammar, TYPED};
use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::scene::{Scene, SourcePlace};
use crate::gui::selection::Selection;
use crate::gui::structure::Structure;
use crate::gui::work::{Derived, Same};

/// A clash shows so many sources for each of its values, and a value alone so many.
const SOURCES_OF_A_SIDE: usize = 2;
const SOURCES_OF_A_VALUE: usize = 40;
/// A longer way to a source loses its middle, and shows it on hover.
const LONGEST_TRAIL: usize = 6;

/// The drawer under an AVM that answers "where does this come from?".
#[derive(Default)]
pub(crate) struct Provenance {
    sources: Derived<(Same<Structure>, Path), Vec<Source>>,
}

impl Provenance {
    pub(crate) fn ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        structure: &Arc<Structure>,
        path: &Path,
    ) {
        let close_ui = |ui: &mut Ui, _: &mut ()| {
            if icon_button_ui(ui, Icon::Close, "Close the sources").clicked() {
                scene.ask(Action::Pick(None));
            }
            if let Some(found) = self.sources.last() {
                let line = |source| source_text(&structure.grammar, source) + "\n";
                copy_ui(ui, "sources", || found.iter().map(line).collect());
            }
        };
        let value = structure
            .avm
            .at(path)
            .map(|node| structure.avm.type_name(node));
        let place = path.last().map_or("The root", |feature| feature);
        bar_ui(ui, &mut (), close_ui, |ui, _| match value {
            Some(value) => scene.phrase_ui(ui, &format!("{place} is `{value}`. It comes from:")),
            None => drop(line_ui(
                ui,
                weak(format!("{} has no {}.", structure.title(), path.join("."))),
            )),
        });
        let found = self.sources.get(
            scene.workers,
            (Same::of(structure), path.clone()),
            |(structure, path), _| {
                let path = structure.grammar.types().path(&path);
                path.map(|path| {
                    sources(
                        &structure.grammar,
                        &structure.strings,
                        &structure.operand,
                        &path,
                    )
                })
                .unwrap_or_default()
            },
        );
        page_ui(ui, |ui| match found.as_deref() {
            None => drop(ui.label(weak("Tracing…"))),
            Some(found) if found.is_empty() => {
                drop(ui.label(weak("No definition says anything about this value.")))
            }
            Some(found) => sources_ui(ui, scene, &structure.grammar, found, SOURCES_OF_A_VALUE),
        });
    }
}

fn sources_ui(
    ui: &mut Ui,
    scene: &Scene,
    grammar: &Arc<Grammar>,
    sources: &[Source],
    at_first: usize,
) {
    let id = ui
        .id()
        .with((sources.first().map(|first| first.span), sources.len()));
    let shown = ui.data(|data| data.get_temp(id)).unwrap_or(at_first);
    for source in sources.iter().take(shown) {
        source_ui(ui, scene, grammar, source);
        ui.add_space(space::SMALL);
    }
    if sources.len() > shown
        && ui
            .link(weak(format!("and {} more…", sources.len() - shown)))
            .clicked()
    {
        ui.data_mut(|data| data.insert_temp(id, shown + SOURCES_OF_A_VALUE));
    }
}

fn source_ui(ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>, source: &Source) {
    let owner = match source.owner {
        Owner::Type(ty) => Some(Selection::of_type(grammar, ty)),
        Owner::Instance(id) => Some(Selection::of_instance(grammar, id)),
        Owner::Term => None,
    };
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.horizontal_wrapped(|ui| {
            match owner {
                Some(owner)
                    if ui
                        .link(strong(&*source.definition).color(Palette::of(ui).green))
                        .clicked() =>
                {
                    scene.ask(Action::Select(owner))
                }
                Some(_) => {}
                None => drop(ui.label(strong("What you typed"))),
            }
            if source.span.file != TYPED {
                scene.place_ui(
                    ui,
                    SourcePlace {
                        grammar: grammar.clone(),
                        span: source.span,
                    },
                );
            }
        });
        ui.label(RichText::new(&source.constraint).monospace().size(11.5));
        let mut trail: Vec<&str> = source
            .trail
            .iter()
            .map(|name| &**name)
            .filter(|&name| name != &*source.definition)
            .collect();
        trail.dedup();
        if !trail.is_empty() {
            let whole = trail.join(" › ");
            if trail.len() > LONGEST_TRAIL {
                trail.splice(LONGEST_TRAIL - 2..trail.len() - 1, ["…"]);
            }
            ui.label(weak(format!("through {}", trail.join(" › "))).small())
                .on_hover_text(whole);
        }
    });
}

pub(crate) fn clash_ui(ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>, clash: &Clash) {
    marked_ui(ui, Icon::Error, Palette::of(ui).red, |ui| {
        scene.prose_ui(ui, &clash.summary());
        sides_ui(ui, scene, grammar, clash);
    });
}

/// The two values of a clash side by side, each over its sources.
pub(crate) fn sides_ui(ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>, clash: &Clash) {
    ui.add_space(space::SMALL);
    ui.spacing_mut().item_spacing.x = space::LARGE;
    ui.columns(2, |columns| {
        for (ui, side) in columns
            .iter_mut()
            .zip([&clash.left, &clash.right])
            .filter(|(_, side)| !side.sources.is_empty())
        {
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.spacing_mut().item_spacing = egui::vec2(space::MEDIUM, 2.0);
                ui.label(
                    RichText::new(format!("{} comes from", side.name))
                        .color(Palette::of(ui).red)
                        .small(),
                );
                sources_ui(ui, scene, grammar, &side.sources, SOURCES_OF_A_SIDE);
            });
        }
    });
}

/// Such as "noun-lex (types.tdl:12): [ HEAD noun ]".
fn source_text(grammar: &Grammar, source: &Source) -> String {
    if source.span.file == TYPED {
        return source.constraint.clone();
    }
    let file = grammar
        .sources()
        .path(source.span.file)
        .file_name()
        .unwrap_or_default();
    let line = grammar.sources().location(source.span).line;
    format!(
        "{} ({}:{line}): {}",
        source.definition,
        file.display(),
        source.constraint
    )
}

/// The nearest sources of a clash's two values, each on a new line.
pub(crate) fn sides_text(grammar: &Grammar, clash: &Clash) -> String {
    let lines = [&clash.left, &clash.right].into_iter().flat_map(|side| {
        let line = |source| {
            format!(
                "\n    `{}` from {}",
                side.name,
                source_text(grammar, source)
            )
        };
        side.sources.iter().take(SOURCES_OF_A_SIDE).map(line)
    });
    lines.collect()
}
