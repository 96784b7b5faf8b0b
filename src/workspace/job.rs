//! Work on one revision, off the thread that asked for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::{Revision, RevisionId};
use crate::grammar::Grammar;
use crate::source::Cancel;

/// Called from another thread when there is something new to poll.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// Work that ended without a result, through a fault of Pleach's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("Pleach failed here through a fault of its own: {0}")]
pub(crate) struct Panicked(pub(crate) String);

pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panicked> {
    // Grammars never change, so a panic can leave nothing half done but the work's own state.
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| payload.downcast_ref::<&str>().copied());
        Panicked(text.unwrap_or("no reason was given").to_owned())
    })
}

/// Starts a thread of its own, from which work spreads over rayon's. A long job that waited among
/// rayon's tasks could be picked up in the middle of a short one, and hold it up.
pub(super) fn spawn_thread(
    name: &str,
    work: impl FnOnce() + Send + 'static,
) -> Result<(), Panicked> {
    let started = thread::Builder::new()
        .name(name.into())
        .stack_size(64 << 20)
        .spawn(work);
    started
        .map(drop)
        .map_err(|error| Panicked(format!("no thread could be started: {error}")))
}

/// Work in the background. Dropping the job cancels it.
pub(crate) struct Job<T> {
    revision: RevisionId,
    cancel: Cancel,
    result: Receiver<Result<T, Panicked>>,
}

impl<T: Send + 'static> Job<T> {
    /// The job keeps its grammar alive, whatever revisions come after it.
    pub(crate) fn spawn(
        revision: &Revision,
        wake: &Wake,
        work: impl FnOnce(&Arc<Grammar>, &Cancel) -> T + Send + 'static,
    ) -> Self {
        let (sender, result) = mpsc::channel();
        let job = Self {
            revision: revision.id,
            cancel: Cancel::default(),
            result,
        };
        let (grammar, cancel, wake) = (revision.grammar.clone(), job.cancel.clone(), wake.clone());
        let finish = move |outcome| {
            if sender.send(outcome).is_ok() {
                wake();
            }
        };
        let fail = finish.clone();
        if let Err(failure) = spawn_thread("job", move || {
            finish(catch_panic(|| work(&grammar, &cancel)))
        }) {
            fail(Err(failure));
        }
        job
    }

    pub(crate) fn revision(&self) -> RevisionId {
        self.revision
    }

    /// The outcome, once: the first time that it is asked for after the work has ended.
    pub(crate) fn poll(&self) -> Option<Result<T, Panicked>> {
        self.result.try_recv().ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.set();
    }
}
