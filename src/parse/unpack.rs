//! Unpacking: finding which of the forest's trees survive with nothing restricted.
//!
//! The rules are applied again, all daughters at once (Slayden 2012, §4.3), to the edges
//! that a spanning edge uses. Trees that give an edge the same structure form one class, and
//! the work above them is done once for all. To make classes large, the lists that the
//! packing restrictor removes (the relations, above all) are folded. If a rule turns out to
//! look into one, the sentence is unpacked again with whole lists; so the result is exact.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;

use super::chart::{Chart, EdgeId};
use super::limits::ParseError;
use super::readings::{Class, ClassId, Readings, Way};
use super::worker::{Run, Worker, apply_rule, lock};
use crate::tfs::{Failure, Restrictor, Tfs, Unifier};

/// Ways are tried in batches of this size, which bounds the memory for their results.
const BATCH: usize = 2048;
const HEAVY_BATCH: usize = 48;
/// Past this height, a stack of unary rules is held to the limit on edges.
const TALL_STACK: usize = 8;

enum Stop {
    Folded,
    Error(ParseError),
}

impl From<ParseError> for Stop {
    fn from(error: ParseError) -> Self {
        Self::Error(error)
    }
}

pub(super) fn unpack(run: &Run, chart: &Chart) -> Result<Readings, ParseError> {
    let parser = run.parser;
    let spanning: Vec<EdgeId> = chart.spanning().collect();
    let may_be_root = run.map(&spanning, false, |worker, &edge| {
        let edge = chart.edge(edge);
        // A word's own structure need not subsume those packed into it.
        edge.lexical || !matches!(parser.root_of(&edge.tfs, &mut worker.unifier), Ok(None))
    });
    let tops: Vec<EdgeId> = (spanning.into_iter().zip(may_be_root))
        .filter_map(|(edge, may_be_root)| may_be_root.then_some(edge))
        .collect();
    if tops.is_empty() {
        return Ok(Readings::default());
    }
    let restrictors = [&parser.restrictors.folding, &parser.restrictors.daughters];
    for restrictor in &restrictors[usize::from(!parser.options.packing)..] {
        match Unpacker::new(run, chart, restrictor).unpack(&tops) {
            Ok(readings) => return Ok(readings),
            Err(Stop::Error(error)) => return Err(error),
            Err(Stop::Folded) => {}
        }
    }
    Ok(Readings::default())
}

struct Unpacker<'a, 'g> {
    run: &'a Run<'a, 'g>,
    chart: &'a Chart,
    restrictor: &'a Restrictor,
    classes: Vec<Class>,
    structures: Vec<Tfs>,
    of_host: FxHashMap<EdgeId, Vec<ClassId>>,
    by_structure: FxHashMap<(EdgeId, u64), ClassId>,
    /// Ways that are yet to be tried, each with the host of its edge.
    queue: Vec<(EdgeId, Way)>,
    bytes: usize,
}

impl<'a, 'g> Unpacker<'a, 'g> {
    fn new(run: &'a Run<'a, 'g>, chart: &'a Chart, restrictor: &'a Restrictor) -> Self {
        Self {
            run,
            chart,
            restrictor,
            classes: Vec::new(),
            structures: Vec::new(),
            of_host: FxHashMap::default(),
            by_structure: FxHashMap::default(),
            queue: Vec::new(),
            bytes: 0,
        }
    }

    fn unpack(mut self, tops: &[EdgeId]) -> Result<Readings, Stop> {
        let length = |&host: &EdgeId| self.chart.edge(host).end - self.chart.edge(host).start;
        let mut hosts = used_hosts(self.chart, tops);
        hosts.sort_by_key(|host| (length(host), *host));
        let waves: Vec<&[EdgeId]> = hosts.chunk_by(|a, b| length(a) == length(b)).collect();
        for wave in waves {
            self.wave(wave)?;
        }
        let (run, structures) = (self.run, &self.structures);
        let classes: Vec<ClassId> = (tops
            .iter()
            .filter_map(|top| self.of_host.get(top))
            .flatten()
            .copied())
        .collect();
        let verdicts = run.map(&classes, classes.len() > HEAVY_BATCH, |worker, class| {
            run.parser
                .verdict(&structures[class.index()], &mut worker.unifier)
        });
        let mut accepted = Vec::new();
        for (class, verdict) in classes.into_iter().zip(verdicts) {
            accepted.extend(
                verdict
                    .map_err(|_| Stop::Folded)?
                    .map(|verdict| (class, verdict)),
            );
        }
        Ok(Readings::new(self.classes, accepted, self.chart, run)?)
    }

    /// Finds the classes of the hosts over spans of one length.
    fn wave(&mut self, hosts: &[EdgeId]) -> Result<(), Stop> {
        let chart = self.chart;
        let mut first_new = self.classes.len();
        let mut unary: FxHashMap<EdgeId, Vec<(EdgeId, EdgeId)>> = FxHashMap::default();
        for &host in hosts {
            for edge in chart.alternatives(host) {
                match chart.edge(edge).daughters() {
                    _ if chart.edge(edge).lexical => self.enqueue(host, edge, SmallVec::new())?,
                    &[daughter] => unary.entry(daughter).or_default().push((host, edge)),
                    daughters => self.enqueue_all(host, edge, daughters)?,
                }
            }
        }
        self.flush()?;
        let budget = &self.run.budget;
        for height in 0.. {
            let new = std::mem::replace(&mut first_new, self.classes.len())..self.classes.len();
            if new.is_empty() {
                break;
            } else if height > budget.limits.unary
                || height > TALL_STACK && new.len() > budget.limits.edges / 8
            {
                return Err(self.too_deep(ClassId(new.start as u32)).into());
            }
            for class in new {
                for &(host, edge) in unary.get(&self.classes[class].host).into_iter().flatten() {
                    self.enqueue(host, edge, SmallVec::from_slice(&[ClassId(class as u32)]))?;
                }
            }
            self.flush()?;
        }
        self.by_structure.clear();
        Ok(())
    }

    /// Queues an edge with each choice of a class for each daughter.
    fn enqueue_all(
        &mut self,
        host: EdgeId,
        edge: EdgeId,
        daughters: &[EdgeId],
    ) -> Result<(), Stop> {
        let classes = |this: &Self, daughter| this.of_host.get(daughter).map_or(0, Vec::len);
        let choices =
            (daughters.iter()).fold(1, |all: usize, one| all.saturating_mul(classes(self, one)));
        for mut choice in 0..choices {
            let chosen = daughters.iter().map(|daughter| {
                let classes = &self.of_host[daughter];
                let class = classes[choice % classes.len()];
                choice /= classes.len();
                class
            });
            self.enqueue(host, edge, chosen.collect())?;
        }
        Ok(())
    }

    fn enqueue(
        &mut self,
        host: EdgeId,
        edge: EdgeId,
        daughters: SmallVec<[ClassId; 2]>,
    ) -> Result<(), Stop> {
        self.queue.push((host, Way { edge, daughters }));
        if self.queue.len() < BATCH {
            Ok(())
        } else {
            self.flush()
        }
    }

    fn flush(&mut self) -> Result<(), Stop> {
        let queue = std::mem::take(&mut self.queue);
        if queue.is_empty() {
            return Ok(());
        }
        self.run.budget.check_time()?;
        lock(&self.run.stats).unpackings += queue.len() as u64;
        let results = (self.run).map(&queue, queue.len() > HEAVY_BATCH, |worker, (_, way)| {
            self.structure(worker, way)
                .map(|tfs| (FxBuildHasher.hash_one(&tfs), tfs))
        });
        for ((host, way), result) in queue.into_iter().zip(results) {
            match result {
                Ok((hash, tfs)) => self.insert(host, way, hash, tfs),
                Err(Failure::Folded) => return Err(Stop::Folded),
                Err(_) => {}
            }
        }
        Ok(self.run.budget.check_size(0, self.bytes)?)
    }

    fn structure(&self, worker: &mut Worker, way: &Way) -> Result<Tfs, Failure> {
        let edge = self.chart.edge(way.edge);
        let Some(rule) = edge.rule().filter(|_| !edge.lexical) else {
            return Ok(edge.tfs.clone());
        };
        let rule = self.run.parser.grammar.rule(rule);
        let daughters = way
            .daughters
            .iter()
            .map(|class| &self.structures[class.index()]);
        let mut unification = worker.unifier.begin();
        let mother = apply_rule(
            &mut unification,
            &rule.tfs,
            rule.daughters.iter().zip(daughters),
        )?;
        unification.copy(mother, self.restrictor)
    }

    fn insert(&mut self, host: EdgeId, way: Way, hash: u64, tfs: Tfs) {
        let new = ClassId(self.classes.len() as u32);
        let known = *self.by_structure.entry((host, hash)).or_insert(new);
        self.bytes += size_of::<Way>();
        if known != new && self.structures[known.index()] == tfs {
            return self.classes[known.index()].ways.push(way);
        }
        self.bytes += tfs.bytes() + size_of::<Class>();
        self.of_host.entry(host).or_default().push(new);
        self.classes.push(Class::new(host, way));
        self.structures.push(tfs);
    }

    fn too_deep(&self, class: ClassId) -> ParseError {
        let way = |class: ClassId| &self.classes[class.index()].ways[0];
        let below = |&class: &ClassId| match way(class).daughters[..] {
            [only] => Some(only),
            _ => None,
        };
        let edges =
            std::iter::successors(Some(class), below).map(|class| self.chart.edge(way(class).edge));
        (self.run.budget).too_deep(edges.map(|edge| edge.name(self.run.parser.grammar)))
    }
}

/// The live edges at and below `tops`.
fn used_hosts(chart: &Chart, tops: &[EdgeId]) -> Vec<EdgeId> {
    let mut is_used = vec![false; chart.edges.len()];
    let mut used = Vec::new();
    let mut agenda = tops.to_vec();
    while let Some(host) = agenda.pop() {
        if !std::mem::replace(&mut is_used[host.index()], true) {
            used.push(host);
            let phrases = chart
                .alternatives(host)
                .map(|edge| chart.edge(edge))
                .filter(|edge| !edge.lexical);
            agenda.extend(phrases.flat_map(|phrase| phrase.daughters()));
        }
    }
    used
}

/// How a spanning structure counts as a reading.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    /// The first of the parser's roots that accepts it; `None` if the grammar names none.
    pub(super) root: Option<usize>,
    pub(super) needs_idiom_check: bool,
}

impl super::Parser<'_> {
    /// Fails only if the answer depends on a folded list.
    fn root_of(&self, tfs: &Tfs, unifier: &mut Unifier) -> Result<Option<Option<usize>>, Failure> {
        for (number, root) in self.roots().iter().enumerate() {
            if unifies(&root.tfs, tfs, unifier)? {
                return Ok(Some(Some(number)));
            }
        }
        Ok(self.names_no_roots().then_some(None))
    }

    /// Any spanning edge is then a reading.
    pub(crate) fn names_no_roots(&self) -> bool {
        self.options.roots.is_none() && self.grammar.config().parsing.roots.is_empty()
    }

    fn verdict(&self, tfs: &Tfs, unifier: &mut Unifier) -> Result<Option<Verdict>, Failure> {
        let Some(root) = self.root_of(tfs, unifier)? else {
            return Ok(None);
        };
        let pipeline = self.grammar.pipeline();
        let needs_idiom_check = match &pipeline.non_idiom_root {
            Some(plain) if !pipeline.idioms.is_empty() => !unifies(&plain.tfs, tfs, unifier)?,
            _ => false,
        };
        Ok(Some(Verdict {
            root,
            needs_idiom_check,
        }))
    }
}

/// Whether a root accepts a sign. It is an error if that depends on a folded list.
pub(crate) fn unifies(root: &Tfs, sign: &Tfs, unifier: &mut Unifier) -> Result<bool, Failure> {
    let mut unification = unifier.begin();
    let (root, sign) = (unification.mount(root), unification.mount(sign));
    match unification
        .unify(root, sign)
        .and_then(|()| unification.check(sign, &Restrictor::NONE))
    {
        Err(Failure::Folded) => Err(Failure::Folded),
        outcome => Ok(outcome.is_ok()),
    }
}
