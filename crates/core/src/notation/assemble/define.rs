//! Definitions become rules, and mentions become uses of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Assembly;
use super::faults::Fault;
use crate::grammar::{Alternative, Expr, ExprKind, Notation, Origin, Role, Rule, RuleId};
use crate::notation::document::{Definition, Document, Sign};
use crate::notation::problem::{Guess, Problem};
use crate::notation::text::name::{self, BuiltIn};
use crate::sort::Sort;
use crate::{Diagnostic, Span};

/// Past this many, reports of one kind only cost time.
const MOST_REPORTS: usize = 100;

impl Assembly {
    pub(super) fn define_all(&mut self, document: &mut Document<'_>) {
        let definitions: Vec<Definition> = std::mem::take(&mut document.definitions);
        let ids: Vec<RuleId> = definitions
            .iter()
            .map(|definition| self.named(document.text_at(definition.name), definition.name))
            .collect();
        let heads =
            ids.iter().zip(&definitions).map(|(&id, definition)| (id, definition.name, true));
        self.model.mentions.extend(heads);
        let is_whole = |(_, definition): &(&RuleId, &Definition)| definition.sign != Sign::Adds;
        let defined: FxHashSet<RuleId> =
            ids.iter().zip(&definitions).filter(is_whole).map(|(&id, _)| id).collect();
        let mut definitions: Vec<(RuleId, Definition)> =
            ids.iter().copied().zip(definitions).collect();
        for (id, definition) in &mut definitions {
            for alternative in &mut definition.alternatives {
                self.resolve(&mut alternative.body, document);
                self.separate_namesake(*id, &mut alternative.body, document);
            }
        }
        self.note_replacements(document, &definitions);
        // The sign of each rule's first definition in this file.
        let mut signs: FxHashMap<RuleId, Sign> = FxHashMap::default();
        let mut reports: Vec<Diagnostic> = Vec::new();
        for (index, (id, mut definition)) in definitions.into_iter().enumerate() {
            let extends_earlier_file: bool =
                definition.sign == Sign::Adds && self.model[id].origin == Origin::Written;
            let Some(first) =
                signs.get(&id).copied().or(extends_earlier_file.then_some(Sign::Defines))
            else {
                if definition.sign == Sign::Adds {
                    let is_alone: bool = !defined.contains(&id);
                    match self.core_alternatives(id, definition.name).filter(|_| is_alone) {
                        Some(core) => _ = definition.alternatives.splice(0..0, core),
                        None => reports.push(
                            Diagnostic::new(Guess::AdditionToNothing, definition.name)
                                .label("here"),
                        ),
                    }
                }
                signs.insert(id, definition.sign);
                self.define(id, document.text_at(definition.name), definition);
                continue;
            };
            let (earlier, spelling) = (self.model[id].span, self.model[id].spelling.clone());
            match (first, definition.sign) {
                (_, Sign::Adds) => {}
                (Sign::Adds, _) => _ = signs.insert(id, Sign::Defines),
                (Sign::Produces, Sign::Produces) if ids[index - 1] == id => {}
                (Sign::Produces, Sign::Produces) => {
                    let report: Diagnostic = Problem::Scattered(spelling).at(definition.name);
                    reports.push(report.label("these are added").also(earlier, "to these"));
                }
                _ if self.model.notation == Notation::Abnf
                    && reports.len() < MOST_REPORTS
                    && self.restates(id, &definition) =>
                {
                    continue;
                }
                _ => {
                    let mistake: Diagnostic = self.duplicate(spelling, definition.name, earlier);
                    self.faults.push(Fault { rule: id, mistake, is_readable: true });
                    continue;
                }
            }
            self.note_mistake(id, &mut definition);
            let rule: &mut Rule = self.rule_mut(id);
            rule.alternatives.append(&mut definition.alternatives);
            rule.comments.append(&mut definition.comments);
        }
        reports.sort_on(|report| std::cmp::Reverse(report.severity()));
        self.diagnostics.extend(reports.into_iter().take(MOST_REPORTS));
    }

    /// Whether the definition says again what the rule says, as an RFC's collected grammar does.
    pub(super) fn restates(&self, id: RuleId, definition: &Definition) -> bool {
        let meaning = |alternative: &Alternative| {
            let label =
                alternative.label.as_ref().map(|label| (label.name.clone(), label.only_if_several));
            let body: &Expr = &alternative.body;
            let cases: Vec<bool> = body
                .walk()
                .filter_map(Expr::as_literal)
                .map(|literal| literal.ignore_case)
                .collect();
            (self.model.show(body), cases, label)
        };
        self.model[id]
            .alternatives
            .iter()
            .map(meaning)
            .eq(definition.alternatives.iter().map(meaning))
    }

    fn duplicate(&self, spelling: String, again: Span, first: Span) -> Diagnostic {
        let help: &str = match self.model.notation {
            Notation::Abnf if again.start < self.companions => {
                "add alternatives with `=/`, or rename one rule: letter case does not tell names apart"
            }
            _ => "join the alternatives with `|` in one rule, or remove or rename one",
        };
        Problem::Duplicate(spelling)
            .at(again)
            .label("defined again here")
            .also(first, "first defined here")
            .with_help(help)
    }

    /// Defines or replaces a rule. A token stays a token, and keeps the grammar's own spelling.
    fn define(&mut self, id: RuleId, spelling: &str, mut definition: Definition) {
        self.written.push(id);
        self.note_mistake(id, &mut definition);
        self.templates.note(id, &mut definition);
        let rule: &mut Rule = self.rule_mut(id);
        if rule.origin == Origin::Undefined && name::is_angled(spelling) {
            rule.spelling = format!("<{}>", rule.name);
        }
        let commands = rule.alternatives.first().map(|first| first.commands.clone());
        rule.alternatives = definition.alternatives;
        for alternative in &mut rule.alternatives {
            alternative.commands = commands.clone().unwrap_or_default();
        }
        rule.span = definition.name;
        rule.comments = definition.comments;
        rule.origin = Origin::Written;
        if definition.is_token {
            rule.role = Role::Token;
        }
    }

    pub(super) fn resolve(&mut self, expr: &mut Expr, document: &Document<'_>) {
        expr.edit(&mut |part: &mut Expr| {
            if let ExprKind::Rule(id) = &mut part.kind {
                *id = self.named(document.text_at(part.span), part.span);
                self.model.mentions.push((*id, part.span, false));
            }
        });
    }

    /// In `<number> ::= number`, the bare word is the built-in token.
    fn separate_namesake(&mut self, id: RuleId, body: &mut Expr, document: &Document<'_>) {
        let is_namesake = |item: &Expr| {
            let spelling: &str = document.text_at(item.span);
            item.as_rule() == Some(id)
                && !name::is_angled(spelling)
                && BuiltIn::named(spelling).is_some()
        };
        if name::is_angled(&self.model[id].spelling) && is_namesake(body) {
            body.kind = ExprKind::Rule(self.push(document.text_at(body.span), body.span));
        }
    }

    /// `'<NAME>'` means the token `<NAME>` where one exists, unless `'</NAME>'` shows it to be a tag.
    pub(super) fn resolve_quoted_names(&mut self) {
        if !matches!(self.model.notation, Notation::Bnf | Notation::Ebnf) {
            return;
        }
        let literals = self.model.rules.iter().flat_map(Rule::exprs).filter_map(Expr::as_literal);
        let closing_tags = literals.filter_map(|literal| literal.text.strip_prefix("</"));
        let tags: FxHashSet<String> = closing_tags.map(|rest| format!("<{rest}")).collect();
        let mut unresolved: Vec<Span> = Vec::new();
        let mut is_habit: bool = false;
        for index in 0..self.model.rules.len() {
            let mut alternatives = std::mem::take(&mut self.model.rules[index].alternatives);
            for alternative in &mut alternatives {
                alternative.body.edit(&mut |part: &mut Expr| {
                    let Some(literal) = part.as_literal() else { return };
                    let Ok(("", spelling)) = name::angled(&literal.text) else { return };
                    if tags.contains(spelling) {
                        return;
                    }
                    let found: Option<RuleId> = self.ids.get(&*self.key(spelling)).copied();
                    let defined = found.filter(|&id| self.model[id].origin != Origin::Undefined);
                    let is_token: bool = match defined {
                        Some(id) => id.index() != index && self.model[id].role == Role::Token,
                        None => BuiltIn::named(spelling).is_some(),
                    };
                    if is_token {
                        is_habit = true;
                        part.kind = ExprKind::Rule(self.named(spelling, part.span));
                    } else {
                        is_habit |= defined.is_some() && spelling.contains(' ');
                        unresolved.push(part.span);
                    }
                });
            }
            self.model.rules[index].alternatives = alternatives;
        }
        if let Some(&span) = unresolved.first().filter(|_| is_habit) {
            self.diagnostics.push(Diagnostic::new(Guess::LiteralNotName, span).label("here"));
        }
    }
}
