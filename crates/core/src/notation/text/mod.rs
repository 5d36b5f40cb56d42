//! The shapes that all the notations share, as nom parsers and tests on plain text.

pub(super) mod head;
pub(super) mod name;
pub(super) mod quote;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while_m_n};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, verify};
use nom::{IResult, Parser};

/// The rules after one of these are tokens.
pub(super) const TOKEN_HEADINGS: [&str; 2] = ["@terminals", "<?TOKENS?>"];

/// White space within a line, with the invisible characters that pasting brings along.
pub(super) fn is_blank(c: char) -> bool {
    match c {
        ' ' => true,
        '\n' | '!'..='~' => false,
        _ => c.is_whitespace() || is_invisible(c),
    }
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{C}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) fn blanks(text: &str) -> IResult<&str, &str, ()> {
    take_while(is_blank).parse(text)
}

pub(super) fn after_blanks(text: &str) -> &str {
    let spaces: usize = text.bytes().take_while(|&c| c == b' ').count();
    text[spaces..].trim_start_matches(is_blank)
}

/// Whether `text` starts with white space or is at its end.
pub(super) fn starts_apart(text: &str) -> bool {
    text.chars().next().is_none_or(|c| c == '\n' || is_blank(c))
}

pub(super) fn at_line_end(text: &str) -> bool {
    after_blanks(text).chars().next().is_none_or(|c| c == '\n')
}

pub(super) fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

/// At most `length` bytes of the first line. Looking no further keeps reading linear.
pub(super) fn glimpse(text: &str, length: usize) -> &str {
    first_line(within(text, length))
}

/// At most `length` bytes.
pub(super) fn within(text: &str, length: usize) -> &str {
    &text[..(0..=length.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// The column at which a line's text starts.
pub(super) fn indent(line: &str) -> usize {
    const TAB: usize = 8;
    line.chars().take_while(|&c| is_blank(c)).fold(0, |column, c| match c {
        '\t' => column + TAB - column % TAB,
        _ => column + usize::from(!is_invisible(c)),
    })
}

/// Each line, without its end, and its offset.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.scan(0, |next: &mut usize, end: usize| {
        let start: usize = std::mem::replace(next, end + 1);
        Some((start, &text[start..end]))
    })
}

/// Whether a word with no rule, alone in its alternative, stands for nothing.
pub(super) fn is_empty_word(spelling: &str) -> bool {
    let words = ["ε", "ϵ", "ɛ", "𝜀", "λ", "Λ", "epsilon", "eps", "empty", "lambda"];
    words.iter().any(|word| word.eq_ignore_ascii_case(name::inside(spelling)))
}

/// The part of `text` that was read to leave `rest`.
pub(super) fn before<'a>(text: &'a str, rest: &str) -> &'a str {
    &text[..text.len() - rest.len()]
}

/// The keyboard's mark for one that typesetting has replaced.
pub(super) fn typed(mark: char) -> char {
    match mark {
        '−' | '–' | '‐' | '‑' => '-',
        '∗' => '*',
        _ => mark,
    }
}

pub(super) fn arrow(text: &str) -> IResult<&str, &str, ()> {
    alt((tag("-->"), tag("->"), tag("–>"), tag("→"), tag("⟶"), tag("⭢"), tag("➝"), tag("➔")))
        .parse(text)
}

pub(super) fn ellipsis(text: &str) -> IResult<&str, &str, ()> {
    alt((tag("..."), tag("…"), tag("⋯"), tag(". . ."))).parse(text)
}

/// Whether `text` starts with a directive or a heading, and not with `%empty` or ABNF's `%x41`.
pub(super) fn starts_directive(text: &str) -> bool {
    let is_directive = |(_, word): (&str, &str)| {
        word.len() > 2 && word != "empty" && !word.contains(char::is_numeric)
    };
    let named = text.strip_prefix('%').filter(|rest| !rest.starts_with(['x', 'X']));
    named.is_some_and(|rest| name::word(rest).is_ok_and(is_directive))
        || text.starts_with("@pass")
        || TOKEN_HEADINGS.iter().any(|heading| text.starts_with(heading))
}

/// The marks that open and close the block comment that `text` starts with.
pub(super) fn comment_marks(text: &str) -> Option<(&'static str, &'static str)> {
    [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| text.starts_with(open))
}

/// `/source/`, which gives its source. A slash within a class or after a backslash ends nothing.
pub(super) fn regex(text: &str) -> IResult<&str, &str, ()> {
    let (inner, _) = tag("/").parse(text)?;
    let mut is_escaped: bool = false;
    let mut in_class: bool = false;
    for (at, c) in inner.char_indices() {
        match c {
            '\n' => break,
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '[' | ']' => in_class = c == '[',
            '/' if !in_class => return Ok((&inner[at + 1..], &inner[..at])),
            _ => {}
        }
    }
    Err(nom::Err::Error(()))
}

/// The probability that ends an alternative of a weighted grammar, `[0.25]`, which gives its text.
pub(super) fn weight(text: &str) -> IResult<&str, &str, ()> {
    let (rest, _) = (char('['), opt(one_of("01")), char('.'), digit1, char(']')).parse(text)?;
    let is_last: bool = at_line_end(rest) || after_blanks(rest).starts_with('|');
    if is_last { Ok((rest, before(text, rest))) } else { Err(nom::Err::Error(())) }
}

/// A W3C constraint note, such as `[WFC: Unique Att Spec]`, which gives its text.
pub(super) fn note(text: &str) -> IResult<&str, &str, ()> {
    let kind = take_while_m_n(2, 4, |c: char| c.is_ascii_alphabetic());
    let is_constraint = |kind: &str| kind.ends_with(['c', 'C']);
    let opening = (char('['), blanks, verify(kind, is_constraint), char(':'), satisfy(is_blank));
    let (rest, _) =
        (opening, take_while_m_n(0, 200, |c| c != ']' && c != '\n'), char(']')).parse(text)?;
    Ok((rest, before(text, rest)))
}
