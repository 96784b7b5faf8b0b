//! The parser, as what answers a suite's items.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Analysis, Outcome, Processor};
use crate::grammar::Grammar;
use crate::parse::{Parse, ParseError, Parser, Signs, Udf};
use crate::source::Cancel;

pub(crate) struct Parsing<'g> {
    pub(crate) parser: Parser<'g>,
    /// The most results to keep for an item. All its readings are counted.
    pub(crate) results: u64,
    /// Whether derivations carry the structures of their tokens.
    pub(crate) tokens: bool,
}

impl Parsing<'_> {
    /// Stops early if the results take the item past its limits.
    fn collect(&self, parse: &Parse, results: &mut Vec<Analysis>) -> Result<(), ParseError> {
        let udf = Udf {
            tokens: self.tokens,
            ..Udf::new(self.grammar(), &parse.chart)
        };
        let (mut signs, mut bytes) = (Signs::new(self.grammar(), &parse.chart), 0);
        for (_, reading) in (0..self.results).zip(parse.all_readings()) {
            parse.budget.check_time()?;
            parse.budget.check_size(0, bytes)?;
            let mrs = signs.mrs(&reading.tree).map(|mrs| mrs.to_string());
            let analysis = Analysis {
                derivation: udf.reading(&reading),
                mrs: mrs.unwrap_or_default(),
            };
            // The journal's line is a second copy.
            bytes += 2 * (analysis.derivation.len() + analysis.mrs.len());
            results.push(analysis);
        }
        Ok(())
    }

    fn outcome(&self, input: &str, cancel: &Cancel) -> Outcome {
        let parse = self.parser.parse(input, cancel);
        let mut results = Vec::new();
        let cut_short = self
            .collect(&parse, &mut results)
            .err()
            .map(|limit| format!("not all results are kept: {limit}"));
        let is_answered = matches!(parse.error, None | Some(ParseError::UnknownWords(_)));
        Outcome {
            readings: is_answered.then(|| parse.readings.count()),
            results,
            error: parse.error.as_ref().map(ToString::to_string).or(cut_short),
            milliseconds: parse.budget.elapsed().as_secs_f64().mul_add(1e3, 0.5) as u64,
            edges: Some(parse.chart.edges.len() as u64),
        }
    }
}

impl Processor for Parsing<'_> {
    fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    fn results(&self) -> u64 {
        self.results
    }

    fn settings(&self) -> String {
        let options = self.parser.options();
        let roots: Vec<&str> = self.parser.roots().iter().map(|root| &*root.name).collect();
        let model = options.model.as_ref().map(|model| model.fingerprint());
        format!(
            "roots {roots:?}, model {model:x?}, tokens {}, {:?}",
            self.tokens, options.limits
        )
    }

    fn process(&self, input: &str, cancel: &Cancel) -> Outcome {
        // A run that is resumed must be able to get past any item.
        catch_unwind(AssertUnwindSafe(|| self.outcome(input, cancel))).unwrap_or_else(|_| Outcome {
            error: Some("Pleach failed on this item, through a fault of its own".into()),
            ..Outcome::default()
        })
    }
}
