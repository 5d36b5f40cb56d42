//! A count of the things in a grammar's rules that tell one notation from another.

use super::outline::{Outline, Sketch};
use super::{Names, Square};
use crate::notation::text::quote::{ends_item, is_quote, quoted};
use crate::notation::text::{
    self, after_blanks, arrow, comment_marks, ellipsis, first_line, glimpse, is_blank, name,
    starts_apart,
};

/// The bytes of rules that are enough to tell a notation by.
const SAMPLE: usize = 256 << 10;

#[derive(Debug, Default)]
pub struct Clues {
    pub rules: usize,
    /// Rules with a name in angle brackets.
    pub angled: usize,
    /// Rules that end in `;` or `.`.
    pub terminated: usize,
    /// Rules whose name and sign have a line to themselves.
    pub hanging: usize,
    pub quoted: usize,
    pub single_quoted: usize,
    pub curly_quoted: usize,
    /// A backslash that can only stand for itself: `'\'`.
    pub plain_backslashes: usize,
    pub undefined_words: usize,
    pub bars: usize,
    /// Bars that start or end a line, or have a line's only other thing on each side.
    pub outer_bars: usize,
    pub slashes: usize,
    pub commas: usize,
    pub groups: usize,
    pub options: usize,
    pub braces: usize,
    /// `X*`, `X+` and `X?`.
    pub postfixes: usize,
    /// `{ }...`, as in SQL's grammar.
    pub ellipses: usize,
    pub labels: usize,
    pub regexes: usize,
    pub classes: usize,
    /// Square brackets that could hold an option or a class.
    pub squares: usize,
    /// `#xN`.
    pub codes: usize,
    /// Rule numbers, constraint notes and `A - B`.
    pub w3c_marks: usize,
    /// `%xN`, `=/`, `*X` and `2X`.
    pub abnf_marks: usize,
    /// `; text` at the end of a line.
    pub abnf_comments: usize,
    /// Punctuation that no operator explains.
    pub strays: usize,
    /// `E + T` and `( E )`: valid with operators, but hardly meant so.
    pub infixes: usize,
}

/// What stands before the place being looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    Name,
    OtherItem,
}

impl Clues {
    pub fn of(outline: &Outline<'_>, names: &Names) -> Self {
        let mut clues: Self = Self::default();
        let mut left: usize = SAMPLE;
        for Sketch { head, body, .. } in outline.sure() {
            clues.rules += 1;
            clues.angled += usize::from(name::is_angled(head.name));
            clues.hanging += usize::from(text::at_line_end(body));
            clues.w3c_marks += usize::from(head.number.starts_with('['));
            let added: Option<&str> = body.strip_prefix("/ ").filter(|_| head.sign == "=");
            clues.abnf_marks += usize::from(added.is_some());
            let mut rest: &str = added.unwrap_or(body);
            let mut last: Last = Last::Nothing;
            while left > 0 && !rest.is_empty() {
                let next: &str = rest.trim_start_matches(|c| c == '\n' || is_blank(c));
                let place: Place<'_> =
                    Place { text: next, gap: text::before(rest, next), last, names };
                let after: &str;
                (after, last) = clues.count(&place);
                left = left.saturating_sub(rest.len() - after.len());
                rest = after;
            }
            if left == 0 {
                break;
            }
        }
        clues
    }

    /// Counts the thing at a place. Returns the text after it, and what it was.
    fn count<'a>(&mut self, place: &Place<'a>) -> (&'a str, Last) {
        let Place { text, last, .. } = *place;
        let Some(first) = text.chars().next() else { return (text, last) };
        if let Ok((rest, word)) = name::word(text) {
            let (rest, word) = name::primed(text)
                .ok()
                .filter(|(_, primed)| place.names.defines(primed))
                .unwrap_or((rest, word));
            self.undefined_words += usize::from(!place.names.knows(word) && word != "ε");
            (rest, Last::Name)
        } else if let Ok((rest, _)) = name::angled(text) {
            (rest, Last::Name)
        } else if is_quote(first) {
            (self.count_quote(text, first), Last::OtherItem)
        } else if let Some(rest) = after_comment(text) {
            (rest, last)
        } else if let Ok((rest, _)) = arrow(text) {
            (rest, Last::Nothing)
        } else if let Ok((rest, _)) = ellipsis(text) {
            (rest, Last::Nothing)
        } else if let Some(label) = text.strip_prefix("=>") {
            self.labels += 1;
            let label: &str = after_blanks(label);
            let rest: &str = quoted(label, false).map_or_else(
                |_| label.trim_start_matches(|c: char| !c.is_whitespace()),
                |(rest, _)| rest,
            );
            (rest.strip_prefix('?').unwrap_or(rest), Last::OtherItem)
        } else if let Ok((rest, run)) = name::letters(text) {
            let counts = |rest: &str| rest.starts_with(['*', '#', '(', '"', '<', '%', '[']);
            let is_count: bool = match run.trim_start_matches(|c: char| c.is_ascii_digit()) {
                "" => counts(rest),
                item => item.len() > 1 && (place.names.defines(item) || item.len() > 3),
            };
            self.abnf_marks += usize::from(is_count);
            let is_iso_count: bool = after_blanks(rest).starts_with('*');
            self.strays += usize::from(!is_count && !is_iso_count);
            (if is_iso_count { &after_blanks(rest)[1..] } else { rest }, Last::Nothing)
        } else {
            self.count_mark(place, first)
        }
    }

    fn count_quote<'a>(&mut self, text: &'a str, first: char) -> &'a str {
        let inner: &str = &text[first.len_utf8()..];
        let plain: Option<(&str, &str)> = quoted(text, false).ok();
        if plain.is_some_and(|(rest, content)| content == "\\" && ends_item(rest)) {
            self.plain_backslashes += 1;
        }
        let found = plain.filter(|(rest, _)| ends_item(rest)).or(quoted(text, true).ok()).or(plain);
        match found {
            Some((rest, content)) if !starts_apart(inner) || content.trim().is_empty() => {
                self.quoted += 1;
                self.single_quoted += usize::from(matches!(first, '\'' | '‘' | '’'));
                self.curly_quoted += usize::from(!first.is_ascii());
                rest
            }
            Some((rest, _)) if self.quoted > 0 && ends_item(rest) => rest,
            None if !starts_apart(inner) => {
                self.quoted += 1;
                &text[first_line(text).len()..]
            }
            _ => {
                self.strays += 1;
                inner
            }
        }
    }

    fn count_mark<'a>(&mut self, place: &Place<'a>, mark: char) -> (&'a str, Last) {
        let Place { text, last, gap, .. } = *place;
        let rest: &str = &text[mark.len_utf8()..];
        let next: &str = after_blanks(rest);
        let follows_item: bool = last != Last::Nothing;
        let (count, last): (&mut usize, Last) = match mark {
            '|' => {
                let is_outer: bool = gap.contains('\n') || text::at_line_end(rest);
                self.outer_bars += usize::from(is_outer && !text::at_line_end(rest) | follows_item);
                (&mut self.bars, Last::Nothing)
            }
            '(' if is_lone_name(next) => (&mut self.infixes, Last::Nothing),
            '(' => (&mut self.groups, Last::Nothing),
            '{' => (&mut self.braces, Last::Nothing),
            '[' => return self.count_square(place),
            ')' => return (rest, Last::OtherItem),
            ']' | '}' => {
                self.ellipses += usize::from(ellipsis(next).is_ok());
                return (rest, Last::OtherItem);
            }
            '#' | '%' if code_length(rest, mark) > 0 => {
                *(if mark == '#' { &mut self.codes } else { &mut self.abnf_marks }) += 1;
                return (&rest[code_length(rest, mark)..], Last::OtherItem);
            }
            '*' | '#' if (!gap.is_empty() || !follows_item) && !ends_item(rest) => {
                self.strays += 1;
                (&mut self.abnf_marks, Last::Nothing)
            }
            '*' | '+'
                if last == Last::Name
                    && gap.is_empty() != starts_apart(rest)
                    && starts_name(next) =>
            {
                (&mut self.infixes, Last::Nothing)
            }
            '*' | '+' | '?' if follows_item => (&mut self.postfixes, Last::OtherItem),
            '?' if glimpse(rest, 200).contains('?') => {
                return (rest.split_once('?').map_or(rest, |(_, rest)| rest), Last::OtherItem);
            }
            '/' => match text::regex(text) {
                Ok((after, source)) if is_regex(place, source, after) => {
                    self.regexes += 1;
                    return (after, Last::OtherItem);
                }
                _ => {
                    self.strays += 1;
                    (&mut self.slashes, Last::Nothing)
                }
            },
            '-' if follows_item && last == Last::Name && starts_name(next) => {
                self.w3c_marks += 1;
                (&mut self.infixes, Last::Nothing)
            }
            '-' if follows_item => (&mut self.w3c_marks, Last::Nothing),
            ',' if follows_item => (&mut self.commas, Last::Nothing),
            '.' if rest.starts_with('.') => return (&rest[1..], Last::Nothing),
            ';' | '.'
                if after_comment(rest.trim_start()).unwrap_or(rest).trim_start().is_empty() =>
            {
                (&mut self.terminated, Last::Nothing)
            }
            ';' if !gap.is_empty() && place.is_remark(next) => {
                self.abnf_comments += 1;
                return (&text[first_line(text).len()..], last);
            }
            _ => (&mut self.strays, Last::OtherItem),
        };
        *count += 1;
        (rest, last)
    }

    fn count_square<'a>(&mut self, place: &Place<'a>) -> (&'a str, Last) {
        let text: &str = place.text;
        let after = || &text[first_line(text).find(']').map_or(1, |at| at + 1)..];
        if text::note(text).is_ok() {
            self.w3c_marks += 1;
            return (after(), place.last);
        }
        match place.names.square(text) {
            Square::Class
                if text[1..].starts_with(['*', '%'])
                    && glimpse(text, 64).contains(char::is_alphabetic) =>
            {
                self.options += 1
            }
            Square::Option => self.options += 1,
            Square::Either if !after().starts_with(['*', '+']) => {
                self.squares += 1;
                return (after(), Last::OtherItem);
            }
            Square::Class | Square::Either => {
                let content: &str = text::before(text, after());
                let is_sure: bool =
                    content.contains(['-', '^', '#', '\\']) || after().starts_with(['*', '+']);
                *(if is_sure { &mut self.classes } else { &mut self.squares }) += 1;
                self.codes += usize::from(content.contains("#x"));
                return (after(), Last::OtherItem);
            }
        }
        (&text[1..], Last::Nothing)
    }
}

#[derive(Clone, Copy)]
struct Place<'a> {
    text: &'a str,
    /// The white space just before `text`.
    gap: &'a str,
    last: Last,
    names: &'a Names,
}

impl Place<'_> {
    /// Whether the text after a semicolon is more like a comment than like more of the rule.
    fn is_remark(&self, text: &str) -> bool {
        !text.starts_with(['|', '<', '}', ']', ')']) && !text::at_line_end(text)
    }
}

fn after_comment(text: &str) -> Option<&str> {
    if let Some((open, close)) = comment_marks(text) {
        return Some(text[open.len()..].split_once(close).map_or("", |(_, rest)| rest));
    }
    let is_comment: bool =
        ["//", "# ", "##", "-- ", "!!"].iter().any(|mark| text.starts_with(mark));
    is_comment.then(|| &text[first_line(text).len()..])
}

fn starts_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic()) || name::angled(text).is_ok()
}

/// Whether `text` is a name and a closing bracket, with no operator after it.
fn is_lone_name(text: &str) -> bool {
    let rest = name::primed(text).or_else(|_| name::angled(text)).map(|(rest, _)| rest);
    let closed: Option<&str> = rest.ok().and_then(|rest| after_blanks(rest).strip_prefix(')'));
    closed.is_some_and(|rest| !after_blanks(rest).starts_with(['*', '+', '?']))
}

/// The length of the `x41` of W3C's `#x41`, or of the `x41-5A` or `s` after ABNF's `%`.
fn code_length(text: &str, mark: char) -> usize {
    match text.as_bytes() {
        [b'x' | b'X' | b'd' | b'b', digit, ..] if digit.is_ascii_hexdigit() => {
            let is_part = |c: &u8| c.is_ascii_hexdigit() || (mark == '%' && b"-.".contains(c));
            1 + text.bytes().skip(1).take_while(is_part).count()
        }
        [b's' | b'i', b'"', ..] if mark == '%' => 1,
        _ => 0,
    }
}

/// Whether `/source/` is a regex, and not two of ABNF's slashes or BNF's terminals.
fn is_regex(place: &Place<'_>, source: &str, after: &str) -> bool {
    let starts_item: bool = place.last == Last::Nothing;
    let is_spaced: bool = starts_apart(source) && (!starts_item || source.ends_with(' '));
    (starts_item || !place.gap.is_empty()) && !is_spaced && ends_item(after)
}
