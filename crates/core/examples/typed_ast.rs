//! Parses an expression language into a typed AST, with a report for a mistake.
//!
//! `cargo run --example typed_ast -- 'f(x, 2).size < 3 ? -a : b * c'`

use std::process::ExitCode;

use nom::character::complete::{alpha1, char, i64, multispace0};
use nom::combinator::{cut, value};
use nom::error::context;
use nom::multi::separated_list0;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use tailfold_core::fold::{self, Operation};

// Dropping or printing this recurses on its depth. For input of any length, fold into
// `fold::Expr` or an arena.
#[derive(Debug)]
#[expect(dead_code, reason = "the fields are only printed")]
enum Ast<'a> {
    Number(i64),
    Name(&'a str),
    Field(Box<Self>, &'a str),
    Call(Box<Self>, Vec<Self>),
    Unary(Operator, Box<Self>),
    Binary(Box<Self>, Operator, Box<Self>),
    If(Box<Self>, Box<Self>, Box<Self>),
}

#[derive(Clone, Copy, Debug)]
enum Operator {
    Choose,
    Less,
    Add,
    Subtract,
    Multiply,
    Negate,
}

enum Suffix<'a> {
    Field(&'a str),
    Call(Vec<Ast<'a>>),
}

type Parsed<'a, O> = IResult<&'a str, O, fold::Error>;

fn expression(input: &str) -> Parsed<'_, Ast<'_>> {
    let table = fold::table(operand, |operation| match operation {
        Operation::Prefix(op, a) | Operation::Postfix(a, op) => Ast::Unary(op, a.into()),
        Operation::Infix(a, op, b) => Ast::Binary(a.into(), op, b.into()),
        Operation::Mixfix(test, _, a, b) => Ast::If(test.into(), a.into(), b.into()),
    })
    .mixfix(1, value(Operator::Choose, sign('?')), sign(':'))
    .non_associative(2, value(Operator::Less, sign('<')))
    .left(3, value(Operator::Add, sign('+')).or(value(Operator::Subtract, sign('-'))))
    .left(4, value(Operator::Multiply, sign('*')))
    .prefix(5, value(Operator::Negate, sign('-')))
    .commit();
    // Parentheses and arguments lead back here.
    fold::guard(table).parse(input)
}

fn operand(input: &str) -> Parsed<'_, Ast<'_>> {
    let number = context("a number", terminated(i64, multispace0)).map(Ast::Number);
    let group = delimited(sign('('), cut(expression), cut(sign(')')));
    let field = preceded(sign('.'), cut(name)).map(Suffix::Field);
    let arguments = delimited(sign('('), separated_list0(sign(','), expression), cut(sign(')')));
    let first = number.or(name.map(Ast::Name)).or(group);
    fold::suffixes(first, field.or(arguments.map(Suffix::Call)), |ast, suffix| match suffix {
        Suffix::Field(name) => Ast::Field(ast.into(), name),
        Suffix::Call(arguments) => Ast::Call(ast.into(), arguments),
    })
    .parse(input)
}

fn name(input: &str) -> Parsed<'_, &str> {
    context("a name", terminated(alpha1, multispace0)).parse(input)
}

fn sign<'a>(sign: char) -> impl Parser<&'a str, Output = char, Error = fold::Error> {
    terminated(char(sign), multispace0)
}

fn main() -> ExitCode {
    let input: String = std::env::args().nth(1).unwrap_or("f(x, 2).size < 3 ? -a : b * c".into());
    match fold::parse_all(preceded(multispace0, expression), input.as_str()) {
        Ok(ast) => println!("{ast:?}"),
        Err(error) => {
            let column: usize = input[..error.offset().unwrap_or(0)].chars().count();
            eprintln!("{input}\n{}^ {error}", " ".repeat(column));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
