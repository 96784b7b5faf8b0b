//! The LKB's functions that load files.

use super::lisp::Form;
use super::{Script, describe, values};
use crate::config::Status;
use crate::config::definitions::Context;
use crate::config::loader::{Need, Reference};
use crate::source::{Code, Diagnostic};

/// What a function of the LKB does with the files in its first argument.
#[derive(Clone, Copy)]
pub(super) enum Load {
    Tdl(Context),
    /// A part of the lexicon, whose name comes before its files.
    Sublexicon,
    TransferRules,
    IrregularForms,
    Repp,
    Vpm,
    Semi,
    Model,
}

const fn instances(status: Status) -> Load {
    Load::Tdl(Context::Instances(status))
}

pub(super) const LOADERS: [(&str, Load); 25] = [
    ("read-tdl-type-files-aux", Load::Tdl(Context::Types)),
    ("read-tdl-leaf-type-file-aux", Load::Tdl(Context::Types)),
    ("read-tdl-leaf-type-files-aux", Load::Tdl(Context::Types)),
    (
        "read-cached-leaf-types-if-available",
        Load::Tdl(Context::Types),
    ),
    ("read-tdl-patch-files-aux", Load::Tdl(Context::Types)),
    ("read-tdl-lex-file-aux", instances(Status::LexEntry)),
    ("read-cached-lex-if-available", instances(Status::LexEntry)),
    ("read-cached-sublex-if-available", Load::Sublexicon),
    ("read-tdl-grammar-file-aux", instances(Status::Rule)),
    ("read-tdl-lex-rule-file-aux", instances(Status::LexRule)),
    ("read-morph-file-aux", instances(Status::LexRule)),
    ("read-tdl-psort-file-aux", instances(Status::Other)),
    ("read-tdl-start-file-aux", instances(Status::Other)),
    ("read-tdl-idioms-file-aux", instances(Status::Other)),
    ("read-tdl-parse-node-file-aux", instances(Status::Label)),
    (
        "read-token-mapping-file-aux",
        instances(Status::TokenMappingRule),
    ),
    (
        "read-lexical-filtering-file-aux",
        instances(Status::LexicalFilteringRule),
    ),
    (
        "read-post-generation-mapping-file-aux",
        instances(Status::PostGenerationRule),
    ),
    ("read-transfer-rules", Load::TransferRules),
    ("load-irregular-spellings", Load::IrregularForms),
    ("read-repp", Load::Repp),
    ("read-vpm", Load::Vpm),
    ("read-semi", Load::Semi),
    ("read-model", Load::Model),
    ("read-mem", Load::Model),
];

impl Script<'_, '_> {
    /// `(lkb-load-lisp folder name optional)`, `(load-lkb-preferences folder name)` or `(load path)`
    pub(super) fn load_lisp(&mut self, form: &Form, operator: &str, arguments: &[Form]) {
        let (parts, options) =
            arguments.split_at(arguments.len().min(if operator == "load" { 1 } else { 2 }));
        let parts: Option<Vec<Form>> = parts.iter().map(|part| self.value(part)).collect();
        let reference = match parts.as_deref() {
            Some([file]) => self.reference(file),
            Some([folder, name]) => values::path(folder)
                .zip(name.text())
                .map(|(folder, file)| Reference::new(folder.join(file), name.span)),
            _ => None,
        };
        let Some(reference) = reference else {
            return self.unknown_files(form);
        };
        // The functions in `user-fns` could not be run even if it were there.
        let optional = operator == "load-lkb-preferences"
            || options.first().is_some_and(|option| !option.is_nil())
            || reference.candidates[0]
                .file_stem()
                .is_some_and(|stem| stem == "user-fns");
        if let Some(file) = self.loader.open(
            &reference,
            if optional {
                Need::Optional
            } else {
                Need::Expected
            },
        ) {
            self.read_file(file, Some(reference.span));
        }
    }

    fn unknown_files(&mut self, form: &Form) {
        let message = format!(
            "the files of {} cannot be found without running Lisp, and are not loaded",
            describe(form)
        );
        let warning = Diagnostic::warning(Code::UnsupportedSetting, message).at(form.span);
        self.loader
            .report(warning.note("write each as `(lkb-pathname (parent-directory) \"name\")`"));
    }

    pub(super) fn load(&mut self, form: &Form, load: Load, arguments: &[Form]) {
        let files = arguments
            .get(usize::from(matches!(load, Load::Sublexicon)))
            .and_then(|files| self.value(files));
        let references = files.and_then(|files| {
            files
                .elements()
                .iter()
                .filter(|file| !file.is_nil())
                .map(|file| self.reference(file))
                .collect::<Option<Vec<_>>>()
        });
        let Some(references) = references else {
            return self.unknown_files(form);
        };
        if matches!(load, Load::Tdl(_)) {
            self.loader.read_ahead(&references);
        }
        for reference in references {
            self.load_file(reference, load, arguments);
        }
    }

    fn load_file(&mut self, reference: Reference, load: Load, arguments: &[Form]) {
        let loader = &mut *self.loader;
        match load {
            Load::Tdl(context @ Context::Instances(Status::Label)) => {
                loader.load_tdl(reference, context, Need::Expected)
            }
            Load::Tdl(context) => loader.load_tdl(reference, context, Need::Required),
            Load::Sublexicon => {
                if arguments[0].text() == Some("gle") {
                    self.generic_files
                        .extend(loader.open(&reference, Need::Optional));
                }
                loader.load_tdl(
                    reference,
                    Context::Instances(Status::LexEntry),
                    Need::Required,
                );
            }
            Load::TransferRules => match arguments
                .iter()
                .skip_while(|argument| argument.symbol() != Some("task"))
                .nth(1)
                .and_then(Form::symbol)
            {
                Some("trigger") => loader.load_tdl(
                    reference,
                    Context::Instances(Status::TriggerRule),
                    Need::Expected,
                ),
                Some("idiom") => loader.load_tdl(
                    reference,
                    Context::Instances(Status::IdiomRule),
                    Need::Expected,
                ),
                // Paraphrasing is a job of its own, which neither parsing nor generation calls on.
                Some("paraphrase" | "comply") => {}
                task => loader.unsupported(
                    &format!(
                        "`read-transfer-rules` for the task `{}`",
                        task.unwrap_or("transfer")
                    ),
                    reference.span,
                ),
            },
            Load::IrregularForms => self.irregular_forms.push(reference),
            Load::Repp => self
                .repp_modules
                .extend(loader.open(&reference, Need::Required)),
            Load::Vpm
                if arguments
                    .get(1)
                    .is_none_or(|name| name.symbol() == Some("semi")) =>
            {
                loader.config().mrs.vpm = loader.open(&reference, Need::Expected)
            }
            Load::Vpm => {}
            Load::Semi => loader.load_semi(&reference),
            Load::Model => loader.find_ranking_model(&reference),
        }
    }
}
