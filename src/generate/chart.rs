//! The generator's chart, as it stands when the work is done.

use smallvec::SmallVec;

use super::coverage::Coverage;
use super::triggers::Licence;
use super::words::Word;
use crate::grammar::{Grammar, InstanceId, RuleId};
use crate::parse::{EdgeId, commonest};
use crate::tfs::{Strings, Tfs};

/// What an edge was built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A lexical entry, and its number among the words that were looked up.
    Entry(InstanceId, usize),
    Rule(RuleId),
}

#[derive(Clone, Debug)]
pub(crate) struct GeneratorEdge {
    pub(crate) source: Source,
    /// Each stands for the edges that are packed into it too.
    pub(crate) daughters: SmallVec<[EdgeId; 2]>,
    pub(crate) coverage: Coverage,
    /// With the input's variables, and less the lists of relations.
    pub(crate) tfs: Tfs,
    /// The edge that subsumes this one and takes its place.
    pub(crate) host: Option<EdgeId>,
    pub(super) history: History,
}

impl GeneratorEdge {
    /// The entry or the rule.
    pub(crate) fn instance(&self, grammar: &Grammar) -> InstanceId {
        match self.source {
            Source::Entry(entry, _) => entry,
            Source::Rule(rule) => grammar.rule(rule).instance,
        }
    }

    pub(crate) fn name<'g>(&self, grammar: &'g Grammar) -> &'g str {
        &grammar.instance(self.instance(grammar)).name
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GeneratorChart {
    pub(crate) edges: Vec<GeneratorEdge>,
    /// The grammar's strings and the input's.
    pub(crate) strings: Strings,
}

impl GeneratorChart {
    pub(crate) fn edge(&self, id: EdgeId) -> &GeneratorEdge {
        &self.edges[id.index()]
    }

    pub(super) fn busiest_rule<'g>(&self, grammar: &'g Grammar) -> Option<&'g str> {
        let built = self.edges.iter().filter(|edge| !edge.daughters.is_empty());
        commonest(built.map(|edge| edge.name(grammar)))
    }
}

/// What keeps a derivation from growing for ever without saying any more.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    /// It is an entry, or the result of a lexical rule.
    pub(super) is_lexical: bool,
    /// The number of empty words and affixes in it.
    pub(super) extras: u32,
    /// The number of empty words in it that no trigger selected.
    pub(super) untriggered: u32,
    /// The number of unary rules at its top.
    pub(super) unary_rules: usize,
    /// The empty words, and in a word the affixes, added since it came to have its relations.
    /// None of them may be added again until it has more.
    pub(super) idle: SmallVec<[InstanceId; 4]>,
}

impl History {
    pub(super) fn of_word(word: &Word) -> Self {
        let (entry, coverage) = (word.entry, word.coverage);
        Self {
            is_lexical: true,
            extras: u32::from(coverage.is_empty()),
            untriggered: u32::from(word.licence > Some(Licence::Triggered)),
            unary_rules: 0,
            idle: coverage.is_empty().then_some(entry).into_iter().collect(),
        }
    }

    /// The history of a mother that covers `coverage`, unless it repeats an idle step.
    pub(super) fn of_mother<'a>(
        grammar: &Grammar,
        rule: RuleId,
        coverage: Coverage,
        daughters: impl Iterator<Item = (&'a Self, Coverage)> + Clone,
    ) -> Option<Self> {
        let rule = grammar.rule(rule);
        let is_kept = |step: &&InstanceId| rule.lexical || grammar.instance(**step).affix.is_none();
        let mut mother = Self {
            is_lexical: rule.lexical,
            extras: u32::from(rule.spelling),
            ..Self::default()
        };
        let says_no_more = daughters.clone().any(|(_, own)| own == coverage);
        mother
            .idle
            .extend((says_no_more && rule.spelling).then_some(rule.instance));
        for (daughter, _) in daughters {
            mother.extras += daughter.extras;
            mother.untriggered += daughter.untriggered;
            if rule.daughters.len() == 1 {
                mother.unary_rules = daughter.unary_rules + 1;
            }
            for step in daughter
                .idle
                .iter()
                .filter(|step| says_no_more && is_kept(step))
            {
                if mother.idle.contains(step) {
                    return None;
                }
                mother.idle.push(*step);
            }
        }
        Some(mother)
    }

    /// Whether all that can be built on `other` can be built on this.
    pub(super) fn allows_as_much_as(&self, other: &Self) -> bool {
        self.is_lexical == other.is_lexical
            && self.untriggered <= other.untriggered
            && self.idle.iter().all(|step| other.idle.contains(step))
    }
}
