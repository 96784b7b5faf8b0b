//! The list of the latest revision's errors and warnings, with the excerpt of one of them.

use std::sync::Arc;

use egui::{Align, FontId, Frame, Panel, Rect, Ui, vec2};

use super::action::Action;
use super::command::Command;
use super::look::*;
use super::scene::{Scene, SourcePlace};
use super::views::{Listing, Question};
use crate::grammar::Grammar;
use crate::source::{Code, Diagnostic, Span};

#[derive(Default)]
pub(crate) struct Problems {
    pub(crate) open: bool,
    chosen: usize,
    /// The last revision had errors.
    had_errors: bool,
}

impl Problems {
    /// Opens on the first error of a new revision that has any, and closes once they are mended.
    pub(crate) fn revise(&mut self, grammar: &Grammar) {
        let has_errors = grammar.error_count() > 0;
        let had_errors = std::mem::replace(&mut self.had_errors, has_errors);
        self.open = has_errors || self.open && !had_errors && !grammar.diagnostics().is_empty();
        self.chosen = 0;
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>) {
        let problems = grammar.diagnostics();
        let frame = Frame::NONE.fill(Palette::of(ui).surface);
        if !self.open || problems.is_empty() {
            Panel::bottom("problems closed")
                .frame(frame)
                .resizable(false)
                .show(ui, |ui| self.heading_ui(ui, scene, grammar));
            return;
        }
        let panel = Panel::bottom("problems")
            .frame(frame)
            .resizable(true)
            .default_size(170.0);
        panel
            .size_range(100.0..=(ui.available_height() * 0.6).max(100.0))
            .show(ui, |ui| {
                self.heading_ui(ui, scene, grammar);
                let paper = Frame::NONE.fill(Palette::of(ui).paper);
                Panel::right("problem")
                    .frame(paper)
                    .resizable(false)
                    .exact_size(ui.available_width() * 0.5)
                    .show(ui, |ui| {
                        page_ui(ui, |ui| {
                            problem_ui(
                                ui,
                                scene,
                                grammar,
                                &problems[self.chosen.min(problems.len() - 1)],
                            )
                        });
                    });
                egui::CentralPanel::no_frame()
                    .frame(paper.inner_margin(space::SMALL))
                    .show(ui, |ui| {
                        rows_ui(ui, problems.len(), None, |ui, index| {
                            self.row_ui(ui, scene, grammar, index)
                        });
                    });
            });
    }

    fn heading_ui(&self, ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>) {
        let (palette, problems) = (Palette::of(ui), grammar.diagnostics());
        let (errors, warnings) = (
            grammar.error_count(),
            problems.len() - grammar.error_count(),
        );
        let title = format!("Problems ({})", grouped(problems.len()));
        let row = Frame::NONE
            .inner_margin(2)
            .show(ui, |ui| row_ui(ui, &title, false))
            .inner;
        ui.add_space(-ui.spacing().item_spacing.y);
        let icon = if problems.is_empty() {
            Icon::Check
        } else if self.open {
            Icon::Down
        } else {
            Icon::Right
        };
        icon.paint(
            ui.painter(),
            row.rect.left_center() + vec2(16.0, 0.0),
            13.0,
            palette.weak,
        );
        let cell = row.rect.with_min_x(row.rect.left() + 28.0);
        let title = paint_cell(
            ui,
            cell,
            Align::Min,
            &title,
            fonts::strong(13.0),
            palette.text,
        );
        let mut left = title.right() + space::LARGE;
        let summary = match problems.first() {
            None => "Pleach is watching the grammar's files, and compiles whenever you save one."
                .to_owned(),
            Some(first) if !self.open => {
                let (icon, colour) = severity(first, palette);
                icon.paint(
                    ui.painter(),
                    egui::pos2(left + 7.0, cell.center().y),
                    14.0,
                    colour,
                );
                left += 20.0;
                format!(
                    "{}   {}",
                    place_of(grammar, first)
                        .map(|place| place.with_column())
                        .unwrap_or_default(),
                    one_line(first)
                )
            }
            Some(_) => format!(
                "{}, {}",
                counted(errors, "error"),
                counted(warnings, "warning")
            ),
        };
        paint_cell(
            ui,
            cell.with_min_x(left),
            Align::Min,
            &summary,
            FontId::proportional(12.0),
            palette.weak,
        );
        if self.open {
            ui.painter().hline(
                ui.max_rect().x_range(),
                row.rect.bottom() + 1.5,
                palette.hairline(),
            );
        }
        if row.clicked() {
            scene.ask(Action::Run(Command::ToggleProblems));
        }
    }

    fn row_ui(&mut self, ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>, index: usize) {
        let (palette, problem) = (Palette::of(ui), &grammar.diagnostics()[index]);
        let place = place_of(grammar, problem);
        let (at, message) = (
            place
                .as_ref()
                .map(SourcePlace::with_column)
                .unwrap_or_default(),
            one_line(problem),
        );
        let row = row_ui(ui, &format!("{at} {message}"), index == self.chosen);
        let (icon, colour) = severity(problem, palette);
        icon.paint(
            ui.painter(),
            row.rect.left_center() + vec2(14.0, 0.0),
            14.0,
            colour,
        );
        let cell = Rect::from_x_y_ranges(
            row.rect.left() + 28.0..=row.rect.right() - space::MEDIUM,
            row.rect.y_range(),
        );
        let at = paint_cell(
            ui,
            cell.with_min_x(cell.center().x),
            Align::Max,
            &at,
            FontId::proportional(12.0),
            palette.weak,
        );
        paint_cell(
            ui,
            cell.with_max_x(at.left() - space::MEDIUM),
            Align::Min,
            &message,
            FontId::proportional(13.0),
            palette.text,
        );
        if row.clicked() {
            self.chosen = index;
        }
        match place {
            Some(place) if row.double_clicked() => scene.ask(Action::Edit(place)),
            Some(place) if row.clicked() => scene.ask(Action::ShowSource(place)),
            _ => {}
        }
    }
}

fn place_of(grammar: &Arc<Grammar>, problem: &Diagnostic) -> Option<SourcePlace> {
    problem.span.map(|span| SourcePlace {
        grammar: grammar.clone(),
        span,
    })
}

fn text(grammar: &Arc<Grammar>, problem: &Diagnostic) -> String {
    let line = |span: Option<Span>, text: &str| match span {
        Some(span) => format!(
            "{}: {text}\n",
            SourcePlace {
                grammar: grammar.clone(),
                span
            }
        ),
        None => format!("{text}\n"),
    };
    let notes = problem.notes.iter().map(|note| line(note.span, &note.text));
    std::iter::once(line(problem.span, &problem.message))
        .chain(notes)
        .collect()
}

fn one_line(problem: &Diagnostic) -> String {
    let notes = problem.notes.iter().map(|note| &note.text);
    let guesses = notes.filter(|text| text.starts_with("did you mean"));
    let line = guesses.fold(problem.message.clone(), |line, guess| {
        format!("{line}; {guess}")
    });
    line.replace('`', "").replace('\n', " ")
}

fn severity(problem: &Diagnostic, palette: Palette) -> (Icon, egui::Color32) {
    if problem.is_error() {
        (Icon::Error, palette.red)
    } else {
        (Icon::Warning, palette.amber)
    }
}

fn problem_ui(ui: &mut Ui, scene: &Scene, grammar: &Arc<Grammar>, problem: &Diagnostic) {
    let place = |span| SourcePlace {
        grammar: grammar.clone(),
        span,
    };
    scene.prose_ui(ui, &problem.message);
    if let Some(span) = problem.span {
        excerpt_ui(ui, grammar, span, severity(problem, Palette::of(ui)).1);
    }
    for note in &problem.notes {
        ui.horizontal_top(|ui| {
            if let Some(span) = note.span {
                scene.place_ui(ui, place(span));
            }
            ui.vertical(|ui| scene.prose_ui(ui, &note.text));
        });
    }
    ui.horizontal(|ui| {
        if let Some(span) = problem.span
            && ui.button("Edit this line").clicked()
        {
            scene.ask(Action::Edit(place(span)));
        }
        if problem.code == Code::Clash && ui.button("Open in Unify").clicked() {
            scene.ask(Action::AcceptRevision);
            let unsplittable = || {
                Action::Notify(
                    "This clash lies too deep in the definition to be opened as two structures."
                        .to_owned(),
                )
            };
            scene.ask(
                Question::of_problem(grammar, problem).map_or_else(unsplittable, Action::Step),
            );
        }
        ui.label(weak(problem.code.name()));
        copy_ui(ui, "problem", || text(grammar, problem));
    });
}

/// The line on which `span` starts, cut to the part around it.
fn excerpt_ui(ui: &mut Ui, grammar: &Grammar, span: Span, underline: egui::Color32) {
    const CONTEXT: usize = 200;
    let (palette, text) = (Palette::of(ui), grammar.sources().text(span.file));
    let Some((before, after)) = text.split_at_checked(span.start as usize) else {
        return;
    };
    let before = before[before.ceil_char_boundary(before.len().saturating_sub(CONTEXT))..]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim_start();
    let after = after[..after.floor_char_boundary(CONTEXT)]
        .lines()
        .next()
        .unwrap_or_default();
    let marked = before.len()..before.len() + span.range().len();
    let line = Listing::new(format!("{before}{after}").into()).line(0, marked, underline, palette);
    Frame::NONE
        .fill(palette.surface)
        .corner_radius(space::SMALL)
        .inner_margin(6)
        .show(ui, |ui| {
            ui.take_available_width();
            ui.label(line);
        });
}
