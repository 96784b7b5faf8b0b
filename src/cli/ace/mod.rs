//! `pleach-ace`, which takes the arguments of ACE and answers in its forms, so that programs
//! written for ACE, PyDelphin above all, can drive Pleach unchanged.

mod arguments;
mod compile;
mod generate;
mod image;
mod parse;
mod reply;
mod sexpr;

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use super::options::start_threads;
use super::{Answer, Failure, Outcome, batch, exit_code, on_large_stack, report};
use crate::config::Status;
use crate::grammar::Grammar;
use crate::source::{Disk, FileSystem};
use crate::workspace::{Cache, OpenOptions, Origin, catch_panic};
use arguments::Arguments;
use image::Image;
use reply::Reply;
use sexpr::Alist;

/// Clients choose their flags by the version of ACE that they find.
const VERSION: &str = concat!(
    "ACE version 0.9.34\nthis is pleach-ace ",
    env!("CARGO_PKG_VERSION"),
    ", which stands in for it"
);

/// Runs the `pleach-ace` command with the arguments of this process.
pub fn main() -> ExitCode {
    exit_code(Arguments::of_process().and_then(|arguments| on_large_stack(|| run(&arguments))))
}

fn run(arguments: &Arguments) -> Outcome {
    if arguments.version {
        writeln!(io::stdout(), "{VERSION}")?;
        return Ok(Answer::Yes);
    }
    let path = arguments
        .grammar
        .as_deref()
        .ok_or("name the grammar with -g; `pleach-ace -h` lists the options")?;
    start_threads(0);
    if let Some(out) = &arguments.compile_to {
        return compile::run(path, out);
    }
    let origin = find(path)?;
    let options = OpenOptions {
        cache: Cache::of_user().filter(|_| !arguments.no_cache),
        ..OpenOptions::default()
    };
    let grammar = &*Box::leak(Box::new(origin.open(&options)?));
    report::mention_errors(grammar);
    let input = match &arguments.input {
        None => batch::input(&[], grammar),
        Some(path) => batch::lines(BufReader::new(open(path)?), grammar),
    };
    if arguments.generate {
        serve(
            arguments,
            grammar,
            input,
            generate::answerer(arguments, grammar)?,
        )
    } else {
        serve(
            arguments,
            grammar,
            input,
            parse::answerer(arguments, grammar, &origin)?,
        )
    }
}

fn open(path: &Path) -> Result<File, String> {
    File::open(path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))
}

/// What `-g` names: an image, or else any grammar that `pleach` opens.
fn find(path: &Path) -> Result<Origin, Failure> {
    if !path.is_file() {
        return Ok(Origin::find(path)?);
    }
    let refusal = |reason: &str| format!("cannot open `{}`: {reason}", path.display());
    if let Some(image) = Image::read(open(path)?).map_err(|reason| refusal(&reason))? {
        let entry = image.entry.clone();
        return Ok(Origin::new(Arc::new(image), entry));
    }
    // No config is this large, and no text in any encoding has four zero bytes in a row.
    match Disk.read(path, 16 << 20) {
        Ok(bytes) if !bytes.is_empty() && !bytes.windows(4).any(|run| run == [0; 4]) => Ok(Origin::on_disk(path)),
        _ => Err(refusal("it was not compiled by pleach-ace, which cannot read ACE's own images; run `pleach-ace -g CONFIG -G FILE`").into()),
    }
}

/// Answers each line in turn. Every line gets a reply, since a client waits for one.
fn serve(
    arguments: &Arguments,
    grammar: &Grammar,
    input: batch::Input,
    answer: impl Fn(&str) -> Reply + Sync,
) -> Outcome {
    if arguments.tsdb_notes {
        writeln!(io::stdout(), "NOTE: tsdb run: {}", describe(grammar))?;
    }
    let reply = |line: String| {
        let reply = catch_panic(|| answer(&line)).unwrap_or_else(|panic| Reply::failure(&panic));
        (
            reply.count > 0,
            reply.for_client(&line, arguments),
            reply.for_people(),
        )
    };
    let (mut answered, mut all) = (0, 0);
    batch::in_order(input, reply, |(has_results, text, notes)| {
        (answered, all) = (answered + u64::from(has_results), all + 1);
        io::stdout().write_all(text.as_bytes())?;
        io::stdout().flush()?;
        io::stderr().write_all(notes.as_bytes()).ok();
        Ok(())
    })?;
    let done = if arguments.generate {
        "generated"
    } else {
        "parsed"
    };
    writeln!(io::stderr(), "NOTE: {done} {answered} / {all} sentences").ok();
    Ok(Answer::Yes)
}

/// The columns of a profile's table `run`.
fn describe(grammar: &Grammar) -> Alist {
    let count = |status| grammar.with_status(status).count();
    Alist::default()
        .text("application", "answer")
        .text("platform", concat!("Pleach ", env!("CARGO_PKG_VERSION")))
        .text(
            "grammar",
            grammar.config().version.as_deref().unwrap_or("unknown"),
        )
        .atom("avms", grammar.hierarchy().len())
        .atom("lexicon", count(Status::LexEntry))
        .atom("lrules", count(Status::LexRule))
        .atom("rules", count(Status::Rule))
}
