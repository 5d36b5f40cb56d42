//! What stands between the items of a rule, and where a rule ends.
//!
//! Each parser of an item also reads the gap after it. The gap stops before a line feed if the
//! next line is not part of the rule, and no item starts with a line feed.

use nom::Parser;
use nom::bytes::complete::tag;

use super::layout::starts_like_rule;
use super::{Input, Parsed, Place, fail, lex, unclosed};
use crate::notation::problem::Guess;
use crate::notation::text::head::Head;
use crate::notation::text::{
    self, after_blanks, arrow, comment_marks, first_line, glimpse, indent, is_blank, name,
    starts_apart,
};
use crate::{Notation, Span};

/// Whether what was just read calls for more, as a bar or an opening bracket does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaits {
    More,
    Nothing,
}

/// Punctuation and the gap after it.
pub fn mark<'a>(text: &'static str, awaits: Awaits) -> impl FnMut(Input<'a>) -> Parsed<'a, Span> {
    move |input: Input<'a>| {
        let (rest, (_, span)) = lex(tag(text)).parse(input)?;
        Ok((gap(rest, awaits)?.0, span))
    }
}

/// White space and comments, up to the next item or the end of the rule's last line.
pub fn gap(input: Input<'_>, awaits: Awaits) -> Parsed<'_, ()> {
    let (line_end, ()) = within_line(input)?;
    let Some(margin) = input.extra.margin.filter(|_| line_end.text().starts_with('\n')) else {
        return Ok((line_end, ()));
    };
    let (next, line) = next_line(line_end)?;
    let is_open: bool = awaits == Awaits::More || input.extra.depth > 0;
    // Where productions are numbered, so are the lines that add one: `2 | Expr - Term`.
    if !is_open
        && input.style().has_numbers()
        && let Ok((rest, ())) = text::head::number(next.text())
        && (rest.starts_with('|') || arrow(rest).is_ok())
    {
        return Ok((next.skip_to(rest), ()));
    }
    Ok((if continues(&next, line, margin, is_open) { next } else { line_end }, ()))
}

/// How the text on a line stands.
#[derive(Clone, Copy)]
pub struct Line {
    pub indent: usize,
    pub follows_blank: bool,
}

/// Passes over lines that hold only white space and comments. `input` is at a line's start or end.
pub fn next_line(mut input: Input<'_>) -> Parsed<'_, Line> {
    let mut follows_blank: bool = false;
    loop {
        let start: &str = input.text().strip_prefix('\n').unwrap_or(input.text());
        follows_blank |= text::at_line_end(start);
        (input, ()) = within_line(input.skip_to(start))?;
        if !input.text().starts_with('\n') {
            return Ok((input, Line { indent: indent(start), follows_blank }));
        }
    }
}

fn continues(next: &Input<'_>, line: Line, margin: usize, is_open: bool) -> bool {
    let (text, style) = (next.text(), next.style());
    let is_deeper: bool = line.indent > margin;
    if text.is_empty()
        || text::starts_directive(text)
        || Head::at(text).is_some_and(|head| style.starts_rule(&head, is_deeper))
    {
        return false;
    }
    let joiners: &[char] = match style.notation {
        Notation::Bnf => &['|'],
        Notation::Abnf => &['|', '/', ')', ']'],
        _ => &['|', ',', ';', ')', ']', '}'],
    };
    if text.starts_with(joiners) || text.starts_with("=>") || arrow(text).is_ok() {
        return true;
    }
    let after_name: &str = name::angled(text).map_or("", |(rest, _)| after_blanks(rest));
    if style.sign == "::=" && after_name.starts_with("::") {
        return false;
    }
    if !line.follows_blank
        && (style.is_terminated()
            || ((is_deeper || style.is_flush()) && !style.names.is_sentence(text)))
    {
        return true;
    }
    let is_prose: bool = style.names.is_prose(text);
    // In `bnf`, a rule may well end in a bar or its sign.
    let is_unfinished: bool = style.notation != Notation::Bnf && !style.names.is_sentence(text);
    if is_open && !line.follows_blank && (!is_prose || is_unfinished) {
        return !starts_like_rule(text);
    }
    if is_prose || starts_like_rule(text) {
        return false;
    }
    if is_deeper || style.is_terminated() || next.extra.depth > 0 {
        return true;
    }
    if !line.follows_blank {
        next.context().guess(Guess::Continuation, next.span(first_line(text).trim_end().len()));
    }
    !line.follows_blank
}

/// White space and comments, up to an item or a line feed.
pub fn within_line(mut input: Input<'_>) -> Parsed<'_, ()> {
    loop {
        input = input.skip_to(after_blanks(input.text()));
        let Some((length, content)) = comment(&input)? else { return Ok((input, ())) };
        let content: &str = content.trim_matches(|c: char| c.is_whitespace() || "#;*/".contains(c));
        input
            .context()
            .comments
            .borrow_mut()
            .insert(input.span(length), content.replace('\u{A0}', " "));
        input = input.skip_to(&input.text()[length..]);
    }
}

/// The length and the content of the comment at `input`.
fn comment<'a>(
    input: &Input<'a>,
) -> Result<Option<(usize, &'a str)>, nom::Err<super::input::Stop>> {
    let text: &str = input.text();
    if !text.starts_with([';', '/', '(', '#', '-', '[']) {
        return Ok(None);
    }
    if text::arrow(input.style().sign).is_ok()
        && input.behind().ends_with(is_blank)
        && let Ok((_, weight)) = text::weight(text)
    {
        input.context().guess(Guess::Weight, input.span(weight.len()));
        return Ok(Some((weight.len(), "")));
    }
    let to_line_end = || (first_line(text).len(), first_line(text).trim_start_matches("--"));
    Ok(match input.style().notation {
        Notation::Abnf => text.starts_with(';').then(to_line_end),
        Notation::Bnf if !is_bnf_comment(input) => None,
        _ => match (comment_marks(text), text::note(text)) {
            (Some((open, close)), _) => {
                let length: usize = block_length(text, open, close)
                    .ok_or_else(|| fail(unclosed("comment", input.span(open.len()), close)))?;
                Some((length, &text[open.len()..length - close.len()]))
            }
            (None, Ok((_, note))) => Some((note.len(), note)),
            (None, Err(_)) => starts_line_comment(text).then(to_line_end),
        },
    })
}

fn starts_line_comment(text: &str) -> bool {
    let is_code = |rest: &str| match rest.strip_prefix('x') {
        Some(digits) => digits.starts_with(|c: char| c.is_ascii_hexdigit()),
        None => rest.starts_with(|c: char| c.is_ascii_digit()),
    };
    text.starts_with("//")
        || text.strip_prefix("--").is_some_and(starts_apart)
        || text.strip_prefix('#').is_some_and(|rest| !is_code(rest))
}

/// ISO 14977's comments nest. C's do not.
fn block_length(text: &str, open: &str, close: &str) -> Option<usize> {
    let mut at: usize = open.len();
    let mut unclosed: usize = 1;
    while unclosed > 0 {
        let length: usize = text[at..].find(close)?;
        if open == "(*" {
            unclosed += text[at..at + length].matches(open).count();
        }
        unclosed -= 1;
        at += length + close.len();
    }
    Some(at)
}

/// In `bnf` the marks of a comment may be terminals, so it must start a line or hold prose.
fn is_bnf_comment(input: &Input<'_>) -> bool {
    let (text, behind) = (input.text(), input.behind());
    let marks: Option<(&str, &str)> = comment_marks(text);
    if marks.is_none() && !starts_line_comment(text) {
        return false;
    }
    let earlier: &str = behind.trim_end_matches(is_blank);
    let near: &str = glimpse(text, 200);
    let content: Option<&str> = match marks {
        Some((open, close)) => near[open.len()..].split_once(close).map(|(content, _)| content),
        None => Some(near),
    };
    if earlier.is_empty() || earlier.ends_with('\n') {
        let is_flush: bool =
            input.style().is_flush() && !earlier.is_empty() && !text.starts_with("//");
        let is_listed: bool =
            input.style().has_line_alternatives() && (earlier.len() < behind.len() || is_flush);
        return marks.is_some() || !is_listed;
    }
    let is_set_off: bool = behind.len() - earlier.len() > 1 || behind.ends_with('\t');
    let tally = input.style().names.tally(content.unwrap_or(""));
    let is_apart: bool = marks.is_some() || is_set_off;
    let is_comment: bool = earlier.len() < behind.len()
        && !content.is_some_and(|content| content.contains('|'))
        && tally.words > tally.symbols + usize::from(!is_apart);
    if is_comment && !is_apart {
        input.context().prose.borrow_mut().insert(input.span(first_line(text).len()));
    }
    is_comment
}
