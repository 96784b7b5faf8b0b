//! The types and features that TDL's list brackets stand for.

use serde::{Deserialize, Serialize};

use crate::config::{GrammarConfig, Named};
use crate::hierarchy::TypeId;
use crate::tfs::{FeatureId, Node, TypeSystem};

/// A grammar need not define any of these until it uses the brackets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Notation {
    pub(crate) list_type: Option<TypeId>,
    pub(crate) cons_type: Option<TypeId>,
    pub(crate) null_type: Option<TypeId>,
    pub(crate) diff_list_type: Option<TypeId>,
    pub(crate) first: Option<FeatureId>,
    pub(crate) rest: Option<FeatureId>,
    pub(crate) list: Option<FeatureId>,
    pub(crate) last: Option<FeatureId>,
}

/// The first name that is defined: the one that is set, or else a usual one.
pub(super) fn special_name<'n>(
    set: &'n Option<Named>,
    usual: &[&'n str],
    is_defined: impl Fn(&str) -> bool,
) -> Option<&'n str> {
    let set = set.iter().map(|named| named.name.as_str());
    (set.chain(usual.iter().copied())).find(|name| is_defined(name))
}

impl Notation {
    pub(super) fn new(config: &GrammarConfig, types: &TypeSystem) -> Self {
        let find = |name: &str| types.hierarchy().find(name);
        let ty = |set, usual| special_name(set, usual, |name| find(name).is_some()).and_then(find);
        let (names, features) = (&config.types, &config.features);
        Self {
            list_type: ty(&names.list, &["*list*", "list"]),
            cons_type: ty(&names.cons, &["*cons*", "cons", "*ne-list*", "ne-list"]),
            null_type: ty(&names.null, &["*null*", "null", "e-list", "nil"]),
            diff_list_type: ty(&names.diff_list, &["*diff-list*", "diff-list", "*dlist*"]),
            first: types.feature(&features.first),
            rest: types.feature(&features.rest),
            list: types.feature(&features.list),
            last: types.feature(&features.last),
        }
    }

    /// The elements of a list, as far as it is spelt out.
    pub(crate) fn elements<'a>(
        self,
        list: Node<'a>,
        types: &'a TypeSystem,
    ) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(Some(list), move |pair| pair.get(types, self.rest?))
            .map_while(move |pair| pair.get(types, self.first?))
    }

    /// The path from a list to its element number `position`.
    pub(crate) fn element_path(self, position: usize) -> Option<Vec<FeatureId>> {
        let mut path = vec![self.rest?; position];
        path.push(self.first?);
        Some(path)
    }
}
