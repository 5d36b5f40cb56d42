//! What a grammar says beside its language: labels, shapes, precedence and prose.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::grammar::{
    Alternative, Expr, ExprKind, Fixity, Level, Literal, Model, Origin, Rule, RuleId, Shape,
    TreeOrder,
};
use crate::rewrite::expr::{first_rule, last_rule, use_of};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::Workpiece;

pub fn note_undefined(work: &mut Workpiece) {
    const NAMED: usize = 3;
    let is_missing = |rule: &&Rule| matches!(rule.origin, Origin::Undefined | Origin::External(_));
    let missing: Vec<&Rule> = work.model.rules.iter().filter(is_missing).collect();
    let names: Vec<&str> = missing.iter().take(NAMED).map(|rule| &*rule.spelling).collect();
    let names: String = match missing.len().saturating_sub(NAMED) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    };
    let first: Option<Span> = missing.first().map(|rule| rule.span);
    work.note(Loss::Undefined(names), first);
}

/// Leaves only the precedence that directives can state. `'-' exp %prec NEG` is `%prefix '-'`.
pub fn plain_precedence(work: &mut Workpiece) {
    let model: &Model = &work.model;
    let mut levels: Vec<Level> = model.precedence.clone();
    let mut lost: Vec<Span> = Vec::new();
    for id in model.ids() {
        for Alternative { body, level, .. } in &model[id].alternatives {
            let is_infix: bool = first_rule(body) == Some(id) && last_rule(body) == Some(id);
            match (*level, body.items()) {
                (Some(level), [operator, operand])
                    if model.precedence[level].operators.is_empty()
                        && operator.as_literal().is_some()
                        && operand.as_rule() == Some(id) =>
                {
                    levels[level].fixity = Fixity::Prefix;
                    levels[level].operators.push(operator.clone());
                }
                (Some(_), _) => lost.push(body.span),
                _ if is_infix && model.conventions.order == TreeOrder::TopDown => {
                    lost.push(body.span)
                }
                _ => {}
            }
        }
    }
    if model.conventions.order == TreeOrder::BottomUp {
        // yacc lets a level name a literal that no rule has.
        let exprs = model.rules.iter().flat_map(Rule::exprs);
        let used: FxHashSet<&Literal> = exprs.filter_map(Expr::as_literal).collect();
        for level in &mut levels {
            level.operators.retain(|it| it.as_literal().is_none_or(|it| used.contains(it)));
        }
    }
    levels.retain(|level| !level.operators.is_empty());
    work.model.precedence = levels;
    work.note(Loss::Precedence, lost);
}

pub fn drop_precedence(work: &mut Workpiece) {
    let levels: Vec<Level> = std::mem::take(&mut work.model.precedence);
    let strict = levels.iter().filter(|level| level.fixity == Fixity::NonAssociative);
    work.note(Loss::NonAssociative, strict.map(|level| level.span));
    if !work.notes.iter().any(|note| note.message() == Loss::Precedence.to_string()) {
        work.note(Loss::Precedence, levels.iter().map(|level| level.span));
    }
}

pub fn drop_fields(work: &mut Workpiece) {
    let alternatives = work.model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    alternatives.for_each(|alternative| alternative.body.edit(&mut |part| part.field = None));
}

/// For a notation with no directives and no labels.
pub fn drop_all(work: &mut Workpiece) {
    drop_precedence(work);
    for rule in &mut work.model.rules {
        rule.shape = Shape::Default;
        rule.alternatives.iter_mut().for_each(|alternative| alternative.label = None);
    }
}

/// Notes the labels, fields and shapes that `written` has and the result has not.
pub fn note_lost_marks(written: &Model, work: &mut Workpiece) {
    fn labels(model: &Model) -> impl Iterator<Item = Span> {
        let alternatives = model.rules.iter().flat_map(|rule| &rule.alternatives);
        alternatives.filter_map(|alternative| Some(alternative.label.as_ref()?.span))
    }
    let kept: FxHashSet<Span> = labels(&work.model).collect();
    work.note(Loss::Label, labels(written).filter(|label| !kept.contains(label)));
    fn fields(model: &Model) -> impl Iterator<Item = Span> {
        model.rules.iter().flat_map(Rule::exprs).filter_map(|it| Some(it.field.as_ref()?.span))
    }
    let kept: FxHashSet<Span> = fields(&work.model).collect();
    work.note(Loss::Field, fields(written).filter(|field| !kept.contains(field)));
    let is_lost =
        |(old, new): &(&Rule, &Rule)| old.shape != Shape::Default && old.shape != new.shape;
    let rules = written.rules.iter().zip(&work.model.rules).filter(is_lost);
    let shapes: Vec<Span> = rules.map(|(old, _)| old.span).collect();
    work.note(Loss::Shape, shapes);
}

/// Where there is no way to write prose, it becomes an undefined name and a comment.
pub fn prose_to_names(work: &mut Workpiece) {
    work.replace_all(|work, rule, expr| {
        let ExprKind::Prose(text) = &expr.kind else { return None };
        let name: RuleId = work.helper(rule, "prose");
        work.rule(name).origin = Origin::Undefined;
        let comment: String = format!("{}: {text}", work.model[name].name);
        work.rule(rule).comments.push(comment);
        Some(use_of(name, expr.span))
    });
}
