//! What a grammar does before the chart and after it.

use serde::{Deserialize, Serialize};

use super::compile::Job;
use super::instances::Instances;
use super::typing::Typing;
use super::{Root, Rule, RuleId, rules};
use crate::config::Status;
use crate::input::{Mapping, Morphology, SpellingRule, TokenShape, Tokenizer};
use crate::mrs::{Extractor, Idioms};
use crate::tdl::{Affix, AffixKind};
use crate::tfs::Strings;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Pipeline {
    pub(crate) tokenizer: Tokenizer,
    /// Present if tokens are feature structures.
    pub(crate) token_shape: Option<TokenShape>,
    pub(crate) token_mapping: Mapping,
    pub(crate) morphology: Morphology<RuleId>,
    pub(crate) lexical_filtering: Mapping,
    pub(crate) extractor: Extractor,
    pub(crate) idioms: Idioms,
    /// A reading that unifies with this needs no idiom check.
    pub(crate) non_idiom_root: Option<Root>,
    pub(crate) post_generation: Mapping,
}

impl Pipeline {
    pub(super) fn new(
        job: &mut Job,
        typing: &Typing,
        instances: &Instances,
        rules: &[Rule],
        strings: &Strings,
    ) -> Self {
        let (types, source) = (&*typing.system, job.source);
        let (config, sources) = (&source.config, &source.sources);
        let non_idiom_root = rules::roots(
            job,
            config.parsing.non_idiom_root.as_slice(),
            typing,
            instances,
        )
        .pop();
        let morphology = morphology(job, instances, rules);
        let diagnostics = &mut job.diagnostics;
        let with_status = |status| {
            instances.with_status(status).filter_map(|id| {
                let instance = &instances.all[id.index()];
                Some((
                    &*instance.name,
                    instance.definition.name_span,
                    instances.built(id)??,
                ))
            })
        };
        let mut mapping =
            |status| Mapping::new(with_status(status), types, strings, config, diagnostics);
        let token_mapping = mapping(Status::TokenMappingRule);
        let lexical_filtering = mapping(Status::LexicalFilteringRule);
        let post_generation = mapping(Status::PostGenerationRule);
        let extractor = Extractor::new(types, config, sources, diagnostics);
        let token_shape = TokenShape::new(types, config, typing.notation.null_type);
        Self {
            tokenizer: Tokenizer::new(&config.tokens, sources, diagnostics),
            token_shape: token_shape.filter(|_| config.tokens.mapping),
            token_mapping,
            morphology,
            lexical_filtering,
            idioms: Idioms::new(
                with_status(Status::IdiomRule),
                &extractor,
                types,
                strings,
                diagnostics,
            ),
            extractor,
            non_idiom_root,
            post_generation,
        }
    }
}

/// A lexical rule with no affix may still have irregular forms.
fn morphology(job: &mut Job, instances: &Instances, rules: &[Rule]) -> Morphology<RuleId> {
    let config = &job.source.config.morphology;
    let irregular: rustc_hash::FxHashSet<&str> = config
        .irregular_forms
        .iter()
        .map(|form| form.rule.as_str())
        .collect();
    let affixes: Vec<(RuleId, &Rule, Affix)> = ((0..).map(RuleId).zip(rules))
        .filter(|(_, rule)| rule.spelling || rule.lexical && irregular.contains(&*rule.name))
        .map(|(id, rule)| {
            let instance = &instances.all[rule.instance.index()];
            let none = Affix {
                kind: AffixKind::Suffix,
                pairs: Vec::new(),
                span: instance.definition.name_span,
            };
            (id, rule, instance.affix.as_deref().cloned().unwrap_or(none))
        })
        .collect();
    let spelling: Vec<_> = (affixes.iter())
        .map(|(id, rule, affix)| SpellingRule {
            id: *id,
            name: &rule.name,
            affix,
        })
        .collect();
    Morphology::new(
        &spelling,
        &job.source.letter_sets,
        config,
        &mut job.diagnostics,
    )
}
