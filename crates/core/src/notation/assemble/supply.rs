//! What tailfold supplies where a grammar defines nothing: built-in tokens, ABNF's core rules,
//! keywords and the default skip.

use std::collections::BTreeMap;

use super::Assembly;
use super::core_rules::core_rule;
use crate::grammar::{
    Alternative, Expr, ExprKind, Literal, Notation, Origin, Role, Rule, RuleId, Scan,
};
use crate::notation::document::DirectiveKind;
use crate::notation::regex;
use crate::notation::text::name::{self, BuiltIn};
use crate::{Diagnostic, Limits, Span};

impl Assembly {
    pub(super) fn supply_missing(&mut self) -> Result<(), Diagnostic> {
        match self.model.notation {
            Notation::Abnf => self.supply_core_rules(),
            Notation::Antlr => {}
            _ => self.supply_built_ins()?,
        }
        if self.directives.iter().any(|directive| directive.kind == DirectiveKind::Keywords) {
            self.supply_keywords();
        }
        Ok(())
    }

    fn supply(&mut self, id: RuleId, bodies: Vec<Expr>) {
        let rule: &mut Rule = self.rule_mut(id);
        rule.alternatives = bodies.into_iter().map(Alternative::new).collect();
        rule.origin = Origin::BuiltIn;
    }

    /// A core rule also stands in for prose such as `ALPHA = <see RFC 5234>`.
    fn supply_core_rules(&mut self) {
        let mut id: RuleId = RuleId(0);
        while let Some(rule) = self.model.rules.get(id.index()) {
            let is_missing: bool = match &rule.alternatives[..] {
                [only] => {
                    matches!(&only.body.kind, ExprKind::Prose(text) if cites_core_rules(text))
                }
                _ => rule.origin == Origin::Undefined,
            };
            if is_missing {
                let (name, span): (String, Span) = (rule.name.clone(), rule.span);
                let other = |name: &str| Expr::new(ExprKind::Rule(self.named(name, span)), span);
                if let Some((name, bodies)) = core_rule(&name, span, other) {
                    self.supply(id, bodies);
                    (self.rule_mut(id).name, self.rule_mut(id).spelling) =
                        (name.into(), name.into());
                }
            }
            id.0 += 1;
        }
    }

    /// The alternatives that `=/` adds to, if the rule is a core rule.
    pub(super) fn core_alternatives(&mut self, id: RuleId, span: Span) -> Option<Vec<Alternative>> {
        let name: String = self.model[id].name.clone();
        let other = |name: &str| Expr::new(ExprKind::Rule(self.named(name, span)), span);
        Some(core_rule(&name, span, other)?.1.into_iter().map(Alternative::new).collect())
    }

    /// All the spellings of a built-in token are one token, or only the first could ever match.
    fn supply_built_ins(&mut self) -> Result<(), Diagnostic> {
        let mut tokens: BTreeMap<BuiltIn, RuleId> = BTreeMap::new();
        let mut synonyms: Vec<Option<ExprKind>> = vec![None; self.model.rules.len()];
        for id in self.model.ids().filter(|&id| self.model[id].origin == Origin::Undefined) {
            if let Some(kind) = BuiltIn::named(&self.model[id].spelling) {
                let first: RuleId = *tokens.entry(kind).or_insert(id);
                synonyms[id.index()] = (first != id).then_some(ExprKind::Rule(first));
            }
        }
        self.substitute(&synonyms);
        for (kind, id) in tokens {
            self.supply(
                id,
                vec![regex::read(kind.regex(), self.model[id].span, &Limits::default())?],
            );
            self.rule_mut(id).role = Role::Token;
            self.written.push(id);
        }
        Ok(())
    }

    fn supply_keywords(&mut self) {
        let keyword = |rule: &Rule| {
            let is_word: bool =
                rule.origin == Origin::Undefined && !name::is_angled(&rule.spelling);
            is_word
                .then(|| ExprKind::Literal(Literal { text: rule.name.clone(), ignore_case: false }))
        };
        let keywords: Vec<Option<ExprKind>> = self.model.rules.iter().map(keyword).collect();
        self.has_bare_terminals |= keywords.iter().any(Option::is_some);
        self.substitute(&keywords);
    }

    /// Replaces the uses of each rule that has a substitute.
    fn substitute(&mut self, substitutes: &[Option<ExprKind>]) {
        let replace = &mut |part: &mut Expr| {
            if let Some(kind) = part.as_rule().and_then(|id| substitutes[id.index()].clone()) {
                part.kind = kind;
            }
        };
        for directive in &mut self.directives {
            let takes_literals: bool = matches!(
                directive.kind,
                DirectiveKind::Level(_) | DirectiveKind::Stream(_) | DirectiveKind::Omit
            );
            for argument in &mut directive.arguments {
                let is_synonym =
                    |id: RuleId| matches!(substitutes[id.index()], Some(ExprKind::Rule(_)));
                if takes_literals || argument.as_rule().is_some_and(is_synonym) {
                    argument.edit(replace);
                }
            }
        }
        self.edit_all(replace);
    }

    /// Without a `%skip`, white space is skipped.
    pub(super) fn supply_skip(&mut self) -> Result<(), Diagnostic> {
        let model = &self.model;
        if model.scan == Scan::Chars
            || model.notation == Notation::Antlr
            || model.rules.iter().any(|rule| rule.role == Role::Skip)
        {
            return Ok(());
        }
        // A longer run of white space would win over a terminal such as '\n'.
        let is_significant: bool = model.rules.iter().flat_map(Rule::exprs).any(is_white_space);
        let source: &str = if is_significant { r"\s" } else { r"\s+" };
        let pattern: Expr = regex::read(source, Span::default(), &Limits::default())?;
        let id: RuleId = self.push("%skip", Span::default());
        self.supply(id, vec![pattern]);
        self.rule_mut(id).role = Role::Skip;
        self.written.push(id);
        Ok(())
    }
}

/// Whether prose names the RFC that defines ABNF, in any of its editions.
fn cites_core_rules(prose: &str) -> bool {
    let mut numbers = prose.split(|c: char| !c.is_ascii_digit());
    prose.to_lowercase().contains("rfc") && numbers.any(|it| matches!(it, "5234" | "4234" | "2234"))
}

fn is_white_space(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(literal) => literal.text.starts_with(char::is_whitespace),
        ExprKind::Class(set) => set.ranges().iter().all(|&(_, high)| high <= ' '),
        ExprKind::Regex(_, meaning) => meaning.walk().any(is_white_space),
        _ => false,
    }
}
