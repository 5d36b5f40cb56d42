//! Directives, such as `%skip /\s+/`. Each takes one line.

use std::ops::RangeInclusive;

use super::Parser;
use super::sequence::Row;
use crate::diagnostic::near_miss;
use crate::grammar::{Expr, Fixity, Shape, StreamKind};
use crate::notation::dialect::Choices;
use crate::notation::document::{Directive, DirectiveKind};
use crate::notation::lexer::{Context, DirectiveLine, Kind, unexpected};
use crate::notation::problem::Problem;
use crate::notation::text::{after_blanks, name};
use crate::{Diagnostic, Span};

const KINDS: [(&str, DirectiveKind); 26] = [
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
    ("soft", DirectiveKind::Stream(StreamKind::Soft)),
    ("split", DirectiveKind::Stream(StreamKind::Split)),
    ("contextual", DirectiveKind::Stream(StreamKind::Contextual)),
    ("layout", DirectiveKind::Stream(StreamKind::Layout)),
    ("join", DirectiveKind::Stream(StreamKind::Join)),
    ("insert", DirectiveKind::Stream(StreamKind::Insert)),
    ("predicate", DirectiveKind::Predicate(None)),
    ("prefer", DirectiveKind::Prefer),
    ("delimited", DirectiveKind::Delimited),
    ("allow", DirectiveKind::Allow),
    ("outline", DirectiveKind::Outline),
];

const INSERT: DirectiveKind = DirectiveKind::Stream(StreamKind::Insert);

/// `None` for a `%dialect`, which has done its work before the text is read.
pub fn directive(
    context: &Context<'_>,
    line: DirectiveLine,
) -> Result<Option<Directive>, Diagnostic> {
    let (word, span) = (&context.text_at(line.word)[1..], line.word);
    if word == "dialect" {
        let words = after_blanks(context.text_at(Span::new(span.end, line.end)));
        let mistake = |help| {
            unexpected(context, line.end - words.len(), "a part of the dialect and its value")
                .with_help(help)
        };
        return Choices::default().set(words).map(|()| None).map_err(mistake);
    }
    let known: Option<DirectiveKind> = KINDS.into_iter().find(|it| it.0 == word).map(|it| it.1);
    let first: &str = after_blanks(context.text_at(Span::new(span.end, line.end)));
    // Beside a grammar of bare terminals, it is easy to leave the quotes out.
    if let Some(kind @ DirectiveKind::Level(_)) = known
        && first.starts_with(['+', '-', '*', '^', '='])
    {
        return Err(misused(context, (word, kind), line.end - first.len(), usage(kind).0));
    }
    let mut parser = Parser { context, arguments: Vec::new(), conditions: Vec::new() };
    let (tokens, end) = parser.without_brackets(line.tokens, line.end)?;
    let mut row = Row::new(tokens, end);
    // With `@pass`, some W3C grammars say what to skip.
    if context.text_at(span) == "@pass" {
        return Ok(Some(Directive {
            kind: DirectiveKind::Skip,
            arguments: vec![parser.choice(row, "|")?],
            span,
        }));
    }
    let named: DirectiveKind = known.ok_or_else(|| unknown(word, span))?;
    let (mut kind, (what, _, mut counts)) = (named, usage(named));
    let mut arguments: Vec<Expr> = Vec::new();
    let mut at = row.offset();
    while arguments.len() < *counts.end()
        && let Some(argument) =
            parser.factor(&mut row)?.filter(|it| takes(kind, arguments.len(), it))
    {
        arguments.push(argument);
        row.next_if(|kind| matches!(kind, Kind::Comma));
        at = row.offset();
        if arguments.len() == 1 && at < end {
            let word = name::word(context.text_from(at)).map_or("", |(_, word)| word);
            (kind, counts) = match (kind, word) {
                (INSERT, "after") => (INSERT, 2..=usize::MAX),
                (INSERT, "before") => (DirectiveKind::Omit, 2..=usize::MAX),
                (DirectiveKind::Predicate(_), "true" | "false") => {
                    (DirectiveKind::Predicate(Some(word == "true")), 1..=1)
                }
                _ => continue,
            };
            row.next_if(|_| true);
            at = row.offset();
        }
    }
    if counts.contains(&arguments.len()) && at == end {
        let span: Span = arguments.iter().fold(span, |span, argument| span.join(argument.span));
        return Ok(Some(Directive { kind, arguments, span }));
    }
    let expected: &str = if arguments.len() < *counts.end() { what } else { "the end of the line" };
    let is_quoted: bool = at < end && context.text_from(at).starts_with(['\'', '"']);
    if is_quoted && kind == DirectiveKind::Shape(Shape::Hide) {
        let help: &str = "give the literal a rule of its own, such as `comma = ','`, use that in its place, and write `%hide comma`;\nor use `=>` labels, under which all literals are left out";
        return Err(unexpected(context, at, expected).with_help(help));
    }
    Err(misused(context, (word, named), at, expected))
}

/// A mistake in the arguments, with an example as its help.
fn misused(
    context: &Context<'_>,
    (word, kind): (&str, DirectiveKind),
    at: usize,
    expected: &str,
) -> Diagnostic {
    let example: String = format!("%{word} {}", usage(kind).1);
    unexpected(context, at, expected).with_help(format!("write it as `{}`", example.trim_end()))
}

/// What the arguments are, an example of them, and how many there may be.
fn usage(kind: DirectiveKind) -> (&'static str, &'static str, RangeInclusive<usize>) {
    use DirectiveKind::Stream;
    match kind {
        DirectiveKind::Start => ("a rule's name", "program", 1..=1),
        DirectiveKind::Skip => ("a regex or a rule's name", r"/\s+/", 1..=usize::MAX),
        DirectiveKind::Keywords | DirectiveKind::Brackets => ("", "", 0..=0),
        DirectiveKind::Case { .. } => ("a quoted literal", "'select'", 0..=usize::MAX),
        DirectiveKind::Level(_) => ("a quoted operator", "'+' '-'", 1..=usize::MAX),
        DirectiveKind::Token | DirectiveKind::Shape(_) | DirectiveKind::Outline => {
            ("a rule's name", "Name Number", 1..=usize::MAX)
        }
        Stream(StreamKind::Soft) => {
            ("a token's name, and then keywords", "Name 'get' 'set'", 1..=usize::MAX)
        }
        Stream(StreamKind::Split) => ("a token", "'>>'", 1..=usize::MAX),
        Stream(StreamKind::Contextual) => ("a token", "Regex", 0..=usize::MAX),
        Stream(StreamKind::Layout) => ("a token", "NEWLINE INDENT DEDENT", 1..=3),
        Stream(StreamKind::Join) => ("a pair of brackets, or one quoted mark", "'(' ')'", 1..=2),
        Stream(StreamKind::Insert) | DirectiveKind::Omit => {
            ("a token", "';' after Name ')'", 1..=1)
        }
        DirectiveKind::Predicate(_) => {
            ("quoted code, and then true, false or a guard", "'isStrict()' false", 2..=2)
        }
        DirectiveKind::Allow => ("a warning's code in quotes", "'skipped-prose'", 1..=usize::MAX),
        DirectiveKind::Prefer => ("a rule's name", "call conversion", 2..=2),
        DirectiveKind::Delimited => {
            ("a token's name, its opener and its closer", "comment '/*' '*/'", 3..=3)
        }
    }
}

fn takes(kind: DirectiveKind, index: usize, argument: &Expr) -> bool {
    let (is_name, is_literal) = (argument.as_rule().is_some(), argument.as_literal().is_some());
    match (kind, index) {
        (DirectiveKind::Skip, _) | (DirectiveKind::Delimited, 1..) => true,
        (DirectiveKind::Case { .. } | DirectiveKind::Allow, _)
        | (DirectiveKind::Predicate(_), 0) => is_literal,
        (DirectiveKind::Predicate(_), _) => argument.as_guard().is_some(),
        (DirectiveKind::Stream(StreamKind::Soft), 0) => is_name,
        (DirectiveKind::Level(_) | DirectiveKind::Stream(_) | DirectiveKind::Omit, _) => {
            is_name || is_literal
        }
        _ => is_name,
    }
}

/// Without their `%`.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    KINDS.iter().map(|&(name, _)| name).chain(["dialect"])
}

fn unknown(word: &str, span: Span) -> Diagnostic {
    let names = names();
    let help: String = match near_miss(word, names.clone()) {
        Some(near) => format!("did you mean %{near}?"),
        None => format!("the directives are %{}", names.collect::<Vec<&str>>().join(", %")),
    };
    Problem::UnknownDirective(format!("%{word}")).at(span).label("unknown").with_help(help)
}
