//! Choosing among the words that have no semantics.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::Goal;
use super::index::{SemanticIndex, contributions};
use crate::config::Status;
use crate::grammar::{Grammar, InstanceId};
use crate::mrs::{Match, MrsPattern, normal_predicate};
use crate::tfs::{FeatureId, Restrictor, Tfs, Unifier};

/// Why an empty word is in the chart. Each pass of the generator admits more of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Licence {
    /// One of its triggers matches the input.
    Triggered,
    /// No trigger names it.
    Unnamed,
    /// All its triggers ask for a predicate that nothing supplies.
    Dormant,
    /// It has triggers, and none of them matches.
    Refused,
}

#[derive(Debug)]
struct Trigger {
    rule: InstanceId,
    pattern: MrsPattern,
}

#[derive(Debug)]
struct EmptyWord {
    entry: InstanceId,
    triggers: Vec<Trigger>,
    /// What it is when none of them matches.
    otherwise: Licence,
}

#[derive(Debug)]
pub(super) struct Triggers {
    words: Vec<EmptyWord>,
    /// From a rule to what it demands of the word that it triggers.
    constraint_path: Option<Vec<FeatureId>>,
}

impl Triggers {
    pub(super) fn new(grammar: &Grammar, index: &SemanticIndex) -> Self {
        let mut by_entry = triggers_by_entry(grammar);
        let patterns = by_entry.values().flatten().map(|trigger| &trigger.pattern);
        let unsupplied = unsupplied(
            patterns.flat_map(MrsPattern::named_predicates),
            grammar,
            index,
        );
        let is_dormant = |trigger: &Trigger| {
            trigger
                .pattern
                .named_predicates()
                .any(|name| unsupplied.contains(name))
        };
        let entries = index
            .empty
            .iter()
            .filter(|entry| !index.excluded.contains(entry));
        let words = entries.map(|&entry| {
            let triggers = by_entry.remove(&entry).unwrap_or_default();
            let otherwise = match &triggers[..] {
                [] => Licence::Unnamed,
                all if all.iter().all(is_dormant) => Licence::Dormant,
                _ => Licence::Refused,
            };
            EmptyWord {
                entry,
                triggers,
                otherwise,
            }
        });
        Self {
            words: words.collect(),
            constraint_path: grammar.types().path(&["FLAGS", "TRIGGER-CONSTRAINT"]),
        }
    }

    /// Every empty word with its licence. A triggered one comes once for each different
    /// constraint that its triggers put on it.
    pub(super) fn select(
        &self,
        grammar: &Grammar,
        goal: &Goal,
        unifier: &mut Unifier,
    ) -> Vec<(InstanceId, Licence, Option<Tfs>)> {
        let mut selected = Vec::new();
        for word in &self.words {
            let mut constraints: Vec<Tfs> = Vec::new();
            for trigger in &word.triggers {
                for found in goal.subject.matches(&trigger.pattern) {
                    let Some(new) = self.constraint(trigger, &found, grammar, goal, unifier) else {
                        continue;
                    };
                    if !constraints
                        .iter()
                        .any(|known| unifier.subsumes(known, &new))
                    {
                        constraints.retain(|known| !unifier.subsumes(&new, known));
                        constraints.push(new);
                    }
                }
            }
            if constraints.is_empty() {
                selected.push((word.entry, word.otherwise, None));
            }
            selected.extend(
                constraints
                    .into_iter()
                    .map(|tfs| (word.entry, Licence::Triggered, Some(tfs))),
            );
        }
        selected
    }

    fn constraint(
        &self,
        trigger: &Trigger,
        found: &Match,
        grammar: &Grammar,
        goal: &Goal,
        unifier: &mut Unifier,
    ) -> Option<Tfs> {
        let rule = grammar.structure_with(trigger.rule, unifier)?;
        let stated = |path: &&Vec<_>| {
            rule.root()
                .follow(grammar.types(), path)
                .is_some_and(|node| !node.is_implied())
        };
        let Some(path) = self.constraint_path.as_ref().filter(stated) else {
            return Some(Tfs::of_type(crate::hierarchy::TypeId::TOP));
        };
        let mut unification = unifier.begin();
        let root = unification.mount(rule);
        for (path, variable) in trigger.pattern.variable_paths().zip(&found.variables) {
            if let (Some(place), Some(variable)) = (unification.follow(root, path), variable) {
                goal.lay_variable(&mut unification, place, *variable).ok()?;
            }
        }
        let place = unification.follow(root, path)?;
        unification.copy(place, &Restrictor::NONE).ok()
    }
}

fn triggers_by_entry(grammar: &Grammar) -> FxHashMap<InstanceId, Vec<Trigger>> {
    let (types, strings) = (grammar.types(), grammar.strings());
    let mut unifier = Unifier::new(types);
    let mut read = |rule| {
        let tfs = grammar.structure_with(rule, &mut unifier)?;
        let name = MrsPattern::triggered_word(tfs, types, strings)?;
        let mut named = grammar.instances_named(name).iter();
        let entry = *named.find(|&&id| grammar.instance(id).status == Status::LexEntry)?;
        let pattern = MrsPattern::new(tfs, &grammar.pipeline().extractor, types, strings).ok()?;
        Some((entry, Trigger { rule, pattern }))
    };
    let mut by_entry = FxHashMap::<_, Vec<_>>::default();
    for (entry, trigger) in grammar
        .with_status(Status::TriggerRule)
        .filter_map(&mut read)
    {
        by_entry.entry(entry).or_default().push(trigger);
    }
    by_entry
}

/// Those of `names` that are the predicate of no entry and no rule.
fn unsupplied<'a>(
    names: impl Iterator<Item = &'a str>,
    grammar: &Grammar,
    index: &SemanticIndex,
) -> FxHashSet<String> {
    let mut names: FxHashSet<String> = names.map(str::to_owned).collect();
    let geometry = &grammar.pipeline().extractor.geometry;
    let of_rules = grammar
        .rules()
        .iter()
        .flat_map(|rule| contributions(&rule.tfs, &geometry.rule_rels, geometry, grammar.types()));
    for predicate in index.predicates().chain(of_rules.map(|own| own.predicate)) {
        if names.is_empty() {
            break;
        }
        let name = (grammar.strings().text(predicate))
            .unwrap_or_else(|| grammar.hierarchy().name(predicate));
        names.remove(&normal_predicate(name));
    }
    names
}
