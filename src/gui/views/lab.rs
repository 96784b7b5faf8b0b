//! The Lab view: the papers' unifiers side by side, and the core with each optimisation off.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Align, FontId, Rect, Ui};

use crate::grammar::Grammar;
use crate::gui::errand::{Errand, Tally};
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::work::Same;
use crate::lab::{Comparison, CoreRow, MethodName, MethodRow};
use crate::parse::ParseOptions;
use crate::profile::Suite;
use crate::source::{Cancel, Disk};

const MOST_REMARKS: usize = 10;
/// A comparison is repeated up to so often, while it has taken less than so long in all.
const REPEATS: (usize, Duration) = (8, Duration::from_millis(500));
/// The room for the figure before a bar.
const FIGURE_WIDTH: f32 = 62.0;

const BARS: [Column; 4] = [
    ("Method", 0.8, Align::Min),
    ("Time", 1.0, Align::Min),
    ("Nodes copied", 1.0, Align::Min),
    ("Memory", 1.0, Align::Min),
];

const COUNTS: [Column; 7] = [
    ("Method", 1.75, Align::Min),
    ("Unifications", 1.25, Align::Max),
    ("Successes", 1.1, Align::Max),
    ("Copied", 1.05, Align::Max),
    ("Over", 1.0, Align::Max),
    ("Early", 1.0, Align::Max),
    ("Redundant", 1.15, Align::Max),
];

const CORE: [Column; 6] = [
    ("Switched off", 1.5, Align::Min),
    ("Unifications", 1.2, Align::Max),
    ("Edges", 1.0, Align::Max),
    ("Readings", 1.0, Align::Max),
    ("Memory", 1.0, Align::Max),
    ("Time", 1.0, Align::Max),
];

#[derive(Clone, Copy, Default, PartialEq)]
enum Scope {
    #[default]
    Sentence,
    Recent,
    Suite,
}

#[derive(Clone, PartialEq)]
enum Sentences {
    Given(Vec<String>),
    OfSuite(PathBuf),
}

#[derive(Default)]
pub(crate) struct LabView {
    scope: Scope,
    shows_counts: bool,
    errand: Errand<(Same<Grammar>, Sentences), Result<Comparison, String>>,
}

impl LabView {
    pub(crate) fn stop(&self) {
        self.errand.stop();
    }

    /// `suite` is the one that the Suite view has chosen.
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene, suite: Option<&Path>) {
        let sentences = self.sentences(scene, suite);
        let answer = sentences.clone().and_then(|sentences| {
            let key = (Same::of(scene.grammar), sentences);
            self.errand.get(scene.workers, key, compare)
        });
        let tools_ui = |ui: &mut Ui, view: &mut Self| {
            if let Some(Ok(comparison)) = answer.as_deref() {
                copy_ui(ui, "tables", || text(comparison));
            }
            if sentences.is_some() {
                view.errand.button_ui(ui);
            }
            ui.add_space(space::SMALL);
            let choices = [(false, "Bars"), (true, "Counts")];
            choice_ui(ui, &mut view.shows_counts, &choices);
        };
        let scopes = [
            (Scope::Sentence, "This sentence"),
            (Scope::Recent, "Recent ones"),
            (Scope::Suite, "Whole suite"),
        ];
        bar_ui(ui, self, tools_ui, |ui, view| {
            if choice_ui(ui, &mut view.scope, &scopes) {
                ui.ctx().request_repaint();
            }
        });
        match answer.as_deref() {
            Some(Ok(comparison)) => page_ui(ui, |ui| self.comparison_ui(ui, comparison)),
            Some(Err(reason)) => empty_ui(ui, "Nothing to compare", &reason.replace('`', "")),
            None if sentences.is_some() => self.errand.waiting_ui(ui, "Comparing the unifiers"),
            None if self.scope == Scope::Suite => {
                empty_ui(ui, "No suite yet", "Choose one in the Suite view.")
            }
            None => drop(scene.parsed_or_advice(ui)),
        }
    }

    fn sentences(&self, scene: &Scene, suite: Option<&Path>) -> Option<Sentences> {
        Some(match self.scope {
            Scope::Suite => Sentences::OfSuite(suite?.to_owned()),
            Scope::Recent if !scene.recent.is_empty() => Sentences::Given(scene.recent.to_vec()),
            // The parse is that of an earlier sentence until the next one comes.
            _ => Sentences::Given(vec![scene.parsed.and(scene.recent.first())?.clone()]),
        })
    }

    fn comparison_ui(&self, ui: &mut Ui, comparison: &Comparison) {
        let sentences = counted(comparison.sentences, "sentence");
        ui.label(strong(format!(
            "The unifiers in a plain chart parser, on {sentences}"
        )));
        remarks_ui(ui, comparison);
        flush_ui(ui, |ui| {
            if self.shows_counts {
                table_ui(ui, &COUNTS, comparison.methods.iter().map(counts));
            } else {
                bars_ui(ui, &comparison.methods);
            }
        });
        ui.label(weak(match self.shows_counts {
            true => "Of the nodes copied, over ones are in no result, early ones were copied by a failure, and redundant ones are those that tomabechi-sharing spares.",
            false => "On one thread; a short time is the best of several runs. Conversion between layouts is not timed.",
        }).small());
        ui.add_space(space::LARGE);
        ui.label(strong(
            "The core's parser, with each optimisation off in turn",
        ));
        flush_ui(ui, |ui| {
            table_ui(ui, &CORE, comparison.core.iter().map(core))
        });
    }
}

fn compare(
    (grammar, sentences): (Same<Grammar>, Sentences),
    cancel: &Cancel,
    tally: &Tally,
) -> Option<Result<Comparison, String>> {
    let sentences = match sentences {
        Sentences::Given(sentences) => sentences,
        Sentences::OfSuite(path) => match Suite::read(&Disk, &path) {
            Ok(suite) => suite.items.into_iter().map(|item| item.input).collect(),
            Err(error) => return Some(Err(sentence_case(&format!("{error}.")))),
        },
    };
    let mut done = 0;
    tally.set(done, sentences.len());
    let advance = || {
        done += 1;
        tally.set(done, sentences.len());
    };
    let (options, methods) = (ParseOptions::default(), &MethodName::ALL);
    let started = Instant::now();
    let mut comparison =
        Comparison::run(&grammar, &options, methods, &sentences, cancel, advance).ok()?;
    for _ in (0..REPEATS.0).take_while(|_| started.elapsed() < REPEATS.1) {
        let again = Comparison::run(&grammar, &options, methods, &sentences, cancel, || ());
        keep_best_times(&mut comparison, again.ok()?);
    }
    Some(match comparison.left_out.first() {
        Some(first) if comparison.sentences == 0 => Err(left_out(first)),
        _ => Ok(comparison),
    })
}

fn keep_best_times(best: &mut Comparison, again: Comparison) {
    for (row, other) in best.methods.iter_mut().zip(again.methods) {
        row.counts.time = row.counts.time.min(other.counts.time);
    }
    for (row, other) in best.core.iter_mut().zip(again.core) {
        if other.time() < row.time() {
            *row = other;
        }
    }
}

fn left_out((sentence, reason): &(String, String)) -> String {
    format!("“{sentence}” is left out: {}.", reason.replace('`', ""))
}

fn remarks_ui(ui: &mut Ui, comparison: &Comparison) {
    let disagreements = comparison.methods.iter().flat_map(|row| {
        let differ = |text| {
            format!(
                "{} and the core differ on the readings of “{text}”.",
                row.method
            )
        };
        row.disagreements.iter().map(differ)
    });
    let mut remarks = Vec::from_iter(disagreements.chain(comparison.left_out.iter().map(left_out)));
    if remarks.len() > MOST_REMARKS {
        let more = remarks.drain(MOST_REMARKS - 1..).count();
        remarks.push(format!("And {more} more."));
    }
    if !remarks.is_empty() {
        let amber = Palette::of(ui).amber;
        marked_ui(ui, Icon::Warning, amber, |ui| {
            drop(ui.label(remarks.join("\n")))
        });
    }
}

/// What the bars measure, each as a number and in words.
fn measures(row: &MethodRow) -> [(f32, String); 3] {
    let counts = row.counts;
    [
        (counts.time.as_secs_f32(), fine_duration(counts.time)),
        (counts.nodes_copied as f32, number(counts.nodes_copied)),
        (counts.bytes as f32, size(counts.bytes)),
    ]
}

fn bar_texts(row: &MethodRow) -> [String; 4] {
    let [time, nodes, memory] = measures(row).map(|(_, text)| text);
    [row.method.to_string(), time, nodes, memory]
}

fn bars_ui(ui: &mut Ui, rows: &[MethodRow]) {
    let (palette, font) = (Palette::of(ui), FontId::proportional(12.5));
    let measured = Vec::from_iter(rows.iter().map(measures));
    let most = [0, 1, 2].map(|column| {
        let values = measured.iter().map(|row| row[column].0);
        values.fold(f32::MIN_POSITIVE, f32::max)
    });
    headings_ui(ui, &BARS);
    for (row, measures) in rows.iter().zip(measured) {
        let response = row_ui(ui, &bar_texts(row).join(" "), false);
        let [name, places @ ..] = cells(response.rect, &BARS);
        paint_cell(
            ui,
            name,
            Align::Min,
            row.method.name(),
            font.clone(),
            palette.text,
        );
        let colour = match row.method {
            MethodName::Array => palette.green,
            _ => palette.weak.gamma_multiply(0.55),
        };
        for ((cell, (value, text)), most) in places.into_iter().zip(measures).zip(most) {
            let figure = cell.with_max_x((cell.left() + FIGURE_WIDTH).min(cell.right()));
            paint_cell(ui, figure, Align::Max, &text, font.clone(), palette.text);
            let left = figure.right() + space::MEDIUM;
            let length = ((cell.right() - left) * value / most).max(1.0);
            let bar = Rect::from_x_y_ranges(left..=left + length, cell.y_range().shrink(7.0));
            ui.painter().rect_filled(bar, 2, colour);
        }
        response.on_hover_text_at_pointer(row.method.summary());
    }
}

/// A table reaches into the page's margins, so that its text lines up with the page's.
fn flush_ui(ui: &mut Ui, table: impl FnOnce(&mut Ui)) {
    let room = ui
        .available_rect_before_wrap()
        .expand2(egui::vec2(PADDED.inner_margin.leftf(), 0.0));
    let mut own = ui.new_child(egui::UiBuilder::new().max_rect(room));
    own.spacing_mut().item_spacing.y = 0.0;
    table(&mut own);
    ui.allocate_space(egui::vec2(0.0, own.min_rect().height()));
}

fn table_ui<const N: usize>(
    ui: &mut Ui,
    columns: &[Column; N],
    rows: impl Iterator<Item = [String; N]>,
) {
    let colour = Palette::of(ui).text;
    headings_ui(ui, columns);
    for row in rows {
        table_row_ui(
            ui,
            columns,
            row.each_ref().map(|cell| (&**cell, colour)),
            false,
        );
    }
}

fn counts(row: &MethodRow) -> [String; 7] {
    [
        row.method.to_string(),
        number(row.counts.unifications),
        number(row.counts.successes),
        number(row.counts.nodes_copied),
        number(row.counts.over_copied),
        number(row.counts.early_copied),
        number(row.redundant_copied),
    ]
}

fn core(row: &CoreRow) -> [String; 6] {
    let total = row.stats.total();
    [
        row.without.unwrap_or("nothing").replace('-', " "),
        number(row.unifications()),
        number(total.edges),
        number(row.readings),
        size(total.bytes),
        fine_duration(row.time()),
    ]
}

fn text(comparison: &Comparison) -> String {
    let tables = [
        table_text(&BARS, comparison.methods.iter().map(bar_texts)),
        table_text(&COUNTS, comparison.methods.iter().map(counts)),
        table_text(&CORE, comparison.core.iter().map(core)),
    ];
    tables.join("\n")
}

fn number(count: u64) -> String {
    match count {
        ..1_000_000 => grouped(count as usize),
        _ => format!("{:.2} M", count as f64 / 1e6),
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        ..1_000 => format!("{bytes} B"),
        1_000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        1_000_000..1_000_000_000 => format!("{:.1} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}

/// One sentence can take less than a millisecond.
fn fine_duration(time: Duration) -> String {
    match time.as_secs_f64() * 1e3 {
        milliseconds @ ..10.0 => format!("{milliseconds:.2} ms"),
        milliseconds @ ..100.0 => format!("{milliseconds:.1} ms"),
        _ => duration(time),
    }
}
