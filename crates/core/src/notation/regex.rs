//! Regexes, as expressions of literals and classes.

use regex_syntax::hir::{Class, Hir, HirKind};
use regex_syntax::{ParserBuilder, ast};

use super::problem::Problem;
use crate::grammar::{CharSet, Expr, ExprKind, Repeat};
use crate::limits::Exceeded;
use crate::{Diagnostic, Limits, Span};

/// What an escape counts as in the grammar's size: `\w` and `\pL` expand to hundreds of ranges.
const ESCAPE_SIZE: usize = 256;

/// The regex `source`, which is written between slashes at `span`.
pub(super) fn read(source: &str, span: Span, limits: &Limits) -> Result<Expr, Diagnostic> {
    if source.matches('\\').count().saturating_mul(ESCAPE_SIZE) > limits.max_grammar_size {
        return Err(Exceeded::GrammarSize(limits.max_grammar_size).at(span));
    }
    let depth: u32 = u32::try_from(limits.max_grammar_depth).unwrap_or(u32::MAX);
    // Octal gives `\0` its usual meaning, but would hide a back-reference.
    let is_octal: bool =
        !source.split('\\').skip(1).any(|escape| escape.starts_with(|c| matches!(c, '1'..='9')));
    let parsed = ParserBuilder::new().octal(is_octal).nest_limit(depth).build().parse(source);
    let hir: Hir = parsed.map_err(|error| report(&error, source, span, limits))?;
    let meaning: Expr = lower(&hir, span, limits)?;
    Ok(Expr::new(ExprKind::Regex(source.to_owned(), Box::new(meaning)), span))
}

fn lower(hir: &Hir, span: Span, limits: &Limits) -> Result<Expr, Diagnostic> {
    let all = |parts: &[Hir]| -> Result<Vec<Expr>, Diagnostic> {
        parts.iter().map(|part| lower(part, span, limits)).collect()
    };
    let class = |set: CharSet| Expr::new(ExprKind::Class(set), span);
    Ok(match hir.kind() {
        HirKind::Empty => Expr::empty(span),
        HirKind::Literal(bytes) => Expr::literal(String::from_utf8_lossy(&bytes.0), false, span),
        HirKind::Class(Class::Unicode(set)) => class(CharSet::from(set)),
        HirKind::Class(Class::Bytes(set)) => class(CharSet::from_ranges(
            set.iter().map(|range| (char::from(range.start()), char::from(range.end()))),
        )),
        HirKind::Look(_) => {
            let report =
                Problem::Regex("anchors and word boundaries are not supported".into()).at(span);
            return Err(report.label("in this regex").with_help(
                "a token starts where the last one ended and takes all that it can, so leave out ^, $ and \\b; for the characters, write \\^ and \\$",
            ));
        }
        HirKind::Repetition(repetition) => {
            let (min, max) = (repetition.min, repetition.max);
            if max.unwrap_or(min) as usize > limits.max_repeat {
                return Err(Exceeded::Repeat(limits.max_repeat).at(span));
            }
            lower(&repetition.sub, span, limits)?
                .repeat(Repeat { min, max, lazy: !repetition.greedy }, span)
        }
        HirKind::Capture(capture) => lower(&capture.sub, span, limits)?,
        HirKind::Concat(items) => Expr::sequence(all(items)?, span),
        HirKind::Alternation(options) => Expr::choice(all(options)?, span),
    })
}

fn report(error: &regex_syntax::Error, source: &str, whole: Span, limits: &Limits) -> Diagnostic {
    let (cause, part, kind): (String, &ast::Span, Option<&ast::ErrorKind>) = match error {
        regex_syntax::Error::Parse(error) => {
            (error.kind().to_string(), error.span(), Some(error.kind()))
        }
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span(), None),
        _ => return Problem::Regex(error.to_string()).at(whole),
    };
    // Counted from the end, since a flag may have been put before the source.
    let place =
        |offset: usize| (whole.end - 1).saturating_sub(source.len() - offset).max(whole.start);
    let span: Span = Span::new(place(part.start.offset), place(part.end.offset));
    let help: &str = match kind {
        Some(ast::ErrorKind::NestLimitExceeded(_)) => {
            return Exceeded::GrammarDepth(limits.max_grammar_depth).at(span);
        }
        Some(ast::ErrorKind::UnsupportedLookAround) => {
            "write `A - B` for an exception, or a lazy `*?` to stop at the first chance"
        }
        Some(ast::ErrorKind::UnsupportedBackreference) => "write each case as an alternative",
        _ => "the syntax is that of Rust's regex crate; a backslash makes punctuation plain",
    };
    Problem::Regex(cause).at(span).label("here").with_help(help)
}
