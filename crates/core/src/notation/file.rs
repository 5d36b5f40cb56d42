//! One file, from its pasted text to a document.

use std::ops::Range;
use std::thread;

use super::detect::Style;
use super::document::{Definition, Document, Sign};
use super::problem::{Guess, Problem};
use super::syntax::{self, Context, Syntax};
use super::text::after_blanks;
use super::text::head::Head;
use super::text::paste::Pasted;
use super::{abnf, bnf, ebnf};
use crate::grammar::Expr;
use crate::{Diagnostic, Limits, Notation, Span};

/// The nesting that is read on the caller's stack. Published grammars stay well within it.
const SHALLOW: usize = 16;
/// The stack that one level of nesting takes in a debug build, with room to spare.
const LEVEL_STACK: usize = 64 << 10;

type Outcome<'a> = Result<Document<'a>, Vec<Diagnostic>>;

/// Groups are read by recursion, so a file that nests deeply is read again on a stack to fit.
pub(super) fn read<'a>(
    text: &'a str,
    base: usize,
    style: &'a Style<'a>,
    limits: Limits,
) -> Outcome<'a> {
    let max_grammar_depth: usize = limits.max_grammar_depth.min(SHALLOW);
    let outcome: Outcome<'a> = read_here(text, base, style, Limits { max_grammar_depth, ..limits });
    let is_refused = |mistakes: &Vec<Diagnostic>| mistakes.iter().any(Diagnostic::is_limit);
    if limits.max_grammar_depth <= SHALLOW || !outcome.as_ref().is_err_and(is_refused) {
        return outcome;
    }
    let levels: usize =
        limits.max_grammar_depth.min(text.matches(['(', '[', '{']).count()) + SHALLOW;
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(levels.saturating_mul(LEVEL_STACK));
        match builder.spawn_scoped(scope, || read_here(text, base, style, limits)) {
            Ok(reader) => reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => outcome,
        }
    })
}

fn read_here<'a>(text: &'a str, base: usize, style: &'a Style<'a>, limits: Limits) -> Outcome<'a> {
    let ebnf: Syntax = Syntax { body: ebnf::body, directive: ebnf::directive, settle: |_, _| {} };
    let syntax: Syntax = match style.notation {
        Notation::Bnf => Syntax { body: bnf::body, settle: bnf::settle, ..ebnf },
        Notation::Abnf => Syntax { body: abnf::body, ..ebnf },
        _ => ebnf,
    };
    let mut document: Document<'a> =
        syntax::document(&Context::new(text, base, style, limits), syntax)?;
    if style.sign == "::=" && !style.is_terminated() && is_one_production_a_line(&document) {
        document.definitions.iter_mut().for_each(|definition| definition.sign = Sign::Produces);
    }
    if let Some(doubt) = style.doubt
        && let Some(span) = place_of(doubt, &document)
    {
        document.diagnostics.push(Diagnostic::new(doubt, span).label("here"));
    }
    Ok(document)
}

/// Whether the grammar has no bars, and repeats names in their place. One repeated name may be a
/// slip, unless it is recursive and so needs the other.
fn is_one_production_a_line(document: &Document<'_>) -> bool {
    let name = |definition: &Definition| document.text_at(definition.name);
    let repeats = document.definitions.windows(2).filter(|pair| name(&pair[0]) == name(&pair[1]));
    let is_recursive = |definition: &Definition| {
        let items: &[Expr] = definition.alternatives[0].body.items();
        items.iter().any(|item| document.text_at(item.span) == name(definition))
    };
    document.definitions.iter().all(|definition| definition.alternatives.len() == 1)
        && (repeats.clone().count() > 1 || repeats.flatten().any(is_recursive))
}

/// Where a doubt about the notation shows, if it makes any difference.
fn place_of(doubt: Guess, document: &Document<'_>) -> Option<Span> {
    let has_case = |expr: &&Expr| {
        expr.as_literal().is_some_and(|literal| literal.text.contains(char::is_alphabetic))
    };
    match doubt {
        Guess::EbnfNotAbnf => document.exprs().find(has_case).map(|expr| expr.span),
        _ => document.definitions.first().map(|definition| definition.name),
    }
}

/// Reports on the wrappings that were taken off `original`.
pub(super) fn wrappings(pasted: &Pasted<'_>, original: &str, base: usize) -> Vec<Diagnostic> {
    let spans = |ranges: &[Range<usize>]| -> Vec<Span> {
        ranges.iter().map(|range| Span::new(base + range.start, base + range.end)).collect()
    };
    let mut found: Vec<Diagnostic> = Vec::new();
    for (what, ranges) in [
        ("page breaks", &pasted.page_breaks),
        ("the Markdown around the grammar", &pasted.markdown),
    ] {
        if !ranges.is_empty() {
            let (lines, passages) = syntax::list_lines(original, base, &spans(ranges));
            found.push(
                Problem::Layout(format!("{what}: {lines}")).at(passages[0]).label("not read"),
            );
        }
    }
    let is_rule = |range: &&Range<usize>| {
        Head::at(after_blanks(&original[(*range).clone()]))
            .is_some_and(|head| head.is_unmistakable() && !head.is_phrase())
    };
    if let Some(line) = pasted.markdown.iter().find(is_rule) {
        let help: &str =
            "put every rule in a fenced block, and give all those blocks the same language";
        found.push(syntax::unread(Span::new(base + line.start, base + line.end), help));
    }
    found
}
