//! `pleach frames`, the benchmark of the window's views.

use std::io::{self, Write};

use clap::Args;

use super::{Answer, Outcome};
use crate::gui::time_views;
use crate::workspace::{Cache, OpenOptions};

#[derive(Args)]
pub(super) struct Frames {
    /// The grammar to open
    grammar: String,
    /// A sentence that has a reading
    sentence: String,
    /// Neither read nor write the cache of compiled grammars
    #[arg(long)]
    no_cache: bool,
}

impl Frames {
    pub(super) fn run(self) -> Outcome {
        let options = OpenOptions {
            cache: Cache::of_user().filter(|_| !self.no_cache),
            ..OpenOptions::default()
        };
        let timings = time_views(&self.grammar, &self.sentence, options)?;
        let mut out = io::stdout().lock();
        writeln!(
            out,
            "{:28}{:>9}{:>9}{:>9}{:>9}",
            "milliseconds", "ready", "median", "95%", "slowest"
        )?;
        for timing in timings {
            let [ready, median, most, slowest] = [
                timing.ready,
                timing.median,
                timing.percentile_95,
                timing.slowest,
            ]
            .map(|time| time.as_secs_f64() * 1000.0);
            writeln!(
                out,
                "{:28}{ready:9.0}{median:9.2}{most:9.2}{slowest:9.2}",
                timing.view
            )?;
        }
        Ok(Answer::Yes)
    }
}
