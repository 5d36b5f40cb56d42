//! Moves each field down to the items that it names.

use std::sync::Arc;

use super::Assembly;
use crate::grammar::{Alternative, Expr, ExprKind, Field, Origin, Role, Rule, RuleId, Scan};

impl Assembly {
    pub(super) fn settle_fields(&mut self) {
        let model = &mut self.model;
        let makes_leaves = model.scan == Scan::Chars && !model.conventions.has_idle_fields;
        let mut leaves = Leaves { first: model.rules.len(), rules: Vec::new(), makes_leaves };
        let alternatives = model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        alternatives.for_each(|alternative| leaves.settle(&mut alternative.body));
        model.rules.append(&mut leaves.rules);
    }
}

/// In character mode, the characters that a rule matches itself run together in one leaf. So those
/// that a field names get a rule of their own.
struct Leaves {
    /// The number of the first of `rules`.
    first: usize,
    rules: Vec<Rule>,
    makes_leaves: bool,
}

impl Leaves {
    fn settle(&mut self, expr: &mut Expr) {
        if let Some(field) = self.field_of_text(expr).cloned() {
            let id = RuleId((self.first + self.rules.len()) as u32);
            let named =
                Expr { field: Some(field.clone()), ..Expr::new(ExprKind::Rule(id), expr.span) };
            let mut body = std::mem::replace(expr, named);
            body.edit(&mut |part| part.field = None);
            let rule = Rule::new(&field.name, field.span, vec![Alternative::new(body)]);
            return self.rules.push(Rule { role: Role::Token, origin: Origin::Field, ..rule });
        }
        let parts: &mut [Expr] = match &mut expr.kind {
            ExprKind::Sequence(items) => {
                self.join_runs(items);
                items
            }
            ExprKind::Choice(options) => options,
            ExprKind::Repeat(item, _) => std::slice::from_mut(item),
            _ => return,
        };
        let field = expr.field.take();
        for part in parts {
            field.iter().for_each(|field| part.name(field));
            self.settle(part);
        }
        if let ExprKind::Sequence(items) = &mut expr.kind
            && items.len() == 1
        {
            *expr = items.remove(0);
        }
    }

    /// `sign:('<' '-')` is one leaf, though the reader has spread the field over its items.
    fn join_runs(&self, items: &mut Vec<Expr>) {
        items.dedup_by(|later, earlier| {
            let fields = self.field_of_text(earlier).zip(self.field_of_text(later));
            let is_run = fields.is_some_and(|(one, other)| Arc::ptr_eq(one, other));
            if is_run {
                let (field, span) = (later.field.clone(), earlier.span.join(later.span));
                let both = [earlier.clone(), later.clone()];
                *earlier = Expr { field, ..Expr::sequence(both, span) };
            }
            is_run
        });
    }

    /// The field of an expression that has no rule and no other field in it.
    fn field_of_text<'e>(&self, expr: &'e Expr) -> Option<&'e Arc<Field>> {
        let field = expr.field.as_ref().filter(|_| self.makes_leaves)?;
        let is_text = |part: &Expr| {
            part.as_rule().is_none() && part.field.as_ref().is_none_or(|it| Arc::ptr_eq(it, field))
        };
        (matches!(expr.kind, ExprKind::Except(..)) || expr.walk().all(is_text)).then_some(field)
    }
}
