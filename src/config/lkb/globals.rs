//! The LKB's global variables, most of which PET has under other names.

use super::Script;
use super::lisp::Form;
use crate::config::assignments::{Setting, Value};
use crate::config::loader::Need;
use crate::config::settings::feature_path;
use crate::config::{Named, Status};
use crate::source::{Span, fold};

/// Each variable with the setting of PET's that means the same. `*non-empty-list-type*` is not
/// among them: the LKB infers the type of a list from its features.
const AS_IN_PET: [(&str, &str); 49] = [
    ("*toptype*", "special-name-top"),
    ("*string-type*", "special-name-string"),
    ("*list-type*", "special-name-list"),
    ("*empty-list-type*", "special-name-nil"),
    ("*diff-list-type*", "special-name-difflist"),
    ("*list-head*", "special-name-attr-first"),
    ("*list-tail*", "special-name-attr-rest"),
    ("*diff-list-list*", "special-name-attr-list"),
    ("*diff-list-last*", "special-name-attr-last"),
    ("*orth-path*", "orth-path"),
    ("*start-symbol*", "start-symbols"),
    ("*key-daughter-path*", "keyarg-marker-path"),
    ("*key-daughter-type*", "true-type"),
    ("*rule-keys*", "rule-keyargs"),
    ("*deleted-daughter-features*", "deleted-daughters"),
    ("*packing-restrictor*", "packing-restrictor"),
    ("*spanning-only-rules*", "spanning-only-rules"),
    ("*label-path*", "pn-label-path"),
    ("*prefix-path*", "pn-prefix-path"),
    ("*suffix-path*", "pn-suffix-path"),
    ("*recursive-path*", "pn-recursive-path"),
    ("*local-path*", "pn-local-path"),
    ("*label-fs-path*", "pn-label-fs-path"),
    ("*label-template-type*", "pn-label-type"),
    ("*initial-semantics-path*", "mrs-initial-semantics-path"),
    ("*main-semantics-path*", "mrs-main-semantics-path"),
    (
        "*construction-semantics-path*",
        "mrs-construction-semantics-path",
    ),
    ("*psoa-top-h-path*", "mrs-psoa-top-h-path"),
    ("*psoa-index-path*", "mrs-psoa-index-path"),
    ("*psoa-liszt-path*", "mrs-psoa-liszt-path"),
    ("*psoa-rh-cons-path*", "mrs-psoa-rh-cons-path"),
    ("*rel-name-path*", "mrs-rel-name-path"),
    ("*rel-handel-path*", "mrs-rel-handel-path"),
    ("*sc-arg-feature*", "mrs-sc-arg-feature"),
    ("*outscpd-feature*", "mrs-outscpd-feature"),
    ("*value-feats*", "mrs-value-feats"),
    ("*ignored-sem-features*", "mrs-ignored-sem-features"),
    ("*lexicon-tokens-path*", "lexicon-tokens-path"),
    ("*lexicon-last-token-path*", "lexicon-last-token-path"),
    ("*token-form-path*", "token-form-path"),
    ("*token-id-path*", "token-id-path"),
    ("*token-from-path*", "token-from-path"),
    ("*token-to-path*", "token-to-path"),
    ("*token-postags-path*", "token-postags-path"),
    ("*token-posprobs-path*", "token-posprobs-path"),
    ("*chart-mapping-input-path*", "chart-mapping-input-path"),
    ("*chart-mapping-output-path*", "chart-mapping-output-path"),
    ("*chart-mapping-context-path*", "chart-mapping-context-path"),
    (
        "*chart-mapping-position-path*",
        "chart-mapping-position-path",
    ),
];

/// The other variables that are followed.
const OWN: [&str; 16] = [
    "*chart-dependencies*",
    "*irregular-forms-only-p*",
    "*simple-tree-display*",
    "*icons-p*",
    "*parse-ignore-rules*",
    "*non-idiom-root*",
    "*token-type*",
    "*gen-start-symbol*",
    "*gen-ignore-rules*",
    "*duplicate-lex-ids*",
    "*gen-packing-restrictor*",
    "*generic-lexical-entries*",
    "*grammar-version*",
    "*lex-rule-suffix*",
    "*repp-interactive*",
    "*repp-calls*",
];

/// Variables that change the LKB's results unless they are `nil`, and that Pleach does not follow.
pub(super) const UNSUPPORTED: [&str; 7] = [
    "*mother-feature*",
    "*lexdb-params*",
    "*psql-lexicon-parameters*",
    "*unknown-word-types*",
    "*bracketing-p*",
    "*sense-unif-fn*",
    "*sppp-application*",
];

/// Whether a variable bears on results.
pub(super) fn is_setting(name: &str) -> bool {
    AS_IN_PET.iter().any(|(known, _)| *known == name)
        || OWN.contains(&name)
        || UNSUPPORTED.contains(&name)
}

/// All the symbols and strings in a value.
fn words(value: &Form) -> Vec<Value> {
    let word = |form: &Form| {
        Some(Value {
            text: form.text()?.into(),
            span: form.span,
        })
    };
    value.descendants().filter_map(word).collect()
}

fn setting(name: &str, value: &Form) -> Setting {
    Setting {
        name: name.into(),
        span: value.span,
        values: words(value),
    }
}

impl Script<'_, '_> {
    /// Applies the values that the variables have at the end of the script.
    pub(super) fn apply_globals(&mut self) {
        for (variable, name) in AS_IN_PET {
            if let Some(value) = self.variables.get(variable) {
                self.loader.apply_pet_setting(&setting(name, value));
            }
        }
        let config = self.loader.config();
        config.generation.packing_restrictor = config
            .parsing
            .packing_restrictor
            .iter()
            .map(|feature| Named::by_default(&feature.name))
            .collect();
        for variable in OWN {
            if let Some(value) = self.variables.get(variable).cloned() {
                self.apply_own_variable(variable, &value);
            }
        }
        self.load_irregular_forms();
        self.load_tokeniser();
        self.enable_token_mapping();
    }

    fn apply_own_variable(&mut self, variable: &str, value: &Form) {
        let (config, setting) = (self.loader.config(), setting(variable, value));
        match variable {
            "*chart-dependencies*" => {
                let path = |form| self::setting(variable, form).path();
                let pairs = value
                    .elements()
                    .as_chunks()
                    .0
                    .iter()
                    .map(|[from, to]| (path(from), path(to)));
                config.parsing.chart_dependencies.pairs = pairs.collect();
            }
            "*irregular-forms-only-p*" => config.morphology.irregular_forms_only = !value.is_nil(),
            "*simple-tree-display*" => config.labels.simple = !value.is_nil(),
            "*icons-p*" => {
                config.mrs.icons_path = (!value.is_nil()).then(|| feature_path("ICONS LIST"))
            }
            "*parse-ignore-rules*" => config.parsing.ignored_rules = setting.names(),
            "*non-idiom-root*" => config.parsing.non_idiom_root = setting.name(),
            "*token-type*" => config.tokens.token_type = setting.name(),
            "*gen-start-symbol*" => config.generation.roots = setting.names(),
            "*gen-ignore-rules*" => config.generation.ignored_rules = setting.names(),
            "*duplicate-lex-ids*" => config.generation.ignored_entries = setting.names(),
            "*gen-packing-restrictor*" => config.generation.packing_restrictor = setting.features(),
            "*generic-lexical-entries*" => {
                let entries = value
                    .elements()
                    .iter()
                    .map(words)
                    .filter(|words| words.iter().skip(1).any(|word| word.text == "generate"));
                config.generation.generic_entries = entries.map(|words| words[0].name()).collect();
            }
            "*grammar-version*" => config.version = value.text().map(str::to_owned),
            _ => {}
        }
    }

    fn texts(&self, variable: &str) -> Vec<String> {
        self.variables
            .get(variable)
            .into_iter()
            .flat_map(words)
            .map(|word| word.text)
            .collect()
    }

    fn load_irregular_forms(&mut self) {
        let suffix = self.texts("*lex-rule-suffix*").concat();
        for reference in &self.irregular_forms {
            self.loader
                .load_irregular_forms(reference, &suffix, Need::Expected);
        }
    }

    /// The first module that `*repp-interactive*` names is the tokeniser, or else the last one read.
    fn load_tokeniser(&mut self) {
        let named = [self.texts("*repp-interactive*"), self.texts("*repp-calls*")].concat();
        let module = |name: &String| {
            self.repp_modules
                .iter()
                .find(|&&file| fold(&self.loader.module_name(file)) == *name)
        };
        let interactive = self.texts("*repp-interactive*").first().and_then(module);
        if let Some(&main) = interactive.or(self.repp_modules.last()) {
            self.repp_modules.retain(|&file| file != main);
            self.loader.load_repp(main, &self.repp_modules, named);
        }
    }

    /// With token mapping, the sublexicon called `gle` holds the generic entries.
    fn enable_token_mapping(&mut self) {
        self.loader.detect_token_mapping();
        let grammar = &mut self.loader.grammar;
        let is_generic =
            |span: Span| grammar.config.tokens.mapping && self.generic_files.contains(&span.file);
        for (status, _) in grammar
            .instances
            .iter_mut()
            .filter(|(_, entry)| is_generic(entry.span))
        {
            *status = Status::GenericLexEntry;
        }
    }
}
