//! Operands and statements with nom.

use nom::Parser;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::digit1;
use nom::combinator::{opt, value, verify};
use nom::multi::{fold_many0, many0_count};

use super::tokens::{fraction_and_exponent, leaf, mismatch, sign, skip_space};
use super::{Operators, Parsed};
use crate::contenders::sink::{Piece, Sink};
use crate::kind::Kind;

pub fn factor<'a, O: Operators>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    match input.first() {
        Some(b'0'..=b'9') => leaf(sink, Kind::Number, (digit1, fraction_and_exponent), input),
        Some(b'(') => (sign(sink, '('), |input| O::sum(sink, input), sign(sink, ')'))
            .map(|(open, _, close)| open.to(close))
            .parse(input),
        _ => id(sink, input),
    }
}

pub fn program<'a, O: Operators>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let start: Piece = sink.token(input.len(), input.len());
    let (input, last) =
        fold_many0(|input| statement::<O>(sink, input), || start, |_, last| last).parse(input)?;
    Ok((input, sink.node(start, Kind::Program, last)))
}

fn statement<'a, O: Operators>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let sum = |input| O::sum(sink, input);
    let block = |input| block::<O>(sink, input);
    let condition = |input| condition::<O>(sink, input);
    let id = |input| id(sink, input);
    let end = sign(sink, ';');

    let (rest, first) = word(input)?;
    let start: Piece = sink.token(input.len(), rest.len());
    let rest: &[u8] = skip_space(rest);
    let (rest, (kind, last)) = match first {
        b"let" => (id, sign(sink, '='), sum, end).map(|(.., end)| (Kind::Let, end)).parse(rest),
        b"return" => (sum, end).map(|(_, end)| (Kind::Return, end)).parse(rest),
        b"while" => (condition, block).map(|(_, body)| (Kind::While, body)).parse(rest),
        b"if" => {
            (condition, block, opt(|input| otherwise(input).and_then(|(rest, ())| block(rest))))
                .map(|(_, then, otherwise)| (Kind::If, otherwise.unwrap_or(then)))
                .parse(rest)
        }
        _ => {
            let arguments = opt((sum, many0_count((sign(sink, ','), sum))));
            let call = value(Kind::Call, (sign(sink, '('), arguments, sign(sink, ')')));
            let assignment = value(Kind::Assign, (sign(sink, '='), sum));
            (id, assignment.or(call), end).map(|(_, kind, end)| (kind, end)).parse(input)
        }
    }?;
    Ok((rest, sink.node(start, kind, last)))
}

fn block<'a, O: Operators>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let statements = many0_count(|input| statement::<O>(sink, input));
    let (input, (open, _, close)) = (sign(sink, '{'), statements, sign(sink, '}')).parse(input)?;
    Ok((input, sink.node(open, Kind::Block, close)))
}

fn condition<'a, O: Operators>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let (input, left) = O::sum(sink, input)?;
    let (input, kind) =
        value(Kind::Less, tag("<")).or(value(Kind::Equal, tag("=="))).parse(input)?;
    let (input, right) = O::sum(sink, skip_space(input))?;
    Ok((input, sink.node(left, kind, right)))
}

fn otherwise(input: &[u8]) -> Parsed<'_, ()> {
    match word(input)? {
        (rest, b"else") => Ok((skip_space(rest), ())),
        _ => mismatch(input),
    }
}

#[inline]
fn id<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let name = verify(word, |word: &[u8]| !word[0].is_ascii_digit() && sink.is_name(word));
    leaf(sink, Kind::Id, name, input)
}

#[inline]
fn word(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_while1(|byte: u8| byte.is_ascii_alphanumeric() || byte == b'_')(input)
}
