//! Subsumption, in both directions at once (Oepen and Carroll 2000).

use super::scratch::Mark;
use super::slots::Resolved;
use super::{Place, Tfs, Unification, Unifier, deeper};

/// Which of two structures is at least as general as the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Subsumption {
    /// The first subsumes the second.
    pub(crate) forward: bool,
    /// The second subsumes the first.
    pub(crate) backward: bool,
}

impl Subsumption {
    pub(crate) const BOTH: Self = Self {
        forward: true,
        backward: true,
    };

    #[inline]
    pub(crate) fn either(self) -> bool {
        self.forward || self.backward
    }
}

impl Unifier<'_> {
    pub(crate) fn subsumes(&mut self, general: &Tfs, specific: &Tfs) -> bool {
        let forward_only = Subsumption {
            forward: true,
            backward: false,
        };
        self.subsumption(general, specific, forward_only).forward
    }

    /// Those of the `wanted` directions that hold.
    pub(crate) fn subsumption(&mut self, a: &Tfs, b: &Tfs, wanted: Subsumption) -> Subsumption {
        self.next_pass();
        let mut unification = self.begin();
        let (a, b) = (unification.mount(a), unification.mount(b));
        unification.cover_with_marks();
        let mut holds = wanted;
        unification.compare(
            unification.slots.resolve(a),
            unification.slots.resolve(b),
            &mut holds,
            0,
        );
        holds
    }
}

impl Unification<'_, '_> {
    /// Clears the directions that fail at or below this pair of nodes.
    #[inline(always)]
    fn compare(&mut self, a: Resolved, b: Resolved, holds: &mut Subsumption, depth: u32) {
        let (a_type, b_type) = (a.1.ty(), b.1.ty());
        if a_type != b_type {
            let glb = self.unifier.glb(a_type, b_type);
            holds.forward &= glb == Ok(b_type);
            holds.backward &= glb == Ok(a_type);
        }
        // A node that says only what its type says subsumes any node of that type or
        // below, so arcs matter only where the more general side spells them out.
        let has_arcs = holds.forward && a.1.is_header() || holds.backward && b.1.is_header();
        let (mut new_for_a, mut new_for_b) = (true, true);
        if a.1.is_shared() | b.1.is_shared() {
            let (a_name, b_name) = (self.name_of(a), self.name_of(b));
            if a.1.is_shared() {
                (holds.forward, new_for_a) = self.pair(a_name, b_name, holds.forward);
            }
            if b.1.is_shared() {
                (holds.backward, new_for_b) = self.pair(b_name, a_name, holds.backward);
            }
        }
        if !has_arcs || !(holds.forward && new_for_a || holds.backward && new_for_b) {
            return;
        }
        let (Some(a), Some(b)) = (self.with_arcs(a), self.with_arcs(b)) else {
            (holds.forward, holds.backward) = (false, false);
            return;
        };
        deeper(depth, |depth| self.compare_arcs(a, b, holds, depth));
    }

    #[inline(never)]
    fn compare_arcs(&mut self, a: Resolved, b: Resolved, holds: &mut Subsumption, depth: u32) {
        let features = [
            self.types.appropriate(a.1.ty()),
            self.types.appropriate(b.1.ty()),
        ];
        let arcs = [
            self.slots.arcs(a.0, features[0].len()),
            self.slots.arcs(b.0, features[1].len()),
        ];
        let (mut i, mut j) = (0, 0);
        while i < features[0].len() && j < features[1].len() && holds.either() {
            let order = features[0][i].cmp(&features[1][j]);
            let (a_arc, b_arc) = (arcs[0].get(i), arcs[1].get(j));
            if order.is_eq()
                && !(a_arc.stored() == b_arc.stored() && a_arc.stored().is_private_leaf())
            {
                let (a_value, b_value) = (self.slots.value(a_arc), self.slots.value(b_arc));
                self.compare(a_value, b_value, holds, depth);
            }
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
    }

    /// Spells a node out. Its constraint's root is marked with the place that it stands for.
    #[inline(always)]
    fn with_arcs(&mut self, (place, cell): Resolved) -> Option<Resolved> {
        if cell.is_header() {
            return Some((place, cell));
        }
        let spelt = self.spell_out((place, cell)).ok()?;
        self.cover_with_marks();
        self.note(spelt.0.place(), place.place());
        Some(spelt)
    }

    /// The place that identifies a node, whether or not it has been spelt out meanwhile.
    #[inline]
    fn name_of(&self, (node, cell): Resolved) -> Place {
        let is_written = || self.slots.peek(node.place()).0 == self.slots.generation();
        if cell.is_header() && is_written() {
            Place(self.unifier.marks[node.index()].note)
        } else {
            node.place()
        }
    }

    /// A shared node of the general side must always meet the same node of the other.
    /// Returns whether that still holds, and whether this is their first meeting.
    #[inline]
    fn pair(&mut self, general: Place, specific: Place, holds: bool) -> (bool, bool) {
        let mark = self.unifier.marks[general.index()];
        if mark.pass == self.unifier.pass {
            return (holds && mark.note == specific.0, false);
        }
        self.note(general, specific);
        (holds, true)
    }

    fn note(&mut self, at: Place, other: Place) {
        let (pass, note) = (self.unifier.pass, other.0);
        self.unifier.marks[at.index()] = Mark { pass, note };
    }
}
