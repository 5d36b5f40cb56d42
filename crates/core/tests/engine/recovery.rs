//! How well one mistake leads to one error and a tree.

use pretty_assertions::assert_eq;
use tailfold_core::{Span, TreeKind};

use crate::{ARITHMETIC, load};

const MUTATIONS: usize = 80;

#[test]
fn nine_in_ten_slips_give_exactly_one_error_and_a_tree() {
    let mut rng = fastrand::Rng::with_seed(5);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars");
    for (name, example) in
        [("blocks", "gcd.blocks"), ("expression", "discount.expression"), ("json", "order.json")]
    {
        let grammar = load(&std::fs::read_to_string(format!("{folder}/{name}.ebnf")).unwrap());
        let text = std::fs::read_to_string(format!("{folder}/examples/{example}")).unwrap();
        let whole = grammar.parser(TreeKind::Derivation).parse(&text).into_tree().unwrap();
        let tokens: Vec<&str> = whole
            .root()
            .descendants()
            .filter(|node| node.is_leaf())
            .map(|leaf| leaf.text())
            .collect();
        let mut parser = grammar.parser(TreeKind::Ast);
        let (mut rejected, mut single) = (0, 0);
        for _ in 0..MUTATIONS {
            let (mut slipped, at) = (tokens.clone(), rng.usize(..tokens.len()));
            match rng.u8(..3) {
                0 => _ = slipped.remove(at),
                1 => slipped.insert(at, tokens[at]),
                _ => slipped[at] = tokens[rng.usize(..tokens.len())],
            }
            let input = slipped.join(" ");
            let parsed = parser.parse(&input);
            rejected += usize::from(!parsed.is_ok());
            single += usize::from(parsed.errors().len() == 1 && parsed.tree().is_some());
        }
        assert!(
            rejected > MUTATIONS / 2 && single * 10 >= rejected * 9,
            "{name}: {single} of {rejected}"
        );
    }
}

#[test]
fn the_repaired_places_are_marked() {
    let parsed = load(ARITHMETIC).parser(TreeKind::Ast).parse("a * * b + c + d + e e - f - g -");
    let tree = parsed.tree().unwrap();
    assert_eq!(tree.repairs(), [Span::new(4, 5), Span::new(20, 21), Span::new(31, 31)]);
    assert_eq!(tree.root().descendants().filter(|node| node.is_missing()).count(), 1);
}

#[test]
fn a_stretch_of_rubbish_is_skipped_as_one_error() {
    let parsed = load(ARITHMETIC).parser(TreeKind::Ast).parse("a + b x x x x x x x + c + d");
    assert_eq!(
        (parsed.errors().len(), parsed.tree().unwrap().to_string().as_str()),
        (1, "(+ (+ (+ a b) c) d)")
    );
}

#[test]
fn errors_stop_at_the_most_that_was_asked_for() {
    let input = "a + b + c c + ".repeat(30) + "d";
    let grammar = load(ARITHMETIC);
    assert_eq!(grammar.parser(TreeKind::Ast).max_errors(3).parse(&input).errors().len(), 3);
    assert_eq!(grammar.parser(TreeKind::Ast).max_errors(99).parse(&input).errors().len(), 30);
}
