//! The bundled grammar `english`.

use super::*;
use crate::grammar::testing::{bundled, from_disk};
use crate::parse::Parser;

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
    let suite = include_str!("../../../grammars/english/suite.txt");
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
