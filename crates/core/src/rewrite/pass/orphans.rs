//! Removes the rules that other passes have left unused.

use crate::analysis::reach;
use crate::grammar::{Model, RuleId};
use crate::rewrite::work::Work;

/// The rules that stay even if nothing uses them: tokens, and what the start rule never reached.
pub fn roots(model: &Model) -> Vec<RuleId> {
    let is_reached: Vec<bool> = reached(model, &[model.start]);
    let is_root = |&id: &RuleId| id == model.start || !is_reached[id.index()] || model.is_token(id);
    model.ids().filter(is_root).collect()
}

pub fn remove_orphans(work: &mut Work, roots: &[RuleId]) {
    let is_reached: Vec<bool> = reached(&work.model, roots);
    for id in work.kept().into_iter().filter(|id| !is_reached[id.index()]) {
        work.remove(id, work.model.start);
    }
}

fn reached(model: &Model, roots: &[RuleId]) -> Vec<bool> {
    let uses = |rule: usize| model.rules[rule].uses().map(RuleId::index);
    reach(model.rules.len(), roots.iter().map(|root| root.index()), uses)
}
