//! A chart-mapping rule, taken apart for matching.

use serde::{Deserialize, Serialize};

use super::position::{Arity, Positions};
use super::template::Template;
use crate::config::{FeaturePath, GrammarConfig};
use crate::hierarchy::TypeId;
use crate::mrs::{Cursor, Lists};
use crate::source::{Pattern, fold};
use crate::tfs::{FeatureId, Node, Strings, Tfs, TypeSystem};

/// An item's structure is searched no further than this for patterns and quick checks.
const MAX_NODES: usize = 2000;
const MAX_DEPTH: usize = 50;
const MAX_CHECKS: usize = 8;
const MAX_ITEMS: usize = 100;

type Path = Vec<FeatureId>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rule {
    pub(super) name: String,
    /// With the string type in place of each pattern and each template.
    pub(super) tfs: Tfs,
    pub(super) arity: Arity,
    pub(super) arguments: Vec<Argument>,
    pub(super) outputs: Vec<Path>,
    /// With their paths from the root of the rule.
    pub(super) templates: Vec<(Path, Template)>,
    pub(super) positions: Positions,
    /// The rule to go on with, if this one has fired.
    pub(super) jump: Option<String>,
}

/// An input or context item. Its patterns and checks have paths from the item.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Argument {
    pub(super) path: Path,
    pub(super) patterns: Vec<(Path, Pattern)>,
    /// Some of the types that the rule demands, which refuse most items without a unification.
    pub(super) checks: Vec<(Path, TypeId)>,
}

/// The regular expression that a string of a rule stands for, if it stands for one.
pub(crate) fn as_pattern(text: &str) -> Option<&str> {
    text.strip_prefix('^')?.strip_suffix('$')
}

fn is_template(text: &str) -> bool {
    text.contains("${") && as_pattern(text).is_none()
}

impl Rule {
    pub(super) fn new(
        name: &str,
        tfs: &Tfs,
        types: &TypeSystem,
        strings: &Strings,
        config: &GrammarConfig,
    ) -> Result<Self, String> {
        // A rule that says no more than its type has its patterns in the type's constraint.
        let tfs = (types
            .constraint(tfs.ty())
            .filter(|_| tfs.root().is_implied()))
        .unwrap_or(tfs);
        let reader = Reader {
            tfs,
            types,
            strings,
            lists: Lists::new(types, &config.features),
        };
        let tokens = &config.tokens;
        let [inputs, context, outputs] = [
            &tokens.input_path,
            &tokens.context_path,
            &tokens.output_path,
        ]
        .map(|path| reader.items(path));
        let arity = Arity {
            inputs: inputs.len(),
            context: context.len(),
            outputs: outputs.len(),
        };
        if !(1..=MAX_ITEMS).contains(&(arity.inputs + arity.context)) {
            return Err(format!(
                "there must be from 1 to {MAX_ITEMS} input and context items"
            ));
        }
        let arguments = inputs
            .into_iter()
            .chain(context)
            .map(|path| reader.argument(path));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let is_computed = |text| as_pattern(text).is_some() || is_template(text);
        Ok(Self {
            name: name.to_owned(),
            tfs: tfs.map_strings(|string| match strings.text(string) {
                Some(text) if is_computed(text) => types.hierarchy().string_type(),
                _ => string,
            }),
            templates: reader.templates(&outputs, &arguments, arity)?,
            positions: Positions::read(
                reader.text(&tokens.position_path).unwrap_or_default(),
                arity,
            )?,
            jump: reader
                .text(&["+JUMP".to_owned()])
                .map(|name| fold(name).into_owned()),
            arity,
            arguments,
            outputs,
        })
    }
}

struct Reader<'a> {
    tfs: &'a Tfs,
    types: &'a TypeSystem,
    strings: &'a Strings,
    lists: Lists,
}

impl Reader<'_> {
    fn text(&self, path: &[String]) -> Option<&str> {
        let node = self
            .tfs
            .root()
            .follow(self.types, &self.types.path(path)?)?;
        self.strings.text(node.ty())
    }

    /// The paths to the members of a list.
    fn items(&self, list: &FeaturePath) -> Vec<Path> {
        let root = Cursor::new(self.tfs.root(), self.types);
        self.lists.paths(root, &self.types.path(list))
    }

    /// The stored values below `item` that say more than the types above them, nearest first.
    fn values(&self, item: &[FeatureId]) -> Vec<(Path, TypeId)> {
        let root = self.tfs.root().follow(self.types, item);
        let mut nodes: Vec<(Path, Node)> = Vec::from_iter(root.map(|root| (Vec::new(), root)));
        let mut values = Vec::new();
        for next in 0..MAX_NODES {
            let Some((path, node)) = nodes.get(next).cloned() else {
                break;
            };
            let constraint = self.types.constraint(node.ty()).map(Tfs::root);
            for (feature, value) in node.arcs(self.types) {
                let path = [&path[..], &[feature]].concat();
                let implied = constraint.and_then(|root| root.get(self.types, feature));
                if value.ty().is_string()
                    || implied.is_none_or(|implied| implied.ty() != value.ty())
                {
                    values.push((path.clone(), value.ty()));
                }
                if !value.is_implied() && path.len() < MAX_DEPTH {
                    nodes.push((path, value));
                }
            }
        }
        values
    }

    fn argument(&self, path: Path) -> Result<Argument, String> {
        let (mut patterns, mut checks) = (Vec::new(), Vec::new());
        for (path, ty) in self.values(&path) {
            let text = self.strings.text(ty).unwrap_or_default();
            if let Some(source) = as_pattern(text) {
                let pattern = Pattern::new(&format!("^(?:{source})$"));
                let mistake = |error| format!("`{text}` is not a valid pattern: {error}");
                patterns.push((path, pattern.map_err(mistake)?));
            } else if !is_template(text) {
                checks.push((path, ty));
            }
        }
        // Atoms are what rules test; other types are mostly there to carry features.
        checks.sort_by_key(|&(_, ty)| !self.types.appropriate(ty).is_empty());
        checks.truncate(MAX_CHECKS);
        Ok(Argument {
            path,
            patterns,
            checks,
        })
    }

    fn templates(
        &self,
        outputs: &[Path],
        arguments: &[Argument],
        arity: Arity,
    ) -> Result<Vec<(Path, Template)>, String> {
        let mut templates = Vec::new();
        for output in outputs {
            for (path, ty) in self.values(output) {
                if let Some(text) = self.strings.text(ty).filter(|text| is_template(text)) {
                    let template = Template::read(text, arguments, arity, self.types)?;
                    templates.push(([&output[..], &path].concat(), template));
                }
            }
        }
        Ok(templates)
    }
}
