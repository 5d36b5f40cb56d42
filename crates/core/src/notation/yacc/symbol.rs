//! The words of a `.y` file: names, literals, numbers and types.

use std::iter::Peekable;
use std::str::Chars;

use nom::Parser;
use nom::branch::alt;

use super::syntax::{Symbol, SymbolKind};
use crate::Span;
use crate::notation::antlr::lexis::{
    BadEscape, Input, Parsed, fail, mismatch, quoted, take, unclosed, word,
};

const ESCAPES: &str = r"one of C's escapes, such as `\n`, `\101` or `\x41`";

pub fn symbol(input: Input<'_>) -> Parsed<'_, Symbol> {
    alt((name, |input| literal(input, '\'', SymbolKind::Char), string)).parse(input)
}

pub fn name(input: Input<'_>) -> Parsed<'_, Symbol> {
    let (rest, (text, span)) =
        word(|c| c.is_alphabetic() || matches!(c, '_' | '.'), is_name_part)(input)?;
    Ok((rest, Symbol { kind: SymbolKind::Name, text: text.to_owned(), span }))
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '-')
}

/// `%word`, with its sign.
pub fn directive(input: Input<'_>) -> Parsed<'_, (&str, Span)> {
    nom::combinator::verify(word(|c| c == '%', is_name_part), |(text, _)| *text != "%").parse(input)
}

pub fn number(input: Input<'_>) -> Parsed<'_, &str> {
    word(|c| c.is_ascii_digit(), |c| c.is_ascii_alphanumeric()).map(|(text, _)| text).parse(input)
}

/// `<type>`, in which angle brackets nest.
pub fn tag(input: Input<'_>) -> Parsed<'_, Span> {
    if !input.starts_with('<') {
        return mismatch();
    }
    let mut depth: usize = 0;
    for (at, c) in input.char_indices() {
        match c {
            '<' => depth += 1,
            '>' if input[..at].ends_with('-') => {}
            '>' if depth == 1 => return take(input, at + 1),
            '>' => depth -= 1,
            _ => {}
        }
    }
    Err(unclosed(input, 1, "type", "`>`"))
}

pub fn string(input: Input<'_>) -> Parsed<'_, Symbol> {
    literal(input, '"', SymbolKind::String)
}

fn literal(input: Input<'_>, quote: char, kind: SymbolKind) -> Parsed<'_, Symbol> {
    let (rest, (written, span)) = quoted(quote, quote, "literal")(input)?;
    let mut chars: Peekable<Chars<'_>> = written.chars().peekable();
    let mut text: String = String::new();
    while let Some(c) = chars.next() {
        let next: String = chars.peek().into_iter().collect();
        let meant: Option<char> = if c == '\\' { escape(&mut chars) } else { Some(c) };
        text.push(meant.ok_or_else(|| fail(BadEscape(format!("\\{next}"), ESCAPES), span))?);
    }
    Ok((rest, Symbol { kind, text, span }))
}

/// What follows a backslash in C.
fn escape(chars: &mut Peekable<Chars<'_>>) -> Option<char> {
    if chars.peek()?.is_digit(8) {
        return code_point(chars, 8, 3);
    }
    match chars.next()? {
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        'f' => Some('\x0C'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'v' => Some('\x0B'),
        'x' | 'U' => code_point(chars, 16, 8),
        'u' => code_point(chars, 16, 4),
        other => (!other.is_alphanumeric()).then_some(other),
    }
}

fn code_point(chars: &mut Peekable<Chars<'_>>, radix: u32, most: usize) -> Option<char> {
    let digits: String =
        std::iter::from_fn(|| chars.next_if(|c| c.is_digit(radix))).take(most).collect();
    char::from_u32(u32::from_str_radix(&digits, radix).ok()?)
}
