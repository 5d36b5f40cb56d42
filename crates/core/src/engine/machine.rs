//! Runs a program on an input, one step of the table at a time, with its stack on the heap.

use super::frontier::Frontiers;
use super::growth::Growth;
use super::input::{Input, Token};
use super::stacks::StackSet;
use super::steps::{Op, RECURSION, RowId, Step, Table, UNKNOWN};
use super::work::{Stop, Work};
use crate::Limits;
use crate::limits::Exceeded;
use crate::plan::productions::Action;
use crate::plan::{Program, StateId};
use crate::tree::{Builder, Mark};

/// How many calls that are no recursion may lie between two that are, on average.
const CALLS_PER_LEVEL: usize = 32;
/// What a step that reads nothing costs. It may build a node, so this bounds memory too.
const WORK_PER_GOTO: usize = 8;
/// Look-ahead may use one part in this many of the work, before a chart takes over.
const LOOK_AHEAD_SHARE: u64 = 8;
/// One decision may hold this much more than the cache's size.
const CACHE_SLACK: usize = 64 << 20;

/// What the machine has learnt about one program.
pub(super) struct Machine {
    table: Table,
    pub frontiers: Frontiers,
    limits: Limits,
    terminals: usize,
    /// The rows to return to.
    stack: Vec<u32>,
    /// How large the stack may grow before its depth has to be counted again.
    safe_size: usize,
    /// As many of the places to return to as a decision has asked for.
    returns: Vec<StateId>,
    /// The work that look-ahead may still do on this input.
    allowance: u64,
}

impl Machine {
    pub fn new(terminals: usize, limits: Limits) -> Self {
        Self {
            table: Table::new(terminals, limits.cache_size),
            frontiers: Frontiers::default(),
            limits,
            terminals,
            stack: Vec::new(),
            safe_size: 0,
            returns: Vec::new(),
            allowance: 0,
        }
    }

    pub fn run(
        &mut self,
        program: &Program,
        input: &mut impl Input,
        work: &mut Work,
    ) -> Result<Builder, Stop> {
        if self.table.bytes() > self.limits.cache_size {
            *self = Self::new(self.terminals, self.limits);
        }
        self.stack.clear();
        self.safe_size = self.limits.max_depth;
        self.allowance = if program.passes.look_ahead { work.limit / LOOK_AHEAD_SHARE } else { 0 };
        let mut growth: Growth = Growth::default();
        let mut marks: Vec<Mark> = vec![Mark::default()];
        let (mut token, mut cursor): (Token, usize) = input.read(0);
        let row: RowId = self.table.start(program);
        let mut index: u32 = self.table.cells[row as usize + token.terminal()];
        let mut row: RowId = row;
        loop {
            let step: &Step = &self.table.steps[index as usize];
            if step.is_busy {
                if step.action != Action::default() {
                    growth.act(
                        program,
                        step.action,
                        marks[marks.len() - 1 - step.marks_above as usize],
                    );
                }
                marks.truncate(marks.len() - step.marks_dropped as usize);
                for _ in 0..step.marks_added {
                    marks.push(growth.builder.mark(token.start));
                }
                if step.push != 0 {
                    self.stack.push(step.push);
                    if self.stack.len() > self.safe_size {
                        self.safe_size = safe_size(&self.stack, self.limits.max_depth)
                            .map_err(Stop::at(token.start))?;
                    }
                }
            }
            match step.op {
                Op::Shift(emit) => {
                    row = step.next;
                    if !step.is_busy {
                        let cells: &[u32] = &self.table.cells[row as usize..];
                        let after: usize = input.pass(cursor, |terminal| cells[terminal] == index);
                        if after != cursor {
                            (cursor, token.end) = (after, after as u32);
                        }
                    }
                    growth.shift(emit, step.operand, token, || marks[marks.len() - 1]);
                    (token, cursor) = input.read(cursor);
                }
                Op::Goto => {
                    row = step.next;
                    if growth.end <= marks[marks.len() - 1].start() {
                        work.spend(WORK_PER_GOTO).map_err(Stop::at(token.start))?;
                    }
                }
                Op::Return => row = self.stack.pop().unwrap_or_default() & !RECURSION,
                Op::Decide => {
                    row = step.next;
                    index = self.decide(
                        program,
                        row,
                        step.operand as usize,
                        (input, token, cursor),
                        work,
                    )?;
                    continue;
                }
                Op::Unknown => {
                    index = self.table.fill(program, row, token.terminal());
                    continue;
                }
                Op::Accept => return Ok(growth.builder),
                Op::Reject => return Err(Stop::Rejected),
            }
            index = self.table.cells[row as usize + token.terminal()];
        }
    }

    /// Looks ahead until one branch is left, and returns the step that takes it.
    #[inline(never)]
    fn decide(
        &mut self,
        program: &Program,
        row: RowId,
        decision: usize,
        (input, first, mut cursor): (&mut impl Input, Token, usize),
        work: &mut Work,
    ) -> Result<u32, Stop> {
        if self.frontiers.bytes() > self.limits.cache_size {
            self.frontiers = Frontiers::default();
            self.table.decisions.iter_mut().for_each(|decision| decision.fork = None);
        }
        let Self { table, frontiers, stack, returns, .. } = self;
        let open = &mut table.decisions[decision];
        let mut frontier: StackSet =
            *open.fork.get_or_insert_with(|| frontiers.fork(&open.branches));

        returns.clear();
        let mut rows = [(row, 1)].into_iter().chain(stack.iter().rev().map(|&row| (row, 0)));
        let mut real = |depth: u32| {
            while returns.len() <= depth as usize {
                let Some((row, skipped)) = rows.next() else { return program.start() };
                returns.extend_from_slice(&table.states(row)[skipped..]);
            }
            returns[depth as usize]
        };
        let mut spent: Work = Work { done: 0, limit: self.allowance };
        let mut terminal: usize = first.terminal();
        let branch: usize = loop {
            let before: u64 = spent.done;
            let next = frontiers.advance_within(program, frontier, terminal, &mut real, &mut spent);
            let next: StackSet = next.map_err(|_| Stop::GaveUp)?;
            if next == StackSet::EMPTY {
                return Err(Stop::Rejected);
            }
            if let Some(branch) = frontiers.stacks.only_branch(next) {
                break branch as usize;
            }
            if spent.done > before + 1 && frontiers.bytes() > self.limits.cache_size + CACHE_SLACK {
                return Err(Stop::GaveUp);
            }
            if next == frontier {
                let after: usize = input.pass(cursor, |other| other == terminal);
                spent.done += (after - cursor) as u64 / 16;
                cursor = after;
            }
            let token: Token;
            (token, cursor) = input.read(cursor);
            (frontier, terminal) = (next, token.terminal());
        };
        self.allowance = self.allowance.saturating_sub(spent.done);
        work.done += spent.done;
        Ok(match self.table.decisions[decision].steps[branch] {
            UNKNOWN => self.table.fill_branch(program, row, (decision, branch), first.terminal()),
            step => step,
        })
    }
}

/// Counts the levels of recursion on the stack. Returns how far it may grow without passing
/// `max_depth`.
#[cold]
fn safe_size(stack: &[u32], max_depth: usize) -> Result<usize, Exceeded> {
    let depth: usize = stack.iter().filter(|&&entry| entry & RECURSION != 0).count();
    match max_depth.checked_sub(depth) {
        // The fraction keeps a stack that hovers near the limit from being counted at every call.
        Some(left) if stack.len() / CALLS_PER_LEVEL <= max_depth => {
            Ok(stack.len() + left.max(stack.len() / 1024))
        }
        _ => Err(Exceeded::Depth(max_depth)),
    }
}
