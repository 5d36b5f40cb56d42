//! The limits on a grammar's depth and expanded size.

use super::Context;
use crate::grammar::{Expr, ExprKind, Guard, Repeat};
use crate::limits::Exceeded;
use crate::notation::problem::Problem;
use crate::{Diagnostic, Span};

impl Context<'_> {
    /// Counts the memory of what a shorthand expanded to against the grammar's size.
    pub fn charge(&self, expr: &Expr, span: Span) -> Result<(), Diagnostic> {
        self.expanded.set(self.expanded.get() + weight(expr));
        let limit: usize = self.subject.limits.max_grammar_size;
        match self.expanded.get() > limit {
            true => Err(Exceeded::GrammarSize(limit).at(span)),
            false => Ok(()),
        }
    }

    pub fn check_depth(&self, depth: usize, span: Span) -> Result<(), Diagnostic> {
        let limit: usize = self.subject.limits.max_grammar_depth;
        match depth > limit {
            true => Err(Exceeded::GrammarDepth(limit).at(span)),
            false => Ok(()),
        }
    }

    /// `expr`, unless its operators are stacked too deeply.
    pub fn bounded(&self, expr: Expr) -> Result<Expr, Diagnostic> {
        self.check_depth(height(&expr), expr.span).map(|()| expr)
    }

    /// `item` under an operator that stands at `operator`.
    pub fn repeated(&self, item: Expr, repeat: Repeat, operator: Span) -> Result<Expr, Diagnostic> {
        if repeat.max.is_some_and(|max| max < repeat.min) {
            let report = Problem::Range("the least count is above the greatest").at(operator);
            return Err(report.label("this matches nothing").with_help("swap the two counts"));
        }
        let span: Span = item.span.join(operator);
        self.bounded(item.repeat(repeat, span))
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
        ExprKind::Repeat(item, _) | ExprKind::Guard(Guard { test: Some(item), .. }) => {
            1 + height(item)
        }
        ExprKind::Except(kept, removed) => 1 + height(kept).max(height(removed)),
        _ => 0,
    }
}
