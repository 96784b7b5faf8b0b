//! Going through a recorded unification: the controls, the three AVMs, and the scratch slots.

use std::sync::Arc;

use egui::{Align, Button, Key, Modifiers, Rect, Slider, Ui, UiBuilder};

use super::question::Run;
use crate::explain::{Operand, Slot, Trace};
use crate::figure::{Path, Start};
use crate::gui::canvas::Light;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::structure::{Structure, named_path};
use crate::gui::views::avm::{AvmPane, Lights};
use crate::gui::views::sources::clash_ui;
use crate::gui::work::{Derived, Same};
use crate::tfs::Outcome;

const SECONDS_A_STEP: f64 = 0.7;
const MOST_CLASHES_SHOWN: usize = 30;

const SLOT_COLUMNS: [Column; 7] = [
    ("Slot", 0.8, Align::Max),
    ("Of", 2.2, Align::Min),
    ("Feature", 1.7, Align::Min),
    ("Generation", 1.6, Align::Max),
    ("Forward", 1.3, Align::Max),
    ("Type", 2.4, Align::Min),
    ("Out-mark", 1.4, Align::Max),
];

/// The unifier's state just after one step.
struct Still {
    run: Arc<Run>,
    step: usize,
    generation: u32,
    slots: Vec<Slot>,
    result: Option<Arc<Structure>>,
}

impl Still {
    fn new(run: Arc<Run>, step: usize) -> Self {
        let moment = run.trace.moment(step, run.grammar.types());
        let result = moment.result.map(|tfs| {
            Arc::new(Structure::new(
                Operand::given("result", &tfs),
                &run.grammar,
                &run.strings,
            ))
        });
        Self {
            run,
            step,
            generation: moment.generation,
            slots: moment.slots,
            result,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Drawer {
    #[default]
    Slots,
    Clashes,
}

#[derive(Default)]
pub(super) struct Stepper {
    step: usize,
    /// When the next step is due, while the stepper plays.
    playing: Option<f64>,
    drawer: Drawer,
    /// The AVMs start at their roots, and not close to the current step.
    shows_whole: bool,
    still: Derived<(Same<Run>, usize), Still>,
    /// The still that the panes have scrolled to.
    followed: Option<Same<Still>>,
    panes: [AvmPane; 3],
}

impl Stepper {
    /// Goes to the first clash, or with none to the first step.
    pub(super) fn begin(&mut self, trace: &Trace) {
        let clash = trace.steps.iter().position(|step| step.clash.is_some());
        (self.step, self.playing) = (clash.unwrap_or(0), None);
        self.drawer = if clash.is_some() {
            Drawer::Clashes
        } else {
            Drawer::Slots
        };
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, run: &Arc<Run>) {
        let Some(last) = run.trace.steps.len().checked_sub(1) else {
            return empty_ui(
                ui,
                "The result grows without end",
                "The constraints of some types keep adding to it, so there are no steps to show.",
            );
        };
        self.step = self.step.min(last);
        self.play(ui, last);
        bar_ui(
            ui,
            self,
            |ui, stepper| {
                drop(ui.label(weak(format!(
                    "{} of {}",
                    grouped(stepper.step + 1),
                    grouped(last + 1)
                ))))
            },
            |ui, stepper| stepper.controls_ui(ui, &run.trace, last),
        );
        let current = self.still.get(
            scene.workers,
            (Same::of(run), self.step),
            |(Same(run), step), _| Still::new(run, step),
        );
        let Some(still) = current.or_else(|| self.still.last()) else {
            return;
        };
        let is_toggled = sentence_ui(ui, scene, &still, &mut self.shows_whole);
        let is_new =
            self.followed.replace(Same::of(&still)) != Some(Same::of(&still)) || is_toggled;
        drawer_ui(ui, "outcome", ui.available_height() * 0.4, |ui| {
            self.drawer_ui(ui, scene, &still, is_new)
        });
        self.panes_ui(ui, scene, &still, is_new);
    }

    fn play(&mut self, ui: &Ui, last: usize) {
        let (Some(due), now) = (self.playing, ui.input(|input| input.time)) else {
            return;
        };
        if now >= due {
            self.step = (self.step + 1).min(last);
            self.playing = (self.step < last).then_some(now + SECONDS_A_STEP);
        }
        ui.ctx()
            .request_repaint_after_secs((self.playing.unwrap_or(now) - now) as f32);
    }

    fn controls_ui(&mut self, ui: &mut Ui, trace: &Trace, last: usize) {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding.x = 6.0;
        let (step, typing) = (self.step, ui.ctx().text_edit_focused());
        let pressed =
            |ui: &Ui, key| !typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let icons = [
            (Icon::First, "First step (Home)", Key::Home, 0),
            (Icon::Left, "Step back (B)", Key::B, step.saturating_sub(1)),
            (
                Icon::Right,
                "Step forward (N)",
                Key::N,
                (step + 1).min(last),
            ),
            (Icon::Last, "Last step (End)", Key::End, last),
        ];
        let mut wanted = None;
        for (icon, label, key, target) in icons {
            wanted = wanted.or(
                (icon_button_ui(ui, icon, label).clicked() | pressed(ui, key)).then_some(target),
            );
        }
        let (icon, label) = if self.playing.is_some() {
            (Icon::Pause, "Pause (P)")
        } else {
            (Icon::Play, "Play (P)")
        };
        if icon_button_ui(ui, icon, label).clicked() | pressed(ui, Key::P) {
            self.playing = self
                .playing
                .xor(Some(ui.input(|input| input.time) + SECONDS_A_STEP));
            self.step = if step == last && self.playing.is_some() {
                0
            } else {
                step
            };
            ui.ctx().request_repaint();
        }
        let leaps = [
            (
                "Over",
                "Skip what lies below this node (V)",
                Key::V,
                Some(trace.over(step)),
            ),
            (
                "Out",
                "Finish the node that holds this one (O)",
                Key::O,
                Some(trace.out(step)),
            ),
            (
                "Change",
                "Go to the next step that changes a type (C)",
                Key::C,
                trace.next_change(step),
            ),
            (
                "Clash",
                "Go to the next clash (X)",
                Key::X,
                trace.next_clash(step),
            ),
        ];
        ui.add_space(space::SMALL);
        for (text, help, key, target) in leaps {
            let clicked = ui
                .add_enabled(
                    target.is_some(),
                    Button::new(text).frame_when_inactive(false),
                )
                .on_hover_text(help)
                .clicked();
            wanted = wanted.or(target.filter(|_| clicked || pressed(ui, key)));
        }
        ui.add_space(space::MEDIUM);
        ui.spacing_mut().slider_width = (ui.available_width() - space::SMALL).max(0.0);
        let slider = ui.add(
            Slider::new(&mut self.step, 0..=last)
                .show_value(false)
                .smart_aim(false),
        );
        ui.ctx()
            .accesskit_node_builder(slider.id, |node| node.set_label("Step"));
        if let Some(step) = wanted.or(slider.changed().then_some(self.step)) {
            (self.step, self.playing) = (step, None);
            ui.ctx().request_repaint();
        }
    }

    fn panes_ui(&mut self, ui: &mut Ui, scene: &Scene, still: &Still, is_new: bool) {
        let (run, palette, room) = (&still.run, Palette::of(ui), ui.available_rect_before_wrap());
        let step = run.trace.steps[still.step];
        let inside = run.trace.combination.parts[step.part].path.len();
        let path = named_path(&run.grammar, &run.trace.path(still.step));
        let columns = [
            (Some(&run.outers[step.part]), 0),
            (Some(&run.parts[step.part]), inside),
            (still.result.as_ref(), 0),
        ];
        for (index, ((structure, skipped), pane)) in
            columns.into_iter().zip(&mut self.panes).enumerate()
        {
            let left = (room.left() + room.width() * index as f32 / 3.0).round();
            let rect = Rect::from_x_y_ranges(
                left..=(room.left() + room.width() * (index + 1) as f32 / 3.0).round(),
                room.y_range(),
            );
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(index).max_rect(rect));
            if index > 0 {
                ui.painter()
                    .vline(left - 0.5, room.y_range(), palette.hairline());
            }
            let Some(structure) = structure else {
                return empty_ui(ui, "A cycle", "The result would contain itself.");
            };
            let title = if index == 2 && still.step + 1 < run.trace.steps.len() {
                "result so far"
            } else {
                structure.title()
            };
            heading_ui(
                ui,
                title,
                pane.picture()
                    .as_deref()
                    .map(|picture| &picture.top()[..])
                    .unwrap_or_default(),
            );
            let own = |path: &Path| -> Path { path.iter().skip(skipped).cloned().collect() };
            let clashes = run
                .trace
                .verdict
                .clashes
                .iter()
                .filter(|clash| index != 1 || clash.part == step.part);
            let clashes = clashes
                .take(MOST_CLASHES_SHOWN)
                .map(|clash| own(&named_path(&run.grammar, &clash.path)));
            let mut lit: Vec<_> = clashes.map(|path| (path, Light::Clash)).collect();
            if is_new {
                pane.restart(if self.shows_whole {
                    Start::Folded
                } else {
                    Start::CloseUp(own(&path))
                });
                pane.reveal(structure, &own(&path));
            }
            lit.retain(|(path, _)| pane.shows(path));
            lit.extend((!step.fails()).then(|| (own(&path), Light::Selected)));
            pane.ui(
                ui,
                scene,
                structure,
                &Lights {
                    paths: &lit,
                    ..Lights::default()
                },
            );
        }
    }

    fn drawer_ui(&mut self, ui: &mut Ui, scene: &Scene, still: &Still, is_new: bool) {
        let (trace, palette) = (&still.run.trace, Palette::of(ui));
        let clashes = &trace.verdict.clashes;
        let verdict_ui = |ui: &mut Ui, _: &mut Self| {
            let (icon, colour, text) = if trace.verdict.result.is_some() {
                (Icon::Check, palette.green, "They unify")
            } else {
                (Icon::Error, palette.red, "They do not unify")
            };
            ui.label(strong(text).color(colour));
            icon_ui(ui, icon, colour);
        };
        let title = format!("Clashes ({})", clashes.len());
        let choices = [(Drawer::Slots, "Scratch slots"), (Drawer::Clashes, &*title)];
        let mut switched = false;
        bar_ui(ui, self, verdict_ui, |ui, stepper| {
            switched = choice_ui(
                ui,
                &mut stepper.drawer,
                &choices[..1 + clashes.len().min(1)],
            )
        });
        if self.drawer == Drawer::Slots || clashes.is_empty() {
            return slots_ui(ui, still, is_new || switched);
        }
        // The clash of this step comes first, so that every one of a long list can be reached.
        let first = trace.steps[still.step].clash.unwrap_or(0);
        page_ui(ui, |ui| {
            for index in (first..clashes.len())
                .chain(0..first)
                .take(MOST_CLASHES_SHOWN)
            {
                ui.push_id(index, |ui| {
                    clash_ui(ui, scene, &still.run.grammar, &clashes[index])
                });
                ui.add_space(space::MEDIUM);
            }
        });
    }
}

/// The name over one of the three AVMs, and where in it the picture starts.
fn heading_ui(ui: &mut Ui, title: &str, top: &[Arc<str>]) {
    PADDED
        .inner_margin(egui::Margin {
            left: 14,
            right: 8,
            top: 6,
            bottom: 0,
        })
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            line_ui(ui, strong(title).size(12.0));
            line_ui(
                ui,
                weak(if top.is_empty() {
                    "from the root".to_owned()
                } else {
                    path_text(ui, "from ", top, "")
                })
                .size(10.5),
            );
        });
    ui.add_space(-space::MEDIUM);
}

/// The step in one plain sentence, with its types as links. Tells whether `shows_whole` changed.
fn sentence_ui(ui: &mut Ui, scene: &Scene, still: &Still, shows_whole: &mut bool) -> bool {
    let (run, palette) = (&still.run, Palette::of(ui));
    let (step, types) = (run.trace.steps[still.step], run.grammar.types());
    let mut named = vec![step.meeting.left_type, step.meeting.right_type];
    if let Outcome::Merged { ty, .. } | Outcome::Constrained { ty, .. } = step.meeting.outcome {
        named.push(ty);
    }
    let names: Vec<_> = named
        .into_iter()
        .map(|ty| types.display(ty, &run.strings))
        .collect();
    let quoted = |word: &str| match word.trim_end_matches(',') {
        name if names.iter().any(|known| known == name) => {
            word.replacen(name, &format!("`{name}`"), 1)
        }
        _ => word.to_owned(),
    };
    let sentence = run
        .trace
        .sentence(still.step, types, &run.strings)
        .split(' ')
        .map(quoted)
        .collect::<Vec<_>>()
        .join(" ");
    let colour = if step.fails() {
        palette.red
    } else {
        palette.accent
    };
    let strip = PADDED
        .fill(palette.wash(colour).gamma_multiply(0.6))
        .show(ui, |ui| {
            ui.take_available_width();
            ui.spacing_mut().item_spacing.y = 2.0;
            scene.phrase_ui(ui, &sentence);
            let path = named_path(&run.grammar, &run.trace.path(still.step));
            let place_ui = |ui: &mut Ui| {
                line_ui(
                    ui,
                    weak(if path.is_empty() {
                        "at the root".to_owned()
                    } else {
                        path_text(ui, "at ", &path, "")
                    })
                    .small(),
                )
            };
            let other = if *shows_whole {
                "Show close-ups"
            } else {
                "Show whole AVMs"
            };
            egui::Sides::new()
                .height(14.0)
                .shrink_left()
                .show(ui, place_ui, |ui| {
                    ui.link(egui::RichText::new(other).small()).clicked()
                })
                .1
        });
    ui.add_space(-ui.spacing().item_spacing.y);
    ui.painter().rect_filled(
        strip
            .response
            .rect
            .with_max_x(strip.response.rect.left() + 3.0),
        0,
        colour,
    );
    *shows_whole ^= strip.inner;
    strip.inner
}

fn slots_ui(ui: &mut Ui, still: &Still, reveal: bool) {
    let (run, palette) = (&still.run, Palette::of(ui));
    let (meeting, types) = (run.trace.steps[still.step].meeting, run.grammar.types());
    headings_ui(ui, &SLOT_COLUMNS);
    let current = still
        .slots
        .iter()
        .position(|slot| slot.place == meeting.left);
    rows_ui(
        ui,
        still.slots.len(),
        current.filter(|_| reveal),
        |ui, index| {
            let slot = &still.slots[index];
            let is_live = slot.generation == still.generation;
            let [text, ty] = if is_live {
                [palette.text, palette.green]
            } else {
                [palette.weak; 2]
            };
            let forward = slot
                .forward
                .map(|to| format!("→ {}", to.0))
                .unwrap_or_default();
            let (place, generation, out_mark) = (
                slot.place.0.to_string(),
                slot.generation.to_string(),
                slot.out_mark.to_string(),
            );
            let (feature, name) = (
                slot.feature
                    .map_or("", |feature| types.feature_name(feature)),
                types.display(slot.ty, &run.strings),
            );
            let texts = [
                (&*place, text),
                (&*slot.owner, palette.weak),
                (feature, text),
                (&*generation, text),
                (&*forward, palette.accent),
                (&*name, ty),
                (&*out_mark, text),
            ];
            table_row_ui(
                ui,
                &SLOT_COLUMNS,
                texts,
                slot.place == meeting.left || slot.place == meeting.right,
            );
        },
    );
}
