//! The scratch slots and the growing result at one step of a trace (Slayden 2012, §4.4.4).

use std::sync::Arc;

use super::Trace;
use super::combination::Watcher;
use crate::hierarchy::TypeId;
use crate::tfs::{
    FeatureId, Meeting, Observer, Place, Restrictor, Tfs, TypeSystem, Unification, Unifier,
};

/// The state of the unifier just after the two nodes of a step have met.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moment {
    /// A slot of any other generation counts as empty.
    pub(crate) generation: u32,
    /// A slot for each stored node, in order of place.
    pub(crate) slots: Vec<Slot>,
    /// What a copy would give now; `None` while there is a cycle.
    pub(crate) result: Option<Tfs>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) place: Place,
    /// The name of the operand, or of the type whose constraint was brought in.
    pub(crate) owner: Arc<str>,
    /// The first arc that leads to the node; a root has none.
    pub(crate) feature: Option<FeatureId>,
    pub(crate) generation: u32,
    pub(crate) forward: Option<Place>,
    /// The type that the node has by now.
    pub(crate) ty: TypeId,
    /// As in the table of the stored structure.
    pub(crate) out_mark: i32,
}

impl Trace {
    /// Keeping every state would take the square of the steps. The unifier always takes
    /// the same way, so it is run again and looked at once.
    pub(crate) fn moment(&self, step: usize, types: &TypeSystem) -> Moment {
        let operands = self.combination.operands();
        let mut camera = Camera {
            steps_to_go: step,
            names: operands.map(|(_, operand)| operand.name.clone()).collect(),
            root: Place(0),
            moment: None,
        };
        let mut unifier = Unifier::new(types);
        let mut unification = unifier.begin();
        // However the run ends, the slots show how far it came.
        let _ = self.combination.run(&mut unification, &mut camera);
        (camera.moment.take()).unwrap_or_else(|| camera.look(&mut unification))
    }
}

struct Camera {
    steps_to_go: usize,
    names: Vec<Arc<str>>,
    root: Place,
    moment: Option<Moment>,
}

impl Observer for Camera {
    const EVERY_PAIR: bool = true;
    const CARRIES_ON: bool = true;

    fn meet(&mut self, unification: &mut Unification, _: Meeting) {
        if self.steps_to_go == 0 {
            self.moment = Some(self.look(unification));
        }
        self.steps_to_go = self.steps_to_go.wrapping_sub(1);
    }
}

impl Watcher for Camera {
    fn mounted(&mut self, roots: &[Place]) {
        self.root = roots[0];
    }
}

impl Camera {
    fn look(&self, unification: &mut Unification) -> Moment {
        let types = unification.types();
        let mut slots = Vec::new();
        for (index, (root, tfs)) in unification.mounted().enumerate() {
            let constraint = || types.hierarchy().name(tfs.ty()).into();
            let owner = self.names.get(index).cloned().unwrap_or_else(constraint);
            slots.extend(tfs.rows(types).into_iter().map(|row| {
                let place = Place(root.0 + row.cell as u32);
                let view = unification.slot(place);
                Slot {
                    place,
                    owner: owner.clone(),
                    feature: row.feature,
                    generation: view.generation,
                    forward: view.forward,
                    ty: view.ty,
                    out_mark: row.out_mark,
                }
            }));
        }
        slots.sort_by_key(|slot| slot.place);
        slots.dedup_by_key(|slot| slot.place);
        Moment {
            generation: unification.generation(),
            slots,
            result: unification.copy(self.root, &Restrictor::NONE).ok(),
        }
    }
}
