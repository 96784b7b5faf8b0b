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
            .to_latex(&|_| false)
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
        chain.to_latex(&|_| false),
    ] {
        assert_eq!(text.matches("NEXT").count(), 4999);
    }
}
