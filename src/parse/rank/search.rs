//! Selective unpacking: the best trees of a packed forest, without the others.
//!
//! This is the lazy enumeration of Huang and Chiang (2005, Algorithm 3). A feature sees a node's
//! ancestors and the labels of its daughters, so a class of trees is split by both (Zhang, Oepen
//! and Carroll 2007). Then a tree's score is a constant plus the scores of its daughters, and the
//! next best tree differs from one already found by one step down one daughter's list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::labels::Labels;
use super::model::{Ancestors, Label, Score};
use crate::parse::readings::{ClassId, Way};
use crate::parse::{Budget, Chart, EdgeId, ParseError, Reading, Readings, Tree};
use crate::tfs::deeper;

#[derive(Clone, Copy, Debug)]
struct NodeId(usize);

/// The trees of one class that have one label at their top, below one chain of ancestors.
#[derive(Debug, Default)]
struct Node {
    /// The number of trees in the whole class.
    class_size: u64,
    choices: Vec<Choice>,
    /// Best first.
    found: Vec<Hypothesis>,
    /// How many of those have put their successors on the agenda.
    expanded: usize,
    agenda: BinaryHeap<Hypothesis>,
}

/// An edge, with a node for each daughter. A word has none.
#[derive(Debug)]
struct Choice {
    edge: EdgeId,
    /// The score of the edge's own features, or of the whole word.
    score: Score,
    /// The number in its class of the first tree with this edge and these daughter classes.
    first_number: u64,
    daughters: SmallVec<[NodeId; 2]>,
}

/// One tree. The greater of two is the better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Hypothesis {
    score: Score,
    /// As [`Readings::tree`] numbers it.
    number: Reverse<u64>,
    choice: usize,
    /// Which tree it takes from each daughter.
    ranks: SmallVec<[usize; 2]>,
}

/// The next tree of a node at the top. The greater of two is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    score: Score,
    /// Its place in [`Readings::tops`].
    top: Reverse<usize>,
    number: Reverse<u64>,
    node: usize,
    rank: usize,
}

#[derive(Debug, Default)]
pub(super) struct Search {
    nodes: Vec<Node>,
    candidates: BinaryHeap<Candidate>,
    /// The readings, best first, as far as they have been asked for.
    readings: Vec<Candidate>,
}

impl Search {
    pub(super) fn new(
        labels: &Labels,
        chart: &Chart,
        readings: &Readings,
        budget: &Budget,
    ) -> Result<Self, ParseError> {
        let mut builder = Builder {
            labels,
            chart,
            readings,
            budget,
            search: Self::default(),
            known: FxHashMap::default(),
            bytes: 0,
        };
        for (number, top) in readings.tops.iter().enumerate() {
            for (_, node) in builder.nodes(top.class, &labels.model.above_top(), 0)? {
                builder.search.offer(number, node, 0);
            }
        }
        Ok(builder.search)
    }

    pub(super) fn reading(
        &mut self,
        rank: usize,
        chart: &Chart,
        readings: &Readings,
    ) -> Option<Reading> {
        while self.readings.len() <= rank {
            let best = self.candidates.pop()?;
            self.offer(best.top.0, NodeId(best.node), best.rank + 1);
            let idiomatic = readings.tops[best.top.0].idiomatic.as_ref();
            if idiomatic.is_none_or(|kept| kept.binary_search(&best.number.0).is_ok()) {
                self.readings.push(best);
            }
        }
        let Candidate {
            top, node, rank, ..
        } = self.readings[rank];
        Some(Reading {
            root: readings.tops[top.0].root.clone(),
            tree: self.tree(NodeId(node), rank, chart, 0),
        })
    }

    fn offer(&mut self, top: usize, node: NodeId, rank: usize) {
        if let Some(&Hypothesis { score, number, .. }) = self.hypothesis(node, rank, 0) {
            self.candidates.push(Candidate {
                score,
                top: Reverse(top),
                number,
                node: node.0,
                rank,
            });
        }
    }

    /// The tree of a node with this rank, if it has so many.
    fn hypothesis(&mut self, id: NodeId, rank: usize, depth: u32) -> Option<&Hypothesis> {
        while self.nodes[id.0].found.len() <= rank {
            let node = &mut self.nodes[id.0];
            if let Some(last) = node.found.get(node.expanded).cloned() {
                node.expanded += 1;
                // Only the last daughter that has moved, or a later one, moves: no tree is reached twice.
                for daughter in
                    last.ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..last.ranks.len()
                {
                    let mut ranks = last.ranks.clone();
                    ranks[daughter] += 1;
                    self.propose(id, last.choice, ranks, depth);
                }
            }
            let node = &mut self.nodes[id.0];
            node.found.push(node.agenda.pop()?);
        }
        self.nodes[id.0].found.get(rank)
    }

    /// Puts a tree on the node's agenda, if each daughter has a tree with its rank.
    fn propose(
        &mut self,
        id: NodeId,
        choice: usize,
        ranks: SmallVec<[usize; 2]>,
        depth: u32,
    ) -> Option<()> {
        let Choice {
            mut score,
            first_number,
            ref daughters,
            ..
        } = self.nodes[id.0].choices[choice];
        let mut number = 0u64;
        for (daughter, &rank) in daughters.clone().into_iter().zip(&ranks) {
            let class_size = self.nodes[daughter.0].class_size;
            let own = deeper(depth, |depth| {
                self.hypothesis(daughter, rank, depth)
                    .map(|own| (own.score, own.number.0))
            })?;
            (score, number) = (
                score + own.0,
                number.saturating_mul(class_size).saturating_add(own.1),
            );
        }
        let number = Reverse(first_number.saturating_add(number));
        self.nodes[id.0].agenda.push(Hypothesis {
            score,
            number,
            choice,
            ranks,
        });
        Some(())
    }

    fn tree(&self, id: NodeId, rank: usize, chart: &Chart, depth: u32) -> Tree {
        let node = &self.nodes[id.0];
        let Hypothesis { choice, ranks, .. } = &node.found[rank];
        let Choice {
            edge, daughters, ..
        } = &node.choices[*choice];
        if daughters.is_empty() {
            return chart.tree(*edge);
        }
        let below =
            |(&daughter, &rank)| deeper(depth, |depth| self.tree(daughter, rank, chart, depth));
        Tree::new(*edge, daughters.iter().zip(ranks).map(below).collect())
    }
}

/// The nodes of a class below some ancestors, each with its label.
type Split = SmallVec<[(Label, NodeId); 2]>;

/// Makes the nodes, from the tops down.
struct Builder<'a> {
    labels: &'a Labels,
    chart: &'a Chart,
    readings: &'a Readings,
    budget: &'a Budget,
    search: Search,
    known: FxHashMap<(ClassId, Ancestors), Split>,
    bytes: usize,
}

impl Builder<'_> {
    fn nodes(
        &mut self,
        id: ClassId,
        ancestors: &Ancestors,
        depth: u32,
    ) -> Result<Split, ParseError> {
        let key = (id, ancestors.clone());
        if let Some(split) = self.known.get(&key) {
            return Ok(split.clone());
        }
        self.budget.check_time()?;
        let class = &self.readings.classes[id.index()];
        let (mut split, mut first_number) = (Split::new(), 0);
        for way in &class.ways {
            let label = self.labels.of(way.edge);
            let node = split
                .iter()
                .find(|(known, _)| *known == label)
                .map(|&(_, node)| node)
                .unwrap_or_else(|| {
                    let node = NodeId(self.search.nodes.len());
                    self.search.nodes.push(Node {
                        class_size: class.count,
                        ..Node::default()
                    });
                    split.push((label, node));
                    node
                });
            for (score, daughters) in self.daughters(way, ancestors, depth)? {
                self.add_choice(
                    node,
                    Choice {
                        edge: way.edge,
                        score,
                        first_number,
                        daughters,
                    },
                )?;
            }
            first_number = first_number.saturating_add(self.readings.count_of_way(way));
        }
        self.known.insert(key, split.clone());
        Ok(split)
    }

    /// Each way to take one node for each daughter, with the score of the local tree that this makes.
    fn daughters(
        &mut self,
        way: &Way,
        ancestors: &Ancestors,
        depth: u32,
    ) -> Result<Vec<Daughters>, ParseError> {
        let (labels, label) = (self.labels, self.labels.of(way.edge));
        if way.daughters.is_empty() {
            let score = labels.score_below(&mut self.chart.tree(way.edge), ancestors, depth);
            return Ok(vec![(score, SmallVec::new())]);
        }
        let below = labels.model.below(ancestors, label);
        let mut rows = vec![Split::new()];
        for &class in &way.daughters {
            let split = deeper(depth, |depth| self.nodes(class, &below, depth))?;
            self.budget
                .check_size(0, rows.len() * split.len() * size_of::<Choice>())?;
            rows = rows
                .iter()
                .flat_map(|row| {
                    split
                        .iter()
                        .map(|next| row.iter().chain([next]).copied().collect())
                })
                .collect();
        }
        let scored = |row: Split| {
            let (daughters, nodes): (SmallVec<[Label; 2]>, _) = row.into_iter().unzip();
            (labels.model.score(ancestors, label, &daughters), nodes)
        };
        Ok(rows.into_iter().map(scored).collect())
    }

    fn add_choice(&mut self, node: NodeId, choice: Choice) -> Result<(), ParseError> {
        let (choices, best) = (
            &mut self.search.nodes[node.0].choices,
            smallvec![0; choice.daughters.len()],
        );
        let number = choices.len();
        choices.push(choice);
        self.search.propose(node, number, best, 0);
        self.bytes += size_of::<Choice>() + size_of::<Hypothesis>();
        self.budget.check_size(0, self.bytes)
    }
}

/// The score of a local tree, and the nodes of its daughters.
type Daughters = (Score, SmallVec<[NodeId; 2]>);
