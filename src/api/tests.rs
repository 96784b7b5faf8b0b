use super::*;

fn types(tdl: &str) -> Grammar {
    Grammar::from_files("types.tdl", [("types.tdl", tdl)]).unwrap()
}

#[test]
fn strings_that_are_new_to_the_grammar_keep_their_identity_across_terms() {
    let grammar = Grammar::open("tutorial").unwrap();
    let [seal, walrus, again] = ["seal", "walrus", "seal"]
        .map(|word| grammar.term(&format!(r#"[ STEM < "{word}" > ]"#)).unwrap());
    let mut unifier = Unifier::new(&grammar);
    assert!(unifier.unify(&seal, &again).is_some());
    assert!(unifier.unify(&seal, &walrus).is_none());
    let clash = &unifier.clashes(&seal, &walrus)[0];
    assert_eq!([&clash.left, &clash.right], [r#""seal""#, r#""walrus""#]);
}

#[test]
fn every_constraint_reads_back_from_its_tdl() {
    let grammar = Grammar::open("tutorial").unwrap();
    let mut unifier = Unifier::new(&grammar);
    for constraint in grammar.types().map(|ty| ty.constraint().unwrap()) {
        let read = grammar.term(&constraint.to_string()).unwrap();
        assert!(
            unifier.subsumes(&constraint, &read) && unifier.subsumes(&read, &constraint),
            "{constraint}"
        );
    }
}

#[test]
fn a_cycle_is_a_clash() {
    let grammar = types("t := *top* & [ A *top*, B *top* ].");
    let [left, right] =
        ["[ A #1, B #1 ]", "[ A #1, B.A #1 ]"].map(|tdl| grammar.term(tdl).unwrap());
    let mut unifier = Unifier::new(&grammar);
    assert!(unifier.unify(&left, &right).is_none());
    assert!(unifier.clashes(&left, &right)[0].is_cycle);
}

#[test]
fn deep_brackets_need_no_large_stack_of_the_callers() {
    let nested = |depth| format!("{}t{}", "[ A ".repeat(depth), " ]".repeat(depth));
    let grammar = types(&format!(
        "t := *top* & [ A *top* ]. deep := t & {}.",
        nested(490)
    ));
    assert_eq!(Vec::from_iter(grammar.diagnostics()), []);
    let deep = grammar.term(&nested(490)).unwrap();
    assert_eq!(deep.type_at(&"a.".repeat(491)).unwrap(), "*top*");
    assert!(deep.to_string().starts_with("t &"));
    assert_eq!(
        grammar.term(&nested(510)).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn errors_have_their_kinds() {
    assert_eq!(
        Grammar::open("no/such/grammar").unwrap_err().kind(),
        ErrorKind::Open
    );
    let grammar = Grammar::open("english").unwrap();
    let (parser, generator) = (Parser::new(&grammar), Generator::new(&grammar));
    assert_eq!(
        parser.parse("the wug sleeps").unwrap_err().kind(),
        ErrorKind::UnknownWord
    );
    let mrs = parser
        .parse("the dog sleeps")
        .unwrap()
        .readings()
        .next()
        .unwrap()
        .mrs
        .unwrap();
    let kind = |generator: &Generator, mrs: &str| generator.generate(mrs).unwrap_err().kind();
    assert_eq!(kind(&generator, "[ LTOP:"), ErrorKind::Input);
    assert_eq!(
        kind(&generator, &mrs.replace("_dog_", "_wug_")),
        ErrorKind::NoRealisation
    );
    assert_eq!(
        kind(
            &Generator::with_limits(&grammar, Limits::default().edges(1)),
            &mrs
        ),
        ErrorKind::Limit
    );
}

#[test]
fn threads_share_a_grammar_a_parser_and_a_generator() {
    let grammar = Grammar::open("english").unwrap();
    let (parser, generator) = (Parser::new(&grammar), Generator::new(&grammar));
    let round_trip = |sentence| {
        let mrs = parser
            .parse(sentence)
            .unwrap()
            .readings()
            .next()
            .unwrap()
            .mrs
            .unwrap();
        generator.generate(&mrs).unwrap()
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(|| round_trip("dogs bark"));
        assert_eq!(round_trip("dogs bark"), other.join().unwrap());
    });
}

#[test]
#[should_panic = "different grammars"]
fn structures_of_two_grammars_do_not_mix() {
    let grammars = [types("a := *top*."), types("b := *top*.")];
    let [a, b] = grammars
        .each_ref()
        .map(|grammar| grammar.term("*top*").unwrap());
    Unifier::new(&grammars[0]).unify(&a, &b);
}
