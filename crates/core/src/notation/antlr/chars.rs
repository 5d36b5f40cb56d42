//! Literals and character sets: their escapes, Unicode properties and letter case.

use regex_syntax::hir::{Class, HirKind};

use super::lexis::{self, Input, Parsed, fail, quoted};
use super::problem::Problem;
use super::syntax::Member;
use crate::Span;
use crate::grammar::CharSet;

const ESCAPES: &str = r"`\n`, `\r`, `\t`, `\b`, `\f`, `\u` with four hex digits, `\u{1F600}`";

/// `'text'`, as code points.
pub fn literal(input: Input<'_>) -> Parsed<'_, Vec<u32>> {
    let (rest, (mut text, span)) = quoted('\'', '\'', "literal")(input)?;
    let mut points: Vec<u32> = Vec::new();
    while !text.is_empty() {
        let point: u32 = code_point(&mut text, span)?;
        match (points.last_mut(), point) {
            (Some(high @ 0xD800..=0xDBFF), 0xDC00..=0xDFFF) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    Ok((rest, points))
}

/// `[a-z\p{L}]`.
pub fn set(input: Input<'_>) -> Parsed<'_, Vec<Member>> {
    let (rest, (mut text, span)) = quoted('[', ']', "set")(input)?;
    let mut members: Vec<Member> = Vec::new();
    while !text.is_empty() {
        members.push(member(&mut text, span)?);
    }
    Ok((rest, members))
}

fn member(text: &mut &str, span: Span) -> Result<Member, nom::Err<lexis::Fault>> {
    if let Some(tail) = text.strip_prefix("\\p{").or(text.strip_prefix("\\P{"))
        && let Some((name, rest)) = tail.split_once('}')
    {
        let set: CharSet =
            property(name).ok_or_else(|| fail(Problem::Property(name.to_owned()), span))?;
        let is_negated: bool = text.starts_with("\\P");
        *text = rest;
        return Ok(Member::Property(if is_negated { set.negated() } else { set }));
    }
    let low: u32 = code_point(text, span)?;
    let Some(tail) = text.strip_prefix('-').filter(|tail| !tail.is_empty()) else {
        return Ok(Member::Range(low, low));
    };
    *text = tail;
    let high: u32 = code_point(text, span)?;
    if low > high { Err(fail(Problem::Range, span)) } else { Ok(Member::Range(low, high)) }
}

/// Takes one character or escape sequence from the front of `text`, which is not empty.
/// It runs up to the closing mark of the literal or set at `span`.
fn code_point(text: &mut &str, span: Span) -> Result<u32, nom::Err<lexis::Fault>> {
    let mut chars = text.chars();
    let point: Option<u32> = match (chars.next(), text.starts_with('\\').then(|| chars.next())) {
        (plain, None) => plain.map(u32::from),
        (_, Some(Some('u'))) => unicode_escape(chars.as_str()).map(|(point, rest)| {
            chars = rest.chars();
            point
        }),
        (_, Some(escaped)) => escaped.and_then(control).map(u32::from),
    };
    let point: u32 = point.ok_or_else(|| {
        let escape: String = text.chars().take(2).collect();
        let start: usize = span.end - 1 - text.len();
        let span: Span = Span::new(start, start + escape.len());
        fail(lexis::BadEscape(escape, ESCAPES), span)
    })?;
    *text = chars.as_str();
    Ok(point)
}

fn control(escaped: char) -> Option<char> {
    match escaped {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'b' => Some('\x08'),
        'f' => Some('\x0C'),
        _ => (!escaped.is_alphanumeric()).then_some(escaped),
    }
}

/// What follows `\u`: four digits, or any number in braces.
fn unicode_escape(text: &str) -> Option<(u32, &str)> {
    let (digits, rest): (&str, &str) = match text.strip_prefix('{') {
        Some(inside) => inside.split_once('}')?,
        None => text.split_at_checked(4)?,
    };
    let point: u32 = u32::from_str_radix(digits, 16).ok()?;
    (point <= u32::from(char::MAX) && !digits.starts_with('+')).then_some((point, rest))
}

fn property(name: &str) -> Option<CharSet> {
    // ANTLR has a few properties of its own, and Rust has no surrogates.
    let pattern: String = match name.to_lowercase().replace(['_', '-'], "").as_str() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        "cs" | "surrogate" => return Some(CharSet::default()),
        _ => format!(r"\p{{{name}}}"),
    };
    match regex_syntax::parse(&pattern).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(CharSet::from(class)),
        HirKind::Literal(only) => str::from_utf8(&only.0).ok()?.chars().next().map(CharSet::single),
        _ => None,
    }
}

/// The characters of a set. Properties keep their letter case, as in ANTLR.
pub fn char_set(members: &[Member], ignore_case: bool) -> CharSet {
    let mut ranges: Vec<(char, char)> = Vec::new();
    for member in members {
        match *member {
            Member::Property(ref set) => ranges.extend(set.ranges()),
            Member::Range(low, high) => {
                let cased = ignore_case.then(|| in_both_cases(low, high)).flatten();
                for (low, high) in cased.into_iter().flatten().chain([(low, high)]) {
                    ranges.extend(CharSet::from_code_points(low, high).ranges());
                }
            }
        }
    }
    CharSet::from_ranges(ranges)
}

/// ANTLR changes the case of a range's ends, and only if they change alike. Folding each member
/// would differ: `[\u0080-\uFFFF]` holds the Kelvin sign, and would gain `k`.
fn in_both_cases(low: u32, high: u32) -> Option<[(u32, u32); 2]> {
    fn single(c: char, mut changed: impl ExactSizeIterator<Item = char>) -> u32 {
        u32::from(if changed.len() == 1 { changed.next().unwrap_or(c) } else { c })
    }
    let ends: [char; 2] = [char::from_u32(low)?, char::from_u32(high)?];
    let lower: [u32; 2] = ends.map(|c| single(c, c.to_lowercase()));
    let upper: [u32; 2] = ends.map(|c| single(c, c.to_uppercase()));
    let is_alike: bool = (lower[0] == low) == (lower[1] == high)
        && lower[1].wrapping_sub(lower[0]) == upper[1].wrapping_sub(upper[0]);
    is_alike.then_some([lower.into(), upper.into()])
}
