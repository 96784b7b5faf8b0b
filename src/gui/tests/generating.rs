use super::*;

#[test]
fn a_reading_gives_sentences_with_their_trees_and_structures() {
    let mut user = User::opens("english", "The dog chases the cat.");
    user.clicks("MRS tab");
    user.clicks("Generate");
    user.clicks("the dog chases the cat as parsed");
    user.reads("generated subject-head 0–5");
    user.clicks("NP over the cat");
    user.reads("generated determiner-head 3–5");
    user.clicks("Generator's chart");
    user.reads("everything in this tree");
    user.saves("not-generated.set", |text| text + "cat\n");
    user.waits_for("keep it out of generation");
    assert!(!user.sees("as parsed") && !user.sees("generated determiner-head"));
}

#[test]
fn a_pasted_mrs_that_gives_nothing_says_why() {
    let mut user = User::opens("english", "the dog sleeps");
    user.clicks("Generate tab");
    user.clicks("From an MRS");
    user.clicks("Take the reading's MRS");
    user.reads("the dog sleeps");
    user.fills("An MRS, in SimpleMRS", "[ RELS: <");
    user.reads("This is not SimpleMRS");
    user.enters("[ TOP: h0 INDEX: e2 RELS: < [ _snow_v LBL: h1 ARG0: e2 ] > ]");
    user.reads("No entry or rule supplies _snow_v");
}
