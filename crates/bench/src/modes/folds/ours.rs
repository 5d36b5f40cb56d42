//! Loops by hand, which are the baseline, and tailfold's combinators.

use nom::Parser;
use nom::sequence::delimited;
use tailfold_core::fold::{self, Infix, Operation};

use super::tokens::{Parsed, Text, additive, apply, multiplicative, number, sign, whole};
use super::{Evaluate, Shape};

pub fn all<I: Text>(shape: Shape) -> Vec<(&'static str, Evaluate<I>)> {
    match shape {
        Shape::Left => vec![
            ("by-hand", |input| whole(left_by_hand(input, number, additive))),
            ("tailfold-left", |input| whole(fold::left(number, additive, apply).parse(input))),
        ],
        Shape::Right => vec![
            ("by-hand", |input| whole(right_by_hand(input))),
            ("tailfold-right", |input| whole(fold::right(number, additive, apply).parse(input))),
        ],
        Shape::Table => vec![
            ("by-hand", |input| whole(sum_by_hand(input))),
            ("tailfold-left", |input| whole(layers(input))),
            ("tailfold-table-rows", |input| whole(rows(input))),
            ("tailfold-table-match", |input| whole(dispatch(input))),
            ("tailfold-operators", |input| whole(functions(input))),
        ],
    }
}

#[inline]
fn left_by_hand<I: Text>(
    input: I,
    operand: impl Fn(I) -> Parsed<I, u64>,
    operator: impl Fn(I) -> Parsed<I, u8>,
) -> Parsed<I, u64> {
    let (mut input, mut value) = operand(input)?;
    while let Ok((rest, sign)) = operator(input) {
        let (rest, right) = operand(rest)?;
        (input, value) = (rest, apply(value, sign, right));
    }
    Ok((input, value))
}

fn right_by_hand<I: Text>(input: I) -> Parsed<I, u64> {
    let (mut input, mut value) = number(input)?;
    let mut waiting: Vec<(u64, u8)> = Vec::new();
    while let Ok((rest, sign)) = additive(input) {
        waiting.push((value, sign));
        (input, value) = number(rest)?;
    }
    Ok((input, waiting.into_iter().rfold(value, |right, (left, sign)| apply(left, sign, right))))
}

fn sum_by_hand<I: Text>(input: I) -> Parsed<I, u64> {
    let product = |input| left_by_hand(input, |input| factor(input, sum_by_hand), multiplicative);
    left_by_hand(input, product, additive)
}

fn layers<I: Text>(input: I) -> Parsed<I, u64> {
    let product = fold::left(|input| factor(input, layers), multiplicative, apply);
    fold::left(product, additive, apply).parse(input)
}

#[inline]
fn factor<I: Text>(input: I, sum: impl Fn(I) -> Parsed<I, u64> + Copy) -> Parsed<I, u64> {
    match input.as_bytes().first() {
        Some(b'-') => {
            factor(input.take_from(1), sum).map(|(rest, value)| (rest, value.wrapping_neg()))
        }
        Some(b'(') => delimited(sign::<I, b'('>, sum, sign::<I, b')'>).parse(input),
        _ => number(input),
    }
}

/// A parser for each level, as nom-language has it.
fn rows<I: Text>(input: I) -> Parsed<I, u64> {
    fold::table(number, |operation| match operation {
        Operation::Infix(left, sign, right) => apply(left, sign, right),
        Operation::Prefix(_, value) => u64::wrapping_neg(value),
        _ => unreachable!("the table has no other operator"),
    })
    .left(1, additive)
    .left(2, multiplicative)
    .prefix(3, sign::<I, b'-'>)
    .group(sign::<I, b'('>, sign::<I, b')'>)
    .parse(input)
}

/// A function for each level.
fn functions<I: Text>(input: I) -> Parsed<I, u64> {
    fold::operators(number)
        .left(1, additive, |left, sign, right, _| Ok(apply(left, sign, right)))
        .left(2, multiplicative, |left, sign, right, _| Ok(apply(left, sign, right)))
        .prefix(3, sign::<I, b'-'>, |_, value, _| Ok(u64::wrapping_neg(value)))
        .group(sign::<I, b'('>, sign::<I, b')'>)
        .parse(input)
}

/// One `match` that gives a level and a function, as winnow has it.
fn dispatch<I: Text>(input: I) -> Parsed<I, u64> {
    type Apply = fn(u64, u64) -> u64;
    let infix = |input: I| -> Parsed<I, Infix<Apply>> {
        let infix: Infix<Apply> = match input.as_bytes().first() {
            Some(b'+') => Infix::Left(1, |a, b| apply(a, b'+', b)),
            Some(b'-') => Infix::Left(1, |a, b| apply(a, b'-', b)),
            Some(b'*') => Infix::Left(2, |a, b| apply(a, b'*', b)),
            Some(b'&') => Infix::Left(2, |a, b| apply(a, b'&', b)),
            _ => return Err(nom::Err::Error(())),
        };
        Ok((input.take_from(1), infix))
    };
    fold::table(number, |operation: Operation<Apply, u64>| match operation {
        Operation::Infix(left, apply, right) => apply(left, right),
        Operation::Prefix(apply, value) => apply(0, value),
        _ => unreachable!("the table has no other operator"),
    })
    .infix(infix)
    .prefix(3, sign::<I, b'-'>.map(|_| u64::wrapping_sub as Apply))
    .group(sign::<I, b'('>, sign::<I, b')'>)
    .parse(input)
}
