//! The passes that change a grammar's form. Each keeps its language.

mod expand;
mod expose;
mod factor;
mod inline;
mod left_corner;
mod orphans;
mod roll;
mod substitute;
mod tidy;

pub use expand::expand;
pub use tidy::tidy;

use super::work::{Limited, Workpiece};
use crate::grammar::RuleId;

pub fn to_unfactored_tail(work: &mut Workpiece) -> Limited {
    expand(work, &work.open_rules())?;
    remove_left_recursion(work)
}

pub fn to_tail(work: &mut Workpiece) -> Limited {
    to_unfactored_tail(work)?;
    factor::factor(work)
}

pub fn to_loops(work: &mut Workpiece) -> Limited {
    let helpers: inline::Helpers = inline::Helpers::of(work);
    remove_left_recursion(work)?;
    work.open_rules().into_iter().for_each(|rule| roll::roll(work, rule));
    inline::inline(work, &helpers)?;
    factor::factor(work)?;
    inline::inline(work, &helpers)
}

fn remove_left_recursion(work: &mut Workpiece) -> Limited {
    let roots: Vec<RuleId> = orphans::roots(&work.model);
    expand::expand_left_corners(work)?;
    expose::expose(work)?;
    left_corner::remove_left_recursion(work)?;
    orphans::remove_orphans(work, &roots);
    Ok(())
}
