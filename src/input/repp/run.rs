//! Applies a REPP's rules to a sentence.

use std::ops::Range;

use fancy_regex::Captures;
use smallvec::SmallVec;

use super::text::{Piece, TrackedText};
use super::{GroupId, Replacement, Repp, Rewrite, Rule, Step};
use crate::input::InputError;
use crate::source::{Letters, PatternError};

/// Groups that call one another more deeply than this are taken to do so for ever.
const MAX_DEPTH: usize = 100;

impl Repp {
    /// Runs every rule, and lists those that changed something in `trace`.
    pub(in crate::input) fn rewrite(
        &self,
        text: TrackedText,
        trace: Option<&mut Vec<Rewrite>>,
    ) -> Result<TrackedText, InputError> {
        // A group that converges does something to each character at most a few times.
        let length = text.as_str().len();
        let mut run = Run {
            repp: self,
            letters: Letters::of(text.as_str()),
            text,
            passes_left: 4 * length + 10 * self.groups.len() + 100,
            max_length: 32 * length + 4096,
            trace,
        };
        run.group(GroupId(0), 0)?;
        Ok(run.text)
    }

    /// Where the tokenisation pattern matches, if there is one.
    pub(in crate::input) fn separators(
        &self,
        text: &str,
    ) -> Result<Option<Vec<Range<usize>>>, InputError> {
        let find = |pattern: &super::Pattern| pattern.find_all(text, &Letters::of(text));
        let found = self.separator.as_ref().map(find).transpose();
        found.map_err(|error| failure("the tokenisation pattern", &error))
    }
}

struct Run<'a> {
    repp: &'a Repp,
    text: TrackedText,
    letters: Letters,
    passes_left: usize,
    max_length: usize,
    trace: Option<&'a mut Vec<Rewrite>>,
}

impl Run<'_> {
    fn group(&mut self, id: GroupId, depth: usize) -> Result<(), InputError> {
        let group = &self.repp.groups[id.0];
        loop {
            if self.passes_left == 0 || depth > MAX_DEPTH {
                return Err(InputError::EndlessGroup(group.name.clone()));
            }
            self.passes_left -= 1;
            let before = group.iterates.then(|| self.text.as_str().to_owned());
            for step in &group.steps {
                match step {
                    Step::Rewrite(rule, replacement) => self.rewrite(rule, replacement)?,
                    Step::Mask(rule) => self.mask(rule)?,
                    Step::Call(callee) => self.group(*callee, depth + 1)?,
                }
            }
            if before.is_none_or(|before| before == self.text.as_str()) {
                return Ok(());
            }
        }
    }

    fn mask(&mut self, rule: &Rule) -> Result<(), InputError> {
        let found = rule.pattern.find_all(self.text.as_str(), &self.letters);
        for bytes in found.map_err(|error| failure(&rule.text, &error))? {
            self.text.mask(bytes);
        }
        Ok(())
    }

    fn rewrite(&mut self, rule: &Rule, replacement: &[Replacement]) -> Result<(), InputError> {
        let rewritten = self.rewritten(rule, replacement);
        let Some(text) = rewritten.map_err(|error| failure(&rule.text, &error))? else {
            return Ok(());
        };
        if text.as_str().len() > self.max_length {
            return Err(InputError::EndlessGrowth(rule.text.clone()));
        }
        if let Some(trace) = &mut self.trace
            && text.as_str() != self.text.as_str()
        {
            trace.push(Rewrite {
                rule: rule.text.clone(),
                span: rule.span,
                result: text.as_str().to_owned(),
            });
        }
        self.letters = Letters::of(text.as_str());
        self.text = text;
        Ok(())
    }

    /// The text with every match replaced, or `None` if there is nothing to replace.
    fn rewritten(
        &self,
        rule: &Rule,
        replacement: &[Replacement],
    ) -> Result<Option<TrackedText>, PatternError> {
        let Some(regex) = rule.pattern.regex_for(&self.letters)? else {
            return Ok(None);
        };
        let source = self.text.as_str();
        if !regex.is_match(source)? {
            return Ok(None);
        }
        let mut result = TrackedText::with_capacity(source.len() + 16);
        let mut done = 0;
        for captures in regex.captures_iter(source) {
            let captures = captures?;
            let matched = captures.get(0).map_or(done..done, |found| found.range());
            let pieces = pieces(replacement, &captures);
            if matched.start >= done && self.text.masks_allow(&matched, &pieces) {
                result.push_kept(&self.text, done..matched.start);
                result.push_replacement(&self.text, &matched, &pieces);
                done = matched.end;
            }
            if result.as_str().len() > self.max_length {
                break;
            }
        }
        result.push_kept(&self.text, done..source.len());
        Ok(Some(result))
    }
}

/// A group that took no part in the match gives nothing.
fn pieces<'a>(replacement: &'a [Replacement], found: &Captures<str>) -> SmallVec<[Piece<'a>; 8]> {
    let piece = |part: &'a Replacement| match part {
        Replacement::Text(text) => Some(Piece::New(text)),
        Replacement::Group(number) => Some(Piece::Kept(found.get(*number)?.range())),
    };
    replacement.iter().filter_map(piece).collect()
}

fn failure(rule: &str, error: &PatternError) -> InputError {
    InputError::Pattern {
        rule: rule.to_owned(),
        reason: error.to_string(),
    }
}
