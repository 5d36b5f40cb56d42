//! Quoted text, in straight quotes, curly quotes or back quotes.

use nom::branch::alt;
use nom::bytes::complete::{take_while_m_n, take_while1};
use nom::character::complete::{anychar, char};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::{glimpse, starts_apart};

const SINGLE: &str = "'‘’";
const DOUBLE: &str = "\"“”„";

pub fn is_quote(c: char) -> bool {
    matches!(c, '\'' | '"' | '`' | '‘' | '’' | '“' | '”' | '„')
}

/// The text between a pair of quotes on one line. With `escapes`, a quote after a backslash
/// closes nothing.
pub fn quoted(text: &str, escapes: bool) -> IResult<&str, &str, ()> {
    let (inner, open) = anychar(text)?;
    let family: &str = match open {
        '`' => "`",
        _ if SINGLE.contains(open) => SINGLE,
        _ if DOUBLE.contains(open) => DOUBLE,
        _ => return Err(nom::Err::Error(())),
    };
    let is_kin = |c: char| family.contains(c);
    let is_like = |c: char| is_kin(c) && c.is_ascii() == open.is_ascii();
    let near: &str = glimpse(inner, 64);
    quote_itself(inner, is_like)
        .or_else(|| {
            let (content, rest) = up_to(near, false, |c| c == '\'').filter(|_| open == '`')?;
            let is_tight: bool = !content.is_empty() && !content.contains([' ', '`']);
            (is_tight && !rest.starts_with('`')).then(|| (content, &inner[content.len() + 1..]))
        })
        .or_else(|| up_to(inner, escapes, is_like))
        .or_else(|| up_to(inner, escapes, is_kin))
        .map(|(content, rest)| (rest, content))
        .ok_or(nom::Err::Error(()))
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

fn up_to(inner: &str, escapes: bool, closes: impl Fn(char) -> bool) -> Option<(&str, &str)> {
    let mut is_escaped: bool = false;
    for (at, c) in inner.char_indices().take_while(|&(_, c)| c != '\n') {
        if closes(c) && !is_escaped {
            return Some((&inner[..at], &inner[at + c.len_utf8()..]));
        }
        is_escaped = escapes && c == '\\' && !is_escaped;
    }
    None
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
        let is_word: bool =
            rest[at + 1..].bytes().take(3).filter(u8::is_ascii_lowercase).count() == 3;
        let (after, c) = escape(&rest[at..]).ok()?;
        if is_word && rest.len() - after.len() == at + 2 {
            return None;
        }
        decoded.push_str(&rest[..at]);
        decoded.push(c);
        rest = after;
    }
    Some(decoded + rest)
}

/// `\n`, `\'`, `\x41`, `\u0041`, `\u{41}` and the like.
pub fn escape(text: &str) -> IResult<&str, char, ()> {
    let is_hex = |c: char| c.is_ascii_hexdigit();
    let code = alt((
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
