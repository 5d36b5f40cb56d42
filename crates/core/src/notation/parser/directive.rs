//! Directives, such as `%skip /\s+/`. Each takes one line.

use super::Parser;
use super::sequence::Row;
use crate::diagnostic::near_miss;
use crate::grammar::{Expr, Fixity, Shape};
use crate::notation::dialect::Choices;
use crate::notation::document::{Directive, DirectiveKind};
use crate::notation::lexer::{Context, DirectiveLine, Kind, unexpected};
use crate::notation::problem::Problem;
use crate::notation::text::after_blanks;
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
    let (_, kind) =
        KINDS.into_iter().find(|(known, _)| *known == word).ok_or_else(|| unknown(word, span))?;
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
    let mut at = row.offset();
    while arguments.len() < *counts.end()
        && let Some(argument) = parser.factor(&mut row)?.filter(|it| takes(kind, it))
    {
        arguments.push(argument);
        row.next_if(|kind| matches!(kind, Kind::Comma));
        at = row.offset();
    }
    if counts.contains(&arguments.len()) && at == end {
        let span: Span = arguments.iter().fold(span, |span, argument| span.join(argument.span));
        return Ok(Some(Directive { kind, arguments, span }));
    }
    let expected: &str = if arguments.len() < *counts.end() { what } else { "the end of the line" };
    let usage: String = format!("%{word} {example}");
    Err(unexpected(context, at, expected).with_help(format!("write it as `{}`", usage.trim_end())))
}

fn takes(kind: DirectiveKind, argument: &Expr) -> bool {
    let (is_name, is_literal) = (argument.as_rule().is_some(), argument.as_literal().is_some());
    match kind {
        DirectiveKind::Skip => true,
        DirectiveKind::Case { .. } => is_literal,
        DirectiveKind::Level(_) => is_name || is_literal,
        _ => is_name,
    }
}

fn unknown(word: &str, span: Span) -> Diagnostic {
    let names = KINDS.iter().map(|&(name, _)| name).chain(["dialect"]);
    let help: String = match near_miss(word, names.clone()) {
        Some(near) => format!("did you mean %{near}?"),
        None => format!("the directives are %{}", names.collect::<Vec<&str>>().join(", %")),
    };
    Problem::UnknownDirective(format!("%{word}")).at(span).label("unknown").with_help(help)
}
