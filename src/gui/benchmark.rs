//! How long a frame takes to lay out and tessellate in each view, with no display.

use std::time::{Duration, Instant};

use egui::{Context, Event, Pos2, RawInput, Rect, vec2};

use super::action::Action;
use super::command::Command;
use super::dock::Tab;
use super::selection::Selection;
use super::settings::SettingsFile;
use super::views::Doubt;
use super::workbench::Workbench;
use crate::workspace::OpenOptions;

const SCREEN: egui::Vec2 = vec2(1920.0, 1080.0);
const FRAMES: usize = 200;
/// Scrolling turns round after so many frames.
const SWEEP: usize = 25;

/// The cost of one view, which fills the window and is scrolled on every frame.
pub(crate) struct Timing {
    pub(crate) view: &'static str,
    /// Until its workers have ended and it is complete.
    pub(crate) ready: Duration,
    pub(crate) median: Duration,
    pub(crate) percentile_95: Duration,
    pub(crate) slowest: Duration,
}

pub(crate) fn time_views(
    grammar: &str,
    sentence: &str,
    options: OpenOptions,
) -> Result<Vec<Timing>, String> {
    super::session::locate(grammar)?;
    let context = Context::default();
    let mut bench = Bench {
        workbench: Workbench::new(&context, SettingsFile::default(), options),
        context,
        frames: 0,
    };
    bench
        .workbench
        .start(Some(grammar), Some(sentence.to_owned()));
    bench.settle();
    let parsed = bench
        .workbench
        .sentence
        .parsed
        .clone()
        .filter(|parsed| parsed.readings > 0);
    let parsed = parsed
        .ok_or("the sentence must have a reading, so that every view has something to show")?;
    let (hierarchy, run) = (parsed.grammar.hierarchy(), Action::Run);
    let authored = hierarchy.types().filter(|&ty| !hierarchy.is_glb(ty));
    let deepest = authored.max_by_key(|&ty| {
        hierarchy
            .types()
            .filter(|&other| hierarchy.subsumes(other, ty))
            .count()
    });
    let deepest = deepest.map(|ty| Action::Select(Selection::of_type(&parsed.grammar, ty)));
    Ok(vec![
        bench.time(
            "Chart, every edge",
            Tab::Chart,
            Some(run(Command::AllEdges)),
        ),
        bench.time("AVM, unfolded", Tab::Avm, Some(run(Command::UnfoldAll))),
        bench.time("Table", Tab::Table, None),
        bench.time("MRS", Tab::Mrs, None),
        bench.time("Source", Tab::Source, None),
        bench.time(
            "Unify, the top edge",
            Tab::Unify,
            Some(run(Command::Replay)),
        ),
        bench.time(
            "Why not, less the last word",
            Tab::WhyNot,
            Some(Action::Doubt(Doubt::of_span(
                0..parsed.words.len().max(2) - 1,
            ))),
        ),
        bench.time("Hierarchy, most ancestors", Tab::Hierarchy, deepest),
    ])
}

struct Bench {
    context: Context,
    workbench: Workbench,
    frames: u32,
}

impl Bench {
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        self.frames += 1;
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, SCREEN)),
            time: Some(f64::from(self.frames) / 60.0),
            events,
            ..RawInput::default()
        };
        let started = Instant::now();
        let mut output = self.context.run_ui(input, |ui| self.workbench.frame(ui));
        std::hint::black_box(
            self.context
                .tessellate(output.shapes, output.pixels_per_point),
        );
        output.textures_delta.clear();
        started.elapsed()
    }

    /// One job's result can start another, so a few frames in a row must find nothing running.
    fn settle(&mut self) {
        let mut quiet = 0;
        while quiet < 4 {
            self.frame(Vec::new());
            quiet = if self.workbench.is_busy() {
                0
            } else {
                quiet + 1
            };
            if quiet == 0 {
                std::thread::sleep(Duration::from_millis(5));
            }
        }
    }

    fn time(&mut self, view: &'static str, tab: Tab, setup: Option<Action>) -> Timing {
        let started = Instant::now();
        setup
            .into_iter()
            .chain([Action::show(tab), Action::Run(Command::Enlarge)])
            .for_each(|action| self.workbench.apply(action));
        self.settle();
        let ready = started.elapsed();
        let frame = |number: usize| {
            let delta = vec2(12.0, 40.0)
                * if (number / SWEEP).is_multiple_of(2) {
                    -1.0
                } else {
                    1.0
                };
            let pointer = Pos2::new(
                500.0 + (number % SWEEP) as f32 * 8.0,
                if tab == Tab::Chart { 800.0 } else { 400.0 },
            );
            let wheel = Event::MouseWheel {
                unit: egui::MouseWheelUnit::Point,
                delta,
                phase: egui::TouchPhase::Move,
                modifiers: egui::Modifiers::NONE,
            };
            self.frame(vec![Event::PointerMoved(pointer), wheel])
        };
        let mut times: Vec<_> = (0..FRAMES).map(frame).collect();
        times.sort();
        Timing {
            view,
            ready,
            median: times[FRAMES / 2],
            percentile_95: times[FRAMES * 95 / 100],
            slowest: times[FRAMES - 1],
        }
    }
}
