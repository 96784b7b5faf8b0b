//! What sets the methods apart, and what must not trouble any of them.

use super::{rows, step_saying, steps};
use crate::grammar::testing::{LISTS, bundled, from_types, term};
use crate::lab::engine::Engine;
use crate::lab::method::Task;
use crate::lab::{FrameLoop, MethodName, Steps};
use crate::tfs::Graph;

#[test]
fn the_methods_copy_as_much_as_their_papers_say() {
    use MethodName::*;
    let grammar = bundled("papers");
    let counts = |method, right| steps(&grammar, method, "these", right).counts;
    // `these` has six nodes and the other three. Their second features clash.
    for (method, copied, over, early) in [
        (Destructive, 9, 3, 9),
        (Unify3, 6, 0, 6),
        (Wroblewski, 6, 0, 2),
        (Karttunen, 6, 0, 0),
        (Tomabechi, 6, 0, 0),
        (Hashed, 6, 0, 0),
    ] {
        let (success, failure) = (counts(method, "[ NUM pl ]"), counts(method, "[ NUM sg ]"));
        let found = (
            success.nodes_copied,
            success.over_copied,
            failure.early_copied,
        );
        assert_eq!(found, (copied, over, early), "{method}");
    }
}

#[test]
fn sharing_copies_the_grammars_nodes_but_not_an_edges() {
    let grammar = bundled("papers");
    for method in [MethodName::TomabechiSharing, MethodName::FixedArity] {
        let copied = |rule, edge| steps(&grammar, method, rule, edge).counts.nodes_copied;
        assert_eq!(
            (copied("syn", "these"), copied("these", "*top*")),
            (0, 6),
            "{method}"
        );
    }
}

#[test]
fn tomabechi_keeps_new_arcs_in_marks_that_a_generation_voids() {
    let steps = steps(&bundled("papers"), MethodName::Tomabechi, "these", "syn");
    let step = step_saying(&steps, "comp-arc list");
    assert_eq!(
        rows(&steps, step, "Nodes")[6],
        "6 syn CAT 7, NUM 8  word ORTH 3"
    );
    assert_eq!(steps.changes(step)[0].rows.len(), 1);
    assert_eq!(
        rows(&steps, steps.len() - 1, "Nodes")[6],
        "6 syn CAT 7, NUM 8"
    );
}

#[test]
fn a_path_may_lead_where_the_first_structure_says_nothing_yet() {
    let grammar = bundled("papers");
    let (types, [syn, these]) = (
        grammar.types(),
        ["syn", "these"].map(|text| term(&grammar, text)),
    );
    let path = types.path(&["ARGS", "FIRST"]).unwrap();
    let expected = Graph::of(&term(&grammar, "these-first"), types);
    for method in MethodName::ALL {
        let steps = Steps::record(method, types, grammar.strings(), &syn, &path, &these);
        assert_eq!(
            Graph::of(&steps.result.unwrap(), types),
            expected,
            "{method}"
        );
    }
}

#[test]
fn every_row_of_every_step_fills_its_columns() {
    let grammar = bundled("papers");
    for method in MethodName::ALL {
        for (left, right) in [
            ("np-rule", "these-first"),
            ("program", "query"),
            ("this", "these"),
        ] {
            let steps = steps(&grammar, method, left, right);
            for table in (0..steps.len()).flat_map(|step| steps.tables(step)) {
                let mut widths = table.rows.iter().map(|row| row.cells.len());
                assert!(widths.all(|width| width == table.columns.len()), "{method}");
            }
        }
    }
}

#[test]
fn a_list_of_three_thousand_elements_overflows_no_stack() {
    let grammar = from_types(&format!(
        "{LISTS} x := *top*. left := cons. right := cons. both := left & right & [ FIRST x ]."
    ));
    let types = grammar.types();
    let list = |ty| term(&grammar, &format!("< {} >", vec![ty; 3000].join(", ")));
    let [left, right, both] = ["left", "right", "both"].map(list);
    for method in MethodName::ALL {
        let mut engine = Engine::new(method, types);
        let task = Task {
            outer: engine.load(&left).unwrap(),
            path: &[],
            inner: engine.load(&right).unwrap(),
            deleted: &[],
        };
        let result = engine.unify(&task).unwrap();
        let found = Graph::of(&engine.method.read(result).to_tfs(), types);
        assert!(found == Graph::of(&both, types), "{method}");
    }
}

#[test]
fn the_frame_loop_runs_only_on_structures_that_unify() {
    let grammar = bundled("papers");
    let run = |a, b| FrameLoop::run(grammar.types(), &term(&grammar, a), &term(&grammar, b), 3);
    let runs = run("create-1", "create-2").unwrap();
    assert_eq!(runs.map(|run| run.choice_point), [false, true]);
    assert!(run("this", "these").is_none());
}
