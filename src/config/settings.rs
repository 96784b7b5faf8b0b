//! A grammar's settings, in one form for all processors.
//!
//! Features are in upper case, and the names of types and instances are folded. A default names
//! what most grammars call the thing, and the grammar at hand need not define it.

use serde::{Deserialize, Serialize};
use std::path::PathBuf;

use crate::source::{FileId, Span};

/// Features to follow from the root of a structure.
pub(crate) type FeaturePath = Vec<String>;

/// Splits a path at its blanks and dots.
pub(super) fn feature_path(text: &str) -> FeaturePath {
    let features = text.split(|c: char| c == '.' || c.is_ascii_whitespace());
    features
        .filter(|name| !name.is_empty())
        .map(|name| crate::source::fold_feature(name).into())
        .collect()
}

/// A name in a setting, with its place if the grammar gives it and none if it is a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Named {
    pub(crate) name: String,
    pub(crate) span: Option<Span>,
}

impl Named {
    pub(super) fn by_default(name: &str) -> Self {
        Self {
            name: name.into(),
            span: None,
        }
    }
}

/// Whose entry file the grammar was opened through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Processor {
    Ace,
    Lkb,
    Pet,
    /// A TDL file with no settings.
    #[default]
    None,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GrammarConfig {
    pub(crate) processor: Processor,
    pub(crate) version: Option<String>,
    /// The encoding that the settings name, for `Encoding::named`.
    pub(crate) encoding: Option<String>,
    pub(crate) types: SpecialTypes,
    pub(crate) features: SpecialFeatures,
    pub(crate) parsing: ParsingConfig,
    pub(crate) morphology: MorphologyConfig,
    pub(crate) tokens: TokenConfig,
    pub(crate) mrs: MrsConfig,
    pub(crate) generation: GenerationConfig,
    pub(crate) labels: LabelConfig,
    /// Each feature in a path that a setting gives, so that a misspelt one can be pointed at.
    pub(crate) path_features: Vec<Named>,
}

/// The types that TDL's notation stands for. One that is `None` has not been set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpecialTypes {
    pub(crate) top: String,
    pub(crate) string: Option<Named>,
    pub(crate) list: Option<Named>,
    pub(crate) cons: Option<Named>,
    pub(crate) null: Option<Named>,
    pub(crate) diff_list: Option<Named>,
}

impl Default for SpecialTypes {
    fn default() -> Self {
        Self {
            top: "*top*".into(),
            string: None,
            list: None,
            cons: None,
            null: None,
            diff_list: None,
        }
    }
}

/// The features of lists, of difference lists and of a rule's daughters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpecialFeatures {
    pub(crate) first: String,
    pub(crate) rest: String,
    pub(crate) list: String,
    pub(crate) last: String,
    pub(crate) args: String,
}

impl Default for SpecialFeatures {
    fn default() -> Self {
        Self {
            first: "FIRST".into(),
            rest: "REST".into(),
            list: "LIST".into(),
            last: "LAST".into(),
            args: "ARGS".into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ParsingConfig {
    /// Instances or types. With none, every edge over the whole input is a reading.
    pub(crate) roots: Vec<Named>,
    /// The daughter that has `true_type` at this path is the rule's key.
    pub(crate) key_arg_path: FeaturePath,
    pub(crate) true_type: String,
    /// Rules whose key daughter the settings give, counting daughters from 0.
    pub(crate) rule_keys: Vec<(Named, usize)>,
    pub(crate) deleted_daughters: Vec<Named>,
    pub(crate) packing_restrictor: Vec<Named>,
    pub(crate) span_only_rules: Vec<Named>,
    /// Rules that parsing does not use.
    pub(crate) ignored_rules: Vec<Named>,
    pub(crate) chart_dependencies: ChartDependencies,
    /// A reading that does not unify with this instance must satisfy the idiom rules.
    pub(crate) non_idiom_root: Option<Named>,
    /// The ranking model, if the file is there. It is not read while loading.
    pub(crate) ranking_model: Option<PathBuf>,
}

impl Default for ParsingConfig {
    fn default() -> Self {
        Self {
            roots: Vec::new(),
            key_arg_path: feature_path("KEY-ARG"),
            true_type: "+".into(),
            rule_keys: Vec::new(),
            deleted_daughters: Vec::new(),
            packing_restrictor: Vec::new(),
            span_only_rules: Vec::new(),
            ignored_rules: Vec::new(),
            chart_dependencies: ChartDependencies::default(),
            non_idiom_root: None,
            ranking_model: None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ChartDependencies {
    /// A word with a value at the first path needs another with a compatible one at the second.
    pub(crate) pairs: Vec<(FeaturePath, FeaturePath)>,
    /// If false, a value at the second path also needs one at the first.
    pub(crate) unidirectional: bool,
    /// The filter runs before the lexical rules that have no affix, and not after them.
    pub(crate) before_lexical_rules: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MorphologyConfig {
    pub(crate) orth_path: FeaturePath,
    /// Where the settings give `orth_path`.
    pub(crate) orth_path_span: Option<Span>,
    pub(crate) irregular_forms: Vec<IrregularForm>,
    /// An irregular form blocks the regular form of the same stem and rule.
    pub(crate) irregular_forms_only: bool,
    /// The most spelling rules on one word.
    pub(crate) max_spelling_rules: Option<usize>,
}

impl Default for MorphologyConfig {
    fn default() -> Self {
        Self {
            orth_path: feature_path("STEM"),
            orth_path_span: None,
            irregular_forms: Vec::new(),
            irregular_forms_only: false,
            max_spelling_rules: None,
        }
    }
}

/// One line of the table of irregular forms, folded. The rule has its full name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct IrregularForm {
    pub(crate) form: String,
    pub(crate) rule: String,
    pub(crate) stem: String,
    pub(crate) span: Span,
}

/// The REPP tokeniser's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ReppFiles {
    pub(crate) main: FileId,
    /// The modules that `>name` can call, by file name without `.rpp`.
    pub(crate) modules: Vec<(String, FileId)>,
    /// The modules that are switched on; a call of any other does nothing.
    pub(crate) active: Vec<String>,
    /// The files of `<file` lines, by the name as it is written there.
    pub(crate) includes: Vec<(String, FileId)>,
}

/// Tokenising, token mapping and generic entries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TokenConfig {
    pub(crate) repp: Option<ReppFiles>,
    /// The characters that PET or the LKB drop from input when there is no REPP, if they are set.
    pub(crate) punctuation: Option<String>,
    /// Tokens are feature structures, which token-mapping rules rewrite.
    pub(crate) mapping: bool,
    pub(crate) token_type: Option<Named>,
    pub(crate) form_path: FeaturePath,
    pub(crate) id_path: FeaturePath,
    pub(crate) from_path: FeaturePath,
    pub(crate) to_path: FeaturePath,
    pub(crate) pos_tags_path: FeaturePath,
    pub(crate) pos_probabilities_path: FeaturePath,
    /// Where a lexical entry takes the list of its tokens, and the last of them.
    pub(crate) lexicon_tokens_path: Option<FeaturePath>,
    pub(crate) lexicon_last_token_path: Option<FeaturePath>,
    /// The parts of a chart-mapping rule.
    pub(crate) input_path: FeaturePath,
    pub(crate) output_path: FeaturePath,
    pub(crate) context_path: FeaturePath,
    pub(crate) position_path: FeaturePath,
}

impl Default for TokenConfig {
    fn default() -> Self {
        Self {
            repp: None,
            punctuation: None,
            mapping: false,
            token_type: None,
            form_path: feature_path("+FORM"),
            id_path: feature_path("+ID"),
            from_path: feature_path("+FROM"),
            to_path: feature_path("+TO"),
            pos_tags_path: feature_path("+TNT +TAGS"),
            pos_probabilities_path: feature_path("+TNT +PRBS"),
            lexicon_tokens_path: None,
            lexicon_last_token_path: None,
            input_path: feature_path("+INPUT"),
            output_path: feature_path("+OUTPUT"),
            context_path: feature_path("+CONTEXT"),
            position_path: feature_path("+POSITION"),
        }
    }
}

/// Where a sign keeps its semantics.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MrsConfig {
    /// From a sign to its MRS.
    pub(crate) semantics_path: FeaturePath,
    /// From the MRS to its parts. A list's path may end at the list or at a wrapper with `LIST`.
    pub(crate) top_path: FeaturePath,
    pub(crate) index_path: FeaturePath,
    pub(crate) rels_path: FeaturePath,
    pub(crate) hcons_path: FeaturePath,
    /// `None` if the grammar has no ICONS.
    pub(crate) icons_path: Option<FeaturePath>,
    /// From a relation to its predicate and its label.
    pub(crate) pred_path: FeaturePath,
    pub(crate) label_path: FeaturePath,
    /// The roles whose values are constants.
    pub(crate) constant_roles: Vec<String>,
    pub(crate) hcons_left: String,
    pub(crate) hcons_right: String,
    pub(crate) icons_left: String,
    pub(crate) icons_right: String,
    pub(crate) deleted_roles: Vec<String>,
    pub(crate) invent_ltop: bool,
    /// From a lexical entry or a rule to what it contributes.
    pub(crate) lex_rels_path: FeaturePath,
    pub(crate) rule_rels_path: FeaturePath,
    pub(crate) vpm: Option<FileId>,
    /// The SEM-I's files, each after the files that it includes.
    pub(crate) semi: Vec<FileId>,
}

impl Default for MrsConfig {
    fn default() -> Self {
        Self {
            semantics_path: feature_path("SYNSEM LOCAL CONT"),
            top_path: feature_path("HOOK LTOP"),
            index_path: feature_path("HOOK INDEX"),
            rels_path: feature_path("RELS LIST"),
            hcons_path: feature_path("HCONS LIST"),
            icons_path: None,
            pred_path: feature_path("PRED"),
            label_path: feature_path("LBL"),
            constant_roles: vec!["CARG".into()],
            hcons_left: "HARG".into(),
            hcons_right: "LARG".into(),
            icons_left: "IARG1".into(),
            icons_right: "IARG2".into(),
            deleted_roles: Vec::new(),
            invent_ltop: false,
            lex_rels_path: feature_path("SYNSEM LOCAL CONT RELS"),
            rule_rels_path: feature_path("C-CONT RELS"),
            vpm: None,
            semi: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GenerationConfig {
    /// The parsing roots, unless the grammar names others.
    pub(crate) roots: Vec<Named>,
    pub(crate) packing_restrictor: Vec<Named>,
    pub(crate) ignored_entries: Vec<Named>,
    pub(crate) ignored_rules: Vec<Named>,
    /// Generic entries that realise a relation with an unknown constant.
    pub(crate) generic_entries: Vec<Named>,
    /// Generic entries that realise an unknown predicate, with the part of speech in its name.
    pub(crate) generic_entries_by_pos: Vec<(Named, String)>,
}

/// How the nodes of a tree get their labels (Copestake 2002).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LabelConfig {
    /// From a label to its text.
    pub(crate) name_path: FeaturePath,
    /// From a meta template to the texts around the inner label.
    pub(crate) prefix_path: FeaturePath,
    pub(crate) suffix_path: FeaturePath,
    /// From a node to the structure that gets the inner label, such as the first gap.
    pub(crate) recursive_path: FeaturePath,
    /// The part of a label that this inner structure is compared with.
    pub(crate) local_path: FeaturePath,
    /// The part of a label that a node is compared with.
    pub(crate) structure_path: FeaturePath,
    /// The type of labels; a template of any other type is a meta template.
    pub(crate) label_type: String,
    /// A node is labelled with the name of the first template that subsumes it.
    pub(crate) simple: bool,
}

impl Default for LabelConfig {
    fn default() -> Self {
        Self {
            name_path: feature_path("LABEL-NAME"),
            prefix_path: feature_path("META-PREFIX"),
            suffix_path: feature_path("META-SUFFIX"),
            recursive_path: Vec::new(),
            local_path: feature_path("SYNSEM LOCAL"),
            structure_path: Vec::new(),
            label_type: "label".into(),
            simple: false,
        }
    }
}
