//! `-g CONFIG -G FILE`: checking a grammar, and packing its files into an image.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::image::Recorder;
use crate::cli::options::open_model;
use crate::cli::{Answer, Outcome, report};
use crate::config::Status;
use crate::grammar::Grammar;
use crate::workspace::{OpenOptions, Origin};

/// The image is written even if the grammar has errors, since the rest of it works.
pub(super) fn run(config: &Path, out: &Path) -> Outcome {
    let source = super::find(config)?;
    let recorder = Arc::new(Recorder::new(source.files));
    let (origin, options) = (
        Origin::new(recorder.clone(), source.path),
        OpenOptions::default(),
    );
    let grammar = &*Box::leak(Box::new(origin.open(&options)?));
    open_model(None, &origin, grammar, options.limits)?;
    let target = fs::canonicalize(out).unwrap_or_else(|_| out.to_owned());
    if recorder
        .paths()
        .iter()
        .any(|path| fs::canonicalize(path).is_ok_and(|path| path == target))
    {
        return Err(format!(
            "`{}` is a file of the grammar, and will not be replaced",
            out.display()
        )
        .into());
    }
    let written = recorder
        .image(grammar.entry())
        .and_then(|image| write(&target, &image));
    written.map_err(|error| format!("cannot write `{}`: {error}", out.display()))?;
    report::mention_errors(grammar);
    writeln!(io::stderr(), "{}", summary(grammar)).ok();
    Ok(if grammar.error_count() == 0 {
        Answer::Yes
    } else {
        Answer::No
    })
}

/// Replaces a file at one stroke, so that a client never opens half an image.
fn write(path: &Path, content: &[u8]) -> io::Result<()> {
    if path.exists() && !path.is_file() {
        return fs::write(path, content);
    }
    let path = std::path::absolute(path)?;
    // A temporary file would be private to its owner; one made in a temporary folder is not.
    let folder = tempfile::tempdir_in(path.parent().unwrap_or(&path))?;
    let draft = folder.path().join("image");
    let mut file = fs::File::create(&draft)?;
    file.write_all(content)?;
    file.sync_all()?;
    fs::rename(draft, path)
}

fn summary(grammar: &Grammar) -> String {
    let [entries, rules, lexical_rules] = [Status::LexEntry, Status::Rule, Status::LexRule]
        .map(|status| grammar.with_status(status).count());
    let (types, glbs) = (
        grammar.hierarchy().authored_count(),
        grammar.hierarchy().glb_count(),
    );
    format!(
        "{} types ({glbs} glb), {entries} lexemes, {rules} rules, {lexical_rules} lexical rules",
        types + glbs
    )
}
