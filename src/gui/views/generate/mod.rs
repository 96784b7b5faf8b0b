//! The Generate view: the sentences that express a reading's meaning, or a pasted one.

mod edges;
mod generated;
mod tree;

use std::sync::Arc;

use egui::{Align, TextEdit, Ui};

use super::chart::readings_ui;
use crate::gui::action::Action;
use crate::gui::errand::Errand;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::sentence::ShownTree;
use crate::gui::structure::Structure;
use crate::gui::work::{Derived, Same};
use generated::{Generated, Input, Picked};

const HINT: &str = "An MRS, in SimpleMRS";

const COLUMNS: [Column; 2] = [("Sentence", 3.0, Align::Min), ("Note", 2.0, Align::Min)];

#[derive(Default)]
pub(crate) struct GenerateView {
    is_pasted: bool,
    text: String,
    errand: Errand<Input, Result<Arc<Generated>, String>>,
    /// A result by its number, and its tree.
    chosen: Option<(Same<Generated>, usize, Option<Arc<ShownTree>>)>,
    shows_chart: bool,
    tree: tree::TreePane,
    edges: edges::Edges,
    picked: Option<Picked>,
    /// The picked edge has yet to be handed to the AVM view.
    is_new: bool,
    structure: Derived<Picked, Option<(Selection, Arc<Structure>)>>,
}

impl GenerateView {
    pub(crate) fn take_reading(&mut self) {
        self.is_pasted = false;
    }

    pub(crate) fn stop(&self) {
        self.errand.stop();
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let input = match self.is_pasted {
            true if self.text.trim().is_empty() => None,
            true => Some(Input::Text(Same::of(scene.grammar), self.text.clone())),
            false => scene.tree.map(Same::of).map(Input::Tree),
        };
        let answer = input.clone().and_then(|input| {
            self.errand.get(scene.workers, input, |input, cancel, _| {
                Some(Generated::new(&input, cancel).map(Arc::new))
            })
        });
        let generated = answer.as_deref().and_then(|answer| answer.as_ref().ok());
        let tools_ui = |ui: &mut Ui, view: &mut Self| {
            if let Some(generated) = generated {
                let rows = (0..generated.was_parsed.len()).map(|number| cells(generated, number));
                copy_ui(ui, "sentences", || table_text(&COLUMNS, rows));
            }
            if input.is_some()
                && (answer.is_none() || generated.is_some_and(|own| own.was_stopped()))
            {
                view.errand.button_ui(ui);
            }
        };
        bar_ui(ui, self, tools_ui, |ui, view| view.source_ui(ui, scene));
        if self.is_pasted {
            self.text_ui(ui);
        }
        match answer.as_deref() {
            Some(Ok(generated)) => self.generated_ui(ui, scene, generated),
            Some(Err(reason)) => empty_ui(ui, "No MRS to generate from", &reason.replace('`', "")),
            None if input.is_some() => self.errand.waiting_ui(ui, "Generating"),
            None if self.is_pasted => {
                let advice = "Paste one above, or start from the current reading's and edit it.";
                empty_ui(ui, "No MRS yet", advice)
            }
            None if scene.parsed_or_advice(ui).is_none() => {}
            None => {
                let advice = "Parse a sentence that has one, or choose From an MRS and paste one.";
                empty_ui(ui, "No reading to generate from", advice)
            }
        }
    }

    fn source_ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let choices = [(false, "From the reading"), (true, "From an MRS")];
        if choice_ui(ui, &mut self.is_pasted, &choices) {
            ui.ctx().request_repaint();
        }
        let Some(shown) = scene.tree else { return };
        if !self.is_pasted {
            if let Some(other) = readings_ui(ui, shown) {
                scene.ask(Action::ShowReading(other));
            }
        } else if ui.button("Take the reading's MRS").clicked() {
            match generated::meaning(shown) {
                Some(mrs) => self.text = format!("{mrs:#}"),
                None => scene.ask(Action::Notify("This reading has no semantics.".to_owned())),
            }
            ui.ctx().request_repaint();
        }
    }

    fn text_ui(&mut self, ui: &mut Ui) {
        let panel = egui::Panel::top(ui.id().with("pasted"))
            .frame(PADDED)
            .resizable(true);
        panel
            .default_size(120.0)
            .size_range(60.0..=400.0)
            .show(ui, |ui| {
                let size = ui.available_size();
                egui::ScrollArea::vertical()
                    .auto_shrink(false)
                    .min_scrolled_height(0.0)
                    .show(ui, |ui| {
                        let field = TextEdit::multiline(&mut self.text)
                            .font(egui::TextStyle::Monospace)
                            .hint_text(HINT)
                            .desired_rows(2);
                        let field = ui.add_sized(size, field);
                        ui.ctx()
                            .accesskit_node_builder(field.id, |node| node.set_label(HINT));
                        if field.changed() {
                            ui.ctx().request_repaint();
                        }
                    });
            });
    }

    fn generated_ui(&mut self, ui: &mut Ui, scene: &Scene, generated: &Arc<Generated>) {
        if self
            .chosen
            .as_ref()
            .is_none_or(|(own, ..)| *own != Same::of(generated))
        {
            let parsed = generated.was_parsed.iter().position(|&was| was);
            self.choose(generated, parsed.unwrap_or(0));
        }
        drawer_ui(ui, "result", ui.available_height() * 0.6, |ui| {
            self.result_ui(ui, scene, generated)
        });
        self.sentences_ui(ui, scene, generated);
        self.hand_over(ui, scene);
    }

    fn choose(&mut self, generated: &Arc<Generated>, number: usize) {
        self.chosen = Some((Same::of(generated), number, generated.tree(number)));
        self.picked = None;
    }

    fn pick(&mut self, picked: Option<Picked>) {
        if picked.is_some() {
            (self.picked, self.is_new) = (picked, true);
        }
    }

    /// Has the AVM view show the picked edge, once its structure is ready.
    fn hand_over(&mut self, ui: &Ui, scene: &Scene) {
        let Some(picked) = self.picked.clone() else {
            return;
        };
        let ready = (self.structure).get(scene.workers, picked, |picked, _| picked.structure());
        let Some(Some((selection, structure))) = ready.as_deref() else {
            return;
        };
        if std::mem::take(&mut self.is_new) {
            scene.ask(Action::Inspect(selection.clone(), structure.clone()));
        } else if scene.selection != selection {
            self.picked = None;
            ui.ctx().request_repaint();
        }
    }

    fn sentences_ui(&mut self, ui: &mut Ui, scene: &Scene, generated: &Arc<Generated>) {
        let (results, palette) = (&generated.generation.results, Palette::of(ui));
        let sentences = results.chunk_by(|a, b| a.surface == b.surface).count();
        PADDED.show(ui, |ui| {
            ui.label(strong(match sentences {
                0 => "No sentence comes out".to_owned(),
                _ if sentences == results.len() => counted(sentences, "sentence"),
                _ => format!(
                    "{}, {} trees",
                    counted(sentences, "sentence"),
                    results.len()
                ),
            }));
            if let Some(complaint) = generated.complaint() {
                marked_ui(ui, Icon::Warning, palette.amber, |ui| {
                    scene.prose_ui(ui, &complaint)
                });
            }
        });
        let chosen = self.chosen.as_ref().map(|&(_, number, _)| number);
        rows_ui(ui, results.len(), None, |ui, number| {
            let [surface, note] = &cells(generated, number);
            let colour = match results[number].remark() {
                Some(_) => palette.amber,
                None if generated.was_parsed[number] => palette.green,
                None => palette.weak,
            };
            let texts = [(&**surface, palette.text), (&**note, colour)];
            if table_row_ui(ui, &COLUMNS, texts, chosen == Some(number)).clicked() {
                self.choose(generated, number);
                let shown = self.chosen.as_ref().and_then(|(.., shown)| shown.as_ref());
                self.pick(shown.map(|shown| Picked::Node(Same::of(shown), shown.tree.edge)));
            }
        });
    }

    /// The chosen sentence's tree, or the chart.
    fn result_ui(&mut self, ui: &mut Ui, scene: &Scene, generated: &Arc<Generated>) {
        let Some((_, number, shown)) = self.chosen.clone() else {
            return;
        };
        let edges = generated.generation.chart.edges.len();
        let title = format!("Generator's chart ({})", grouped(edges));
        let choices = [(false, "Tree"), (true, &*title)];
        let tools_ui = |ui: &mut Ui, view: &mut Self| match view.shows_chart || shown.is_none() {
            true => view.edges.tools_ui(ui, generated),
            false => view.tree.tools_ui(ui, scene),
        };
        bar_ui(ui, self, tools_ui, |ui, view| match shown {
            Some(_) => _ = choice_ui(ui, &mut view.shows_chart, &choices),
            None => _ = line_ui(ui, strong(&title)),
        });
        let (node, edge) = match self.picked {
            Some(Picked::Node(_, node)) => (Some(node), None),
            Some(Picked::Edge(_, edge)) => (None, Some(edge)),
            None => (None, None),
        };
        let picked = if let Some(shown) = shown.filter(|_| !self.shows_chart) {
            let node = self.tree.ui(ui, scene, &shown, node);
            node.map(|node| Picked::Node(Same(shown), node))
        } else {
            let result = generated.generation.results.get(number);
            let used = result.map(|result| result.edges()).unwrap_or_default();
            let edge = self.edges.ui(ui, scene, generated, &used, edge);
            edge.map(|edge| Picked::Edge(Same::of(generated), edge))
        };
        self.pick(picked);
    }
}

fn cells(generated: &Generated, number: usize) -> [String; 2] {
    let results = &generated.generation.results;
    let result = &results[number];
    let is_alike = |other: &&crate::generate::Realisation| other.surface == result.surface;
    let earlier = results[..number].iter().rev().take_while(is_alike).count();
    let trees = earlier + results[number..].iter().take_while(is_alike).count();
    let notes = [
        generated.was_parsed[number].then(|| "as parsed".to_owned()),
        (trees > 1).then(|| format!("tree {} of {trees}", earlier + 1)),
        result
            .remark()
            .map(|remark| match result.untriggered.is_empty() {
                true => remark,
                false => format!("second pass: {}", remark.replace('`', "")),
            }),
    ];
    let note = Vec::from_iter(notes.into_iter().flatten()).join("; ");
    [result.surface.clone(), note]
}
