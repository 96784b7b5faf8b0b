//! A grammar that follows its files: each save is compiled in the background into a new revision.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::job::{catch_panic, spawn_thread};
use super::watcher::{Change, Watcher};
use super::{OpenOptions, Origin, Wake};
use crate::config::{self, GrammarSource, Memo, OpenError};
use crate::grammar::Grammar;
use crate::source::{Cancel, Probe};

/// How long the files must rest before they are read. An editor may save several in a row.
const DEBOUNCE: Duration = Duration::from_millis(5);
/// How long a file that is gone or half written gets to become whole.
const GRACE: Duration = Duration::from_millis(250);
/// How often the files are compared where the system cannot watch them.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// Counts the revisions of one workspace, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RevisionId(pub(crate) u64);

#[derive(Clone, Debug)]
pub(crate) struct Revision {
    pub(crate) id: RevisionId,
    pub(crate) grammar: Arc<Grammar>,
    /// How long it took to read and compile.
    pub(crate) elapsed: Duration,
}

/// What a workspace reports. `Compiling` is always followed by one of the last three.
#[derive(Clone, Debug)]
pub(crate) enum Update {
    Compiling,
    Compiled(Revision),
    /// The user stopped the compile. The files differ from the last revision.
    Cancelled,
    /// There is no grammar to be had, for this reason. Watching goes on.
    Failed(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Signal {
    Changed(Change),
    Reload,
    Close,
}

/// Lets any thread signal the compiler's, and stop the compile that the signal makes pointless.
#[derive(Clone)]
struct Remote {
    signals: Sender<Signal>,
    running: Arc<Mutex<Cancel>>,
}

impl Remote {
    fn running(&self) -> MutexGuard<'_, Cancel> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn signal(&self, signal: Signal) {
        let running = self.running();
        self.signals.send(signal).ok();
        running.set();
    }
}

/// An open grammar. Dropping it ends the watching.
pub(crate) struct Workspace {
    remote: Remote,
    updates: Receiver<Update>,
}

impl Workspace {
    /// Returns at once. `wake` is called after each update.
    pub(crate) fn open(origin: Origin, options: OpenOptions, wake: Wake) -> Self {
        let ((signals, inbox), (outbox, updates)) = (mpsc::channel(), mpsc::channel());
        let remote = Remote {
            signals,
            running: Arc::default(),
        };
        let compiler = Compiler {
            origin,
            options,
            wake,
            remote: remote.clone(),
            outbox: outbox.clone(),
            memo: Memo::default(),
            latest: None,
            probes: Vec::new(),
            compiling: false,
            settled: false,
        };
        if let Err(failure) = spawn_thread("compiler", move || compiler.run(&inbox)) {
            outbox.send(Update::Failed(failure.to_string())).ok();
        }
        Self { remote, updates }
    }

    /// The next update, if one is waiting.
    pub(crate) fn poll(&self) -> Option<Update> {
        self.updates.try_recv().ok()
    }

    /// Waits for the next update.
    pub(crate) fn wait(&self) -> Option<Update> {
        self.updates.recv().ok()
    }

    /// Stops the compile that is running, if any. The next save or reload starts another.
    pub(crate) fn cancel(&self) {
        self.remote.running().set();
    }

    /// Makes a new revision, even if no file has changed.
    pub(crate) fn reload(&self) {
        self.remote.signal(Signal::Reload);
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        self.remote.signal(Signal::Close);
    }
}

/// The state of the thread that compiles.
struct Compiler {
    origin: Origin,
    options: OpenOptions,
    wake: Wake,
    remote: Remote,
    outbox: Sender<Update>,
    memo: Memo,
    latest: Option<Revision>,
    /// What the last attempt found on disk.
    probes: Vec<Probe>,
    /// `Compiling` has been sent, and nothing since.
    compiling: bool,
    /// The last update tells how the files stood at the last attempt.
    settled: bool,
}

impl Compiler {
    fn run(mut self, inbox: &Receiver<Signal>) {
        let remote = self.remote.clone();
        let mut watcher = Watcher::new(move |change| remote.signal(Signal::Changed(change)));
        let mut signals = Vec::new();
        loop {
            let cancel = Cancel::default();
            *self.remote.running() = cancel.clone();
            signals.extend(inbox.try_iter());
            if signals.contains(&Signal::Close) {
                return;
            }
            self.settled &= !signals.contains(&Signal::Reload);
            if let Err(panic) = catch_panic(|| self.attempt(&cancel)) {
                self.memo = Memo::default();
                self.send(Update::Failed(panic.to_string()));
            }
            signals = inbox.try_iter().collect();
            if self.compiling && signals.is_empty() {
                self.send(Update::Cancelled);
            }
            let watched = watcher.follow(self.probes.iter().map(|probe| &*probe.path));
            // Comparing once the watches are set catches any save that came before them.
            while signals.is_empty() && self.is_current() {
                signals.extend(if watched {
                    inbox.recv().ok()
                } else {
                    inbox.recv_timeout(POLL_INTERVAL).ok()
                });
            }
            debounce(inbox, &mut signals);
        }
    }

    fn is_current(&self) -> bool {
        Probe::are_current(&self.probes, &*self.origin.files, self.options.limits)
    }

    fn send(&mut self, update: Update) {
        self.compiling = matches!(update, Update::Compiling);
        self.settled = matches!(update, Update::Compiled(_) | Update::Failed(_));
        self.outbox.send(update).ok();
        (self.wake)();
    }

    fn announce(&mut self) {
        if !self.compiling {
            self.send(Update::Compiling);
        }
    }

    fn attempt(&mut self, cancel: &Cancel) {
        if self.latest.is_none() && !self.settled {
            self.announce();
            if self.start_from_cache() {
                return;
            }
        }
        let (started, before) = (Instant::now(), self.probes.clone());
        let source = self.load();
        if self.settled && self.probes == before {
            return;
        }
        self.announce();
        match source {
            Ok(source) => self.compile(&source, started, cancel),
            Err(error) => self.send(Update::Failed(error.to_string())),
        }
    }

    fn start_from_cache(&mut self) -> bool {
        let started = Instant::now();
        let fetch = |entry: PathBuf| {
            self.options
                .cache
                .as_ref()?
                .slot(&entry, &self.options)
                .fetch(&*self.origin.files)
        };
        let Some(grammar) = self.origin.entry(self.options.limits).ok().and_then(fetch) else {
            return false;
        };
        let probes = grammar.sources().probes().to_vec();
        self.publish(grammar, started);
        // Reading the files now fills the memo, so that the first save is as quick as the others.
        self.load().ok();
        self.probes = probes;
        true
    }

    fn load(&mut self) -> Result<GrammarSource, OpenError> {
        let (files, limits) = (&*self.origin.files, self.options.limits);
        // Taken first, so that a file that appears while loading fails is seen as a change.
        let entry = Probe::presence(files, &self.origin.path);
        let source = config::reload(files, &self.origin.path, limits, &mut self.memo);
        match &source {
            Ok(source) => {
                // The choice of entry file in a folder stands, even while that file is being replaced.
                if files.is_dir(&self.origin.path) {
                    self.origin.path = source.entry.clone();
                }
                self.probes = source.sources.probes().to_vec();
            }
            Err(_) => self.probes = vec![entry],
        }
        source
    }

    fn compile(&mut self, source: &GrammarSource, started: Instant, cancel: &Cancel) {
        let previous = self
            .latest
            .as_ref()
            .map(|revision| revision.grammar.clone());
        let Some(grammar) =
            Grammar::compile(source, self.options.compile, previous.as_deref(), cancel)
        else {
            return;
        };
        let grammar = self.publish(grammar, started);
        if let (None, Some(cache)) = (previous, &self.options.cache) {
            cache.slot(&self.origin.path, &self.options).store(&grammar);
        }
    }

    fn publish(&mut self, grammar: Grammar, started: Instant) -> Arc<Grammar> {
        let id = RevisionId(self.latest.as_ref().map_or(1, |latest| latest.id.0 + 1));
        let revision = Revision {
            id,
            grammar: Arc::new(grammar),
            elapsed: started.elapsed(),
        };
        self.send(Update::Compiled(revision.clone()));
        self.latest.insert(revision).grammar.clone()
    }
}

/// Collects signals until they pause. A stream that never does is cut off after a while.
fn debounce(inbox: &Receiver<Signal>, signals: &mut Vec<Signal>) {
    let started = Instant::now();
    while started.elapsed() < POLL_INTERVAL {
        let is_unfinished = signals.last() == Some(&Signal::Changed(Change::Unfinished));
        let Ok(signal) = inbox.recv_timeout(if is_unfinished { GRACE } else { DEBOUNCE }) else {
            return;
        };
        signals.push(signal);
    }
}
