//! The Table view: the selected structure as it is stored.

use std::sync::Arc;

use egui::{Align, Ui};

use super::avm::{AvmPane, Lights};
use crate::figure::{Node, Path, Table};
use crate::gui::action::Action;
use crate::gui::canvas::Light;
use crate::gui::dock::Tab;
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::structure::Structure;
use crate::gui::work::{Derived, Same};

const COLUMNS: [Column; 5] = [
    (Table::HEADINGS[0], 1.0, Align::Max),
    (Table::HEADINGS[1], 2.3, Align::Min),
    (Table::HEADINGS[2], 3.4, Align::Min),
    (Table::HEADINGS[3], 1.0, Align::Max),
    (Table::HEADINGS[4], 2.0, Align::Min),
];

/// A table, with the node of the AVM that each row's arc leads to.
struct Rows {
    table: Table,
    nodes: Vec<Option<Node>>,
}

impl Rows {
    fn new(structure: &Structure) -> Self {
        let table = Table::new(
            &structure.operand.tfs,
            structure.grammar.types(),
            &structure.strings,
        );
        let mut nodes: Vec<Option<Node>> = Vec::new();
        for row in &table.rows {
            let below = |parent: usize| structure.avm.follow((*nodes.get(parent)?)?, &row.feature);
            nodes.push(row.stored.parent.map_or(Some(Node::ROOT), below));
        }
        Self { table, nodes }
    }

    fn path(&self, row: usize) -> Path {
        let rows = std::iter::successors(Some(&self.table.rows[row]), |row| {
            Some(&self.table.rows[row.stored.parent?])
        });
        let mut path: Path = rows
            .filter(|row| row.stored.parent.is_some())
            .map(|row| row.feature.as_str().into())
            .collect();
        path.reverse();
        path
    }

    /// The row of the last arc of `path` that is stored.
    fn at(&self, structure: &Structure, path: &Path) -> usize {
        let leaves = |node: Node, feature: &str| {
            (self.table.rows.iter()).position(|row| {
                row.feature == feature
                    && row
                        .stored
                        .parent
                        .is_some_and(|parent| self.nodes[parent] == Some(node))
            })
        };
        let arcs: Vec<_> = structure.avm.along(path).into_iter().zip(path).collect();
        arcs.into_iter()
            .rev()
            .find_map(|(node, feature)| leaves(node, feature))
            .unwrap_or(0)
    }
}

#[derive(Default)]
pub(crate) struct TableView {
    rows: Derived<Same<Structure>, Rows>,
    pane: AvmPane,
    /// The picked value that the table and the AVM have scrolled to.
    followed: Option<Path>,
}

impl TableView {
    pub(crate) fn ui(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(structure) = scene.structure_or_advice(ui) else {
            return;
        };
        let Some(rows) = self
            .rows
            .get(scene.workers, Same::of(structure), |structure, _| {
                Rows::new(&structure)
            })
        else {
            return;
        };
        let copy_ui = |ui: &mut Ui, _: &mut ()| {
            if icon_button_ui(ui, Icon::Export, "Copy the table").clicked() {
                ui.ctx().copy_text(rows.table.to_text());
            }
            ui.label(weak(rows.table.size()));
        };
        bar_ui(ui, &mut (), copy_ui, |ui, _| structure.title_ui(ui));
        let newly_picked = scene
            .picked
            .filter(|&path| self.followed.as_ref() != Some(path));
        self.followed = scene.picked.cloned();
        if !scene.shows(Tab::Avm) {
            drawer_ui(ui, "AVM", ui.available_height() * 0.45, |ui| {
                self.avm_ui(ui, scene, structure, newly_picked)
            });
        }
        let [picked, hovered] =
            [scene.picked, scene.hovered].map(|path| path.map(|path| rows.at(structure, path)));
        headings_ui(ui, &COLUMNS);
        rows_ui(
            ui,
            rows.nodes.len(),
            newly_picked.and(picked),
            |ui, index| {
                let (palette, row) = (Palette::of(ui), &rows.table.rows[index]);
                let [in_mark, feature, ty, out_mark, remark] = row.cells();
                // The colour of a negative mark already says that it is shared.
                let remark = remark.rsplit("; ").next().unwrap_or_default();
                let mark = |mark: i32| {
                    if mark < 0 {
                        palette.accent
                    } else {
                        palette.weak
                    }
                };
                let texts = [
                    (&*in_mark, mark(row.stored.in_mark)),
                    (&*feature, palette.text),
                    (&*ty, palette.green),
                    (&*out_mark, mark(row.stored.out_mark)),
                    (remark, palette.weak),
                ];
                let response = table_row_ui(ui, &COLUMNS, texts, picked == Some(index));
                if index > 0 && rows.table.rows[index - 1].stored.parent != row.stored.parent {
                    ui.painter().hline(
                        response.rect.x_range(),
                        response.rect.top() + 0.5,
                        palette.hairline(),
                    );
                }
                if response.hovered() {
                    scene.ask(Action::Hover(rows.path(index)));
                } else if hovered == Some(index) {
                    ui.painter()
                        .rect_filled(response.rect, 0, palette.wash(palette.weak));
                }
                if response.clicked() {
                    scene.ask(Action::Pick(Some(rows.path(index))));
                }
                if let Some(ty) = scene.type_named(&ty).filter(|_| response.double_clicked()) {
                    scene.ask(Action::Select(ty));
                }
            },
        );
    }

    fn avm_ui(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        structure: &Arc<Structure>,
        newly_picked: Option<&Path>,
    ) {
        if let Some(path) = newly_picked {
            self.pane.reveal(structure, path);
        }
        let hovered = Vec::from_iter(scene.hovered.map(|path| (path.clone(), Light::Hovered)));
        let pointed = self.pane.ui(
            ui,
            scene,
            structure,
            &Lights {
                picked: scene.picked,
                paths: &hovered,
                different: &[],
            },
        );
        scene.share(pointed);
    }
}
