//! Names in the settings, words and affixes that can match nothing.

use rustc_hash::FxHashSet;

use crate::config::{Named, Processor, Status};
use crate::grammar::Grammar;
use crate::mrs::MrsPattern;
use crate::source::{Code, Diagnostic, distance_within, fold, suggest};

pub(super) fn undefined_names(grammar: &Grammar) -> Vec<Diagnostic> {
    let (config, hierarchy, types) = (grammar.config(), grammar.hierarchy(), grammar.types());
    let (parsing, generation) = (&config.parsing, &config.generation);
    let keyed: Vec<Named> = parsing
        .rule_keys
        .iter()
        .map(|(rule, _)| rule.clone())
        .collect();
    let lists = [
        &parsing.span_only_rules,
        &parsing.ignored_rules,
        &keyed,
        &generation.ignored_rules,
        &generation.ignored_entries,
        &generation.generic_entries,
    ];
    // The listed names are few and the instances many, so the instances are not indexed.
    let mut undefined: FxHashSet<&str> = lists
        .into_iter()
        .flatten()
        .map(|named| named.name.as_str())
        .collect();
    for (_, instance) in grammar.instances() {
        undefined.remove(&*instance.name);
    }
    let mut warnings = Vec::new();
    for list in lists {
        // PET also takes the type of a rule.
        let missing = list.iter().filter(|named| {
            undefined.contains(&*named.name) && hierarchy.find(&named.name).is_none()
        });
        let instances = grammar.instances().map(|(_, instance)| &*instance.name);
        warnings.extend(warning("rule or entry", missing, instances));
    }
    let special = &config.types;
    let special = [
        &special.string,
        &special.list,
        &special.cons,
        &special.null,
        &special.diff_list,
    ];
    // The globals of an LKB grammar name all of these, whether it has them or not.
    for named in special
        .into_iter()
        .flatten()
        .filter(|_| config.processor != Processor::Lkb)
    {
        let missing = Some(named).filter(|named| hierarchy.find(&named.name).is_none());
        warnings.extend(warning(
            "type",
            missing.into_iter(),
            hierarchy.types().map(|ty| hierarchy.name(ty)),
        ));
    }
    // Settings are handed down with features that the grammar lacks, so only a near miss is a mistake.
    let features = || types.features().map(|feature| types.feature_name(feature));
    let paths = config.path_features.chunk_by(|a, b| a.span == b.span);
    for list in [&parsing.deleted_daughters[..], &parsing.packing_restrictor]
        .into_iter()
        .chain(paths)
    {
        let is_unlisted = |name: &&str| list.iter().all(|named| named.name != *name);
        let is_near = |name: &str| {
            features()
                .filter(is_unlisted)
                .any(|feature| name.len() > 3 && distance_within(name, feature, 1).is_some())
        };
        let missing = list
            .iter()
            .filter(|named| types.feature(&named.name).is_none() && is_near(&named.name));
        warnings.extend(warning("feature", missing, features()));
    }
    warnings
}

/// One warning for all the names that one setting has wrong.
fn warning<'a>(
    kind: &str,
    mut missing: impl Iterator<Item = &'a Named>,
    known: impl Iterator<Item = &'a str>,
) -> Option<Diagnostic> {
    const MOST_NAMED: usize = 12;
    let first = missing.find(|named| named.span.is_some())?;
    let warning = Diagnostic::warning(
        Code::UndefinedName,
        format!(
            "this setting names the {kind} `{}`, which is not defined",
            first.name
        ),
    );
    let warning = warning
        .at(first.span)
        .did_you_mean(suggest(&first.name, known));
    let others: Vec<String> = missing
        .by_ref()
        .take(MOST_NAMED)
        .map(|named| format!("`{}`", named.name))
        .collect();
    Some(match (others.is_empty(), missing.count()) {
        (true, _) => warning,
        (false, 0) => warning.note(format!("not defined either: {}", others.join(", "))),
        (false, more) => warning.note(format!(
            "not defined either: {} and {more} more",
            others.join(", ")
        )),
    })
}

pub(super) fn idle_triggers(grammar: &Grammar) -> Vec<Diagnostic> {
    let (mut warnings, mut words) = (Vec::new(), Vec::new());
    for rule in grammar.with_status(Status::TriggerRule) {
        let (name, span) = (
            &grammar.instance(rule).name,
            grammar.instance(rule).definition.name_span,
        );
        let Some(tfs) = grammar.structure(rule) else {
            continue;
        };
        let (types, strings) = (grammar.types(), grammar.strings());
        if let Err(reason) = MrsPattern::new(tfs, &grammar.pipeline().extractor, types, strings) {
            warnings.push(
                Diagnostic::warning(Code::MappingRule, format!("in `{name}`, {reason}")).at(span),
            );
        }
        let word = MrsPattern::triggered_word(tfs, types, strings);
        words.extend(word.map(|word| Named {
            name: fold(word).into_owned(),
            span: Some(span),
        }));
    }
    let entries = || grammar.instances().map(|(_, instance)| &*instance.name);
    let mut undefined: FxHashSet<&str> = words.iter().map(|word| word.name.as_str()).collect();
    entries().for_each(|name| _ = undefined.remove(name));
    let missing = words.iter().filter(|word| undefined.contains(&*word.name));
    warnings.extend(warning("entry", missing, entries()).map(|mut warning| {
        warning.message = warning.message.replacen("setting", "trigger", 1);
        warning
    }));
    warnings
}

pub(super) fn misplaced_affixes(grammar: &Grammar) -> Vec<Diagnostic> {
    let others = grammar
        .instances()
        .filter(|(_, one)| one.sound && !matches!(one.status, Status::Rule | Status::LexRule));
    let warnings = others.filter_map(|(_, one)| {
        let message = || format!("`{}` is not a rule, so its affix is ignored", one.name);
        let warning = one
            .affix
            .as_ref()
            .map(|affix| Diagnostic::warning(Code::MisplacedAffix, message()).at(affix.span));
        Some(warning?.note("move it to a file of lexical rules"))
    });
    warnings.collect()
}

pub(super) fn blanks_in_words(grammar: &Grammar) -> Vec<Diagnostic> {
    // Token mapping can join tokens into one that holds a blank.
    if grammar.config().tokens.mapping {
        return Vec::new();
    }
    let warning = |id| {
        let word = grammar.spelling(id).find(|word| word.contains(' '))?;
        let (entry, words) = (
            grammar.instance(id),
            word.split_whitespace().collect::<Vec<_>>(),
        );
        let message = format!(
            "the spelling \"{word}\" of `{}` holds a blank, at which sentences are split",
            entry.name
        );
        let warning =
            Diagnostic::warning(Code::BlankInWord, message).at(entry.definition.name_span);
        Some(warning.note(format!(
            "write each word as a string of its own: `< \"{}\" >`",
            words.join("\", \"")
        )))
    };
    grammar
        .with_status(Status::LexEntry)
        .filter_map(warning)
        .collect()
}
