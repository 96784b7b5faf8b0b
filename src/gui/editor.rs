//! Opening a file at a line in the user's editor. No shell is involved: a path stays one argument.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

/// Editors with a window of their own, and how each is told the place.
const KNOWN: [(&[&str], &str); 6] = [
    (
        &["code", "codium", "code-insiders", "cursor"],
        "--goto {file}:{line}:{column}",
    ),
    (&["zed", "subl"], "{file}:{line}:{column}"),
    (
        &["kate", "kwrite"],
        "--line {line} --column {column} {file}",
    ),
    (&["emacs", "emacsclient"], "+{line}:{column} {file}"),
    (
        &[
            "gvim",
            "mvim",
            "gedit",
            "gnome-text-editor",
            "xed",
            "pluma",
            "geany",
            "bbedit",
        ],
        "+{line} {file}",
    ),
    (&["notepad++"], "-n{line} {file}"),
];

const SYSTEM_OPENER: &str = if cfg!(target_os = "macos") {
    "open -t {file}"
} else if cfg!(windows) {
    "notepad {file}"
} else {
    "xdg-open {file}"
};

/// Starts the editor that the user `chose`, or else the first that is found.
pub(super) fn open(chose: &str, file: &Path, line: usize, column: usize) -> Result<(), String> {
    let file = std::path::absolute(file).map_err(|error| error.to_string())?;
    for template in candidates(chose) {
        let mut words = command_line(&template, &file, line, column).into_iter();
        let Some(program) = words.next() else {
            continue;
        };
        match Command::new(&program)
            .args(words)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
        {
            Ok(mut editor) => {
                std::thread::spawn(move || editor.wait());
                return Ok(());
            }
            Err(error) if !chose.trim().is_empty() => {
                return Err(format!("Could not start {}: {error}.", program.display()));
            }
            Err(_) => {}
        }
    }
    Err("No editor was found.".to_owned())
}

/// `VISUAL` and `EDITOR` count only if they are known, since most editors there need a terminal.
fn candidates(chose: &str) -> Vec<String> {
    if !chose.trim().is_empty() {
        return vec![chose.to_owned()];
    }
    let set = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok());
    let set = set.filter(|command| {
        split(command)
            .first()
            .is_some_and(|program| arguments(program).is_some())
    });
    let known = KNOWN
        .iter()
        .flat_map(|(programs, _)| programs.iter())
        .filter(|&&program| program != "emacsclient");
    set.chain(
        known
            .chain([&SYSTEM_OPENER])
            .map(|&program| program.to_owned()),
    )
    .collect()
}

fn arguments(program: &str) -> Option<&'static str> {
    let name = Path::new(program).file_stem()?.to_str()?;
    KNOWN
        .iter()
        .find(|(programs, _)| programs.contains(&name))
        .map(|(_, arguments)| *arguments)
}

/// Words end at blanks, except within double quotes.
fn split(template: &str) -> Vec<String> {
    let mut quoted = false;
    let words = template.split(|character: char| {
        quoted ^= character == '"';
        character.is_whitespace() && !quoted
    });
    words
        .filter(|word| !word.is_empty())
        .map(|word| word.replace('"', ""))
        .collect()
}

fn command_line(template: &str, file: &Path, line: usize, column: usize) -> Vec<OsString> {
    let mut words = split(template);
    if !template.contains("{file}") {
        words.extend(split(
            words
                .first()
                .and_then(|program| arguments(program))
                .unwrap_or("{file}"),
        ));
    }
    let fill = |word: &String| {
        let word = word
            .replace("{line}", &line.to_string())
            .replace("{column}", &column.to_string());
        word.split("{file}")
            .map(OsString::from)
            .collect::<Vec<_>>()
            .join(file.as_os_str())
    };
    words.iter().map(fill).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_argument_whatever_it_holds() {
        let file = Path::new("/my grammar/a; $(b) {line}.tdl");
        assert_eq!(
            command_line("code", file, 4, 2),
            ["code", "--goto", "/my grammar/a; $(b) {line}.tdl:4:2"]
        );
        assert_eq!(
            command_line("\"my term\" -e vim +{line} {file}", file, 4, 2),
            [
                "my term",
                "-e",
                "vim",
                "+4",
                "/my grammar/a; $(b) {line}.tdl"
            ]
        );
    }
}
