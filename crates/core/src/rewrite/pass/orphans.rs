//! Removes the rules that other passes have left unused.

use crate::grammar::{Model, RuleId};
use crate::rewrite::work::Workpiece;

/// The rules that stay even if nothing uses them: tokens, and what the start rule never reached.
pub fn roots(model: &Model) -> Vec<RuleId> {
    let is_reached: Vec<bool> = model.reached([model.start], |_| true);
    let is_root = |&id: &RuleId| id == model.start || !is_reached[id.index()] || model.is_token(id);
    model.ids().filter(is_root).collect()
}

pub fn remove_orphans(work: &mut Workpiece, roots: &[RuleId]) {
    let is_reached: Vec<bool> = work.model.reached(roots.iter().copied(), |_| true);
    for id in work.kept().into_iter().filter(|id| !is_reached[id.index()]) {
        work.remove(id, work.model.start);
    }
}
