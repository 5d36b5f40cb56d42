//! Tokens that a directive or the embedding program makes, and those that stand for others.

use super::Assembly;
use crate::Diagnostic;
use crate::grammar::{
    Alternative, CharSet, Closer, Command, Expr, ExprKind, Origin, Repeat, Role, Rule, RuleId,
    StreamDirective, StreamKind,
};
use crate::notation::document::{Directive, DirectiveKind};
use crate::notation::problem::Problem;

impl Assembly {
    /// Runs before anything is supplied for the names that are still undefined.
    pub(super) fn make_tokens(&mut self, filtered: &[String]) -> Result<(), Diagnostic> {
        let (directives, is_used) = (std::mem::take(&mut self.directives), self.used());
        for Directive { kind, arguments, .. } in &directives {
            match (kind, &arguments[..]) {
                (DirectiveKind::Delimited, [token, opener, closer]) => {
                    let closer = Some(self.closer(opener, closer)?);
                    let id = token.as_rule().expect("the reader takes only a name here");
                    let opener = Alternative { closer, ..Alternative::new(opener.clone()) };
                    self.declare(id, token).alternatives.push(opener);
                }
                (DirectiveKind::Stream(StreamKind::Layout), tokens) => {
                    for (id, token) in tokens.iter().filter_map(|it| Some((it.as_rule()?, it))) {
                        if is_used[id] && self.model[id].origin == Origin::Undefined {
                            self.declare(id, token);
                        } else if self.model[id].role == Role::Token {
                            // What the grammar's own lexer matched is now a part of the gap.
                            let patterns = self.rule_mut(id).alternatives.iter_mut();
                            patterns.for_each(|pattern| pattern.commands.push(Command::Skip));
                        }
                    }
                }
                _ => {}
            }
        }
        self.directives = directives;
        for name in filtered {
            let first = self.model[self.model.own_start].span;
            let id = self.ids.get(&*self.key(name)).copied();
            let id = id.ok_or_else(|| self.unknown_rule(name, first))?;
            self.declare(id, &Expr::empty(self.model[id].span));
        }
        Ok(())
    }

    /// Makes the rule a token, which needs no pattern.
    fn declare(&mut self, id: RuleId, at: &Expr) -> &mut Rule {
        self.written.push(id);
        let rule = self.rule_mut(id);
        if rule.origin == Origin::Undefined {
            (rule.origin, rule.span) = (Origin::Written, at.span);
        }
        rule.role = Role::Token;
        rule
    }

    fn closer(&self, opener: &Expr, closer: &Expr) -> Result<Closer, Diagnostic> {
        match (around_tag(opener), around_tag(closer)) {
            (Some((open, None, _)), Some((close, None, _))) => Ok(Closer::Nested { open, close }),
            (Some((start, Some(tag), end)), Some((before, Some(same), after))) if tag == same => {
                Ok(Closer::Tagged { margins: (start.len(), end.len()), before, after })
            }
            _ => Err(Problem::Directive(
                "a delimited token has two literals, or one rule within both ends",
            )
            .at(opener.span.join(closer.span))
            .label("these are neither")
            .with_help("write '/*' '*/' for one that nests, or ('[' level '[') (']' level ']')")),
        }
    }

    /// `TYPE = ID` could never win as a token, if `ID` is one too. So it is a plain rule.
    pub(super) fn mark_stand_ins(&mut self) {
        let model = &self.model;
        let mut is_read = vec![false; model.rules.len()];
        let syntax = model.rules.iter().filter(|rule| rule.role == Role::Syntax);
        syntax.flat_map(Rule::uses).for_each(|id| is_read[id] = true);
        let is_rival = |option: &Expr| {
            option.as_rule().is_some_and(|id| {
                model[id].role == Role::Token && (is_read[id] || model.always_competes(id))
            })
        };
        let declared = self.directives.iter().filter(|it| it.kind == DirectiveKind::Token);
        let declared: Vec<RuleId> =
            declared.flat_map(|it| &it.arguments).filter_map(Expr::as_rule).collect();
        let is_stand_in = |id: &RuleId| {
            let rule = &model[*id];
            let mut options = rule.alternatives.iter().flat_map(|it| it.body.options()).peekable();
            rule.role == Role::Token
                && rule.span.start >= self.companions
                && !declared.contains(id)
                && options.peek().is_some()
                && options.all(is_rival)
        };
        let stand_ins: Vec<RuleId> = model.ids().filter(is_stand_in).collect();
        stand_ins.into_iter().for_each(|id| self.rule_mut(id).role = Role::Syntax);
    }

    /// Hands the directives on the stream of tokens to the model. A mark that joins lines is
    /// skipped with its line end.
    pub(super) fn add_stream_directives(&mut self) -> Result<(), Diagnostic> {
        for Directive { kind, arguments, span } in &self.directives {
            if let DirectiveKind::Stream(kind) = *kind {
                let (arguments, span) = (arguments.clone(), *span);
                self.model.stream.push(StreamDirective { kind, arguments, span });
            }
        }
        let joins = self.model.directives(StreamKind::Join).filter(|it| it.len() == 1);
        for mark in joins.flatten().cloned().collect::<Vec<Expr>>() {
            let span = mark.span;
            if mark.as_literal().is_none() {
                let problem = Problem::Directive("a mark that joins lines has to be quoted");
                return Err(problem.at(span).label("here").with_help("write it as `%join '\\\\'`"));
            }
            let carriage_return = Expr::literal("\r", false, span).repeat(Repeat::OPTION, span);
            let line_end = Expr::new(
                ExprKind::Class(CharSet::from_ranges([('\n', '\n'), ('\r', '\r')])),
                span,
            );
            self.add_skip(Expr::sequence([mark, carriage_return, line_end], span));
        }
        Ok(())
    }
}

/// The text before the one rule in `end`, that rule, and the text after it.
fn around_tag(end: &Expr) -> Option<(String, Option<RuleId>, String)> {
    let (mut before, mut tag, mut after) = (String::new(), None, String::new());
    for item in end.items() {
        match (&item.kind, tag) {
            (ExprKind::Literal(literal), None) => before += &literal.text,
            (ExprKind::Literal(literal), Some(_)) => after += &literal.text,
            (ExprKind::Rule(rule), None) => tag = Some(*rule),
            _ => return None,
        }
    }
    (!end.items().is_empty()).then_some((before, tag, after))
}
