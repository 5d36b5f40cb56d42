//! The limits on a grammar's depth, counts and expanded size.

use nom::Parser;
use nom::character::complete::digit1;

use super::input::Stop;
use super::{Context, Input, Parsed, Place, fail, lex};
use crate::Span;
use crate::grammar::{Expr, ExprKind, Repeat};
use crate::limits::Exceeded;
use crate::notation::problem::Problem;

impl Context<'_> {
    /// Counts the memory of what a shorthand expanded to against the grammar's size.
    pub fn charge(&self, expr: &Expr, span: Span) -> Result<(), nom::Err<Stop>> {
        self.expanded.set(self.expanded.get() + weight(expr));
        let limit: usize = self.limits.max_grammar_size;
        match self.expanded.get() > limit {
            true => Err(fail(Exceeded::GrammarSize(limit).at(span))),
            false => Ok(()),
        }
    }

    pub fn check_depth(&self, depth: usize, span: Span) -> Result<(), nom::Err<Stop>> {
        let limit: usize = self.limits.max_grammar_depth;
        match depth > limit {
            true => Err(fail(Exceeded::GrammarDepth(limit).at(span))),
            false => Ok(()),
        }
    }

    /// `expr`, unless its operators are stacked too deeply.
    pub fn bounded(&self, expr: Expr) -> Result<Expr, nom::Err<Stop>> {
        self.check_depth(height(&expr), expr.span).map(|()| expr)
    }
}

fn weight(expr: &Expr) -> usize {
    let own = |part: &Expr| match &part.kind {
        ExprKind::Class(set) => size_of_val(set.ranges()) / 8,
        ExprKind::Literal(literal) => literal.text.len(),
        ExprKind::Prose(text) => text.len(),
        ExprKind::Regex(source, meaning) => source.len() + weight(meaning),
        _ => 0,
    };
    expr.walk().map(|part| 8 + own(part)).sum()
}

/// How many repetitions and exceptions lie within each other.
fn height(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter().map(height).max().unwrap_or(0)
        }
        ExprKind::Repeat(item, _) => 1 + height(item),
        ExprKind::Except(kept, removed) => 1 + height(kept).max(height(removed)),
        _ => 0,
    }
}

/// The input one level further in, at a bracket that opens at `opening`.
pub fn nested(mut input: Input<'_>, opening: Span) -> Result<Input<'_>, nom::Err<Stop>> {
    input.extra.depth += 1;
    input.context().check_depth(input.extra.depth, opening).map(|()| input)
}

/// `item` under an operator that stands at `operator`.
pub fn repeated(
    context: &Context<'_>,
    item: Expr,
    repeat: Repeat,
    operator: Span,
) -> Result<Expr, nom::Err<Stop>> {
    if repeat.max.is_some_and(|max| max < repeat.min) {
        let report = Problem::Range("the least count is above the greatest").at(operator);
        return Err(fail(report.label("this matches nothing").with_help("swap the two counts")));
    }
    let span: Span = item.span.join(operator);
    context.bounded(item.repeat(repeat, span))
}

/// The number in a counted repetition.
pub fn count(input: Input<'_>) -> Parsed<'_, u32> {
    let (rest, (digits, span)) = lex(digit1).parse(input)?;
    let limit: usize = input.context().limits.max_repeat;
    let count: Option<u32> = digits.parse().ok().filter(|&count| count as usize <= limit);
    Ok((rest, count.ok_or_else(|| fail(Exceeded::Repeat(limit).at(span)))?))
}
