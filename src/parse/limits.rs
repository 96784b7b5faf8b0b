//! The bounds on the work for one sentence, and the ways in which a parse can stop.

use std::time::{Duration, Instant};

use crate::input::InputError;
use crate::source::Cancel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub(crate) tokens: usize,
    /// Unary rules stacked on one span.
    pub(crate) unary: usize,
    pub(crate) edges: usize,
    pub(crate) megabytes: usize,
    pub(crate) time: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            tokens: 1000,
            unary: 100,
            edges: 200_000,
            megabytes: 4096,
            time: Duration::from_secs(120),
        }
    }
}

/// Why a sentence has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ParseError {
    #[error("unknown word{} {}", if .0.len() == 1 { "" } else { "s" }, quoted(.0))]
    UnknownWords(Vec<String>),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("the sentence has {count} tokens, and the limit is {limit} (--max-tokens)")]
    Tokens { count: usize, limit: usize },
    #[error(
        "the rule `{rule}` feeds itself: more than {limit} unary rules are stacked on one span, which is the limit (--max-unary)"
    )]
    Unary { rule: String, limit: usize },
    #[error("the limit of {limit} was reached{}", blame(.busiest.as_deref()))]
    Exhausted {
        limit: Resource,
        /// The rule that built most edges.
        busiest: Option<String>,
    },
    #[error("cancelled")]
    Cancelled,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Resource {
    #[error("{0} edges (--max-edges)")]
    Edges(usize),
    #[error("{0} unifications and subsumption tests (which grows with --max-edges)")]
    Operations(usize),
    #[error("{0} MB of memory (--max-megabytes)")]
    Memory(usize),
    #[error("{} seconds of time (--timeout)", .0.as_secs_f64())]
    Time(Duration),
    #[error("{0} nodes in a structure that is spelt out in full (--unifier)")]
    Nodes(usize),
}

fn quoted(words: &[String]) -> String {
    let words: Vec<_> = words.iter().map(|word| format!("`{word}`")).collect();
    words.join(", ")
}

fn blame(rule: Option<&str>) -> String {
    rule.map_or_else(String::new, |rule| {
        format!("; the rule `{rule}` built most edges")
    })
}

impl From<Resource> for ParseError {
    fn from(limit: Resource) -> Self {
        let busiest = None;
        Self::Exhausted { limit, busiest }
    }
}

/// The limits of a sentence whose clock is running.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    started: Instant,
    cancel: Cancel,
}

impl Budget {
    pub(crate) fn start(limits: Limits, cancel: &Cancel) -> Self {
        Self {
            limits,
            started: Instant::now(),
            cancel: cancel.clone(),
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub(crate) fn check_time(&self) -> Result<(), ParseError> {
        if self.cancel.is_set() {
            Err(ParseError::Cancelled)
        } else if self.elapsed() > self.limits.time {
            Err(Resource::Time(self.limits.time).into())
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn check_size(&self, edges: usize, bytes: usize) -> Result<(), ParseError> {
        if edges > self.limits.edges {
            Err(Resource::Edges(self.limits.edges).into())
        } else if bytes >> 20 >= self.limits.megabytes {
            Err(Resource::Memory(self.limits.megabytes).into())
        } else {
            Ok(())
        }
    }

    /// The error for a stack of rules that is too high, which blames the commonest of them.
    pub(crate) fn too_deep<'a>(&self, stack: impl Iterator<Item = &'a str>) -> ParseError {
        ParseError::Unary {
            rule: commonest(stack).unwrap_or_default().into(),
            limit: self.limits.unary,
        }
    }
}

pub(crate) fn commonest<'a>(names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut names: Vec<&str> = names.collect();
    names.sort_unstable();
    let runs = names.chunk_by(|a, b| a == b);
    runs.max_by_key(|run| run.len()).map(|run| run[0])
}
