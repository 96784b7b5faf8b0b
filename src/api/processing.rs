//! Parsing and generating.

use std::fmt;
use std::time::Duration;

use super::{Error, ErrorKind, Grammar, on_large_stack};
use crate::generate::{self, GenerateOptions};
use crate::mrs::Mrs;
use crate::parse::{self, ParseOptions, Signs, Udf};
use crate::source::{Cancel, LoadLimits};

/// The bounds on the work for one sentence or MRS. The defaults are the command line's.
///
/// ```
/// use pleach::{ErrorKind, Grammar, Limits, Parser};
///
/// let grammar = Grammar::open("tutorial")?;
/// let parser = Parser::with_limits(&grammar, Limits::default().tokens(2));
/// assert_eq!(parser.parse("the otter swims").unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), pleach::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Limits(parse::Limits);

impl Limits {
    /// Sets the number of tokens in a sentence.
    pub fn tokens(self, tokens: usize) -> Self {
        Self(parse::Limits { tokens, ..self.0 })
    }

    /// Sets the number of unary rules stacked on one span.
    pub fn unary_rules(self, unary: usize) -> Self {
        Self(parse::Limits { unary, ..self.0 })
    }

    /// Sets the number of edges.
    pub fn edges(self, edges: usize) -> Self {
        Self(parse::Limits { edges, ..self.0 })
    }

    /// Sets the memory.
    pub fn megabytes(self, megabytes: usize) -> Self {
        Self(parse::Limits {
            megabytes,
            ..self.0
        })
    }

    /// Sets the time.
    pub fn time(self, time: Duration) -> Self {
        Self(parse::Limits { time, ..self.0 })
    }

    fn options(self) -> ParseOptions {
        ParseOptions {
            limits: self.0,
            ..ParseOptions::default()
        }
    }
}

/// Parses sentences with one grammar. Make it once: threads may share it.
///
/// ```
/// let grammar = pleach::Grammar::open("english")?;
/// let parser = pleach::Parser::new(&grammar);
/// assert_eq!(parser.parse("the dogs chases the cats")?.count(), 0);
///
/// let parse = parser.parse("I saw the man with the telescope")?;
/// assert_eq!(parse.count(), 2);
/// for reading in parse.readings() {
///     assert!(reading.derivation.starts_with("(root "));
///     assert!(reading.mrs.unwrap().contains("_telescope_n"));
/// }
/// # Ok::<(), pleach::Error>(())
/// ```
pub struct Parser<'g> {
    grammar: &'g Grammar,
    core: parse::Parser<'g>,
}

/// The readings of a sentence, in packed form.
pub struct Parse<'g> {
    grammar: &'g Grammar,
    core: parse::Parse,
}

/// One analysis of a sentence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The tree, in the Unified Derivation Format.
    pub derivation: String,
    /// The semantics in SimpleMRS, if the grammar has any.
    pub mrs: Option<String>,
    /// The score, if the grammar names a ranking model that can be read.
    pub score: Option<f64>,
}

impl<'g> Parser<'g> {
    /// Makes a parser with the default limits.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::with_limits(grammar, Limits::default())
    }

    /// Makes a parser with other limits.
    pub fn with_limits(grammar: &'g Grammar, limits: Limits) -> Self {
        let model = grammar
            .origin
            .ranking_model(&grammar.compiled, LoadLimits::default());
        let options = ParseOptions {
            model: model.ok().flatten(),
            ..limits.options()
        };
        let core = parse::Parser::new(&grammar.compiled, options);
        Self { grammar, core }
    }

    /// A sentence that the grammar refuses is no error: it has no readings. An unknown word
    /// is one, and so is reaching a limit.
    pub fn parse(&self, sentence: &str) -> Result<Parse<'g>, Error> {
        let (grammar, core) = (self.grammar, self.core.parse(sentence, &Cancel::default()));
        match &core.error {
            Some(error) => Err(Error::of_parsing(error)),
            None => Ok(Parse { grammar, core }),
        }
    }
}

impl Parse<'_> {
    /// The number of readings, which stops at `u64::MAX`. It does not enumerate them.
    pub fn count(&self) -> u64 {
        self.core.readings.count()
    }

    /// Builds the readings one by one: the best first, if they have scores.
    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        let (grammar, chart) = (&self.grammar.compiled, &self.core.chart);
        let mut signs = Signs::new(grammar, chart);
        self.core.all_readings().map(move |reading| Reading {
            derivation: Udf::new(grammar, chart).reading(&reading),
            mrs: signs.mrs(&reading.tree).map(|mrs| mrs.to_string()),
            score: self.core.is_ranked().then_some(reading.tree.score),
        })
    }
}

/// Finds the sentences that express an MRS. Make it once: threads may share it.
///
/// ```
/// let grammar = pleach::Grammar::open("english")?;
/// let parse = pleach::Parser::new(&grammar).parse("the dog sleeps")?;
/// let mrs = parse.readings().next().unwrap().mrs.unwrap();
///
/// let sentences = pleach::Generator::new(&grammar).generate(&mrs)?;
/// assert!(sentences[0].surface.to_lowercase().starts_with("the dog sleeps"));
/// # Ok::<(), pleach::Error>(())
/// ```
pub struct Generator<'g> {
    grammar: &'g Grammar,
    core: generate::Generator<'g>,
}

/// One sentence that expresses an MRS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Realisation {
    /// The words.
    pub surface: String,
    /// The tree, in the Unified Derivation Format.
    pub derivation: String,
}

impl<'g> Generator<'g> {
    /// Makes a generator with the default limits.
    pub fn new(grammar: &'g Grammar) -> Self {
        Self::with_limits(grammar, Limits::default())
    }

    /// Makes a generator with other limits.
    pub fn with_limits(grammar: &'g Grammar, limits: Limits) -> Self {
        let options = GenerateOptions::like(limits.options());
        let core = generate::Generator::new(&grammar.compiled, options);
        Self { grammar, core }
    }

    /// All realisations of an MRS in SimpleMRS. If there is none, the error says why.
    pub fn generate(&self, mrs: &str) -> Result<Vec<Realisation>, Error> {
        let generation = on_large_stack(|| {
            let mrs = mrs.parse::<Mrs>();
            mrs.map(|mrs| self.core.generate(&mrs, &Cancel::default()))
        });
        let generation = generation.map_err(|error| Error::new(ErrorKind::Input, error))?;
        if let Some(error) = &generation.error {
            return Err(Error::of_generation(error));
        }
        let results = generation.results.iter().map(|result| Realisation {
            surface: result.surface.clone(),
            derivation: result.udf(&generation.chart, &self.grammar.compiled),
        });
        Ok(results.collect())
    }
}

impl fmt::Debug for Parser<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Parser").field(self.grammar).finish()
    }
}

impl fmt::Debug for Parse<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Parse")
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_tuple("Generator").field(self.grammar).finish()
    }
}
