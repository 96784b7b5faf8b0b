//! Phrasal and lexical rules, and the roots.

use serde::{Deserialize, Serialize};

use super::compile::Job;
use super::instances::{Instance, InstanceId, Instances};
use super::typing::Typing;
use crate::config::{GrammarConfig, Named, Processor, Status};
use crate::source::{Code, Diagnostic, suggest};
use crate::tfs::{FeatureId, Tfs};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct RuleId(pub(crate) u32);

impl RuleId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub(crate) name: Box<str>,
    pub(crate) instance: InstanceId,
    /// The mother, with its daughters inside.
    pub(crate) tfs: Tfs,
    /// The path to each daughter, from left to right. There is at least one.
    pub(crate) daughters: Vec<Vec<FeatureId>>,
    /// The daughter to unify first.
    pub(crate) key: usize,
    /// It applies to words, before there are phrases.
    pub(crate) lexical: bool,
    /// It has an affix, and applies only where the spelling calls for it.
    pub(crate) spelling: bool,
    /// It applies only over the whole sentence.
    pub(crate) span_only: bool,
    /// The settings keep it out of parsing.
    pub(crate) ignored: bool,
}

/// A start symbol: an instance or a type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Root {
    pub(crate) name: Box<str>,
    pub(crate) instance: Option<InstanceId>,
    pub(crate) tfs: Tfs,
}

/// The rules among the instances, whose structures have been built.
pub(super) fn rules(job: &mut Job, typing: &Typing, instances: &mut Instances) -> Vec<Rule> {
    let config = &job.source.config;
    let ids = [Status::LexRule, Status::Rule].map(|status| instances.with_status(status));
    let ids: Vec<InstanceId> = ids.into_iter().flatten().collect();
    let mut rules = Vec::new();
    for id in ids {
        let Some(Some(tfs)) = instances.built(id) else {
            continue;
        };
        match rule(id, &instances.all[id.index()], tfs, typing, config) {
            Ok(rule) => rules.push(rule),
            Err(message) => {
                let instance = &mut instances.all[id.index()];
                instance.sound = false;
                let error = Diagnostic::error(Code::NoDaughters, message);
                job.diagnostics
                    .push(error.at(instance.definition.name_span));
            }
        }
    }
    rules.sort_by_key(|rule| !rule.lexical);
    rules
}

fn rule(
    id: InstanceId,
    instance: &Instance,
    tfs: &Tfs,
    typing: &Typing,
    config: &GrammarConfig,
) -> Result<Rule, String> {
    let (types, parsing) = (&*typing.system, &config.parsing);
    let (name, args_name) = (&instance.name, &config.features.args);
    let daughters = daughter_paths(tfs, typing, config);
    let nodes: Vec<_> = daughters
        .iter()
        .filter_map(|path| tfs.root().follow(types, path))
        .collect();
    let spelling = instance.affix.is_some();
    let lexical = instance.status == Status::LexRule || spelling;
    match daughters.len() {
        0 => {
            return Err(format!(
                "the rule `{name}` has no daughters: its {args_name} lists none"
            ));
        }
        2.. if spelling => {
            return Err(format!(
                "the rule `{name}` has an affix, so its {args_name} must list one daughter"
            ));
        }
        _ => {}
    }
    let key_path = types.path(&parsing.key_arg_path);
    let marked = nodes.iter().position(|daughter| {
        let mark = key_path
            .as_ref()
            .and_then(|path| daughter.follow(types, path));
        mark.is_some_and(|mark| Some(mark.ty()) == types.hierarchy().find(&parsing.true_type))
    });
    let set = parsing
        .rule_keys
        .iter()
        .find(|(rule, _)| rule.name == **name);
    let key = set.map(|(_, key)| *key).filter(|&key| key < nodes.len());
    let is_among = |names: &[Named]| names.iter().any(|named| named.name == **name);
    Ok(Rule {
        name: name.clone(),
        instance: id,
        tfs: tfs.clone(),
        key: key.or(marked).unwrap_or(0),
        lexical: lexical && daughters.len() == 1,
        daughters,
        spelling,
        span_only: is_among(&parsing.span_only_rules),
        ignored: is_among(&parsing.ignored_rules),
    })
}

/// An LKB grammar says in Lisp where its daughters are. Those that do not use ARGS have them in
/// DTRS, or at the features 1, 2 and so on.
fn daughter_paths(tfs: &Tfs, typing: &Typing, config: &GrammarConfig) -> Vec<Vec<FeatureId>> {
    let types = &*typing.system;
    let arc = |name: &str| {
        types
            .feature(name)
            .and_then(|feature| Some((feature, tfs.root().get(types, feature)?)))
    };
    let in_list = |name: &str| {
        let (feature, list) = arc(name)?;
        let positions = 0..typing.notation.elements(list, types).count();
        positions
            .map(|position| Some([vec![feature], typing.notation.element_path(position)?].concat()))
            .collect()
    };
    match in_list(&config.features.args) {
        None if config.processor == Processor::Lkb => in_list("DTRS").unwrap_or_else(|| {
            (1..)
                .map_while(|number: u32| Some(vec![arc(&number.to_string())?.0]))
                .collect()
        }),
        paths => paths.unwrap_or_default(),
    }
}

/// The start symbol with this name. `Ok(None)` means that its definition fails.
pub(super) fn root(
    named: &Named,
    typing: &Typing,
    instances: &Instances,
) -> Result<Option<Root>, Box<Diagnostic>> {
    let name = named.name.as_str();
    // Entries come last.
    let all = || instances.ids().zip(&instances.all);
    let others = || all().take_while(|(_, one)| one.status != Status::LexEntry);
    let found = others().filter(|(_, one)| *one.name == *name);
    let found = found.max_by_key(|(_, one)| one.status == Status::Other);
    let (instance, tfs) = match (found, typing.system.hierarchy().find(name)) {
        (Some((id, _)), _) => {
            let mut unifier = crate::tfs::Unifier::new(&typing.system);
            (Some(id), instances.structure(id, &mut unifier))
        }
        (None, Some(ty)) => (None, typing.system.constraint(ty)),
        (None, None) => {
            let message = format!("the root `{name}` is neither an instance nor a type");
            let types = typing.system.hierarchy().authored_names();
            let near = suggest(name, others().map(|(_, one)| &*one.name).chain(types));
            let warning = Diagnostic::warning(Code::UndefinedRoot, message).at(named.span);
            return Err(Box::new(warning.did_you_mean(near)));
        }
    };
    Ok(tfs.map(|tfs| Root {
        name: name.into(),
        instance,
        tfs: tfs.clone(),
    }))
}

pub(super) fn roots(
    job: &mut Job,
    names: &[Named],
    typing: &Typing,
    instances: &Instances,
) -> Vec<Root> {
    let mut roots = Vec::new();
    for named in names {
        match root(named, typing, instances) {
            Ok(root) => roots.extend(root),
            Err(warning) if job.diagnostics.contains(&warning) => {}
            Err(warning) => job.diagnostics.push(*warning),
        }
    }
    roots
}
