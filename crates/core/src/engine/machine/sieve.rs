//! Keeps the scout out of branches that cannot get past the place where it is stuck.

use rustc_hash::FxHashMap;

use super::Registers;
use super::debts::{Debt, Supplies};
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
/// A debt of so many frames is not worth counting the input for.
const SMALL_DEBT: u64 = 8;

/// What it makes of a stack.
#[derive(Clone, Copy, Default)]
struct Summary {
    graph: GraphId,
    debt: Debt,
}

/// Why a branch is sure to fail.
pub(super) enum Objection {
    /// It cannot get to the horizon.
    Stopped,
    /// The input cannot pay the debt of so many entries at the top of the stack.
    InDebt(u32),
}

#[derive(Default)]
pub(super) struct Sieve {
    /// The cursor after the furthest terminal at which it has stopped a branch.
    pub furthest: usize,
    /// A branch that gets to this cursor has done all that is asked of it. Without one, only
    /// acceptance counts, and it does not matter how far a branch gets that fails.
    goal: Option<usize>,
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
    stacks: Vec<Summary>,
    /// Whether a state gets from a cursor to the horizon.
    results: FxHashMap<(GraphId, u32), bool>,
    supplies: Supplies,
}

impl Sieve {
    pub fn new(goal: Option<usize>) -> Self {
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

    /// What its automaton makes of a stack. `None` if the work runs out first.
    pub fn graph(
        &mut self,
        known: (&Program, &Table, &StackIds),
        stack: StackId,
        work: &mut Work,
    ) -> Option<GraphId> {
        self.summary(known, stack, work).map(|it| it.graph)
    }

    fn summary(
        &mut self,
        (program, table, ids): (&Program, &Table, &StackIds),
        stack: StackId,
        work: &mut Work,
    ) -> Option<Summary> {
        self.stacks.resize(self.stacks.len().max(1), Summary::default());
        while self.stacks.len() <= stack as usize && work.done <= work.limit {
            let (entry, below): (u32, StackId) = ids.frame(self.stacks.len() as StackId);
            let (states, below) = (table.states(entry & ROW), self.stacks[below as usize]);
            let mut summary: Summary = self.pushed(program, below, (states[0], &states[1..]), work);
            summary.debt.entries += 1;
            self.stacks.push(summary);
        }
        self.stacks.get(stack as usize).copied()
    }

    /// `below`, with a state on top of its places to return to.
    fn pushed(
        &mut self,
        program: &Program,
        below: Summary,
        (top, returns): (StateId, &[StateId]),
        work: &mut Work,
    ) -> Summary {
        let approximation: &mut Approximation = self.approximation.get_or_insert_default();
        returns.iter().rev().copied().chain([top]).fold(below, |below, state| Summary {
            graph: approximation.push(program, below.graph, state, work),
            debt: match self.goal {
                None => below.debt.pushed((program, approximation), state, work),
                Some(_) => Debt::default(),
            },
        })
    }

    /// What speaks against the branch that begins at `target`, over `stack`.
    pub fn objection(
        &mut self,
        known @ (program, table, _): (&Program, &Table, &StackIds),
        (target, at, stack): (StateId, Registers, StackId),
        input: &mut impl Input,
        work: &mut Work,
    ) -> Option<Objection> {
        let below: Summary = self.summary(known, stack, work)?;
        let Summary { graph, debt } =
            self.pushed(program, below, (target, &table.states(at.row)[1..]), work);
        if !self.reaches(program, (graph, at), input, work) {
            return Some(Objection::Stopped);
        }
        let approximation: &mut Approximation = self.approximation.get_or_insert_default();
        let is_large: bool = u64::from(debt.count) > program.passes.patience.clamp(1, SMALL_DEBT);
        let is_too_large: bool =
            is_large && !self.supplies.suffice((program, approximation), (debt, at), input, work);
        is_too_large.then_some(Objection::InDebt(debt.entries))
    }

    /// Whether the automaton gets to the horizon.
    fn reaches(
        &mut self,
        program: &Program,
        (mut graph, at): (GraphId, Registers),
        input: &mut impl Input,
        work: &mut Work,
    ) -> bool {
        let last: usize = self.goal.map_or(self.horizon, |goal| self.horizon.min(goal - 1));
        let approximation: &mut Approximation = self.approximation.get_or_insert_default();
        let (mut token, mut cursor) = (at.token, at.cursor);
        let mut stretch: u32 = token.end / STRIDE;
        let mut way: Vec<(GraphId, u32)> = Vec::new();
        let reaches: bool = loop {
            graph = approximation.read(program, graph, token.terminal, work);
            let is_over = cursor >= last || token.terminal == TerminalId::END;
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
