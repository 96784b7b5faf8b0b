//! One tree, set with its labels.

use super::edge_menu_ui;
use crate::explain::Labeller;
use crate::figure::{self, Area, Figure, Measure, TreeLabel, TreeNode};
use crate::gui::action::Action;
use crate::gui::canvas::{Light, Sheet};
use crate::gui::export::Drawing;
use crate::gui::parsed::{as_typed, nodes};
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::sentence::ShownTree;
use crate::gui::structure::Piece;
use crate::parse::{EdgeId, Origin, Signs, Tree};
use egui::{Key, Ui};
use std::sync::Arc;

/// A tree, set with its labels.
pub(crate) struct Picture {
    pub(super) shown: Arc<ShownTree>,
    labelled: figure::Tree,
    /// The edges that each node stands for, from the top down. A word stands for its entry.
    pub(crate) edges: Vec<Vec<EdgeId>>,
    pub(crate) figure: Figure,
    pub(crate) areas: Vec<Area>,
}

impl Picture {
    /// With categories, a chain of unary rules that keep the category is one node.
    pub(crate) fn new(shown: Arc<ShownTree>, by_rule: bool, measure: &dyn Measure) -> Self {
        let parsed = &shown.parsed;
        let (mut labeller, mut signs) = (
            Labeller::new(&parsed.grammar),
            Signs::new(&parsed.grammar, parsed.chart()),
        );
        let (mut labelled, mut edges) = (figure::Tree::default(), Vec::<Vec<_>>::new());
        let mut stack = vec![(&shown.tree, None, false)];
        while let Some((tree, mother, is_only_daughter)) = stack.pop() {
            let category = if by_rule {
                None
            } else {
                signs.of(tree).and_then(|sign| labeller.label(&sign))
            };
            let is_merged = is_only_daughter
                && category.as_ref() == labelled.nodes.last().map(|above| &above.text);
            if !is_merged {
                let (text, label) = category.map_or_else(
                    || (parsed.name(tree.edge).to_owned(), TreeLabel::Rule),
                    |text| (text, TreeLabel::Category),
                );
                labelled.nodes.push(TreeNode {
                    text,
                    label,
                    mother,
                });
                edges.push(Vec::new());
            }
            let node = edges.len() - 1;
            edges[node].push(tree.edge);
            if let Origin::Entry { tokens, .. } = &parsed.chart().edge(tree.edge).origin {
                labelled.nodes.push(TreeNode {
                    text: as_typed(
                        parsed.chart().form(tokens),
                        parsed.text(parsed.span(tree.edge)),
                    ),
                    label: TreeLabel::Word,
                    mother: Some(node),
                });
                edges.push(vec![tree.edge]);
            }
            stack.extend(
                tree.daughters
                    .iter()
                    .rev()
                    .map(|daughter| (daughter, Some(node), tree.daughters.len() == 1)),
            );
        }
        let (figure, areas) = labelled.figure(measure);
        Self {
            shown,
            labelled,
            edges,
            figure,
            areas,
        }
    }

    fn subtree(&self, edge: EdgeId) -> Option<&Tree> {
        nodes(&self.shown.tree).find(|node| node.edge == edge)
    }

    pub(super) fn select(&self, scene: &Scene, edge: EdgeId) {
        if let Some(tree) = self.subtree(edge) {
            scene.ask(Action::Select(Selection::of_tree(&self.shown.parsed, tree)));
        }
    }

    /// A node as something to point at, if it is in view.
    pub(crate) fn spot_ui(&self, ui: &Ui, sheet: &Sheet, node: usize) -> Option<egui::Response> {
        let (parsed, edges, area) = (&self.shown.parsed, &self.edges[node], self.areas[node]);
        let words = || parsed.text(parsed.span(edges[0]));
        let label = || format!("{} over {}", self.labelled.nodes[node].text, words());
        let response = sheet.spot(ui, (node, 0), area, label)?;
        if response.hovered() {
            sheet.light(area, Light::Hovered, 4.0);
        }
        Some(response.on_hover_ui(|ui| {
            edges
                .iter()
                .for_each(|&edge| drop(ui.label(parsed.name(edge))))
        }))
    }

    pub(super) fn node_ui(&self, ui: &Ui, sheet: &Sheet, scene: &Scene, node: usize) {
        let (parsed, edge, area) = (&self.shown.parsed, self.edges[node][0], self.areas[node]);
        let Some(response) = self.spot_ui(ui, sheet, node) else {
            return;
        };
        if response.clicked() {
            self.select(scene, edge);
        }
        if let Some(tree) = sheet.grabs(area).then(|| self.subtree(edge)).flatten() {
            egui::DragAndDrop::set_payload(
                ui.ctx(),
                Piece::whole(&Selection::of_tree(parsed, tree)),
            );
        }
        response.context_menu(|ui| {
            self.subtree(edge)
                .into_iter()
                .for_each(|tree| edge_menu_ui(ui, scene, parsed, tree))
        });
    }

    /// The edge that an arrow key leads to.
    pub(crate) fn walk(&self, sheet: &Sheet, from: Option<EdgeId>) -> Option<EdgeId> {
        let key = sheet.arrow()?;
        let (top, parsed) = (&self.shown.tree, &self.shown.parsed);
        let Some(here) = from.and_then(|edge| self.subtree(edge)) else {
            return Some(top.edge);
        };
        let span = parsed.span(here.edge);
        let next = match key {
            Key::ArrowUp => nodes(top).find(|node| {
                node.daughters
                    .iter()
                    .any(|daughter| daughter.edge == here.edge)
            }),
            Key::ArrowDown => here.daughters.first(),
            Key::ArrowLeft => nodes(top).find(|node| parsed.span(node.edge).end == span.start),
            _ => nodes(top).find(|node| parsed.span(node.edge).start == span.end),
        };
        next.map(|node| node.edge)
    }
}

impl Drawing for Picture {
    fn name(&self) -> String {
        self.shown
            .parsed
            .text(self.shown.parsed.span(self.shown.tree.edge))
    }

    fn figure(&self) -> Figure {
        self.figure.clone()
    }

    fn text(&self) -> String {
        self.labelled.to_text()
    }

    fn latex(&self) -> String {
        self.labelled.to_latex()
    }
}
