//! Features that a slip of the finger has introduced.

use crate::grammar::{Action, Grammar, Op};
use crate::hierarchy::TypeId;
use crate::source::{Code, Diagnostic, distance_within, suggest};
use crate::tfs::FeatureId;

/// A slip is seldom made more often than this.
const RARE: u32 = 3;

/// Any name at the outermost level of a type is legal, since it becomes a new feature.
pub(super) fn misspelt_features(grammar: &Grammar) -> Vec<Diagnostic> {
    let types = grammar.types();
    let mut uses = vec![0; types.features().len()];
    for op in super::descriptions(grammar).flatten() {
        if let Action::Enter(feature) = op.action() {
            uses[feature.index()] += 1;
        }
    }
    let rare = types
        .features()
        .filter(|feature| (1..=RARE).contains(&uses[feature.index()]));
    rare.filter_map(|feature| misspelling(grammar, feature, &uses))
        .collect()
}

fn misspelling(grammar: &Grammar, feature: FeatureId, uses: &[u32]) -> Option<Diagnostic> {
    let (types, hierarchy) = (grammar.types(), grammar.hierarchy());
    let (name, owner) = (types.feature_name(feature), types.introducer(feature));
    let ops = grammar.type_description(owner);
    let is_use = |op: &&Op| op.action() == Action::Enter(feature);
    let place = ops.iter().find(is_use)?.span();
    let is_used_elsewhere = uses[feature.index()] as usize > ops.iter().filter(is_use).count();
    let could_be_meant = |&other: &FeatureId| {
        let introducer = types.introducer(other);
        let is_inherited = hierarchy.subsumes(introducer, owner);
        let is_common = uses[other.index()] >= 10 * uses[feature.index()];
        introducer != owner
            && if is_inherited {
                is_common || !is_used_elsewhere
            } else {
                is_common && !is_used_elsewhere && is_near_kin(grammar, owner, introducer)
            }
    };
    let names = types
        .features()
        .filter(could_be_meant)
        .map(|other| types.feature_name(other));
    let meant = suggest(name, names.filter(|other| is_slip(name, other)))?;
    let message = format!(
        "`{}` introduces a new feature `{name}`, which looks like a misspelling of `{meant}`",
        hierarchy.name(owner)
    );
    let warning = Diagnostic::warning(Code::MisspeltFeature, message)
        .at(place)
        .did_you_mean(Some(meant));
    Some(warning.note(format!("as it stands, this says nothing about {meant}")))
}

/// Whether the feature's true home is below one of the type's supertypes.
fn is_near_kin(grammar: &Grammar, owner: TypeId, introducer: TypeId) -> bool {
    let (types, hierarchy) = (grammar.types(), grammar.hierarchy());
    let has_features = |&&parent: &&_| !types.appropriate(parent).is_empty();
    hierarchy
        .declared_parents(owner)
        .iter()
        .filter(has_features)
        .any(|&parent| hierarchy.subsumes(parent, introducer))
}

/// Grammars name features in series, and ARG1 and ARG2, LCONJ and RCONJ, or MOD and MODE are no slips.
fn is_slip(name: &str, other: &str) -> bool {
    let [name, other] = [name, other].map(|text| text.trim_start_matches(['-', '+']));
    let digits = |text: &str| text.matches(char::is_numeric).collect::<String>();
    let is_series = || {
        digits(name) != digits(other)
            || name.chars().skip(1).eq(other.chars().skip(1))
            || (other.len() < 5 && name.starts_with(other))
    };
    distance_within(name, other, if name.len() < 8 { 1 } else { 2 }).is_some() && !is_series()
}
