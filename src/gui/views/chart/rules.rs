//! What each rule cost the parser on this sentence (after Callmeier 2001, Table 4.1).

use std::sync::Arc;

use egui::{Align, Ui};

use crate::grammar::RuleId;
use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::parsed::Parsed;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::work::{Derived, Same};
use crate::parse::Counts;

const COLUMNS: [Column; 7] = [
    ("Rule", 3.0, Align::Min),
    ("Tasks", 1.2, Align::Max),
    ("Filtered", 1.2, Align::Max),
    ("Executed", 1.3, Align::Max),
    ("Unified", 1.15, Align::Max),
    ("Edges", 1.1, Align::Max),
    ("In readings", 1.5, Align::Max),
];

/// A rule's cells. The first row, of the totals, has no rule.
type Row = (Option<RuleId>, [String; 7]);

#[derive(Default)]
pub(super) struct Rules {
    rows: Derived<Same<Parsed>, Vec<Row>>,
}

impl Rules {
    pub(super) fn tools_ui(&self, ui: &mut Ui, parsed: &Parsed) {
        if icon_button_ui(ui, Icon::Export, "Copy the statistics").clicked() {
            let lines = rows(parsed).into_iter().map(|(_, cells)| cells.join("\t"));
            ui.ctx().copy_text(
                lines.fold(COLUMNS.map(|column| column.0).join("\t"), |text, line| {
                    text + "\n" + &line
                }),
            );
        }
        let [words, phrases, unpacking] = parsed.parse.stats.times.map(duration);
        if ui.available_width() > 520.0 {
            ui.label(
                weak(format!(
                    "words {words}, phrases {phrases}, unpacking {unpacking}"
                ))
                .small(),
            );
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, parsed: &Arc<Parsed>) {
        let Some(rows) = self
            .rows
            .get(scene.workers, Same::of(parsed), |parsed, _| rows(&parsed))
        else {
            return;
        };
        headings_ui(ui, &COLUMNS);
        rows_ui(ui, rows.len(), None, |ui, index| {
            let (palette, (rule, cells)) = (Palette::of(ui), &rows[index]);
            let selection = rule.map(|rule| {
                Selection::of_instance(&parsed.grammar, parsed.grammar.rule(rule).instance)
            });
            let mut texts = cells.each_ref().map(|cell| {
                (
                    cell.as_str(),
                    if cell == "0" {
                        palette.weak
                    } else {
                        palette.text
                    },
                )
            });
            texts[0].1 = if rule.is_some() {
                palette.green
            } else {
                palette.text
            };
            let row = table_row_ui(
                ui,
                &COLUMNS,
                texts,
                selection.as_ref() == Some(scene.selection),
            );
            if let Some(selection) = selection.filter(|_| row.clicked()) {
                scene.ask(Action::Select(selection));
            }
        });
    }
}

/// The rules that had a task, those that built most edges first.
fn rows(parsed: &Parsed) -> Vec<Row> {
    let (grammar, stats) = (&parsed.grammar, &parsed.parse.stats);
    let mut used = vec![0; grammar.rules().len()];
    for rule in parsed
        .chart()
        .edges
        .iter()
        .zip(&parsed.used)
        .filter_map(|(edge, &is_used)| edge.rule().filter(|_| is_used))
    {
        used[rule.index()] += 1;
    }
    let cells = |name: &str, counts: &Counts, used: u64| {
        let [tasks, executed, succeeded, edges, used] = [
            counts.tasks,
            counts.executed,
            counts.succeeded,
            counts.edges,
            used,
        ]
        .map(|count| grouped(count as usize));
        [
            name.to_owned(),
            tasks,
            grouped(counts.filtered() as usize),
            executed,
            succeeded,
            edges,
            used,
        ]
    };
    let mut busy: Vec<_> = grammar
        .rule_ids()
        .zip(&stats.rules)
        .filter(|(_, counts)| counts.tasks + counts.edges > 0)
        .collect();
    busy.sort_by_key(|(_, counts)| std::cmp::Reverse((counts.edges, counts.executed)));
    let each = busy.into_iter().map(|(rule, counts)| {
        (
            Some(rule),
            cells(&grammar.rule(rule).name, counts, used[rule.index()]),
        )
    });
    std::iter::once((None, cells("All rules", &stats.total(), used.iter().sum())))
        .chain(each)
        .collect()
}
