//! Where a value comes from.
//!
//! A structure is the unification of smaller ones: an edge of its rule and daughters, a
//! definition of the types that it names, and any node of its type's constraint. Each is
//! laid over the whole to find its nodes that fall on the value, and is asked in turn.
//! Coreference needs no care of its own, since nodes are compared and not paths.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clash::Conflict;
use super::operand::Origin;
use super::overlay::{Overlay, images};
use super::tokens::{making_of_token, making_of_word};
use super::{Clash, Combination, Operand, Owner, Side, Source};
use crate::grammar::{Action, Grammar, InstanceId, Op, TYPED, walk};
use crate::hierarchy::TypeId;
use crate::input::{Lattice, as_pattern};
use crate::source::Span;
use crate::tfs::{FeatureId, Graph, NodeId, Strings, Tfs, Unifier, deeper};

/// The constraints that have a say in the value at `path`: first those that give it its
/// type, then those that give more general ones, and last the tags that share it.
pub(crate) fn sources(
    grammar: &Grammar,
    strings: &Strings,
    operand: &Operand,
    path: &[FeatureId],
) -> Vec<Source> {
    let mut tracer = Tracer::new(grammar, strings);
    tracer.at_path(operand, path);
    tracer.take_found()
}

/// Finds sources, and keeps what it has spelt out for the next question.
pub(super) struct Tracer<'g> {
    grammar: &'g Grammar,
    strings: &'g Strings,
    pub(super) unifier: Unifier<'g>,
    constraints: FxHashMap<TypeId, Rc<Graph>>,
    /// The nodes of constraints, and of the rules that made tokens, that the current question has been put to.
    asked: FxHashSet<(TypeId, NodeId)>,
    asked_tokens: FxHashSet<(usize, NodeId)>,
    trail: Vec<Arc<str>>,
    instance: Option<InstanceId>,
    found: Vec<Source>,
}

impl<'g> Tracer<'g> {
    pub(super) fn new(grammar: &'g Grammar, strings: &'g Strings) -> Self {
        Self {
            grammar,
            strings,
            unifier: Unifier::new(grammar.types()),
            constraints: FxHashMap::default(),
            asked: FxHashSet::default(),
            asked_tokens: FxHashSet::default(),
            trail: Vec::new(),
            instance: None,
            found: Vec::new(),
        }
    }

    /// Names the conflicts of a combination, and finds their sources.
    pub(super) fn clashes(
        &mut self,
        combination: &Combination,
        lenient: Option<&Tfs>,
        conflicts: &[Conflict],
    ) -> Vec<Clash> {
        let types = self.grammar.types();
        let whole = (lenient.filter(|_| !conflicts.is_empty())).map(|tfs| Graph::of(tfs, types));
        let clash = |conflict: &Conflict| {
            let found = self.of_conflict(combination, whole.as_ref(), conflict);
            let [left, right] = conflict.types;
            let (left, right) = match conflict.is_cycle {
                true => {
                    let tags = found.into_iter().filter(|source| source.gives.is_none());
                    (self.side(left, tags.collect()), self.side(right, vec![]))
                }
                false => (
                    self.side(left, self.telling(&found, left, right)),
                    self.side(right, self.telling(&found, right, left)),
                ),
            };
            Clash {
                path: conflict.path.clone(),
                path_text: types.path_text(&conflict.path),
                part: conflict.part,
                is_cycle: conflict.is_cycle,
                left,
                right,
            }
        };
        conflicts.iter().map(clash).collect()
    }

    fn side(&self, ty: TypeId, sources: Vec<Source>) -> Side {
        let name = self.grammar.types().display(ty, self.strings).into_owned();
        Side { ty, name, sources }
    }

    /// Everything that has a say in either value of a conflict.
    fn of_conflict(
        &mut self,
        combination: &Combination,
        whole: Option<&Graph>,
        conflict: &Conflict,
    ) -> Vec<Source> {
        let path = &conflict.path;
        let target = whole.and_then(|whole| Some((whole, whole.follow(Graph::ROOT, path)?)));
        if let Some((whole, node)) = target.filter(|_| !conflict.is_cycle) {
            self.in_combination(combination, whole, &[node], 0);
            return self.take_found();
        }
        // With no result to lay them over, the operands are asked along the path alone.
        let shortest = if conflict.is_cycle { 0 } else { path.len() };
        for length in (shortest..=path.len()).rev().take(12) {
            for (start, operand) in combination.operands() {
                if let Some(rest) = path[..length].strip_prefix(start) {
                    self.at_path(operand, rest);
                }
            }
        }
        self.take_found()
    }

    /// The sources that rule out `other`; if none does alone, those that narrow the value.
    fn telling(&self, found: &[Source], value: TypeId, other: TypeId) -> Vec<Source> {
        let hierarchy = self.grammar.hierarchy();
        let those = |tells: &dyn Fn(TypeId) -> bool| -> Vec<Source> {
            let gives = |ty| hierarchy.subsumes(ty, value) && tells(ty);
            let found = found.iter().filter(|one| one.gives.is_some_and(gives));
            found.cloned().collect()
        };
        let alone = those(&|ty| hierarchy.glb(ty, other).is_none());
        match alone.is_empty() {
            true => those(&|ty| !hierarchy.subsumes(ty, other)),
            false => alone,
        }
    }

    /// Ends a question. Among equals, the nearer definition was found first.
    fn take_found(&mut self) -> Vec<Source> {
        self.asked.clear();
        self.asked_tokens.clear();
        let mut found = std::mem::take(&mut self.found);
        let hierarchy = self.grammar.hierarchy();
        found.sort_by_cached_key(|source| match source.gives {
            Some(ty) if ty.is_string() => 0,
            Some(ty) => hierarchy.descendants(ty).count(),
            None => usize::MAX,
        });
        // One bracket or path is several steps of a description, and is cited once.
        let mut cited = FxHashSet::default();
        found.retain(|source| {
            let line = source.location(self.grammar).map(|(_, line)| line);
            cited.insert((
                source.owner,
                line.ok_or(source.span),
                source.gives.is_some(),
            ))
        });
        found
    }

    fn at_path(&mut self, operand: &Operand, path: &[FeatureId]) {
        let graph = self.spell_out(operand);
        if let Some(node) = graph.follow(Graph::ROOT, path) {
            self.in_operand(operand, &graph, &[node], 0);
        }
    }

    /// The whole structure, with the daughters that a restrictor may have removed.
    fn spell_out(&mut self, operand: &Operand) -> Graph {
        let whole = (operand.combination()).and_then(|made| made.lenient_result(&mut self.unifier));
        Graph::of(whole.as_ref().unwrap_or(&operand.tfs), self.grammar.types())
    }

    fn constraint(&mut self, ty: TypeId) -> Option<Rc<Graph>> {
        let types = self.grammar.types();
        let tfs = types.constraint(ty)?;
        let graph = self.constraints.entry(ty);
        Some(
            graph
                .or_insert_with(|| Graph::of(tfs, types).into())
                .clone(),
        )
    }

    fn in_operand(&mut self, operand: &Operand, graph: &Graph, targets: &[NodeId], depth: u32) {
        let overlay = || Overlay::new(graph, targets);
        match &operand.origin {
            &Origin::Type(ty) => self.in_type(ty, graph, targets, depth),
            &Origin::Instance(id) => {
                self.instance = Some(id);
                let ops = self.grammar.description(id);
                self.in_description(Owner::Instance(id), ops, overlay(), depth);
                self.instance = None;
            }
            Origin::Term(ops) => self.in_description(Owner::Term, ops, overlay(), depth),
            Origin::Built(combination) => {
                self.trail.push(operand.name.clone());
                self.in_combination(combination, graph, targets, depth);
                self.trail.pop();
            }
            Origin::Word(entry, tokens) => {
                if let Some(made) = making_of_word(self.grammar, &operand.tfs, *entry, tokens) {
                    self.in_combination(&made, graph, targets, depth);
                }
            }
            Origin::Token(lattice, item) => {
                self.in_token((lattice, *item), graph, targets, depth);
            }
            Origin::Unknown => {}
        }
    }

    /// A mapped token is one output of a rule, so the question is put to the whole rule.
    fn in_token(
        &mut self,
        (lattice, item): (&Arc<Lattice>, usize),
        token: &Graph,
        targets: &[NodeId],
        depth: u32,
    ) -> Option<()> {
        let (made, output) = making_of_token(self.grammar, lattice, item)?;
        let whole = made.lenient_result(&mut self.unifier)?;
        let whole = Graph::of(&whole, self.grammar.types());
        let mut targets = images(token, targets, &whole, whole.follow(Graph::ROOT, output)?);
        // Tokens can be joined from copies of one another, so there may be many ways to one.
        targets.retain(|&node| self.asked_tokens.insert((item, node)));
        let known = self.found.len();
        self.in_combination(&made, &whole, &targets, depth);
        // A pattern tests a string, and gives none.
        let strings = self.strings;
        let is_test = |source: &mut Source| {
            let text = source.gives.and_then(|ty| strings.text(ty));
            text.and_then(as_pattern).is_some()
        };
        self.found.extract_if(known.., is_test).for_each(drop);
        Some(())
    }

    fn in_combination(
        &mut self,
        combination: &Combination,
        whole: &Graph,
        targets: &[NodeId],
        depth: u32,
    ) {
        let pieces: Vec<_> = (combination.operands())
            .filter_map(|(path, operand)| {
                let at = whole.follow(Graph::ROOT, path)?;
                Some((operand, self.spell_out(operand), at))
            })
            .collect();
        let mut overlay = Overlay::new(whole, targets);
        overlay.include_partners(pieces.iter().map(|(_, graph, at)| (graph, *at)));
        for (number, (operand, graph, at)) in pieces.iter().enumerate() {
            let (inner, known) = (overlay.lay(graph, *at), self.found.len());
            if !inner.is_empty() {
                deeper(depth, |depth| {
                    self.in_operand(operand, graph, &inner, depth)
                });
            }
            // The outermost combination is the last to write this.
            (self.found[known..].iter_mut()).for_each(|source| source.operand = number);
        }
        self.in_new_types(&mut overlay, depth);
    }

    fn in_type(&mut self, ty: TypeId, graph: &Graph, targets: &[NodeId], depth: u32) {
        let mut overlay = Overlay::new(graph, targets);
        overlay.account_for(Graph::ROOT);
        if self.grammar.hierarchy().is_glb(ty) {
            for &parent in self.grammar.hierarchy().declared_parents(ty) {
                self.in_constraint(parent, &mut overlay, Graph::ROOT, depth);
            }
        }
        let ops = self.grammar.type_description(ty);
        self.in_description(Owner::Type(ty), ops, overlay, depth);
    }

    /// Asks a definition's own words, and then the constraints that it draws on.
    fn in_description(&mut self, owner: Owner, ops: &[Op], mut overlay: Overlay, depth: u32) {
        let mut nodes = vec![Some(Graph::ROOT)];
        let mut named = Vec::new();
        walk(ops, |op, path| {
            nodes.truncate(path.len() + 1);
            let here = nodes[path.len()];
            if here.is_some_and(|here| overlay.is_target(here)) {
                self.cite(owner, op, path);
            }
            match (op.action(), here) {
                (Action::Type(ty), Some(here)) => named.push((ty, here, op.span())),
                (Action::Enter(feature), _) => {
                    nodes.push(here.and_then(|here| overlay.whole.get(here, feature)));
                }
                _ => {}
            }
        });
        let outer_instance = self.instance;
        for (ty, at, span) in named {
            if overlay.leads_to_target(at) {
                let writer = self.writer(owner, span);
                if let Owner::Instance(id) = writer {
                    self.instance = Some(id);
                }
                self.trail.push(self.name(writer));
                self.in_constraint(ty, &mut overlay, at, depth);
                self.trail.pop();
                self.instance = outer_instance;
            }
        }
        self.trail.push(self.name(owner));
        self.in_new_types(&mut overlay, depth);
        self.trail.pop();
    }

    /// Asks the constraints of types that no piece has: GLBs, and the bearers of features.
    fn in_new_types(&mut self, overlay: &mut Overlay, depth: u32) {
        for node in overlay.whole.nodes() {
            if overlay.is_unaccounted(node) {
                self.in_constraint(overlay.whole.ty(node), overlay, node, depth);
            }
        }
    }

    fn in_constraint(&mut self, ty: TypeId, overlay: &mut Overlay, at: NodeId, depth: u32) {
        let Some(graph) = self.constraint(ty) else {
            return;
        };
        let mut inner = overlay.lay(&graph, at);
        // That a type has its supertypes is no news.
        inner.retain(|&node| node != Graph::ROOT && self.asked.insert((ty, node)));
        if !inner.is_empty() {
            deeper(depth, |depth| self.in_type(ty, &graph, &inner, depth));
        }
    }

    fn cite(&mut self, owner: Owner, op: Op, path: &[FeatureId]) {
        let types = self.grammar.types();
        let (gives, value) = match op.action() {
            Action::Type(TypeId::TOP) | Action::Leave(_) => return,
            Action::Type(ty) => (Some(ty), types.display(ty, self.strings).into_owned()),
            Action::Enter(feature) => {
                let value = format!("[ {} … ]", types.feature_name(feature));
                (Some(types.introducer(feature)), value)
            }
            Action::Tag(_) => (None, self.tag(op.span())),
        };
        let owner = self.writer(owner, op.span());
        self.found.push(Source {
            owner,
            definition: self.name(owner),
            span: op.span(),
            constraint: format!("{} {value}", types.path_text(path)).trim().into(),
            gives,
            trail: self.trail.clone(),
            operand: 0,
            instance: match owner {
                Owner::Instance(id) => Some(id),
                _ => self.instance,
            },
        });
    }

    /// A tag as it is written. The tag of a difference list is not.
    fn tag(&self, span: Span) -> String {
        let written = (span.file != TYPED).then(|| self.grammar.sources().excerpt(span));
        let tag = written.filter(|text| text.starts_with('#'));
        tag.unwrap_or("#…").into()
    }

    /// A term that names an instance has the instance's steps among its own.
    fn writer(&self, owner: Owner, span: Span) -> Owner {
        if owner != Owner::Term || span.file == TYPED {
            return owner;
        }
        let holds = |part: &Span| part.contains(span);
        let found = self.grammar.instances().find(|(_, instance)| {
            holds(&instance.definition.span) || instance.definition.addenda.iter().any(holds)
        });
        found.map_or(owner, |(id, _)| Owner::Instance(id))
    }

    fn name(&self, owner: Owner) -> Arc<str> {
        match owner {
            Owner::Type(ty) => self.grammar.hierarchy().name(ty).into(),
            Owner::Instance(id) => (*self.grammar.instance(id).name).into(),
            Owner::Term => "the term".into(),
        }
    }
}
