//! The feature structure of a selection, with all that the views need of it.

use std::sync::Arc;

use egui::Ui;

use super::look::{line_ui, strong, weak};
use super::parsed::Parsed;
use super::selection::Selection;
use crate::explain::Operand;
use crate::figure::{Avm, Path, Routes};
use crate::grammar::Grammar;
use crate::tfs::{FeatureId, Strings};

pub(crate) struct Structure {
    /// What it is the structure of. The result of a unification is of nothing.
    pub(crate) selection: Selection,
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) strings: Arc<Strings>,
    pub(crate) operand: Operand,
    pub(crate) avm: Avm,
    pub(crate) routes: Routes,
}

/// The structure of a selection, or why it has none.
pub(crate) type Inspected = Result<Arc<Structure>, String>;

impl Structure {
    pub(crate) fn new(operand: Operand, grammar: &Arc<Grammar>, strings: &Arc<Strings>) -> Self {
        let avm = Avm::new(&operand.tfs, grammar, strings);
        Self {
            selection: Selection::Nothing,
            grammar: grammar.clone(),
            strings: strings.clone(),
            operand,
            routes: Routes::new(&avm),
            avm,
        }
    }

    /// An edge is sought in `parsed`, and is of the revision that made that parse.
    pub(crate) fn of(
        selection: &Selection,
        grammar: &Arc<Grammar>,
        parsed: Option<&Parsed>,
    ) -> Inspected {
        let (grammar, strings) = parsed.map_or((grammar, grammar.strings()), |parsed| {
            (&parsed.grammar, &parsed.strings)
        });
        let structure = Self::new(selection.operand(grammar, parsed)?, grammar, strings);
        Ok(Arc::new(Self {
            selection: selection.clone(),
            ..structure
        }))
    }

    pub(crate) fn title(&self) -> &str {
        &self.operand.name
    }

    /// The value at `path`, as something to unify.
    pub(crate) fn piece(&self, path: Path) -> Option<Piece> {
        (self.selection != Selection::Nothing).then(|| Piece {
            selection: self.selection.clone(),
            path,
        })
    }

    pub(crate) fn title_ui(&self, ui: &mut Ui) {
        line_ui(ui, strong(self.title()));
        if ui.available_width() > 90.0 {
            line_ui(ui, weak(self.selection.kind()));
        }
    }
}

/// A path by the names of its features, as figures take it.
pub(crate) fn named_path(grammar: &Grammar, path: &[FeatureId]) -> Path {
    path.iter()
        .map(|&feature| grammar.types().feature_name(feature).into())
        .collect()
}

/// A structure or a part of one, by name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) selection: Selection,
    pub(crate) path: Path,
}

impl Piece {
    pub(crate) fn whole(selection: &Selection) -> Self {
        Self {
            selection: selection.clone(),
            path: Path::new(),
        }
    }
}

impl std::fmt::Display for Piece {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.path.as_slice() {
            [] => write!(f, "{}", self.selection.name()),
            path => write!(f, "{} at {}", self.selection.name(), path.join(".")),
        }
    }
}
