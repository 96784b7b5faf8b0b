//! The command line. Results go to standard output, and everything else to standard error.

mod ace;
mod batch;
mod check;
mod clashes;
#[cfg(feature = "gui")]
mod frames;
mod generate;
mod lab;
mod options;
mod parse;
mod profile;
mod report;
mod show;
mod stats;
mod unify;
mod why;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use ace::main as ace_main;

/// Deeply nested TDL and long lists recurse. The memory is only used if it is needed.
const STACK_SIZE: usize = 32 << 20;

/// A workbench for typed feature structure grammars in TDL.
///
/// With no command, it opens the window. GRAMMAR is an ACE config, an LKB script, a PET
/// top-level file, a lone file of types, a folder that holds one of these, or the name of
/// a bundled example, such as `english`.
#[derive(Parser)]
#[command(name = "pleach", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// The grammar to open in the window [default: the last one, or at first an example]
    grammar: Option<String>,
    /// A sentence to parse in the window
    #[arg(long)]
    sentence: Option<String>,
    /// Neither read nor write the cache of compiled grammars
    #[arg(long)]
    no_cache: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Compile everything, every lexical entry included, and report
    Check(check::Check),
    /// Print a type, an entry or a rule
    Show(show::Show),
    /// Unify two TDL terms, and print the result or all clashes
    Unify(unify::Unify),
    /// Parse the arguments, or else one sentence a line from standard input
    Parse(parse::Parse),
    /// Explain a missing parse or edge
    Why(why::Why),
    /// Run, compare and merge test suites
    #[command(subcommand)]
    Profile(profile::Command),
    /// Compare the papers' unifiers on the arguments, or else the lines of standard input
    Lab(lab::Lab),
    /// Realise each MRS as sentences
    Generate(generate::Generate),
    /// Time the frames of each view of the window, with no display
    #[cfg(feature = "gui")]
    #[command(hide = true)]
    Frames(frames::Frames),
    /// Print the script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
}

/// How a command that ran has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Yes,
    No,
}

/// Why a command could not run. Any error converts into it.
#[derive(Debug)]
struct Failure(Box<dyn std::error::Error + Send + Sync>);

impl<E: Into<Box<dyn std::error::Error + Send + Sync>>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

type Outcome = Result<Answer, Failure>;

/// Runs the `pleach` command with the arguments of this process.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    exit_code(match arguments.command {
        Some(command) => on_large_stack(|| command.run()),
        None => window(arguments),
    })
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Check(check) => check.run(),
            Self::Show(show) => show.run(),
            Self::Unify(unify) => unify.run(),
            Self::Parse(parse) => parse.run(),
            Self::Why(why) => why.run(),
            Self::Profile(profile) => profile.run(),
            Self::Lab(lab) => lab.run(),
            Self::Generate(generate) => generate.run(),
            #[cfg(feature = "gui")]
            Self::Frames(frames) => frames.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "pleach", &mut script);
                io::Write::write_all(&mut io::stdout(), &script)?;
                Ok(Answer::Yes)
            }
        }
    }
}

#[cfg(feature = "gui")]
fn window(arguments: Arguments) -> Outcome {
    crate::gui::run(
        arguments.grammar.as_deref(),
        arguments.sentence,
        !arguments.no_cache,
    )?;
    Ok(Answer::Yes)
}

#[cfg(not(feature = "gui"))]
fn window(_: Arguments) -> Outcome {
    Err("this build has no window; `pleach --help` lists the commands that it has".into())
}

fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_SIZE, work)
}

fn exit_code(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(Answer::Yes) => ExitCode::SUCCESS,
        Ok(Answer::No) => ExitCode::from(1),
        Err(Failure(error)) => match error.downcast_ref::<io::Error>().map(io::Error::kind) {
            // The reader has seen all that it wants, as `head` does.
            Some(io::ErrorKind::BrokenPipe) => ExitCode::SUCCESS,
            _ => {
                report::tell(report::ERROR, "error", &error.to_string());
                ExitCode::from(2)
            }
        },
    }
}
