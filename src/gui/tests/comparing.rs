use super::*;

#[test]
fn the_lab_compares_the_methods_on_a_sentence_and_on_the_suite() {
    let mut user = User::opens("tutorial", "this otter swims");
    user.clicks("Lab tab");
    user.reads("on 1 sentence");
    user.reads("tomabechi-sharing ");
    user.reads("quick check ");
    user.clicks("Whole suite");
    user.reads("on 12 sentences");
    user.clicks("This sentence");
    user.fills("Sentence to parse", "this oter swims");
    user.clicks("Lab tab");
    user.reads("is left out: unknown word oter");
}

#[test]
fn a_long_comparison_is_stopped() {
    let mut user = User::opens(
        "english",
        &format!("the dog sleeps{}", " in the garden".repeat(14)),
    );
    user.finds("Lab tab").click();
    user.waits_until("it compares", |user| user.sees("Comparing the unifiers"));
    user.clicks("Stop");
    user.reads("The run was stopped");
}

#[test]
fn each_method_shows_its_own_state_in_the_stepper() {
    let mut user = User::opens("tutorial", "this otter swims");
    user.clicks("Replay");
    for (method, table) in [("karttunen", "Save array"), ("machine", "Registers")] {
        user.clicks("Method");
        user.clicks(method);
        user.reads(table);
        user.reads("are laid out");
        user.clicks("Last step");
        user.reads("The structures unify");
    }
}

#[test]
fn readings_have_scores_once_the_grammar_has_a_model() {
    let mut user = User::opens("tutorial", "we swim");
    let model = ":begin :features 1.\n(0) [1 (0) pronoun \"we\"] 0.5\n:end :features.\n";
    fs::write(user.file("model.mem"), model).unwrap();
    assert!(!user.sees("score"));
    user.saves("config.tdl", |text| {
        text + "maxent-model := \"model.mem\".\n"
    });
    user.waits_for("Reading 1 of 1, score 0.50");
    fs::write(user.file("model.mem"), "not a model").unwrap();
    user.harness.key_press_modifiers(Modifiers::COMMAND, Key::R);
    user.waits_until("it is told", |user| {
        user.sees("The readings are not ranked")
    });
    assert!(!user.sees("score"));
}
