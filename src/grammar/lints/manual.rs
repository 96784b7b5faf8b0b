//! The manual lists every code, and its examples give the codes that they stand for.

use crate::grammar::testing::{LISTS, from_files};
use crate::source::Code;

const MANUAL: &str = include_str!("../../../docs/diagnostics.md");

const CONFIG: &str = "grammar-top := top. parse-node-labels := labels. irregular-forms := irregs.
    preprocessor := repp. variable-property-mapping := vpm. semantics-path := CONT.";
const TOP: &str = r#":begin :type. :include "types". :end :type.
    :begin :instance :status rule. :include "rules". :end :instance.
    :begin :instance :status lex-entry. :include "lexicon". :end :instance."#;

fn codes_after(file: &str, line: &str) -> Vec<Code> {
    let types = MANUAL
        .split("```")
        .nth(1)
        .unwrap()
        .replacen("tdl", LISTS, 1);
    let files = [
        ("config", CONFIG),
        ("top", TOP),
        ("types", &types),
        ("rules", "unary := sign & [ ARGS < word > ]."),
        ("lexicon", r#"dog := noun-word & [ STEM < "dog" > ]."#),
        ("labels", ""),
        ("irregs", ""),
        ("repp", ":[ ]"),
        ("vpm", "NUM : NUM"),
    ];
    let texts =
        files.map(|(name, text)| format!("{text}\n{}\n", if name == file { line } else { "" }));
    let files: Vec<(&str, &str)> = files
        .iter()
        .zip(&texts)
        .map(|((name, _), text)| (*name, text.as_str()))
        .collect();
    from_files(&files)
        .diagnostics()
        .iter()
        .map(|one| one.code)
        .collect()
}

#[test]
fn every_code_is_listed_and_each_example_gives_its_code_alone() {
    assert_eq!(codes_after("", ""), []);
    for &code in Code::ALL {
        let row = MANUAL
            .lines()
            .find_map(|line| line.strip_prefix(&format!("| `{code}` | ")));
        let example = row
            .unwrap_or_else(|| panic!("docs/diagnostics.md lacks `{code}`"))
            .split(" | ")
            .next()
            .unwrap();
        if let Some((file, line)) = example.split_once(": `") {
            assert_eq!(codes_after(file, line.trim_end_matches('`')), [code]);
        }
    }
}
