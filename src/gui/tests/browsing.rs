use super::*;

#[test]
fn a_type_is_found_and_its_parents_are_walked_to() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("twins");
    user.reads("A pair whose two sides are one value.");
    user.clicks("Type pair");
    assert_eq!(user.selection(), "pair");
    user.presses(Modifiers::NONE, Key::ArrowUp);
    assert_eq!(user.selection(), "*top*");
    user.presses(Modifiers::ALT, Key::ArrowLeft);
    user.clicks("Go back");
    assert_eq!(user.selection(), "twins");
    user.clicks("Go forward");
    assert_eq!(user.selection(), "pair");
}

#[test]
fn two_types_show_their_glb_or_that_they_have_none() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("animal");
    user.clicks("Type swimmer");
    user.shift_clicks("Type mammal");
    user.reads("The GLB of swimmer and mammal is glbtype1.");
    user.clicks("GLB types");
    user.fills("Go to a type", "flyer & swimmer");
    user.reads("flyer and swimmer have no common subtype");
}

#[test]
fn a_node_of_the_hierarchy_unfolds_what_it_hides() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("noun");
    assert!(!user.sees("Type phrase"));
    user.clicks("Show 2 hidden subtypes of sign");
    user.reads("Type phrase");
}

#[test]
fn the_window_comes_to_rest_with_the_hierarchy_showing() {
    let mut user = User::opens("tutorial", "we swim");
    user.asks_for("sign");
    user.harness.run();
    user.reads("Type sign");
    assert!(!user.harness.ctx.has_requested_repaint());
}

#[test]
fn the_navigator_finds_an_entry_whose_avm_folds_and_names_its_sources() {
    let mut user = User::opens("tutorial", "we swim");
    user.fills("Filter names", "otters");
    assert_eq!(user.selection(), "otters_n");
    user.clicks("AGR.PER");
    user.reads("PER is third. It comes from:");
    user.clicks("Fold AGR");
    user.reads("Unfold AGR");
    user.clicks("types.tdl:");
    user.reads("third-person := agreement & [ PER third ].");
}

#[test]
fn a_search_unfolds_its_match_and_the_table_has_its_row() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("verb-phrase-rule");
    user.presses(Modifiers::COMMAND, Key::F);
    user.enters("rest.first.agr.num");
    user.reads("NUM is number.");
    user.clicks("Table tab");
    user.reads("1 AGR agreement -1 as its type");
    user.clicks("1 CAT vp 0");
    assert_eq!(user.workbench().picked, Some(vec!["CAT".into()]));
}

#[test]
fn a_pinned_structure_is_compared_with_the_selection() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("otter_n");
    user.clicks("Pin this structure");
    user.asks_for("otters_n");
    user.reads("differences from otters_n");
    user.clicks("Unpin");
    assert!(!user.sees("Pinned tab"));
}

#[test]
fn a_name_that_is_dropped_on_part_of_an_avm_is_unified_there() {
    let mut user = User::opens("tutorial", "we swim");
    user.asks_for("sentence-rule");
    user.drags("verb-phrase-rule", "sign");
    user.reads("CAT: np and vp clash");
    user.reads("at ARGS.FIRST.CAT");
}

#[test]
fn typed_terms_are_unified_and_a_mistake_in_one_is_named() {
    let mut user = User::opens("tutorial", "");
    user.clicks("Unify tab");
    user.fills("Left", "twins & [ LEFT flyer ]");
    user.fills("Right", "[ RIGHT mamal ]");
    user.reads("did you mean mammal?");
    user.fills("Right", "[ RIGHT mammal ]");
    user.reads("They unify");
    user.clicks("Last step");
    user.reads("RIGHT: flyer and mammal give bat");
}

#[test]
fn a_figure_is_exported_in_every_format() {
    let mut user = User::opens("tutorial", "we swim");
    for (format, start) in [
        ("SVG", &b"<svg"[..]),
        ("PNG", b"\x89PNG"),
        ("LaTeX", b"% Compile"),
    ] {
        user.clicks("Copy or export the tree");
        user.clicks(&format!("Export as {format}"));
        user.enters(&user.file(format).display().to_string());
        assert!(fs::read(user.file(format)).unwrap().starts_with(start));
    }
    user.reads("Saved ");
}

#[test]
fn the_grammar_sentence_theme_and_layout_are_remembered() {
    let mut user = User::opens("tutorial", "we swim");
    user.fills("Sentence to parse", "the bat flies");
    user.asks_for("Dark theme");
    user.clicks("MRS tab");
    let user = user.restarts();
    user.reads("Token flies");
    assert_eq!(user.harness.ctx.theme(), egui::Theme::Dark);
    assert_eq!(user.workbench().settings.theme, egui::ThemePreference::Dark);
    assert_eq!(user.workbench().dock.visible(), [Tab::Chart, Tab::Mrs]);
}

#[test]
fn a_wrong_path_is_refused_and_the_open_grammar_stays() {
    let mut user = User::opens("tutorial", "we swim");
    user.presses(Modifiers::COMMAND, Key::O);
    user.enters(&user.file("missing.tdl").display().to_string());
    user.reads("Cannot read");
    user.clicks("Cancel");
    user.reads("Reading 1 of 1");
}
