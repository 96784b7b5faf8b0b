//! Why nothing came out, or not everything.

use crate::parse::ParseError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum GenerateError {
    #[error("the MRS has {count} relations, and the generator takes from 1 to {limit}")]
    Size { count: usize, limit: usize },
    #[error("no entry or rule supplies {}", quoted(.0))]
    Unsupplied(Vec<String>),
    #[error("{} would supply `{relation}`, but the settings keep it out of generation", quoted(.entries))]
    Excluded {
        relation: String,
        entries: Vec<String>,
    },
    #[error("{} has `{relation}`, but not with these roles and properties", quoted(.entries))]
    Unfitting {
        relation: String,
        entries: Vec<String>,
    },
    #[error("the sentence needs the empty word {}, which no trigger selects", quoted(.0))]
    Untriggered(Vec<String>),
    #[error("no edge covers {} together with {}", quoted(.missing), quoted(.covered))]
    Uncovered {
        covered: Vec<String>,
        missing: Vec<String>,
    },
    #[error("edges cover all the relations, but no root accepts one with the input's index")]
    NoRoot,
    #[error("a phrase has the input's MRS, but none of the roots ({}) accepts it", quoted(.0))]
    Refused(Vec<String>),
    #[error("a sentence has the input's relations, but not {}", quoted(.0))]
    Unmet(Vec<String>),
    #[error("edges cover all the relations, but none gives a sentence with the input's MRS")]
    OtherSemantics,
    #[error(
        "there may be more sentences: the search among empty words that no trigger selects was cut short"
    )]
    Unfinished,
    #[error(transparent)]
    Stopped(#[from] ParseError),
}

fn quoted(names: &[String]) -> String {
    format!("`{}`", names.join("`, `"))
}
