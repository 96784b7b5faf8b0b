//! The suites and profiles that come with a grammar, and the watch on the one in use.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::profile::find_suites;
use crate::source::Disk;
use crate::workspace::{Change, Watcher};

#[derive(Default)]
pub(super) struct Shelf {
    /// Nearest first.
    pub(super) suites: Vec<PathBuf>,
    /// Those that have results too.
    profiles: Vec<PathBuf>,
    /// The folder of the grammar's entry file.
    folder: PathBuf,
}

impl Shelf {
    pub(super) fn of(entry: &Path) -> Self {
        let suites = find_suites(&Disk, entry);
        Self {
            profiles: suites
                .iter()
                .filter(|suite| has_results(suite))
                .cloned()
                .collect(),
            folder: entry.parent().map(PathBuf::from).unwrap_or_default(),
            suites,
        }
    }

    /// The profiles, and `suite` too if it is one from elsewhere.
    pub(super) fn profiles_with(&self, suite: Option<&Path>) -> Vec<PathBuf> {
        let other = suite
            .map(PathBuf::from)
            .filter(|suite| !self.profiles.contains(suite) && has_results(suite));
        other.into_iter().chain(self.profiles.clone()).collect()
    }

    /// The folder of the entry file, and the one above for an entry such as `ace/config.tdl`.
    fn homes(&self) -> impl Iterator<Item = &Path> {
        self.folder.ancestors().take(2)
    }

    pub(super) fn title(&self, path: &Path) -> String {
        let short = self.homes().find_map(|home| path.strip_prefix(home).ok());
        short.unwrap_or(path).display().to_string()
    }

    /// A relative path is sought beside the grammar first.
    pub(super) fn resolve(&self, typed: &str) -> PathBuf {
        let user = directories::BaseDirs::new();
        if let Some((rest, user)) = typed.strip_prefix("~/").zip(user) {
            return user.home_dir().join(rest);
        }
        let mut nearby = self.homes().map(|home| home.join(typed));
        nearby.find(|path| path.exists()).unwrap_or(typed.into())
    }
}

fn has_results(suite: &Path) -> bool {
    let is_filled = |name| suite.join(name).metadata().is_ok_and(|file| file.len() > 0);
    ["parse", "parse.gz"].into_iter().any(is_filled)
}

/// Counts the saves of a suite.
pub(super) struct Watch {
    pub(super) suite: PathBuf,
    edits: Arc<AtomicU64>,
    _watcher: Watcher,
}

impl Watch {
    pub(super) fn new(suite: &Path, context: &egui::Context) -> Self {
        let edits = Arc::<AtomicU64>::default();
        let (count, context) = (edits.clone(), context.clone());
        let mut watcher = Watcher::new(move |change| {
            if change == Change::Finished {
                count.fetch_add(1, Ordering::Relaxed);
                context.request_repaint();
            }
        });
        watcher.follow([suite, &suite.join("item"), &suite.join("item.gz")].into_iter());
        Self {
            suite: suite.to_owned(),
            edits,
            _watcher: watcher,
        }
    }

    pub(super) fn edits(&self) -> u64 {
        self.edits.load(Ordering::Relaxed)
    }
}
