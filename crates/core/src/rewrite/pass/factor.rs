//! Factors common prefixes: `T → P * T | P` becomes `T → P X`, `X → * T | ε`.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::Span;
use crate::grammar::{Alternative, Expr, RuleId};
use crate::rewrite::expr::{Part, alike, parts, unlabelled, use_of};
use crate::rewrite::work::{Limited, Workpiece};
use crate::sort::Sort;

pub fn factor(work: &mut Workpiece) -> Limited {
    let mut pending: Vec<RuleId> = work.open_rules();
    pending.reverse();
    while let Some(rule) = pending.pop() {
        let written: Vec<Alternative> = work.take(rule);
        for sharing in by_first_item(&written) {
            let (first, span): (&[Expr], Span) = (sharing[0].body.items(), sharing[0].body.span);
            if sharing.iter().all(|other| alike(other.body.items(), first)) {
                work.rule(rule).alternatives.push(sharing[0].clone());
                continue;
            }
            let is_shared = |&index: &usize| {
                let item = |other: &'_ Alternative| {
                    let found: Option<&[Expr]> = other.body.items().get(index..=index);
                    found.is_some_and(|found| alike(found, &first[index..=index]))
                };
                sharing.iter().copied().all(item)
            };
            let length: usize = (0..first.len()).take_while(is_shared).count();
            let rests = sharing.iter().map(|it| work.join(&[&it.body.items()[length..]], span));
            let mut rests: Vec<Expr> = rests.collect::<Limited<_>>()?;
            rests.sort_on(|rest| rest.items().is_empty());
            let helper: RuleId = work.helper(rule, "tail");
            work.rule(helper).alternatives = unlabelled(rests);
            let body: Expr = work.join(&[&first[..length], &[use_of(helper, span)]], span)?;
            work.rule(rule).alternatives.push(Alternative::new(body));
            pending.push(helper);
        }
    }
    Ok(())
}

fn by_first_item(alternatives: &[Alternative]) -> impl Iterator<Item = Vec<&Alternative>> {
    let mut groups: IndexMap<Vec<Part<'_>>, Vec<&Alternative>, FxBuildHasher> = IndexMap::default();
    for alternative in alternatives {
        let first = alternative.body.items().iter().take(1).flat_map(parts);
        groups.entry(first.collect()).or_default().push(alternative);
    }
    groups.into_values()
}
