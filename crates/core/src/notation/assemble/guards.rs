//! The directives that put guards into rules, and the guards on line ends.

use rustc_hash::FxHashMap;

use super::Assembly;
use crate::grammar::{CharSet, Expr, ExprKind, Role, Rule, Scan};
use crate::notation::document::DirectiveKind;
use crate::notation::problem::Problem;
use crate::sort::Sort;
use crate::{Severity, Span};

impl Assembly {
    /// Gives each of ANTLR's predicates the meaning that the last `%predicate` for it says. The
    /// others hold.
    pub(super) fn apply_predicates(&mut self) {
        let mut code = std::mem::take(&mut self.code);
        let mut meanings: Vec<(String, Option<bool>, Vec<Expr>, bool)> = Vec::new();
        for directive in &self.directives {
            if let DirectiveKind::Predicate(value) = directive.kind
                && let Some(part) = directive.arguments[0].as_literal()
            {
                meanings.push((part.text.clone(), value, directive.arguments.clone(), false));
            }
        }
        let places: FxHashMap<Span, usize> = code.predicates.drain(..).zip(0..).collect();
        let files = self.model.files.clone();
        let mut replace = |part: &mut Expr| match &mut part.kind {
            ExprKind::Prose(_) if places.contains_key(&part.span) => {
                let (text, span) = (files.text_at(part.span), part.span);
                let Some((named, value, arguments, is_used)) =
                    meanings.iter_mut().rfind(|meaning| text.contains(&meaning.0))
                else {
                    code.predicates.push(span);
                    return *part = Expr::empty(span);
                };
                *is_used = true;
                let is_negated = text[1..].trim_start().starts_with('!') && !named.starts_with('!');
                *part = meaning(*value, arguments.get(1), is_negated, span);
            }
            ExprKind::Sequence(items) => *part = Expr::sequence(std::mem::take(items), part.span),
            _ => {}
        };
        if !places.is_empty() {
            self.edit_all(&mut replace);
        }
        code.predicates.sort_on(|span| places[span]);
        code.predicates.dedup();
        // A companion that says what the predicates mean has taken the place of the code.
        let is_replaced = !meanings.is_empty() && code.predicates.is_empty();
        let severity = if is_replaced { Severity::Note } else { Severity::Warning };
        let after_errors =
            self.diagnostics.iter().take_while(|it| it.severity() == Severity::Error).count();
        self.diagnostics.splice(
            after_errors..after_errors,
            code.warning().map(|it| files.locate(it.with_severity(severity))),
        );
        let idle = meanings.iter().filter(|(.., is_used)| !is_used);
        self.diagnostics.extend(
            idle.map(|it| Problem::UnknownPredicate.at(it.2[0].span).label("in no predicate")),
        );
    }

    /// After `%insert X before Y`, each use of `X` means `(X | &Y)`.
    pub(super) fn apply_omissions(&mut self) {
        for directive in self.directives.iter().filter(|it| it.kind == DirectiveKind::Omit) {
            let (omitted, closers) = (&directive.arguments[0], &directive.arguments[1..]);
            let is_omitted = |part: &Expr| match (omitted.as_literal(), part.as_literal()) {
                (Some(one), Some(other)) => one.text == other.text,
                _ => part.as_rule().is_some() && part.as_rule() == omitted.as_rule(),
            };
            let rules = self.model.rules.iter_mut().filter(|rule| rule.role == Role::Syntax);
            for alternative in rules.flat_map(|rule| &mut rule.alternatives) {
                alternative.body.edit(&mut |part: &mut Expr| {
                    if is_omitted(part) {
                        let span = part.span;
                        let guard =
                            Expr::choice(closers.to_vec(), directive.span).guard(false, span);
                        *part = Expr::choice(vec![part.clone(), guard], span);
                    }
                });
            }
        }
    }

    /// Where line ends are skipped, a guard on `'\n'` asks about the gap before the next token.
    pub(super) fn mark_line_guards(&mut self) {
        let is_line_end = |expr: &Expr| expr.as_literal().is_some_and(|it| it.text == "\n");
        let is_asked = |expr: &Expr| {
            expr.as_guard().is_some_and(|it| it.test.as_deref().is_some_and(is_line_end))
        };
        let syntax = self.model.rules.iter().filter(|rule| rule.role == Role::Syntax);
        let count = |test: &dyn Fn(&Expr) -> bool| {
            syntax.clone().flat_map(Rule::exprs).filter(|it| test(it)).count()
        };
        let asked: usize = if self.model.scan == Scan::Chars { 0 } else { count(&is_asked) };
        if asked == 0 || count(&is_line_end) > asked {
            return;
        }
        let rules = self.model.rules.iter_mut().filter(|rule| rule.role == Role::Syntax);
        for alternative in rules.flat_map(|rule| &mut rule.alternatives) {
            alternative.body.edit(&mut |part: &mut Expr| {
                if let ExprKind::Guard(guard) = &mut part.kind {
                    guard.test.take_if(|test| is_line_end(test));
                }
            });
        }
    }
}

fn meaning(value: Option<bool>, guard: Option<&Expr>, is_negated: bool, span: Span) -> Expr {
    match guard.and_then(Expr::as_guard) {
        Some(guard) => {
            let mut guard = guard.clone();
            guard.is_negated ^= is_negated;
            Expr::new(ExprKind::Guard(guard), span)
        }
        None if value == Some(!is_negated) => Expr::empty(span),
        None => Expr::new(ExprKind::Class(CharSet::default()), span),
    }
}
