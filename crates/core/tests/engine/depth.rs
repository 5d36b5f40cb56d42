//! Nothing recurses on the depth of an input, or on the number of rules.

use std::fmt::Write;

use pretty_assertions::assert_eq;
use tailfold_core::TreeKind;

use crate::{ARITHMETIC, load};

fn on_a_small_stack(job: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn a_chain_of_a_million_terms_parses_prints_and_drops() {
    on_a_small_stack(|| {
        let input = vec!["a"; 1_000_000].join("-");
        let tree = load(ARITHMETIC).parse(&input).unwrap();
        assert!(tree.to_string() == "(- ".repeat(999_999) + "a" + &" a)".repeat(999_999));
    });
}

#[test]
fn a_nesting_of_200_000_parses_prints_compares_and_drops() {
    on_a_small_stack(|| {
        let input = "a*(".repeat(200_000) + "a" + &")".repeat(200_000);
        let tree = load(ARITHMETIC).parse(&input).unwrap();
        assert!(tree.to_string() == "(* a ".repeat(200_000) + "a" + &")".repeat(200_000));
        assert!(tree.clone() == tree);
        assert_eq!(
            tree.root().fold(|_, depths: Vec<usize>| 1 + depths.into_iter().max().unwrap_or(0)),
            200_001
        );
    });
}

#[test]
fn deep_nesting_that_is_never_closed_is_one_error() {
    on_a_small_stack(|| {
        let input = "(".repeat(20_000) + "a";
        let parsed = load(ARITHMETIC).parser(TreeKind::Ast).parse(&input);
        assert_eq!(
            (parsed.errors().len(), parsed.tree().unwrap().to_string()),
            (1, "a".to_owned())
        );
    });
}

#[test]
fn a_chain_of_5_000_rules_loads() {
    on_a_small_stack(|| {
        let mut grammar = String::new();
        (0..5_000).for_each(|rule| writeln!(grammar, "r{rule} = r{} '!'?", rule + 1).unwrap());
        assert_eq!(load(&(grammar + "r5000 = id")).parse("a").unwrap().to_string(), "a");
    });
}

/// Each of these takes look-ahead or the general parser quadratic time at best.
#[test]
fn long_ambiguous_chains_and_far_failures_take_linear_work() {
    const NAMES: &str = "ID : [a-z]+ ; WS : ' ' -> skip ;";
    for (rules, head, link, tail) in [
        ("s : (f | d)* EOF ; f : ID+ d* '{' '}' ; d : ID+ ';' ;", "", "a b;", ""),
        (
            "s : e EOF ; e : c ('+' c)* ; c : '(' ID ')' c | '+' c | '(' e ')' | ID ;",
            "",
            "(a)+",
            "a",
        ),
        ("s : q o* EOF ; q : q o | ID ; o : '|' q | q ;", "a", "|a", ""),
        // In these, an alternative fails only after a chain that nests in many ways.
        (
            "s : c EOF ; c : c '&' c | p ; p : e '<' e '&' e | e '?' | e ;
             e : e '.' e | e '=' e | e '&' e | e '~' e ('!' e)? | ID ;",
            "a",
            ".b~c&a",
            "",
        ),
        // Here a wrong branch at each link returns through all the links before it.
        ("s : (e | ID '!' e '>' e) EOF ; e : e '+' e | ID | ID '>' e ;", "", "a>", "a"),
        // Here all the decisions come at the end, one for each link.
        ("s : (e ',' '!' | e ',' '?') EOF ; e : ID ('+' e | ',' ID)* ;", "a", "+a", ",?"),
        (
            "s : (q | o '?') EOF ; o : '(' q ')' | q '!' ; q : ID (',' q | '=' q)* ;",
            "a",
            ",a",
            "!?",
        ),
        // Only their number shows which `&` belongs to a `<`.
        ("s : e EOF ; e : e '<' e '&' e | e '&' e | ID ;", "", "a<b&c&", "a"),
    ] {
        let mut limits = tailfold_core::Limits::default();
        limits.max_work = Some(40_000_000);
        let source = tailfold_core::Source::new("G.g4", format!("grammar G; {rules} {NAMES}"));
        let grammar = tailfold_core::Loader::new(source).limits(limits).load().unwrap();
        let text = format!("{head}{}{tail}", link.repeat(20_000));
        assert!(grammar.parse(&text).is_ok(), "{rules}");
    }
}

/// The first alternative of `e` is preferred wherever enough `=` are still to come.
#[test]
fn a_chain_whose_early_links_take_terminals_from_its_late_ones_takes_linear_work() {
    let rules = "grammar G; s : (l ';')* EOF ; l : '%' i (',' i)* ; i : ID ('=' e)? ;
                 e : t '=' e | t ; t : ID | '@' l ; ID : [a-z]+ ;";
    let mut limits = tailfold_core::Limits::default();
    limits.max_work = Some(40_000_000);
    let loader = tailfold_core::Loader::new(tailfold_core::Source::new("G.g4", rules));
    let text = format!("{}%a;{}", "%a=b,c=@".repeat(6000), "%a=b;".repeat(100));
    let grammar = loader.limits(limits).load().unwrap();
    let mut parser = grammar.parser(TreeKind::Derivation).repaired_trees(false);
    let tree = parser.parse(&text).into_tree().unwrap();
    let first =
        tree.root().descendants().filter(|it| it.kind() == "e" && it.children().count() == 3);
    // Each link has two `=`, so the last third of them serves all the others.
    assert_eq!(first.count(), 4000);
}

#[test]
fn errors_around_a_long_ambiguous_chain_take_linear_work() {
    for (rules, head, link, tail) in [
        ("e : ID | e '.' f ; f : ID | e '(' ')' ;", "a", ".a", ""),
        ("e : t ('?' e ':' e)? ; t : ID | t ':' ID ;", "", "a?b:", "a"),
        ("e : e '+' l | e l | '+' e | ID ; l : e+ ;", "", "a+", "a"),
        ("e : e '<' e '&' e | e '&' e | ID ;", "", "a<b&c&", "a"),
    ] {
        let mut limits = tailfold_core::Limits::default();
        limits.max_work = Some(40_000_000);
        let rules = format!("grammar G; s : (e ';')* EOF ; {rules} ID : [a-z]+ ;");
        let loader = tailfold_core::Loader::new(tailfold_core::Source::new("G.g4", &*rules));
        let grammar = loader.limits(limits).load().unwrap();
        let chain = format!("{head}{}{tail}", link.repeat(5000));
        for (text, first) in
            [(format!("{chain};;a;;"), chain.len() + 1), (format!(";{chain};;"), 0)]
        {
            let parsed = grammar.parser(TreeKind::Ast).repaired_trees(false).parse(&text);
            let found = parsed.errors().iter().map(|it| (it.code(), it.span().start));
            let wanted = [first, text.len() - 1].map(|place| ("unexpected-token", place));
            assert_eq!(found.collect::<Vec<_>>(), wanted, "{rules}");
        }
    }
}

#[test]
fn a_long_phrase_is_not_read_again_for_each_way_to_reach_it() {
    let rules = "grammar G; s : e EOF ; e : t '=' e | t '?' e | t ;
                 t : '(' e (',' e)* ')' | ID ; ID : [a-z]+ ;";
    let mut limits = tailfold_core::Limits::default();
    limits.max_work = Some(20_000_000);
    let loader = tailfold_core::Loader::new(tailfold_core::Source::new("G.g4", rules));
    let text = format!("{}{}a{}", "(a,".repeat(60), "a,".repeat(50_000), ")".repeat(60));
    assert!(loader.limits(limits).load().unwrap().parse(&text).is_ok());
}

#[test]
fn an_ambiguous_token_that_nests_takes_linear_work() {
    let rules = r#"grammar G; s : TEXT* EOF ; TEXT : '"' ITEM* '"' ;
                   fragment ITEM : '$(' (TEXT | ITEM)+ ')' | ~["$] ;"#;
    let mut limits = tailfold_core::Limits::default();
    limits.max_work = Some(20_000_000);
    let loader = tailfold_core::Loader::new(tailfold_core::Source::new("G.g4", rules));
    let grammar = loader.limits(limits).load().unwrap();
    let holes = "$(f(a)) ".repeat(2000);
    let tokens = |text: &str| {
        grammar.parse(text).map(|it| it.root().descendants().filter(|it| it.is_leaf()).count())
    };
    assert_eq!(tokens(&format!("\"{holes}\"")).ok(), Some(2));
    assert_eq!(tokens(&format!("\"{holes}$(\"a\")\"\"b\"")).ok(), Some(3));
    // Each `$(` needs a `)` of its own.
    assert!(tokens(&format!("\"{}a{}\"", "$(".repeat(50), ")".repeat(50))).is_ok());
    assert!(tokens(&format!("\"{}a{}\"", "$(".repeat(50), ")".repeat(49))).is_err());
}

#[test]
fn an_option_that_may_be_empty_does_not_send_the_text_to_the_general_parser() {
    let mut limits = tailfold_core::Limits::default();
    limits.max_work = Some(1_000_000);
    let rules = "item ::= '<' content '>'\ncontent ::= text? (item text?)* \ntext ::= [a-z]*";
    let loader = tailfold_core::Loader::new(tailfold_core::Source::new("g.ebnf", rules));
    let text = format!("<{}>", "<<a>b>".repeat(10_000));
    assert!(loader.limits(limits).load().unwrap().parse(&text).is_ok());
}
