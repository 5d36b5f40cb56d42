//! Runs a program on an input, one step of the table at a time, with its stack on the heap.

use super::frames::{Marks, Stack};
use super::frontier::Frontiers;
use super::growth::Growth;
use super::input::{Input, Token, View};
use super::stacks::StackSet;
use super::step::{Op, RowId, Shortcut, Step};
use super::table::{Table, UNKNOWN};
use super::work::{Stop, Work};
use crate::Limits;
use crate::plan::productions::Effect;
use crate::plan::{Program, StateId};
use crate::tree::{Builder, Mark};

/// A grammar can make exponentially many empty nodes, so they count as work.
const WORK_PER_EMPTY_NODE: usize = 8;
/// Look-ahead may use one part in this many of the work, before a chart takes over.
const LOOK_AHEAD_SHARE: u64 = 8;
/// One decision may hold this much more than the cache's size.
const CACHE_SLACK: usize = 64 << 20;

/// Where the machine stands.
#[derive(Clone, Copy)]
struct Registers {
    row: RowId,
    /// The step to take next.
    index: u32,
    token: Token,
    /// The input's cursor after `token`.
    cursor: usize,
}

/// Why the quick loop has stopped.
enum Pause {
    /// The next token takes more than a glance.
    Read { row: RowId, cursor: usize },
    /// The next step is not one that it takes.
    Step(Registers),
}

/// What the machine has learnt about one program.
pub(super) struct Machine {
    table: Table,
    pub frontiers: Frontiers,
    limits: Limits,
    terminals: usize,
    stack: Stack,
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
            stack: Stack::new(limits.max_depth),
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
        self.stack = Stack::new(self.limits.max_depth);
        self.allowance = if program.passes.look_ahead { work.limit / LOOK_AHEAD_SHARE } else { 0 };
        let (mut growth, mut marks): (Growth, Marks) = Default::default();
        let mut pause: Pause = Pause::Read { row: self.table.start(program), cursor: 0 };
        loop {
            let at: Registers = match pause {
                Pause::Read { row, cursor } => {
                    let (token, cursor): (Token, usize) = input.read(cursor);
                    Registers {
                        row,
                        index: self.table.cells[row as usize + token.terminal()],
                        token,
                        cursor,
                    }
                }
                Pause::Step(at) => {
                    let step: &Step = &self.table.steps[at.index as usize];
                    let index: u32 = match step.op {
                        Op::Decide => {
                            self.decide(program, step.operand as usize, input, at, work)?
                        }
                        Op::Accept => return Ok(growth.builder),
                        Op::Reject => return Err(Stop::Rejected),
                        _ => self.table.fill(
                            program,
                            at.row,
                            at.token.terminal(),
                            input.view().bytes().map(|(_, table)| table),
                        ),
                    };
                    Registers { index, ..at }
                }
            };
            pause = self.sprint(program, input.view(), &mut growth, &mut marks, at, work)?;
        }
    }

    /// Takes steps for as long as the table knows them.
    #[inline(never)]
    fn sprint(
        &mut self,
        program: &Program,
        input: impl View,
        growth: &mut Growth,
        marks: &mut Marks,
        at: Registers,
        work: &mut Work,
    ) -> Result<Pause, Stop> {
        let Registers { mut row, mut index, mut token, mut cursor } = at;
        let (cells, steps): (&[u32], &[Step]) = (&self.table.cells, &self.table.steps);
        let mut step: &Step = &steps[index as usize];
        loop {
            // Each arm says where to go on without reading, or else the terminal is read.
            let unread: Option<RowId> = match step.shortcut {
                Shortcut::Shift => None,
                Shortcut::Leaf => {
                    growth.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::Run => {
                    if let (Some((bytes, _)), Op::Shift(emit)) = (input.bytes(), step.op) {
                        cursor = self.table.runs[step.detail as usize].end(bytes, cursor);
                        token.end = cursor as u32;
                        growth.shift(emit, step.operand, token, || marks.below(0));
                    }
                    None
                }
                Shortcut::MarkShift => {
                    marks.update(step, growth.builder.mark(token.start));
                    None
                }
                Shortcut::MarkLeaf => {
                    marks.update(step, growth.builder.mark(token.start));
                    growth.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::MarkPushShift => {
                    marks.update(step, growth.builder.mark(token.start));
                    self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    None
                }
                Shortcut::MarkPushLeaf => {
                    marks.update(step, growth.builder.mark(token.start));
                    self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    growth.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::NodeLeaf => {
                    growth.builder.node(step.detail, marks.below(step.marks_above), growth.end);
                    marks.update(step, growth.builder.mark(token.start));
                    growth.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::NodeShift => {
                    growth.builder.node(step.detail, marks.below(step.marks_above), growth.end);
                    marks.update(step, growth.builder.mark(token.start));
                    None
                }
                Shortcut::NodeGoto => {
                    let mark: Mark = marks.below(step.marks_above);
                    growth.builder.node(step.detail, mark, growth.end);
                    marks.update(step, growth.builder.mark(token.start));
                    if growth.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    Some(step.next)
                }
                Shortcut::NodeReturn => {
                    let mark: Mark = marks.below(step.marks_above);
                    growth.builder.node(step.detail, mark, growth.end);
                    marks.drop(step);
                    if growth.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    Some(self.stack.pop())
                }
                Shortcut::Return => {
                    marks.drop(step);
                    Some(self.stack.pop())
                }
                Shortcut::CollapseShift => {
                    growth.builder.collapse(step.detail, marks.below(step.marks_above), growth.end);
                    marks.update(step, growth.builder.mark(token.start));
                    None
                }
                Shortcut::CollapseReturn => {
                    growth.builder.collapse(step.detail, marks.below(step.marks_above), growth.end);
                    marks.drop(step);
                    Some(self.stack.pop())
                }
                Shortcut::None => {
                    let mark: Mark = marks.below(step.marks_above);
                    growth.act(program, step.action, mark);
                    marks.update(step, growth.builder.mark(token.start));
                    if step.push != 0 {
                        self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    }
                    if matches!(step.action.effect, Effect::Node(_)) && growth.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    match step.op {
                        Op::Shift(emit) => {
                            growth.shift(emit, step.operand, token, || marks.below(0));
                            None
                        }
                        Op::Goto => Some(step.next),
                        Op::Return => Some(self.stack.pop()),
                        Op::Decide => {
                            return Ok(Pause::Step(Registers {
                                row: step.next,
                                index,
                                token,
                                cursor,
                            }));
                        }
                        Op::Accept | Op::Reject | Op::Unknown => {
                            return Ok(Pause::Step(Registers { row, index, token, cursor }));
                        }
                    }
                }
            };
            if let Some(next) = unread {
                row = next;
            } else {
                (row, growth.end) = (step.next, token.end);
                let Some(next) = input.read(cursor) else { return Ok(Pause::Read { row, cursor }) };
                (token, cursor) = next;
            }
            index = cells[row as usize + token.terminal()];
            step = &steps[index as usize];
        }
    }

    /// Looks ahead until one branch is left, and returns the step that takes it.
    #[inline(never)]
    fn decide(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        Registers { row, token: first, mut cursor, .. }: Registers,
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
        let mut rows = [(row, 1)].into_iter().chain(stack.rows().map(|row| (row, 0)));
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
            if let Some((bytes, table)) = input.view().bytes().filter(|_| next == frontier) {
                let alike =
                    bytes.iter().skip(cursor).take_while(|&&byte| table.terminal(byte) == terminal);
                let length: usize = alike.count();
                spent.done += length as u64 / 16;
                cursor += length;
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
