//! What stands beside a type: its relatives, features, documentation, instances and uses.

use std::sync::Arc;

use egui::{Ui, vec2};

use crate::grammar::{Action as Step, Grammar, Op};
use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::scene::{Scene, SourcePlace};
use crate::gui::selection::Selection;
use crate::hierarchy::TypeId;

/// Longer lists of names wait for a click.
const FEW: usize = 12;
const MANY: usize = 300;
const LABEL_WIDTH: f32 = 84.0;

pub(super) struct Details {
    ty: TypeId,
    grammar: Arc<Grammar>,
    features: Vec<String>,
    lists: [(&'static str, Vec<Selection>); 4],
}

impl Details {
    pub(super) fn new(grammar: Arc<Grammar>, ty: TypeId) -> Self {
        let (hierarchy, types) = (grammar.hierarchy(), grammar.types());
        let named = |types: &[TypeId]| {
            types
                .iter()
                .map(|&ty| Selection::of_type(&grammar, ty))
                .collect()
        };
        let (mut children, mut instances, mut uses) = (Vec::new(), Vec::new(), Vec::new());
        for other in hierarchy.types().filter(|&other| !hierarchy.is_glb(other)) {
            children.extend(
                hierarchy
                    .declared_parents(other)
                    .contains(&ty)
                    .then_some(other),
            );
            uses.extend(
                mentions(grammar.type_description(other), ty)
                    .inside
                    .then(|| Selection::of_type(&grammar, other)),
            );
        }
        for (id, _) in grammar.instances() {
            let mention = mentions(grammar.description(id), ty);
            instances.extend(
                mention
                    .at_root
                    .then(|| Selection::of_instance(&grammar, id)),
            );
            uses.extend(mention.inside.then(|| Selection::of_instance(&grammar, id)));
        }
        let children = if hierarchy.is_glb(ty) {
            hierarchy.children(ty)
        } else {
            &children
        };
        let lists = [
            ("Parents", named(hierarchy.declared_parents(ty))),
            ("Children", named(children)),
            ("Instances", instances),
            ("Used in", uses),
        ];
        let introduced = types
            .features()
            .filter(|&feature| types.introducer(feature) == ty);
        let features = introduced
            .map(|feature| types.feature_name(feature).to_owned())
            .collect();
        Self {
            ty,
            features,
            lists,
            grammar,
        }
    }

    pub(super) fn ui(&self, ui: &mut Ui, scene: &Scene) {
        let (hierarchy, definition) = (
            self.grammar.hierarchy(),
            self.grammar.type_definition(self.ty),
        );
        ui.horizontal_wrapped(|ui| {
            ui.heading(hierarchy.name(self.ty));
            match definition {
                Some(definition) => scene.place_ui(
                    ui,
                    SourcePlace {
                        grammar: self.grammar.clone(),
                        span: definition.span,
                    },
                ),
                None if hierarchy.is_glb(self.ty) => drop(ui.label(weak(
                    "added so that its parents have one greatest lower bound",
                ))),
                None => drop(ui.label(weak("built in"))),
            }
        });
        let docstring = definition.and_then(|definition| definition.docstring.as_ref());
        let paragraphs = docstring.map(|text| paragraphs(text)).unwrap_or_default();
        // Only the first paragraph comes before the relatives, or they would be pushed out of sight.
        let mut paragraphs = paragraphs.into_iter();
        if let Some(first) = paragraphs.next() {
            ui.label(first);
        }
        ui.add_space(space::SMALL);
        if !self.features.is_empty() {
            labelled_ui(ui, "Introduces", |ui| {
                self.features.iter().for_each(|name| drop(ui.label(name)))
            });
        }
        for (label, names) in self.lists.iter().filter(|(_, names)| !names.is_empty()) {
            labelled_ui(ui, label, |ui| {
                names_ui(ui, scene, egui::Id::new((label, self.ty)), names)
            });
        }
        ui.add_space(space::SMALL);
        paragraphs.for_each(|text| drop(ui.label(text)));
    }
}

/// The ERG and the Matrix start each part of a docstring on a line of its own, with a tag.
fn paragraphs(docstring: &str) -> Vec<String> {
    let text = docstring.replace("\n<", "\n\n<");
    let on_one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    text.split("\n\n")
        .map(on_one_line)
        .filter(|text| !text.is_empty())
        .collect()
}

fn labelled_ui(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        cell_ui(ui, LABEL_WIDTH, |ui| drop(ui.label(weak(label))));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(12.0, 0.0);
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            contents(ui);
        });
    });
}

fn names_ui(ui: &mut Ui, scene: &Scene, id: egui::Id, names: &[Selection]) {
    let shown = ui.data(|data| data.get_temp(id)).unwrap_or(FEW);
    for name in names.iter().take(shown) {
        if ui.link(name.name()).clicked() {
            scene.ask(Action::Select(name.clone()));
        }
    }
    if names.len() > shown
        && ui
            .link(weak(format!("and {} more…", grouped(names.len() - shown))))
            .clicked()
    {
        ui.data_mut(|data| data.insert_temp(id, shown + MANY));
    }
}

#[derive(Default)]
struct Mention {
    at_root: bool,
    inside: bool,
}

fn mentions(description: &[Op], ty: TypeId) -> Mention {
    let (mut mention, mut depth) = (Mention::default(), 0);
    for op in description {
        match op.action() {
            Step::Enter(_) => depth += 1,
            Step::Leave(arcs) => depth -= arcs,
            Step::Type(named) if named == ty && depth == 0 => mention.at_root = true,
            Step::Type(named) if named == ty => mention.inside = true,
            Step::Type(_) | Step::Tag(_) => {}
        }
    }
    mention
}
