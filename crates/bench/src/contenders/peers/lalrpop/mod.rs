//! lalrpop, with logos for its lexer.

use lalrpop_util::lalrpop_mod;
use logos::Logos;

use crate::contenders::Compiled;
use crate::contenders::sink::Sink;
use crate::workload::Language;

lalrpop_mod!(
    #[allow(clippy::all)]
    json,
    "/contenders/peers/lalrpop/json.rs"
);
lalrpop_mod!(
    #[allow(clippy::all)]
    statements,
    "/contenders/peers/lalrpop/statements.rs"
);

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum JsonToken {
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token("null")] Null,
    #[token("true")] #[token("false")] Boolean,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")] Number,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)] String,
}

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Token {
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token("=")] Assign,
    #[token("==")] Equal,
    #[token("<")] Less,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("let")] Let,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("return")] Return,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")] Number,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")] Id,
}

pub fn parser(language: Language) -> Compiled {
    match language {
        Language::Json => |text| {
            Sink::build(text, false, |sink| json::ValueParser::new().parse(sink, lex(text)).is_ok())
        },
        Language::Arithmetic => |text| {
            Sink::build(text, false, |sink| {
                statements::SumParser::new().parse(sink, lex(text)).is_ok()
            })
        },
        Language::Statements => |text| {
            Sink::build(text, true, |sink| {
                statements::ProgramParser::new().parse(sink, lex(text)).is_ok()
            })
        },
    }
}

/// The tokens, between places as a [`Sink`] knows them.
fn lex<'a, T>(text: &'a str) -> impl Iterator<Item = Result<(usize, T, usize), ()>>
where
    T: Logos<'a, Source = str, Error = (), Extras = ()>,
{
    let tokens = T::lexer(text).spanned();
    tokens.map(|(token, span)| Ok((text.len() - span.start, token?, text.len() - span.end)))
}
