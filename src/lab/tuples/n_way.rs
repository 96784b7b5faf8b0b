//! n-way unification (Slayden 2012, §4.3): one pass, which writes each node once.
//!
//! Nodes that meet form a class. It is put off while arcs to any of its members are
//! outstanding, and then all are unified at once. A class that never completes is a cycle.

use smallvec::SmallVec;

use super::{Draft, OutTuple, Storage};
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
#[derive(Default)]
struct Class {
    members: SmallVec<[Member; 4]>,
    /// Arcs to the members that have yet to be followed.
    outstanding: u32,
    /// The rows of the result that lead here. There are none inside a deleted daughter.
    rows: SmallVec<[u32; 4]>,
}

pub(in crate::lab) struct NWay<'g> {
    bench: Bench<'g>,
    storage: Storage,
    participants: Vec<Participant>,
    /// For each coreference of each participant, its class once it has been met.
    class_of: Vec<Option<usize>>,
    /// The classes that have been put off. Those since taken up again are empty.
    classes: Vec<Class>,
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

    /// Adds the node at the end of an arc to a class, with the class that it is already in.
    fn gather(&mut self, class: &mut Class, member: Member) {
        let Some((coreference, tally)) = self.coreference(member) else {
            return class.members.push(member);
        };
        match self.class_of[coreference].replace(IN_HAND) {
            Some(waiting) => {
                let waiting = std::mem::take(&mut self.classes[waiting]);
                class.members.extend(waiting.members);
                class.rows.extend(waiting.rows);
                class.outstanding += waiting.outstanding;
            }
            None => {
                class.members.push(member);
                class.outstanding += tally;
            }
        }
        class.outstanding -= 1;
    }

    fn put_off(&mut self, class: Class) {
        for &member in &class.members {
            if let Some((coreference, _)) = self.coreference(member) {
                self.class_of[coreference] = Some(self.classes.len());
            }
        }
        self.classes.push(class);
    }

    /// The class of the values that a complete class has for a feature.
    fn values(&mut self, members: &[Member], feature: FeatureId) -> Class {
        let mut class = Class::default();
        for &Member { participant, node } in members {
            let structure = self.participants[participant as usize].structure;
            let Some((row, node)) = self.storage.get(structure).fetch(node.mark, feature) else {
                continue;
            };
            self.gather(&mut class, Member { participant, node });
            match self.junction {
                Some((junction, inner)) if participant == OUTER && row == junction => {
                    class.members.push(inner);
                }
                _ => {}
            }
        }
        class
    }

    /// Unifies a complete class, writes its node if the result has it, and descends.
    fn complete(
        &mut self,
        mut class: Class,
        is_root: bool,
        deleted: &[FeatureId],
        depth: u32,
    ) -> Result<Option<OutTuple>, Stop> {
        let mut types = class.members.iter().map(|member| member.node.ty);
        let ty = (types.clone()).try_fold(TypeId::TOP, |a, b| self.bench.glb(a, b))?;
        if self.bench.arity(ty) > 0 && types.all(|own| own != ty) {
            let constraint = self.bench.constraint(ty)?;
            class.members.push(self.introduce(constraint));
        }
        let written = (is_root || !class.rows.is_empty()).then(|| self.write(ty, &class.rows));
        say!(self, "{}", self.completion(&class, ty));
        class.members.retain(|member| member.node.mark != 0);
        for &feature in self.bench.types.appropriate(ty) {
            let mut values = self.values(&class.members, feature);
            if let Some(node) = written {
                let row = self.draft.arc(node, feature, OutTuple::TOP);
                match deleted.contains(&feature) {
                    true => self.bench.tally.copied += 1,
                    false => values.rows.push(row),
                }
            }
            if values.outstanding == 0 {
                deeper(depth, |depth| self.complete(values, false, &[], depth))?;
            } else {
                let (name, count) = (self.bench.types.feature_name(feature), values.outstanding);
                self.put_off(values);
                say!(
                    self,
                    "The class at {name} is put off; arcs outstanding: {count}."
                );
            }
        }
        Ok(written)
    }

    /// Writes a node into the rows that have been waiting for it.
    fn write(&mut self, ty: TypeId, rows: &[u32]) -> OutTuple {
        self.bench.tally.copied += 1;
        let node = self.draft.node(ty, rows.len() as u32, self.bench.types);
        for &row in rows {
            self.draft.rows[row as usize].out = node;
        }
        node
    }

    fn completion(&self, class: &Class, ty: TypeId) -> String {
        let names = class
            .members
            .iter()
            .map(|member| self.bench.name(member.node.ty));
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
        self.classes.push(Class::default());
        self.draft.clear();
        let (outer, inner) = (self.introduce(task.outer), self.introduce(task.inner));
        let (row, _) = self.storage.get(task.outer).follow(task.path)?;
        self.junction = row.map(|row| (row, inner));
        let mut roots = Class::default();
        roots.members.push(outer);
        roots.members.extend(row.is_none().then_some(inner));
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
                let members = class.members.iter().map(|member| member.node.ty.into());
                sheet.cell(number).list(members).cell(class.outstanding);
                sheet
                    .list(class.rows.iter().map(|&row| row.into()))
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
