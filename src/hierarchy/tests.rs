use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// A fixed seed, so that every run tries the same cases.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2012),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Builds a hierarchy from `name: parent parent` entries.
fn hierarchy(entries: &[&str], max_types: usize) -> Result<Hierarchy, TooManyTypes> {
    let mut declarations = vec![Declaration {
        name: "*top*",
        parents: vec![],
    }];
    for entry in entries {
        let (name, parents) = entry.split_once(": ").unwrap();
        let position = |parent| declarations.iter().position(|d| d.name == parent).unwrap();
        let parents = parents.split(' ').map(position).collect();
        declarations.push(Declaration { name, parents });
    }
    Hierarchy::new(&declarations, "string", max_types)
}

const DIAMONDS: [&str; 4] = ["a: *top*", "b: *top*", "c: a b", "d: a b"];

#[test]
fn siblings_with_two_common_children_get_a_glb_type() {
    let types = hierarchy(&DIAMONDS, 100).unwrap();
    let id = |name| types.find(name).unwrap();
    let names = |ids: &[TypeId]| ids.iter().map(|&ty| types.name(ty)).collect::<Vec<_>>();
    let glb = types.glb(id("a"), id("b")).unwrap();
    assert_eq!(types.name(glb), "glbtype1");
    assert_eq!(names(types.children(glb)), ["c", "d"]);
    assert_eq!(names(types.parents(glb)), ["a", "b"]);
    assert_eq!(names(types.parents(id("c"))), ["glbtype1"]);
    assert_eq!(types.glb(id("c"), id("d")), None);
}

#[test]
fn glb_types_count_towards_the_limit() {
    assert!(hierarchy(&DIAMONDS, 6).is_ok());
    assert!(hierarchy(&DIAMONDS, 5).is_err());
}

#[test]
fn strings_are_distinct_leaves_below_the_string_type() {
    let types = hierarchy(&["atom: *top*", "string: atom", "other: atom"], 100).unwrap();
    let id = |name| types.find(name).unwrap();
    let [one, two] = [0, 32].map(|n| TypeId(TypeId::FIRST_STRING + n));
    assert_eq!(types.glb(id("atom"), one), Some(one));
    assert_eq!(types.glb(one, id("other")), None);
    assert_eq!(types.glb(one, two), None);
}

fn random_hierarchy() -> impl Strategy<Value = Hierarchy> {
    let parents = prop::collection::vec(any::<prop::sample::Index>(), 1..4);
    prop::collection::vec(parents, 1..90).prop_map(|types| {
        let entry = |(n, parents): (usize, &Vec<prop::sample::Index>)| {
            let name = |parent: &prop::sample::Index| match parent.index(n + 1) {
                0 => "*top*".to_owned(),
                at => format!("t{}", at - 1),
            };
            let parents: BTreeSet<_> = parents.iter().map(name).collect();
            format!("t{n}: {}", Vec::from_iter(parents).join(" "))
        };
        let entries: Vec<_> = types.iter().enumerate().map(entry).collect();
        hierarchy(&Vec::from_iter(entries.iter().map(String::as_str)), 1 << 20).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn glb_is_commutative_associative_and_idempotent(
        types in random_hierarchy(),
        triples in prop::collection::vec(any::<[prop::sample::Index; 3]>(), 300),
    ) {
        for triple in triples {
            let [a, b, c] = triple.map(|at| TypeId(at.index(types.len()) as u32));
            prop_assert_eq!(types.glb(a, a), Some(a));
            prop_assert_eq!(types.glb(a, b), types.glb(b, a));
            prop_assert_eq!(
                types.glb(a, b).and_then(|ab| types.glb(ab, c)),
                types.glb(b, c).and_then(|bc| types.glb(a, bc))
            );
        }
    }

    #[test]
    fn the_glb_has_exactly_the_common_descendants(types in random_hierarchy()) {
        let below: Vec<BTreeSet<_>> = types.types().map(|ty| types.descendants(ty).collect()).collect();
        prop_assert_eq!(BTreeSet::from_iter(&below).len(), types.len());
        for a in types.types().step_by(3) {
            for b in types.types() {
                let found = types.glb(a, b).map(|glb| below[glb.index()].clone());
                prop_assert_eq!(found.unwrap_or_default(), &below[a.index()] & &below[b.index()]);
            }
        }
    }
}
