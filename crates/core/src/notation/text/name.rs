//! Names: bare, with primes, or in angle brackets.

use std::borrow::Cow;

use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::{char, satisfy};
use nom::combinator::{peek, verify};
use nom::multi::fold_many_m_n;
use nom::{IResult, Parser};

use super::{before, glimpse, is_blank};

/// How far a name is looked for, so that text which only starts like one is not read over and over.
const LONGEST: usize = 200;
const MOST_HYPHENS: usize = 32;

fn is_opening(c: char) -> bool {
    matches!(c, '<' | '⟨' | '\u{2329}' | '\u{3008}' | '‹')
}

fn is_closing(c: char) -> bool {
    matches!(c, '>' | '⟩' | '\u{232A}' | '\u{3009}' | '›')
}

/// A letter, a digit, an underscore or a combining accent.
pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\u{300}'..='\u{36F}')
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″')
}

/// Letters and digits.
pub fn letters(text: &str) -> IResult<&str, &str, ()> {
    // Most names are ASCII, and bytes are much quicker to test than characters.
    let ascii: usize = text.bytes().take_while(|&c| c.is_ascii_alphanumeric() || c == b'_').count();
    let rest: &str = match text.as_bytes().get(ascii) {
        Some(0x80..) => text[ascii..].trim_start_matches(is_letter),
        _ => &text[ascii..],
    };
    if rest.len() == text.len() { Err(nom::Err::Error(())) } else { Ok((rest, before(text, rest))) }
}

/// Letters and digits with hyphens among them, but no digit first.
pub fn word(text: &str) -> IResult<&str, &str, ()> {
    let first = peek(satisfy(|c| c.is_alphabetic() || c == '_'));
    let parts = fold_many_m_n(0, MOST_HYPHENS, (char('-'), letters), || (), |(), _| ());
    let (rest, _) = (first, letters, parts).parse(text)?;
    Ok((rest, before(text, rest)))
}

/// A word in which hyphens may also be doubled or last, as RFC 5234 allows.
pub fn hyphenated(text: &str) -> IResult<&str, &str, ()> {
    let (after_word, _) = word(text)?;
    if !after_word.starts_with('-') {
        return Ok((after_word, before(text, after_word)));
    }
    let near = glimpse(after_word, LONGEST);
    let after = near.trim_start_matches(|c| c == '-' || is_letter(c));
    let rest =
        if after.starts_with('>') { after_word } else { &after_word[near.len() - after.len()..] };
    Ok((rest, before(text, rest)))
}

/// A word and all the primes after it.
pub fn primed(text: &str) -> IResult<&str, &str, ()> {
    let (rest, _) = (word, take_while(is_prime)).parse(text)?;
    Ok((rest, before(text, rest)))
}

/// Whatever stands between angle brackets, if it starts like a name. The brackets are kept.
pub fn angled(text: &str) -> IResult<&str, &str, ()> {
    satisfy(is_opening).parse(text)?;
    let near: &str = glimpse(text, LONGEST);
    let inner = take_while1(|c| !is_opening(c) && !is_closing(c) && c != '|');
    let name = verify(inner, |inner: &str| inner.trim_start().starts_with(is_letter));
    let (rest, _) = (satisfy(is_opening), name, satisfy(is_closing)).parse(near)?;
    let (spelling, rest) = text.split_at(near.len() - rest.len());
    Ok((rest, spelling))
}

pub fn is_angled(spelling: &str) -> bool {
    spelling.starts_with(is_opening)
}

/// What stands between the angle brackets, if there are any.
pub fn inside(spelling: &str) -> &str {
    spelling
        .strip_prefix(is_opening)
        .and_then(|inner| inner.strip_suffix(is_closing))
        .unwrap_or(spelling)
}

/// The name that a spelling stands for: no angle brackets, single spaces and plain primes.
pub fn of(spelling: &str) -> Cow<'_, str> {
    if spelling.bytes().all(|c| c > b'<' && c < 0x7F || matches!(c, b'-' | b'0'..=b'9')) {
        return Cow::Borrowed(spelling);
    }
    let name: &str = inside(spelling).trim_matches(is_blank);
    let is_plain = |c: &u8| c.is_ascii_graphic();
    if name
        .as_bytes()
        .split(|&c| c == b' ')
        .all(|word| !word.is_empty() && word.iter().all(is_plain))
    {
        return Cow::Borrowed(name);
    }
    let words: Vec<&str> =
        name.split(|c| c == '\n' || is_blank(c)).filter(|word| !word.is_empty()).collect();
    Cow::Owned(words.join(" ").replace(['’', '′'], "'").replace('″', "''"))
}

/// The tokens that every grammar may use without defining them, in the order that wins ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BuiltIn {
    Identifier,
    Integer,
    Number,
    String,
}

impl BuiltIn {
    pub fn named(spelling: &str) -> Option<Self> {
        let is = |name: &str| inside(spelling).eq_ignore_ascii_case(name);
        if is("id") || is("ident") || is("identifier") {
            Some(Self::Identifier)
        } else if is("num") || is("number") {
            Some(Self::Number)
        } else if is("integer") && is_angled(spelling) {
            Some(Self::Integer)
        } else {
            (is("string") && is_angled(spelling)).then_some(Self::String)
        }
    }

    pub fn regex(self) -> &'static str {
        match self {
            Self::Identifier => r"[\p{XID_Start}_]\p{XID_Continue}*",
            Self::Integer => "[0-9]+",
            Self::Number => r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?",
            Self::String => r#""([^"\\\n]|\\.)*""#,
        }
    }
}
