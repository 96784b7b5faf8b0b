//! Types that describe a rule which the grammar never gets.

use std::collections::BTreeMap;

use crate::grammar::{Action, Grammar};
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, FileId, Span};

/// A file with more unused rule types than this is a library to choose from, as the Matrix's core is.
const LIBRARY: usize = 8;

pub(super) fn unused_rule_types(grammar: &Grammar) -> Vec<Diagnostic> {
    let hierarchy = grammar.hierarchy();
    // An instance that fails may be the one that was meant, and a file of types alone has none.
    if grammar.diagnostics().iter().any(Diagnostic::is_error) || grammar.rules().is_empty() {
        return Vec::new();
    }
    let mut is_named = vec![false; hierarchy.len()];
    for op in super::descriptions(grammar).flatten() {
        match op.action() {
            Action::Type(ty) if !ty.is_string() => is_named[ty.index()] = true,
            _ => {}
        }
    }
    // An instance with several supertypes may have a type that it does not name.
    grammar
        .rules()
        .iter()
        .for_each(|rule| is_named[rule.tfs.ty().index()] = true);
    let mut by_file: BTreeMap<FileId, Vec<(TypeId, Span)>> = BTreeMap::new();
    for ty in hierarchy
        .types()
        .filter(|&ty| !is_named[ty.index()] && has_daughters(grammar, ty))
    {
        if let Some(definition) = grammar.type_definition(ty) {
            by_file
                .entry(definition.span.file)
                .or_default()
                .push((ty, definition.name_span));
        }
    }
    let unused = by_file
        .into_values()
        .filter(|unused| unused.len() <= LIBRARY)
        .flatten();
    unused
        .map(|(ty, span)| warning(hierarchy.name(ty), span))
        .collect()
}

fn has_daughters(grammar: &Grammar, ty: TypeId) -> bool {
    let types = grammar.types();
    let args = types.feature(&grammar.config().features.args);
    let list = args.and_then(|args| types.constraint(ty)?.root().get(types, args));
    list.is_some_and(|list| grammar.notation().elements(list, types).next().is_some())
}

fn warning(name: &str, span: Span) -> Diagnostic {
    let message = format!("the rule type `{name}` has no instance, so it never applies");
    let instance = ["-phrase", "-lex-rule", "-rule"]
        .iter()
        .find_map(|ending| name.strip_suffix(ending));
    let instance = instance.map_or(format!("{name}-rule"), str::to_owned);
    Diagnostic::warning(Code::UnusedRuleType, message)
        .at(span)
        .note(format!(
            "add `{instance} := {name}.` to a file of rules or lexical rules"
        ))
}
