//! The combinators, as a user of nom meets them. These tests need no feature.

mod chains;
mod errors;
mod inputs;
mod nesting;
mod table;

use nom::character::complete::{char, one_of, satisfy};
use nom::error::{FromExternalError, ParseError};
use nom::{IResult, Parser};
use tailfold_core::fold::{self, Expr, Fault};

type Tree = Expr<char>;

fn name<'a, E: ParseError<&'a str>>(input: &'a str) -> IResult<&'a str, Tree, E> {
    satisfy(|c| c.is_ascii_lowercase()).map(Expr::leaf).parse(input)
}

/// A table with a row of every kind.
fn operators<'a, E>(commit: bool) -> impl Parser<&'a str, Output = Tree, Error = E>
where
    E: ParseError<&'a str> + FromExternalError<&'a str, Fault>,
{
    let table = fold::table(name, Expr::from)
        .mixfix(1, char('?'), char(':'))
        .non_associative(2, char('<'))
        .left(3, one_of("+-"))
        .left(4, char('*'))
        .prefix(5, char('-'))
        .right(6, char('^'))
        .postfix(7, char('!'))
        .group(char('('), char(')'));
    if commit { table.commit() } else { table }
}

/// The tree and the rest of the input, or the kind of error and its offset.
fn outcome<'a>(
    mut parser: impl Parser<&'a str, Output = Tree, Error = nom::error::Error<&'a str>>,
    input: &'a str,
) -> String {
    match parser.parse(input) {
        Ok(("", tree)) => tree.to_string(),
        Ok((rest, tree)) => format!("{tree} before {rest}"),
        Err(nom::Err::Error(error)) => format!("error at {}", input.len() - error.input.len()),
        Err(nom::Err::Failure(error)) => {
            format!("{:?} failure at {}", error.code, input.len() - error.input.len())
        }
        Err(nom::Err::Incomplete(_)) => "incomplete".to_owned(),
    }
}
