//! W3C's classes and character codes: `[a-z]`, `[^#x22]` and `#xA`.

use nom::Parser;
use nom::bytes::complete::{tag, take_while, take_while_m_n};
use nom::character::complete::{anychar, char, hex_digit1, none_of, one_of, satisfy};
use nom::combinator::{opt, peek};
use nom::sequence::{delimited, preceded};

use super::input::{Cursor, Input, Parsed, fail, lex};
use super::terminal::{hexadecimal, range, unicode_code};
use super::{unclosed, unexpected};
use crate::Span;
use crate::grammar::{CharSet, Expr, ExprKind};
use crate::notation::dialect::Setting;
use crate::notation::problem::Guess;
use crate::notation::text::blanks;
use crate::notation::text::quote::{escape, starts_range, straightened};

pub fn class(input: Input<'_>) -> Parsed<'_, Expr> {
    let (mut rest, (_, negation)) = (char('['), opt(char('^'))).parse(input)?;
    let is_quoted: bool = starts_range(rest.text());
    let is_coded: bool = rest.text().starts_with("0x") && coded_member(rest).is_ok();
    let member = if is_quoted {
        quoted_member
    } else if is_coded {
        coded_member
    } else {
        member
    };
    let mut ranges: Vec<(char, char)> = Vec::new();
    while !rest.text().starts_with(']') {
        let start: Input<'_> = rest;
        let Some((after, low)) = opt(member).parse(rest).map(|(after, low)| Some((after, low?)))?
        else {
            return Err(fail(unclosed("class", input.span(1), "`]` on the same line")));
        };
        let high: Option<u32>;
        (rest, high) = opt(preceded((char('-'), peek(none_of("]"))), member)).parse(after)?;
        let high: u32 = match (high, dotted_end(low, rest.text())) {
            (None, Some((after, high))) => {
                rest = rest.skip_to(after);
                input.context().guess(Guess::Range, start.until(&rest));
                u32::from(high)
            }
            _ => high.unwrap_or(low),
        };
        match char::from_u32(low).zip(char::from_u32(high)).filter(|_| low <= high) {
            Some(range) => ranges.push(range),
            None => ranges.extend(range(low, high, start.until(&rest))?.ranges()),
        }
    }
    let (rest, _) = char(']').parse(rest)?;
    let span: Span = input.until(&rest);
    if ranges.is_empty() && negation.is_none() {
        return Err(fail(
            unexpected(input.context(), input.offset() + 1, "a character or an item")
                .with_help("for terminals, write '[' ']'"),
        ));
    }
    let set: CharSet = CharSet::from_ranges(ranges);
    let set: CharSet = if negation.is_some() { set.negated() } else { set };
    Ok((rest, Expr::new(ExprKind::Class(set), span)))
}

/// The `..z` of `[a..z]`. No author would list a dot twice.
fn dotted_end(low: u32, text: &str) -> Option<(&str, char)> {
    let high = satisfy(|high| high.is_ascii_alphanumeric() && low < u32::from(high));
    preceded(tag("...").or(tag("..")), high).parse(text).map_err(|_: nom::Err<()>| ()).ok()
}

/// A member of OCaml's `['a'-'z' '_']`.
fn quoted_member(input: Input<'_>) -> Parsed<'_, u32> {
    delimited(char('\''), member, (char('\''), lex(blanks))).parse(input)
}

/// A member of `[0x20-0x7E]`.
fn coded_member(input: Input<'_>) -> Parsed<'_, u32> {
    let code = delimited(tag("0x"), hexadecimal(2), take_while(|c| c == ' ' || c == ','));
    lex(code).map(|(code, _)| code).parse(input)
}

fn member(input: Input<'_>) -> Parsed<'_, u32> {
    let context = input.context();
    if let (rest, Some(code)) =
        opt(code.or(lex(unicode_code).map(|(code, _)| code))).parse(input)?
    {
        return Ok((rest, code));
    }
    let punctuation = preceded(char('\\'), one_of("[]^-"));
    if context.has(Setting::Escapes)
        && let Ok((rest, (c, span))) = lex(escape.or(punctuation)).parse(input)
        && (c != ']' || closes_later(rest.text()))
    {
        if context.has(Setting::W3c) {
            input.context().guess(Guess::Escape, span);
        }
        return Ok((rest, u32::from(c)));
    }
    let (rest, c) = preceded(peek(none_of("\n")), anychar).parse(input)?;
    let straight: Option<char> =
        context.has_curly_quotes.then(|| straightened(&c.to_string()).pop()).flatten();
    Ok((rest, u32::from(straight.unwrap_or(c))))
}

/// Whether the class goes on after a `\]`, which in `[^"\]` it does not.
fn closes_later(rest: &str) -> bool {
    rest.chars().find(|c| "[] \n".contains(*c)) == Some(']')
}

/// `#x41`. Four or more digits with no `x` are taken for a slip.
pub fn code(input: Input<'_>) -> Parsed<'_, u32> {
    let value = |digits: &str| u32::from_str_radix(digits, 16).unwrap_or(u32::MAX);
    if let Ok((rest, (digits, _))) = lex(preceded((char('#'), char('x')), hex_digit1)).parse(input)
    {
        return Ok((rest, value(digits)));
    }
    let digits = take_while_m_n(4, 6, |c: char| c.is_ascii_digit() || ('A'..='F').contains(&c));
    let (rest, (digits, span)) = lex(preceded(char('#'), digits)).parse(input)?;
    input.context().guess(Guess::CodeWithoutX, span);
    Ok((rest, value(digits)))
}
