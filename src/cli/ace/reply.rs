//! The answer to one line, and the two forms in which ACE prints it.

use std::fmt::{Display, Write};
use std::time::Duration;

use super::arguments::{Arguments, in_own_words};
use super::sexpr::{Alist, one_line, quoted};
use crate::explain::Labeller;
use crate::grammar::Grammar;
use crate::parse::{Chart, Origin, Reading, Signs, Tree, Udf};
use crate::tfs::deeper;

/// A reading, or a generated sentence.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    pub(super) surface: Option<String>,
    derivation: String,
    tree: Option<String>,
    mrs: String,
    score: f64,
}

impl Analysis {
    /// The memory that it takes, with its copy in the output.
    pub(super) fn bytes(&self) -> usize {
        3 * (self.derivation.len() + self.mrs.len() + self.tree.as_ref().map_or(0, String::len))
    }

    fn as_alist(&self, number: usize) -> Alist {
        let mut pairs = Alist::default().atom("result-id", number);
        for (key, text) in [("surface", &self.surface), ("tree", &self.tree)] {
            pairs = text.iter().fold(pairs, |pairs, text| pairs.text(key, text));
        }
        let flags = format!("((:ascore . {:.6}))", self.score);
        pairs
            .text("derivation", &self.derivation)
            .text("mrs", &self.mrs)
            .atom("flags", flags)
    }

    fn as_line(&self, arguments: &Arguments) -> String {
        let trees = [&self.derivation]
            .into_iter()
            .chain(&self.tree)
            .filter(|_| !arguments.no_trees);
        let with_trees = || trees.fold(self.mrs.clone(), |line, tree| line + " ; " + tree);
        one_line(&self.surface.clone().unwrap_or_else(with_trees))
    }
}

/// Spells out the readings of one chart.
pub(super) struct Analyser<'a> {
    udf: Udf<'a>,
    signs: Signs<'a>,
    labeller: Option<Labeller<'a>>,
    is_rooted: bool,
}

impl<'a> Analyser<'a> {
    pub(super) fn new(arguments: &Arguments, grammar: &'a Grammar, chart: &'a Chart) -> Self {
        Self {
            udf: Udf {
                tokens: true,
                typed: arguments.typed(),
                ..Udf::new(grammar, chart)
            },
            signs: Signs::new(grammar, chart),
            labeller: arguments.report_labels.then(|| Labeller::new(grammar)),
            is_rooted: arguments.rooted_derivations,
        }
    }

    pub(super) fn analyse(&mut self, reading: &Reading) -> Analysis {
        Analysis {
            surface: None,
            derivation: if self.is_rooted {
                self.udf.reading(reading)
            } else {
                self.udf.tree(&reading.tree)
            },
            tree: self
                .labeller
                .is_some()
                .then(|| self.labelled(&reading.tree, 0)),
            // A client takes the first part of a line for an MRS, even if the grammar has no semantics.
            mrs: self
                .signs
                .mrs(&reading.tree)
                .map_or_else(|| "[ RELS: < > HCONS: < > ]".into(), |mrs| mrs.to_string()),
            score: reading.tree.score,
        }
    }

    /// Such as `("S" ("NP" ("we")) ("VP" ("swim")))`. A node that no label fits has its own name.
    fn labelled(&mut self, tree: &Tree, depth: u32) -> String {
        let Udf { grammar, chart, .. } = self.udf;
        let edge = chart.edge(tree.edge);
        let label = self
            .signs
            .of(tree)
            .and_then(|sign| self.labeller.as_mut()?.label(&sign));
        let mut parts = vec![quoted(label.as_deref().unwrap_or(edge.name(grammar)))];
        parts.extend(
            tree.daughters
                .iter()
                .map(|daughter| deeper(depth, |depth| self.labelled(daughter, depth))),
        );
        if let Origin::Entry { tokens, .. } = &edge.origin {
            parts.push(format!("({})", quoted(&chart.form(tokens))));
        }
        format!("({})", parts.join(" "))
    }
}

#[derive(Debug, Default)]
pub(super) struct Reply {
    /// The number of results, whether or not they are printed.
    pub(super) count: u64,
    pub(super) results: Vec<Analysis>,
    pub(super) error: Option<String>,
    pub(super) edges: usize,
    pub(super) time: Duration,
    /// More columns of a profile's table `parse`.
    pub(super) details: Alist,
}

impl Reply {
    pub(super) fn failure(error: &dyn Display) -> Self {
        Self {
            error: Some(error.to_string()),
            ..Self::default()
        }
    }

    /// What goes to standard output. Two empty lines end a parse, and one ends a generation.
    pub(super) fn for_client(&self, input: &str, arguments: &Arguments) -> String {
        let mut out = String::new();
        if arguments.tsdb_stdout {
            let results = self
                .results
                .iter()
                .enumerate()
                .map(|(number, result)| format!("({})", result.as_alist(number)));
            let results = format!("({})", Vec::from_iter(results).join(" "));
            let _ = writeln!(out, "{}", self.columns().atom("results", results));
        } else {
            let _ = match self.count {
                _ if arguments.generate => Ok(()),
                0 => writeln!(out, "SKIP: {input}"),
                _ if arguments.quiet => Ok(()),
                _ => writeln!(out, "SENT: {input}"),
            };
            self.results
                .iter()
                .for_each(|result| out += &(result.as_line(arguments) + "\n"));
            if arguments.tsdb_notes {
                let _ = writeln!(out, "NOTE: tsdb parse: {}", self.columns());
            }
        }
        out + if arguments.generate { "\n" } else { "\n\n" }
    }

    /// What goes to standard error.
    pub(super) fn for_people(&self) -> String {
        let error = self
            .error
            .iter()
            .map(|error| format!("NOTE: {}\n", in_own_words(error)));
        error.collect::<String>()
            + &format!(
                "NOTE: {} readings, added {} edges to chart\n",
                self.count, self.edges
            )
    }

    fn columns(&self) -> Alist {
        let pairs = self
            .details
            .clone()
            .atom("readings", self.count)
            .atom("pedges", self.edges);
        let pairs = ["total", "tcpu", "treal"]
            .iter()
            .fold(pairs, |pairs, key| pairs.atom(key, self.time.as_millis()));
        self.error.iter().fold(pairs, |pairs, error| {
            pairs.text("error", &in_own_words(error))
        })
    }
}
