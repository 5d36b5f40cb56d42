//! A first look at a file: where its rules seem to start, and what they are called.

use super::Names;
use crate::notation::text::head::Head;
use crate::notation::text::{
    after_blanks, arrow, at_line_end, comment_marks, first_line, glimpse, indent, name,
    starts_apart, starts_directive,
};

/// On a tie, the earlier sign is the grammar's usual one.
const SIGNS: [&str; 5] = ["::=", "->", "→", "=", ":="];

pub struct Outline<'a> {
    /// The sign that most rules are defined with.
    pub sign: &'a str,
    pub rules: Vec<Sketch<'a>>,
    pub names: Names,
    /// Whether it has the directive `%brackets`, which must be known before any rule is read.
    pub has_brackets: bool,
}

/// What may be a rule.
pub struct Sketch<'a> {
    pub head: Head<'a>,
    /// The text after the sign, as far as it surely belongs to this rule.
    pub body: &'a str,
    /// Whether it is indented more than the rule before it.
    pub is_deeper: bool,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Self {
        let rules: Vec<Sketch<'a>> = sketches(text);
        let has_brackets: bool = text.contains("%brackets")
            && text.lines().any(|line| after_blanks(line).starts_with("%brackets"));
        let mut outline: Self =
            Self { sign: usual_sign(&rules), rules, names: Names::default(), has_brackets };
        let mut names: Names = Names::default();
        outline.sure().for_each(|rule| names.insert(rule.head.name));
        outline.names = names;
        outline
    }

    /// The rules that are rules in any notation.
    pub fn sure(&self) -> impl Iterator<Item = &Sketch<'a>> {
        self.rules.iter().filter(|Sketch { head, .. }| match head.is_phrase() {
            true => head.sign == "=" && self.sign == "=",
            false => head.sign == self.sign || head.is_unmistakable(),
        })
    }
}

fn usual_sign<'a>(rules: &[Sketch<'a>]) -> &'a str {
    if let Some(first) =
        rules.first().filter(|first| rules.iter().all(|rule| rule.head.sign == first.head.sign))
    {
        return first.head.sign;
    }
    let mut votes: Vec<(&str, usize)> = SIGNS.map(|sign| (sign, 0)).to_vec();
    for Sketch { head, body, .. } in rules {
        // A heading in prose also ends in a colon, but is seldom hyphenated as C's names are.
        let is_sure: bool =
            head.is_unmistakable() || (head.is_hanging() && head.name.contains('-'));
        let is_doubtful: bool = head.is_phrase()
            || (!is_sure && (body.trim().is_empty() || Names::default().is_prose(body)));
        let weight: usize = if is_doubtful { 1 } else { 16 };
        match votes.iter_mut().find(|(sign, _)| *sign == head.sign) {
            Some((_, count)) => *count += weight,
            None => votes.push((head.sign, weight)),
        }
    }
    votes.into_iter().rev().max_by_key(|&(_, count)| count).map_or(SIGNS[0], |(sign, _)| sign)
}

fn sketches(text: &str) -> Vec<Sketch<'_>> {
    let mut rules: Vec<Sketch<'_>> = Vec::new();
    // The indentation of the last head, while the lines still belong to its rule.
    let mut margin: Option<usize> = None;
    let mut rest: &str = text;
    while !rest.is_empty() {
        let column: usize = indent(rest);
        let content: &str = after_blanks(rest);
        let content: &str = after_block_comment(content).map_or(content, after_blanks);
        let is_deeper: bool = margin.is_some_and(|margin| column > margin);
        let head: Option<Head<'_>> =
            Head::at(content).filter(|head| !(head.is_wrapped && head.is_arrow() && is_deeper));
        let start: &str = head.map_or(content, |head| head.rest);
        let line: &str = first_line(start);
        rest = start.get(line.len() + 1..).unwrap_or("");
        if let Some(head) = head {
            rules.push(Sketch { head, body: "", is_deeper });
            margin = Some(column);
        } else if at_line_end(line) {
            continue;
        } else if starts_directive(line)
            || !is_deeper && !is_joined(rules.last().map_or("", |rule| rule.body), line)
        {
            margin = None;
        }
        if margin.is_some() {
            extend_last(&mut rules, start, line.len());
        }
    }
    rules
}

/// Whether a line goes on with a rule's body, however it is indented.
fn is_joined(body: &str, line: &str) -> bool {
    let body: &str = body.trim_end();
    body.is_empty()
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
            && (name::is_angled(head.name) || !head.is_phrase() || sign == "=")
        {
            close(rules, at + 1);
            rules.push(Sketch { head, body: "", is_deeper: false });
        }
    }
    close(rules, length);
}

/// What follows the block comment that `text` starts with, which is nothing if it is unclosed.
/// ABNF's `(*DIGIT ".")` is no comment.
pub fn after_block_comment(text: &str) -> Option<&str> {
    let (open, close) = comment_marks(text)?;
    let inner: &str = &text[open.len()..];
    let is_comment: bool =
        starts_apart(inner) || inner.starts_with('*') || glimpse(inner, 200).contains(close);
    is_comment.then(|| inner.split_once(close).map_or("", |(_, rest)| rest))
}
