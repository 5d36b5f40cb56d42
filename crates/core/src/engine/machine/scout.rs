//! Finds the first way to the end of the input, depth first, where look-ahead is too costly.
//!
//! Look-ahead follows all ways at once. That is wasted where the first one succeeds, as in a long
//! ambiguous chain, or where one fails far ahead again and again. The scout runs the machine's
//! steps without building, takes the first branch on trust, and steps back if that fails. It never
//! goes on twice from the same place with the same stack, and where there are too many stacks for
//! that to help, a `sieve` rules branches out. The machine then follows the branches that it finds.

use super::sieve::Sieve;
use super::trail::{Fork, Trail};
use super::{Machine, Registers};
use crate::cfg::TerminalId;
use crate::compile::{Program, StateId, doubt};
use crate::engine::form;
use crate::engine::frames::Stack;
use crate::engine::step::{Cell, Op, SILENT, Step};
use crate::lexer::{Ending, Input, Listed, Token, View};
use crate::shape::Output;
use crate::work::{Stop, Work};

/// The work of a glance ahead at one decision, and of one that has surely paid.
const GLANCE: u64 = 20_000;
const CHEAP_GLANCE: u64 = 200;
const SHORT_GLANCE: u64 = 4 * CHEAP_GLANCE;
/// The work that long glances may have done by some offset. After that, all are short.
const GLANCE_CREDIT: u64 = 100 * GLANCE;
const GLANCE_PER_BYTE: u64 = 64;
/// After glances have not paid at a decision, it gets one only this often.
const RAREST_GLANCE: u32 = 4096;
/// It notes where it has been at each decision that it takes on trust, and once in this many bytes.
const STRIDE: u32 = 64;
/// What a note costs. It takes memory, so this bounds that too.
const WORK_PER_NOTE: usize = 16;
/// For each terminal to read and each entry to return to. Where it needs more, the general parser is the quicker.
const WORK_PER_TERMINAL: u64 = 5_000;
const MOST_LISTED: usize = 1 << 20;

/// The tokens from `cursor` on, since they will be read many times. `None` if they are characters,
/// or too many.
fn rest(input: &mut impl Input, cursor: usize) -> Option<Vec<Token>> {
    let most: usize = if input.view().bytes().is_some() { 0 } else { MOST_LISTED };
    Some(input.read_from(cursor, most))
        .filter(|it| it.last().is_some_and(|it| it.terminal == TerminalId::END))
}

impl Machine {
    /// The branch of `decision`, and of each one after it. None, if that takes too much work.
    #[cold]
    pub(super) fn scout(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        work: &mut Work,
    ) -> Result<Vec<u32>, Stop> {
        let mut own: Stack = Stack::new(self.limits.max_depth);
        own.entries.extend(self.stack.entries.iter().filter(|&entry| entry & SILENT == 0));
        let real: Stack = std::mem::replace(&mut self.stack, own);
        let tokens: Option<Vec<Token>> = rest(input, at.cursor);
        let length = tokens.as_ref().map(Vec::len).or(input.view().bytes().map(|it| it.0.len()));
        let depth: usize = self.stack.entries.len();
        let most: u64 = length.map_or(u64::MAX, |it| WORK_PER_TERMINAL * (it + depth + 8) as u64);
        let mut spent: Work = Work::of(most.min(2 * self.looking.limit));
        let found = match tokens {
            Some(tokens) => {
                let ending = Ending { eof: None, offset: tokens[tokens.len() - 1].end as usize };
                let (mut listed, at) =
                    (Listed { tokens: &tokens, ending }, Registers { cursor: 0, ..at });
                self.explore(program, decision, &mut listed, at, &mut spent)
            }
            None => self.explore(program, decision, input, at, &mut spent),
        };
        self.stack = real;
        work.done += spent.done;
        found
            .or_else(|stop| if matches!(stop, Stop::Rejected) { Err(stop) } else { Ok(Vec::new()) })
    }

    fn explore(
        &mut self,
        program: &Program,
        mut decision: usize,
        input: &mut impl Input,
        mut at: Registers,
        work: &mut Work,
    ) -> Result<Vec<u32>, Stop> {
        let (mut trail, mut sieve): (Trail, Sieve) = Default::default();
        let mut branch: Option<usize> = self.choose(program, decision, input, at, &mut trail, work);
        loop {
            work.spend(0).map_err(|_| Stop::GaveUp)?;
            let taken: usize = match branch {
                Some(branch) => branch,
                None => {
                    let fork: Fork = trail.forks.pop().ok_or(Stop::Rejected)?;
                    sieve.step_back(program, [at, fork.at], work);
                    work.done += trail.restore(&mut self.stack, fork.stack) as u64;
                    let next = trail.branches[fork.place] as usize + 1;
                    trail.branches.truncate(fork.place);
                    (decision, at) = (fork.decision, fork.at);
                    let has_more: bool = next + 1 < self.table.decisions[decision].branches.len();
                    trail.forks.extend(has_more.then_some(fork));
                    next
                }
            };
            trail.branches.push(taken as u32);
            if sieve.covers(at) {
                trail.catch_up(&self.stack);
                let target: StateId = self.table.decisions[decision].branches[taken].target;
                if !sieve.passes((program, &self.table, &trail), (target, at), input, work) {
                    branch = None;
                    continue;
                }
            }
            at.cell = self.step_of(program, (decision, taken), at);
            branch = match self.walk(program, input, &mut at, &mut trail, work)? {
                Step { op: Op::Accept, .. } => return Ok(trail.branches),
                Step { op: Op::Decide, operand, .. } => {
                    decision = operand as usize;
                    sieve.arrive(program, at, self.stack.entries.len());
                    match sieve.covers(at) {
                        true => self.trust(program, decision, at, &mut trail, work),
                        false => self.choose(program, decision, input, at, &mut trail, work),
                    }
                }
                _ => None,
            };
        }
    }

    /// The branch that a glance shows to be right, or else the first. `None` if this way fails.
    fn choose(
        &mut self,
        program: &Program,
        decision: usize,
        input: &mut impl Input,
        at: Registers,
        trail: &mut Trail,
        work: &mut Work,
    ) -> Option<usize> {
        let misses: u32 = self.table.decisions[decision].misses;
        let is_due: bool =
            misses < 2 || misses.is_multiple_of(RAREST_GLANCE) || misses.is_power_of_two();
        if is_due && program.passes.look_ahead {
            let credit: u64 = GLANCE_CREDIT + GLANCE_PER_BYTE * u64::from(at.token.start);
            let mut spent: Work =
                Work::of(if trail.glanced < credit { GLANCE } else { SHORT_GLANCE });
            let found = self.look_ahead(program, decision, input, at, &mut spent);
            work.done += spent.done;
            trail.glanced += spent.done.saturating_sub(SHORT_GLANCE);
            if !matches!(found, Err(Stop::GaveUp)) {
                let misses: &mut u32 = &mut self.table.decisions[decision].misses;
                *misses =
                    if spent.done < CHEAP_GLANCE { *misses / 2 } else { misses.wrapping_add(1) };
                return found.ok();
            }
        }
        let open = &mut self.table.decisions[decision];
        open.misses = open.misses.wrapping_add(1);
        self.trust(program, decision, at, trail, work)
    }

    /// The first branch, with a fork to step back to. `None` if it has been here before.
    fn trust(
        &mut self,
        program: &Program,
        decision: usize,
        at: Registers,
        trail: &mut Trail,
        work: &mut Work,
    ) -> Option<usize> {
        if program.shapes.output() != Output::Nothing && doubt::may_doubt(program) {
            self.table.decisions[decision].heed_rivals();
        }
        work.done += WORK_PER_NOTE as u64;
        trail.visit(&self.stack, at, true).then(|| {
            let (stack, place) = ((trail.top(), trail.ids.len()), trail.branches.len());
            trail.forks.push(Fork { decision, at, stack, place });
            0
        })
    }

    /// Takes steps up to one that decides, accepts or rejects.
    fn walk(
        &mut self,
        program: &Program,
        input: &mut impl Input,
        at: &mut Registers,
        trail: &mut Trail,
        work: &mut Work,
    ) -> Result<Step, Stop> {
        loop {
            work.spend(1).map_err(|_| Stop::GaveUp)?;
            let mut step: Step = self.table.step(at.cell);
            if at.cell.index() < self.table.steps.len() && at.cell.form() == form::EITHER {
                step = self.table.step(Cell(step.operand));
            }
            if step.push != 0 && step.push & SILENT == 0 {
                self.stack.push(step.push).map_err(|_| Stop::GaveUp)?;
            }
            match step.op {
                Op::Shift(_) => {
                    let before: u32 = at.token.start;
                    (at.row, (at.token, at.cursor)) = (step.next, input.read(at.cursor));
                    if before / STRIDE != at.token.start / STRIDE && !trail.forks.is_empty() {
                        work.done += WORK_PER_NOTE as u64;
                        if !trail.visit(&self.stack, *at, false) {
                            return Ok(Step { op: Op::Reject, ..step });
                        }
                    }
                }
                Op::Goto => at.row = step.next,
                Op::Return => {
                    at.row = self.stack.pop();
                    trail.ids.truncate(self.stack.entries.len());
                }
                Op::Decide | Op::Accept | Op::Reject => {
                    at.row = step.next;
                    return Ok(step);
                }
                Op::Unknown => {
                    let bytes = input.view();
                    let bytes = bytes.bytes().map(|(_, table)| table);
                    self.table.fill(program, at.row, at.token.terminal, bytes);
                }
            }
            at.cell = self.table.cells[at.row as usize + at.token.terminal.index()];
        }
    }
}
