//! Runs a program on an input, one step of the table at a time, with its stack on the heap.

mod debts;
mod decide;
mod pairs;
mod recall;
mod routes;
mod scout;
mod sieve;
mod sprint;
mod stack_ids;
mod trail;

use self::pairs::Pairs;
use self::routes::Branches;
use super::frames::{Marks, Stack};
use super::lookahead::Lookahead;
use super::step::{Cell, Op, RowId, Step};
use super::table::Table;
use super::waypoints::Waypoints;
use crate::Limits;
use crate::compile::{Program, StateId};
use crate::lexer::{Input, Token, View};
use crate::network::Network;
use crate::shape::Assembler;
use crate::tree::Builder;
use crate::work::{Stop, Work};

/// Look-ahead may use one part in this many of the work, and the scout three, before the general parser takes over.
const LOOK_AHEAD_SHARE: u64 = 8;

/// Where the machine stands.
#[derive(Clone, Copy)]
struct Registers {
    row: RowId,
    /// The step to take next.
    cell: Cell,
    token: Token,
    /// The input's cursor after `token`.
    cursor: usize,
}

/// How far look-ahead has seen.
#[derive(Clone, Copy, Default)]
struct Sight {
    /// The most entries of the stack that it has read.
    entries: usize,
    /// The cursor after the terminal at which all branches last failed.
    failure: usize,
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
    pairs: Pairs,
    /// Whether that has outgrown the cache.
    is_crowded: bool,
    /// An empty builder with room.
    pub spare: Option<Builder>,
    pub waypoints: Waypoints,
    limits: Limits,
    terminals: usize,
    stack: Stack,
    marks: Marks,
    assembler: Assembler,
    /// As many of the places to return to as a decision has asked for.
    returns: Vec<StateId>,
    sight: Sight,
    /// The work that look-ahead has done on this input, and the most that it may do.
    looking: Work,
    /// The branches that the scout has found for the decisions to come, once it has been out.
    scouted: Option<Branches>,
}

impl Machine {
    pub fn new(terminals: usize, limits: Limits) -> Self {
        Self {
            table: Table::new(terminals, limits.cache_size),
            lookahead: Lookahead::default(),
            pairs: Pairs::default(),
            is_crowded: false,
            spare: None,
            waypoints: Waypoints::default(),
            limits,
            terminals,
            stack: Stack::new(limits.max_depth),
            marks: Marks::default(),
            assembler: Assembler::default(),
            returns: Vec::new(),
            sight: Sight::default(),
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
        self.waypoints = Waypoints::new(program, input.length());
        let builder: Builder = self.spare.take().unwrap_or_default();
        self.assembler = Assembler::new(builder.for_length(input.length()));
        let ended: Result<(), Stop> = self.take_steps(network, program, input, work);
        let builder: Builder = self.assembler.builder.take();
        self.marks.clear();
        ended.and_then(|()| builder.whole().map_err(Stop::at(0)))
    }

    fn take_steps(
        &mut self,
        network: &Network,
        program: &Program,
        input: &mut impl Input,
        work: &mut Work,
    ) -> Result<(), Stop> {
        let mut pause: Pause = Pause::Read { row: self.table.start(program), cursor: 0 };
        loop {
            let at: Registers = match pause {
                Pause::Read { row, cursor } => {
                    let (token, cursor): (Token, usize) = input.read(cursor);
                    if token.start as usize >= self.waypoints.due {
                        self.waypoints.pass(token.start as usize, &self.table, row, &self.stack);
                    }
                    Registers {
                        row,
                        cell: self.table.cells[row as usize + token.terminal.index()],
                        token,
                        cursor,
                    }
                }
                Pause::Step(at) => {
                    self.waypoints.reached = at.token.start as usize;
                    let step: Step = self.table.step(at.cell);
                    let cell: Cell = match step.op {
                        Op::Decide => {
                            self.decide((network, program), step.operand as usize, input, at, work)?
                        }
                        Op::Accept => return Ok(()),
                        Op::Reject => return Err(Stop::Rejected),
                        _ => self.table.fill(
                            program,
                            at.row,
                            at.token.terminal,
                            input.view().bytes().map(|(_, table)| table),
                        ),
                    };
                    Registers { cell, ..at }
                }
            };
            pause = self.sprint(program, input.view().until(self.waypoints.due), at, work)?;
        }
    }

    /// The work that look-ahead did on the last input.
    pub fn looked(&self) -> u64 {
        self.looking.done
    }
}
