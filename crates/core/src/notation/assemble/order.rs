//! The final numbering of the rules, which breaks ties between tokens.

use super::Assembly;
use crate::grammar::{Command, Expr, ExprKind, Notation, Origin, Role, Rule, RuleId};
use crate::sort::Sort;

impl Assembly {
    /// Whether some rule uses each rule.
    pub(super) fn used(&self) -> Vec<bool> {
        let mut is_used: Vec<bool> = vec![false; self.model.rules.len()];
        self.model.rules.iter().flat_map(Rule::uses).for_each(|id| is_used[id.index()] = true);
        is_used
    }

    /// Puts the rules in the order of their first definitions, then those without one. An
    /// undefined name that nothing uses any more is dropped.
    pub(super) fn put_in_order(&mut self) {
        let model = &self.model;
        let mut is_needed: Vec<bool> = self.used();
        let operators = model.precedence.iter().flat_map(|level| &level.operators);
        operators.filter_map(Expr::as_rule).for_each(|id| is_needed[id.index()] = true);
        let named = model.stream.iter().flat_map(|directive| &directive.arguments);
        named.filter_map(Expr::as_rule).for_each(|id| is_needed[id.index()] = true);
        let is_kept = |id: &RuleId| {
            let is_start: bool = [model.start, model.own_start].contains(id);
            is_start
                || is_needed[id.index()]
                || model[*id].origin != Origin::Undefined
                || model.notation == Notation::Antlr
        };
        let mut order: Vec<RuleId> =
            self.written.iter().copied().chain(model.ids()).filter(is_kept).collect();
        if model.notation == Notation::Yacc {
            // A token that is just a literal, such as `IF = 'if'`, wins ties as a literal does.
            let is_literal = |rule: &Rule| {
                rule.alternatives.iter().all(|alternative| alternative.body.as_literal().is_some())
            };
            order.sort_on(|&id| {
                (
                    model[id].role != Role::Syntax,
                    !(model[id].role == Role::Syntax || is_literal(&model[id])),
                )
            });
        }

        let mut old: Vec<Option<Rule>> =
            std::mem::take(&mut self.model.rules).into_iter().map(Some).collect();
        let mut new_ids: Vec<RuleId> = vec![RuleId(0); old.len()];
        for id in order {
            if let Some(rule) = old[id.index()].take() {
                new_ids[id.index()] = RuleId(self.model.rules.len() as u32);
                self.model.rules.push(rule);
            }
        }
        let renumber = |id: &mut RuleId| *id = new_ids[id.index()];
        renumber(&mut self.model.start);
        renumber(&mut self.model.own_start);
        self.edit_all(&mut |part: &mut Expr| {
            if let ExprKind::Rule(id) = &mut part.kind {
                renumber(id);
            }
        });
        let alternatives = self.model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        for command in alternatives.flat_map(|alternative| &mut alternative.commands) {
            if let Command::Type(id) = command {
                renumber(id);
            }
        }
    }
}
