//! The Unify view: two structures, or a rule and its daughters, unified step by step.

mod method;
mod question;
mod stepper;
mod transport;

use std::sync::Arc;

use egui::Ui;

pub(crate) use question::{Question, Run, Side};

use crate::grammar::Grammar;
use crate::gui::look::*;
use crate::gui::parsed::Parsed;
use crate::gui::scene::Scene;
use crate::gui::structure::Piece;
use crate::gui::work::{Derived, Same};
use crate::lab::MethodName;
use method::MethodStepper;
use stepper::Stepper;

const HINTS: [&str; 2] = ["Left: a name, or TDL", "Right: a name, or TDL"];

/// A question, with the revision and the parse that it is put to.
type Asked = (Same<Grammar>, Option<Same<Parsed>>, Question);

#[derive(Default)]
pub(crate) struct UnifyView {
    /// What the two fields hold.
    sides: [Side; 2],
    question: Option<Question>,
    /// The stepper has yet to go to the start of this question's run.
    is_new: bool,
    run: Derived<Asked, Result<Arc<Run>, String>>,
    /// The core has the first stepper, and the other methods share the second.
    method: MethodName,
    stepper: Stepper,
    by_method: MethodStepper,
}

impl UnifyView {
    pub(crate) fn ask(&mut self, question: Question) {
        if let Question::Pair(sides) = &question {
            self.sides = sides.clone();
        }
        (self.question, self.is_new) = (Some(question), true);
    }

    /// Drops an attempt of Why not?, and tells whether there was one.
    pub(crate) fn forget_attempt(&mut self) -> bool {
        let is_attempt = |question: &mut Question| matches!(question, Question::Attempt(..));
        self.question.take_if(is_attempt).is_some()
    }

    /// Replaces one side or both.
    pub(crate) fn set_sides(&mut self, pieces: [Option<Piece>; 2]) {
        for (side, piece) in self.sides.iter_mut().zip(pieces) {
            *side = piece.map_or_else(|| side.clone(), Side::from);
        }
        self.unify_sides();
    }

    fn unify_sides(&mut self) {
        self.question = None;
        if self.sides.iter().all(|side| !side.text.trim().is_empty()) {
            self.ask(Question::Pair(self.sides.clone()));
        }
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let button_ui = |ui: &mut Ui, view: &mut Self| {
            view.method_ui(ui);
            if ui.button("Unify").clicked() {
                view.unify_sides();
            }
        };
        let leave_ui = |ui: &mut Ui, view: &mut Self| {
            view.method_ui(ui);
            if ui.button("Unify something else").clicked() {
                view.unify_sides();
            }
        };
        match self.question.as_ref().and_then(Question::title) {
            Some(title) => bar_ui(ui, self, leave_ui, |ui, _| drop(line_ui(ui, strong(title)))),
            None => bar_ui(ui, self, button_ui, |ui, view| view.fields_ui(ui)),
        }
        let Some(question) = self.question.clone() else {
            let advice = "Type two names or TDL terms above, or drag a name onto part of an AVM. To see how the parser built an edge, select it in the chart and choose Replay.";
            return empty_ui(ui, "Unify two structures, step by step", advice);
        };
        let trouble = match question {
            Question::Pair(_) => "This cannot be unified",
            Question::Replay(_) => "Nothing to replay",
            Question::Attempt(..) => "This miss is gone",
        };
        let key = (
            Same::of(scene.grammar),
            scene
                .parsed
                .filter(|_| question.is_about_edges())
                .map(Same::of),
            question,
        );
        let run = self.run.get(
            scene.workers,
            key,
            |(Same(grammar), parsed, question), cancel| {
                question
                    .answer(&grammar, parsed.as_deref(), cancel)
                    .map(Arc::new)
            },
        );
        match run.as_deref() {
            None => empty_ui(ui, "Unifying…", ""),
            Some(Err(reason)) => empty_ui(ui, trouble, &reason.replace('`', "")),
            Some(Ok(run)) => {
                if std::mem::take(&mut self.is_new) {
                    self.stepper.begin(&run.trace);
                    self.by_method.transport.go(0);
                }
                match self.method {
                    MethodName::Array => self.stepper.ui(ui, scene, run),
                    method => self.by_method.ui(ui, scene, run, method),
                }
            }
        }
    }

    fn method_ui(&mut self, ui: &mut Ui) {
        let chosen = match self.method {
            MethodName::Array => "array (the core)",
            method => method.name(),
        };
        combo_ui(ui, "Method", chosen, 150.0, |ui| {
            for method in MethodName::ALL {
                let item = ui.selectable_value(&mut self.method, method, method.name());
                if item.on_hover_text(method.summary()).changed() {
                    self.by_method.transport.go(0);
                }
            }
        });
    }

    fn fields_ui(&mut self, ui: &mut Ui) {
        let width = (ui.available_width() - 2.0 * space::MEDIUM - space::LARGE) / 2.0;
        let mut confirmed = false;
        for (index, side) in self.sides.iter_mut().enumerate() {
            if index == 1 {
                ui.add_sized([space::LARGE, space::ROW], egui::Label::new(weak("&")));
            }
            let field = field_ui(ui, &mut side.text, HINTS[index], width.max(0.0));
            if side.text.is_empty() && FocusOffer::take(ui) {
                field.request_focus();
            }
            if field.changed() {
                side.piece = None;
            }
            let dropped = field
                .dnd_release_payload::<Piece>()
                .map(|piece| *side = Side::from((*piece).clone()));
            // The field gives up the focus, so that the stepper's keys work at once.
            confirmed |= dropped.is_some()
                || field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        }
        if confirmed {
            self.unify_sides();
        }
    }
}
