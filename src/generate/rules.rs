//! The rules with which an input may be realised.

use super::Generator;
use super::coverage::Coverage;
use super::goal::Goal;
use super::index::{contributions, named_instances};
use crate::grammar::RuleId;
use crate::hierarchy::TypeId;
use crate::tfs::{Tfs, Unifier, Vector};

/// A rule, laid over the relations that it contributes itself.
#[derive(Clone)]
pub(super) struct RuleInstance {
    pub(super) rule: RuleId,
    pub(super) coverage: Coverage,
    pub(super) tfs: Tfs,
    /// What it asks of its key daughter.
    pub(super) needs: Vector,
}

impl RuleInstance {
    fn new(generator: &Generator, rule: RuleId, coverage: Coverage, tfs: Tfs) -> Self {
        let (types, own) = (generator.grammar.types(), generator.grammar.rule(rule));
        let key = tfs.root().follow(types, &own.daughters[own.key]);
        let needs = key.map_or([TypeId::TOP; _], |key| generator.paths.read(key, types));
        Self {
            rule,
            coverage,
            tfs,
            needs,
        }
    }
}

impl Generator<'_> {
    pub(super) fn sort_rules(&mut self, unifier: &mut Unifier) {
        let (grammar, geometry) = (self.grammar, &self.grammar.pipeline().extractor.geometry);
        let ignored = named_instances(grammar, &grammar.config().generation.ignored_rules);
        for (id, rule) in grammar
            .rule_ids()
            .zip(grammar.rules())
            .filter(|(_, rule)| !ignored.contains(&rule.instance))
        {
            let own = contributions(&rule.tfs, &geometry.rule_rels, geometry, grammar.types());
            if own.is_empty() {
                let tfs = unifier.restrict(&rule.tfs, &self.rule_restrictor);
                self.plain_rules
                    .push(RuleInstance::new(self, id, Coverage::default(), tfs));
            } else {
                self.meaningful_rules.push((id, own));
            }
        }
    }

    pub(super) fn rule_instances(&self, goal: &Goal, unifier: &mut Unifier) -> Vec<RuleInstance> {
        let path = &self.grammar.pipeline().extractor.geometry.rule_rels;
        let mut instances = self.plain_rules.clone();
        for (rule, _) in self
            .meaningful_rules
            .iter()
            .filter(|(_, own)| goal.can_supply(own))
        {
            let laid = goal.instances(
                &self.grammar.rule(*rule).tfs,
                path,
                &self.rule_restrictor,
                unifier,
            );
            instances.extend(
                laid.into_iter()
                    .map(|(coverage, tfs)| RuleInstance::new(self, *rule, coverage, tfs)),
            );
        }
        instances
    }
}
