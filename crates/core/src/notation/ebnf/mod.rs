//! EBNF in the textbook, Wirth, ISO 14977 and W3C styles, and tailfold's own. They differ so
//! little that one reader serves, and asks the file's style where they clash.

mod atom;
pub(super) mod class;
mod directive;

pub(super) use directive::directive;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::opt;
use nom::sequence::preceded;

use super::problem::Guess;
use super::syntax::{
    self, Awaits, Input, Parsed, Place, count, fail, gap, lex, mark, mismatch, repeated,
    unexpected, within,
};
use super::text::head::Head;
use super::text::{self, after_blanks, arrow, name, starts_apart};
use crate::grammar::{Alternative, Expr, ExprKind, NodeLabel, Repeat};
use crate::{Span, fold};

pub(super) fn body<'a>(input: Input<'a>, head: &Head<'a>) -> Parsed<'a, Vec<Alternative>> {
    let further_arrow = |input: Input<'a>| {
        let is_own: bool = matches!(head.sign, "=>" | "⇒") && input.text().starts_with(head.sign);
        let (rest, (_, span)) =
            if is_own { lex(tag(head.sign)).parse(input)? } else { lex(arrow).parse(input)? };
        Ok((gap(rest, Awaits::More)?.0, span))
    };
    syntax::note_leading_bar(&input);
    let (rest, mut alternatives) =
        syntax::choice(alternative, alt((bar, further_arrow))).parse(input)?;
    syntax::fill_ranges(
        input.context(),
        alternatives.iter_mut().map(|alternative| &mut alternative.body),
    );
    if let [only] = &mut alternatives[..]
        && only.body.items().is_empty()
        && only.label.is_none()
        && input.offset() == rest.offset()
    {
        let start: usize = input.offset() - (head.rest.len() - input.text().len());
        describe_in_prose(&mut only.body, &input, Span::new(start, rest.offset()));
    }
    match opt(one_of(";.")).parse(rest)? {
        (after, Some(end)) if end == ';' || !after.text().starts_with(['*', '+', '?', '.']) => {
            Ok((after, alternatives))
        }
        (_, None) if rest.is_at_end() => Ok((rest, alternatives)),
        (_, Some(_)) => {
            let help: &str =
                "for any character, write the regex /(?s:.)/; for a terminal, write '.'";
            Err(fail(unexpected(&rest, "an item").with_help(help)))
        }
        (_, None) => Err(fail(unexpected(&rest, "an item, `|` or the end of the rule"))),
    }
}

/// A body that is only a comment, as in Go's specification, leaves the rule to prose.
fn describe_in_prose(body: &mut Expr, input: &Input<'_>, span: Span) {
    let means_nothing = |text: &str| {
        let words = text.split(|c: char| !c.is_alphabetic());
        words.clone().count() <= 3
            && words.into_iter().any(|word| syntax::is_empty_word(word) || word == "nothing")
    };
    if let Some((span, text)) = input.context().comment_in(span)
        && text::comment_marks(input.context().text_at(span)).is_some()
        && !means_nothing(&text)
    {
        *body = Expr::new(ExprKind::Prose(text), span);
    }
}

/// ISO 14977 also allows `/` and `!`.
fn bar(input: Input<'_>) -> Parsed<'_, Span> {
    match input.text().as_bytes() {
        [b'/', b' ', ..] if input.style().has_commas() => mark("/", Awaits::More).parse(input),
        [b'!', b' ', ..] if input.style().has_commas() => mark("!", Awaits::More).parse(input),
        _ => mark("|", Awaits::More).parse(input),
    }
}

fn alternative(input: Input<'_>) -> Parsed<'_, Alternative> {
    let (rest, body) = sequence(input)?;
    let has_labels: bool = input.style().sign != "=>";
    let (rest, label) = if has_labels { opt(label).parse(rest)? } else { (rest, None) };
    let written: &str = input.context().text_at(input.until(&rest)).trim_end();
    if body.as_rule().is_some() && written.starts_with('(') && written.ends_with(')') {
        input.context().guess(Guess::OperatorNotTerminal, input.span(written.len()));
    }
    Ok((rest, Alternative { label, ..Alternative::new(body) }))
}

/// `=> 'name'`, or `=> 'name'?`.
fn label(input: Input<'_>) -> Parsed<'_, NodeLabel> {
    let (at, _) = mark("=>", Awaits::More).parse(input)?;
    let bare = lex(name::word).map(|(word, span)| (word.to_owned(), span));
    let (rest, found) = opt(alt((syntax::literal, bare))).parse(at)?;
    let Some((name, span)) = found.filter(|(name, _)| !name.is_empty()) else {
        let help: &str = "name the node that this alternative builds, as in `=> 'sum'`";
        return Err(fail(unexpected(&at, "a label").with_help(help)));
    };
    let (rest, question) = opt(preceded(lex(text::blanks), char('?'))).parse(rest)?;
    let label: NodeLabel = NodeLabel { name, only_if_several: question.is_some(), span };
    Ok((gap(rest, Awaits::Nothing)?.0, label))
}

fn options(input: Input<'_>) -> Parsed<'_, Vec<Expr>> {
    let (rest, mut options) = syntax::choice(sequence, bar).parse(input)?;
    syntax::fill_ranges(input.context(), &mut options);
    Ok((rest, options))
}

/// Items side by side, or with commas between them.
fn sequence(input: Input<'_>) -> Parsed<'_, Expr> {
    let mut items: Vec<Expr> = Vec::new();
    let mut rest: Input<'_> = input;
    while let (after, Some(item)) = opt(term).parse(rest)? {
        items.push(item);
        let comma: Option<Span>;
        (rest, comma) = opt(mark(",", Awaits::More)).parse(after)?;
        if let Some(comma) = comma.filter(|_| input.style().has_stray_commas()) {
            input.context().guess(Guess::OperatorNotTerminal, comma);
        }
    }
    let span: Span = within(items.iter().map(|item| item.span), &input);
    if let [only] = &items[..]
        && only.as_rule().is_some()
        && syntax::is_empty_word(input.context().text_at(span))
        && !input.style().names.defines(input.context().text_at(span))
    {
        items.clear();
    }
    Ok((rest, Expr::sequence(items, span)))
}

/// `X list ','`, which is `X (',' X)*`.
fn term(input: Input<'_>) -> Parsed<'_, Expr> {
    let context = input.context();
    let (mut rest, mut item) = difference(input)?;
    while rest.text().starts_with("list")
        && let Ok((after, ("list", operator))) = lex(name::word).parse(rest)
        && !input.style().names.defines("list")
        && let (after, Some(separator)) = opt(difference).parse(gap(after, Awaits::More)?.0)?
    {
        context.charge(&item, operator)?;
        let span: Span = item.span.join(separator.span);
        let next: Expr = Expr::sequence([separator, item.clone()], span);
        item = Expr::sequence([item, repeated(context, next, Repeat::STAR, operator)?], span);
        rest = after;
    }
    Ok((rest, item))
}

/// `A - B - C`.
fn difference<'a>(input: Input<'a>) -> Parsed<'a, Expr> {
    let mut length: usize = 0;
    let minus = |input: Input<'a>| {
        if arrow(input.text()).is_ok() {
            return mismatch();
        }
        let (rest, (_, span)) = lex(satisfy(|c| matches!(c, '-' | '−' | '–'))).parse(input)?;
        length += 1;
        input.context().check_depth(length, span)?;
        gap(rest, Awaits::More)
    };
    let mut is_first: bool = true;
    let operand = |input: Input<'a>| match (std::mem::take(&mut is_first), factor(input)) {
        (false, Err(nom::Err::Error(_))) => Err(fail(
            unexpected(&input, "the item to leave out after `-`")
                .with_help("for a terminal, write '-'"),
        )),
        (_, parsed) => parsed,
    };
    let except = |kept: Expr, (), removed: Expr| {
        let span: Span = kept.span.join(removed.span);
        if kept.as_literal().is_some() && removed.as_literal().is_some() {
            input.context().guess(Guess::ExceptionNotRange, span);
        }
        Expr::new(ExprKind::Except(Box::new(kept), Box::new(removed)), span)
    };
    let (rest, expr) = fold::left(operand, minus, except).parse(input)?;
    Ok((rest, if length > 0 { input.context().bounded(expr)? } else { expr }))
}

/// An atom with its postfix operators, or with ISO 14977's `3 *` before it.
fn factor(input: Input<'_>) -> Parsed<'_, Expr> {
    let context = input.context();
    let (at, times) = opt(times).parse(input)?;
    let (rest, mut item) = atom::atom(at)?;
    let (mut rest, ()) = gap(rest, Awaits::Nothing)?;
    while let (after, Some(repeat)) = opt(postfix).parse(rest)? {
        let operator: Span = rest.until(&after);
        if item.as_rule().is_some() && looks_infix(&rest, &after) {
            context.guess(Guess::OperatorNotTerminal, operator);
        }
        item = repeated(context, item, repeat, operator)?;
        (rest, ()) = gap(after, Awaits::Nothing)?;
    }
    match times {
        Some(repeat) => Ok((rest, repeated(context, item, repeat, input.until(&at))?)),
        None => Ok((rest, item)),
    }
}

fn times(input: Input<'_>) -> Parsed<'_, Repeat> {
    let digits: &str = input.text().trim_start_matches(|c: char| c.is_ascii_digit());
    if !after_blanks(digits).starts_with('*') {
        return mismatch();
    }
    let (rest, (times, ..)) = (count, lex(text::blanks), mark("*", Awaits::More)).parse(input)?;
    Ok((rest, Repeat { min: times, max: Some(times), lazy: false }))
}

/// `?`, `*`, `+`, `{3}`, `{2,}` or `{2,4}`. A further `?` makes a repetition lazy.
fn postfix(input: Input<'_>) -> Parsed<'_, Repeat> {
    let (rest, repeat): (Input<'_>, Repeat) = match input.text().as_bytes() {
        [b'?', ..] => return char('?').map(|_| Repeat::OPTION).parse(input),
        [b'*', ..] => char('*').map(|_| Repeat::STAR).parse(input)?,
        [b'+', ..] => char('+').map(|_| Repeat::PLUS).parse(input)?,
        [b'{', b'0'..=b'9', ..] => {
            let more = opt(preceded((char(','), lex(text::blanks)), opt(count)));
            let (rest, (_, min, max, _)) = (char('{'), count, more, char('}')).parse(input)?;
            (rest, Repeat { min, max: max.unwrap_or(Some(min)), lazy: false })
        }
        _ => return mismatch(),
    };
    opt(char('?')).map(|lazy| Repeat { lazy: lazy.is_some(), ..repeat }).parse(rest)
}

/// Whether the operator between two places is spaced as in `E + T`, and a name follows it.
fn looks_infix(at: &Input<'_>, after: &Input<'_>) -> bool {
    let next: &str = after_blanks(after.text());
    at.text().starts_with(['*', '+'])
        && at.behind().ends_with(' ')
        && starts_apart(after.text())
        && (name::word(next).is_ok() || name::angled(next).is_ok())
}
