//! The MRS view: the semantics of the tree that the chart shows.

mod meaning;
mod page;

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Ui};

use super::chart::readings_ui;
use crate::gui::action::Action;
use crate::gui::command::Command;
use crate::gui::dock::Tab;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::sentence::ShownTree;
use crate::gui::work::{Derived, Same};
use meaning::Meaning;
use page::{Lit, Page};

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
