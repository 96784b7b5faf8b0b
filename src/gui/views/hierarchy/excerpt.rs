//! The part of the hierarchy that is drawn: one type, its ancestors, and some descendants.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::figure::{Figure, LatticeFigure, LatticeNode, Measure};
use crate::gui::export::Drawing;
use crate::hierarchy::{Hierarchy, TypeId};

/// Levels of descendants are shown whole while each has no more types than this.
const WIDEST_LEVEL: usize = 9;
const LEVELS: usize = 3;
const FEW_GLB_ANCESTORS: usize = 6;
/// How many more subtypes one click shows.
pub(super) const PAGE: usize = 24;

/// What the user asked to see, by name, so that it outlives a recompile.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Request {
    pub(super) centre: Arc<str>,
    /// Two types whose GLB is wanted.
    pub(super) pair: Option<[Arc<str>; 2]>,
    /// How many of a type's subtypes to show, where the user has said.
    pub(super) unfolded: BTreeMap<Arc<str>, usize>,
    /// Until the user chooses, GLB types are hidden where they would crowd out the others.
    pub(super) hides_glbs: Option<bool>,
}

pub(super) struct Shown {
    pub(super) name: Arc<str>,
    /// How many immediate subtypes it has been asked to show, and how many are not drawn.
    pub(super) unfolded: usize,
    pub(super) hidden: usize,
}

pub(super) struct Excerpt {
    pub(super) centre: Arc<str>,
    pub(super) hides_glbs: bool,
    /// Supertypes first, as in the figure.
    pub(super) types: Vec<Shown>,
    pub(super) lattice: LatticeFigure,
}

/// The links of the lattice, or with GLB types hidden, the links as the authors wrote them.
struct Links<'a> {
    hierarchy: &'a Hierarchy,
    written: Option<Vec<Vec<TypeId>>>,
}

impl<'a> Links<'a> {
    fn new(hierarchy: &'a Hierarchy, hides_glbs: bool) -> Self {
        let written = hides_glbs.then(|| {
            let mut children = vec![Vec::new(); hierarchy.len()];
            for ty in hierarchy.types().filter(|&ty| !hierarchy.is_glb(ty)) {
                hierarchy
                    .declared_parents(ty)
                    .iter()
                    .for_each(|parent| children[parent.index()].push(ty));
            }
            children
        });
        Self { hierarchy, written }
    }

    fn parents(&self, ty: TypeId) -> &[TypeId] {
        if self.written.is_some() {
            self.hierarchy.declared_parents(ty)
        } else {
            self.hierarchy.parents(ty)
        }
    }

    fn children(&self, ty: TypeId) -> &[TypeId] {
        self.written.as_ref().map_or_else(
            || self.hierarchy.children(ty),
            |children| &children[ty.index()],
        )
    }

    /// Adds `ty`, and its ancestors as far as they are `wanted`.
    fn add_upwards(
        &self,
        ty: TypeId,
        types: &mut BTreeSet<TypeId>,
        wanted: impl Fn(TypeId) -> bool,
    ) {
        let mut stack = vec![ty];
        while let Some(ty) = stack.pop() {
            if types.insert(ty) {
                stack.extend(self.parents(ty).iter().filter(|&&parent| wanted(parent)));
            }
        }
    }

    /// How many subtypes each type shows unasked.
    fn first_levels(&self, centre: TypeId) -> BTreeMap<TypeId, usize> {
        let mut unfolded = BTreeMap::from([(centre, WIDEST_LEVEL)]);
        let mut level = BTreeSet::from_iter(self.children(centre).iter().copied());
        for _ in 1..LEVELS {
            let next: BTreeSet<_> = level
                .iter()
                .flat_map(|&ty| self.children(ty))
                .copied()
                .collect();
            if level.len().max(next.len()) > WIDEST_LEVEL {
                break;
            }
            unfolded.extend(
                std::mem::replace(&mut level, next)
                    .into_iter()
                    .map(|ty| (ty, WIDEST_LEVEL)),
            );
        }
        unfolded
    }
}

impl Excerpt {
    pub(super) fn new(hierarchy: &Hierarchy, request: &Request, measure: &dyn Measure) -> Self {
        let centre = hierarchy.find(&request.centre).unwrap_or(TypeId::TOP);
        let glbs_above = || {
            hierarchy
                .types()
                .filter(|&ty| hierarchy.is_glb(ty) && hierarchy.subsumes(ty, centre))
                .count()
        };
        let hides_glbs = !hierarchy.is_glb(centre)
            && request
                .hides_glbs
                .unwrap_or_else(|| glbs_above() > FEW_GLB_ANCESTORS);
        let links = Links::new(hierarchy, hides_glbs);
        let mut unfolded = if request.pair.is_some() {
            BTreeMap::new()
        } else {
            links.first_levels(centre)
        };
        unfolded.extend(
            request
                .unfolded
                .iter()
                .filter_map(|(name, &count)| Some((hierarchy.find(name)?, count))),
        );
        let types = choose(&links, centre, request, &unfolded);
        // A type has more descendants than any of its subtypes.
        let mut order: Vec<_> = types.iter().copied().collect();
        order.sort_by_cached_key(|&ty| std::cmp::Reverse(hierarchy.descendants(ty).count()));
        let index: BTreeMap<_, _> = order.iter().copied().zip(0..).collect();
        let described = order.iter().map(|&ty| {
            let (name, children) = (hierarchy.name(ty), links.children(ty));
            let hidden = children
                .iter()
                .filter(|child| !types.contains(child))
                .count();
            let unfolded = unfolded
                .get(&ty)
                .map_or(0, |&count| count.min(children.len()));
            let badge = if hidden > 0 {
                Some(format!("+{hidden}"))
            } else {
                (unfolded > 0).then(|| "−".to_owned())
            };
            let parents = links
                .parents(ty)
                .iter()
                .filter_map(|parent| index.get(parent).copied())
                .collect();
            (
                Shown {
                    name: name.into(),
                    unfolded,
                    hidden,
                },
                LatticeNode {
                    name: name.to_owned(),
                    is_glb: hierarchy.is_glb(ty),
                    badge,
                    parents,
                },
            )
        });
        let (types, nodes): (_, Vec<_>) = described.unzip();
        Self {
            centre: request.centre.clone(),
            hides_glbs,
            types,
            lattice: LatticeFigure::new(&nodes, measure),
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.types.iter().position(|shown| *shown.name == *name)
    }
}

fn choose(
    links: &Links,
    centre: TypeId,
    request: &Request,
    unfolded: &BTreeMap<TypeId, usize>,
) -> BTreeSet<TypeId> {
    let hierarchy = links.hierarchy;
    let mut types = BTreeSet::new();
    let pair: Vec<_> = request
        .pair
        .iter()
        .flatten()
        .filter_map(|name| hierarchy.find(name))
        .collect();
    for &ty in pair.iter().chain([&centre]) {
        links.add_upwards(ty, &mut types, |_| true);
    }
    if let [a, b] = pair[..]
        && let Some(glb) = hierarchy.glb(a, b)
    {
        links.add_upwards(glb, &mut types, |ty| {
            hierarchy.subsumes(a, ty) || hierarchy.subsumes(b, ty)
        });
    }
    let mut stack: Vec<_> = types.iter().copied().collect();
    while let Some(ty) = stack.pop() {
        let shown = links
            .children(ty)
            .iter()
            .take(unfolded.get(&ty).copied().unwrap_or(0));
        stack.extend(shown.filter(|&&child| types.insert(child)));
    }
    types
}

impl Drawing for Excerpt {
    fn name(&self) -> String {
        format!("{} hierarchy", self.centre)
    }

    fn figure(&self) -> Figure {
        self.lattice.whole()
    }

    fn text(&self) -> String {
        let link = |link: &crate::figure::Link| {
            format!(
                "{} :< {}.\n",
                self.types[link.child].name, self.types[link.parent].name
            )
        };
        self.lattice.links.iter().map(link).collect()
    }
}
