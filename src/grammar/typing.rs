//! The first stage of compiling: from the definitions of types to a type system.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::blame::Culprit;
use super::compile::Job;
use super::declarations::{Declarations, declare};
use super::definition::{Definition, Statements, gather};
use super::description::Op;
use super::expand::expand_all;
use super::features::Bearers;
use super::lower::Lowering;
use super::notation::{Notation, special_name};
use crate::hierarchy::{Hierarchy, TooManyTypes, TypeId};
use crate::source::{Code, Diagnostic};
use crate::tfs::{Strings, TypeSystem, Unifier};

/// A type system with the definitions that it was made from.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Typing {
    pub(super) system: Arc<TypeSystem>,
    pub(super) notation: Notation,
    /// By type; the top type may have none, and GLB types are past the end.
    definitions: Vec<Option<Definition>>,
    #[serde(with = "super::flat")]
    ops: Vec<Op>,
    /// Digests of all that the hierarchy and the constraints depend on, and of no place
    /// in a file. While they stay the same, a new revision shares them with the old.
    hierarchy_key: u64,
    pub(super) key: u64,
    loops: Vec<Vec<TypeId>>,
}

/// What the lowering of instances goes on from.
pub(super) struct Names {
    pub(super) strings: Strings,
    pub(super) reported: FxHashSet<String>,
}

impl Typing {
    pub(super) fn definition(&self, ty: TypeId) -> Option<&Definition> {
        self.definitions.get(ty.index())?.as_ref()
    }

    pub(super) fn description(&self, ty: TypeId) -> &[Op] {
        self.definition(ty).map_or(&[], |definition| {
            &self.ops[definition.ops.start as usize..definition.ops.end as usize]
        })
    }

    /// Fails only if there are more types than the limit allows.
    pub(super) fn compile(job: &mut Job) -> Result<(Self, Names), TooManyTypes> {
        let config = &job.source.config;
        let top = config.types.top.as_str();
        let gathered = gather(
            job.source.types.iter().map(|one| ((), &**one)),
            &mut job.diagnostics,
        );
        let all: Vec<Statements> = (gathered.into_iter().map(|(_, statements)| statements))
            .filter(|statements| statements.name() != top)
            .collect();
        let declarations = declare(top, &all, &mut job.diagnostics);
        let (hierarchy, hierarchy_key) = hierarchy(job, &declarations)?;

        let mut statements = vec![None; all.len() + 1];
        let mut broken = vec![false; all.len() + 1];
        for (one, &is_broken) in all.iter().zip(&declarations.broken[1..]) {
            let at = hierarchy.find(one.name()).map_or(0, TypeId::index);
            (statements[at], broken[at]) = (Some(one), is_broken);
        }
        let bearers = Bearers {
            hierarchy: &hierarchy,
            statements: &statements,
            broken: &mut broken,
            sources: &job.source.sources,
        };
        let features = bearers.introduce(&mut job.diagnostics);
        let mut key = Xxh3::with_seed(hierarchy_key);
        features.hash(&mut key);
        let system = Arc::new(TypeSystem::new(hierarchy, features));
        let notation = Notation::new(config, &system);

        let mut lowering = Lowering::new(&system, notation, Strings::default());
        let mut definitions = Vec::with_capacity(statements.len());
        for (statements, is_broken) in statements.iter().zip(&mut broken) {
            let parts = statements.iter().flat_map(|all| all.whole_parts());
            let (ops, known) = lowering.describe(parts.map(|part| &part.body));
            *is_broken |= !known;
            (&ops, *is_broken).hash(&mut key);
            definitions.push(statements.map(|statements| statements.definition(ops)));
        }
        let words: Vec<u32> = lowering.ops.iter().map(|op| op.word).collect();
        words.hash(&mut key);
        job.diagnostics.append(&mut lowering.diagnostics);
        let (ops, strings, reported) = (lowering.ops, lowering.strings, lowering.reported);

        let mut typing = Self {
            system,
            notation,
            definitions,
            ops,
            hierarchy_key,
            key: key.finish(),
            loops: Vec::new(),
        };
        typing.expand(job, &broken);
        typing.report(job, &broken, &strings);
        Ok((typing, Names { strings, reported }))
    }

    fn expand(&mut self, job: &Job, broken: &[bool]) {
        if let Some(same) = job.with_same_types(self).map(|grammar| &grammar.typing) {
            (self.system, self.loops) = (Arc::clone(&same.system), same.loops.clone());
            return;
        }
        let ops =
            |ty: TypeId| (broken.get(ty.index()) != Some(&true)).then(|| self.description(ty));
        self.loops = expand_all(&self.system, &ops, job.cancel);
    }

    fn report(&self, job: &mut Job, broken: &[bool], strings: &Strings) {
        let hierarchy = self.system.hierarchy();
        job.diagnostics
            .extend(self.loops.iter().map(|chain| self.endless(chain)));
        let mut unifier = Unifier::new(&self.system);
        for (ty, definition) in hierarchy.types().zip(&self.definitions) {
            let is_reported = broken[ty.index()] || self.loops.iter().any(|chain| chain[0] == ty);
            if self.system.is_sound(ty) || is_reported || job.cancel.is_set() {
                continue;
            }
            let Some(definition) = definition else {
                continue;
            };
            let culprit = Culprit {
                typing: self,
                strings,
                name: &format!("`{}`", hierarchy.name(ty)),
                span: definition.name_span,
                ops: self.description(ty),
            };
            job.diagnostics.extend(culprit.of_type(&mut unifier, ty));
        }
    }

    fn endless(&self, chain: &[TypeId]) -> Diagnostic {
        let name = |ty| format!("`{}`", self.system.hierarchy().name(ty));
        let blamed = name(chain[0]);
        let message = format!("{blamed} contains itself, so its structure would have no end");
        let span = self.definition(chain[0]).map(|one| one.name_span);
        let mut diagnostic = Diagnostic::error(Code::RecursiveType, message).at(span);
        if chain.len() > 1 {
            let steps: Vec<_> = chain.iter().take(12).map(|&ty| name(ty)).collect();
            diagnostic = diagnostic.note(format!("{} needs {blamed}", steps.join(" needs ")));
        }
        diagnostic
            .note("give the inner value a supertype that lacks the feature, as a list's REST has")
    }
}

fn hierarchy(
    job: &Job,
    declarations: &Declarations,
) -> Result<(Arc<Hierarchy>, u64), TooManyTypes> {
    let is_defined = |name: &str| declarations.all.iter().any(|one| one.name == name);
    let usual = ["string", "*string*"];
    let string = special_name(&job.source.config.types.string, &usual, is_defined).unwrap_or("");
    let mut key = Xxh3::new();
    (string, job.options.max_types).hash(&mut key);
    for declaration in &declarations.all {
        (declaration.name, &declaration.parents).hash(&mut key);
    }
    let key = key.finish();
    let hierarchy = match job.previous.map(|grammar| &grammar.typing) {
        Some(same) if same.hierarchy_key == key => Arc::clone(same.system.hierarchy()),
        _ => Arc::new(Hierarchy::new(
            &declarations.all,
            string,
            job.options.max_types.max(1),
        )?),
    };
    Ok((hierarchy, key))
}
