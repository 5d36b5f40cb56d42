//! Follows every way through a program at once, and remembers each move.
//!
//! A *configuration* is a stack that some way has reached, and a *set* is all of them. With its moves cached
//! this is a lazily built automaton, as in ALL(*) by Parr, Harwell and Fisher. It departs from
//! theirs in one way: a move that needs the machine's real stack reads it and is cached under
//! what it read. So no answer is a guess, and none is worked out twice.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::moves::{Key, Move, Moves};
use super::stacks::{Edge, Prediction, StackSet, Stacks, Tag, Top};
use super::subsumption::Subsumption;
use crate::cfg::TerminalId;
use crate::compile::choices::Choices;
use crate::compile::{ProcedureId, Program, State, StateId};
use crate::lexer::{ByteTable, RunId, Runs};
use crate::limits::Exceeded;
use crate::work::Work;

/// What a move that is not in the cache costs at the least, and for each state that it visits.
const WORK_PER_MISS: usize = 30;
const WORK_PER_STATE: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Lookahead {
    pub stacks: Stacks,
    pub runs: Runs,
    choices: Choices,
    moves: Moves,
    questions: u32,
    subsumption: Subsumption,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    pending: Vec<(StateId, StackSet)>,
    seen: FxHashSet<(StateId, StackSet)>,
    /// The calls still to be entered, those to the highest procedure first, so that each is
    /// entered once with all its callers.
    calls: BinaryHeap<(u32, ProcedureId, Edge)>,
    reached: Vec<Edge>,
    asked: Vec<u32>,
}

impl Lookahead {
    /// A move that takes no more work than this was in the cache.
    pub const LEAST_MISS: u64 = 2;

    /// The configuration set before any input.
    pub fn start(&mut self, program: &Program) -> StackSet {
        self.single(&[program.start()])
    }

    /// The configuration set with this one stack, whose top comes first.
    pub fn single(&mut self, states: &[StateId]) -> StackSet {
        states
            .iter()
            .rfold(StackSet::EMPTY, |below, &top| self.stacks.intern(&[Edge::new(top, below)]))
    }

    /// The configuration set at a decision among `branches`.
    pub fn fork(&mut self, branches: impl Iterator<Item = (StateId, Tag)>) -> StackSet {
        let edge = |(state, tag): (StateId, Tag)| {
            Edge::new(state, self.stacks.intern(&[Edge::real(0, tag)]))
        };
        let mut edges: Vec<Edge> = branches.map(edge).collect();
        self.stacks.make(&mut edges)
    }

    /// The configuration set that has the stacks of both.
    pub fn union(&mut self, one: StackSet, other: StackSet) -> StackSet {
        match (one, other) {
            (StackSet::EMPTY, only) | (only, StackSet::EMPTY) => only,
            _ if one == other => one,
            _ => self.stacks.make(&mut [self.stacks.edges(one), self.stacks.edges(other)].concat()),
        }
    }

    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.choices.bytes() + self.moves.bytes() + self.subsumption.bytes()
    }

    /// One that knows no sets, but still what follows from the program alone.
    pub fn emptied(self) -> Self {
        Self { choices: self.choices, ..Self::default() }
    }

    /// Forgets all but the sets `kept`, which are renumbered.
    pub fn retain(&mut self, kept: &mut [StackSet]) {
        let mut stacks: Stacks = std::mem::take(&mut self.stacks);
        stacks.retain(kept);
        *self = Self { stacks, ..Self::default() };
    }

    /// The configuration set after `terminal`, for one that began at the start.
    pub fn advance(
        &mut self,
        program: &Program,
        from: StackSet,
        terminal: TerminalId,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        if self.known(from, terminal).is_none() && self.is_tangled(program, from) {
            return self.learn(program, from, terminal, None, work);
        }
        self.advance_within(program, from, terminal, &mut |_| program.start(), work)
    }

    /// Whether a set that began at the start lies in a long ambiguous chain.
    pub fn is_tangled(&mut self, program: &Program, set: StackSet) -> bool {
        program.passes.always_subsumes || self.subsumption.is_tangled(program, &self.stacks, set)
    }

    /// The tops of such a set, and all that they can return to where `passes` lets them. Some that
    /// others subsume are left out.
    pub fn ways(
        &mut self,
        program: &Program,
        set: StackSet,
        passes: impl Fn(StateId) -> bool,
        work: &mut Work,
    ) -> Result<Vec<(StateId, StackSet)>, Exceeded> {
        self.subsumption.ways((program, &mut self.stacks), set, passes, work)
    }

    /// The configuration set after `terminal`. `real` gives the machine's places to return to, by depth.
    #[inline]
    pub fn advance_within(
        &mut self,
        program: &Program,
        from: StackSet,
        terminal: TerminalId,
        real: &mut impl FnMut(u32) -> StateId,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        let mut known: Option<Move> = self.known(from, terminal);
        loop {
            work.spend(1)?;
            match known {
                Some(Move::Open(next) | Move::Settled { next, .. }) => return Ok(next),
                Some(Move::Run(_)) => return Ok(from),
                Some(Move::Ask { depth, question }) => known = self.answer(question, real(depth)),
                None => return self.learn(program, from, terminal, Some(real), work),
            }
        }
    }

    #[inline]
    pub(super) fn known(&self, from: StackSet, terminal: TerminalId) -> Option<Move> {
        self.moves.get(Key::read(from, terminal))
    }

    #[inline]
    pub(super) fn answer(&self, question: u32, real: StateId) -> Option<Move> {
        self.moves.get(Key::answer(question, real))
    }

    /// For a set that `terminal` leads back to whatever the stack, the bytes that all do so.
    pub(super) fn run_of(
        &mut self,
        program: &Program,
        (set, terminal): (StackSet, TerminalId),
        table: &ByteTable,
        work: &mut Work,
    ) -> Result<Option<RunId>, Exceeded> {
        if let Some(Move::Open(_)) = self.known(set, terminal) {
            let mut stays: Vec<TerminalId> = Vec::new();
            for terminal in (0..=0x80).map(|byte| table.terminal(byte)).chain([terminal]) {
                self.advance_within(program, set, terminal, &mut |_| program.start(), work)?;
                let is_loop =
                    matches!(self.known(set, terminal), Some(Move::Open(it)) if it == set);
                stays.extend(is_loop.then_some(terminal));
            }
            let run: Move = Move::Run(self.runs.add(|byte| stays.contains(&table.terminal(byte))));
            stays.into_iter().for_each(|terminal| self.moves.set(Key::read(set, terminal), run));
        }
        Ok(match self.known(set, terminal) {
            Some(Move::Run(run)) => Some(run),
            _ => None,
        })
    }

    /// Without `real`, the set must have none of the machine's stack, and subsumed stacks are dropped.
    #[inline(never)]
    fn learn(
        &mut self,
        program: &Program,
        from: StackSet,
        terminal: TerminalId,
        mut real: Option<&mut (dyn FnMut(u32) -> StateId + '_)>,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        let mut scratch: Scratch = std::mem::take(&mut self.scratch);
        let prunes: bool = real.is_none();
        match prunes {
            true => {
                scratch.pending =
                    self.ways(program, from, |it| program.passes(it, terminal), work)?
            }
            false => scratch.pending.extend(self.stacks.tops(from)),
        }
        self.explore(program, terminal, &mut scratch, real.as_deref_mut(), work)?;
        let mut callers: Vec<Edge> = Vec::new();
        while let Some((_, callee, caller)) = scratch.calls.pop() {
            callers.push(caller);
            if scratch.calls.peek().is_none_or(|next| next.1 != callee) {
                let below: StackSet = self.make(program, &mut callers, prunes, work)?;
                scratch.pending.push((program.entry(callee), below));
                callers.clear();
                self.explore(program, terminal, &mut scratch, None, work)?;
            }
        }
        let next: StackSet = self.make(program, &mut scratch.reached, prunes, work)?;
        work.spend(WORK_PER_MISS + WORK_PER_STATE * std::mem::take(&mut self.stacks.effort))?;

        let mut moves = scratch.asked.iter().map(|&depth| {
            self.questions += 1;
            Move::Ask { depth, question: self.questions }
        });
        let last: Move = match self.stacks.prediction(next) {
            Prediction::Open if next != StackSet::EMPTY => Move::Open(next),
            Prediction::Branch(branch) => Move::Settled { next, branch: branch as u32 },
            _ => Move::Settled { next, branch: Move::NO_BRANCH },
        };
        let mut fresh = || moves.next().unwrap_or(last);
        let mut step: Move = self.moves.get_or_set(Key::read(from, terminal), fresh());
        while let (Move::Ask { depth, question }, Some(real)) = (step, &mut real) {
            step = self.moves.get_or_set(Key::answer(question, real(depth)), fresh());
        }
        let used: usize = scratch.seen.len();
        scratch.seen.clear();
        scratch.seen.shrink_to(8 * used + 64);
        scratch.reached.clear();
        scratch.asked.clear();
        self.scratch = scratch;
        Ok(next)
    }

    fn make(
        &mut self,
        program: &Program,
        edges: &mut Vec<Edge>,
        prunes: bool,
        work: &mut Work,
    ) -> Result<StackSet, Exceeded> {
        match prunes {
            true => self.subsumption.make((program, &mut self.stacks), edges, work),
            false => Ok(self.stacks.make(edges)),
        }
    }

    /// Runs the pending ways up to a terminal or a call. Without `real` they need not return, since
    /// their callers are under way already.
    fn explore(
        &mut self,
        program: &Program,
        terminal: TerminalId,
        scratch: &mut Scratch,
        mut real: Option<&mut (dyn FnMut(u32) -> StateId + '_)>,
        work: &mut Work,
    ) -> Result<(), Exceeded> {
        let mut is_asked: FxHashSet<u32> = FxHashSet::default();
        while let Some((state, below)) = scratch.pending.pop() {
            work.spend(WORK_PER_STATE + std::mem::take(&mut self.stacks.effort))?;
            let may_return = || {
                real.is_some() && program.is_nullable(state) && program.may_follow(state, terminal)
            };
            if !(program.starts(state, terminal) || may_return())
                || !scratch.seen.insert((state, below))
            {
                continue;
            }
            match program.states[state] {
                State::Match { next, .. } => scratch.reached.push(Edge::new(next, below)),
                State::Act { next, .. } => scratch.pending.push((next, below)),
                State::Guard { set, next } => {
                    scratch.pending.extend(
                        program.sets[set].members.contains(terminal).then_some((next, below)),
                    );
                }
                State::Choice(_) => {
                    scratch.pending.extend(
                        self.choices
                            .open(program, state, terminal)
                            .iter()
                            .map(|&target| (target, below)),
                    );
                }
                State::Call { callee, next } => {
                    let entry: StateId = program.entry(callee);
                    if program.starts(entry, terminal) {
                        let own: [Edge; 1] = [Edge::new(next, below)];
                        let callers: &[Edge] =
                            if program.is_silent[next] { self.stacks.edges(below) } else { &own };
                        scratch.calls.extend(
                            callers
                                .iter()
                                .map(|&caller| (program.procedures[callee].height, callee, caller)),
                        );
                    }
                    scratch
                        .pending
                        .extend(program.passes(entry, terminal).then_some((next, below)));
                }
                State::Return => {
                    for index in 0..self.stacks.edges(below).len() {
                        match (self.stacks.edges(below)[index].top(), &mut real) {
                            (Top::State(next, below), _) => scratch.pending.push((next, below)),
                            (Top::Real { depth, branch }, Some(real)) => {
                                scratch.asked.extend(is_asked.insert(depth).then_some(depth));
                                scratch.pending.push((
                                    real(depth),
                                    self.stacks.intern(&[Edge::real(depth + 1, branch)]),
                                ));
                            }
                            (Top::Real { .. }, None) => {}
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
