use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::*;
use crate::grammar::Grammar;
use crate::grammar::testing::from_types;
use crate::source::{Cancel, Disk, MemoryFiles};

/// Gives a reading for each `+` in its input, and remembers what it was asked.
struct Counter {
    grammar: Grammar,
    asked: Mutex<Vec<String>>,
}

impl Counter {
    fn new(types: &str) -> Self {
        Self {
            grammar: from_types(types),
            asked: Mutex::default(),
        }
    }

    /// Records a run that is cancelled after `limit` items.
    fn record_some(&self, suite: &Suite, shard: &str, out: &Path, limit: usize) -> Result<usize> {
        let cancel = Cancel::default();
        let progress = |finished, _| {
            if finished >= limit {
                cancel.set();
            }
        };
        let runner = Runner {
            processor: self,
            cancel: &cancel,
            progress: &progress,
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap();
        let out = Destination::new(out, false)?;
        Ok(pool
            .install(|| runner.record(suite, shard.parse().unwrap(), &out))?
            .resumed)
    }

    fn record(&self, suite: &Suite, shard: &str, out: &Path) -> Result<usize> {
        self.record_some(suite, shard, out, usize::MAX)
    }

    fn run(&self, suite: &Suite) -> Profile {
        let runner = Runner {
            processor: self,
            cancel: &Cancel::default(),
            progress: &|_, _| (),
        };
        runner.run(&Arc::new(suite.clone())).unwrap()
    }
}

impl Processor for Counter {
    fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    fn results(&self) -> u64 {
        u64::MAX
    }

    fn settings(&self) -> String {
        String::new()
    }

    fn process(&self, input: &str, _: &Cancel) -> Outcome {
        self.asked.lock().unwrap().push(input.into());
        outcome(&vec![input; input.matches('+').count()])
    }
}

fn outcome(meanings: &[&str]) -> Outcome {
    let analysis = |mrs: &&str| Analysis {
        derivation: "(1 a 0 0 1 (\"@\\\n\"))".into(),
        mrs: (*mrs).into(),
    };
    Outcome {
        readings: Some(meanings.len() as u64),
        results: meanings.iter().map(analysis).collect(),
        ..Outcome::default()
    }
}

fn suite() -> Suite {
    Suite::from_text("; a comment\na+\n\n* b+\nc@\\s++\n*d\ne\n")
}

fn read(path: &Path) -> Profile {
    Profile::read(&Disk, path).unwrap()
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_summary_counts_coverage_overgeneration_and_ambiguity() {
    let summary = Counter::new("").run(&suite()).summary();
    assert_eq!((summary.covered, summary.grammatical), (2, 3));
    assert_eq!(
        (summary.overgeneration(), summary.ambiguity()),
        (Some(0.5), Some(1.5))
    );
}

#[test]
fn a_profile_reads_back_as_it_was_run() {
    let (folder, counter) = (tempfile::tempdir().unwrap(), Counter::new(""));
    let out = folder.path().join("new/out");
    counter.record(&suite(), "1/1", &out).unwrap();
    assert_eq!(read(&out), counter.run(&suite()));
    assert_eq!(names(&folder.path().join("new")), ["out"]);
}

const OLD_SCHEMA: &str = "item:\n i-input :string # the text\n i-wf :integer\n i-id :integer :key\n i-mine :string\n\n\
    item-set:\n i-id :integer :key\n\nparse:\n i-id :integer\n parse-id :integer\n readings :integer\n\nresult:\n parse-id :integer\n mrs :string\n";

#[test]
fn the_relations_file_decides_the_columns_and_tables_may_be_zipped_or_absent() {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped
        .write_all(b"a\rb@1@10@x\nc@2@20@\r\nd@0@30@")
        .unwrap();
    let mut files = MemoryFiles::from_iter([
        ("p/relations", OLD_SCHEMA),
        ("p/item", ""),
        ("p/parse", "10@7@2\n20@8@-1\n"),
    ]);
    files.insert("p/item.gz", zipped.finish().unwrap());
    let profile = Profile::read(&files, Path::new("p")).unwrap();
    let entries: Vec<_> = profile
        .entries()
        .map(|(item, outcome)| (item.id, &*item.input, item.judgement, outcome.readings))
        .collect();
    assert_eq!(
        entries,
        [
            (10, "a\rb", Judgement::Grammatical, Some(2)),
            (20, "c", Judgement::Ignored, None)
        ]
    );
    assert_eq!(profile.suite.items.len(), 3);
}

#[test]
fn a_profile_keeps_the_columns_and_tables_of_its_skeleton() {
    let files = MemoryFiles::from_iter([
        ("s/relations", OLD_SCHEMA),
        ("s/item", "a+@1@10@mine\n"),
        ("s/item-set", "10\n"),
    ]);
    let skeleton = Suite::read(&files, Path::new("s")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    Counter::new("")
        .record(&skeleton, "1/1", folder.path())
        .unwrap();
    assert_eq!(*read(folder.path()).suite, skeleton);
}

#[test]
fn a_damaged_profile_is_refused_at_its_line() {
    let error = |relations: &str, items: &str| {
        let files = MemoryFiles::from_iter([("p/relations", relations), ("p/item", items)]);
        Profile::read(&files, Path::new("p"))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        error(OLD_SCHEMA, "a@1@1@\nb@1"),
        "p/item:2: this row has 2 fields, but `relations` gives `item` 4"
    );
    assert_eq!(
        error(OLD_SCHEMA, "a@1@one@"),
        "p/item:1: `i-id` must be a number"
    );
    assert_eq!(
        error(OLD_SCHEMA, "a@1@1@\nb@1@1@"),
        "p/item:2: a second item has the id 1"
    );
    assert_eq!(
        error("../item:\n i-id", ""),
        "p/relations:1: `../item` cannot be the name of a table"
    );
    assert!(error(OLD_SCHEMA, "a@1@1@").contains("no results"));
}

#[test]
fn only_a_profile_is_replaced_and_only_when_asked() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    Counter::new("").record(&suite(), "1/1", &out).unwrap();
    assert!(matches!(
        Destination::new(&out, false),
        Err(ProfileError::Exists(_))
    ));
    assert!(matches!(
        Destination::new(folder.path(), true),
        Err(ProfileError::Foreign(_))
    ));
    merge(
        &Disk,
        std::slice::from_ref(&out),
        &Destination::new(&out, true).unwrap(),
    )
    .unwrap();
    assert_eq!(names(folder.path()), ["out"]);
    fs::write(out.join("notes.txt"), "mine").unwrap();
    assert!(
        matches!(Destination::new(&out, true), Err(ProfileError::Foreign(path)) if path.ends_with("notes.txt"))
    );
}

#[test]
fn an_interrupted_run_goes_on_from_its_last_whole_line() {
    let (folder, counter) = (tempfile::tempdir().unwrap(), Counter::new(""));
    let (out, journal) = (folder.path().join("out"), folder.path().join("out.partial"));
    assert!(matches!(
        counter.record_some(&suite(), "1/1", &out, 3),
        Err(ProfileError::Cancelled)
    ));
    assert_eq!(names(folder.path()), ["out.partial"]);
    let written = fs::read(&journal).unwrap();
    fs::write(&journal, &written[..written.len() - 5]).unwrap();

    let second = Counter::new("");
    assert_eq!(second.record(&suite(), "1/1", &out).unwrap(), 2);
    assert_eq!(*second.asked.lock().unwrap(), ["c@\\s++", "d", "e"]);
    assert_eq!(read(&out), counter.run(&suite()));
    assert_eq!(names(folder.path()), ["out"]);
}

#[test]
fn a_run_is_not_resumed_with_another_grammar_or_over_a_stranger() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    Counter::new("")
        .record_some(&suite(), "1/1", &out, 3)
        .unwrap_err();
    assert_eq!(
        Counter::new("a := *top*.")
            .record(&suite(), "1/1", &out)
            .unwrap(),
        0
    );

    fs::write(folder.path().join("other.partial"), "mine").unwrap();
    let refused = Counter::new("").record(&suite(), "1/1", &folder.path().join("other"));
    assert!(matches!(refused, Err(ProfileError::Foreign(_))));
}

fn shards(folder: &Path, counter: &Counter, count: usize) -> Vec<PathBuf> {
    let record = |number| {
        let path = folder.join(format!("{number}-of-{count}"));
        counter
            .record(&suite(), &format!("{number}/{count}"), &path)
            .unwrap();
        path
    };
    (1..=count).rev().map(record).collect()
}

#[test]
fn merged_shards_equal_a_whole_run_even_with_more_shards_than_items() {
    let (folder, counter) = (tempfile::tempdir().unwrap(), Counter::new(""));
    for count in [2, 3, 7] {
        let out = folder.path().join(format!("all-{count}"));
        merge(
            &Disk,
            &shards(folder.path(), &counter, count),
            &Destination::new(&out, false).unwrap(),
        )
        .unwrap();
        assert_eq!(read(&out), counter.run(&suite()));
    }
}

#[test]
fn a_missing_doubled_foreign_or_damaged_shard_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let [three, two, one] = shards(folder.path(), &Counter::new(""), 3)
        .try_into()
        .unwrap();
    let foreign = shards(
        &folder.path().join("other"),
        &Counter::new("a := *top*."),
        3,
    )
    .remove(0);
    let out = Destination::new(&folder.path().join("all"), false).unwrap();
    let error = |paths: &[&PathBuf]| {
        merge(
            &Disk,
            &paths.iter().copied().cloned().collect::<Vec<_>>(),
            &out,
        )
        .unwrap_err()
        .to_string()
    };
    assert_eq!(error(&[&one, &three]), "cannot merge: shard 2/3 is missing");
    assert!(error(&[&one, &two, &two, &three]).contains("shard 2/3 is given twice"));
    assert!(error(&[&one, &two, &foreign]).ends_with("different grammars"));
    fs::write(one.join("result"), "").unwrap();
    assert!(error(&[&one, &two, &three]).ends_with("lacks the results of item 1"));
    assert!(!folder.path().join("all").exists());
}

fn changes(before: (&str, &[Outcome]), after: (&str, &[Outcome])) -> Vec<(i64, Change)> {
    let [before, after] = [before, after].map(|(text, outcomes)| Profile {
        suite: Arc::new(Suite::from_text(text)),
        outcomes: outcomes.iter().cloned().map(Some).collect(),
    });
    compare(&before, &after)
        .iter()
        .map(|difference| (difference.item.id, difference.change))
        .collect()
}

const DOG: &str = "[ LTOP: h0 RELS: < [ _dog_n LBL: h0 ARG0: x1 ] > ]";
const RENAMED_DOG: &str = "[ LTOP: h7 RELS: < [ \"_dog_n_rel\"<0:3> LBL: h7 ARG0: x9 ] > ]";
const CAT: &str = "[ LTOP: h0 RELS: < [ _cat_n LBL: h0 ARG0: x1 ] > ]";

#[test]
fn an_item_changes_with_its_bag_of_meanings_but_not_with_their_order_or_names() {
    let text = "gained\nlost\nrenamed\nother bag\nmore readings";
    let before = [&[][..], &[DOG], &[DOG, CAT], &[DOG, DOG, CAT], &[DOG]].map(outcome);
    let after = [
        &[DOG][..],
        &[],
        &[CAT, RENAMED_DOG],
        &[RENAMED_DOG, CAT, CAT],
        &[DOG, DOG],
    ]
    .map(outcome);
    assert_eq!(
        changes((text, &before), (text, &after)),
        [
            (1, Change::Gained),
            (2, Change::Lost),
            (4, Change::Changed),
            (5, Change::Changed)
        ]
    );
}

#[test]
fn a_thinned_profile_matches_if_what_it_kept_is_still_there() {
    let thinned = [Outcome {
        readings: Some(2),
        ..outcome(&[RENAMED_DOG])
    }];
    assert_eq!(changes(("a", &thinned), ("a", &[outcome(&[CAT, DOG])])), []);
    assert_eq!(
        changes(("a", &thinned), ("a", &[outcome(&[CAT, CAT])])),
        [(1, Change::Changed)]
    );
}

#[test]
fn a_line_added_to_a_suite_changes_no_other_item() {
    let (dog, cat) = (outcome(&[DOG]), outcome(&[CAT]));
    let (short, long) = ([dog.clone(), cat.clone()], [outcome(&[]), dog, cat]);
    assert_eq!(
        changes(("dog\ncat", &short), ("new\ndog\ncat", &long)),
        [(1, Change::Added)]
    );
    assert_eq!(
        changes(("new\ndog\ncat", &long), ("dog\ncat", &short)),
        [(1, Change::Removed)]
    );
}
