//! Comments, and what else is passed over like one.

use super::input::{Cursor, Input};
use super::unclosed;
use crate::notation::dialect::Setting;
use crate::notation::problem::Guess;
use crate::notation::text::{
    self, after_blanks, comment_marks, first_line, glimpse, is_blank, name, starts_apart,
};

/// White space and comments, up to a token or a line feed.
pub fn within_line(mut input: Input<'_>) -> Input<'_> {
    loop {
        input = input.skip_to(after_blanks(input.text()));
        let Some((length, content)) = comment(&input) else { return input };
        input.context().comments.borrow_mut().entry(input.span(length)).or_insert_with(|| {
            let is_frame = |c: char| c.is_whitespace() || matches!(c, '#' | ';' | '*' | '/');
            let content: &str = content.trim_matches(is_frame);
            if content.is_ascii() { content.to_owned() } else { content.replace('\u{A0}', " ") }
        });
        input = input.skip(length);
    }
}

/// The length and the content of the comment at `input`.
fn comment<'a>(input: &Input<'a>) -> Option<(usize, &'a str)> {
    let (text, context) = (input.text(), input.context());
    if !text.starts_with([';', '/', '(', '#', '-', '[']) {
        return None;
    }
    let to_line_end = || {
        let line: &'a str = first_line(text);
        (line.len(), if line.starts_with("--") { line.trim_start_matches("--") } else { line })
    };
    if text.starts_with(';') || context.has(Setting::Abnf) {
        return (text.starts_with(';') && context.has(Setting::SemicolonComments))
            .then(to_line_end);
    }
    if text::arrow(context.dialect.sign).is_ok()
        && input.behind().ends_with(is_blank)
        && let Ok((_, weight)) = text::weight(text)
    {
        context.guess(Guess::Weight, input.span(weight.len()));
        return Some((weight.len(), ""));
    }
    if let Some(action) = action(input) {
        return Some((action.len() + 1, ""));
    }
    let is_star = text.starts_with("(*)") && !first_line(&text[3..]).contains("*)");
    if is_star || (context.dialect.is_bare() && !is_comment_among_terminals(input)) {
        return None;
    }
    match (comment_marks(text), text::note(text)) {
        (Some((open, close)), _) => Some(match block_length(text, open, close) {
            Some(length) => (length, &text[open.len()..length - close.len()]),
            None => {
                let opening = input.span(open.len());
                context.mistakes.borrow_mut().insert(opening, unclosed("comment", opening, close));
                context.flaw(text.lines().count());
                (text.len(), "")
            }
        }),
        (None, Ok((_, note))) => Some((note.len(), note)),
        (None, Err(_)) => starts_line_comment(text).then(to_line_end),
    }
}

/// The name in a compiler course's `#push`. A terminal such as `#define` starts its alternative,
/// and an action may stand anywhere.
fn action<'a>(input: &Input<'a>) -> Option<&'a str> {
    let context = input.context();
    let (_, word) = name::word(input.text().strip_prefix('#')?).ok()?;
    if !context.dialect.is_bare()
        || !input.behind().ends_with(is_blank)
        || context.names.knows(word)
        || word.strip_prefix('x').is_some_and(|code| u32::from_str_radix(code, 16).is_ok())
    {
        return None;
    }
    let earlier = input.behind().trim_end_matches(is_blank);
    let is_first = earlier.ends_with(['|', '\n']) || earlier.ends_with(context.dialect.sign);
    if !context.has(Setting::ActionComments) {
        context.misfit(usize::from(!is_first), &[Setting::ActionComments]);
        return None;
    }
    context.flaw(usize::from(is_first));
    context.guess(Guess::Action, input.span(word.len() + 1));
    Some(word)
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
    let mut at = open.len();
    let mut unclosed: usize = 1;
    while unclosed > 0 {
        let length = text[at..].find(close)?;
        if open == "(*" {
            unclosed += text[at..at + length].matches(open).count();
        }
        unclosed -= 1;
        at += length + close.len();
    }
    Some(at)
}

/// Where terminals are bare, so may the marks of a comment be. It must start a line or hold prose.
fn is_comment_among_terminals(input: &Input<'_>) -> bool {
    let (text, behind, context) = (input.text(), input.behind(), input.context());
    let marks = comment_marks(text);
    if marks.is_none() && !starts_line_comment(text) {
        return false;
    }
    let earlier = behind.trim_end_matches(is_blank);
    let near = glimpse(text, 200);
    let content = match marks {
        Some((open, close)) => near[open.len()..].split_once(close).map(|(content, _)| content),
        None => Some(near),
    };
    if earlier.is_empty() || earlier.ends_with('\n') {
        let is_flush =
            context.subject.outline.is_flush && !earlier.is_empty() && !text.starts_with("//");
        let is_listed = context.has(Setting::Lines) && (earlier.len() < behind.len() || is_flush);
        return marks.is_some() || !is_listed;
    }
    let is_set_off = behind.len() - earlier.len() > 1 || behind.ends_with('\t');
    let tally = context.names.tally(content.unwrap_or(""));
    let is_apart = marks.is_some() || is_set_off;
    let is_comment = earlier.len() < behind.len()
        && !content.is_some_and(|content| content.contains('|'))
        && tally.words > tally.symbols + usize::from(!is_apart);
    if is_comment && !is_apart {
        context.prose.borrow_mut().insert(input.span(first_line(text).len()));
    }
    is_comment
}
