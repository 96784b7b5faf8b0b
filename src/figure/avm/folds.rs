//! Which part of an AVM is drawn, and what in it is folded.
//!
//! The user's choices are kept by path, so they outlive the structure. They are laid over a
//! start that does not depend on them, so a click changes nothing but the part that was clicked.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layout::{AvmFigure, BRACKET, Part};
use super::map::{NodeName, Path, Routes};
use super::{Avm, Node};
use crate::figure::Measure;

/// An overview opens the parts nearest to the root until they hold about this many features.
const OVERVIEW: usize = 200;
/// A close-up shows all of a structure with so few nodes, if it fits.
const SMALL: usize = 60;
/// Unfolding a part opens so many levels in it.
const LEVELS_UNFOLDED: usize = 3;
/// The most rounds of folding what sticks out of the view.
const ROUNDS: usize = 16;
/// An ellipsis and the brackets of lists may follow a name. In widths of a bracket.
const ROOM_AFTER_A_NAME: usize = 5;
/// A close-up starts no more than this many features above its value.
const WIDEST_CLOSE_UP: usize = 12;

/// How an AVM looks before the user has touched it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Start {
    /// As much as fits in the width, less what says nothing beyond its type.
    #[default]
    Overview,
    Unfolded,
    Folded,
    /// The value at this path, with as much around it as fits in the width.
    CloseUp(Path),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Folds {
    start: Start,
    chosen: FxHashMap<NodeName, bool>,
}

/// What is drawn of an AVM. The default is all of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    /// The path of the value at the top, which is never folded.
    pub(crate) top: Path,
    folded: Vec<bool>,
}

impl Extent {
    pub(super) fn is_folded(&self, node: Node) -> bool {
        self.folded.get(node.0) == Some(&true)
    }
}

impl Folds {
    pub(crate) fn new(start: Start) -> Self {
        Self {
            start,
            ..Self::default()
        }
    }

    pub(crate) fn fold(&mut self, routes: &Routes, node: Node) {
        self.chosen.insert(routes.name(node), true);
    }

    /// Opens a node, and a few levels of what says something in it.
    pub(crate) fn unfold(&mut self, avm: &Avm, routes: &Routes, node: Node) {
        self.chosen.insert(routes.name(node), false);
        let mut level = vec![node];
        for _ in 1..LEVELS_UNFOLDED {
            let values = level
                .iter()
                .flat_map(|&node| avm.arcs(node))
                .map(|(_, value)| *value);
            level = values
                .filter(|&value| !avm.nodes[value.0].is_implied && routes.is_below(value, &level))
                .collect();
            level
                .iter()
                .for_each(|&node| _ = self.chosen.entry(routes.name(node)).or_insert(false));
        }
    }

    /// Opens whatever hides the value at `path`.
    pub(crate) fn reveal(&mut self, avm: &Avm, routes: &Routes, path: &[Arc<str>]) {
        self.chosen.extend(
            avm.along(path)
                .into_iter()
                .take(path.len())
                .map(|node| (routes.name(node), false)),
        );
    }

    pub(crate) fn extent(
        &self,
        avm: &Avm,
        routes: &Routes,
        width: f32,
        measure: &dyn Measure,
    ) -> Extent {
        let mut extent = match &self.start {
            Start::Overview => avm.overview(routes, width, measure),
            Start::Unfolded => Extent::default(),
            Start::Folded => avm.folded(),
            Start::CloseUp(path) => avm.close_up(path, width, measure),
        };
        extent.folded.resize(avm.size(), false);
        for (node, folded) in extent.folded.iter_mut().enumerate() {
            *folded = self
                .chosen
                .get(&routes.name(Node(node)))
                .copied()
                .unwrap_or(*folded);
        }
        extent
    }
}

impl Avm {
    /// Lists stay open: with their items folded they take little room, and show their length.
    fn folded(&self) -> Extent {
        Extent {
            top: Path::new(),
            folded: (0..self.size())
                .map(|node| !self.is_list(Node(node)))
                .collect(),
        }
    }

    fn is_list(&self, node: Node) -> bool {
        self.cons(node).is_some()
            || self
                .pair(node, &self.lists.list, &self.lists.last)
                .is_some()
    }

    fn overview(&self, routes: &Routes, width: f32, measure: &dyn Measure) -> Extent {
        let (mut extent, mut features) = (self.folded(), 0);
        for &node in routes.nearest_first() {
            if extent.folded[node.0] && !self.nodes[node.0].is_implied && features < OVERVIEW {
                extent.folded[node.0] = false;
                features += self.arcs(node).len();
            }
        }
        for _ in 0..ROUNDS {
            let wide = too_wide(&self.figure(&extent, measure), width);
            if wide.is_empty() {
                break;
            }
            wide.into_iter()
                .for_each(|node| extent.folded[node.0] = true);
        }
        extent
    }

    fn close_up(&self, path: &[Arc<str>], width: f32, measure: &dyn Measure) -> Extent {
        let fits = |extent: &Extent| self.figure(extent, measure).figure.width <= width;
        if self.size() <= SMALL && fits(&Extent::default()) {
            return Extent::default();
        }
        let (mut extent, way) = (self.folded(), self.along(path));
        extent
            .folded
            .iter_mut()
            .enumerate()
            .for_each(|(node, folded)| *folded |= self.cons(Node(node)).is_none());
        way.iter()
            .take(path.len())
            .for_each(|node| extent.folded[node.0] = false);
        let deepest = (way.len() - 1).min(path.len().saturating_sub(1));
        for depth in deepest.saturating_sub(WIDEST_CLOSE_UP)..=deepest {
            extent.top = path[..depth].to_vec();
            if fits(&extent) {
                break;
            }
        }
        extent
    }
}

/// The open matrices, other than the top one, of which more than a few names reach beyond `width`.
fn too_wide(set: &AvmFigure, width: f32) -> Vec<Node> {
    // For each open matrix, how many of its own names there are and how many stick out.
    let mut counts = vec![None; set.places.len()];
    set.spots
        .iter()
        .filter(|spot| spot.part == Part::Fold)
        .for_each(|spot| counts[spot.place.0] = Some((0, 0)));
    for spot in set.spots.iter().filter(|spot| spot.part == Part::Type) {
        let around = std::iter::successors(Some(spot.place), |&place| {
            Some(set.place(place).from.as_ref()?.0)
        });
        let matrices: Vec<_> = around.filter(|place| counts[place.0].is_some()).collect();
        let right = spot.area.right() + (matrices.len() + ROOM_AFTER_A_NAME) as f32 * BRACKET;
        if let Some((names, outside)) = matrices
            .first()
            .and_then(|innermost| counts[innermost.0].as_mut())
        {
            (*names, *outside) = (*names + 1, *outside + usize::from(right > width));
        }
    }
    let matrices = set.places.iter().zip(counts).skip(1);
    matrices
        .filter(|(_, count)| count.is_some_and(|(names, outside)| outside * 5 > names))
        .map(|(place, _)| place.node)
        .collect()
}
