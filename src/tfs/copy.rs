//! Writing the result of a unification out as a new array, less what a restrictor removes.

use super::cell::Cell;
use super::scratch::Mark;
use super::slots::{Found, Resolved, Slots};
use super::system::Shape;
use super::{Failure, FeatureId, Place, Tfs, TypeSystem, Unification, Unifier, deeper};

/// In a mark: the copy is still inside this node.
const OPEN: u32 = 1 << 31;

/// What a copy does with an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fate {
    Keep,
    Cut,
    /// Kept, with each list below it folded.
    Fold,
}

/// What a copy leaves out. The tables run parallel to the table of shapes.
#[derive(Clone, Debug)]
pub(crate) struct Restrictor {
    at_root: Vec<Fate>,
    below: Vec<Fate>,
    /// Whether `below` does anything to the shape that starts here.
    touches: Vec<bool>,
    rest: Option<FeatureId>,
    /// A cycle in what is removed from the root fails the copy too.
    is_thorough: bool,
}

impl Restrictor {
    pub(crate) const NONE: Self = Self {
        at_root: Vec::new(),
        below: Vec::new(),
        touches: Vec::new(),
        rest: None,
        is_thorough: false,
    };

    /// Removes `at_root` from the root alone, as deleted daughters are, and
    /// `everywhere` from every node, as the packing restrictor does.
    pub(crate) fn new(types: &TypeSystem, at_root: &[FeatureId], everywhere: &[FeatureId]) -> Self {
        Self::with(types, at_root, everywhere, Fate::Cut)
    }

    /// Removes `at_root` from the root, and folds the lists below any of `folded`.
    ///
    /// A folded list keeps its type and its tail, which is all that appending to it needs.
    /// A unification that needs more ends with [`Failure::Folded`]; any other has the
    /// outcome that it would have had with the whole list.
    pub(crate) fn folding(
        types: &TypeSystem,
        at_root: &[FeatureId],
        folded: &[FeatureId],
        rest: Option<FeatureId>,
    ) -> Self {
        Self {
            rest,
            ..Self::with(types, at_root, folded, Fate::Fold)
        }
    }

    fn with(
        types: &TypeSystem,
        at_root: &[FeatureId],
        everywhere: &[FeatureId],
        fate: Fate,
    ) -> Self {
        let table = |cut: &[FeatureId]| {
            let fates = types.shape_features.iter().map(|feature| match feature {
                _ if cut.contains(feature) => Fate::Cut,
                _ if everywhere.contains(feature) => fate,
                _ => Fate::Keep,
            });
            fates.collect()
        };
        let below: Vec<Fate> = table(&[]);
        let mut touches = vec![false; below.len()];
        for shape in types.distinct_shapes() {
            touches[shape.start as usize] =
                below[shape.range()].iter().any(|&fate| fate != Fate::Keep);
        }
        Self {
            at_root: table(at_root),
            below,
            touches,
            rest: None,
            is_thorough: false,
        }
    }

    /// The same, but a copy also looks for cycles in what it removes from the root.
    pub(crate) fn thorough(mut self) -> Self {
        self.is_thorough = true;
        self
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
        let size = self.write_out(root, restrictor)?;
        Ok(Tfs::from_cells(&self.unifier.out[..size]))
    }

    /// Fails where [`copy`](Self::copy) would, and allocates nothing.
    pub(crate) fn check(&mut self, root: Place, restrictor: &Restrictor) -> Result<(), Failure> {
        self.write_out(root, restrictor).map(drop)
    }

    fn write_out(&mut self, root: Place, restrictor: &Restrictor) -> Result<usize, Failure> {
        self.unifier.next_pass();
        self.cover_with_marks();
        let root = self.slots.resolve(root);
        let mut copier = Copier {
            pass: self.unifier.pass,
            marks: std::mem::take(&mut self.unifier.marks),
            out: std::mem::take(&mut self.unifier.out),
            size: 0,
            from: &self.slots,
            types: self.types,
            restrictor,
            folding: false,
            shared_seen: 0,
        };
        let done = copier.root(root).map(|()| copier.size);
        (self.unifier.out, self.unifier.marks) = (copier.out, copier.marks);
        done
    }
}

struct Copier<'c> {
    from: &'c Slots<'c>,
    types: &'c TypeSystem,
    restrictor: &'c Restrictor,
    folding: bool,
    /// The copy is the first `size` of these.
    out: Vec<Cell>,
    size: usize,
    marks: Vec<Mark>,
    pass: u32,
    shared_seen: u32,
}

impl Copier<'_> {
    fn root(&mut self, (root, cell): Resolved) -> Result<(), Failure> {
        if !cell.is_header() {
            self.append(Cell::leaf(cell.ty()), 0);
            return Ok(());
        }
        self.mark(root, OPEN);
        self.restricted((root, cell), &self.restrictor.at_root, 0)?;
        if self.restrictor.is_thorough {
            self.find_cycle((root, cell), 0)?;
        }
        Ok(())
    }

    /// Goes through the nodes below a header, but not into shared ones that the copy has seen.
    fn find_cycle(&mut self, (node, cell): Resolved, depth: u32) -> Result<(), Failure> {
        let arity = self.types.shape(cell.ty()).arity as usize;
        let arcs = self.from.arcs(node, arity);
        for position in 0..arity {
            let is_copied = || !self.out[1 + position].is_cut();
            let (node, cell) = self.from.value(arcs.get(position));
            if !cell.is_header() || depth == 0 && is_copied() {
                continue;
            }
            let mark = self.marks[node.index()];
            if mark.pass != self.pass {
                self.mark(node, OPEN);
                deeper(depth, |depth| self.find_cycle((node, cell), depth))?;
                self.mark(node, 0);
            } else if mark.note == OPEN {
                return Err(Failure::Cycle);
            }
        }
        Ok(())
    }

    /// Appends a cell and room for its arcs, and returns where the first of them goes.
    #[inline]
    fn append(&mut self, cell: Cell, arity: usize) -> usize {
        let first = self.size + 1;
        self.size = first + arity;
        if self.size > self.out.len() {
            self.grow();
        }
        self.out[first - 1] = cell;
        first
    }

    #[cold]
    fn grow(&mut self) {
        self.out.resize(2 * self.size, Cell::CUT);
    }

    #[inline]
    fn mark(&mut self, place: Found, note: u32) {
        let pass = self.pass;
        self.marks[place.index()] = Mark { pass, note };
    }

    /// Appends a header and its arcs, and then the nodes that are first reached by them.
    #[inline(never)]
    fn node(&mut self, node: Resolved, depth: u32) -> Result<(), Failure> {
        let shape = self.types.shape(node.1.ty());
        let is_touched = self.restrictor.touches.get(shape.start as usize) == Some(&true);
        if is_touched | self.folding | (depth % 64 == 63) {
            return self.restricted(node, &self.restrictor.below, depth);
        }
        self.arcs(node, shape, |_| Fate::Keep, depth)
    }

    /// As `node`, for the few nodes that need more care.
    #[inline(never)]
    fn restricted(&mut self, node: Resolved, fates: &[Fate], depth: u32) -> Result<(), Failure> {
        if depth % 64 == 63 {
            return deeper(depth, move |depth| self.restricted(node, fates, depth));
        }
        if self.folding
            && let Some(position) = self.rest_of(node.1)
        {
            return self.fold(node, position, depth);
        }
        let shape = self.types.shape(node.1.ty());
        let fates = fates.get(shape.range()).unwrap_or_default();
        let fate = |position| fates.get(position).copied().unwrap_or(Fate::Keep);
        self.arcs(node, shape, fate, depth)
    }

    #[inline(always)]
    fn arcs(
        &mut self,
        (node, cell): Resolved,
        shape: Shape,
        fate: impl Fn(usize) -> Fate,
        depth: u32,
    ) -> Result<(), Failure> {
        let (from, arity) = (self.from, shape.arity as usize);
        let (arcs, first) = (
            from.arcs(node, arity),
            self.append(cell.without_flags(), arity),
        );
        for position in 0..arity {
            let (arc, fate, at) = (arcs.get(position), fate(position), first + position);
            let mut cell = if fate == Fate::Cut {
                Cell::CUT
            } else {
                from.current(arc)
            };
            if cell.is_private_leaf() {
            } else if fate == Fate::Fold {
                let folding = std::mem::replace(&mut self.folding, true);
                cell = self.value(from.value(arc), at, depth)?;
                self.folding = folding;
            } else {
                cell = self.value(from.value(arc), at, depth)?;
            }
            self.out[at] = cell;
        }
        Ok(())
    }

    /// The position of REST in a list that is spelt out.
    fn rest_of(&self, cell: Cell) -> Option<usize> {
        let rest = self.restrictor.rest.filter(|_| cell.is_header())?;
        self.types.position(cell.ty(), rest)
    }

    /// Appends a list as one node whose REST is the list's tail.
    fn fold(
        &mut self,
        (place, cell): Resolved,
        position: usize,
        depth: u32,
    ) -> Result<(), Failure> {
        let arity = self.types.shape(cell.ty()).arity as usize;
        let first = self.append(cell.without_flags().folded(), arity);
        self.out[first..self.size].fill(Cell::CUT);
        // Brent's way to find a loop: compare with the node at the last power of two.
        let (mut tail, mut milestone, mut length) = ((place, cell), place, 0usize);
        while let Some(rest) = self.rest_of(tail.1) {
            tail = self.from.value(self.from.arcs(tail.0, rest + 1).get(rest));
            if tail.0 == milestone {
                return Err(Failure::Cycle);
            }
            length += 1;
            if length.is_power_of_two() {
                milestone = tail.0;
            }
        }
        // The tail may be reached by way of another list too.
        let at = first + position;
        self.out[at] = self.value((tail.0, tail.1.shared()), at, depth)?;
        Ok(())
    }

    /// Copies a value if it is new, and returns the cell for its arc, which lies at `at`.
    #[inline(always)]
    fn value(&mut self, (place, cell): Resolved, at: usize, depth: u32) -> Result<Cell, Failure> {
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
        let (header, shared_before) = (self.size, self.shared_seen);
        self.node((place, cell), depth + 1)?;
        // Unfilling (Callmeier 2001, §4.5): drop a node's arcs if its type says as much
        // and no arc from outside can lead in among them.
        let says_as_much = |constraint: &Tfs| {
            let mut pairs = self.out[header..self.size].iter().zip(&*constraint.cells);
            constraint.size() == self.size - header
                && pairs.all(|(own, implied)| own == implied || own.is_cut())
        };
        let implied = self.shared_seen == shared_before
            && self.types.constraint(cell.ty()).is_some_and(says_as_much);
        if cell.is_shared() {
            self.mark(place, if implied { at } else { header } as u32);
        }
        if implied {
            self.size = header;
            return Ok(Cell::leaf(cell.ty()));
        }
        Ok(link_to(header))
    }
}
