//! Every name that a grammar defines, for the navigator and the palette.

use std::sync::Arc;

use super::selection::Selection;
use crate::config::Status;
use crate::grammar::Grammar;
use crate::source::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Types,
    Lexicon,
    Rules,
    LexicalRules,
    Roots,
    Others,
}

impl Group {
    pub(crate) const ALL: [Self; 6] = [
        Self::Types,
        Self::Lexicon,
        Self::Rules,
        Self::LexicalRules,
        Self::Roots,
        Self::Others,
    ];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Types => "Types",
            Self::Lexicon => "Lexicon",
            Self::Rules => "Rules",
            Self::LexicalRules => "Lexical rules",
            Self::Roots => "Roots",
            Self::Others => "Other instances",
        }
    }
}

pub(crate) struct Name {
    pub(crate) group: Group,
    pub(crate) text: Arc<str>,
    /// A lexical entry's words, folded.
    pub(crate) spelling: String,
    /// Its definition holds.
    pub(crate) sound: bool,
    status: Option<Status>,
}

impl Name {
    pub(crate) fn selection(&self) -> Selection {
        match self.status {
            Some(status) => Selection::Instance(status, self.text.clone()),
            None => Selection::Type(self.text.clone()),
        }
    }
}

/// In the order of their groups, and then of the alphabet.
pub(crate) struct Names(pub(crate) Vec<Name>);

impl Names {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let hierarchy = grammar.hierarchy();
        let types = hierarchy
            .types()
            .filter(|&ty| !hierarchy.is_glb(ty))
            .map(|ty| Name {
                group: Group::Types,
                text: hierarchy.name(ty).into(),
                spelling: String::new(),
                sound: grammar.types().is_sound(ty),
                status: None,
            });
        let instances = grammar.instances().map(|(id, instance)| {
            let group = match instance.status {
                Status::LexEntry | Status::GenericLexEntry => Group::Lexicon,
                Status::Rule => Group::Rules,
                Status::LexRule => Group::LexicalRules,
                _ if grammar.roots().iter().any(|root| root.instance == Some(id)) => Group::Roots,
                _ => Group::Others,
            };
            let words: Vec<_> = if instance.sound && instance.status == Status::LexEntry {
                grammar.spelling(id).collect()
            } else {
                Vec::new()
            };
            Name {
                group,
                text: (*instance.name).into(),
                spelling: fold(&words.join(" ")).into_owned(),
                sound: instance.sound,
                status: Some(instance.status),
            }
        });
        let mut names: Vec<_> = types.chain(instances).collect();
        names.sort_by(|a, b| (a.group, &a.text).cmp(&(b.group, &b.text)));
        Self(names)
    }

    /// The indices of the names that match `query`, each with its [`distance`], nearest first.
    pub(crate) fn search(&self, query: &str) -> Vec<(Distance, usize)> {
        let query = fold(query.trim());
        let matches = self.0.iter().enumerate().filter_map(|(index, name)| {
            let nearest = [&*name.text, &*name.spelling]
                .into_iter()
                .filter_map(|text| distance(&query, text))
                .min()?;
            Some((nearest, index))
        });
        let mut matches: Vec<_> = matches.collect();
        matches.sort_by_key(|&(distance, index)| {
            (
                distance,
                if query.is_empty() {
                    0
                } else {
                    self.0[index].text.len()
                },
            )
        });
        matches
    }
}

/// How a text matches a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Distance {
    Equal,
    Prefix,
    Part,
    /// It has the query's letters in their order, with others between them.
    Scattered,
}

/// Both texts are folded.
pub(crate) fn distance(query: &str, text: &str) -> Option<Distance> {
    let mut letters = text.chars();
    match text.find(query) {
        _ if text.is_empty() => None,
        Some(0) if text.len() == query.len() => Some(Distance::Equal),
        Some(0) => Some(Distance::Prefix),
        Some(_) => Some(Distance::Part),
        None => query
            .chars()
            .filter(|&letter| letter != ' ')
            .all(|letter| letters.any(|own| own == letter))
            .then_some(Distance::Scattered),
    }
}
