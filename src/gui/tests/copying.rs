use super::*;

#[test]
fn an_answer_and_its_steps_are_copied_with_their_sources() {
    let mut user = User::opens("tutorial", "these otters swims");
    let answer = user.copies("Copy the answer");
    assert!(answer.contains("`sentence-rule` cannot join") && answer.contains("(lexicon.tdl:"));
    user.clicks("Step through");
    let steps = user.copies("Copy the steps");
    assert!(steps.starts_with("1\tARGS.FIRST\t") && steps.contains("`plural` from "));
}

#[test]
fn a_tree_the_sources_of_a_value_and_a_problem_are_copied() {
    let mut user = User::opens("tutorial", "we swim");
    user.clicks("Copy or export the tree");
    assert_eq!(user.copies("Copy as text"), "[S [NP [we]] [VP [swim]]]");
    user.asks_for("otters_n");
    user.clicks("AGR.NUM");
    assert!(
        user.copies("Copy the sources")
            .starts_with("otters_n (lexicon.tdl:")
    );
    user.saves("lexicon.tdl", |text| format!("owl := nuon.\n{text}"));
    user.waits_for("lexicon.tdl:1:8 there is no type nuon; did you mean noun?");
    assert_eq!(
        user.copies("Copy the problem"),
        "lexicon.tdl:1: there is no type `nuon`\ndid you mean `noun`?\n"
    );
}

#[test]
fn the_latex_of_a_hierarchy_has_no_sign_that_pdflatex_lacks() {
    let mut user = User::opens("tutorial", "");
    user.clicks("Copy or export the hierarchy");
    let latex = user.copies("Copy as LaTeX");
    assert!(latex.contains("\\textminus") && latex.is_ascii());
}
