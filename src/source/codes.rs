//! The table of diagnostic codes.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// The kind of a diagnostic. Users see its name, and switch warnings off by it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            pub(crate) const ALL: &[Code] = &[$(Code::$variant,)*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // Files
    MissingFile = "missing-file",
    Encoding = "encoding",
    Limit = "limit",
    IncludeCycle = "include-cycle",
    RepeatedInclude = "repeated-include",
    // TDL
    Syntax = "syntax",
    LooseSyntax = "loose-syntax",
    Block = "block",
    IgnoredDefault = "ignored-default",
    Template = "template",
    // Spelling, tokenising and semantics
    UndefinedLetterSet = "undefined-letter-set",
    Repp = "repp",
    MappingRule = "mapping-rule",
    Vpm = "vpm",
    // Definitions
    Redefinition = "redefinition",
    StrayAddendum = "stray-addendum",
    UndefinedType = "undefined-type",
    UndefinedFeature = "undefined-feature",
    MisplacedFeature = "misplaced-feature",
    FeatureIntroducedTwice = "feature-introduced-twice",
    CyclicHierarchy = "cyclic-hierarchy",
    RecursiveType = "recursive-type",
    CyclicStructure = "cyclic-structure",
    Clash = "clash",
    NoSpelling = "no-spelling",
    NoDaughters = "no-daughters",
    UndefinedRoot = "undefined-root",
    // Lints
    TagUsedOnce = "tag-used-once",
    MisspeltFeature = "misspelt-feature",
    UnusedRuleType = "unused-rule-type",
    OpenList = "open-list",
    HiddenLabel = "hidden-label",
    UndefinedName = "undefined-name",
    BlankInWord = "blank-in-word",
    MisplacedAffix = "misplaced-affix",
    // Settings
    Setting = "setting",
    UnsupportedSetting = "unsupported-setting",
    IrregularForm = "irregular-form",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Code {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

/// A set of codes, with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct CodeSet(u64);

const _: () = assert!(Code::ALL.len() <= u64::BITS as usize);

impl CodeSet {
    pub(crate) fn contains(self, code: Code) -> bool {
        self.0 & 1 << code as u32 != 0
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Code> for CodeSet {
    fn from_iter<I: IntoIterator<Item = Code>>(codes: I) -> Self {
        Self(
            codes
                .into_iter()
                .fold(0, |bits, code| bits | 1 << code as u32),
        )
    }
}
