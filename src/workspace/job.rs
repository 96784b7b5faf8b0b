//! Background threads, and work that survives a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;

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
