//! ACE's `config.tdl`.

use super::assignments::{Setting, SettingsReader, Value};
use super::definitions::Context;
use super::loader::{Loader, Need, Reference};
use super::settings::feature_path;
use super::{Named, Processor, Status};
use crate::source::{Code, Diagnostic, FileId, Span, suggest};
use crate::tdl::{Parsed, parse_block};

/// Settings that tune ACE's speed, memory or messages, or tell it what Pleach has no need to know.
const WITHOUT_EFFECT: [&str; 20] = [
    "handle-type",
    "semarg-type",
    "lex-carg-path",
    "lex-pred-path",
    "generics-overwrite-orth",
    "quickcheck-code",
    "quickcheck-instance",
    "hyper-active-rules",
    "old-hyper-active-rules",
    "simplify-lexicon",
    "index-accessibility-filtering",
    "extra-erg-dag-stash",
    "generalize-edge-top-types",
    "freezer-megabytes",
    "ortho-warn-on-max-rules",
    "semantic-interface-top-type",
    "skolem-feature",
    "robustness-marker-path",
    "robustness-marker-type",
    "top-hcons-type",
];

/// Settings that change ACE's results, and that Pleach does not follow.
const UNSUPPORTED: [&str; 6] = [
    "generation-fixup-rules",
    "cleanup-rules",
    "input-vpm",
    "output-vpm",
    "transfer-rules",
    "übertag-emission-path",
];

/// The settings most worth suggesting for a misspelt one.
const COMMON: [&str; 24] = [
    "grammar-top",
    "variable-property-mapping",
    "preprocessor",
    "preprocessor-modules",
    "maxent-model",
    "parse-node-labels",
    "generation-trigger-rules",
    "irregular-forms",
    "orth-path",
    "semantics-path",
    "parsing-roots",
    "generation-roots",
    "list-type",
    "cons-type",
    "null-type",
    "diff-list-type",
    "deleted-daughters",
    "parsing-packing-restrictor",
    "generation-packing-restrictor",
    "mrs-deleted-roles",
    "spanning-only-rules",
    "chart-dependencies",
    "invent-ltop",
    "enable-icons",
];

/// A config with those that it includes.
#[derive(Default)]
struct AceConfig {
    files: Vec<FileId>,
    settings: Vec<Setting>,
    blocks: Vec<Parsed>,
}

impl AceConfig {
    fn get(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().rfind(|setting| setting.name == name)
    }

    fn values(&self, name: &str) -> &[Value] {
        self.get(name).map_or(&[], |setting| &setting.values)
    }
}

impl Loader<'_> {
    pub(super) fn load_ace(&mut self, file: FileId) {
        let mut ace = AceConfig::default();
        self.read_ace_file(file, None, &mut ace);
        let config = self.config();
        config.processor = Processor::Ace;
        config.morphology.irregular_forms_only = true;
        config.parsing.chart_dependencies.unidirectional = true;
        config.mrs.invent_ltop = true;
        config.mrs.icons_left = "IC-LEFT".into();
        config.mrs.icons_right = "IC-RIGHT".into();
        config.labels.name_path = feature_path("LNAME");
        config.labels.recursive_path = feature_path("SYNSEM NONLOC SLASH LIST FIRST");
        for setting in &ace.settings {
            if !(self.apply_shared_setting(setting)
                || self.apply_ace_value(setting)
                || self.apply_ace_switch(setting, &ace))
            {
                self.check_other_ace_setting(setting);
            }
        }
        self.load_ace_definitions(file, &mut ace);
        self.load_ace_resources(&ace);
    }

    fn read_ace_file(&mut self, file: FileId, from: Option<Span>, ace: &mut AceConfig) {
        if ace.files.contains(&file) && !self.is_open(file) {
            return;
        }
        ace.files.push(file);
        self.within(file, from, |loader| {
            let text = loader.text(file);
            let mut reader = SettingsReader::new(&text, file);
            while let Some(setting) = reader.next_setting() {
                match &*setting.name {
                    ":begin" if !setting.text().eq_ignore_ascii_case(":config") => {
                        let (block, end) = parse_block(
                            &text,
                            setting.span,
                            loader.limits.nesting,
                            &mut loader.definitions.templates,
                        );
                        ace.blocks.push(block);
                        reader.position = end.max(reader.position);
                    }
                    ":begin" | ":end" => {}
                    ":include" | "include" => {
                        let reference = loader
                            .beside(setting.text(), setting.value_span())
                            .or_with_extension("tdl");
                        if let Some(included) = loader.open(&reference, Need::Required) {
                            loader.read_ace_file(included, Some(reference.span), ace);
                        }
                    }
                    _ => ace.settings.push(setting),
                }
            }
            loader.grammar.diagnostics.extend(reader.diagnostics);
        });
    }

    /// Applies a setting that gives names or a path. Returns whether it is one.
    fn apply_ace_value(&mut self, setting: &Setting) -> bool {
        let config = self.config();
        let (mrs, labels) = (&mut config.mrs, &mut config.labels);
        match &*setting.name {
            "top-type" => setting.store_name(&mut config.types.top),
            "string-type" => config.types.string = setting.name(),
            "list-type" => config.types.list = setting.name(),
            "cons-type" => config.types.cons = setting.name(),
            "null-type" => config.types.null = setting.name(),
            "diff-list-type" => config.types.diff_list = setting.name(),
            "parsing-roots" => config.parsing.roots = setting.names(),
            "parsing-packing-restrictor" => config.parsing.packing_restrictor = setting.features(),
            "fragment-only-rules" => config.parsing.ignored_rules = setting.names(),
            "non-idiom-root" => config.parsing.non_idiom_root = setting.name(),
            "token-type" => config.tokens.token_type = setting.name(),
            "generation-roots" => config.generation.roots = setting.names(),
            "generation-packing-restrictor" => {
                config.generation.packing_restrictor = setting.features()
            }
            "generic-les-for-semantic-index" => config.generation.generic_entries = setting.names(),
            "generic-les-by-part-of-speech" => {
                config.generation.generic_entries_by_pos =
                    setting.values.iter().filter_map(entry_and_pos).collect()
            }
            "semantics-path" => mrs.semantics_path = setting.path(),
            "hook-path" => {
                mrs.top_path = [setting.path(), feature_path("LTOP")].concat();
                mrs.index_path = [setting.path(), feature_path("INDEX")].concat();
            }
            "mrs-rels-list" => mrs.rels_path = setting.path(),
            "mrs-hcons-list" => mrs.hcons_path = setting.path(),
            "icons-left" => setting.store_feature(&mut mrs.icons_left),
            "icons-right" => setting.store_feature(&mut mrs.icons_right),
            "mrs-deleted-roles" => mrs.deleted_roles = setting.path(),
            "lex-rels-path" => mrs.lex_rels_path = setting.path(),
            "rule-rels-path" => mrs.rule_rels_path = setting.path(),
            "label-path" => labels.name_path = setting.path(),
            "recursive-label-path-in-sign" => labels.recursive_path = setting.path(),
            "recursive-label-path-in-label" => labels.local_path = setting.path(),
            _ => return false,
        }
        true
    }

    /// Applies a setting that gives yes, no or a number. Returns whether it is one.
    fn apply_ace_switch(&mut self, setting: &Setting, ace: &AceConfig) -> bool {
        match &*setting.name {
            "invent-ltop" => self.config().mrs.invent_ltop = self.switch(setting),
            "token-mapping" => self.config().tokens.mapping = self.switch(setting),
            "english-pos-tagger" => {
                if self.switch(setting) {
                    let warning = Diagnostic::warning(
                        Code::UnsupportedSetting,
                        "`english-pos-tagger` asks for ACE's part-of-speech tagger, which is not available",
                    );
                    self.report(
                        warning
                            .at(setting.span)
                            .note("unknown words may get other generic entries than in ACE"),
                    );
                }
            }

            "process-chart-dependencies-before-lexical-parsing" => {
                self.config()
                    .parsing
                    .chart_dependencies
                    .before_lexical_rules = self.switch(setting)
            }
            "ortho-max-rules" => self.config().morphology.max_spelling_rules = self.number(setting),
            "enable-icons" => {
                let path = ace
                    .get("mrs-icons-list")
                    .map_or(feature_path("ICONS LIST"), Setting::path);
                self.config().mrs.icons_path = self.switch(setting).then_some(path);
            }
            "transfer" => {
                if self.switch(setting) {
                    self.unsupported("`transfer`", setting.span);
                }
            }
            _ => return false,
        }
        true
    }

    fn check_other_ace_setting(&mut self, setting: &Setting) {
        match &*setting.name {
            // These are looked up once all settings are known.
            "grammar-top"
            | "parse-node-labels"
            | "generation-trigger-rules"
            | "idiom-rules"
            | "version"
            | "maxent-model"
            | "variable-property-mapping"
            | "semantic-interface"
            | "semantic-interface-2016"
            | "preprocessor"
            | "preprocessor-modules"
            | "irregular-forms"
            | "irregular-form-rule-suffix"
            | "generation-ignore-signs"
            | "generation-ignore-lexemes"
            | "generation-ignore-rules"
            | "mrs-icons-list"
            | "post-model-path" => {}
            name if WITHOUT_EFFECT.contains(&name) => {}
            name if UNSUPPORTED.contains(&name) => {
                self.unsupported(&format!("`{name}`"), setting.span)
            }
            name => {
                let warning = Diagnostic::warning(
                    Code::Setting,
                    format!("the setting `{name}` is not known, and is ignored"),
                );
                self.report(
                    warning
                        .at(setting.span)
                        .did_you_mean(suggest(name, COMMON.into_iter().chain(WITHOUT_EFFECT))),
                );
            }
        }
    }

    /// The files that a setting names, relative to the config that says so or else to the main one.
    fn ace_files(&self, ace: &AceConfig, name: &str) -> Vec<Reference> {
        let reference = |value: &Value| {
            let mut reference = self.beside(&value.text, value.span);
            reference
                .candidates
                .push(self.folder(ace.files[0]).join(&value.text));
            reference
        };
        ace.values(name)
            .iter()
            .filter(|value| !value.text.is_empty())
            .map(reference)
            .collect()
    }

    fn load_ace_definitions(&mut self, file: FileId, ace: &mut AceConfig) {
        if ace.values("grammar-top").is_empty() {
            let error = Diagnostic::error(
                Code::Setting,
                "this config does not say where the grammar is",
            )
            .at(Span::new(file, 0, 0));
            self.report(
                error.note(
                    "name the top-level TDL file, as in `grammar-top := \"../grammar.tdl\".`",
                ),
            );
        }
        for reference in self.ace_files(ace, "grammar-top") {
            self.load_tdl(reference, Context::Types, Need::Required);
        }
        for block in std::mem::take(&mut ace.blocks) {
            self.take_statements(block, Context::Types);
        }
        for (name, status) in [
            ("parse-node-labels", Status::Label),
            ("generation-trigger-rules", Status::TriggerRule),
            ("idiom-rules", Status::IdiomRule),
        ] {
            for reference in self.ace_files(ace, name) {
                self.load_tdl(reference, Context::Instances(status), Need::Expected);
            }
        }
    }

    fn load_ace_resources(&mut self, ace: &AceConfig) {
        for reference in self.ace_files(ace, "version") {
            self.load_version(&reference);
        }
        for reference in self.ace_files(ace, "maxent-model") {
            self.find_ranking_model(&reference);
        }
        for reference in self.ace_files(ace, "variable-property-mapping") {
            self.config().mrs.vpm = self.open(&reference, Need::Required);
        }
        for reference in ["semantic-interface", "semantic-interface-2016"]
            .map(|name| self.ace_files(ace, name))
            .concat()
        {
            self.load_semi(&reference);
        }
        let suffix = ace
            .get("irregular-form-rule-suffix")
            .map_or("", Setting::text);
        for reference in self.ace_files(ace, "irregular-forms") {
            self.load_irregular_forms(&reference, suffix, Need::Required);
        }
        for reference in self.ace_files(ace, "generation-ignore-lexemes") {
            let names = self.load_names(&reference);
            self.config().generation.ignored_entries.extend(names);
        }
        for reference in self.ace_files(ace, "generation-ignore-rules") {
            let names = self.load_names(&reference);
            self.config().generation.ignored_rules.extend(names);
        }
        for reference in self.ace_files(ace, "generation-ignore-signs") {
            let names = self.load_names(&reference);
            self.ignore_signs_in_generation(names);
        }
        self.load_ace_tokeniser(ace);
    }

    fn ignore_signs_in_generation(&mut self, names: Vec<Named>) {
        let is_rule = |named: &Named| {
            let mut rules = self
                .grammar
                .instances
                .iter()
                .filter(|(status, _)| matches!(status, Status::Rule | Status::LexRule));
            rules.any(|(_, rule)| rule.name.as_str() == named.name)
        };
        let (rules, entries): (Vec<_>, Vec<_>) = names.into_iter().partition(is_rule);
        self.config().generation.ignored_rules.extend(rules);
        self.config().generation.ignored_entries.extend(entries);
    }

    fn load_ace_tokeniser(&mut self, ace: &AceConfig) {
        let [main, modules] = ["preprocessor", "preprocessor-modules"].map(|name| {
            let references = self.ace_files(ace, name);
            references
                .iter()
                .filter_map(|reference| self.open(reference, Need::Required))
                .collect::<Vec<_>>()
        });
        if let Some(&main) = main.first() {
            let active = modules.iter().map(|&file| self.module_name(file)).collect();
            self.load_repp(main, &modules, active);
        }
    }
}

/// `"generic_adj a"`
fn entry_and_pos(value: &Value) -> Option<(Named, String)> {
    let (entry, pos) = value.text.trim().split_once(' ')?;
    Some((
        Value {
            text: entry.into(),
            span: value.span,
        }
        .name(),
        pos.trim().into(),
    ))
}
