//! Choosing the quick-check paths with no training corpus.
//!
//! The grammar's rules are tried on its own words, and on the phrases that come of that, in
//! a fixed pseudo-random order. The failures that the paths so far would have missed are
//! collected, and further paths are chosen to cover them, greedily (Callmeier 2001, §4.4.1).

use rustc_hash::FxHashMap;

use crate::config::Status;
use crate::grammar::{Grammar, Rule};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, LANES, Node, PathSet, Restrictor, Tfs, Unification, Unifier, Vector};

/// How many paths each round adds. Early rounds are short, since their failures are common.
const ROUNDS: [usize; 7] = [4, 6, 8, 10, 12, 12, 12];
const MOST_WORDS: usize = 1500;
const LONGEST_PATH: usize = 11;
const MOST_STEPS: usize = 3000;

type Path = Vec<FeatureId>;

/// Some entries of each lexical type, the larger types more often. Their strings are
/// forgotten, so that most edits to the lexicon leave the sample as it was.
pub(super) fn sample_words(grammar: &Grammar) -> Vec<Tfs> {
    let mut by_type = std::collections::BTreeMap::new();
    let generics = grammar
        .with_status(Status::GenericLexEntry)
        .map(|id| (id, 1));
    for (entry, count) in grammar.lexicon.patterns.iter().copied().chain(generics) {
        let ty = grammar.description(entry).first().map(|op| op.word);
        by_type.entry(ty).or_insert((entry, 0u32)).1 += count;
    }
    let restrictor = grammar.restrictor(&grammar.config().parsing.packing_restrictor);
    let string = grammar.hierarchy().string_type();
    let mut unifier = Unifier::new(grammar.types());
    let mut words = Vec::new();
    let stride = by_type.len().div_ceil(MOST_WORDS).max(1);
    for (entry, count) in by_type.into_values().step_by(stride) {
        let Some(tfs) = grammar.structure_with(entry, &mut unifier) else {
            continue;
        };
        let mut word = unifier.restrict(tfs, &restrictor);
        if grammar.types().appropriate(string).is_empty() {
            word = word.map_strings(|_| string);
        }
        words.extend(std::iter::repeat_n(word, 1 + count.ilog(4).pow(2) as usize));
    }
    words
}

pub(super) fn paths(grammar: &Grammar, rules: &[Tfs], words: Vec<Tfs>) -> Vec<Path> {
    if rules.is_empty() || words.is_empty() {
        return Vec::new();
    }
    let mut learner = Learner {
        grammar,
        rules,
        restrictor: grammar.restrictor(&grammar.config().parsing.packing_restrictor),
        pools: [
            words.into_iter().map(Sample::new).collect(),
            Vec::new(),
            Vec::new(),
        ],
        path_set: PathSet::new(&[], grammar.types()),
        random: 0x2545_f491_4f6c_dd1d,
        failures: Failures::default(),
    };
    let mut unifier = Unifier::new(grammar.types());
    let mut paths = Vec::new();
    for count in ROUNDS {
        learner.path_set = PathSet::new(&paths, grammar.types());
        for sample in learner.pools.iter_mut().flatten() {
            sample.vector = learner.path_set.read(sample.tfs.root(), grammar.types());
        }
        for _ in 0..rules.len().min(400) * 6 {
            if learner.failures.count < rules.len().min(400) * 3 {
                learner.try_a_rule(&mut unifier);
            }
        }
        paths.extend(std::mem::take(&mut learner.failures).cover(count));
    }
    paths
}

struct Sample {
    tfs: Tfs,
    vector: Vector,
}

impl Sample {
    fn new(tfs: Tfs) -> Self {
        let vector = [TypeId::TOP; LANES];
        Self { tfs, vector }
    }
}

struct Learner<'g> {
    grammar: &'g Grammar,
    rules: &'g [Tfs],
    restrictor: Restrictor,
    /// Entries, the results of lexical rules, and phrases.
    pools: [Vec<Sample>; 3],
    path_set: PathSet,
    random: u64,
    failures: Failures,
}

impl Learner<'_> {
    /// A number below `bound`, by xorshift.
    fn below(&mut self, bound: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        (self.random >> 24) as usize % bound
    }

    fn try_a_rule(&mut self, unifier: &mut Unifier) {
        let at = self.below(self.rules.len());
        let (rule, mut tfs) = (&self.grammar.rules()[at], self.rules[at].clone());
        let others = (0..rule.daughters.len()).filter(|&daughter| daughter != rule.key);
        for daughter in std::iter::once(rule.key).chain(others) {
            match self.fill(unifier, rule, &tfs, &rule.daughters[daughter]) {
                Some(filled) => tfs = filled,
                None => return,
            }
        }
        let tfs = unifier.restrict(&tfs, &self.restrictor);
        let vector = self.path_set.read(tfs.root(), self.grammar.types());
        self.pools[if rule.lexical { 1 } else { 2 }].push(Sample { tfs, vector });
    }

    /// Offers samples to a daughter until one unifies, and notes the failures.
    fn fill(&mut self, unifier: &mut Unifier, rule: &Rule, tfs: &Tfs, path: &Path) -> Option<Tfs> {
        let types = self.grammar.types();
        let daughter = tfs.root().follow(types, path)?;
        let wanted = self.path_set.read(daughter, types);
        let mut failures = 0;
        for _ in 0..200 {
            let pool = self.below(if rule.lexical { 2 } else { 5 }).min(2);
            let pool = if self.pools[pool].is_empty() { 0 } else { pool };
            let at = self.below(self.pools[pool].len());
            let sample = &self.pools[pool][at];
            if !unifier.may_unify(&wanted, &sample.vector) {
                continue;
            }
            let mut unification = unifier.begin();
            if let Some(filled) = filled(&mut unification, tfs, path, &sample.tfs) {
                return Some(filled);
            }
            drop(unification);
            self.failures.note(unifier, daughter, sample.tfs.root());
            failures += 1;
            if failures == 4 {
                break;
            }
        }
        None
    }
}

fn filled<'a>(
    unification: &mut Unification<'a, '_>,
    rule: &'a Tfs,
    path: &Path,
    daughter: &'a Tfs,
) -> Option<Tfs> {
    let (root, daughter) = (unification.mount(rule), unification.mount(daughter));
    let place = unification.follow(root, path)?;
    unification.unify(place, daughter).ok()?;
    unification.copy(root, &Restrictor::NONE).ok()
}

/// For each path, the failures that it shows.
#[derive(Default)]
struct Failures {
    count: usize,
    by_path: FxHashMap<Path, Vec<usize>>,
}

impl Failures {
    fn note(&mut self, unifier: &mut Unifier, a: Node, b: Node) {
        self.walk(unifier, [a, b], &mut Vec::new(), &mut 0);
        self.count += 1;
    }

    fn walk(
        &mut self,
        unifier: &mut Unifier,
        [a, b]: [Node; 2],
        path: &mut Path,
        steps: &mut usize,
    ) {
        let types = unifier.types();
        *steps += 1;
        if unifier.glb(a.ty(), b.ty()).is_err() {
            match self.by_path.get_mut(path) {
                Some(failures) => failures.push(self.count),
                None => drop(self.by_path.insert(path.clone(), vec![self.count])),
            }
            return;
        }
        let says_all = |general: Node, other: Node| {
            general.is_implied() && (other.is_implied() || general.ty() == other.ty())
        };
        if says_all(a, b) || says_all(b, a) || path.len() == LONGEST_PATH || *steps > MOST_STEPS {
            return;
        }
        for (feature, a) in a.arcs(types) {
            if let Some(b) = b.get(types, feature) {
                path.push(feature);
                self.walk(unifier, [a, b], path, steps);
                path.pop();
            }
        }
    }

    /// At most `count` paths, each the one that shows most failures that the others do not.
    fn cover(self, count: usize) -> Vec<Path> {
        let mut candidates: Vec<_> = self.by_path.into_iter().collect();
        candidates.sort_unstable_by(|(a, _), (b, _)| (b.len(), b).cmp(&(a.len(), a)));
        let mut covered = vec![false; self.count];
        let mut paths = Vec::new();
        while paths.len() < count {
            let best = (0..candidates.len()).max_by_key(|&at| candidates[at].1.len());
            let Some((path, failures)) = best.map(|at| candidates.remove(at)) else {
                break;
            };
            failures
                .into_iter()
                .for_each(|failure| covered[failure] = true);
            candidates.retain_mut(|(_, failures)| {
                failures.retain(|&failure| !covered[failure]);
                !failures.is_empty()
            });
            paths.push(path);
        }
        paths
    }
}
