//! The folds and tables of nom-language and winnow.

use std::convert::Infallible;

use nom::Parser as _;
use nom::sequence::delimited;
use nom_language::precedence::{Assoc, Operation, binary_op, left_assoc, precedence, unary_op};
use winnow::Parser as _;
use winnow::combinator::{Infix, Prefix, expression, separated_foldl1, separated_foldr1};
use winnow::error::EmptyError;

use super::tokens::{Parsed, Text, additive, apply, multiplicative, number, sign, whole};
use super::{Evaluate, Shape};

type Winnowed<O> = Result<O, EmptyError>;

pub fn all<I: Text>(shape: Shape) -> Vec<(&'static str, Evaluate<I>)> {
    match shape {
        Shape::Left => vec![
            ("nom-language-left", |input| whole(left_assoc(number, additive, apply).parse(input))),
            ("winnow-left", |input| {
                separated_foldl1(token(number), token(additive), apply).parse(input).ok()
            }),
        ],
        Shape::Right => vec![("winnow-right", |input| {
            separated_foldr1(token(number), token(additive), apply).parse(input).ok()
        })],
        Shape::Table => vec![
            ("nom-language-table", |input| whole(nom_language_table(input))),
            ("winnow-table", |input| winnow::Parser::parse(&mut winnow_table, input).ok()),
        ],
    }
}

fn nom_language_table<I: Text>(input: I) -> Parsed<I, u64> {
    let group = delimited(sign::<I, b'('>, nom_language_table, sign::<I, b')'>);
    let binary = binary_op(3, Assoc::Left, additive).or(binary_op(2, Assoc::Left, multiplicative));
    let fold = |operation: Operation<u8, Infallible, u8, u64>| {
        Ok::<u64, Infallible>(match operation {
            Operation::Binary(left, sign, right) => apply(left, sign, right),
            Operation::Prefix(_, value) => value.wrapping_neg(),
        })
    };
    precedence(
        unary_op(1, sign::<I, b'-'>),
        nom::combinator::fail(),
        binary,
        number.or(group),
        fold,
    )(input)
}

fn winnow_table<I: Text>(input: &mut I) -> Winnowed<u64> {
    let group =
        winnow::combinator::delimited(token(sign::<I, b'('>), winnow_table, token(sign::<I, b')'>));
    let infix = |input: &mut I| -> Winnowed<Infix<I, u64, EmptyError>> {
        let infix: Infix<I, u64, EmptyError> = match input.as_bytes().first() {
            Some(b'+') => Infix::Left(1, |_, a, b| Ok(apply(a, b'+', b))),
            Some(b'-') => Infix::Left(1, |_, a, b| Ok(apply(a, b'-', b))),
            Some(b'*') => Infix::Left(3, |_, a, b| Ok(apply(a, b'*', b))),
            Some(b'&') => Infix::Left(3, |_, a, b| Ok(apply(a, b'&', b))),
            _ => return Err(EmptyError),
        };
        *input = input.take_from(1);
        Ok(infix)
    };
    expression(winnow::combinator::alt((token(number), group)))
        .prefix(token(sign::<I, b'-'>).value(Prefix(5, |_, a: u64| Ok(a.wrapping_neg()))))
        .infix(infix)
        .parse_next(input)
}

/// A shared token function as a winnow parser.
#[inline]
fn token<I: Text, O>(read: impl Fn(I) -> Parsed<I, O>) -> impl winnow::Parser<I, O, EmptyError> {
    move |input: &mut I| -> Winnowed<O> {
        let (rest, value) = read(*input).map_err(|_| EmptyError)?;
        *input = rest;
        Ok(value)
    }
}
