//! What only ANTLR has: wildcards, `EOF`, lexer commands, and literals that mean tokens.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cfg::{Terminal, TerminalId, TerminalSet};
use crate::grammar::{Alternative, Command, Expr, ExprKind, Literal, Model, Role, Rule, RuleId};
use crate::rewrite::expr::{is_nothing, nothing, use_of};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::{Limited, Workpiece};
use crate::{Scan, Span};

/// Whether a token can reach the parser under its own name.
pub fn is_seen(rule: &Rule) -> bool {
    let hides =
        |command: &Command| matches!(command, Command::Skip | Command::More | Command::Type(_));
    rule.alternatives.is_empty()
        || rule.alternatives.iter().any(|it| !it.commands.iter().any(hides))
}

/// `.` becomes a rule that lists every token, and `~X` one that lists the others.
pub fn spell_wildcards(work: &mut Workpiece) -> Limited {
    let is_any = |expr: &Expr| matches!(expr.kind, ExprKind::AnyToken);
    if !work.model.rules.iter().flat_map(Rule::exprs).any(is_any) {
        return Ok(());
    }
    let cfg = work.analysed(work.model.scan);
    let model = &cfg.model;
    let mut made: FxHashMap<Vec<TerminalId>, RuleId> = FxHashMap::default();
    let mut spent: Limited = Ok(());
    let mut spell = |work: &mut Workpiece, rule: RuleId, expr: &Expr| {
        let terminals: Vec<TerminalId> = cfg.single_of(expr)?.iter().collect();
        if spent.is_err() {
            return None;
        }
        let list: RuleId = *made.entry(terminals).or_insert_with_key(|terminals| {
            let option = |&terminal: &TerminalId| match &cfg.terminals[terminal] {
                Terminal::Literal(literal) => Some(ExprKind::Literal(literal.clone())),
                Terminal::Chars(set) => Some(ExprKind::Class(set.clone())),
                Terminal::Regex(regex) => Some(regex.kind.clone()),
                Terminal::Rule(token) if is_seen(&model[*token]) => Some(ExprKind::Rule(*token)),
                _ => None,
            };
            let options = terminals.iter().filter_map(option).map(|it| Expr::new(it, expr.span));
            let list: RuleId = work.helper(rule, "any");
            work.rule(list).alternatives = options.map(Alternative::new).collect();
            spent = work.spend(terminals.len(), expr.span);
            list
        });
        Some(use_of(list, expr.span))
    };
    work.replace_all(|work, rule, expr| match &expr.kind {
        ExprKind::Except(kept, _) if is_any(kept) => spell(work, rule, expr),
        _ => None,
    });
    work.replace_all(|work, rule, expr| is_any(expr).then(|| spell(work, rule, expr))?);
    spent
}

/// An `EOF` that ends the whole input says nothing, since only whole inputs are accepted.
pub fn remove_ends(work: &mut Workpiece) {
    let used: FxHashSet<RuleId> = work.model.rules.iter().flat_map(Rule::uses).collect();
    let outermost = work.model.ids().filter(|id| !used.contains(id) && !work.model.is_token(*id));
    let bodies = outermost.flat_map(|id| &work.model[id].alternatives).map(|it| &it.body);
    let last: FxHashSet<Span> = bodies.filter_map(|body| Some(body.items().last()?.span)).collect();
    let is_lazy = |expr: &Expr| matches!(expr.kind, ExprKind::Repeat(_, repeat) if repeat.lazy);
    let lazy: Vec<bool> = work.model.rules.iter().map(|rule| rule.exprs().any(is_lazy)).collect();
    let mut others: Vec<Span> = Vec::new();
    work.replace_all(|work, rule, expr| {
        matches!(expr.kind, ExprKind::End).then(|| {
            others.extend((!last.contains(&expr.span)).then_some(expr.span));
            // In `.*? ('\n' | EOF)`, an empty option would stop the token at once.
            match work.model.is_token(rule) && lazy[rule.index()] {
                true => nothing(expr.span),
                false => Expr::empty(expr.span),
            }
        })
    });
    work.note(Loss::End, others);
}

/// A token that is always skipped becomes a skip. Other commands are only imitated.
pub fn remove_commands(work: &mut Workpiece) {
    if !work.model.conventions.has_lexer_rules {
        return;
    }
    let mut inexact: Vec<Span> = Vec::new();
    for id in work.model.ids() {
        let rule: Rule = work.model[id].clone();
        let all = |wanted: &[Command]| rule.alternatives.iter().all(|it| it.commands == wanted);
        if rule.role != Role::Token || (all(&[]) && rule.mode == 0) {
            continue;
        }
        inexact.extend((!all(&[Command::Skip]) || rule.mode != 0).then_some(rule.span));
        if !all(&[]) && rule.alternatives.iter().all(|it| it.commands.contains(&Command::Skip)) {
            work.rule(id).role = Role::Skip;
            continue;
        }
        for Alternative { body, commands, .. } in rule.alternatives {
            let heir: Option<RuleId> = commands.iter().find_map(|command| match *command {
                Command::Type(token) if token != id => Some(token),
                Command::Skip => {
                    let skip: RuleId = work.helper(id, "skip");
                    work.rule(skip).role = Role::Skip;
                    Some(skip)
                }
                _ => None,
            });
            if let Some(heir) = heir {
                work.rule(heir).alternatives.push(Alternative::new(body));
            }
        }
    }
    work.note(Loss::Command, inexact);
    remove_skipped_uses(work);
    note_ties(work);
}

/// A parser rule may name a token that is skipped, but never meets it.
fn remove_skipped_uses(work: &mut Workpiece) {
    work.replace_all(|work, rule, expr| match &expr.kind {
        ExprKind::Rule(used) if work.model[*used].role == Role::Skip => {
            (!work.model.is_token(rule)).then(|| nothing(expr.span))
        }
        ExprKind::Repeat(item, repeat) if repeat.min == 0 && is_nothing(item) => {
            Some(Expr::empty(expr.span))
        }
        _ => None,
    });
}

/// In ANTLR a skip wins a tie with a later token, and elsewhere it loses. This errs towards a
/// warning: it asks only whether the two can start alike.
fn note_ties(work: &mut Workpiece) {
    let model: &Model = &work.model;
    let cfg = work.analysed(Scan::Chars);
    let syntax = model.rules.iter().filter(|rule| rule.role == Role::Syntax);
    let used: FxHashSet<RuleId> = syntax.flat_map(Rule::uses).collect();
    let mut skipped: TerminalSet = cfg.terminals.none();
    let rival: Option<RuleId> = model.ids().find(|id| {
        let (rule, first) = (&model[*id], cfg.facts.first(*id));
        if rule.role == Role::Skip {
            skipped.union_with(first);
        }
        rule.role == Role::Token
            && used.contains(id)
            && only_literal(rule).is_none()
            && !first.is_disjoint(&skipped)
    });
    if let Some(Rule { name, span, .. }) = rival.map(|rival| model[rival].clone()) {
        work.note(Loss::Tie(name), [span]);
    }
}

pub fn only_literal(rule: &Rule) -> Option<&Literal> {
    let [only] = &rule.alternatives[..] else { return None };
    only.body.as_literal()
}

/// With `PLUS : '+'`, a parser may say either. Elsewhere they would be two tokens, so where it
/// says `'+'` at all, it now always does.
pub fn spell_aliases(work: &mut Workpiece) {
    let model: &Model = &work.model;
    if !model.conventions.has_lexer_rules {
        return;
    }
    let syntax = model.rules.iter().filter(|rule| rule.role == Role::Syntax);
    let mut written: FxHashSet<&str> =
        syntax.flat_map(Rule::exprs).filter_map(|expr| Some(&*expr.as_literal()?.text)).collect();
    let tokens = model.ids().filter(|&id| model[id].role == Role::Token);
    let aliases: FxHashMap<RuleId, Literal> = tokens
        .filter_map(|id| Some((id, only_literal(&model[id])?.clone())))
        .filter(|(_, literal)| written.remove(&*literal.text))
        .collect();
    let by_text: FxHashMap<&str, &Literal> = aliases.values().map(|it| (&*it.text, it)).collect();
    work.replace_all(|work, rule, expr| {
        let literal: &Literal = match &expr.kind {
            ExprKind::Rule(token) => aliases.get(token)?,
            ExprKind::Literal(literal) if !work.model.is_token(rule) => {
                by_text.get(&*literal.text)?
            }
            _ => return None,
        };
        Some(Expr::new(ExprKind::Literal(literal.clone()), expr.span))
    });
    for token in work.model.ids().filter(|id| aliases.contains_key(id)) {
        work.remove(token, work.model.start);
    }
}
