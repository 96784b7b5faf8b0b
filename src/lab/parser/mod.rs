//! A plain active chart parser over any method, as Callmeier measures them (2001, §4.2).
//!
//! The core supplies the lexical edges. The rule filter is the only optimisation: there is
//! no quick check and no packing, and each active edge has a structure of its own.

mod filling;
mod readings;

use std::sync::{Mutex, PoisonError};

use filling::Filling;

use super::engine::{Counts, Engine};
use super::method::Handle;
use super::name::MethodName;
use crate::parse::{Parse, Parser};
use crate::source::Cancel;

/// A method frees nothing, so once it holds this much the next sentence gets a new one.
const MOST_BYTES_KEPT: usize = 48 << 20;

/// A method, with the grammar's structures that it has converted so far.
struct Session<'g> {
    engine: Engine<'g>,
    rules: Vec<Option<Handle>>,
    /// The parser's roots, and then the root of readings with no idiom.
    roots: Vec<Option<Handle>>,
}

/// Threads may share it. Its roots, limits and rule filter are those of the core's parser.
pub(crate) struct PlainParser<'p, 'g> {
    core: &'p Parser<'g>,
    method: MethodName,
    idle: Mutex<Vec<Session<'g>>>,
}

impl<'p, 'g> PlainParser<'p, 'g> {
    pub(crate) fn new(core: &'p Parser<'g>, method: MethodName) -> Self {
        let idle = Mutex::default();
        Self { core, method, idle }
    }

    /// The parse, and what the method did for it. Of the phrases in the chart, only the
    /// readings hold their structures.
    pub(crate) fn parse(&self, sentence: &str, cancel: &Cancel) -> (Parse, Counts) {
        let mut parse = self.core.words(sentence, cancel);
        if parse.error.is_some() {
            return (parse, Counts::default());
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let session = idle().pop();
        let mut session = session.unwrap_or_else(|| self.session());
        let outcome = Filling::new(self.core, &mut session, &mut parse).run();
        parse.stats.times[1] = parse.budget.elapsed().saturating_sub(parse.stats.times[0]);
        parse.error = outcome.err();
        parse.conclude(self.core);
        let counts = std::mem::take(&mut session.engine.counts);
        if session.engine.method.bytes() < MOST_BYTES_KEPT {
            idle().push(session);
        }
        (parse, counts)
    }

    fn session(&self) -> Session<'g> {
        let grammar = self.core.grammar();
        Session {
            engine: Engine::new(self.method, grammar.types()),
            rules: vec![None; grammar.rules().len()],
            roots: vec![None; self.core.roots().len() + 1],
        }
    }
}
