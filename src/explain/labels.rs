//! The labels of tree nodes, such as S, NP and S/NP (Copestake 2002).
//!
//! A node gets the name of the first template that it unifies with. If it has a gap, the
//! gap's label follows, between the prefix and the suffix of a meta template.

use crate::config::{FeaturePath, Processor, Status};
use crate::grammar::Grammar;
use crate::tfs::{FeatureId, Tfs, Unifier};

/// A grammar's templates, ready to label any number of nodes.
pub(crate) struct Labeller<'g> {
    grammar: &'g Grammar,
    unifier: Unifier<'g>,
    labels: Vec<(&'g str, &'g Tfs)>,
    /// Each with its prefix and its suffix.
    metas: Vec<([&'g str; 2], &'g Tfs)>,
    /// The features that hold a template's own texts.
    own_features: Vec<FeatureId>,
    structure_path: Vec<FeatureId>,
    /// From a node to its gap, and from a template to what a gap is compared with.
    gap_paths: Option<[Vec<FeatureId>; 2]>,
}

impl<'g> Labeller<'g> {
    pub(crate) fn new(grammar: &'g Grammar) -> Self {
        let (types, config) = (grammar.types(), &grammar.config().labels);
        let text = |tfs: &Tfs, path: &FeaturePath| {
            let value = tfs.root().follow(types, &types.path(path)?)?;
            grammar.strings().text(value.ty())
        };
        let usual_names = ["LABEL-NAME", "LNAME"].map(|name| vec![name.to_owned()]);
        let mut unifier = Unifier::new(types);
        let (mut labels, mut metas) = (Vec::new(), Vec::new());
        for id in grammar.with_status(Status::Label) {
            let Some(tfs) = grammar.structure_with(id, &mut unifier) else {
                continue;
            };
            let name = std::iter::once(&config.name_path)
                .chain(&usual_names)
                .find_map(|path| text(tfs, path));
            match (name, text(tfs, &config.prefix_path)) {
                (Some(name), _) => labels.push((name, tfs)),
                (None, Some(prefix)) => {
                    let suffix = text(tfs, &config.suffix_path).unwrap_or_default();
                    metas.push(([prefix, suffix], tfs));
                }
                (None, None) => labels.push((&*grammar.instance(id).name, tfs)),
            }
        }
        let texts = [&config.name_path, &config.prefix_path, &config.suffix_path];
        let gap = (types.path(&config.recursive_path)).filter(|path| !path.is_empty());
        Self {
            grammar,
            unifier,
            labels,
            metas,
            own_features: (texts.iter())
                .filter_map(|path| types.feature(path.first()?))
                .collect(),
            structure_path: types.path(&config.structure_path).unwrap_or_default(),
            gap_paths: gap.zip(types.path(&config.local_path)).map(Into::into),
        }
    }

    /// The label of a sign, if a template fits it.
    pub(crate) fn label(&mut self, sign: &Tfs) -> Option<String> {
        if self.grammar.config().labels.simple {
            let mut labels = self.labels.iter();
            let found = labels.find(|(_, template)| self.unifier.subsumes(template, sign));
            return found.map(|(name, _)| (*name).to_owned());
        }
        let (grammar, unifier) = (self.grammar, &mut self.unifier);
        let mut fits = |template: &Tfs, inside: &[FeatureId], at: &[FeatureId]| {
            fits(unifier, (template, inside), (sign, at), &self.own_features)
        };
        let whole = &self.structure_path;
        let (name, _) = (self.labels.iter()).find(|(_, template)| fits(template, whole, &[]))?;
        let gap = (self.gap_paths.as_ref()).filter(|[gap, _]| has_gap(grammar, sign, gap));
        let slash = gap.and_then(|[gap, local]| {
            let meta = (self.metas.iter()).find(|(_, template)| fits(template, whole, &[]));
            // ACE needs no meta template.
            let plain = (grammar.config().processor == Processor::Ace).then_some(["/", ""]);
            let [prefix, suffix] = meta.map(|(texts, _)| *texts).or(plain)?;
            let inner = (self.labels.iter()).find(|(_, template)| fits(template, local, gap));
            let inner = inner.map_or("?", |(name, _)| name);
            Some(format!("{prefix}{inner}{suffix}"))
        });
        Some(format!("{name}{}", slash.unwrap_or_default()))
    }
}

/// Whether two nodes unify, feature by feature: a template's own type is no sign's.
fn fits(
    unifier: &mut Unifier,
    (template, inside): (&Tfs, &[FeatureId]),
    (sign, at): (&Tfs, &[FeatureId]),
    skipped: &[FeatureId],
) -> bool {
    let mut unification = unifier.begin();
    let (template, sign) = (unification.mount(template), unification.mount(sign));
    let (Some(template), Some(sign)) = (
        unification.follow(template, inside),
        unification.follow(sign, at),
    ) else {
        return false;
    };
    let features = unification.types().appropriate(unification.ty(template));
    let mut compared = features.iter().filter(|feature| !skipped.contains(feature));
    compared.all(|&feature| {
        let wanted = unification.get(template, feature);
        let values = wanted.zip(unification.get(sign, feature));
        values.is_none_or(|(wanted, value)| unification.unify(wanted, value).is_ok())
    })
}

/// Whether there is a value at `path` that does not lie past the end of a difference list.
fn has_gap(grammar: &Grammar, sign: &Tfs, path: &[FeatureId]) -> bool {
    let (types, notation) = (grammar.types(), grammar.notation());
    let end = path.iter().try_fold(sign.root(), |node, &feature| {
        let value = node.get(types, feature)?;
        let last = notation.last.and_then(|last| node.get(types, last));
        let is_last = last.is_some_and(|last| last.offset() == value.offset());
        (Some(feature) != notation.list || !is_last).then_some(value)
    });
    end.is_some()
}
