//! The lattice's nodes on the sheet: their lights, and what the pointer and the keys do to them.

use super::excerpt::{Excerpt, PAGE};
use super::{Goal, HierarchyView};
use crate::figure::Link;
use crate::gui::canvas::{Light, Sheet};
use crate::gui::look::*;
use crate::gui::scene::Scene;
use crate::gui::selection::Selection;
use crate::gui::structure::Piece;
use crate::gui::work::Same;
use crate::hierarchy::Hierarchy;
use egui::{Key, Ui};
use std::sync::Arc;

impl HierarchyView {
    pub(super) fn paint(
        &mut self,
        ui: &mut Ui,
        sheet: &Sheet,
        hierarchy: &Hierarchy,
        excerpt: &Arc<Excerpt>,
    ) {
        let (lattice, current, glb) = (
            &excerpt.lattice,
            excerpt.find(&self.current),
            self.glb(hierarchy),
        );
        let pair: Vec<_> = self
            .request
            .pair
            .iter()
            .flatten()
            .filter_map(|name| hierarchy.find(name))
            .collect();
        let ty = |node: usize| hierarchy.find(&excerpt.types[node].name);
        let is_lit = |link: &Link| match glb
            .and_then(|glb| Some((glb, ty(link.parent)?, ty(link.child)?)))
        {
            Some((glb, parent, child)) => {
                hierarchy.subsumes(child, glb)
                    && pair.iter().any(|&above| hierarchy.subsumes(above, parent))
            }
            None => {
                pair.is_empty() && (current == Some(link.parent) || current == Some(link.child))
            }
        };
        self.graph.paint(
            ui,
            sheet,
            Same::of(excerpt),
            lattice.links.iter().map(is_lit).collect(),
        );
        let of_pair = pair.iter().map(|&ty| {
            (
                ty,
                if glb.is_some() {
                    Light::Related
                } else {
                    Light::Clash
                },
            )
        });
        let lit = of_pair
            .chain(glb.map(|glb| (glb, Light::Selected)))
            .map(|(ty, light)| (excerpt.find(hierarchy.name(ty)), light));
        for (node, light) in lit.chain(pair.is_empty().then_some((current, Light::Selected))) {
            if let Some((area, panel)) = node.map(|node| lattice.boxes[node]) {
                sheet.light(area, light, panel.radius);
            }
        }
        sheet.paint(&lattice.labels);
    }

    pub(super) fn node_ui(
        &mut self,
        ui: &Ui,
        sheet: &Sheet,
        scene: &Scene,
        excerpt: &Excerpt,
        node: usize,
    ) {
        let (shown, (area, panel)) = (&excerpt.types[node], excerpt.lattice.boxes[node]);
        let Some(response) = sheet.spot(ui, (node, 0), area, || format!("Type {}", shown.name))
        else {
            return;
        };
        if response.hovered() {
            sheet.light(area, Light::Hovered, panel.radius);
        }
        if response.double_clicked() {
            self.open_on(shown.name.clone());
        } else if response.clicked()
            && ui.input(|input| input.modifiers.shift || input.modifiers.command)
        {
            self.pair_with(scene.grammar.hierarchy(), &shown.name);
        } else if response.clicked() {
            self.step_to(scene, &shown.name);
        }
        let selection = Selection::Type(shown.name.clone());
        if sheet.grabs(area) {
            egui::DragAndDrop::set_payload(ui.ctx(), Piece::whole(&selection));
        }
        response.context_menu(|ui| {
            if shown.name != self.current
                && ui
                    .button(format!("Find the GLB with {}", self.current))
                    .clicked()
            {
                self.pair_with(scene.grammar.hierarchy(), &shown.name);
            }
            if shown.unfolded > 0 && ui.button("Hide its subtypes").clicked() {
                self.request.unfolded.insert(shown.name.clone(), 0);
            }
            scene.selection_menu_ui(ui, &selection);
        });
        let label = || match shown.hidden {
            0 => format!("Hide the subtypes of {}", shown.name),
            hidden => format!(
                "Show {} of {}",
                counted(hidden, "hidden subtype"),
                shown.name
            ),
        };
        let badge =
            excerpt.lattice.badges[node].and_then(|badge| sheet.spot(ui, (node, 1), badge, label));
        if badge.is_some_and(|badge| badge.on_hover_text(label()).clicked()) {
            self.toggle(sheet, excerpt, node);
        }
    }

    fn toggle(&mut self, sheet: &Sheet, excerpt: &Excerpt, node: usize) {
        let shown = &excerpt.types[node];
        self.request.unfolded.insert(
            shown.name.clone(),
            if shown.hidden > 0 {
                shown.unfolded + PAGE
            } else {
                0
            },
        );
        self.goal = Some(Goal::Hold(
            shown.name.clone(),
            sheet.point(excerpt.lattice.boxes[node].0.middle()),
        ));
    }

    pub(super) fn walk(&mut self, sheet: &Sheet, scene: &Scene, excerpt: &Excerpt) {
        let Some(from) = excerpt.find(&self.current) else {
            return;
        };
        let (lattice, [x, y]) = (&excerpt.lattice, excerpt.lattice.boxes[from].0.middle());
        let place = |node: usize| lattice.boxes[node].0.middle();
        let beside = |sign: f32| {
            (0..lattice.boxes.len())
                .filter(|&node| place(node)[1] == y && (place(node)[0] - x) * sign > 0.0)
                .collect()
        };
        if sheet.pressed(Key::Space) {
            return self.toggle(sheet, excerpt, from);
        }
        if sheet.pressed(Key::Enter) {
            return self.open_on(self.current.clone());
        }
        let neighbours: Vec<usize> = match sheet.arrow() {
            Some(Key::ArrowUp) => lattice
                .links
                .iter()
                .filter(|link| link.child == from)
                .map(|link| link.parent)
                .collect(),
            Some(Key::ArrowDown) => lattice
                .links
                .iter()
                .filter(|link| link.parent == from)
                .map(|link| link.child)
                .collect(),
            Some(Key::ArrowLeft) => beside(-1.0),
            Some(_) => beside(1.0),
            None => return,
        };
        if let Some(next) = neighbours
            .into_iter()
            .min_by_key(|&node| (place(node)[0] - x).abs() as u32)
        {
            self.step_to(scene, &excerpt.types[next].name);
        }
    }
}
