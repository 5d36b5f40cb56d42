//! The items and operators that several notations have.

use nom::Parser;

use super::input::Stop;
use super::{
    Awaits, Context, Input, Parsed, Place, fail, gap, lex, mismatch, nested, unclosed, unexpected,
    within,
};
use crate::grammar::{CharSet, Expr, ExprKind};
use crate::notation::problem::{Guess, Problem};
use crate::notation::regex;
use crate::notation::text::quote::{self, ends_item, is_quote, straightened};
use crate::notation::text::{self, first_line};
use crate::{Notation, Span, fold};

/// Quoted text, without the gap after it.
pub fn literal(input: Input<'_>) -> Parsed<'_, (String, Span)> {
    let (context, style) = (input.context(), input.style());
    let Some(opening) = input.text().chars().next().filter(|&c| is_quote(c)) else {
        return mismatch();
    };
    let reader = if style.has_escapes() { quote::with_escapes } else { quote::quoted };
    let (rest, (content, span)) = lex(reader).parse(input).map_err(|_| {
        let end: usize = input.offset() + first_line(input.text()).trim_end().len();
        let closing: String = format!("{opening} on the same line");
        let report = unclosed("quote", input.span(opening.len_utf8()), &closing);
        fail(report.also(Span::new(end, end), "the line ends here"))
    })?;
    let mut text: String = content.to_owned();
    if content.contains('\\')
        && style.notation != Notation::Abnf
        && opening != '`'
        && let Some(decoded) = quote::unescaped(content)
    {
        if style.has_escapes() {
            text = decoded;
            if style.notation == Notation::W3c || quote::has_backslash_word(content) {
                context.guess(Guess::Escape, span);
            }
        } else if decoded.trim().is_empty() {
            context.guess(Guess::Backslash, span);
        }
    }
    if !content.is_ascii() && style.has_curly_quotes() {
        text = straightened(&text);
    }
    if content.contains('\u{A0}') {
        text = text.replace('\u{A0}', " ");
        context.guess(Guess::NoBreakSpace, span);
    }
    Ok((rest, (text, span)))
}

/// `/regex/`, without the gap after it.
pub fn pattern(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, (source, span)) = lex(text::regex).parse(input)?;
    let (rest, source): (Input<'_>, String) = match rest.text().strip_prefix('i') {
        Some(after) if ends_item(after) => (rest.skip_to(after), format!("(?i){source}")),
        _ => (rest, source.to_owned()),
    };
    let expr: Expr = regex::read(&source, span, &input.context().limits).map_err(fail)?;
    input.context().charge(&expr, span)?;
    Ok((rest, expr))
}

/// The characters from `low` to `high`, which are code points.
pub fn range(low: u32, high: u32, span: Span) -> Result<CharSet, nom::Err<Stop>> {
    let (problem, help): (&str, &str) = if low > high {
        ("the range runs backwards", "swap its ends")
    } else if low > u32::from(char::MAX) {
        ("no character has this code", "the greatest is 10FFFF in hexadecimal")
    } else {
        return Ok(CharSet::from_code_points(low, high));
    };
    Err(fail(Problem::Range(problem).at(span).label("this matches nothing").with_help(help)))
}

/// `a | b | c`, as a list.
pub fn choice<'a, T, Bar>(
    option: impl Parser<Input<'a>, Output = T, Error = Stop>,
    bar: impl Parser<Input<'a>, Output = Bar, Error = Stop>,
) -> impl Parser<Input<'a>, Output = Vec<T>, Error = Stop> {
    fold::left(option.map(|only| vec![only]), bar, |mut left: Vec<T>, _, right: Vec<T>| {
        left.extend(right);
        left
    })
}

/// Options between brackets, and the span of it all, without the gap after it.
pub fn group<'a>(
    input: Input<'a>,
    (open, close): (&str, &str),
    options: fn(Input<'a>) -> Parsed<'a, Vec<Expr>>,
) -> Parsed<'a, (Expr, Span)> {
    let Some(inner) = input.text().strip_prefix(open) else { return mismatch() };
    let opening: Span = input.span(open.len());
    let (inner, ()) = gap(nested(input.skip_to(inner), opening)?, Awaits::More)?;
    let (mut rest, options) = options(inner)?;
    rest.extra.depth -= 1;
    let Some(after) = rest.text().strip_prefix(close) else {
        return Err(fail(not_closed(&rest, opening, close)));
    };
    let rest: Input<'a> = rest.skip_to(after);
    let span: Span = within(options.iter().map(|option| option.span), &inner);
    Ok((rest, (Expr::choice(options, span), input.until(&rest))))
}

fn not_closed(at: &Input<'_>, opening: Span, close: &str) -> crate::Diagnostic {
    let found = unexpected(at, &format!("an item or `{close}`"));
    if at.text().is_empty() || at.text().starts_with(['\n', ';', '.', ')', ']', '}']) {
        unclosed("bracket", opening, &format!("`{close}`"))
            .also(found.span(), format!("expected `{close}` by here"))
    } else {
        found
    }
}

/// Whether a word with no rule, alone in its alternative, stands for nothing.
pub fn is_empty_word(spelling: &str) -> bool {
    let words: [&str; 10] = ["ε", "ϵ", "ɛ", "𝜀", "λ", "Λ", "epsilon", "eps", "empty", "lambda"];
    words.iter().any(|word| word.eq_ignore_ascii_case(text::name::inside(spelling)))
}

/// Replaces each `…` in `"A" | "B" | … | "Z"` with the characters that it leaves out.
pub fn fill_ranges<'a>(context: &Context<'_>, options: impl IntoIterator<Item = &'a mut Expr>) {
    let mut options: Vec<&mut Expr> = options.into_iter().collect();
    for middle in 1..options.len().saturating_sub(1) {
        if matches!(text::ellipsis(context.text_at(options[middle].span)), Ok(("", _)))
            && let Some(low) = code_of(options[middle - 1])
            && let Some(high) = code_of(options[middle + 1]).filter(|&high| low + 1 < high)
        {
            options[middle].kind = ExprKind::Class(CharSet::from_code_points(low + 1, high - 1));
        }
    }
}

/// The code point of a literal that is one character.
pub fn code_of(expr: &Expr) -> Option<u32> {
    expr.as_literal()?.text.parse::<char>().ok().map(u32::from)
}

/// Some authors put a bar before every alternative, and mean no empty one by the first.
pub fn note_leading_bar(body: &Input<'_>) {
    let earlier: &str = body.behind().trim_end_matches(text::is_blank);
    let sign: &str = body.style().sign;
    if body.text().starts_with('|') && earlier.ends_with('\n') && earlier.trim_end().ends_with(sign)
    {
        body.context().guess(Guess::LeadingBar, body.span(1));
    }
}
