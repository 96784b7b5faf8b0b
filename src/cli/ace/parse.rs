//! Parsing for a client of ACE.

use super::arguments::Arguments;
use super::reply::{Analyser, Analysis, Reply};
use super::sexpr::{Alist, quoted};
use crate::cli::Failure;
use crate::cli::options::open_model;
use crate::grammar::Grammar;
use crate::input::{Token, read_yy};
use crate::parse::{Input, Parse, ParseError, ParseOptions, Parser};
use crate::source::{Cancel, LoadLimits};
use crate::workspace::Origin;

pub(super) fn answerer<'a>(
    arguments: &'a Arguments,
    grammar: &'a Grammar,
    origin: &Origin,
) -> Result<impl Fn(&str) -> Reply + Sync + use<'a>, Failure> {
    let options = ParseOptions {
        roots: arguments.roots(grammar)?,
        model: open_model(None, origin, grammar, LoadLimits::default())?,
        limits: arguments.limits(),
        ..ParseOptions::default()
    };
    let parser = Parser::new(grammar, options);
    Ok(move |line: &str| match tokens(line, arguments, grammar) {
        Ok(tokens) => reply(tokens, arguments, &parser),
        Err(error) => Reply::failure(&error),
    })
}

fn tokens(line: &str, arguments: &Arguments, grammar: &Grammar) -> Result<Vec<Token>, String> {
    if arguments.yy {
        read_yy(line).map_err(|error| format!("the YY tokens cannot be read: {error}"))
    } else {
        grammar
            .pipeline()
            .tokenizer
            .tokenize(line, None)
            .map_err(|error| error.to_string())
    }
}

fn reply(tokens: Vec<Token>, arguments: &Arguments, parser: &Parser) -> Reply {
    let details = Alist::default()
        .atom("ninputs", tokens.len())
        .text("p-input", &as_yy(&tokens));
    let parse = parser.parse(Input::Tokens(tokens), &Cancel::default());
    let mut count = parse.readings.count().min(arguments.results());
    let (mut results, mut error) = (Vec::new(), parse.error.clone());
    if !arguments.no_results {
        let analyser = Analyser::new(arguments, parser.grammar(), &parse.chart);
        error = error.or(unpack(&parse, count, analyser, &mut results).err());
        count = results.len() as u64;
    }
    let (tokens, tasks) = (&parse.chart.tokens, parse.stats.total());
    let details = details
        .atom("ntokens", tokens.len())
        .text("p-tokens", &as_yy(tokens));
    Reply {
        count,
        results,
        error: error.map(|error| error.to_string()),
        edges: parse.chart.edges.len(),
        time: parse.budget.elapsed(),
        details: details
            .atom("p-ftasks", tasks.filtered())
            .atom("p-etasks", tasks.executed)
            .atom("p-stasks", tasks.succeeded),
    }
}

/// Stops early if the results take the sentence past its limits.
fn unpack(
    parse: &Parse,
    count: u64,
    mut analyser: Analyser,
    results: &mut Vec<Analysis>,
) -> Result<(), ParseError> {
    let mut bytes = 0;
    (0..count)
        .zip(parse.all_readings())
        .try_for_each(|(_, reading)| {
            parse.budget.check_time()?;
            parse.budget.check_size(0, bytes)?;
            let analysis = analyser.analyse(&reading);
            bytes += analysis.bytes();
            results.push(analysis);
            Ok(())
        })
}

fn as_yy(tokens: &[Token]) -> String {
    let token = |(token, id): (&Token, usize)| {
        let Token {
            start,
            end,
            from,
            to,
            ..
        } = token;
        let tags: String = token
            .tags
            .iter()
            .map(|(tag, probability)| format!(" {} {probability:.4}", quoted(tag)))
            .collect();
        let comma = if tags.is_empty() { "" } else { "," };
        format!(
            "({id}, {start}, {end}, <{from}:{to}>, 1, {}, 0, \"null\"{comma}{tags})",
            quoted(&token.form)
        )
    };
    Vec::from_iter(tokens.iter().zip(1..).map(token)).join(" ")
}
