//! Cures that can be suggested only once the whole grammar is compiled.

use super::Grammar;
use super::blame::route;
use crate::source::{Code, Diagnostic, Note, Span, fold, fold_feature};

pub(super) fn add_hints(grammar: &mut Grammar) {
    let hints: Vec<Option<String>> = grammar
        .diagnostics
        .iter()
        .map(|one| hint(grammar, one))
        .collect();
    for (diagnostic, hint) in grammar.diagnostics.iter_mut().zip(hints) {
        diagnostic
            .notes
            .splice(..0, hint.map(|text| Note { text, span: None }));
    }
}

fn hint(grammar: &Grammar, diagnostic: &Diagnostic) -> Option<String> {
    let span = diagnostic.span?;
    let written = grammar.sources.excerpt(span);
    match diagnostic.code {
        Code::FeatureIntroducedTwice => {
            longer_path(grammar, span).map(|path| format!("did you mean `{path}`?"))
        }
        Code::UndefinedType if written.starts_with(['“', '”', '„', '‘']) => {
            Some("a string needs straight quotes: `\"`".into())
        }
        Code::UndefinedType if grammar.find_instance(&fold(written)).is_some() => Some(format!(
            "`{written}` is an instance, and only a type can be a supertype or a value"
        )),
        Code::UndefinedType if grammar.types().feature(written).is_some() => Some(format!(
            "`{written}` is a feature: it needs a value, and `[ ]` around both"
        )),
        _ => None,
    }
}

/// Where the supertypes of the type that is defined at `span` have the feature written there.
fn longer_path(grammar: &Grammar, span: Span) -> Option<String> {
    let (types, hierarchy) = (grammar.types(), grammar.hierarchy());
    let feature = types.feature(&fold_feature(grammar.sources.excerpt(span)))?;
    let holds =
        |part: &Span| part.file == span.file && part.range().contains(&(span.start as usize));
    let is_defined_here = |&ty: &_| {
        grammar
            .type_definition(ty)
            .is_some_and(|one| holds(&one.span) || one.addenda.iter().any(holds))
    };
    let parents = hierarchy.declared_parents(hierarchy.types().find(is_defined_here)?);
    let path = parents
        .iter()
        .find_map(|&parent| route(types, parent, feature))?;
    Some(types.path_text(&path))
}

#[cfg(test)]
mod tests {
    use crate::grammar::testing::from_types;

    #[test]
    fn a_feature_without_its_path_gets_the_path() {
        let grammar = from_types(
            "cat := *top* & [ HEAD *top* ]. sign := *top* & [ CAT cat ]. a := sign & [ HEAD cat ].",
        );
        assert_eq!(
            grammar.diagnostics()[0].notes[0].text,
            "did you mean `CAT.HEAD`?"
        );
    }
}
