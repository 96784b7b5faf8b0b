//! The Suite view: a test suite, run again after each save, and what the save changed.

mod report;
mod results;
mod shelf;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use egui::Ui;

use crate::grammar::Grammar;
use crate::gui::errand::Errand;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::work::{Derived, Same, Workers};
use report::{Baseline, Report, Setup};
use results::Filter;
use shelf::{Shelf, Watch};

const REVISION_BEFORE: &str = "the revision before";

/// A report, or why the suite or the gold profile cannot be read.
type Answer = Result<Report, String>;

/// What a typed path is the path of.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Suite,
    Gold,
}

#[derive(Default)]
pub(crate) struct SuiteView {
    /// Nothing is run until the view has been shown once.
    is_opened: bool,
    shelf: Derived<Same<Grammar>, Shelf>,
    suite: Option<PathBuf>,
    /// With none, the baseline is the revision before.
    gold: Option<PathBuf>,
    watch: Option<Watch>,
    revision: Option<Same<Grammar>>,
    before: Option<Same<Grammar>>,
    /// The current revision's differences have yet to be told.
    is_news: bool,
    errand: Errand<Setup, Answer>,
    /// That of the current revision and choices, and of no other.
    answer: Option<Arc<Answer>>,
    /// The last answer that was in view.
    seen: Weak<Answer>,
    wanted: Option<Wanted>,
    typed: String,
    filter: Filter,
}

impl SuiteView {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.suite.as_deref()
    }

    pub(crate) fn stop(&self) {
        self.errand.stop();
    }

    /// Keeps the run up with `grammar`, in view or not. Tells once what a save has changed.
    pub(crate) fn follow(&mut self, workers: &Workers, grammar: &Arc<Grammar>) -> Option<String> {
        let grammar = Same::of(grammar);
        if self.revision.as_ref() != Some(&grammar) {
            let left = self.revision.replace(grammar.clone());
            // The changes of a run that a save overtakes would otherwise never be seen.
            if self.before.is_none() || !self.errand.is_running() {
                self.before = left;
            }
            self.is_news = self.is_opened;
        }
        let find = |grammar: Same<Grammar>, _: &_| Shelf::of(grammar.entry());
        if let Some(shelf) = self.shelf.get(workers, grammar.clone(), find) {
            self.suite = self.suite.take().or_else(|| shelf.suites.first().cloned());
        }
        let setup = self.setup(workers, grammar)?;
        let last = self.errand.last();
        self.answer = self
            .errand
            .get(workers, setup, move |setup, cancel, tally| {
                let last = last.as_deref().and_then(|answer| answer.as_ref().ok());
                Report::make(setup, last, cancel, tally)
            });
        let report = self.answer.as_deref()?.as_ref().ok()?;
        let changes = std::mem::take(&mut self.is_news).then(|| report.changes())??;
        Some(format!("Suite: {changes}."))
    }

    fn setup(&mut self, workers: &Workers, grammar: Same<Grammar>) -> Option<Setup> {
        let suite = self.suite.clone().filter(|_| self.is_opened)?;
        self.watch.take_if(|watch| watch.suite != suite);
        let watch = (self.watch).get_or_insert_with(|| Watch::new(&suite, &workers.context));
        let before = self.before.clone().map(Baseline::Revision);
        let baseline = self.gold.clone().map(Baseline::Gold).or(before);
        Some(Setup {
            grammar,
            baseline: baseline.unwrap_or(Baseline::Nothing),
            edits: watch.edits(),
            suite,
        })
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        self.is_opened = true;
        self.follow(scene.workers, scene.grammar);
        let Some(shelf) = self.shelf.last() else {
            return empty_ui(ui, "Looking for suites…", "");
        };
        if self.suite.is_none() {
            self.path_ui(ui, &shelf, Wanted::Suite);
            let advice = "Give the path of an [incr tsdb()] profile or skeleton above, or of a text file with a sentence on each line and * before those that must not parse.";
            return empty_ui(ui, "No suite in the grammar's folder", advice);
        }
        bar_ui(
            ui,
            self,
            |ui, view| view.tools_ui(ui),
            |ui, view| view.choices_ui(ui, &shelf),
        );
        if let Some(wanted) = self.wanted {
            self.path_ui(ui, &shelf, wanted);
        }
        let standing_in = self.errand.last().filter(|last| {
            let is_alike = |report: &Report| Some(&*report.setup.suite) == self.path();
            self.errand.is_running() && Result::as_ref(last).is_ok_and(is_alike)
        });
        match self.answer.clone().or(standing_in).as_deref() {
            Some(Ok(report)) => self.report_ui(ui, scene, report),
            Some(Err(reason)) => {
                let reason = sentence_case(reason).replace('`', "") + ".";
                empty_ui(ui, "A file cannot be used", &reason)
            }
            None => self.errand.waiting_ui(ui, "Running the suite"),
        }
    }

    fn tools_ui(&mut self, ui: &mut Ui) {
        if let Some(Ok(report)) = self.answer.as_deref() {
            copy_ui(ui, "results", || results::text(report, self.filter));
        } else {
            self.errand.button_ui(ui);
        }
    }

    fn choices_ui(&mut self, ui: &mut Ui, shelf: &Shelf) {
        let width = ((ui.available_width() - 70.0) / 2.0).clamp(60.0, 220.0);
        let title = |path: &Option<PathBuf>| path.as_deref().map(|path| shelf.title(path));
        let before = (self.suite.clone(), self.gold.clone());
        let suite = title(&self.suite).unwrap_or_default();
        combo_ui(ui, "Suite to run", &suite, width, |ui| {
            if paths_ui(ui, shelf, &shelf.suites, &mut self.suite, "Another suite…") {
                self.ask_for(ui, Wanted::Suite);
            }
        });
        ui.label(weak("against"));
        let gold = title(&self.gold).unwrap_or_else(|| REVISION_BEFORE.to_owned());
        combo_ui(ui, "Compare with", &gold, width, |ui| {
            ui.selectable_value(&mut self.gold, None, REVISION_BEFORE);
            if paths_ui(
                ui,
                shelf,
                &shelf.profiles_with(self.suite.as_deref()),
                &mut self.gold,
                "A gold profile…",
            ) {
                self.ask_for(ui, Wanted::Gold);
            }
        });
        if (&before.0, &before.1) != (&self.suite, &self.gold) {
            self.wanted = None;
            ui.ctx().request_repaint();
        }
    }

    fn ask_for(&mut self, ui: &Ui, wanted: Wanted) {
        (self.wanted, self.typed) = (Some(wanted), String::new());
        FocusOffer::make(ui);
    }

    fn path_ui(&mut self, ui: &mut Ui, shelf: &Shelf, wanted: Wanted) {
        let close_ui = |ui: &mut Ui, view: &mut Self| {
            let is_escaped = ui.input(|input| input.key_pressed(egui::Key::Escape));
            if view.wanted.is_some()
                && (icon_button_ui(ui, Icon::Close, "Close the field").clicked() || is_escaped)
            {
                view.wanted = None;
            }
        };
        bar_ui(ui, self, close_ui, |ui, view| {
            let (hint, chosen) = match wanted {
                Wanted::Suite => ("The path of a suite", &mut view.suite),
                Wanted::Gold => ("The path of a gold profile", &mut view.gold),
            };
            let field = field_ui(ui, &mut view.typed, hint, ui.available_width());
            if FocusOffer::take(ui) {
                field.request_focus();
            }
            if entered(&field) && !view.typed.trim().is_empty() {
                let path = chosen.insert(shelf.resolve(view.typed.trim()));
                // A mistyped path stays in the field, to be mended.
                view.wanted = (!path.exists()).then_some(wanted);
                ui.ctx().request_repaint();
            }
        });
    }

    /// A report that only stands in for the coming one is faded, and gives no verdict.
    fn report_ui(&mut self, ui: &mut Ui, scene: &Scene, report: &Report) {
        let is_current = self.answer.is_some();
        let opacity = if is_current { 1.0 } else { 0.4 };
        ui.set_opacity(opacity);
        results::figures_ui(ui, report);
        ui.set_opacity(1.0);
        bar_ui(
            ui,
            &mut (),
            |ui, _| match is_current {
                true => results::verdict_ui(ui, report),
                false => drop(ui.label(weak(format!("Running… {}", self.errand.progress(ui))))),
            },
            |ui, _| results::filter_ui(ui, report, &mut self.filter),
        );
        ui.set_opacity(opacity);
        let seen = std::mem::replace(
            &mut self.seen,
            self.answer.as_ref().map_or_else(Weak::new, Arc::downgrade),
        );
        let rewinds = is_current && !seen.ptr_eq(&self.seen) && report.changes().is_some();
        results::items_ui(ui, scene, report, self.filter, rewinds);
    }
}

/// The items of a list of paths, and a last one for any other. Tells whether that was chosen.
fn paths_ui(
    ui: &mut Ui,
    shelf: &Shelf,
    paths: &[PathBuf],
    chosen: &mut Option<PathBuf>,
    other: &str,
) -> bool {
    for path in paths {
        ui.selectable_value(chosen, Some(path.clone()), shelf.title(path));
    }
    ui.separator();
    ui.selectable_label(false, other).clicked()
}
