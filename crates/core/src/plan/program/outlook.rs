//! FIRST and FOLLOW, for a program's states.

use super::{ProcedureId, Program, State, StateId};
use crate::plan::productions::Effect;

const WORD: usize = usize::BITS as usize;

/// Sets of terminals of one width, in one allocation.
#[derive(Debug, Default)]
struct Sets {
    words: Vec<usize>,
    width: usize,
}

impl Sets {
    fn new(count: usize, terminals: usize) -> Self {
        // One more, for the terminal of text that is no token.
        let width: usize = (terminals + 1).div_ceil(WORD);
        Self { words: vec![0; count * width], width }
    }

    fn get(&self, index: usize) -> &[usize] {
        &self.words[index * self.width..][..self.width]
    }

    fn contains(&self, index: usize, terminal: usize) -> bool {
        self.words[index * self.width + terminal / WORD] >> (terminal % WORD) & 1 == 1
    }

    fn add(&mut self, to: usize, words: &[usize]) {
        self.words[to * self.width..].iter_mut().zip(words).for_each(|(own, word)| *own |= word);
    }

    /// Returns whether the set grew.
    fn add_own(&mut self, to: usize, from: usize) -> bool {
        let mut new: usize = 0;
        for offset in 0..self.width {
            let word: usize = self.words[from * self.width + offset];
            new |= word & !self.words[to * self.width + offset];
            self.words[to * self.width + offset] |= word;
        }
        new != 0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Outlook {
    first: Sets,
    follow: Sets,
    shortest: Vec<Option<u64>>,
    builds_from_nothing: Vec<bool>,
    /// Each state stands higher than all that it may go on to without reading.
    heights: Vec<u32>,
}

impl Outlook {
    pub(super) fn new(program: &Program, terminals: usize, shortest: Vec<Option<u64>>) -> Self {
        let count: usize = program.states.len();
        let mut outlook: Self = Self {
            first: Sets::new(count, terminals),
            follow: Sets::new(program.procedures.len(), terminals),
            shortest,
            builds_from_nothing: vec![false; count],
            heights: vec![0; count],
        };
        outlook.find_first(program);
        outlook.find_follow(program);
        outlook
    }

    /// Whether the next terminal that `state` reads, before it returns, may be `terminal`.
    pub fn starts(&self, state: StateId, terminal: usize) -> bool {
        self.first.contains(state.index(), terminal)
    }

    pub fn follows(&self, procedure: ProcedureId, terminal: usize) -> bool {
        self.follow.contains(procedure.index(), terminal)
    }

    /// Whether `state` may return without reading.
    pub fn is_nullable(&self, state: StateId) -> bool {
        self.shortest[state] == Some(0)
    }

    /// The fewest terminals that `state` reads before it returns, if it ever does.
    pub fn shortest(&self, state: StateId) -> Option<u64> {
        self.shortest[state]
    }

    /// Whether `state` may build a node on a way to its return that reads nothing.
    pub fn builds_from_nothing(&self, state: StateId) -> bool {
        self.builds_from_nothing[state]
    }

    pub(super) fn height(&self, state: StateId) -> u32 {
        self.heights[state]
    }

    /// Where `state` may be next without having read or returned. These moves have no cycle.
    fn silent_moves<'p>(
        &self,
        program: &'p Program,
        state: StateId,
    ) -> impl Iterator<Item = StateId> + use<'p> {
        let (entry, next): (Option<StateId>, Option<StateId>) = match program.states[state] {
            State::Call { callee, next } => {
                let entry: StateId = program.entry(callee);
                (Some(entry), self.is_nullable(entry).then_some(next))
            }
            State::Act { next, .. } => (None, Some(next)),
            _ => (None, None),
        };
        entry
            .into_iter()
            .chain(next)
            .chain(program.branches(state).iter().map(|branch| branch.target))
    }

    fn find_first(&mut self, program: &Program) {
        let mut is_entered: Vec<bool> = vec![false; program.states.len()];
        let mut pending: Vec<(StateId, bool)> =
            program.state_ids().map(|state| (state, false)).collect();
        while let Some((state, is_ready)) = pending.pop() {
            if !is_ready {
                if !std::mem::replace(&mut is_entered[state], true) {
                    pending.push((state, true));
                    pending.extend(self.silent_moves(program, state).map(|next| (next, false)));
                }
                continue;
            }
            let mut builds: bool = false;
            match program.states[state] {
                State::Match { set, .. } => {
                    self.first.add(state.index(), program.sets[set].members.as_slice())
                }
                State::Act { action, .. } => builds = matches!(action.effect, Effect::Node(_)),
                _ => {}
            }
            for next in self.silent_moves(program, state) {
                self.first.add_own(state.index(), next.index());
                self.heights[state] = self.heights[state].max(self.heights[next] + 1);
                builds |= self.builds_from_nothing[next];
            }
            self.builds_from_nothing[state] = builds && self.is_nullable(state);
        }
    }

    fn find_follow(&mut self, program: &Program) {
        let mut heirs: Vec<Vec<usize>> = vec![Vec::new(); program.procedures.len()];
        for (callee, procedure) in program.procedures.iter().enumerate() {
            for &next in &procedure.returns {
                self.follow.add(callee, self.first.get(next.index()));
                if self.is_nullable(next) {
                    heirs[program.owners[next]].push(callee);
                }
            }
        }
        let mut is_pending: Vec<bool> = vec![true; heirs.len()];
        let mut pending: std::collections::VecDeque<usize> = (0..heirs.len()).collect();
        while let Some(caller) = pending.pop_front() {
            is_pending[caller] = false;
            for &callee in &heirs[caller] {
                if self.follow.add_own(callee, caller)
                    && !std::mem::replace(&mut is_pending[callee], true)
                {
                    pending.push_back(callee);
                }
            }
        }
    }
}
