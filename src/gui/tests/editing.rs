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
