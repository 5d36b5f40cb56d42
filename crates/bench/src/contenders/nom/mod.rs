//! The contenders that are built on nom, on bytes. They differ only in how they read operators.

mod json;
mod statements;
mod tokens;

use nom::{IResult, Parser};
use tailfold_core::fold::{self, Operation};

pub use statements::factor;
pub use tokens::{additive, multiplicative};

use super::Compiled;
use super::sink::{Piece, Sink};
use crate::kind::Kind;
use crate::workload::Language;

pub type Parsed<'a, O = Piece> = IResult<&'a [u8], O>;

/// A way to read `+ - * /`.
pub trait Operators {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a>;
}

pub fn parser<O: Operators>(language: Language) -> Compiled {
    match language {
        Language::Json => |text| Sink::build(text, false, |sink| whole(sink, text, json::value)),
        Language::Arithmetic => |text| Sink::build(text, false, |sink| whole(sink, text, O::sum)),
        Language::Statements => {
            |text| Sink::build(text, true, |sink| whole(sink, text, statements::program::<O>))
        }
    }
}

fn whole(sink: &Sink, text: &str, rule: for<'a> fn(&Sink, &'a [u8]) -> Parsed<'a>) -> bool {
    matches!(rule(sink, tokens::skip_space(text.as_bytes())), Ok(([], _)))
}

/// Loops written out.
pub struct ByHand;

impl Operators for ByHand {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
        let product =
            |input| chain(sink, input, |input| factor::<Self>(sink, input), multiplicative);
        chain(sink, input, product, additive)
    }
}

#[inline]
fn chain<'a>(
    sink: &Sink,
    input: &'a [u8],
    operand: impl Fn(&'a [u8]) -> Parsed<'a>,
    operator: impl Fn(&'a [u8]) -> Parsed<'a, Kind>,
) -> Parsed<'a> {
    let (mut input, mut left) = operand(input)?;
    while let Ok((rest, kind)) = operator(input) {
        let (rest, right) = operand(rest)?;
        (input, left) = (rest, sink.node(left, kind, right));
    }
    Ok((input, left))
}

/// A left fold for each level.
pub struct Folds;

impl Operators for Folds {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
        let node = |left, kind, right| sink.node(left, kind, right);
        let product = fold::left(|input| factor::<Self>(sink, input), multiplicative, node);
        fold::left(product.commit(), additive, node).commit().parse(input)
    }
}

/// One operator table.
pub struct Table;

impl Operators for Table {
    fn sum<'a>(sink: &Sink, input: &'a [u8]) -> Parsed<'a> {
        let node = |operation| match operation {
            Operation::Infix(left, kind, right) => sink.node(left, kind, right),
            _ => unreachable!("the table has only infix operators"),
        };
        let table = fold::table(|input| factor::<Self>(sink, input), node);
        table.left(1, additive).left(2, multiplicative).commit().parse(input)
    }
}
