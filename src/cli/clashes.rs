//! Clashes and the sources of values, for people and as JSON.

use std::fmt::Write as _;

use serde_json::{Value, json};

use super::report::{FAINT, STRONG};
use crate::explain::{Clash, Operand, Owner, Source, sources};
use crate::grammar::Grammar;
use crate::source::{fold_feature, suggest};
use crate::tfs::{FeatureId, Strings};

/// People see so many sources for each value of a clash.
const SOURCES_SHOWN: usize = 2;

/// Reads a path such as `SYNSEM.LOCAL`.
pub(super) fn feature_path(text: &str, grammar: &Grammar) -> Result<Vec<FeatureId>, String> {
    let types = grammar.types();
    let feature = |name: &str| {
        let name = fold_feature(name);
        types.feature(&name).ok_or_else(|| {
            let names = types.features().map(|known| types.feature_name(known));
            let near = suggest(&name, names).map(|near| format!("; did you mean {near}?"));
            format!("there is no feature {name}{}", near.unwrap_or_default())
        })
    };
    let names = text.split(['.', ' ']).filter(|name| !name.is_empty());
    names.map(feature).collect()
}

pub(super) fn clash_json(clash: &Clash, path: &[FeatureId], grammar: &Grammar) -> Value {
    let sides = [("left", &clash.left), ("right", &clash.right)];
    let sources = sides.into_iter().flat_map(|(name, side)| {
        side.sources.iter().filter_map(move |source| {
            let mut object = source_json(source, grammar)?;
            object["side"] = name.into();
            Some(object)
        })
    });
    json!({
        "path": grammar.types().path_text(path),
        "left": clash.left.name,
        "right": clash.right.name,
        "cycle": clash.is_cycle,
        "sources": Vec::from_iter(sources),
    })
}

/// What the user typed is in no file, so the definition of the type that it names stands in.
fn source_json(source: &Source, grammar: &Grammar) -> Option<Value> {
    let of_type = |ty| Some((grammar.hierarchy().name(ty), grammar.type_definition(ty)?));
    let (name, definition) = match source.owner {
        Owner::Type(ty) => of_type(ty)?,
        Owner::Instance(id) => (&*source.definition, &grammar.instance(id).definition),
        Owner::Term => of_type(source.gives?)?,
    };
    let span = match source.owner {
        Owner::Term => definition.name_span,
        _ => source.span,
    };
    let addendum = definition.addenda.iter().find(|part| part.contains(span));
    let line = |span| grammar.sources().location(span).line;
    Some(json!({
        "definition": name,
        "file": grammar.sources().path(span.file).to_string_lossy(),
        "line": line(span),
        "definition_line": line(*addendum.unwrap_or(&definition.span)),
        "constraint": source.constraint,
        "through": source.trail,
    }))
}

/// A line for each of the most telling sources of the two values.
pub(super) fn sides_text(clash: &Clash, indent: &str, grammar: &Grammar) -> String {
    let mut text = String::new();
    for side in [&clash.left, &clash.right] {
        for source in side.sources.iter().take(SOURCES_SHOWN) {
            let value = match source.gives {
                Some(ty) if ty != side.ty && !ty.is_string() => grammar.hierarchy().name(ty),
                Some(_) => &side.name,
                None => &source.constraint,
            };
            let _ = writeln!(
                text,
                "{indent}`{value}` comes from {}",
                cited(source, grammar)
            );
        }
    }
    text
}

/// Such as "`noun-lex` (english.tdl:88), through `dog`".
fn cited(source: &Source, grammar: &Grammar) -> String {
    let Some((file, line)) = source.location(grammar) else {
        return source.definition.to_string();
    };
    let through = (source.instance).filter(|&id| source.owner != Owner::Instance(id));
    let through = through.map(|id| format!(", through `{}`", grammar.instance(id).name));
    format!(
        "`{}` {FAINT}({}:{line}){FAINT:#}{}",
        source.definition,
        file.display(),
        through.unwrap_or_default()
    )
}

/// The value at a path of a structure, and everything that has a say in it.
pub(super) struct Provenance {
    path: String,
    value: String,
    sources: Vec<Source>,
}

impl Provenance {
    pub(super) fn of(
        operand: &Operand,
        path: &str,
        grammar: &Grammar,
        strings: &Strings,
    ) -> Result<Self, String> {
        let (types, path) = (grammar.types(), feature_path(path, grammar)?);
        let mut node = operand.tfs.root();
        for (depth, &feature) in path.iter().enumerate() {
            node = node.get(types, feature).ok_or_else(|| {
                let (name, ty) = (&operand.name, types.display(node.ty(), strings));
                let path = types.path_text(&path[..=depth]);
                format!("`{name}` has no value at {path}: `{ty}` lacks the last feature")
            })?;
        }
        Ok(Self {
            path: types.path_text(&path),
            value: types.display(node.ty(), strings).into_owned(),
            sources: sources(grammar, strings, operand, &path),
        })
    }

    pub(super) fn text(&self, grammar: &Grammar) -> String {
        let mut text = format!("{STRONG}{} {}{STRONG:#}\n", self.path, self.value);
        for source in &self.sources {
            let _ = writeln!(
                text,
                "  {}\n    {}",
                cited(source, grammar),
                source.constraint
            );
        }
        if self.sources.is_empty() {
            text += "  no definition constrains it\n";
        }
        text
    }

    pub(super) fn json(&self, grammar: &Grammar) -> Value {
        let sources = (self.sources.iter()).filter_map(|source| source_json(source, grammar));
        json!({"path": self.path, "value": self.value, "sources": Vec::from_iter(sources)})
    }
}
