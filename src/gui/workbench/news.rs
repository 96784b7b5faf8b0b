//! What the window takes in at the start of a frame.

use egui::Context;

use super::Workbench;
use crate::gui::action::Action;
use crate::gui::command::Command;
use crate::gui::dock::Tab;
use crate::gui::parsed::Parsed;
use crate::gui::selection::Selection;
use crate::gui::views::Doubt;
use crate::gui::work::Job;

impl Workbench {
    /// Takes in what has happened outside the views: revisions, jobs, keys and dropped files.
    pub(super) fn take_news(&mut self, context: &Context) {
        if let Some(session) = self.session.as_mut()
            && session.poll()
            && let Some(latest) = session.latest()
        {
            self.problems.revise(&latest.grammar);
            self.source = self
                .source
                .take()
                .and_then(|place| place.carried_to(&latest.grammar));
        }
        match Job::finish(&mut self.saving) {
            Some(Ok(done)) => self.notices.tell(done),
            Some(Err(reason)) => self.notices.warn(reason),
            None => {}
        }
        if self.workers.take_failure() {
            self.notices.warn("A part of the work failed through a fault of Pleach's own, so a view may be incomplete.".to_owned());
        }
        if let Some(command) = Command::pressed(context).filter(|_| self.dialog.is_none()) {
            self.ask(Action::Run(command));
        }
        if let Some(path) = context.input(|input| {
            input
                .raw
                .dropped_files
                .first()
                .map(|file| file.path().display().to_string())
        }) {
            self.dialog = None;
            self.ask(Action::Open(path));
        }
        self.follow_grammar();
    }

    /// Keeps the parse, the suite and the fonts up with the revision that is shown.
    fn follow_grammar(&mut self) {
        let Some((grammar, session)) = self.grammar().cloned().zip(self.session.as_ref()) else {
            return;
        };
        if self.sentence.is_empty() && *self.history.current() == Selection::Nothing {
            self.history.select(Selection::at_first(&grammar));
            self.dock.show(Tab::Hierarchy);
        }
        let had_readings = self
            .sentence
            .parsed
            .as_ref()
            .is_some_and(|parsed| parsed.readings > 0);
        if let Some(parsed) = self
            .sentence
            .follow(&self.workers, &grammar, &session.origin)
        {
            self.take_parse(&parsed, had_readings);
        }
        if let Some(changes) = self.views.suite.follow(&self.workers, &grammar)
            && !self.dock.visible().contains(&Tab::Suite)
        {
            self.notices.tell(changes);
        }
        if let Some(advice) = self.fallbacks.follow(&self.workers, &grammar, &self.typed) {
            self.notices.warn(advice);
        }
    }

    /// Turns to a new parse: to its first reading, or to the reason why it has none.
    fn take_parse(&mut self, parsed: &Parsed, had_readings: bool) {
        let (is_asked, has_readings) = (
            std::mem::take(&mut self.asked_to_parse),
            parsed.readings > 0,
        );
        if let Some(warning) = self.sentence.take_warning() {
            self.notices.warn(warning);
        }
        self.history.keep_edges_of(parsed);
        let is_mended = has_readings && !had_readings;
        // The piece that was selected while there was no reading would hide the new one.
        let leaves_selection = match self.history.current() {
            Selection::Nothing => true,
            Selection::Edge(_) => is_asked || is_mended,
            _ => is_asked,
        };
        if let Some(top) = self.sentence.shown.as_ref().map(|shown| shown.selection())
            && leaves_selection
        {
            self.history.select(top);
            self.picked = self.picked.take().filter(|_| !is_asked);
        }
        self.sentence.show(self.history.current());
        let [wanted, other] = if has_readings {
            [Tab::Chart, Tab::WhyNot]
        } else {
            [Tab::WhyNot, Tab::Chart]
        };
        if is_asked {
            self.views.why.ask(Doubt::default());
        }
        let visible = self.dock.visible();
        let was_stepping =
            is_mended && self.views.unify.forget_attempt() && visible.contains(&Tab::Unify);
        if is_asked || was_stepping || has_readings != had_readings && visible.contains(&other) {
            self.dock.show(wanted);
        }
    }
}
