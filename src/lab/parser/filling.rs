//! Filling the chart from an agenda of edges.

use smallvec::{SmallVec, smallvec};

use super::Session;
use crate::grammar::{Grammar, RuleId};
use crate::lab::engine::Engine;
use crate::lab::method::{Handle, Stop, Task};
use crate::lab::plain::MOST_NODES;
use crate::parse::{Edge, EdgeId, Origin, Parse, ParseError, Parser, Resource, State};
use crate::tfs::{FeatureId, Tfs};

/// The methods number their nodes and arcs in 31 bits, whatever the user's limit.
const MOST_MEGABYTES: usize = 16 << 10;

/// An edge that phrases can be built from.
#[derive(Clone, Copy)]
pub(super) struct Passive {
    pub(super) edge: EdgeId,
    pub(super) structure: Handle,
    /// The number of unary rules stacked below it.
    height: usize,
}

/// A rule with some of its daughters: the key, those to its right, then those to its left.
#[derive(Clone)]
struct Active {
    rule: RuleId,
    /// From left to right.
    daughters: SmallVec<[EdgeId; 2]>,
    span: [usize; 2],
    structure: Handle,
}

enum Item {
    Passive(Passive),
    Active(Active),
}

/// The edges that end at a vertex, or those that start there.
#[derive(Default)]
struct Side {
    passives: Vec<Passive>,
    /// Those that want a daughter on the other side of the vertex.
    actives: Vec<Active>,
}

/// The index of a span's start, and of the edges to the right of a vertex.
const START: usize = 0;
const END: usize = 1;

pub(super) struct Filling<'a, 'g> {
    pub(super) core: &'a Parser<'g>,
    pub(super) grammar: &'g Grammar,
    pub(super) session: &'a mut Session<'g>,
    pub(super) parse: &'a mut Parse,
    deleted: Vec<FeatureId>,
    /// Last in, first out, so that a rule that feeds itself is soon found out.
    agenda: Vec<Item>,
    vertices: Vec<[Side; 2]>,
    /// What the method held before this sentence.
    old_bytes: usize,
}

/// Converts a structure of the grammar's, unless that has been done.
pub(super) fn converted(
    engine: &mut Engine,
    known: &mut Option<Handle>,
    tfs: &Tfs,
) -> Result<Handle, ParseError> {
    if let Some(handle) = *known {
        return Ok(handle);
    }
    Ok(*known.insert(engine.load(tfs).map_err(too_large)?))
}

fn too_large(_: Stop) -> ParseError {
    Resource::Nodes(MOST_NODES).into()
}

impl<'a, 'g> Filling<'a, 'g> {
    pub(super) fn new(
        core: &'a Parser<'g>,
        session: &'a mut Session<'g>,
        parse: &'a mut Parse,
    ) -> Self {
        let grammar = core.grammar();
        // No phrasal rule has been tried yet, whatever tasks the core foresaw.
        parse
            .stats
            .rules
            .resize(grammar.rules().len(), Default::default());
        for (rule, counts) in grammar.rules().iter().zip(&mut parse.stats.rules) {
            if !rule.lexical {
                *counts = Default::default();
            }
        }
        Self {
            core,
            grammar,
            deleted: grammar.features(&grammar.config().parsing.deleted_daughters),
            agenda: Vec::new(),
            vertices: (0..=parse.chart.length)
                .map(|_| Default::default())
                .collect(),
            old_bytes: session.engine.method.bytes(),
            session,
            parse,
        }
    }

    pub(super) fn run(mut self) -> Result<(), ParseError> {
        let words: Vec<EdgeId> = self.parse.chart.live().collect();
        for edge in words {
            let tfs = &self.parse.chart.edge(edge).tfs;
            let structure = self
                .session
                .engine
                .method
                .load_edge(tfs)
                .map_err(too_large)?;
            self.agenda.push(Item::Passive(Passive {
                edge,
                structure,
                height: 0,
            }));
            while let Some(item) = self.agenda.pop() {
                match item {
                    Item::Passive(passive) => self.add_passive(passive)?,
                    Item::Active(active) => self.add_active(active)?,
                }
            }
        }
        let mut spanning = std::mem::take(&mut self.vertices[0][START].passives);
        spanning.retain(|passive| self.span(passive.edge)[END] == self.parse.chart.length);
        self.find_readings(&spanning)
    }

    fn span(&self, edge: EdgeId) -> [usize; 2] {
        let edge = self.parse.chart.edge(edge);
        [edge.start, edge.end]
    }

    fn add_passive(&mut self, passive: Passive) -> Result<(), ParseError> {
        let span = self.span(passive.edge);
        let is_phrase = !self.parse.chart.edge(passive.edge).lexical;
        for (id, rule) in self.grammar.rule_ids().zip(self.grammar.rules()) {
            if !rule.ignored && (!rule.lexical || is_phrase && self.core.takes_one_phrase(id)) {
                self.combine(id, None, passive)?;
            }
        }
        for (own, other) in [(START, END), (END, START)] {
            let actives = std::mem::take(&mut self.vertices[span[own]][other].actives);
            for active in &actives {
                self.combine(active.rule, Some(active), passive)?;
            }
            self.vertices[span[own]][other].actives = actives;
            self.vertices[span[own]][own].passives.push(passive);
        }
        Ok(())
    }

    fn add_active(&mut self, active: Active) -> Result<(), ParseError> {
        let rule = self.grammar.rule(active.rule);
        let is_rightward = rule.key + active.daughters.len() < rule.daughters.len();
        let (own, other) = if is_rightward {
            (END, START)
        } else {
            (START, END)
        };
        let vertex = active.span[own];
        for at in 0..self.vertices[vertex][other].passives.len() {
            let passive = self.vertices[vertex][other].passives[at];
            self.combine(active.rule, Some(&active), passive)?;
        }
        self.vertices[vertex][own].actives.push(active);
        Ok(())
    }

    /// Tries a passive edge as the next daughter of an active edge, or as a rule's key.
    fn combine(
        &mut self,
        id: RuleId,
        active: Option<&Active>,
        passive: Passive,
    ) -> Result<(), ParseError> {
        let rule = self.grammar.rule(id);
        let mut daughters = active.map_or(smallvec![], |active| active.daughters.clone());
        let (count, arity) = (daughters.len(), rule.daughters.len());
        let (daughter, at) = match rule.key + count {
            right if right < arity => (right, count),
            _ => (arity - 1 - count, 0),
        };
        daughters.insert(at, passive.edge);
        let span = [
            self.span(daughters[0])[START],
            self.span(daughters[count])[END],
        ];
        let lacking = [daughter - at, arity - (daughter - at) - daughters.len()];
        self.parse.stats.rules[id.index()].tasks += 1;
        if !self.passes_filter(passive.edge, id, daughter) || !self.fits(id, span, lacking) {
            return Ok(());
        }
        let outer = match active {
            Some(active) => active.structure,
            None => {
                let Session { engine, rules, .. } = self.session;
                converted(engine, &mut rules[id.index()], &rule.tfs)?
            }
        };
        let is_complete = daughters.len() == arity;
        let Some(structure) =
            self.attempt(id, daughter, [outer, passive.structure], is_complete)?
        else {
            return Ok(());
        };
        let item = if is_complete {
            let height = if arity == 1 { passive.height + 1 } else { 0 };
            let edge = self.new_edge(id, daughters, span, height)?;
            Item::Passive(Passive {
                edge,
                structure,
                height,
            })
        } else {
            Item::Active(Active {
                rule: id,
                daughters,
                span,
                structure,
            })
        };
        self.agenda.push(item);
        Ok(())
    }

    fn passes_filter(&self, edge: EdgeId, rule: RuleId, daughter: usize) -> bool {
        let filters = self.grammar.filters();
        let feeds = |below| filters.feeds(below).contains(filters.slot(rule, daughter));
        !self.core.options().rule_filter || self.parse.chart.edge(edge).rule().is_none_or(feeds)
    }

    /// Whether the sentence has room for the daughters that are lacking on each side.
    fn fits(&self, rule: RuleId, span: [usize; 2], lacking: [usize; 2]) -> bool {
        let room = [span[START], self.parse.chart.length - span[END]];
        let span_only = self.grammar.rule(rule).span_only;
        (lacking.into_iter().zip(room))
            .all(|(lacking, room)| lacking <= room && !(span_only && lacking == 0 && room > 0))
    }

    fn attempt(
        &mut self,
        rule: RuleId,
        daughter: usize,
        [outer, inner]: [Handle; 2],
        is_complete: bool,
    ) -> Result<Option<Handle>, ParseError> {
        let task = Task {
            outer,
            path: &self.grammar.rule(rule).daughters[daughter],
            inner,
            deleted: if is_complete { &self.deleted } else { &[] },
        };
        let before = self.session.engine.counts.bytes;
        let result = self.session.engine.unify(&task).ok();
        let counts = &mut self.parse.stats.rules[rule.index()];
        counts.executed += 1;
        counts.succeeded += u64::from(result.is_some());
        if is_complete && result.is_some() {
            counts.edges += 1;
            counts.bytes += self.session.engine.counts.bytes - before;
        }
        self.check_limits(0)?;
        Ok(result)
    }

    pub(super) fn check_limits(&self, more_bytes: usize) -> Result<(), ParseError> {
        let bytes = self.session.engine.method.bytes() - self.old_bytes + more_bytes;
        if bytes >> 20 >= MOST_MEGABYTES {
            return Err(Resource::Memory(MOST_MEGABYTES).into());
        }
        (self.parse.budget).check_size(self.parse.chart.edges.len(), bytes)?;
        self.parse.budget.check_time()
    }

    fn new_edge(
        &mut self,
        rule: RuleId,
        daughters: SmallVec<[EdgeId; 2]>,
        [start, end]: [usize; 2],
        height: usize,
    ) -> Result<EdgeId, ParseError> {
        let (chart, budget) = (&mut self.parse.chart, &self.parse.budget);
        let edge = chart.add(Edge {
            start,
            end,
            origin: Origin::Rule { rule, daughters },
            lexical: false,
            state: State::Live,
            packed: Vec::new(),
            tfs: self.grammar.rule(rule).tfs.clone(),
        });
        if height > budget.limits.unary {
            let below = |&edge: &EdgeId| chart.edge(edge).daughters().first().copied();
            let stack = std::iter::successors(Some(edge), below).take(height);
            return Err(budget.too_deep(stack.map(|edge| chart.edge(edge).name(self.grammar))));
        }
        Ok(edge)
    }
}
