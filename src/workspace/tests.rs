//! Real files in a temporary folder, saved as editors and git save them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use tempfile::TempDir;

use super::*;
use crate::grammar::Grammar;
use crate::source::Disk;

/// Only there so that a fault fails a test and does not hang it.
const PATIENCE: Duration = Duration::from_secs(120);

struct Folder(TempDir);

impl Folder {
    /// `top.tdl` includes `sub/types.tdl`, which defines `first`.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("g/top.tdl", ":include \"sub/types\".");
        folder.define("g/sub/types.tdl", "first");
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn define(&self, name: &str, ty: &str) {
        self.write(name, &format!("{ty} := *top*."));
    }

    fn options(&self, capacity: u64) -> OpenOptions {
        OpenOptions {
            cache: Some(Cache {
                folder: self.path("cache"),
                capacity,
            }),
            ..OpenOptions::default()
        }
    }

    fn cached_files(&self) -> Vec<PathBuf> {
        crate::source::FileSystem::list(&Disk, &self.path("cache"))
    }
}

fn defines(grammar: &Grammar, ty: &str) -> bool {
    grammar.hierarchy().find(ty).is_some()
}

fn waker() -> (Wake, mpsc::Receiver<()>) {
    let (sender, woken) = mpsc::channel();
    (Arc::new(move || sender.send(()).unwrap_or_default()), woken)
}

struct Watched(Workspace, mpsc::Receiver<()>);

impl Watched {
    fn open(path: PathBuf, options: OpenOptions) -> Self {
        let (wake, woken) = waker();
        Self(Workspace::open(Origin::on_disk(path), options, wake), woken)
    }

    #[track_caller]
    fn until<T>(&self, found: impl Fn(Update) -> Option<T>) -> T {
        loop {
            self.1
                .recv_timeout(PATIENCE)
                .expect("the update did not come");
            if let Some(result) = found(self.0.poll().unwrap()) {
                return result;
            }
        }
    }

    #[track_caller]
    fn revision(&self, wanted: impl Fn(&Grammar) -> bool) -> Revision {
        self.until(|update| match update {
            Update::Compiled(revision) if wanted(&revision.grammar) => Some(revision),
            _ => None,
        })
    }

    #[track_caller]
    fn sees(&self, ty: &str) -> Revision {
        self.revision(|grammar| defines(grammar, ty))
    }
}

#[test]
fn every_way_of_saving_gives_a_revision() {
    let folder = Folder::new();
    let watched = Watched::open(folder.path("g"), OpenOptions::default());
    assert_eq!(watched.sees("first").id, revisions::RevisionId(1));

    folder.define("g/sub/types.tdl", "in-place");
    watched.sees("in-place");

    folder.define("g/sub/new", "renamed");
    fs::rename(folder.path("g/sub/new"), folder.path("g/sub/types.tdl")).unwrap();
    watched.sees("renamed");

    for step in 0..200 {
        folder.define("g/sub/types.tdl", &format!("burst{step}"));
    }
    watched.sees("burst199");

    fs::remove_dir_all(folder.path("g/sub")).unwrap();
    watched.revision(|grammar| grammar.error_count() == 1);
    folder.define("g/sub/types.tdl", "back");
    watched.sees("back");

    folder.write("g/top.tdl", ":include \"new/deep/more\".");
    watched.revision(|grammar| grammar.error_count() == 1);
    folder.define("g/new/deep/more.tdl", "included");
    let last = watched.sees("included");

    watched.0.reload();
    assert!(watched.sees("included").id > last.id);
}

#[test]
fn watching_outlives_the_grammars_whole_folder() {
    let folder = Folder::new();
    let watched = Watched::open(folder.path("g/top.tdl"), OpenOptions::default());
    watched.sees("first");
    fs::rename(folder.path("g"), folder.path("old")).unwrap();
    assert!(
        watched
            .until(|update| if let Update::Failed(reason) = update {
                Some(reason)
            } else {
                None
            })
            .contains("no such file")
    );
    folder.define("g/top.tdl", "reborn");
    watched.sees("reborn");
    folder.define("g/top.tdl", "edited");
    watched.sees("edited");
}

#[cfg(unix)]
#[test]
fn the_target_of_a_link_is_watched() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(folder.path("g/sub/types.tdl"), folder.path("link.tdl")).unwrap();
    let watched = Watched::open(folder.path("link.tdl"), OpenOptions::default());
    watched.sees("first");
    folder.define("g/sub/types.tdl", "second");
    watched.sees("second");
}

#[test]
fn a_workspace_that_starts_from_the_cache_follows_saves() {
    let folder = Folder::new();
    Origin::on_disk(folder.path("g"))
        .open(&folder.options(1 << 20))
        .unwrap();
    let watched = Watched::open(folder.path("g"), folder.options(1 << 20));
    watched.sees("first");
    folder.define("g/sub/types.tdl", "second");
    watched.sees("second");
}

#[test]
fn the_cache_serves_only_what_a_compile_would_give() {
    let folder = Folder::new();
    let (entry, options) = (folder.path("g/top.tdl"), folder.options(1 << 20));
    let open = || Origin::on_disk(&entry).open(&options).unwrap();
    let is_hit = || {
        options
            .cache
            .as_ref()
            .unwrap()
            .slot(&entry, &options)
            .fetch(&Disk)
            .is_some()
    };
    assert!(!is_hit() && defines(&open(), "first") && is_hit() && defines(&open(), "first"));

    folder.define("g/sub/types.tdl", "other");
    assert!(!is_hit() && defines(&open(), "other"));
    fs::remove_file(folder.path("g/sub/types.tdl")).unwrap();
    assert_eq!(open().error_count(), 1);
    folder.define("g/sub/Types.TDL", "respelt");
    assert!(!is_hit() && defines(&open(), "respelt") && is_hit());

    let file = folder.cached_files().remove(0);
    let whole = fs::read(&file).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    Origin::on_disk(folder.path("g/sub/Types.TDL"))
        .open(&options)
        .unwrap();
    let foreign = fs::read(
        folder
            .cached_files()
            .into_iter()
            .find(|other| *other != file)
            .unwrap(),
    )
    .unwrap();
    for damaged in [&whole[..whole.len() - 1], &whole[..3], &flipped, &foreign] {
        fs::write(&file, damaged).unwrap();
        assert!(!is_hit() && defines(&open(), "respelt") && is_hit());
    }
}

#[test]
fn the_cache_stays_within_its_capacity_and_leaves_other_files() {
    let folder = Folder::new();
    folder.write("cache/notes.txt", "mine");
    let options = folder.options(4000);
    for index in 0..40 {
        let name = format!("{index}.tdl");
        folder.define(&name, "a");
        Origin::on_disk(folder.path(&name)).open(&options).unwrap();
    }
    let sizes: Vec<u64> = folder
        .cached_files()
        .iter()
        .map(|file| file.metadata().unwrap().len())
        .collect();
    assert!(
        sizes.len() > 1 && sizes.iter().sum::<u64>() <= 4004,
        "{sizes:?}"
    );
    assert!(folder.path("cache/notes.txt").exists());
}

#[test]
fn a_cache_that_cannot_be_written_is_no_obstacle() {
    let folder = Folder::new();
    folder.write("cache", "a file in the way");
    assert!(defines(
        &Origin::on_disk(folder.path("g"))
            .open(&folder.options(1 << 20))
            .unwrap(),
        "first"
    ));
}

#[test]
fn examples_open_by_name_and_a_misspelt_one_gets_a_suggestion() {
    let grammar = Origin::find(Path::new("tutorial"))
        .unwrap()
        .open(&OpenOptions::default())
        .unwrap();
    assert!(grammar.entry().starts_with("tutorial"));
    let error = Origin::find(Path::new("tutoral")).err().unwrap();
    assert!(error.to_string().ends_with("did you mean `tutorial`?"));
}
