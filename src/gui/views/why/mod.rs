//! The Why not? view: what keeps a sentence from a reading, or the chart from an edge.

mod doubt;
mod text;

use std::sync::Arc;

use egui::{Button, RichText, Ui};

use super::Question;
use super::sources::sides_ui;
use crate::config::Status;
use crate::explain::{Answer, Attempt, UnknownWord};
use crate::grammar::Grammar;
use crate::gui::action::Action;
use crate::gui::dock::Tab;
use crate::gui::look::*;
use crate::gui::parsed::{Parsed, toggle_token};
use crate::gui::scene::{Scene, SourcePlace};
use crate::gui::selection::Selection;
use crate::gui::work::{Derived, Same};
use crate::parse::{EdgeId, ParseError};
pub(crate) use doubt::Doubt;

const CLASHES_OF_AN_ATTEMPT: usize = 3;
const EDGES_LISTED: usize = 12;

#[derive(Default)]
pub(crate) struct WhyView {
    doubt: Doubt,
    answer: Derived<(Same<Parsed>, Doubt), Answer>,
}

impl WhyView {
    pub(crate) fn ask(&mut self, doubt: Doubt) {
        self.doubt = doubt;
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(parsed) = scene.parsed_or_advice(ui) else {
            return;
        };
        let is_satisfied = self.doubt == Doubt::default() && parsed.readings > 0;
        let key = (!is_satisfied).then(|| (Same::of(parsed), self.doubt.clone()));
        let answer = key.and_then(|key| {
            self.answer
                .get(scene.workers, key, |(parsed, doubt), cancel| {
                    doubt.answer(&parsed, cancel)
                })
        });
        let title = self.doubt.title(parsed);
        let tools_ui = |ui: &mut Ui, view: &mut Self| {
            if let Some(answer) = &answer {
                copy_ui(ui, "answer", || text::answer_text(&title, parsed, answer));
            }
            view.maker_ui(ui, parsed);
        };
        let asked = self.doubt.clone();
        bar_ui(ui, self, tools_ui, |ui, _| {
            drop(line_ui(ui, strong(&title)))
        });
        PADDED.show(ui, |ui| self.words_ui(ui, parsed));
        if self.doubt != asked {
            return ui.ctx().request_repaint();
        }
        if is_satisfied {
            return empty_ui(
                ui,
                "The sentence parses",
                "If you miss an edge, click the words that it should span, or choose its rule. In the chart, Shift-click a second edge to ask why the two do not combine.",
            );
        }

        let Some(answer) = answer else {
            return empty_ui(ui, "Looking for the nearest misses…", "");
        };
        let pieces = answer
            .attempts
            .iter()
            .flat_map(|attempt| &attempt.daughters)
            .chain(&answer.pieces);
        if let Some(edge) = pieces
            .filter(|_| *scene.selection == Selection::Nothing)
            .find_map(|piece| piece.edge)
        {
            scene.ask(Action::Select(Selection::of_tree(
                parsed,
                &parsed.chart().tree(edge),
            )));
        }
        page_ui(ui, |ui| self.answer_ui(ui, scene, parsed, &answer));
    }

    fn maker_ui(&mut self, ui: &mut Ui, parsed: &Parsed) {
        if self.doubt != Doubt::default()
            && icon_button_ui(ui, Icon::Close, "Ask about the whole sentence again").clicked()
        {
            self.doubt = Doubt::default();
        }
        let chosen = &mut self.doubt.maker;
        let title = chosen.as_deref().unwrap_or("Any rule").to_owned();
        combo_ui(ui, "The rule that should apply", &title, 150.0, |ui| {
            ui.selectable_value(chosen, None, "Any rule");
            let mut rules: Vec<_> = parsed.grammar.rules().iter().collect();
            rules.sort_by_key(|rule| (rule.lexical, &rule.name));
            for name in parsed
                .grammar
                .roots()
                .iter()
                .map(|root| &*root.name)
                .chain(rules.into_iter().map(|rule| &*rule.name))
            {
                ui.selectable_value(chosen, Some(name.into()), name);
            }
        });
    }

    /// The sentence, whose words are clicked to mark a span.
    fn words_ui(&mut self, ui: &mut Ui, parsed: &Parsed) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = space::SMALL;
            for (token, word) in parsed.words.iter().enumerate() {
                let marked = self
                    .doubt
                    .span
                    .as_ref()
                    .is_some_and(|span| span.contains(&token));
                let button = ui.add(Button::new(RichText::new(word).size(14.0)).selected(marked));
                if button
                    .on_hover_text("Click to ask about this word, and another to widen the span")
                    .clicked()
                {
                    toggle_token(&mut self.doubt.span, token);
                    self.doubt.edges.clear();
                }
            }
        });
    }

    fn answer_ui(&self, ui: &mut Ui, scene: &Scene, parsed: &Parsed, answer: &Answer) {
        if let Some(complaint) = parsed
            .complaint()
            .filter(|_| !matches!(parsed.parse.error, Some(ParseError::UnknownWords(_))))
        {
            card_ui(ui, |ui| scene.prose_ui(ui, &complaint));
        }
        let last_missing = (answer.unknown_words.iter()).rposition(|word| word.entry.is_none());
        for (number, word) in answer.unknown_words.iter().enumerate() {
            card_ui(ui, |ui| {
                unknown_word_ui(ui, scene, parsed, word, last_missing == Some(number))
            });
        }
        if !answer.existing.is_empty() {
            card_ui(ui, |ui| {
                ui.label(format!(
                    "The chart does have {}:",
                    counted(answer.existing.len(), "such edge")
                ));
                ui.horizontal_wrapped(|ui| {
                    answer
                        .existing
                        .iter()
                        .take(EDGES_LISTED)
                        .for_each(|&edge| edge_link_ui(ui, scene, parsed, edge, parsed.title(edge)))
                });
            });
        }
        for (number, attempt) in answer.attempts.iter().enumerate() {
            let open = || {
                Question::Attempt(
                    self.doubt.clone(),
                    number,
                    attempt.headline(&parsed.grammar),
                )
            };
            ui.push_id(number, |ui| {
                card_ui(ui, |ui| {
                    attempt_ui(ui, scene, parsed, attempt, number == 0, open)
                })
            });
        }
        if answer.attempts.is_empty()
            && answer.unknown_words.is_empty()
            && answer.existing.is_empty()
            && parsed.parse.error.is_none()
        {
            ui.label(weak(
                "No rule came near. Try a shorter span, or choose the rule that you expect.",
            ));
        }
        if answer.pieces.len() > 1 {
            section_ui(ui, "The largest pieces");
            ui.horizontal_wrapped(|ui| {
                for piece in &answer.pieces {
                    match piece.edge {
                        Some(edge) => edge_link_ui(ui, scene, parsed, edge, piece.to_string()),
                        None => drop(ui.label(weak(piece.to_string()))),
                    }
                }
            });
        }
    }
}

fn edge_link_ui(ui: &mut Ui, scene: &Scene, parsed: &Parsed, edge: EdgeId, text: String) {
    if ui.link(text).clicked() {
        scene.ask(Action::Select(Selection::of_tree(
            parsed,
            &parsed.tree_of(edge, None),
        )));
        scene.ask(Action::show(Tab::Chart));
    }
}

/// The last entry of the file that has most of them.
fn last_entry(grammar: &Arc<Grammar>) -> Option<SourcePlace> {
    let entries = grammar.with_status(Status::LexEntry);
    let spans = Vec::from_iter(entries.map(|id| grammar.instance(id).definition.span));
    let files = spans.chunk_by(|a, b| a.file == b.file);
    Some(SourcePlace {
        grammar: grammar.clone(),
        span: *files.max_by_key(|file| file.len())?.last()?,
    })
}

/// Of several unknown words, only one `advises` on how to add an entry.
fn unknown_word_ui(ui: &mut Ui, scene: &Scene, parsed: &Parsed, word: &UnknownWord, advises: bool) {
    marked_ui(ui, Icon::Warning, Palette::of(ui).amber, |ui| {
        scene.prose_ui(ui, &sentence_case(&word.describe(&parsed.grammar)));
        if advises {
            ui.label(
                weak("Add an entry to the lexicon and save it; the sentence is then parsed again.")
                    .small(),
            );
        }
        if word.near.is_empty() && !advises {
            return;
        }
        let token = (parsed.chart().tokens.iter()).find(|token| token.form == word.form);
        ui.horizontal_wrapped(|ui| {
            for (near, token) in word.near.iter().filter_map(|near| Some((near, token?))) {
                if ui.button(format!("Try “{near}”")).clicked() {
                    let letters = parsed.sentence.chars();
                    let mended = letters
                        .clone()
                        .take(token.from as usize)
                        .chain(near.chars())
                        .chain(letters.skip(token.to as usize));
                    scene.ask(Action::Parse(mended.collect()));
                }
            }
            if advises && ui.button("Edit the lexicon").clicked() {
                let none = || Action::Notify("The grammar has no lexical entry yet.".to_owned());
                scene.ask(last_entry(&parsed.grammar).map_or_else(none, Action::Edit));
            }
        });
    });
}

fn attempt_ui(
    ui: &mut Ui,
    scene: &Scene,
    parsed: &Parsed,
    attempt: &Attempt,
    is_nearest: bool,
    open: impl FnOnce() -> Question,
) {
    let (grammar, palette) = (&parsed.grammar, Palette::of(ui));
    let headline_ui = |ui: &mut Ui| {
        ui.vertical(|ui| {
            scene.prose_ui(ui, &sentence_case(&attempt.headline(grammar)));
            attempt.outlook().into_iter().for_each(|outlook| {
                drop(ui.add(egui::Label::new(weak(sentence_case(&outlook) + ".").small()).wrap()))
            });
        })
    };
    let (_, opened) = egui::Sides::new()
        .shrink_left()
        .show(ui, headline_ui, |ui| {
            ui.button("Step through")
                .on_hover_text("Open this attempt in Unify")
                .clicked()
        });
    if opened {
        scene.ask(Action::Step(open()));
    }
    if let Some(obstacle) = attempt.describe_obstacle(grammar) {
        marked_ui(ui, Icon::Warning, palette.amber, |ui| {
            scene.prose_ui(ui, &sentence_case(&obstacle))
        });
    }
    for (number, clash) in attempt
        .clashes
        .iter()
        .take(CLASHES_OF_AN_ATTEMPT)
        .enumerate()
    {
        ui.add_space(space::SMALL);
        marked_ui(ui, Icon::Error, palette.red, |ui| {
            scene.prose_ui(ui, &attempt.describe_clash(clash, grammar));
            let id = ui.id().with(number);
            if is_nearest && number == 0 || ui.data(|data| data.get_temp(id)) == Some(attempt.span)
            {
                ui.label(weak(format!("at {}", clash.path_text)).small());
                sides_ui(ui, scene, grammar, clash);
            } else if ui.link(RichText::new("Show the sources").small()).clicked() {
                ui.data_mut(|data| data.insert_temp(id, attempt.span));
            }
        });
    }
    if let Some(more @ 1..) = attempt.clashes.len().checked_sub(CLASHES_OF_AN_ATTEMPT) {
        ui.label(weak(format!("Unify shows {more} more.")).small());
    }
}
