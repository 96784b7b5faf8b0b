//! The current sentence: its parse under each new revision, and the tree that the views show.

use std::sync::{Arc, OnceLock};

use super::look::sentence_case;
use super::parsed::{Derivation, Parsed, nodes, same_tree};
use super::selection::Selection;
use super::work::{Job, Same, Workers};
use crate::grammar::Grammar;
use crate::parse::{Model, Tree};
use crate::source::LoadLimits;
use crate::workspace::Origin;

/// A reading, or the tree of an edge that is in none.
pub(crate) struct ShownTree {
    pub(crate) parsed: Arc<Parsed>,
    pub(crate) tree: Tree,
    /// Counted from 0.
    pub(crate) reading: Option<u64>,
}

impl ShownTree {
    pub(crate) fn of_reading(parsed: &Arc<Parsed>, number: u64) -> Option<Arc<Self>> {
        let tree = parsed.parse.reading(number)?.tree;
        Some(Arc::new(Self {
            parsed: parsed.clone(),
            tree,
            reading: Some(number),
        }))
    }

    pub(crate) fn selection(&self) -> Selection {
        Selection::of_tree(&self.parsed, &self.tree)
    }

    pub(crate) fn title(&self) -> String {
        let score = match self.parsed.parse.is_ranked() {
            true => format!(", score {:.2}", self.tree.score),
            false => String::new(),
        };
        match self.reading {
            Some(number) => format!(
                "Reading {} of {}{score}",
                number + 1,
                super::look::grouped(self.parsed.readings as usize)
            ),
            None => self.parsed.title(self.tree.edge),
        }
    }
}

#[derive(Default)]
pub(crate) struct Sentence {
    text: String,
    /// The text has been handed to the parser since it or the grammar last changed.
    is_asked: bool,
    grammar: Option<Same<Grammar>>,
    /// That grammar's ranking model, which the first parse reads. A fault in it leaves readings unranked.
    model: Arc<OnceLock<Result<Option<Arc<Model>>, String>>>,
    /// What the user was last told of the model.
    told: Option<String>,
    job: Option<Job<Parsed>>,
    /// While a job runs, these are of an earlier sentence or revision.
    pub(crate) parsed: Option<Arc<Parsed>>,
    pub(crate) shown: Option<Arc<ShownTree>>,
}

impl Sentence {
    pub(crate) fn set(&mut self, text: &str) {
        (self.text, self.is_asked) = (text.trim().to_owned(), false);
        if self.text.is_empty() {
            *self = Self::default();
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub(crate) fn is_parsing(&self) -> bool {
        self.job.is_some()
    }

    /// What is wrong with the ranking model, once.
    pub(crate) fn take_warning(&mut self) -> Option<String> {
        let warning = match self.model.get()? {
            Ok(model) => model.as_ref().and_then(|model| model.warning()),
            Err(reason) => Some(reason.clone()),
        };
        let is_new = std::mem::replace(&mut self.told, warning.clone()) != warning;
        Some(sentence_case(&warning.filter(|_| is_new)?).replace('`', "") + ".")
    }

    /// Ends the parse early. Its chart holds what was built until then.
    pub(crate) fn stop(&self) {
        self.job.iter().for_each(Job::cancel);
    }

    /// The reading of this text that was last shown, however many edits ago.
    fn last_reading(&self) -> Option<Arc<Derivation>> {
        let parsed = (self.parsed.as_ref()).filter(|parsed| parsed.sentence == self.text)?;
        let shown = (self.shown.as_ref()).and_then(|shown| shown.reading);
        match parsed.parse.reading(shown.unwrap_or(0)) {
            Some(reading) => Some(Arc::new(parsed.derivation(&reading.tree))),
            None => parsed.earlier.clone(),
        }
    }

    /// Keeps the parse up with `grammar`. Gives a new parse once, when it comes.
    pub(crate) fn follow(
        &mut self,
        workers: &Workers,
        grammar: &Arc<Grammar>,
        origin: &Origin,
    ) -> Option<Arc<Parsed>> {
        if self.grammar.replace(Same::of(grammar)) != Some(Same::of(grammar)) {
            (self.model, self.is_asked) = Default::default();
        }
        if !self.text.is_empty() && !std::mem::replace(&mut self.is_asked, true) {
            let (grammar, text, origin, model) = (
                grammar.clone(),
                self.text.clone(),
                origin.clone(),
                self.model.clone(),
            );
            let earlier = self.last_reading();
            self.job = Some(workers.start(move |cancel| {
                let model = model.get_or_init(|| {
                    let model = origin.ranking_model(&grammar, LoadLimits::default());
                    model.map_err(|error| format!("The readings are not ranked: {error}"))
                });
                let mut parsed = Parsed::new(grammar, text, model.clone().ok().flatten(), cancel);
                parsed.earlier = earlier;
                parsed
            }));
        }
        let parsed = Arc::new(Job::finish(&mut self.job)?);
        let number = self
            .shown
            .as_ref()
            .filter(|shown| shown.parsed.sentence == parsed.sentence)
            .and_then(|shown| shown.reading);
        self.shown = number
            .and_then(|number| ShownTree::of_reading(&parsed, number))
            .or_else(|| ShownTree::of_reading(&parsed, 0));
        Some(self.parsed.insert(parsed).clone())
    }

    /// Shows a tree that holds the selected edge: the same as before if it does, or else a reading.
    pub(crate) fn show(&mut self, selection: &Selection) {
        let Some((parsed, tree)) = self
            .parsed
            .as_ref()
            .and_then(|parsed| Some((parsed, selection.tree_in(parsed)?)))
        else {
            return;
        };
        let is_selected = |node: &Tree| same_tree(node, &tree);
        if !self
            .shown
            .as_ref()
            .is_some_and(|shown| nodes(&shown.tree).any(is_selected))
        {
            let (reading, tree) = parsed
                .reading_with(is_selected)
                .map_or((None, tree.clone()), |(number, tree)| (Some(number), tree));
            self.shown = Some(Arc::new(ShownTree {
                parsed: parsed.clone(),
                tree,
                reading,
            }));
        }
    }
}
