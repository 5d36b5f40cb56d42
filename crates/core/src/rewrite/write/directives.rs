//! The directives that make a grammar stand on its own.

use indexmap::IndexSet;

use super::{Writer, layout, regex, terminal};
use crate::grammar::{CharSet, Expr, ExprKind, Fixity, Origin, Role, Rule, RuleId, Shape};
use crate::rewrite::expr::{any_of, use_of};
use crate::{Scan, Span};

impl Writer<'_> {
    /// Those of `ebnf` and `bnf`.
    pub(super) fn directives(&self) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        if self.model.scan == Scan::Tokens {
            lines.extend(self.skips());
            let needs_saying = |rule: &Rule| {
                let is_regex = |body: &Expr| matches!(body.kind, ExprKind::Regex(..));
                rule.alternatives.is_empty()
                    || !rule.alternatives.iter().all(|it| is_regex(&it.body))
            };
            lines
                .extend(self.list("%token", |rule| rule.role == Role::Token && needs_saying(rule)));
        }
        let literals = self.model.rules.iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
        let loose = literals.filter(|literal| literal.ignore_case);
        let loose: IndexSet<String> =
            loose.map(|it| terminal::quoted(&it.text, self.notation)).collect();
        lines.extend(layout::list("%ignore-case", loose));
        for level in &self.model.precedence {
            let directive: &str = match level.fixity {
                Fixity::Left => "%left",
                Fixity::Right => "%right",
                Fixity::NonAssociative => "%nonassoc",
                Fixity::Prefix => "%prefix",
                Fixity::Postfix => "%postfix",
            };
            let operators = level.operators.iter().flat_map(|operator| self.speller.item(operator));
            lines.push(format!("{directive} {}", operators.collect::<Vec<String>>().join(" ")));
        }
        for (directive, shape) in
            [("%leaf", Shape::Leaf), ("%hide", Shape::Hide), ("%inline", Shape::Inline)]
        {
            lines.extend(self.list(directive, |rule| rule.shape == shape));
        }
        lines
    }

    fn list(&self, directive: &str, is_named: impl Fn(&Rule) -> bool) -> Vec<String> {
        let named = self.rules.iter().filter(|&&id| is_named(&self.model[id]));
        layout::list(directive, named.map(|id| self.speller.names[id.index()].clone()))
    }

    fn skip_rules(&self) -> impl Iterator<Item = RuleId> {
        self.rules.iter().copied().filter(|&id| self.model[id].role == Role::Skip)
    }

    /// The usual skip goes unsaid where a token already implies it.
    fn skips(&self) -> Vec<String> {
        let has_tokens: bool = self.rules.iter().any(|&id| self.model[id].role == Role::Token);
        let arguments = self.skip_rules().filter_map(|id| match &self.model[id] {
            rule if rule.origin == Origin::BuiltIn && has_tokens => None,
            rule if self.is_implied(id) => Some(self.speller.item(&rule.alternatives[0].body)),
            _ => Some(vec![self.speller.names[id.index()].clone()]),
        });
        match self.skip_rules().next() {
            Some(_) => arguments.map(|words| format!("%skip {}", words.join(" "))).collect(),
            None => vec![format!("%skip /{}/", regex::class(&CharSet::default()))],
        }
    }

    /// What `w3c` puts between the syntax rules and the tokens, as Turtle's grammar does.
    pub(super) fn token_heading(&self) -> Vec<String> {
        let span: Span = Span::default();
        let skips: Vec<Expr> = self.skip_rules().map(|id| use_of(id, span)).collect();
        let pass: Expr = any_of(skips, span);
        let pass: String = layout::rule("@pass", "|", &self.speller.alternatives(&pass), false);
        vec![pass, "@terminals".to_owned()]
    }
}
