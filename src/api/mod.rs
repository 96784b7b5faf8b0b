//! The public interface. Everything here is promised for good, so it wraps the engine's
//! types and shows none of them.

mod diagnostic;
mod error;
mod grammar;
mod processing;
mod structure;
#[cfg(test)]
mod tests;
mod types;

pub use diagnostic::{Diagnostic, Location, Severity};
pub use error::{Error, ErrorKind};
pub use grammar::Grammar;
pub use processing::{Generator, Limits, Parse, Parser, Reading, Realisation};
pub use structure::{Clash, Source, Structure, Unifier};
pub use types::Type;

/// The readers recurse on brackets, and the caller's stack may be small.
const STACK_SIZE: usize = 32 << 20;

fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE / 2, STACK_SIZE, work)
}
