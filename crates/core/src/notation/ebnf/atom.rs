//! The smallest items of an EBNF rule: names, terminals and brackets.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::char;
use nom::combinator::opt;
use nom::sequence::delimited;

use super::{class, options};
use crate::diagnostic::near_miss;
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::notation::detect::{Square, Style};
use crate::notation::document::mention;
use crate::notation::problem::{Guess, Problem};
use crate::notation::syntax::{
    self, Input, Parsed, Place, fail, group, lex, mismatch, repeated, unclosed,
};
use crate::notation::text::quote::{ends_item, is_quote};
use crate::notation::text::{self, after_blanks, before, ellipsis, glimpse, name, starts_apart};
use crate::{Notation, Span};

/// How many names a doubtful word is compared with.
const MOST_CANDIDATES: usize = 200;

/// One item, without the gap after it.
pub fn atom(input: Input<'_>) -> Parsed<'_, Expr> {
    let text: &str = input.text();
    let is_iso: bool = input.style().has_commas();
    match text.chars().next() {
        Some('(') if is_iso && text.starts_with("(/ ") => {
            repetition(input, ("(/", "/)"), Repeat::OPTION)
        }
        Some('(') if is_iso && text.starts_with("(:") => {
            repetition(input, ("(:", ":)"), Repeat::STAR)
        }
        Some('(') => group(input, ("(", ")"), options).map(|(rest, (inner, _))| (rest, inner)),
        Some('{') => braces(input),
        Some('[') if text.starts_with("[http://") || text.starts_with("[https://") => link(input),
        Some('[') if is_class(&input) => class::class(input),
        Some('[') => repetition(input, ("[", "]"), Repeat::OPTION),
        Some('/') => regex(input),
        Some('?') => special(input),
        Some('%') => lex(tag("%empty")).map(|(_, span)| Expr::empty(span)).parse(input),
        Some(c) if c == '#' || is_quote(c) => terminal(input),
        _ => alt((angled, bare, omission)).parse(input),
    }
}

fn repetition<'a>(input: Input<'a>, brackets: (&str, &str), repeat: Repeat) -> Parsed<'a, Expr> {
    let (rest, (inner, span)) = group(input, brackets, options)?;
    Ok((rest, repeated(input.context(), inner, repeat, span)?))
}

/// `{ X }`. ISO 14977's `{ X }-` and the textbooks' `{ X }+` take at least one.
fn braces(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, (inner, span)) = group(input, ("{", "}"), options)?;
    let is_last = |after: &&str| {
        text::at_line_end(after)
            || after_blanks(after).starts_with([',', ';', '|', '.', ')', ']', '}'])
    };
    let minus: Option<&str> = after_blanks(rest.text()).strip_prefix('-').filter(is_last);
    let (rest, repeat): (Input<'_>, Repeat) = match minus.or(rest.text().strip_prefix('+')) {
        Some(after) => (rest.skip_to(after), Repeat::PLUS),
        None => (rest.skip_to(rest.text().strip_prefix('*').unwrap_or(rest.text())), Repeat::STAR),
    };
    Ok((rest, repeated(input.context(), inner, repeat, span)?))
}

fn is_class(input: &Input<'_>) -> bool {
    let style: &Style<'_> = input.style();
    let is_w3c: bool = style.notation == Notation::W3c;
    if is_w3c && style.is_chosen {
        return true;
    }
    let square: Square = style.names.square(input.text());
    if square != Square::Either {
        return square == Square::Class;
    }
    let (content, after) = input.text()[1..].split_once(']').unwrap_or_default();
    if after.starts_with(['*', '+']) {
        return true;
    }
    let is_twins: bool =
        matches!(content.as_bytes(), [one, other] if one.eq_ignore_ascii_case(other));
    let is_misspelt: bool =
        content.len() > 3 && near_miss(content, style.names.iter().take(MOST_CANDIDATES)).is_some();
    let is_class: bool = is_twins || (!is_misspelt && (is_w3c || style.has_classes()));
    if is_class && !is_twins && !(is_w3c && style.has_classes()) {
        input.context().guess(Guess::Class, input.span(content.len() + 2));
    }
    is_class
}

fn regex(input: Input<'_>) -> Parsed<'_, Expr> {
    let inner: &str = &input.text()[1..];
    match text::regex(input.text()) {
        // A slash with a space after it stands between alternatives, as in ABNF.
        Ok((_, source))
            if starts_apart(inner)
                && source.len() > 1
                && (source.ends_with(' ') || input.style().has_commas()) =>
        {
            mismatch()
        }
        Ok(_) => syntax::pattern(input),
        Err(_) if starts_apart(inner) || inner.starts_with(')') => mismatch(),
        Err(_) => Err(fail(unclosed(
            "regex",
            input.span(1),
            "`/` on the same line, and close each `[` in it",
        ))),
    }
}

/// ISO 14977's `? any text ?`.
fn special(input: Input<'_>) -> Parsed<'_, Expr> {
    let text = delimited(char('?'), take_till1(|c| c == '?' || c == '\n'), char('?'));
    lex(text).map(|(text, span)| prose(text, span)).parse(input)
}

/// A rule of another specification, as W3C cites it: `[http://example.org/#NT-QName]Names`.
fn link(input: Input<'_>) -> Parsed<'_, Expr> {
    let address = delimited(char('['), take_till1(|c| c == ']' || c == '\n'), char(']'));
    lex((address, opt(name::letters))).map(|((address, _), span)| prose(address, span)).parse(input)
}

fn prose(text: &str, span: Span) -> Expr {
    let words: Vec<&str> = text.split_whitespace().collect();
    Expr::new(ExprKind::Prose(words.join(" ")), span)
}

/// An ellipsis that stands for what is left out.
fn omission(input: Input<'_>) -> Parsed<'_, Expr> {
    lex(ellipsis).map(|(_, span)| prose("…", span)).parse(input)
}

/// A literal or a character code, or a range from one to another: `'a'..'z'`, `"0" … "9"`.
fn terminal(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, low) = end_of_range(input)?;
    let dots = (text::blanks, alt((ellipsis, tag(".."))), text::blanks);
    let Ok((rest, (_, high))) = (lex(dots), end_of_range).parse(rest) else {
        return Ok((rest, low));
    };
    let span: Span = low.span.join(high.span);
    let code = |end: &Expr| {
        syntax::code_of(end).ok_or_else(|| {
            let report = Problem::Range("each end of a range must be one character").at(end.span);
            fail(report.label("not one character").with_help("write a range as 'a'..'z'"))
        })
    };
    Ok((rest, Expr::new(ExprKind::Class(syntax::range(code(&low)?, code(&high)?, span)?), span)))
}

fn end_of_range(input: Input<'_>) -> Parsed<'_, Expr> {
    if !input.text().starts_with('#') {
        return syntax::literal.map(|(text, span)| Expr::literal(text, false, span)).parse(input);
    }
    let (rest, code) = class::code(input)?;
    let span: Span = input.until(&rest);
    let set = syntax::range(code, code, span)?;
    Ok((
        rest,
        match set.as_single() {
            Some(c) => Expr::literal(c, false, span),
            None => Expr::new(ExprKind::Class(set), span),
        },
    ))
}

/// `<name>`. Where rules have bare names, a phrase in angle brackets is prose.
fn angled(input: Input<'_>) -> Parsed<'_, Expr> {
    let style: &Style<'_> = input.style();
    let (rest, (spelling, span)) = lex(name::angled).parse(input)?;
    let is_phrase: bool = name::inside(spelling).contains(' ');
    let is_prose: bool = is_phrase && !style.has_angled_names() && !style.names.defines(spelling);
    Ok((rest, if is_prose { prose(name::inside(spelling), span) } else { mention(span) }))
}

fn bare(input: Input<'_>) -> Parsed<'_, Expr> {
    let (text, style) = (input.text(), input.style());
    let (after_word, word) = name::word(text).or_else(|_| mismatch())?;
    let spelling: &str = if style.has_phrases()
        && let Some(phrase) = phrase(text, style)
    {
        phrase
    } else if let Ok((after, primed)) = name::primed(text)
        && primed.len() > word.len()
        && (style.names.defines(primed)
            || (ends_item(after) && !glimpse(after, 3).contains(is_quote)))
    {
        primed
    } else if let Some((left, right)) = word.split_once('-')
        && !style.names.defines(word)
        && style.names.defines(left)
        && style.names.defines(right)
    {
        input.context().guess(Guess::Exception, input.span(word.len()));
        left
    } else {
        before(text, after_word)
    };
    let (rest, span) = (input.skip_to(&text[spelling.len()..]), input.span(spelling.len()));
    let is_epsilon: bool = matches!(spelling, "ε" | "ϵ") && !style.names.defines(spelling);
    Ok((rest, if is_epsilon { Expr::empty(span) } else { mention(span) }))
}

/// The longest run of words that names a rule. Where commas separate the items, a run of words
/// that starts with no rule's name is one name too.
fn phrase<'a>(text: &'a str, style: &Style<'_>) -> Option<&'a str> {
    let (mut rest, first) = name::word(text).ok()?;
    let mut defined: Option<&str> = None;
    for _ in 0..text::head::MOST_WORDS {
        let Ok((after, _)) = name::letters(after_blanks(rest)) else { break };
        rest = after;
        defined = Some(before(text, rest)).filter(|words| style.names.defines(words)).or(defined);
    }
    let is_one_name: bool =
        style.is_iso() && !style.names.knows(first) && rest.len() + first.len() < text.len();
    defined.or(is_one_name.then(|| before(text, rest)))
}
