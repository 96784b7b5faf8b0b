//! A top-level TDL file with PET's settings, or with none.

use std::path::PathBuf;

use super::assignments::{Setting, SettingsReader};
use super::definitions::{Context, supertypes};
use super::loader::{Loader, Need, Reference};
use super::{Named, Processor, Status};
use crate::source::{FileId, Span};
use crate::tdl::{Definition, TermKind};

/// Settings that change PET's results, and that Pleach does not follow.
const UNSUPPORTED: [&str; 5] = [
    "case-sensitive",
    "translate-iso-chars",
    "orthographemics-minimum-stem-length",
    "orthographemics-duplicate-filter",
    "lexdb",
];

const STATUS_SETTINGS: [(&str, Status); 6] = [
    ("rule-status-values", Status::Rule),
    ("lexrule-status-values", Status::LexRule),
    ("lexentry-status-values", Status::LexEntry),
    ("generic-lexentry-status-values", Status::GenericLexEntry),
    ("token-mapping-rule-status-values", Status::TokenMappingRule),
    (
        "lexical-filtering-rule-status-values",
        Status::LexicalFilteringRule,
    ),
];

#[derive(Default)]
struct PetSettings {
    /// The folder of the top-level file.
    folder: PathBuf,
    files: Vec<FileId>,
    settings: Vec<Setting>,
}

impl PetSettings {
    fn get(&self, name: &str) -> Option<&Setting> {
        self.settings.iter().find(|setting| setting.name == name)
    }

    /// The files that a setting names, beside the top-level file or in one of `subfolders`.
    fn files(&self, name: &str, subfolders: &[&str]) -> Vec<Reference> {
        let values = self
            .get(name)
            .into_iter()
            .flat_map(|setting| &setting.values)
            .filter(|value| !value.text.is_empty());
        let folders = || {
            [""].iter()
                .chain(subfolders)
                .map(|subfolder| self.folder.join(subfolder))
        };
        values
            .map(|value| Reference {
                candidates: folders().map(|folder| folder.join(&value.text)).collect(),
                span: value.span,
            })
            .collect()
    }
}

impl Loader<'_> {
    pub(super) fn load_pet(&mut self, file: FileId, is_top_level: bool) {
        let pet = self.read_pet_settings(file, is_top_level);
        if !pet.files.is_empty() {
            let config = self.config();
            config.processor = Processor::Pet;
            config.parsing.chart_dependencies.before_lexical_rules = true;
        }
        for setting in &pet.settings {
            self.apply_pet_setting(setting);
        }
        for reference in pet.files("preload-files", &[]) {
            self.load_tdl(reference, Context::Types, Need::Required);
        }
        self.load_tdl_file(file, None, Context::Types);
        for reference in pet.files("postload-files", &[]) {
            self.load_tdl(reference, Context::Types, Need::Expected);
        }
        self.load_pet_resources(&pet);
        self.recognise_instances();
    }

    fn read_pet_settings(&mut self, file: FileId, is_top_level: bool) -> PetSettings {
        let mut pet = PetSettings {
            folder: self.folder(file),
            ..PetSettings::default()
        };
        // The settings of the parser come first, so that they win over those of the compiler.
        for name in [self.module_name(file), "flop".into()] {
            let candidates =
                ["", "pet"].map(|folder| pet.folder.join(folder).join(format!("{name}.set")));
            let reference = Reference {
                candidates: candidates.into(),
                span: Span::new(file, 0, 0),
            };
            match self.open(&reference, Need::Optional) {
                Some(settings) => self.read_pet_file(settings, None, &mut pet),
                None if is_top_level => {}
                None => break,
            }
        }
        pet
    }

    fn read_pet_file(&mut self, file: FileId, from: Option<Span>, pet: &mut PetSettings) {
        if pet.files.contains(&file) && !self.is_open(file) {
            return;
        }
        pet.files.push(file);
        self.within(file, from, |loader| {
            let text = loader.text(file);
            let mut reader = SettingsReader::new(&text, file);
            while let Some(setting) = reader.next_setting() {
                if matches!(&*setting.name, "include" | ":include") {
                    let reference = loader
                        .beside(setting.text(), setting.value_span())
                        .or_with_extension("set");
                    if let Some(included) = loader.open(&reference, Need::Expected) {
                        loader.read_pet_file(included, Some(reference.span), pet);
                    }
                    continue;
                }
                if setting.name == "encoding" {
                    loader.set_encoding(setting.text(), setting.value_span());
                }
                // A later setting replaces an earlier one, but the compiler's never replace the parser's.
                let is_compilers = from.is_none() && pet.files[0] != file;
                match pet
                    .settings
                    .iter_mut()
                    .find(|earlier| earlier.name == setting.name)
                {
                    Some(earlier) if !is_compilers => *earlier = setting,
                    Some(_) => {}
                    None => pet.settings.push(setting),
                }
            }
            loader.grammar.diagnostics.extend(reader.diagnostics);
        });
    }

    pub(super) fn apply_pet_setting(&mut self, setting: &Setting) {
        if !(self.apply_shared_setting(setting)
            || self.apply_pet_value(setting)
            || self.apply_pet_mrs(setting))
        {
            self.apply_other_pet_setting(setting);
        }
    }

    /// Applies a setting that gives names or a path. Returns whether it is one.
    fn apply_pet_value(&mut self, setting: &Setting) -> bool {
        let config = self.config();
        let (types, features, labels) =
            (&mut config.types, &mut config.features, &mut config.labels);
        match &*setting.name {
            "special-name-top" => setting.store_name(&mut types.top),
            "special-name-string" => types.string = setting.name(),
            "special-name-list" => types.list = setting.name(),
            "special-name-cons" => types.cons = setting.name(),
            "special-name-nil" => types.null = setting.name(),
            "special-name-difflist" => types.diff_list = setting.name(),
            "special-name-attr-first" => setting.store_feature(&mut features.first),
            "special-name-attr-rest" => setting.store_feature(&mut features.rest),
            "special-name-attr-list" => setting.store_feature(&mut features.list),
            "special-name-attr-last" => setting.store_feature(&mut features.last),
            "special-name-attr-args" | "rule-args-path" => {
                setting.store_feature(&mut features.args)
            }
            "start-symbols" => config.parsing.roots = setting.names(),
            "keyarg-marker-path" => config.parsing.key_arg_path = setting.path(),
            "true-type" => setting.store_name(&mut config.parsing.true_type),
            "packing-restrictor" => config.parsing.packing_restrictor = setting.features(),
            "punctuation-characters" => config.tokens.punctuation = Some(setting.text().into()),
            "pn-label-path" => labels.name_path = setting.path(),
            "pn-prefix-path" => labels.prefix_path = setting.path(),
            "pn-suffix-path" => labels.suffix_path = setting.path(),
            "pn-recursive-path" => labels.recursive_path = setting.path(),
            "pn-local-path" => labels.local_path = setting.path(),
            "pn-label-fs-path" => labels.structure_path = setting.path(),
            "pn-label-type" => setting.store_name(&mut labels.label_type),
            _ => return false,
        }
        true
    }

    /// Applies a setting about semantics. Returns whether it is one.
    fn apply_pet_mrs(&mut self, setting: &Setting) -> bool {
        let mrs = &mut self.config().mrs;
        match &*setting.name {
            "mrs-path" | "mrs-initial-semantics-path" => mrs.semantics_path = setting.path(),
            "mrs-main-semantics-path" => mrs.lex_rels_path = setting.path(),
            "mrs-construction-semantics-path" => mrs.rule_rels_path = setting.path(),
            "mrs-psoa-top-h-path" if setting.path().is_empty() => mrs.invent_ltop = true,
            "mrs-psoa-top-h-path" => mrs.top_path = setting.path(),
            "mrs-psoa-index-path" => mrs.index_path = setting.path(),
            "mrs-psoa-liszt-path" => mrs.rels_path = setting.path(),
            "mrs-psoa-rh-cons-path" => mrs.hcons_path = setting.path(),
            "mrs-rel-name-path" => mrs.pred_path = setting.path(),
            "mrs-rel-handel-path" => mrs.label_path = setting.path(),
            "mrs-sc-arg-feature" => setting.store_feature(&mut mrs.hcons_left),
            "mrs-outscpd-feature" => setting.store_feature(&mut mrs.hcons_right),
            "mrs-value-feats" => mrs.constant_roles = setting.path(),
            "mrs-ignored-sem-features" => mrs.deleted_roles = setting.path(),
            _ => return false,
        }
        true
    }

    fn apply_other_pet_setting(&mut self, setting: &Setting) {
        match &*setting.name {
            "irregular-forms-only" => {
                self.config().morphology.irregular_forms_only = self.switch(setting)
            }
            "unidirectional-chart-dependencies" => {
                self.config().parsing.chart_dependencies.unidirectional = self.switch(setting)
            }
            "orthographemics-maximum-chain-depth" => {
                self.config().morphology.max_spelling_rules =
                    self.number(setting).filter(|&depth| depth > 0)
            }
            "rule-keyargs" => {
                let (pairs, odd) = setting.values.as_chunks();
                let keys = pairs.iter().map(|[rule, key]| {
                    Some((rule.name(), key.text.parse::<usize>().ok()?.checked_sub(1)?))
                });
                match keys.collect::<Option<Vec<_>>>().filter(|_| odd.is_empty()) {
                    Some(keys) => self.config().parsing.rule_keys = keys,
                    None => self.report(
                        setting
                            .bad_value("pairs of a rule and a daughter's number, counted from 1"),
                    ),
                }
            }
            name if UNSUPPORTED.contains(&name) && setting.switch() != Some(false) => {
                self.unsupported(&format!("`{name}`"), setting.span)
            }
            name => {
                if let Some(&(_, status)) = STATUS_SETTINGS.iter().find(|(known, _)| *known == name)
                {
                    self.definitions.statuses.extend(
                        setting
                            .names()
                            .into_iter()
                            .map(|named| (named.name, status)),
                    );
                }
            }
        }
    }

    fn load_pet_resources(&mut self, pet: &PetSettings) {
        for reference in pet.files("version-file", &[]) {
            self.load_version(&reference);
        }
        for reference in pet.files("sm", &[]) {
            self.find_ranking_model(&reference);
        }
        for reference in pet.files("vpm", &[]) {
            self.config().mrs.vpm = self.open(&reference.or_with_extension("vpm"), Need::Expected);
        }
        let suffix = pet.get("lex-rule-suffix").map_or("", Setting::text);
        for reference in pet.files("irregs-file", &[]) {
            self.load_irregular_forms(&reference, suffix, Need::Expected);
        }
        let tokeniser = pet.files("repp-tokenizer", &["rpp", "repp"]).pop();
        if let Some(main) = tokeniser
            .and_then(|reference| self.open(&reference.or_with_extension("rpp"), Need::Expected))
        {
            let calls = pet
                .get("repp-calls")
                .into_iter()
                .flat_map(|setting| &setting.values);
            self.load_repp(main, &[], calls.map(|value| value.text.clone()).collect());
        }
        self.detect_token_mapping();
    }

    /// With no switch for it, token mapping is on if there are rules and entries take tokens.
    pub(super) fn detect_token_mapping(&mut self) {
        let maps_tokens = self
            .grammar
            .instances
            .iter()
            .any(|(status, _)| *status == Status::TokenMappingRule);
        let tokens = &mut self.config().tokens;
        tokens.mapping = maps_tokens && tokens.lexicon_tokens_path.is_some();
    }

    /// No setting names the labels here, and there may be none to name the roots.
    fn recognise_instances(&mut self) {
        let config = &mut self.grammar.config;
        let roots_are_named = !config.parsing.roots.is_empty();
        let labels = &config.labels;
        let is_label = |instance: &Definition| {
            supertypes(instance).any(|parent| parent == labels.label_type)
                || [&labels.name_path, &labels.prefix_path]
                    .iter()
                    .any(|path| sets_feature(instance, path.first()))
        };
        for (status, instance) in self
            .grammar
            .instances
            .iter_mut()
            .filter(|(status, _)| *status == Status::Other)
        {
            if is_label(instance) {
                *status = Status::Label;
            } else if !roots_are_named && instance.name.as_str() == "root" {
                config.parsing.roots = vec![Named::by_default("root")];
            }
        }
    }
}

fn sets_feature(definition: &Definition, feature: Option<&String>) -> bool {
    definition.body.iter().any(|term| match &term.kind {
        TermKind::Avm(lines) => lines
            .iter()
            .any(|line| feature.is_some_and(|feature| line.path[0].as_str() == feature)),
        _ => false,
    })
}
