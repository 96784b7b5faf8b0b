//! A structure as it is set on the page.

use crate::figure::{Area, AvmFigure, Extent, Figure, Node, Part, Path, Spot};
use crate::gui::export::Drawing;
use crate::gui::structure::Structure;
use std::sync::Arc;

/// A structure, set with some of its parts folded.
pub(crate) struct Picture {
    pub(super) structure: Arc<Structure>,
    pub(super) extent: Extent,
    pub(super) set: AvmFigure,
}

impl Drawing for Picture {
    fn name(&self) -> String {
        self.structure.title().to_owned()
    }

    fn figure(&self) -> Figure {
        self.set.figure.clone()
    }

    fn text(&self) -> String {
        self.structure.avm.to_text()
    }

    fn latex(&self) -> String {
        self.structure.avm.to_latex(&self.extent)
    }
}

impl Picture {
    /// The path of the value at the top of the picture.
    pub(crate) fn top(&self) -> &Path {
        &self.extent.top
    }

    pub(super) fn node(&self, spot: &Spot) -> Node {
        self.set.place(spot.place).node
    }

    pub(super) fn locate(&self, path: &Path) -> Option<Area> {
        self.set
            .locate(&self.structure.avm, path)
            .map(|area| area.widened(3.0))
    }

    /// The innermost value at a point, with its feature.
    pub(super) fn value_at(&self, point: [f32; 2]) -> Option<&Spot> {
        let values = self
            .set
            .spots
            .iter()
            .rev()
            .filter(|spot| matches!(spot.part, Part::Whole | Part::Feature));
        values
            .into_iter()
            .find(|spot| spot.area.widened(4.0).contains(point))
    }

    pub(super) fn label(&self, spot: &Spot) -> String {
        let path = self.set.path(spot.place).join(".");
        match spot.part {
            Part::Type => self.structure.avm.type_name(self.node(spot)).to_owned(),
            Part::Tag => format!("Coreference at {path}"),
            Part::Fold => format!("Fold {path}"),
            Part::Unfold => format!("Unfold {path}"),
            Part::Feature | Part::Whole => path,
        }
    }
}
