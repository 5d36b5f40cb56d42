use std::num::ParseIntError;

use miette::Diagnostic;
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1};
use nom::combinator::success;
use nom::error::context;
use pretty_assertions::assert_eq;
use tailfold_core::fold::{self, Expected, Expr, Fault};

use crate::{name, operators};

fn summary(error: &fold::Error) -> String {
    let label = error.labels().unwrap().next().unwrap();
    format!("{} at {}: {error}", error.code().unwrap(), label.offset())
}

#[test]
fn the_furthest_failure_wins_in_any_order() {
    let pair = |second| (char('a'), char(second)).map(drop);
    let choice = alt((char('x').map(drop), pair('b'), pair('c'), pair('b'), char('y').map(drop)));
    let error = fold::parse_all(choice, "az").unwrap_err();
    assert_eq!(error.expected(), [Expected::Char('b'), Expected::Char('c')]);
    assert_eq!(summary(&error), "unexpected-input at 1: expected 'b' or 'c'");
}

#[test]
fn a_table_expects_its_openers_too() {
    let table = || {
        let table = fold::table(context("a name", name), Expr::from).left(1, char('+'));
        table.prefix(2, char('-')).group(char('('), char(')')).commit()
    };
    let error = |input| summary(&fold::parse_all(table(), input).unwrap_err());
    assert_eq!(error("a+"), "unexpected-input at 2: expected '-', '(' or a name");
    assert_eq!(error("(a"), "unexpected-input at 2: expected ')'");
    assert_eq!(error("a)"), "unexpected-input at 1: expected end of input");
}

#[test]
fn a_context_names_only_what_failed_at_its_start() {
    let error = |input| fold::parse_all(context("a pair", (char('a'), char('b'))), input);
    assert_eq!(error("x").unwrap_err().to_string(), "expected a pair");
    assert_eq!(error("ax").unwrap_err().to_string(), "expected 'b'");
}

#[test]
fn faults_say_what_they_are() {
    let error = fold::parse_all(operators(false), "a<b<c").unwrap_err();
    assert_eq!(error.fault(), Some(Fault::NotAssociative));
    assert_eq!(
        summary(&error),
        "not-associative at 3: this operator is not associative, so it cannot be chained"
    );
    assert_eq!(error.help().unwrap().to_string(), "use parentheses to say which comes first");

    let error = fold::parse_all(fold::suffixes(name, success(()), |a, ()| a), "a").unwrap_err();
    assert_eq!(summary(&error), "no-progress at 1: a turn of a loop consumed nothing");
}

#[test]
fn a_cause_keeps_its_type_and_outranks_expectations() {
    let byte = alt((char('x').map(|_| 0), digit1.map_res(str::parse::<u8>), char('y').map(|_| 0)));
    let error: Box<dyn std::error::Error + Send + Sync> =
        fold::parse_all(byte, "256").unwrap_err().into();
    let error = error.downcast_ref::<fold::Error>().unwrap();
    assert_eq!(summary(error), "invalid-value at 0: number too large to fit in target type");
    assert!(error.downcast_ref::<ParseIntError>().is_some());
}

#[test]
fn an_input_that_ends_early_says_so() {
    let error = fold::parse_all(nom::character::streaming::digit1, "12").unwrap_err();
    assert_eq!(summary(&error), "unexpected-input at 2: unexpected end of input");
}

#[test]
fn too_little_input_is_told_from_too_much() {
    use nom::combinator::{all_consuming, complete, eof};
    use nom::{bytes, number};

    let short = "unexpected-input at 0: unexpected end of input";
    assert_eq!(summary(&fold::parse_all(bytes::complete::take(4u8), "ab").unwrap_err()), short);
    assert_eq!(summary(&fold::parse_all(bytes::take(4u8), "ab").unwrap_err()), short);
    assert_eq!(summary(&fold::parse_all(number::complete::be_u32, &b"ab"[..]).unwrap_err()), short);
    assert_eq!(summary(&fold::parse_all(number::be_u32(), &b"ab"[..]).unwrap_err()), short);
    let streaming = complete(bytes::streaming::tag("abc"));
    assert_eq!(summary(&fold::parse_all(streaming, "ab").unwrap_err()), short);

    let long = "unexpected-input at 1: expected end of input";
    assert_eq!(summary(&fold::parse_all((char('a'), eof), "ab").unwrap_err()), long);
    assert_eq!(summary(&fold::parse_all(all_consuming(char('a')), "ab").unwrap_err()), long);
}

#[test]
fn each_of_noms_loops_can_be_stuck() {
    use nom::multi::{many0_count, separated_list0};

    let stuck = "no-progress at 0: a turn of a loop consumed nothing";
    assert_eq!(summary(&fold::parse_all(many0_count(success(())), "a").unwrap_err()), stuck);
    let list = separated_list0(success(()), success(()));
    assert_eq!(summary(&fold::parse_all(list, "a").unwrap_err()), stuck);
}

#[test]
fn an_error_at_the_end_also_marks_the_last_character() {
    let spans = |input| {
        let error = fold::parse_all((char('é'), char('b')), input).unwrap_err();
        error.labels().unwrap().map(|it| (it.offset(), it.len())).collect::<Vec<_>>()
    };
    assert_eq!(spans("é"), [(2, 0), (0, 2)]);
    assert_eq!(spans("éc"), [(2, 0)]);
    assert_eq!(spans(""), [(0, 0)]);
}

#[test]
fn places_hold_within_a_part_of_the_input() {
    use nom::bytes::complete::{is_not, take};
    use nom::sequence::delimited;

    let input = "[[a+b+]] and more";
    let mut spans = Vec::new();
    let sum = fold::try_left(name, char('+'), |a, _, _, place| {
        spans.push(place.span_within(&input).range());
        Ok(a)
    });
    let inner = fold::map_parser(delimited(char('['), is_not("]"), char(']')), sum.commit());
    let outer = fold::map_parser(delimited(char('['), take(6u8), char(']')), inner);
    assert_eq!(fold::parse_all(outer, input).unwrap_err().offset(), Some(6));
    assert_eq!(spans, vec![2..5]);
}
