//! Finding a rule's matches in a lattice, and firing it.

use smallvec::SmallVec;

use super::lattice::{Firing, Item, ItemNumbers, Lattice};
use super::position::{Cell, Placement};
use super::rule::{Argument, Rule};
use super::template::Group;
use crate::hierarchy::TypeId;
use crate::input::InputError;
use crate::source::{Letters, PatternError};
use crate::tfs::{Failure, FeatureId, Restrictor, Strings, Tfs, Unifier};

/// Rules that fire more often than this for each item that was given are taken never to stop.
const FIRINGS_PER_ITEM: usize = 200;
/// Bounds a rule that makes its strings longer each time, or whose items may stand anywhere.
const MAX_STRING: usize = 1 << 16;
const MAX_TRIES: usize = 50_000_000;

/// One phase at work on one lattice.
pub(super) struct Run<'a, 'g> {
    pub(super) lattice: Lattice,
    unifier: &'a mut Unifier<'g>,
    strings: &'a mut Strings,
    alive: Vec<usize>,
    whole: Cell,
    firings_left: usize,
    tries_left: usize,
    /// For each argument of the current rule, the items that pass its quick tests.
    candidates: Vec<Vec<usize>>,
}

/// Why a rule cannot go on.
enum Stop {
    Pattern(PatternError),
    Endless,
}

/// The search for matches that hold at least one item from `first_new` on.
struct Search<'r> {
    number: usize,
    rule: &'r Rule,
    first_new: usize,
    matched: ItemNumbers,
    /// The rule has given back the inputs that it matched.
    repeats: bool,
}

impl<'a, 'g> Run<'a, 'g> {
    pub(super) fn new(
        lattice: Lattice,
        unifier: &'a mut Unifier<'g>,
        strings: &'a mut Strings,
    ) -> Self {
        let items = &lattice.history;
        let start = items.iter().map(|item| item.start).min().unwrap_or(0);
        Self {
            alive: (0..items.len()).collect(),
            whole: start..items.iter().map(|item| item.end).max().unwrap_or(0),
            firings_left: FIRINGS_PER_ITEM * (items.len() + 5),
            tries_left: MAX_TRIES,
            candidates: Vec::new(),
            lattice,
            unifier,
            strings,
        }
    }

    /// Fires `rule` on every match, its own outputs included, and says whether there was one.
    pub(super) fn exhaust(&mut self, number: usize, rule: &Rule) -> Result<bool, InputError> {
        let fired_before = self.lattice.trace.len();
        let stopped = |stop| match stop {
            Stop::Endless => InputError::EndlessMapping(rule.name.clone()),
            Stop::Pattern(error) => InputError::Pattern {
                rule: rule.name.clone(),
                reason: error.to_string(),
            },
        };
        let mut search = Search {
            number,
            rule,
            first_new: 0,
            matched: SmallVec::new(),
            repeats: false,
        };
        while search.first_new < self.lattice.history.len() {
            let known = self.lattice.history.len();
            if self.gather(rule).map_err(stopped)? {
                self.extend(&mut search).map_err(stopped)?;
                self.alive.retain(|&item| self.lattice.survives(item));
            }
            search.first_new = known;
        }
        Ok(self.lattice.trace.len() > fired_before)
    }

    /// Finds each argument's candidates, unless one has none.
    fn gather(&mut self, rule: &Rule) -> Result<bool, Stop> {
        self.candidates
            .resize(self.candidates.len().max(rule.arguments.len()), Vec::new());
        for (place, argument) in rule.arguments.iter().enumerate() {
            self.candidates[place].clear();
            for at in 0..self.alive.len() {
                if self
                    .may_match(argument, self.alive[at])
                    .map_err(Stop::Pattern)?
                {
                    self.candidates[place].push(self.alive[at]);
                }
            }
            if self.candidates[place].is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn type_at(&self, item: usize, path: &[FeatureId]) -> Option<TypeId> {
        let root = self.lattice.history[item].tfs.root();
        Some(root.follow(self.unifier.types(), path)?.ty())
    }

    fn text_at(&self, item: usize, path: &[FeatureId]) -> Option<&str> {
        self.strings.text(self.type_at(item, path)?)
    }

    /// Running a pattern may mean compiling it, so that comes last.
    fn may_match(&mut self, argument: &Argument, item: usize) -> Result<bool, PatternError> {
        let mut texts: SmallVec<[(TypeId, Letters); 2]> = SmallVec::new();
        for (path, pattern) in &argument.patterns {
            let string = self.type_at(item, path).unwrap_or(TypeId::TOP);
            match self.strings.text(string).map(Letters::of) {
                Some(letters) if pattern.may_match(&letters) => texts.push((string, letters)),
                _ => return Ok(false),
            }
        }
        for (path, wanted) in &argument.checks {
            if (self.type_at(item, path))
                .is_some_and(|found| self.unifier.glb(*wanted, found).is_err())
            {
                return Ok(false);
            }
        }
        for ((_, pattern), (string, letters)) in argument.patterns.iter().zip(texts) {
            if !pattern.is_match(self.strings.text(string).unwrap_or_default(), &letters)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn cells(&self, items: &[usize]) -> SmallVec<[Cell; 4]> {
        let items = items.iter().map(|&item| &self.lattice.history[item]);
        items.map(|item| item.start..item.end).collect()
    }

    fn extend(&mut self, search: &mut Search) -> Result<(), Stop> {
        let place = search.matched.len();
        if place == search.rule.arguments.len() {
            let is_new = search.matched.iter().any(|&item| item >= search.first_new);
            return if is_new { self.fire(search) } else { Ok(()) };
        }
        for at in 0..self.candidates[place].len() {
            let item = self.candidates[place][at];
            self.tries_left = self.tries_left.checked_sub(1).ok_or(Stop::Endless)?;
            if !self.lattice.survives(item) || search.matched.contains(&item) {
                continue;
            }
            search.matched.push(item);
            if search
                .rule
                .positions
                .allow(&self.cells(&search.matched), &self.whole)
            {
                self.extend(search)?;
            }
            search.matched.pop();
            if !search
                .matched
                .iter()
                .all(|&item| self.lattice.survives(item))
            {
                break;
            }
        }
        Ok(())
    }

    fn fire(&mut self, search: &mut Search) -> Result<(), Stop> {
        let (rule, matched) = (search.rule, &search.matched);
        let texts = self.fill_templates(rule, matched)?;
        let Ok(outputs) = self.outputs(rule, matched, &texts) else {
            return Ok(());
        };
        let Placement {
            cells,
            new_vertices,
        } = rule.positions.place(&self.cells(matched), rule.arity);
        let item = |(tfs, cell): (Tfs, Cell)| Item {
            tfs,
            start: cell.start,
            end: cell.end,
        };
        let mut outputs: SmallVec<[Item; 2]> = outputs.into_iter().zip(cells).map(item).collect();
        let mut slots = SmallVec::from_iter(0..outputs.len());
        let (inputs, context) = matched.split_at(rule.arity.inputs);
        let history = &self.lattice.history;
        if new_vertices.is_empty() {
            // A rule that gives its inputs back would match for ever. From then on it adds only
            // what the lattice lacks, and with nothing to add it has done its work.
            let gives_back = inputs
                .iter()
                .all(|&input| outputs.contains(&history[input]));
            search.repeats |= gives_back && !inputs.is_empty();
            let is_among = |items: &[usize], output: &Item| {
                items
                    .iter()
                    .any(|&item| self.lattice.survives(item) && history[item] == *output)
            };
            if search.repeats {
                let is_kept = |one: &Item| is_among(inputs, one) || !is_among(&self.alive, one);
                slots.retain(|slot: &mut usize| is_kept(&outputs[*slot]));
                outputs.retain(|output| is_kept(output));
            }
            if gives_back && outputs.iter().all(|output| is_among(matched, output)) {
                return Ok(());
            }
        }
        self.firings_left = self.firings_left.checked_sub(1).ok_or(Stop::Endless)?;
        for vertex in new_vertices {
            self.lattice.insert_vertex(vertex);
            self.whole.end += 1;
        }
        for &input in inputs {
            self.lattice.removed[input] = true;
        }
        let outputs: ItemNumbers = outputs
            .into_iter()
            .map(|item| self.lattice.add(item))
            .collect();
        self.alive.extend_from_slice(&outputs);
        let (rule, context, inputs) = (search.number, context.into(), inputs.into());
        self.lattice.trace.push(Firing {
            rule,
            context,
            inputs,
            outputs,
            slots,
        });
        Ok(())
    }

    fn fill_templates(
        &mut self,
        rule: &Rule,
        matched: &[usize],
    ) -> Result<SmallVec<[TypeId; 2]>, Stop> {
        let mut filled = SmallVec::new();
        for (_, template) in &rule.templates {
            let text = template.fill(|group: Group| {
                let (path, pattern) = &rule.arguments[group.argument].patterns[group.pattern];
                pattern.group(
                    self.text_at(matched[group.argument], path)
                        .unwrap_or_default(),
                    group.number,
                )
            });
            let text = text.map_err(Stop::Pattern)?;
            if text.len() > MAX_STRING {
                return Err(Stop::Endless);
            }
            filled.push(self.strings.intern(&text));
        }
        Ok(filled)
    }

    fn outputs(
        &mut self,
        rule: &Rule,
        matched: &[usize],
        texts: &[TypeId],
    ) -> Result<SmallVec<[Tfs; 2]>, Failure> {
        let mut unification = self.unifier.begin();
        let root = unification.mount(&rule.tfs);
        for (argument, &item) in rule.arguments.iter().zip(matched) {
            let item = unification.mount(&self.lattice.history[item].tfs);
            let place = unification.reach(root, &argument.path)?;
            unification.unify(place, item)?;
        }
        for ((path, _), &text) in rule.templates.iter().zip(texts) {
            let place = unification.reach(root, path)?;
            unification.constrain(place, text)?;
        }
        let output = |path: &Vec<FeatureId>| {
            let place = unification.reach(root, path)?;
            unification.copy(place, &Restrictor::NONE)
        };
        rule.outputs.iter().map(output).collect()
    }
}
