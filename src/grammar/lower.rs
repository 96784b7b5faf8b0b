//! From syntax trees to descriptions: names are looked up and list brackets spelt out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Action, Op};
use super::notation::Notation;
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, Span, suggest};
use crate::tdl::{Conjunction, ListTail, Name, Term, TermKind};
use crate::tfs::{FeatureId, Strings, TypeSystem, deeper};

/// After so many distinct unknown names, searching for near ones takes too long.
const MOST_SUGGESTIONS: usize = 200;

/// Gives the description of the instance with a name.
pub(super) type Instances<'a> = &'a dyn Fn(&str) -> Option<&'a [Op]>;

/// Appends descriptions to `ops`.
pub(super) struct Lowering<'a> {
    types: &'a TypeSystem,
    notation: Notation,
    pub(super) strings: Strings,
    pub(super) ops: Vec<Op>,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Set where a name may be an instance's as well as a type's.
    pub(super) instances: Option<Instances<'a>>,
    /// The names that have been reported as unknown: one missing definition is one error.
    pub(super) reported: FxHashSet<String>,
    tags: FxHashMap<&'a str, u32>,
    tag_count: u32,
    failed: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(types: &'a TypeSystem, notation: Notation, strings: Strings) -> Self {
        Self {
            types,
            notation,
            strings,
            ops: Vec::new(),
            diagnostics: Vec::new(),
            instances: None,
            reported: FxHashSet::default(),
            tags: FxHashMap::default(),
            tag_count: 0,
            failed: false,
        }
    }

    /// Lowers the bodies of one definition, each with tags of its own.
    /// Returns where its steps lie, and whether every name was known.
    pub(super) fn describe(
        &mut self,
        bodies: impl Iterator<Item = &'a Conjunction>,
    ) -> (std::ops::Range<u32>, bool) {
        let start = self.ops.len() as u32;
        (self.tag_count, self.failed) = (0, false);
        for body in bodies {
            self.tags.clear();
            self.conjunction(body, 0);
        }
        (start..self.ops.len() as u32, !self.failed)
    }

    fn conjunction(&mut self, terms: &'a Conjunction, depth: u32) {
        // Types come first, so that a feature is judged against the node's full type.
        let is_type = |term: &&Term| matches!(term.kind, TermKind::Type(_));
        let others = terms.iter().filter(|term| !is_type(term));
        for term in terms.iter().filter(is_type).chain(others) {
            deeper(depth, |depth| self.term(term, depth));
        }
    }

    fn term(&mut self, term: &'a Term, depth: u32) {
        let span = term.span;
        match &term.kind {
            TermKind::Type(name) => self.name(name, span),
            TermKind::String(text) | TermKind::Regex(text) => {
                let string = self.strings.intern(text);
                self.push(Action::Type(string), span);
            }
            TermKind::Tag(name) => {
                let tag = *self.tags.entry(name).or_insert(self.tag_count);
                self.tag_count = self.tag_count.max(tag + 1);
                self.push(Action::Tag(tag), span);
            }
            TermKind::Avm(lines) => {
                for line in lines {
                    line.path.iter().for_each(|name| self.feature(name));
                    self.conjunction(&line.value, depth);
                    self.leave(line.path.len(), span);
                }
            }
            TermKind::List { items, tail } => {
                self.elements(items, span, depth);
                match tail {
                    ListTail::Closed => match self.notation.null_type {
                        Some(null) => self.push(Action::Type(null), span),
                        None => self.missing_notation("a type `null` for the empty list", span),
                    },
                    ListTail::Open => self.narrow(self.notation.list_type, span),
                    ListTail::Dotted(rest) => self.conjunction(rest, depth),
                }
                self.leave(items.len(), span);
            }
            TermKind::DiffList(items) => self.diff_list(items, span, depth),
        }
    }

    /// Describes the elements, and stays at the rest of the list.
    fn elements(&mut self, items: &'a [Conjunction], span: Span, depth: u32) {
        let needed = "a type with the features FIRST and REST";
        for item in items {
            self.narrow(self.notation.cons_type, span);
            self.enter(self.notation.first, needed, span);
            self.conjunction(item, depth);
            self.leave(1, span);
            self.enter(self.notation.rest, needed, span);
        }
    }

    fn diff_list(&mut self, items: &'a [Conjunction], span: Span, depth: u32) {
        let needed = "a type with the features LIST and LAST";
        let end = Action::Tag(self.tag_count);
        self.tag_count += 1;
        self.narrow(self.notation.diff_list_type, span);
        self.enter(self.notation.list, needed, span);
        self.elements(items, span, depth);
        self.push(end, span);
        self.leave(items.len() + 1, span);
        self.enter(self.notation.last, needed, span);
        self.push(end, span);
        self.leave(1, span);
    }

    fn name(&mut self, name: &str, span: Span) {
        let hierarchy = self.types.hierarchy();
        let top = (name == "*top*").then_some(TypeId::TOP);
        if let Some(ty) = hierarchy.find(name).or(top) {
            self.push(Action::Type(ty), span);
        } else if let Some(ops) = self.instances.and_then(|find| find(name)) {
            self.splice(ops);
        } else {
            self.unknown(Code::UndefinedType, name, span, hierarchy.authored_names());
        }
    }

    fn splice(&mut self, ops: &[Op]) {
        let first_tag = self.tag_count;
        for op in ops {
            let action = match op.action() {
                Action::Tag(tag) => {
                    self.tag_count = self.tag_count.max(first_tag + tag + 1);
                    Action::Tag(first_tag + tag)
                }
                other => other,
            };
            self.push(action, op.span());
        }
    }

    fn feature(&mut self, name: &Name) {
        let types = self.types;
        let feature = types.feature(name.as_str());
        if feature.is_none() {
            let names = types.features().map(|known| types.feature_name(known));
            self.unknown(Code::UndefinedFeature, name.as_str(), name.span, names);
        }
        self.descend(feature, name.span);
    }

    fn enter(&mut self, feature: Option<FeatureId>, needed: &str, span: Span) {
        if feature.is_none() {
            self.missing_notation(needed, span);
        }
        self.descend(feature, span);
    }

    /// An unknown feature ends the description: the steps after it have no path.
    fn descend(&mut self, feature: Option<FeatureId>, span: Span) {
        if let Some(feature) = feature {
            self.push(Action::Enter(feature), span);
        }
    }

    fn narrow(&mut self, ty: Option<TypeId>, span: Span) {
        if let Some(ty) = ty {
            self.push(Action::Type(ty), span);
        }
    }

    fn leave(&mut self, mut arcs: usize, span: Span) {
        if arcs == 0 || self.failed {
            return;
        }
        if let Some(Action::Leave(more)) = self.ops.last().map(|op| op.action()) {
            arcs += more as usize;
            self.ops.pop();
        }
        self.push(Action::Leave(arcs as u32), span);
    }

    fn push(&mut self, action: Action, span: Span) {
        if !self.failed {
            self.ops.push(Op::new(action, span));
        }
    }

    fn unknown<'n>(
        &mut self,
        code: Code,
        name: &str,
        span: Span,
        known: impl Iterator<Item = &'n str>,
    ) {
        self.failed = true;
        if self.reported.insert(name.into()) {
            let searches = self.reported.len() <= MOST_SUGGESTIONS;
            let near = searches.then(|| suggest(name, known)).flatten();
            let message = match code {
                Code::UndefinedFeature => format!("no type introduces a feature `{name}`"),
                _ => format!("there is no type `{name}`"),
            };
            (self.diagnostics).push(Diagnostic::error(code, message).at(span).did_you_mean(near));
        }
    }

    fn missing_notation(&mut self, needed: &str, span: Span) {
        self.failed = true;
        if self.reported.insert(needed.into()) {
            let message = format!("this list needs {needed}, and the grammar has none");
            let diagnostic = Diagnostic::error(Code::UndefinedType, message).at(span);
            let cure = "define it, or give the grammar's own name for it in the settings";
            self.diagnostics.push(diagnostic.note(cure));
        }
    }
}
