//! Tokens as feature structures.

use serde::{Deserialize, Serialize};

use super::Item;
use crate::config::GrammarConfig;
use crate::hierarchy::TypeId;
use crate::input::{InputError, Token};
use crate::mrs::{Cursor, Lists, Path};
use crate::tfs::{Failure, Place, Restrictor, Strings, Tfs, TypeSystem, Unification, Unifier};

/// Where a grammar's token structures keep what the tokeniser found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TokenShape {
    ty: TypeId,
    null: Option<TypeId>,
    lists: Lists,
    form: Path,
    id: Path,
    from: Path,
    to: Path,
    tags: Path,
    probabilities: Path,
}

impl TokenShape {
    /// `None` if tokens have no form in this grammar. `null` is the type of the empty list.
    pub(crate) fn new(
        types: &TypeSystem,
        config: &GrammarConfig,
        null: Option<TypeId>,
    ) -> Option<Self> {
        let tokens = &config.tokens;
        let form = types.path(&tokens.form_path)?;
        let named =
            (tokens.token_type.as_ref()).and_then(|named| types.hierarchy().find(&named.name));
        Some(Self {
            ty: named.unwrap_or(types.introducer(*form.first()?)),
            null,
            lists: Lists::new(types, &config.features),
            form: Some(form),
            id: types.path(&tokens.id_path),
            from: types.path(&tokens.from_path),
            to: types.path(&tokens.to_path),
            tags: types.path(&tokens.pos_tags_path),
            probabilities: types.path(&tokens.pos_probabilities_path),
        })
    }

    /// The token's structure, at its place in the lattice.
    pub(crate) fn item(
        &self,
        token: &Token,
        unifier: &mut Unifier,
        strings: &mut Strings,
    ) -> Result<Item, InputError> {
        let tfs = self.structure(token, &mut unifier.begin(), strings);
        Ok(Item {
            tfs: tfs.map_err(|_| InputError::TokenStructure(token.form.clone()))?,
            start: token.start,
            end: token.end,
        })
    }

    /// What an item's structure says of its identity, its form and its characters.
    pub(crate) fn token(&self, item: &Item, types: &TypeSystem, strings: &Strings) -> Token {
        let root = Cursor::new(item.tfs.root(), types);
        let text = |value: Option<Cursor>| strings.text(value?.ty());
        let number = |value| {
            text(value)
                .and_then(|digits| digits.parse().ok())
                .unwrap_or(0)
        };
        Token {
            id: number(self.lists.members(root.follow(&self.id)).next()),
            start: item.start,
            end: item.end,
            form: text(root.follow(&self.form)).unwrap_or_default().to_owned(),
            from: number(root.follow(&self.from)),
            to: number(root.follow(&self.to)),
            tags: Vec::new(),
        }
    }

    fn structure(
        &self,
        token: &Token,
        unification: &mut Unification,
        strings: &mut Strings,
    ) -> Result<Tfs, Failure> {
        let root = unification.fresh(self.ty)?;
        let [from, to, id] =
            [token.from, token.to, token.id].map(|number| strings.intern(&number.to_string()));
        for (path, value) in [
            (&self.form, strings.intern(&token.form)),
            (&self.from, from),
            (&self.to, to),
        ] {
            if let Some(place) = path
                .as_ref()
                .and_then(|path| unification.follow(root, path))
            {
                unification.constrain(place, value)?;
            }
        }
        let tag = |(tag, probability): &(String, f64)| {
            (
                strings.intern(tag),
                strings.intern(&format!("{probability:.4}")),
            )
        };
        let (tags, probabilities): (Vec<_>, Vec<_>) = token.tags.iter().map(tag).unzip();
        for (path, values) in [
            (&self.id, &[id][..]),
            (&self.tags, &tags),
            (&self.probabilities, &probabilities),
        ] {
            if let Some(place) = path
                .as_ref()
                .and_then(|path| unification.follow(root, path))
            {
                self.fill_list(unification, place, values)?;
            }
        }
        unification.copy(root, &Restrictor::NONE)
    }

    fn fill_list(
        &self,
        unification: &mut Unification,
        place: Place,
        values: &[TypeId],
    ) -> Result<(), Failure> {
        let members: Result<Vec<_>, _> = values
            .iter()
            .map(|&value| unification.fresh(value))
            .collect();
        self.lists.fill(unification, place, &members?, self.null)
    }
}
