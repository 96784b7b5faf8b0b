//! ACE's command line, as far as Pleach follows it.

use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use clap::error::{ContextKind, ErrorKind};

use crate::cli::Failure;
use crate::grammar::{Grammar, Root};
use crate::parse::{Limits, Typed};

const LIMITS: &str = "Limits";

/// Stands in for the `ace` executable: compiles a grammar, parses, and generates.
#[derive(Parser, Debug)]
#[command(
    name = "pleach-ace",
    args_override_self = true,
    override_usage = "pleach-ace -g CONFIG -G FILE\n       pleach-ace -g FILE [OPTIONS] [INPUT]\n       pleach-ace -g FILE -e [OPTIONS] [INPUT]"
)]
pub(super) struct Arguments {
    /// One sentence, or one MRS, on each line [default: standard input]
    pub(super) input: Option<PathBuf>,
    /// Print the version of ACE that this stands in for
    #[arg(short = 'V')]
    pub(super) version: bool,
    /// The compiled grammar, or its config
    #[arg(short = 'g', value_name = "FILE")]
    pub(super) grammar: Option<PathBuf>,
    /// Compile the grammar into this file
    #[arg(short = 'G', value_name = "FILE")]
    pub(super) compile_to: Option<PathBuf>,
    /// Generate, and do not parse
    #[arg(short = 'e')]
    pub(super) generate: bool,
    /// Give only the best result
    #[arg(short = '1', overrides_with = "count")]
    best: bool,
    /// Give only so many results; 0 gives all
    #[arg(short = 'n', value_name = "N", overrides_with = "best")]
    count: Option<u64>,
    /// The roots, with blanks between them, in place of the grammar's
    #[arg(short = 'r', value_name = "NAMES")]
    roots: Option<String>,
    /// Print MRSs without their trees
    #[arg(short = 'T')]
    pub(super) no_trees: bool,
    /// Print no results
    #[arg(short = 'R')]
    pub(super) no_results: bool,
    /// Do not repeat a sentence that parses
    #[arg(short = 'q')]
    pub(super) quiet: bool,
    /// Read YY tokens, with their tags, in place of sentences
    #[arg(short = 'y')]
    pub(super) yy: bool,
    /// Add notes on the run and on each input for [incr tsdb()]
    #[arg(long)]
    pub(super) tsdb_notes: bool,
    /// Answer in the S-expressions of [incr tsdb()]
    #[arg(long)]
    pub(super) tsdb_stdout: bool,
    /// Add a tree with the grammar's node labels to each result
    #[arg(long)]
    pub(super) report_labels: bool,
    /// Give the type of each entry in a derivation, or with `=all` of each node
    #[arg(long, value_parser = ["all"], num_args = 0..=1, require_equals = true, value_name = "all")]
    udx: Option<Option<String>>,
    /// Put the root at the top of each derivation
    #[arg(long)]
    pub(super) rooted_derivations: bool,
    /// Neither read nor write the cache of compiled grammars
    #[arg(long)]
    pub(super) no_cache: bool,
    /// The memory for one input
    #[arg(long, value_name = "MB", help_heading = LIMITS)]
    max_chart_megabytes: Option<usize>,
    /// The same limit: if both are given, the smaller holds
    #[arg(long, value_name = "MB", help_heading = LIMITS)]
    max_unpack_megabytes: Option<usize>,
    /// The number of words in a sentence
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    max_words: Option<usize>,
    /// The time for one input; 0 is no limit
    #[arg(long, value_name = "SECONDS", help_heading = LIMITS)]
    timeout: Option<u64>,
}

impl Arguments {
    pub(super) fn of_process() -> Result<Self, Failure> {
        Self::try_parse().map_err(|error| match error.get(ContextKind::InvalidArg) {
            Some(flag) if error.kind() == ErrorKind::UnknownArgument => {
                format!("pleach-ace does not support `{flag}`; `pleach-ace -h` lists the options of ACE that it has").into()
            }
            _ => error.exit(),
        })
    }

    /// The most results for one input.
    pub(super) fn results(&self) -> u64 {
        if self.best {
            1
        } else {
            self.count.filter(|&count| count > 0).unwrap_or(u64::MAX)
        }
    }

    pub(super) fn roots(&self, grammar: &Grammar) -> Result<Option<Vec<Root>>, String> {
        let names = self
            .roots
            .iter()
            .flat_map(|names| names.split_ascii_whitespace());
        let roots = names
            .map(|name| grammar.root_named(name))
            .collect::<Result<Vec<_>, _>>()?;
        Ok((!roots.is_empty()).then_some(roots))
    }

    pub(super) fn typed(&self) -> Typed {
        match self.udx {
            None => Typed::Nothing,
            Some(None) => Typed::Entries,
            Some(Some(_)) => Typed::All,
        }
    }

    /// ACE has no flag for the limit on edges, so a limit on memory takes its place.
    pub(super) fn limits(&self) -> Limits {
        let usual = Limits::default();
        let megabytes = self
            .max_chart_megabytes
            .into_iter()
            .chain(self.max_unpack_megabytes)
            .min();
        Limits {
            tokens: self.max_words.unwrap_or(usual.tokens),
            edges: if megabytes.is_some() {
                usize::MAX
            } else {
                usual.edges
            },
            megabytes: megabytes.unwrap_or(usual.megabytes),
            time: self.timeout.map_or(usual.time, |seconds| {
                if seconds == 0 {
                    Duration::MAX
                } else {
                    Duration::from_secs(seconds)
                }
            }),
            ..usual
        }
    }
}

/// A message of the engine, naming this program's flags in place of those of `pleach`.
pub(super) fn in_own_words(message: &str) -> String {
    let flags = [
        ("(--max-tokens)", "(--max-words)"),
        ("(--max-megabytes)", "(--max-chart-megabytes)"),
        ("(--max-edges)", "(--max-chart-megabytes lifts it)"),
        (" (--max-unary)", ""),
    ];
    flags
        .iter()
        .fold(message.into(), |message: String, (theirs, own)| {
            message.replace(theirs, own)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(line: &str) -> Arguments {
        Arguments::try_parse_from(["pleach-ace"].into_iter().chain(line.split(' '))).unwrap()
    }

    #[test]
    fn flags_may_be_joined_and_repeated_and_the_last_wins() {
        assert_eq!(
            arguments("-g a -Tq1 --tsdb-notes -e --tsdb-notes -e").results(),
            1
        );
        assert_eq!(arguments("-1 -n 3 -n5").results(), 5);
        assert_eq!(arguments("-n 3 -1").results(), 1);
        assert_eq!(arguments("--udx --udx=all").typed(), Typed::All);
        assert_eq!(arguments("--udx sentences.txt").typed(), Typed::Entries);
    }
}
