//! JSON with winnow.

use winnow::ascii::digit1;
use winnow::combinator::{alt, opt, peek, repeat, separated};
use winnow::stream::AsChar;
use winnow::token::{any, one_of, take_while};
use winnow::{Parser, Result, dispatch};

use super::{Input, fraction_and_exponent, leaf, token};
use crate::contenders::sink::Piece;
use crate::kind::Kind;

pub fn value(input: &mut Input<'_>) -> Result<Piece> {
    dispatch! {peek(any);
        b'{' => |input: &mut _| list(input, Kind::Object, *b"{}", member),
        b'[' => |input: &mut _| list(input, Kind::Array, *b"[]", value),
        b'"' => leaf(Kind::String, string),
        b't' => leaf(Kind::Boolean, "true"),
        b'f' => leaf(Kind::Boolean, "false"),
        b'n' => leaf(Kind::Null, "null"),
        _ => leaf(Kind::Number, (opt(b'-'), alt(("0", digit1)), fraction_and_exponent)),
    }
    .parse_next(input)
}

fn member(input: &mut Input<'_>) -> Result<Piece> {
    let (key, _, value) = (leaf(Kind::String, string), token(b':'), value).parse_next(input)?;
    Ok(input.state.0.node(key, Kind::Member, value))
}

#[inline]
fn list<'a>(
    input: &mut Input<'a>,
    kind: Kind,
    [open, close]: [u8; 2],
    item: impl FnMut(&mut Input<'a>) -> Result<Piece>,
) -> Result<Piece> {
    let (first, (), last) =
        (token(open), separated(0.., item, token(b',')), token(close)).parse_next(input)?;
    Ok(input.state.0.node(first, kind, last))
}

fn string(input: &mut Input<'_>) -> Result<()> {
    let plain = || take_while(0.., |byte| !matches!(byte, b'"' | b'\\' | 0..0x20));
    let code = (b'u', take_while(4, AsChar::is_hex_digit));
    let escape = (b'\\', alt((one_of(b"\"\\/bfnrt").void(), code.void())));
    let (_, _, (), _) = (b'"', plain(), repeat(0.., (escape, plain())), b'"').parse_next(input)?;
    Ok(())
}
