//! Strings as types: each distinct text gets a number.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::hierarchy::TypeId;

/// A table of strings that may continue another. The grammar's continues that of its
/// types, and each sentence's continues the grammar's, which so never changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    base: Option<Arc<Strings>>,
    /// How many strings the tables below this one hold.
    offset: u32,
    texts: Vec<Arc<str>>,
    ids: FxHashMap<Arc<str>, TypeId>,
}

impl Strings {
    /// An empty table on top of `base`.
    pub(crate) fn extending(base: &Arc<Strings>) -> Self {
        Self {
            base: Some(Arc::clone(base)),
            offset: base.offset + base.texts.len() as u32,
            ..Self::default()
        }
    }

    pub(crate) fn reserve(&mut self, more: usize) {
        self.texts.reserve(more);
        self.ids.reserve(more);
    }

    pub(crate) fn find(&self, text: &str) -> Option<TypeId> {
        let below = self.base.as_ref().and_then(|base| base.find(text));
        below.or_else(|| self.ids.get(text).copied())
    }

    pub(crate) fn intern(&mut self, text: &str) -> TypeId {
        self.find(text).unwrap_or_else(|| self.push(text.into()))
    }

    /// The text of `ty`, if it is a string.
    pub(crate) fn text(&self, ty: TypeId) -> Option<&str> {
        let number = ty.0.checked_sub(TypeId::FIRST_STRING)?;
        match number.checked_sub(self.offset) {
            Some(own) => self.texts.get(own as usize).map(|text| &**text),
            None => self.base.as_ref()?.text(ty),
        }
    }

    /// The number that the next new string gets.
    pub(crate) fn next_id(&self) -> TypeId {
        TypeId(TypeId::FIRST_STRING + self.offset + self.texts.len() as u32)
    }

    fn push(&mut self, text: Arc<str>) -> TypeId {
        let id = self.next_id();
        self.ids.insert(Arc::clone(&text), id);
        self.texts.push(text);
        id
    }

    fn all_texts(&self) -> Vec<&str> {
        let mut texts = (self.base.as_ref()).map_or_else(Vec::new, |base| base.all_texts());
        texts.extend(self.texts.iter().map(|text| &**text));
        texts
    }
}

impl Serialize for Strings {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.all_texts().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Strings {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let texts = Vec::<&str>::deserialize(deserializer)?;
        let mut strings = Self::default();
        strings.reserve(texts.len());
        for text in texts {
            strings.push(text.into());
        }
        Ok(strings)
    }
}
