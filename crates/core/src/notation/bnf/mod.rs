//! BNF, where punctuation is a terminal and a word with no rule is a keyword.

mod doubts;
mod marks;
mod slips;
mod symbol;
mod words;

pub(super) use words::settle;

use nom::Parser;
use nom::bytes::complete::{tag, take_till1};
use nom::combinator::opt;

use super::problem::Guess;
use super::syntax::{
    self, Awaits, Input, Parsed, Place, fail, gap, lex, mark, mismatch, unexpected, within,
};
use super::text::head::Head;
use super::text::{self, after_blanks, arrow, is_blank, starts_apart};
use crate::Span;
use crate::grammar::{Alternative, Expr, NodeLabel};

pub(super) fn body<'a>(input: Input<'a>, head: &Head<'a>) -> Parsed<'a, Vec<Alternative>> {
    if input.style().has_line_alternatives() {
        return listed(input);
    }
    if input.text().starts_with('|')
        && gap(input.skip_to(&input.text()[1..]), Awaits::More)
            .is_ok_and(|(rest, ())| rest.is_at_end())
    {
        input.context().guess(Guess::Bar, input.span(1));
        let (rest, span) = mark("|", Awaits::Nothing).parse(input)?;
        return Ok((rest, vec![Alternative::new(Expr::literal("|", false, span))]));
    }
    syntax::note_leading_bar(&input);
    let separator = mark("|", Awaits::More).or(further_arrow);
    let (rest, alternatives) = syntax::choice(alternative, separator).parse(input)?;
    doubts::note_operators(input.context(), head.name, &alternatives);
    match before_next_rule(rest.text(), &rest) {
        Some(next) => Ok((rest.skip_to(next), alternatives)),
        None if rest.is_at_end() => Ok((rest, alternatives)),
        None => Err(fail(unexpected(&rest, &format!("more of the rule {}", head.name)))),
    }
}

/// The next rule, if `text` is a terminator with one after it on the same line.
fn before_next_rule<'a>(text: &'a str, input: &Input<'_>) -> Option<&'a str> {
    let next: &str = after_blanks(text.strip_prefix([';', '.', ','])?);
    let head: Head<'_> = Head::at(next).filter(|head| head.may_follow(text))?;
    (head.sign == input.style().sign && !head.is_wrapped && !head.is_phrase()).then_some(next)
}

/// An arrow that starts a line, or one within a line that is the grammar's own sign.
fn further_arrow(input: Input<'_>) -> Parsed<'_, Span> {
    let (sign, starts_line) = (input.style().sign, starts_line(&input) || follows_number(&input));
    let is_own: bool = input.text().starts_with(sign)
        && (arrow(sign).is_ok() || (starts_line && matches!(sign, "=>" | "⇒" | "::=")));
    let (rest, (_, span)) = match is_own {
        true => lex(tag(sign)).parse(input)?,
        false if starts_line => lex(arrow).parse(input)?,
        false => return mismatch(),
    };
    if !starts_line {
        input.context().guess(Guess::Arrow, span);
    }
    Ok((gap(rest, Awaits::More)?.0, span))
}

fn starts_line(input: &Input<'_>) -> bool {
    input.behind().trim_end_matches(is_blank).ends_with('\n')
}

fn follows_number(input: &Input<'_>) -> bool {
    let earlier: &str = input.behind().trim_end_matches(is_blank);
    let is_part = |c: char| c.is_ascii_digit() || "().:".contains(c);
    input.style().has_numbers()
        && arrow(input.text()).is_ok()
        && earlier.trim_end_matches(is_part).trim_end_matches(is_blank).ends_with('\n')
}

fn alternative(input: Input<'_>) -> Parsed<'_, Alternative> {
    let (rest, body) = sequence(input)?;
    let (rest, label) = opt(label).parse(rest)?;
    Ok((rest, Alternative { label, ..Alternative::new(body) }))
}

fn options(input: Input<'_>) -> Parsed<'_, Vec<Expr>> {
    syntax::choice(sequence, mark("|", Awaits::More)).parse(input)
}

fn sequence(input: Input<'_>) -> Parsed<'_, Expr> {
    let mut items: Vec<Expr> = Vec::new();
    let mut rest: Input<'_> = input;
    while !ends_sequence(&rest, items.is_empty()) {
        let (after, item) = symbol::item(rest)?;
        items.push(item);
        (rest, ()) = gap(after, Awaits::Nothing)?;
    }
    let span: Span = within(items.iter().map(|item| item.span), &input);
    Ok((rest, Expr::sequence(items, span)))
}

fn ends_sequence(input: &Input<'_>, is_first: bool) -> bool {
    let text: &str = input.text();
    if let Some(after) = text.strip_prefix('|') {
        let stands_alone = |rest: &str| starts_apart(rest) && input.behind().ends_with(is_blank);
        let is_middle: bool =
            (is_first && input.behind().ends_with("| ") && after.starts_with(" |"))
                || (input.style().has_brackets
                    && input.extra.depth > 0
                    && input.behind().ends_with('{'));
        if is_middle {
            input.context().guess(Guess::Bar, input.span(1));
        }
        return !is_middle && !after.strip_prefix(['|', '=', '>']).is_some_and(stands_alone);
    }
    input.is_at_end()
        || (input.extra.in_choice && text.starts_with(')'))
        || (input.extra.depth > 0 && text.starts_with([']', '}']))
        || (text.starts_with("::=") && !is_first)
        || before_next_rule(text, input).is_some()
        || further_arrow(*input).is_ok()
        || label(*input).is_ok()
}

/// `=> name`, if the alternative ends with it.
fn label(input: Input<'_>) -> Parsed<'_, NodeLabel> {
    let (at, _) = lex((tag("=>"), text::blanks)).parse(input)?;
    let is_quoted: bool = text::quote::quoted(at.text()).is_ok();
    let (rest, (name, span)): (Input<'_>, (String, Span)) = match is_quoted {
        true => syntax::literal(at)?,
        false => lex(take_till1(|c: char| c == '\n' || c == '|' || is_blank(c)))
            .map(|(name, span)| (name.to_owned(), span))
            .parse(at)?,
    };
    let (rest, question) = opt(lex(tag("?"))).parse(rest)?;
    let (name, only_if_several): (&str, bool) = match name.strip_suffix('?') {
        Some(stem) if !is_quoted && !stem.is_empty() => (stem, true),
        _ => (&name, question.is_some()),
    };
    let (rest, ()) = gap(rest, Awaits::Nothing)?;
    let is_last: bool =
        rest.is_at_end() || rest.text().starts_with('|') || arrow(rest.text()).is_ok();
    if !is_last
        || (input.style().has_brackets && !is_quoted)
        || name.is_empty()
        || input.style().sign == "=>"
        || (!is_quoted && text::name::is_angled(name) && input.style().names.defines(name))
    {
        return mismatch();
    }
    if !is_quoted && input.style().names.defines(name) {
        input.context().guess(Guess::Label, input.until(&at).join(span));
    }
    Ok((rest, NodeLabel { name: name.to_owned(), only_if_several, span }))
}

/// The style of the C standard: an alternative on each line, or `one of` and a table.
fn listed(input: Input<'_>) -> Parsed<'_, Vec<Alternative>> {
    let heading: Option<&str> =
        ["one of", "(one of)"].iter().find_map(|words| input.text().strip_prefix(words));
    let mut rest: Input<'_> = match heading {
        Some(table) => gap(input.skip_to(table), Awaits::More)?.0,
        None => input,
    };
    let mut rows: Vec<Vec<Expr>> = Vec::new();
    while !rest.is_at_end() {
        let starts_row: bool =
            starts_line(&rest) || (heading.is_some() && rest.behind().ends_with(is_blank));
        let (after, item) = symbol::item(rest)?;
        match rows.last_mut() {
            Some(row) if !starts_row => row.push(item),
            _ => rows.push(vec![item]),
        }
        (rest, ()) = gap(after, Awaits::Nothing)?;
    }
    rows.resize_with(rows.len().max(1), Vec::new);
    let alternative = |row: Vec<Expr>| {
        let span: Span = within(row.iter().map(|item| item.span), &input);
        Alternative::new(Expr::sequence(row, span))
    };
    Ok((rest, rows.into_iter().map(alternative).collect()))
}
