//! Output strings such as `"${lc(I1:+FORM:1)}s"`, which are made from what patterns matched.

use serde::{Deserialize, Serialize};

use super::position::{Arity, Operand};
use super::rule::Argument;
use crate::source::{PatternError, fold_feature};
use crate::tfs::TypeSystem;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Template(Vec<Part>);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Part {
    Text(String),
    Group(Group, Case),
}

/// A group of one of the patterns of one of a rule's arguments.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Group {
    pub(super) argument: usize,
    pub(super) pattern: usize,
    pub(super) number: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Case {
    Kept,
    Lower,
    Upper,
}

impl Template {
    pub(super) fn read(
        mut text: &str,
        arguments: &[Argument],
        arity: Arity,
        types: &TypeSystem,
    ) -> Result<Self, String> {
        let mut parts = Vec::new();
        while let Some((before, after)) = text.split_once("${") {
            let (inside, rest) = after.split_once('}').ok_or("a `${` is never closed")?;
            let call = |name| inside.strip_prefix(name)?.strip_suffix(')');
            let (reference, case) = match (call("lc("), call("uc(")) {
                (Some(reference), _) => (reference, Case::Lower),
                (_, Some(reference)) => (reference, Case::Upper),
                _ => (inside, Case::Kept),
            };
            let group = group(reference, arguments, arity, types)?;
            parts.extend([Part::Text(before.to_owned()), Part::Group(group, case)]);
            text = rest;
        }
        parts.push(Part::Text(text.to_owned()));
        Ok(Self(parts))
    }

    pub(super) fn fill<'a>(
        &self,
        matched: impl Fn(Group) -> Result<&'a str, PatternError>,
    ) -> Result<String, PatternError> {
        let mut text = String::new();
        for part in &self.0 {
            match part {
                Part::Text(own) => text += own,
                Part::Group(group, Case::Kept) => text += matched(*group)?,
                Part::Group(group, Case::Lower) => text += &matched(*group)?.to_lowercase(),
                Part::Group(group, Case::Upper) => text += &matched(*group)?.to_uppercase(),
            }
        }
        Ok(text)
    }
}

fn group(
    text: &str,
    arguments: &[Argument],
    arity: Arity,
    types: &TypeSystem,
) -> Result<Group, String> {
    let malformed = || format!("`{text}` is not a reference such as `I1:+FORM:1`");
    let [item, path, number] = text.split(':').map(str::trim).collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    let (Operand::Argument(argument), Ok(number)) = (arity.operand(item)?, number.parse()) else {
        return Err(malformed());
    };
    let features = types.path(&fold_feature(path).split('.').collect::<Vec<_>>());
    let mut patterns = arguments[argument].patterns.iter();
    let pattern = patterns.position(|(own, _)| Some(own) == features.as_ref());
    let pattern =
        pattern.ok_or_else(|| format!("`{item}` has no regular expression at `{path}`"))?;
    Ok(Group {
        argument,
        pattern,
        number,
    })
}
