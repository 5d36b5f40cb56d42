//! `%prefer A B`: where a choice can lead to either rule, the way to `A` comes first.

use super::Assembly;
use crate::grammar::{Expr, ExprKind, Model, Role, RuleId};
use crate::graph::reach;
use crate::notation::document::DirectiveKind;
use crate::sort::Sort;

impl Assembly {
    pub(super) fn apply_preferences(&mut self) {
        let directives = self.directives.iter().filter(|it| it.kind == DirectiveKind::Prefer);
        let pairs =
            directives.filter_map(|it| it.arguments[0].as_rule().zip(it.arguments[1].as_rule()));
        for (winner, loser) in pairs.collect::<Vec<(RuleId, RuleId)>>() {
            let [wins, loses] = [winner, loser].map(|rule| beginning_with(&self.model, rule));
            let side = |expr: &Expr| {
                let corners = corners(expr);
                (corners.iter().any(|&it| wins[it]), corners.iter().any(|&it| loses[it]))
            };
            for rule in self.model.rules.iter_mut().filter(|rule| rule.role == Role::Syntax) {
                promote(&mut rule.alternatives, |alternative| side(&alternative.body));
                for alternative in &mut rule.alternatives {
                    alternative.body.edit(&mut |part: &mut Expr| {
                        if let ExprKind::Choice(options) = &mut part.kind {
                            promote(options, side);
                        }
                    });
                }
            }
            self.rule_mut(loser).is_outranked = true;
            // Between two of yacc's reductions, and between two tokens, the earlier rule wins.
            if let Some(place) = self.written.iter().position(|&rule| rule == loser) {
                self.written.insert(place, winner);
            }
        }
    }
}

/// Moves the options that lead only to the winner before the first that leads only to the loser.
fn promote<T>(options: &mut [T], side: impl Fn(&T) -> (bool, bool)) {
    if let Some(first) = options.iter().position(|option| side(option) == (false, true)) {
        options[first..].sort_on(|option| side(option) != (true, false));
    }
}

/// By rule: whether it is `target`, or may begin with it.
fn beginning_with(model: &Model, target: RuleId) -> Vec<bool> {
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); model.rules.len()];
    for user in model.ids().filter(|&user| model[user].role == Role::Syntax) {
        let used = model[user].alternatives.iter().flat_map(|it| corners(&it.body));
        used.for_each(|used| users[used].push(user.index()));
    }
    reach(users.len(), [target.index()], |rule| users[rule].iter().copied())
}

/// The rules that stand first in `expr`, or after nothing but options and guards.
fn corners(expr: &Expr) -> Vec<RuleId> {
    match &expr.kind {
        ExprKind::Rule(rule) => vec![*rule],
        ExprKind::Choice(options) => options.iter().flat_map(corners).collect(),
        ExprKind::Repeat(item, _) | ExprKind::Except(item, _) => corners(item),
        ExprKind::Sequence(items) => {
            let is_optional = |item: &&Expr| match item.kind {
                ExprKind::Repeat(_, repeat) => repeat.min == 0,
                _ => item.as_guard().is_some(),
            };
            let optional = items.iter().take_while(is_optional).count();
            items.iter().take(optional + 1).flat_map(corners).collect()
        }
        _ => Vec::new(),
    }
}
