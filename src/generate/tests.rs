use super::*;
use crate::grammar::testing::{LISTS, bundled, from_disk, from_files};
use crate::mrs::Fit;
use crate::parse::{Parser, Signs};

const TYPES: &str = r#"
semarg := *top* & [ INSTLOC string ]. handle := semarg. individual := semarg.
number := *top*. sg := number. pl := number. ref-ind := individual & [ NUM number ].
relation := *top* & [ PRED string, LBL handle, ARG0 semarg ]. named := relation & [ CARG string ].
hook := *top* & [ INDEX semarg ]. mrs := *top* & [ HOOK hook, RELS diff-list ].
cat := *top*. stem := cat. n := cat. np := cat. v := cat. s := cat. mark := cat.
sign := *top* & [ STEM list, CAT cat, CONT mrs, ARGS list ].
word := sign & [ CONT [ HOOK.INDEX #x, RELS <! [ ARG0 #x ] !> ] ].
empty := sign & [ CAT mark, CONT.RELS <! !> ].
unary := sign & [ CONT #cont, ARGS < [ CONT #cont ] > ].
binary := sign & [ CONT [ HOOK #hook, RELS [ LIST #a, LAST #c ] ],
    ARGS < [ CONT [ HOOK #hook, RELS [ LIST #a, LAST #b ] ] ], [ CONT.RELS [ LIST #b, LAST #c ] ] > ].
clause := binary & [ CAT s, ARGS < [ CAT np, CONT.HOOK #hook ], [ CAT v, CONT.HOOK #hook ] > ].
flags := *top* & [ TRIGGER string ]. trigger := *top* & [ CONTEXT mrs, FLAGS flags ].
mapping := *top* & [ +INPUT list, +OUTPUT list, +POSITION string ]."#;

const INSTANCES: &str = r#"
:begin :instance.
root := sign & [ CAT s ].
:end :instance.
:begin :instance :status rule.
subject := clause.
marked := binary & [ CAT np, ARGS < [ CAT n ], [ CAT mark ] > ].
:end :instance.
:begin :instance :status lex-rule.
singular := unary & [ CAT n, CONT.HOOK.INDEX.NUM sg, ARGS < [ CAT stem ] > ].
plural := %suffix (* s) unary & [ CAT n, CONT.HOOK.INDEX.NUM pl, ARGS < [ CAT stem ] > ].
:end :instance.
:begin :instance :status generic-lex-entry.
name := word & [ STEM < "_name_" >, CAT n, CONT.RELS <! named & [ PRED "named_rel", ARG0 ref-ind ] !> ].
noun := word & [ STEM < "_noun_" >, CAT stem ].
:end :instance.
:begin :instance :status lex-entry.
owl := word & [ STEM < "barn", "owl" >, CAT stem, CONT.RELS <! [ PRED "_owl_n_rel" ] !> ].
sheep := word & [ STEM < "sheep" >, CAT n, CONT.RELS <! [ PRED "_sheep_n_rel" ] !> ].
sleep := word & [ STEM < "sleep" >, CAT v, CONT.RELS <! [ PRED "_sleep_v_rel" ] !> ].
ga := empty & [ STEM < "ga" > ].
:end :instance."#;

/// A language in which a subject takes the empty word `ga`, with `more` instances and `settings`.
fn grammar(more: &str, settings: &str) -> Grammar {
    with_file(more, settings, "")
}

/// The settings may name `file` as `extra.txt`.
fn with_file(more: &str, settings: &str, file: &str) -> Grammar {
    let top = format!(":begin :type.\n{LISTS}{TYPES}\n:end :type.\n{INSTANCES}\n{more}");
    let config = format!(
        "grammar-top := \"top.tdl\". orth-path := STEM. parsing-roots := root. semantics-path := CONT.
         lex-rels-path := CONT RELS. deleted-daughters := ARGS. {settings}"
    );
    let grammar = from_files(&[
        ("config.tdl", &config),
        ("top.tdl", &top),
        ("extra.txt", file),
    ]);
    assert_eq!(grammar.diagnostics()[..grammar.error_count()], []);
    grammar
}

fn block(status: &str, instances: &str) -> String {
    format!(":begin :instance :status {status}.\n{instances}\n:end :instance.\n")
}

fn triggering(word: &str, predicate: &str) -> Grammar {
    let rule = format!(
        r#"t := trigger & [ CONTEXT.RELS <! [ PRED "{predicate}" ] !>, FLAGS.TRIGGER "{word}" ]."#
    );
    with_file("", "generation-trigger-rules := \"extra.txt\".", &rule)
}

/// The sentences, with their remarks, in which `subject` sleeps; or else the error.
fn sleeps_with(grammar: &Grammar, subject: &str, options: GenerateOptions) -> Vec<String> {
    let mrs =
        format!("[ INDEX: x1 RELS: < [ {subject} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]");
    let generation =
        Generator::new(grammar, options).generate(&mrs.parse().unwrap(), &Cancel::default());
    let sentences = generation
        .results
        .iter()
        .map(|result| match result.remark() {
            Some(remark) => format!("{} ({remark})", result.surface),
            None => result.surface.clone(),
        });
    sentences
        .chain(generation.error.map(|error| error.to_string()))
        .collect()
}

fn sleeps(grammar: &Grammar, subject: &str) -> Vec<String> {
    sleeps_with(grammar, subject, GenerateOptions::default())
}

const OWLS: &str = "_owl_n ARG0: x1 [ x NUM: pl ]";

#[test]
fn properties_choose_the_inflection_and_an_unnamed_empty_word_is_tried() {
    let grammar = grammar("", "");
    assert_eq!(sleeps(&grammar, OWLS), ["barn owls ga sleep"]);
    assert_eq!(
        sleeps(&grammar, "\"_owl_n_rel\" ARG0: x1"),
        ["barn owl ga sleep", "barn owls ga sleep"]
    );
}

#[test]
fn a_sentence_that_says_less_comes_only_when_there_is_no_other() {
    let (plain, sheep) = (grammar("", ""), "_sheep_n ARG0: x1 [ x NUM: pl ]");
    assert_eq!(
        sleeps(&plain, sheep),
        ["sheep ga sleep (says less than the input)"]
    );
    let flock = r#"flock := word & [ STEM < "flock" >, CAT stem, CONT.RELS <! [ PRED "_sheep_n_rel" ] !> ]."#;
    assert_eq!(
        sleeps(&grammar(&block("lex-entry", flock), ""), sheep),
        ["flocks ga sleep"]
    );
}

#[test]
fn triggers_decide_in_which_pass_an_empty_word_is_tried() {
    let missing = ["the sentence needs the empty word `ga`, which no trigger selects"];
    assert_eq!(
        sleeps(&triggering("ga", "~_v_"), OWLS),
        ["barn owls ga sleep"]
    );
    assert_eq!(sleeps(&triggering("ga", "_sheep_n_rel"), OWLS), missing);
    assert_eq!(
        sleeps(&triggering("ga", "non_existing_rel"), OWLS),
        ["barn owls ga sleep (no trigger can select `ga`)"]
    );
    let strict = GenerateOptions {
        triggers_only: true,
        ..GenerateOptions::default()
    };
    assert_eq!(sleeps_with(&grammar("", ""), OWLS, strict), missing);
}

#[test]
fn generic_entries_spell_unknown_names_and_predicates() {
    let grammar = grammar(
        "",
        "generic-les-for-semantic-index := name. generic-les-by-part-of-speech := \"noun n\".",
    );
    assert_eq!(
        sleeps(&grammar, "named CARG: \"McKay\" ARG0: x1"),
        ["McKay ga sleep"]
    );
    assert_eq!(
        sleeps(&grammar, "_wug_n_1 ARG0: x1 [ x NUM: pl ]"),
        ["wugs ga sleep"]
    );
    assert_eq!(
        sleeps(&grammar, "_wugs/NNS_u_unknown ARG0: x1 [ x NUM: pl ]"),
        ["wugs ga sleep"]
    );
}

#[test]
fn post_generation_rules_rewrite_the_words() {
    let rule = r#"clitic := mapping & [ +INPUT < [ STEM < ^(.)(.*)$ > ], [ STEM < "ga" > ] >,
        +OUTPUT < [ STEM < "${uc(I1:STEM.FIRST:1)}${I1:STEM.FIRST:2}-ga" > ] >, +POSITION "I1<I2" ]."#;
    let grammar = grammar(&block("post-generation-mapping-rule", rule), "");
    assert_eq!(sleeps(&grammar, OWLS), ["barn Owls-ga sleep"]);
}

#[test]
fn a_failure_names_its_cause() {
    let plain = grammar("", "");
    assert_eq!(
        sleeps(&plain, "_yak_n ARG0: x1"),
        ["no entry or rule supplies `_yak_n`"]
    );
    assert_eq!(
        sleeps(&plain, "_owl_n ARG0: x1 ARG9: x7"),
        ["`owl` has `_owl_n`, but not with these roles and properties"]
    );
    assert_eq!(
        sleeps(&plain, "_owl_n ARG0: x7"),
        ["no edge covers `_sleep_v` together with `_owl_n`"]
    );
    assert_eq!(
        sleeps(
            &with_file("", "generation-ignore-lexemes := \"extra.txt\".", "owl"),
            OWLS
        ),
        ["`owl` would supply `_owl_n`, but the settings keep it out of generation"]
    );
}

#[test]
fn an_empty_word_that_could_be_repeated_is_added_once() {
    let again = "again := binary & [ CAT s, ARGS < [ CAT s ], [ CAT mark ] > ].";
    let grammar = grammar(&block("rule", again), "");
    for packing in [true, false] {
        let options = GenerateOptions {
            packing,
            ..GenerateOptions::default()
        };
        assert_eq!(
            sleeps_with(&grammar, OWLS, options),
            ["barn owls ga sleep", "barn owls ga sleep ga"]
        );
    }
}

#[test]
fn the_limits_hold() {
    let endless = grammar(
        &block("rule", "spin := unary & [ CAT v, ARGS < [ CAT v ] > ]."),
        "",
    );
    assert!(
        sleeps(&endless, OWLS)
            .last()
            .unwrap()
            .contains("the rule `spin` feeds itself")
    );
    let mut options = GenerateOptions::default();
    options.limits.edges = 3;
    assert!(sleeps_with(&grammar("", ""), OWLS, options)[0].starts_with("the limit of 3 edges"));
    let one = GenerateOptions {
        results: Some(1),
        ..GenerateOptions::default()
    };
    assert_eq!(
        sleeps_with(&grammar("", ""), "_owl_n ARG0: x1", one),
        ["barn owl ga sleep"]
    );
}

fn meanings(parser: &Parser, sentence: &str) -> Vec<Mrs> {
    let parse = parser.parse(sentence, &Cancel::default());
    let mut signs = Signs::new(parser.grammar(), &parse.chart);
    parse
        .all_readings()
        .filter_map(|reading| signs.mrs(&reading.tree))
        .collect()
}

#[test]
fn all_that_english_generates_parses_to_what_the_input_subsumes() {
    let english = bundled("english");
    let parser = Parser::new(&english, ParseOptions::default());
    let generator = Generator::new(&english, GenerateOptions::default());
    let suite = include_str!("../../grammars/english/suite.txt");
    for sentence in suite
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
    {
        for input in meanings(&parser, sentence) {
            let generation = generator.generate(&input, &Cancel::default());
            assert_eq!(generation.error, None, "{sentence}");
            for result in generation.results {
                let is_subsumed = |own: &Mrs| input.admits(own, Fit::Subsumed, english.hierarchy());
                assert!(
                    meanings(&parser, &result.surface).iter().any(is_subsumed),
                    "{}",
                    result.surface
                );
            }
        }
    }
}

#[test]
fn packing_and_the_quick_check_change_no_sentence() {
    let english = bundled("english");
    let parser = Parser::new(&english, ParseOptions::default());
    let input = &meanings(&parser, "Kim thinks that the old dog has chased the cats")[0];
    let [fast, plain] = [true, false].map(|on| {
        let options = GenerateOptions {
            packing: on,
            quick_check: on,
            ..GenerateOptions::default()
        };
        let generation = Generator::new(&english, options).generate(input, &Cancel::default());
        Vec::from_iter(generation.results.into_iter().map(|result| result.surface))
    });
    assert!(
        fast.contains(&"Kim thinks the cats have been chased by the old dog".to_owned()),
        "{fast:?}"
    );
    assert_eq!(fast, plain);
}

#[test]
fn a_sentence_comes_with_its_tree() {
    let grammar = grammar("", "");
    let input = format!("[ RELS: < [ {OWLS} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]")
        .parse()
        .unwrap();
    let generation =
        Generator::new(&grammar, GenerateOptions::default()).generate(&input, &Cancel::default());
    assert_eq!(
        generation.results[0]
            .udf(&generation.chart, &grammar)
            .replace(" 0.000000", ""),
        r#"(root (6 subject 0 4 (4 marked 0 3 (2 plural 0 2 (1 owl 0 2 ("barn owls"))) (3 ga 2 3 ("ga"))) (5 sleep 3 4 ("sleep"))))"#
    );
    let (chart, reading) = generation.results[0].as_parsed(&generation.chart);
    let meaning = Signs::new(&grammar, &chart).mrs(&reading.tree).unwrap();
    assert!(input.admits(&meaning, Fit::Subsumed, grammar.hierarchy()));
}

#[test]
fn many_untriggered_words_are_rationed() {
    let again = block(
        "rule",
        "again := binary & [ CAT s, ARGS < [ CAT s ], [ CAT mark ] > ].",
    );
    let particles: String = (0..12)
        .map(|number| format!("p{number} := empty & [ STEM < \"p{number}\" > ].\n"))
        .collect();
    let sentences = sleeps(
        &grammar(&(again + &block("lex-entry", &particles)), ""),
        OWLS,
    );
    assert_eq!(
        (sentences.len(), &*sentences[0]),
        (13, "barn owls ga sleep")
    );
}

#[test]
fn guessing_at_empty_words_is_bounded_and_ends_with_the_cause() {
    let pair = "pair := binary & [ CAT mark, ARGS < [ CAT mark ], [ CAT mark ] > ].";
    let particles = (0..200).map(|number| format!("p{number} := empty & [ STEM < \"p\" > ]."));
    let more = block("rule", pair) + &block("lex-entry", &Vec::from_iter(particles).join("\n"));
    let input = format!("[ INDEX: x9 RELS: < [ {OWLS} LBL: h2 ] [ _sleep_v LBL: h3 ARG0: x1 ] > ]");
    let generation = Generator::new(&grammar(&more, ""), GenerateOptions::default())
        .generate(&input.parse().unwrap(), &Cancel::default());
    assert_eq!(generation.error, Some(GenerateError::NoRoot));
    assert_eq!(
        generation.chart.edges.len() / 100,
        run::EDGES_TO_GUESS / 100
    );
}

#[test]
fn scopal_arguments_need_no_constant_shared_by_qeq() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars/english");
    let mut files = crate::source::MemoryFiles::default();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let text = std::fs::read_to_string(entry.path()).unwrap();
        let unshared = text.replace("ARG handle & [ INSTLOC #name ]", "ARG handle");
        assert_eq!(unshared != text, entry.file_name() == "semantics.tdl");
        files.insert(entry.file_name(), unshared);
    }
    let english = from_disk(&files, "config.tdl".as_ref());
    let parser = Parser::new(&english, ParseOptions::default());
    let sentence = "Kim thinks the dog barks";
    let generation = Generator::new(&english, GenerateOptions::default())
        .generate(&meanings(&parser, sentence)[0], &Cancel::default());
    assert!(generation.results.iter().any(|one| one.surface == sentence));
}

#[test]
fn a_faulty_trigger_is_reported() {
    let grammar = triggering("gaa", "~(_v_");
    let said = |text: &str| {
        grammar
            .diagnostics()
            .iter()
            .any(|found| found.message.starts_with(text))
    };
    assert!(said("in `t`, `~(_v_` is not a valid pattern"));
    assert!(said(
        "this trigger names the entry `gaa`, which is not defined"
    ));
}

#[test]
fn the_input_may_leave_out_a_qeq() {
    let english = bundled("english");
    let mut input = meanings(
        &Parser::new(&english, ParseOptions::default()),
        "the dog barks",
    )
    .remove(0);
    input.hcons.truncate(1);
    let generation =
        Generator::new(&english, GenerateOptions::default()).generate(&input, &Cancel::default());
    assert_eq!(generation.results[0].surface, "the dog barks");
}
