//! Laying out a structure that was built elsewhere, with no unification.

use super::Tfs;
use super::cell::Cell;
use crate::hierarchy::TypeId;

impl Tfs {
    /// The acyclic, well-formed structure with nodes `0..count`, of which 0 is the root.
    /// `node` gives a node's type and a value for each of its features, or no values
    /// if the node says no more than its type.
    pub(crate) fn assemble<'a>(count: usize, node: impl Fn(u32) -> (TypeId, &'a [u32])) -> Self {
        let mut cells = Vec::new();
        let mut placed: Vec<Option<usize>> = vec![None; count];
        let mut waiting = vec![(0, None)];
        while let Some((id, arc)) = waiting.pop() {
            let (ty, values) = node(id);
            let at = match (placed[id as usize], arc) {
                (Some(at), _) => {
                    cells[at] = Cell::shared(cells[at]);
                    at
                }
                (None, Some(arc)) if values.is_empty() => {
                    cells[arc] = Cell::leaf(ty);
                    arc
                }
                (None, _) => {
                    let at = cells.len();
                    cells.resize(at + 1 + values.len(), Cell::leaf(ty));
                    if !values.is_empty() {
                        cells[at] = Cell::header(ty);
                    }
                    let arcs = values.iter().enumerate().rev();
                    waiting.extend(arcs.map(|(position, &value)| (value, Some(at + 1 + position))));
                    at
                }
            };
            placed[id as usize] = Some(at);
            if let Some(arc) = arc.filter(|&arc| arc != at) {
                cells[arc] = Cell::link(at as i32 - arc as i32);
            }
        }
        Self::from_cells(cells)
    }

    /// The number of nodes that are stored.
    pub(crate) fn stored_nodes(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_link()).count()
    }
}
