//! Node labels that no tree can show.

use crate::config::Status;
use crate::grammar::{Grammar, Instance};
use crate::source::{Code, Diagnostic};
use crate::tfs::{Restrictor, Tfs, Unifier};

/// Comparing all pairs of more labels than this would hold up every save.
const MOST_LABELS: usize = 300;

/// A node gets the first label that fits it, so a label is hidden by an earlier, more general one.
pub(super) fn hidden_labels(grammar: &Grammar) -> Vec<Diagnostic> {
    let (types, config) = (grammar.types(), &grammar.config().labels);
    let name_path = types.path(&config.name_path).unwrap_or_default();
    let without_name = Restrictor::new(types, name_path.get(..1).unwrap_or_default(), &[]);
    let mut unifier = Unifier::new(types);
    let (mut earlier, mut warnings) = (Vec::<(&Instance, Tfs)>::new(), Vec::new());
    for id in grammar.with_status(Status::Label).take(MOST_LABELS) {
        let (label, Some(tfs)) = (
            grammar.instance(id),
            grammar.structure_with(id, &mut unifier),
        ) else {
            continue;
        };
        let name = tfs
            .root()
            .follow(types, &name_path)
            .filter(|_| !name_path.is_empty());
        if !config.simple && name.is_none_or(|name| !name.ty().is_string()) {
            warnings.extend(name.map(|_| nameless(label, &config.name_path.join("."))));
            continue;
        }
        let test = unifier.restrict(tfs, &without_name);
        match earlier
            .iter()
            .find(|(_, general)| unifier.subsumes(general, &test))
        {
            Some((general, _)) => warnings.push(hidden(label, general)),
            None => earlier.push((label, test)),
        }
    }
    warnings
}

fn nameless(label: &Instance, path: &str) -> Diagnostic {
    let message = format!(
        "the label `{}` can never show, because it has no text at {path}",
        label.name
    );
    Diagnostic::warning(Code::HiddenLabel, message)
        .at(label.definition.name_span)
        .note(format!("give it one, such as `{path} \"NP\"`"))
}

fn hidden(label: &Instance, general: &Instance) -> Diagnostic {
    let message = format!(
        "the label `{}` can never show, because `{}` fits every node that it fits",
        label.name, general.name
    );
    Diagnostic::warning(Code::HiddenLabel, message)
        .at(label.definition.name_span)
        .note_at(
            format!("`{}` comes first", general.name),
            general.definition.name_span,
        )
        .note("put the more specific label first, or give it a constraint that tells them apart")
}
