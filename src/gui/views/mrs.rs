//! The MRS view: the semantics of the tree that the chart shows.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Label, RichText, Sense, Ui, vec2};

use super::chart::readings_ui;
use crate::gui::action::Action;
use crate::gui::command::Command;
use crate::gui::dock::Tab;
use crate::gui::look::*;
use crate::gui::parsed::Parsed;
use crate::gui::scene::Scene;
use crate::gui::sentence::ShownTree;
use crate::gui::work::{Derived, Same};
use crate::mrs::{Constraint, Mrs, Predication, Value, VariableId};
use crate::parse::{Signs, Tree};

struct Meaning {
    mrs: Mrs,
    /// The characters of the sentence that each predication comes from.
    words: Vec<Range<usize>>,
}

impl Meaning {
    fn of(shown: &ShownTree) -> Option<Self> {
        let parsed = &shown.parsed;
        let mut signs = Signs::new(&parsed.grammar, parsed.chart());
        let mrs = signs.mrs(&shown.tree).filter(|mrs| !mrs.rels.is_empty())?;
        let given: Option<_> = mrs
            .rels
            .iter()
            .map(|predication| {
                predication
                    .span
                    .map(|(from, to)| from as usize..to as usize)
            })
            .collect();
        let words = given.unwrap_or_else(|| {
            trace_words(parsed, &shown.tree, &mut signs)
                .into_iter()
                .map(|(_, words)| words)
                .collect()
        });
        Some(Self { mrs, words })
    }
}

/// The predicates of a tree, each with its words, for grammars that do not record them.
///
/// A mother's list holds each daughter's as a run, and what is left over is the rule's own.
fn trace_words(parsed: &Parsed, tree: &Tree, signs: &mut Signs) -> Vec<(String, Range<usize>)> {
    let span = parsed.span(tree.edge);
    let tokens = parsed
        .chart()
        .tokens
        .iter()
        .filter(|token| span.start <= token.start && token.end <= span.end);
    let all_words = tokens.clone().map(|token| token.from).min().unwrap_or(0) as usize
        ..tokens.map(|token| token.to).max().unwrap_or(0) as usize;
    let predications = signs.mrs(tree).unwrap_or_default().rels;
    let mut own: Vec<_> = predications
        .iter()
        .map(|predication| (predication.predicate.normal(), None))
        .collect();
    let mut runs: Vec<_> = tree
        .daughters
        .iter()
        .map(|daughter| trace_words(parsed, daughter, signs))
        .collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    for run in runs.into_iter().filter(|run| !run.is_empty()) {
        // A predicate may have become more specific on the way up, so the best fit is taken.
        let free = own
            .windows(run.len())
            .enumerate()
            .filter(|(_, window)| window.iter().all(|(_, words)| words.is_none()));
        let best = free.min_by_key(|(_, window)| {
            window
                .iter()
                .zip(&run)
                .filter(|(mine, theirs)| mine.0 != theirs.0)
                .count()
        });
        if let Some((start, _)) = best {
            own[start..]
                .iter_mut()
                .zip(run)
                .for_each(|(mine, (_, words))| mine.1 = Some(words));
        }
    }
    own.into_iter()
        .map(|(predicate, words)| (predicate, words.unwrap_or(all_words.clone())))
        .collect()
}

/// What stands out: a variable, or a predication by its number.
#[derive(Clone, Copy, PartialEq)]
enum Lit {
    Variable(VariableId),
    Predication(usize),
}

#[derive(Default)]
pub(crate) struct MrsView {
    meaning: Derived<Same<ShownTree>, Option<Meaning>>,
    /// The tree in whose MRS something was clicked, and what.
    clicked: Option<(Same<ShownTree>, Lit)>,
    hovered: Option<Lit>,
}

impl MrsView {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(parsed) = scene.parsed_or_advice(ui) else {
            return;
        };
        let Some(shown) = scene.tree else {
            empty_ui(
                ui,
                &parsed.outcome(),
                "Select an edge in the chart to see the meaning of that part.",
            );
            return if ui
                .vertical_centered(|ui| ui.button("See why not").clicked())
                .inner
            {
                scene.ask(Action::show(Tab::WhyNot))
            };
        };
        let meaning = self
            .meaning
            .get(scene.workers, Same::of(shown), |shown, _| {
                Meaning::of(&shown)
            });
        let tools_ui = |ui: &mut Ui, _: &mut ()| {
            if let Some(Some(meaning)) = meaning.as_deref()
                && icon_button_ui(ui, Icon::Export, "Copy as SimpleMRS").clicked()
            {
                ui.ctx().copy_text(format!("{:#}", meaning.mrs));
            }
            if let Some(Some(_)) = meaning.as_deref()
                && ui
                    .button("Generate")
                    .on_hover_text("List the sentences with this meaning")
                    .clicked()
            {
                scene.ask(Action::Run(Command::Generate));
            }
        };
        bar_ui(ui, &mut (), tools_ui, |ui, _| {
            readings_ui(ui, shown)
                .into_iter()
                .for_each(|other| scene.ask(Action::ShowReading(other)))
        });
        match meaning.as_deref() {
            Some(Some(meaning)) => self.meaning_ui(ui, Same::of(shown), meaning),
            Some(None) => empty_ui(
                ui,
                "No semantics",
                "This sign has no relations where the grammar's settings say that its MRS is. The AVM view shows all that it has.",
            ),
            None => {}
        }
    }

    fn meaning_ui(&mut self, ui: &mut Ui, shown: Same<ShownTree>, meaning: &Meaning) {
        let kept = self
            .clicked
            .as_ref()
            .filter(|(tree, _)| *tree == shown)
            .map(|&(_, lit)| lit);
        let mut page = Page {
            mrs: &meaning.mrs,
            lit: self.hovered.or(kept),
            hovered: None,
            clicked: None,
        };
        let lit_words = meaning
            .words
            .iter()
            .enumerate()
            .filter(|&(number, _)| page.lights_words_of(number));
        let lit_words: Vec<_> = lit_words.map(|(_, words)| words).collect();
        PADDED.show(ui, |ui| sentence_ui(ui, &shown.parsed.sentence, &lit_words));
        page_ui(ui, |ui| page.ui(ui));
        if let Some(lit) = page.clicked {
            self.clicked = (kept != Some(lit)).then_some((shown, lit));
        }
        if std::mem::replace(&mut self.hovered, page.hovered) != page.hovered {
            ui.ctx().request_repaint();
        }
    }
}

fn sentence_ui(ui: &mut Ui, sentence: &str, lit: &[&Range<usize>]) {
    let (palette, mut job) = (Palette::of(ui), LayoutJob::default());
    let characters: Vec<_> = sentence
        .chars()
        .enumerate()
        .map(|(at, character)| (character, lit.iter().any(|words| words.contains(&at))))
        .collect();
    for run in characters.chunk_by(|a, b| a.1 == b.1) {
        let mut format = TextFormat::simple(FontId::proportional(15.0), palette.text);
        if run[0].1 {
            (format.background, format.underline) = (
                palette.wash(palette.accent),
                egui::Stroke::new(1.5, palette.accent),
            );
        }
        job.append(
            &run.iter()
                .map(|(character, _)| character)
                .collect::<String>(),
            0.0,
            format,
        );
    }
    ui.label(job);
}

/// Draws an MRS for one frame.
struct Page<'a> {
    mrs: &'a Mrs,
    lit: Option<Lit>,
    hovered: Option<Lit>,
    clicked: Option<Lit>,
}

impl Page<'_> {
    /// A variable lights the words of the predications that introduce it or that it labels.
    fn lights_words_of(&self, number: usize) -> bool {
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

    fn ui(&mut self, ui: &mut Ui) {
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
