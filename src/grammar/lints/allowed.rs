//! Switching warnings off, by an option or by a comment.

use crate::source::{Code, CodeSet, Diagnostic, FileId, Sources, Span, suggest};

/// In a comment, this is followed by the codes to switch off in that file.
const MARKER: &str = "pleach: allow";

/// Removes the warnings that are switched off. A comment in the entry file holds for all files.
pub(in crate::grammar) fn remove_allowed(
    diagnostics: &mut Vec<Diagnostic>,
    sources: &Sources,
    mut everywhere: CodeSet,
) {
    let mut misspelt = Vec::new();
    let has_warning = |file| {
        diagnostics
            .iter()
            .any(|one| !one.is_error() && one.span.is_some_and(|span| span.file == file))
    };
    let by_file: Vec<CodeSet> = sources
        .files()
        .map(|file| match file == FileId::ENTRY || has_warning(file) {
            true => allowed_in(file, sources, &mut misspelt),
            false => CodeSet::default(),
        })
        .collect();
    everywhere = everywhere.union(by_file.first().copied().unwrap_or_default());
    diagnostics.append(&mut misspelt);
    diagnostics.retain(|one| {
        let here = one
            .span
            .and_then(|span| by_file.get(span.file.0 as usize))
            .copied()
            .unwrap_or_default();
        one.is_error() || !everywhere.union(here).contains(one.code)
    });
}

fn allowed_in(file: FileId, sources: &Sources, misspelt: &mut Vec<Diagnostic>) -> CodeSet {
    let text = sources.text(file);
    if !text.contains(MARKER) {
        return CodeSet::default();
    }
    let mut codes = Vec::new();
    for (at, _) in text
        .match_indices(MARKER)
        .filter(|&(at, _)| text[..at].trim_end_matches(' ').ends_with(';'))
    {
        let line = text[at..].lines().next().unwrap_or_default();
        for name in line[MARKER.len()..]
            .split([' ', '\t', ',', '(', ')'])
            .filter(|name| !name.is_empty())
        {
            let code = Code::named(name);
            codes.extend(code);
            if code.is_none() {
                let warning = Diagnostic::warning(
                    Code::Setting,
                    format!("there is no warning `{name}` to allow"),
                );
                let meant = suggest(name, Code::ALL.iter().map(|code| code.name()));
                misspelt.push(
                    warning
                        .at(Span::new(file, at, at + line.len()))
                        .did_you_mean(meant),
                );
            }
        }
    }
    codes.into_iter().collect()
}
