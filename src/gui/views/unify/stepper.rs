//! Going through a recorded unification: the controls, the three AVMs, and the scratch slots.

use std::sync::Arc;

use egui::{Align, Key, Rect, Ui, UiBuilder};

use super::question::Run;
use super::transport::{Leap, Transport, strip_ui};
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
    transport: Transport,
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
        self.transport.go(clash.unwrap_or(0));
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
        let step = self.transport.step.min(last);
        self.transport.ui(ui, last, &leaps(&run.trace, step));
        let current = self.still.get(
            scene.workers,
            (Same::of(run), self.transport.step),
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
            copy_ui(ui, "steps and clashes", || still.run.text());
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

fn leaps(trace: &Trace, step: usize) -> [Leap; 4] {
    [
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
    ]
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
    let run = &still.run;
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
    let is_toggled = strip_ui(ui, step.fails(), |ui| {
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
    *shows_whole ^= is_toggled;
    is_toggled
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
