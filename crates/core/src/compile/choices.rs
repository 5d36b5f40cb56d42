//! Which branches of a choice one terminal leaves open.
//!
//! A branch is dropped only if it cannot read the terminal, or if an earlier branch can read
//! every input that it can. The dropped one then only returns, which is never preferred to reading on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Branch, Program, State, StateId};
use crate::cfg::TerminalId;

/// The open branches of `state`, the preferred first. `context` holds the innermost places to
/// return to, as far as they are known.
pub(crate) fn open(
    program: &Program,
    state: StateId,
    terminal: TerminalId,
    context: &[StateId],
) -> Vec<Branch> {
    let mut may_leave: bool = follows(program, state, terminal, context);
    let mut open: Vec<Branch> = Vec::new();
    for &branch in program.branches(state) {
        // Two ways to return without reading come to the same place.
        let leaves: bool =
            program.passes(branch.target, terminal) && std::mem::take(&mut may_leave);
        if program.starts(branch.target, terminal)
            || (leaves
                && (program.is_guarded(branch.target)
                    || !covers(program, state, &open, terminal, context)))
        {
            open.push(branch);
        }
    }
    open
}

fn follows(
    program: &Program,
    mut state: StateId,
    terminal: TerminalId,
    context: &[StateId],
) -> bool {
    for &next in context {
        if program.starts(next, terminal) {
            return true;
        }
        if !program.passes(next, terminal) {
            return false;
        }
        state = next;
    }
    program.may_follow(state, terminal)
}

/// Whether `terminal`, after a return from `origin`, could only be read by coming to this same
/// choice again and taking one of the branches `taken`.
///
/// Then taking it now and leaving there reads the same input, and leaving now is needless. This
/// one argument settles the dangling `else`, adjacent white space and operator precedence.
fn covers(
    program: &Program,
    origin: StateId,
    taken: &[Branch],
    terminal: TerminalId,
    context: &[StateId],
) -> bool {
    /// In place of a depth in `context`: within a call that the search itself made.
    const INSIDE: usize = usize::MAX;
    let is_taken =
        |state: StateId, branch: &Branch| is_taken(program, (origin, taken), (state, branch));
    let mut pending: Vec<(StateId, usize)> = Vec::new();
    let leave = |state: StateId, depth: usize, pending: &mut Vec<(StateId, usize)>| match context
        .get(depth)
    {
        Some(&next) => pending.push((next, depth + 1)),
        None if depth != INSIDE && program.may_follow(state, terminal) => {
            pending.extend(
                program.procedures[program.owners[state]].returns.iter().map(|&next| (next, depth)),
            );
        }
        None => {}
    };
    if taken.is_empty() || !program.passes.covering {
        return false;
    }
    leave(origin, 0, &mut pending);
    let mut seen: FxHashSet<(StateId, usize)> = FxHashSet::default();
    while let Some((state, depth)) = pending.pop() {
        if !(program.starts(state, terminal) || program.is_nullable(state))
            || !seen.insert((state, depth))
        {
            continue;
        }
        match &program.states[state] {
            State::Match { .. } => return false,
            // It may not hold once more has been read.
            State::Guard { set, .. } if program.sets[*set].members.contains(terminal) => {
                return false;
            }
            State::Guard { .. } => {}
            State::Act { next, .. } => pending.push((*next, depth)),
            State::Call { callee, next } => {
                let entry: StateId = program.entry(*callee);
                pending.extend(program.passes(entry, terminal).then_some((*next, depth)));
                pending.push((entry, INSIDE));
            }
            State::Choice(branches) => {
                pending.extend(
                    branches.iter().filter(|it| !is_taken(state, it)).map(|it| (it.target, depth)),
                );
            }
            State::Return => leave(state, depth, &mut pending),
        }
    }
    true
}

/// Whether `branch` of the choice `state` reads something, and is one of those `taken` at `origin`
/// or begins the same turn.
pub(crate) fn is_taken(
    program: &Program,
    (origin, taken): (StateId, &[Branch]),
    (state, branch): (StateId, &Branch),
) -> bool {
    let is_alike = |own: &Branch| {
        (state == origin && own.target == branch.target)
            || (own.turn.is_some() && own.turn == branch.turn)
    };
    !program.is_nullable(branch.target) && taken.iter().any(is_alike)
}

/// Remembers [`open`] for an unknown context.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    known: FxHashMap<(StateId, TerminalId), (u32, u32)>,
    targets: Vec<StateId>,
}

impl Choices {
    pub fn open(&mut self, program: &Program, state: StateId, terminal: TerminalId) -> &[StateId] {
        let (start, end) = *self.known.entry((state, terminal)).or_insert_with(|| {
            let start: usize = self.targets.len();
            self.targets.extend(open(program, state, terminal, &[]).iter().map(|it| it.target));
            (start as u32, self.targets.len() as u32)
        });
        &self.targets[start as usize..end as usize]
    }

    pub fn bytes(&self) -> usize {
        self.known.capacity() * size_of::<u128>() + size_of_val(&*self.targets)
    }
}

/// The rules that have choices which some terminal leaves open, each with their number.
#[cfg(feature = "workbench")]
pub(crate) fn undecided(program: &Program) -> Vec<(crate::grammar::RuleId, usize)> {
    let mut by_procedure: Vec<usize> = vec![0; program.procedures.len()];
    for state in program.state_ids().filter(|&state| program.branches(state).len() > 1) {
        let is_open = |terminal: TerminalId| {
            program.starts(state, terminal) && open(program, state, terminal, &[]).len() > 1
        };
        by_procedure[program.owners[state]] +=
            usize::from(program.shapes.cfg.terminals.ids().any(is_open));
    }
    // A rule may have several procedures, with the same choices in each.
    let mut by_rule: std::collections::BTreeMap<crate::grammar::RuleId, usize> = Default::default();
    for (procedure, count) in
        program.procedures.iter().zip(by_procedure).skip(1).filter(|(_, count)| *count > 0)
    {
        by_rule.entry(procedure.rule).and_modify(|most| *most = count.max(*most)).or_insert(count);
    }
    by_rule.into_iter().collect()
}
