//! Coreference tags that join nothing.

use crate::grammar::{Action, Grammar, Op};
use crate::source::{Code, Diagnostic, FileId, suggest};

pub(super) fn tags_used_once(grammar: &Grammar) -> Vec<Diagnostic> {
    // A tag's partner may stand in a default, which is not kept.
    let with_defaults = grammar
        .diagnostics()
        .iter()
        .filter(|one| one.code == Code::IgnoredDefault);
    let with_defaults: Vec<FileId> = with_defaults
        .filter_map(|one| Some(one.span?.file))
        .collect();
    let (mut warnings, mut counts) = (Vec::new(), Vec::<u32>::new());
    for ops in super::descriptions(grammar) {
        counts.clear();
        for (tag, _) in tags(ops) {
            counts.resize(counts.len().max(tag + 1), 0);
            counts[tag] += 1;
        }
        if !counts.contains(&1) {
            continue;
        }
        let lone: Vec<Op> = tags(ops)
            .filter(|&(tag, op)| counts[tag] == 1 && !with_defaults.contains(&op.span().file))
            .map(|(_, op)| op)
            .collect();
        warnings.extend(warning(grammar, &lone, ops));
    }
    // A template's tag is met at each call.
    warnings.sort_by_key(|warning| warning.span);
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}

fn tags(ops: &[Op]) -> impl Iterator<Item = (usize, Op)> {
    ops.iter().filter_map(|&op| match op.action() {
        Action::Tag(tag) => Some((tag as usize, op)),
        _ => None,
    })
}

/// One warning for a definition: a misspelt tag leaves two that are used once.
fn warning(grammar: &Grammar, lone: &[Op], ops: &[Op]) -> Option<Diagnostic> {
    let written = |op: &Op| grammar.sources().excerpt(op.span());
    let (first, others) = lone.split_first()?;
    let name = written(first);
    let mut warning = Diagnostic::warning(
        Code::TagUsedOnce,
        format!("the tag `{name}` is used only once, so it joins nothing"),
    )
    .at(first.span());
    for other in others.iter().take(8) {
        warning = warning.note_at(
            format!("`{}` is used only once too", written(other)),
            other.span(),
        );
    }
    let names = tags(ops)
        .map(|(_, op)| written(&op))
        .filter_map(|other| other.strip_prefix('#'));
    Some(match suggest(name.trim_start_matches('#'), names) {
        Some(near) => warning.did_you_mean(Some(&format!("#{near}"))),
        None => warning.note("write it at the other place as well, or remove it; a tag holds within one definition or addendum"),
    })
}
