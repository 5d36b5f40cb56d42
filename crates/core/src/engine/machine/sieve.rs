//! Keeps the scout out of branches that cannot get past the place where it is stuck.

use rustc_hash::FxHashMap;

use super::Registers;
use super::stack_ids::{StackId, StackIds};
use crate::cfg::TerminalId;
use crate::compile::{Program, StateId};
use crate::engine::approximation::{Approximation, GraphId};
use crate::engine::step::ROW;
use crate::engine::table::Table;
use crate::lexer::Input;
use crate::work::Work;

/// What the scout has stepped back over counts as at least this many bytes.
const LEAST_SPAN: u64 = 256;
/// How far beyond the furthest failure a branch has to get. A glance fails later than it seems.
const MARGIN: usize = 32;
/// After more plunges than this, it tests every branch.
const FEW_PLUNGES: u32 = 8;
/// It notes a result once in this many bytes.
const STRIDE: u32 = 16;
/// What a result costs. It takes memory, so this bounds that too.
const WORK_PER_RESULT: u64 = 8;

#[derive(Default)]
pub(super) struct Sieve {
    /// The cursor after the furthest terminal at which it has stopped a branch.
    pub furthest: usize,
    /// A branch that gets to this cursor has done all that is asked of it.
    goal: usize,
    /// The cursor and the offset of the furthest failure.
    frontier: (usize, u32),
    /// The work that was done when that last moved, and the earliest offset since.
    since: (u64, u32),
    /// The cursor that a branch has to reach. It is 0 until the scout is first stuck.
    horizon: usize,
    /// How many wrong branches have returned through a deep stack, only to fail at once.
    plunges: u32,
    approximation: Option<Approximation>,
    /// By [`StackId`], as far as they are known.
    stacks: Vec<GraphId>,
    /// Whether a state gets from a cursor to the horizon.
    results: FxHashMap<(GraphId, u32), bool>,
}

impl Sieve {
    pub fn new(goal: usize) -> Self {
        Self { goal, ..Self::default() }
    }

    /// The way that has come to `failed` has failed, and the scout steps back to `fork`, where its
    /// stack had `returned` entries more.
    pub fn step_back(
        &mut self,
        program: &Program,
        [failed, fork]: [Registers; 2],
        returned: usize,
        work: &Work,
    ) {
        let is_near: bool = failed.cursor <= fork.cursor + MARGIN;
        self.plunges +=
            u32::from(is_near && returned as u64 > program.passes.patience.saturating_mul(2));
        if failed.cursor > self.frontier.0 {
            self.frontier = (failed.cursor, failed.token.start);
            self.since = (work.done, failed.token.start);
        }
        self.since.1 = self.since.1.min(fork.token.start);
        let span: u64 = LEAST_SPAN + u64::from(self.frontier.1 - self.since.1);
        let is_stuck = work.done - self.since.0 >= program.passes.patience.saturating_mul(span);
        if is_stuck && self.horizon < self.frontier.0 {
            self.look_beyond(self.frontier.0);
        }
    }

    /// The scout has come to a decision.
    pub fn arrive(&mut self, at: Registers) {
        if self.plunges > FEW_PLUNGES && self.horizon < at.cursor + MARGIN / 2 {
            self.look_beyond(at.cursor);
        }
    }

    fn look_beyond(&mut self, cursor: usize) {
        (self.horizon, self.results) = (cursor + MARGIN, FxHashMap::default());
    }

    /// Whether it has a say in the decision at `at`.
    pub fn covers(&self, at: Registers) -> bool {
        at.cursor <= self.horizon
    }

    /// What it makes of a stack. `None` if the work runs out first.
    pub fn graph(
        &mut self,
        (program, table, ids): (&Program, &Table, &StackIds),
        stack: StackId,
        work: &mut Work,
    ) -> Option<GraphId> {
        self.stacks.resize(self.stacks.len().max(1), GraphId::EMPTY);
        while self.stacks.len() <= stack as usize && work.done <= work.limit {
            let (entry, below): (u32, StackId) = ids.frame(self.stacks.len() as StackId);
            let (states, below) = (table.states(entry & ROW), self.stacks[below as usize]);
            let graph: GraphId = self.pushed(program, below, (states[0], &states[1..]), work);
            self.stacks.push(graph);
        }
        self.stacks.get(stack as usize).copied()
    }

    /// `below`, with a state on top of its places to return to.
    fn pushed(
        &mut self,
        program: &Program,
        below: GraphId,
        (top, returns): (StateId, &[StateId]),
        work: &mut Work,
    ) -> GraphId {
        let approximation: &mut Approximation = self.approximation.get_or_insert_default();
        let states = returns.iter().rev().copied().chain([top]);
        states.fold(below, |below, state| approximation.push(program, below, state, work))
    }

    /// Whether the branch that begins at `target` may get to the horizon, over `stack`.
    pub fn passes(
        &mut self,
        known @ (program, table, _): (&Program, &Table, &StackIds),
        (target, at, stack): (StateId, Registers, StackId),
        input: &mut impl Input,
        work: &mut Work,
    ) -> bool {
        let Some(below) = self.graph(known, stack, work) else { return true };
        let mut graph: GraphId =
            self.pushed(program, below, (target, &table.states(at.row)[1..]), work);
        let approximation: &mut Approximation = self.approximation.get_or_insert_default();
        let (mut token, mut cursor) = (at.token, at.cursor);
        let mut stretch: u32 = token.end / STRIDE;
        let mut way: Vec<(GraphId, u32)> = Vec::new();
        let reaches: bool = loop {
            graph = approximation.read(program, graph, token.terminal, work);
            let is_over =
                cursor >= self.horizon.min(self.goal - 1) || token.terminal == TerminalId::END;
            if graph == GraphId::EMPTY || is_over || work.done > work.limit {
                break graph != GraphId::EMPTY;
            }
            if std::mem::replace(&mut stretch, token.end / STRIDE) != stretch {
                if let Some(&known) = self.results.get(&(graph, cursor as u32)) {
                    break known;
                }
                way.push((graph, cursor as u32));
                work.done += WORK_PER_RESULT;
            }
            (token, cursor) = input.read(cursor);
        };
        self.furthest = self.furthest.max(if reaches { 0 } else { cursor });
        self.results.extend(way.into_iter().map(|place| (place, reaches)));
        reaches
    }
}
