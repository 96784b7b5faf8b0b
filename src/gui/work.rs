//! Work that is done off the UI thread, and the values that come of it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::source::Cancel;

/// A result that comes this soon is waited for, which spares the view a frame of flicker.
const GRACE: Duration = Duration::from_millis(3);

/// Starts jobs, and wakes the window when one ends.
///
/// A job has a thread of its own, so that a small layout never queues behind a compile.
#[derive(Clone)]
pub(crate) struct Workers {
    pub(crate) context: egui::Context,
    running: Arc<AtomicUsize>,
    failed: Arc<AtomicBool>,
}

impl Workers {
    pub(crate) fn new(context: &egui::Context) -> Self {
        Self {
            context: context.clone(),
            running: Arc::default(),
            failed: Arc::default(),
        }
    }

    pub(crate) fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Cancel) -> T + Send + 'static,
    ) -> Job<T> {
        let (sender, result) = channel();
        let cancel = Cancel::default();
        self.running.fetch_add(1, Ordering::SeqCst);
        let (guard, flag) = (Running(self.clone()), cancel.clone());
        let thread = std::thread::Builder::new()
            .stack_size(16 << 20)
            .spawn(move || {
                let _guard = guard;
                let sender = sender;
                sender.send(work(&flag)).ok();
            });
        self.failed.fetch_or(thread.is_err(), Ordering::SeqCst);
        Job { result, cancel }
    }

    pub(crate) fn are_idle(&self) -> bool {
        self.running.load(Ordering::SeqCst) == 0
    }

    /// Whether a job has died since this was last asked.
    pub(crate) fn take_failure(&self) -> bool {
        self.failed.swap(false, Ordering::SeqCst)
    }
}

struct Running(Workers);

impl Drop for Running {
    fn drop(&mut self) {
        self.0
            .failed
            .fetch_or(std::thread::panicking(), Ordering::SeqCst);
        self.0.context.request_repaint();
        self.0.running.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Work under way. Dropping it cancels it.
pub(crate) struct Job<T> {
    result: Receiver<T>,
    cancel: Cancel,
}

impl<T> Job<T> {
    /// The result of the job in `slot`, once. A job that has ended leaves the slot.
    pub(crate) fn finish(slot: &mut Option<Self>) -> Option<T> {
        Self::finish_within(slot, Duration::ZERO)
    }

    /// Asks the work to end early. It still gives its result.
    pub(crate) fn cancel(&self) {
        self.cancel.set();
    }

    fn finish_within(slot: &mut Option<Self>, patience: Duration) -> Option<T> {
        let result = slot.as_ref()?.result.recv_timeout(patience);
        if !matches!(result, Err(RecvTimeoutError::Timeout)) {
            *slot = None;
        }
        result.ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancel.set();
    }
}

/// A value that a worker derives from a key, again whenever the key changes.
///
/// One job runs at a time, so a key that changes on every frame costs only the last of them.
pub(crate) struct Derived<K, V> {
    value: Option<(K, Arc<V>)>,
    /// The key of the last job, unless that was cancelled.
    asked: Option<K>,
    job: Option<Job<V>>,
}

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self {
            value: None,
            asked: None,
            job: None,
        }
    }
}

impl<K: Clone + PartialEq + Send + 'static, V: Send + Sync + 'static> Derived<K, V> {
    /// The value for `key`, once `derive` has made it.
    pub(crate) fn get(
        &mut self,
        workers: &Workers,
        key: K,
        derive: impl FnOnce(K, &Cancel) -> V + Send + 'static,
    ) -> Option<Arc<V>> {
        self.collect(Duration::ZERO);
        let known = |this: &Self| {
            this.value
                .as_ref()
                .filter(|(own, _)| *own == key)
                .map(|(_, value)| value.clone())
        };
        if self.asked.as_ref() != Some(&key) {
            self.asked = None;
            if let Some(job) = &self.job {
                job.cancel();
            } else if known(self).is_none() {
                let own = key.clone();
                self.asked = Some(key.clone());
                self.job = Some(workers.start(move |cancel| derive(own, cancel)));
                self.collect(GRACE);
            }
        }
        known(self)
    }

    /// The last value that was made, whatever its key. Fit only to stand in for a moment.
    pub(crate) fn last(&self) -> Option<Arc<V>> {
        self.value.as_ref().map(|(_, value)| value.clone())
    }

    pub(crate) fn is_running(&self) -> bool {
        self.job.is_some()
    }

    /// Ends the work early. What it gives counts as the value for its key.
    pub(crate) fn stop(&self) {
        self.job.iter().for_each(Job::cancel);
    }

    fn collect(&mut self, patience: Duration) {
        if let Some((value, key)) =
            Job::finish_within(&mut self.job, patience).zip(self.asked.clone())
        {
            self.value = Some((key, Arc::new(value)));
        }
    }
}

/// A shared value in a key: it equals only itself.
pub(crate) struct Same<T>(pub(crate) Arc<T>);

impl<T> Same<T> {
    pub(crate) fn of(value: &Arc<T>) -> Self {
        Self(value.clone())
    }
}

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_key_cancels_the_old_job_whose_result_is_never_shown() {
        let (workers, mut derived) = (Workers::new(&egui::Context::default()), Derived::default());
        let until_cancelled = |_, cancel: &Cancel| {
            while !cancel.is_set() {
                std::thread::yield_now();
            }
            "cut short"
        };
        assert_eq!(derived.get(&workers, 1, until_cancelled), None);
        let value = std::iter::repeat_with(|| derived.get(&workers, 2, |_, _| "whole"))
            .flatten()
            .next();
        assert_eq!(value.as_deref(), Some(&"whole"));
    }
}
