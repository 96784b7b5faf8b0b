//! n-way unification (Slayden 2012, §4.3): one pass, which writes each node once.
//!
//! Nodes that meet form a class. It is put off while arcs to any of its members are
//! outstanding, and then all are unified at once. A class that never completes is a cycle.
//! The GLB is kept up as members join, so that a clash does not wait for its class.

use super::chains::{Chain, Chains};
use super::{Draft, END, OutTuple, Storage};
use crate::hierarchy::TypeId;
use crate::lab::bench::Bench;
use crate::lab::method::{Handle, Method, Stop, Task, say};
use crate::lab::plain::Plain;
use crate::lab::sheet::{Sheet, Token};
use crate::tfs::{FeatureId, Tfs, deeper};

/// The first structure's place among the participants.
const OUTER: u32 = 0;
/// An empty class, for the coreferences of the one being gathered: it may meet them twice.
const IN_HAND: usize = 0;

#[derive(Clone, Copy)]
struct Participant {
    structure: Handle,
    /// Where its coreferences start in [`NWay::class_of`].
    coreferences: usize,
}

#[derive(Clone, Copy)]
struct Member {
    participant: u32,
    node: OutTuple,
}

/// Nodes that are to be one node of the result.
#[derive(Clone, Copy)]
struct Class {
    /// The GLB of the members.
    ty: TypeId,
    members: Chain,
    /// Arcs to the members that have yet to be followed.
    outstanding: u32,
    /// The rows of the result that lead here. There are none inside a deleted daughter.
    rows: Chain,
}

impl Class {
    const EMPTY: Self = Self {
        ty: TypeId::TOP,
        members: Chain::EMPTY,
        outstanding: 0,
        rows: Chain::EMPTY,
    };
}

pub(in crate::lab) struct NWay<'g> {
    bench: Bench<'g>,
    storage: Storage,
    participants: Vec<Participant>,
    /// For each coreference of each participant, its class once it has been met.
    class_of: Vec<Option<usize>>,
    /// The classes that have been put off. Those since taken up again are empty.
    classes: Vec<Class>,
    members: Chains<Member>,
    rows: Chains<u32>,
    /// The row of the outer structure at whose value the inner one joins, and its root.
    junction: Option<(u32, Member)>,
    draft: Draft,
}

impl<'g> NWay<'g> {
    pub(in crate::lab) fn new(bench: Bench<'g>) -> Self {
        Self {
            bench,
            storage: Storage::default(),
            participants: Vec::new(),
            class_of: Vec::new(),
            classes: Vec::new(),
            members: Chains::new(),
            rows: Chains::new(),
            junction: None,
            draft: Draft::default(),
        }
    }

    /// Adds a participant, and returns its root.
    fn introduce(&mut self, structure: Handle) -> Member {
        let (relation, coreferences) = (self.storage.get(structure), self.class_of.len());
        (self.class_of).resize(coreferences + relation.tallies.len(), None);
        self.participants.push(Participant {
            structure,
            coreferences,
        });
        Member {
            participant: self.participants.len() as u32 - 1,
            node: relation.root,
        }
    }

    /// A coreferenced member's place in `class_of`, and how many arcs lead to it.
    fn coreference(&self, member: Member) -> Option<(usize, u32)> {
        let own = member.node.coreference()?;
        let participant = self.participants[member.participant as usize];
        let tally = self.storage.get(participant.structure).tallies[own];
        Some((participant.coreferences + own, tally))
    }

    #[inline(always)]
    fn enrol(&mut self, class: &mut Class, member: Member) -> Result<(), Stop> {
        class.ty = self.bench.glb(class.ty, member.node.ty)?;
        self.members.push(&mut class.members, member);
        Ok(())
    }

    /// Adds the node at the end of an arc to a class, with the class that it is already in.
    #[inline(always)]
    fn gather(&mut self, class: &mut Class, member: Member) -> Result<(), Stop> {
        let Some((coreference, tally)) = self.coreference(member) else {
            return self.enrol(class, member);
        };
        match self.class_of[coreference].replace(IN_HAND) {
            Some(waiting) => {
                let waiting = std::mem::replace(&mut self.classes[waiting], Class::EMPTY);
                class.ty = self.bench.glb(class.ty, waiting.ty)?;
                self.members.append(&mut class.members, waiting.members);
                self.rows.append(&mut class.rows, waiting.rows);
                class.outstanding += waiting.outstanding;
            }
            None => {
                self.enrol(class, member)?;
                class.outstanding += tally;
            }
        }
        class.outstanding -= 1;
        Ok(())
    }

    fn put_off(&mut self, class: Class, feature: FeatureId) {
        for member in self.members.items(class.members) {
            if let Some((coreference, _)) = self.coreference(member) {
                self.class_of[coreference] = Some(self.classes.len());
            }
        }
        self.classes.push(class);
        say!(
            self,
            "The class at {} is put off; arcs outstanding: {}.",
            self.bench.types.feature_name(feature),
            class.outstanding
        );
    }

    /// The class of the values that a complete class has for a feature.
    #[inline(always)]
    fn values(&mut self, mut members: Chain, feature: FeatureId) -> Result<Class, Stop> {
        let mut class = Class::EMPTY;
        while let Some(Member { participant, node }) = self.members.next(&mut members.first) {
            let structure = self.participants[participant as usize].structure;
            let relation = Some(self.storage.get(structure)).filter(|_| node.mark != 0);
            let Some((row, node)) = relation.and_then(|own| own.fetch(node.mark, feature)) else {
                continue;
            };
            self.gather(&mut class, Member { participant, node })?;
            match self.junction {
                Some((junction, inner)) if participant == OUTER && row == junction => {
                    self.enrol(&mut class, inner)?;
                }
                _ => {}
            }
        }
        Ok(class)
    }

    /// Unifies a complete class, writes its node if the result has it, and descends.
    #[inline(always)]
    fn complete(
        &mut self,
        class: Class,
        is_root: bool,
        deleted: &[FeatureId],
        depth: u32,
    ) -> Result<Option<OutTuple>, Stop> {
        let Class {
            ty,
            mut members,
            rows,
            ..
        } = class;
        let has_features = self.bench.arity(ty) > 0;
        if has_features && self.members.items(members).all(|own| own.node.ty != ty) {
            let constraint = self.bench.constraint(ty)?;
            let root = self.introduce(constraint);
            self.members.push(&mut members, root);
        }
        let written = (is_root || rows.first != END).then(|| self.write(ty, rows));
        say!(self, "{}", self.completion(members, ty));
        if has_features {
            deeper(depth, |depth| {
                self.descend(members, ty, written, deleted, depth)
            })?;
        }
        Ok(written)
    }

    /// Goes below all the members of a class at once.
    fn descend(
        &mut self,
        members: Chain,
        ty: TypeId,
        written: Option<OutTuple>,
        deleted: &[FeatureId],
        depth: u32,
    ) -> Result<(), Stop> {
        for &feature in self.bench.types.appropriate(ty) {
            let mut values = self.values(members, feature)?;
            if let Some(node) = written {
                let row = self.draft.arc(node, feature, OutTuple::TOP);
                match deleted.contains(&feature) {
                    true => self.bench.tally.copied += 1,
                    false => self.rows.push(&mut values.rows, row),
                }
            }
            if values.outstanding == 0 {
                self.complete(values, false, &[], depth)?;
            } else {
                self.put_off(values, feature);
            }
        }
        Ok(())
    }

    /// Writes a node into the rows that have been waiting for it.
    #[inline(always)]
    fn write(&mut self, ty: TypeId, rows: Chain) -> OutTuple {
        self.bench.tally.copied += 1;
        let arcs_in = self.rows.items(rows).count() as u32;
        let node = self.draft.node(ty, arcs_in, self.bench.types);
        for row in self.rows.items(rows) {
            self.draft.rows[row as usize].out = node;
        }
        node
    }

    fn completion(&self, members: Chain, ty: TypeId) -> String {
        let names = (self.members.items(members)).map(|member| self.bench.name(member.node.ty));
        let names = names.collect::<Vec<_>>().join(", ");
        format!(
            "The class of {names} is complete, and gives {}.",
            self.bench.name(ty)
        )
    }
}

impl<'g> Method<'g> for NWay<'g> {
    fn bench(&mut self) -> &mut Bench<'g> {
        &mut self.bench
    }

    fn load(&mut self, tfs: &Tfs) -> Result<Handle, Stop> {
        self.storage.load(tfs, self.bench.types)
    }

    fn unify(&mut self, task: &Task) -> Result<Handle, Stop> {
        self.participants.clear();
        self.class_of.clear();
        self.classes.clear();
        self.classes.push(Class::EMPTY);
        self.members.clear();
        self.rows.clear();
        self.draft.clear();
        let (outer, inner) = (self.introduce(task.outer), self.introduce(task.inner));
        let (row, _) = self.storage.get(task.outer).follow(task.path)?;
        self.junction = row.map(|row| (row, inner));
        let mut roots = Class::EMPTY;
        self.enrol(&mut roots, outer)?;
        if row.is_none() {
            self.enrol(&mut roots, inner)?;
        }
        let root = self.complete(roots, true, task.deleted, 0)?;
        if self.classes.iter().any(|class| class.outstanding > 0) {
            say!(
                self,
                "The pass is over, but some classes still wait for arcs from below them."
            );
            return Err(Stop::Cycle(None));
        }
        let result = self
            .storage
            .keep(root.unwrap_or(OutTuple::TOP), &self.draft);
        say!(
            self,
            "The rows are moved to structure {}, and hashed.",
            result.0
        );
        Ok(result)
    }

    fn read(&self, structure: Handle) -> Plain {
        self.storage.read(structure, self.bench.types)
    }

    fn bytes(&self) -> usize {
        self.storage.bytes
    }

    fn draw(&self, sheet: &mut Sheet) {
        self.storage.draw(sheet);
        sheet.table(
            "Classes put off",
            &["class", "members", "outstanding", "rows waiting"],
        );
        for (number, class) in (0u32..).zip(&self.classes) {
            if class.outstanding > 0 {
                let members =
                    (self.members.items(class.members)).map(|member| member.node.ty.into());
                sheet.cell(number).list(members).cell(class.outstanding);
                sheet
                    .list(self.rows.items(class.rows).map(Token::from))
                    .end_row();
            }
        }
        sheet.table(
            "Rows written",
            &["row", "in-mark", "feature", "type", "out-mark"],
        );
        for (number, row) in (0u32..).zip(&self.draft.rows) {
            sheet
                .cell(number)
                .cell(row.in_mark)
                .cell(Token::Feature(row.feature));
            sheet.cell(row.out.ty).cell(row.out.mark).end_row();
        }
    }
}
