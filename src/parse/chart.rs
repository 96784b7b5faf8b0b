//! The chart of a sentence: its tokens and edges, as they stand after parsing.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::grammar::{Grammar, InstanceId, RuleId};
use crate::input::{Analysis, Lattice, Rewrite, Token};
use crate::tfs::{Strings, Tfs};

/// Edges are numbered from the words upwards, the same on any number of threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(pub(crate) u32);

impl EdgeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Daughters = SmallVec<[EdgeId; 2]>;

/// What an edge was built from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    /// A lexical entry, over these of the chart's tokens.
    Entry {
        entry: InstanceId,
        tokens: SmallVec<[usize; 2]>,
    },
    /// The daughters of a phrase each stand for the edges packed into them too.
    /// The daughter of a lexical rule stands for itself alone.
    Rule { rule: RuleId, daughters: Daughters },
}

/// Whether phrases could be built from an edge, and if not, why.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum State {
    Live,
    /// That edge subsumes this one, and takes its place.
    Packed(EdgeId),
    /// The word has an affix that the edge still lacks: one of these rules must apply next.
    Pending(Vec<RuleId>),
    /// The lexical filtering rule with this name removed it.
    Filtered(Box<str>),
    /// No word supplies what it needs, by the pair of chart dependencies with this number.
    Unsupported(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) origin: Origin,
    /// It is an entry, or the result of a lexical rule.
    pub(crate) lexical: bool,
    pub(crate) state: State,
    /// The edges that are packed into this one.
    pub(crate) packed: Vec<EdgeId>,
    /// Whole if the edge is lexical. A phrase lacks what the packing restrictor removes, and
    /// a packed phrase has the structure of its host: [`Signs`](super::Signs) gives its own.
    pub(crate) tfs: Tfs,
}

impl Edge {
    pub(crate) fn rule(&self) -> Option<RuleId> {
        match self.origin {
            Origin::Rule { rule, .. } => Some(rule),
            Origin::Entry { .. } => None,
        }
    }

    pub(crate) fn daughters(&self) -> &[EdgeId] {
        match &self.origin {
            Origin::Rule { daughters, .. } => daughters,
            Origin::Entry { .. } => &[],
        }
    }

    /// The rule or the entry.
    pub(crate) fn instance(&self, grammar: &Grammar) -> InstanceId {
        match self.origin {
            Origin::Rule { rule, .. } => grammar.rule(rule).instance,
            Origin::Entry { entry, .. } => entry,
        }
    }

    pub(crate) fn name<'g>(&self, grammar: &'g Grammar) -> &'g str {
        &grammar.instance(self.instance(grammar)).name
    }
}

/// The steps before the chart. They are kept only if the options ask to inspect.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preparation {
    pub(crate) rewrites: Vec<Rewrite>,
    /// The tokeniser's output.
    pub(crate) tokens: Vec<Token>,
    pub(crate) token_mapping: Option<Arc<Lattice>>,
    /// For each of the chart's tokens, the ways to take it apart that end in a known stem.
    pub(crate) analyses: Vec<Vec<Analysis<RuleId>>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Chart {
    /// After token mapping, so several may lie between the same vertices.
    pub(crate) tokens: Vec<Token>,
    /// The structure of each token, if the grammar gives tokens structures.
    pub(crate) token_structures: Vec<Tfs>,
    /// The last vertex.
    pub(crate) length: usize,
    /// The lexical edges come first.
    pub(crate) edges: Vec<Edge>,
    /// The phrases that hold their whole structures, which another unifier has built.
    pub(crate) whole: FxHashSet<EdgeId>,
    /// The grammar's strings and the sentence's.
    pub(crate) strings: Strings,
    pub(crate) preparation: Preparation,
}

impl Chart {
    #[inline]
    pub(crate) fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = EdgeId> + use<> {
        (0..self.edges.len() as u32).map(EdgeId)
    }

    /// The edges that phrases could be built from.
    pub(crate) fn live(&self) -> impl Iterator<Item = EdgeId> {
        self.ids().filter(|&id| self.edge(id).state == State::Live)
    }

    /// The live edges over the whole sentence.
    pub(crate) fn spanning(&self) -> impl Iterator<Item = EdgeId> {
        self.live()
            .filter(|&id| (self.edge(id).start, self.edge(id).end) == (0, self.length))
    }

    /// An edge and those packed into it.
    pub(crate) fn alternatives(&self, host: EdgeId) -> impl Iterator<Item = EdgeId> {
        std::iter::once(host).chain(self.edge(host).packed.iter().copied())
    }

    /// The forms of these tokens, with blanks between them.
    pub(crate) fn form(&self, tokens: &[usize]) -> String {
        let forms: Vec<&str> = tokens.iter().map(|&at| &*self.tokens[at].form).collect();
        forms.join(" ")
    }

    pub(crate) fn add(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId(self.edges.len() as u32 - 1)
    }
}
