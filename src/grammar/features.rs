//! Feature introduction: each feature has one most general type that bears it.

use rustc_hash::FxHashMap;

use super::definition::Statements;
use crate::hierarchy::{Hierarchy, TypeId};
use crate::source::{Code, Diagnostic, Sources, Span, fold_feature};
use crate::tdl::{Conjunction, Name, TermKind};

/// The authors' types by number. The top type has no statements.
pub(super) struct Bearers<'a, 's> {
    pub(super) hierarchy: &'a Hierarchy,
    pub(super) statements: &'a [Option<&'a Statements<'s>>],
    /// Types that are already known to fail. A rival introducer joins them.
    pub(super) broken: &'a mut [bool],
    pub(super) sources: &'a Sources,
}

/// A type whose own description has a feature at its outermost level.
type Use = (TypeId, Span);

impl Bearers<'_, '_> {
    /// The features with their introducers: by introducer, and then as written.
    pub(super) fn introduce(
        mut self,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(Box<str>, TypeId)> {
        let mut uses: FxHashMap<&str, Vec<Use>> = FxHashMap::default();
        let mut tainted = self.broken.to_vec();
        for (ty, statements) in self.hierarchy.types().zip(self.statements) {
            let parents = self.hierarchy.declared_parents(ty);
            tainted[ty.index()] |= parents.iter().any(|parent| tainted[parent.index()]);
            for part in statements.iter().flat_map(|all| all.whole_parts()) {
                for name in outer_features(&part.body) {
                    uses.entry(name.as_str()).or_default().push((ty, name.span));
                }
            }
        }
        let lost = self.lost_features();
        let mut uses: Vec<_> = uses.into_iter().collect();
        uses.sort_unstable_by_key(|(name, uses)| (uses[0], *name));
        let mut features: Vec<(Use, Box<str>)> = Vec::new();
        for (name, uses) in &uses {
            let owner = lost.get(*name).copied();
            let introducer = self.introducer(name, uses, owner, &tainted, diagnostics);
            features.push((introducer, (*name).into()));
        }
        let is_used = |name: &str| uses.iter().any(|(used, _)| *used == name);
        let unused = lost.iter().filter(|(name, _)| !is_used(name));
        features.extend(unused.map(|(name, &owner)| (owner, name.as_str().into())));
        features.sort_unstable();
        let features = features.into_iter();
        features.map(|((ty, _), name)| (name, ty)).collect()
    }

    /// What may be features in the statements that could not be read. They stay with
    /// those types, so that other definitions are not blamed for using them.
    fn lost_features(&self) -> FxHashMap<String, Use> {
        let mut lost = FxHashMap::default();
        for (ty, statements) in self.hierarchy.types().zip(self.statements) {
            let parts = statements.iter().flat_map(|all| all.parts());
            for part in parts.filter(|part| part.broken) {
                for word in likely_features(self.sources.excerpt(part.span)) {
                    lost.entry(fold_feature(word).into_owned())
                        .or_insert((ty, part.name.span));
                }
            }
        }
        lost
    }

    fn introducer(
        &mut self,
        name: &str,
        uses: &[Use],
        owner: Option<Use>,
        tainted: &[bool],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Use {
        // Supertypes come first, so a type that no earlier user subsumes is most general.
        let mut rivals: Vec<(Use, usize)> = Vec::new();
        for &(ty, span) in uses {
            let mut above = rivals.iter_mut();
            match above.find(|((rival, _), _)| self.hierarchy.subsumes(*rival, ty)) {
                Some((_, users)) => *users += 1,
                None => rivals.push(((ty, span), 1)),
            }
        }
        rivals.sort_by_key(|&((ty, span), users)| (tainted[ty.index()], !users, span));
        let best = rivals[0].0;
        if let Some(owner) = owner.filter(|owner| self.hierarchy.subsumes(owner.0, best.0)) {
            return owner;
        }
        for &((rival, span), _) in &rivals[1..] {
            if !tainted[rival.index()] && !self.broken[rival.index()] {
                self.broken[rival.index()] = true;
                diagnostics.push(self.rivalry(name, best, (rival, span)));
            }
        }
        best
    }

    fn rivalry(&self, feature: &str, (first, place): Use, (second, span): Use) -> Diagnostic {
        let [first, second] = [first, second].map(|ty| self.hierarchy.name(ty));
        let message = format!("`{feature}` is introduced by both `{first}` and `{second}`");
        (Diagnostic::error(Code::FeatureIntroducedTwice, message).at(span))
            .note_at(format!("`{first}` introduces it here"), place)
            .note("put the feature on a common supertype, give it a longer path, or rename it")
    }
}

fn outer_features(body: &Conjunction) -> impl Iterator<Item = &Name> {
    let lines = body.iter().flat_map(|term| match &term.kind {
        TermKind::Avm(lines) => lines.as_slice(),
        _ => &[],
    });
    lines.filter_map(|line| line.path.first())
}

/// In text that is not TDL: the first word after each `[` or `,`, and any other in capitals.
fn likely_features(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().filter_map(|line| line.split(';').next());
    let pieces = code.flat_map(|line| line.split_inclusive(['[', ',']));
    let mut follows_bracket = false;
    pieces.flat_map(move |piece| {
        let words = piece
            .split(|c: char| c.is_whitespace() || ".<>#\"[],&!".contains(c))
            .filter(|word| !word.is_empty());
        let is_capitals =
            |word: &str| word.contains(char::is_uppercase) && !word.contains(char::is_lowercase);
        let found: Vec<&str> = words
            .filter(|word| std::mem::take(&mut follows_bracket) || is_capitals(word))
            .collect();
        follows_bracket |= piece.ends_with(['[', ',']);
        found
    })
}
