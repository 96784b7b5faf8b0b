//! Long work that the user can follow, stop and start again.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use egui::Ui;

use super::look::{empty_ui, grouped};
use super::work::{Derived, Workers};
use crate::source::Cancel;

/// Progress is drawn no more often than this.
const TICK: Duration = Duration::from_millis(200);

/// How much of an errand is done.
#[derive(Default)]
pub(crate) struct Tally {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Tally {
    pub(crate) fn set(&self, done: usize, total: usize) {
        self.done.store(done, Ordering::Relaxed);
        self.total.store(total, Ordering::Relaxed);
    }

    /// Such as "12 of 200", or nothing while the total is unknown.
    pub(crate) fn text(&self) -> String {
        match [&self.done, &self.total].map(|count| count.load(Ordering::Relaxed)) {
            [_, ..2] => String::new(),
            [done, total] => format!("{} of {}", grouped(done), grouped(total)),
        }
    }
}

/// A [`Derived`] value whose work may end with none, because it was stopped.
pub(crate) struct Errand<K, V> {
    derived: Derived<(K, u32), Option<Arc<V>>>,
    attempt: u32,
    tally: Arc<Tally>,
}

impl<K, V> Default for Errand<K, V> {
    fn default() -> Self {
        Self {
            derived: Derived::default(),
            attempt: 0,
            tally: Arc::default(),
        }
    }
}

impl<K: Clone + PartialEq + Send + 'static, V: Send + Sync + 'static> Errand<K, V> {
    /// The value for `key`, once `work` has made it.
    pub(crate) fn get(
        &mut self,
        workers: &Workers,
        key: K,
        work: impl FnOnce(K, &Cancel, &Tally) -> Option<V> + Send + 'static,
    ) -> Option<Arc<V>> {
        let tally = self.tally.clone();
        let derive = move |(key, _), cancel: &Cancel| {
            tally.set(0, 0);
            work(key, cancel, &tally).map(Arc::new)
        };
        let value = self.derived.get(workers, (key, self.attempt), derive);
        Option::clone(&*value?)
    }

    /// The last value that was made, whatever its key.
    pub(crate) fn last(&self) -> Option<Arc<V>> {
        Option::clone(&*self.derived.last()?)
    }

    pub(crate) fn is_running(&self) -> bool {
        self.derived.is_running()
    }

    pub(crate) fn stop(&self) {
        self.derived.stop();
    }

    /// How far the work has come. The window is drawn again soon, to show more.
    pub(crate) fn progress(&self, ui: &Ui) -> String {
        ui.ctx().request_repaint_after(TICK);
        self.tally.text()
    }

    /// The button that stops the work, or that does it again.
    pub(crate) fn button_ui(&mut self, ui: &mut Ui) {
        if self.is_running() {
            if ui.button("Stop").on_hover_text("Ctrl+.").clicked() {
                self.stop();
            }
        } else if ui.button("Run again").clicked() {
            self.attempt += 1;
            ui.ctx().request_repaint();
        }
    }

    /// Fills a view whose errand has given no value. `doing` is such as "Generating".
    pub(crate) fn waiting_ui(&self, ui: &mut Ui, doing: &str) {
        if self.is_running() {
            empty_ui(ui, &format!("{doing}…"), &self.progress(ui));
        } else {
            let advice = "Click Run again, or save the grammar.";
            empty_ui(ui, "The run was stopped", advice);
        }
    }
}
