use std::cell::Cell;

use nom::character::complete::{char, one_of, u8};
use nom::combinator::{cut, opt, recognize, success};
use nom::error::{Error, ErrorKind};
use nom::sequence::preceded;
use nom::{IResult, Parser};
use pretty_assertions::assert_eq;
use tailfold_core::fold::{self, Expr};

use crate::{name, outcome};

#[test]
fn each_fold_groups_its_own_way() {
    let input = "a+b-c+d";
    assert_eq!(outcome(fold::left(name, one_of("+-"), Expr::infix), input), "(+ (- (+ a b) c) d)");
    assert_eq!(outcome(fold::right(name, one_of("+-"), Expr::infix), input), "(+ a (- b (+ c d)))");
    let once = || fold::non_associative(name, one_of("+-"), Expr::infix);
    assert_eq!(outcome(once(), "a"), "a");
    assert_eq!(outcome(once(), "a+b"), "(+ a b)");
    assert_eq!(outcome(once(), input), "Precedence failure at 3");
}

#[test]
fn an_operator_is_handed_back_unless_the_fold_commits() {
    let left = || fold::left(name, char(':'), Expr::infix);
    let right = || fold::right(name, char(':'), Expr::infix);
    let once = || fold::non_associative(name, char(':'), Expr::infix);
    assert_eq!(outcome(left(), "a:b:%"), "(: a b) before :%");
    assert_eq!(outcome(right(), "a:b:%"), "(: a b) before :%");
    assert_eq!(outcome(once(), "a:b:%"), "(: a b) before :%");
    assert_eq!(outcome(left().commit(), "a:b:%"), "Satisfy failure at 4");
    assert_eq!(outcome(right().commit(), "a:b:%"), "Satisfy failure at 4");
    assert_eq!(outcome(once().commit(), "a:%"), "Satisfy failure at 2");
    assert_eq!(outcome(left().commit(), "%"), "error at 0");
}

#[test]
fn a_commitment_survives_a_caller_that_wants_no_error() {
    let sum = opt(fold::left(name, char('+'), Expr::infix).commit()).map(Option::unwrap);
    assert_eq!(outcome(sum, "a+"), "Satisfy failure at 2");
}

#[test]
fn an_empty_operator_is_juxtaposition() {
    let calls = fold::left(name, success('@'), Expr::infix).commit();
    assert_eq!(outcome(calls, "fxy)"), "(@ (@ f x) y) before )");
}

#[test]
fn a_turn_that_consumes_nothing_fails() {
    let maybe = || name.or(success('_').map(Expr::leaf));
    let stuck = "Many0 failure at 1";
    assert_eq!(outcome(fold::left(maybe(), success('@'), Expr::infix), "a%"), stuck);
    assert_eq!(outcome(fold::right(maybe(), success('@'), Expr::infix), "a%"), stuck);
    assert_eq!(outcome(fold::non_associative(maybe(), success('@'), Expr::infix), "a%"), stuck);
    assert_eq!(outcome(fold::suffixes(name, success(()), |tree, ()| tree), "a%"), stuck);
}

#[test]
fn suffixes_fold_to_the_left() {
    let fields = || {
        let field = preceded(char('.'), cut(one_of("xy")));
        fold::suffixes(name, field, |tree, field| Expr::new(field, [tree]))
    };
    assert_eq!(outcome(fields(), "a.x.y;"), "(y (x a)) before ;");
    assert_eq!(outcome(fields(), "a.x.;"), "OneOf failure at 4");
}

#[test]
fn recognising_builds_no_value() {
    let folds = Cell::new(0);
    let count = |a, _, _| {
        folds.set(folds.get() + 1);
        a
    };
    let chain = fold::left(fold::right(u8, char('^'), count), char('+'), count);
    let result: IResult<_, _> = recognize(chain).parse("1+2^3^4+5;");
    assert_eq!((result, folds.get()), (Ok((";", "1+2^3^4+5")), 0));
}

#[test]
fn a_function_that_may_fail_runs_even_when_recognising() {
    let sum = fold::try_left(u8, char('+'), |a, _, b, place| {
        a.checked_add(b).ok_or_else(|| place.error("overflow"))
    });
    let mut sum = recognize(sum);
    assert_eq!(sum.parse("1+2;"), Ok((";", "1+2")));
    let overflow = Error::new("+200", ErrorKind::MapRes);
    assert_eq!(sum.parse("1+100+200"), Err(nom::Err::Failure(overflow)));
}

#[test]
fn a_right_fold_has_the_places_of_its_operations() {
    let input = "1^22^3;";
    let mut places = Vec::new();
    let result: IResult<_, _> = fold::try_right(u8, char('^'), |a, _, _, place| {
        places.push((place.span_in(&input).range(), place.operator));
        Ok(a)
    })
    .parse(input);
    assert_eq!(result, Ok((";", 1)));
    assert_eq!(places, [(2..6, "^3;"), (0..6, "^22^3;")]);
}
