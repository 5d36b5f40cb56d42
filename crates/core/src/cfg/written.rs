//! Questions about expressions as they were written.

use super::{Cfg, TerminalSet, Terminals};
use crate::Diagnostic;
use crate::grammar::{Expr, ExprKind, Model, RuleId, StreamKind};
use crate::regular::{Dfa, NfaBuilder};

/// For each rule that only chooses among single terminals, those terminals.
#[derive(Debug)]
pub(crate) struct Singles(Vec<Option<TerminalSet>>);

impl Singles {
    /// `order` has each rule after those that it uses.
    pub(super) fn new(model: &Model, terminals: &Terminals, order: &[RuleId]) -> Self {
        let mut singles = Self(vec![None; model.rules.len()]);
        for &rule in order {
            let bodies = model[rule].alternatives.iter().map(|alternative| &alternative.body);
            singles.0[rule.index()] = match model.is_token(rule) {
                true => Some(terminals.set(terminals.of_rule(rule))),
                false => singles.of_any(model, terminals, bodies),
            };
        }
        singles
    }

    pub fn of_rule(&self, rule: RuleId) -> Option<&TerminalSet> {
        self.0[rule.index()].as_ref()
    }

    pub(super) fn of(
        &self,
        model: &Model,
        terminals: &Terminals,
        expr: &Expr,
    ) -> Option<TerminalSet> {
        match &expr.kind {
            ExprKind::Rule(rule) => self.of_rule(*rule).cloned(),
            ExprKind::Choice(options) => self.of_any(model, terminals, options),
            ExprKind::Except(kept, removed) => {
                let mut set = self.of(model, terminals, kept)?;
                let mut removed = self.of(model, terminals, removed)?;
                // A soft keyword is still that word when it is read as a name.
                let words =
                    terminals.variants.iter().filter(|(_, it)| removed.contains(it.spelling()));
                removed.extend(words.map(|(id, _)| id).collect::<Vec<_>>());
                set.difference_with(&removed);
                Some(set)
            }
            ExprKind::Regex(_, meaning) if !terminals.has_tokens() => {
                self.of(model, terminals, meaning)
            }
            _ => terminals.of(model, expr),
        }
    }

    /// The automaton of an `A - B`, over terminals.
    pub(super) fn automaton(
        &self,
        model: &Model,
        terminals: &Terminals,
        difference: &Expr,
        max_states: usize,
    ) -> Result<Dfa, Diagnostic> {
        let spell = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(literal) if !terminals.has_tokens() => {
                Some(literal.chars().map(|set| terminals.of_chars(&set).0).collect())
            }
            _ if std::ptr::eq(expr, difference) => None,
            _ => self.of(model, terminals, expr).map(|set| vec![set.0]),
        };
        NfaBuilder::new(model, terminals.len(), &spell, max_states).into_dfa(difference)
    }

    fn of_any<'e>(
        &self,
        model: &Model,
        terminals: &Terminals,
        options: impl IntoIterator<Item = &'e Expr>,
    ) -> Option<TerminalSet> {
        let mut options = options.into_iter();
        let mut set = self.of(model, terminals, options.next()?)?;
        for option in options {
            set.union_with(&self.of(model, terminals, option)?);
        }
        Some(set)
    }
}

impl Cfg {
    /// The terminals of `expr`, if it only chooses among single terminals.
    pub fn single_of(&self, expr: &Expr) -> Option<TerminalSet> {
        self.singles.of(&self.model, &self.terminals, expr)
    }

    /// The tokens that compete only where the parser can take them.
    pub fn contextual(&self) -> TerminalSet {
        let mut contextual = self.terminals.none();
        for arguments in self.model.directives(StreamKind::Contextual) {
            contextual.extend(self.terminals.ids().filter(|_| arguments.is_empty()));
            arguments
                .iter()
                .filter_map(|it| self.single_of(it))
                .for_each(|set| contextual.union_with(&set));
        }
        contextual
    }

    pub fn may_be_empty(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Sequence(items) => items.iter().all(|item| self.may_be_empty(item)),
            ExprKind::Choice(options) => options.iter().any(|option| self.may_be_empty(option)),
            ExprKind::Repeat(item, repeat) => repeat.min == 0 || self.may_be_empty(item),
            ExprKind::Rule(rule) => self.facts.is_nullable(*rule),
            ExprKind::Guard(_) => true,
            ExprKind::Regex(_, meaning) => {
                !self.terminals.has_tokens() && self.may_be_empty(meaning)
            }
            ExprKind::Except(kept, removed) => {
                self.may_be_empty(kept) && !self.may_be_empty(removed)
            }
            _ => false,
        }
    }

    /// Visits each rule, terminal and exception that `expr` may begin with.
    #[cfg(feature = "workbench")]
    pub fn visit_corners<'e>(&self, expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
        match &expr.kind {
            ExprKind::Sequence(items) => {
                for item in items {
                    self.visit_corners(item, visit);
                    if !self.may_be_empty(item) {
                        break;
                    }
                }
            }
            ExprKind::Choice(options) => {
                options.iter().for_each(|option| self.visit_corners(option, visit))
            }
            ExprKind::Repeat(_, repeat) if repeat.max == Some(0) => {}
            ExprKind::Guard(_) => {}
            ExprKind::Repeat(item, _) => self.visit_corners(item, visit),
            _ => visit(expr),
        }
    }
}
