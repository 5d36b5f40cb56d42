use pretty_assertions::assert_eq;

use super::{loader, read};
use crate::Limits;

fn refusal(grammar: &str) -> String {
    loader(grammar).read().unwrap_err().first().code().to_owned()
}

#[test]
fn whatever_adds_depth_is_bounded() {
    let many = |text: &str| text.repeat(10_000);
    for grammar in [
        format!("a ::= {}'x'", many("(")),
        format!("a = {}%x41", many("*(")),
        format!("<a> ::= {{ x }}... {}", many("[ x ")),
        format!("a ::= 'x'{}", many("*")),
        format!("a ::= [a-z]{}", many(" - 'x'")),
        format!("a = /{}x/", many("(")).replace('x', &many(")")),
    ] {
        assert_eq!(refusal(&grammar), "limit-grammar-depth");
    }
    read(&format!("a ::= {}'x'{}", "(".repeat(100), ")*".repeat(100)));
}

#[test]
fn counts_are_bounded() {
    for grammar in [
        "a = 100001\"x\"",
        "a = 1*99999999999999999999%x41",
        "a = 100001 * 'x';",
        "a = /x{100001}/",
    ] {
        assert_eq!(refusal(grammar), "limit-repeat");
    }
}

#[test]
fn size_is_bounded_after_expansion_too() {
    assert_eq!(refusal(&format!("a = 'x'{}", " list ','".repeat(40))), "limit-grammar-size");
    let limits = Limits { max_grammar_size: 6, ..Limits::default() };
    assert!(loader("a = 'x'").limits(limits).read().unwrap_err().first().is_limit());
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    let rules: String = (0..10_000).map(|n| format!("r{n} = r{};\n", n + 1)).collect();
    assert_eq!(read(&format!("a = r0;\n{rules}%token r0")).model.rules.len(), 10_003);
}
