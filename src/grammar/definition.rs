//! From the statements that name a type or an instance to its one definition.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::source::{Code, Diagnostic, Span, suggest};
use crate::tdl;

/// What a grammar keeps of the text of a type or an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Definition {
    /// The name, where it is defined.
    pub(crate) name_span: Span,
    /// From the name to the final dot.
    pub(crate) span: Span,
    pub(crate) addenda: Vec<Span>,
    pub(crate) docstring: Option<String>,
    pub(super) ops: Range<u32>,
}

/// The statement that defines a name, and its addenda.
pub(super) struct Statements<'s> {
    pub(super) main: &'s tdl::Definition,
    addenda: Vec<&'s tdl::Definition>,
}

impl<'s> Statements<'s> {
    pub(super) fn name(&self) -> &'s str {
        self.main.name.as_str()
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &'s tdl::Definition> + use<'s, '_> {
        std::iter::once(self.main).chain(self.addenda.iter().copied())
    }

    /// The parts that were read whole. A broken addendum is left out alone.
    pub(super) fn whole_parts(&self) -> impl Iterator<Item = &'s tdl::Definition> + use<'s, '_> {
        self.parts().filter(|part| !part.broken)
    }

    pub(super) fn definition(&self, ops: Range<u32>) -> Definition {
        let docstrings: Vec<_> = (self.parts())
            .filter_map(|part| part.docstring.as_deref())
            .collect();
        Definition {
            name_span: self.main.name.span,
            span: self.main.span,
            addenda: self.addenda.iter().map(|part| part.span).collect(),
            docstring: (!docstrings.is_empty()).then(|| docstrings.join("\n\n")),
            ops,
        }
    }
}

/// Groups statements by namespace and name, in the order of first definition.
/// The last of two definitions wins, and replaces the addenda before it too.
pub(super) fn gather<'s, N: Copy + Eq + Hash>(
    statements: impl ExactSizeIterator<Item = (N, &'s tdl::Definition)>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(N, Statements<'s>)> {
    let mut all: Vec<(N, Statements)> = Vec::with_capacity(statements.len());
    let mut index = FxHashMap::<(N, &str), usize>::default();
    index.reserve(statements.len());
    let mut early = Vec::new();
    for (space, main) in statements {
        let key = (space, main.name.as_str());
        let addenda = Vec::new();
        match (index.get(&key), main.addendum) {
            (Some(&at), true) => all[at].1.addenda.push(main),
            (None, true) => early.push((key, main)),
            (Some(_), false) if main.broken => {}
            (Some(&at), false) => {
                diagnostics.push(redefinition(main, all[at].1.main));
                all[at].1 = Statements { main, addenda };
            }
            (None, false) => {
                index.insert(key, all.len());
                all.push((space, Statements { main, addenda }));
            }
        }
    }
    for (key, addendum) in early {
        match index.get(&key) {
            Some(&at) => all[at].1.addenda.push(addendum),
            None if addendum.broken => {}
            None => diagnostics.push(stray_addendum(addendum, &all)),
        }
    }
    all
}

fn redefinition(later: &tdl::Definition, earlier: &tdl::Definition) -> Diagnostic {
    let message = format!("`{}` is defined again; this definition wins", later.name);
    Diagnostic::warning(Code::Redefinition, message)
        .at(later.name.span)
        .note_at("the earlier definition is ignored", earlier.name.span)
        .note("to add to a definition, write `:+` in place of `:=`")
}

fn stray_addendum<N>(addendum: &tdl::Definition, all: &[(N, Statements)]) -> Diagnostic {
    let name = addendum.name.as_str();
    let message = format!("`:+` adds to `{name}`, which is not defined");
    let diagnostic = Diagnostic::error(Code::StrayAddendum, message).at(addendum.name.span);
    match suggest(name, all.iter().map(|(_, defined)| defined.name())) {
        None => diagnostic.note("to define it, write `:=` in place of `:+`"),
        near => diagnostic.did_you_mean(near),
    }
}
