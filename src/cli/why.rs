//! `pleach why`.

use std::fmt::Write as _;
use std::io::Write as _;

use clap::Args;
use serde_json::{Value, json};

use super::clashes::{Provenance, clash_json, sides_text};
use super::options::{ChartArgs, Format, GrammarArgs};
use super::report::{ERROR, FAINT, STRONG, counted};
use super::{Answer, Failure, Outcome, batch};
use crate::explain::{self, Attempt, Maker, Obstacle, Operand, Piece, Question, WhyNot};
use crate::grammar::{Grammar, Root};
use crate::parse::{Parse, ParseError, ParseOptions, Parser};
use crate::source::{Cancel, fold, suggest};

/// People see so many clashes of an attempt.
const CLASHES_SHOWN: usize = 3;

#[derive(Args)]
pub(super) struct Why {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The sentence [default: each line of standard input]
    sentence: Option<String>,
    /// Ask why this rule or root does not apply
    #[arg(long, value_name = "R")]
    rule: Option<String>,
    /// Ask why no edge goes from vertex I to vertex J; the first word is 0:1
    #[arg(long, value_name = "I:J", value_parser = span)]
    span: Option<(usize, usize)>,
    /// Ask instead where the value at this path comes from, in the first reading or in the edge of --rule and --span
    #[arg(long, value_name = "PATH")]
    sources: Option<String>,
    /// The most attempts to give
    #[arg(long, value_name = "N", default_value_t = Question::default().most)]
    attempts: usize,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    chart: ChartArgs,
}

fn span(text: &str) -> Result<(usize, usize), String> {
    let vertices = text.split_once(':');
    let span = vertices.and_then(|(start, end)| start.parse().ok().zip(end.parse().ok()));
    (span.filter(|(start, end)| start < end))
        .ok_or_else(|| "expected two vertices with the lower first, such as 0:2".into())
}

/// The rule or root with this name.
fn maker(name: &str, grammar: &Grammar, roots: &[Root]) -> Result<Maker, String> {
    let name = fold(name);
    let root = || roots.iter().position(|root| *root.name == *name);
    let found = (grammar.find_rule(&name).map(Maker::Rule)).or_else(|| root().map(Maker::Root));
    found.ok_or_else(|| {
        let rules = grammar.rules().iter().map(|rule| &*rule.name);
        let near = suggest(&name, rules.chain(roots.iter().map(|root| &*root.name)));
        let hint = match grammar.find_instance(&name) {
            Some(id) if !grammar.instance(id).sound => Some("; its definition fails".into()),
            _ => near.map(|near| format!("; did you mean `{near}`?")),
        };
        format!(
            "there is no rule or root `{name}`{}",
            hint.unwrap_or_default()
        )
    })
}

impl Why {
    pub(super) fn run(self) -> Outcome {
        let grammar = self.grammar.open()?;
        let options = ParseOptions {
            inspect: true,
            ..self.chart.options(grammar)?
        };
        let parser = Parser::new(grammar, options);
        let maker = (self.rule.as_deref()).map(|name| maker(name, grammar, parser.roots()));
        let question = Question {
            maker: maker.transpose()?,
            span: self.span,
            most: self.attempts,
        };
        let sentences = batch::input(self.sentence.as_slice(), grammar);
        for (number, sentence) in sentences.enumerate() {
            let text = self.answer(&sentence?, &parser, &question)?;
            let gap = if number > 0 && self.format == Format::Text {
                "\n"
            } else {
                ""
            };
            writeln!(anstream::stdout(), "{gap}{}", text.trim_end())?;
        }
        Ok(Answer::Yes)
    }

    fn answer(
        &self,
        sentence: &str,
        parser: &Parser,
        question: &Question,
    ) -> Result<String, Failure> {
        let (grammar, roots, cancel) = (parser.grammar(), parser.roots(), Cancel::default());
        let parse = &parser.parse(sentence, &cancel);
        if let Some((start, end)) = self.span.filter(|span| span.1 > parse.chart.length) {
            let last = parse.chart.length;
            return Err(
                format!("there is no span {start}:{end}; the last vertex is {last}").into(),
            );
        }
        let answer = WhyNot {
            grammar,
            parse,
            roots,
        }
        .ask(question, &cancel);
        let report = Report {
            grammar,
            sentence,
            parse,
            question,
            answer,
        };
        Ok(match (&self.sources, self.format) {
            (Some(path), Format::Text) => report.provenance(path)?.text(grammar),
            (Some(path), Format::Json) => report.provenance(path)?.json(grammar).to_string(),
            (None, Format::Text) => report.text(),
            (None, Format::Json) => report.json().to_string(),
        })
    }
}

struct Report<'a> {
    grammar: &'a Grammar,
    sentence: &'a str,
    parse: &'a Parse,
    question: &'a Question,
    answer: explain::Answer,
}

impl Report<'_> {
    fn provenance(&self, path: &str) -> Result<Provenance, String> {
        let chart = &self.parse.chart;
        let tree = match self.question.is_open() {
            true => (self.parse.reading(0).map(|reading| reading.tree))
                .ok_or("the sentence has no reading; name an edge with --span or --rule")?,
            false => chart.tree(
                *self
                    .answer
                    .existing
                    .last()
                    .ok_or("the chart has no such edge")?,
            ),
        };
        let operand = Operand::of_tree(self.grammar, chart, &tree);
        Provenance::of(&operand, path, self.grammar, &chart.strings)
    }

    /// What stopped the parser, unless the answer's words tell it better.
    fn error(&self) -> Option<&ParseError> {
        (self.parse.error.as_ref()).filter(|error| !matches!(error, ParseError::UnknownWords(_)))
    }

    fn text(&self) -> String {
        let (grammar, answer) = (self.grammar, &self.answer);
        let verdict = match self.parse.readings.count() {
            0 => "no reading".into(),
            count => counted(count, "reading"),
        };
        let mut text = format!("{STRONG}{}{STRONG:#}: {verdict}\n", self.sentence);
        if let Some(error) = self.error() {
            let _ = writeln!(text, "parsing stopped: {error}");
        } else if self.parse.chart.length == 0 {
            text += "it has no words\n";
        }
        for word in &answer.unknown_words {
            let _ = writeln!(
                text,
                "{ERROR}unknown word{ERROR:#}: {}",
                word.describe(grammar)
            );
        }
        if answer.pieces.len() > 1 && answer.unknown_words.is_empty() {
            let pieces = Vec::from_iter(answer.pieces.iter().map(Piece::to_string));
            let _ = writeln!(text, "the largest pieces: {}", pieces.join(" + "));
        }
        if !answer.existing.is_empty() {
            let _ = writeln!(text, "the chart has {}", self.existing());
        }
        if self.question.maker.is_some() && answer.existing.is_empty() && answer.attempts.is_empty()
        {
            text += "the chart has no edges that could be its daughters there\n";
        }
        for (number, attempt) in answer.attempts.iter().enumerate() {
            text += &self.attempt_text(number, attempt);
        }
        text
    }

    fn existing(&self) -> String {
        let edges = self
            .answer
            .existing
            .iter()
            .map(|&id| self.parse.chart.edge(id));
        let mut names: Vec<_> = edges
            .map(|edge| {
                format!(
                    "`{}` over {}:{}",
                    edge.name(self.grammar),
                    edge.start,
                    edge.end
                )
            })
            .collect();
        let count = counted(names.len() as u64, "such edge");
        names.dedup();
        let more = if names.len() > 6 { ", …" } else { "" };
        names.truncate(6);
        format!("{count}: {}{more}", names.join(", "))
    }

    /// The faults on the best way to a reading are given in full, and the others in brief.
    fn attempt_text(&self, number: usize, attempt: &Attempt) -> String {
        let (grammar, (start, end)) = (self.grammar, attempt.span);
        let is_full = number < self.answer.attempts[0].mends.unwrap_or(1);
        let headline = attempt.headline(grammar);
        let mut text = format!(
            "\n{}. {headline} {FAINT}at {start}:{end}{FAINT:#}\n",
            number + 1
        );
        if let Some(obstacle) = attempt.describe_obstacle(grammar) {
            let _ = writeln!(text, "   {STRONG}{obstacle}{STRONG:#}");
        }
        let shown = match attempt.obstacle {
            Some(Obstacle::Order) => 0,
            _ => CLASHES_SHOWN,
        };
        for clash in attempt.clashes.iter().take(shown) {
            let style = if is_full {
                STRONG
            } else {
                anstyle::Style::new()
            };
            let _ = writeln!(
                text,
                "   {style}{}{style:#}",
                attempt.describe_clash(clash, grammar)
            );
            if is_full {
                let path = grammar.types().path_text(attempt.path(clash));
                if !path.is_empty() {
                    let _ = writeln!(text, "     at {path}");
                }
                text += &sides_text(clash, "     ", grammar);
            }
        }
        if shown > 0 && attempt.clashes.len() > shown {
            let _ = writeln!(text, "   and {} more", attempt.clashes.len() - shown);
        }
        if let Some(outlook) = attempt.outlook().filter(|_| is_full) {
            let _ = writeln!(text, "   {outlook}");
        }
        text
    }

    fn json(&self) -> Value {
        let (grammar, answer) = (self.grammar, &self.answer);
        let words = &answer.unknown_words;
        let near = words
            .iter()
            .map(|word| (word.form.clone(), json!(word.near)));
        let existing = answer.existing.iter().map(|&id| {
            let edge = self.parse.chart.edge(id);
            json!({"edge": id.0, "name": edge.name(grammar), "span": [edge.start, edge.end]})
        });
        json!({
            "input": self.sentence,
            "readings": self.parse.readings.count(),
            "unknown_words": Vec::from_iter(words.iter().map(|word| &word.form)),
            "near_spellings": serde_json::Map::from_iter(near),
            "pieces": Vec::from_iter(answer.pieces.iter().map(piece_json)),
            "edges": Vec::from_iter(existing),
            "attempts": Vec::from_iter(answer.attempts.iter().map(|one| self.attempt_json(one))),
            "error": self.error().map(ToString::to_string),
        })
    }

    fn attempt_json(&self, attempt: &Attempt) -> Value {
        let clashes = attempt.clashes.iter().map(|clash| {
            let mut object = clash_json(clash, attempt.path(clash), self.grammar);
            object["text"] = attempt.describe_clash(clash, self.grammar).into();
            object
        });
        json!({
            "rule": attempt.name(),
            "span": attempt.span,
            "clashes": Vec::from_iter(clashes),
            "daughters": Vec::from_iter(attempt.daughters.iter().map(piece_json)),
            "text": attempt.headline(self.grammar),
            "reason": attempt.describe_obstacle(self.grammar),
            "faults": attempt.mends,
        })
    }
}

fn piece_json(piece: &Piece) -> Value {
    json!({"span": piece.span, "words": piece.words, "name": piece.name, "label": piece.label})
}
