//! Groups and rules that only list operators.

use super::Cfg;
use crate::grammar::{Expr, ExprKind, Model, RuleId};

/// A longer list is a list of keywords. The bound also keeps nested lists from multiplying.
const LONGEST_LIST: usize = 128;

/// For each rule that only chooses among literals and tokens, those in order.
pub(crate) struct Listings<'m> {
    model: &'m Model,
    of_rule: Vec<Option<Vec<&'m Expr>>>,
}

impl<'m> Listings<'m> {
    pub fn new(cfg: &'m Cfg) -> Self {
        let (model, facts) = (&*cfg.model, &cfg.facts);
        let mut listings: Self = Self { model, of_rule: vec![None; model.rules.len()] };
        for &rule in facts.order.iter().filter(|&&rule| !model.is_token(rule)) {
            let bodies = model[rule].alternatives.iter().map(|alternative| &alternative.body);
            listings.of_rule[rule.index()] = listings.of_all(bodies);
        }
        listings
    }

    /// The literals and tokens that `expr` chooses among, if it does nothing else.
    pub fn of(&self, expr: &'m Expr) -> Option<Vec<&'m Expr>> {
        match &expr.kind {
            ExprKind::Rule(rule) if !self.model.is_token(*rule) => {
                self.of_rule[rule.index()].clone()
            }
            ExprKind::Rule(_) | ExprKind::Literal(_) => Some(vec![expr]),
            ExprKind::Class(set) => set.as_single().map(|_| vec![expr]),
            ExprKind::Choice(options) => self.of_all(options),
            _ => None,
        }
    }

    pub fn of_rule(&self, rule: RuleId) -> Option<&[&'m Expr]> {
        self.of_rule[rule.index()].as_deref()
    }

    fn of_all(&self, options: impl IntoIterator<Item = &'m Expr>) -> Option<Vec<&'m Expr>> {
        let mut listed: Vec<&'m Expr> = Vec::new();
        for option in options {
            listed.extend(self.of(option)?);
            if listed.len() > LONGEST_LIST {
                return None;
            }
        }
        Some(listed).filter(|listed| !listed.is_empty())
    }
}

/// The text of a literal, or of a class of one character.
pub(crate) fn text_of(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Literal(literal) => Some(literal.text.clone()),
        ExprKind::Class(set) => set.as_single().map(String::from),
        _ => None,
    }
}

pub(crate) fn is_punctuation(expr: &Expr) -> bool {
    text_of(expr).is_some_and(|text| !text.chars().any(char::is_alphanumeric))
}

/// Whether two literals or tokens are the same operator.
pub(crate) fn is_same(a: &Expr, b: &Expr) -> bool {
    (a.as_rule(), text_of(a)) == (b.as_rule(), text_of(b))
}
