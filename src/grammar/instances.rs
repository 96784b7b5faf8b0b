//! Instances: lexical entries, rules, roots, labels and the like.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::blame::Culprit;
use super::compile::Job;
use super::definition::{Definition, gather};
use super::description::{Op, build};
use super::lower::Lowering;
use super::typing::{Names, Typing};
use crate::config::Status;
use crate::source::Diagnostic;
use crate::tdl::Affix;
use crate::tfs::{Strings, Tfs, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct InstanceId(pub(crate) u32);

impl InstanceId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) name: Box<str>,
    pub(crate) status: Status,
    pub(crate) definition: Definition,
    pub(crate) affix: Option<Box<Affix>>,
    /// If not, the instance is left out of the grammar, and a diagnostic gives the cause.
    pub(crate) sound: bool,
    #[serde(skip)]
    structure: OnceLock<Option<Tfs>>,
}

/// All instances, those that fail included. Structures are built on demand, and kept.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Instances {
    pub(super) all: Vec<Instance>,
    #[serde(with = "super::flat")]
    ops: Vec<Op>,
    #[serde(skip)]
    by_name: OnceLock<FxHashMap<Box<str>, Vec<InstanceId>>>,
}

impl Instances {
    /// Lowers every instance. Lexical entries come last, so that an edit to the lexicon
    /// changes the number of no rule and of no string in a rule.
    pub(super) fn lower(job: &mut Job, typing: &Typing, names: Names) -> (Self, Strings) {
        let statements = (job.source.instances.iter()).map(|(status, one)| (*status, &**one));
        let mut gathered = gather(statements, &mut job.diagnostics);
        gathered.sort_by_key(|(status, _)| *status == Status::LexEntry);
        let mut lowering = Lowering::new(&typing.system, typing.notation, names.strings);
        lowering.reported = names.reported;
        lowering.strings.reserve(gathered.len());
        let all = gathered.iter().map(|(status, statements)| {
            let (ops, known) = lowering.describe(statements.whole_parts().map(|part| &part.body));
            let affixes = statements.parts().filter_map(|part| part.affix.clone());
            Instance {
                name: statements.name().into(),
                status: *status,
                definition: statements.definition(ops),
                affix: affixes.last().map(Box::new),
                sound: known && !statements.main.broken,
                structure: OnceLock::new(),
            }
        });
        let all = all.collect();
        job.diagnostics.append(&mut lowering.diagnostics);
        let (ops, by_name) = (lowering.ops, OnceLock::new());
        (Self { all, ops, by_name }, lowering.strings)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        (0..self.all.len() as u32).map(InstanceId)
    }

    /// The sound instances with this status.
    pub(super) fn with_status(&self, status: Status) -> impl Iterator<Item = InstanceId> {
        let all = self.ids().zip(&self.all);
        all.filter_map(move |(id, one)| (one.sound && one.status == status).then_some(id))
    }

    pub(super) fn named(&self, name: &str) -> &[InstanceId] {
        let by_name = self.by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for (id, instance) in self.ids().zip(&self.all) {
                by_name.entry(instance.name.clone()).or_default().push(id);
            }
            by_name
        });
        by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn description(&self, id: InstanceId) -> &[Op] {
        let ops = &self.all[id.index()].definition.ops;
        &self.ops[ops.start as usize..ops.end as usize]
    }

    pub(super) fn built(&self, id: InstanceId) -> Option<Option<&Tfs>> {
        self.all[id.index()].structure.get().map(Option::as_ref)
    }

    pub(super) fn structure(&self, id: InstanceId, unifier: &mut Unifier) -> Option<&Tfs> {
        let instance = &self.all[id.index()];
        let build = || build(unifier, self.description(id)).ok();
        (instance
            .structure
            .get_or_init(|| instance.sound.then(build)?))
        .as_ref()
    }

    /// Takes the structure that `earlier`, which has the same types, built from the same steps.
    pub(super) fn share_structure(&mut self, id: InstanceId, earlier: &Self) {
        let steps = |all: &Self| Vec::from_iter(all.description(id).iter().map(|op| op.word));
        let built = (earlier.all.get(id.index())).and_then(|_| earlier.built(id)?);
        if let Some(tfs) = built.filter(|_| steps(self) == steps(earlier)) {
            self.all[id.index()].structure = Some(tfs.clone()).into();
        }
    }

    /// Leaves out an instance whose description fails, and says why if no type is to blame.
    pub(super) fn reject(
        &mut self,
        id: InstanceId,
        typing: &Typing,
        strings: &Strings,
        unifier: &mut Unifier,
    ) -> Option<Diagnostic> {
        self.all[id.index()].sound = false;
        let instance = &self.all[id.index()];
        let culprit = Culprit {
            typing,
            strings,
            name: &format!("`{}`", instance.name),
            span: instance.definition.name_span,
            ops: self.description(id),
        };
        culprit.of_instance(unifier)
    }
}
