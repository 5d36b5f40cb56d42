//! A grammar ready to run: procedures that call each other, none of them left-recursive.
//!
//! A program has many ways through it. The tree of an input comes from the first way that reads
//! all of it, taking the branches of each choice in order.

mod assemble;
mod calls;
mod outlook;

use std::sync::Arc;

use super::productions::{Action, Emit, SetId, Terminals};
use crate::grammar::RuleId;
use crate::index::index_type;
use crate::passes::Passes;
use crate::tree::Kinds;

pub(crate) use outlook::Outlook;

index_type!(
    /// An index into [`Program::states`].
    StateId
);
index_type!(
    /// An index into [`Program::procedures`].
    ProcedureId
);

#[derive(Clone, Debug)]
pub(crate) enum State {
    Match {
        set: SetId,
        emit: Emit,
        next: StateId,
    },
    Call {
        callee: ProcedureId,
        next: StateId,
    },
    Act {
        action: Action,
        next: StateId,
    },
    Choice(Box<[Branch]>),
    /// Each procedure has one.
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub target: StateId,
    /// Shared by branches that begin the same turns of one loop, at different strengths.
    pub turn: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Procedure {
    pub rule: RuleId,
    pub entry: StateId,
    /// The states at which its callers go on.
    pub returns: Vec<StateId>,
    /// Higher than for every procedure that it may call before it has read anything.
    pub height: u32,
    /// When a walk of the calls from the root had finished with it. A call to a procedure that
    /// finished no earlier than the caller is recursion, and every recursion has such a call.
    pub finished: u32,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub states: Vec<State>,
    /// The procedure of each state.
    pub owners: Vec<ProcedureId>,
    /// The first is the root, which reads the start rule and the end of the input.
    pub procedures: Vec<Procedure>,
    pub sets: Vec<Terminals>,
    pub outlook: Outlook,
    /// Whether an action can still come in each state's procedure, so that it has to remember
    /// where it began.
    pub needs_mark: Vec<bool>,
    pub kinds: Arc<Kinds>,
    /// The kind of the leaf that each terminal makes.
    pub leaf_kinds: Vec<u32>,
    pub root_kind: u32,
    pub passes: Passes,
}

impl Program {
    pub fn start(&self) -> StateId {
        self.procedures[0].entry
    }

    pub fn entry(&self, procedure: ProcedureId) -> StateId {
        self.procedures[procedure].entry
    }

    pub fn branches(&self, state: StateId) -> &[Branch] {
        match &self.states[state] {
            State::Choice(branches) => branches,
            _ => &[],
        }
    }

    pub fn is_return(&self, state: StateId) -> bool {
        matches!(self.states[state], State::Return)
    }

    pub fn is_recursion(&self, caller: ProcedureId, callee: ProcedureId) -> bool {
        self.procedures[callee].finished >= self.procedures[caller].finished
    }

    /// Whether `terminal` may come next after `state`'s procedure, anywhere.
    pub fn may_follow(&self, state: StateId, terminal: usize) -> bool {
        self.outlook.follows(self.owners[state], terminal)
    }

    /// The states at which `state` may go on within its procedure.
    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let next: Option<StateId> = match self.states[state] {
            State::Match { next, .. } | State::Call { next, .. } | State::Act { next, .. } => {
                Some(next)
            }
            State::Choice(_) | State::Return => None,
        };
        next.into_iter().chain(self.branches(state).iter().map(|branch| branch.target))
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }
}
