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
