//! How an AVM reads: which nodes get tags, which are written as lists, and which are folded.
//!
//! The picture, the plain text and the LaTeX all follow one outline.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Avm, Extent, Kind, Node};

/// Parts nested deeper than this are tagged and written after the rest, so that no
/// structure can overflow the stack here, or in TeX.
const MAX_DEPTH: usize = 24;

/// The index of a [`Place`] in its outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlaceId(pub(super) usize);

/// One occurrence of a node. A shared node has several.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) node: Node,
    /// The enclosing place, and the feature that leads here from it.
    pub(crate) from: Option<(PlaceId, Arc<str>)>,
}

#[derive(Debug)]
pub(super) struct Value {
    pub(super) place: PlaceId,
    pub(super) node: Node,
    pub(super) tag: Option<usize>,
    pub(super) body: Body,
}

#[derive(Debug)]
pub(super) enum Body {
    /// The tag alone: the value is written at another of its places.
    Elsewhere,
    Atom,
    Folded,
    Matrix(Vec<(Arc<str>, Value)>),
    List(List),
}

#[derive(Debug)]
pub(super) struct List {
    pub(super) items: Vec<Value>,
    pub(super) end: End,
}

#[derive(Debug)]
pub(super) enum End {
    Closed,
    Open,
    Difference,
    /// A tail that is shared, or that says more than "some list".
    Tail(Box<Value>),
}

pub(super) struct Outline {
    /// The root, then the parts that were too deep to write in place.
    pub(super) values: Vec<Value>,
    pub(super) places: Vec<Place>,
}

impl Outline {
    pub(super) fn new(avm: &Avm, extent: &Extent) -> Self {
        let top = avm.at(&extent.top).unwrap_or(Node::ROOT);
        let references = avm.references();
        let (tags, next_tag) = number_shared_nodes(avm, &references, false);
        let mut builder = Builder {
            avm,
            extent,
            written: vec![false; references.len()],
            references,
            tags,
            next_tag,
            places: vec![Place {
                node: top,
                from: None,
            }],
            waiting: VecDeque::from([PlaceId(0)]),
        };
        builder.written[top.0] = true;
        let mut values = Vec::new();
        while let Some(place) = builder.waiting.pop_front() {
            let body = builder.body(place, 0);
            values.push(builder.tagged(place, body));
        }
        Self {
            values,
            places: builder.places,
        }
    }
}

/// Numbers tags in reading order of the whole structure, so that folding changes none.
pub(super) fn number_shared_nodes(
    avm: &Avm,
    references: &[usize],
    exact: bool,
) -> (Vec<Option<usize>>, usize) {
    let mut hidden = vec![false; references.len()];
    for node in (0..references.len()).map(Node) {
        if let Some((_, end)) = difference_list(avm, references, node, exact) {
            hidden[end.0] = true;
        }
    }
    let mut tags = vec![None; references.len()];
    let mut seen = vec![false; references.len()];
    let (mut stack, mut next) = (vec![Node::ROOT], 1);
    while let Some(node) = stack.pop() {
        if std::mem::replace(&mut seen[node.0], true) {
            continue;
        }
        if references[node.0] > 1 && !hidden[node.0] {
            tags[node.0] = Some(next);
            next += 1;
        }
        stack.extend(avm.arcs(node).iter().rev().map(|(_, value)| *value));
    }
    (tags, next)
}

/// The first cell and the end of a difference list, if `⟨! !⟩` would hide nothing about it.
/// Unless it has to be `exact`, it may hide subtypes of the list types.
pub(super) fn difference_list(
    avm: &Avm,
    references: &[usize],
    node: Node,
    exact: bool,
) -> Option<(Node, Node)> {
    let (start, end) = avm.pair(node, &avm.lists.list, &avm.lists.last)?;
    let mut cell = start;
    while cell != end {
        if references[cell.0] > 1 || exact && avm.kind(cell) != Kind::Cons {
            return None;
        }
        cell = avm.cons(cell)?.1;
    }
    let is_plain = avm.kind(end) == Kind::AnyList && avm.arcs(end).is_empty();
    let has_its_type = !exact || avm.kind(node) == Kind::DifferenceList;
    (references[end.0] == 2 && is_plain && has_its_type).then_some((start, end))
}

struct Builder<'a> {
    avm: &'a Avm,
    extent: &'a Extent,
    references: Vec<usize>,
    tags: Vec<Option<usize>>,
    next_tag: usize,
    written: Vec<bool>,
    places: Vec<Place>,
    waiting: VecDeque<PlaceId>,
}

impl Builder<'_> {
    fn place(&mut self, parent: PlaceId, feature: &Arc<str>, node: Node) -> PlaceId {
        self.places.push(Place {
            node,
            from: Some((parent, feature.clone())),
        });
        PlaceId(self.places.len() - 1)
    }

    fn tagged(&self, place: PlaceId, body: Body) -> Value {
        let node = self.places[place.0].node;
        Value {
            place,
            node,
            tag: self.tags[node.0],
            body,
        }
    }

    fn value(&mut self, place: PlaceId, depth: usize) -> Value {
        let node = self.places[place.0].node;
        let body = if std::mem::replace(&mut self.written[node.0], true) {
            Body::Elsewhere
        } else if depth > MAX_DEPTH && !self.avm.arcs(node).is_empty() {
            self.defer(place);
            Body::Elsewhere
        } else {
            self.body(place, depth)
        };
        self.tagged(place, body)
    }

    fn defer(&mut self, place: PlaceId) {
        let original = self.places[place.0].clone();
        if self.tags[original.node.0].is_none() {
            self.tags[original.node.0] = Some(self.next_tag);
            self.next_tag += 1;
        }
        self.waiting.push_back(PlaceId(self.places.len()));
        self.places.push(original);
    }

    fn body(&mut self, place: PlaceId, depth: usize) -> Body {
        let (avm, node) = (self.avm, self.places[place.0].node);
        if avm.arcs(node).is_empty() {
            return match avm.kind(node) {
                Kind::EmptyList => Body::List(List {
                    items: Vec::new(),
                    end: End::Closed,
                }),
                _ => Body::Atom,
            };
        }
        if place.0 > 0 && self.extent.is_folded(node) {
            Body::Folded
        } else if avm.cons(node).is_some() {
            Body::List(self.list(place, None, depth))
        } else if let Some((start, end)) = difference_list(avm, &self.references, node, false) {
            let start = self.place(place, &avm.lists.list, start);
            Body::List(self.list(start, Some(end), depth))
        } else {
            let rows = avm.arcs(node).iter().map(|(feature, value)| {
                let inner = self.place(place, feature, *value);
                (feature.clone(), self.value(inner, depth + 1))
            });
            Body::Matrix(rows.collect())
        }
    }

    /// Walks along the cells in a loop, since a long list is not nesting.
    fn list(&mut self, mut cell: PlaceId, last: Option<Node>, depth: usize) -> List {
        let avm = self.avm;
        let mut items = Vec::new();
        let end = loop {
            let node = self.places[cell.0].node;
            let plain = items.is_empty() || self.references[node.0] == 1;
            let bare = plain && avm.arcs(node).is_empty();
            match (avm.cons(node), avm.kind(node)) {
                _ if Some(node) == last => break End::Difference,
                (Some((first, rest)), _) if plain => {
                    let item = self.place(cell, &avm.lists.first, first);
                    items.push(self.value(item, depth + 1));
                    cell = self.place(cell, &avm.lists.rest, rest);
                }
                (_, Kind::EmptyList) if bare => break End::Closed,
                (_, Kind::AnyList) if bare => break End::Open,
                _ => break End::Tail(Box::new(self.value(cell, depth + 1))),
            }
        };
        List { items, end }
    }
}
