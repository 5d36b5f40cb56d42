//! What each directive does to the model.

use rustc_hash::FxHashMap;

use super::Assembly;
use crate::Diagnostic;
use crate::diagnostic::near_miss;
use crate::grammar::{
    Alternative, CharSet, Expr, ExprKind, Level, Literal, Origin, Role, Rule, RuleId, StreamKind,
    quote,
};
use crate::notation::document::{Directive, DirectiveKind};
use crate::notation::problem::Problem;
use crate::sort::Sort;

/// Looking for a near miss takes time in proportion to the grammar.
const MOST_REPORTS: usize = 100;

impl Assembly {
    /// Applies the directives that name rules.
    pub(super) fn apply_directives(&mut self) {
        let directives: Vec<Directive> = std::mem::take(&mut self.directives);
        let is_used: Vec<bool> = self.used();
        let mut reports: usize = 0;
        for Directive { kind, arguments, .. } in &directives {
            for argument in arguments {
                let Some(id) = argument.as_rule() else {
                    match (kind, argument.as_literal()) {
                        (DirectiveKind::Skip, _) => self.add_skip(argument.clone()),
                        (DirectiveKind::Allow, Some(code)) => {
                            self.model.allowed.push(code.text.clone())
                        }
                        _ => {}
                    }
                    continue;
                };
                let may_be_hole: bool = is_used[id.index()] && *kind != DirectiveKind::Start;
                if self.model[id].origin == Origin::Undefined && !may_be_hole {
                    reports += 1;
                    if reports <= MOST_REPORTS {
                        let report: Diagnostic =
                            self.unknown_rule(&self.model[id].spelling, argument.span);
                        self.diagnostics.push(report.label("named here"));
                    }
                    continue;
                }
                match *kind {
                    DirectiveKind::Start => self.model.own_start = id,
                    DirectiveKind::Skip => self.rule_mut(id).role = Role::Skip,
                    DirectiveKind::Outline => self.model.outline.push(self.model[id].name.clone()),
                    DirectiveKind::Shape(shape) => self.rule_mut(id).shape = shape,
                    _ => {}
                }
            }
        }
        self.directives = directives;
    }

    pub(super) fn add_skip(&mut self, pattern: Expr) {
        let id: RuleId = self.push("%skip", pattern.span);
        self.written.push(id);
        let rule: &mut Rule = self.rule_mut(id);
        rule.alternatives = vec![Alternative::new(pattern)];
        (rule.role, rule.origin) = (Role::Skip, Origin::Directive);
    }

    /// `%ignore-case` and `%match-case`. One that names a literal wins over one for all, and
    /// reaches into tokens if the literal stands nowhere else.
    pub(super) fn apply_case(&mut self) {
        let mut all: Option<bool> = None;
        let mut named: FxHashMap<&str, bool> = FxHashMap::default();
        for directive in &self.directives {
            let DirectiveKind::Case { ignore } = directive.kind else { continue };
            all = if directive.arguments.is_empty() { Some(ignore) } else { all };
            let literals = directive.arguments.iter().filter_map(Expr::as_literal);
            named.extend(literals.map(|literal| (literal.text.as_str(), ignore)));
        }
        if all.is_none() && named.is_empty() {
            return;
        }
        let is_syntax = |rule: &Rule| rule.role == Role::Syntax && rule.origin != Origin::BuiltIn;
        let mut inner: FxHashMap<&str, bool> = named.clone();
        let syntax = self.model.rules.iter().filter(|rule| is_syntax(rule));
        for literal in syntax.flat_map(Rule::exprs).filter_map(Expr::as_literal) {
            inner.remove(literal.text.as_str());
        }
        let apply = |expr: &mut Expr, named: &FxHashMap<&str, bool>, all: Option<bool>| {
            expr.edit(&mut |part: &mut Expr| {
                if let ExprKind::Literal(literal) = &mut part.kind
                    && let Some(ignore) = named.get(literal.text.as_str()).copied().or(all)
                {
                    literal.ignore_case = ignore && literal.text.contains(char::is_alphabetic);
                }
            });
        };
        let operators = self.model.precedence.iter_mut().flat_map(|level| &mut level.operators);
        operators.for_each(|operator| apply(operator, &named, all));
        for rule in &mut self.model.rules {
            let is_keyword = rule.role == Role::Token
                && rule
                    .alternatives
                    .iter()
                    .flat_map(|it| it.body.options())
                    .all(|it| it.as_word().is_some());
            let (named, all) =
                if is_syntax(rule) || is_keyword { (&named, all) } else { (&inner, None) };
            rule.alternatives.iter_mut().for_each(|it| apply(&mut it.body, named, all));
        }
    }

    /// Adds the precedence levels, and reports each literal in a directive that no rule has.
    pub(super) fn add_levels(&mut self) {
        let names_literals = |directive: &Directive| {
            use DirectiveKind::{Case, Level, Omit, Stream};
            let is_mark =
                directive.kind == Stream(StreamKind::Join) && directive.arguments.len() == 1;
            matches!(directive.kind, Level(_) | Case { .. } | Stream(_) | Omit) && !is_mark
        };
        if !self.directives.iter().any(names_literals) {
            return;
        }
        // A directive means the terminal, although a token may hold the same text in another case.
        let mut rules: Vec<&Rule> = self.model.rules.iter().collect();
        rules.sort_on(|rule| rule.role == Role::Syntax);
        let written = rules.into_iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
        let literals: FxHashMap<&str, &Literal> =
            written.map(|literal| (literal.text.as_str(), literal)).collect();
        let ranges =
            self.model.rules.iter().flat_map(Rule::exprs).flat_map(|expr| match &expr.kind {
                ExprKind::Class(set) => set.ranges(),
                _ => &[],
            });
        let classes: CharSet = CharSet::from_ranges(ranges.copied());
        let mut reports: Vec<Diagnostic> = Vec::new();
        for directive in self.directives.iter_mut().filter(|directive| names_literals(directive)) {
            for argument in &mut directive.arguments {
                let ExprKind::Literal(literal) = &mut argument.kind else { continue };
                match literals.get(literal.text.as_str()) {
                    Some(found) => literal.ignore_case = found.ignore_case,
                    None if reports.len() >= MOST_REPORTS
                        || literal.text.parse().is_ok_and(|c| classes.contains(c)) => {}
                    None => {
                        let help: String = match near_miss(&literal.text, literals.keys().copied())
                        {
                            Some(near) => format!("did you mean {}?", quote(near)),
                            None => "spell it as the rules do, or remove it".to_owned(),
                        };
                        let report: Diagnostic =
                            Problem::UnknownLiteral(quote(&literal.text)).at(argument.span);
                        reports.push(report.label("in no rule").with_help(help));
                    }
                }
            }
            if let DirectiveKind::Level(fixity) = directive.kind {
                self.model.precedence.push(Level {
                    fixity,
                    operators: directive.arguments.clone(),
                    span: directive.span,
                });
            }
        }
        self.diagnostics.extend(reports);
    }
}
