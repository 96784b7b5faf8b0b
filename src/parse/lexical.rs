//! The lexical edges: entries, what lexical rules make of them, and the filters on them.
//!
//! These edges keep their whole structures and are not packed, since the filters and the
//! affixes still to come tell apart edges that the packing restrictor would not.

use std::ops::Range;

use super::Parser;
use super::chart::{Chart, Edge, EdgeId, Origin, State};
use super::limits::{Budget, ParseError};
use super::lookup::{Affixes, Match, unknown_words};
use super::worker::{Worker, apply_rule};
use crate::config::Processor;
use crate::grammar::RuleId;
use crate::hierarchy::TypeId;
use crate::input::Item;
use crate::tfs::{Failure, Tfs};

/// An edge that the lexical rules have yet to be tried on.
struct Task {
    edge: EdgeId,
    /// The spellings that agree with the edge so far and go on; none if it is complete.
    spellings: Range<usize>,
    affixes: usize,
    depth: usize,
}

pub(super) struct Lexical<'a, 'g> {
    parser: &'a Parser<'g>,
    budget: &'a Budget,
    worker: &'a mut Worker<'g>,
    chart: &'a mut Chart,
    spellings: Vec<Affixes>,
    /// Edges that lack an affix, and edges that do not.
    agendas: [Vec<Task>; 2],
    bytes: usize,
}

const PENDING: usize = 0;
const COMPLETE: usize = 1;

impl<'a, 'g> Lexical<'a, 'g> {
    pub(super) fn new(
        parser: &'a Parser<'g>,
        budget: &'a Budget,
        worker: &'a mut Worker<'g>,
        chart: &'a mut Chart,
    ) -> Self {
        Self {
            parser,
            budget,
            worker,
            chart,
            spellings: Vec::new(),
            agendas: Default::default(),
            bytes: 0,
        }
    }

    /// Adds all lexical edges to the chart, and returns the words that no entry fits.
    pub(super) fn run(mut self) -> Result<Vec<String>, ParseError> {
        for token in 0..self.chart.tokens.len() {
            self.budget.check_time()?;
            for found in (self.parser).look_up(token, self.chart, &mut self.worker.unifier)? {
                self.add_entry(found);
            }
        }
        let spans: Vec<_> = self
            .chart
            .edges
            .iter()
            .map(|edge| (edge.start, edge.end))
            .collect();
        let unknown = unknown_words(self.chart, &spans);
        if !unknown.is_empty() && !self.parser.options.inspect {
            return Ok(unknown);
        }
        let early = self
            .parser
            .grammar
            .config()
            .parsing
            .chart_dependencies
            .before_lexical_rules;
        self.exhaust(PENDING)?;
        if early {
            self.check_dependencies();
        }
        self.exhaust(COMPLETE)?;
        self.filter()?;
        if !early {
            self.check_dependencies();
        }
        for slot in self.parser.slots.lexical.iter() {
            let rule = self.parser.filters.slots[slot].rule;
            self.worker.counts[rule.index()].tasks += self.chart.edges.len() as u64;
        }
        Ok(unknown)
    }

    fn add_entry(&mut self, found: Match) {
        let Match {
            entry,
            tokens,
            tfs,
            spellings,
        } = found;
        let [first, last] = [0, tokens.len() - 1].map(|at| &self.chart.tokens[tokens[at]]);
        let edge = Edge {
            start: first.start,
            end: last.end,
            origin: Origin::Entry { entry, tokens },
            lexical: true,
            state: State::Live,
            packed: Vec::new(),
            tfs,
        };
        let from = self.spellings.len();
        self.spellings.extend(spellings);
        self.add_spelt(edge, from..self.spellings.len(), 0, 0);
    }

    /// Adds an edge for the spelling that ends after so many affixes, and one for the others.
    fn add_spelt(&mut self, edge: Edge, mut spellings: Range<usize>, affixes: usize, depth: usize) {
        if (self.spellings[spellings.clone()].first()).is_some_and(|first| first.len() == affixes) {
            spellings.start += 1;
            if spellings.is_empty() {
                return self.add(edge, spellings, affixes, depth);
            }
            self.add(edge.clone(), 0..0, affixes, depth);
        }
        if !spellings.is_empty() {
            self.add(edge, spellings, affixes, depth);
        }
    }

    fn add(&mut self, mut edge: Edge, spellings: Range<usize>, affixes: usize, depth: usize) {
        let mut next: Vec<RuleId> = (self.spellings[spellings.clone()].iter())
            .map(|spelling| spelling[affixes].0)
            .collect();
        next.dedup();
        let agenda = if next.is_empty() { COMPLETE } else { PENDING };
        edge.state = if next.is_empty() {
            State::Live
        } else {
            State::Pending(next)
        };
        self.bytes += edge.tfs.bytes();
        let edge = self.chart.add(edge);
        self.agendas[agenda].push(Task {
            edge,
            spellings,
            affixes,
            depth,
        });
    }

    /// Depth first, so that a rule that feeds itself is soon found out.
    fn exhaust(&mut self, agenda: usize) -> Result<(), ParseError> {
        while let Some(task) = self.agendas[agenda].pop() {
            self.budget.check_size(self.chart.edges.len(), self.bytes)?;
            if task.depth > self.budget.limits.unary {
                let below = |&edge: &EdgeId| self.chart.edge(edge).daughters().first().copied();
                let stack = std::iter::successors(Some(task.edge), below);
                let names = stack.map(|edge| self.chart.edge(edge).name(self.parser.grammar));
                return Err(self.budget.too_deep(names));
            }
            if !matches!(self.chart.edge(task.edge).state, State::Unsupported(_)) {
                self.try_rules(&task)?;
            }
        }
        Ok(())
    }

    fn try_rules(&mut self, task: &Task) -> Result<(), ParseError> {
        let (parser, edge) = (self.parser, self.chart.edge(task.edge));
        let vector = parser.vector(&edge.tfs);
        let slots = parser.fed(edge.rule(), self.worker.allowed(parser, &vector));
        let depth = task.depth + 1;
        for slot in slots.common(&parser.slots.lexical) {
            let rule = parser.filters.slots[slot].rule;
            let open = &self.spellings[task.spellings.clone()];
            let bound = |is_before: &dyn Fn(RuleId) -> bool| {
                task.spellings.start + open.partition_point(|one| is_before(one[task.affixes].0))
            };
            let spelt = bound(&|next| next < rule)..bound(&|next| next <= rule);
            let leads_on = |one: &Affixes| parser.filters.may_stack(rule, one[task.affixes].0);
            let is_useful = open.is_empty()
                || parser.options.inspect
                || !parser.options.rule_filter
                || open.iter().any(leads_on);
            if !spelt.is_empty() {
                let form = self.spellings[spelt.start][task.affixes].1;
                if let Some(edge) = self.apply(rule, task.edge, Some(form))? {
                    self.add_spelt(edge, spelt, task.affixes + 1, depth);
                }
            }
            if !parser.grammar.rule(rule).spelling
                && is_useful
                && let Some(edge) = self.apply(rule, task.edge, None)?
            {
                self.add(edge, task.spellings.clone(), task.affixes, depth);
            }
        }
        Ok(())
    }

    fn apply(
        &mut self,
        id: RuleId,
        daughter: EdgeId,
        form: Option<TypeId>,
    ) -> Result<Option<Edge>, ParseError> {
        self.worker.tick(self.budget)?;
        let (rule, below) = (self.parser.grammar.rule(id), self.chart.edge(daughter));
        if rule.span_only && (below.start, below.end) != (0, self.chart.length) {
            return Ok(None);
        }
        let tfs = self.mother(id, daughter, form).ok();
        self.worker.record_task(id, tfs.is_some());
        tfs.iter().for_each(|tfs| self.worker.record_edge(id, tfs));
        let below = self.chart.edge(daughter);
        Ok(tfs.map(|tfs| Edge {
            origin: Origin::Rule {
                rule: id,
                daughters: [daughter].into_iter().collect(),
            },
            state: State::Live,
            packed: Vec::new(),
            tfs,
            ..*below
        }))
    }

    /// The new form becomes the mother's orthography, where the grammar leaves that open.
    fn mother(
        &mut self,
        rule: RuleId,
        daughter: EdgeId,
        form: Option<TypeId>,
    ) -> Result<Tfs, Failure> {
        let (parser, rule) = (self.parser, self.parser.grammar.rule(rule));
        let daughter = self.chart.edge(daughter);
        let mut unification = self.worker.unifier.begin();
        let mother = apply_rule(
            &mut unification,
            &rule.tfs,
            [(&rule.daughters[0], &daughter.tfs)],
        )?;
        if let Some(form) = form.filter(|_| daughter.end - daughter.start == 1)
            && let Some(word) =
                (parser.first_word_paths.iter()).find_map(|path| unification.follow(mother, path))
            && parser
                .grammar
                .hierarchy()
                .subsumes(unification.ty(word), form)
        {
            unification.constrain(word, form)?;
        }
        unification.copy(mother, &parser.restrictors.daughters)
    }

    fn filter(&mut self) -> Result<(), ParseError> {
        let rules = &self.parser.grammar.pipeline().lexical_filtering;
        if rules.is_empty() {
            return Ok(());
        }
        let live: Vec<EdgeId> = self.chart.live().collect();
        let item = |&edge: &EdgeId| {
            let Edge {
                start,
                end,
                ref tfs,
                ..
            } = *self.chart.edge(edge);
            Item {
                tfs: tfs.clone(),
                start,
                end,
            }
        };
        let items = live.iter().map(item).collect();
        let lattice = rules.apply(items, &mut self.worker.unifier, &mut self.chart.strings)?;
        for firing in &lattice.trace {
            for edge in firing.inputs.iter().filter_map(|&input| live.get(input)) {
                self.chart.edges[edge.index()].state =
                    State::Filtered(rules.rule_name(firing).into());
            }
        }
        Ok(())
    }

    /// Takes out the words that need a partner which the sentence lacks.
    fn check_dependencies(&mut self) {
        let types = self.parser.grammar.types();
        let dependencies = &self.parser.grammar.config().parsing.chart_dependencies;
        let live: Vec<EdgeId> = self.chart.live().collect();
        for (number, pair) in dependencies.pairs.iter().enumerate() {
            let [first, second] = [&pair.0, &pair.1].map(|names| {
                let path = types.path(names);
                let value = |edge: EdgeId| {
                    self.chart
                        .edge(edge)
                        .tfs
                        .root()
                        .follow(types, path.as_ref()?)
                };
                (live
                    .iter()
                    .filter_map(|&edge| Some((edge, value(edge)?.ty()))))
                .collect::<Vec<_>>()
            });
            let directions = [(&first, &second, &pair.1), (&second, &first, &pair.0)];
            for (needs, offers, path) in
                &directions[..if dependencies.unidirectional { 1 } else { 2 }]
            {
                let silent = self.silent_value(path);
                for &(edge, needed) in *needs {
                    let meets = |&(_, offered): &(EdgeId, TypeId)| {
                        offered == needed
                            || Some(offered) != silent
                                && self.worker.unifier.glb(needed, offered).is_ok()
                    };
                    if !offers.iter().any(meets) {
                        self.chart.edges[edge.index()].state = State::Unsupported(number);
                    }
                }
            }
        }
    }

    /// In PET, a word offers nothing where it leaves a feature as general as it can be.
    fn silent_value(&self, path: &[String]) -> Option<TypeId> {
        let (types, config) = (self.parser.grammar.types(), self.parser.grammar.config());
        let feature = types.feature(path.last().filter(|_| config.processor != Processor::Ace)?)?;
        let bearer = types.constraint(types.introducer(feature))?;
        Some(bearer.root().get(types, feature)?.ty())
    }
}
