//! Folds the tokens of a separate lexer into the ready tree.
//!
//! `cargo run --example token_slice -- 'not a and (b or c) implies d'`

use std::process::ExitCode;

use nom::Parser;
use nom::error::context;
use tailfold_core::fold::{self, Expr, Tokens, token};

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Name(&'a str),
    Keyword(&'a str),
}

type Input<'a> = Tokens<'a, Token<'a>>;

fn lex(word: &str) -> Token<'_> {
    match word {
        "implies" | "or" | "and" | "not" | "(" | ")" => Token::Keyword(word),
        _ => Token::Name(word),
    }
}

fn keyword<'a>(
    word: &'static str,
) -> impl Parser<Input<'a>, Output = &'a str, Error = fold::Error> {
    context(word, token(move |token| (*token == Token::Keyword(word)).then_some(word)))
}

fn formula<'a>() -> impl Parser<Input<'a>, Output = Expr<&'a str>, Error = fold::Error> {
    let name = token(|token| match token {
        Token::Name(name) => Some(Expr::leaf(*name)),
        Token::Keyword(_) => None,
    });
    fold::table(context("a name", name), Expr::from)
        .right(1, keyword("implies"))
        .left(2, keyword("or"))
        .left(3, keyword("and"))
        .prefix(4, keyword("not"))
        .group(keyword("("), keyword(")"))
        .commit()
}

fn main() -> ExitCode {
    let text: String = std::env::args().nth(1).unwrap_or("not a and (b or c) implies d".into());
    let text: String = text.replace('(', " ( ").replace(')', " ) ");
    let tokens: Vec<Token> = text.split_whitespace().map(lex).collect();
    match fold::parse_all(formula(), Tokens::new(&tokens)) {
        Ok(tree) => println!("{tree}"),
        Err(error) => {
            eprintln!("at token {}: {error}", error.offset().unwrap_or(0) + 1);
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
