//! Shortens expressions: `x | ε` to `x?`, `x x*` to `x+`, and `(x+)?` to `x*`.

use crate::Span;
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, RuleId};
use crate::rewrite::expr::{alike, any_of, body_of, into_options, is_empty, replace, unlabelled};
use crate::rewrite::work::Workpiece;

pub fn tidy(work: &mut Workpiece, rule: RuleId) {
    let span: Span = work.model[rule].span;
    let alternatives: &mut Vec<Alternative> = &mut work.rule(rule).alternatives;
    let is_labelled: bool = alternatives.iter().any(|alternative| alternative.label.is_some());
    if is_labelled || alternatives.is_empty() {
        alternatives.iter_mut().for_each(|alternative| replace(&mut alternative.body, shorter));
    } else {
        let mut body: Expr = body_of(alternatives, span);
        replace(&mut body, shorter);
        *alternatives = unlabelled(into_options(body));
    }
}

pub fn shorter(expr: &Expr) -> Option<Expr> {
    let span: Span = expr.span;
    match &expr.kind {
        ExprKind::Choice(options) if options.iter().any(is_empty) => {
            let others: Vec<Expr> = options.iter().filter(|it| !is_empty(it)).cloned().collect();
            let others: Expr =
                if others.is_empty() { Expr::empty(span) } else { any_of(others, span) };
            let option: Expr = others.repeat(Repeat::OPTION, span);
            Some(shorter(&option).unwrap_or(option))
        }
        ExprKind::Repeat(item, _) if is_empty(item) => Some(Expr::empty(span)),
        ExprKind::Repeat(item, outer) if is_plain(*outer) => match &item.kind {
            ExprKind::Repeat(inner, repeat) if is_plain(*repeat) => {
                let both: Repeat = if repeat == outer { *outer } else { Repeat::STAR };
                Some(inner.clone().repeat(both, span))
            }
            _ => None,
        },
        ExprKind::Sequence(items) if items.iter().any(|item| starred(item).is_some()) => {
            Some(with_pluses(items, span))
        }
        _ => None,
    }
}

fn is_plain(repeat: Repeat) -> bool {
    [Repeat::OPTION, Repeat::STAR, Repeat::PLUS].contains(&repeat)
}

fn starred(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Repeat(item, Repeat::STAR) => Some(item),
        _ => None,
    }
}

fn with_pluses(items: &[Expr], span: Span) -> Expr {
    let mut done: Vec<Expr> = Vec::new();
    let mut rest: &[Expr] = items;
    while let [item, after @ ..] = rest {
        rest = after;
        let Some(turn) = starred(item) else {
            done.push(item.clone());
            continue;
        };
        let length: usize = turn.items().len();
        if done.len().checked_sub(length).is_some_and(|from| alike(&done[from..], turn.items())) {
            done.truncate(done.len() - length);
        } else if rest.get(..length).is_some_and(|next| alike(next, turn.items())) {
            rest = &rest[length..];
        } else {
            done.push(item.clone());
            continue;
        }
        done.push(turn.clone().repeat(Repeat::PLUS, item.span));
    }
    Expr::sequence(done, span)
}
