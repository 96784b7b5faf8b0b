//! The values that a script's expressions spell out.
//!
//! Nothing is run. A fixed vocabulary of ways to write a list, a symbol, a path or a test is
//! recognised, and any other expression has no known value.

use std::path::PathBuf;

use super::Script;
use super::lisp::{Datum, Form};
use crate::config::assignments::SettingsReader;
use crate::config::loader::{Need, Reference};
use crate::source::{Span, fold};

/// How many forms all uses of variables together may copy. A list that is appended to itself again
/// and again would otherwise fill the memory.
pub(super) const COPY_BUDGET: usize = 200_000;

/// Variables that are read before they are set, and that start out empty in the LKB. The lexical
/// database is never used, so a script that can do without it loads its TDL lexicon.
const EMPTY_AT_FIRST: [&str; 8] = [
    "*lexdb-params*",
    "*psql-lexicon-parameters*",
    "*ignored-sem-features*",
    "*deleted-daughter-features*",
    "*packing-restrictor*",
    "*gen-ignore-rules*",
    "*duplicate-lex-ids*",
    "*spanning-only-rules*",
];

fn truth(holds: bool) -> Datum {
    if holds {
        Datum::Symbol("t".into())
    } else {
        Datum::List(Vec::new())
    }
}

impl Script<'_, '_> {
    pub(super) fn value(&mut self, form: &Form) -> Option<Form> {
        match (form.symbol(), form.call()) {
            (Some(name), _) if name.starts_with('*') || self.variables.contains_key(name) => {
                self.variable(name, form.span)
            }
            (_, Some(("quote", [quoted]))) => Some(quoted.clone()),
            // A function is never called: it only counts as something other than `nil`.
            (_, Some(("function", _))) => Some(Form {
                datum: Datum::Symbol("function".into()),
                span: form.span,
            }),
            (_, Some(("backquote", [template]))) => self.fill(template),
            (
                _,
                Some(("progn" | "pathname" | "namestring" | "truename" | "copy-list", [inner])),
            ) => self.value(inner),
            (_, Some(("if", [test, branches @ ..]))) => {
                match branches.get(usize::from(self.value(test)?.is_nil())) {
                    Some(branch) => self.value(branch),
                    None => Some(Form {
                        datum: truth(false),
                        span: form.span,
                    }),
                }
            }
            (_, Some((operator @ ("and" | "or"), parts))) => {
                let mut last = Form {
                    datum: truth(operator == "and"),
                    span: form.span,
                };
                for part in parts {
                    if last.is_nil() != (operator == "and") {
                        last = self.value(part)?;
                    }
                }
                Some(last)
            }
            (_, Some((operator, arguments))) => {
                let arguments: Vec<Form> = arguments
                    .iter()
                    .map(|argument| self.value(argument))
                    .collect::<Option<_>>()?;
                let datum = self.function(operator, &arguments, form.span)?;
                let place = arguments
                    .last()
                    .filter(|_| !matches!(datum, Datum::List(_)));
                Some(Form {
                    datum,
                    span: place.map_or(form.span, |argument| argument.span),
                })
            }
            _ => Some(form.clone()),
        }
    }

    fn variable(&mut self, name: &str, span: Span) -> Option<Form> {
        let Some(value) = self.variables.get(name) else {
            return EMPTY_AT_FIRST.contains(&name).then(|| Form {
                datum: truth(false),
                span,
            });
        };
        let size = value
            .descendants()
            .map(|part| {
                1 + path(part).map_or(0, |path| path.as_os_str().len())
                    + part.symbol().map_or(0, str::len) / 16
            })
            .sum();
        self.copy_budget = self.copy_budget.saturating_sub(size);
        (self.copy_budget > 0).then(|| value.clone())
    }

    /// A backquoted form with its commas filled in.
    fn fill(&mut self, template: &Form) -> Option<Form> {
        if let Some(("unquote", [inner])) = template.call() {
            return self.value(inner);
        }
        let Datum::List(parts) = &template.datum else {
            return Some(template.clone());
        };
        let mut elements = Vec::new();
        for part in parts {
            match part.call() {
                Some(("splice", [inner])) => {
                    elements.extend_from_slice(self.value(inner)?.elements())
                }
                _ => elements.push(self.fill(part)?),
            }
        }
        Some(Form {
            datum: Datum::List(elements),
            span: template.span,
        })
    }

    fn function(&mut self, operator: &str, arguments: &[Form], span: Span) -> Option<Datum> {
        Some(match (operator, arguments) {
            ("list", _) => Datum::List(arguments.to_vec()),
            ("append" | "union" | "nconc", _) => {
                Datum::List(arguments.iter().flat_map(Form::elements).cloned().collect())
            }
            ("cons" | "adjoin", [first, rest]) => {
                Datum::List([std::slice::from_ref(first), rest.elements()].concat())
            }
            ("vsym" | "intern", [name, ..]) => Datum::Symbol(fold(name.text()?).into()),
            ("not" | "null", [test]) => truth(test.is_nil()),
            ("boundp", [name]) => truth(self.variables.contains_key(name.symbol()?)),
            ("lkb-version-after-p", _) => truth(true),
            ("probe-file", [file]) => {
                let reference = self.reference(file)?;
                if self.loader.open(&reference, Need::Optional).is_some() {
                    file.datum.clone()
                } else {
                    truth(false)
                }
            }
            ("this-directory" | "parent-directory", _) => {
                let mut folder = self.loader.folder(span.file);
                folder.extend((operator == "parent-directory").then_some(".."));
                folder.extend(arguments.iter().filter_map(Form::text));
                Datum::Path(folder)
            }
            ("lkb-pathname", [folder, name]) | ("merge-pathnames", [name, folder]) => {
                Datum::Path(path(folder)?.join(path(name)?))
            }
            ("load-erg-settings-file", [file]) => Datum::List(self.names_in_file(file)?),
            _ => return None,
        })
    }

    /// The ERG and the grammars that follow it keep long lists of names in files of their own.
    fn names_in_file(&mut self, file: &Form) -> Option<Vec<Form>> {
        let reference = self.reference(file)?;
        let Some(file) = self.loader.open(&reference, Need::Expected) else {
            return Some(Vec::new());
        };
        let words = SettingsReader::new(&self.loader.text(file), file).words();
        Some(
            words
                .into_iter()
                .map(|word| Form {
                    datum: Datum::Symbol(word.text),
                    span: word.span,
                })
                .collect(),
        )
    }

    /// The file that a value names. A bare string is looked for beside the script and above it.
    pub(super) fn reference(&self, value: &Form) -> Option<Reference> {
        let (path, folder) = (path(value)?, self.loader.folder(value.span.file));
        let candidates = match value.datum {
            Datum::Path(_) => vec![path],
            _ => vec![folder.join(&path), folder.join("..").join(&path)],
        };
        Some(Reference {
            candidates,
            span: value.span,
        })
    }
}

pub(super) fn path(value: &Form) -> Option<PathBuf> {
    match &value.datum {
        Datum::Path(path) => Some(path.clone()),
        Datum::String(text) => Some(text.into()),
        _ => None,
    }
}
