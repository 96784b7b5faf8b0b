//! Reads a VPM file.

use super::{Rule, Section, Term, Vpm};
use crate::source::{Code, Diagnostic, Span, fold, fold_feature};
use crate::tfs::TypeSystem;

/// The sorts of a grammar whose VPM gives none, by the names that most grammars use.
const USUAL_SORTS: [&str; 6] = [
    "event <> e",
    "ref-ind <> x",
    "individual <> i",
    "handle <> h",
    "non_event <> p",
    "* >> u",
];

impl Vpm {
    /// Reads the lines of a VPM, if there is one. A line with a mistake is reported and left out.
    pub(in crate::mrs) fn read<'a>(
        lines: Option<impl Iterator<Item = (&'a str, Span)>>,
        types: &TypeSystem,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut vpm = Self {
            sorts: Vec::new(),
            sections: lines.is_some().then(Vec::new),
        };
        for (line, span) in lines.into_iter().flatten() {
            if let Err(message) = vpm.add(line.split(';').next().unwrap_or_default(), types) {
                diagnostics.push(Diagnostic::error(Code::Vpm, message).at(span));
            }
        }
        for section in vpm.sections.iter_mut().flatten() {
            let defaults = section.rules.iter().filter(|rule| rule.is_default());
            section.defaults = defaults.cloned().collect();
        }
        if vpm.sorts.is_empty() {
            vpm.sorts
                .extend(USUAL_SORTS.iter().filter_map(|line| rule(line, types)));
        }
        vpm
    }

    fn add(&mut self, line: &str, types: &TypeSystem) -> Result<(), String> {
        let sections = self.sections.get_or_insert_default();
        if let Some(rule) = rule(line, types) {
            let (wanted, rules) = match sections.last_mut() {
                Some(last) => ((last.paths.len(), last.properties.len()), &mut last.rules),
                None => ((1, 1), &mut self.sorts),
            };
            if wanted != (rule.inside.len(), rule.outside.len()) {
                let (left, right) = wanted;
                return Err(format!(
                    "a rule here needs {left} value(s) on its left and {right} on its right"
                ));
            }
            rules.push(rule);
        } else if let Some(section) = section(line, types) {
            sections.push(section);
        } else if !line.trim().is_empty() {
            return Err(
                "expected a heading such as `PNG.NUM : NUM`, or a rule such as `singular <> sg`"
                    .into(),
            );
        }
        Ok(())
    }
}

fn section(line: &str, types: &TypeSystem) -> Option<Section> {
    let line = fold_feature(line);
    let (paths, properties) = line.split_once(':')?;
    let path = |text: &str| types.path(&text.split('.').collect::<Vec<_>>());
    let section = Section {
        paths: paths.split_whitespace().map(path).collect(),
        properties: properties.split_whitespace().map(str::to_owned).collect(),
        rules: Vec::new(),
        defaults: Vec::new(),
    };
    (!section.paths.is_empty() && !section.properties.is_empty()).then_some(section)
}

fn rule(line: &str, types: &TypeSystem) -> Option<Rule> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_operator = |word: &&str| ["<>", ">>", "<<", "==", "=>", "<="].contains(word);
    let at = words.iter().position(is_operator)?;
    let terms = |words: &[&str]| words.iter().map(|word| term(word, types)).collect();
    Some(Rule {
        inside: terms(&words[..at]),
        outside: terms(&words[at + 1..]),
        outwards: !matches!(words[at], "<<" | "<="),
        inwards: !matches!(words[at], ">>" | "=>"),
        exact: words[at].contains('='),
    })
}

fn term(word: &str, types: &TypeSystem) -> Term {
    let name = fold(word);
    match (
        word,
        name.strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']')),
    ) {
        ("*", _) => Term::Any,
        ("!", _) => Term::Absent,
        (_, Some(sort)) => Term::AbsentOn(sort.to_owned()),
        _ => Term::Named(name.to_string(), types.hierarchy().find(&name)),
    }
}
