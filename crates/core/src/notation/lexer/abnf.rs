//! The items that only ABNF has: RFC 5234, the strings of RFC 7405, and the lists of RFC 9110.

use nom::Parser;
use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::{delimited, preceded};

use super::input::{Cursor, Input, Parsed, fail, lex};
use super::mark::count;
use super::phrase::prose;
use super::rule::{Lexeme, Lexer};
use super::terminal::{code_of, literal, range};
use super::{GRAVE, Kind, unclosed, unexpected};
use crate::grammar::{CharSet, Expr, ExprKind, Repeat};
use crate::notation::problem::Guess;
use crate::notation::text::head::Head;
use crate::notation::text::{name, starts_apart};

impl<'a> Lexer<'a> {
    pub fn abnf_item(&mut self) -> Lexeme<'a> {
        let input = self.input;
        match self.text().chars().next() {
            Some('0'..='9' | '*' | '#') => repetition(input),
            Some('%') => value.map(Kind::Pattern).parse(input),
            Some('<') => self.prose_value(),
            Some('"' | '“' | '”') => {
                let (rest, first) = string(input, true)?;
                let (rest, last) = opt(preceded(char('-'), |it| string(it, true))).parse(rest)?;
                let Some(last) = last else { return Ok((rest, Kind::Quoted(first))) };
                let Some((low, high)) = code_of(&first).zip(code_of(&last)) else {
                    return string(input, true).map(|(rest, first)| (rest, Kind::Quoted(first)));
                };
                let span = input.until(&rest);
                self.context.flaw(1);
                self.context.guess(Guess::Range, span);
                Ok((rest, Kind::Pattern(Expr::new(ExprKind::Class(range(low, high, span)?), span))))
            }
            Some('\'') => {
                let (rest, string) = string(input, false)?;
                self.context.flaw(1);
                self.context.guess(Guess::SingleQuotes, string.span);
                Ok((rest, Kind::Quoted(string)))
            }
            _ => lex(name::hyphenated).map(|_| Kind::Name).parse(input),
        }
    }

    /// `<text>`, which may run over lines. If the text is just a rule's name, it is that rule.
    fn prose_value(&self) -> Lexeme<'a> {
        let input = self.input;
        let (rest, (text, span)) =
            lex(delimited(char('<'), take_till(|c| c == '>' || c == '<'), char('>')))
                .parse(input)
                .ok()
                .filter(|(_, (text, _))| {
                    !text.lines().skip(1).any(|line| Head::at(line.trim_start()).is_some())
                })
                .ok_or_else(|| fail(unclosed("prose value", input.span(1), "`>`")))?;
        let is_own = || input.behind().trim_end().trim_end_matches('=').trim_end().ends_with(text);
        let is_name = self.context.names.defines(text) && !is_own();
        Ok((rest, if is_name { Kind::Name } else { Kind::Item(prose(text, span)) }))
    }
}

/// `2`, `*`, `1*4` or `1#`.
fn repetition(input: Input<'_>) -> Lexeme<'_> {
    let (rest, (min, sign, max)) = (opt(count), opt(one_of("*#")), opt(count)).parse(input)?;
    let repeat =
        Repeat { min: min.unwrap_or(0), max: if sign.is_some() { max } else { min }, lazy: false };
    // `a* b` is how other notations repeat `a`.
    let is_suffix: bool = min.or(max).is_none() && !input.behind().ends_with(char::is_whitespace);
    input
        .context()
        .flaw(usize::from(starts_apart(rest.text())) * if is_suffix { GRAVE } else { 1 });
    Ok((rest, if sign == Some('#') { Kind::CommaList(repeat) } else { Kind::Prefix(repeat) }))
}

fn string(input: Input<'_>, ignore_case: bool) -> Parsed<'_, Expr> {
    let (rest, (text, span)) = literal(input)?;
    let has_case = text.contains(char::is_alphabetic);
    Ok((rest, Expr::literal(text, ignore_case && has_case, span)))
}

/// `%x41`, `%x41-5A`, `%d13.10`, `%s"text"` or `%i"text"`.
fn value(input: Input<'_>) -> Parsed<'_, Expr> {
    let (after_sign, _) = char('%').parse(input)?;
    let (rest, base) = opt(one_of("xXdDbBsSiI")).parse(after_sign)?;
    let radix = match base.map(|base| base.to_ascii_lowercase()) {
        Some('x') => 16,
        Some('d') => 10,
        Some('b') => 2,
        None if rest.text().starts_with(|c: char| c.is_ascii_digit()) && code(rest, 16).is_ok() => {
            input.context().guess(Guess::CodeWithoutX, input.span(1));
            input.context().flaw(1);
            16
        }
        Some(case) if rest.text().starts_with(['"', '“', '”']) => {
            return string(rest, case == 'i');
        }
        _ => {
            let help = "a value looks like %x41, and a string whose case matters like %s\"text\"";
            let expected = "`x`, `d`, `b`, `s\"` or `i\"` after `%`";
            return Err(fail(
                unexpected(input.context(), after_sign.offset(), expected).with_help(help),
            ));
        }
    };
    let (rest, first) = code(rest, radix)?;
    if let (rest, Some(last)) = opt(preceded(char('-'), |rest| code(rest, radix))).parse(rest)? {
        let span = input.until(&rest);
        return Ok((rest, Expr::new(ExprKind::Class(range(first, last, span)?), span)));
    }
    let (rest, others) = many0(preceded(char('.'), |rest| code(rest, radix))).parse(rest)?;
    let span = input.until(&rest);
    let mut text = String::new();
    for code in std::iter::once(first).chain(others) {
        match range(code, code, span)?.as_single() {
            Some(c) => text.push(c),
            None => return Ok((rest, Expr::new(ExprKind::Class(CharSet::default()), span))),
        }
    }
    Ok((rest, Expr::literal(text, false, span)))
}

fn code(input: Input<'_>, radix: u32) -> Parsed<'_, u32> {
    match lex(take_while1(|c: char| c.is_ascii_alphanumeric())).parse(input) {
        Ok((rest, (digits, _))) if digits.chars().all(|c| c.is_digit(radix)) => {
            Ok((rest, u32::from_str_radix(digits, radix).unwrap_or(u32::MAX)))
        }
        _ => {
            let report =
                unexpected(input.context(), input.offset(), &format!("digits in base {radix}"));
            Err(fail(report.with_help("values look like %x41, %x41-5A and %d13.10")))
        }
    }
}
