//! Splits the empty string off wherever it hides left recursion or makes a cycle.
//!
//! Afterwards a left-recursive alternative is `B rest`: `B` is the only member of the group that
//! it can begin with, and `rest` is either nothing or never empty. So `A → N A x` becomes
//! `A → N_some A x | A x`, where `N_some` matches all that `N` does but the empty string.

use rustc_hash::FxHashMap;

use crate::Span;
use crate::cfg::Cfg;
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, RuleId};
use crate::rewrite::expr::{any_of, first_rule, unlabelled, use_of};
use crate::rewrite::work::{Limited, Workpiece};

pub fn expose(work: &mut Workpiece) -> Limited {
    let cfg = work.analysed(work.model.scan);
    let mut exposer: Exposer<'_> =
        Exposer { work, cfg: &cfg, solids: FxHashMap::default(), pending: Vec::new() };
    let mut changed: Vec<(RuleId, Vec<Alternative>)> = Vec::new();
    for group in &cfg.facts.groups {
        let is_hidden: bool = group.iter().any(|&rule| exposer.hides_recursion(rule));
        for &rule in group {
            changed.push((rule, exposer.alternatives(rule, is_hidden)?));
        }
    }
    while let Some((rule, solid)) = exposer.pending.pop() {
        let mut bodies: Vec<Expr> = Vec::new();
        for alternative in exposer.work.model[rule].alternatives.clone() {
            bodies.extend(exposer.solid_alternatives(rule, &alternative.body)?);
        }
        changed.push((solid, unlabelled(bodies)));
    }
    for (rule, alternatives) in changed {
        work.rule(rule).alternatives = alternatives;
    }
    Ok(())
}

/// Here *solid* means: matching the same, but for the empty string.
struct Exposer<'a> {
    work: &'a mut Workpiece,
    cfg: &'a Cfg,
    solids: FxHashMap<RuleId, RuleId>,
    /// The rules whose solid helpers still have no alternatives, each with that helper.
    pending: Vec<(RuleId, RuleId)>,
}

impl Exposer<'_> {
    fn is_member(&self, expr: &Expr, of: RuleId) -> bool {
        let group = |rule: RuleId| self.cfg.facts.group(rule);
        group(of).is_some() && expr.as_rule().is_some_and(|rule| group(rule) == group(of))
    }

    /// The items that `items` may begin with.
    fn corners<'e>(&self, items: &'e [Expr]) -> &'e [Expr] {
        let solid: Option<usize> = items.iter().position(|item| !self.cfg.may_be_empty(item));
        &items[..solid.map_or(items.len(), |index| index + 1)]
    }

    fn hides_recursion(&self, rule: RuleId) -> bool {
        self.work.model[rule].alternatives.iter().any(|alternative| {
            let corners: &[Expr] = self.corners(alternative.body.items());
            corners.iter().skip(1).any(|corner| self.is_member(corner, rule))
        })
    }

    fn alternatives(&mut self, rule: RuleId, is_hidden: bool) -> Limited<Vec<Alternative>> {
        let span: Span = self.work.model[rule].span;
        if is_hidden && self.cfg.facts.is_nullable(rule) {
            let solid: Option<Expr> = self.solid(&use_of(rule, span))?;
            return Ok(unlabelled(solid.into_iter().chain([Expr::empty(span)])));
        }
        let mut alternatives: Vec<Alternative> = Vec::new();
        for alternative in self.work.model[rule].alternatives.clone() {
            let items: &[Expr] = alternative.body.items();
            let bodies: Vec<Expr> = match self.corners(items) {
                corners if !corners.iter().any(|corner| self.is_member(corner, rule)) => Vec::new(),
                _ if is_hidden => self.solid_alternatives(rule, &alternative.body)?,
                _ => self.without_empty_turn(&items[0], &items[1..], alternative.body.span)?,
            };
            let is_same = |only: &Expr| first_rule(only) == first_rule(&alternative.body);
            match &bodies[..] {
                [] => alternatives.push(alternative),
                [only] if is_same(only) => {
                    alternatives.push(Alternative { body: only.clone(), ..alternative });
                }
                _ => alternatives.extend(unlabelled(bodies)),
            }
        }
        Ok(alternatives)
    }

    /// An alternative of `rule`, split by the item that matches the first terminal.
    fn solid_alternatives(&mut self, rule: RuleId, body: &Expr) -> Limited<Vec<Expr>> {
        let items: &[Expr] = body.items();
        let mut bodies: Vec<Expr> = Vec::new();
        for (index, corner) in self.corners(items).iter().enumerate() {
            let Some(head) = self.solid(corner)? else { continue };
            let rest: &[Expr] = &items[index + 1..];
            match self.is_member(corner, rule) {
                true => bodies.extend(self.without_empty_turn(&head, rest, body.span)?),
                false => bodies.push(self.work.join(&[head.items(), rest], body.span)?),
            }
        }
        Ok(bodies)
    }

    /// `head rest`, split so that what follows `head` is nothing or never empty.
    fn without_empty_turn(&mut self, head: &Expr, rest: &[Expr], span: Span) -> Limited<Vec<Expr>> {
        if !rest.iter().all(|item| self.cfg.may_be_empty(item)) {
            return Ok(vec![self.work.join(&[head.items(), rest], span)?]);
        }
        let mut bodies: Vec<Expr> = Vec::new();
        for solid in self.solid_options(rest, span)? {
            bodies.push(self.work.join(&[head.items(), solid.items()], span)?);
        }
        bodies.push(head.clone());
        Ok(bodies)
    }

    fn solid_options(&mut self, items: &[Expr], span: Span) -> Limited<Vec<Expr>> {
        let mut options: Vec<Expr> = Vec::new();
        for (index, corner) in self.corners(items).iter().enumerate() {
            if let Some(head) = self.solid(corner)? {
                options.push(self.work.join(&[head.items(), &items[index + 1..]], span)?);
            }
        }
        Ok(options)
    }

    /// `None` if `expr` matches only the empty string.
    fn solid(&mut self, expr: &Expr) -> Limited<Option<Expr>> {
        let span: Span = expr.span;
        if !self.cfg.may_be_empty(expr) {
            return Ok(Some(expr.clone()));
        }
        let mut reads = false;
        self.cfg.visit_corners(expr, &mut |corner| {
            reads |= corner.as_rule().is_none_or(|rule| !self.cfg.facts.first(rule).is_empty());
        });
        if !reads {
            return Ok(None);
        }
        Ok(match &expr.kind {
            ExprKind::Rule(rule) => Some(use_of(self.solid_rule(*rule), span)),
            ExprKind::Sequence(items) => Some(any_of(self.solid_options(items, span)?, span)),
            ExprKind::Choice(options) => {
                let solids = options.iter().filter_map(|option| self.solid(option).transpose());
                Some(any_of(solids.collect::<Limited<Vec<Expr>>>()?, span))
            }
            // Empty turns can make up any count, so one solid turn is all that is needed.
            ExprKind::Repeat(item, repeat) => self.solid(item)?.map(|item| match repeat.max {
                Some(1) => item,
                max => item.repeat(Repeat { min: 1, max, lazy: false }, span),
            }),
            ExprKind::Regex(_, meaning) => self.solid(meaning)?,
            ExprKind::Except(kept, removed) => {
                let removed: Expr = removed.clone().repeat(Repeat::OPTION, span);
                Some(Expr::new(ExprKind::Except(kept.clone(), Box::new(removed)), span))
            }
            _ => None,
        })
    }

    fn solid_rule(&mut self, rule: RuleId) -> RuleId {
        *self.solids.entry(rule).or_insert_with(|| {
            let solid: RuleId = self.work.helper(rule, "some");
            self.pending.push((rule, solid));
            solid
        })
    }
}
