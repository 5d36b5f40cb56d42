//! Quoted text, in straight quotes, curly quotes or back quotes.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, satisfy};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::{glimpse, starts_apart};

pub fn is_quote(c: char) -> bool {
    family(c).is_some()
}

/// Quotes that may close each other are of one family.
fn family(c: char) -> Option<char> {
    match c {
        '\'' | '‘' | '’' | '´' => Some('\''),
        '"' | '“' | '”' | '„' => Some('"'),
        _ => (c == '`').then_some(c),
    }
}

/// The text between a pair of quotes on one line. A backslash is nothing special.
pub fn quoted(text: &str) -> IResult<&str, &str, ()> {
    let (inner, open) = satisfy(is_quote).parse(text)?;
    let is_kin = |c: char| family(c) == family(open);
    let is_like = |c: char| is_kin(c) && c.is_ascii() == open.is_ascii();
    quote_itself(inner, is_like)
        .or_else(|| (open == '`').then(|| up_to_apostrophe(inner)).flatten())
        .or_else(|| up_to(inner, is_like))
        .or_else(|| up_to(inner, is_kin))
        .map(|(content, rest)| (rest, content))
        .ok_or(nom::Err::Error(()))
}

/// Like `quoted`, but a quote after a backslash closes nothing, if a later one does.
pub fn with_escapes(text: &str) -> IResult<&str, &str, ()> {
    let (rest, content) = quoted(text)?;
    let (inner, open) = anychar(text)?;
    if !content.ends_with('\\') || open == '`' {
        return Ok((rest, content));
    }
    let mut is_escaped: bool = false;
    let closes = |c: char| {
        let closes: bool = !is_escaped && family(c) == family(open);
        is_escaped = !is_escaped && c == '\\';
        closes
    };
    let near: &str = glimpse(inner, content.len() + 1024);
    Ok(up_to(near, closes)
        .map_or((rest, content), |(content, after)| (&inner[near.len() - after.len()..], content)))
}

/// The old `` `word' ``, after the opening quote.
fn up_to_apostrophe(inner: &str) -> Option<(&str, &str)> {
    let (content, rest) = up_to(glimpse(inner, 64), |c| matches!(c, '\'' | '´' | '’'))?;
    let rest: &str = &inner[glimpse(inner, 64).len() - rest.len()..];
    (!content.is_empty() && !content.contains([' ', '`']) && !rest.starts_with('`'))
        .then_some((content, rest))
}

/// Wirth's `"""` and Pascal's `''''`, after the opening quote.
fn quote_itself(inner: &str, is_like: impl Fn(char) -> bool + Copy) -> Option<(&str, &str)> {
    let after_first: &str = inner.strip_prefix(is_like)?;
    let rest: &str = after_first.strip_prefix(is_like)?;
    let rest: &str = rest.strip_prefix(is_like).unwrap_or(rest);
    ends_item(rest).then(|| (super::before(inner, after_first), rest))
}

/// Whether `rest` is what usually follows a closing quote.
pub fn ends_item(rest: &str) -> bool {
    starts_apart(rest) || rest.starts_with(['|', ',', ';', '.', ')', ']', '}', '*', '+', '?'])
}

fn up_to(inner: &str, mut closes: impl FnMut(char) -> bool) -> Option<(&str, &str)> {
    let (at, c) = inner.char_indices().take_while(|&(_, c)| c != '\n').find(|&(_, c)| closes(c))?;
    Some((&inner[..at], &inner[at + c.len_utf8()..]))
}

/// Whether `text` is more like TeX's `\times` than like a tab and `imes`.
pub fn has_backslash_word(text: &str) -> bool {
    let is_word = |word: &str| word.len() > 2 && word.bytes().all(|c| c.is_ascii_lowercase());
    text.strip_prefix('\\').is_some_and(|word| is_word(word) && !word.starts_with('x'))
}

/// Whether `text` starts like OCaml's `'a'-'z'`.
pub fn starts_range(text: &str) -> bool {
    matches!(text.as_bytes(), [b'\'', _, b'\'', b'-', b'\'', _, b'\'', ..])
}

/// What a word processor was given, before it made the quotes curly.
pub fn straightened(text: &str) -> String {
    text.replace(['‘', '’'], "'").replace(['“', '”'], "\"")
}

/// `text` with its escapes decoded, unless a backslash in it starts none, as in `\begin`.
pub fn unescaped(text: &str) -> Option<String> {
    let mut decoded: String = String::new();
    let mut rest: &str = text;
    while let Some(at) = rest.find('\\') {
        let (after, c) = escape(&rest[at..]).ok()?;
        decoded.push_str(&rest[..at]);
        decoded.push(c);
        rest = after;
    }
    Some(decoded + rest)
}

/// `\n`, `\'`, `\x41`, `\x0041`, `\u0041`, `\u{41}` and the like.
pub fn escape(text: &str) -> IResult<&str, char, ()> {
    let is_hex = |c: char| c.is_ascii_hexdigit();
    let code = alt((
        preceded(tag("x00"), take_while_m_n(2, 2, is_hex)),
        preceded(char('x'), take_while_m_n(2, 2, is_hex)),
        preceded(char('u'), take_while_m_n(4, 4, is_hex)),
        preceded(char('u'), delimited(char('{'), take_while1(is_hex), char('}'))),
    ));
    let coded = code.map_opt(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    let named = anychar.map_opt(|c| match c {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'f' => Some('\u{C}'),
        '0' => Some('\0'),
        _ => (c == '\\' || is_quote(c)).then_some(c),
    });
    preceded(char('\\'), alt((coded, named))).parse(text)
}
