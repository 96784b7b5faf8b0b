//! The input MRS, made ready to be unified into entries and rules.
//!
//! Each variable is given a string of its own at `INSTLOC`, a Skolem constant, so that
//! unification never confuses two of them (Carroll, Copestake, Flickinger and Poznański 1999).
//! The two sides of a `qeq` get the same one if the grammar shares it between them. A grammar
//! without the feature still generates, but slowly, since only the last check then tells the
//! variables apart.

use smallvec::SmallVec;

use super::coverage::Coverage;
use super::index::{Contribution, contributions};
use crate::grammar::Grammar;
use crate::hierarchy::TypeId;
use crate::mrs::{
    Cursor, Fit, Geometry, Mrs, Path, Predication, SKOLEM_FEATURE, Subject, Variable, VariableId,
    normal_predicate,
};
use crate::source::fold;
use crate::tfs::{Failure, FeatureId, Place, Restrictor, Strings, Tfs, Unification, Unifier};

/// One entry or rule is laid over the input in no more ways than this.
const MAX_INSTANCES: usize = 1000;

pub(super) struct Goal<'a> {
    grammar: &'a Grammar,
    geometry: &'a Geometry,
    pub(super) subject: Subject<'a>,
    pub(super) whole: Coverage,
    skolem_feature: Option<FeatureId>,
    /// For each variable. A hole that the input says nothing of has none, since the grammar may
    /// have a `qeq` for it.
    skolems: Vec<Option<TypeId>>,
    /// For each relation, the string that a generic entry is given as its predicate.
    spelt_predicates: Vec<TypeId>,
    /// Each constant that links several relations, with those relations.
    links: Vec<(TypeId, Coverage)>,
}

impl<'a> Goal<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        mrs: &'a Mrs,
        strings: &mut Strings,
        unifier: &mut Unifier,
    ) -> Self {
        let extractor = &grammar.pipeline().extractor;
        let skolems = skolems(mrs, strings, |relation| {
            shares_skolem(grammar, relation, unifier) == Some(true)
        });
        let skolem_feature = skolem_feature(grammar);
        let spell = |relation: &Predication| {
            strings.intern(&format!("{}_rel", relation.predicate.normal()))
        };
        Self {
            grammar,
            spelt_predicates: mrs.rels.iter().map(spell).collect(),
            geometry: &extractor.geometry,
            subject: Subject::new(mrs, &extractor.vpm, grammar.types()),
            whole: Coverage::of(0..mrs.rels.len()),
            links: skolem_feature.map_or_else(Vec::new, |_| links(mrs, &skolems)),
            skolem_feature,
            skolems,
        }
    }

    /// The relations of the input that `own` could be.
    pub(super) fn suppliable(&self, own: Contribution) -> Coverage {
        let (strings, hierarchy) = (self.grammar.strings(), self.grammar.hierarchy());
        let name = strings.text(own.predicate).map(normal_predicate);
        let constant = own
            .constant
            .and_then(|constant| strings.text(constant))
            .map(fold);
        let relations = self
            .subject
            .predicates
            .iter()
            .zip(&self.subject.mrs.rels)
            .enumerate();
        let fitting = relations.filter(|(place, (known, relation))| {
            let predicate_fits = match (&name, known.ty) {
                (Some(name), _) => *name == known.normal,
                (None, _) if own.predicate.is_string() => {
                    own.predicate == self.spelt_predicates[*place]
                }
                (None, Some(ty)) => {
                    hierarchy.subsumes(own.predicate, ty) || hierarchy.subsumes(ty, own.predicate)
                }
                (None, None) => hierarchy.subsumes(own.predicate, hierarchy.string_type()),
            };
            predicate_fits
                && constant
                    .as_ref()
                    .is_none_or(|own| relation.constants().all(|(_, text)| fold(text) == *own))
        });
        Coverage::of(fitting.map(|(place, _)| place))
    }

    /// Whether `own` leaves the relation's predicate or its constant for other signs to give.
    pub(super) fn is_vague(&self, own: Contribution, relation: usize) -> bool {
        let hierarchy = self.grammar.hierarchy();
        let has_constant = self.subject.mrs.rels[relation].constants().next().is_some();
        hierarchy.subsumes(own.predicate, hierarchy.string_type())
            || (has_constant && own.constant.is_none())
    }

    pub(super) fn can_supply(&self, own: &[Contribution]) -> bool {
        own.iter().all(|&one| !self.suppliable(one).is_empty())
    }

    /// The predicates of these relations, with their constants.
    pub(super) fn names(&self, relations: Coverage) -> Vec<String> {
        let name = |place: usize| {
            let relation = &self.subject.mrs.rels[place];
            let constants = relation
                .constants()
                .map(|(_, text)| format!("(\"{text}\")"));
            relation.predicate.name.to_string() + &constants.collect::<String>()
        };
        relations.relations().map(name).collect()
    }

    pub(super) fn meaning(&self, sign: &Tfs, strings: &Strings) -> Option<Mrs> {
        (self.grammar.pipeline().extractor).extract(sign, self.grammar.types(), strings)
    }

    /// How the MRS of `sign` fits the input, if it does, and if need be exactly.
    pub(super) fn fit(&self, sign: &Tfs, strings: &Strings, exactly: bool) -> Option<Fit> {
        let own = self.meaning(sign, strings)?;
        let mut fits = [Fit::Subsumed]
            .into_iter()
            .chain((!exactly).then_some(Fit::Compatible));
        fits.find(|&fit| self.subject.mrs.admits(&own, fit, self.grammar.hierarchy()))
    }

    /// Each way to make the relations that `tfs` lists at `path` those of the input, less what
    /// `restrictor` removes. With no relations there is one way.
    pub(super) fn instances(
        &self,
        tfs: &Tfs,
        path: &Path,
        restrictor: &Restrictor,
        unifier: &mut Unifier,
    ) -> Vec<(Coverage, Tfs)> {
        let types = self.grammar.types();
        let own = contributions(tfs, path, self.geometry, types);
        let choices = Vec::from_iter(own.iter().map(|&own| self.suppliable(own)));
        if choices.iter().any(|choice| choice.is_empty()) {
            return Vec::new();
        }
        let mut partial = vec![(Coverage::default(), tfs.clone())];
        let members = self
            .geometry
            .lists
            .paths(Cursor::new(tfs.root(), types), path);
        for (member, choice) in members.iter().zip(choices) {
            let pairs = partial
                .iter()
                .flat_map(|so_far| choice.relations().map(move |relation| (so_far, relation)));
            let extended = pairs
                .filter(|((covered, _), relation)| !covered.contains(*relation))
                .filter_map(|((covered, tfs), relation)| {
                    let mut unification = unifier.begin();
                    let root = unification.mount(tfs);
                    let place = unification.reach(root, member).ok()?;
                    self.lay_relation(&mut unification, place, relation).ok()?;
                    Some((
                        covered.with(relation),
                        unification.copy(root, &Restrictor::NONE).ok()?,
                    ))
                });
            partial = extended.take(MAX_INSTANCES).collect();
        }
        partial
            .iter()
            .map(|(covered, tfs)| (*covered, unifier.restrict(tfs, restrictor)))
            .collect()
    }

    fn lay_relation(
        &self,
        unification: &mut Unification,
        place: Place,
        number: usize,
    ) -> Result<(), Failure> {
        let relation = &self.subject.mrs.rels[number];
        let predicate = self
            .geometry
            .predicate
            .as_ref()
            .and_then(|path| unification.follow(place, path));
        if let (Some(predicate), Some(ty)) = (predicate, self.subject.predicates[number].ty)
            && !unification.ty(predicate).is_string()
        {
            unification.constrain(predicate, ty)?;
        }
        if let Some(path) = &self.geometry.label {
            let label = unification.reach(place, path)?;
            self.lay_variable(unification, label, relation.label)?;
        }
        for (role, variable) in relation.variables() {
            let role = self.grammar.types().feature(role).ok_or(Failure::Clash)?;
            let value = unification.reach(place, &[role])?;
            self.lay_variable(unification, value, variable)?;
        }
        Ok(())
    }

    /// Gives the node at `place` the variable's constant and its properties.
    pub(super) fn lay_variable(
        &self,
        unification: &mut Unification,
        place: Place,
        variable: VariableId,
    ) -> Result<(), Failure> {
        let feature = self.skolem_feature.as_ref().map(std::slice::from_ref);
        let skolem = feature.zip(self.skolems[variable.index()]);
        let properties = self.subject.properties[variable.index()].iter();
        for (path, ty) in properties.map(|(path, ty)| (&path[..], *ty)).chain(skolem) {
            let value = unification.reach(place, path)?;
            unification.constrain(value, ty)?;
        }
        Ok(())
    }

    /// Whether `tfs` still shows every variable that its relations share with the others. If
    /// not, nothing can link them any more (Carroll and Oepen 2005).
    pub(super) fn is_accessible(&self, tfs: &Tfs, covered: Coverage) -> bool {
        let mut needed = self
            .links
            .iter()
            .filter(|(_, users)| covered.overlaps(*users) && !covered.includes(*users));
        needed.all(|&(skolem, _)| tfs.holds_string(skolem))
    }

    /// Into how many parts that share no variable these relations fall, less one.
    pub(super) fn gaps(&self, covered: Coverage) -> u32 {
        let mut parts = SmallVec::<[Coverage; 4]>::new();
        for (_, users) in self
            .links
            .iter()
            .filter(|(_, users)| users.overlaps(covered))
        {
            let own = covered.without(covered.without(*users));
            let joined = parts
                .iter()
                .filter(|part| part.overlaps(own))
                .fold(own, |all, part| all.union(*part));
            parts.retain(|part| !part.overlaps(own));
            parts.push(joined);
        }
        parts.len().saturating_sub(1) as u32
    }

    /// Whether the sign's index can be the input's.
    pub(super) fn may_have_index(&self, sign: &Tfs) -> bool {
        let semantics =
            Cursor::new(sign.root(), self.grammar.types()).follow(&self.geometry.semantics);
        let own =
            semantics.and_then(|mrs| mrs.follow(&self.geometry.index)?.get(self.skolem_feature));
        let wanted = self
            .subject
            .mrs
            .index
            .and_then(|index| self.skolems[index.index()]);
        own.zip(wanted)
            .is_none_or(|(own, wanted)| !own.ty().is_string() || own.ty() == wanted)
    }
}

/// Whether the type of a handle constraint gives its two sides one constant. If it does not, a
/// phrase need not show the constant of a hole that it has yet to fill, so that links nothing.
fn shares_skolem(grammar: &Grammar, relation: &str, unifier: &mut Unifier) -> Option<bool> {
    let [left, right] = grammar.pipeline().extractor.geometry.hcons_sides;
    let (ty, feature) = (
        grammar.hierarchy().find(relation)?,
        skolem_feature(grammar)?,
    );
    let mut unification = unifier.begin();
    let root = unification.fresh(ty).ok()?;
    let left = unification.reach(root, &[left?, feature]).ok()?;
    let right = unification.reach(root, &[right?, feature]).ok()?;
    Some(unification.are_same(left, right))
}

fn skolems(
    mrs: &Mrs,
    strings: &mut Strings,
    mut is_shared: impl FnMut(&str) -> bool,
) -> Vec<Option<TypeId>> {
    let mut mentions = vec![0; mrs.variables.len()];
    for relation in &mrs.rels {
        mentions[relation.label.index()] += 2;
        relation
            .variables()
            .for_each(|(_, variable)| mentions[variable.index()] += 1);
    }
    // The invisible separator keeps the constants apart from the grammar's own strings.
    let skolem = |(variable, mentions): (&Variable, usize)| {
        (variable.sort != "h" || mentions > 1)
            .then(|| strings.intern(&format!("\u{2063}{}", variable.name())))
    };
    let mut skolems = Vec::from_iter(mrs.variables.iter().zip(mentions).map(skolem));
    for constraint in mrs.hcons.iter().filter(|one| is_shared(&one.relation)) {
        let (hole, label) = (constraint.left.index(), constraint.right.index());
        let (old, new) = (skolems[hole], skolems[label].or(skolems[hole]));
        skolems
            .iter_mut()
            .filter(|skolem| old.is_some() && **skolem == old)
            .for_each(|skolem| *skolem = new);
        skolems[hole] = new;
    }
    skolems
}

pub(super) fn skolem_feature(grammar: &Grammar) -> Option<FeatureId> {
    grammar.types().feature(SKOLEM_FEATURE)
}

fn links(mrs: &Mrs, skolems: &[Option<TypeId>]) -> Vec<(TypeId, Coverage)> {
    let mut links: Vec<(TypeId, Coverage)> = Vec::new();
    for (place, relation) in mrs.rels.iter().enumerate() {
        for variable in relation
            .variables()
            .map(|(_, variable)| variable)
            .chain([relation.label])
        {
            let Some(skolem) = skolems[variable.index()] else {
                continue;
            };
            match links.iter_mut().find(|link| link.0 == skolem) {
                Some((_, users)) => *users = users.with(place),
                None => links.push((skolem, Coverage::of([place]))),
            }
        }
    }
    links.retain(|(_, users)| users.len() > 1);
    links
}
