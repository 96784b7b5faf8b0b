use super::*;

#[test]
fn a_saved_entry_makes_the_sentence_parse() {
    let mut user = User::opens("tutorial", "this otter dives");
    user.reads("No entry fits \"dives\"");
    user.saves("lexicon.tdl", |text| {
        text + "dives := intransitive-verb & [ STEM < \"dives\" > ].\n"
    });
    user.waits_for("Reading 1 of 1");
    user.reads("Edge dives 2–3");
}

#[test]
fn a_saved_mistake_is_listed_at_its_line_and_the_views_stay_behind_a_banner() {
    let mut user = User::opens("tutorial", "we swim");
    user.saves("lexicon.tdl", |text| {
        format!("; The first line\nowl := nuon.\n{text}")
    });
    user.waits_for("The last save brought 1 new error");
    user.reads("Reading 1 of 1");
    user.clicks("lexicon.tdl:2");
    user.reads("; The first line");
    user.clicks("Show the new one anyway");
    assert!(user.sees("1 error") && !user.sees("The last save"));
    user.saves("lexicon.tdl", |text| text.replace("owl := nuon.", ""));
    user.waits_for("Problems (0)");
}

#[test]
fn an_edit_that_loses_the_reading_is_traced_to_the_step_that_it_broke() {
    let mut user = User::opens("english", "dogs sleep");
    let (right, wrong) = ("LOCAL.CAT.HEAD.DIV + ]", "LOCAL.CAT.HEAD verb ]");
    user.saves("phrases.tdl", |text| text.replace(right, wrong));
    user.waits_for("This is where your edit broke the sentence's reading");
    user.reads("phrases.tdl:116");
    user.saves("phrases.tdl", |text| format!("\n{text}"));
    user.waits_for("phrases.tdl:117");
    user.reads("This is where your edit broke");
    user.presses(Modifiers::COMMAND, Key::L);
    user.enters("cats sleep");
    assert!(!user.sees("This is where your edit broke"));
}

#[test]
fn a_clash_in_a_definition_opens_in_the_stepper() {
    let mut user = User::opens("tutorial", "");
    user.saves("lexicon.tdl", |text| {
        text + "owl := noun &\n  [ STEM < \"owl\" >, ; a comment\n    CAT vp ].\n"
    });
    user.waits_for("Open in Unify");
    user.clicks("Open in Unify");
    user.reads("CAT: n and vp clash");
}

#[test]
fn the_selected_edge_and_its_folds_outlive_a_recompile() {
    let mut user = User::opens("tutorial", "this otter swims");
    user.clicks("NP over this otter");
    user.clicks("Fold AGR");
    user.saves("types.tdl", |text| text + "sign :+ [ NEW number ].\n");
    user.waits_for("NEW");
    assert_eq!(user.selection(), "noun-phrase-rule 0–2");
    user.reads("Unfold AGR");
}

#[test]
fn an_editor_that_cannot_be_started_is_asked_for_again() {
    let mut user = User::opens("tutorial", "we swim");
    user.asks_for("Choose the editor");
    user.enters(&user.file("no-editor").display().to_string());
    user.presses(Modifiers::COMMAND, Key::E);
    user.reads("Could not start");
}

#[cfg(unix)]
#[test]
fn the_editor_is_started_at_the_end_of_the_lexicon_for_an_unknown_word() {
    let mut user = User::opens("tutorial", "we dive");
    let (script, record) = (user.file("editor.sh"), user.file("editor.sh.record"));
    fs::write(&script, "printf '%s|' \"$@\" > \"$0.record\"").unwrap();
    user.asks_for("Choose the editor");
    user.enters(&format!("sh \"{}\" {{line}} {{file}}", script.display()));
    user.clicks("Edit the lexicon");
    let lexicon = fs::read_to_string(user.file("lexicon.tdl")).unwrap();
    let line = lexicon
        .lines()
        .take_while(|line| !line.starts_with("see :="))
        .count()
        + 1;
    let wanted = format!("{line}|{}|", user.file("lexicon.tdl").display());
    user.waits_until("the editor has run", |_| {
        fs::read_to_string(&record).is_ok_and(|told| told == wanted)
    });
}

#[test]
fn mending_the_clash_that_is_being_stepped_through_turns_to_the_reading() {
    let mut user = User::opens("tutorial", "these otters swims");
    user.clicks("Step through");
    user.saves("lexicon.tdl", |text| {
        text.replace("\"swims\" >, AGR third-singular", "\"swims\" >")
    });
    user.waits_for("Reading 1 of 1");
    assert_eq!(user.selection(), "sentence-rule 0–3");
}

#[test]
fn a_file_goes_and_comes_back_in_a_burst_whose_last_save_wins() {
    let mut user = User::opens("tutorial", "we dive9");
    let lexicon = fs::read_to_string(user.file("lexicon.tdl")).unwrap();
    fs::remove_file(user.file("lexicon.tdl")).unwrap();
    user.waits_for("cannot find the file");
    for number in 0..10 {
        let entry = format!("dive := intransitive-verb & [ STEM < \"dive{number}\" > ].\n");
        fs::write(user.file("lexicon.tdl"), lexicon.clone() + &entry).unwrap();
    }
    user.waits_for("Reading 1 of 1");
    assert!(!user.sees("The last save"));
}

#[test]
fn the_source_view_scrolls_sideways_to_a_mistake() {
    let mut user = User::opens("tutorial", "we swim");
    user.saves("lexicon.tdl", |text| {
        format!("owl :={} nuon.\n{text}", " ".repeat(150))
    });
    user.waits_for("1 new error");
    user.clicks("lexicon.tdl:1:");
    let lines = user.nodes().filter(|(text, _)| text.starts_with("owl :="));
    let left = user.finds("AVM tab").rect().left();
    let mut ends = lines
        .map(|(_, line)| line.rect())
        .filter(|line| line.top() < 200.0);
    assert!((left..1440.0).contains(&ends.next().unwrap().right()));
}

#[test]
fn a_long_compile_is_stopped_and_the_views_say_that_they_are_behind() {
    let mut user = User::opens("tutorial", "we swim");
    let entry = |number| format!("w{number} := noun & [ STEM < \"w{number}\" > ].\n");
    user.saves("lexicon.tdl", |text| {
        text + &String::from_iter((0..200_000).map(entry))
    });
    user.waits_until("it compiles", |user| user.sees("compiling"));
    user.presses(Modifiers::COMMAND, Key::Period);
    user.reads("the last compile was stopped");
    user.reads("Reading 1 of 1");
}
