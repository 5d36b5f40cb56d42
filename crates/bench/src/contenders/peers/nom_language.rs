//! nom-language's two ways to read operators.

use std::convert::Infallible;

use nom::Parser;
use nom::combinator::fail;
use nom_language::precedence::{Assoc, Operation, binary_op, left_assoc, precedence};

use crate::contenders::nom::{Operators, Parsed, additive, factor, multiplicative};
use crate::contenders::sink::{Piece, Sink};
use crate::kind::Kind;

pub struct LeftAssoc;

impl Operators for LeftAssoc {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
        let node = |left, kind, right| sink.node(left, kind, right);
        let product = left_assoc(|input| factor::<Self>(sink, input), multiplicative, node);
        left_assoc(product, additive, node).parse(input)
    }
}

pub struct Precedence;

impl Operators for Precedence {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
        let binary =
            binary_op(2, Assoc::Left, additive).or(binary_op(1, Assoc::Left, multiplicative));
        let node = |operation: Operation<Infallible, Infallible, Kind, Piece>| {
            let Operation::Binary(left, kind, right) = operation;
            Ok::<Piece, Infallible>(sink.node(left, kind, right))
        };
        precedence(fail(), fail(), binary, |input| factor::<Self>(sink, input), node)(input)
    }
}
