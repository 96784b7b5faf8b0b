//! The lattice's nodes and links, drawn by egui_graphs.
//!
//! egui_graphs draws all that it is given and always asks for another frame. So it is given
//! only what is in view, at the places of our own layered layout, and only when that changes;
//! on other frames its shapes are replayed, and the window can come to rest.

use egui::{Pos2, Rect, Shape, Stroke, Ui, UiBuilder, Vec2};
use egui_graphs::{
    DisplayEdge, DisplayNode, DrawContext, EdgeProps, Graph, GraphView, Layout, LayoutState, Node,
    NodeProps,
};
use petgraph::graph::IndexType;
use petgraph::{Directed, EdgeType};
use serde::{Deserialize, Serialize};

use super::excerpt::Excerpt;
use crate::figure::LatticeFigure;
use crate::gui::canvas::Sheet;
use crate::gui::look::Palette;
use crate::gui::work::Same;

/// A node or a link, as it looks on the screen.
#[derive(Clone)]
struct Look(Shape);

impl From<NodeProps<Shape>> for Look {
    fn from(node: NodeProps<Shape>) -> Self {
        Self(node.payload)
    }
}

impl From<EdgeProps<Shape>> for Look {
    fn from(link: EdgeProps<Shape>) -> Self {
        Self(link.payload)
    }
}

type TypeNode = Node<Shape, Shape, Directed, u32, Look>;

impl DisplayNode<Shape, Shape, Directed, u32> for Look {
    fn closest_boundary_point(&self, direction: Vec2) -> Pos2 {
        self.0
            .visual_bounding_rect()
            .intersects_ray_from_center(direction)
    }

    fn shapes(&mut self, _: &DrawContext) -> Vec<Shape> {
        vec![self.0.clone()]
    }

    fn update(&mut self, node: &NodeProps<Shape>) {
        self.0.clone_from(&node.payload);
    }

    fn is_inside(&self, point: Pos2) -> bool {
        self.0.visual_bounding_rect().contains(point)
    }
}

impl DisplayEdge<Shape, Shape, Directed, u32, Look> for Look {
    fn shapes(&mut self, _: &TypeNode, _: &TypeNode, _: &DrawContext) -> Vec<Shape> {
        vec![self.0.clone()]
    }

    fn update(&mut self, link: &EdgeProps<Shape>) {
        self.0.clone_from(&link.payload);
    }

    fn is_inside(&self, _: &TypeNode, _: &TypeNode, _: Pos2) -> bool {
        false
    }
}

/// The layout that leaves nodes where they are.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Placed;

impl LayoutState for Placed {}

impl Layout<Placed> for Placed {
    fn from_state(state: Placed) -> impl Layout<Placed> {
        state
    }

    fn next<
        N: Clone,
        E: Clone,
        Ty: EdgeType,
        Ix: IndexType,
        Dn: DisplayNode<N, E, Ty, Ix>,
        De: DisplayEdge<N, E, Ty, Ix, Dn>,
    >(
        &mut self,
        _: &mut Graph<N, E, Ty, Ix, Dn, De>,
        _: &Ui,
    ) {
    }

    fn state(&self) -> Placed {
        Self
    }
}

/// All that the shapes depend on.
#[derive(PartialEq)]
struct Inputs {
    excerpt: Same<Excerpt>,
    lit_links: Vec<bool>,
    view: (Rect, Pos2, f32, f32),
    palette: Palette,
}

#[derive(Default)]
pub(super) struct GraphPainter {
    drawn: Option<(Inputs, Vec<Shape>)>,
}

impl GraphPainter {
    pub(super) fn paint(
        &mut self,
        ui: &mut Ui,
        sheet: &Sheet,
        excerpt: Same<Excerpt>,
        lit_links: Vec<bool>,
    ) {
        let view = (
            sheet.response.rect,
            sheet.origin,
            sheet.zoom,
            ui.pixels_per_point(),
        );
        let inputs = Inputs {
            excerpt,
            lit_links,
            view,
            palette: sheet.palette,
        };
        if let Some((_, shapes)) = self.drawn.as_ref().filter(|(drawn, _)| *drawn == inputs) {
            sheet.painter.extend(shapes.iter().cloned());
            return;
        }
        let mut graph = in_view(sheet, &inputs.excerpt.lattice, &inputs.lit_links);
        let layer = ui.layer_id();
        let first = ui
            .ctx()
            .graphics_mut(|layers| layers.entry(layer).next_idx().0);
        // The sheet takes the pointer, so the graph's own widget must not.
        let mut inert = ui.new_child(UiBuilder::new().max_rect(sheet.response.rect));
        inert.visuals_mut().disabled_alpha = 1.0;
        inert.disable();
        GraphView::<Placed, Placed>::new().show(&mut inert, &mut graph);
        let shapes = ui.ctx().graphics_mut(|layers| {
            layers
                .entry(layer)
                .all_entries()
                .skip(first)
                .map(|clipped| clipped.shape.clone())
                .collect()
        });
        self.drawn = Some((inputs, shapes));
    }
}

fn in_view(
    sheet: &Sheet,
    lattice: &LatticeFigure,
    lit_links: &[bool],
) -> Graph<Shape, Shape, Directed, u32, Look, Look> {
    let mut graph = Graph::new();
    let mut indices = vec![None; lattice.boxes.len()];
    let mut add = |graph: &mut Graph<_, _, _, _, _, _>, node: usize| {
        let (area, panel) = lattice.boxes[node];
        *indices[node].get_or_insert_with(|| {
            graph.add_node_with_location(sheet.panel(area, panel), sheet.point(area.middle()))
        })
    };
    for node in (0..lattice.boxes.len()).filter(|&node| sheet.shows(lattice.boxes[node].0)) {
        add(&mut graph, node);
    }
    for (link, &lit) in lattice
        .links
        .iter()
        .zip(lit_links)
        .filter(|(link, _)| sheet.shows(link.bounds))
    {
        let stroke = if lit {
            Stroke::new(1.6, sheet.palette.accent)
        } else {
            Stroke::new(1.0, sheet.palette.ink(LatticeFigure::LINK))
        };
        let (parent, child) = (add(&mut graph, link.parent), add(&mut graph, link.child));
        graph.add_edge_custom(parent, child, sheet.line(&link.points, stroke), |edge| {
            edge.set_selected(lit)
        });
    }
    graph
}
