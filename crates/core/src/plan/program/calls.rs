//! The last pass: drops what can match nothing, and notes what the engine will ask.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Outlook, ProcedureId, Program, State, StateId};
use crate::analysis::reach;

impl Program {
    pub(super) fn analyse(&mut self, terminals: usize) {
        let waiting: Vec<Vec<StateId>> = self.dependants();
        let shortest: Vec<Option<u64>> = self.shortest(&waiting);
        // With no dead end left, whatever has been read so far can go on to a sentence.
        for (state, shortest_here) in self.states.iter_mut().zip(&shortest) {
            match state {
                _ if shortest_here.is_none() => *state = State::Choice(Box::default()),
                State::Choice(branches)
                    if branches.iter().any(|it| shortest[it.target].is_none()) =>
                {
                    *branches = branches
                        .iter()
                        .filter(|it| shortest[it.target].is_some())
                        .copied()
                        .collect();
                }
                _ => {}
            }
        }
        let acting =
            self.state_ids().filter(|&state| matches!(self.states[state], State::Act { .. }));
        self.needs_mark = reach(self.states.len(), acting.map(StateId::index), |state| {
            let states: &Vec<State> = &self.states;
            let is_before = move |earlier: &&StateId| match states[**earlier] {
                State::Call { next, .. } => next.index() == state,
                _ => true,
            };
            waiting[state].iter().filter(is_before).map(|earlier| earlier.index())
        });
        self.trace_calls();
        self.outlook = Outlook::new(self, terminals, shortest);
        for procedure in &mut self.procedures {
            procedure.height = self.outlook.height(procedure.entry);
        }
    }

    /// For each state, those that go on to it or call it.
    fn dependants(&self) -> Vec<Vec<StateId>> {
        let mut waiting: Vec<Vec<StateId>> = vec![Vec::new(); self.states.len()];
        for state in self.state_ids() {
            self.successors(state).for_each(|next| waiting[next].push(state));
            if let State::Call { callee, .. } = self.states[state] {
                waiting[self.entry(callee)].push(state);
            }
        }
        waiting
    }

    /// The fewest terminals that take each state to its return, by Knuth's extension of
    /// Dijkstra's algorithm to grammars.
    fn shortest(&self, waiting: &[Vec<StateId>]) -> Vec<Option<u64>> {
        let mut shortest: Vec<Option<u64>> = vec![None; self.states.len()];
        let returns = self.state_ids().filter(|&state| self.is_return(state));
        let mut pending: BinaryHeap<Reverse<(u64, StateId)>> =
            returns.map(|state| Reverse((0, state))).collect();
        while let Some(Reverse((length, state))) = pending.pop() {
            if shortest[state].is_some() {
                continue;
            }
            shortest[state] = Some(length);
            for &earlier in &waiting[state.index()] {
                let length: Option<u64> = match self.states[earlier] {
                    State::Match { set, .. } if self.sets[set].members.is_clear() => None,
                    State::Match { .. } => Some(length.saturating_add(1)),
                    State::Call { callee, next } => shortest[self.entry(callee)]
                        .zip(shortest[next])
                        .map(|(a, b)| a.saturating_add(b)),
                    _ => Some(length),
                };
                pending.extend(length.map(|length| Reverse((length, earlier))));
            }
        }
        shortest
    }

    /// Fills in each procedure's `returns` and `finished`.
    fn trace_calls(&mut self) {
        let entries = self.procedures.iter().map(|procedure| procedure.entry.index());
        let is_live: Vec<bool> = reach(self.states.len(), entries, |state| {
            self.successors(StateId(state as u32)).map(StateId::index)
        });
        let mut callees: Vec<Vec<ProcedureId>> = vec![Vec::new(); self.procedures.len()];
        for state in self.state_ids().filter(|&state| is_live[state]) {
            if let State::Call { callee, next } = self.states[state] {
                self.procedures[callee].returns.push(next);
                callees[self.owners[state]].push(callee);
            }
        }
        let mut is_entered: Vec<bool> = vec![false; self.procedures.len()];
        let mut path: Vec<ProcedureId> = vec![ProcedureId(0)];
        let mut finished: u32 = 0;
        while let Some(&procedure) = path.last() {
            is_entered[procedure] = true;
            match callees[procedure].pop() {
                Some(callee) => path.extend(Some(callee).filter(|&callee| !is_entered[callee])),
                None => {
                    finished += 1;
                    self.procedures[procedure].finished = finished;
                    path.pop();
                }
            }
        }
    }
}
