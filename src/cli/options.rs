//! The options that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::{Failure, STACK_SIZE, report};
use crate::grammar::{CompileOptions, Grammar};
use crate::parse::{Limits, Model, ParseOptions};
use crate::source::{Code, Disk, LoadLimits, suggest};
use crate::workspace::{Cache, OpenOptions, Origin};

const LIMITS: &str = "Limits";

/// Which grammar to open, and how.
#[derive(Args, Clone, Debug)]
pub(super) struct GrammarArgs {
    /// An ACE config, an LKB script, a TDL file, a folder, or a bundled example
    pub(super) grammar: PathBuf,
    /// Neither read nor write the cache of compiled grammars
    #[arg(long)]
    no_cache: bool,
    /// Switch warnings off, by their codes; separated by commas
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code)]
    allow: Vec<Code>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<NonZeroUsize>,
    /// The size of a source file, in megabytes
    #[arg(long, value_name = "MB", default_value_t = LoadLimits::default().file_size >> 20, help_heading = LIMITS)]
    max_file_megabytes: u64,
    /// The depth of brackets
    #[arg(long, value_name = "N", default_value_t = LoadLimits::default().nesting, value_parser = nesting, help_heading = LIMITS)]
    pub(super) max_nesting: usize,
    /// The number of types, with GLB types
    #[arg(long, value_name = "N", default_value_t = CompileOptions::default().max_types, help_heading = LIMITS)]
    max_types: usize,
}

fn code(name: &str) -> Result<Code, String> {
    let names = || Code::ALL.iter().map(|code| code.name());
    Code::named(name).ok_or_else(|| match suggest(name, names()) {
        Some(meant) => format!("there is no such code; did you mean `{meant}`?"),
        None => format!("the codes are {}", names().collect::<Vec<_>>().join(", ")),
    })
}

/// The readers recurse, and the stack holds no more than this.
fn nesting(text: &str) -> Result<usize, String> {
    let depth = text.parse().ok().filter(|depth| (1..=5000).contains(depth));
    depth.ok_or_else(|| "expected a number from 1 to 5000".into())
}

fn thread_count(text: &str) -> Result<NonZeroUsize, String> {
    let count = text
        .parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= 1024);
    count.ok_or_else(|| "expected a number from 1 to 1024".into())
}

/// With 0, there is one for each core.
pub(super) fn start_threads(count: usize) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count);
    // It fails only if the threads are there already.
    pool.stack_size(STACK_SIZE).build_global().ok();
}

impl GrammarArgs {
    /// Also starts the threads.
    pub(super) fn options(&self) -> OpenOptions {
        start_threads(self.threads.map_or(0, NonZeroUsize::get));
        OpenOptions {
            limits: LoadLimits {
                file_size: self.max_file_megabytes.saturating_mul(1 << 20),
                nesting: self.max_nesting,
            },
            compile: CompileOptions {
                max_types: self.max_types,
                allowed: self.allow.iter().copied().collect(),
            },
            cache: Cache::of_user().filter(|_| !self.no_cache),
        }
    }

    /// The grammar lives as long as the process, which is quicker than freeing it.
    pub(super) fn open_with(&self, options: &OpenOptions) -> Result<&'static Grammar, Failure> {
        let origin = Origin::find(&self.grammar)?;
        let spinner = report::Progress::spinner("compiling");
        let grammar = Box::leak(Box::new(origin.open(options)?));
        drop(spinner);
        if origin.path.is_dir() {
            report::note(&format!("opened {}", grammar.entry().display()));
        }
        Ok(grammar)
    }

    /// Opens the grammar for a command that goes on despite errors, and mentions them.
    pub(super) fn open(&self) -> Result<&'static Grammar, Failure> {
        let grammar = self.open_with(&self.options())?;
        report::mention_errors(grammar);
        Ok(grammar)
    }
}

/// How to rank readings.
#[derive(Args, Clone, Debug)]
pub(super) struct ModelArgs {
    /// A maximum-entropy model (.mem) to rank readings by, or `none` [default: the grammar's]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
}

impl ModelArgs {
    pub(super) fn open(
        &self,
        arguments: &GrammarArgs,
        grammar: &Grammar,
    ) -> Result<Option<Arc<Model>>, Failure> {
        let origin = Origin::find(&arguments.grammar)?;
        open_model(
            self.model.as_deref(),
            &origin,
            grammar,
            arguments.options().limits,
        )
    }
}

/// A model that the user names must open, but a fault in the grammar's own is only a warning.
pub(super) fn open_model(
    named: Option<&Path>,
    origin: &Origin,
    grammar: &Grammar,
    limits: LoadLimits,
) -> Result<Option<Arc<Model>>, Failure> {
    let model = match named {
        Some(path) if path == Path::new("none") => None,
        Some(path) => Some(Arc::new(Model::read(&Disk, path, grammar, limits)?)),
        None => origin
            .ranking_model(grammar, limits)
            .unwrap_or_else(|error| {
                report::warn(&format!("{error}; readings are not ranked"));
                None
            }),
    };
    if let Some(warning) = model.as_deref().and_then(Model::warning) {
        report::warn(&warning);
    }
    Ok(model)
}

/// Output for people, or one JSON value.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Text,
    #[value(alias = "jsonl")]
    Json,
}

/// Output for people, or a JSON object on one line for each line of input.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LinesFormat {
    #[default]
    Text,
    #[value(alias = "json")]
    Jsonl,
}

/// Reads the value of `--results`.
pub(super) fn result_count(text: &str) -> Result<u64, String> {
    match text {
        "all" => Ok(u64::MAX),
        _ => text
            .parse()
            .map_err(|_| "expected `all` or a number".into()),
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Optimisation {
    QuickCheck,
    RuleFilter,
    Packing,
}

/// How to fill a chart.
#[derive(Args, Clone, Debug)]
pub(super) struct ChartArgs {
    /// The start symbols, in place of the grammar's; separated by commas or blanks
    #[arg(long, value_name = "NAMES")]
    roots: Vec<String>,
    /// Refuse a grammar with errors
    #[arg(long)]
    strict: bool,
    /// Switch optimisations off; the readings stay the same
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    without: Vec<Optimisation>,
    /// The number of tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().tokens, help_heading = LIMITS)]
    max_tokens: usize,
    /// The number of unary rules stacked on one span
    #[arg(long, value_name = "N", default_value_t = Limits::default().unary, help_heading = LIMITS)]
    max_unary: usize,
    /// The number of edges for one sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().edges, help_heading = LIMITS)]
    max_edges: usize,
    /// The memory for one sentence
    #[arg(long, value_name = "MB", default_value_t = Limits::default().megabytes, help_heading = LIMITS)]
    max_megabytes: usize,
    /// The time for one sentence
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = seconds, help_heading = LIMITS)]
    timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".into())
}

impl ChartArgs {
    pub(super) fn options(&self, grammar: &Grammar) -> Result<ParseOptions, Failure> {
        if self.strict && grammar.error_count() > 0 {
            return Err("the grammar has errors, and `--strict` refuses it".into());
        }
        let names = self.roots.iter().flat_map(|names| names.split([',', ' ']));
        let roots = names
            .filter(|name| !name.is_empty())
            .map(|name| grammar.root_named(name));
        let roots = roots.collect::<Result<Vec<_>, _>>()?;
        let is_on = |optimisation| !self.without.contains(&optimisation);
        Ok(ParseOptions {
            roots: (!roots.is_empty()).then_some(roots),
            quick_check: is_on(Optimisation::QuickCheck),
            rule_filter: is_on(Optimisation::RuleFilter),
            packing: is_on(Optimisation::Packing),
            limits: Limits {
                tokens: self.max_tokens,
                unary: self.max_unary,
                edges: self.max_edges,
                megabytes: self.max_megabytes,
                time: self.timeout,
            },
            ..ParseOptions::default()
        })
    }
}
