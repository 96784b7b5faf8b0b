//! The work that one sentence's forest has done, so that none of it is done twice.
//!
//! Spans that differ only by a modifier often have the same restricted structures. Each is
//! kept once, and a task is known by its rule and the numbers of its daughters' structures.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Parser;
use super::worker::lock;
use crate::grammar::{RuleId, Signatures, SlotSet};
use crate::hierarchy::TypeId;
use crate::tfs::{Place, Suspended, Tfs, Vector};

/// The lanes whose signatures an active edge keeps.
const ACTIVE_LANES: usize = 32;

/// Tells a sign or a set of needs from the sentence's others. It depends on the schedule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Serial(u32);

/// A restricted structure, and what the quick check knows of it.
pub(super) struct Sign {
    pub(super) signatures: Signatures,
    pub(super) vector: Vector,
    pub(super) tfs: Tfs,
    pub(super) serial: Serial,
    /// The daughters of rules that the quick check allows it to be.
    pub(super) allowed: OnceLock<SlotSet>,
}

/// What a rule with some of its daughters asks of the next.
pub(super) struct Needs {
    pub(super) signatures: Signatures<ACTIVE_LANES>,
    /// The quick-check lanes in which the daughters so far have added to what the rule asks.
    pub(super) lanes: Box<[(u32, TypeId)]>,
    pub(super) serial: Serial,
    /// Their unification, with the places of the mother and the next daughter.
    /// It is kept once there is an edge to try there.
    pub(super) begun: OnceLock<(Suspended, [Place; 2])>,
}

/// What a mother is built from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Unary(RuleId, Serial),
    /// Needs, and the sign that is to meet them.
    Last(Serial, Serial),
}

/// The slot of a rule's next daughter, and the signs of those so far.
type Progress = (usize, SmallVec<[Serial; 2]>);

/// Outcomes by their inputs.
pub(super) struct Outcomes<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Outcomes<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Outcomes<K, V> {
    /// The outcome, and whether this call was the first to find it. Two threads may both
    /// do the `work`, but only one is told so, and both get the same.
    #[inline]
    pub(super) fn get(&self, key: K, work: impl FnOnce() -> V) -> (V, bool) {
        if let Some(known) = lock(&self.0).get(&key) {
            return (known.clone(), false);
        }
        let outcome = work();
        match lock(&self.0).entry(key) {
            Entry::Occupied(known) => (known.get().clone(), false),
            Entry::Vacant(room) => (room.insert(outcome).clone(), true),
        }
    }
}

#[derive(Default)]
pub(super) struct Memo {
    /// By the digest of the structure.
    signs: Outcomes<u128, Arc<Sign>>,
    pub(super) needs: Outcomes<Progress, Option<Arc<Needs>>>,
    pub(super) mothers: Outcomes<Task, Option<Arc<Sign>>>,
    serials: AtomicU32,
}

impl Memo {
    pub(super) fn serial(&self) -> Serial {
        Serial(self.serials.fetch_add(1, Ordering::Relaxed))
    }

    /// The one sign with this structure.
    pub(super) fn sign(&self, tfs: Tfs, parser: &Parser) -> Arc<Sign> {
        let digest = tfs.digest();
        let new = || {
            let vector = parser.vector(&tfs);
            Arc::new(Sign {
                signatures: Signatures::of(&vector, parser.grammar.hierarchy()),
                vector,
                tfs,
                serial: self.serial(),
                allowed: OnceLock::new(),
            })
        };
        self.signs.get(digest, new).0
    }
}
