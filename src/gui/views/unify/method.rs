//! Going through a unification by one of the papers' methods, with that method's own state.

use std::sync::Arc;

use egui::{Align, Key, Rect, Ui, UiBuilder};
use rustc_hash::FxHashMap;

use super::question::Run;
use super::transport::{Transport, strip_ui};
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::work::{Derived, Same};
use crate::lab::{MethodName, Steps, Table};

/// A long list of arcs gets the room of so many letters, and shows the rest on hover.
const WIDEST_CELL: usize = 28;
/// About the width of a letter, and the margins of a cell in letters.
const LETTER: f32 = 7.0;
const MARGINS: usize = 3;
/// Tables side by side may be cut to this share of the width that they need.
const SQUEEZE: f32 = 0.8;

/// A method's work on each part of a run, up to the first that fails.
struct Recording {
    parts: Vec<Steps>,
    /// For each table, the letters that each column ever needs, so that stepping moves none.
    widths: FxHashMap<&'static str, Vec<usize>>,
}

impl Recording {
    fn new(run: &Run, method: MethodName) -> Self {
        let mut parts = Vec::<Steps>::new();
        for (outer, part) in run.outers.iter().zip(&run.trace.combination.parts) {
            if parts.last().is_some_and(|steps| steps.result.is_err()) {
                break;
            }
            let (types, left, right) = (run.grammar.types(), &outer.operand.tfs, &part.operand.tfs);
            parts.push(Steps::record(
                method,
                types,
                &run.strings,
                left,
                &part.path,
                right,
            ));
        }
        let mut widths = FxHashMap::default();
        for steps in &parts {
            let changes = (0..steps.len()).flat_map(|step| steps.changes(step));
            for table in steps.tables(0).into_iter().chain(changes) {
                let titles =
                    || Vec::from_iter(table.columns.iter().map(|title| title.len() + MARGINS));
                let own = widths.entry(table.title).or_insert_with(titles);
                for row in &table.rows {
                    for (width, cell) in own.iter_mut().zip(row.cells.iter()) {
                        *width = (cell.chars().count().min(WIDEST_CELL) + MARGINS).max(*width);
                    }
                }
            }
        }
        Self { parts, widths }
    }

    /// The number of the last step of each part, counted through them all.
    fn ends(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().scan(0, |count, steps| {
            *count += steps.len();
            Some(count.saturating_sub(1))
        })
    }
}

/// The method's state just after one step.
struct Still {
    recording: Arc<Recording>,
    part: usize,
    sentence: String,
    fails: bool,
    tables: Vec<Table>,
}

impl Still {
    fn new(recording: Arc<Recording>, step: usize) -> Option<Self> {
        let (part, end) = recording.ends().enumerate().find(|&(_, end)| step <= end)?;
        let steps = &recording.parts[part];
        let own = steps.len().checked_sub(end - step + 1)?;
        Some(Self {
            part,
            sentence: steps.sentence(own).to_owned(),
            fails: step == end && steps.result.is_err(),
            tables: steps.tables(own),
            recording,
        })
    }
}

#[derive(Default)]
pub(super) struct MethodStepper {
    pub(super) transport: Transport,
    recording: Derived<(Same<Run>, MethodName), Recording>,
    still: Derived<(Same<Recording>, usize), Option<Still>>,
    /// The still that the tables have scrolled to.
    followed: Option<Same<Option<Still>>>,
}

impl MethodStepper {
    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, run: &Arc<Run>, method: MethodName) {
        let record = |(run, method): (Same<Run>, _), _: &_| Recording::new(&run, method);
        let Some(recording) = self
            .recording
            .get(scene.workers, (Same::of(run), method), record)
        else {
            return empty_ui(ui, "Unifying…", "");
        };
        let (step, last) = (self.transport.step, recording.ends().last().unwrap_or(0));
        let outcome = recording.ends().find(|&end| end > step);
        let leaps = [(
            "Outcome",
            "Go to the end of this unification (O)",
            Key::O,
            outcome,
        )];
        self.transport.ui(ui, last, &leaps);
        let key = (Same::of(&recording), self.transport.step);
        let current = (self.still).get(scene.workers, key, |(Same(own), step), _| {
            Still::new(own, step)
        });
        let Some(shared) = current.or_else(|| self.still.last()) else {
            return;
        };
        let is_new = self.followed.replace(Same::of(&shared)) != Some(Same::of(&shared));
        let Some(still) =
            Option::as_ref(&shared).filter(|own| Arc::ptr_eq(&own.recording, &recording))
        else {
            return;
        };
        strip_ui(ui, still.fails, |ui| {
            line_ui(ui, &still.sentence);
            let (inner, outer) = (
                run.parts[still.part].title(),
                run.outers[still.part].title(),
            );
            line_ui(ui, weak(format!("{inner} into {outer}")).small());
        });
        line_ui(&mut footer(ui), weak(method.summary()));
        tables_ui(ui, still, is_new);
    }
}

/// The tables in as few tiers as give each the width that it needs.
fn tables_ui(ui: &mut Ui, still: &Still, is_new: bool) {
    let (room, hairline) = (ui.available_rect_before_wrap(), Palette::of(ui).hairline());
    let widths = |table: &Table| &still.recording.widths[table.title][..];
    let need = |table: &Table| widths(table).iter().sum::<usize>() as f32 * LETTER;
    let total = |tier: &[Table]| tier.iter().map(need).sum::<f32>();
    let (mut tiers, mut rest) = (Vec::new(), &still.tables[..]);
    while !rest.is_empty() {
        let fits = |&count: &usize| SQUEEZE * total(&rest[..count]) < room.width();
        let (tier, later) = rest.split_at((2..=rest.len()).rfind(fits).unwrap_or(1));
        tiers.push(tier);
        rest = later;
    }
    let height = room.height() / tiers.len() as f32;
    for (level, tier) in tiers.into_iter().enumerate() {
        let (top, mut left) = ((room.top() + level as f32 * height).round(), room.left());
        for table in tier {
            let right = left + (room.width() * need(table) / total(tier)).round();
            let rect = Rect::from_x_y_ranges(left..=right, top..=top + height);
            ui.painter().hline(rect.x_range(), top - 0.5, hairline);
            ui.painter().vline(left - 0.5, rect.y_range(), hairline);
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(table.title).max_rect(rect));
            ui.shrink_clip_rect(rect);
            table_ui(ui, table, widths(table), is_new);
            left = right;
        }
    }
}

fn table_ui(ui: &mut Ui, table: &Table, widths: &[usize], reveal: bool) {
    let margin = egui::Margin {
        left: 12,
        right: 8,
        top: 6,
        bottom: -6,
    };
    PADDED
        .inner_margin(margin)
        .show(ui, |ui| line_ui(ui, strong(table.title).size(12.0)));
    match table.columns.len() {
        ..=2 => columns_ui::<2>(ui, table, widths, reveal),
        3 => columns_ui::<3>(ui, table, widths, reveal),
        4 => columns_ui::<4>(ui, table, widths, reveal),
        5 => columns_ui::<5>(ui, table, widths, reveal),
        _ => columns_ui::<10>(ui, table, widths, reveal),
    }
}

/// Each column's width. Where room is short, cells are cut before headings are.
fn shares(ui: &Ui, titles: &[String], widths: &[usize]) -> Vec<f32> {
    let (least, more): (Vec<f32>, Vec<f32>) = (titles.iter().zip(widths))
        .map(|(title, &width)| {
            let least = text_width(ui, title, fonts::strong(11.5)) + space::LARGE + 2.0;
            (least, (width as f32 * LETTER - least).max(1.0))
        })
        .unzip();
    let spare = ui.available_width() - space::MEDIUM - least.iter().sum::<f32>();
    let rate = spare.max(0.0) / more.iter().sum::<f32>();
    least
        .iter()
        .zip(more)
        .map(|(least, more)| least + rate * more)
        .collect()
}

/// A table of up to `N` columns. The rows that the step changed are lit.
fn columns_ui<const N: usize>(ui: &mut Ui, table: &Table, widths: &[usize], reveal: bool) {
    let palette = Palette::of(ui);
    let titles: [String; N] =
        std::array::from_fn(|at| sentence_case(table.columns.get(at).unwrap_or(&"")));
    let shares = shares(ui, &titles, widths);
    let columns: [Column; N] = std::array::from_fn(|at| {
        (
            &*titles[at],
            shares.get(at).copied().unwrap_or(0.0),
            Align::Min,
        )
    });
    headings_ui(ui, &columns);
    if table.rows.is_empty() {
        PADDED.show(ui, |ui| ui.label(weak("empty")));
        return;
    }
    let changed = table.rows.iter().rposition(|row| row.changed);
    // At the start every row is new, and lighting them all would tell nothing.
    let is_fresh = table.rows.len() > 3 && table.rows.iter().all(|row| row.changed);
    let wanted = changed.map(|row| if is_fresh { 0 } else { row });
    rows_ui(
        ui,
        table.rows.len(),
        wanted.filter(|_| reveal),
        |ui, index| {
            let row = &table.rows[index];
            let texts = std::array::from_fn(|at| {
                let is_type = columns[at].0 == "Type";
                let colour = if is_type { palette.green } else { palette.text };
                (row.cells.get(at).map_or("", String::as_str), colour)
            });
            table_row_ui(ui, &columns, texts, row.changed && !is_fresh);
        },
    );
}
