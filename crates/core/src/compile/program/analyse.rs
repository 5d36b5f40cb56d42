//! The last pass: drops what can match nothing, and notes what the engine will ask.

use rustc_hash::FxHashMap;

use super::{ProcedureId, Program, State, StateId};
use crate::cfg::{Equations, TerminalSet};
use crate::graph::{Lists, reach};
use crate::network::{Move, StateSets, equations};
use crate::shape::Effect;

impl Program {
    pub(super) fn analyse(&mut self) {
        let moves = self.state_ids().flat_map(|state| {
            let own = match self.states[state] {
                State::Match { set, next, .. } => Some(Move::Read(set, next.index())),
                State::Call { callee, next } => {
                    Some(Move::Call(self.entry(callee).index(), next.index()))
                }
                State::Act { next, .. } | State::Guard { next, .. } => {
                    Some(Move::Pass(next.index()))
                }
                State::Choice(_) => None,
                State::Return => Some(Move::Return),
            };
            let branches =
                self.branches(state).iter().map(|branch| Move::Pass(branch.target.index()));
            own.into_iter().chain(branches).map(move |way| (state.index(), way))
        });
        let owners: Vec<usize> = self.owners.iter().map(|owner| owner.index()).collect();
        let equations: Equations = equations(moves, owners.len());
        self.ahead = StateSets::new(equations, &owners, self.shapes.cfg.terminals.len(), &|set| {
            &self.sets[set].members
        });
        self.drop_dead_ends();
        self.find_marks();
        self.trace_calls();
        self.trace_silent_moves();
    }

    /// With no dead end left, whatever has been read so far can go on to a sentence.
    fn drop_dead_ends(&mut self) {
        let is_dead = |state: StateId| self.ahead.shortest(state.index()).is_none();
        for (state, id) in self.states.iter_mut().zip((0..).map(StateId)) {
            match state {
                _ if is_dead(id) => *state = State::Choice(Box::default()),
                State::Choice(branches) if branches.iter().any(|it| is_dead(it.target)) => {
                    *branches = branches.iter().filter(|it| !is_dead(it.target)).copied().collect();
                }
                _ => {}
            }
        }
    }

    fn find_marks(&mut self) {
        let mut backwards: Vec<(u32, u32)> = Vec::with_capacity(2 * self.states.len());
        for state in self.state_ids() {
            self.successors(state).for_each(|next| backwards.push((next.0, state.0)));
        }
        let earlier = Lists::new(self.states.len(), &backwards);
        let acting =
            self.state_ids().filter(|&state| matches!(self.states[state], State::Act { .. }));
        self.needs_mark = reach(self.states.len(), acting.map(StateId::index), |state| {
            earlier.get(state).iter().map(|&earlier| earlier as usize)
        });
    }

    /// Fills in `builds_from_nothing`, `is_silent`, `passable`, and each procedure's `height`.
    fn trace_silent_moves(&mut self) {
        let moves = Lists::of(self.states.len(), |state| {
            let state = StateId(state as u32);
            let (entry, passes) = match self.states[state] {
                State::Call { callee, .. } => {
                    (Some(self.entry(callee)), self.is_nullable(self.entry(callee)))
                }
                State::Match { .. } => (None, false),
                _ => (None, true),
            };
            self.successors(state).filter(move |_| passes).chain(entry).map(StateId::index)
        });
        let mut heights: Vec<u32> = vec![0; self.states.len()];
        let mut builds: Vec<bool> = vec![false; self.states.len()];
        let mut silent: Vec<bool> = vec![false; self.states.len()];
        let mut passable: FxHashMap<StateId, TerminalSet> = FxHashMap::default();
        moves.for_each_component(|component| {
            let &[state] = component else { unreachable!("every loop of a program reads something") };
            let (state, next) = (StateId(state), moves.get(state as usize).iter().map(|&next| StateId(next)));
            let is_node = matches!(self.states[state], State::Act { action, .. } if matches!(action.effect, Effect::Node(_)));
            heights[state] = next.clone().map(|next| heights[next] + 1).max().unwrap_or(0);
            if self.shapes.cfg.has_guards() && self.is_nullable(state) {
                let set = self.passable_before(state, &passable);
                passable.extend(set.map(|set| (state, set)));
            }
            let looks = matches!(self.states[state], State::Guard { .. });
            silent[state] = self.is_nullable(state) && !looks && next.clone().all(|next| silent[next]);
            builds[state] = self.is_nullable(state) && (is_node || next.clone().any(|next| builds[next]));
        });
        self.procedures
            .iter_mut()
            .for_each(|procedure| procedure.height = heights[procedure.entry]);
        (self.builds_from_nothing, self.is_silent, self.passable) = (builds, silent, passable);
    }

    /// The terminals before which a nullable state can return, unless those are all. `known` has
    /// them for all that it goes on with.
    fn passable_before(
        &self,
        state: StateId,
        known: &FxHashMap<StateId, TerminalSet>,
    ) -> Option<TerminalSet> {
        let both = |one: Option<&TerminalSet>, other: Option<&TerminalSet>| match (one, other) {
            (Some(one), Some(other)) => Some(one.intersection(other)),
            _ => one.or(other).cloned(),
        };
        match &self.states[state] {
            State::Guard { set, next } => both(Some(&self.sets[*set].members), known.get(next)),
            State::Call { callee, next } => both(known.get(&self.entry(*callee)), known.get(next)),
            State::Return => None,
            _ => self.successors(state).filter(|&next| self.is_nullable(next)).try_fold(
                TerminalSet::default(),
                |mut all, next| {
                    all.union_with(known.get(&next)?);
                    Some(all)
                },
            ),
        }
    }

    /// Fills in each procedure's `returns` and `finished`.
    fn trace_calls(&mut self) {
        let entries = self.procedures.iter().map(|procedure| procedure.entry.index());
        let is_live: Vec<bool> = reach(self.states.len(), entries, |state| {
            self.successors(StateId(state as u32)).map(StateId::index)
        });
        let mut calls: Vec<(u32, u32)> = Vec::new();
        for state in self.state_ids().filter(|&state| is_live[state]) {
            if let State::Call { callee, next } = self.states[state] {
                self.procedures[callee].returns.push(next);
                calls.push((self.owners[state].0, callee.0));
            }
        }
        let calls = Lists::new(self.procedures.len(), &calls);
        let mut callees: Vec<&[u32]> = (0..self.procedures.len()).map(|it| calls.get(it)).collect();
        let mut is_entered: Vec<bool> = vec![false; self.procedures.len()];
        let mut path: Vec<ProcedureId> = vec![ProcedureId(0)];
        let mut finished: u32 = 0;
        while let Some(&procedure) = path.last() {
            is_entered[procedure] = true;
            match callees[procedure].split_off_last().map(|&callee| ProcedureId(callee)) {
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
