//! One file, from its pasted text to a document.

use std::ops::Range;

use super::detect::Style;
use super::document::{Definition, Document};
use super::problem::{Guess, Problem};
use super::syntax::{self, Context, Syntax};
use super::text::after_blanks;
use super::text::head::Head;
use super::text::paste::Pasted;
use super::{abnf, bnf, ebnf};
use crate::{Diagnostic, Limits, Notation, Span};

pub(super) fn read<'a>(
    text: &'a str,
    base: usize,
    style: Style<'a>,
    limits: Limits,
) -> Result<Document<'a>, Vec<Diagnostic>> {
    let ebnf: Syntax = Syntax { body: ebnf::body, directive: ebnf::directive, settle: |_, _| {} };
    let syntax: Syntax = match style.notation {
        Notation::Bnf => Syntax { body: bnf::body, settle: bnf::settle, ..ebnf },
        Notation::Abnf => Syntax { body: abnf::body, ..ebnf },
        _ => ebnf,
    };
    let doubt: Option<Guess> = style.doubt;
    let mut document: Document<'a> =
        syntax::document(&Context::new(text, base, style, limits), syntax)?;
    if let Some(doubt) = doubt
        && let Some(span) = place_of(doubt, &document.definitions)
    {
        document.diagnostics.push(Diagnostic::new(doubt, span).label("here"));
    }
    Ok(document)
}

/// Where a doubt about the notation shows, if it makes any difference.
fn place_of(doubt: Guess, definitions: &[Definition]) -> Option<Span> {
    if doubt != Guess::EbnfNotAbnf {
        return definitions.first().map(|definition| definition.name);
    }
    let alternatives = definitions.iter().flat_map(|definition| &definition.alternatives);
    let mut exprs = alternatives.flat_map(|alternative| alternative.body.walk());
    let cased = exprs.find(|expr| {
        expr.as_literal().is_some_and(|literal| literal.text.contains(char::is_alphabetic))
    });
    cased.map(|expr| expr.span)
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
