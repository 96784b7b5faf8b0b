//! Packing the edges of one cell under subsumption (Oepen and Carroll 2000).
//!
//! A node is a structure with the derivations that it subsumes. A unary rule may lead from
//! a node back to itself; unpacking finds out how often that really succeeds.

use std::sync::Arc;

use smallvec::smallvec;

use super::Parser;
use super::cell::{Filled, LOCAL};
use super::chart::{Daughters, EdgeId};
use super::forest::{Cell, Passive};
use super::memo::Sign;
use super::worker::Worker;
use crate::grammar::{RuleId, Signatures, SlotSet};
use crate::tfs::{Subsumption, Tfs};

const FIRST_LANES: usize = 16;

pub(super) enum Derivation {
    /// A lexical edge, and its rule.
    Word(EdgeId, Option<RuleId>),
    Phrase(RuleId, Daughters),
    /// From another node of the cell.
    Unary(RuleId, usize),
}

impl Derivation {
    fn rule(&self) -> Option<RuleId> {
        match *self {
            Self::Word(_, rule) => rule,
            Self::Phrase(rule, _) | Self::Unary(rule, _) => Some(rule),
        }
    }
}

struct Node {
    sign: Arc<Sign>,
    slots: SlotSet,
    derivations: Vec<Derivation>,
    /// The rule that built the structure, and the node that it did so from.
    rule: Option<RuleId>,
    below: Option<usize>,
    depth: usize,
    /// Words and phrases are not packed together, since different rules apply to them.
    is_phrase: bool,
    /// A later node subsumes this one, and has taken over its derivations.
    superseded: bool,
}

#[derive(Default)]
pub(super) struct Nodes {
    all: Vec<Node>,
    /// The nodes that are not superseded, each with the lanes that tell most of them apart.
    current: Vec<(Signatures<FIRST_LANES>, usize)>,
    agenda: Vec<usize>,
}

impl Nodes {
    /// Packs a new edge or makes it a node. Returns the bytes that this takes.
    pub(super) fn add(
        &mut self,
        parser: &Parser,
        worker: &mut Worker,
        sign: Arc<Sign>,
        derivation: Derivation,
    ) -> usize {
        let is_phrase = !matches!(derivation, Derivation::Word(..));
        let mut subsumed = Vec::new();
        let first = sign.signatures.first();
        for &(ref old_first, at) in self.current.iter().filter(|_| parser.options.packing) {
            if old_first.may_subsume(&first) == (false, false) {
                continue;
            }
            let old = &mut self.all[at];
            let (forward, backward) = old.sign.signatures.may_subsume(&sign.signatures);
            if !forward && !backward || old.is_phrase != is_phrase {
                continue;
            }
            let holds = match Arc::ptr_eq(&old.sign, &sign) {
                true => Subsumption::BOTH,
                false => worker.unifier.subsumption(
                    &old.sign.tfs,
                    &sign.tfs,
                    Subsumption { forward, backward },
                ),
            };
            if holds.forward {
                old.derivations.push(derivation);
                return size_of::<super::Edge>();
            } else if holds.backward {
                subsumed.push(at);
            }
        }
        let below = match derivation {
            Derivation::Unary(_, below) => Some(below),
            _ => None,
        };
        let mut node = Node {
            sign,
            slots: SlotSet::default(),
            rule: derivation.rule(),
            below,
            depth: below.map_or(0, |below| self.all[below].depth + 1),
            derivations: vec![derivation],
            is_phrase,
            superseded: false,
        };
        for &at in &subsumed {
            self.all[at].superseded = true;
            node.derivations.append(&mut self.all[at].derivations);
        }
        if !subsumed.is_empty() {
            self.current.retain(|(_, at)| !subsumed.contains(at));
        }
        self.current.push((first, self.all.len()));
        self.agenda.push(self.all.len());
        let bytes = node.sign.tfs.bytes()
            + size_of::<Passive>()
            + size_of::<Sign>()
            + size_of::<super::Edge>();
        self.all.push(node);
        bytes
    }

    pub(super) fn next_on_agenda(&mut self) -> Option<usize> {
        std::iter::from_fn(|| self.agenda.pop()).find(|&node| !self.all[node].superseded)
    }

    pub(super) fn is_superseded(&self, node: usize) -> bool {
        self.all[node].superseded
    }

    pub(super) fn is_phrase(&self, node: usize) -> bool {
        self.all[node].is_phrase
    }

    pub(super) fn depth(&self, node: usize) -> usize {
        self.all[node].depth
    }

    /// The rules from a node downwards, as far as the cell goes.
    pub(super) fn stack(&self, node: usize) -> impl Iterator<Item = RuleId> {
        std::iter::successors(Some(node), |&node| self.all[node].below)
            .filter_map(|node| self.all[node].rule)
    }

    /// Readies a node for use as a daughter.
    pub(super) fn open(
        &mut self,
        node: usize,
        parser: &Parser,
        worker: &mut Worker,
    ) -> (Arc<Sign>, SlotSet) {
        let node = &mut self.all[node];
        let allowed = (node.sign.allowed).get_or_init(|| worker.allowed(parser, &node.sign.vector));
        node.slots = parser.fed(node.rule, allowed.clone());
        (node.sign.clone(), node.slots.clone())
    }

    /// Turns derivations into edges. What unary rules built from a superseded node is dropped,
    /// since they have built it again from its successor.
    pub(super) fn finish(mut self) -> Filled {
        let mut filled = Filled {
            cell: Cell::default(),
            phrases: Vec::new(),
            packings: Vec::new(),
            bytes: 0,
        };
        // A node's host is its first derivation whose daughter already has a host.
        let mut hosts: Vec<Option<EdgeId>> = vec![None; self.all.len()];
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for &(_, at) in &self.current {
                let node = &mut self.all[at];
                if hosts[at].is_none()
                    && let Some(first) = node
                        .derivations
                        .iter()
                        .position(|one| is_grounded(one, &hosts))
                {
                    hosts[at] = edge(
                        node.derivations.remove(first),
                        &node.sign.tfs,
                        &hosts,
                        &mut filled,
                    );
                    is_growing = true;
                }
            }
        }
        for (node, host) in self.all.into_iter().zip(&hosts) {
            let Some(host) = *host else { continue };
            for derivation in node.derivations {
                let packed = edge(derivation, &node.sign.tfs, &hosts, &mut filled);
                filled.packings.extend(packed.map(|packed| [host, packed]));
            }
            match filled.cell.passives.is_empty() {
                true => filled.cell.slots = node.slots.clone(),
                false => filled.cell.slots.add_all(&node.slots),
            }
            filled.cell.passives.push(Passive {
                sign: node.sign,
                slots: node.slots,
                edge: host,
            });
        }
        filled
    }
}

fn is_grounded(derivation: &Derivation, hosts: &[Option<EdgeId>]) -> bool {
    !matches!(*derivation, Derivation::Unary(_, below) if hosts[below].is_none())
}

fn edge(
    derivation: Derivation,
    tfs: &Tfs,
    hosts: &[Option<EdgeId>],
    filled: &mut Filled,
) -> Option<EdgeId> {
    let (rule, daughters) = match derivation {
        Derivation::Word(word, _) => return Some(word),
        Derivation::Phrase(rule, daughters) => (rule, daughters),
        Derivation::Unary(rule, below) => (rule, smallvec![hosts[below]?]),
    };
    filled.phrases.push((rule, daughters, tfs.clone()));
    Some(EdgeId(LOCAL | (filled.phrases.len() as u32 - 1)))
}
