//! ABNF: RFC 5234, the strings of RFC 7405, and the lists of RFC 9110.

mod core_rules;

pub(super) use core_rules::core_rule;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till, take_while1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::opt;
use nom::multi::many0;
use nom::sequence::{delimited, preceded};

use super::document::mention;
use super::syntax::{
    self, Awaits, Input, Parsed, Place, count, fail, gap, lex, mark, repeated, unclosed,
    unexpected, within,
};
use super::text::head::Head;
use super::text::name;
use crate::Span;
use crate::grammar::{Alternative, CharSet, Expr, ExprKind, Repeat};

const ITEM: &str = "a name, a string, a value such as %x41, or a group";

pub(super) fn body<'a>(input: Input<'a>, _: &Head<'a>) -> Parsed<'a, Vec<Alternative>> {
    let (rest, options) = alternation(input)?;
    if !rest.is_at_end() {
        return Err(fail(unexpected(&rest, "an item, `/` or the end of the rule")));
    }
    Ok((rest, options.into_iter().map(Alternative::new).collect()))
}

/// Older RFCs write `|` for `/`.
fn alternation(input: Input<'_>) -> Parsed<'_, Vec<Expr>> {
    let slash = alt((mark("/", Awaits::More), mark("|", Awaits::More)));
    syntax::choice(concatenation, slash).parse(input)
}

fn concatenation(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, items) = many0(repetition).parse(input)?;
    if items.is_empty() {
        return Err(fail(unexpected(&rest, ITEM)));
    }
    let span: Span = within(items.iter().map(|item| item.span), &input);
    Ok((rest, Expr::sequence(items, span)))
}

fn repetition(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, (min, sign, max)) =
        (opt(count), opt(satisfy(|c| c == '*' || c == '#')), opt(count)).parse(input)?;
    let operator: Span = input.until(&rest);
    let (rest, item) = match (min, sign) {
        (None, None) => element(rest)?,
        _ => {
            let (at, ()) = gap(rest, Awaits::More)?;
            let (rest, item) = opt(element).parse(at)?;
            let item: Expr = item.ok_or_else(|| fail(unexpected(&at, "the item to repeat")))?;
            let max: Option<u32> = if sign.is_some() { max } else { min };
            let repeat: Repeat = Repeat { min: min.unwrap_or(0), max, lazy: false };
            match sign {
                Some('#') => (rest, list(rest, item, repeat, operator)?.1),
                _ => (rest, repeated(input.context(), item, repeat, operator)?),
            }
        }
    };
    Ok((gap(rest, Awaits::Nothing)?.0, item))
}

/// HTTP's `1#item`, which is `item *( OWS "," OWS item )`.
fn list(input: Input<'_>, item: Expr, repeat: Repeat, operator: Span) -> Parsed<'_, Expr> {
    let (context, span) = (input.context(), operator.join(item.span));
    if repeat.max == Some(0) {
        return Ok((input, repeated(context, item, repeat, operator)?));
    }
    context.charge(&item, span)?;
    let blank: ExprKind = ExprKind::Class(CharSet::from_ranges([(' ', ' '), ('\t', '\t')]));
    let space: Expr = Expr::new(blank, operator).repeat(Repeat::STAR, operator);
    let comma: Expr = Expr::literal(",", false, operator);
    let next: Expr = Expr::sequence([space.clone(), comma, space, item.clone()], span);
    let others: Repeat = Repeat {
        min: repeat.min.saturating_sub(1),
        max: repeat.max.map(|max| max - 1),
        lazy: false,
    };
    let items: Expr = Expr::sequence([item, repeated(context, next, others, operator)?], span);
    Ok((
        input,
        if repeat.min == 0 { repeated(context, items, Repeat::OPTION, operator)? } else { items },
    ))
}

fn element(input: Input<'_>) -> Parsed<'_, Expr> {
    match input.text().chars().next() {
        Some('(') => {
            syntax::group(input, ("(", ")"), alternation).map(|(rest, (inner, _))| (rest, inner))
        }
        Some('[') => {
            let (rest, (inner, span)) = syntax::group(input, ("[", "]"), alternation)?;
            Ok((rest, repeated(input.context(), inner, Repeat::OPTION, span)?))
        }
        Some('%') => value(input),
        Some('<') => prose(input),
        Some('"' | '“' | '”') => string(input, true),
        _ => lex(name::word).map(|(_, span)| mention(span)).parse(input),
    }
}

fn string(input: Input<'_>, ignore_case: bool) -> Parsed<'_, Expr> {
    let (rest, (text, span)) = syntax::literal(input)?;
    let has_case: bool = text.contains(char::is_alphabetic);
    Ok((rest, Expr::literal(text, ignore_case && has_case, span)))
}

/// `<text>`, which may run over lines. If the text is just a rule's name, it is that rule.
fn prose(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, (text, span)) =
        lex(delimited(char('<'), take_till(|c| c == '>' || c == '<'), char('>')))
            .parse(input)
            .ok()
            .filter(|(_, (text, _))| {
                !text.lines().skip(1).any(|line| Head::at(line.trim_start()).is_some())
            })
            .ok_or_else(|| fail(unclosed("prose value", input.span(1), "`>`")))?;
    if input.style().names.defines(text)
        && !input.behind().trim_end().trim_end_matches('=').trim_end().ends_with(text)
    {
        return Ok((rest, mention(span)));
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    Ok((rest, Expr::new(ExprKind::Prose(words.join(" ")), span)))
}

/// `%x41`, `%x41-5A`, `%d13.10`, `%s"text"` or `%i"text"`.
fn value(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, _) = char('%').parse(input)?;
    if let (text, Some((kind, _))) =
        opt(lex(alt((tag_no_case("s"), tag_no_case("i"))))).parse(rest)?
        && let (rest, Some(literal)) =
            opt(|text| string(text, kind.eq_ignore_ascii_case("i"))).parse(text)?
    {
        return Ok((rest, literal));
    }
    let (rest, base) = opt(one_of("xXdDbB")).parse(rest)?;
    let radix: u32 = match base.map(|base| base.to_ascii_lowercase()) {
        Some('x') => 16,
        Some('d') => 10,
        Some(_) => 2,
        None => {
            let help: &str =
                "a value looks like %x41, and a string whose case matters like %s\"text\"";
            return Err(fail(
                unexpected(&rest, "`x`, `d`, `b`, `s\"` or `i\"` after `%`").with_help(help),
            ));
        }
    };
    let (rest, first) = code(rest, radix)?;
    if let (rest, Some(last)) = opt(preceded(char('-'), |rest| code(rest, radix))).parse(rest)? {
        let span: Span = input.until(&rest);
        return Ok((rest, Expr::new(ExprKind::Class(syntax::range(first, last, span)?), span)));
    }
    let (rest, others) = many0(preceded(char('.'), |rest| code(rest, radix))).parse(rest)?;
    let span: Span = input.until(&rest);
    let mut text: String = String::new();
    for code in std::iter::once(first).chain(others) {
        match syntax::range(code, code, span)?.as_single() {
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
            let help: &str = "values look like %x41, %x41-5A and %d13.10";
            Err(fail(unexpected(&input, &format!("digits in base {radix}")).with_help(help)))
        }
    }
}
