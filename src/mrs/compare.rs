//! Whether two MRSs are the same but for the names of their variables and the order of their parts.
//!
//! Variables are coloured by what surrounds them until the colours settle; where several still
//! share a colour, each pairing is tried (McKay 1981).

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

use super::{Constraint, Mrs, VariableId};
use crate::source::fold;

/// Pairings to try before two highly symmetric MRSs are taken to differ.
const MAX_PAIRINGS: usize = 10_000;

impl Mrs {
    /// Whether the two have the same predicates, constants, properties and constraints, linked in
    /// the same way. Character spans do not count.
    pub(crate) fn is_isomorphic(&self, other: &Mrs) -> bool {
        let shapes = [Shape::of(self), Shape::of(other)];
        let mut pending = vec![[shapes[0].colours.clone(), shapes[1].colours.clone()]];
        for _ in 0..MAX_PAIRINGS {
            let Some([mut left, mut right]) = pending.pop() else {
                break;
            };
            if shapes[0].settle(&mut left) != shapes[1].settle(&mut right) {
                continue;
            }
            let Some(chosen) = ambiguous(&left) else {
                return true;
            };
            for partner in (0..right.len()).filter(|&at| right[at] == left[chosen]) {
                pending.push([singled_out(&left, chosen), singled_out(&right, partner)]);
            }
        }
        false
    }

    /// A number that is the same for isomorphic MRSs, and seldom for others.
    pub(crate) fn fingerprint(&self) -> u64 {
        let shape = Shape::of(self);
        colour(shape.settle(&mut shape.colours.clone()))
    }
}

type Colour = u64;

fn colour(of: impl Hash) -> Colour {
    let mut hasher = Xxh3Default::new();
    of.hash(&mut hasher);
    hasher.finish()
}

fn sorted<T: Ord>(members: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut members = Vec::from_iter(members);
    members.sort_unstable();
    members
}

/// A variable that shares its colour with another.
fn ambiguous(colours: &[Colour]) -> Option<usize> {
    let order = sorted(colours.iter().zip(0..));
    let twins = order.windows(2).find(|pair| pair[0].0 == pair[1].0)?;
    Some(twins[0].1)
}

fn singled_out(colours: &[Colour], variable: usize) -> Vec<Colour> {
    let mut colours = colours.to_vec();
    colours[variable] = colour(colours[variable]);
    colours
}

/// An MRS without its names: labelled links between coloured variables.
struct Shape {
    colours: Vec<Colour>,
    links: Vec<(Colour, Vec<usize>)>,
}

impl Shape {
    fn of(mrs: &Mrs) -> Self {
        let mut links = vec![
            (colour("top"), Vec::from_iter(mrs.top)),
            (colour("index"), Vec::from_iter(mrs.index)),
        ];
        for predication in &mrs.rels {
            let (roles, mut variables): (Vec<_>, Vec<_>) =
                sorted(predication.variables()).into_iter().unzip();
            variables.push(predication.label);
            let constants = sorted(predication.constants());
            let label = colour((predication.predicate.normal(), roles, constants));
            links.push((label, variables));
        }
        for (part, constraints) in [("hcons", &mrs.hcons[..]), ("icons", mrs.icons())] {
            let link = |c: &Constraint| (colour((part, &c.relation)), vec![c.left, c.right]);
            links.extend(constraints.iter().map(link));
        }
        Self::from_links(mrs, &links)
    }

    /// Variables that no link mentions are left out.
    fn from_links(mrs: &Mrs, links: &[(Colour, Vec<VariableId>)]) -> Self {
        let mut used = sorted(links.iter().flat_map(|(_, ends)| ends.iter().copied()));
        used.dedup();
        let own_colour = |&id: &VariableId| {
            let properties = mrs[id].properties.iter();
            let properties = sorted(properties.map(|(name, value)| (name, fold(value))));
            colour((&mrs[id].sort, properties))
        };
        let place = |id: &VariableId| used.partition_point(|other| other < id);
        let renumbered = |(label, ends): &(_, Vec<_>)| (*label, ends.iter().map(place).collect());
        Self {
            colours: used.iter().map(own_colour).collect(),
            links: links.iter().map(renumbered).collect(),
        }
    }

    /// Refines `colours` until no class splits, and returns the bag of coloured links.
    fn settle(&self, colours: &mut [Colour]) -> Vec<Colour> {
        let mut classes = 0;
        loop {
            let coloured = |(label, ends): &(Colour, Vec<usize>)| {
                let chain = |so_far, &end: &usize| colour((so_far, colours[end]));
                ends.iter().fold(*label, chain)
            };
            let links: Vec<Colour> = self.links.iter().map(coloured).collect();
            let now = sorted(colours.iter()).chunk_by(PartialEq::eq).count();
            if std::mem::replace(&mut classes, now) >= now {
                return sorted(links);
            }
            for (link, (_, ends)) in links.iter().zip(&self.links) {
                for (position, &end) in ends.iter().enumerate() {
                    colours[end] = colours[end].wrapping_add(colour((link, position)));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn same(left: &str, right: &str) -> bool {
        let read = |rels| format!("[ RELS: < {rels} > ]").parse::<Mrs>().unwrap();
        read(left).is_isomorphic(&read(right))
    }

    #[test]
    fn names_order_spans_and_the_spelling_of_predicates_do_not_count() {
        assert!(same(
            "[ _owl_n<0:3> LBL: h1 ARG0: x2 [ x NUM: sg PER: 3 ] ] [ _hoot_v LBL: h3 ARG1: x2 ]",
            r#"[ "_Hoot_v_rel" ARG1: x9 [ x PER: 3 NUM: sg ] LBL: h1 ] [ _owl_n LBL: h7 ARG0: x9 ]"#
        ));
    }

    #[test]
    fn links_properties_and_constants_count() {
        let differ = |left, right| !same(&format!("[ p {left} ]"), &format!("[ p {right} ]"));
        assert!(differ("LBL: h1 A: x2 B: x2", "LBL: h1 A: x2 B: x3"));
        assert!(differ("LBL: h1 A: x2 [ x N: sg ]", "LBL: h1 A: x2"));
        assert!(differ("LBL: h1 CARG: \"Kim\"", "LBL: h1 CARG: \"kim\""));
    }

    #[test]
    fn rings_that_look_alike_from_every_variable_are_told_apart() {
        let rings = |next: [usize; 6]| -> String {
            let link = |from: usize| format!("[ p LBL: h{from} A: h{} ]", next[from]);
            (0..6).map(link).collect()
        };
        assert!(same(&rings([1, 2, 0, 4, 5, 3]), &rings([2, 3, 4, 5, 0, 1])));
        assert!(!same(
            &rings([1, 2, 0, 4, 5, 3]),
            &rings([1, 2, 3, 4, 5, 0])
        ));
    }
}
