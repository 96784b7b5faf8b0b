//! The edges of the chart in their view: filtering, selecting and asking about them.

use std::ops::Range;
use std::sync::Arc;

use egui::{Align2, Rect, Ui, vec2};

use super::bars::{Filter, Picture, Scope};
use super::edge_menu_ui;
use crate::figure::{Area, BarKind};
use crate::gui::action::Action;
use crate::gui::canvas::{Canvas, Fit, Light, Move, Paper, Sheet};
use crate::gui::export::export_ui;
use crate::gui::look::{fonts::Metrics, *};
use crate::gui::parsed::{Parsed, toggle_token};
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::sentence::ShownTree;
use crate::gui::structure::Piece;
use crate::gui::views::Doubt;
use crate::gui::work::{Derived, Same};

/// The figure is laid out again when the view's width changes by this much.
const WIDTH_STEP: f32 = 8.0;

/// All that the picture depends on. The width is in steps.
type Setting = (Same<Parsed>, Filter, Option<Same<ShownTree>>, u32);

pub(super) struct Edges {
    filter: Filter,
    canvas: Canvas,
    picture: Derived<Setting, Picture>,
    /// The picture that the view has scrolled in, and the selected bar that it went to.
    followed: Option<(Same<Picture>, Option<usize>)>,
}

impl Default for Edges {
    fn default() -> Self {
        Self {
            filter: Filter::default(),
            canvas: Canvas::new(Align2::CENTER_BOTTOM, Some(0.8)).fitting(Fit::WholeOrWidth),
            picture: Derived::default(),
            followed: None,
        }
    }
}

impl Edges {
    pub(super) fn clear_filters(&mut self) {
        self.filter = Filter {
            scope: Some(Scope::All),
            ..Filter::default()
        };
    }

    pub(super) fn tools_ui(&mut self, ui: &mut Ui, scene: &Scene, parsed: &Parsed) {
        if let Some(picture) = self.picture.last() {
            export_ui(ui, scene, "chart", picture);
        }
        field_ui(
            ui,
            &mut self.filter.rule,
            "Filter by rule",
            (ui.available_width() - 350.0).clamp(60.0, 150.0),
        );
        if parsed.readings > 0 {
            let chosen = self.filter.scope(parsed);
            combo_ui(ui, "Edges to show", chosen.title(), 126.0, |ui| {
                for scope in Scope::ALL {
                    if ui
                        .selectable_label(scope == chosen, scope.title())
                        .clicked()
                    {
                        self.filter.scope = Some(scope);
                    }
                }
            });
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, scene: &Scene, parsed: &Arc<Parsed>) {
        if self
            .picture
            .last()
            .is_some_and(|last| last.parsed.sentence != parsed.sentence)
        {
            self.filter.span = None;
        }
        let (metrics, width) = (
            Metrics(ui.ctx().clone()),
            (Canvas::room(ui) / WIDTH_STEP) as u32,
        );
        let tree = scene
            .tree
            .filter(|_| self.filter.scope(parsed) == Scope::Tree);
        let current = self.picture.get(
            scene.workers,
            (
                Same::of(parsed),
                self.filter.clone(),
                tree.map(Same::of),
                width,
            ),
            move |(Same(parsed), filter, shown, width), _| {
                let tree = shown.as_ref().map(|shown| &shown.tree);
                Picture::new(parsed, &filter, tree, width as f32 * WIDTH_STEP, &metrics)
            },
        );
        let Some(picture) = current.or_else(|| self.picture.last()) else {
            return;
        };
        self.footer_ui(&mut footer(ui), scene, &picture);
        if picture.parsed.words.is_empty() {
            return empty_ui(
                ui,
                "No tokens",
                "Words shows what the tokeniser made of the sentence.",
            );
        }
        let selected = scene
            .edge_in(&picture.parsed)
            .and_then(|tree| picture.edges.binary_search(&tree.edge).ok());
        self.follow(&picture, selected);
        self.canvas
            .show(ui, "Parse chart", &picture.set.figure, |ui, sheet| {
                sheet.paint(&picture.set.figure);
                for bar in
                    (0..picture.edges.len()).filter(|&bar| sheet.shows(picture.set.bars[bar]))
                {
                    bar_of_edge_ui(ui, sheet, scene, &picture, bar, &mut self.filter);
                }
                tokens_ui(ui, sheet, &picture, &mut self.filter.span);
                if let Some(bar) = picture.walk(sheet, selected) {
                    scene.ask(Action::Select(picture.selection(scene, picture.edges[bar])));
                }
                sheet.offer(scene, picture.clone());
            });
    }

    /// Scrolls to a newly selected edge, and in a new picture with none, to the words.
    fn follow(&mut self, picture: &Arc<Picture>, selected: Option<usize>) {
        let before = self.followed.replace((Same::of(picture), selected));
        let is_new = before
            .as_ref()
            .is_none_or(|(known, _)| *known != Same::of(picture));
        match selected.map(|bar| picture.set.bars[bar]) {
            Some(bar) if before != self.followed => self.canvas.go(Move::Reveal(Area {
                height: 2.0 * bar.height,
                ..bar
            })),
            None if is_new => self.canvas.go(Move::Reveal(
                picture.set.tokens.first().copied().unwrap_or_default(),
            )),
            _ => {}
        }
    }

    fn footer_ui(&mut self, ui: &mut Ui, scene: &Scene, picture: &Picture) {
        let (parsed, all) = (&picture.parsed, picture.parsed.chart().edges.len());
        let shown = if picture.edges.len() < all {
            format!("{} of ", grouped(picture.edges.len()))
        } else {
            String::new()
        };
        ui.label(weak(format!(
            "{shown}{} in {}",
            counted(all, "edge"),
            duration(parsed.parse.stats.times.iter().sum())
        )));
        let Some(span) = self.filter.span.clone() else {
            return legend_ui(ui);
        };
        ui.label(format!("Within {}–{}", span.start, span.end));
        if ui.link("Show all spans").clicked() {
            self.filter.span = None;
        }
        if ui.link("Why is there no edge over this span?").clicked() {
            scene.ask(Action::Doubt(Doubt::of_span(span)));
        }
    }
}

fn legend_ui(ui: &mut Ui) {
    let kinds = [
        (BarKind::Root, "root"),
        (BarKind::Packed, "packed"),
        (BarKind::Phrasal, "phrasal"),
        (BarKind::Lexical, "lexical"),
    ];
    if ui.available_width() < 310.0 {
        return;
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = space::SMALL;
        for (kind, name) in kinds {
            ui.label(weak(name));
            let (_, rect) = ui.allocate_space(vec2(18.0, 10.0));
            let paper = Paper::new(ui.painter().clone(), Palette::of(ui), rect.min, 1.0);
            ui.painter().add(paper.panel(
                Area::new(0.0, 0.0, rect.width(), rect.height()),
                kind.panel(),
            ));
            ui.add_space(space::MEDIUM);
        }
    });
}

/// Names a long bar in the part that is in view, if its own label is scrolled out of sight.
fn repeat_name(sheet: &Sheet, bar: Area, name: &str, kind: BarKind) {
    let (whole, view) = (sheet.rect(bar), sheet.response.rect);
    if view.x_range().contains(whole.center().x) || !sheet.is_legible() {
        return;
    }
    let (face, ink) = kind.label();
    let (font, colour) = (fonts::of_face(face, sheet.zoom), sheet.palette.ink(ink));
    let label = sheet.painter.layout_no_wrap(name.to_owned(), font, colour);
    let (own, seen) = (
        Rect::from_center_size(whole.center(), label.size()),
        whole.intersect(view),
    );
    if !own.intersects(view) && seen.width() > own.width() + space::LARGE {
        let corner = egui::pos2(seen.center().x - own.width() / 2.0, own.top());
        sheet.painter.galley(corner, label, colour);
    }
}

fn bar_of_edge_ui(
    ui: &Ui,
    sheet: &Sheet,
    scene: &Scene,
    picture: &Picture,
    bar: usize,
    filter: &mut Filter,
) {
    let (parsed, edge, area) = (&picture.parsed, picture.edges[bar], picture.set.bars[bar]);
    let (selected, radius) = (scene.edge_in(parsed), picture.kinds[bar].panel().radius);
    match selected {
        Some(tree) if tree.edge == edge => sheet.light(area, Light::Selected, radius),
        Some(tree) if tree.daughters.iter().any(|daughter| daughter.edge == edge) => {
            sheet.light(area, Light::Related, radius)
        }
        Some(tree) if parsed.is_daughter(tree.edge, edge) => {
            sheet.light(area, Light::Dependent, radius)
        }
        None if matches!(scene.selection, Selection::Instance(_, name) if **name == *parsed.name(edge)) => {
            sheet.light(area, Light::Related, radius)
        }
        _ => {}
    }
    repeat_name(sheet, area, parsed.name(edge), picture.kinds[bar]);
    let Some(response) = sheet.spot(ui, (bar, 0), area, || {
        format!("Edge {}", parsed.title(edge))
    }) else {
        return;
    };
    if response.hovered() {
        sheet.light(area, Light::Hovered, radius);
    }
    let partner = selected
        .map(|tree| tree.edge)
        .filter(|&other| other != edge);
    let doubt = |other| Action::Doubt(Doubt::of_edges(parsed, &[other, edge]));
    if response.clicked() {
        let paired = partner.filter(|_| ui.input(|input| input.modifiers.shift));
        scene.ask(paired.map_or_else(|| Action::Select(picture.selection(scene, edge)), doubt));
    }
    if sheet.grabs(area) {
        egui::DragAndDrop::set_payload(ui.ctx(), Piece::whole(&picture.selection(scene, edge)));
    }
    response.context_menu(|ui| {
        if let Some(other) = partner
            && ui
                .button(format!(
                    "Why no edge from this and {}?",
                    parsed.title(other)
                ))
                .clicked()
        {
            scene.ask(doubt(other));
        }
        if ui
            .button("Why does no root or unary rule take this?")
            .clicked()
        {
            scene.ask(Action::Doubt(Doubt::of_edges(parsed, &[edge])));
        }
        if ui.button("Show only this span").clicked() {
            filter.span = Some(parsed.span(edge));
        }
        edge_menu_ui(
            ui,
            scene,
            parsed,
            &parsed.tree_of(edge, scene.tree_in(parsed)),
        );
    });
    response.on_hover_ui_at_pointer(|ui| {
        ui.label(strong(parsed.title(edge)));
        ui.label(format!(
            "“{}”, {}",
            parsed.text(parsed.span(edge)),
            parsed.fate(edge)
        ));
    });
}

/// The tokens stay at the foot of the view however far the edges are scrolled. Clicks mark a span.
fn tokens_ui(ui: &Ui, sheet: &Sheet, picture: &Picture, span: &mut Option<Range<usize>>) {
    let (set, view) = (&picture.set, sheet.response.rect);
    let foot = sheet.shifted(vec2(
        0.0,
        (view.bottom() - space::SMALL - sheet.point([0.0, set.figure.height]).y).min(0.0),
    ));
    let strip = Rect::from_x_y_ranges(
        view.x_range(),
        foot.point([0.0, set.floor]).y..=view.bottom(),
    );
    foot.painter.rect_filled(strip, 0, foot.palette.paper);
    for (token, &area) in set.tokens.iter().enumerate() {
        if span.as_ref().is_some_and(|span| span.contains(&token)) {
            foot.light(area, Light::Related, 4.0);
        }
        let Some(response) = foot.spot(ui, (token, 1), area, || {
            format!("Token {}", picture.parsed.words[token])
        }) else {
            continue;
        };
        if response
            .on_hover_text("Click to see only its edges, and another token to widen the span")
            .clicked()
        {
            toggle_token(span, token);
        }
    }
    foot.paint(&set.axis);
}
