//! The idiom check: a word in its idiomatic sense needs the rest of its idiom.

use serde::{Deserialize, Serialize};

use super::{Extractor, Mrs, MrsPattern, Subject};
use crate::source::{Code, Diagnostic, Span};
use crate::tfs::{Strings, Tfs, TypeSystem};

/// A grammar's idiom rules.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Idioms {
    rules: Vec<MrsPattern>,
}

impl Idioms {
    /// Takes each rule's name, place and structure. One with a mistake is reported and left out.
    pub(crate) fn new<'a>(
        rules: impl IntoIterator<Item = (&'a str, Span, &'a Tfs)>,
        extractor: &Extractor,
        types: &TypeSystem,
        strings: &Strings,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut idioms = Self::default();
        for (name, span, tfs) in rules {
            match MrsPattern::new(tfs, extractor, types, strings) {
                Ok(pattern) => idioms.rules.push(pattern),
                Err(reason) => diagnostics.push(
                    Diagnostic::error(Code::MappingRule, format!("in `{name}`, {reason}")).at(span),
                ),
            }
        }
        idioms
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Whether some rule matches each relation whose sense is `i` or ends in `-i`.
    pub(crate) fn accept(&self, mrs: &Mrs, extractor: &Extractor, types: &TypeSystem) -> bool {
        let is_idiomatic = |&place: &usize| {
            let name = mrs.rels[place].predicate.normal();
            name.ends_with("_i") || name.ends_with("-i")
        };
        let mut unlicensed: Vec<usize> = (0..mrs.rels.len()).filter(is_idiomatic).collect();
        if unlicensed.is_empty() || self.is_empty() {
            return true;
        }
        let subject = Subject::new(mrs, &extractor.vpm, types);
        let is_present = |name: &str| subject.predicates.iter().any(|known| known.normal == name);
        let rules = self
            .rules
            .iter()
            .filter(|rule| rule.named_predicates().all(is_present));
        rules.flat_map(|rule| subject.matches(rule)).any(|found| {
            unlicensed.retain(|place| !found.rels.contains(place));
            unlicensed.is_empty()
        })
    }
}
