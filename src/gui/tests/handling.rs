use std::sync::Arc;

use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_is_opened() {
    let mut user = User::opens("tutorial", "we swim");
    fs::write(user.file("lone.tdl"), "quokka := *top*.").unwrap();
    let dropped = Arc::new(Dropped(user.file("lone.tdl")));
    user.harness.input_mut().dropped_files.push(dropped);
    user.waits_for("Type quokka");
}

#[test]
fn a_grammar_is_browsed_to_with_no_chooser() {
    let mut user = User::opens("tutorial", "we swim");
    fs::create_dir(user.file("other")).unwrap();
    fs::write(user.file("other/lone.tdl"), "quokka := *top*.").unwrap();
    user.presses(Modifiers::COMMAND, Key::O);
    user.harness
        .event(egui::Event::Text(user.file("oth").display().to_string()));
    user.settles();
    assert!(!user.sees("lexicon.tdl"));
    user.clicks("other");
    user.clicks("Up one folder");
    user.reads("lexicon.tdl");
    user.clicks("other");
    user.clicks("lone.tdl");
    user.waits_for("Type quokka");
}

#[test]
fn a_tab_is_docked_under_another_and_stays_there() {
    let mut user = User::opens("tutorial", "we swim");
    let view = user.finds("Feature structure").rect();
    user.drags_to("Table tab", view.center_bottom() - egui::vec2(0.0, 20.0));
    assert!(user.shows(Tab::Avm) && user.shows(Tab::Table));
    let mut user = user.restarts();
    assert!(user.shows(Tab::Avm) && user.shows(Tab::Table));
    user.asks_for("Reset the layout");
    assert!(!user.shows(Tab::Table));
}

#[test]
fn a_pinned_avm_is_dragged_onto_part_of_another() {
    let mut user = User::opens("tutorial", "");
    user.asks_for("we");
    user.presses(Modifiers::COMMAND, Key::D);
    user.asks_for("sentence-rule");
    user.drags("pronoun", "sign");
    user.reads("at ARGS.FIRST");
    user.reads("They unify");
}

#[test]
fn a_tag_and_a_variable_light_up_wherever_they_occur() {
    let mut user = User::opens("english", "the dog sleeps");
    user.clicks("MRS tab");
    let unlit = user.lights();
    user.points_at("x");
    assert_eq!(user.lights(), unlit + 4);

    let mut user = User::opens("tutorial", "");
    user.asks_for("twins");
    let unlit = user.lights();
    user.points_at("Coreference at RIGHT");
    assert_eq!(user.lights(), unlit + 2);
    user.reads("RIGHT   ");
}

#[test]
fn the_zoom_outlives_a_recompile() {
    let mut user = User::opens("tutorial", "we swim");
    user.asks_for("animal");
    let width = |user: &User| user.finds("Type animal").rect().width().round();
    let before = width(&user);
    user.presses(Modifiers::NONE, Key::Plus);
    let zoomed = width(&user);
    user.saves("types.tdl", |text| text + "quokka := animal.\n");
    user.waits_for("quokka");
    assert!(zoomed > before && width(&user) == zoomed);
}

#[test]
fn a_narrow_window_has_the_navigator_only_when_asked() {
    let mut user = User::opens("tutorial", "we swim");
    user.harness.set_size(egui::vec2(960.0, 540.0));
    user.settles();
    assert!(!user.sees("Filter names"));
    user.presses(Modifiers::COMMAND, Key::B);
    user.reads("Filter names");
}
