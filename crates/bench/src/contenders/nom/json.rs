//! JSON with nom.

use nom::Parser;
use nom::bytes::complete::{tag, take_while, take_while_m_n};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::opt;
use nom::multi::many0_count;

use super::Parsed;
use super::tokens::{fraction_and_exponent, leaf, sign};
use crate::contenders::sink::Sink;
use crate::kind::Kind;

pub fn value<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    match input.first() {
        Some(b'{') => list(sink, input, Kind::Object, ['{', '}'], |input| member(sink, input)),
        Some(b'[') => list(sink, input, Kind::Array, ['[', ']'], |input| value(sink, input)),
        Some(b'"') => leaf(sink, Kind::String, string, input),
        Some(b't') => leaf(sink, Kind::Boolean, tag("true"), input),
        Some(b'f') => leaf(sink, Kind::Boolean, tag("false"), input),
        Some(b'n') => leaf(sink, Kind::Null, tag("null"), input),
        _ => {
            let number = (opt(char('-')), tag("0").or(digit1), fraction_and_exponent);
            leaf(sink, Kind::Number, number, input)
        }
    }
}

fn member<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
    let (input, key) = leaf(sink, Kind::String, string, input)?;
    let (input, _) = sign(sink, ':')(input)?;
    let (input, value) = value(sink, input)?;
    Ok((input, sink.node(key, Kind::Member, value)))
}

#[inline]
fn list<'a>(
    sink: &Sink,
    input: &'a [u8],
    kind: Kind,
    [open, close]: [char; 2],
    item: impl Fn(&'a [u8]) -> Parsed<'a>,
) -> Parsed<'a> {
    let items = opt((&item, many0_count((sign(sink, ','), &item))));
    let (input, (first, _, last)) = (sign(sink, open), items, sign(sink, close)).parse(input)?;
    Ok((input, sink.node(first, kind, last)))
}

fn string(input: &[u8]) -> Parsed<'_, ()> {
    let plain = || take_while(|byte| !matches!(byte, b'"' | b'\\' | 0..0x20));
    let code = (char('u'), take_while_m_n(4, 4, |byte: u8| byte.is_ascii_hexdigit()));
    let escape = (char('\\'), one_of("\"\\/bfnrt").map(drop).or(code.map(drop)));
    (char('"'), plain(), many0_count((escape, plain())), char('"')).map(drop).parse(input)
}
