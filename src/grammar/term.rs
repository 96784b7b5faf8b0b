//! Structures that a user describes in TDL, against a compiled grammar.

use super::Grammar;
use super::blame::Culprit;
use super::description::{Op, TYPED, build};
use super::lower::Lowering;
use crate::source::{Code, Diagnostic, LoadLimits, Span};
use crate::tdl::parse_term;
use crate::tfs::{Strings, Tfs, Unifier};

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) tfs: Tfs,
    /// Spans in the file [`TYPED`] refer to the text of the term.
    pub(crate) description: Vec<Op>,
}

impl Grammar {
    /// The structure that `text` describes. A name in it is a type's, or else an instance's.
    /// New strings go into `strings`, which extends the grammar's.
    pub(crate) fn term(&self, text: &str, strings: &mut Strings) -> Result<Term, Box<Diagnostic>> {
        let text = crate::source::nfc(text);
        let body = parse_term(&text, TYPED, LoadLimits::default().nesting)?;
        let instances = |name: &str| {
            let id = self.find_instance(name)?;
            self.instance(id).sound.then(|| self.description(id))
        };
        let mut lowering = Lowering::new(self.types(), self.notation(), std::mem::take(strings));
        lowering.instances = Some(&instances);
        lowering.describe(std::iter::once(&body));
        *strings = lowering.strings;
        if let Some(error) = lowering.diagnostics.into_iter().next() {
            return Err(Box::new(error));
        }
        let description = lowering.ops;
        let mut unifier = Unifier::new(self.types());
        if let Ok(tfs) = build(&mut unifier, &description) {
            return Ok(Term { tfs, description });
        }
        let span = Span::new(TYPED, 0, text.len());
        let culprit = Culprit {
            typing: &self.typing,
            strings,
            name: "the term",
            span,
            ops: &description,
        };
        let unsound = "the term uses a type whose own definition fails";
        let error = culprit.of_instance(&mut unifier);
        Err(Box::new(error.unwrap_or_else(|| {
            Diagnostic::error(Code::Clash, unsound).at(span)
        })))
    }
}
