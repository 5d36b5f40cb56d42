//! Directives, such as `%skip /\s+/`. Each takes one line.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, one_of};
use nom::combinator::opt;

use super::{factor, options};
use crate::diagnostic::near_miss;
use crate::grammar::{Expr, Fixity, Shape};
use crate::notation::document::{Directive, DirectiveKind, mention};
use crate::notation::problem::Problem;
use crate::notation::syntax::{
    self, Awaits, Input, Parsed, Place, fail, gap, lex, mark, unexpected,
};
use crate::notation::text::name;
use crate::{Diagnostic, Span};

const KINDS: [(&str, DirectiveKind); 15] = [
    ("start", DirectiveKind::Start),
    ("skip", DirectiveKind::Skip),
    ("token", DirectiveKind::Token),
    ("keywords", DirectiveKind::Keywords),
    ("brackets", DirectiveKind::Brackets),
    ("ignore-case", DirectiveKind::Case { ignore: true }),
    ("match-case", DirectiveKind::Case { ignore: false }),
    ("left", DirectiveKind::Level(Fixity::Left)),
    ("right", DirectiveKind::Level(Fixity::Right)),
    ("nonassoc", DirectiveKind::Level(Fixity::NonAssociative)),
    ("prefix", DirectiveKind::Level(Fixity::Prefix)),
    ("postfix", DirectiveKind::Level(Fixity::Postfix)),
    ("leaf", DirectiveKind::Shape(Shape::Leaf)),
    ("hide", DirectiveKind::Shape(Shape::Hide)),
    ("inline", DirectiveKind::Shape(Shape::Inline)),
];

pub fn directive(input: Input<'_>) -> Parsed<'_, Directive> {
    if input.text().starts_with('@') {
        return pass(input);
    }
    let (rest, (_, (word, _))) = (char('%'), lex(name::word)).parse(input)?;
    let span: Span = input.until(&rest);
    let (_, kind) = KINDS
        .into_iter()
        .find(|(known, _)| *known == word)
        .ok_or_else(|| fail(unknown(word, span)))?;
    let (mut rest, ()) = gap(rest, Awaits::Nothing)?;
    let (what, example, counts) = match kind {
        DirectiveKind::Start => ("a rule's name", "program", 1..=1),
        DirectiveKind::Skip => ("a regex or a rule's name", r"/\s+/", 1..=usize::MAX),
        DirectiveKind::Keywords | DirectiveKind::Brackets => ("", "", 0..=0),
        DirectiveKind::Case { .. } => ("a quoted literal", "'select'", 0..=usize::MAX),
        DirectiveKind::Level(_) => ("a quoted operator", "'+' '-'", 1..=usize::MAX),
        DirectiveKind::Token | DirectiveKind::Shape(_) => {
            ("a rule's name", "Name Number", 1..=usize::MAX)
        }
    };
    let mut arguments: Vec<Expr> = Vec::new();
    while arguments.len() < *counts.end()
        && let (after, Some(argument)) = opt(|input| argument(input, kind)).parse(rest)?
    {
        arguments.push(argument);
        (rest, _) = opt(mark(",", Awaits::Nothing)).parse(gap(after, Awaits::Nothing)?.0)?;
    }
    let (end, _) = opt(mark(";", Awaits::Nothing)).parse(rest)?;
    if counts.contains(&arguments.len()) && end.is_at_end() {
        let span: Span = arguments.iter().fold(span, |span, argument| span.join(argument.span));
        return Ok((end, Directive { kind, arguments, span }));
    }
    let expected: &str = if arguments.len() < *counts.end() { what } else { "the end of the line" };
    let usage: String = format!("%{word} {example}");
    Err(fail(unexpected(&rest, expected).with_help(format!("write it as `{}`", usage.trim_end()))))
}

fn argument(input: Input<'_>, kind: DirectiveKind) -> Parsed<'_, Expr> {
    let mut name = lex(alt((name::angled, name::primed))).map(|(_, span)| mention(span));
    let mut literal = syntax::literal
        .map_opt(|(text, span)| (!text.is_empty()).then(|| Expr::literal(text, false, span)));
    match kind {
        DirectiveKind::Skip => factor(input),
        DirectiveKind::Case { .. } => literal.parse(input),
        DirectiveKind::Level(_) => alt((literal, name)).parse(input),
        _ => name.parse(input),
    }
}

/// `@pass`, with which some W3C grammars say what to skip. It runs on as a rule does.
fn pass(input: Input<'_>) -> Parsed<'_, Directive> {
    let (mut rest, _) = (one_of("@"), lex(name::word)).parse(input)?;
    let span: Span = input.until(&rest);
    rest.extra.margin = Some(0);
    let (mut rest, options) = options(gap(rest, Awaits::More)?.0)?;
    rest.extra.margin = None;
    Ok((
        rest,
        Directive { kind: DirectiveKind::Skip, arguments: vec![Expr::choice(options, span)], span },
    ))
}

fn unknown(word: &str, span: Span) -> Diagnostic {
    let names = KINDS.iter().map(|&(name, _)| name);
    let help: String = match near_miss(word, names.clone()) {
        Some(near) => format!("did you mean %{near}?"),
        None => format!("the directives are %{}", names.collect::<Vec<&str>>().join(", %")),
    };
    Problem::UnknownDirective(format!("%{word}")).at(span).label("unknown").with_help(help)
}
