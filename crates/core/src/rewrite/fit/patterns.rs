//! Regexes: taken apart for a notation without them, and made from tokens for one with them.

use crate::Notation;
use crate::grammar::{Alternative, Expr, ExprKind, Origin, RuleId};
use crate::rewrite::expr::{replace, unlabelled, use_of};
use crate::rewrite::work::Workpiece;
use crate::rewrite::write::regex;

pub fn unwrap_regexes(work: &mut Workpiece) {
    work.replace_all(|work, rule, expr| {
        let meaning: Expr = meaning(expr)?;
        // A built-in token is no longer one.
        work.rule(rule).origin = Origin::Written;
        Some(meaning)
    });
}

fn meaning(expr: &Expr) -> Option<Expr> {
    let ExprKind::Regex(_, meaning) = &expr.kind else { return None };
    Some(Expr::clone(meaning))
}

/// Within tokens, the largest parts that hold a class and use no rule become regexes.
pub fn make_regexes(work: &mut Workpiece, target: Notation) {
    for id in work.model.ids() {
        if !work.model.is_token(id) {
            continue;
        }
        let mut alternatives: Vec<Alternative> = work.take(id);
        for Alternative { body, .. } in &mut alternatives {
            if target == Notation::Bnf {
                replace(body, |part| {
                    meaning(part)
                        .filter(|_| !matches!(&part.kind, ExprKind::Regex(it, _) if suits_bnf(it)))
                });
            }
            gather(body, target);
            // In `bnf` a regex must be a whole alternative.
            if target == Notation::Bnf && meaning(body).is_none() {
                replace(body, |part| meaning(part).map(|_| named(work, id, part)));
            }
        }
        work.rule(id).alternatives = alternatives;
    }
}

/// `bnf` takes `/text/` for a regex only if it looks like one, and is not very long.
fn suits_bnf(source: &str) -> bool {
    source.contains(['[', '\\']) && source.len() < 900
}

fn named(work: &mut Workpiece, user: RuleId, regex: &Expr) -> Expr {
    let helper: RuleId = work.helper(user, "part");
    work.rule(helper).alternatives = unlabelled([regex.clone()]);
    use_of(helper, regex.span)
}

fn gather(expr: &mut Expr, target: Notation) {
    if expr.walk().any(|part| matches!(part.kind, ExprKind::Class(_)))
        && let Some(source) = regex::source(expr)
        && (target != Notation::Bnf || suits_bnf(&source))
    {
        expr.kind = ExprKind::Regex(source, Box::new(expr.clone()));
        return;
    }
    match &mut expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
            parts.iter_mut().for_each(|part| gather(part, target))
        }
        ExprKind::Repeat(item, _) => gather(item, target),
        _ => {}
    }
}
