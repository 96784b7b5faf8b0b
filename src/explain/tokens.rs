//! Tokens as operands, and the unifications that made them and put them into an entry.

use std::sync::Arc;

use super::combination::Part;
use super::operand::Origin;
use super::{Combination, Operand};
use crate::config::Status;
use crate::grammar::{Grammar, InstanceId};
use crate::input::Lattice;
use crate::mrs::Cursor;
use crate::tfs::{FeatureId, Tfs};

/// The item at this place in the lattice's history.
pub(super) fn token(lattice: &Arc<Lattice>, item: usize) -> Operand {
    let origin = Origin::Token(Arc::clone(lattice), item);
    Operand::new("token", &lattice.history[item].tfs, origin)
}

/// The entry and the tokens that give `word`.
pub(super) fn making_of_word(
    grammar: &Grammar,
    word: &Tfs,
    entry: InstanceId,
    tokens: &[Operand],
) -> Option<Combination> {
    let (types, config) = (grammar.types(), &grammar.config().tokens);
    let [all, last] = [&config.lexicon_tokens_path, &config.lexicon_last_token_path]
        .map(|path| types.path(path.as_ref()?));
    let lists = grammar.pipeline().extractor.geometry.lists;
    let paths = lists.paths(Cursor::new(word.root(), types), &all);
    let places = paths.into_iter().zip(tokens).chain(last.zip(tokens.last()));
    let parts = places.map(|(path, token)| Part {
        path,
        operand: token.clone(),
    });
    Some(Combination {
        outer: Operand::of_instance(grammar, entry)?,
        parts: parts.collect(),
    })
}

/// The token-mapping rule and the tokens that gave an item, and the item's path in the result.
/// A token that is as the tokeniser gave it has none.
pub(super) fn making_of_token<'g>(
    grammar: &'g Grammar,
    lattice: &Arc<Lattice>,
    item: usize,
) -> Option<(Combination, &'g [FeatureId])> {
    let mapping = &grammar.pipeline().token_mapping;
    let (firing, output) = lattice.maker(item)?;
    let name = mapping.rule_name(firing);
    let mut rules = grammar.with_status(Status::TokenMappingRule);
    let rule = rules.find(|&id| *grammar.instance(id).name == *name)?;
    let parts = mapping.matched(firing).map(|(path, item)| Part {
        path: path.to_vec(),
        operand: token(lattice, item),
    });
    let combination = Combination {
        outer: Operand::new(name, mapping.rule_tfs(firing), Origin::Instance(rule)),
        parts: parts.collect(),
    };
    Some((combination, mapping.output_path(firing, output)))
}
