//! How far before an error its cause can lie.

use rustc_hash::FxHashSet;

use super::Search;
use crate::cfg::TerminalId;
use crate::compile::{Program, State, StateId};

/// How many tokens before an error are tested.
const MOST_BEFORE: usize = 3;

impl Search<'_, '_, '_> {
    /// The index of a token that cannot stand with those up to the error and after it, in any
    /// sentence. Then no edit before it can help.
    pub(super) fn first_suspect(&mut self) -> Option<usize> {
        let (start, end) = (self.error.checked_sub(MOST_BEFORE)?, self.error + self.proof());
        let tokens = &self.window.tokens[start..end.min(self.window.tokens.len())];
        let terminals: Vec<TerminalId> = tokens.iter().map(|it| it.terminal).collect();
        let is_odd = |&it: &TerminalId| it == self.cfg.terminals.invalid();
        if self.reader.plan.has_stream() || terminals.iter().any(is_odd) {
            return None;
        }
        let terminals: &[TerminalId] =
            terminals.strip_suffix(&[TerminalId::END]).unwrap_or(&terminals);
        let first = (0..MOST_BEFORE).rfind(|&it| !may_occur(self.reader.program, &terminals[it..]));
        first.map(|it| start + it)
    }
}

/// It lets a procedure return to any caller, and so errs only towards yes.
fn may_occur(program: &Program, terminals: &[TerminalId]) -> bool {
    let mut states: Vec<StateId> = Vec::new();
    for (index, &terminal) in terminals.iter().enumerate() {
        let read = |state: &State| match *state {
            State::Match { set, next, .. } if program.sets[set].members.contains(terminal) => {
                Some(next)
            }
            _ => None,
        };
        if index == 0 {
            states.extend(program.states.iter().filter_map(read));
            continue;
        }
        let (mut pending, mut seen) = (std::mem::take(&mut states), FxHashSet::default());
        while let Some(state) = pending.pop() {
            let may_return = || program.is_nullable(state) && program.may_follow(state, terminal);
            match &program.states[state] {
                _ if !(program.starts(state, terminal) || may_return()) || !seen.insert(state) => {}
                matching @ State::Match { .. } => states.extend(read(matching)),
                State::Call { callee, .. } => pending.push(program.entry(*callee)),
                State::Return => pending.extend(&program.procedures[program.owners[state]].returns),
                _ => pending.extend(program.successors(state)),
            }
        }
    }
    !states.is_empty()
}
