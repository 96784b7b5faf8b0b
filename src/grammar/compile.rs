//! The stages of compiling, in order.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::filters::Lazy;
use super::instances::{InstanceId, Instances};
use super::lexicon::Lexicon;
use super::pipeline::Pipeline;
use super::typing::Typing;
use super::{Grammar, cascades, hints, lints, rules};
use crate::config::{GrammarSource, Status};
use crate::source::{Cancel, Code, CodeSet, Diagnostic};
use crate::tfs::{Strings, Unifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct CompileOptions {
    /// The most types, with GLB types.
    pub(crate) max_types: usize,
    /// The warnings that are switched off.
    pub(crate) allowed: CodeSet,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self {
            max_types: 500_000,
            allowed: CodeSet::default(),
        }
    }
}

/// What every stage reads, and the diagnostics so far.
pub(super) struct Job<'a> {
    pub(super) source: &'a GrammarSource,
    pub(super) options: CompileOptions,
    pub(super) previous: Option<&'a Grammar>,
    pub(super) cancel: &'a Cancel,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'a> Job<'a> {
    /// The previous revision, if its types and their constraints are those of `typing`.
    pub(super) fn with_same_types(&self, typing: &Typing) -> Option<&'a Grammar> {
        (self.previous).filter(|previous| previous.typing.key == typing.key)
    }
}

impl Grammar {
    /// Compiles everything, and shares with `previous` whatever the edits have left as it was.
    /// Gives `None` only if it is cancelled.
    pub(crate) fn compile(
        source: &GrammarSource,
        options: CompileOptions,
        previous: Option<&Grammar>,
        cancel: &Cancel,
    ) -> Option<Self> {
        let mut job = Job {
            source,
            options,
            previous,
            cancel,
            diagnostics: source.diagnostics.clone(),
        };
        let Ok((typing, names)) = Typing::compile(&mut job) else {
            return Self::compile(&refusal(source, options), options, None, cancel);
        };
        if cancel.is_set() {
            return None;
        }
        let own_strings = names.strings.next_id();
        let (mut instances, strings) = Instances::lower(&mut job, &typing, names);
        build_all_but_entries(&mut job, &typing, &mut instances, &strings);
        let lexicon = Lexicon::compile(&mut job, &typing, &mut instances, (&strings, own_strings));
        let rules = rules::rules(&mut job, &typing, &mut instances);
        let config = &source.config;
        let roots = rules::roots(&mut job, &config.parsing.roots, &typing, &instances);
        let generation_roots =
            rules::roots(&mut job, &config.generation.roots, &typing, &instances);
        let pipeline = Pipeline::new(&mut job, &typing, &instances, &rules, &strings);
        let mut grammar = Self {
            entry: source.entry.clone(),
            sources: source.sources.clone(),
            config: config.clone(),
            typing,
            strings: Arc::new(strings),
            instances,
            lexicon,
            rules,
            roots,
            generation_roots,
            pipeline,
            filters: Lazy::after(previous.map(|previous| &previous.filters)),
            diagnostics: job.diagnostics,
        };
        let warnings = lints::check(&grammar);
        grammar.diagnostics.extend(warnings);
        cascades::fold(&mut grammar.diagnostics, source.lost_types);
        hints::add_hints(&mut grammar);
        lints::remove_allowed(&mut grammar.diagnostics, &grammar.sources, options.allowed);
        grammar
            .diagnostics
            .sort_by_key(|one| (one.severity, one.span));
        (!cancel.is_set()).then_some(grammar)
    }
}

fn build_all_but_entries(
    job: &mut Job,
    typing: &Typing,
    instances: &mut Instances,
    strings: &Strings,
) {
    let ids: Vec<InstanceId> = (instances.ids().zip(&instances.all))
        .filter_map(|(id, one)| (one.sound && one.status != Status::LexEntry).then_some(id))
        .collect();
    if let Some(previous) = job.with_same_types(typing) {
        for &id in &ids {
            instances.share_structure(id, &previous.instances);
        }
    }
    let new_unifier = || Unifier::new(&typing.system);
    let failing: Vec<InstanceId> = (ids.into_par_iter().with_min_len(32))
        .map_init(new_unifier, |unifier, id| {
            instances.structure(id, unifier).is_none().then_some(id)
        })
        .flatten()
        .collect();
    let mut unifier = new_unifier();
    for id in failing {
        (job.diagnostics).extend(instances.reject(id, typing, strings, &mut unifier));
    }
}

/// A grammar with too many types is compiled as one with no definitions, and this error.
fn refusal(source: &GrammarSource, options: CompileOptions) -> GrammarSource {
    let message = format!(
        "the grammar has more than {} types, with its GLB types",
        options.max_types
    );
    let error = Diagnostic::error(Code::Limit, message).note("`--max-types` raises this limit");
    let place = source.types.first().map(|first| first.name.span);
    GrammarSource {
        entry: source.entry.clone(),
        sources: source.sources.clone(),
        diagnostics: [source.diagnostics.as_slice(), &[error.at(place)]].concat(),
        ..GrammarSource::default()
    }
}
