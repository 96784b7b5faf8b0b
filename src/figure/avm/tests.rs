use super::*;

/// An AVM from one entry for each node: `type FEATURE:node FEATURE:node`.
pub(crate) fn avm<S: AsRef<str>>(entries: &[S]) -> Avm {
    let node = |entry: &S| {
        let mut words = entry.as_ref().split(' ');
        let name = words.next().unwrap();
        let kind = match name {
            "list" => Kind::AnyList,
            "null" => Kind::EmptyList,
            "cons" => Kind::Cons,
            "diff-list" => Kind::DifferenceList,
            _ if name.starts_with('"') => Kind::Literal,
            _ => Kind::Plain,
        };
        let arcs = words
            .map(|arc| arc.split_once(':').unwrap())
            .map(|(feature, value)| (feature.into(), Node(value.parse().unwrap())));
        NodeData {
            name: name.into(),
            kind,
            is_implied: name == "default",
            arcs: arcs.collect(),
        }
    };
    let [first, rest, list, last] = ["FIRST", "REST", "LIST", "LAST"].map(Arc::from);
    Avm {
        nodes: entries.iter().map(node).collect(),
        lists: ListNotation {
            first,
            rest,
            list,
            last,
            kinds: Vec::new(),
        },
    }
}

pub(super) fn sign() -> Avm {
    avm(&[
        "sign STEM:1 HEAD:4 AGR:5 RELS:6",
        "cons FIRST:2 REST:3",
        "\"R&D\"",
        "null",
        "noun AGR:5",
        "3_sg",
        "diff-list LIST:7 LAST:9",
        "cons FIRST:8 REST:9",
        "rel",
        "list",
    ])
}

#[test]
fn text_aligns_values_and_writes_tags_and_lists() {
    let expected = "\
[ sign
  STEM < \"R&D\" >
  HEAD [ noun
         AGR #1 3_sg ]
  AGR  #1
  RELS <! rel !> ]
";
    assert_eq!(sign().to_text(), expected);
}

#[test]
fn tdl_is_one_term() {
    let expected = "\
sign &
  [ STEM < \"R&D\" >,
    HEAD noun &
      [ AGR #1 & 3_sg ],
    AGR #1,
    RELS <! rel !> ]";
    assert_eq!(sign().to_tdl(), expected);
}

#[test]
fn tdl_hides_neither_a_subtype_of_cons_nor_a_shared_tail() {
    let shared = avm(&["t A:1 B:3", "cons FIRST:2 REST:3", "a", "list"]);
    assert_eq!(shared.to_tdl(), "t &\n  [ A < a . #1 & list >,\n    B #1 ]");
    let special = avm(&["1-list FIRST:1 REST:2", "a", "null"]);
    assert_eq!(special.to_tdl(), "1-list &\n  [ FIRST a,\n    REST < > ]");
}

#[test]
fn names_stay_text_in_svg_and_latex() {
    assert!(sign().to_svg().contains(">\"R&amp;D\"</text>"));
    assert!(
        sign()
            .to_latex(&Extent::default())
            .contains(r"\avmtag{1}\avmtype{3\_sg}")
    );
}

#[test]
fn a_very_deep_structure_is_written_in_every_form() {
    let mut entries: Vec<_> = (1..5000).map(|next| format!("link NEXT:{next}")).collect();
    entries.push("end".to_owned());
    let chain = avm(&entries);
    for text in [
        chain.to_text(),
        chain.to_tdl(),
        chain.to_svg(),
        chain.to_latex(&Extent::default()),
    ] {
        assert_eq!(text.matches("NEXT").count(), 4999);
    }
}

fn path(text: &str) -> Path {
    text.split('.').map(Arc::from).collect()
}

#[test]
fn what_a_type_implies_starts_folded_until_it_is_revealed() {
    let avm = avm(&["sign A:1 B:3", "default C:2", "c", "b D:2"]);
    let (routes, mut folds) = (Routes::new(&avm), Folds::default());
    let folded = |folds: &Folds| {
        [1, 3].map(|node| {
            folds
                .extent(&avm, &routes, 500.0, &Estimate)
                .is_folded(Node(node))
        })
    };
    assert_eq!(folded(&folds), [true, false]);
    folds.reveal(&avm, &routes, &path("A.C"));
    assert_eq!(folded(&folds), [false, false]);
}

#[test]
fn a_search_finds_paths_and_values() {
    let (sign, routes) = (sign(), Routes::new(&sign()));
    assert_eq!(routes.search(&sign, "head.a"), [path("HEAD.AGR")]);
    assert_eq!(
        routes.search(&sign, "3_SG"),
        [path("AGR"), path("HEAD.AGR")]
    );
}

#[test]
fn a_comparison_finds_other_types_and_other_sharing() {
    let shared = avm(&["t A:1 B:1 C:2", "x", "y"]);
    let apart = avm(&["t A:1 B:2 C:3", "x", "x", "z"]);
    assert_eq!(shared.differences(&apart), [Node(1), Node(2)]);
}

#[test]
fn an_overview_and_a_close_up_fit_their_width() {
    let mut entries: Vec<_> = (1..12).map(|next| format!("link NEXT:{next}")).collect();
    entries.push("end".to_owned());
    let (chain, end) = (avm(&entries), path(&["NEXT"; 11].join(".")));
    for (start, shows_end) in [
        (Start::Overview, false),
        (Start::CloseUp(end.clone()), true),
    ] {
        let extent = Folds::new(start).extent(&chain, &Routes::new(&chain), 250.0, &Estimate);
        let set = chain.figure(&extent, &Estimate);
        assert!((150.0..=250.0).contains(&set.figure.width));
        assert_eq!(set.shows(&chain, &end), shows_end);
    }
}
