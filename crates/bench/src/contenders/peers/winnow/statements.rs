//! Arithmetic and statements with winnow.

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{
    Infix, alt, expression, fail, opt, peek, preceded, repeat, separated, terminated,
};
use winnow::token::{any, take_while};
use winnow::{Parser, Result, dispatch};

use super::{Input, fraction_and_exponent, leaf, token};
use crate::contenders::sink::{Piece, Sink};
use crate::kind::Kind;

pub fn sum(input: &mut Input<'_>) -> Result<Piece> {
    fn node(input: &Input<'_>, left: Piece, kind: Kind, right: Piece) -> Result<Piece> {
        Ok(input.state.0.node(left, kind, right))
    }
    let operator = dispatch! {any;
        b'+' => Infix::Left(1, |input, a, b| node(input, a, Kind::Add, b)),
        b'-' => Infix::Left(1, |input, a, b| node(input, a, Kind::Subtract, b)),
        b'*' => Infix::Left(3, |input, a, b| node(input, a, Kind::Multiply, b)),
        b'/' => Infix::Left(3, |input, a, b| node(input, a, Kind::Divide, b)),
        _ => fail,
    };
    expression(factor).infix(terminated(operator, multispace0)).parse_next(input)
}

fn factor(input: &mut Input<'_>) -> Result<Piece> {
    dispatch! {peek(any);
        b'0'..=b'9' => leaf(Kind::Number, (digit1, fraction_and_exponent)),
        b'(' => (token(b'('), sum, token(b')')).map(|(open, _, close)| open.to(close)),
        _ => id,
    }
    .parse_next(input)
}

pub fn program(input: &mut Input<'_>) -> Result<Piece> {
    let start: Piece = input.state.0.token(input.len(), input.len());
    let last: Piece = repeat(0.., statement).fold(|| start, |_, last| last).parse_next(input)?;
    Ok(input.state.0.node(start, Kind::Program, last))
}

fn statement(input: &mut Input<'_>) -> Result<Piece> {
    let start: Piece = input.state.0.token(input.len(), input.len());
    let before: Input<'_> = *input;
    let (kind, last): (Kind, Piece) = match terminated(word, multispace0).parse_next(input)? {
        b"let" => (Kind::Let, preceded((id, token(b'='), sum), token(b';')).parse_next(input)?),
        b"return" => (Kind::Return, preceded(sum, token(b';')).parse_next(input)?),
        b"while" => (Kind::While, preceded(condition, block).parse_next(input)?),
        b"if" => {
            let otherwise = preceded(token(word.verify(|word: &[u8]| word == b"else")), block);
            let (_, then, otherwise) = (condition, block, opt(otherwise)).parse_next(input)?;
            (Kind::If, otherwise.unwrap_or(then))
        }
        _ => {
            *input = before;
            let arguments = separated(0.., sum, token(b',')).map(|()| ());
            let call = (token(b'('), arguments, token(b')')).value(Kind::Call);
            let assignment = (token(b'='), sum).value(Kind::Assign);
            (preceded(id, alt((assignment, call))), token(b';')).parse_next(input)?
        }
    };
    Ok(input.state.0.node(start, kind, last))
}

fn block(input: &mut Input<'_>) -> Result<Piece> {
    let (open, (), close) = (token(b'{'), repeat(0.., statement), token(b'}')).parse_next(input)?;
    Ok(input.state.0.node(open, Kind::Block, close))
}

fn condition(input: &mut Input<'_>) -> Result<Piece> {
    let operator = alt((token(b'<').value(Kind::Less), token("==").value(Kind::Equal)));
    let (left, kind, right) = (sum, operator, sum).parse_next(input)?;
    Ok(input.state.0.node(left, kind, right))
}

#[inline]
fn id(input: &mut Input<'_>) -> Result<Piece> {
    let sink: &Sink = input.state.0;
    let name = word.verify(|word: &[u8]| !word[0].is_ascii_digit() && sink.is_name(word));
    leaf(Kind::Id, name).parse_next(input)
}

#[inline]
fn word<'a>(input: &mut Input<'a>) -> Result<&'a [u8]> {
    take_while(1.., (b'a'..=b'z', b'A'..=b'Z', b'0'..=b'9', b'_')).parse_next(input)
}
