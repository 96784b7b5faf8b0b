//! LKB scripts, and the Lisp files that they load.
//!
//! A script is read as a list of files to load and of variables to set. No Lisp is run: a form
//! that is not recognised is passed over, with a warning if it could bear on results.

mod files;
mod globals;
mod lisp;
#[cfg(test)]
mod tests;
mod values;

use rustc_hash::FxHashMap;

use super::Processor;
use super::loader::{Loader, Reference};
use crate::source::{Code, Diagnostic, FileId, Severity, Span, suggest};
use files::LOADERS;
use lisp::{Datum, Form, read_forms};

/// Forms that define Lisp functions, talk to the user, or prepare what Pleach prepares anyway.
const WITHOUT_EFFECT: [&str; 29] = [
    "in-package",
    "use-package",
    "defpackage",
    "require",
    "export",
    "declaim",
    "proclaim",
    "defun",
    "defmacro",
    "defmethod",
    "defstruct",
    "format",
    "print",
    "error",
    "warn",
    "with-open-file",
    "batch-check-lexicon",
    "index-for-generator",
    "lui-initialize",
    "lui-shutdown",
    "clear-almost-everything",
    "clear-repp",
    "clear-lex",
    "clear-generator-index",
    "reset-grammar",
    "initialize-transfer",
    "gc",
    "tsdb",
    "quote",
];

/// A script while it is read.
struct Script<'a, 'b> {
    loader: &'a mut Loader<'b>,
    variables: FxHashMap<String, Form>,
    copy_budget: usize,
    /// How deep the form at hand is, counting those in the files that load this one.
    depth: usize,
    lisp_loads: usize,
    // These wait for the end of the script, since variables set later bear on them.
    irregular_forms: Vec<Reference>,
    repp_modules: Vec<FileId>,
    generic_files: Vec<FileId>,
}

impl Loader<'_> {
    pub(super) fn load_lkb(&mut self, file: FileId) {
        let config = self.config();
        config.processor = Processor::Lkb;
        config.parsing.chart_dependencies.unidirectional = true;
        let mut script = Script {
            loader: self,
            variables: FxHashMap::default(),
            copy_budget: values::COPY_BUDGET,
            depth: 0,
            lisp_loads: 0,
            irregular_forms: Vec::new(),
            repp_modules: Vec::new(),
            generic_files: Vec::new(),
        };
        script.read_file(file, None);
        script.apply_globals();
        if self.grammar.types.is_empty()
            && !self.grammar.diagnostics.iter().any(Diagnostic::is_error)
        {
            let error = Diagnostic::error(Code::Setting, "this script loads no types")
                .at(Span::new(file, 0, 0));
            self.report(error.note("name the type files in `(read-tdl-type-files-aux (list …))`"));
        }
    }
}

impl Script<'_, '_> {
    fn read_file(&mut self, file: FileId, from: Option<Span>) {
        /// Files that each load the next one twice would otherwise take for ever.
        const MAX_LOADS: usize = 1000;
        self.lisp_loads += 1;
        if self.lisp_loads == MAX_LOADS {
            let message = format!("the script loads more than the limit of {MAX_LOADS} Lisp files");
            self.loader
                .report(Diagnostic::error(Code::Limit, message).at(from));
        }
        if self.lisp_loads >= MAX_LOADS || !self.loader.enter(file, from) {
            return;
        }
        let nesting = self.loader.limits.nesting.saturating_sub(self.depth);
        let (forms, problems) = read_forms(&self.loader.text(file), file, nesting);
        for mut problem in problems {
            // Outside the script there may be programs, in more of Lisp than is known here.
            if from.is_some() && problem.code == Code::Syntax {
                problem.severity = Severity::Warning;
            }
            self.loader.report(problem);
        }
        self.follow_all(&forms);
        self.loader.leave();
    }

    fn follow_all(&mut self, forms: &[Form]) {
        self.depth += 1;
        forms.iter().for_each(|form| self.follow(form));
        self.depth -= 1;
    }

    fn follow(&mut self, form: &Form) {
        let Some((operator, arguments)) = form.call() else {
            return;
        };
        match (operator, arguments) {
            ("progn" | "time" | "ignore-errors" | "without-package-locks", body)
            | ("eval-when" | "labels" | "flet", [_, body @ ..]) => self.follow_all(body),
            ("let" | "let*", [bindings, body @ ..]) => {
                bindings
                    .elements()
                    .iter()
                    .for_each(|binding| self.assign(binding.elements()));
                self.follow_all(body);
            }
            ("if", [test, then, otherwise @ ..]) => {
                self.choose(form, test, std::slice::from_ref(then), otherwise)
            }
            ("when", [test, body @ ..]) => self.choose(form, test, body, &[]),
            ("unless", [test, body @ ..]) => self.choose(form, test, &[], body),
            ("setf" | "setq", _) => arguments.chunks(2).for_each(|pair| self.assign(pair)),
            ("defparameter" | "def-lkb-parameter" | "defvar" | "defconstant", _) => {
                self.assign(arguments)
            }
            ("push" | "pushnew", [element, variable, ..]) => {
                let operator = Form {
                    datum: Datum::Symbol("cons".into()),
                    span: form.span,
                };
                let longer = Datum::List(vec![operator, element.clone(), variable.clone()]);
                self.assign(&[
                    variable.clone(),
                    Form {
                        datum: longer,
                        span: form.span,
                    },
                ]);
            }
            ("grammar-encoding" | "set-coding-system", [name, ..]) => {
                if let Some(name) = self.value(name).filter(|name| !name.is_nil()) {
                    self.loader
                        .set_encoding(name.text().unwrap_or_default(), name.span);
                }
            }
            ("lkb-load-lisp" | "load-lkb-preferences" | "load", [_, ..]) => {
                self.load_lisp(form, operator, arguments)
            }
            _ => match LOADERS.iter().find(|(name, _)| *name == operator) {
                Some(&(_, load)) => self.load(form, load, arguments),
                None => self.pass_over(form, operator),
            },
        }
    }

    fn choose(&mut self, form: &Form, test: &Form, then: &[Form], otherwise: &[Form]) {
        let holds = self.value(test).map(|value| !value.is_nil());
        if holds.is_none() && bears_on_results(form) {
            let warning = Diagnostic::warning(
                Code::UnsupportedSetting,
                format!(
                    "the test {} needs Lisp to be run, and is taken to be false",
                    describe(test)
                ),
            );
            self.loader.report(warning.at(test.span));
        }
        self.follow_all(if holds == Some(true) { then } else { otherwise });
    }

    fn assign(&mut self, pair: &[Form]) {
        let [variable, expression, ..] = pair else {
            return;
        };
        let Some(name) = variable.symbol() else {
            return;
        };
        match self.value(expression) {
            Some(value) if globals::UNSUPPORTED.contains(&name) && !value.is_nil() => {
                self.loader.unsupported(&format!("`{name}`"), variable.span)
            }
            Some(value) => drop(self.variables.insert(name.to_owned(), value)),
            None if globals::is_setting(name) && name != "*grammar-version*" => {
                self.loader.unsupported(
                    &format!("computing `{name}` with {}", describe(expression)),
                    expression.span,
                );
            }
            None => drop(self.variables.remove(name)),
        }
    }

    fn pass_over(&mut self, form: &Form, operator: &str) {
        let in_script =
            self.loader.grammar.sources.path(form.span.file) == self.loader.grammar.entry;
        if WITHOUT_EFFECT.contains(&operator) || !(in_script || bears_on_results(form)) {
            return;
        }
        let warning =
            Loader::unsupported_warning(&format!("`{operator}`"), form.elements()[0].span);
        let warning = match operator {
            "read-preprocessor" | "x-read-preprocessor" => warning
                .note("tokens are split at blanks; a REPP file can be named with `read-repp`"),
            _ => warning.did_you_mean(suggest(operator, LOADERS.iter().map(|(name, _)| *name))),
        };
        self.loader.report(warning);
    }
}

/// Whether a form loads a part of the grammar or sets a variable that is followed.
fn bears_on_results(form: &Form) -> bool {
    form.descendants()
        .filter_map(Form::call)
        .any(|(operator, arguments)| match operator {
            "setf" | "setq" | "defparameter" => arguments
                .iter()
                .step_by(2)
                .filter_map(Form::symbol)
                .any(globals::is_setting),
            _ => operator == "lkb-load-lisp" || LOADERS.iter().any(|(name, _)| *name == operator),
        })
}

/// Enough of a form to recognise it by.
fn describe(form: &Form) -> String {
    match form.call() {
        Some((operator, _)) => format!("`({operator} …)`"),
        None => format!("`{}`", form.text().unwrap_or("…")),
    }
}
