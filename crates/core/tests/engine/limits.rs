//! Hard grammars finish within a linear amount of work, and hopeless ones are refused.

use pretty_assertions::assert_eq;
use tailfold_core::{Limits, Loader, Source, TreeKind};

use crate::ARITHMETIC;

/// The codes of the errors.
fn verdict(
    grammar: &str,
    kind: TreeKind,
    input: &str,
    change: impl Fn(&mut Limits),
) -> Vec<String> {
    let mut limits = Limits::default();
    change(&mut limits);
    let errors = match Loader::new(Source::new("grammar", grammar)).limits(limits).load() {
        Ok(grammar) => grammar.parser(kind).parse(input).errors().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    };
    errors.iter().map(|error| error.code().to_owned()).collect()
}

#[test]
fn hard_cases_take_linear_work() {
    let n = 3000;
    let nested = |open: &str, middle: &str, close: &str| open.repeat(n) + middle + &close.repeat(n);
    for (grammar, input) in [
        ("s ::= 'w' s | 'w' s 'o' s | '.'", nested("w", ".", "o.")),
        ("s ::= 'w' s 'o' s | 'w' s | '.'", nested("ww", ".", "o.")),
        ("e ::= t '&' e | t '^' e | t \n t ::= '{' e '}' | 'z'", nested("{", "z", "}^z")),
        ("e ::= '<' ( a | b ) | 'z' \n a ::= e '&' \n b ::= e '^'", nested("<", "z", "^")),
        ("e ::= e '+' e | '-' e | '(' e ')' | 'z'", nested("z+-(", "z", ")")),
        ("s ::= w v w \n v ::= w '[' w w ']' w \n w ::= ' '*", nested(" ", "[  ]", " ")),
        ("s ::= ( 'a'* )* 'b' | ( 'a'? 'a'? )+ 'c'", nested("a", "c", "")),
    ] {
        for input in [input.clone(), input + "?"] {
            let work = Some(400 * input.len() as u64);
            let errors =
                verdict(grammar, TreeKind::Derivation, &input, |limits| limits.max_work = work);
            assert_eq!(
                errors,
                Vec::from_iter(input.ends_with('?').then_some("unexpected-character")),
                "{grammar}"
            );
        }
    }
}

#[test]
fn wild_ambiguity_runs_out_of_work() {
    let limit = |limits: &mut Limits| limits.max_work = Some(500_000);
    let grammar = "s ::= 'a' s s s | 'a' s 'a' | 'a' | ''";
    assert_eq!(verdict(grammar, TreeKind::Ast, &"a".repeat(12), limit), [""; 0]);
    let grammar = "s ::= 'a' s s 'b' | 'a' s s 'c' | 'a' s | 'a'";
    assert_eq!(verdict(grammar, TreeKind::Ast, &("a".repeat(3000) + "b"), limit), ["limit-work"]);
}

#[test]
fn exponentially_many_empty_nodes_cost_only_where_they_are_built() {
    let doubling: String =
        (0..60).map(|rule| format!("r{rule} ::= r{0} r{0}\n", rule + 1)).collect();
    let grammar = doubling + "r60 ::= 'a'?";
    let limit = |limits: &mut Limits| limits.max_work = Some(500_000);
    assert_eq!(verdict(&grammar, TreeKind::Ast, "", limit), [""; 0]);
    assert_eq!(verdict(&grammar, TreeKind::Derivation, "", limit), ["limit-work"]);
}

#[test]
fn depth_counts_levels_of_recursion_and_not_terms() {
    let depth =
        |input: &str| verdict(ARITHMETIC, TreeKind::Ast, input, |limits| limits.max_depth = 10);
    let nested = |levels: usize| "(".repeat(levels) + "a" + &")".repeat(levels);
    assert_eq!([depth(&nested(10)), depth(&vec!["a"; 100].join("+"))], [[""; 0]; 2]);
    assert_eq!(depth(&nested(11)), ["limit-depth"]);
}

#[test]
fn automata_and_counted_repetitions_are_bounded() {
    let states =
        |grammar: &str| verdict(grammar, TreeKind::Ast, "", |limits| limits.max_states = 2000);
    assert_eq!(states("a = 100(100(100\"x\"))\n"), ["limit-states"]);
    let last = " [ab]".repeat(20);
    assert_eq!(states(&format!("a ::= [ab]* - ( [ab]* 'a'{last} )")), ["limit-states"]);
}

#[test]
fn the_smallest_cache_scans_the_same_tokens() {
    let grammar = "S = (A | B | 'abab')* \n A = /[ab]*a[ab]{6}/ \n B = /[ab]|é+/";
    let mut rng = fastrand::Rng::with_seed(1);
    let input: String =
        (0..2000).map(|_| ['a', 'b', 'a', 'b', 'a', 'b', ' ', 'é'][rng.usize(..8)]).collect();
    let [small, roomy] = [0, 1 << 26].map(|cache_size| {
        let mut limits = Limits::default();
        limits.cache_size = cache_size;
        Loader::new(Source::new("grammar", grammar))
            .limits(limits)
            .load()
            .unwrap()
            .parse(&input)
            .unwrap()
    });
    assert_eq!(small, roomy);
}

#[test]
fn an_error_after_a_chain_with_too_many_readings_still_has_its_place() {
    // Each `a` may be the middle one, and no two of those ways can read the same.
    let rules = "grammar G; s : e ';' e EOF ; e : 'a' e 'a' | 'a' ;";
    let mut limits = Limits::default();
    limits.max_work = Some(5_000_000);
    let grammar = Loader::new(Source::new("G.g4", rules)).limits(limits).load().unwrap();
    let chain = "a".repeat(3001);
    for (tail, code, offset) in [
        (";;a", "unexpected-token", 1),
        (";aa#", "unexpected-character", 3),
        (";aa", "unexpected-end", 3),
    ] {
        let error = grammar.parse(&(chain.clone() + tail)).unwrap_err();
        let first = error.first();
        assert_eq!((first.code(), first.span().start - chain.len()), (code, offset));
        assert_eq!(first.expected(), [""; 0]);
    }
}
