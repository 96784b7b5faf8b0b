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

/// Whether a predicate, in its normal form, has a sense that is `i` or ends in `-i`.
fn is_idiomatic(name: &str) -> bool {
    name.ends_with("_i") || name.ends_with("-i")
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

    /// As [`accept`](Self::accept). The predicates alone settle most signs, with no MRS read.
    pub(crate) fn accept_sign(
        &self,
        sign: &Tfs,
        extractor: &Extractor,
        types: &TypeSystem,
        strings: &Strings,
    ) -> bool {
        let names = extractor.predicates(sign, types, strings);
        if self.is_empty() || !names.iter().any(|name| is_idiomatic(name)) {
            return true;
        }
        let is_present = |wanted: &str| names.iter().any(|name| name == wanted);
        let may_match = |rule: &&MrsPattern| rule.named_predicates().all(is_present);
        let rules = Vec::from_iter(self.rules.iter().filter(may_match));
        let with_properties = rules.iter().any(|rule| rule.tests_properties());
        !rules.is_empty()
            && (extractor.read(sign, with_properties, types, strings))
                .is_none_or(|mrs| self.accept(&mrs, extractor, types))
    }

    /// Whether some rule matches each idiomatic relation.
    pub(crate) fn accept(&self, mrs: &Mrs, extractor: &Extractor, types: &TypeSystem) -> bool {
        let is_idiomatic = |&place: &usize| is_idiomatic(&mrs.rels[place].predicate.normal());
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
