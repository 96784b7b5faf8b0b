//! Lists of relations or handle constraints whose end is left open.
//!
//! A phrase joins its daughters' lists end to end. Whatever comes after an open one is cut off, and
//! the sentence parses with a part of its meaning gone.

use std::collections::BTreeMap;

use crate::config::FeaturePath;
use crate::grammar::{Action, Grammar, InstanceId};
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, Span};
use crate::tfs::{FeatureId, Graph, Tfs, Unifier};

pub(super) fn open_lists(grammar: &Grammar) -> Vec<Diagnostic> {
    // Such lists are often closed by a default, and ignoring those has its own warning.
    if grammar
        .diagnostics()
        .iter()
        .any(|one| one.code == Code::IgnoredDefault)
    {
        return Vec::new();
    }
    let mrs = &grammar.config().mrs;
    let wrapper = |path: &FeaturePath| {
        path.strip_suffix(std::slice::from_ref(&grammar.config().features.list))
            .unwrap_or(path)
            .to_vec()
    };
    let (rels, hcons) = (wrapper(&mrs.rels_path), wrapper(&mrs.hcons_path));
    let paths = |semantics: &[String]| -> Vec<Vec<FeatureId>> {
        let lists = [&rels, &hcons]
            .into_iter()
            .filter(|list| !list.is_empty() && !semantics.is_empty());
        lists
            .filter_map(|list| grammar.types().path(&[semantics, list].concat()))
            .collect()
    };
    let own_rels = wrapper(&mrs.rule_rels_path);
    let mut warnings = in_entries(grammar, &paths(&mrs.semantics_path));
    if let Some(own) = own_rels
        .strip_suffix(&*rels)
        .filter(|own| **own != mrs.semantics_path)
    {
        warnings.extend(in_rules(grammar, &paths(own)));
    }
    warnings
}

/// One warning for each lexical type, since that is where the cure belongs.
fn in_entries(grammar: &Grammar, paths: &[Vec<FeatureId>]) -> Vec<Diagnostic> {
    let mut by_type: BTreeMap<TypeId, Vec<InstanceId>> = BTreeMap::new();
    for &(entry, _) in &grammar.lexicon.patterns {
        if let Some(Action::Type(ty)) = grammar.description(entry).first().map(|op| op.action()) {
            by_type.entry(ty).or_default().push(entry);
        }
    }
    let mut unifier = Unifier::new(grammar.types());
    let warning = |(ty, entries): (TypeId, Vec<InstanceId>)| {
        let (constraint, definition) = (
            grammar.types().constraint(ty)?,
            grammar.type_definition(ty)?,
        );
        if open_among(grammar, constraint, paths).is_empty() {
            return None;
        }
        entries.into_iter().find_map(|id| {
            let open = open_among(grammar, grammar.structure_with(id, &mut unifier)?, paths);
            let (entry, name) = (grammar.instance(id), grammar.hierarchy().name(ty));
            let warning = warning(grammar, name, definition.name_span, &open)?;
            Some(warning.note_at(
                format!("its entry `{}` does not close it either", entry.name),
                entry.definition.name_span,
            ))
        })
    };
    by_type.into_iter().filter_map(warning).collect()
}

fn in_rules(grammar: &Grammar, paths: &[Vec<FeatureId>]) -> Vec<Diagnostic> {
    let warnings = grammar.rules().iter().filter_map(|rule| {
        let mut open = open_among(grammar, &rule.tfs, paths);
        if !open.is_empty() {
            // A list that the rule shares with nothing is not joined to any other.
            let graph = Graph::of(&rule.tfs, grammar.types());
            let list = |path: &[FeatureId]| {
                graph.get(graph.follow(Graph::ROOT, path)?, grammar.notation().list?)
            };
            open.retain(|(path, _)| {
                [graph.follow(Graph::ROOT, path), list(path)]
                    .into_iter()
                    .flatten()
                    .any(|node| graph.is_shared(node))
            });
        }
        warning(
            grammar,
            &rule.name,
            grammar.instance(rule.instance).definition.name_span,
            &open,
        )
    });
    warnings.collect()
}

/// The paths at which a list is open, each with the way to write an empty one there.
fn open_among<'p>(
    grammar: &Grammar,
    tfs: &Tfs,
    paths: &'p [Vec<FeatureId>],
) -> Vec<(&'p [FeatureId], &'static str)> {
    let (types, notation) = (grammar.types(), grammar.notation());
    let open = |path: &'p Vec<FeatureId>| {
        let wrapper = tfs.root().follow(types, path)?;
        let (list, rest) = (notation.list?, notation.rest?);
        if notation
            .last
            .and_then(|last| wrapper.get(types, last))
            .is_none()
        {
            let end = std::iter::successors(wrapper.get(types, list), |pair| pair.get(types, rest))
                .last()?;
            return (!grammar.hierarchy().subsumes(notation.null_type?, end.ty()))
                .then_some((&**path, ".LIST < >"));
        }
        // Only a graph tells one node from another that is like it.
        let graph = Graph::below(wrapper, types);
        let last = graph.get(Graph::ROOT, notation.last?)?;
        let mut spine =
            std::iter::successors(graph.get(Graph::ROOT, list), |&pair| graph.get(pair, rest));
        (!spine.any(|node| node == last)).then_some((&**path, " <! !>"))
    };
    paths.iter().filter_map(open).collect()
}

fn warning(
    grammar: &Grammar,
    name: &str,
    span: Span,
    open: &[(&[FeatureId], &str)],
) -> Option<Diagnostic> {
    let paths: Vec<String> = open
        .iter()
        .map(|(path, _)| grammar.types().path_text(path))
        .collect();
    let (path, (_, empty)) = (paths.first()?, open[0]);
    let message = format!(
        "`{name}` leaves {} open, so semantics is lost where it is used",
        paths.join(" and ")
    );
    Some(
        Diagnostic::warning(Code::OpenList, message)
            .at(span)
            .note(format!(
                "say where the list ends; an empty one is `{path}{empty}`"
            )),
    )
}
