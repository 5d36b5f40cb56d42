//! Reads a statement with one operator table. The folds come in the order in which they are
//! done, so the result is a flat list for a stack machine, and nothing recurses on its depth.

use std::cell::RefCell;

use nom::bytes::complete::take_while;
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::{eof, opt};
use nom::error::context;
use nom::sequence::terminated;
use nom::{IResult, Parser};
use tailfold_core::Span;
use tailfold_core::fold::{self, Operation};

use super::mistake::{Mistake, Problem};
use super::operator::Operator;

pub struct Statement<'a> {
    /// The line without its comment.
    pub text: &'a str,
    /// The variable that takes the value, which is otherwise printed.
    pub target: Option<&'a str>,
    /// In postfix order. A blank line has none.
    pub items: Vec<(Item, Span)>,
}

/// The text of a number or a variable is at its span.
#[derive(Clone, Copy)]
pub enum Item {
    /// The sign is part of a number, as the least integer has no positive twin.
    Number {
        is_negative: bool,
    },
    Variable,
    Operator(Operator),
}

impl Statement<'_> {
    /// The value of an [`Item::Number`], if it has 64 bits.
    pub fn number(&self, is_negative: bool, span: Span) -> Option<i64> {
        let size: i128 = self.text[span.range()].parse().ok()?;
        i64::try_from(if is_negative { -size } else { size }).ok()
    }
}

pub fn parse(line: &str) -> Result<Statement<'_>, Box<Mistake>> {
    let text: &str = line.split('#').next().unwrap_or(line).trim_end();
    if text.is_empty() {
        return Ok(Statement { text, target: None, items: Vec::new() });
    }
    let items: RefCell<Vec<(Item, Span)>> = RefCell::default();
    let target = opt(terminated(token(text, name), token(text, char('='))));
    let end = context("an operator or the end of the line", eof);
    let statement = (space, target, expression(text, &items), end);
    let (_, target, (), _) =
        fold::parse_all(statement, text).map_err(|error| mistake(text, &error))?;
    Ok(Statement {
        text,
        target: target.map(|span| &text[span.range()]),
        items: items.into_inner(),
    })
}

fn expression<'a>(
    text: &'a str,
    items: &RefCell<Vec<(Item, Span)>>,
) -> impl Parser<&'a str, Output = (), Error = fold::Error> {
    let push = move |item: Item| move |span: Span| items.borrow_mut().push((item, span));
    let number =
        token(text, context("a number", digit1)).map(push(Item::Number { is_negative: false }));
    let variable = token(text, context("a name", name)).map(push(Item::Variable));
    let sign =
        |operator: Operator| token(text, char(operator.sign())).map(move |span| (operator, span));

    fold::table(number.or(variable), move |operation: Operation<(Operator, Span), ()>| {
        let (Operation::Prefix(sign, ()) | Operation::Infix((), sign, ())) = operation else {
            unreachable!("the table has only prefix and infix operators");
        };
        apply(&mut items.borrow_mut(), sign);
    })
    .left(1, sign(Operator::Add).or(sign(Operator::Subtract)))
    .left(2, sign(Operator::Multiply).or(sign(Operator::Divide)).or(sign(Operator::Remainder)))
    .prefix(3, sign(Operator::Negate))
    .right(4, sign(Operator::Power))
    .group(token(text, char('(')), context("an operator or ')'", token(text, char(')'))))
    .commit()
}

fn apply(items: &mut Vec<(Item, Span)>, (operator, span): (Operator, Span)) {
    match (operator, items.last_mut()) {
        (Operator::Negate, Some((Item::Number { is_negative: sign @ false }, _))) => *sign = true,
        _ => items.push((Item::Operator(operator), span)),
    }
}

/// The span in `text` of what `parser` matches. It skips the white space after that.
fn token<'a>(
    text: &'a str,
    mut parser: impl Parser<&'a str, Error = fold::Error>,
) -> impl Parser<&'a str, Output = Span, Error = fold::Error> {
    move |input: &'a str| {
        let (rest, _) = parser.parse_complete(input)?;
        Ok((rest.trim_start(), Span::new(text.len() - input.len(), text.len() - rest.len())))
    }
}

fn name(input: &str) -> IResult<&str, (), fold::Error> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    (first, take_while(is_in_name)).map(drop).parse(input)
}

fn space(input: &str) -> IResult<&str, &str, fold::Error> {
    take_while(char::is_whitespace)(input)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn mistake(text: &str, error: &fold::Error) -> Box<Mistake> {
    let start: usize = error.offset().unwrap_or(text.len());
    let rest: &str = &text[start..];
    let word: usize = rest.len() - rest.trim_start_matches(is_in_name).len();
    let found: &str = &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))];
    let help: Option<&str> = match found {
        "." => Some("there are only integers"),
        "*" if text[..start].ends_with('*') => Some("a power is written with ^"),
        "=" => Some("only a name at the start of a line can be given a value"),
        _ => None,
    };
    let span: Span = Span::new(start, start + found.len());
    let found: String =
        if found.is_empty() { "the end of the line".to_owned() } else { format!("'{found:.40}'") };
    Problem::Syntax { expected: error.to_string(), found, help }.at(span, "here")
}
