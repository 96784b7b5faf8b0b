//! The files beside the TDL: irregular forms, the tokeniser, the SEM-I, the version and the model.

use super::assignments::{Setting, SettingsReader, Value};
use super::loader::{Loader, Need, Reference};
use super::settings::feature_path;
use super::{IrregularForm, Named, ReppFiles};
use crate::source::{Code, Diagnostic, FileId, Found, Probe, Span, fold, respell};

impl Loader<'_> {
    /// The lines of a file that are not blank, trimmed, each with its place.
    fn lines(&self, file: FileId) -> Vec<Value> {
        let mut start = 0;
        let lines = self
            .grammar
            .sources
            .text(file)
            .split_inclusive('\n')
            .map(|line| {
                let span = Span::new(file, start, start + line.trim_end().len());
                start += line.len();
                Value {
                    text: line.trim_end().into(),
                    span,
                }
            });
        lines.filter(|line| !line.text.is_empty()).collect()
    }

    /// Reads lines of `form RULE stem`. For the LKB's sake the whole table is in double quotes.
    pub(super) fn load_irregular_forms(
        &mut self,
        reference: &Reference,
        rule_suffix: &str,
        need: Need,
    ) {
        let Some(file) = self.open(reference, need) else {
            return;
        };
        let mut in_comment = false;
        for Value { text, span } in self.lines(file) {
            if is_commented(&text, &mut in_comment) {
                continue;
            }
            let words = text.trim_matches(['"', ' ', '\t']).split_ascii_whitespace();
            let words: Vec<&str> = words.take_while(|word| !word.starts_with(';')).collect();
            match words[..] {
                [] => {}
                [form, rule, stem] => {
                    let rule = fold(&format!("{rule}{rule_suffix}")).into();
                    let entry = IrregularForm {
                        form: fold(form).into(),
                        rule,
                        stem: fold(stem).into(),
                        span,
                    };
                    self.config().morphology.irregular_forms.push(entry);
                }
                _ => {
                    let warning = Diagnostic::warning(
                        Code::IrregularForm,
                        "this line is ignored, because it does not have three words",
                    );
                    self.report(warning.at(span).note(
                        "write the form, the rule and the stem, as in `mice plural-rule mouse`",
                    ));
                }
            }
        }
    }

    /// Reads a file that lists the names of entries or rules.
    pub(super) fn load_names(&mut self, reference: &Reference) -> Vec<Named> {
        let Some(file) = self.open(reference, Need::Expected) else {
            return Vec::new();
        };
        SettingsReader::new(&self.text(file), file)
            .words()
            .iter()
            .map(Value::name)
            .collect()
    }

    /// Takes the version from the first string after its variable, or else the first in the file.
    pub(super) fn load_version(&mut self, reference: &Reference) {
        let Some(file) = self.open(reference, Need::Optional) else {
            return;
        };
        let lines = self.lines(file);
        let code = lines
            .iter()
            .map(|line| line.text.as_str())
            .filter(|line| !line.trim_start().starts_with(';'));
        let code = code.collect::<Vec<_>>().join("\n");
        let after_variable = code
            .split_once("*grammar-version*")
            .map_or(&*code, |(_, rest)| rest);
        self.config().version = after_variable.split('"').nth(1).map(str::to_owned);
    }

    /// Notes where the model is. It can be huge, and only ranking needs it, so it is not read.
    pub(super) fn find_ranking_model(&mut self, reference: &Reference) {
        for path in reference.clone().or_with_extension("gz").candidates {
            let path = self.files.simplify(&path);
            let respelt = respell(self.files, &path);
            for path in [path].into_iter().chain(respelt) {
                let probe = Probe::presence(self.files, &path);
                let is_there = probe.found == Found::File;
                self.grammar.sources.record(probe);
                if is_there {
                    return self.config().parsing.ranking_model = Some(path);
                }
            }
        }
        self.report_missing(reference, Need::Expected);
        if let Some(warning) = self.grammar.diagnostics.last_mut() {
            warning.message.push_str(", so readings are not ranked");
        }
    }

    pub(super) fn load_semi(&mut self, reference: &Reference) {
        let Some(file) = self.open(reference, Need::Expected) else {
            return;
        };
        if self.grammar.config.mrs.semi.contains(&file) {
            return;
        }
        self.within(file, Some(reference.span), |loader| {
            let text = loader.text(file);
            let includes = text
                .match_indices("include:")
                .filter(|&(at, _)| at == 0 || text[..at].ends_with('\n'));
            for (at, keyword) in includes {
                let line = text[at..].split(['\n', ';']).next().unwrap_or_default();
                loader.load_semi(&loader.beside(
                    line[keyword.len()..].trim(),
                    Span::new(file, at, at + line.len()),
                ));
            }
            loader.config().mrs.semi.push(file);
        });
    }

    /// Reads the tokeniser, its modules and all that they pull in. `active` names the modules that
    /// are on; one of them that is not among `modules` is looked for beside the file that calls it.
    pub(super) fn load_repp(&mut self, main: FileId, modules: &[FileId], active: Vec<String>) {
        let modules: Vec<_> = modules
            .iter()
            .map(|&file| (self.module_name(file), file))
            .collect();
        let mut pending: Vec<FileId> = modules
            .iter()
            .map(|&(_, file)| file)
            .chain([main])
            .collect();
        let mut repp = ReppFiles {
            main,
            modules,
            active,
            includes: Vec::new(),
        };
        let mut seen = Vec::new();
        while let Some(file) = pending.pop() {
            if seen.contains(&file) {
                continue;
            }
            seen.push(file);
            for Value { text, span } in self.lines(file) {
                let Some(name) = text.strip_prefix(['<', '>']).map(str::trim) else {
                    continue;
                };
                let reference = self.beside(name, span).or_with_extension("rpp");
                let is_module = text.starts_with('>');
                let known = if is_module {
                    &mut repp.modules
                } else {
                    &mut repp.includes
                };
                let wanted = !is_module || repp.active.iter().any(|active| active == name);
                if wanted
                    && known.iter().all(|(known, _)| known != name)
                    && let Some(found) = self.open(&reference, Need::Required)
                {
                    known.push((name.to_owned(), found));
                    pending.push(found);
                }
            }
        }
        self.config().tokens.repp = Some(repp);
    }

    pub(super) fn module_name(&self, file: FileId) -> String {
        self.grammar
            .sources
            .path(file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(super) fn switch(&mut self, setting: &Setting) -> bool {
        setting.switch().unwrap_or_else(|| {
            self.report(setting.bad_value("`yes` or `no`"));
            false
        })
    }

    pub(super) fn number(&mut self, setting: &Setting) -> Option<usize> {
        let number = setting.text().parse().ok();
        if number.is_none() {
            self.report(setting.bad_value("a number"));
        }
        number
    }

    /// Applies a setting that ACE and PET spell alike. Returns whether it is one.
    pub(super) fn apply_shared_setting(&mut self, setting: &Setting) -> bool {
        let config = &mut self.grammar.config;
        if setting.name.ends_with("-path") || setting.name == "chart-dependencies" {
            let features = |value: &Value| {
                let span = Some(value.span);
                feature_path(&value.text)
                    .into_iter()
                    .map(move |name| Named { name, span })
            };
            config
                .path_features
                .extend(setting.values.iter().flat_map(features));
        }
        let tokens = &mut config.tokens;
        let name = setting.name.replace("lattice-mapping-", "chart-mapping-");
        match &*name {
            "orth-path" => {
                config.morphology.orth_path = setting.path();
                config.morphology.orth_path_span = Some(setting.value_span());
            }
            "deleted-daughters" => config.parsing.deleted_daughters = setting.features(),
            "spanning-only-rules" => config.parsing.span_only_rules = setting.names(),
            "chart-dependencies" => {
                let (pairs, odd) = setting.values.as_chunks();
                let pairs = pairs
                    .iter()
                    .map(|[from, to]| (feature_path(&from.text), feature_path(&to.text)));
                config.parsing.chart_dependencies.pairs = pairs.collect();
                if !odd.is_empty() {
                    self.report(setting.bad_value("pairs of paths, each in double quotes"));
                }
            }
            "lexicon-tokens-path" => tokens.lexicon_tokens_path = Some(setting.path()),
            "lexicon-last-token-path" | "lexicon-tokens-last-path" => {
                tokens.lexicon_last_token_path = Some(setting.path())
            }
            "token-form-path" => tokens.form_path = setting.path(),
            "token-id-path" => tokens.id_path = setting.path(),
            "token-from-path" => tokens.from_path = setting.path(),
            "token-to-path" => tokens.to_path = setting.path(),
            "token-postags-path" => tokens.pos_tags_path = setting.path(),
            "token-posprobs-path" => tokens.pos_probabilities_path = setting.path(),
            "chart-mapping-input-path" => tokens.input_path = setting.path(),
            "chart-mapping-output-path" => tokens.output_path = setting.path(),
            "chart-mapping-context-path" => tokens.context_path = setting.path(),
            "chart-mapping-position-path" => tokens.position_path = setting.path(),
            _ => return false,
        }
        true
    }
}

/// Whether a line is part of a `#| … |#` comment that starts a line. `open` carries over to the next.
pub(super) fn is_commented(line: &str, open: &mut bool) -> bool {
    let commented = *open || line.trim_start().starts_with("#|");
    *open = commented && !line.contains("|#");
    commented
}
