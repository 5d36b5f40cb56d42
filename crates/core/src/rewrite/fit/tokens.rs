//! Keeping a grammar's way of scanning, or spelling it out where there are no tokens.

use rustc_hash::{FxHashMap, FxHashSet};

use super::antlr::is_seen;
use super::patterns::unwrap_regexes;
use crate::cfg::{Terminal, TerminalId, TerminalSet};
use crate::grammar::{
    Alternative, Expr, ExprKind, Model, Origin, Repeat, Role, Rule, RuleId, Shape,
};
use crate::rewrite::expr::{any_of, unlabelled, use_of};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::Workpiece;
use crate::{Scan, Span};

/// Notes the tokens that compete though the start rule does not reach them.
pub fn note_unused(work: &mut Workpiece) {
    let model: &Model = &work.model;
    if model.scan == Scan::Chars {
        return;
    }
    let cfg = work.analysed(model.scan);
    let mut unused: TerminalSet = cfg.terminals.set(cfg.terminals.ids());
    let syntax = model.ids().filter(|&id| cfg.facts.reachable[id.index()] && !model.is_token(id));
    let start: Expr = use_of(model.start, Span::default());
    for expr in syntax.flat_map(|id| model[id].exprs()).chain([&start]) {
        unused.difference_with(&cfg.terminals.of(model, expr).unwrap_or_default());
    }
    let place = |terminal: TerminalId| match &cfg.terminals[terminal] {
        Terminal::Rule(token) => {
            let rule: &Rule = &model[*token];
            (is_seen(rule) && !rule.alternatives.is_empty()).then_some(rule.span)
        }
        Terminal::Literal(literal) => {
            let mut exprs = model.rules.iter().flat_map(|rule| rule.exprs());
            exprs.find(|expr| expr.as_literal() == Some(literal)).map(|expr| expr.span)
        }
        Terminal::Regex(regex) => Some(regex.span),
        _ => None,
    };
    if let Some((terminal, span)) = unused.iter().find_map(|it| Some((it, place(it)?))) {
        let name: String = cfg.terminals.name(model, terminal);
        work.note(Loss::Reservation(name), [span]);
    }
}

/// Makes sure that the output implies the same scan as the grammar has.
pub fn settle_scan(work: &mut Workpiece) {
    match work.model.scan {
        Scan::Chars => remove_tokens(work),
        Scan::Tokens => {
            promote_fragments(work);
            name_regexes(work);
        }
    }
}

/// A fragment that a syntax rule uses competes like any token.
fn promote_fragments(work: &mut Workpiece) {
    let syntax = work.model.rules.iter().filter(|rule| rule.role == Role::Syntax);
    for used in syntax.flat_map(Rule::uses).collect::<Vec<RuleId>>() {
        if work.model[used].role == Role::Fragment {
            work.rule(used).role = Role::Token;
        }
    }
}

/// A helper rule with only regexes would be read as one token, so each regex gets its own.
fn name_regexes(work: &mut Workpiece) {
    let mut tokens: FxHashMap<String, RuleId> = FxHashMap::default();
    work.replace_all(|work, rule, expr| match &expr.kind {
        ExprKind::Regex(source, _) if !work.model.is_token(rule) => {
            let token: &RuleId = tokens.entry(source.clone()).or_insert_with(|| {
                let token: RuleId = work.helper(rule, "token");
                work.rule(token).role = Role::Token;
                work.rule(token).alternatives = unlabelled([expr.clone()]);
                work.first_tokens.push(token);
                token
            });
            Some(use_of(*token, expr.span))
        }
        _ => None,
    });
}

fn remove_tokens(work: &mut Workpiece) {
    unwrap_regexes(work);
    for id in work.model.ids() {
        if work.model[id].origin == Origin::Directive {
            work.remove(id, id);
        }
        let rule: &mut Rule = work.rule(id);
        if rule.role == Role::Token && rule.shape == Shape::Default {
            rule.shape = Shape::Leaf;
        }
        rule.role = Role::Syntax;
    }
}

/// Goes over to characters, with what may be skipped written at the start and after each token.
pub fn spell_skips(work: &mut Workpiece) {
    if work.model.scan == Scan::Chars {
        return;
    }
    let (start, span): (RuleId, Span) = (work.model.start, work.model[work.model.start].span);
    work.note(Loss::Tokens, [span]);
    let skips = work.kept().into_iter().filter(|&id| work.model[id].role == Role::Skip);
    let skips: Vec<RuleId> = skips.collect();
    drop_own_loops(work, &skips);
    let skips: Vec<Expr> = skips.into_iter().map(|id| use_of(id, span)).collect();
    if !skips.is_empty() {
        let gap: RuleId = work.named_helper(start, "gap".to_owned());
        let then_gap = |work: &Workpiece, expr: &Expr| {
            let is_terminal: bool = match expr.kind {
                ExprKind::Rule(rule) => work.model.is_token(rule),
                ExprKind::Literal(_) | ExprKind::Class(_) => true,
                _ => false,
            };
            is_terminal.then(|| Expr::sequence([expr.clone(), use_of(gap, span)], expr.span))
        };
        work.replace_all(|work, rule, it| {
            then_gap(work, it).filter(|_| !work.model.is_token(rule))
        });
        work.rule(gap).alternatives = unlabelled([any_of(skips, span).repeat(Repeat::STAR, span)]);
        let rest: Expr = then_gap(work, &use_of(start, span)).unwrap_or(use_of(start, span));
        let input: RuleId = work.named_helper(start, "input".to_owned());
        let body: Expr = Expr::sequence([use_of(gap, span), rest], span);
        work.rule(input).alternatives = vec![Alternative::new(body)];
        work.model.start = input;
    }
    work.model.scan = Scan::Chars;
}

/// The gap repeats the skips, so `x+` would make it ambiguous where `x` says the same.
fn drop_own_loops(work: &mut Workpiece, skips: &[RuleId]) {
    let used: FxHashSet<RuleId> = work.model.rules.iter().flat_map(Rule::uses).collect();
    for &skip in skips.iter().filter(|skip| !used.contains(skip)) {
        for Alternative { body, .. } in &mut work.rule(skip).alternatives {
            if let ExprKind::Repeat(item, Repeat::PLUS | Repeat::STAR) = &body.kind {
                *body = Expr::clone(item);
            }
        }
    }
}
