//! A report on a suite, as figures over a list of items.

use std::time::Duration;

use egui::{Align, RichText, Ui};

use super::report::{Baseline, Report, Row, describe};
use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::profile::{Change, Judgement, Summary};

const COLUMNS: [Column; 4] = [
    ("Item", 1.0, Align::Max),
    ("Sentence", 6.0, Align::Min),
    ("Readings", 1.5, Align::Max),
    ("Result", 3.2, Align::Min),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Filter {
    #[default]
    All,
    Different,
    Failing,
}

impl Filter {
    fn rows(self, report: &Report) -> impl Iterator<Item = &Row> {
        report.rows.iter().filter(move |row| match self {
            Self::All => true,
            Self::Different => row.change.is_some(),
            Self::Failing => row.fails(),
        })
    }
}

/// Each figure's name, its value, and what it is made of.
fn figures(summary: &Summary) -> [(&'static str, String, String); 4] {
    let count = |count: u64| grouped(count as usize);
    let or_dash = |text: Option<String>| text.unwrap_or_else(|| "–".to_owned());
    let percent = |share: Option<f64>| or_dash(share.map(|share| format!("{:.1}%", 100.0 * share)));
    let of = |part, whole| format!("{} of {}", count(part), count(whole));
    [
        (
            "Coverage",
            percent(summary.coverage()),
            of(summary.covered, summary.grammatical),
        ),
        (
            "Overgeneration",
            percent(summary.overgeneration()),
            of(summary.overgenerated, summary.ungrammatical),
        ),
        (
            "Ambiguity",
            or_dash(summary.ambiguity().map(|mean| format!("{mean:.2}"))),
            counted(summary.readings as usize, "reading"),
        ),
        (
            "Time",
            duration(Duration::from_millis(summary.milliseconds)),
            counted(summary.items as usize, "item"),
        ),
    ]
}

pub(super) fn figures_ui(ui: &mut Ui, report: &Report) {
    let earlier = report.earlier.as_ref().map(figures);
    let then = match report.setup.baseline {
        Baseline::Gold(_) => "gold",
        _ => "was",
    };
    PADDED.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.columns(4, |columns| {
            for (index, (name, value, parts)) in figures(&report.summary).into_iter().enumerate() {
                let ui = &mut columns[index];
                let old = earlier.as_ref().map(|earlier| &earlier[index].1);
                let note = match old.filter(|&old| *old != value) {
                    Some(old) => format!("{parts}, {then} {old}"),
                    None => parts,
                };
                ui.vertical(|ui| {
                    line_ui(ui, strong(name).size(11.5).color(Palette::of(ui).weak));
                    line_ui(ui, strong(value).size(19.0));
                    line_ui(ui, weak(note).small());
                });
            }
        });
        if let Some(doubt) = &report.doubt {
            ui.label(RichText::new(sentence_case(doubt)).color(Palette::of(ui).amber));
        }
    });
    let (room, hairline) = (ui.available_rect_before_wrap(), Palette::of(ui).hairline());
    ui.painter()
        .hline(room.x_range(), room.top() - 0.5, hairline);
}

pub(super) fn filter_ui(ui: &mut Ui, report: &Report, filter: &mut Filter) {
    let titles = [
        (Filter::All, "All"),
        (Filter::Different, "Different"),
        (Filter::Failing, "Failing"),
    ]
    .map(|(own, name)| {
        (
            own,
            format!("{name} ({})", grouped(own.rows(report).count())),
        )
    });
    let choices = titles.each_ref().map(|(own, title)| (*own, &**title));
    choice_ui(ui, filter, &choices);
}

/// How the run compares with its baseline, in a few words.
pub(super) fn verdict_ui(ui: &mut Ui, report: &Report) {
    let palette = Palette::of(ui);
    if report.earlier.is_none() {
        return drop(line_ui(ui, weak("Save to see what an edit changes")));
    }
    let mut changed = Filter::Different.rows(report);
    let (icon, colour) = match changed.any(|row| !is_progress(row)) {
        true => (Icon::Warning, palette.amber),
        false => (Icon::Check, palette.green),
    };
    let text = report.changes().unwrap_or_else(|| "No difference".into());
    line_ui(ui, strong(text).color(colour));
    icon_ui(ui, icon, colour);
}

/// Whether it now does what the suite's author wants, and did not.
fn is_progress(row: &Row) -> bool {
    matches!(row.change, Some((Change::Gained | Change::Lost, _))) && !row.fails()
}

fn cells(row: &Row) -> [String; 4] {
    let star = if row.item.judgement == Judgement::Ungrammatical {
        "*"
    } else {
        ""
    };
    let now = (row.readings).map_or("–".to_owned(), |count| grouped(count as usize));
    let readings = match row.change {
        Some((change, before)) if change != Change::Added && Some(before) != row.readings => {
            format!("{} → {now}", grouped(before as usize))
        }
        _ => now,
    };
    let change = row.change.map(|(change, before)| match change {
        Change::Changed if Some(before) == row.readings => "changed MRS",
        _ => describe(change).1,
    });
    let failure = match row.item.judgement {
        Judgement::Ignored => Some("not counted"),
        Judgement::Ungrammatical => row.fails().then_some("overgenerates"),
        Judgement::Grammatical => (row.fails() && change.is_none()).then_some("no reading"),
    };
    let remarks = change.into_iter().chain(row.error.as_deref().or(failure));
    [
        row.item.id.to_string(),
        format!("{star}{}", row.item.input),
        readings,
        Vec::from_iter(remarks).join(": ").replace('`', ""),
    ]
}

pub(super) fn text(report: &Report, filter: Filter) -> String {
    let figures = figures(&report.summary);
    let lines = figures.map(|(name, value, parts)| format!("{name}\t{value}\t{parts}\n"));
    lines.concat() + "\n" + &table_text(&COLUMNS, filter.rows(report).map(cells))
}

/// With `rewinds`, the list goes back to its top, where the differences are.
pub(super) fn items_ui(ui: &mut Ui, scene: &Scene, report: &Report, filter: Filter, rewinds: bool) {
    let (rows, palette) = (Vec::from_iter(filter.rows(report)), Palette::of(ui));
    match filter {
        _ if !rows.is_empty() => {}
        Filter::Failing => {
            let advice = "Every grammatical item parses, and no ungrammatical one does.";
            return empty_ui(ui, "No item fails", advice);
        }
        _ => {
            let advice = "The items that a save gains, loses or changes are listed here.";
            return empty_ui(ui, "No item differs", advice);
        }
    }
    let hint = "Click an item to see its chart, or why it has no reading.";
    line_ui(&mut footer(ui), weak(hint));
    headings_ui(ui, &COLUMNS);
    rows_ui(ui, rows.len(), rewinds.then_some(0), |ui, index| {
        let row = rows[index];
        let colour = match row.fails() || row.change.is_some() {
            true if is_progress(row) => palette.green,
            true => palette.amber,
            false => palette.weak,
        };
        let [id, sentence, readings, result] = &cells(row);
        let texts = [
            (&**id, palette.weak),
            (&**sentence, palette.text),
            (&**readings, palette.text),
            (&**result, colour),
        ];
        let is_current = (scene.parsed).is_some_and(|own| own.sentence == row.item.input.trim());
        if table_row_ui(ui, &COLUMNS, texts, is_current).clicked() {
            scene.ask(Action::Parse(row.item.input.clone()));
        }
    });
}
