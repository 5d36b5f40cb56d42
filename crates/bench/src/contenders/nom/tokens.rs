//! Tokens for nom. Each skips the white space after it.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{opt, value};
use nom::error::{Error, ErrorKind};

use super::Parsed;
use crate::contenders::sink::{Piece, Sink};
use crate::kind::Kind;

#[inline]
pub fn skip_space(input: &[u8]) -> &[u8] {
    let space: Parsed<'_, &[u8]> =
        take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t' | b'\r'))(input);
    space.map_or(input, |(rest, _)| rest)
}

#[inline]
pub fn mismatch<O>(input: &[u8]) -> Parsed<'_, O> {
    Err(nom::Err::Error(Error::new(input, ErrorKind::Fail)))
}

/// Makes a leaf of what `parser` matches.
#[inline]
pub fn leaf<'a>(
    sink: &Sink,
    kind: Kind,
    mut parser: impl Parser<&'a [u8], Error = Error<&'a [u8]>>,
    input: &'a [u8],
) -> Parsed<'a> {
    let (rest, _) = parser.parse_complete(input)?;
    Ok((skip_space(rest), sink.leaf(kind, input.len(), rest.len())))
}

#[inline]
pub fn sign<'a>(sink: &Sink, sign: char) -> impl Fn(&'a [u8]) -> Parsed<'a, Piece> {
    move |input| {
        let (rest, _) = char(sign)(input)?;
        Ok((skip_space(rest), sink.token(input.len(), rest.len())))
    }
}

#[inline]
pub fn additive(input: &[u8]) -> Parsed<'_, Kind> {
    let (rest, kind) =
        alt((value(Kind::Add, char('+')), value(Kind::Subtract, char('-')))).parse(input)?;
    Ok((skip_space(rest), kind))
}

#[inline]
pub fn multiplicative(input: &[u8]) -> Parsed<'_, Kind> {
    let (rest, kind) =
        alt((value(Kind::Multiply, char('*')), value(Kind::Divide, char('/')))).parse(input)?;
    Ok((skip_space(rest), kind))
}

#[inline]
pub fn fraction_and_exponent(input: &[u8]) -> Parsed<'_, ()> {
    let exponent = (satisfy(|c| matches!(c, 'e' | 'E')), opt(char('+').or(char('-'))), digit1);
    value((), (opt((char('.'), digit1)), opt(exponent))).parse(input)
}
