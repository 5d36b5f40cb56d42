//! A left-recursive rule as the loop that it is: `A → A x | y` is `y x*`.

use crate::Span;
use crate::cfg::Cfg;
use crate::grammar::{Expr, ExprKind, Model, Repeat, Rule, RuleId};

/// The most alternatives that are looked at when other rules are written out in a loop.
const MOST_UNFOLDED: usize = 60;

/// The rule's alternatives as one expression.
pub(super) fn body(rule: &Rule) -> Expr {
    let bodies = rule.alternatives.iter().map(|alternative| alternative.body.clone());
    Expr::choice(bodies.collect(), rule.span)
}

/// The rule's body without left recursion, if that makes a picture worth looking at. The other
/// rules of its group are written out in it, which works when every way round passes through it.
pub(super) fn as_loop(model: &Model, cfg: &Cfg, id: RuleId) -> Option<Expr> {
    let group: usize = cfg.facts.group(id)?;
    let is_member = |expr: &Expr| expr.as_rule().is_some_and(|r| cfg.facts.group(r) == Some(group));
    let attempt = |unfolds: &dyn Fn(&Expr) -> bool| split(model, cfg, id, unfolds);
    let (seeds, turns) = attempt(&is_member).or_else(|| attempt(&|e| e.as_rule() == Some(id)))?;
    let span: Span = model[id].span;
    let turns: Option<Expr> =
        (!turns.is_empty()).then(|| Expr::choice(turns, span).repeat(Repeat::STAR, span));
    Some(Expr::sequence([Expr::choice(seeds, span), turns?], span))
}

/// The ways to begin the rule without itself, and the ways to go on after it.
fn split(
    model: &Model,
    cfg: &Cfg,
    id: RuleId,
    unfolds: &dyn Fn(&Expr) -> bool,
) -> Option<(Vec<Expr>, Vec<Expr>)> {
    let (mut seeds, mut turns): (Vec<Expr>, Vec<Expr>) = (Vec::new(), Vec::new());
    let mut pending: Vec<Expr> = body(&model[id]).options().iter().rev().cloned().collect();
    let mut unfolded: usize = 0;
    while let Some(option) = pending.pop() {
        let mut is_recursive: bool = false;
        cfg.visit_corners(&option, &mut |corner| is_recursive |= unfolds(corner));
        let (true, [first, rest @ ..]) = (is_recursive, option.items()) else {
            seeds.push(option);
            continue;
        };
        let then = |head: &[Expr]| Expr::sequence(head.iter().chain(rest).cloned(), option.span);
        let heads: Vec<Expr> = match &first.kind {
            ExprKind::Rule(rule) if *rule == id => {
                turns.extend((!rest.is_empty()).then(|| then(&[])));
                continue;
            }
            // Either a rule of the group, or one that may be empty and so hides the recursion.
            ExprKind::Rule(rule) => body(&model[*rule]).options().to_vec(),
            ExprKind::Choice(options) => options.clone(),
            ExprKind::Repeat(item, Repeat::OPTION) => {
                vec![(**item).clone(), Expr::empty(first.span)]
            }
            _ => return None,
        };
        unfolded += heads.len();
        if unfolded > MOST_UNFOLDED {
            return None;
        }
        pending.extend(heads.iter().rev().map(|head| then(head.items())));
    }
    (!seeds.is_empty()).then_some((seeds, turns))
}
