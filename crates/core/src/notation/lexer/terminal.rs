//! Literals, the codes of characters, ranges and regexes.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::satisfy;
use nom::combinator::{not, opt};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

use super::input::{Cursor, Input, Parsed, Stop, fail, lex, mismatch};
use super::phrase::prose;
use super::rule::{Lexeme, Lexer};
use super::{GRAVE, Kind, class, unclosed};
use crate::Span;
use crate::grammar::{CharSet, Expr, ExprKind};
use crate::notation::dialect::Setting;
use crate::notation::problem::{Guess, Problem};
use crate::notation::regex;
use crate::notation::text::quote::{self, ends_item, is_quote, quoted, straightened};
use crate::notation::text::{
    self, blanks, ellipsis, first_line, glimpse, name, starts_apart, typed,
};

/// Quoted text.
pub fn literal(input: Input<'_>) -> Parsed<'_, (String, Span)> {
    let context = input.context();
    let Some(opening) = input.text().chars().next().filter(|&c| is_quote(c)) else {
        return mismatch();
    };
    let has_escapes = context.has(Setting::Escapes)
        || (is_escaped_quote(input.text())
            && !context.has(Setting::Abnf)
            && !context.dialect.is_chosen(Setting::Escapes));
    let reader = if has_escapes { quote::with_escapes } else { quoted };
    let (rest, (content, span)) = lex(reader).parse(input).map_err(|_| {
        let end = input.offset() + first_line(input.text()).trim_end().len();
        let closing = format!("{opening} on the same line");
        let report = unclosed("quote", input.span(opening.len_utf8()), &closing);
        fail(report.also(Span::new(end, end), "the line ends here"))
    })?;
    let mut text = content.to_owned();
    if content.contains('\\') && !context.has(Setting::Abnf) && opening != '`' {
        weigh_backslashes(&input);
        match quote::unescaped(content) {
            Some(decoded) if has_escapes => {
                text = decoded;
                let is_long_code = content.len() == 6 && content.starts_with("\\x");
                if context.has(Setting::W3c) || quote::has_backslash_word(content) {
                    context.guess(Guess::Escape, span);
                } else if is_long_code
                    || content.contains("\\x00")
                        && text.len() < content.len() - 3
                        && !text.contains('\0')
                {
                    context.guess(Guess::LongCode, span);
                }
            }
            Some(decoded) if decoded.trim().is_empty() => context.guess(Guess::Backslash, span),
            _ => {}
        }
    }
    if !content.is_ascii() && context.has_curly_quotes {
        text = straightened(&text);
    }
    if content.contains('\u{A0}') {
        text = text.replace('\u{A0}', " ");
        context.guess(Guess::NoBreakSpace, span);
    }
    Ok((rest, (text, span)))
}

/// A backslash can only stand for itself in `'\'` and `'\begin'`, and only escape in `'\''`.
fn weigh_backslashes(input: &Input<'_>) {
    let Ok((rest, content)) = quoted(input.text()) else { return };
    let is_command = quote::has_backslash_word(content) && quote::unescaped(content).is_none();
    if is_command || (content == "\\" && ends_item(rest)) {
        input.context().misfit(GRAVE, &[Setting::NoEscapes]);
    } else if is_escaped_quote(input.text()) {
        input.context().misfit(1, &[Setting::Escapes]);
    }
}

fn is_escaped_quote(text: &str) -> bool {
    ["'\\''", "\"\\\"\""].iter().any(|it| {
        text.strip_prefix(it)
            .is_some_and(|rest| starts_apart(rest) || rest.starts_with([')', '*', '+']))
    })
}

/// `U+0041`.
pub fn unicode_code(text: &str) -> IResult<&str, u32, ()> {
    preceded(tag("U+"), hexadecimal(4)).parse(text)
}

/// From `least` to six digits.
pub fn hexadecimal<'a>(least: usize) -> impl Parser<&'a str, Output = u32, Error = ()> {
    take_while_m_n(least, 6, |c: char| c.is_ascii_hexdigit())
        .map_opt(|digits| u32::from_str_radix(digits, 16).ok())
}

/// The characters from `low` to `high`, which are code points.
pub fn range(low: u32, high: u32, span: Span) -> Result<CharSet, nom::Err<Stop>> {
    let (problem, help) = if low > high {
        ("the range runs backwards", "swap its ends")
    } else if low > u32::from(char::MAX) {
        ("no character has this code", "the greatest is 10FFFF in hexadecimal")
    } else {
        return Ok(CharSet::from_code_points(low, high));
    };
    Err(fail(Problem::Range(problem).at(span).label("this matches nothing").with_help(help)))
}

/// The code point of a literal that is one character.
pub fn code_of(expr: &Expr) -> Option<u32> {
    expr.as_literal()?.text.parse::<char>().ok().map(u32::from)
}

fn character(code: u32, span: Span) -> Result<Expr, nom::Err<Stop>> {
    let set = range(code, code, span)?;
    Ok(match set.as_single() {
        Some(c) => Expr::literal(c, false, span),
        None => Expr::new(ExprKind::Class(set), span),
    })
}

impl<'a> Lexer<'a> {
    pub fn terminal(&mut self) -> Lexeme<'a> {
        let text = self.text();
        if let Ok(range) = self.bare_range() {
            return Ok(range);
        }
        match ellipsis(text) {
            Ok((_, dots)) if !self.is_bare() => {
                self.take(dots.len(), Kind::Item(prose("…", self.input.span(dots.len()))))
            }
            _ if text.starts_with('/') => self.regex(),
            _ if text.starts_with('%') => {
                self.take_if("%empty", Kind::Item(Expr::empty(self.input.span("%empty".len()))))
            }
            _ => self.one_or_range(),
        }
    }

    /// A literal or a code, or a range from one to another: `'a'..'z'`, `"0" … "9"`, `'a'-'z'`.
    fn one_or_range(&self) -> Lexeme<'a> {
        let (rest, first) = self.end_of_range(self.input)?;
        let (Kind::Quoted(low) | Kind::Pattern(low)) = &first else { return Ok((rest, first)) };
        let dash = satisfy(|c| typed(c) == '-').map(|_| true);
        let dots = ellipsis.or(tag("..=")).or(tag("..")).map(|_| false);
        let mut link = lex((blanks, dots.or(dash), blanks));
        let Ok((at, ((_, is_dash, _), _))) = link.parse(rest) else { return Ok((rest, first)) };
        let Ok((after, Kind::Quoted(high) | Kind::Pattern(high))) = self.end_of_range(at) else {
            return Ok((rest, first));
        };
        let (span, ends) = (low.span.join(high.span), code_of(low).zip(code_of(&high)));
        let is_removed = is_dash && matches!(self.last(), Some(Kind::Minus));
        let ascends = ends.is_some_and(|(low, high)| low < high) && !is_removed;
        let is_sure = !is_dash && !self.is_bare();
        if !is_sure && !(ascends && (!self.is_bare() || self.stands_alone(after.text()))) {
            return Ok((rest, first));
        }
        let Some((low, high)) = ends else {
            let long = if code_of(low).is_none() { low.span } else { high.span };
            let report = Problem::Range("each end of a range must be one character").at(long);
            return Err(fail(
                report.label("not one character").with_help("write a range as 'a'..'z'"),
            ));
        };
        Ok((after, Kind::Pattern(Expr::new(ExprKind::Class(range(low, high, span)?), span))))
    }

    fn end_of_range(&self, input: Input<'a>) -> Lexeme<'a> {
        let text = input.text();
        if text.starts_with(is_quote) {
            return self.quoted(input);
        }
        let unicode = terminated(unicode_code, not(satisfy(name::is_letter)));
        let programmers =
            preceded(alt((tag("0x"), tag("\\x"), tag("\\u"), tag("%x"))), hexadecimal(2));
        let (rest, code) = match text.as_bytes().first() {
            Some(b'U') if !self.context.names.defines("U") => {
                lex(unicode).map(|it| it.0).parse(input)?
            }
            _ if self.is_bare() => {
                // A code speaks against bare terminals, more than a mistake in it does against W3C.
                let is_code = preceded(tag("#x"), hexadecimal(1)).parse(text).is_ok();
                self.context.flaw(2 * usize::from(is_code && !self.in_table));
                return mismatch();
            }
            Some(b'#') => class::code(input)?,
            Some(b'0' | b'\\' | b'%') => {
                let (rest, (code, _)) =
                    lex(terminated(programmers, not(satisfy(name::is_letter)))).parse(input)?;
                // It is more at home in ABNF.
                self.context.flaw(usize::from(text.starts_with('%')));
                (rest, code)
            }
            _ => return mismatch(),
        };
        Ok((rest, Kind::Pattern(character(code, input.until(&rest))?)))
    }

    fn quoted(&self, input: Input<'a>) -> Lexeme<'a> {
        let context = self.context;
        // In the style of the Ada manual, a quote straight after a name is its tick: `prefix'range`.
        let is_tick = self.has(Setting::Brackets) && input.behind().ends_with(name::is_letter);
        if self.is_bare() && (is_tick || !self.opens_literal(input.text())) {
            return mismatch();
        }
        let (rest, (text, span)) = literal(input)?;
        let is_phrase = input.text().starts_with(['"', '“'])
            && text.trim().contains(' ')
            && text.contains(char::is_alphabetic);
        if is_phrase && self.has(Setting::ProseQuotes) {
            // `"Space (U+0020)"` says exactly which character it is.
            let code = text.rsplit_once('(').and_then(|(_, code)| unicode_code(code).ok());
            return Ok((
                rest,
                match code {
                    Some((")", code)) if text.matches("U+").count() == 1 => {
                        Kind::Pattern(character(code, span)?)
                    }
                    _ => Kind::Item(prose(&text, span)),
                },
            ));
        }
        if is_phrase
            && context.dialect.is_listed()
            && context.subject.outline.quotes.contains_key(&'`')
        {
            context.misfit(1, &[Setting::ProseQuotes]);
        }
        Ok((rest, Kind::Quoted(Expr::literal(text, false, span))))
    }

    /// Whether the quote that `text` starts with opens a literal, and is no bare terminal itself.
    pub fn opens_literal(&self, text: &str) -> bool {
        let Some(inner) = text.strip_prefix(is_quote) else { return false };
        let has_quotes = self.context.has_quotes;
        match quoted(glimpse(text, 1000)) {
            Ok((rest, content)) if starts_apart(inner) => {
                let is_between_quotes =
                    content.trim() == "|" || name::angled(content.trim()).is_ok();
                content.trim().is_empty() || (has_quotes && ends_item(rest) && !is_between_quotes)
            }
            Ok(_) => true,
            Err(_) => inner.starts_with(name::is_letter) || (has_quotes && !starts_apart(inner)),
        }
    }

    /// A whole alternative such as `0-9`, `a..z` or `A … Z`.
    fn bare_range(&self) -> Lexeme<'a> {
        if !self.starts_alternative() {
            return mismatch();
        }
        let end = || satisfy(|c| c.is_ascii_alphanumeric());
        let dots = (blanks, ellipsis.or(tag("..")), blanks).map(drop);
        let dash = satisfy(|c| typed(c) == '-').map(drop);
        let (rest, ((low, (), high), span)) =
            lex((end(), dots.or(dash), end())).parse(self.input)?;
        let is_rule = |c: char| self.context.names.defines(c.encode_utf8(&mut [0; 4]));
        // `a-b` and `x-y` are more likely differences.
        let is_range =
            matches!((low, high), ('0'..='9', '0'..='9') | ('a', 'c'..='z') | ('A', 'C'..='Z'));
        let is_last = self.stands_alone(rest.text())
            || (!self.is_bare() && text::after_blanks(rest.text()).starts_with([';', '.']));
        if !is_range || low >= high || is_rule(low) || is_rule(high) || !is_last {
            return mismatch();
        }
        self.context.guess(Guess::Range, span);
        self.context.flaw(usize::from(!self.is_bare()));
        Ok((
            rest,
            Kind::Pattern(Expr::new(ExprKind::Class(CharSet::from_ranges([(low, high)])), span)),
        ))
    }

    /// `/regex/` or `/regex/i`. Among bare terminals it has to be a whole alternative.
    fn regex(&self) -> Lexeme<'a> {
        let (input, text) = (self.input, self.text());
        let found = text::regex(if self.is_bare() { glimpse(text, 1000) } else { text });
        match found {
            Ok((after, source)) if self.is_bare() => {
                if !source.contains(['[', '\\'])
                    || starts_apart(source)
                    || !self.stands_alone(after)
                {
                    return mismatch();
                }
            }
            Ok((_, source))
                if source.len() > 1 && starts_apart(source) && source.ends_with(' ') =>
            {
                return mismatch();
            }
            // In ABNF's `":" / "/"`, the first slash is a bar.
            Ok((_, source)) => self.context.flaw(usize::from(source.starts_with(" \""))),
            Err(_) if self.is_bare() || starts_apart(&text[1..]) || text[1..].starts_with(')') => {
                return mismatch();
            }
            Err(_) => {
                let closing = "`/` on the same line, and close each `[` in it";
                return Err(fail(unclosed("regex", input.span(1), closing)));
            }
        }
        let (rest, (source, span)) = lex(text::regex).parse(input)?;
        let flag = opt(lex(tag("i")))
            .parse(rest)
            .ok()
            .filter(|(after, flag)| flag.is_some() && ends_item(after.text()));
        let (rest, source) =
            flag.map_or((rest, source.to_owned()), |(after, _)| (after, format!("(?i){source}")));
        let expr = regex::read(&source, span, &self.context.subject.limits).map_err(fail)?;
        self.context.charge(&expr, span).map_err(fail)?;
        Ok((rest, Kind::Pattern(expr)))
    }
}
