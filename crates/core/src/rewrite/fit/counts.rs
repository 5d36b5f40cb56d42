//! Counted repetitions, written out: `x{2,4}` becomes `x x (x x?)?`.

use crate::Span;
use crate::grammar::{Expr, ExprKind, Repeat, RuleId, Turn};
use crate::rewrite::expr::{unlabelled, use_of};
use crate::rewrite::work::{Limited, Workpiece};

/// After this many options within each other, the rest gets a rule of its own.
const MOST_NESTED: u32 = 8;

pub fn write_out(work: &mut Workpiece) -> Limited {
    let mut outcome: Limited = Ok(());
    work.replace_all(|work, rule, expr| match &expr.kind {
        ExprKind::Repeat(item, repeat) if outcome.is_ok() && is_counted(*repeat) => {
            written_out(work, rule, item, *repeat).map_err(|limit| outcome = Err(limit)).ok()
        }
        _ => None,
    });
    outcome
}

fn is_counted(repeat: Repeat) -> bool {
    !matches!((repeat.min, repeat.max), (0, Some(1)) | (0 | 1, None))
}

fn written_out(work: &mut Workpiece, rule: RuleId, item: &Expr, repeat: Repeat) -> Limited<Expr> {
    let span: Span = item.span;
    let mut rest: Expr = Expr::empty(span);
    for (turn, nested) in repeat.turns().take_while(|&turn| turn != Turn::Required).zip(0..) {
        if turn == Turn::Loop {
            rest = item.clone().repeat(Repeat { min: 0, ..repeat }, span);
            continue;
        }
        if nested > 0 && nested % MOST_NESTED == 0 {
            let helper: RuleId = work.helper(rule, "opt");
            work.rule(helper).alternatives = unlabelled([rest]);
            rest = use_of(helper, span);
        }
        let turn: Expr = work.join(&[item.items()], span)?;
        rest = Expr::sequence([turn, rest], span).repeat(Repeat::OPTION, span);
    }
    let mut parts: Vec<&[Expr]> = vec![item.items(); repeat.min as usize];
    parts.push(rest.items());
    work.join(&parts, span)
}
