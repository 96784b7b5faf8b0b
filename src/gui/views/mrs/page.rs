//! An MRS as lines of variables and predications that light up.

use crate::gui::look::*;
use crate::mrs::{Constraint, Mrs, Predication, Value, VariableId};
use egui::{FontId, Label, RichText, Sense, Ui, vec2};

/// What stands out: a variable, or a predication by its number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lit {
    Variable(VariableId),
    Predication(usize),
}

/// Draws an MRS for one frame.
pub(super) struct Page<'a> {
    pub(super) mrs: &'a Mrs,
    pub(super) lit: Option<Lit>,
    pub(super) hovered: Option<Lit>,
    pub(super) clicked: Option<Lit>,
}

impl Page<'_> {
    /// A variable lights the words of the predications that introduce it or that it labels.
    pub(super) fn lights_words_of(&self, number: usize) -> bool {
        let Some(predication) = self.mrs.rels.get(number) else {
            return false;
        };
        match self.lit {
            Some(Lit::Variable(lit)) => {
                predication.label == lit
                    || predication
                        .variables()
                        .any(|argument| argument == ("ARG0", lit))
            }
            lit => lit == Some(Lit::Predication(number)),
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui) {
        let mrs = self.mrs;
        ui.spacing_mut().item_spacing = vec2(space::SMALL, space::SMALL);
        ui.horizontal(|ui| {
            for (role, variable) in [("TOP", mrs.top), ("INDEX", mrs.index)]
                .into_iter()
                .filter_map(|(role, variable)| Some((role, variable?)))
            {
                self.argument_ui(ui, role, &Value::Variable(variable));
            }
        });
        section_ui(ui, "Relations");
        let width = |predication: &Predication| {
            text_width(
                ui,
                &predication.predicate.normal(),
                FontId::proportional(13.0),
            )
        };
        let column = mrs
            .rels
            .iter()
            .map(width)
            .fold(0.0, f32::max)
            .min(ui.available_width() * 0.4)
            + space::LARGE;
        for (number, predication) in mrs.rels.iter().enumerate() {
            line_in_view_ui(ui, (number, true), |ui| {
                self.predication_ui(ui, number, predication, column)
            });
        }
        self.constraints_ui(ui, "Scope", &mrs.hcons);
        self.constraints_ui(ui, "Information structure", mrs.icons());
        let mut described: Vec<_> = mrs
            .rels
            .iter()
            .flat_map(Predication::variables)
            .map(|(_, variable)| variable)
            .chain(mrs.index)
            .collect();
        described.retain(|&variable| !mrs[variable].properties.is_empty());
        described.sort_by_key(|&variable| mrs[variable].number);
        described.dedup();
        if !described.is_empty() {
            section_ui(ui, "Properties");
        }
        described.into_iter().for_each(|variable| {
            line_in_view_ui(ui, (variable.index(), false), |ui| {
                self.properties_ui(ui, variable)
            })
        });
    }

    fn predication_ui(
        &mut self,
        ui: &mut Ui,
        number: usize,
        predication: &Predication,
        column: f32,
    ) {
        cell_ui(ui, 30.0, |ui| self.variable_ui(ui, predication.label));
        cell_ui(ui, column, |ui| {
            self.lightable_ui(
                ui,
                predication.predicate.normal(),
                Palette::of(ui).green,
                Lit::Predication(number),
            )
        });
        wrapped_ui(ui, |ui| {
            predication
                .arguments
                .iter()
                .for_each(|(role, value)| self.argument_ui(ui, role, value))
        });
    }

    fn constraints_ui(&mut self, ui: &mut Ui, title: &str, constraints: &[Constraint]) {
        if constraints.is_empty() {
            return;
        }
        section_ui(ui, title);
        wrapped_ui(ui, |ui| {
            for constraint in constraints {
                together_ui(ui, &format!("h00  {}  h000", constraint.relation), |ui| {
                    self.variable_ui(ui, constraint.left);
                    ui.label(weak(constraint.relation.as_str()));
                    self.variable_ui(ui, constraint.right);
                });
            }
        });
    }

    fn properties_ui(&mut self, ui: &mut Ui, variable: VariableId) {
        cell_ui(ui, 30.0, |ui| self.variable_ui(ui, variable));
        wrapped_ui(ui, |ui| {
            for (name, value) in &self.mrs[variable].properties {
                together_ui(ui, &format!("{name} {value}"), |ui| {
                    ui.label(weak(name.as_str()).size(10.5));
                    ui.label(value.as_str());
                });
            }
        });
    }

    fn argument_ui(&mut self, ui: &mut Ui, role: &str, value: &Value) {
        let text = match value {
            Value::Variable(variable) => self.mrs[*variable].name(),
            Value::Constant(text) => format!("“{text}”"),
        };
        together_ui(ui, &format!("{role}{text}"), |ui| {
            ui.label(weak(role).size(10.5));
            match value {
                Value::Variable(variable) => self.variable_ui(ui, *variable),
                Value::Constant(_) => drop(ui.label(text)),
            }
        });
    }

    fn variable_ui(&mut self, ui: &mut Ui, variable: VariableId) {
        self.lightable_ui(
            ui,
            self.mrs[variable].name(),
            Palette::of(ui).text,
            Lit::Variable(variable),
        );
    }

    fn lightable_ui(&mut self, ui: &mut Ui, text: String, colour: egui::Color32, lit: Lit) {
        let response = ui.add(
            Label::new(RichText::new(text).color(colour))
                .selectable(false)
                .extend()
                .sense(Sense::click()),
        );
        if self.lit == Some(lit) {
            let palette = Palette::of(ui);
            ui.painter().rect(
                response.rect.expand2(vec2(3.0, 1.0)),
                3,
                palette.wash(palette.accent),
                (1.0, palette.accent),
                egui::StrokeKind::Inside,
            );
        }
        self.hovered = self
            .hovered
            .or((response.hovered() || response.has_focus()).then_some(lit));
        self.clicked = self.clicked.or(response.clicked().then_some(lit));
    }
}

/// A line that may wrap. Out of view it only takes the room that it last had.
fn line_in_view_ui(ui: &mut Ui, salt: (usize, bool), contents: impl FnOnce(&mut Ui)) {
    let id = ui.id().with(salt);
    let size = vec2(
        ui.available_width(),
        ui.data(|data| data.get_temp(id))
            .unwrap_or(ui.spacing().interact_size.y),
    );
    if ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, size).expand(space::ROW)) {
        let height = ui.horizontal_top(contents).response.rect.height();
        ui.data_mut(|data| data.insert_temp(id, height));
    } else {
        ui.allocate_space(size);
    }
}

fn wrapped_ui(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(space::SMALL, 0.0);
        contents(ui);
    });
}

/// A few widgets, about as wide as `text`, that wrap as one.
fn together_ui(ui: &mut Ui, text: &str, contents: impl FnOnce(&mut Ui)) {
    cell_ui(
        ui,
        text_width(ui, text, FontId::proportional(12.0)).max(52.0) + space::MEDIUM,
        contents,
    );
}
