//! Where the rules of a text seem to start and end, whatever its dialect.

use super::Names;
use super::names::{Tally, uncommented};
use crate::notation::text::head::{Head, bullet, one_of_words};
use crate::notation::text::quote::{is_quote, quoted};
use crate::notation::text::{
    after_blanks, arrow, at_line_end, comment_marks, first_line, glimpse, indent, name, regex,
    starts_apart, starts_directive,
};

/// What may be a rule.
pub struct Sketch<'a> {
    pub head: Head<'a>,
    /// The text after the sign, as far as it surely belongs to this rule.
    pub body: &'a str,
    /// Whether it is indented more than the rule before it.
    pub is_deeper: bool,
}

impl<'a> Sketch<'a> {
    /// The words, names in angle brackets and quoted terminals of its body, but for comments.
    pub fn symbols(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.symbols_without(after_block_comment)
    }

    /// The same for a body that is known to be `ebnf`, where slashes hold a regex.
    pub fn symbols_outside_regexes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.symbols_without(|text| after_block_comment(text).or_else(|| Some(regex(text).ok()?.0)))
    }

    /// `pass_over` gives what follows the thing that a text starts with, if that holds no symbols.
    fn symbols_without(
        &self,
        pass_over: fn(&str) -> Option<&str>,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let mut rest = self.body;
        std::iter::from_fn(move || {
            loop {
                let first = rest.chars().next()?;
                let symbol = match first {
                    _ if is_quote(first) => quoted(glimpse(rest, 200))
                        .ok()
                        .filter(|(_, content)| !starts_apart(content) || *content == " ")
                        .map(|(after, _)| glimpse(rest, 200).len() - after.len()),
                    _ => {
                        name::primed(rest).or_else(|_| name::angled(rest)).ok().map(|it| it.1.len())
                    }
                };
                if let Some(length) = symbol {
                    let symbol;
                    (symbol, rest) = rest.split_at(length);
                    return Some(symbol);
                }
                let is_comment =
                    || ["// ", "# ", "-- ", "!!"].iter().any(|it| rest.starts_with(it));
                rest = match first {
                    '/' | '#' | '-' | '!' if is_comment() => &rest[first_line(rest).len()..],
                    _ => pass_over(rest).unwrap_or(&rest[first.len_utf8()..]),
                };
            }
        })
    }

    /// Whether it reads as a rule, and not as a program's assignment, a header or a sentence.
    pub fn is_convincing(&self, names: &Names) -> bool {
        let (head, body) = (&self.head, self.body.trim_start());
        let is_note = head.sign == ":" && !head.is_hanging() && bullet(head.number).is_ok();
        if is_note || (head.is_phrase && head.sign != "=") {
            return false;
        }
        if head.is_unmistakable() && !head.is_arrow() {
            return true;
        }
        let line = uncommented(body);
        let Tally { symbols, words, quotes, calls, .. } = names.tally(line);
        let has_choice =
            [" | ", "\t| ", "\" / ", "%x", "*(", "1#"].iter().any(|it| self.body.contains(it))
                || one_of_words(body).is_ok()
                || (head.sign == "=" && line.contains(" / ") && calls == 0);
        let is_linked = self.symbols().take(32).any(|it| names.defines(it));
        // A colon also follows a field's name, and the word that a remark starts with.
        let most_words =
            if head.sign == ":" && !head.is_hanging() { symbols } else { 2 * symbols + 1 };
        let is_row =
            (is_linked || quotes > 1) && words <= most_words && calls == 0 && !self.is_field();
        // C's `node->next = rest;`.
        let is_member = head.sign == "->"
            && !starts_apart(head.rest)
            && line.ends_with([';', '{', ')', ','])
            && !is_linked;
        let is_production = head.is_arrow() && !is_member && (words < 3 || !names.is_prose(line));
        !names.is_sentence(line) && (is_production || has_choice || is_row)
    }

    /// Whether it looks like `name: value,` in a record.
    pub fn is_field(&self) -> bool {
        let line = uncommented(self.body);
        let opens_value = line.ends_with(['{', '[']) && line.split_whitespace().count() < 3;
        self.head.sign == ":" && (line.ends_with(',') || opens_value)
    }
}

pub fn sketches(text: &str) -> Vec<Sketch<'_>> {
    let mut rules: Vec<Sketch<'_>> = Vec::new();
    // The indentation of the last head, while the lines still belong to its rule.
    let mut margin: Option<usize> = None;
    let (mut rest, mut follows_blank) = (text, false);
    while !rest.is_empty() {
        let column: usize = indent(rest);
        let content: &str = after_blanks(rest);
        let content: &str = after_block_comment(content).map_or(content, after_blanks);
        let awaits_body = |last: &Sketch<'_>| {
            last.head.sign.ends_with(':') && !follows_blank && last.body.trim().is_empty()
        };
        let is_body = || {
            rules.last().is_some_and(awaits_body)
                && Head::at(content).is_some_and(|it| it.sign == "=")
        };
        let is_deeper: bool = margin.is_some_and(|margin| column > margin || is_body());
        let is_open = |last: &Sketch<'_>| {
            last.head.sign != ":" && !follows_blank && !last.body.trim_end().ends_with([';', '.'])
        };
        let is_field = |head: &Head<'_>| {
            let may_have_fields =
                |it: &Sketch<'_>| is_open(it) || (is_deeper && !it.head.is_like_field());
            head.is_like_field() && margin.is_some() && rules.last().is_some_and(may_have_fields)
        };
        let head: Option<Head<'_>> = Head::at(content);
        let is_field: bool = head.as_ref().is_some_and(is_field);
        let head: Option<Head<'_>> =
            head.filter(|head| !(is_field || (is_deeper && head.is_wrapped && head.is_arrow())));
        let start: &str = head.map_or(content, |head| head.rest);
        let line: &str = first_line(start);
        rest = start.get(line.len() + 1..).unwrap_or("");
        if let Some(head) = head {
            rules.push(Sketch { head, body: "", is_deeper });
            margin = Some(column);
        } else if at_line_end(line) {
            follows_blank = true;
            continue;
        } else if starts_directive(line)
            || !is_deeper
                && !is_field
                && !rules.last().is_some_and(|rule| is_joined(rule, line, follows_blank))
        {
            margin = None;
        }
        follows_blank = false;
        if margin.is_some() {
            extend_last(&mut rules, start, line.len());
        }
    }
    rules
}

/// Whether a line goes on with a rule's body, however it is indented.
fn is_joined(rule: &Sketch<'_>, line: &str, follows_blank: bool) -> bool {
    let body: &str = rule.body.trim_end();
    body.is_empty()
        || (!follows_blank && rule.head.sign.ends_with(':') && !Names::default().is_sentence(line))
        || body.ends_with(['|', '('])
        || body.ends_with(" /")
        || line.starts_with(['|', '/'])
        || arrow(line).is_ok()
}

/// Gives the first `length` bytes of `start` to the last rule, and to those that follow a
/// terminator within them.
fn extend_last<'a>(rules: &mut Vec<Sketch<'a>>, start: &'a str, length: usize) {
    let close = |rules: &mut [Sketch<'a>], end: usize| {
        if let Some(Sketch { head, body, .. }) = rules.last_mut() {
            *body = &head.rest[..head.rest.len().saturating_sub(start.len() - end)];
        }
    };
    let sign: &str = rules.last().map_or("", |rule| rule.head.sign);
    for at in (0..length).filter(|&at| matches!(start.as_bytes()[at], b';' | b'.' | b',')) {
        let next: &str = after_blanks(&start[at + 1..]);
        let is_head = |head: &Head<'_>| {
            head.sign == sign && !head.is_wrapped && head.may_follow(&start[at..])
        };
        if glimpse(next, 200).contains(sign)
            && let Some(head) = Head::at(next).filter(is_head)
            && (name::is_angled(head.name) || !head.is_phrase || sign == "=")
        {
            close(rules, at + 1);
            rules.push(Sketch { head, body: "", is_deeper: false });
        }
    }
    close(rules, length);
}

/// What follows the block comment that `text` starts with, which is nothing if it is unclosed.
/// ABNF's `(*DIGIT ".")` is no comment.
fn after_block_comment(text: &str) -> Option<&str> {
    let (open, close) = comment_marks(text)?;
    let inner: &str = &text[open.len()..];
    let is_comment: bool =
        starts_apart(inner) || inner.starts_with('*') || glimpse(inner, 200).contains(close);
    is_comment.then(|| inner.split_once(close).map_or("", |(_, rest)| rest))
}
