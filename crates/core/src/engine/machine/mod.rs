//! Runs a program on an input, one step of the table at a time, with its stack on the heap.

mod decide;
mod recall;
mod scout;

use super::frames::{Marks, Stack};
use super::lookahead::Lookahead;
use super::step::{Op, PLAIN, RowId, Shortcut, Step};
use super::table::Table;
use crate::Limits;
use crate::compile::{Program, StateId};
use crate::lexer::{Input, Token, View};
use crate::network::Network;
use crate::shape::{Assembler, Effect};
use crate::tree::{Builder, Mark};
use crate::work::{Stop, Work};

/// A grammar can make exponentially many empty nodes, so they count as work.
const WORK_PER_EMPTY_NODE: usize = 8;
/// Look-ahead may use one part in this many of the work, and the scout two, before the general parser takes over.
const LOOK_AHEAD_SHARE: u64 = 8;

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
#[derive(Clone)]
pub(super) struct Machine {
    table: Table,
    lookahead: Lookahead,
    /// Whether that has outgrown the cache.
    is_crowded: bool,
    /// An empty builder with room.
    pub spare: Option<Builder>,
    limits: Limits,
    terminals: usize,
    stack: Stack,
    /// As many of the places to return to as a decision has asked for.
    returns: Vec<StateId>,
    /// The work that look-ahead has done on this input, and the most that it may do.
    looking: Work,
    /// The branches that the scout has found for the decisions to come, once it has been out.
    scouted: Option<std::vec::IntoIter<u32>>,
}

impl Machine {
    pub fn new(terminals: usize, limits: Limits) -> Self {
        Self {
            table: Table::new(terminals, limits.cache_size),
            lookahead: Lookahead::default(),
            is_crowded: false,
            spare: None,
            limits,
            terminals,
            stack: Stack::new(limits.max_depth),
            returns: Vec::new(),
            looking: Work::default(),
            scouted: None,
        }
    }

    pub fn run(
        &mut self,
        network: &Network,
        program: &Program,
        input: &mut impl Input,
        work: &mut Work,
    ) -> Result<Builder, Stop> {
        if self.table.bytes() > self.limits.cache_size {
            *self = Self::new(self.terminals, self.limits);
        }
        self.stack = Stack::new(self.limits.max_depth);
        (self.looking, self.scouted) = (Work::of(work.limit / LOOK_AHEAD_SHARE), None);
        let mut assembler: Assembler = Assembler::new(self.spare.take().unwrap_or_default());
        let mut marks: Marks = Marks::default();
        let mut pause: Pause = Pause::Read { row: self.table.start(program), cursor: 0 };
        loop {
            let at: Registers = match pause {
                Pause::Read { row, cursor } => {
                    let (token, cursor): (Token, usize) = input.read(cursor);
                    Registers {
                        row,
                        index: self.table.cells[row as usize + token.terminal.index()],
                        token,
                        cursor,
                    }
                }
                Pause::Step(at) => {
                    let step: &Step = &self.table.steps[at.index as usize];
                    let index: u32 = match step.op {
                        Op::Decide => {
                            self.decide((network, program), step.operand as usize, input, at, work)?
                        }
                        Op::Accept => return assembler.builder.whole().map_err(Stop::at(0)),
                        Op::Reject => return Err(Stop::Rejected),
                        _ => self.table.fill(
                            program,
                            at.row,
                            at.token.terminal,
                            input.view().bytes().map(|(_, table)| table),
                        ),
                    };
                    Registers { index, ..at }
                }
            };
            pause = self.sprint(program, input.view(), &mut assembler, &mut marks, at, work)?;
        }
    }

    /// The work that look-ahead did on the last input.
    pub fn looked(&self) -> u64 {
        self.looking.done
    }

    /// Takes steps for as long as the table knows them.
    #[inline(never)]
    fn sprint(
        &mut self,
        program: &Program,
        input: impl View,
        assembler: &mut Assembler,
        marks: &mut Marks,
        at: Registers,
        work: &mut Work,
    ) -> Result<Pause, Stop> {
        let Registers { mut row, mut index, mut token, mut cursor } = at;
        let (cells, steps): (&[u32], &[Step]) = (&self.table.cells, &self.table.steps);
        loop {
            let Some(step) = steps.get(index as usize) else {
                (row, assembler.end) = (index & !PLAIN, token.end);
                let Some(next) = input.read(cursor) else { return Ok(Pause::Read { row, cursor }) };
                (token, cursor) = next;
                index = cells[row as usize + token.terminal.index()];
                continue;
            };
            // Each arm says where to go on without reading, or else the terminal is read.
            let unread: Option<RowId> = match step.shortcut {
                Shortcut::Shift => None,
                Shortcut::Leaf => {
                    assembler.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::Run => {
                    if let (Some((bytes, _)), Op::Shift(emit)) = (input.bytes(), step.op) {
                        cursor = self.table.runs.end(step.detail, bytes, cursor);
                        token.end = cursor as u32;
                        assembler.shift(emit, step.operand, token, || marks.below(0));
                    }
                    None
                }
                Shortcut::MarkShift => {
                    marks.update(step, assembler.builder.mark(token.start));
                    None
                }
                Shortcut::MarkLeaf => {
                    marks.update(step, assembler.builder.mark(token.start));
                    assembler.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::MarkPushShift => {
                    marks.update(step, assembler.builder.mark(token.start));
                    self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    None
                }
                Shortcut::MarkPushLeaf => {
                    marks.update(step, assembler.builder.mark(token.start));
                    self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    assembler.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::NodeLeaf => {
                    assembler.builder.node(
                        step.detail,
                        marks.below(step.marks_above),
                        assembler.end,
                    );
                    marks.update(step, assembler.builder.mark(token.start));
                    assembler.builder.leaf(step.operand, token.start, token.end);
                    None
                }
                Shortcut::NodeShift => {
                    assembler.builder.node(
                        step.detail,
                        marks.below(step.marks_above),
                        assembler.end,
                    );
                    marks.update(step, assembler.builder.mark(token.start));
                    None
                }
                Shortcut::NodeGoto => {
                    let mark: Mark = marks.below(step.marks_above);
                    assembler.builder.node(step.detail, mark, assembler.end);
                    marks.update(step, assembler.builder.mark(token.start));
                    if assembler.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    Some(step.next)
                }
                Shortcut::NodeReturn => {
                    let mark: Mark = marks.below(step.marks_above);
                    assembler.builder.node(step.detail, mark, assembler.end);
                    marks.drop(step);
                    if assembler.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    Some(self.stack.pop())
                }
                Shortcut::Return => {
                    marks.drop(step);
                    Some(self.stack.pop())
                }
                Shortcut::CollapseShift => {
                    assembler.builder.collapse(
                        step.detail,
                        marks.below(step.marks_above),
                        assembler.end,
                    );
                    marks.update(step, assembler.builder.mark(token.start));
                    None
                }
                Shortcut::CollapseReturn => {
                    assembler.builder.collapse(
                        step.detail,
                        marks.below(step.marks_above),
                        assembler.end,
                    );
                    marks.drop(step);
                    Some(self.stack.pop())
                }
                Shortcut::TextShift => {
                    marks.update(step, assembler.builder.mark(token.start));
                    assembler.builder.text(step.operand, marks.below(0), token.start, token.end);
                    None
                }
                Shortcut::Word => {
                    let (text, mark) =
                        (program.shapes.leaf_kinds[0], marks.below(step.marks_above));
                    assembler.builder.word(step.detail, text, mark, assembler.end);
                    marks.update(step, assembler.builder.mark(token.start));
                    if let Op::Shift(emit) = step.op {
                        assembler.shift(emit, step.operand, token, || marks.below(0));
                    }
                    (step.op == Op::Goto).then_some(step.next)
                }
                Shortcut::Either => {
                    // The scout's branches hold only for the steps that it took.
                    let is_plain = self.scouted.is_some()
                        || assembler.builder.has_several(marks.below(step.marks_above));
                    index = if is_plain { step.operand } else { step.detail };
                    continue;
                }
                Shortcut::None => {
                    let mark: Mark = marks.below(step.marks_above);
                    assembler.act(&program.shapes, step.action(), mark);
                    marks.update(step, assembler.builder.mark(token.start));
                    if step.push != 0 {
                        self.stack.push(step.push).map_err(Stop::at(token.start))?;
                    }
                    if matches!(step.effect, Effect::Node(_)) && assembler.end <= mark.start() {
                        work.spend(WORK_PER_EMPTY_NODE).map_err(Stop::at(token.start))?;
                    }
                    match step.op {
                        Op::Shift(emit) => {
                            assembler.shift(emit, step.operand, token, || marks.below(0));
                            None
                        }
                        Op::Goto => Some(step.next),
                        Op::Return => Some(self.stack.pop()),
                        Op::Decide => {
                            let at = Registers { row: step.next, index, token, cursor };
                            let Some((taken, spent)) =
                                self.recall(program, step.operand, input, at)
                            else {
                                return Ok(Pause::Step(at));
                            };
                            (row, index) = (at.row, taken);
                            self.looking.done += spent;
                            continue;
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
                (row, assembler.end) = (step.next, token.end);
                let Some(next) = input.read(cursor) else { return Ok(Pause::Read { row, cursor }) };
                (token, cursor) = next;
            }
            index = cells[row as usize + token.terminal.index()];
        }
    }
}
