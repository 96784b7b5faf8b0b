//! `pleach parse`.

use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use serde_json::json;

use super::options::{ChartArgs, GrammarArgs, LinesFormat, ModelArgs, result_count};
use super::report::{ERROR, FAINT, STRONG, counted};
use super::{Answer, Outcome, batch, stats};
use crate::explain::Labeller;
use crate::grammar::Grammar;
use crate::lab::{MethodName, PlainParser};
use crate::parse::{self, Chart, Origin, ParseError, Parser, Reading, Signs, Stats, Tree, Udf};
use crate::source::Cancel;

/// People see so many readings unless they ask for more.
const READINGS_SHOWN: u64 = 5;
/// The size of all results is judged from so many.
const SAMPLE: u64 = 1000;

#[derive(Args)]
pub(super) struct Parse {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The sentences [default: the lines of standard input]
    #[arg(value_name = "SENTENCE")]
    sentences: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: LinesFormat,
    /// How many readings to print: `all` or a number [default: 5 as text, all as jsonl]
    #[arg(long, value_name = "all|N", value_parser = result_count)]
    results: Option<u64>,
    /// Print only the number of readings
    #[arg(long)]
    count: bool,
    /// Leave out the semantics
    #[arg(long)]
    no_mrs: bool,
    /// Print derivations with the structures of their tokens
    #[arg(long)]
    tokens: bool,
    /// Report tasks, filter rate, edges and structure size, in all and for each rule
    #[arg(long)]
    stats: bool,
    /// Build the phrases with this method, in a plain parser with no quick check or packing
    #[arg(long, value_name = "NAME")]
    unifier: Option<MethodName>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    chart: ChartArgs,
}

impl Parse {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        let mut options = self.chart.options(grammar)?;
        if !self.count {
            options.model = self.model.open(&self.grammar, grammar)?;
        }
        let parser = Parser::new(grammar, options);
        let plain = self.unifier.map(|method| PlainParser::new(&parser, method));
        let total = Mutex::new(Stats::default());
        let answer = |sentence: &str| {
            let parse = match &plain {
                Some(plain) => plain.parse(sentence, &Cancel::default()).0,
                None => parser.parse(sentence, &Cancel::default()),
            };
            total
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(&parse.stats);
            match self.format {
                LinesFormat::Jsonl => self.as_json(sentence, &parse, grammar),
                LinesFormat::Text if self.count => as_count(sentence, &parse),
                LinesFormat::Text => self.as_text(sentence, &parse, grammar),
            }
        };
        let apology = |sentence: &str, panic: crate::workspace::Panicked| match self.format {
            LinesFormat::Jsonl => format!(
                "{}\n",
                json!({"input": sentence, "readings": 0, "results": [], "error": panic.to_string()})
            ),
            LinesFormat::Text => format!("{ERROR}error{ERROR:#}: {panic}\n"),
        };
        let input = batch::input(&self.sentences, grammar);
        batch::print_answers(input, self.format == LinesFormat::Text, answer, apology)?;
        if self.stats {
            let total = total.into_inner().unwrap_or_else(PoisonError::into_inner);
            io::stderr().write_all(stats::as_text(&total, grammar).as_bytes())?;
        }
        Ok(Answer::Yes)
    }

    /// Appends as many readings as are wanted, within what is left of the sentence's limits.
    /// Returns what went wrong with the sentence, if anything did.
    fn each_reading(
        &self,
        parse: &parse::Parse,
        wanted: u64,
        out: &mut String,
        mut write: impl FnMut(u64, Reading, &mut String),
    ) -> Option<String> {
        let wanted = if self.count {
            0
        } else {
            self.results.unwrap_or(wanted)
        };
        let printed = (0..wanted)
            .zip(parse.all_readings())
            .try_for_each(|(number, reading)| {
                write(number, reading, out);
                // Once the usual size of a reading is known, too many are refused at once.
                let all = if number == SAMPLE {
                    wanted.min(parse.readings.count()) / SAMPLE
                } else {
                    1
                };
                // A growing string takes up to twice its length.
                parse
                    .budget
                    .check_size(0, out.len().saturating_mul(2).saturating_mul(all as usize))?;
                parse.budget.check_time()
            });
        match printed {
            Err::<(), ParseError>(limit) => Some(format!(
                "not all readings are printed: {limit}; `--results N` prints fewer"
            )),
            Ok(()) => problem(parse),
        }
    }

    fn udf<'a>(&self, parse: &'a parse::Parse, grammar: &'a Grammar) -> Udf<'a> {
        Udf {
            tokens: self.tokens,
            ..Udf::new(grammar, &parse.chart)
        }
    }

    /// Written piece by piece, since a sentence can have hundreds of megabytes of results.
    fn as_json(&self, sentence: &str, parse: &parse::Parse, grammar: &Grammar) -> String {
        let mut out = format!(
            r#"{{"input":{},"readings":{},"results":["#,
            json!(sentence),
            parse.readings.count()
        );
        let mut signs = None;
        let error = self.each_reading(parse, u64::MAX, &mut out, |number, reading, out| {
            let mut result = json!({"derivation": self.udf(parse, grammar).reading(&reading)});
            if !self.no_mrs {
                let signs = signs.get_or_insert_with(|| Signs::new(grammar, &parse.chart));
                result["mrs"] = signs.mrs(&reading.tree).map(|mrs| mrs.to_string()).into();
            }
            out.push_str(if number == 0 { "" } else { "," });
            out.push_str(&serde_json::to_string(&result).unwrap_or_default());
        });
        let _ = write!(out, r#"],"error":{}"#, json!(error));
        if self.stats {
            let _ = write!(out, r#","stats":{}"#, stats::as_json(&parse.stats, grammar));
        }
        out + "}\n"
    }

    fn as_text(&self, sentence: &str, parse: &parse::Parse, grammar: &Grammar) -> String {
        let count = parse.readings.count();
        let mut out = format!(
            "{STRONG}{sentence}{STRONG:#}\n{}\n",
            counted(count, "reading")
        );
        let mut drawing = Drawing {
            grammar,
            chart: &parse.chart,
            signs: Signs::new(grammar, &parse.chart),
            labeller: Labeller::new(grammar),
        };
        let error = self.each_reading(parse, READINGS_SHOWN, &mut out, |number, reading, out| {
            let root = reading.root.as_ref().map(|root| format!(" ({root})"));
            let score = parse
                .is_ranked()
                .then(|| format!(", score {:.6}", reading.tree.score));
            let [root, score] = [root, score].map(Option::unwrap_or_default);
            let _ = writeln!(out, "\nReading {}{root}{score}", number + 1);
            drawing.node(&reading.tree, &mut String::new(), out);
            if self.tokens {
                let _ = writeln!(out, "{}", self.udf(parse, grammar).reading(&reading));
            }
            if let Some(mrs) = (!self.no_mrs)
                .then(|| drawing.signs.mrs(&reading.tree))
                .flatten()
            {
                let _ = writeln!(out, "{mrs:#}");
            }
        });
        let hidden = count.saturating_sub(self.results.unwrap_or(READINGS_SHOWN));
        let _ = match error {
            Some(error) => writeln!(out, "{ERROR}error{ERROR:#}: {error}"),
            None if hidden > 0 => writeln!(
                out,
                "\n{FAINT}{hidden} more; `--results all` prints them{FAINT:#}"
            ),
            None if count == 0 && parse.chart.length > 0 => {
                writeln!(out, "{FAINT}`pleach why` explains it{FAINT:#}")
            }
            None => Ok(()),
        };
        out + "\n"
    }
}

fn problem(parse: &parse::Parse) -> Option<String> {
    let is_uncountable = parse.readings.count() == u64::MAX;
    let uncountable = is_uncountable.then(|| "there are more readings than can be counted".into());
    parse
        .error
        .as_ref()
        .map(ParseError::to_string)
        .or(uncountable)
}

fn as_count(sentence: &str, parse: &parse::Parse) -> String {
    if let Some(problem) = problem(parse) {
        super::report::warn(&format!("{sentence}: {problem}"));
    }
    format!("{}\n", parse.readings.count())
}

/// Trees as indented lines.
struct Drawing<'a> {
    grammar: &'a Grammar,
    chart: &'a Chart,
    signs: Signs<'a>,
    labeller: Labeller<'a>,
}

impl Drawing<'_> {
    fn node(&mut self, tree: &Tree, margin: &mut String, out: &mut String) {
        let edge = self.chart.edge(tree.edge);
        let _ = match self
            .signs
            .of(tree)
            .and_then(|sign| self.labeller.label(&sign))
        {
            Some(label) => write!(out, "{label} {FAINT}{}{FAINT:#}", edge.name(self.grammar)),
            None => write!(out, "{}", edge.name(self.grammar)),
        };
        if let Origin::Entry { tokens, .. } = &edge.origin {
            let _ = write!(out, "  {STRONG}{}{STRONG:#}", self.chart.form(tokens));
        }
        out.push('\n');
        for (number, daughter) in tree.daughters.iter().enumerate() {
            let is_last = number + 1 == tree.daughters.len();
            let (branch, below) = if is_last {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            let _ = write!(out, "{margin}{branch}");
            margin.push_str(below);
            self.node(daughter, margin, out);
            margin.truncate(margin.len() - below.len());
        }
    }
}
