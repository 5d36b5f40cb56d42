//! Counts the clues in one pass over the rules, without knowing their notation.

use super::clues::Clues;
use super::outline::{Outline, Sketch, after_block_comment};
use super::{Names, Square};
use crate::notation::text::quote::{self, ends_item, is_quote, quoted};
use crate::notation::text::{
    self, after_blanks, arrow, at_line_end, before, ellipsis, first_line, glimpse, is_blank, name,
    starts_apart,
};

/// The bytes of rules that are enough to tell a notation by.
const SAMPLE: usize = 256 << 10;

pub fn clues(outline: &Outline<'_>, names: &Names) -> Clues {
    let mut counter: Counter<'_> =
        Counter { clues: Clues::default(), names, last: Last::Nothing, gap: "" };
    let mut left: usize = SAMPLE;
    for Sketch { head, body, .. } in outline.sure() {
        let added: Option<&str> = body.strip_prefix("/ ").filter(|_| head.sign == "=");
        let clues: &mut Clues = &mut counter.clues;
        clues.rules += 1;
        clues.angled += usize::from(name::is_angled(head.name));
        clues.hanging += usize::from(head.is_hanging());
        clues.flush += usize::from(
            head.is_hanging() && !starts_apart(after_line(head.rest).get(1..).unwrap_or("")),
        );
        clues.numbered += usize::from(head.number.contains(|c: char| c.is_ascii_digit()));
        clues.w3c_marks += usize::from(head.number.starts_with('['));
        clues.abnf_marks += usize::from(added.is_some());
        counter.last = Last::Nothing;
        let mut rest: &str = added.unwrap_or(body);
        while body.len() - rest.len() < left {
            let next: &str = rest.trim_start_matches(|c| c == '\n' || is_blank(c));
            let Some(first) = next.chars().next() else { break };
            counter.gap = before(rest, next);
            if starts_prose(names, counter.gap, next) {
                break;
            }
            (rest, counter.last) = counter.thing(next, first);
        }
        left = left.saturating_sub(body.len());
        if left == 0 || counter.clues.is_surely_abnf() {
            break;
        }
    }
    counter.clues
}

/// What stands before the place being looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Nothing,
    Name,
    OtherItem,
}

/// Each method counts the thing that its text starts with, and returns what is left.
struct Counter<'a> {
    clues: Clues,
    names: &'a Names,
    last: Last,
    /// The white space just before the thing.
    gap: &'a str,
}

impl Counter<'_> {
    fn thing<'t>(&mut self, text: &'t str, first: char) -> (&'t str, Last) {
        if is_quote(first) {
            (self.quote(text, first), Last::OtherItem)
        } else if first.is_ascii_digit() {
            (self.number(text), Last::Nothing)
        } else if let Ok((rest, word)) = name::word(text) {
            (self.word(text, word, rest), Last::Name)
        } else if let Ok((rest, _)) = name::angled(text) {
            (rest, Last::Name)
        } else if let Some(rest) = after_comment(text) {
            (rest, self.last)
        } else if let Ok((rest, _)) = arrow(text) {
            (rest, Last::Nothing)
        } else if let Some(rest) =
            ellipsis(text).map(|(rest, _)| rest).ok().or(text.strip_prefix(".."))
        {
            let is_range: bool =
                self.last == Last::OtherItem && after_blanks(rest).starts_with(is_quote);
            self.clues.ranges += usize::from(is_range);
            (rest, Last::Nothing)
        } else if let Some(label) = text.strip_prefix("=>") {
            self.clues.labels += 1;
            (after_label(after_blanks(label)), Last::OtherItem)
        } else {
            self.mark(text, first)
        }
    }

    fn word<'t>(&mut self, text: &'t str, word: &str, rest: &'t str) -> &'t str {
        if let Some((rest, _)) = self.names.primed(text, rest) {
            return rest;
        }
        if self.names.knows(word) || word == "ε" {
            return rest;
        }
        if word == "list" && self.last != Last::Nothing && after_blanks(rest).starts_with(is_quote)
        {
            self.clues.postfixes += 1;
        } else {
            let is_core: bool = matches!(
                word,
                "ALPHA" | "DIGIT" | "HEXDIG" | "CRLF" | "SP" | "WSP" | "DQUOTE" | "VCHAR"
            );
            self.clues.core_names += usize::from(is_core);
            self.clues.undefined_words += 1;
        }
        rest
    }

    /// ABNF's `2DIGIT` and `1*X`, ISO 14977's `3 * X`, or a bare terminal.
    fn number<'t>(&mut self, text: &'t str) -> &'t str {
        let rest: &str = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_count: bool = match name::word(rest) {
            Ok((_, item)) => item.len() > 3 || (item.len() > 1 && self.names.defines(item)),
            Err(_) => rest.starts_with(['*', '#', '(', '"', '<', '%', '[']),
        };
        let times: Option<&str> = after_blanks(rest).strip_prefix('*');
        self.clues.abnf_marks += usize::from(is_count);
        self.clues.strays += usize::from(!is_count && times.is_none());
        times.unwrap_or(rest)
    }

    fn quote<'t>(&mut self, text: &'t str, first: char) -> &'t str {
        let inner: &str = &text[first.len_utf8()..];
        let Ok((rest, content)) = quoted(text) else {
            let is_lone: bool = starts_apart(inner);
            *(if is_lone { &mut self.clues.strays } else { &mut self.clues.quoted }) += 1;
            return if is_lone { inner } else { after_line(text) };
        };
        if starts_apart(inner)
            && !content.trim().is_empty()
            && !(self.clues.quoted > 0 && ends_item(rest))
        {
            self.clues.strays += 1;
            return inner;
        }
        self.clues.quoted += 1;
        self.clues.single_quoted += usize::from(matches!(first, '\'' | '‘' | '’'));
        self.clues.curly_quoted += usize::from(!first.is_ascii());
        let is_command: bool =
            quote::has_backslash_word(content) && quote::unescaped(content).is_none();
        if is_command || (content == "\\" && ends_item(rest)) {
            self.clues.plain_backslashes += 1;
            return rest;
        }
        quote::with_escapes(text).map_or(rest, |(rest, _)| rest)
    }

    fn mark<'t>(&mut self, text: &'t str, mark: char) -> (&'t str, Last) {
        let rest: &str = &text[mark.len_utf8()..];
        let next: &str = after_blanks(rest);
        let follows_item: bool = self.last != Last::Nothing;
        let is_glued: bool = self.gap.is_empty();
        let clues: &mut Clues = &mut self.clues;
        let (count, last): (&mut usize, Last) = match mark {
            '[' => return self.square(text),
            '/' => return self.slash(text),
            '|' => {
                clues.outer_bars += usize::from(
                    starts_apart(rest) && (self.gap.contains('\n') || at_line_end(rest)),
                );
                (&mut clues.bars, Last::Nothing)
            }
            '(' if is_lone_name(next) => (&mut clues.infixes, Last::Nothing),
            '(' => (&mut clues.groups, Last::Nothing),
            '{' if follows_item && is_glued && rest.starts_with(|c: char| c.is_ascii_digit()) => {
                clues.postfixes += 1;
                return (
                    rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ','),
                    Last::OtherItem,
                );
            }
            '{' => (&mut clues.braces, Last::Nothing),
            ')' | ']' | '}' => {
                clues.ellipses += usize::from(mark != ')' && ellipsis(next).is_ok());
                return (rest, Last::OtherItem);
            }
            '#' | '%' if code_length(rest, mark) > 0 => {
                *(if mark == '#' { &mut clues.codes } else { &mut clues.abnf_marks }) += 1;
                return (&rest[code_length(rest, mark)..], Last::OtherItem);
            }
            '*' | '#' if (!is_glued || !follows_item) && !ends_item(rest) => {
                clues.strays += 1;
                (&mut clues.abnf_marks, Last::Nothing)
            }
            '*' | '+'
                if self.last == Last::Name
                    && is_glued != starts_apart(rest)
                    && starts_name(next) =>
            {
                (&mut clues.infixes, Last::Nothing)
            }
            '*' | '+' | '?' if follows_item => (&mut clues.postfixes, Last::OtherItem),
            '?' if glimpse(rest, 200).contains('?') => {
                return (rest.split_once('?').map_or(rest, |(_, rest)| rest), Last::OtherItem);
            }
            '-' if follows_item => (&mut clues.exceptions, Last::Nothing),
            ',' if follows_item => (&mut clues.commas, Last::Nothing),
            ';' | '.' if is_last(rest) => (&mut clues.terminated, Last::Nothing),
            ';' if !is_glued
                && !next.starts_with(['|', '<', '}', ']', ')'])
                && !at_line_end(next) =>
            {
                clues.abnf_comments += 1;
                clues.strays += usize::from(clues.quoted + clues.abnf_marks == 0);
                return (after_line(text), self.last);
            }
            _ => (&mut clues.strays, Last::OtherItem),
        };
        *count += 1;
        (rest, last)
    }

    /// A regex, or else ABNF's bar or a bare terminal.
    fn slash<'t>(&mut self, text: &'t str) -> (&'t str, Last) {
        let inner: &str = &text[1..];
        let starts_item: bool = self.last == Last::Nothing;
        if starts_item || !(self.gap.is_empty() || starts_apart(inner)) {
            match text::regex(text) {
                Ok((rest, source))
                    if ends_item(rest.trim_start_matches('i'))
                        && !(starts_apart(source) && source.ends_with(' ')) =>
                {
                    self.clues.regexes += 1;
                    return (rest, Last::OtherItem);
                }
                Err(_) if first_line(inner).contains('/') => {
                    return (after_line(text), Last::OtherItem);
                }
                _ => {}
            }
        }
        self.clues.strays += 1;
        self.clues.slashes += 1;
        (inner, Last::Nothing)
    }

    fn square<'t>(&mut self, text: &'t str) -> (&'t str, Last) {
        if let Ok((rest, _)) = text::note(text) {
            self.clues.w3c_marks += 1;
            return (rest, self.last);
        }
        if let Ok((rest, _)) = text::weight(text) {
            return (rest, self.last);
        }
        let square: Square = self.names.square(text);
        let is_abnf: bool =
            text[1..].starts_with(['*', '%']) && text[2..].starts_with(char::is_alphabetic);
        if square == Square::Option || is_abnf {
            self.clues.options += 1;
            return (&text[1..], Last::Nothing);
        }
        let (content, rest) = text.split_at(text.find([']', '\n']).map_or(text.len(), |at| at + 1));
        let is_sure: bool = rest.starts_with(['*', '+'])
            || (square == Square::Class && content.contains(['-', '^', '#', '\\']));
        *(if is_sure { &mut self.clues.classes } else { &mut self.clues.squares }) += 1;
        self.clues.codes += usize::from(content.contains("#x"));
        (rest, Last::OtherItem)
    }
}

/// Whether `text`, which follows the white space `gap`, is prose that is indented under a rule.
fn starts_prose(names: &Names, gap: &str, text: &str) -> bool {
    match gap.bytes().filter(|&c| c == b'\n').count() {
        0 => false,
        1 => names.is_sentence(text),
        _ => text.starts_with(char::is_alphabetic) && names.is_prose(text),
    }
}

fn after_line(text: &str) -> &str {
    &text[first_line(text).len()..]
}

fn after_comment(text: &str) -> Option<&str> {
    let is_line_comment: bool =
        ["//", "# ", "##", "-- ", "!!"].iter().any(|mark| text.starts_with(mark));
    if is_line_comment { Some(after_line(text)) } else { after_block_comment(text) }
}

fn after_label(text: &str) -> &str {
    let bare = || text.trim_start_matches(|c: char| !c.is_whitespace());
    let rest: &str = quoted(text).map_or_else(|_| bare(), |(rest, _)| rest);
    rest.strip_prefix('?').unwrap_or(rest)
}

/// Whether nothing but comments is left of a rule.
fn is_last(mut rest: &str) -> bool {
    while let Some(after) = after_comment(rest.trim_start()) {
        rest = after;
    }
    rest.trim_start().is_empty()
}

fn starts_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) || name::angled(text).is_ok()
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
