//! The readings of a sentence, as a graph in which every tree is a valid one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chart::{Chart, EdgeId};
use super::limits::ParseError;
use super::tree::Tree;
use super::unpack::Verdict;
use super::worker::Run;
use crate::tfs::deeper;

/// The ways of a class are searched by halving if it has more than this.
const FEW_WAYS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClassId(pub(crate) u32);

impl ClassId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Trees of one live edge that are alike to all that is built on them.
#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub(crate) host: EdgeId,
    pub(crate) ways: Vec<Way>,
    /// The number of trees, if a reading uses the class.
    pub(crate) count: u64,
}

/// An edge with any tree of each of these classes below it. A lexical edge has none here.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub(crate) edge: EdgeId,
    pub(crate) daughters: SmallVec<[ClassId; 2]>,
}

impl Class {
    pub(super) fn new(host: EdgeId, way: Way) -> Self {
        let (ways, count) = (vec![way], 0);
        Self { host, ways, count }
    }
}

/// A class of spanning trees that a root accepts.
#[derive(Clone, Debug)]
pub(crate) struct Top {
    pub(crate) class: ClassId,
    /// The name of the root; `None` if the grammar names no roots.
    pub(crate) root: Option<Box<str>>,
    /// The numbers of the class's trees that pass the idiom check, if they needed it.
    pub(crate) idiomatic: Option<Vec<u64>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Readings {
    pub(crate) classes: Vec<Class>,
    pub(crate) tops: Vec<Top>,
    /// The number of readings up to the end of each top.
    top_ends: Vec<u64>,
    /// The same for the ways of each class that has many.
    way_ends: FxHashMap<ClassId, Vec<u64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) root: Option<Box<str>>,
    pub(crate) tree: Tree,
}

impl Readings {
    pub(super) fn new(
        classes: Vec<Class>,
        accepted: Vec<(ClassId, Verdict)>,
        chart: &Chart,
        run: &Run,
    ) -> Result<Self, ParseError> {
        let grammar = run.parser.grammar;
        let mut readings = Self {
            classes,
            ..Self::default()
        };
        let mut is_open = vec![false; readings.classes.len()];
        for (class, verdict) in accepted {
            readings
                .count_trees(class, &mut is_open, 0)
                .map_err(|edge| {
                    run.budget
                        .too_deep(std::iter::once(chart.edge(edge).name(grammar)))
                })?;
            readings.tops.push(Top {
                class,
                root: verdict
                    .root
                    .map(|root| run.parser.roots()[root].name.clone()),
                idiomatic: verdict.needs_idiom_check.then(Vec::new),
            });
        }
        super::idioms::check(&mut readings, chart, run)?;
        Ok(Self::of(readings.classes, readings.tops))
    }

    /// The classes below `tops` have their counts.
    pub(crate) fn of(classes: Vec<Class>, tops: Vec<Top>) -> Self {
        let mut readings = Self {
            classes,
            tops,
            ..Self::default()
        };
        readings.top_ends = running_totals(readings.tops.iter().map(|top| readings.count_of(top)));
        let ends =
            |class: &Class| running_totals(class.ways.iter().map(|way| readings.count_of_way(way)));
        let large = ((0..).map(ClassId).zip(&readings.classes))
            .filter(|(_, class)| class.ways.len() > FEW_WAYS);
        readings.way_ends = large.map(|(id, class)| (id, ends(class))).collect();
        readings
    }

    /// The number of readings. It stops at `u64::MAX`.
    pub(crate) fn count(&self) -> u64 {
        self.top_ends.last().copied().unwrap_or(0)
    }

    /// The reading with this number, from 0.
    pub(crate) fn get(&self, number: u64, chart: &Chart) -> Option<Reading> {
        let (top, number) = locate(&self.top_ends, number);
        let top = self.tops.get(top)?;
        let number = (top.idiomatic.as_ref()).map_or(number, |kept| kept[number as usize]);
        let (root, tree) = (top.root.clone(), self.tree(top.class, number, chart));
        Some(Reading { root, tree })
    }

    /// For each edge of the chart, whether some tree that a root accepts has it.
    pub(crate) fn used_edges(&self, chart: &Chart) -> Vec<bool> {
        let mut used = vec![false; chart.edges.len()];
        let mut seen = vec![false; self.classes.len()];
        let tops = self.tops.iter().filter(|top| self.count_of(top) > 0);
        let mut agenda: Vec<ClassId> = tops.map(|top| top.class).collect();
        while let Some(class) = agenda.pop() {
            if std::mem::replace(&mut seen[class.index()], true) {
                continue;
            }
            for way in &self.classes[class.index()].ways {
                agenda.extend(&way.daughters);
                let below = |&edge: &EdgeId| {
                    chart
                        .edge(edge)
                        .daughters()
                        .first()
                        .copied()
                        .filter(|_| way.daughters.is_empty())
                };
                std::iter::successors(Some(way.edge), below)
                    .for_each(|edge| used[edge.index()] = true);
            }
        }
        used
    }

    fn count_of(&self, top: &Top) -> u64 {
        (top.idiomatic.as_ref()).map_or(self.classes[top.class.index()].count, |kept| {
            kept.len() as u64
        })
    }

    pub(crate) fn count_of_way(&self, way: &Way) -> u64 {
        (way.daughters.iter()).fold(1, |all, class| {
            all.saturating_mul(self.classes[class.index()].count)
        })
    }

    /// Fills in the counts at and below `class`, or gives an edge that can be stacked on itself.
    fn count_trees(
        &mut self,
        class: ClassId,
        is_open: &mut [bool],
        depth: u32,
    ) -> Result<(), EdgeId> {
        if self.classes[class.index()].count > 0 {
            return Ok(());
        }
        is_open[class.index()] = true;
        let ways = std::mem::take(&mut self.classes[class.index()].ways);
        let mut count = 0u64;
        for way in &ways {
            for &daughter in &way.daughters {
                if is_open[daughter.index()] {
                    return Err(way.edge);
                }
                deeper(depth, |depth| self.count_trees(daughter, is_open, depth))?;
            }
            count = count.saturating_add(self.count_of_way(way));
        }
        is_open[class.index()] = false;
        let class = &mut self.classes[class.index()];
        (class.ways, class.count) = (ways, count);
        Ok(())
    }

    /// Tree number `number` of a class. The last daughter varies fastest.
    pub(crate) fn tree(&self, class: ClassId, number: u64, chart: &Chart) -> Tree {
        self.tree_below(class, number, chart, 0)
    }

    fn tree_below(&self, class: ClassId, mut number: u64, chart: &Chart, depth: u32) -> Tree {
        let ways = &self.classes[class.index()].ways;
        let way = match self.way_ends.get(&class) {
            Some(ends) => {
                let way;
                (way, number) = locate(ends, number);
                way
            }
            None => {
                let passes = |way: &&Way| {
                    number
                        .checked_sub(self.count_of_way(way))
                        .map(|later| number = later)
                        .is_some()
                };
                ways.iter().take_while(passes).count()
            }
        };
        let way = &ways[way.min(ways.len() - 1)];
        if way.daughters.is_empty() {
            return chart.tree(way.edge);
        }
        let daughters = way.daughters.iter().rev().map(|&daughter| {
            let count = self.classes[daughter.index()].count;
            let own = number % count;
            number /= count;
            deeper(depth, |depth| self.tree_below(daughter, own, chart, depth))
        });
        let mut daughters: Vec<Tree> = daughters.collect();
        daughters.reverse();
        Tree::new(way.edge, daughters)
    }
}

fn running_totals(counts: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut total = 0u64;
    let totals = counts.map(|count| {
        total = total.saturating_add(count);
        total
    });
    totals.collect()
}

/// Which part a number falls in, given where each ends, and its number within that part.
fn locate(ends: &[u64], number: u64) -> (usize, u64) {
    let part = ends.partition_point(|&end| end <= number);
    (
        part,
        number - part.checked_sub(1).map_or(0, |before| ends[before]),
    )
}
