//! Answering lines of input in parallel, in order, and each as soon as it can be.

use std::collections::BTreeMap;
use std::io::{self, BufReader, IsTerminal, Write};
use std::sync::{Condvar, Mutex, PoisonError};

use super::STACK_SIZE;
use super::report::{self, Progress};
use crate::grammar::Grammar;
use crate::source::{Encoding, Lines};
use crate::workspace::{Panicked, catch_panic};

/// A thread that is so many answers ahead of the output waits, which bounds their memory.
const LOOK_AHEAD: usize = 256;

pub(super) type Input = Box<dyn Iterator<Item = io::Result<String>> + Send>;

/// The arguments, or if there are none the lines of standard input, in whatever encoding.
pub(super) fn input(arguments: &[String], grammar: &Grammar) -> Input {
    if !arguments.is_empty() {
        return Box::new(Vec::from(arguments).into_iter().map(Ok));
    }
    if io::stdin().is_terminal() {
        report::note("reading one line at a time; Ctrl+D ends");
    }
    lines(BufReader::new(io::stdin()), grammar)
}

/// The lines of a stream, in whatever encoding.
pub(super) fn lines(reader: impl io::BufRead + Send + 'static, grammar: &Grammar) -> Input {
    let fallback = grammar
        .config()
        .encoding
        .as_deref()
        .and_then(Encoding::named);
    let lines = Lines::new(reader, fallback).zip(1..);
    let mut has_warned = false;
    Box::new(lines.map(move |(line, number)| {
        let line = line?;
        if let Some((_, doubt)) = line
            .doubt
            .as_ref()
            .filter(|_| !std::mem::replace(&mut has_warned, true))
        {
            report::warn(&format!("line {number} of the input: {doubt}"));
        }
        Ok(line.text)
    }))
}

/// Writes the answer to each line to standard output, and flushes it. Colours in an answer
/// reach only a terminal. If `answer` panics, `apology` stands in and the batch goes on.
pub(super) fn print_answers(
    input: Input,
    has_colour: bool,
    answer: impl Fn(&str) -> String + Sync,
    apology: impl Fn(&str, Panicked) -> String + Sync,
) -> io::Result<()> {
    // On a terminal the answers themselves show the progress.
    let is_unseen = !io::stdout().is_terminal() && !io::stdin().is_terminal();
    let progress = is_unseen.then(|| Progress::counter("working", None));
    let safe_answer =
        |line: String| catch_panic(|| answer(&line)).unwrap_or_else(|panic| apology(&line, panic));
    in_order(input, safe_answer, |text: String| {
        progress.iter().for_each(Progress::advance);
        match has_colour {
            true => anstream::stdout().write_all(text.as_bytes())?,
            false => io::stdout().write_all(text.as_bytes())?,
        }
        io::stdout().flush()
    })
}

struct Output<T, W> {
    write: W,
    next: usize,
    waiting: BTreeMap<usize, io::Result<T>>,
    error: Option<io::Error>,
}

/// Runs `work` on as many threads as rayon has, and hands the results to `write` in order.
pub(super) fn in_order<I, T: Send>(
    input: impl Iterator<Item = io::Result<I>> + Send,
    work: impl Fn(I) -> T + Sync,
    write: impl FnMut(T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let input = Mutex::new(input.fuse().enumerate());
    let output = Mutex::new(Output {
        write,
        next: 0,
        waiting: BTreeMap::new(),
        error: None,
    });
    let written = Condvar::new();
    let serve = || {
        loop {
            let Some((number, item)) = input.lock().unwrap_or_else(PoisonError::into_inner).next()
            else {
                return;
            };
            let result = item.map(&work);
            let mut out = output.lock().unwrap_or_else(PoisonError::into_inner);
            out.deliver(number, result);
            written.notify_all();
            let is_ahead =
                |out: &mut Output<_, _>| out.error.is_none() && out.waiting.len() > LOOK_AHEAD;
            if written
                .wait_while(out, is_ahead)
                .unwrap_or_else(PoisonError::into_inner)
                .error
                .is_some()
            {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..rayon::current_num_threads() {
            // With fewer threads than were asked for, the answers are the same.
            std::thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, serve)
                .ok();
        }
        serve();
    });
    let output = output.into_inner().unwrap_or_else(PoisonError::into_inner);
    output.error.map_or(Ok(()), Err)
}

impl<T, W: FnMut(T) -> io::Result<()>> Output<T, W> {
    fn deliver(&mut self, number: usize, result: io::Result<T>) {
        self.waiting.insert(number, result);
        while self.error.is_none()
            && let Some(result) = self.waiting.remove(&self.next)
        {
            self.next += 1;
            self.error = result.and_then(&mut self.write).err();
        }
    }
}
