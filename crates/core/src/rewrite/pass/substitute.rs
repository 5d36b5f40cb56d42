//! Makes indirect left recursion direct, as textbooks do: each rule of a group, in the order written,
//! takes in the alternatives of the earlier ones with which it begins.

use crate::grammar::{Alternative, Expr, RuleId};
use crate::rewrite::expr::{first_rule, unlabelled};
use crate::rewrite::work::{Limited, Workpiece};

/// The alternatives multiply. Past this many, the left corners give the smaller grammar.
const MOST_ALTERNATIVES: usize = 1000;

/// Whether the result for a group is sure to be small.
pub fn stays_small(work: &Workpiece, members: &[RuleId]) -> bool {
    let widths = members.iter().map(|&rule| work.model[rule].alternatives.len().max(2));
    widths.fold(1, usize::saturating_mul) <= MOST_ALTERNATIVES
}

/// Replaces each of `earlier` with its alternatives, where it begins one of `rule`.
pub fn take_in(work: &mut Workpiece, rule: RuleId, earlier: &[RuleId]) -> Limited {
    for &corner in earlier {
        let heads: Vec<Alternative> = work.model[corner].alternatives.clone();
        let mut bodies: Vec<Expr> = Vec::new();
        for Alternative { body, .. } in work.take(rule) {
            if first_rule(&body) != Some(corner) {
                bodies.push(body);
                continue;
            }
            for head in &heads {
                bodies.push(work.join(&[head.body.items(), &body.items()[1..]], body.span)?);
            }
        }
        work.rule(rule).alternatives = unlabelled(bodies);
    }
    Ok(())
}
