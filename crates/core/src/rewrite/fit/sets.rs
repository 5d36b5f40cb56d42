//! Classes of characters, and exceptions that come down to them.

use rustc_hash::FxHashMap;

use crate::grammar::{Alternative, CharSet, Expr, ExprKind, Rule, RuleId};
use crate::rewrite::expr::{unlabelled, use_of};
use crate::rewrite::loss::Loss;
use crate::rewrite::work::Workpiece;
use crate::{Notation, Scan, Span};

/// A class with more ranges than this gets a rule of its own, to keep its user readable.
const MOST_RANGES: usize = 8;

/// An exception among single characters becomes a class. Of any other, only its left side stays.
pub fn remove_exceptions(work: &mut Workpiece, target: Notation) {
    let is_exception = |expr: &Expr| matches!(expr.kind, ExprKind::Except(..));
    if !work.model.rules.iter().flat_map(Rule::exprs).any(is_exception) {
        return;
    }
    let cfg = work.analysed(Scan::Chars);
    let mut lost: Vec<Span> = Vec::new();
    work.replace_all(|work, rule, expr| {
        let ExprKind::Except(kept, _) = &expr.kind else { return None };
        let is_of_chars: bool = work.model.scan == Scan::Chars || work.model.is_token(rule);
        let Some(terminals) = cfg.single_of(expr).filter(|_| is_of_chars) else {
            lost.push(expr.span);
            return Some(Expr::clone(kept));
        };
        let set: CharSet = cfg.terminals.chars_in(&terminals);
        Some(Expr::new(ExprKind::Class(set), expr.span))
    });
    work.note(Loss::Exception(target), lost);
}

/// Gives a rule of its own to each class that is long, or that `bnf` can only list there.
pub fn name_classes(work: &mut Workpiece, target: Notation) {
    let mut named: FxHashMap<(CharSet, bool), RuleId> = FxHashMap::default();
    for id in work.model.ids() {
        let mut alternatives: Vec<Alternative> = work.take(id);
        for alternative in alternatives.iter_mut().filter(|it| !is_whole_class(it)) {
            alternative.body.edit(&mut |part: &mut Expr| {
                let ExprKind::Class(set) = &part.kind else { return };
                let is_listed: bool = target == Notation::Bnf && set.as_single().is_none();
                if is_listed || set.ranges().len() > MOST_RANGES {
                    let key: (CharSet, bool) = (set.clone(), work.model.is_token(id));
                    let helper: &RuleId = named.entry(key).or_insert_with(|| {
                        let helper: RuleId = work.helper(id, "char");
                        work.rule(helper).alternatives = unlabelled([part.clone()]);
                        helper
                    });
                    *part = use_of(*helper, part.span);
                }
            });
        }
        work.rule(id).alternatives = alternatives;
    }
}

fn is_whole_class(alternative: &Alternative) -> bool {
    matches!(alternative.body.kind, ExprKind::Class(_)) && alternative.label.is_none()
}
