//! Running `pleach` in a folder of its own, with no home, cache or display of the user's.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const PLEACH: &str = env!("CARGO_BIN_EXE_pleach");
/// Turns a hang into a failure; no test depends on being quicker than this.
const PATIENCE: Duration = Duration::from_secs(300);

pub(crate) struct Sandbox(TempDir);

#[derive(Debug)]
pub(crate) struct Output {
    /// `None` if a signal ended the process.
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a grammar `config.tdl` in which `x` is a word, every sign is a root, and phrases
    /// keep their daughters, so that no two are alike.
    pub(crate) fn with_rules(rules: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write(
            "config.tdl",
            "grammar-top := \"top.tdl\".\north-path := STEM.\nparsing-roots := sign.\n",
        );
        sandbox.write("rules.tdl", rules);
        sandbox.write(
            "top.tdl",
            r#":begin :type.
            string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
            sign := *top* & [ STEM list, ARGS list ].
            :end :type.
            :begin :instance :status lex-entry. x := sign & [ STEM < "x" > ]. :end :instance.
            :begin :instance :status rule. :include "rules". :end :instance."#,
        );
        sandbox
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    pub(crate) fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let (mut command, folder) = (Command::new(program), self.0.path());
        command.args(arguments).current_dir(folder);
        command
            .env("HOME", folder.join("home"))
            .env("PLEACH_CACHE_DIR", folder.join("cache"));
        for name in [
            "DISPLAY",
            "WAYLAND_DISPLAY",
            "XDG_CONFIG_HOME",
            "XDG_DATA_HOME",
            "CLICOLOR_FORCE",
            "NO_COLOR",
        ] {
            command.env_remove(name);
        }
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        self.feed(arguments, "")
    }

    pub(crate) fn feed(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
        Output::of(self.command(PLEACH, arguments), input)
    }

    pub(crate) fn start(&self, arguments: &[&str]) -> Dialogue {
        let mut command = self.command(PLEACH, arguments);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (out, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            out.lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Dialogue { child, lines }
    }
}

impl Output {
    pub(crate) fn of(mut command: Command, input: impl AsRef<[u8]>) -> Self {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(input.as_ref()).unwrap();
        let output = command.stdin(file.reopen().unwrap()).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            status: output.status.code(),
            out,
            err,
        }
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// The command could not run: it says why, and prints no result.
    #[track_caller]
    pub(crate) fn is_refusal(&self, reason: &str) {
        assert!(
            self.status == Some(2) && self.out.is_empty() && self.err.contains(reason),
            "{self:#?}"
        );
    }

    /// The JSON value on each line.
    pub(crate) fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// A process that answers while its input is still open.
pub(crate) struct Dialogue {
    child: Child,
    lines: Receiver<String>,
}

impl Dialogue {
    pub(crate) fn say(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    pub(crate) fn answer(&self) -> Value {
        serde_json::from_str(&self.lines.recv_timeout(PATIENCE).unwrap()).unwrap()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
