//! Which rules are tokens and fragments, and whether the grammar reads tokens at all.

use super::Assembly;
use crate::Diagnostic;
use crate::grammar::{Expr, ExprKind, Model, Notation, Origin, Role, Rule, RuleId, Scan};
use crate::notation::document::DirectiveKind;
use crate::notation::problem::Guess;

impl Assembly {
    /// A rule made only of regexes is a token, and so is one that `%token` names.
    pub(super) fn mark_tokens(&mut self) {
        for rule in self.model.rules.iter_mut().filter(|rule| rule.role == Role::Syntax) {
            if is_only_regexes(rule) {
                rule.role = Role::Token;
            }
        }
        let declared =
            self.directives.iter().filter(|directive| directive.kind == DirectiveKind::Token);
        for id in declared.flat_map(|directive| &directive.arguments).filter_map(Expr::as_rule) {
            self.model.rules[id.index()].role = Role::Token;
        }
    }

    /// A rule that only tokens and skips reach is a fragment. ANTLR grammars say so themselves.
    pub(super) fn mark_fragments(&mut self) {
        let model: &Model = &self.model;
        let is_syntax = |id: &RuleId| model[*id].role == Role::Syntax;
        if model.notation == Notation::Antlr || model.ids().all(|id| is_syntax(&id)) {
            return;
        }
        let used_by_tokens =
            model.ids().filter(|id| !is_syntax(id)).flat_map(|id| model[id].uses());
        let lexical: Vec<bool> = model.reached(used_by_tokens, |_| true);
        let roots = model.ids().filter(|id| is_syntax(id) && !lexical[id.index()]);
        let starts: [RuleId; 2] = [model.start, model.own_start];
        let parsed: Vec<bool> = model.reached(roots.chain(starts), |id| is_syntax(&id));
        for (index, rule) in self.model.rules.iter_mut().enumerate() {
            if lexical[index] && !parsed[index] && rule.role != Role::Skip {
                rule.role = Role::Fragment;
            }
        }
    }

    /// A start rule that is spelled from single characters, as a number is, is a grammar of its
    /// own. It loses none of them to the tokens and keywords of the rules around it.
    pub(super) fn spare_characters(&mut self) {
        let model: &Model = &self.model;
        if model.own_start == model.start {
            return;
        }
        let is_needed: Vec<bool> = model.reached([model.start], |_| true);
        let needed = model.ids().filter(|id| is_needed[id.index()]).map(|id| &model[id]);
        let is_character =
            |expr: &Expr| expr.as_literal().is_none_or(|it| it.text.chars().count() == 1);
        let is_spelled = |rule: &Rule| rule.role == Role::Syntax && rule.exprs().all(is_character);
        if needed.into_iter().all(is_spelled) {
            self.model.own_start = model.start;
        }
    }

    pub(super) fn choose_scan(&mut self, wanted: Option<Scan>) {
        let rules: &[Rule] = &self.model.rules;
        let is_declared: bool = self.model.scan == Scan::Tokens
            || self.has_bare_terminals
            || self.directives.iter().any(|directive| {
                use DirectiveKind::{Delimited, Skip, Stream, Token};
                matches!(directive.kind, Skip | Token | Stream(_) | Delimited)
            })
            || rules.iter().any(|rule| {
                matches!(rule.origin, Origin::External(_))
                    || (rule.role == Role::Token && !is_only_regexes(rule))
            });
        let regex: Option<&Expr> = rules
            .iter()
            .flat_map(Rule::exprs)
            .find(|expr| matches!(expr.kind, ExprKind::Regex(..)));
        let is_for_characters: bool = matches!(self.model.notation, Notation::Abnf | Notation::W3c);
        if let Some(regex) = regex.filter(|regex| regex.span.start >= self.companions)
            && is_for_characters
            && !is_declared
            && wanted.is_none()
        {
            self.diagnostics.push(Diagnostic::new(Guess::TokenMode, regex.span).label("here"));
        }
        let implied: Scan = if is_declared || regex.is_some() { Scan::Tokens } else { Scan::Chars };
        self.model.scan = wanted.unwrap_or(implied);
    }
}

fn is_only_regexes(rule: &Rule) -> bool {
    let mut leaves = rule.exprs().filter(|expr| match &expr.kind {
        ExprKind::Sequence(parts) | ExprKind::Choice(parts) => parts.is_empty(),
        ExprKind::Repeat(..) | ExprKind::Except(..) | ExprKind::Guard(_) => false,
        _ => true,
    });
    !rule.alternatives.is_empty()
        && rule.alternatives.iter().all(|alternative| alternative.label.is_none())
        && leaves.all(|leaf| matches!(leaf.kind, ExprKind::Regex(..)))
}
