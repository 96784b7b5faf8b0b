//! What is to be unified with what, and the running of the unifier on it.

use super::Operand;
use crate::grammar::{Grammar, RuleId};
use crate::tfs::{
    Failure, FeatureId, Observer, Place, Restrictor, Tfs, TypeSystem, Unification, Unifier,
};

/// One structure, and others that go into it one after another.
#[derive(Clone, Debug)]
pub(crate) struct Combination {
    /// The left side of every step. The result has its root.
    pub(crate) outer: Operand,
    pub(crate) parts: Vec<Part>,
}

/// A structure that is unified in at a path of the outer one.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) path: Vec<FeatureId>,
    pub(crate) operand: Operand,
}

/// An observer that follows a whole combination.
pub(super) trait Watcher: Observer {
    /// The meetings from here on belong to this part, and their paths start at the root.
    fn begin_part(&mut self, _part: usize) {}

    /// The operands have been mounted at these places, the outer one first.
    fn mounted(&mut self, _roots: &[Place]) {}
}

/// Goes on past every clash, and notes nothing.
struct Lenient;

impl Observer for Lenient {
    const CARRIES_ON: bool = true;
}

impl Watcher for Lenient {}

impl Combination {
    /// Two whole structures.
    pub(crate) fn pair(left: Operand, right: Operand) -> Self {
        Self::at(left, Vec::new(), right)
    }

    pub(crate) fn at(outer: Operand, path: Vec<FeatureId>, operand: Operand) -> Self {
        let parts = vec![Part { path, operand }];
        Self { outer, parts }
    }

    /// A rule with its daughters, given from left to right. The key goes in first.
    pub(crate) fn rule(grammar: &Grammar, id: RuleId, daughters: Vec<Operand>) -> Self {
        let rule = grammar.rule(id);
        let mut parts: Vec<Part> = (rule.daughters.iter().cloned().zip(daughters))
            .map(|(path, operand)| Part { path, operand })
            .collect();
        if let Some(to_key) = parts.get_mut(..=rule.key) {
            to_key.rotate_right(1);
        }
        let outer = Operand::of_rule(grammar, id);
        Self { outer, parts }
    }

    /// The outer operand and then the parts', each with its path.
    pub(super) fn operands(&self) -> impl Iterator<Item = (&[FeatureId], &Operand)> {
        let parts = (self.parts.iter()).map(|part| (part.path.as_slice(), &part.operand));
        std::iter::once((&[][..], &self.outer)).chain(parts)
    }

    /// Unifies everything, and returns the root. The watcher must carry on past clashes,
    /// so the only failure is a result that outgrows the scratch area.
    pub(super) fn run<'a>(
        &'a self,
        unification: &mut Unification<'a, '_>,
        watcher: &mut impl Watcher,
    ) -> Result<Place, Failure> {
        let roots: Vec<Place> = (self.operands())
            .map(|(_, operand)| unification.mount(&operand.tfs))
            .collect();
        watcher.mounted(&roots);
        for (index, part) in self.parts.iter().enumerate() {
            let (at, part) = ((roots[0], &part.path[..]), (index, roots[index + 1]));
            unify_part(unification, at, part, watcher)?;
        }
        Ok(roots[0])
    }

    /// The result with nothing removed. Where two values clash, it has one of them.
    pub(super) fn lenient_result(&self, unifier: &mut Unifier) -> Option<Tfs> {
        let mut unification = unifier.begin();
        let root = self.run(&mut unification, &mut Lenient).ok()?;
        unification.copy(root, &Restrictor::NONE).ok()
    }
}

/// Unifies a numbered part in at a path. Each node on the way is narrowed to a type that has
/// the next feature; where that clashes, the part stays out.
pub(super) fn unify_part(
    unification: &mut Unification,
    (mut place, path): (Place, &[FeatureId]),
    (number, part): (usize, Place),
    watcher: &mut impl Watcher,
) -> Result<(), Failure> {
    watcher.begin_part(number);
    let types: &TypeSystem = unification.types();
    for &feature in path {
        if !types.appropriate(unification.ty(place)).contains(&feature) {
            let bearer = unification.fresh(types.introducer(feature))?;
            unification.unify_observed(place, bearer, watcher)?;
        }
        match unification.get(place, feature) {
            Some(value) => place = value,
            None => return Ok(()),
        }
        watcher.enter(feature);
    }
    unification.unify_observed(place, part, watcher)
}
