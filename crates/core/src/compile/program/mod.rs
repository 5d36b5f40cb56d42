//! A grammar ready to run: procedures that call each other, none of them left-recursive.

mod analyse;
mod link;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Matched, Source};
use crate::cfg::{SetId, TerminalId, TerminalSet};
use crate::grammar::RuleId;
use crate::index::index_type;
use crate::network::StateSets;
use crate::passes::Passes;
use crate::shape::{Action, Emit, Shapes};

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
    /// Goes on, without reading, only if the next terminal is in the set.
    Guard {
        set: SetId,
        next: StateId,
    },
    /// The preferred branch comes first.
    Choice(Box<[Branch]>),
    /// Each procedure has one.
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub target: StateId,
    /// Shared by branches that begin the same turns of one loop, at different thresholds.
    pub turn: Option<u32>,
    /// Its part of [`Program::sources`].
    sources: (u32, u32),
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
    pub sets: Vec<Matched>,
    /// Whether an action can still come in each state's procedure, so that it has to remember
    /// where it began.
    pub needs_mark: Vec<bool>,
    /// Whether each state may build a node on a way to its return that reads nothing.
    pub builds_from_nothing: Vec<bool>,
    /// Whether each state is sure to return without reading. To what can follow, a frame that goes
    /// on at such a state makes no difference.
    pub is_silent: Vec<bool>,
    pub shapes: Arc<Shapes>,
    pub passes: Passes,
    ahead: StateSets,
    /// For each state that a guard may keep from returning, the next terminals that let it.
    passable: FxHashMap<StateId, TerminalSet>,
    sources: Vec<Source>,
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

    /// Where in the folded network the threads of a branch stand.
    pub fn sources(&self, branch: Branch) -> &[Source] {
        &self.sources[branch.sources.0 as usize..branch.sources.1 as usize]
    }

    pub fn is_return(&self, state: StateId) -> bool {
        matches!(self.states[state], State::Return)
    }

    pub fn is_recursion(&self, caller: ProcedureId, callee: ProcedureId) -> bool {
        self.procedures[callee].finished >= self.procedures[caller].finished
    }

    /// Whether the next terminal that `state` reads, before it returns, may be `terminal`.
    pub fn starts(&self, state: StateId, terminal: TerminalId) -> bool {
        self.ahead.starts(state.index(), terminal)
    }

    /// Whether `terminal` may come next after `state`'s procedure, anywhere.
    pub fn may_follow(&self, state: StateId, terminal: TerminalId) -> bool {
        self.ahead.follows(self.owners[state].index(), terminal)
    }

    /// Whether `state` may return without reading.
    pub fn is_nullable(&self, state: StateId) -> bool {
        self.ahead.is_nullable(state.index())
    }

    /// Whether `state` can return without reading, if `terminal` comes next.
    pub fn passes(&self, state: StateId, terminal: TerminalId) -> bool {
        self.is_nullable(state)
            && self.passable.get(&state).is_none_or(|set| set.contains(terminal))
    }

    /// Whether it depends on the next terminal that `state` can return without reading.
    pub fn is_guarded(&self, state: StateId) -> bool {
        self.passable.contains_key(&state)
    }

    /// The fewest terminals that `state` reads before it returns, if it ever does.
    pub fn shortest(&self, state: StateId) -> Option<u64> {
        self.ahead.shortest(state.index())
    }

    /// The states at which `state` may go on within its procedure.
    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let next: Option<StateId> = match self.states[state] {
            State::Match { next, .. }
            | State::Call { next, .. }
            | State::Act { next, .. }
            | State::Guard { next, .. } => Some(next),
            State::Choice(_) | State::Return => None,
        };
        next.into_iter().chain(self.branches(state).iter().map(|branch| branch.target))
    }

    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len() as u32).map(StateId)
    }
}
