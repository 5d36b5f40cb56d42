//! Lazy repetitions, outside regexes.

use crate::grammar::{CharSet, Expr, ExprKind, Repeat};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::Workpiece;
use crate::{Notation, Span};

/// Outside a token, laziness only chooses among trees, so it goes without a warning.
pub fn remove_laziness(work: &mut Workpiece, target: Notation) {
    if target == Notation::W3c {
        work.replace_all(|work, rule, expr| {
            as_exception(expr).filter(|_| work.model.is_token(rule))
        });
    }
    let mut lost: Vec<Span> = Vec::new();
    work.replace_all(|work, rule, expr| match &expr.kind {
        ExprKind::Repeat(item, repeat) if repeat.lazy => {
            if target == Notation::Ebnf && repeat.max.is_none() {
                return None;
            }
            lost.extend(work.model.is_token(rule).then_some(expr.span));
            Some(item.clone().repeat(Repeat { lazy: false, ..*repeat }, expr.span))
        }
        _ => None,
    });
    work.note(Loss::Laziness(target), lost);
}

/// `.*? '*/'` is the shortest text that ends so: `(.* '*/') - (.* '*/' .+)`.
fn as_exception(expr: &Expr) -> Option<Expr> {
    let span: Span = expr.span;
    let [before @ .., run, end] = expr.items() else { return None };
    let ExprKind::Repeat(item, repeat @ Repeat { lazy: true, .. }) = &run.kind else { return None };
    if !matches!(item.kind, ExprKind::Class(_)) || end.as_literal().is_none() {
        return None;
    }
    let run: Expr = item.clone().repeat(Repeat { lazy: false, ..*repeat }, span);
    let kept: Expr = Expr::sequence([run, end.clone()], span);
    let more: Expr = Expr::new(ExprKind::Class(CharSet::any()), span).repeat(Repeat::PLUS, span);
    let longer: Expr = Expr::sequence([kept.clone(), more], span);
    let shortest: Expr = Expr::new(ExprKind::Except(Box::new(kept), Box::new(longer)), span);
    Some(Expr::sequence(before.iter().cloned().chain([shortest]), span))
}
