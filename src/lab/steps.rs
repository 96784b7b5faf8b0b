//! One unification by one method, recorded step by step as text that any front end can show.

use std::sync::Arc;

use super::engine::Engine;
use super::method::{Handle, Stop, Task};
use super::name::MethodName;
use super::sheet::{Heading, Sheet, Step};
use crate::hierarchy::TypeId;
use crate::tfs::{Failure, FeatureId, Strings, Tfs, TypeSystem, Unifier};

/// Part of a method's state, such as its nodes, its heap or its trail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table {
    pub(crate) title: &'static str,
    pub(crate) columns: &'static [&'static str],
    pub(crate) rows: Vec<TableRow>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TableRow {
    /// One for each column.
    pub(crate) cells: Arc<[String]>,
    /// Whether this step added or altered the row.
    pub(crate) changed: bool,
}

/// The steps of a unification. There is always at least one, which tells the outcome.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    headings: Vec<Heading>,
    steps: Vec<Step>,
    /// What the method built, in the core's layout.
    pub(crate) result: Result<Tfs, Failure>,
    #[cfg(test)]
    pub(crate) counts: super::engine::Counts,
}

impl Steps {
    /// Unifies `right` into `left` at `path`, and records how `method` does it.
    ///
    /// The core has a stepper of its own, so `array` gives only a first and a last step.
    pub(crate) fn record(
        method: MethodName,
        types: &TypeSystem,
        strings: &Strings,
        left: &Tfs,
        path: &[FeatureId],
        right: &Tfs,
    ) -> Self {
        // The methods only follow a path, so the core gives `left` the types that have it.
        let is_missing = left.root().follow(types, path).is_none();
        let narrow = || Unifier::new(types).unify_at(left, path, &Tfs::of_type(TypeId::TOP));
        let narrowed = is_missing.then(narrow).and_then(Result::ok);
        let left = narrowed.as_ref().unwrap_or(left);
        let task = |engine: &mut Engine| {
            Ok(Task {
                outer: engine.load(left)?,
                path,
                inner: engine.method.load_edge(right)?,
                deleted: &[],
            })
        };
        // A rehearsal finds the constraints that are needed, so the tables hold no others.
        let mut rehearsal = Engine::new(method, types);
        let rehearsed = task(&mut rehearsal).and_then(|task| rehearsal.unify(&task));
        let mut engine = Engine::new(method, types);
        engine.method.bench().sheet = Some(Box::new(Sheet::new(types, strings)));
        let outcome = match rehearsed {
            Err(Stop::TooLarge) => rehearsed,
            _ => task(&mut engine).and_then(|task| {
                for &ty in rehearsal.method.bench().constraints_used() {
                    engine.method.load_constraint(ty)?;
                }
                let start = "The structures and the constraints they will need are laid out.";
                engine.method.record(start.into());
                engine.unify(&task)
            }),
        };
        Self::conclude(engine, outcome, strings)
    }

    fn conclude(mut engine: Engine, outcome: Result<Handle, Stop>, strings: &Strings) -> Self {
        let types = engine.method.bench().types;
        if !engine.method.bench().is_recording() {
            let sentence = "There are too many steps to record; the rest are left out.";
            engine.method.bench().remark(sentence.into());
        }
        let nodes = match engine.counts.nodes_copied {
            1 => "1 node".into(),
            count => format!("{count} nodes"),
        };
        let sentence = match outcome {
            Ok(_) => format!("The structures unify, at the cost of {nodes} copied."),
            Err(Stop::Cycle(Some(result))) => format!(
                "The result is cyclic, which TDL counts as a failure: {}",
                engine.method.read(result).to_tdl(types, strings)
            ),
            Err(Stop::Cycle(None)) => "The result would be cyclic, so unification fails.".into(),
            Err(Stop::Clash) => format!("Unification fails, with {nodes} copied in vain."),
            Err(_) => "The result is too large for this method.".into(),
        };
        engine.method.record(sentence);
        let sheet = engine.method.bench().sheet.take();
        let (headings, steps) = sheet.map(|s| (s.headings, s.steps)).unwrap_or_default();
        let result = match outcome {
            Ok(result) => Ok(engine.method.read(result).to_tfs()),
            Err(Stop::Clash) => Err(Failure::Clash),
            Err(Stop::Cycle(_)) => Err(Failure::Cycle),
            Err(_) => Err(Failure::TooLarge),
        };
        Self {
            headings,
            steps,
            result,
            #[cfg(test)]
            counts: engine.counts,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// What happens in a step, in one sentence.
    pub(crate) fn sentence(&self, step: usize) -> &str {
        &self.steps[step].sentence
    }

    /// The method's whole state after a step. Every step has the same tables.
    pub(crate) fn tables(&self, step: usize) -> Vec<Table> {
        let mut tables = self.empty_tables();
        for (
            number,
            Step {
                changes, lengths, ..
            },
        ) in self.steps[..=step].iter().enumerate()
        {
            for change in changes {
                let rows = &mut tables[change.table].rows;
                let row = TableRow {
                    cells: Arc::clone(&change.cells),
                    changed: number == step,
                };
                match rows.get_mut(change.row) {
                    Some(old) => *old = row,
                    None => rows.push(row),
                }
            }
            for (table, &length) in tables.iter_mut().zip(lengths) {
                table.rows.truncate(length);
            }
        }
        tables
    }

    /// Only the rows that a step changes, in the tables that have any.
    pub(crate) fn changes(&self, step: usize) -> Vec<Table> {
        let mut tables = self.empty_tables();
        for change in &self.steps[step].changes {
            tables[change.table].rows.push(TableRow {
                cells: Arc::clone(&change.cells),
                changed: true,
            });
        }
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    fn empty_tables(&self) -> Vec<Table> {
        let table = |&(title, columns): &Heading| Table {
            title,
            columns,
            rows: Vec::new(),
        };
        self.headings.iter().map(table).collect()
    }
}
