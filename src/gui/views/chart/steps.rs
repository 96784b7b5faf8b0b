//! The steps before the chart: the tokeniser, token mapping, spelling rules and look-up.

use std::sync::Arc;

use egui::{Align, Ui};

use crate::gui::action::Action;
use crate::gui::look::*;
use crate::gui::parsed::Parsed;
use crate::gui::scene::{Scene, SourcePlace};
use crate::gui::selection::Selection;
use crate::gui::work::{Derived, Same};
use crate::parse::Origin;
use crate::source::Span;

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    Tokeniser,
    Mapping,
    Spelling,
    #[default]
    LookUp,
}

impl Phase {
    const ALL: [(Self, &str); 4] = [
        (Self::Tokeniser, "Tokeniser"),
        (Self::Mapping, "Token mapping"),
        (Self::Spelling, "Spelling"),
        (Self::LookUp, "Look-up"),
    ];

    fn columns(self) -> [Column<'static>; 3] {
        let columns = match self {
            Self::Tokeniser => [("Where", 1.2), ("Rule", 2.0), ("Result", 3.0)],
            Self::Mapping => [("From", 1.0), ("Rule", 1.6), ("To", 1.0)],
            Self::Spelling => [
                ("Token", 1.0),
                ("Stem", 1.0),
                ("Affixes, from the stem outwards", 3.0),
            ],
            Self::LookUp => [
                ("Token", 1.0),
                ("Entry or lexical rule", 2.0),
                ("Outcome", 2.4),
            ],
        };
        columns.map(|(heading, share)| (heading, share, Align::Min))
    }
}

/// What a click on a row leads to.
enum Target {
    Nothing,
    Place(Span),
    Named(Selection),
}

struct Row([String; 3], Target);

#[derive(Default)]
pub(super) struct Steps {
    phase: Phase,
    rows: Derived<(Same<Parsed>, Phase), Vec<Row>>,
}

impl Steps {
    pub(super) fn tools_ui(&mut self, ui: &mut Ui) {
        if icon_button_ui(ui, Icon::Export, "Copy these steps").clicked()
            && let Some(rows) = self.rows.last()
        {
            ui.ctx()
                .copy_text(rows.iter().map(|row| row.0.join("\t") + "\n").collect());
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, parsed: &Arc<Parsed>) {
        choice_ui(&mut footer(ui), &mut self.phase, &Phase::ALL);
        let rows = self.rows.get(
            scene.workers,
            (Same::of(parsed), self.phase),
            |(parsed, phase), _| match phase {
                Phase::Tokeniser => tokeniser(&parsed),
                Phase::Mapping => mapping(&parsed),
                Phase::Spelling => spelling(&parsed),
                Phase::LookUp => look_up(&parsed),
            },
        );
        let Some(rows) = rows else { return };
        if rows.is_empty() {
            return empty_ui(
                ui,
                "Nothing happened in this step",
                "No rule of this kind applied to the sentence. Choose another step below.",
            );
        }
        let columns = self.phase.columns();
        headings_ui(ui, &columns);
        rows_ui(ui, rows.len(), None, |ui, index| {
            let (palette, Row([first, second, third], target)) = (Palette::of(ui), &rows[index]);
            let selected = matches!(target, Target::Named(named) if named == scene.selection);
            let row = table_row_ui(
                ui,
                &columns,
                [
                    (first, palette.text),
                    (second, palette.green),
                    (third, palette.text),
                ],
                selected,
            );
            match target {
                Target::Place(span) if row.clicked() => {
                    scene.ask(Action::ShowSource(SourcePlace {
                        grammar: parsed.grammar.clone(),
                        span: *span,
                    }))
                }
                Target::Named(selection) if row.clicked() => {
                    scene.ask(Action::Select(selection.clone()))
                }
                _ => {}
            }
        });
    }
}

fn tokeniser(parsed: &Parsed) -> Vec<Row> {
    let preparation = &parsed.chart().preparation;
    let rewrites = preparation.rewrites.iter().map(|rewrite| {
        let place = SourcePlace {
            grammar: parsed.grammar.clone(),
            span: rewrite.span,
        };
        Row(
            [
                place.to_string(),
                rewrite.rule.clone(),
                rewrite.result.clone(),
            ],
            Target::Place(rewrite.span),
        )
    });
    let forms: Vec<_> = preparation
        .tokens
        .iter()
        .map(|token| token.form.as_str())
        .collect();
    let plain =
        |what: &str, text: String| Row([what.to_owned(), String::new(), text], Target::Nothing);
    std::iter::once(plain("The sentence", parsed.sentence.clone()))
        .chain(rewrites)
        .chain([plain("The tokens", forms.join("  |  "))])
        .collect()
}

fn mapping(parsed: &Parsed) -> Vec<Row> {
    let (grammar, pipeline) = (&parsed.grammar, parsed.grammar.pipeline());
    let Some((lattice, shape)) = parsed
        .chart()
        .preparation
        .token_mapping
        .as_ref()
        .zip(pipeline.token_shape.as_ref())
    else {
        return Vec::new();
    };
    let forms = |items: &[usize]| {
        let forms: Vec<_> = items
            .iter()
            .map(|&item| {
                shape
                    .token(&lattice.history[item], grammar.types(), &parsed.strings)
                    .form
            })
            .collect();
        if forms.is_empty() {
            "nothing".to_owned()
        } else {
            forms.join("  |  ")
        }
    };
    let rows = lattice.trace.iter().map(|firing| {
        let rule = pipeline.token_mapping.rule_name(firing);
        let target = grammar.find_instance(rule).map_or(Target::Nothing, |id| {
            Target::Named(Selection::of_instance(grammar, id))
        });
        let from = if firing.inputs.is_empty() {
            &firing.context
        } else {
            &firing.inputs
        };
        Row(
            [forms(from), rule.to_owned(), forms(&firing.outputs)],
            target,
        )
    });
    rows.collect()
}

fn spelling(parsed: &Parsed) -> Vec<Row> {
    let (grammar, chart) = (&parsed.grammar, parsed.chart());
    let mut rows = Vec::new();
    for (token, analyses) in chart.tokens.iter().zip(&chart.preparation.analyses) {
        if analyses.is_empty() {
            rows.push(Row(
                [
                    token.form.clone(),
                    String::new(),
                    "no stem in the lexicon".to_owned(),
                ],
                Target::Nothing,
            ));
        }
        for analysis in analyses {
            let steps: Vec<_> = analysis
                .rules
                .iter()
                .map(|(rule, form)| format!("{} gives {form}", grammar.rule(*rule).name))
                .collect();
            let target = analysis.rules.last().map_or(Target::Nothing, |&(rule, _)| {
                Target::Named(Selection::of_instance(grammar, grammar.rule(rule).instance))
            });
            rows.push(Row(
                [
                    token.form.clone(),
                    analysis.stem.clone(),
                    if steps.is_empty() {
                        "none".to_owned()
                    } else {
                        steps.join(", ")
                    },
                ],
                target,
            ));
        }
    }
    rows
}

/// Each entry that was found, and under it what the lexical rules made of it.
fn look_up(parsed: &Parsed) -> Vec<Row> {
    let chart = parsed.chart();
    let chain = |edge| {
        let mut chain: Vec<_> = std::iter::successors(Some(edge), |&edge| {
            chart.edge(edge).daughters().first().copied()
        })
        .collect();
        chain.reverse();
        (parsed.span(edge).start, chain)
    };
    let mut chains: Vec<_> = chart
        .ids()
        .filter(|&edge| chart.edge(edge).lexical)
        .map(chain)
        .collect();
    chains.sort();
    let row = |(_, chain): (usize, Vec<_>)| {
        let edge = *chain.last()?;
        let word = match &chart.edge(edge).origin {
            Origin::Entry { tokens, .. } => chart.form(tokens),
            Origin::Rule { .. } => String::new(),
        };
        let name = format!("{}{}", "    ".repeat(chain.len() - 1), parsed.name(edge));
        Some(Row(
            [word, name, parsed.fate(edge)],
            Target::Named(Selection::of_tree(parsed, &chart.tree(edge))),
        ))
    };
    chains.into_iter().filter_map(row).collect()
}
