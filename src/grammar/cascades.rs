//! Reporting a mistake once, where it shows in many definitions.

use rustc_hash::FxHashMap;

use crate::source::{Code, Diagnostic, Note, Span};

/// Up to so many failures with one cause may well be as many mistakes.
const FEW: usize = 3;
const MOST_LISTED: usize = 5;

/// `lost_types` is where the grammar names a file of types that could not be read.
pub(super) fn fold(diagnostics: &mut Vec<Diagnostic>, lost_types: Option<Span>) {
    if let Some(span) = lost_types {
        fold_into_missing_file(diagnostics, span);
    }
    let mut alike: FxHashMap<(Code, Option<Span>), Vec<usize>> = FxHashMap::default();
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        causes(diagnostic).for_each(|cause| {
            alike
                .entry((diagnostic.code, cause))
                .or_default()
                .push(index)
        });
    }
    let mut groups: Vec<Vec<usize>> = alike.into_values().collect();
    groups.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    let mut is_folded = vec![false; diagnostics.len()];
    let mut is_head = is_folded.clone();
    for mut group in groups {
        group.retain(|&index| !is_folded[index] && !is_head[index]);
        group.dedup();
        if group.len() > FEW {
            let notes = notes_on(&group[1..], diagnostics);
            diagnostics[group[0]].notes.extend(notes);
            is_head[group[0]] = true;
            group[1..].iter().for_each(|&index| is_folded[index] = true);
        }
    }
    let mut is_folded = is_folded.into_iter();
    diagnostics.retain(|_| is_folded.next() == Some(false));
}

/// What a diagnostic may share with others of its code: a constraint, or just the code.
fn causes(diagnostic: &Diagnostic) -> impl Iterator<Item = Option<Span>> {
    let constraints = diagnostic
        .notes
        .iter()
        .filter(|note| diagnostic.code == Code::Clash && note.span.is_some());
    let is_of_a_kind = matches!(diagnostic.code, Code::NoDaughters | Code::NoSpelling);
    constraints
        .map(|note| note.span)
        .chain(is_of_a_kind.then_some(None))
}

fn notes_on(others: &[usize], diagnostics: &[Diagnostic]) -> Vec<Note> {
    let count = Note {
        text: format!(
            "{} more definitions fail in the same way, so the mistake may be in what they share",
            others.len()
        ),
        span: None,
    };
    let listed = others.iter().take(MOST_LISTED).map(|&index| Note {
        text: diagnostics[index].message.clone(),
        span: diagnostics[index].span,
    });
    [count].into_iter().chain(listed).collect()
}

/// Without a file of types, nothing can be said of the names that it may define.
fn fold_into_missing_file(diagnostics: &mut Vec<Diagnostic>, file: Span) {
    let may_follow = |one: &Diagnostic| {
        matches!(
            one.code,
            Code::UndefinedType
                | Code::UndefinedFeature
                | Code::StrayAddendum
                | Code::FeatureIntroducedTwice
                | Code::MisplacedFeature
                | Code::UndefinedRoot
                | Code::UndefinedName
        )
    };
    let count = diagnostics.iter().filter(|one| may_follow(one)).count();
    if let Some(cause) = diagnostics
        .iter_mut()
        .find(|one| one.span == Some(file))
        .filter(|_| count > 1)
    {
        cause.notes.push(Note {
            text: format!(
                "{count} problems with names that it may define are not reported until it is read"
            ),
            span: None,
        });
        diagnostics.retain(|one| !may_follow(one));
    }
}

#[cfg(test)]
mod tests {
    use crate::grammar::testing::{from_files, from_types};

    #[test]
    fn many_clashes_with_one_constraint_are_one_error_and_a_few_are_not() {
        let errors = |count| {
            let subtypes: String = (0..count)
                .map(|number| format!("sub{number} := sign & [ F b ]."))
                .collect();
            from_types(&format!(
                "a := *top*. b := *top*. sign := *top* & [ F a ]. {subtypes}"
            ))
            .error_count()
        };
        assert_eq!([errors(3), errors(30)], [3, 1]);
    }

    #[test]
    fn a_missing_file_of_types_is_one_error() {
        let grammar = from_files(&[(
            "top.tdl",
            ":include \"core\". a := sign. b := word & [ F.G c ].",
        )]);
        let messages: Vec<_> = grammar
            .diagnostics()
            .iter()
            .map(|one| &one.message)
            .collect();
        assert_eq!(messages, ["cannot find the file `core.tdl`"]);
    }

    #[test]
    fn cycles_through_one_new_link_are_one_error_at_that_link() {
        let grammar = from_types("a := *top*. b := a. c := a. d := b & c. a :+ d.");
        let places: Vec<_> = grammar
            .diagnostics()
            .iter()
            .map(|one| grammar.sources().excerpt(one.span.unwrap()))
            .collect();
        assert_eq!(places, ["d"]);
    }
}
