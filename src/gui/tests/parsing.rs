use super::*;

const AMBIGUOUS: &str = "the dog chases the cats in the garden";

#[test]
fn the_chart_is_walked_from_the_root_edge_down_to_a_word() {
    let mut user = User::opens("tutorial", "");
    user.clicks("Chart tab");
    user.reads("No sentence yet");
    user.fills("Sentence to parse", "this otter swims");
    assert_eq!(user.selection(), "sentence-rule 0–3");
    user.clicks("Edge noun-phrase-rule 0–2");
    user.presses(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(user.selection(), "this 0–1");
    user.clicks("otter over otter");
    assert_eq!(user.selection(), "otter_n 1–2");
    user.reads("\"otter\"");
}

#[test]
fn an_edge_is_replayed_forward_and_back() {
    let mut user = User::opens("tutorial", "this otter swims");
    user.clicks("NP over this otter");
    user.clicks("Replay");
    user.reads("FIRST: sign and determiner give determiner");
    user.clicks("Step forward");
    user.reads("2 of ");
    user.clicks("Step back");
    user.reads("1 of ");
    user.presses(Modifiers::NONE, Key::End);
    user.reads("They unify");
    user.reads("otter_n");
}

#[test]
fn readings_are_paged_compared_and_read_as_mrs() {
    let mut user = User::opens("english", AMBIGUOUS);
    user.clicks("Compare");
    user.reads("Reading 1 of 2");
    user.reads("Reading 2 of 2");
    user.clicks("Compare");
    user.clicks("Next reading");
    user.clicks("MRS tab");
    user.reads("_chase_v");
    assert!(!user.sees("Reading 1 of 2"));
}

#[test]
fn the_chart_is_filtered_and_shows_its_steps_and_statistics() {
    let mut user = User::opens("english", AMBIGUOUS);
    user.fills("Filter by rule", "determiner");
    assert!(user.sees("Edge determiner-head 0–2") && !user.sees("Edge dog"));
    user.clicks("Token cats");
    assert!(!user.sees("Edge determiner-head 0–2"));
    user.clicks("Words");
    user.clicks("Spelling");
    user.reads("cats cat plural-rule gives cats");
    user.clicks("Statistics");
    user.clicks("determiner-head ");
    user.reads("All rules");
}

#[test]
fn a_sentence_with_no_reading_says_why_and_opens_the_attempt() {
    let mut user = User::opens("tutorial", "these otters swims");
    user.reads("sentence-rule cannot join \"these otters\"");
    user.reads("lexicon.tdl:");
    user.clicks("Step through");
    user.reads("They do not unify");
    user.reads("NUM: ");
}

#[test]
fn an_unknown_word_is_offered_a_near_spelling() {
    let mut user = User::opens("tutorial", "this oter swims");
    user.clicks("Try “otter”");
    user.reads("Reading 1 of 1");
}

#[test]
fn two_edges_say_why_they_do_not_combine() {
    let mut user = User::opens("tutorial", "this otters swim");
    user.clicks("Chart tab");
    user.clicks("Edge this 0–1");
    user.shift_clicks("Edge otters_n 1–2");
    user.reads("noun-phrase-rule cannot join \"this\"");
}

#[test]
fn a_long_parse_is_stopped_and_the_next_one_runs() {
    let mut user = User::opens("english", "");
    let sentence = format!("the dog sleeps{}", " in the garden".repeat(300));
    user.harness.state_mut().as_mut().unwrap().parse(sentence);
    user.waits_until("it parses", |user| user.sees("parsing"));
    user.presses(Modifiers::COMMAND, Key::Period);
    user.reads("The parse was stopped");
    user.fills("Sentence to parse", "the dog sleeps");
    user.reads("Reading 1 of 1");
}

#[test]
fn a_word_is_replayed_as_its_type_and_its_own_constraints() {
    let mut user = User::opens("tutorial", "this otter swims");
    user.clicks("otter over otter");
    user.clicks("Replay");
    user.reads("How otter_n 1–2 was built");
    user.clicks("Change");
    user.reads("They unify");
}

#[test]
fn the_chart_shows_one_tree_any_reading_or_all_edges() {
    let mut user = User::opens("english", AMBIGUOUS);
    for (scope, is_filtered, has_both_roots) in [
        ("In this tree", true, false),
        ("In any reading", true, true),
        ("All edges", false, true),
    ] {
        user.clicks("Edges to show");
        user.clicks(scope);
        let tops = user
            .texts()
            .into_iter()
            .filter(|text| text == "Edge subject-head 0–8");
        assert_eq!(
            (user.sees(" of 37 edges"), tops.count() > 1),
            (is_filtered, has_both_roots)
        );
    }
}
