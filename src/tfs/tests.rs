//! The unifier and subsumption against naive ones, on random grammars and structures.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::test_runner::TestRng;

use super::{FeatureId, Graph, Restrictor, Subsumption, Tfs, TypeSystem, Unifier};
use crate::grammar::Grammar;
use crate::grammar::random::{TYPES, below, for_seeds, random_grammar, random_path, random_term};
use crate::hierarchy::TypeId;

/// Constraints can add nodes without end, above all round a cycle.
const MOST_NODES: usize = 20_000;

type Arcs = BTreeMap<FeatureId, usize>;
/// The nodes of a structure, numbered depth first: equal structures have equal pictures.
type Picture = Vec<(TypeId, Arcs)>;

/// Graphs with every node spelt out, unified by forwarding one node to another.
struct Naive<'t> {
    types: &'t TypeSystem,
    nodes: Picture,
    forwards: BTreeMap<usize, usize>,
}

impl<'t> Naive<'t> {
    fn new(types: &'t TypeSystem) -> Self {
        Self {
            types,
            nodes: Vec::new(),
            forwards: BTreeMap::new(),
        }
    }

    fn load(&mut self, tfs: &Tfs) -> usize {
        let (graph, root) = (Graph::of(tfs, self.types), self.nodes.len());
        for node in graph.nodes() {
            let arcs = graph
                .arcs(node)
                .iter()
                .map(|&(feature, value)| (feature, root + value.index()));
            self.nodes.push((graph.ty(node), arcs.collect()));
        }
        root
    }

    fn find(&self, node: usize) -> usize {
        self.forwards
            .get(&node)
            .map_or(node, |&next| self.find(next))
    }

    fn unify(&mut self, a: usize, b: usize) -> Option<()> {
        let mut agenda = vec![(a, b)];
        while let Some((a, b)) = agenda.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b {
                continue;
            } else if self.nodes.len() > MOST_NODES {
                return None;
            }
            let both = [self.nodes[a].0, self.nodes[b].0];
            let glb = self.types.hierarchy().glb(both[0], both[1])?;
            self.forwards.insert(a, b);
            self.nodes[b].0 = glb;
            for (feature, value) in std::mem::take(&mut self.nodes[a].1) {
                agenda.push((value, *self.nodes[b].1.entry(feature).or_insert(value)));
            }
            if !both.contains(&glb) {
                agenda.push((self.load(self.types.constraint(glb)?), b));
            }
        }
        Some(())
    }

    /// `None` if there is a cycle.
    fn picture(&self, root: usize) -> Option<Picture> {
        let mut picture = Vec::new();
        self.draw(root, &mut BTreeMap::new(), &mut picture)?;
        Some(picture)
    }

    /// A node has no number in `seen` until all below it is drawn.
    fn draw(
        &self,
        node: usize,
        seen: &mut BTreeMap<usize, Option<usize>>,
        picture: &mut Picture,
    ) -> Option<usize> {
        let (node, number) = (self.find(node), picture.len());
        if let Some(&known) = seen.get(&node) {
            return known;
        }
        seen.insert(node, None);
        picture.push((self.nodes[node].0, Arcs::new()));
        for (&feature, &value) in &self.nodes[node].1 {
            let value = self.draw(value, seen, picture)?;
            picture[number].1.insert(feature, value);
        }
        seen.insert(node, Some(number));
        Some(number)
    }
}

fn picture(tfs: &Tfs, types: &TypeSystem) -> Picture {
    let mut naive = Naive::new(types);
    naive.load(tfs);
    naive.nodes
}

#[derive(Clone, Copy, Debug)]
enum Ending {
    Plain,
    /// A GLB that was neither of its two types brought its constraint.
    Constrained,
    Clash,
    Cycle,
}

fn naive_unify(
    outer: &Tfs,
    path: &[FeatureId],
    inner: &Tfs,
    types: &TypeSystem,
) -> (Option<Picture>, Ending) {
    let mut naive = Naive::new(types);
    let (root, inner) = (naive.load(outer), naive.load(inner));
    let place = path
        .iter()
        .fold(root, |node, feature| naive.nodes[node].1[feature]);
    let size = naive.nodes.len();
    match naive.unify(place, inner).map(|()| naive.picture(root)) {
        None => (None, Ending::Clash),
        Some(None) => (None, Ending::Cycle),
        Some(result) if naive.nodes.len() > size => (result, Ending::Constrained),
        Some(result) => (result, Ending::Plain),
    }
}

/// Whether one mapping of nodes keeps every arc, and leads to no more general type.
fn naive_subsumes(general: &Tfs, specific: &Tfs, types: &TypeSystem) -> bool {
    let (general, specific) = (picture(general, types), picture(specific, types));
    let (mut images, mut agenda) = (BTreeMap::new(), vec![(0, 0)]);
    while let Some((node, image)) = agenda.pop() {
        let ((ty, arcs), (image_type, image_arcs)) = (&general[node], &specific[image]);
        if *images.entry(node).or_insert(image) != image
            || !types.hierarchy().subsumes(*ty, *image_type)
        {
            return false;
        }
        agenda.extend(
            arcs.iter()
                .map(|(feature, &value)| (value, image_arcs[feature])),
        );
    }
    true
}

/// Calls `check` with structures that have enough in common to be worth comparing, and
/// with one unifier for each grammar, so that what a failure leaves in its slots would show.
fn for_families(check: impl Fn(&mut TestRng, &mut Unifier, &mut Vec<Tfs>)) {
    let family = |rng: &mut TestRng, grammar: &Grammar| {
        let roots = [0; 2].map(|_| format!("t{}", below(rng, TYPES)));
        Vec::from_iter((0..5).map(|number| random_term(rng, grammar, &roots[number / 3])))
    };
    for_seeds(60, |rng| {
        let grammar = random_grammar(rng);
        let mut unifier = Unifier::new(grammar.types());
        for _ in 0..3 {
            let mut family = family(rng, &grammar);
            check(rng, &mut unifier, &mut family);
        }
    });
}

fn two_of(rng: &mut TestRng, family: &[Tfs]) -> [Tfs; 2] {
    [0; 2].map(|_| family[below(rng, family.len())].clone())
}

#[test]
fn unification_agrees_with_a_naive_one_and_changes_no_input() {
    let endings = [0; 4].map(Cell::new);
    for_families(|rng, unifier, family| {
        let types = unifier.types();
        for _ in 0..12 {
            let inputs = two_of(rng, family);
            let pictures = || inputs.each_ref().map(|tfs| picture(tfs, types));
            let ([outer, inner], before) = (&inputs, pictures());
            let path = match below(rng, 3) {
                0 => random_path(rng, &Graph::of(outer, types)),
                _ => Vec::new(),
            };
            let (expected, ending) = naive_unify(outer, &path, inner, types);
            let result = unifier.unify_at(outer, &path, inner).ok();
            assert_eq!(result.as_ref().map(|tfs| picture(tfs, types)), expected);
            let copies = inputs
                .each_ref()
                .map(|tfs| picture(&unifier.restrict(tfs, &Restrictor::NONE), types));
            assert_eq!([pictures(), copies], [before.clone(), before]);
            endings[ending as usize].update(|count| count + 1);
            family.extend(result);
        }
    });
    let endings = endings.map(Cell::into_inner);
    assert!(
        endings.iter().all(|&count| count >= 5),
        "too few of some ending: {endings:?}"
    );
}

#[test]
fn unification_is_commutative_and_both_inputs_subsume_its_result() {
    for_families(|rng, unifier, family| {
        let types = unifier.types();
        for _ in 0..8 {
            let [a, b] = two_of(rng, family);
            let [result, mirrored] = [unifier.unify(&a, &b).ok(), unifier.unify(&b, &a).ok()];
            let pictures =
                [&result, &mirrored].map(|tfs| tfs.as_ref().map(|tfs| picture(tfs, types)));
            assert_eq!(pictures[0], pictures[1]);
            if let Some(result) = result {
                assert!(unifier.subsumes(&a, &result) && unifier.subsumes(&b, &result));
                family.push(result);
            }
        }
    });
}

#[test]
fn subsumption_agrees_with_a_naive_one_in_each_direction() {
    let answers = [0; 4].map(Cell::new);
    for_families(|rng, unifier, family| {
        let types = unifier.types();
        for _ in 0..16 {
            let [a, b] = two_of(rng, family);
            let (forward, backward) =
                (naive_subsumes(&a, &b, types), naive_subsumes(&b, &a, types));
            assert_eq!(
                unifier.subsumption(&a, &b, Subsumption::BOTH),
                Subsumption { forward, backward }
            );
            assert_eq!(
                [unifier.subsumes(&a, &b), unifier.subsumes(&b, &a)],
                [forward, backward]
            );
            answers[2 * usize::from(forward) + usize::from(backward)].update(|count| count + 1);
            family.extend(unifier.unify(&a, &b));
        }
    });
    let answers = answers.map(Cell::into_inner);
    assert!(
        answers.iter().all(|&count| count >= 30),
        "too few of some answer: {answers:?}"
    );
}

#[test]
fn restricting_only_takes_information_away() {
    for_families(|rng, unifier, family| {
        let types = unifier.types();
        let hidden = Vec::from_iter(types.features().filter(|_| below(rng, 3) == 0));
        let restrictor = Restrictor::new(types, &[], &hidden);
        for _ in 0..4 {
            let [whole, other] = two_of(rng, family);
            let restricted = unifier.restrict(&whole, &restrictor);
            assert!(naive_subsumes(&restricted, &whole, types));
            assert!(
                unifier.unify(&restricted, &other).is_ok()
                    || unifier.unify(&whole, &other).is_err()
            );
        }
    });
}
