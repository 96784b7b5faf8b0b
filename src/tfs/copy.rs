//! Writing the result of a unification out as a new array, less what a restrictor removes.

use super::cell::Cell;
use super::scratch::Mark;
use super::{Failure, FeatureId, Place, Tfs, TypeSystem, Unification, Unifier, deeper};

/// In a mark: the copy is still inside this node.
const OPEN: u32 = 1 << 31;

/// Which arcs a copy leaves out. Both tables run parallel to the table of shapes.
#[derive(Clone, Debug)]
pub(crate) struct Restrictor {
    at_root: Vec<bool>,
    below: Vec<bool>,
}

impl Restrictor {
    pub(crate) const NONE: Self = Self {
        at_root: Vec::new(),
        below: Vec::new(),
    };

    /// Removes `at_root` from the root alone, as deleted daughters are, and
    /// `everywhere` from every node, as the packing restrictor does.
    pub(crate) fn new(types: &TypeSystem, at_root: &[FeatureId], everywhere: &[FeatureId]) -> Self {
        let table = |removed: &[FeatureId]| {
            let features = types.shape_features.iter();
            features.map(|feature| removed.contains(feature)).collect()
        };
        Self {
            at_root: table(&[at_root, everywhere].concat()),
            below: table(everywhere),
        }
    }
}

impl Unifier<'_> {
    /// `tfs`, less what `restrictor` removes.
    pub(crate) fn restrict(&mut self, tfs: &Tfs, restrictor: &Restrictor) -> Tfs {
        let mut unification = self.begin();
        let root = unification.mount(tfs);
        // A stored structure has no cycle, so its copy cannot fail.
        (unification.copy(root, restrictor)).unwrap_or_else(|_| tfs.clone())
    }
}

impl Unification<'_, '_> {
    /// The structure below `root` as it stands. The slots are left as they are.
    pub(crate) fn copy(&mut self, root: Place, restrictor: &Restrictor) -> Result<Tfs, Failure> {
        self.check(root, restrictor)?;
        Ok(Tfs::from_cells(&self.unifier.out[..]))
    }

    /// Fails where [`copy`](Self::copy) would, and allocates nothing.
    pub(crate) fn check(&mut self, root: Place, restrictor: &Restrictor) -> Result<(), Failure> {
        self.unifier.next_pass();
        let (root, cell) = self.resolve(root);
        let mut out = std::mem::take(&mut self.unifier.out);
        out.clear();
        let mut copier = Copier {
            pass: self.unifier.pass,
            marks: std::mem::take(&mut self.unifier.marks),
            from: self,
            removed: &restrictor.below,
            out,
            shared_seen: 0,
        };
        let done = copier.root(root, cell, &restrictor.at_root);
        (self.unifier.out, self.unifier.marks) = (copier.out, copier.marks);
        done
    }
}

struct Copier<'c, 'a, 'g> {
    from: &'c Unification<'a, 'g>,
    removed: &'c [bool],
    out: Vec<Cell>,
    marks: Vec<Mark>,
    pass: u32,
    shared_seen: u32,
}

impl Copier<'_, '_, '_> {
    fn root(&mut self, root: Place, cell: Cell, removed: &[bool]) -> Result<(), Failure> {
        if !cell.is_header() {
            self.out.push(Cell::leaf(cell.ty()));
            return Ok(());
        }
        self.mark(root, OPEN);
        self.node(root, cell, removed, 0)
    }

    #[inline]
    fn mark(&mut self, place: Place, note: u32) {
        let pass = self.pass;
        self.marks[place.index()] = Mark { pass, note };
    }

    /// Appends a header and its arcs, and then the nodes that are first reached by them.
    #[inline(never)]
    fn node(
        &mut self,
        place: Place,
        cell: Cell,
        removed: &[bool],
        depth: u32,
    ) -> Result<(), Failure> {
        let shape = self.from.types.shape(cell.ty());
        let arcs = &self.from.stored(place)[1..=shape.arity as usize];
        let removed = removed.get(shape.range()).unwrap_or_default();
        let untouched = self.from.is_untouched(place);
        self.out.push(cell.without_flags());
        let first = self.out.len();
        self.out.extend_from_slice(arcs);
        for (position, &arc) in arcs.iter().enumerate() {
            let at = first + position;
            if removed.get(position) == Some(&true) {
                self.out[at] = Cell::CUT;
            } else if !(untouched && arc.is_private_leaf()) {
                let (value, cell) = self
                    .from
                    .resolve_cell(place.offset(1 + position as i32), arc);
                self.out[at] = self.value(value, cell, at, depth)?;
            }
        }
        Ok(())
    }

    /// Copies a value if it is new, and returns the cell for its arc, which lies at `at`.
    #[inline(always)]
    fn value(&mut self, place: Place, cell: Cell, at: usize, depth: u32) -> Result<Cell, Failure> {
        let link_to = |index: usize| Cell::link(index as i32 - at as i32);
        if cell.is_shared() {
            self.shared_seen += 1;
            let mark = self.marks[place.index()];
            if mark.pass == self.pass {
                if mark.note == OPEN {
                    return Err(Failure::Cycle);
                }
                let copy = &mut self.out[mark.note as usize];
                // A cut that has come to be shared is a value again: the top type.
                *copy = if copy.is_cut() {
                    Cell::leaf(copy.ty())
                } else {
                    *copy
                }
                .shared();
                return Ok(link_to(mark.note as usize));
            }
            self.mark(place, if cell.is_header() { OPEN } else { at as u32 });
        }
        if !cell.is_header() {
            return Ok(cell.without_flags());
        }
        let (header, shared_before) = (self.out.len(), self.shared_seen);
        deeper(depth, |depth| self.node(place, cell, self.removed, depth))?;
        // Unfilling (Callmeier 2001, §4.5): drop a node's arcs if its type says the same
        // and no arc from outside can lead in among them.
        let implied = self.shared_seen == shared_before
            && (self.from.types.constraint(cell.ty()))
                .is_some_and(|constraint| *constraint.cells == self.out[header..]);
        if cell.is_shared() {
            self.mark(place, if implied { at } else { header } as u32);
        }
        if implied {
            self.out.truncate(header);
            return Ok(Cell::leaf(cell.ty()));
        }
        Ok(link_to(header))
    }
}
