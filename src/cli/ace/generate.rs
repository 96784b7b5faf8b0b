//! Generating for a client of ACE.

use std::time::Instant;

use super::arguments::Arguments;
use super::reply::{Analyser, Reply};
use crate::cli::Failure;
use crate::generate::{GenerateOptions, Generator, Realisation};
use crate::grammar::Grammar;
use crate::mrs::Mrs;
use crate::source::Cancel;

pub(super) fn answerer<'a>(
    arguments: &'a Arguments,
    grammar: &'a Grammar,
) -> Result<impl Fn(&str) -> Reply + Sync, Failure> {
    let options = GenerateOptions {
        roots: arguments.roots(grammar)?,
        results: Some(arguments.results())
            .filter(|&most| most < u64::MAX)
            .and_then(|most| most.try_into().ok()),
        limits: arguments.limits(),
        ..GenerateOptions::default()
    };
    let generator = Generator::new(grammar, options);
    Ok(
        move |line: &str| match mrs_in(line).map(str::parse::<Mrs>) {
            None => Reply::default(),
            Some(Ok(mrs)) => reply(&mrs, arguments, grammar, &generator),
            Some(Err(error)) => Reply::failure(&format!("the MRS cannot be read: {error}")),
        },
    )
}

/// The output of parsing can be piped in, so its other lines and its derivations are passed over.
fn mrs_in(line: &str) -> Option<&str> {
    let is_other = line.trim().is_empty()
        || ["SENT: ", "SKIP: ", "NOTE: "]
            .iter()
            .any(|start| line.starts_with(start));
    let mut ends = line.match_indices("] ; (").map(|(at, _)| &line[..=at]);
    (!is_other).then(|| ends.find(|mrs| mrs.parse::<Mrs>().is_ok()).unwrap_or(line))
}

fn reply(mrs: &Mrs, arguments: &Arguments, grammar: &Grammar, generator: &Generator) -> Reply {
    let started = Instant::now();
    let generation = generator.generate(mrs, &Cancel::default());
    let analyse = |result: &Realisation| {
        let (chart, reading) = result.as_parsed(&generation.chart);
        let mut analysis = Analyser::new(arguments, grammar, &chart).analyse(&reading);
        analysis.surface = Some(result.surface.clone());
        analysis
    };
    Reply {
        count: generation.results.len() as u64,
        results: generation
            .results
            .iter()
            .filter(|_| !arguments.no_results)
            .map(analyse)
            .collect(),
        error: generation.error.as_ref().map(ToString::to_string),
        edges: generation.chart.edges.len(),
        time: started.elapsed(),
        ..Reply::default()
    }
}
