//! The papers' figures, from the bundled grammar `papers`.

use super::{rows, step_saying, steps};
use crate::grammar::testing::{bundled, term};
use crate::lab::{MethodName, Steps};
use crate::tfs::{Failure, Graph};

/// 4-tuples in a form that ignores their order and the numbering of marks: each arc as
/// `path type`, where a coreferenced value has a star.
fn by_path(tuples: &[String]) -> Vec<String> {
    let tuples: Vec<Vec<&str>> = (tuples.iter().map(|row| row.split(' ').collect())).collect();
    let (mut found, mut waiting) = (Vec::new(), vec![(String::new(), "")]);
    let mut coreferences = Vec::new();
    while let Some((path, mark)) = waiting.pop() {
        let mut arcs: Vec<_> = tuples.iter().filter(|row| row[0] == mark).collect();
        arcs.sort_by_key(|row| row[1]);
        for row in arcs {
            let path = format!("{path}.{}", row[1]);
            let out_mark = match row[3].parse::<i32>().unwrap() {
                0 => "0".into(),
                1.. => "+".into(),
                negative => {
                    coreferences.push(negative);
                    format!(
                        "#{:?}",
                        coreferences.iter().position(|&mark| mark == negative)
                    )
                }
            };
            found.push(format!("{path} {} {out_mark}", row[2]));
            waiting.push((path, row[3]));
        }
    }
    found
}

fn figure(rows: &str) -> Vec<String> {
    rows.split(", ").map(String::from).collect()
}

const SLAYDEN_9: &str = " ROOT phrase 1, 1 CAT np 0, 1 NUM agr -1, 1 ARGS cons 5, 5 FIRST syn 2, \
    5 REST cons 4, 2 CAT det 0, 2 NUM agr -1, 4 FIRST syn 3, 4 REST null 0, 3 CAT n 0, 3 NUM agr -1";

/// The 4-tuples of one structure in the last step.
fn tuples(steps: &Steps, structure: &str) -> Vec<String> {
    let rows = rows(steps, steps.len() - 1, "4-tuples");
    let own = rows.iter().filter_map(|row| row.strip_prefix(structure));
    own.map(String::from).collect()
}

#[test]
fn slaydens_np_rule_is_stored_as_in_his_figure_9() {
    let grammar = bundled("papers");
    let expected = by_path(&figure(SLAYDEN_9));
    assert_eq!(expected.len(), 12);
    let hashed = steps(&grammar, MethodName::Hashed, "np-rule", "*top*");
    assert_eq!(by_path(&tuples(&hashed, "0 ")), expected);

    let types = grammar.types();
    let core = term(&grammar, "np-rule")
        .rows(types)
        .into_iter()
        .map(|row| {
            let ty = types.hierarchy().name(row.ty);
            match row.feature.map(|feature| types.feature_name(feature)) {
                Some(feature) => format!("{} {feature} {ty} {}", row.in_mark, row.out_mark),
                None => format!(" ROOT {ty} {}", row.out_mark),
            }
        });
    assert_eq!(by_path(&core.collect::<Vec<_>>()), expected);
}

#[test]
fn these_as_first_daughter_makes_slaydens_rule_plural() {
    let grammar = bundled("papers");
    let (types, rule) = (grammar.types(), &grammar.rules()[0]);
    let these = term(&grammar, "these");
    let record = |method| {
        Steps::record(
            method,
            types,
            grammar.strings(),
            &rule.tfs,
            &rule.daughters[0],
            &these,
        )
    };
    let plural = SLAYDEN_9.replace("agr", "pl").replace("syn 2", "word 2")
        + ", 2 ORTH cons 6, 6 FIRST \"these\" 0, 6 REST null 0";
    for method in [MethodName::Hashed, MethodName::NWay] {
        assert_eq!(
            by_path(&tuples(&record(method), "2 ")),
            by_path(&figure(&plural))
        );
    }
    let expected = Graph::of(&term(&grammar, "np-rule & these-first"), types);
    for method in MethodName::ALL {
        assert_eq!(
            Graph::of(&record(method).result.unwrap(), types),
            expected,
            "{method}"
        );
    }
}

/// The heap before and after d1 is added to d2. The paper's addresses are 3000 higher.
fn heaps(method: MethodName) -> [Vec<String>; 2] {
    let steps = steps(&bundled("papers"), method, "sp-d1", "sp-d2");
    [0, step_saying(&steps, "is complete")].map(|step| rows(&steps, step, "Heap"))
}

#[test]
fn variable_frames_give_the_heaps_of_steinicke_and_penns_figure_3() {
    let before = "1 STR sp-d1, 2 VAR e1, 3 VAR e1, 4 STR sp-d2, 5 VAR e2, 6 VAR e2";
    let after = "1 PTR 7, 2 PTR 8, 3 VAR e1, 4 PTR 7, 5 PTR 8, 6 VAR e2, \
        7 STR sp-d3, 8 VAR e3, 9 PTR 3, 10 PTR 6";
    assert_eq!(
        heaps(MethodName::VariableFrames),
        [before, after].map(figure)
    );
}

#[test]
fn fixed_frames_give_the_heaps_of_steinicke_and_penns_figure_4() {
    let before =
        "1 STR sp-d1, 2 VAR e1, 3 VAR e1, 4 EMPTY, 5 STR sp-d2, 6 VAR e2, 7 EMPTY, 8 VAR e2";
    let after = "1 PTR 5, 2 PTR 6, 3 PTR 7, 4 EMPTY, 5 STR sp-d3, 6 VAR e3, 7 VAR e1, 8 VAR e2";
    assert_eq!(heaps(MethodName::FixedFrames), [before, after].map(figure));
}

#[test]
fn the_machine_compiles_and_runs_wintner_and_francezs_figures() {
    let steps = steps(&bundled("papers"), MethodName::Machine, "program", "query");
    let compiled = step_saying(&steps, "is compiled");
    let figure_6 = [
        "1 put_node b/2, X1",
        "2 put_arc X1, 1, X2",
        "3 put_arc X1, 2, X3",
        "4 put_node b/2, X2",
        "5 put_arc X2, 1, X4",
        "6 put_arc X2, 2, X4",
        "7 put_node d/0, X4",
        "8 put_node d/0, X3",
    ];
    assert_eq!(rows(&steps, compiled, "Query"), figure_6);
    let figure_8 = [
        "1 get_structure a/2, X1",
        "2 unify_variable X2",
        "3 unify_value X2",
        "4 get_structure d1/0, X2",
    ];
    assert_eq!(rows(&steps, compiled, "Program"), figure_8);

    let call = step_saying(&steps, "unify_type[a,b]");
    let figure_3 = "1 STR b, 2 REF 4, 3 REF 8, 4 STR b, 5 REF 7, 6 REF 7, 7 STR d, 8 STR d";
    assert_eq!(rows(&steps, call - 1, "Heap"), figure(figure_3));
    let figure_7 = "build_str c, build_self_ref_and_copy, build_ref 1, build_ref_and_unify 2, \
        build_var *top*, bind";
    assert_eq!(rows(&steps, call, "unify_type"), figure(figure_7));
    assert_eq!(rows(&steps, call, "Heap").len(), 8 + 5);
    assert_eq!(rows(&steps, call, "Stack"), ["unify 12", "copy 10"]);
}

#[test]
fn tomabechis_dg1_and_dg2_give_the_cyclic_dg3() {
    use MethodName::{Array, FixedArity, Hashed, NWay};
    let grammar = bundled("papers");
    let dg3 = "has-both & [ A #1 & has-a & [ A #2 & has-a & [ A #1 ] ], B #2 ]";
    for method in MethodName::ALL {
        let steps = steps(&grammar, method, "dg1", "dg2");
        assert_eq!(steps.result, Err(Failure::Cycle), "{method}");
        let builds_cycles = ![Array, FixedArity, Hashed, NWay].contains(&method);
        assert_eq!(
            steps.sentence(steps.len() - 1).ends_with(dg3),
            builds_cycles,
            "{method}"
        );
    }
}
