//! The data of an MRS (Copestake, Flickinger, Pollard and Sag 2005).

use std::ops::{Index, IndexMut};

use smol_str::SmolStr;

/// A variable's place in [`Mrs::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VariableId(pub(super) u32);

impl VariableId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A semantic variable, such as `x3 [ x NUM: sg ]`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variable {
    /// `h`, `e`, `x` and so on.
    pub(crate) sort: SmolStr,
    /// The number in its name.
    pub(crate) number: u32,
    /// Names in upper case, with their values.
    pub(crate) properties: Vec<(SmolStr, SmolStr)>,
}

impl Variable {
    pub(crate) fn name(&self) -> String {
        format!("{}{}", self.sort, self.number)
    }
}

/// Whether a variable of the `specific` sort is also of the `general` one. `i` is above `e` and
/// `x`, `p` above `h` and `x`, and `u` above all.
pub(crate) fn sort_subsumes(general: &str, specific: &str) -> bool {
    general == specific
        || matches!(
            (general, specific),
            ("u", _) | ("i", "e" | "x") | ("p", "h" | "x")
        )
}

/// Whether a variable can be of both sorts.
pub(crate) fn sorts_meet(a: &str, b: &str) -> bool {
    [a, b, "x"]
        .iter()
        .any(|sort| sort_subsumes(a, sort) && sort_subsumes(b, sort))
}

/// The name of a relation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Predicate {
    pub(crate) name: SmolStr,
    /// Whether it is written as a string, and not as a type.
    pub(crate) quoted: bool,
}

impl Predicate {
    /// The form in which predicates are compared: see [`normal_predicate`].
    pub(crate) fn normal(&self) -> String {
        normal_predicate(&self.name)
    }
}

/// A predicate's name in lower case and without `_rel`, since neither makes a difference.
pub(crate) fn normal_predicate(name: &str) -> String {
    let mut name = crate::source::fold(name).to_string();
    name.truncate(name.strip_suffix("_rel").map_or(name.len(), str::len));
    name
}

/// What fills a role.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Variable(VariableId),
    Constant(SmolStr),
}

/// An elementary predication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Predication {
    pub(crate) predicate: Predicate,
    /// The characters of the sentence that it comes from.
    pub(crate) span: Option<(u32, u32)>,
    pub(crate) label: VariableId,
    /// Roles in upper case, `CARG` among them, with their values.
    pub(crate) arguments: Vec<(SmolStr, Value)>,
}

impl Predication {
    /// The arguments that are variables, with their roles.
    pub(crate) fn variables(&self) -> impl Iterator<Item = (&str, VariableId)> {
        self.arguments
            .iter()
            .filter_map(|(role, value)| match value {
                Value::Variable(variable) => Some((role.as_str(), *variable)),
                Value::Constant(_) => None,
            })
    }

    /// The arguments that are constants, with their roles.
    pub(crate) fn constants(&self) -> impl Iterator<Item = (&str, &str)> {
        self.arguments
            .iter()
            .filter_map(|(role, value)| match value {
                Value::Variable(_) => None,
                Value::Constant(text) => Some((role.as_str(), text.as_str())),
            })
    }
}

/// A member of HCONS, such as `h0 qeq h1`, or of ICONS, such as `e2 topic x3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub(crate) left: VariableId,
    pub(crate) relation: SmolStr,
    pub(crate) right: VariableId,
}

/// The meaning of a reading. Displaying it gives SimpleMRS on one line, or with `{:#}` on several.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mrs {
    pub(crate) top: Option<VariableId>,
    pub(crate) index: Option<VariableId>,
    pub(crate) rels: Vec<Predication>,
    pub(crate) hcons: Vec<Constraint>,
    /// `None` if the grammar has no ICONS.
    pub(crate) icons: Option<Vec<Constraint>>,
    pub(crate) variables: Vec<Variable>,
}

impl Mrs {
    pub(crate) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.variables.push(variable);
        VariableId(self.variables.len() as u32 - 1)
    }

    /// The individual constraints, whether or not the grammar has any.
    pub(crate) fn icons(&self) -> &[Constraint] {
        self.icons.as_deref().unwrap_or_default()
    }
}

impl Index<VariableId> for Mrs {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}

impl IndexMut<VariableId> for Mrs {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.variables[id.index()]
    }
}
