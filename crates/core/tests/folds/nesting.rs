use nom::character::complete::char;
use nom::sequence::delimited;
use nom::{IResult, Parser};
use pretty_assertions::assert_eq;
use tailfold_core::fold::{self, Expr, Fault};

use crate::{Tree, name, operators};

const LONG: usize = 20_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(input: &str) -> IResult<&str, Tree, fold::Error> {
    fold::guard(name.or(delimited(char('('), nested, char(')')))).parse(input)
}

fn brackets(depth: usize) -> String {
    format!("{}a{}", "(".repeat(depth), ")".repeat(depth))
}

#[test]
fn chains_and_their_trees_need_no_stack() {
    on_small_stack(|| {
        let input = format!("a{}", "+a".repeat(LONG));
        let left = fold::parse_all(fold::left(name, char('+'), Expr::infix), &*input).unwrap();
        let right = fold::parse_all(fold::right(name, char('+'), Expr::infix), &*input).unwrap();
        assert!(left.to_string() == format!("{}a{}", "(+ ".repeat(LONG), " a)".repeat(LONG)));
        assert!(format!("{right:?}").starts_with("('+' 'a' ('+' 'a' "));
        assert!(left == left.clone() && left != right);
        let (label, children) = right.into_parts();
        assert_eq!((label, children.len()), ('+', 2));
    });
}

#[test]
fn a_table_needs_no_stack() {
    on_small_stack(|| {
        for (before, after, nodes) in [
            ("a^", "", 2),
            ("-", "", 1),
            ("", "!", 1),
            ("(", ")", 0),
            ("a?", ":a", 3),
            ("a?a:", "", 3),
        ] {
            let input = format!("{}a{}", before.repeat(LONG), after.repeat(LONG));
            let tree = fold::parse_all(operators(true), &*input).unwrap();
            assert_eq!(tree.descendants().count(), nodes * LONG + 1, "{before}a{after}");
        }
    });
}

#[test]
fn the_guard_refuses_in_time_and_then_starts_afresh() {
    let error = fold::parse_all(nested, &brackets(LONG)).unwrap_err();
    assert_eq!(error.fault(), Some(Fault::TooDeep));
    assert_eq!(fold::parse_all(nested, &brackets(100)).unwrap(), Expr::leaf('a'));
}

#[test]
fn an_outer_guard_sets_the_limits() {
    on_small_stack(|| {
        let input = brackets(LONG);
        let error = fold::parse_all(fold::guard(nested).max_stack(128 << 10), &input).unwrap_err();
        assert_eq!(error.fault(), Some(Fault::TooDeep));
        let error = fold::parse_all(fold::guard(nested).max_depth(10), &input).unwrap_err();
        assert_eq!(error.offset(), Some(9));
    });
}

#[test]
fn a_panic_leaves_no_limit_behind() {
    let panicking = || {
        let parser = fold::guard(nested.map(|_| panic!("in a fold function"))).max_depth(2);
        fold::parse_all::<_, ()>(parser, "a")
    };
    assert!(std::panic::catch_unwind(panicking).is_err());
    assert!(fold::parse_all(nested, &brackets(5)).is_ok());
}

/// Fifteen levels as one parser, which is what a compiler has to keep small.
fn levels(input: &str) -> IResult<&str, Tree, fold::Error> {
    macro_rules! nest {
        ($operand:expr, $sign:literal $($more:literal)*) => {
            nest!(fold::left($operand, char($sign), Expr::infix), $($more)*)
        };
        ($operand:expr,) => { $operand };
    }
    let atom = name.or(delimited(char('('), fold::guard(levels), char(')')));
    nest!(atom, '.' '^' '*' '/' '%' '+' '-' '<' '>' '=' '&' '|' '?' ':' ',').parse(input)
}

#[test]
fn fifteen_levels_take_a_hundred_brackets_on_a_new_thread() {
    let test = || {
        assert_eq!(fold::parse_all(levels, &brackets(100)).unwrap(), Expr::leaf('a'));
        let sums = format!("{}a{}", "a+(".repeat(100), ")".repeat(100));
        let roomy = fold::guard(levels).max_stack(3 << 19);
        assert_eq!(fold::parse_all(roomy, &sums).unwrap().descendants().count(), 201);
        assert_eq!(fold::parse_all(levels, "a,b.c+d").unwrap().to_string(), "(, a (+ (. b c) d))");
        let error = fold::parse_all(levels, &brackets(LONG)).unwrap_err();
        assert_eq!(error.fault(), Some(Fault::TooDeep));
    };
    std::thread::spawn(test).join().unwrap();
}
