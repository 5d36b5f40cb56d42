//! Small tools for the expressions that the passes compare and build.

use crate::Span;
use crate::grammar::{Alternative, CharSet, Expr, ExprKind, Literal, Repeat, RuleId};

/// One node of an expression, without its span.
#[derive(PartialEq, Eq, Hash)]
pub enum Part<'a> {
    Sequence(usize),
    Choice(usize),
    Repeat(Repeat),
    Rule(RuleId),
    Literal(&'a Literal),
    Class(&'a CharSet),
    Regex(&'a str),
    Except,
    Guard(bool),
    AnyToken,
    End,
    Prose(&'a str),
}

/// Equal for expressions that are written alike.
pub fn parts(expr: &Expr) -> impl Iterator<Item = Part<'_>> {
    expr.walk().map(|expr| match &expr.kind {
        ExprKind::Sequence(items) => Part::Sequence(items.len()),
        ExprKind::Choice(options) => Part::Choice(options.len()),
        ExprKind::Repeat(_, repeat) => Part::Repeat(*repeat),
        ExprKind::Rule(rule) => Part::Rule(*rule),
        ExprKind::Literal(literal) => Part::Literal(literal),
        ExprKind::Class(set) => Part::Class(set),
        ExprKind::Regex(source, _) => Part::Regex(source),
        ExprKind::Except(..) => Part::Except,
        ExprKind::Guard(guard) => Part::Guard(guard.is_negated),
        ExprKind::AnyToken => Part::AnyToken,
        ExprKind::End => Part::End,
        ExprKind::Prose(text) => Part::Prose(text),
    })
}

pub fn alike(these: &[Expr], those: &[Expr]) -> bool {
    these.len() == those.len() && these.iter().flat_map(parts).eq(those.iter().flat_map(parts))
}

pub fn use_of(rule: RuleId, span: Span) -> Expr {
    Expr::new(ExprKind::Rule(rule), span)
}

/// What matches no input.
pub fn nothing(span: Span) -> Expr {
    Expr::new(ExprKind::Class(CharSet::default()), span)
}

pub fn is_nothing(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Class(set) if set.is_empty())
}

pub fn is_empty(expr: &Expr) -> bool {
    expr.items().is_empty()
}

pub fn first_rule(expr: &Expr) -> Option<RuleId> {
    expr.items().first()?.as_rule()
}

pub fn last_rule(expr: &Expr) -> Option<RuleId> {
    expr.items().last()?.as_rule()
}

pub fn without_last(expr: &Expr) -> Expr {
    let items: &[Expr] = expr.items();
    Expr::sequence(items[..items.len().saturating_sub(1)].iter().cloned(), expr.span)
}

/// One of the options, with nested choices flattened and without those that match nothing.
pub fn any_of(options: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let flat: Vec<Expr> =
        options.into_iter().flat_map(into_options).filter(|it| !is_nothing(it)).collect();
    if flat.is_empty() { nothing(span) } else { Expr::choice(flat, span) }
}

pub fn into_options(expr: Expr) -> Vec<Expr> {
    match expr.kind {
        ExprKind::Choice(options) => options,
        _ => vec![expr],
    }
}

/// A rule's alternatives as one expression.
pub fn body_of(alternatives: &[Alternative], span: Span) -> Expr {
    any_of(alternatives.iter().map(|alternative| alternative.body.clone()), span)
}

pub fn unlabelled(bodies: impl IntoIterator<Item = Expr>) -> Vec<Alternative> {
    bodies.into_iter().map(Alternative::new).collect()
}

/// Replaces each expression within `expr` for which `change` gives another, innermost first.
pub fn replace(expr: &mut Expr, mut change: impl FnMut(&Expr) -> Option<Expr>) {
    expr.edit(&mut |part: &mut Expr| {
        match &mut part.kind {
            ExprKind::Sequence(items) => *part = Expr::sequence(std::mem::take(items), part.span),
            ExprKind::Choice(options) => *part = any_of(std::mem::take(options), part.span),
            _ => {}
        }
        if let Some(changed) = change(part) {
            let field = std::mem::replace(part, changed).field;
            field.iter().for_each(|field| part.name(field));
        }
    });
}

pub fn depth(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Sequence(parts) => parts.iter().map(depth).max().unwrap_or(0),
        ExprKind::Choice(parts) => 1 + parts.iter().map(depth).max().unwrap_or(0),
        ExprKind::Repeat(item, _) => 1 + depth(item),
        ExprKind::Except(kept, removed) => 1 + depth(kept).max(depth(removed)),
        _ => 0,
    }
}
