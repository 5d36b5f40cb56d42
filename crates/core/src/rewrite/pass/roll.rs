//! Rolls tail recursion into a loop: `Y → + T Y | ε` becomes `Y → (+ T)*`.

use crate::Span;
use crate::grammar::{Expr, Repeat, RuleId};
use crate::rewrite::expr::{alike, any_of, is_empty, last_rule, unlabelled, without_last};
use crate::rewrite::work::Workpiece;

/// A written rule is rolled only if it is a list. `T → P * T | P` groups to the right, and says
/// so best by its recursion.
pub fn roll(work: &mut Workpiece, rule: RuleId) {
    let span: Span = work.model[rule].span;
    let bodies = || work.model[rule].alternatives.iter().map(|alternative| &alternative.body);
    let recurses = |body: &&Expr| last_rule(body) == Some(rule);
    let turns: Vec<Expr> = bodies().filter(recurses).map(without_last).collect();
    if turns.is_empty() {
        return;
    }
    let ends: Vec<Expr> = bodies().filter(|body| !recurses(body)).cloned().collect();
    let is_list: bool = matches!(&ends[..], [only] if is_empty(only)) || alike(&turns, &ends);
    if is_list || work.is_helper(rule) {
        let turns: Expr = any_of(turns, span).repeat(Repeat::STAR, span);
        let body: Expr = Expr::sequence([turns, any_of(ends, span)], span);
        work.rule(rule).alternatives = unlabelled([body]);
    }
}
