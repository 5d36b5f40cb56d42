//! winnow, on bytes, with `dispatch!` and `expression`. Each token skips the white space after it.

mod json;
mod statements;

use winnow::ascii::{digit1, multispace0};
use winnow::combinator::opt;
use winnow::error::ContextError;
use winnow::token::one_of;
use winnow::{Parser, Result, Stateful};

use crate::contenders::Compiled;
use crate::contenders::sink::{Piece, Sink};
use crate::kind::Kind;
use crate::workload::Language;

type Input<'a> = Stateful<&'a [u8], State<'a>>;

#[derive(Clone, Copy)]
struct State<'a>(&'a Sink);

impl std::fmt::Debug for State<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("State")
    }
}

pub fn parser(language: Language) -> Compiled {
    match language {
        Language::Json => |text| Sink::build(text, false, |sink| whole(sink, text, json::value)),
        Language::Arithmetic => {
            |text| Sink::build(text, false, |sink| whole(sink, text, statements::sum))
        }
        Language::Statements => {
            |text| Sink::build(text, true, |sink| whole(sink, text, statements::program))
        }
    }
}

fn whole(sink: &Sink, text: &str, rule: fn(&mut Input<'_>) -> Result<Piece>) -> bool {
    (multispace0, rule).parse(Stateful { input: text.as_bytes(), state: State(sink) }).is_ok()
}

/// Makes a leaf of what `parser` matches.
#[inline]
fn leaf<'a, O>(
    kind: Kind,
    mut parser: impl Parser<Input<'a>, O, ContextError>,
) -> impl Parser<Input<'a>, Piece, ContextError> {
    move |input: &mut Input<'a>| {
        let before: usize = input.len();
        parser.parse_next(input)?;
        let piece: Piece = input.state.0.leaf(kind, before, input.len());
        multispace0.value(piece).parse_next(input)
    }
}

/// A token that stays out of the tree.
#[inline]
fn token<'a, O>(
    mut parser: impl Parser<Input<'a>, O, ContextError>,
) -> impl Parser<Input<'a>, Piece, ContextError> {
    move |input: &mut Input<'a>| {
        let before: usize = input.len();
        parser.parse_next(input)?;
        let piece: Piece = input.state.0.token(before, input.len());
        multispace0.value(piece).parse_next(input)
    }
}

#[inline]
fn fraction_and_exponent(input: &mut Input<'_>) -> Result<()> {
    let exponent = (one_of((b'e', b'E')), opt(one_of((b'+', b'-'))), digit1);
    (opt((b'.', digit1)), opt(exponent)).void().parse_next(input)
}
